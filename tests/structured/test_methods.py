"""Each kind of matrix gets the method that the table in `Toeplitz.solve` gives it."""

import numpy as np
import pytest
from numpy.linalg import LinAlgError, norm
from scipy import signal

from lessons_lib.structured import Toeplitz, _solve

METHODS = {
    "dense": "_solve_without_structure",
    "definite": "_if_definite",
    "circulant": "_if_near_circulant",
    "levinson": "_if_one_level",
}


@pytest.fixture
def tried(monkeypatch):
    """The methods that were asked, in order."""
    names = []

    def watch(name, method):
        def watched(*arguments):
            names.append(name)
            return method(*arguments)

        return watched

    for name, function in METHODS.items():
        monkeypatch.setattr(_solve, function, watch(name, getattr(_solve, function)))
    return names


def lags(n):
    return np.arange(1 - n, n)


def noise(n):
    return np.random.default_rng(0).standard_normal(2 * n - 1)


K, SHORT = lags(1400), lags(600)
RADIUS = np.hypot(*np.ogrid[-25:26, -25:26])
KINDS = {
    "small": (0.9 ** abs(lags(512)), "dense"),
    "one larger": (0.9 ** abs(lags(513)), "definite"),
    "definite stencil": (4.0 * (RADIUS == 0) - (RADIUS == 1), "definite"),
    "wide covariance": (np.exp(-RADIUS / 50), "definite"),
    "indefinite stencil": (3.7 * (RADIUS == 0) - (RADIUS == 1), "circulant"),
    "band": (1.0 * (K == 1) - (K == -1), "circulant"),
    "running sum": (1.0 * (K >= 0), "circulant"),
    "distances": (1.0 * abs(K), "circulant"),
    "cyclic shift": (1.0 * (K % 1400 == 500), "circulant"),
    "short band": (1.0 * (SHORT == 1) - (SHORT == -1), "levinson"),
    "no decay": (noise(1400), "levinson"),
    "skew": (noise(600) - noise(600)[::-1], "levinson"),
    "odd diagonals": (noise(600) * (SHORT % 2), "levinson"),
    "hollow": (noise(600) * (abs(SHORT) > 150), "levinson"),
    "flat centre": (np.where(abs(SHORT) < 120, 1, noise(600)), "levinson"),
    "hilbert transform": (np.sinc(SHORT / 2) ** 2 * SHORT, "levinson"),
    "no structure to use": (noise(1105).reshape(47, 47), "dense"),
}


@pytest.mark.parametrize(("c", "method"), KINDS.values(), ids=KINDS)
def test_the_table(c, method, tried):
    T = Toeplitz.from_sequence(c)
    dense, b = T.toarray(), np.cos(np.arange(T.shape[0]) ** 2)
    x = T.solve(b)
    assert tried[-1] == method
    assert norm(dense @ x - b) < 1e-15 * norm(dense, 1) * norm(x)


@pytest.mark.parametrize(("count", "method"), [(1, "definite"), (2, "dense")])
def test_more_sides_take_the_dense_method_further(count, method, tried):
    Toeplitz(0.9 ** np.arange(700)).solve(np.ones((700, count)))
    assert tried == [method]


def test_the_recursion_keeps_digits_that_the_formula_loses(tried):
    c = np.roll(np.cos(0.3 * SHORT) + np.cos(1.1 * SHORT) + 1e-8 * (SHORT == 0), 1)
    b = np.cos(np.arange(600) ** 2)
    x = Toeplitz.from_sequence(c).solve(b)
    assert tried[-1] == "levinson"
    assert norm(signal.convolve(c, x, "valid") - b) < 1e-15 * abs(c).sum() * norm(x)


BAND_LIMITED = {
    "low-pass": np.sinc(0.2 * lags(20_000)),
    "blur": np.exp(-((lags(20_000) / 10) ** 2)),
    "blurred picture": np.exp(-((np.hypot(*np.ogrid[-149:150, -149:150]) / 5) ** 2)),
}


@pytest.mark.parametrize("c", BAND_LIMITED.values(), ids=BAND_LIMITED)
def test_a_band_limited_matrix_is_refused_before_the_slow_methods(c, tried):
    T = Toeplitz.from_sequence(c)
    with pytest.raises(LinAlgError, match="singular to working precision"):
        T.solve(np.ones(T.shape[0]))
    assert not {"levinson", "dense"} & set(tried)
