import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import chebyshev
from numpy.testing import assert_allclose
from scipy import signal, stats

from lessons_lib import spectral
from lessons_lib.spectral import _by_roots, textbook


def lags(h):
    return np.correlate(h, h, "full")[len(h) - 1 :]


def power_error(taps, h):
    ours, theirs = np.abs(np.fft.rfft([taps, h], 32 * len(h))) ** 2
    return np.abs(ours - theirs).max() / theirs.max()


def filters(n):
    rng = np.random.default_rng(n)
    noise = rng.standard_normal(n)
    return {
        "random": noise,
        "decaying": noise * np.exp(-30 * np.arange(n) / n),
        "tiny end taps": noise * np.r_[1e-6, np.ones(n - 2), 1e-6],
        "zero end taps": np.r_[0, 0, noise[3:], 0],
        "zeros at both ends": np.convolve(noise[2:], [1, 0, -1]),
        "moving average": np.ones(n),
        "two moving averages": np.convolve(np.ones(n // 2), np.ones(n // 2)),
        "binomial": stats.binom.pmf(np.arange(n), n - 1, 0.5),
        "comb": np.r_[1, np.zeros(n - 2), -1],
        "gaussian": signal.windows.gaussian(n, n / 14),
        "hamming": signal.firwin(n, 0.3),
        "blackman": signal.firwin(n, 0.6, window="blackman"),
        "kaiser": signal.firwin(n, 0.2, window=("kaiser", 14)),
        "half-band": signal.firwin(n - 1, 0.5),
        "band-pass": signal.firwin(n, [0.2, 0.3], pass_zero=False),
        "equiripple": signal.remez(n, [0, 0.3, 0.3 + 5 / n, 1], [1, 0], fs=2),
    }


@pytest.mark.parametrize("n", [10, 32, 64, pytest.param(200, marks=pytest.mark.slow)])
def test_every_kind_of_filter_is_accurate(n):
    errors = {}
    for name, h in filters(n).items():
        f = spectral.factor(lags(h))
        errors[name] = power_error(f.taps, h)
        assert f.residual == pytest.approx(errors[name], rel=0.1, abs=3e-15), name
        assert np.abs(f.zeros).max() <= 1 + 1e-15, name
        assert np.all(np.cumsum(f.taps**2) >= np.cumsum(h**2) - 1e-6 * (h @ h)), name
    assert max(errors.values()) < 1e-12, errors
    assert np.median(list(errors.values())) < 1e-13


@pytest.mark.slow
@pytest.mark.parametrize("name", ["comb", "blackman"])
def test_1024_taps(name):
    h = filters(1024)[name]
    assert power_error(spectral.factor(lags(h)).taps, h) < 1e-12


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.integers(-3, 3), min_size=1, max_size=12).filter(any))
def test_small_integer_filters(taps):
    h = np.array(taps, float)
    assert power_error(spectral.factor(lags(h)).taps, h) < 1e-12


@pytest.mark.parametrize(
    "h", [[3], [1, 1], [1, -1], [1, 0, -1], [1, 4, 6, 4, 1], [1] * 9, [6, 5, 1], [2, 1, 0, 0]]
)
def test_minimum_phase_taps_come_back(h):
    assert_allclose(spectral.factor(lags(h)).taps, h, rtol=0, atol=1e-13)


@pytest.mark.parametrize("scale", [1e-150, 1e-20, 1e20, 1e150])
def test_any_amplitude(scale):
    h = signal.firwin(41, 0.3)
    assert power_error(spectral.factor(lags(scale * h)).taps / scale, h) < 1e-13


@pytest.mark.parametrize(("length", "stages"), [(3, 2), (4, 2), (16, 2), (5, 3), (8, 3), (4, 4)])
def test_repeated_zeros_on_the_circle_come_back(length, stages):
    h = np.polynomial.polynomial.polypow(np.ones(length) / length, stages)
    assert_allclose(spectral.factor(spectral.autocorrelation(h)).taps, h, rtol=0, atol=1e-11)


@pytest.mark.slow
@pytest.mark.parametrize("n", range(3, 100))
def test_simple_zeros_stay_on_the_circle(n):
    for h in (np.ones(n), np.r_[1, np.zeros(n - 2), -1], np.r_[1, np.zeros(n - 2), 1]):
        assert_allclose(spectral.factor(lags(h)).taps, h, rtol=0, atol=1e-12)


@pytest.mark.parametrize("end", [-1, 1])
def test_a_zero_close_to_an_end_is_not_moved_onto_it(end):
    h = np.convolve([1, -end * (1 - 1e-6)], [1, -0.8, 1])
    f = spectral.factor(lags(h))
    assert f.residual < 1e-14
    assert_allclose(f.taps, h, rtol=0, atol=1e-8)


def test_zeros_and_gammas_belong_to_the_taps():
    r = lags(np.random.default_rng(0).standard_normal(12))
    f = spectral.factor(r)
    assert_allclose(f.taps[0] * np.poly(f.zeros), f.taps, atol=1e-12)
    assert_allclose((f.zeros + 1 / f.zeros) / 2, f.gammas, atol=1e-13)
    assert_allclose(2**11 * r[-1] * chebyshev.chebfromroots(f.gammas), np.r_[r[0], 2 * r[1:]])
    assert_allclose(textbook.factor(r), f.taps, atol=1e-12)


def test_agrees_with_scipy_where_scipy_is_accurate():
    h = np.random.default_rng(1).standard_normal(8)
    theirs = signal.minimum_phase(np.correlate(h, h, "full"), n_fft=2**16)
    assert_allclose(spectral.factor(lags(h)).taps, theirs, atol=1e-6)


def test_zero_spectrum():
    f = spectral.factor([0, 0, 0])
    assert f.all_factors().tolist() == [[0, 0, 0]]
    assert f.residual == 0


def test_zero_lags_at_the_end_give_no_roots():
    f = spectral.factor([5, 2, 0, 0])
    assert_allclose(f.taps, [2, 1, 0, 0], atol=1e-14)
    assert_allclose(f.zeros, [-0.5])


def test_input_is_left_alone():
    r = lags(signal.firwin(64, 0.3, window="blackman"))
    r.flags.writeable = False
    assert not np.shares_memory(spectral.factor(r).taps, r)


def test_negative_spectrum_gives_frequency_and_depth():
    with pytest.raises(ValueError, match=r"reaching -1 at omega = 3.14159 \(1 pi\)"):
        spectral.factor([1, 1])


@pytest.mark.parametrize("omega", [0.005, 1.2345, 3.135])
def test_a_dip_between_grid_points_is_found(omega):
    r = lags([1, -2 * np.cos(omega), 1]) - [5e-10, 0, 0]
    with pytest.raises(ValueError, match="negative") as refusal:
        spectral.factor(r)
    words = str(refusal.value).split()
    assert float(words[words.index("reaching") + 1]) == pytest.approx(-5e-10, rel=1e-3)
    assert float(words[words.index("=") + 1]) == pytest.approx(omega, rel=1e-2)


def test_a_dip_among_crowded_zeros_is_found():
    # Two simple roots enclose a dip, less than one cell of the coarse grid from a double root.
    roots = np.cos([1.491, 1.491, 1.497, 1.503])
    series = chebyshev.chebfromroots(roots)
    with pytest.raises(ValueError, match=r"negative.*omega = 1\.50"):
        spectral.factor(spectral.from_chebyshev(series))


def test_a_dip_at_rounding_level_is_forgiven():
    assert spectral.factor([2 - 1e-12, 1]).residual < 1e-12


@pytest.mark.parametrize(
    ("r", "cause"),
    [
        ([2, 1j], "real"),
        ([2, np.nan], "NaN"),
        ([np.inf], "infinite"),
        ([], "empty"),
        ([[2, 1]], "1-dimensional"),
        ([-1], "negative"),
        ([0, 1], "negative"),
        (np.ones(5121), "limit is 5,120"),
    ],
)
def test_refusals(r, cause):
    with pytest.raises(ValueError, match=cause):
        spectral.factor(r)


def test_a_poor_result_is_announced(monkeypatch):
    monkeypatch.setattr(_by_roots, "_polish", lambda taps, r: 1.001 * taps)
    with pytest.warns(RuntimeWarning, match="2.0e-03"):
        spectral.factor([5, 2])
