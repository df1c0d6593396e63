"""Factorisations of the whole matrix, for small systems and for those that nothing else solves."""

import numpy as np
from scipy import linalg

from lessons_lib._checks import Array, require_memory
from lessons_lib.structured._condition import greatest_gain, require_regular
from lessons_lib.structured._operator import SINGULAR_CONDITION, ConvolutionOperator

QR_LIMIT = 8192
# Cholesky's method takes a quarter of the work of QR, and a third of the memory.
CHOLESKY_LIMIT = 16_384
_GROWTH_LIMIT = 1e4


def cholesky(matrix: ConvolutionOperator) -> Array | None:
    """The factor, in the lower triangle, or None if the matrix is not positive definite."""
    if not matrix._is_hermitian():
        return None
    _require_room(matrix, copies=1.2)
    potrf = linalg.get_lapack_funcs("potrf", dtype=matrix.dtype)
    factor, failed = potrf(_by_columns(matrix), lower=True, clean=False, overwrite_a=True)
    return None if failed else np.asarray(factor)


def solve_by_cholesky(matrix: ConvolutionOperator, sides: Array) -> Array | None:
    if (factor := cholesky(matrix)) is None:
        return None
    potrs = linalg.get_lapack_funcs("potrs", [factor])

    def inverse(b: Array) -> Array:
        return np.asarray(potrs(factor, b, lower=True)[0])

    require_regular(matrix, greatest_gain(inverse, inverse, len(sides)), definite=True)
    return inverse(sides)


def solve_by_qr(matrix: ConvolutionOperator, sides: Array) -> Array:
    """Use QR, because the entries of LU can grow exponentially even for a Toeplitz matrix."""
    _require_room(matrix, copies=2)
    # The recursive routine takes half the time of the one behind `scipy.linalg.qr`.
    geqrt, gemqrt, trcon = linalg.get_lapack_funcs(["geqrt", "gemqrt", "trcon"], [sides])
    triangle, scales, _ = geqrt(min(len(sides), 64), _by_columns(matrix), overwrite_a=True)
    rotated, _ = gemqrt(triangle, scales, sides, trans="C" if sides.dtype.kind == "c" else "T")
    # LAPACK's estimate is in another norm, and can be far out. So it may clear, but not refuse.
    # Near the limit, rounding alone moves it by a third.
    reciprocal_condition, _ = trcon(triangle)
    if reciprocal_condition * SINGULAR_CONDITION < 0.5:
        require_regular(matrix, triangular_gain(triangle), definite=False)
    return np.asarray(linalg.solve_triangular(triangle, rotated, check_finite=False))


def triangular_gain(triangle: Array) -> float:
    """The norm of the inverse of an upper triangular matrix, estimated from below."""
    if not triangle.diagonal().all():
        return np.inf
    return greatest_gain(
        lambda b: linalg.solve_triangular(triangle, b, check_finite=False),
        lambda b: linalg.solve_triangular(triangle, b, "C", check_finite=False),
        len(triangle),
    )


def slogdet_by_elimination(matrix: ConvolutionOperator) -> tuple[complex, float]:
    """Use LU, which keeps exact zeros, unless its entries grow. Then use QR."""
    _require_room(matrix, copies=2)
    lu, geqrf = linalg.get_lapack_funcs(["getrf", "geqrf"], dtype=matrix.dtype)
    factors, swaps, _ = lu(_by_columns(matrix), overwrite_a=True)
    sign = (-1.0) ** np.count_nonzero(swaps != np.arange(len(swaps)))
    if not abs(factors).max() <= _GROWTH_LIMIT * abs(matrix._generator).max():
        factors, scales, *_ = geqrf(_by_columns(matrix), lwork=64 * len(swaps), overwrite_a=True)
        scales = scales[scales != 0]
        sign = np.prod(-scales / scales.conj())  # the determinant of each reflection
    pivots = factors.diagonal()
    if not pivots.all():
        return 0, -np.inf
    sign *= np.prod(pivots / abs(pivots))
    return sign / abs(sign), float(np.log(abs(pivots)).sum())


def _by_columns(matrix: ConvolutionOperator) -> Array:
    """The dense matrix in the order that LAPACK can overwrite."""
    return np.asarray(matrix.T.toarray().T)


def _require_room(matrix: ConvolutionOperator, *, copies: float) -> None:
    n = matrix.shape[0]
    require_memory(copies * n * n * matrix.dtype.itemsize, f"Factorising a matrix of order {n:,}")
