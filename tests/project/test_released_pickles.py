"""Objects that a release pickled still load and work.

Run this file at a release to store its objects in `released.pickle`.
"""

import io
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lessons_lib import delay, design, files, spectral, ssa, structured

STORED = Path(__file__).with_name("released.pickle")
X = np.array([1.0, 2, -1, 3])


def product(operator):
    return np.r_[operator @ X, operator.H @ X, operator.toarray().ravel()]


# For each, how to make it and what to ask of it.
OBJECTS = {
    "Circulant": (lambda: structured.Circulant(X), product),
    "Toeplitz": (lambda: structured.Toeplitz(X), product),
    "Hankel": (lambda: structured.Hankel(X), product),
    "DelayOperator": (lambda: delay.DelayOperator(4, 0.3), product),
    "Decomposition": (
        lambda: ssa.decompose(np.sin(np.arange(12)), 5, 2),
        lambda d: np.r_[d.reconstruct(), d.forecast([0, 1], 3), d.contributions],
    ),
    "Factorisation": (lambda: spectral.factor([62, 35, 6]), lambda f: np.sort(f.all_factors(), 0)),
    "Series": (
        lambda: files.read_series(io.BytesIO(b"year,level\n2001,4\n2002,5\n2003,7\n")),
        lambda series: series.values,
    ),
    "LowDelayDesign": (
        lambda: design.low_delay(9, [(0, 0.2), (0.6, 1)], [1, 0], [0.1, 0.1], fs=2),
        lambda result: len(result.taps),
    ),
}


@pytest.mark.parametrize("name", OBJECTS)
def test_a_released_object_behaves_as_a_new_one(name):
    make, ask = OBJECTS[name]
    stored = pickle.loads(pickle.loads(STORED.read_bytes())[name])
    assert name in repr(stored)
    for loaded in (stored, pickle.loads(pickle.dumps(make()))):
        assert_allclose(ask(loaded), ask(make()), atol=1e-12)


if __name__ == "__main__":
    STORED.write_bytes(pickle.dumps({n: pickle.dumps(make()) for n, (make, _) in OBJECTS.items()}))
