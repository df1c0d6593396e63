"""Iterative refinement: run a cycle, judge it by the true residual, and run it again."""

from typing import NamedTuple, Self

import numpy as np
from numpy.linalg import norm

from lessons_lib._checks import Array
from lessons_lib.structured._condition import probes, require_regular
from lessons_lib.structured._krylov import Cycle
from lessons_lib.structured._operator import ConvolutionOperator

BACKWARD_ERROR = 1e-14
_EPS = float(np.finfo(float).eps)
_PROBE_RESIDUAL = 1e-3
# Each run must halve the residual, so this many are always enough.
_RUNS = 64


class Iteration(NamedTuple):
    """A matrix, with the cycle that is to solve it. `definite` says that it is known to be so."""

    matrix: ConvolutionOperator
    cycle: Cycle
    definite: bool = False

    def if_convergent(self, runs: int = _RUNS) -> Self | None:
        """Itself, if so many runs solve random sides. That also shows the matrix to be regular."""
        # A small residual for b says nothing of singularity, since b may be in the range. A
        # Gaussian vector is within 1e-3 of the range of a singular matrix less than once in 1,000
        # draws. When rounding keeps the residual above that, the size of the solution tells.
        lead = np.zeros(self.matrix.shape[0], self.matrix.dtype)
        for noise in probes(2, len(lead)):
            b = lead + noise
            x, residual = self._refine(b, _PROBE_RESIDUAL, runs)
            at_rounding = is_accurate(self.matrix, x, b, residual) and norm(residual) < norm(b) / 2
            if not (norm(residual) <= _PROBE_RESIDUAL or at_rounding):
                return None
            # Reversing a Toeplitz matrix transposes it, so this is a step of inverse iteration.
            lead = x[::-1].conj() * (4 * norm(b) / norm(x))
        return self

    def solve(self, sides: Array) -> Array | None:
        """Solve for each column, or return None if one stops short of the backward error."""
        solution = np.empty_like(sides)
        for j, b in enumerate(sides.T):
            solution[:, j], residual = self._refine(b, 0.0, _RUNS)
            if not is_accurate(self.matrix, solution[:, j], b, residual):
                return None
        return solution

    def _refine(self, b: Array, enough: float, runs: int) -> tuple[Array, Array]:
        """Restart from the true residual until that is `enough`, is rounding, or stalls."""
        x, residual, size = np.zeros_like(b), b, self.matrix._norm_bound
        for _ in range(runs):
            before, goal = norm(residual), max(enough, _EPS * (size * norm(x) + norm(b)))
            if before <= goal:
                break
            trial = x + self.cycle(residual, float(goal) / 2)
            image = self.matrix._matvec(trial)
            if 0 < (length := norm(trial)) < np.inf:
                require_regular(self.matrix, float(length / norm(image)), definite=self.definite)
            after = norm(b - image)
            if after < before:
                x, residual = trial, b - image
            if not after < before / 2:
                break
        return x, residual


def is_accurate(
    matrix: ConvolutionOperator, x: Array, b: Array, residual: Array, error: float = BACKWARD_ERROR
) -> bool:
    """Whether each column of `x` is within this backward error."""
    allowed = error * (matrix._norm_bound * norm(x, axis=0) + norm(b, axis=0))
    return bool((np.isfinite(allowed) & (norm(residual, axis=0) <= allowed)).all())
