"""Least squares with a Toeplitz matrix and a penalty, root ** 2, without the dense matrix."""

import itertools
from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce

import numpy as np
from numpy.linalg import LinAlgError, norm
from scipy import fft, linalg

from lessons_lib._checks import Array, require_memory
from lessons_lib._core.fft_plan import fast_shape
from lessons_lib.structured._krylov import Cycle, conjugate_gradients
from lessons_lib.structured._operator import (
    SINGULAR_CONDITION,
    ConvolutionOperator,
    ldexp,
    normalise,
)
from lessons_lib.structured._preconditioners import (
    Inverse,
    circulant_inverse,
    definite_inverse,
    optimal_circulant,
)
from lessons_lib.structured._solve import solve_toeplitz
from lessons_lib.structured._streamed_qr import least_squares_by_qr

TRIANGLE_LIMIT = 8192
_QUICK_WORK = 2**30
_SKETCH_WIDTH = 128
_NEGLIGIBLE = 1e-12
_EPS = float(np.finfo(float).eps)
_CONVERGED = 1e-7
_MODEST_CONDITION = 1e4


def least_squares(matrix: ConvolutionOperator, sides: Array, *, root: float) -> Array:
    """The entries and `root` must be at most of order 1, and `sides` of the matrix's type."""
    short, long = sorted(matrix.shape)
    if not matrix._generator.any():
        return np.zeros((matrix.shape[1], sides.shape[1]), sides.dtype)
    if short > TRIANGLE_LIMIT or long * short**2 > _QUICK_WORK * sides.shape[1]:
        if short == long and not root:
            with suppress(LinAlgError):
                return solve_toeplitz(matrix, sides)
        if (x := _by_iteration(matrix, sides, root)) is not None:
            return x
    if short <= TRIANGLE_LIMIT:
        return least_squares_by_qr(matrix, sides, root)
    if (x := _by_low_rank(matrix, sides, root)) is not None:
        return x
    raise LinAlgError(
        f"least squares did not converge, and a {matrix.shape[0]:,} x {matrix.shape[1]:,} matrix "
        f"is too large for QR, which needs a side of at most {TRIANGLE_LIMIT:,}. "
        + ("Raise the penalty" if root else "Give a penalty")
    )


@np.errstate(all="ignore")
def _by_iteration(matrix: ConvolutionOperator, sides: Array, root: float) -> Array | None:
    """Return None unless conjugate gradients reach the one right answer.

    They run on the Gram matrix of the shorter side, which squares the condition number. So each
    run is only a correction, to a residual taken with the matrix itself.
    """
    tall = matrix if matrix.shape[0] >= matrix.shape[1] else matrix.H
    long, short = tall.shape
    # While QR is on offer, spend no longer on a cycle than it would take.
    steps = short**2 // 4000 + 20 if short <= TRIANGLE_LIMIT else max(1000, 400_000_000 // long)

    def gram(x: Array) -> Array:
        return np.asarray(tall.rmatvec(tall.matvec(x)) + root**2 * x)

    precondition = _gram_preconditioner(tall, root)
    cycle = partial(conjugate_gradients, gram, precondition, steps=steps)
    if not (matrix._norm_bound < _MODEST_CONDITION * root or _recovers(gram, cycle, tall)):
        return None
    fits = []
    for b in sides.T:
        if (x := _refine(matrix, cycle, b, root)) is None:
            return None
        fits.append(x)
    return np.column_stack(fits)


def _recovers(gram: Callable[[Array], Array], cycle: Cycle, tall: ConvolutionOperator) -> bool:
    """Whether the iteration finds a known vector, and so sees every direction.

    If the matrix had null vectors, the preconditioner would add them to an answer unnoticed.
    """
    error = np.random.default_rng(0x70E9).standard_normal(tall.shape[1]).astype(tall.dtype)
    residual = gram(error)
    while not norm(error) <= 1e-4:
        before = norm(residual)
        error = error - cycle(residual, 0.0)
        residual = gram(error)
        if not norm(residual) < before / 100:
            break
    return bool(norm(error) <= 1e-4)


def _by_low_rank(matrix: ConvolutionOperator, sides: Array, root: float) -> Array | None:
    """Solve within the range of a few random products, if that is the whole range."""
    rng, (m, n) = np.random.default_rng(0x70E9), matrix.shape
    cutoff = _EPS * max(m, n)
    width = _SKETCH_WIDTH
    require_memory(4 * width * (m + n) * matrix.dtype.itemsize, "Low-rank least squares")
    basis = linalg.qr(matrix @ rng.standard_normal((n, width)), mode="economic")[0]
    right, values, left = linalg.svd(matrix.rmatmat(basis), full_matrices=False)
    if not values[-8:].max() < min(cutoff, _NEGLIGIBLE) * values[0]:
        return None
    rank = np.count_nonzero(values > cutoff * values[0])
    gains = values[:rank] / (values[:rank] ** 2 + root**2)
    return np.asarray(right[:, :rank] * gains @ (left[:rank] @ (basis.conj().T @ sides)))


def _gram_preconditioner(tall: ConvolutionOperator, root: float) -> Inverse:
    """Invert the Toeplitz matrix of an autocorrelation, which misses the Gram matrix's edges."""
    # Each entry counts by the share of the columns that hold it. That tapers the sequence.
    shares = []
    for rows, columns in zip(tall._rows, tall._columns, strict=True):
        rising = np.arange(1, rows + columns)
        shares.append(np.minimum(np.minimum(rising, rising[::-1]), min(rows, columns)) / columns)
    tapered = tall._generator * np.sqrt(reduce(np.multiply.outer, shares))
    shape = fast_shape([n + k for n, k in zip(tapered.shape, tall._columns, strict=True)])
    power = abs(fft.fftn(tapered, shape)) ** 2
    lags = fft.ifftn(power + root**2 + power.max() / SINGULAR_CONDITION)
    lags = lags[np.ix_(*(np.arange(1 - k, k) for k in tall._columns))]
    lags = lags if tall.dtype.kind == "c" else lags.real
    if lags.ndim == 1 and (inverse := definite_inverse(lags[len(lags) // 2 :])):
        return inverse
    return circulant_inverse(optimal_circulant(lags))


def _refine(matrix: ConvolutionOperator, cycle: Cycle, b: Array, root: float) -> Array | None:
    """Correct x from its true residual until that stops helping. None if it stops short."""
    is_tall, size = matrix.shape[0] >= matrix.shape[1], matrix._norm_bound
    # Rounding leaves this relative error, where a penalty gives away the condition number.
    floor = _EPS * max(1, size / root) if size < _MODEST_CONDITION * root else _EPS

    def correction(residual: Array, goal: float) -> Array:
        scaled, exponent = normalise(residual)
        return ldexp(cycle(scaled, float(np.ldexp(goal, -exponent))), exponent)

    x, multipliers, last = np.zeros(matrix.shape[1], b.dtype), np.zeros_like(b), np.inf
    for run in itertools.count():
        residual, goal = b - matrix.matvec(x), _EPS * min(root, size) * float(norm(x))
        if is_tall:
            step = correction(matrix.rmatvec(residual) - root**2 * x, goal * size)
        else:
            change = correction(residual - root**2 * multipliers, goal)
            multipliers, step = multipliers + change, matrix.rmatvec(change)
        x, moved = x + step, abs(step).max()
        # The first run can miss the weakest directions, so the second may move further still.
        if not moved > floor * abs(x).max() or (run > 1 and moved > last / 2):
            break
        last = moved
    return x if moved <= _CONVERGED * abs(x).max() else None
