"""The trajectory matrix of some channels: their Hankel matrices, side by side and never formed."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from scipy import fft

from lessons_lib._checks import Array
from lessons_lib._core import hankel
from lessons_lib.ssa._inputs import Embedding


class Trajectory:
    """Products with the trajectory matrix."""

    def __init__(self, channels: list[Array], embedding: Embedding) -> None:
        self._stacks = [
            (hankel.HankelStack.of(np.array(channels[run]), embedding.window), columns)
            for run, columns, _ in _runs(embedding)
        ]

    def times(self, v: Array) -> Array:
        first, *others = (
            stack.times(v[columns].reshape(len(stack), -1), summed=True)[0]
            for stack, columns in self._stacks
        )
        total: Array = sum(others, first)
        return total

    def adjoint_times(self, u: Array) -> Array:
        parts = [stack.adjoint_times(u[None]).ravel() for stack, _ in self._stacks]
        return np.concatenate(parts) if len(parts) > 1 else parts[0]


def multiplicities(embedding: Embedding) -> list[Array]:
    """For each channel, how often each sample occurs in the trajectory matrix."""
    return [hankel.multiplicities(embedding.window, places) for places in embedding.positions]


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
            averages.extend(hankel.diagonal_average(weights[:, None] / scale, u, v) * scale)
    return averages


def _runs(embedding: Embedding) -> Iterator[tuple[slice, slice, tuple[int, ...]]]:
    """Neighbouring channels of one shape, to batch: their indices, columns and positions."""
    channel = column = 0
    for positions, members in itertools.groupby(embedding.positions):
        count = len(list(members))
        width = count * math.prod(positions)
        yield slice(channel, channel + count), slice(column, column + width), positions
        channel, column = channel + count, column + width
