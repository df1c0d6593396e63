"""Solving and deconvolving: right where Levinson is wrong, and loud where there is no answer."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import LinAlgError, norm
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg

from lessons_lib.structured import (
    Circulant,
    Hankel,
    Toeplitz,
    _krylov,
    _preconditioners,
    _solve,
    textbook,
)

LAPLACIAN = np.array([[0, -1, 0], [-1, 4, -1], [0, -1, 0]])


def draw(shape, is_complex=False, seed=0):
    real, imaginary = np.random.default_rng(seed).standard_normal((2, *np.atleast_1d(shape)))
    return real + 1j * imaginary if is_complex else real


def banded(n, column, row=None):
    edges = [np.pad(edge, (0, n - len(edge))) for edge in (column, row) if edge is not None]
    return Toeplitz(*edges)


@pytest.fixture
def without_qr(monkeypatch):
    monkeypatch.setattr(_solve, "QR_LIMIT", 0)


def test_the_system_that_levinson_gets_wrong():
    column = [1e-16, 1, 0.5]
    assert_allclose(Toeplitz(column).solve([1.5, 2, 1.5]), 1, rtol=1e-15)


def test_a_system_that_partial_pivoting_gets_wrong():
    n = 200
    T = Toeplitz(np.r_[1, -np.ones(n - 1)], np.r_[1, np.zeros(n - 2), 1])
    assert np.linalg.cond(T.toarray()) < 1000
    x = draw(n)
    assert_allclose(T.solve(T.toarray() @ x), x, atol=1e-12)


@pytest.mark.parametrize("kind", [Circulant, Toeplitz, Hankel])
@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    levels=st.tuples(st.integers(1, 61)) | st.lists(st.integers(1, 4), min_size=2, max_size=3),
    complex_matrix=st.booleans(),
    complex_side=st.booleans(),
    batch=st.sampled_from([(), (1,), (3,)]),
    seed=st.integers(0, 2**16),
)
def test_solve_matches_the_dense_solution(kind, levels, complex_matrix, complex_side, batch, seed):
    c = draw([2 * n - 1 for n in levels], complex_matrix, seed)
    A = Circulant(c) if kind is Circulant else kind.from_sequence(c)
    b = draw((A.shape[0], *batch), complex_side, seed + 1)
    dense = A.toarray()
    x, expected = A.solve(b), np.linalg.solve(dense, b)
    assert (x.shape, x.dtype) == (expected.shape, expected.dtype)
    assert norm(x - expected) <= 1e-14 * np.linalg.cond(dense, 1) * norm(expected)


LAGS = np.arange(1000)
LARGE = {
    "definite": (Toeplitz(0.9**LAGS), 1e-13),
    "tiny diagonal": (banded(1000, [1e-16, 1, 0.5]), 1e-12),
    "singular preconditioner": (banded(1000, [2, -1]), 1e-10),
    "nonsymmetric": (Toeplitz(1 / (LAGS + 0.5), 1 / (0.5 - LAGS)), 1e-14),
    "hermitian": (Toeplitz(0.5j**LAGS), 1e-14),
    "growing entries": (Toeplitz(LAGS), 1e-9),
    "no decay": (Toeplitz.from_sequence(draw(1999)), 1e-12),
    "no decay, complex": (Hankel.from_sequence(draw(1999, True)), 1e-12),
    "no decay, zero diagonal": (Toeplitz(np.r_[0, draw(999)], np.r_[0, draw(999, seed=1)]), 1e-12),
    "two levels": (Toeplitz.from_sequence(np.pad(LAPLACIAN, 38)), 1e-12),
    "two levels, indefinite": (
        Hankel.from_sequence(np.pad(LAPLACIAN - np.diag([0, 0.3, 0]), 38)),
        1e-12,
    ),
    "four-step transforms": (banded(60_000, [4, 1, 2], [4, -1]), 1e-14),
}


@pytest.mark.parametrize(("A", "tolerance"), LARGE.values(), ids=LARGE)
def test_large_systems_need_no_dense_matrix(A, tolerance, without_qr):
    x = draw(A.shape[0], seed=2)
    assert norm(A.solve(A @ x) - x) <= tolerance * norm(x)


@pytest.mark.parametrize("rows", [(24, 24), (18, 30)])
def test_qr_takes_over_where_nothing_preconditions(rows):
    T, b = Toeplitz.from_sequence(draw((47, 47)), rows), draw(rows[0] * rows[1], seed=1)
    assert_allclose(T.solve(b), linalg.solve(T.toarray(), b), atol=1e-10)


def test_a_system_beyond_every_method_is_refused(without_qr, monkeypatch):
    monkeypatch.setattr(_krylov, "long_run", lambda n: 50)
    with pytest.raises(LinAlgError, match="no accurate solution"):
        Toeplitz.from_sequence(draw((47, 47))).solve(np.ones(24 * 24))


def test_a_huge_system_gets_a_short_last_resort(monkeypatch):
    limits = []

    def stalled(matrix, b, *, iter_lim, **tolerances):
        limits.append(iter_lim)
        return [np.zeros_like(b)]

    monkeypatch.setattr(_solve, "_if_near_circulant", lambda matrix: None)
    monkeypatch.setattr(_solve, "_if_one_level", lambda matrix: None)
    monkeypatch.setattr(_krylov, "lsqr", stalled)
    with pytest.raises(LinAlgError, match="no accurate solution"):
        Toeplitz(np.ones(200_000)).solve(np.ones(200_000))
    assert 0 < sum(limits) <= 200


@pytest.mark.parametrize("is_complex", [False, True])
def test_singular_leading_blocks_do_not_stop_levinson(is_complex, without_qr, monkeypatch):
    monkeypatch.delattr(_krylov, "lsqr")
    T = Toeplitz.from_sequence(draw(1999, is_complex) * (draw(1999, seed=2) > 2))
    b = draw(1000, seed=1)
    assert_allclose(T.solve(b), linalg.solve(T.toarray(), b), atol=1e-10)


@pytest.mark.parametrize(
    ("rows", "is_complex"),
    [pytest.param((16, 16), False, marks=pytest.mark.slow), ((12, 20), True)],
)
def test_lsqr_takes_over_where_qr_cannot(rows, is_complex, without_qr):
    T, b = Toeplitz.from_sequence(draw((31, 31), is_complex), rows), draw(rows[0] * rows[1])
    assert_allclose(T.solve(b), linalg.solve(T.toarray(), b), atol=1e-10)


@pytest.mark.parametrize("wavenumber", [0, 0.3j])
def test_a_definite_multilevel_matrix_needs_only_conjugate_gradients(wavenumber, monkeypatch):
    monkeypatch.delattr(_krylov, "gmres")
    across, down = np.ogrid[-24:25, -29:30]
    T = Toeplitz.from_sequence(np.exp(wavenumber * down - np.hypot(across, down) / 20))
    x = draw(25 * 30)
    assert_allclose(T.solve(T.toarray() @ x), x, atol=1e-10)


SINGULAR = {
    "zero": lambda n: Toeplitz(np.zeros(n)),
    "rank one": lambda n: Toeplitz(np.ones(n)),
    "rank two": lambda n: Hankel.from_sequence(np.cos(0.3 * np.arange(2 * n - 1))),
    "one null vector": lambda n: banded(n, [0, 1]),
    "shifted by an eigenvalue": lambda n: banded(n, [2 * np.cos(np.pi / (n + 1)), -1]),
    "nilpotent": lambda n: banded(n, [0, 1], [0]),
    "exponentially ill-conditioned": lambda n: banded(n, [1, 2], [1]),
    "circulant": lambda n: Circulant(np.r_[1, -1, np.zeros(n - 2)]),
    "circulant, as Toeplitz": lambda n: Toeplitz(np.r_[2, -1, np.zeros(n - 3), -1]),
}


@pytest.mark.parametrize("n", [61, pytest.param(1001, marks=pytest.mark.slow)])
@pytest.mark.parametrize("make", SINGULAR.values(), ids=SINGULAR)
def test_a_singular_matrix_is_refused_even_for_a_consistent_side(make, n):
    A = make(n)
    for b in (draw(n), A @ draw(n), np.zeros(n)):
        with pytest.raises(LinAlgError, match="singular"):
            A.solve(b)


@pytest.mark.parametrize("shift", [0, 4 - 4 * np.cos(np.pi / 13)])
def test_no_iteration_solves_a_singular_multilevel_matrix(shift, without_qr):
    sequence = np.pad(LAPLACIAN - np.diag([0, shift, 0]), 10) if shift else np.ones((23, 23))
    T = Toeplitz.from_sequence(sequence)
    assert np.linalg.matrix_rank(T.toarray()) < 144
    with pytest.raises(LinAlgError, match="singular"):
        T.solve(T @ draw(144))


@pytest.mark.parametrize("kind", [Circulant, Toeplitz])
@pytest.mark.parametrize("n", [9, 2000])
@pytest.mark.parametrize("scale", [2.0**-1030, 1e-200, 1e200, 1e308])
def test_extreme_amplitudes(kind, n, scale):
    column, b = np.pad([1.5 + 1.5j, 0.25], (0, n - 2)), np.ones(n)
    assert_allclose(kind(scale * column).solve(scale * b), kind(column).solve(b), rtol=1e-13)


@pytest.mark.parametrize("kind", [Circulant, Toeplitz])
def test_each_side_is_accurate_on_its_own_scale(kind, without_qr):
    A, x = kind(0.5 ** np.arange(100)), draw(100, True)
    scales = np.array([1e-250, 0, 1, 1e250])
    assert_allclose(A.solve(np.outer(A @ x, scales)), np.outer(x, scales), rtol=1e-12)


@pytest.mark.parametrize("kind", [Circulant, Toeplitz])
def test_a_solution_that_overflows_is_refused(kind):
    with pytest.raises(OverflowError, match="too large"):
        kind([1e-200, 0]).solve([1e200, 1])


def test_the_levinson_inverse_is_the_inverse():
    c, b = draw(13, True), draw(7, True, seed=1)
    expected = linalg.solve(Toeplitz.from_sequence(c).toarray(), b)
    assert_allclose(_preconditioners.levinson_inverse(c)(b), expected, rtol=1e-11)


def test_the_optimal_circulant_is_the_diagonal_in_the_fourier_basis():
    c, F = draw((5, 7), True), np.kron(linalg.dft(3, "sqrtn"), linalg.dft(4, "sqrtn"))
    C = Circulant(_preconditioners.optimal_circulant(c))
    assert_allclose(C.eigenvalues(), np.diag(F @ Toeplitz.from_sequence(c).toarray() @ F.conj().T))


def test_the_tapered_circulant_copies_the_central_diagonals():
    band = np.pad(np.arange(-4.0, 5), 95)
    assert_array_equal(_preconditioners.tapered_circulant(band), np.r_[0:5, np.zeros(91), -4:0])


def test_the_tapered_circulant_of_a_circulant_is_itself():
    c = draw(9, True)
    assert_allclose(_preconditioners.tapered_circulant(np.r_[c[1:], c]), c, rtol=1e-14)


@pytest.mark.parametrize("shape", [(7,), (8,), (3, 4), (2, 3, 5)])
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("penalty", [1e-3, 1e6])
def test_deconvolve_solves_the_stacked_least_squares_problem(shape, is_complex, penalty):
    c = draw(shape, is_complex)
    C, b = Circulant(c - c.mean()), draw((c.size, 2), seed=1)
    stacked = np.vstack([C.toarray(), penalty**0.5 * np.eye(c.size)])
    expected = linalg.lstsq(stacked, np.vstack([b, 0 * b]))[0]
    assert norm(C.deconvolve(b, penalty=penalty) - expected) < 1e-11 * norm(expected)


def test_deconvolve_with_a_penalty_that_dwarfs_the_matrix():
    assert_allclose(Circulant([1e-200, 0]).deconvolve([1e200, 2e200], penalty=1e10), [1e-10, 2e-10])
    assert_array_equal(Circulant([0, 0]).deconvolve([1, 2], penalty=1), [0, 0])


@pytest.mark.parametrize("n", [1, 2, 7, 12])
@pytest.mark.parametrize("is_complex", [False, True])
def test_textbook_versions_equal_the_tuned_ones(n, is_complex):
    c, b = draw(2 * n - 1, is_complex), draw(n, seed=1)
    assert_allclose(textbook.levinson(c, b), Toeplitz.from_sequence(c).solve(b), rtol=1e-10)
    assert_allclose(textbook.optimal_circulant(c), _preconditioners.optimal_circulant(c))


def backward_error(A, x, b):
    return norm(b - A @ x) / (A._norm_bound * norm(x) + norm(b))


KERNELS = {
    "gaussian": (lambda t: np.exp(-0.5 * (t / 10) ** 2), 25.1),
    "gaussian, complex": (lambda t: np.exp(-0.5 * (t / 10) ** 2 + 0.5j * t), 25.1),
    "band-limited": (lambda t: np.sinc(0.2 * t), 5),
    "two tones": (lambda t: np.cos(0.3 * t) + np.cos(0.31 * t), 750),
}


@pytest.mark.parametrize(("kernel", "largest"), KERNELS.values(), ids=KERNELS)
@pytest.mark.parametrize("condition", [pytest.param(2.5e11, marks=pytest.mark.slow), 7.5e12])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_definite_matrix_needs_no_other_method(kernel, largest, condition, sign, monkeypatch):
    monkeypatch.setattr(_solve, "_if_near_circulant", None)
    lags = np.arange(1500)
    T = Toeplitz(sign * (kernel(lags) + largest / condition * (lags == 0)))
    for b in (draw(1500), np.sin(lags / 300)):
        assert backward_error(T, T.solve(b), b) < 1e-15


@pytest.mark.parametrize("n", [200, 8193])
@pytest.mark.parametrize("noise", [1e-10, 1e-13])
def test_what_cholesky_solves_is_solved_on_both_sides_of_the_dense_limit(n, noise):
    lags = abs(np.arange(1 - n, n))
    H = Hankel.from_sequence(np.exp(-0.5 * (lags / 10) ** 2) + noise * (lags == 0))
    b = np.sin(np.arange(n) / 300)
    assert backward_error(H, H.solve(b), b) < 1e-15


def test_what_refined_levinson_solves_is_solved_without_symmetry(without_qr):
    lags = np.arange(600)
    kernel, tilt = 1 / (1 + (lags / 30) ** 2) + 1e-11 * (lags == 0), np.exp(lags / 600)
    T, b = Toeplitz(kernel * tilt, kernel / tilt), draw(600)
    assert backward_error(T, T.solve(b), b) < 1e-15


def test_cholesky_reaches_further_than_qr_with_several_levels(monkeypatch):
    monkeypatch.setattr(_solve, "QR_LIMIT", 300)
    distance = np.hypot(*np.ogrid[-19:20, -19:20])
    T = Toeplitz.from_sequence(np.exp(-0.5 * (distance / 3) ** 2) + 1e-11 * (distance == 0))
    assert backward_error(T, T.solve(draw(400)), draw(400)) < 1e-15


@pytest.mark.parametrize("n", [200, 520])
@pytest.mark.parametrize("condition", [1e12, 5e13])
def test_a_condition_number_below_the_limit_is_not_called_singular(n, condition):
    values = linalg.eigvalsh(Toeplitz(draw(n)).toarray())
    shift = values[n // 2] + abs(values).max() / condition
    T = Toeplitz(draw(n) - shift * (np.arange(n) == 0))
    assert condition / 2 < np.linalg.cond(T.toarray()) < 1e14
    assert backward_error(T, T.solve(np.ones(n)), np.ones(n)) < 1e-15


def test_qr_solves_a_matrix_that_lapack_finds_regular():
    """The condition number is 6e14, but that of the triangle in the 1-norm is below 1e14."""
    lags, b = np.arange(-299, 300), draw(300)
    T = Toeplitz.from_sequence(np.cos(0.3 * lags + 1) + 10**-12.5 * (lags == 0))
    assert backward_error(T, T.solve(b), b) < 1e-15
