"""The search for missed values, on diagonal matrices whose leading directions are known."""

import numpy as np
import pytest

from lessons_lib._core.probe import probe

SIZE = 500


def verdict(next_values, dtype=float, steps=200, seed=0):
    """Two values of 2 were found. Is there another above 1.05, besides a bulk below 1?"""
    stack = np.shape(next_values)
    diagonals = np.broadcast_to(np.linspace(1, 0, SIZE), (*stack, SIZE)).astype(dtype)
    diagonals[..., :2], diagonals[..., 2] = 2, next_values
    found = np.broadcast_to(np.eye(2, SIZE, dtype=dtype), (*stack, 2, SIZE))
    times, random = diagonals.__mul__, np.random.default_rng(seed)
    return probe(times, times, found, 1.05**2, steps, random)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dtype", ["f8", "f4", "c16", "c8"])
@pytest.mark.parametrize("seed", range(5))
def test_a_stack_gets_the_verdict_of_each_of_its_matrices(dtype, seed):
    values = np.array([2, 1.06, 1.04, 1, 0])
    together = verdict(values, dtype, seed=seed)
    alone = np.transpose([verdict(value, dtype, seed=seed) for value in values])
    for missed, clear in (together, alone):
        assert missed.tolist() == (~clear).tolist() == (values > 1.05).tolist()


def test_a_probe_that_runs_out_of_steps_claims_nothing():
    missed, clear = verdict([1.06, 1.04], steps=3)
    assert not missed.any() and not clear.any()
