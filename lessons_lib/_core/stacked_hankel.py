"""A stack of multilevel Hankel matrices, one for each frequency, multiplied all at once."""

from dataclasses import dataclass
from functools import lru_cache, reduce
from math import prod

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from lessons_lib._checks import Array

# Up to this length a product with the DFT matrix beats the FFT: BLAS runs near the
# processor's peak, and skips the zero padding and the unwanted outputs.
_SHORT_AXIS = 56


def row_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    """The embedding window along each axis, which makes the matrix nearly square."""
    return tuple(n // 2 + 1 for n in shape)


def column_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    """The number of positions of that window along each axis."""
    return tuple(n - n // 2 for n in shape)


def repeats(shape: tuple[int, ...]) -> Array:
    """How many times each entry of a slice stands in its Hankel matrix."""
    ramps = (np.minimum(np.arange(1.0, n + 1), np.arange(n, 0, -1)) for n in shape)
    counts: Array = reduce(np.multiply.outer, ramps)
    return counts


@lru_cache(maxsize=64)
def _dft_block(n: int, rows: int, columns: int, dtype: np.dtype[np.complexfloating]) -> Array:
    powers = np.outer(np.arange(rows), np.arange(columns)) % n
    block: Array = np.exp(-2j * np.pi * powers / n).astype(dtype)
    return block


def _dft(x: Array, lengths: tuple[int, ...], keep: tuple[int, ...]) -> Array:
    """Zero-pad the last axes of `x` to `lengths`, transform them, and return the corner `keep`."""
    for axis, n, m in zip(range(x.ndim - len(keep), x.ndim), lengths, keep, strict=True):
        if n > _SHORT_AXIS:
            x = fft.fft(x, n, axis=axis)[(slice(None),) * axis + (slice(m),)]
            continue
        before, size, after = x.shape[:axis], x.shape[axis], x.shape[axis + 1 :]
        if after:
            x = _dft_block(n, m, size, x.dtype) @ x.reshape(-1, size, prod(after))
        else:  # A product to each slice is too small to wake BLAS's threads, which fight `workers`.
            x = x.reshape(len(x) if x.ndim > 2 else 1, -1, size) @ _dft_block(n, size, m, x.dtype)
        x = x.reshape(*before, m, *after)
    return x


def _transform_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(n if n <= _SHORT_AXIS else int(fft.next_fast_len(n)) for n in shape)


@dataclass(frozen=True)
class HankelStack:
    """The matrices ``H[f][l, k] = slices[f][l + k]``, with multi-indices l and k.

    A slice is the DFT of its inverse DFT, so H = W_L^T diag(that inverse) W_K, where W_K holds
    the first K columns of the DFT matrix. Both H and its transpose need forward transforms only.
    """

    shape: tuple[int, ...]
    diagonals: Array

    @classmethod
    def of(cls, slices: Array) -> "HankelStack":
        shape = slices.shape[1:]
        lengths = _transform_shape(shape)
        return cls(shape, _dft(slices.conj(), lengths, lengths).conj() / prod(lengths))

    def __len__(self) -> int:
        return len(self.diagonals)

    def __getitem__(self, chosen: Array) -> "HankelStack":
        return HankelStack(self.shape, self.diagonals[chosen])

    def times(self, v: Array) -> Array:
        """``H[f] @ v[f]`` for every f."""
        return self._product(v, column_shape(self.shape), row_shape(self.shape))

    def adjoint_times(self, u: Array) -> Array:
        """``H[f].conj().T @ u[f]`` for every f."""
        return self._product(u.conj(), row_shape(self.shape), column_shape(self.shape)).conj()

    def _product(self, x: Array, source: tuple[int, ...], target: tuple[int, ...]) -> Array:
        lengths = self.diagonals.shape[1:]
        spectrum = _dft(x.reshape(-1, *source), lengths, lengths)
        spectrum *= self.diagonals
        return _dft(spectrum, lengths, target).reshape(len(x), -1)


def dense_matrices(slices: Array) -> Array:
    """The matrices of `HankelStack.of(slices)`, written out."""
    columns = column_shape(slices.shape[1:])
    views = sliding_window_view(slices, columns, axis=tuple(range(1, slices.ndim)))
    matrices: Array = views.reshape(len(slices), -1, prod(columns))
    return matrices


def average(left: Array, right: Array, shape: tuple[int, ...]) -> Array:
    """The slices whose Hankel matrices are nearest to the sums of left[f, j] right[f, j]*."""
    lengths = _transform_shape(shape)
    total = np.zeros((len(left), *lengths), left.dtype)
    # The conjugate of each convolution, so that its inverse transform is a forward one.
    for j in range(left.shape[1]):
        term = _dft(left[:, j].reshape(-1, *row_shape(shape)), lengths, lengths)
        term *= _dft(right[:, j].conj().reshape(-1, *column_shape(shape)), lengths, lengths)
        total += term
    slices: Array = _dft(total.conj(), lengths, shape).conj() / (repeats(shape) * prod(lengths))
    return slices
