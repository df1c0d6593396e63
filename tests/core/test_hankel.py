"""The shared Hankel product and diagonal averaging, against matrices built entry by entry."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from lessons_lib._core import hankel

# Short axes are transformed by matrices if complex, and long ones by the FFT.
SHAPES = [
    ((9,), (4,)),
    ((57,), (50,)),
    ((7, 6), (3, 6)),
    ((5, 61), (2, 30)),
    ((4, 3, 5), (2, 1, 3)),
]


def draw(rng, shape, dtype):
    real, imaginary = rng.standard_normal((2, *shape))
    return (real + 1j * imaginary if np.dtype(dtype).kind == "c" else real).astype(dtype)


def places(shape, window):
    """The flat index of the sequence's entry at each entry of the matrix."""
    positions = [n - m + 1 for n, m in zip(shape, window, strict=True)]
    return np.array(
        [
            [np.ravel_multi_index(np.add(row, k), shape) for k in np.ndindex(*positions)]
            for row in np.ndindex(*window)
        ]
    )


@pytest.mark.parametrize(("shape", "window"), SHAPES)
@pytest.mark.parametrize(
    ("stored", "given"), [("f8", "f8"), ("f8", "f4"), ("c16", "c16"), ("c16", "c8"), ("c8", "c8")]
)
def test_products_have_the_precision_of_their_vectors(shape, window, stored, given):
    rng = np.random.default_rng(0)
    sequences = draw(rng, (3, *shape), stored)
    dense = sequences.reshape(3, -1)[:, places(shape, window)]
    np.testing.assert_array_equal(hankel.dense_matrices(sequences, window), dense)
    stack, dense = hankel.HankelStack.of(sequences, window), dense.astype(np.clongdouble)
    u, v = (draw(rng, (3, length), given) for length in dense.shape[1:])
    for ours, expected in [
        (stack.times(v), np.einsum("flk,fk->fl", dense, v)),
        (stack.times(v, summed=True)[0], np.einsum("flk,fk->l", dense, v)),
        (stack.adjoint_times(u), np.einsum("flk,fl->fk", dense.conj(), u)),
        (stack.transposed_times(u[:1]), u[0] @ dense),
        (stack[np.array([2])].times(v), v @ dense[2].T),
    ]:
        assert ours.dtype == given
        assert abs(ours - expected).max() < 16 * np.finfo(given).eps * abs(expected).max()


@pytest.mark.parametrize("given", ["f8", "f4", "c16", "c8"])
def test_a_product_long_enough_to_be_folded(given):
    rng = np.random.default_rng(1)
    x, v = draw(rng, (60_001,), np.result_type(given, float)), draw(rng, (20_000,), given)
    (ours,) = hankel.HankelStack.of(x[None], (40_002,)).times(v[None])
    expected = signal.fftconvolve(x, v[::-1].astype(x.dtype), "valid")
    assert ours.dtype == given
    assert np.linalg.norm(ours - expected) < 8 * np.finfo(given).eps * np.linalg.norm(expected)


@pytest.mark.parametrize(("shape", "window"), SHAPES)
@pytest.mark.parametrize("dtype", [float, complex])
def test_diagonal_averaging(shape, window, dtype):
    rng, index = np.random.default_rng(2), places(shape, window)
    weights, u = rng.random((4, 3)), draw(rng, (4, 3, *window), dtype)
    v = draw(rng, (4, 3, *hankel.positions_of(window, shape)), dtype)
    matrices = np.einsum("jf,jfl,jfk->flk", weights, u.reshape(4, 3, -1), v.reshape(4, 3, -1))
    expected = np.transpose([matrices[:, index == n].mean(axis=1) for n in np.unique(index)])
    assert_allclose(hankel.diagonal_average(weights, u, v).reshape(3, -1), expected, atol=1e-13)
