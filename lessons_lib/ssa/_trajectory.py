"""To and from the trajectory matrix without forming it: products and diagonal averaging."""

import functools
import itertools
import math
from collections.abc import Iterator

import numpy as np
from scipy import fft

from lessons_lib._checks import Array
from lessons_lib._core.fft_plan import FourierPlan, fast_shape
from lessons_lib.ssa._inputs import Embedding

_BATCH = 2**16  # samples to transform in one call: more would spill out of the cache
_CORNER_RATIO = 128


class Trajectory:
    """The Hankel matrices of some channels, side by side. Products fill `out`."""

    def __init__(self, channels: list[Array], embedding: Embedding, workers: int) -> None:
        self._window, self._workers = embedding.window, workers
        self._runs = []
        for run, columns, positions in _runs(embedding):
            shape = embedding.shapes[run.start]
            plan = FourierPlan(fast_shape(shape), real=channels[0].dtype.kind == "f")
            with fft.set_workers(workers):
                self._runs.append((plan, plan.forward(np.array(channels[run])), columns, positions))

    def forward(self, v: Array, out: Array) -> None:
        """H v is the valid part of the convolution of the data with v reversed."""
        with fft.set_workers(self._workers):
            for number, (plan, spectra, columns, positions) in enumerate(self._runs):
                product = plan.forward(v[columns][::-1].reshape(-1, *positions)[::-1])
                product *= spectra
                total = product.sum(axis=0) if len(spectra) > 1 else product[0]
                part = plan.inverse(total, _valid(positions, self._window)).ravel()
                out[:] = out + part if number else part

    def adjoint(self, u: Array, out: Array) -> None:
        """The transpose of H is the trajectory matrix with window and positions exchanged."""
        flipped = u.conj()[::-1].reshape(1, *self._window)
        with fft.set_workers(self._workers):
            for plan, spectra, columns, positions in self._runs:
                product = _times(plan.forward(flipped), spectra)
                out[columns] = plan.inverse(product, _valid(self._window, positions)).ravel().conj()


def multiplicities(embedding: Embedding) -> list[Array]:
    """For each channel, how often each sample occurs in the trajectory matrix."""
    return [_counts(embedding.window, positions) for positions in embedding.positions]


def diagonal_average(
    weights: Array, left: Array, right: Array, embedding: Embedding, workers: int
) -> list[Array]:
    """Average the antidiagonals of ``left.T @ diag(weights) @ right.conj()``, by channel."""
    # The sums are N times larger than the averages, so keep them clear of overflow.
    scale = weights.max(initial=np.finfo(float).tiny)
    u = left.reshape(len(left), 1, *embedding.window)
    averages: list[Array] = []
    for run, columns, positions in _runs(embedding):
        v = right[:, columns].conj().reshape(len(right), run.stop - run.start, *positions)
        with fft.set_workers(workers):
            sums = _convolutions(weights / scale, u, v)
        averages.extend(sums / _counts(embedding.window, positions) * scale)
    return averages


def _convolutions(weights: Array, u: Array, v: Array) -> Array:
    """The sum over j of ``weights[j] * convolve(u[j, 0], v[j, c])``, for each channel c."""
    shape = [m + n - 1 for m, n in zip(u.shape[2:], v.shape[2:], strict=True)]
    if not len(weights):
        return np.zeros((v.shape[1], *shape), u.dtype)
    plan = FourierPlan(fast_shape(shape), real=u.dtype.kind == "f")
    weights = weights.reshape(-1, *[1] * (u.ndim - 1))

    def spectrum(rows: slice) -> Array:
        terms = _times(plan.forward(v[rows]), plan.forward(weights[rows] * u[rows]))
        return terms.sum(axis=0) if len(terms) > 1 else np.asarray(terms[0])

    batches = _batches(len(u), v.shape[1] * math.prod(shape))
    total = spectrum(next(batches))
    for rows in batches:
        total += spectrum(rows)
    sums = plan.inverse(total, [slice(n) for n in shape])
    # An FFT spreads its error evenly, but the sums near the corners have few terms and are small.
    # Shorter transforms redo them, or a large offset would spoil the ends of a long series.
    if len(shape) == 1 and (m := min(u.shape[2], v.shape[2]) // _CORNER_RATIO) >= 16:
        sums[:, :m] = _convolutions(weights, u[..., :m], v[..., :m])[:, :m]
        sums[:, -m:] = _convolutions(weights, u[..., -m:], v[..., -m:])[:, -m:]
    return sums


def _runs(embedding: Embedding) -> Iterator[tuple[slice, slice, tuple[int, ...]]]:
    """Neighbouring channels of one shape, to batch: their indices, columns and positions."""
    channel = column = 0
    for positions, members in itertools.groupby(embedding.positions):
        count = len(list(members))
        width = count * math.prod(positions)
        yield slice(channel, channel + count), slice(column, column + width), positions
        channel, column = channel + count, column + width


def _counts(window: tuple[int, ...], positions: tuple[int, ...]) -> Array:
    ramps = [(np.arange(1.0, m + n), min(m, n)) for m, n in zip(window, positions, strict=True)]
    along_axes = [np.minimum(np.minimum(ramp, ramp[::-1]), top) for ramp, top in ramps]
    return np.asarray(functools.reduce(np.multiply.outer, along_axes))


def _batches(count: int, size: int) -> Iterator[slice]:
    step = max(_BATCH // size, 1)
    return (slice(first, first + step) for first in range(0, count, step))


def _valid(inner: tuple[int, ...], outer: tuple[int, ...]) -> list[slice]:
    return [slice(m - 1, m - 1 + n) for m, n in zip(inner, outer, strict=True)]


def _times(scratch: Array, other: Array) -> Array:
    """A product that overwrites `scratch` if it has room."""
    fits = scratch.shape == np.broadcast_shapes(scratch.shape, other.shape)
    product: Array = np.multiply(scratch, other, out=scratch if fits else None)
    return product
