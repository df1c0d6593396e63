"""Fourier transforms for convolution, where the order of the frequencies does not matter."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike
from scipy import fft

from lessons_lib._checks import Array, Shape

FOUR_STEP_FROM = 50_000
_SHORT_AXIS = 56


def fast_shape(shape: Sequence[int]) -> Shape:
    """The smallest shape that holds `shape` and whose lengths have no prime factor above 5."""
    return tuple(int(fft.next_fast_len(n, real=True)) for n in shape)


class FourierPlan:
    """The DFT of one shape, over the last axes of an array. Axes before those are a batch.

    ``inverse(forward(a) * forward(b))`` is the circular convolution of `a` and `b`, and
    conjugating one spectrum gives their correlation. Treat a spectrum as opaque otherwise: a
    real plan keeps half of it, and a long one-dimensional plan leaves it permuted on two axes,
    unless it is `ordered`. A plan holds no scratch space, so threads may share it.
    """

    def __init__(self, shape: Sequence[int], dtype: DTypeLike, *, ordered: bool = False) -> None:
        self.shape, self.dtype = tuple(shape), np.dtype(dtype)
        self.real = self.dtype.kind != "c"
        self._grid = None if ordered else _four_step_grid(self.shape)
        if self._grid:
            table = _twiddles(*self._grid, real=self.real)
            self._twiddles = table.astype(np.result_type(dtype, np.complex64), copy=False)
            self._untwiddles = self._twiddles.conj()
            _keep_workspace_mapped(32 * self.shape[0])

    def forward(self, x: Array) -> Array:
        """Return the spectrum of `x`, padded with zeros at the end of each axis."""
        first = fft.rfft if self.real else fft.fft
        spectrum: Array
        if self._grid:
            padded = np.zeros(x.shape[:-1] + self.shape, self.dtype)
            padded[..., : x.shape[-1]] = x
            spectrum = first(padded.reshape(x.shape[:-1] + self._grid), axis=-2, overwrite_x=True)
            spectrum *= self._twiddles
            spectrum = fft.fft(spectrum, overwrite_x=True)
            return spectrum
        # Padding one axis at a time never transforms a line of zeros.
        spectrum = first(x, self.shape[-1])
        for axis in range(-2, -len(self.shape) - 1, -1):
            spectrum = fft.fft(spectrum, self.shape[axis], axis, overwrite_x=True)
        return spectrum

    def inverse(self, spectrum: Array, keep: Sequence[slice] | None = None) -> Array:
        """Return the signal, cut to one slice for each axis. This destroys `spectrum`."""
        keep = keep or [slice(None)] * len(self.shape)
        last = fft.irfft if self.real else fft.ifft
        x: Array
        if self._grid:
            spectrum = fft.ifft(spectrum, overwrite_x=True)
            spectrum *= self._untwiddles
            x = last(spectrum, self._grid[0], axis=-2, overwrite_x=True)
            return x.reshape(x.shape[:-2] + self.shape)[..., keep[-1]]
        for axis in range(-len(self.shape), -1):
            spectrum = fft.ifft(spectrum, axis=axis, overwrite_x=True)
            spectrum = spectrum.swapaxes(axis, -1)[..., keep[axis]].swapaxes(axis, -1)
        x = last(spectrum, self.shape[-1], overwrite_x=True)
        return x[..., keep[-1]]


class _MatrixPlan(FourierPlan):
    """A complex plan for short axes, where a product with the DFT matrix beats the FFT.

    BLAS runs near the processor's peak, needs no fast length, and skips both the padding and the
    unwanted outputs.
    """

    def forward(self, x: Array) -> Array:
        for axis, n in enumerate(self.shape, -len(self.shape)):
            x = _along(axis, _dft_matrices(n, self.dtype)[0][:, : x.shape[axis]], x)
        return x

    def inverse(self, spectrum: Array, keep: Sequence[slice] | None = None) -> Array:
        for axis, n in enumerate(self.shape, -len(self.shape)):
            matrix = _dft_matrices(n, self.dtype)[1]
            spectrum = _along(axis, matrix[keep[axis]] if keep else matrix, spectrum)
        return spectrum


def convolution_plan(shape: Shape, dtype: DTypeLike) -> FourierPlan:
    """The quickest plan whose shape holds `shape`, so that nothing of that shape wraps round."""
    if np.dtype(dtype).kind == "c" and max(shape) <= _SHORT_AXIS:
        return _MatrixPlan(shape, dtype)
    return FourierPlan(fast_shape(shape), dtype)


@functools.lru_cache(maxsize=64)
def _dft_matrices(n: int, dtype: np.dtype[np.generic]) -> tuple[Array, Array]:
    """The DFT matrix and its inverse."""
    matrix = fft.fft(np.eye(n))
    return matrix.astype(dtype), (matrix.conj() / n).astype(dtype)


def _along(axis: int, matrix: Array, x: Array) -> Array:
    """Multiply every line along a negative `axis` by `matrix`."""
    shape, x = list(x.shape), np.ascontiguousarray(x)
    size, shape[axis] = shape[axis], len(matrix)
    if axis < -1:
        return np.reshape(matrix @ x.reshape(-1, size, math.prod(shape[axis + 1 :])), shape)
    # A product to each slice is too small to wake BLAS's threads, which would fight the caller's.
    return np.reshape(x.reshape(len(x) if x.ndim > 2 else 1, -1, size) @ matrix.T, shape)


def _four_step_grid(shape: Shape) -> tuple[int, int] | None:
    """Rows and columns to fold a long signal into, so that each short transform fits in cache."""
    if len(shape) > 1 or shape[0] < FOUR_STEP_FROM:
        return None
    n = shape[0]
    # When a large power of two divides the row length, the entries of a column all compete for
    # the same few cache lines, and only short columns are quick.
    options = [r for r in range(16, 257) if n % r == 0 and (r <= 32 or (n // r) % 256)]
    return (options[-1], n // options[-1]) if options else None


def _keep_workspace_mapped(nbytes: int) -> None:
    """Free one untouched block, so that the allocator keeps that much between transforms.

    glibc returns free memory to the system once it exceeds twice the largest block yet freed,
    counting blocks under 32 MiB. Faulting the pages back in took a third of each product's time.
    """
    np.empty(min(nbytes, 31 * 2**20), np.uint8)


def _twiddles(rows: int, columns: int, *, real: bool) -> Array:
    """The table exp(-2 pi i k m / n), as a product of two small ones because exp is slow."""
    angles = -2j * np.pi / (rows * columns) * np.arange(rows // 2 + 1 if real else rows)
    step = next(d for d in range(math.isqrt(columns), 0, -1) if columns % d == 0)
    coarse = np.exp(np.outer(angles, np.arange(0, columns, step)))
    fine = np.exp(np.outer(angles, np.arange(step)))
    table: Array = coarse[:, :, None] * fine[:, None, :]
    return table.reshape(-1, columns)
