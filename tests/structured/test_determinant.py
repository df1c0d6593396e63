"""Determinants, against NumPy, closed forms and exact arithmetic."""

from decimal import Decimal, localcontext

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lessons_lib.structured import Toeplitz, _determinant


def draw(shape, is_complex=False):
    real, imaginary = np.random.default_rng(0).standard_normal((2, *np.atleast_1d(shape)))
    return real + 1j * imaginary if is_complex else real


MATRICES = {
    "general": lambda n: Toeplitz.from_sequence(draw(2 * n - 1)),
    "general, complex": lambda n: Toeplitz.from_sequence(draw(2 * n - 1, True)),
    "indefinite": lambda n: Toeplitz(draw(n)),
    "zero diagonal": lambda n: Toeplitz(np.r_[0, draw(n)[1:]]),
    "definite": lambda n: Toeplitz(7 * (0.6 + 0.7j) ** np.arange(n)),
    "negative definite": lambda n: Toeplitz(-(0.9 ** np.arange(n))),
    "triangular": lambda n: Toeplitz(np.r_[-2j, np.zeros(n - 1)], np.r_[-2j, draw(n)[1:]]),
    "zero": lambda n: Toeplitz(np.zeros(n)),
    "rank one": lambda n: Toeplitz(np.ones(n)),
    "two levels": lambda n: Toeplitz.from_sequence(draw((n % 9 + 2, n % 9 + 2)), (2, n % 9 + 1)),
}


@pytest.mark.parametrize("make", MATRICES.values(), ids=MATRICES)
@pytest.mark.parametrize("n", [1, 2, 7, 514, 515])
def test_slogdet_matches_numpy(make, n):
    T = make(n)
    found, expected = T.slogdet(), np.linalg.slogdet(T.toarray())
    assert_allclose(found.sign, expected.sign, atol=1e-10, strict=True)
    assert_allclose(found.logabsdet, expected.logabsdet, atol=1e-9, rtol=0)


def test_a_matrix_whose_elimination_grows():
    n = 31
    column, row = np.r_[1, -np.ones(n - 1)], np.r_[1, np.zeros(n - 2), 1]
    exact = mpmath.det(mpmath.matrix(Toeplitz(column, row).toarray().tolist()))
    for factor in (1, -1, 0.6 + 0.8j):
        sign, logarithm = Toeplitz(factor * column, factor * row).slogdet()
        assert_allclose(sign * np.exp(logarithm), factor**n * float(exact), rtol=1e-11)


def exact_logarithm(column):
    """Eliminate in 50 digits. Each Schur complement is known from two vectors."""
    with localcontext(prec=50):
        u = v = np.array([Decimal(entry) for entry in column])
        total = u[0].ln()
        while len(u) > 1:
            u, v = u[:-1], v[1:]
            ratio = v[0] / u[0]
            u, v = u - v * ratio, v - u * ratio
            total += u[0].ln()
        return float(total)


KERNELS = {
    "gaussian": lambda t: np.exp(-0.5 * (t / 10) ** 2),
    "band-limited": lambda t: np.sinc(0.2 * t),
    "two tones": lambda t: np.cos(0.3 * t) + np.cos(0.31 * t),
}


@pytest.mark.parametrize("kernel", KERNELS.values(), ids=KERNELS)
@pytest.mark.parametrize("noise", [1e-6, 1e-10])
def test_ill_conditioned_covariances(kernel, noise, monkeypatch):
    monkeypatch.setattr(_determinant, "_SMALL", 0)
    n = 300
    column = kernel(np.arange(n)) + noise * (np.arange(n) == 0)
    T = Toeplitz(column)
    # This is how far the answer moves when every eigenvalue moves by a rounding error.
    allowed = np.finfo(float).eps * n * np.linalg.cond(T.toarray())
    assert abs(T.slogdet().logabsdet - exact_logarithm(column)) < allowed


@pytest.mark.parametrize("scale", [1, 1e-300, 1e300])
def test_an_autoregression_beyond_the_dense_limit(scale):
    n = 20_000
    found = Toeplitz(scale * 0.999 ** np.arange(n)).slogdet()
    assert_allclose(found, [1, n * np.log(scale) + (n - 1) * np.log(1 - 0.999**2)], rtol=1e-11)


def test_the_gaussian_likelihood():
    T, y = Toeplitz(1 / (1 + np.arange(600)) ** 0.3), draw(600)
    found = -(y @ T.solve(y) + T.slogdet().logabsdet + 600 * np.log(2 * np.pi)) / 2
    assert_allclose(found, stats.multivariate_normal(cov=T.toarray()).logpdf(y), rtol=1e-11)
