"""The parts of a Remez exchange: choosing frequencies, and interpolating at them in O(N^2)."""

import copy
from typing import Self

import numpy as np
from scipy import fft, special

from lessons_lib._checks import Array
from lessons_lib._core.cosine_series import sampled
from lessons_lib.design._corridor import Walls

_BLOCK = 16  # So few factors cannot overflow, and their table stays in the cache.
_STENCIL = np.arange(-5, 7)


def leja_points(omega: Array, width: Array, count: int) -> Array:
    """A first reference: put each point where interpolation at the others is least sure.

    Evenly spaced points would let the first spectrum swing by more than a float can resolve.
    """
    x, doubt = np.cos(omega), 1 / width
    chosen = np.empty(count, int)
    for k in range(count):
        chosen[k] = worst = doubt.argmax()
        doubt *= np.abs(x - x[worst]) * (1 / doubt[worst])
    return np.asarray(omega[np.sort(chosen)])


class Reference:
    """Lagrange interpolation in the cosine of ascending frequencies, in barycentric form."""

    def __init__(self, omega: Array) -> None:
        self.x = 2 * np.cos(omega)
        product, exponent = np.ones(len(omega)), np.zeros(len(omega), int)
        for start in range(0, len(omega), _BLOCK):
            gaps = self.x - self.x[start : start + _BLOCK, None]
            np.fill_diagonal(gaps[:, start:], 1)
            product, shift = np.frexp(product * gaps.prod(axis=0))
            exponent += shift
        self.exponent = exponent.min()
        self.weights = np.ldexp(1 / product, self.exponent - exponent)

    def share(self, walls: Walls, side: Array) -> float:
        """The share at which the walls lie on a series of one term fewer than there are points."""
        sizes, slope = np.abs(self.weights), np.where(side > 0, walls.rise, walls.sink)
        return float(-sizes @ (side * walls.at(side, 0)) / max(sizes @ slope, 1e-200))

    def without(self, index: int) -> Self:
        """Interpolation at all the points but one."""
        fewer = copy.copy(self)
        fewer.x = np.delete(self.x, index)
        fewer.weights = np.delete(self.weights, index) * (fewer.x - self.x[index])
        return fewer

    def through(self, values: Array, omega: Array) -> Array:
        """The spectrum through `values`, at `omega`. Small values keep their relative accuracy."""
        x = 2 * np.cos(omega)
        x[np.isin(x, self.x)] += 4e-16
        total, product, exponent = np.zeros(len(x)), np.ones(len(x)), np.zeros(len(x), int)
        for start in range(0, len(self.x), _BLOCK):
            block = slice(start, start + _BLOCK)
            gaps = x - self.x[block, None]
            product, shift = np.frexp(product * gaps.prod(axis=0))
            exponent += shift
            total += (self.weights[block] * values[block]) @ np.reciprocal(gaps, out=gaps)
        return np.asarray(np.ldexp(product * total, np.minimum(exponent - self.exponent, 300)))

    def lags(self, values: Array) -> Array:
        """The lags of the spectrum through `values`, by way of its samples at Chebyshev points."""
        count = len(values)
        samples = self.through(values, np.pi * (np.arange(count) + 0.5) / count)
        return np.asarray(fft.dct(samples) / (2 * count))


def spectrum_at(r: Array, omega: Array) -> Array:
    """The spectrum with lags `r`, to within rounding error, from an FFT sampled densely."""
    spectrum = sampled(r, 24)
    last = len(spectrum) - 1
    cell, offset = np.divmod(omega * (last / np.pi), 1)
    index = last - np.abs(last - np.abs(cell.astype(int)[:, None] + _STENCIL))
    weights = (-1.0) ** _STENCIL * special.comb(len(_STENCIL) - 1, _STENCIL - _STENCIL[0])
    weights = weights / (np.maximum(offset, 1e-30)[:, None] - _STENCIL)
    return np.asarray((weights * spectrum[index]).sum(axis=1) / weights.sum(axis=1))


def distinct(omega: Array) -> Array:
    """The frequencies in ascending order, without any whose cosines are too close to tell apart."""
    omega = np.sort(omega)
    return np.asarray(omega[np.diff(np.cos(omega), prepend=2) < -1e-14])


def exchanged(reference: Array, side: Array, turns: Array, height: Array) -> tuple[Array, Array]:
    """The next reference and its sides: points that alternate, and cross the walls furthest."""
    count = len(reference)
    x, old = -np.cos(turns), np.r_[-2, -np.cos(reference), 2]
    after = np.searchsorted(old, x)
    new = np.minimum(old[after] - x, x - old[after - 1]) > 1e-14
    omega = np.append(reference, turns[new])
    side = np.append(side, np.where(height[new] > 0, 1.0, -1.0))
    crossing = np.append(np.zeros(count), np.abs(height[new]) - 1)
    order = np.argsort(omega)
    order = order[crossing[order] >= 0]
    run = np.cumsum(np.diff(side[order], prepend=0) != 0)
    kept = order[np.lexsort((-crossing[order], run))][np.diff(run, prepend=0) != 0]
    while len(kept) > count:
        sizes = crossing[kept]
        weakest = int(sizes.argmin())
        if len(kept) == count + 1 or weakest in (0, len(kept) - 1):
            kept = kept[1:] if sizes[0] < sizes[-1] else kept[:-1]
        else:
            neighbour = weakest + (1 if sizes[weakest + 1] < sizes[weakest - 1] else -1)
            kept = np.delete(kept, [weakest, neighbour])
    return omega[kept], side[kept]
