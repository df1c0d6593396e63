"""The method of `lanczos` for a stack of small matrices, which all take each step together.

It is a twin because the costs differ. One large matrix is bound by memory, so `lanczos` restarts
and works in place. A small one is bound by Python's calls, which only a stack can share.
"""

from math import prod

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._core.gram_schmidt import draw_orthogonal, norm, orthogonalise
from lessons_lib._core.hankel import HankelStack
from lessons_lib._core.precision import rounding_level
from lessons_lib._core.probe import probe

_PROBE_STEPS = 4
# A short probe cannot see a copy within a tight cluster. Below this tol, that would show.
_THOROUGH = 1e-3
_STEPS_BETWEEN_CHECKS = 4


def step_limit(rank: int) -> int:
    """The most Lanczos steps that one matrix may take."""
    return 300 + 10 * rank


def _normalise(x: Array, norms: Array, floor: Array) -> tuple[Array, Array]:
    """Unit rows and their norms. A row below `floor` ends its recurrence: it stays zero."""
    norms[norms <= floor] = 0
    parts = x.view(norms.dtype)
    parts *= (1 / np.where(norms > 0, norms, np.inf))[:, None]
    return x, norms


class _Recurrence:
    """H V = U B with B upper bidiagonal and V orthogonal to `locked`. U is not stored."""

    def __init__(
        self, stack: HankelStack, locked: Array, floor: Array, random: np.random.Generator
    ) -> None:
        self.stack, self.floor, self.first = stack, floor, locked.shape[1]
        self.basis = np.concatenate([locked, draw_orthogonal(locked, random)[:, None]], axis=1)
        self.u = np.zeros((len(stack), 1), locked.dtype)
        self.alpha = self.beta = np.zeros((len(stack), 0), floor.dtype)

    def advance(self, steps: int) -> None:
        done = self.alpha.shape[1]
        room = np.empty((len(self.stack), steps, self.basis.shape[2]), self.basis.dtype)
        basis = self.basis = np.concatenate([self.basis, room], axis=1)
        blank = np.zeros((len(self.stack), steps), self.alpha.dtype)
        alpha = self.alpha = np.hstack([self.alpha, blank])
        beta = self.beta = np.hstack([self.beta, blank])
        for k in range(done, done + steps):
            at = self.first + k
            u = self.stack.times(basis[:, at]) - beta[:, k - 1, None] * self.u
            self.u, alpha[:, k] = _normalise(u, norm(u), self.floor)
            v = self.stack.adjoint_times(self.u)
            v -= alpha[:, k, None] * basis[:, at]
            size = orthogonalise(basis[:, : at + 1], v)[1]
            basis[:, at + 1], beta[:, k] = _normalise(v, size, self.floor)

    def bidiagonal(self) -> Array:
        count, steps = self.alpha.shape
        entries = np.zeros((count, steps * steps))
        entries[:, :: steps + 1] = self.alpha
        entries[:, 1 :: steps + 1] = self.beta[:, :-1]
        return entries.reshape(count, steps, steps)

    def ritz(self, count: int) -> tuple[Array, Array, Array]:
        """B's `count` largest values, their right vectors as rows, and their largest residual."""
        small = self.bidiagonal()
        if self.basis.dtype == np.complex64:
            # Twice as fast, and squaring in double precision loses no digit that B has.
            squares, vectors = np.linalg.eigh(small.mT @ small)
            sigma = np.sqrt(np.maximum(squares[:, ::-1], 0))
            right = vectors.mT[:, ::-1]
            ends = right[:, :, -1] * self.alpha[:, -1:] / np.maximum(sigma, self.floor[:, None])
        else:
            left, sigma, right = np.linalg.svd(small)
            ends = left[:, -1]
        residual = self.beta[:, -1] * np.abs(ends[:, :count]).max(axis=1)
        return sigma[:, :count], right[:, :count], residual

    def keep(self, chosen: Array) -> None:
        self.stack, self.floor = self.stack[chosen], self.floor[chosen]
        self.basis, self.u = self.basis[chosen], self.u[chosen]
        self.alpha, self.beta = self.alpha[chosen], self.beta[chosen]


def _converge(run: _Recurrence, rank: int, tol: float) -> tuple[Array, Array]:
    """Advance until `rank` + 1 triplets settle, retiring each matrix as it does."""
    count, _, columns = run.basis.shape
    values = np.empty((count, rank + 1))
    vectors = np.empty((count, rank + 1, columns), run.basis.dtype)
    active = np.arange(count)
    run.advance(2 * rank + 10)
    while True:
        sigma, right, residual = run.ritz(rank + 1)
        done = residual <= tol * sigma[:, rank] + run.floor
        values[active[done]] = sigma[done]
        mixtures = right[done].astype(vectors.dtype)
        vectors[active[done]] = mixtures @ run.basis[done, run.first : -1]
        if done.all():
            return values, vectors
        steps = run.alpha.shape[1]
        if steps >= step_limit(rank):
            raise np.linalg.LinAlgError(
                f"Lanczos did not reach tol={tol:g} in {steps} steps. "
                "Raise tol, or use smaller windows."
            )
        active = active[~done]
        run.keep(~done)
        run.advance(max(_STEPS_BETWEEN_CHECKS, steps // 4))


def leading_pairs(stack: HankelStack, norms: Array, rank: int, tol: float) -> tuple[Array, Array]:
    """The `rank` + 1 largest singular values of each matrix, and their right vectors as rows.

    Each residual is at most `tol` times the last of the values, or at the level of rounding.
    `norms` holds the Frobenius norms. A vector whose value is zero may be zero.
    """
    dtype, random = stack.spectra.dtype, np.random.default_rng(0)
    floor = (rounding_level(dtype) * norms).astype(stack.spectra.real.dtype)
    nothing = np.empty((len(stack), 0, prod(stack.positions)), dtype)
    values, vectors = _converge(_Recurrence(stack, nothing, floor, random), rank, tol)

    # Wherever a probe beats the smallest value found, search what is left from a new start.
    suspects = np.arange(len(stack))
    for _ in range(rank + 1):
        rest, bar = stack[suspects], (1 + tol) * values[suspects, rank] + floor[suspects]
        missed, clear = probe(
            rest.times, rest.adjoint_times, vectors[suspects], bar**2, _PROBE_STEPS, random
        )
        follow = ~clear if tol < _THOROUGH else missed
        if not follow.any():
            break
        suspects = suspects[follow]
        run = _Recurrence(rest[follow], vectors[suspects], floor[suspects], random)
        more_values, more_vectors = _converge(run, rank, tol)
        gained = more_values[:, 0] > bar[follow]
        all_values = np.hstack([values[suspects], more_values])
        all_vectors = np.hstack([vectors[suspects], more_vectors])
        best = np.argsort(-all_values, axis=1, kind="stable")[:, : rank + 1]
        values[suspects] = np.take_along_axis(all_values, best, axis=1)
        vectors[suspects] = np.take_along_axis(all_vectors, best[:, :, None], axis=1)
        if not (suspects := suspects[gained]).size:
            break
    return values, vectors
