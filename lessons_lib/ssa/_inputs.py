"""Check the arguments that the functions of `ssa` share."""

import math
import numbers
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from lessons_lib._checks import (
    Array,
    check_sampling,
    finite_array,
    is_pandas,
    numeric_array,
    require_memory,
    whole_number,
)
from lessons_lib._core.hankel import positions_of, square_window
from lessons_lib.ssa import _orientation

Components = int | slice | Iterable[int]
Window = int | Sequence[int]
Layout = Literal["single", "column", "columns", "list"]

WORKING_COPIES = 10  # arrays as large as the data that are alive during a product
_DEFAULT_RANK = 20
GAP_HINT = "Use ssa.fill_gaps to estimate missing values first."


@dataclass(frozen=True)
class Embedding:
    """The shape of a trajectory matrix, and the form in which the caller gave its channels."""

    window: tuple[int, ...]
    shapes: tuple[tuple[int, ...], ...]
    layout: Layout

    @property
    def positions(self) -> list[tuple[int, ...]]:
        """For each channel, the number of places for the window along each axis."""
        return [positions_of(self.window, shape) for shape in self.shapes]

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns of the whole matrix."""
        return math.prod(self.window), sum(map(math.prod, self.positions))

    def split(self, rows: Array) -> list[Array]:
        """Views of vectors of the row space, one for each channel, shaped as its positions."""
        ends = np.cumsum([math.prod(shape) for shape in self.positions])
        parts = zip(np.split(rows, ends[:-1], axis=1), self.positions, strict=True)
        return [part.reshape(len(rows), *shape) for part, shape in parts]

    def pack(self, channels: list[Array]) -> Any:
        """Put channels into the caller's form."""
        if self.layout in ("column", "columns"):
            return np.column_stack(channels)
        return channels if self.layout == "list" else channels[0]


def embed(
    x: Any, window: Window | None, *, channels: bool, gaps: bool = False
) -> tuple[list[Array], Embedding]:
    """Return the channels of `x`, which may be views of it, and their embedding."""

    def read(values: Any, name: str, ndim: int | None) -> Array:
        if isinstance(values, np.ndarray):  # refuse before reading it: it may be a file on disk
            require_memory(8 * WORKING_COPIES * values.size, f"SSA of {values.size:,} samples")
        check_sampling(values, name)
        if gaps:
            return numeric_array(values, name, ndim=ndim)
        return finite_array(values, name, ndim=ndim, hint=GAP_HINT)

    layout: Layout
    if not channels:
        layout, series = "single", [read(x, "x", None)]
        # With no window, an array of one column is an image, but a table of one column is not.
        one_size = is_pandas(x) if window is None else np.size(window) == 1
        if series[0].shape[1:] == (1,) and one_size:
            layout, series = "column", [series[0][:, 0]]
        elif window is None:
            _orientation.check_image(x)
    elif isinstance(x, list | tuple):
        layout, series = "list", [read(values, f"x[{c}]", 1) for c, values in enumerate(x)]
    else:
        layout, series = "columns", list(read(x, "x (time by channels)", 2).T)
    if not series:
        raise ValueError("x is empty")
    shortest = min(series, key=np.size)
    advice = _orientation.advice(series, listed=layout == "list")
    if shortest.size < 3:
        raise ValueError(
            f"a series needs at least 3 samples, not {shortest.size}. {advice}".strip()
        )
    dtype = np.result_type(*{values.dtype for values in series})
    try:
        sizes = _window(window, shortest.shape, several=len(series) > 1)
    except ValueError as error:
        raise ValueError(f"{error}. {advice}" if advice else str(error)) from None
    if channels:
        _orientation.check_channels(x, series)
    embedding = Embedding(sizes, tuple(s.shape for s in series), layout)
    return [values.astype(dtype, copy=False) for values in series], embedding


def _window(window: Window | None, shape: tuple[int, ...], *, several: bool) -> tuple[int, ...]:
    if window is None:
        return square_window(shape)
    sizes = list(np.ravel(np.array(window, dtype=object)))
    if len(sizes) != len(shape):
        advice = " For columns that are channels, see ssa.decompose_channels." * (len(shape) == 2)
        raise ValueError(
            f"window must have one size for each axis of x, whose shape is {shape}, "
            f"but it is {window!r}.{advice}"
        )
    if len(shape) == 1:
        return (whole_number(sizes[0], "window", low=2, high=shape[0] - (not several)),)
    return tuple(whole_number(sizes[a], f"window[{a}]", high=n) for a, n in enumerate(shape))


def checked_rank(rank: int | None, embedding: Embedding, method: str) -> int:
    """The number of components to compute."""
    rows, columns = embedding.shape
    most = rows if method == "toeplitz" else min(rows, columns)
    if rank is None:
        return min(_DEFAULT_RANK, most)
    name = f"rank, for a {rows} by {columns} trajectory matrix,"
    return whole_number(rank, name, high=most)


def checked_workers(workers: int) -> int:
    """The number of threads, where -1 means one for each core."""
    if workers == -1:
        return os.cpu_count() or 1
    return whole_number(workers, "workers, unless it is -1,")


def between(value: float, name: str, low: float, high: float) -> float:
    """Return a real number that lies strictly between two limits."""
    if not (isinstance(value, numbers.Real) and low < value < high):
        raise ValueError(f"{name} must be a number above {low} and below {high}, not {value!r}")
    return float(value)


def one_of(value: str, name: str, *allowed: str) -> None:
    """Refuse an unknown option."""
    if value not in allowed:
        raise ValueError(f"{name} must be {' or '.join(map(repr, allowed))}, not {value!r}")


def component_indices(components: Components | None, rank: int) -> list[int]:
    """Distinct indices of computed components."""
    name = f"each component (the decomposition has rank {rank})"
    if components is None:
        components = range(rank)
    elif isinstance(components, slice):
        if any(end is not None and abs(end) > rank for end in (components.start, components.stop)):
            raise ValueError(f"{components} reaches past the {rank} components that were computed")
        components = range(rank)[components]
    listed = components if np.iterable(components) else [components]
    indices = [whole_number(j, name, low=0, high=rank - 1) for j in listed]
    if len(set(indices)) < len(indices):
        raise ValueError(f"components must be distinct, but they are {indices}")
    return indices
