"""The fast Hankel product, and diagonal averaging, for a stack of multilevel matrices.

`structured` holds a stack of one, `ssa` one matrix for each channel, and `seismic` one for each
frequency. Vectors are rows, flattened in C order.
"""

import functools
import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lessons_lib._checks import Array, Shape
from lessons_lib._core.fft_plan import FourierPlan, convolution_plan
from lessons_lib._core.precision import single

_BATCH = 2**16  # samples to transform in one call: more would spill out of the cache
_CORNER_RATIO = 128


def square_window(shape: Shape) -> Shape:
    """The window that makes the matrix square along each axis, or gives it one row to spare."""
    return tuple(n // 2 + 1 for n in shape)


def positions_of(window: Shape, shape: Shape) -> Shape:
    """The number of places for the window along each axis, which index the columns."""
    return tuple(n - rows + 1 for n, rows in zip(shape, window, strict=True))


@dataclass(frozen=True, eq=False)
class HankelStack:
    """The matrices ``H[f][l, k] = sequences[f][l + k]``, held as the spectra of the sequences.

    A product is computed in the precision of its vector.
    """

    plan: FourierPlan
    spectra: Array
    window: Shape
    positions: Shape

    @classmethod
    def of(cls, sequences: Array, window: Shape) -> Self:
        plan = convolution_plan(sequences.shape[1:], sequences.dtype)
        return cls(plan, plan.forward(sequences), window, positions_of(window, sequences.shape[1:]))

    def __len__(self) -> int:
        return len(self.spectra)

    def __getitem__(self, chosen: Array) -> Self:
        return replace(self, spectra=self.spectra[chosen])

    def times(self, v: Array, *, summed: bool = False) -> Array:
        """``H[f] @ v[f]`` for every f, or their sum. One matrix, or one vector, serves for all."""
        return self._product(v, self.positions, self.window, summed)

    def transposed_times(self, u: Array) -> Array:
        """The transpose is the matrix of the same sequence, with window and positions exchanged."""
        return self._product(u, self.window, self.positions, False)

    def adjoint_times(self, u: Array) -> Array:
        return self.transposed_times(u.conj()).conj()

    @functools.cached_property
    def _in_single_precision(self) -> Self:
        plan = convolution_plan(self.plan.shape, single(self.plan.dtype))
        return replace(self, plan=plan, spectra=self.spectra.astype(np.complex64))

    def _product(self, x: Array, source: Shape, target: Shape, summed: bool) -> Array:
        """Convolve with x reversed, and keep the outputs that wrap-around cannot reach."""
        if x.real.itemsize < self.spectra.real.itemsize:
            return self._in_single_precision._product(x, source, target, summed)
        spectrum = _multiply(self.plan.forward(x[:, ::-1].reshape(-1, *source)), self.spectra)
        if summed and len(spectrum) > 1:
            spectrum = spectrum.sum(axis=0, keepdims=True)
        valid = [slice(m - 1, m - 1 + n) for m, n in zip(source, target, strict=True)]
        return self.plan.inverse(spectrum, valid).reshape(len(spectrum), -1)


def dense_matrices(sequences: Array, window: Shape) -> Array:
    """The matrices of ``HankelStack.of(sequences, window)``, written out."""
    positions = positions_of(window, sequences.shape[1:])
    views = sliding_window_view(sequences, positions, axis=tuple(range(1, sequences.ndim)))
    matrices: Array = views.reshape(len(sequences), -1, math.prod(positions))
    return matrices


def multiplicities(window: Shape, positions: Shape) -> Array:
    """How often each entry of a sequence stands in its matrix."""
    ramps = [(np.arange(1.0, m + n), min(m, n)) for m, n in zip(window, positions, strict=True)]
    along_axes = [np.minimum(np.minimum(ramp, ramp[::-1]), top) for ramp, top in ramps]
    return np.asarray(functools.reduce(np.multiply.outer, along_axes))


def diagonal_average(weights: Array, u: Array, v: Array) -> Array:
    """For each f, the sequence whose matrix is nearest to the sum over j of ``w u v^T``.

    The three are indexed [j, f], and then u has the window's axes and v those of the positions.
    `weights` and `u` may have one entry that serves for every f.
    """
    sums = _diagonal_sums(weights.reshape(*weights.shape, *[1] * (u.ndim - 2)), u, v)
    averages: Array = sums / multiplicities(u.shape[2:], v.shape[2:])
    return averages


def _diagonal_sums(weights: Array, u: Array, v: Array) -> Array:
    shape = tuple(m + n - 1 for m, n in zip(u.shape[2:], v.shape[2:], strict=True))
    if not len(weights):
        return np.zeros((v.shape[1], *shape), u.dtype)
    plan = convolution_plan(shape, u.dtype)
    step = max(_BATCH // (v.shape[1] * math.prod(shape)), 1)

    def spectrum(first: int) -> Array:
        some = slice(first, first + step)
        terms = _multiply(plan.forward(v[some]), plan.forward(weights[some] * u[some]))
        return terms.sum(axis=0) if len(terms) > 1 else np.asarray(terms[0])

    total = spectrum(0)
    for first in range(step, len(u), step):
        total += spectrum(first)
    sums = plan.inverse(total, [slice(n) for n in shape])
    # An FFT spreads its error evenly, but the sums near the corners have few terms and are small.
    # Shorter transforms redo them, or a large offset would spoil the ends of a long series.
    if len(shape) == 1 and (m := min(u.shape[2], v.shape[2]) // _CORNER_RATIO) >= 16:
        sums[:, :m] = _diagonal_sums(weights, u[..., :m], v[..., :m])[:, :m]
        sums[:, -m:] = _diagonal_sums(weights, u[..., -m:], v[..., -m:])[:, -m:]
    return sums


def _multiply(scratch: Array, other: Array) -> Array:
    """A product that overwrites `scratch` if it has room."""
    fits = scratch.size >= other.size
    product: Array = np.multiply(scratch, other, out=scratch if fits else None)
    return product
