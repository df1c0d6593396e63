"""Rank reduction of frequency slices: embed, truncate, damp, average."""

from dataclasses import dataclass
from math import prod

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._core import hankel
from lessons_lib._core.precision import rounding_level
from lessons_lib._core.stacked_lanczos import leading_pairs

# Samples to a batch: enough to hide the cost of a Python call, few enough to stay in cache.
_BATCH_SAMPLES = 50_000
# Single precision is trusted when its rounding is this many times below the tolerance.
_SINGLE_MARGIN = 4


def matrix_shape(shape: tuple[int, ...]) -> tuple[int, int]:
    """The rows and columns of the Hankel matrix of a slice of this shape."""
    window = hankel.square_window(shape)
    return prod(window), prod(hankel.positions_of(window, shape))


@dataclass(frozen=True)
class Truncation:
    """How each Hankel matrix is cut down."""

    rank: int
    damping: float | None
    tol: float

    def is_dense(self, shape: tuple[int, ...]) -> bool:
        """Whether Lanczos would span most of the columns, so that a dense SVD is quicker."""
        return matrix_shape(shape)[1] <= 2 * self.rank + 12

    def numbers_per_slice(self, shape: tuple[int, ...]) -> int:
        """Roughly how many complex numbers the work on one slice holds at once."""
        rows, columns = matrix_shape(shape)
        if self.is_dense(shape):
            return 4 * rows * columns
        return 6 * prod(shape) + (8 * self.rank + 80) * columns

    def batch_size(self, shape: tuple[int, ...]) -> int:
        return max(1, min(_BATCH_SAMPLES // prod(shape), 2**22 // self.numbers_per_slice(shape)))

    def factors(self, values: Array) -> Array:
        """What multiplies each kept singular value. `values` ends with the first one dropped."""
        kept, dropped = values[:, :-1], values[:, -1:]
        if self.damping is None:
            return np.ones_like(kept)
        ratios = np.divide(dropped, kept, out=np.ones_like(kept), where=kept > 0)
        return 1 - ratios**self.damping


def _dense(slices: Array) -> Array:
    return hankel.dense_matrices(slices, hankel.square_window(slices.shape[1:]))


def _stack(slices: Array) -> hankel.HankelStack:
    return hankel.HankelStack.of(slices, hankel.square_window(slices.shape[1:]))


def _matrix_norms(slices: Array) -> Array:
    window = hankel.square_window(shape := slices.shape[1:])
    counts = hankel.multiplicities(window, hankel.positions_of(window, shape))
    return lengths(slices * np.sqrt(counts))


def _average(weights: Array, left: Array, adjoint: Array, shape: tuple[int, ...]) -> Array:
    """The slices nearest to ``left[f].T @ diag(weights[f]) @ adjoint[f]``."""
    window = hankel.square_window(shape)
    u = left.reshape(*weights.shape, *window).swapaxes(0, 1)
    v = adjoint.reshape(*weights.shape, *hankel.positions_of(window, shape)).swapaxes(0, 1)
    return hankel.diagonal_average(weights.T.astype(left.real.dtype), u, v)


def _by_svd(slices: Array, cut: Truncation) -> Array:
    left, values, adjoint = np.linalg.svd(_dense(slices), full_matrices=False)
    values = np.pad(values, [(0, 0), (0, 1)])[:, : cut.rank + 1]
    weights = values[:, :-1] * cut.factors(values)
    return _average(weights, left.mT[:, : cut.rank], adjoint[:, : cut.rank], slices.shape[1:])


def _by_lanczos(slices: Array, norms: Array, cut: Truncation) -> tuple[Array, Array]:
    """The reduced slices, and the largest singular value that each lost."""
    stack = _stack(slices)
    values, vectors = leading_pairs(stack, norms, cut.rank, cut.tol)
    images = np.stack([stack.times(vectors[:, j]) for j in range(cut.rank)], axis=1)
    reduced = _average(cut.factors(values), images, vectors[:, :-1].conj(), slices.shape[1:])
    return reduced, values[:, -1]


def reduce_rank(slices: Array, cut: Truncation) -> Array:
    """Reduce every slice along the first axis. No result depends on the size of its input."""
    shape = slices.shape[1:]
    peaks = np.abs(slices).max(axis=tuple(range(1, slices.ndim)), keepdims=True)
    slices = slices / np.maximum(peaks, np.finfo(float).tiny)
    if cut.is_dense(shape):
        reduced: Array = _by_svd(slices, cut)
    else:
        norms = _matrix_norms(slices)
        reduced, pending = np.zeros_like(slices), norms > 0
        # Noisy slices need few digits, and single precision finds those twice as fast.
        coarsest = _SINGLE_MARGIN * rounding_level(np.complex64)
        if cut.tol > 10 * coarsest and pending.any():
            single = slices[pending].astype(np.complex64)
            reduced[pending], dropped = _by_lanczos(single, norms[pending], cut)
            pending[pending.copy()] = cut.tol * dropped < coarsest * norms[pending]
        if pending.any():
            reduced[pending], _ = _by_lanczos(slices[pending], norms[pending], cut)
    reduced *= peaks
    return reduced


def lengths(slices: Array) -> Array:
    norms: Array = np.linalg.norm(slices.reshape(len(slices), -1), axis=1)
    return norms


def closeness(slices: Array, cut: Truncation) -> Array:
    """Near 0 where the singular values drop clearly to a level floor, at or before the rank.

    It is the least ratio of a value to the one before, times its height above the first dropped.
    """
    shape, norms = slices.shape[1:], lengths(slices)
    slices = slices / np.maximum(norms, np.finfo(float).tiny).reshape(-1, *[1] * len(shape))
    if cut.is_dense(shape):
        values = np.pad(np.linalg.svdvals(_dense(slices)), [(0, 0), (0, 1)])
    else:
        values, _ = leading_pairs(_stack(slices), _matrix_norms(slices), cut.rank, 0.1)
    values = np.maximum(values[:, : cut.rank + 1], np.finfo(float).eps)
    ratios: Array = np.min(values[:, 1:] ** 2 / (values[:, :-1] * values[:, -1:]), axis=1)
    return ratios
