"""Square Toeplitz systems. The table in `Toeplitz.solve` says which matrix gets which method."""

from contextlib import suppress
from functools import partial

import numpy as np
from numpy.linalg import LinAlgError, norm

from lessons_lib._checks import Array
from lessons_lib.structured._condition import probes, require_full_band
from lessons_lib.structured._dense import CHOLESKY_LIMIT, QR_LIMIT, solve_by_cholesky, solve_by_qr
from lessons_lib.structured._krylov import (
    RESTART,
    conjugate_gradients,
    gmres_cycle,
    levinson_cycle,
    long_run,
    lsqr_cycle,
)
from lessons_lib.structured._operator import ConvolutionOperator
from lessons_lib.structured._preconditioners import (
    Inverse,
    circulant_inverse,
    definite_inverse,
    levinson_inverse,
    preconditioning_circulant,
)
from lessons_lib.structured._refinement import Iteration, is_accurate

SMALL = 512
LEVINSON_LIMIT = 250_000
# Up to this order the recursion costs less than finding out whether a circulant would do.
_LEVINSON_IS_QUICK = 1200
_NUDGES = (0, 1e-6, 1e-4)
_SOUND_RECURSION = 2e-6


# A method that diverges is caught by its residual, so overflow on the way is harmless.
@np.errstate(all="ignore")
def solve_toeplitz(matrix: ConvolutionOperator, sides: Array) -> Array:
    """Solve for each column of `sides`. The entries of both must be of order 1, and of one type."""
    if not matrix._generator.any():
        raise LinAlgError("the matrix is singular: every entry is zero")
    if matrix._generator.flat[matrix._generator.size // 2].real < 0:
        # A negative definite matrix is solved as a positive definite one.
        matrix, sides = matrix._build(-matrix._generator, matrix._rows, matrix._columns), -sides
    n, count = sides.shape
    # Every side shares one factorisation, but needs an iteration of its own.
    if n > min(SMALL * count**0.5, QR_LIMIT):
        for row in (_if_definite, _if_near_circulant, _if_one_level):
            if (iteration := row(matrix)) and (x := iteration.solve(sides)) is not None:
                return x
    if (x := _solve_without_structure(matrix, sides)) is not None:
        return x
    raise LinAlgError(
        f"no accurate solution was found for this matrix of order {n:,}. Either it is "
        "singular, or it is too large to factorise and no preconditioner suits it. "
        "Try lstsq(b, penalty=...)"
    )


def _if_definite(matrix: ConvolutionOperator) -> Iteration | None:
    sequence, n = matrix._generator, matrix.shape[0]
    if not matrix._is_hermitian():
        return None
    if sequence.ndim > 1:
        steps = min(long_run(n), n * n // 5000)  # no longer than a factorisation would take
        cycle = partial(conjugate_gradients, matrix._matvec, _circulant(matrix), steps=steps)
        return Iteration(matrix, cycle).if_convergent()
    if not (inverse := definite_inverse(sequence[n - 1 :])):
        return None
    cycle = partial(conjugate_gradients, matrix._matvec, inverse, steps=RESTART)
    return Iteration(matrix, cycle, definite=True).if_convergent()


def _if_near_circulant(matrix: ConvolutionOperator) -> Iteration | None:
    """The trial may take about as long as what comes next: QR, or Levinson's recursion."""
    n = matrix.shape[0]
    if not _suits_levinson(matrix):
        cycle = partial(gmres_cycle, matrix, _circulant(matrix))
        return Iteration(matrix, cycle).if_convergent(runs=3 + n * n // 1_000_000)
    if n <= _LEVINSON_IS_QUICK:
        return None
    cycle = partial(gmres_cycle, matrix, _circulant(matrix), steps=min(RESTART, n // 80))
    return Iteration(matrix, cycle).if_convergent(runs=2 + n // 5000)


def _if_one_level(matrix: ConvolutionOperator) -> Iteration | None:
    if not (_suits_levinson(matrix) and (inverse := _nudged_levinson_inverse(matrix))):
        return None
    # The formula is far quicker to apply, but near singularity the recursion keeps more digits.
    return (
        Iteration(matrix, partial(gmres_cycle, matrix, inverse)).if_convergent()
        or Iteration(matrix, partial(levinson_cycle, matrix)).if_convergent()
    )


def _suits_levinson(matrix: ConvolutionOperator) -> bool:
    return matrix._generator.ndim == 1 and matrix.shape[0] <= LEVINSON_LIMIT


def _circulant(matrix: ConvolutionOperator) -> Inverse:
    if matrix._rows != matrix._columns:
        return np.copy  # no circulant has the shape of levels that are not square
    column = preconditioning_circulant(matrix._generator)
    require_full_band(matrix, column)
    return circulant_inverse(column)


def _nudged_levinson_inverse(matrix: ConvolutionOperator) -> Inverse | None:
    """Invert the matrix after the least nudge that takes the recursion past singular blocks."""
    sequence, n = matrix._generator, matrix.shape[0]
    b, nudge = probes(1, n)[0], probes(1, len(sequence))[0].copy()
    # A shift of the main diagonal mends a skew block. A triangular one needs noise on the others.
    nudge[n - 1] = 3 * norm(nudge)
    nudge *= norm(sequence) / norm(nudge)
    for size in _NUDGES:
        if inverse := levinson_inverse(sequence + size * nudge):
            x = inverse(b)
            if is_accurate(matrix, x, b, b - matrix._matvec(x), _SOUND_RECURSION):
                break
    return inverse


def _solve_without_structure(matrix: ConvolutionOperator, sides: Array) -> Array | None:
    n = len(sides)
    with suppress(LinAlgError, MemoryError):
        x = solve_by_cholesky(matrix, sides) if n <= CHOLESKY_LIMIT else None
        if x is not None and is_accurate(matrix, x, sides, sides - matrix._matmat(x)):
            return x
    if n > QR_LIMIT:
        iteration = Iteration(matrix, partial(lsqr_cycle, matrix)).if_convergent()
        return iteration.solve(sides) if iteration else None
    x = solve_by_qr(matrix, sides)
    return x if is_accurate(matrix, x, sides, sides - matrix._matmat(x)) else None
