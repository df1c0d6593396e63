"""Wiener interpolation of one block, with the covariance taken from the block itself."""

from collections.abc import Callable
from concurrent.futures import Executor
from math import ceil, prod

import numpy as np
from scipy import fft

from lessons_lib._checks import Array
from lessons_lib._core.fft_plan import FourierPlan
from lessons_lib.seismic import _covariance, _slopes
from lessons_lib.seismic._prediction import predict
from lessons_lib.seismic._schedule import in_order

# Frames are this many dominant periods apart, and twice as long.
_HOP_PERIODS = 8
_SHORTEST_HOP, _LONGEST_HOP = 8, 256
_PASSES = 2
_TOL = 3e-3


def bytes_needed(shape: tuple[int, ...], threads: int) -> int:
    frequencies = min(max(shape[0], _SHORTEST_HOP), _LONGEST_HOP) + 1
    return 120 * prod(shape) + 56 * threads * frequencies * prod(_covariance.grid_for(shape[1:]))


def _fill_frame(frame: Array, mask: Array, steepest: float, tol: float) -> Array:
    slices = fft.rfft(frame, axis=0)
    if (peak := np.abs(slices).max()) < np.finfo(float).eps:
        return frame
    slices = (slices / peak).astype(np.complex64)
    plan = FourierPlan(_covariance.grid_for(mask.shape), slices.dtype, ordered=True)
    power = np.abs(plan.forward(slices)) ** 2
    ceiling = _covariance.noise_ceiling(power)
    rays = _slopes.ray_weights(power, fft.rfftfreq(len(frame)), steepest)
    slices = predict(slices, mask, _covariance.from_rays(rays), tol)
    for _ in range(_PASSES):
        power = np.abs(plan.forward(slices)) ** 2
        spectrum = _covariance.from_periodograms(power, float(mask.mean()), ceiling)
        slices = predict(slices, mask, spectrum, tol)
    filled: Array = peak * fft.irfft(slices, axis=0)
    return filled


def _survey(block: Array) -> tuple[float, Array]:
    """The dominant period, and the delay of each trace along the dominant slope, in samples."""
    length = 2 * int(fft.next_fast_len(len(block), real=True))
    spectrum, frequencies = (
        fft.rfft(block - block.mean(axis=0), length, axis=0),
        fft.rfftfreq(length),
    )
    period = _slopes.dominant_period(spectrum, frequencies)
    delays = (
        _slopes.dominant_slope(spectrum, frequencies, axis, period) * np.arange(n)
        for axis, n in enumerate(block.shape[1:], start=1)
    )
    return period, np.asarray(sum(np.ix_(*delays)))


def _advanced(block: Array, delays: Array, length: int) -> Array:
    """Each trace, padded to `length` and moved earlier round that circle."""
    spectrum = fft.rfft(block, length, axis=0)
    spectrum *= np.exp(2j * np.pi * np.multiply.outer(fft.rfftfreq(length), delays))
    moved: Array = fft.irfft(spectrum, length, axis=0, overwrite_x=True)
    return moved


def fill_gaps(
    block: Array,
    mask: Array,
    threads: Executor | None = None,
    advance: Callable[[int], object] | None = None,
    *,
    tol: float = _TOL,
) -> Array:
    """`block`, which has zeros in its gaps, with predictions there. `advance` counts samples."""
    samples = len(block)
    if mask.all() or mask.sum() == 1 or (peak := np.abs(block).max()) == 0:
        if advance is not None:
            advance(samples)
        # One trace shows no slope and no covariance, so it is repeated.
        lone = block[:, mask].reshape(-1, *[1] * mask.ndim) if mask.sum() == 1 else 0
        return block if mask.all() else np.where(mask, block, lone)
    period, delays = _survey(block / peak)
    hop = max(_SHORTEST_HOP, min(int(_HOP_PERIODS * period), samples, _LONGEST_HOP))
    count = ceil((samples + min(np.ptp(delays), samples)) / hop) + 1
    # Flattened events stay inside a frame, and have the same covariance at nearby frequencies.
    flat = _advanced(block / peak, delays, count * hop)
    # Used twice, its squares add up to 1.
    taper = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)).reshape(-1, *[1] * mask.ndim)

    def rows(frame: int) -> Array:
        return np.arange(frame * hop, (frame + 2) * hop) % len(flat)

    def work(frame: int) -> Array:
        return _fill_frame(taper * flat[rows(frame)], mask, period / 2, tol)

    total = np.zeros_like(flat)
    for frame, filled in in_order(work, ((j, (j,)) for j in range(count)), threads, count):
        total[rows(frame)] += taper * filled
        if advance is not None:
            advance(samples * (frame + 1) // count - samples * frame // count)
    return np.where(mask, block, peak * _advanced(total, -delays, len(total))[:samples])
