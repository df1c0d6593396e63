"""Least squares, against dense solvers and known answers."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import LinAlgError, norm
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, signal

from lessons_lib import datasets
from lessons_lib.structured import Hankel, Toeplitz, _least_squares, _streamed_qr


def draw(shape, is_complex=False, seed=0):
    real, imaginary = np.random.default_rng(seed).standard_normal((2, *np.atleast_1d(shape)))
    return real + 1j * imaginary if is_complex else real


def dense_fit(A, b, penalty=0.0):
    n = A.shape[1]
    stacked = np.vstack([A.toarray(), penalty**0.5 * np.eye(n)])
    return np.linalg.lstsq(stacked, np.concatenate([b, np.zeros((n, *b.shape[1:]))]))[0]


@pytest.fixture
def without_qr(monkeypatch):
    monkeypatch.setattr(_least_squares, "TRIANGLE_LIMIT", 0)


@pytest.mark.parametrize("kind", [pytest.param(Toeplitz, marks=pytest.mark.slow), Hankel])
@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    shape=st.tuples(st.integers(1, 60)) | st.lists(st.integers(1, 5), min_size=2, max_size=3),
    complex_matrix=st.booleans(),
    complex_side=st.booleans(),
    batch=st.sampled_from([(), (1,), (3,)]),
    penalty=st.sampled_from([0.0, 1e-3, 1e4]),
    seed=st.integers(0, 2**16),
)
def test_any_shape_matches_the_dense_fit(
    kind, shape, complex_matrix, complex_side, batch, penalty, seed
):
    rows = [np.random.default_rng(seed).integers(1, n + 1) for n in shape]
    A = kind.from_sequence(draw(shape, complex_matrix, seed), rows)
    b = draw((A.shape[0], *batch), complex_side, seed + 1)
    x, expected = A.lstsq(b, penalty=penalty), dense_fit(A, b, penalty)
    assert (x.shape, x.dtype) == (expected.shape, expected.dtype)
    assert norm(x - expected) <= 1e-11 * norm(expected)


def test_a_filter_is_identified_from_speech():
    h = draw(256) * 0.98 ** np.arange(256)
    T = Toeplitz.from_sequence(datasets.speech().values[:16000], 16000 - 255)
    assert norm(T.lstsq(T @ h) - h) < 1e-12 * norm(h)


@pytest.mark.parametrize("rows", [50, 1500])
@pytest.mark.parametrize("floor", [1e-5, 1e-9, 1e-12])
@pytest.mark.parametrize("is_complex", [False, True])
def test_ill_conditioning_costs_no_more_than_it_must(rows, floor, is_complex, monkeypatch):
    monkeypatch.setattr(_streamed_qr, "_BLOCK_ENTRIES", 5000)
    noise = draw(2049, is_complex)
    c = signal.sosfilt(signal.butter(16, 0.3, output="sos"), noise) + floor * noise
    T = Toeplitz.from_sequence(c[500:], rows)
    dense = T.toarray()
    x = linalg.qr(dense.conj().T, mode="economic")[0] @ draw(50, seed=1)
    b = dense @ x
    found = T.lstsq(b)
    assert norm(found - x) < 1e-15 * np.linalg.cond(dense) * norm(x)
    assert norm(dense @ found - b) < 1e-14 * norm(dense, 2) * norm(x)


LOW_RANK = {
    "constant": np.ones(1299),
    "sinusoids": np.cos(0.3 * np.arange(1299)) + np.sin(2.9 * np.arange(1299)),
    "complex": np.exp((0.7j - 1e-3) * np.arange(1299)),
    "periodic": np.resize(draw(37), 1299),
}


@pytest.mark.parametrize("c", LOW_RANK.values(), ids=LOW_RANK)
@pytest.mark.parametrize("rows", [140, pytest.param(1160, marks=pytest.mark.slow)])
@pytest.mark.parametrize("limit", [0, 8192])
def test_a_rank_deficient_matrix_gives_the_shortest_fit(c, rows, limit, monkeypatch):
    monkeypatch.setattr(_least_squares, "TRIANGLE_LIMIT", limit)
    T, b = Toeplitz.from_sequence(c, rows), draw((rows, 2))
    expected = np.linalg.lstsq(T.toarray(), b)[0]
    assert norm(T.lstsq(b) - expected) < 1e-11 * norm(expected)


BLUR = np.exp(-0.5 * (np.arange(-300, 301) / 3) ** 2)
ITERATED = {
    "tall": (Toeplitz.from_sequence(draw(900), 700), 0.0),
    "wide": pytest.param(Hankel.from_sequence(draw(900, True), 200), 0.0, marks=pytest.mark.slow),
    "square": (Toeplitz.from_sequence(draw(601)), 0.0),
    "blur": (Toeplitz.from_sequence(BLUR), 1e-6),
    "blur, wide": (Toeplitz.from_sequence(BLUR, 280), 1e-6),
    "picture": (Toeplitz.from_sequence(np.outer(BLUR[285:316], BLUR[285:316]), (14, 14)), 1e-2),
}


@pytest.mark.parametrize(("A", "penalty"), ITERATED.values(), ids=ITERATED)
def test_the_iteration_is_as_accurate_as_qr(A, penalty, without_qr):
    b = draw((A.shape[0], 2), seed=1) * [1, 0]
    expected = dense_fit(A, b, penalty)
    assert norm(A.lstsq(b, penalty=penalty) - expected) < 1e-10 * norm(expected)


@pytest.mark.slow
def test_what_the_iteration_cannot_do_is_refused(without_qr):
    T = Toeplitz.from_sequence(np.sinc(0.8 * np.arange(-300, 301)), 320)
    with pytest.raises(LinAlgError, match="Give a penalty"):
        T.lstsq(np.ones(320))


@pytest.mark.slow
@pytest.mark.parametrize("rows", [100, 60_000])
def test_the_dense_matrix_is_never_formed(rows):
    T, b = Toeplitz.from_sequence(draw(60_099), rows), draw(rows)
    tracemalloc.start()
    try:
        x = T.lstsq(b)
        assert tracemalloc.get_traced_memory()[1] < 8 * 100 * 60_000 / 3
    finally:
        tracemalloc.stop()
    assert norm(T.H @ (b - T @ x)) < 1e-13 * norm(T.H @ b)


@pytest.mark.parametrize("rows", [3, 7])
def test_extreme_scales(rows):
    c, b = draw(9), draw(rows, seed=1)
    T = Toeplitz.from_sequence(c, rows)
    for scale in (1e-300, 1e300):
        assert_allclose(Toeplitz.from_sequence(scale * c, rows).lstsq(scale * b), T.lstsq(b))
    assert_allclose(T.lstsq(b, penalty=1e200), T.H @ b / 1e200, rtol=1e-12)
    assert_array_equal(Toeplitz.from_sequence(0 * c, rows).lstsq(b), np.zeros(10 - rows))
