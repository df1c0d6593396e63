"""Predictors, against dense solves and known processes."""

import numpy as np
import pytest
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose
from scipy import linalg, signal

from lessons_lib import prediction
from lessons_lib.prediction import textbook


def lags(order, is_complex=False):
    real, imaginary = np.random.default_rng(order).standard_normal((2, 3 * order + 20))
    x = signal.lfilter([1], [1, -0.9], real + 1j * imaginary if is_complex else real)
    return signal.correlate(x, x)[len(x) - 1 :][: order + 1]


@pytest.mark.parametrize("order", [0, 1, 2, 30, 256, 257, 701])
@pytest.mark.parametrize("is_complex", [False, True])
def test_the_predictor_is_the_dense_one(order, is_complex):
    r = lags(order, is_complex)
    T = linalg.toeplitz(np.r_[r[0].real, r[1:]])
    factor = linalg.cholesky(T, lower=True)
    filters = linalg.inv(factor) * factor.diagonal()[:, None]  # one order to a row, reversed
    for p in (prediction.levinson(r), textbook.levinson(r)):
        assert p.coefficients[0] == 1
        assert_allclose(p.coefficients, filters[-1, ::-1], atol=1e-11)
        assert_allclose(p.reflections, filters[1:, 0], atol=1e-11)
        assert_allclose(p.errors, factor.diagonal().real ** 2, rtol=1e-11)
        assert p.errors.dtype == float
    assert prediction.levinson(r).coefficients.dtype == r.dtype


def test_an_autoregression_is_recovered_and_nothing_follows_it():
    a = np.poly([0.9j, 0.5 - 0.3j, -0.7])
    h = signal.lfilter([1], a, signal.unit_impulse(2000))
    p = prediction.levinson(signal.correlate(h, h)[1999:][:1000])
    assert_allclose(p.coefficients, np.pad(a, (0, 996)), atol=1e-12)
    assert_allclose(p.errors[3:], 1, rtol=1e-12)


def test_long_memory_at_a_high_order():
    """Fractionally differenced noise has the partial autocorrelations d / (k - d)."""
    d, k = 0.4, np.arange(1, 30_001)
    p = prediction.levinson(np.cumprod(np.r_[1, (k - 1 + d) / (k - d)]))
    assert_allclose(p.reflections, -d / (k - d), atol=1e-12)


@pytest.mark.slow
def test_a_band_limited_signal_keeps_its_digits():
    """The method by halves fails this alone, so it tests the check that follows it."""
    r = np.sinc(0.2 * np.arange(3000))
    r[0] += 5e-11
    expected = linalg.cholesky(linalg.toeplitz(r)).diagonal() ** 2
    assert abs(np.log(prediction.levinson(r).errors / expected).sum()) < 0.02


@pytest.mark.parametrize("order", [1, 2, 175, 256, 257, 350, 351, 700])
@pytest.mark.parametrize("is_complex", [False, True])
def test_a_refusal_names_the_order(order, is_complex):
    r = lags(700, is_complex)
    r[order] = 1.5 * r[0]
    with pytest.raises(LinAlgError, match=f"not positive definite at order {order}:"):
        prediction.levinson(r)


@pytest.mark.parametrize(
    ("r", "cause"),
    [
        ([0, 0], "order 0"),
        ([-1], "order 0"),
        ([1 + 1j, 0], "order 0"),
        (np.ones(1000), "order 1"),
        ([1, 0, -1, 0], "order 2"),
        ([1e-300, 1e300], "order 1"),
        ([], "empty"),
        ([1, np.nan], "NaN"),
        (np.eye(2), "1-dimensional"),
    ],
)
def test_bad_lags(r, cause):
    with pytest.raises(ValueError, match=cause):
        prediction.levinson(r)


@pytest.mark.parametrize("scale", [1e-305, 1e300])
def test_the_scale_changes_only_the_errors(scale):
    r = lags(300, True)
    p, scaled = prediction.levinson(r), prediction.levinson(scale * r)
    assert_allclose(scaled.coefficients, p.coefficients, atol=1e-12)
    assert_allclose(scaled.errors, scale * p.errors, rtol=1e-12)
