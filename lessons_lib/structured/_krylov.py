"""Iterative methods for a square system.

Each is a *cycle*: a bounded run that takes a residual and the size at which it may stop, and
returns a correction to the solution. None is trusted, so none reports whether it converged.
"""

from collections.abc import Callable

import numpy as np
from numpy.linalg import LinAlgError, norm
from scipy.linalg import solve_toeplitz
from scipy.sparse.linalg import LinearOperator, gmres, lsqr

from lessons_lib._checks import Array, require_memory
from lessons_lib.structured._operator import ConvolutionOperator
from lessons_lib.structured._preconditioners import Inverse

Cycle = Callable[[Array, float], Array]

RESTART = 100
# Asking one cycle for every digit would waste it on rounding errors.
_REDUCTION = 1e-8


def gmres_cycle(
    matrix: ConvolutionOperator, inverse: Inverse, b: Array, goal: float, *, steps: int = RESTART
) -> Array:
    require_memory((steps + 20) * b.nbytes, f"Solving a system of order {len(b):,}")
    preconditioned = LinearOperator(
        matrix.shape, lambda v: matrix._matvec(inverse(v)), dtype=b.dtype
    )
    return inverse(
        gmres(preconditioned, b, rtol=_REDUCTION, atol=goal, restart=steps, maxiter=1)[0]
    )


def long_run(n: int) -> int:
    """Steps for a method that keeps no basis, and loses much at a restart.

    A singular matrix uses them all, so a large one gets fewer, or its refusal would take minutes.
    """
    return min(4000, max(RESTART, 40_000_000 // n))


def conjugate_gradients(
    product: Callable[[Array], Array], inverse: Inverse, b: Array, goal: float, *, steps: int
) -> Array:
    """Unlike SciPy's, this stops as soon as either matrix shows itself to be indefinite."""
    x, direction, residual = np.zeros_like(b), np.zeros_like(b), b.copy()
    goal, energy = max(goal, _REDUCTION * float(norm(b))), 1.0
    for _ in range(steps):
        smoothed = inverse(residual)
        previous, energy = energy, np.float64(np.vdot(residual, smoothed).real)
        direction = smoothed + energy / previous * direction
        image = product(direction)
        step = energy / np.vdot(direction, image).real
        if not 0 < step < np.inf:
            break
        x += step * direction
        residual -= step * image
        if norm(residual) <= goal:
            break
    return x


def levinson_cycle(matrix: ConvolutionOperator, b: Array, goal: float) -> Array:
    sequence, n = matrix._generator, len(b)
    try:
        return np.asarray(solve_toeplitz((sequence[n - 1 :], sequence[n - 1 :: -1]), b))
    except LinAlgError:
        return np.zeros_like(b)


def lsqr_cycle(matrix: ConvolutionOperator, b: Array, goal: float) -> Array:
    """Slow, but its rate depends on the condition number alone, wherever the eigenvalues lie."""
    size = float(norm(b))
    reduction = max(_REDUCTION, goal / size)
    x = lsqr(matrix, b / size, atol=0, btol=reduction, iter_lim=long_run(len(b)))[0]
    return np.asarray(size * x)
