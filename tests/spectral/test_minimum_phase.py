import numpy as np
import pytest
import pywt
from numpy.testing import assert_allclose
from scipy import signal, special

from lessons_lib import spectral
from lessons_lib.spectral import _by_cepstrum, _minimum_phase, textbook


def magnitude(h):
    return np.abs(np.fft.rfft(h, 16 * len(h)))


def power_error(taps, h):
    return np.abs(magnitude(taps) ** 2 - magnitude(h) ** 2).max() / magnitude(h).max() ** 2


@pytest.mark.parametrize(
    ("h", "expected"),
    [
        ([1, 5, 6], [6, 5, 1]),
        ([0, 0, -1, 2, 0], [2, -1, 0, 0, 0]),
        ([-3], [3]),
        ([0, 0], [0, 0]),
        ([1, 1, 1], [1, 1, 1]),
        ([1e-300, 1, 2], [2, 1, 0]),
    ],
)
@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_known_answers_at_any_amplitude(h, expected, scale):
    assert_allclose(spectral.minimum_phase(scale * np.array(h)) / scale, expected, atol=1e-14)


@pytest.mark.parametrize("order", [2, 5, 20, 40])
@pytest.mark.parametrize("end", [1, -1])
def test_multiple_zeros_at_the_ends_stay_in_place(order, end):
    binomial = np.poly(np.full(order, end)) / 2**order
    g = spectral.minimum_phase(np.convolve(binomial, [1, 2]))
    assert_allclose(g, np.convolve(binomial, [2, 1]), rtol=0, atol=1e-13)


@pytest.mark.parametrize("order", [11, 31, 39, 99, 299])
@pytest.mark.parametrize("end", [1, -1])
def test_a_rounded_binomial_filter_comes_back_as_it_is(order, end):
    k = np.arange(order + 1)
    h = 0.1 * special.comb(order, k) * (-end) ** k
    g = spectral.minimum_phase(h)
    assert_allclose(g, h, rtol=0, atol=1e-12 * np.abs(h).max())
    assert g[0] >= 0


@pytest.mark.parametrize(("at_minus_one", "at_one"), [(39, 0), (99, 0), (25, 25), (30, 3)])
def test_other_zeros_are_reflected_beside_rounded_multiple_ones(at_minus_one, at_one):
    ends = np.poly(np.repeat([-1, 1], [at_minus_one, at_one]))
    expected = np.convolve(ends, [0.7, 0.1, 0.3])
    g = spectral.minimum_phase(np.convolve(ends, [0.3, 0.1, 0.7]))
    assert_allclose(g, expected, rtol=0, atol=1e-12 * np.abs(expected).max())


@pytest.mark.parametrize("p", [4, 6, 8])
def test_a_reversed_daubechies_filter_is_turned_round(p):
    h = pywt.Wavelet(f"db{p}").rec_lo
    assert_allclose(spectral.minimum_phase(h[::-1]), h, rtol=0, atol=1e-13)


@pytest.mark.parametrize("ends", [[], [1e-14], [1e-13, 1e-10], [1e-14, 1e-14, 1e-9]])
def test_tiny_end_taps_do_not_fill_the_nulls(ends):
    h = np.r_[ends, signal.firwin(41, 0.25, window="boxcar"), ends[::-1]]
    g = spectral.minimum_phase(h)
    assert_allclose(magnitude(g), magnitude(h), rtol=0, atol=1e-12)
    assert np.all(np.cumsum(g**2) >= np.cumsum(h**2) - 1e-12)


def test_a_stopband_too_deep_to_square_survives():
    h = signal.firwin(151, 0.3, window=("kaiser", 20))
    g = spectral.minimum_phase(h)
    assert_allclose(magnitude(g), magnitude(h), rtol=0, atol=1e-12)
    assert np.all(np.cumsum(g**2) >= np.cumsum(h**2) - 1e-12)


@pytest.mark.parametrize("first", [1, 1e-8, 1e-15])
def test_agrees_with_factor_and_the_textbook(first):
    h = np.r_[first, np.random.default_rng(3).standard_normal(15)]
    g = spectral.minimum_phase(h)
    assert_allclose(g, spectral.factor(spectral.autocorrelation(h)).taps, atol=1e-10)
    assert_allclose(g, textbook.minimum_phase(h), atol=1e-10)


@pytest.mark.slow
def test_room_response():
    n = np.arange(16_384)
    h = np.random.default_rng(0).standard_normal(len(n)) * 10 ** (-3 * n / len(n))
    g = spectral.minimum_phase(h)
    assert len(g) == len(h)
    assert power_error(g, h) < 1e-7
    assert np.all(np.cumsum(g**2) >= np.cumsum(h**2) - 1e-6 * (h @ h))


def test_a_long_filter_with_a_known_factor():
    echo = np.r_[1, np.zeros(1999), 0.5]
    g = spectral.minimum_phase(np.convolve(echo[::-1], [1, 3]), tolerance=1e-12)
    assert_allclose(g, np.convolve(echo, [3, 1]), atol=1e-10)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("decibels", "pass_zero"), [(140, True), (220, False)])
def test_a_long_filter_keeps_every_lobe_of_its_stopband(decibels, pass_zero):
    window = ("kaiser", signal.kaiser_beta(decibels))
    h = signal.firwin(1101, 0.4, window=window, pass_zero=pass_zero)
    g = spectral.minimum_phase(h)
    ours, given = (magnitude(taps)[:-1].reshape(-1, 24).max(axis=1) for taps in (g, h))
    assert_allclose(ours, given, rtol=0.02, atol=1e-14)
    assert np.argmax(np.abs(g)) < 100


@pytest.mark.parametrize("decay", [0.9, 0.97, 1])
@pytest.mark.parametrize("seed", range(3))
def test_newton_agrees_with_reflecting_the_zeros(monkeypatch, decay, seed):
    h = np.random.default_rng(seed).standard_normal(150) * decay ** np.arange(150)
    with monkeypatch.context() as patch:
        patch.setattr(np, "roots", None)
        g = spectral.minimum_phase(h)
    monkeypatch.setattr(_minimum_phase, "_QUICK_BY_ROOTS", 150)
    assert_allclose(g, spectral.minimum_phase(h), rtol=0, atol=1e-10)
    assert power_error(g, h) < 1e-13


def test_zeros_that_miss_the_magnitude_are_not_used(monkeypatch):
    monkeypatch.setattr(_minimum_phase, "_candidate_zeros", lambda taps: [np.array([0.9j, -0.9j])])
    assert_allclose(spectral.minimum_phase([1, 5, 6]), [6, 5, 1], atol=1e-13)


def test_many_filters_at_once():
    h = np.random.default_rng(0).standard_normal((3, 2, 20))
    singly = np.array([[spectral.minimum_phase(ear) for ear in pair] for pair in h])
    assert_allclose(spectral.minimum_phase(h), singly)
    assert_allclose(spectral.minimum_phase(h[0].T, axis=0), singly[0].T)
    with pytest.raises(ValueError, match="Pass axis=0"):
        spectral.minimum_phase(h[0].T)


def test_a_miss_is_announced_with_its_size(monkeypatch):
    monkeypatch.setattr(_by_cepstrum, "_LARGEST_GRID", 2**16)
    h = np.ones(1100)
    with pytest.warns(RuntimeWarning, match="misses the tolerance") as caught:
        g = spectral.minimum_phase(h, tolerance=1e-13)
    stated = float(str(caught[0].message).split("only to ")[1].split()[0])
    assert stated == pytest.approx(power_error(g, h), rel=0.1)


def test_a_spoilt_stopband_is_announced(monkeypatch):
    h = signal.firwin(1101, 0.4, window=("kaiser", 12))
    monkeypatch.setattr(_by_cepstrum.LongFactor, "best", lambda self: 2 * self.taps)
    with (
        pytest.warns(RuntimeWarning, match="misses the tolerance"),
        pytest.warns(RuntimeWarning, match="stopband may be wrong by 6.0 dB"),
    ):
        spectral.minimum_phase(h)


@pytest.mark.parametrize(
    ("h", "tolerance", "cause"),
    [
        ([1, 1j], 1e-7, "real"),
        ([1, np.inf], 1e-7, "finite"),
        (3.0, 1e-7, "single number"),
        ([1, 2], 0, "positive"),
        (np.ones(2**18 + 1), 1e-7, "limit"),
    ],
)
def test_refusals(h, tolerance, cause):
    with pytest.raises(ValueError, match=cause):
        spectral.minimum_phase(h, tolerance=tolerance)
