"""Roots and forecasts of signals whose future is known."""

import numpy as np
import pytest
from scipy.signal import lfilter

from lessons_lib import datasets, ssa

every_method = pytest.mark.parametrize("method", ["recurrent", "vector"])
every_direction = pytest.mark.parametrize("direction", ["column", "row"])


def damped(n):
    return 2 * 1.002**n + 0.99**n * np.cos(2 * np.pi * n / 8)


def spirals(n):
    return (1 + 2j) * (0.99 * np.exp(0.3j)) ** n + np.exp(-1.1j * n)


@pytest.mark.parametrize("method", ["ls", "tls"])
def test_roots_come_slowest_first_with_their_units(method):
    modes = ssa.decompose(damped(np.arange(100)), 40, 3).modes(range(3), dt=0.5, method=method)
    turn = 0.99 * np.exp(2j * np.pi / 8)
    np.testing.assert_allclose(modes.roots, [1.002, turn, turn.conjugate()], atol=1e-12)
    np.testing.assert_allclose(modes.periods, [np.inf, 4, 4])
    np.testing.assert_allclose(modes.frequencies, [0, 0.25, -0.25], atol=1e-12)
    np.testing.assert_allclose(modes.damping, -2 * np.log([1.002, 0.99, 0.99]))
    roots = ssa.decompose(spirals(np.arange(60)), 25, 2).roots([0, 1], method=method)
    np.testing.assert_allclose(roots, [0.99 * np.exp(0.3j), np.exp(-1.1j)], atol=1e-12)


def test_an_image_pairs_its_roots_even_when_waves_share_one():
    waves = np.array([[0.3, 0.5], [0.3, -0.9], [1.2, 0.5]])
    image = np.exp(1j * np.tensordot(waves, np.indices((20, 17)), 1)).sum(axis=0)
    roots = ssa.decompose(image, (8, 7), 3).roots(range(3))
    np.testing.assert_allclose(roots, np.exp(1j * waves), atol=1e-10)


@every_method
@every_direction
@pytest.mark.parametrize(("signal", "rank"), [(damped, 3), (spirals, 2), (lambda n: 1 + n**2, 3)])
def test_a_series_of_finite_rank_continues_exactly(signal, rank, method, direction):
    x = signal(np.arange(130))
    ahead = ssa.decompose(x[:80], 33, rank).forecast(range(rank), 50, method, direction=direction)
    np.testing.assert_allclose(ahead, x[80:], rtol=1e-9, atol=1e-9)


@every_method
@every_direction
def test_unequal_channels_continue_from_their_own_ends(method, direction):
    full = [spirals(np.arange(70)), 3j * spirals(np.arange(5, 58)), spirals(np.arange(60))]
    d = ssa.decompose_channels([x[:-10] for x in full], 20, 2)
    ahead = d.forecast([0, 1], 10, method, direction=direction)
    np.testing.assert_allclose(ahead.T, [x[-10:] for x in full], atol=1e-10)


def test_a_span_with_no_recurrence_is_refused():
    d = ssa.decompose(np.r_[np.zeros(19), 1], 10, 1)
    for ask in (d.roots, d.recurrence, lambda group: d.forecast(group, 1, "vector")):
        with pytest.raises(ValueError, match="obey no recurrence"):
            ask([0])


@every_method
def test_overflow_is_reported(method):
    with pytest.raises(OverflowError, match="outside the unit circle"):
        ssa.decompose(2.0 ** np.arange(20), rank=1).forecast([0], 2000, method)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["prediction", "confidence"])
def test_intervals_cover_about_as_often_as_they_claim(kind):
    rng, signal = np.random.default_rng(0), np.sin(0.7 * np.arange(66))
    covered = []
    for _ in range(60):
        x = signal + 0.3 * rng.standard_normal(66)
        d = ssa.decompose(x[:60], 20, 2)
        band = ssa.forecast_interval(d, [0, 1], 6, level=0.8, kind=kind, resamples=19, seed=rng)
        truth = (x if kind == "prediction" else signal)[60:]
        covered.append((band.lower < truth) & (truth < band.upper))
    assert 0.7 < np.mean(covered) < 0.88


@pytest.mark.slow
def test_each_channel_gets_limits_as_wide_as_its_own_noise():
    rng = np.random.default_rng(1)
    x = [np.sin(np.arange(n)) + s * rng.standard_normal(n) for n, s in [(150, 0.1), (120, 0.3)]]
    d = ssa.decompose_channels(x, 30, 2)
    band, again = (ssa.forecast_interval(d, [0, 1], 8, "vector", block=4) for _ in range(2))
    np.testing.assert_array_equal(band.forecast, d.forecast([0, 1], 8, "vector"))
    np.testing.assert_array_equal(band.lower, again.lower)
    widths = (band.upper - band.lower).mean(axis=0)
    np.testing.assert_allclose(widths, 2 * 1.96 * np.array([0.1, 0.3]), rtol=0.2)


def test_limits_surround_the_forecast_of_data_that_are_not_of_low_rank():
    d = ssa.decompose(datasets.co2_monthly().values[:-96], 120, 6)
    band = ssa.forecast_interval(d, range(6), 24, kind="confidence", resamples=39)
    assert np.all((band.lower < band.forecast) & (band.forecast < band.upper))


def test_blocks_widen_the_limits_for_correlated_noise():
    noise = np.convolve(np.random.default_rng(2).standard_normal(807), np.ones(8), "valid")
    d = ssa.decompose(50 + noise, 300, 1)
    bands = [
        ssa.forecast_interval(d, [0], 1, kind="confidence", block=b, resamples=79) for b in (1, 24)
    ]
    white, correlated = (band.upper - band.lower for band in bands)
    assert correlated > 1.8 * white


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the forecast runs away")
@pytest.mark.parametrize(("coefficient", "least"), [(0, 0.92), (0.7, 0.88)])
def test_the_level_is_kept_on_a_short_series(coefficient, least):
    rng, t, covered = np.random.default_rng(0), np.arange(48), []
    for _ in range(50):
        noise = lfilter([0.4], [1, -coefficient], rng.standard_normal(98))[50:]
        x = 5 + 0.02 * t + np.sin(2 * np.pi * t / 12) + noise
        d = ssa.decompose(x[:36], 18, 4)
        band = ssa.forecast_interval(d, range(4), 12, resamples=39, seed=rng)
        covered.append((band.lower < x[36:]) & (x[36:] < band.upper))
    assert np.mean(covered) > least  # fifty trials cannot tell 0.97 from 0.99


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [0, 1, 1e-200, 1e200])
def test_exact_data_get_limits_of_no_width(scale):
    x = scale * np.sin(np.arange(43))
    band = ssa.forecast_interval(ssa.decompose(x[:40], 20, 2), [0, 1], 3, resamples=39)
    np.testing.assert_allclose([band.lower, band.upper], [x[40:], x[40:]], rtol=1e-9)
