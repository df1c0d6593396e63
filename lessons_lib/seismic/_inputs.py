"""Checks of the arguments. None of them reads more of the data than one window."""

import os
from math import inf, prod
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from lessons_lib._checks import Array, check_sampling, numeric_array, require_memory, whole_number
from lessons_lib.seismic._slices import Truncation, matrix_shape
from lessons_lib.seismic._windows import Window


def positive(value: Any, name: str, *, below: float = inf) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:  # as a scalar comes out of an .npz file
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < below:
        bound = "" if below == inf else f" below {below:g}"
        raise ValueError(f"{name} must be a positive number{bound}, not {value!r}")
    return float(value)


def thread_count(workers: int) -> int:
    if isinstance(workers, int | np.integer) and workers == -1:
        return os.cpu_count() or 1
    return whole_number(workers, "workers (or -1 for every core)")


def survey(data: Any) -> Any:
    """`data` as something to slice. An array on disk stays there."""
    check_sampling(data, "data")
    if not isinstance(getattr(data, "dtype", None), np.dtype):
        data = numeric_array(data, "data")
    if not 2 <= len(data.shape) <= 5:
        raise ValueError(
            f"data must have time and 1 to 4 spatial axes, but its shape is {data.shape}"
        )
    numeric_array(data[(slice(1),) * len(data.shape)], "data", real=True)
    return data


def read(data: Any, window: Window, mask: Array | None) -> Array:
    """One window in memory, with zeros on the missing traces."""
    block = numeric_array(data[window], "data", real=True)
    if mask is not None:
        block = np.where(mask, block, 0)
    finite = np.isfinite(block)
    if not finite.all():
        inside = np.unravel_index(np.argmin(finite), block.shape)
        index = [int(i + part.start) for i, part in zip(inside, window, strict=True)]
        raise ValueError(
            f"data must be finite, but data{index} is {block[inside]} or masked. "
            "Mark that trace False in the mask of seismic.interpolate or seismic.reconstruct."
        )
    return block


def truncation(
    rank: int, damping: float | None, tol: float, traces: tuple[int, ...], *, gaps: bool = False
) -> Truncation:
    size, full = " x ".join(map(str, traces)), matrix_shape(traces)[1]
    rank = whole_number(rank, f"rank, for {size} traces,", high=full)
    if gaps and rank == full:
        raise ValueError(
            f"rank {rank} is the full rank for {size} traces, so it would fit the gaps as they are "
            "and leave them empty. Use a lower rank, or more traces in a window."
        )
    return Truncation(
        rank,
        None if damping is None else positive(damping, "damping"),
        positive(tol, "tol", below=1),
    )


def _overlaps(a: Any, b: Array) -> bool:
    if isinstance(a, np.ndarray) and np.may_share_memory(a, b):
        return True
    files = [getattr(array, "filename", None) for array in (a, b)]
    return all(file and Path(file).exists() for file in files) and Path(str(files[0])).samefile(
        str(files[1])
    )


def check_output(out: Array | None, data: Any) -> None:
    if out is None:
        hint = "Pass a memory-mapped array as out."
        require_memory(8 * prod(data.shape), f"A result of shape {data.shape}", hint=hint)
        return
    if not isinstance(out, np.ndarray) or out.dtype.kind != "f" or out.shape != data.shape:
        raise ValueError(f"out must be a NumPy array of floats with the shape {data.shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only: open a memory-mapped file with mode 'w+' or 'r+'")
    if _overlaps(data, out):
        raise ValueError("out must not share memory or a file with data, which is still to be read")
