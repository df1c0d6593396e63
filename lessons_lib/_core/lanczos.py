"""The leading singular triplets of a tall matrix A that is known only through its products.

The method is Golub-Kahan-Lanczos with thick restarts. Vectors are stored as rows: A maps the
"short" ones to the "long" ones.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._core.gram_schmidt import combine, draw_orthogonal, norm, orthogonalise, subtract
from lessons_lib._core.precision import rounding_level, single
from lessons_lib._core.probe import Product, probe

_EPS, _SINGLE_EPS = float(np.finfo(float).eps), float(np.finfo(np.float32).eps)
ROUNDING = rounding_level(float)
_SPARE_VECTORS = 28
_MAX_RESTARTS = 500
_PROBE_STEPS = 1000
_MAX_DRIFT = 2e3
_MAX_SLACK = 1e-3


@dataclass(frozen=True)
class TallMatrix:
    """A matrix with at least as many rows as columns."""

    times: Product
    adjoint_times: Product
    rows: int
    columns: int
    dtype: np.dtype[np.generic]


class Triplets(NamedTuple):
    """Singular values and vectors, with ``A @ short[j] == values[j] * long[j]``."""

    values: Array
    short: Array
    long: Array


def basis_size(rank: int, columns: int, block: int = 1) -> int:
    """The most vectors that are held on each side."""
    return min(columns, rank + max(rank // 2, _SPARE_VECTORS, 5 * block))


def leading_triplets(
    matrix: TallMatrix, rank: int, tol: float, reserve: Callable[[int], None]
) -> Triplets:
    """The `rank` leading triplets, with every copy of a repeated value.

    A Krylov space grown from b vectors holds at most b copies of a singular value. One vector is
    fastest and usually enough, so start there, probe for anything missed, and try again with more
    if need be. `reserve` is told the size of each basis before it is allocated.
    """
    random, block = np.random.default_rng(0), 1
    while True:
        reserve(basis_size(rank, matrix.columns, block))
        found = _Bidiagonalisation(matrix, rank, block, random).run(tol)
        if block == rank or rank == matrix.columns or _nothing_missed(matrix, found, tol, random):
            found.short.resize((rank, matrix.columns), refcheck=False)  # drop the helpful extras
            return found
        block = min(2 * block, rank)
        del found


def _limit_and_margin(values: Array, tol: float) -> tuple[float, float]:
    """A level that the square of any missed copy would exceed, and by how much (0 if none can)."""
    last = values[-1]
    above = values[values > last * (1 + tol) + 8 * ROUNDING * values[0]]
    if not len(above):
        return 0.0, 0.0
    limit = (above[-1] - min((above[-1] - last) / 2, above[-1] * 1e-3)) ** 2
    return limit, above[-1] ** 2 - limit


def _helpful_extras(values: Array, residuals: Array, rank: int, tol: float) -> int:
    """How many further Ritz vectors the probe may project out, to widen its gap and end sooner.

    One with value t and residual r for A*A overlaps a missed vector by at most c = r / (limit - t).
    Removing them lowers that vector's Rayleigh quotient by at most sum(r c) / (1 - sum(c^2)).
    """
    limit, margin = _limit_and_margin(values[:rank], tol)
    if not margin:
        return 0
    extra = slice(rank, min(rank + rank // 2, len(values) - 1))  # the probe needs a dimension left
    r = values[extra] * residuals[extra]
    c = r / (limit - values[extra] ** 2)
    return int(np.count_nonzero((np.cumsum(r * c) <= margin / 4) & (np.cumsum(c * c) <= 1 / 2)))


def _nothing_missed(
    matrix: TallMatrix, found: Triplets, tol: float, random: np.random.Generator
) -> bool:
    """Check that the rest of the matrix has no copy of a value that would displace the last one."""
    limit, margin = _limit_and_margin(found.values, tol)
    if not margin:
        return True

    def is_clear(basis: Array, level: float) -> bool:
        verdict = probe(matrix.times, matrix.adjoint_times, basis, level, _PROBE_STEPS, random)
        return bool(verdict.clear)

    # Single precision takes half the time. It can only clear, and at a level that allows for it.
    slack = 4 * _SINGLE_EPS * max(found.values[0] / np.sqrt(limit), 16)
    level = limit * (1 - slack)
    if slack < _MAX_SLACK and is_clear(found.short.astype(single(matrix.dtype)), level):
        return True
    return is_clear(found.short, limit)


class _Bidiagonalisation:
    """Orthonormal rows `short` and `long`, with ``A @ short.T == long.T @ projected``.

    The short side stays `block` vectors ahead. The columns of `projected` past its square part
    belong to those vectors, and measure the residuals.
    """

    def __init__(
        self, matrix: TallMatrix, rank: int, block: int, random: np.random.Generator
    ) -> None:
        self.matrix, self.rank, self.block, self.random = matrix, rank, block, random
        self.capacity = basis_size(rank, matrix.columns, block)
        self.short = np.empty((self.capacity + block, matrix.columns), matrix.dtype)
        self.long = np.empty((self.capacity, matrix.rows), matrix.dtype)
        self.projected = np.zeros((self.capacity, self.capacity + block), matrix.dtype)
        self.largest = 0.0  # a lower bound on the norm of A
        self.drift = np.ones(self.capacity)  # each long vector's loss of orthogonality, over _EPS
        for row in range(block):
            self.short[row] = draw_orthogonal(self.short[:row], random)

    def run(self, tol: float) -> Triplets:
        """Extend the bases until every wanted residual is below `tol` times its singular value.

        The result's `short` ends with the extra vectors that help `_nothing_missed`.
        """
        rank, size, steps = self.rank, 0, 0
        for _ in range(_MAX_RESTARTS):
            while size < self.capacity:
                self._step(size)
                size, steps = size + 1, steps + 1
                if size < rank or (size < self.capacity and not self._worth_checking(size, steps)):
                    continue
                left, values, right = np.linalg.svd(self.projected[:size, :size])
                coupling = left.conj().T @ self.projected[:size, size : size + self.block]
                residuals = np.linalg.norm(coupling, axis=1)
                pending = residuals[:rank] > tol * values[:rank] + ROUNDING * values[0]
                if not pending.any():
                    kept = rank + _helpful_extras(values, residuals, rank, tol)
                    return self._finish(left[:, :rank].T, values[:rank], right[:kept].conj())
            keep = rank + (size - rank) // 3
            combine(right[:keep].conj(), self.short)
            combine(left[:, :keep].T, self.long)
            self.short[keep : keep + self.block] = self.short[size:]
            self.drift[:keep] = np.sqrt(self.drift**2 @ abs(left[:, :keep]) ** 2)
            coupling[residuals <= _EPS * values] = 0  # later restarts leave these vectors alone
            self.projected[:] = 0
            self.projected[:keep, : keep + self.block] = np.c_[
                np.diag(values[:keep]), coupling[:keep]
            ]
            size = keep
        first = int(np.argmax(pending))
        raise np.linalg.LinAlgError(
            f"component {first} did not converge in {_MAX_RESTARTS} Lanczos restarts: its relative "
            f"residual is {residuals[first] / values[first]:.1e}, and tol is {tol:.1e}. "
            "Ask for another rank or a larger tol."
        )

    def _worth_checking(self, size: int, steps: int) -> bool:
        """Check at every step, unless the small SVD is costly or the run has been long already."""
        wait = max(min(size**3 // self.matrix.rows, size // 6), steps // 48)
        return (size - self.rank) % (1 + wait) == 0

    def _step(self, k: int) -> None:
        """Add long vector k, and short vector k + block if there is a dimension left for it."""
        short, long, projected = self.short, self.long, self.projected
        long[k] = self.matrix.times(short[k])
        subtract(projected[:k, k], long[:k], long[k])
        size = norm(long[k])
        # With the short side orthonormal, the long side drifts only as fast as this recurrence
        # says. Most steps need no Gram-Schmidt here, which saves half the work.
        drift = np.hypot(norm(projected[:k, k] * self.drift[:k]), self.largest)
        if drift < _MAX_DRIFT * size:
            self.drift[k] = drift / size
        else:
            size, self.drift[k] = orthogonalise(long[:k], long[k])[1], 1
        projected[k, k] = self._normalise(long, k, size)

        new = min(k + self.block, self.matrix.columns)
        np.subtract(self.matrix.adjoint_times(long[k]), projected[k, k] * short[k], out=short[new])
        coordinates, size = orthogonalise(short[:new], short[new])
        projected[k, k + 1 : new] = coordinates[k + 1 :].conj()
        if new < self.matrix.columns:
            projected[k, new] = self._normalise(short, new, size)

    def _normalise(self, basis: Array, row: int, size: Array) -> float:
        self.largest = max(self.largest, float(size))
        if size > _EPS * self.largest:
            basis[row] *= 1 / size
            return float(size)
        basis[row] = draw_orthogonal(basis[:row], self.random)  # breakdown: take a new direction
        return 0.0

    def _finish(self, long_weights: Array, values: Array, short_weights: Array) -> Triplets:
        """Turn the bases into the result in place: fresh memory costs more than the products."""
        for weights, basis in ((short_weights, self.short), (long_weights, self.long)):
            combine(weights, basis)
            basis.resize((len(weights), basis.shape[1]), refcheck=False)  # no view of it is alive
        for j, vector in enumerate(self.long):  # undo the drift, which A* would magnify
            vector *= 1 / orthogonalise(self.long[:j], vector)[1]
        return Triplets(values, self.short, self.long)
