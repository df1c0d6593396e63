"""The convex-concave procedure, against the dense matrix and the library's own optimiser."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from lessons_lib import design
from lessons_lib.design import textbook

BANDS, RIPPLE, N = [0, 0.3, 0.4, 1], 0.1, 21
OMEGA = np.linspace(0, np.pi, 301)
PASSBAND, STOPBAND = np.arange(301) <= 90, np.arange(301) >= 120
LOWER, UPPER = np.where(PASSBAND, 1 - RIPPLE, 0), np.where(STOPBAND, RIPPLE, 1 + RIPPLE)


@cache
def iterates(minimise):
    start = design.from_magnitude(N, BANDS, [1, 0], RIPPLE).taps
    return textbook.convex_concave(start, OMEGA, LOWER, UPPER, a=3.4, steps=12, minimise=minimise)


def worst_delays(minimise):
    return [signal.group_delay((h, 1), OMEGA[PASSBAND])[1].max() for h in iterates(minimise)]


@pytest.mark.parametrize("a", [0.5, 1, 4])
@pytest.mark.parametrize("omega", [0, 0.7, np.pi])
def test_the_split_adds_up_to_the_matrix(a, omega):
    m, n = np.ogrid[:9, :9]
    plus, minus = textbook.split(9, np.array([omega]), a)
    difference = (plus.conj().T @ plus - minus.conj().T @ minus).real
    assert_allclose(difference, (m + n) / 2 * np.cos((m - n) * omega), atol=1e-12)


@pytest.mark.parametrize(
    "minimise",
    [
        "delay",
        pytest.param("form", marks=pytest.mark.slow),
        pytest.param("positive part", marks=pytest.mark.slow),
    ],
)
def test_every_iterate_keeps_within_the_limits(minimise):
    assert iterates(minimise).shape == (13, N)
    for h in iterates(minimise):
        gain = np.abs(signal.freqz(h, worN=OMEGA)[1])
        assert np.all((gain >= LOWER - 1e-6) & (gain <= UPPER + 1e-6))


def test_the_delay_falls_to_the_librarys_optimum():
    delays = worst_delays("delay")
    assert np.all(np.diff(delays) < 1e-6)
    tuned = design.low_delay(N, BANDS, [1, 0], RIPPLE)
    assert delays[-1] == pytest.approx(tuned.delay, rel=0.005)
    assert_allclose(iterates("delay")[-1], tuned.taps, atol=2e-3)


@pytest.mark.slow
def test_dropping_the_negative_part_costs_delay():
    assert worst_delays("positive part")[-1] > worst_delays("delay")[-1] + 0.05


def test_limits_that_cannot_be_met_are_refused():
    with pytest.raises(ValueError, match="start from taps that keep within the limits"):
        textbook.convex_concave(np.ones(5) / 5, OMEGA, LOWER, UPPER, a=2, steps=1)


@pytest.mark.parametrize("a", [0, -1, np.nan])
def test_the_balance_must_be_positive(a):
    with pytest.raises(ValueError, match="a must be positive"):
        textbook.split(9, OMEGA, a)


def test_an_unknown_objective_is_refused():
    with pytest.raises(ValueError, match="cannot minimise 'phase'"):
        iterates("phase")
