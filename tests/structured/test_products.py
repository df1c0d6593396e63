"""Entries and products, against matrices built index by index and against SciPy."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import fft, linalg, signal
from scipy.sparse import linalg as iterative

from lessons_lib.structured import Circulant, Hankel, Toeplitz, textbook

KINDS = [Circulant, Toeplitz, Hankel]


def draw(rng, shape, is_complex=False):
    x = rng.standard_normal(shape)
    return x + 1j * rng.standard_normal(shape) if is_complex else x


def assert_close(actual, expected):
    assert actual.shape == expected.shape
    assert actual.dtype == expected.dtype
    assert_allclose(actual, expected, rtol=0, atol=2e-14 * max(1, abs(expected).max()))


def operator_and_matrix(kind, c, rows):
    if kind is Circulant:
        operator, rows, columns = Circulant(c), c.shape, c.shape
    else:
        operator, columns = kind.from_sequence(c, rows), np.array(c.shape) + 1 - rows
    m = np.indices(rows).reshape(c.ndim, -1, 1)
    n = np.indices(columns).reshape(c.ndim, 1, -1)
    k = np.reshape(columns, (-1, 1, 1))
    index = {Circulant: (m - n) % k, Toeplitz: k - 1 + m - n, Hankel: m + n}[kind]
    return operator, c[tuple(index)]


@pytest.mark.parametrize("kind", KINDS)
@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    shape=st.tuples(st.integers(1, 101)) | st.lists(st.integers(1, 5), min_size=2, max_size=4),
    complex_matrix=st.booleans(),
    complex_vector=st.booleans(),
    batch=st.sampled_from([(), (1,), (3,)]),
    seed=st.integers(0, 2**16),
)
def test_every_product_matches_the_dense_one(
    kind, shape, complex_matrix, complex_vector, batch, seed
):
    rng = np.random.default_rng(seed)
    rows = tuple(rng.integers(1, n + 1) for n in shape)
    A, dense = operator_and_matrix(kind, draw(rng, shape, complex_matrix), rows)
    x = draw(rng, (A.shape[1], *batch), complex_vector)
    y = draw(rng, (A.shape[0], *batch), complex_vector)
    assert_array_equal(A.toarray(), dense)
    assert_array_equal(A.T.toarray(), dense.T)
    assert_array_equal(A.H.toarray(), dense.conj().T)
    assert_close(A @ x, dense @ x)
    assert_close(A.T @ y, dense.T @ y)
    assert_close(y.T @ A, y.T @ dense)
    assert_close(A.H @ y, dense.conj().T @ y)
    assert_close(A.rmatmat(y) if batch else A.rmatvec(y), dense.conj().T @ y)


@pytest.mark.parametrize("n", [1, 2, 7, 8, 9])
def test_constructors_follow_scipy(n):
    rng = np.random.default_rng(n)
    column, rest = draw(rng, n, True), draw(rng, 4)
    row, last_row = np.r_[column[0], rest], np.r_[column[-1], rest]
    assert_array_equal(Circulant(column).toarray(), linalg.circulant(column))
    assert_array_equal(Toeplitz(column).toarray(), linalg.toeplitz(column))
    assert_array_equal(Toeplitz(column, row).toarray(), linalg.toeplitz(column, row))
    assert_array_equal(Hankel(column).toarray(), linalg.hankel(column))
    assert_array_equal(Hankel(column, last_row).toarray(), linalg.hankel(column, last_row))
    assert Hankel.from_sequence(column).shape == (n // 2 + 1, n - n // 2)


@pytest.mark.parametrize(
    "n", [59_049, *(pytest.param(n, marks=pytest.mark.slow) for n in (65_536, 100_003, 131_219))]
)
@pytest.mark.parametrize("is_complex", [False, True])
def test_long_products_match_scipy(n, is_complex):
    rng = np.random.default_rng(n)
    c, x = draw(rng, n, is_complex), draw(rng, (n, 2), is_complex)
    k = n // 3
    expected = signal.fftconvolve(c[:, None], x[:k], "valid", axes=0)
    assert_close(Toeplitz.from_sequence(c, n + 1 - k) @ x[:k], expected)
    assert_close(Circulant(c) @ x[:, 0], textbook.circulant_product(c, x[:, 0]))


def test_eigenvalues_belong_to_the_fourier_modes_in_order():
    C = Circulant(draw(np.random.default_rng(0), (3, 4)))
    modes = np.kron(linalg.dft(3), linalg.dft(4)).conj()
    assert_close(C.toarray() @ modes, modes * C.eigenvalues())


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float32])
def test_narrow_types_are_multiplied_in_double_precision(dtype):
    c, x = np.arange(200, 207).astype(dtype), np.arange(7).astype(dtype)
    assert_close(Circulant(c) @ x, linalg.circulant(c.astype(float)) @ x)


def test_many_columns_and_none():
    rng = np.random.default_rng(0)
    T, x = Toeplitz.from_sequence(draw(rng, 200)), draw(rng, (100, 1500), True)
    assert_close(T @ x, T.toarray() @ x)
    assert (T @ x[:, :0]).shape == (101, 0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [1, 8])
def test_no_array_is_shared_with_the_caller(kind, n):
    c, x = draw(np.random.default_rng(0), (2, n), True)
    A, before = kind(c), x.copy()
    dense = A.toarray()
    c[:] = 0
    A.toarray()[:] = 0
    assert_close(A @ x, dense @ x)
    A.solve(x)
    assert_array_equal(x, before)


@pytest.mark.parametrize("kind", KINDS)
def test_operators_pickle_small_and_work_from_threads(kind):
    rng = np.random.default_rng(0)
    A, vectors = kind(draw(rng, 60_000)), draw(rng, (8, 60_000))
    expected = np.array([A @ x for x in vectors])
    stored = pickle.dumps(A)
    assert len(stored) < 17 * 60_000
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(pickle.loads(stored).matvec, vectors)), expected)
    with fft.set_workers(2):
        assert_close(A @ vectors[0], expected[0])


def test_scipy_solvers_accept_the_operators():
    rng = np.random.default_rng(0)
    T, b = Toeplitz(0.5 ** np.arange(50)), draw(rng, 50)
    for solver in (iterative.cg, iterative.gmres, iterative.minres, iterative.bicg):
        assert_allclose(solver(T, b, rtol=1e-13)[0], linalg.solve(T.toarray(), b), atol=1e-10)
    H = Hankel.from_sequence(draw(rng, 59, True), 50)
    fit = iterative.lsqr(H, b + 0j, atol=1e-14, btol=1e-14)[0]
    assert_allclose(fit, linalg.lstsq(H.toarray(), b)[0], atol=1e-10)
    assert_allclose(iterative.svds(H, 3, rng=0)[1].max(), linalg.norm(H.toarray(), 2))


@pytest.mark.parametrize("n", [1, 6, 9, 13])
@pytest.mark.parametrize("is_complex", [False, True])
def test_textbook_versions_equal_the_tuned_ones(n, is_complex):
    c, x = draw(np.random.default_rng(n), (2, n), is_complex)
    assert_close(textbook.circulant_product(c, x), Circulant(c) @ x)
    assert_close(textbook.circulant_solve(c, x), Circulant(c).solve(x))
    for rows in range(1, n + 1):
        T, H = Toeplitz.from_sequence(c, rows), Hankel.from_sequence(c, rows)
        v, u = x[: n + 1 - rows], x[:rows]
        assert_close(textbook.toeplitz_product_lower(c, v), T @ v)
        assert_close(textbook.toeplitz_product_upper(c, v), T @ v)
        assert_close(textbook.hankel_product(c, v), H @ v)
        assert_close(textbook.hankel_product(c, u, adjoint=True), H.H @ u)
