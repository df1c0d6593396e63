"""Golub-Kahan-Lanczos on a stack of matrices, all taking each step together."""

from math import prod

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._core.stacked_hankel import HankelStack, column_shape

_PROBE_STEPS = 4
# A short probe cannot see a copy within a tight cluster. Below this tol, that would show.
_THOROUGH = 1e-3
_STEPS_BETWEEN_CHECKS = 4


def rounding_level(dtype: np.dtype[np.complexfloating]) -> float:
    """The size, relative to the norm of a matrix, below which a product is only rounding."""
    return 16 * float(np.finfo(dtype).eps)


def step_limit(rank: int) -> int:
    """The most Lanczos steps that one matrix may take."""
    return 300 + 10 * rank


def _normalise(x: Array, floor: Array) -> tuple[Array, Array]:
    """Unit rows and their norms. A row below `floor` ends its recurrence: it stays zero."""
    parts = x.view(x.real.dtype)
    norms = np.sqrt(np.vecdot(parts, parts))
    norms[norms <= floor] = 0
    parts *= (1 / np.where(norms > 0, norms, np.inf))[:, None]
    return x, norms


def _project_out(basis: Array, x: Array) -> Array:
    overlaps = np.vecdot(basis, x[:, None])
    # OpenBLAS shares even a tiny one-row product among its threads, which on a busy machine is
    # a hundred times slower. It leaves a small two-row product alone.
    x -= (np.stack([overlaps, overlaps], axis=1) @ basis)[:, 0]
    return x


class _Recurrence:
    """H V = U B with B upper bidiagonal and V orthogonal to `locked`. U is not stored."""

    def __init__(self, stack: HankelStack, locked: Array, floor: Array, seed: int) -> None:
        self.stack, self.floor, self.first = stack, floor, locked.shape[1]
        start = np.random.default_rng(seed).standard_normal(2 * locked.shape[2]).view(complex)
        v = np.tile(start.astype(locked.dtype), (len(stack), 1))
        v, _ = _normalise(_project_out(locked, v), np.zeros(1))
        self.basis = np.concatenate([locked, v[:, None]], axis=1)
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
            u = self.stack.times(basis[:, at])
            u -= beta[:, k - 1, None] * self.u
            self.u, alpha[:, k] = _normalise(u, self.floor)
            v = self.stack.adjoint_times(self.u)
            v -= alpha[:, k, None] * basis[:, at]
            before = np.vecdot(v, v).real
            v = _project_out(basis[:, : at + 1], v)
            # After heavy cancellation one pass leaves v short of orthogonal; two are enough.
            if (np.vecdot(v, v).real < before / 2).any():
                v = _project_out(basis[:, : at + 1], v)
            basis[:, at + 1], beta[:, k] = _normalise(v, self.floor)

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
    dtype = stack.diagonals.dtype
    floor = (rounding_level(dtype) * norms).astype(stack.diagonals.real.dtype)
    nothing = np.empty((len(stack), 0, prod(column_shape(stack.shape))), dtype)
    values, vectors = _converge(_Recurrence(stack, nothing, floor, seed=0), rank, tol)

    # One start vector sees one copy of a repeated singular value. So probe what is left from a
    # new start, and follow up wherever the probe beats the smallest value found.
    suspects = np.arange(len(stack))
    for seed in range(1, rank + 2):
        run = _Recurrence(stack[suspects], vectors[suspects], floor[suspects], seed)
        run.advance(_PROBE_STEPS)
        largest = np.linalg.svd(run.bidiagonal(), compute_uv=False)[:, 0]
        missed = largest > (1 + tol) * values[suspects, rank] + run.floor
        missed |= tol < _THOROUGH
        if not missed.any():
            break
        suspects = suspects[missed]
        run.keep(missed)
        more_values, more_vectors = _converge(run, rank, tol)
        gained = more_values[:, 0] > (1 + tol) * values[suspects, rank] + floor[suspects]
        all_values = np.hstack([values[suspects], more_values])
        all_vectors = np.hstack([vectors[suspects], more_vectors])
        best = np.argsort(-all_values, axis=1, kind="stable")[:, : rank + 1]
        values[suspects] = np.take_along_axis(all_values, best, axis=1)
        vectors[suspects] = np.take_along_axis(all_vectors, best[:, :, None], axis=1)
        if not (suspects := suspects[gained]).size:
            break
    return values, vectors
