"""The cosine series of an autocorrelation: its values, its turning points and its errors."""

import numpy as np
from scipy import fft, linalg

from lessons_lib._checks import Array

_TAYLOR_TERMS = 12
_SUBDIVISIONS = 32


def sampled(r: Array, density: int = 16) -> Array:
    """The spectrum at ``density * len(r)`` or more equally spaced frequencies from 0 to pi."""
    size = 2 * fft.next_fast_len(density * len(r), real=True)
    return np.asarray(2 * fft.rfft(r, size).real - r[0])


def turning_points(r: Array) -> tuple[Array, Array]:
    """Frequencies that include 0, pi and every peak and dip, and the spectrum at each.

    A dip can be narrower than any grid, so each is found by Newton's method on the Taylor
    series about the nearest grid point. One FFT gives each term of all those series.
    """
    size = 2 * fft.next_fast_len(16 * max(len(r), 16), real=True)
    step = 2 * np.pi / size
    terms = np.arange(_TAYLOR_TERMS)[:, None]
    weights = np.cumprod(np.where(terms, step * np.arange(len(r)) / np.maximum(terms, 1), 1), 0)
    series = 2 * (fft.rfft(weights * r, size) * (-1j) ** terms).real
    series[0] -= r[0]

    # Zeros can crowd into one cell of the grid, so look for turns on a finer one.
    within = np.arange(_SUBDIVISIONS) / _SUBDIVISIONS - 0.5
    fine = (series.T @ within**terms).ravel()[_SUBDIVISIONS // 2 : 1 - _SUBDIVISIONS // 2]
    rise = np.diff(fine)
    turns = np.flatnonzero((rise[:-1] * rise[1:] <= 0) & (rise[:-1] != rise[1:]))
    # The ends are stationary, which would hide a dip beside them.
    start = np.concatenate([[0.9], 1 + turns, [len(rise) - 0.9]]) / _SUBDIVISIONS
    nearest = np.rint(start).astype(int)
    ends, series = series[0, [0, -1]], series[:, nearest]
    slope = (terms * series)[1:]
    curvature = (terms[:-1] * slope)[1:]
    offset = start - nearest
    low, high = offset - 1 / _SUBDIVISIONS, offset + 1 / _SUBDIVISIONS
    for _ in range(6):
        powers = np.vander(offset, _TAYLOR_TERMS, increasing=True).T
        bend = (curvature * powers[:-2]).sum(0)
        offset -= (slope * powers[:-1]).sum(0) / np.where(bend == 0, np.inf, bend)
        offset = np.clip(offset, low, high)
    values = (series * np.vander(offset, _TAYLOR_TERMS, increasing=True).T).sum(0)
    omega = np.concatenate([[0.0], np.clip((nearest + offset) * step, 0, np.pi), [np.pi]])
    return omega, np.concatenate([ends[:1], values, ends[1:]])


def lags(taps: Array) -> Array:
    """The one-sided autocorrelation, without the input checks that an inner loop can spare."""
    return np.correlate(taps, taps, "full")[len(taps) - 1 :]


def newton_matrix(taps: Array) -> Array:
    """The derivative of `lags` with respect to the taps."""
    first = np.append(taps[0], np.zeros(len(taps) - 1))
    # Built transposed, it is in the order that LAPACK works in.
    return np.asarray((linalg.hankel(taps) + linalg.toeplitz(taps, first)).T)


def largest_error(r: Array, target: Array) -> float:
    """The largest difference between two spectra, as a fraction of the second one's peak."""
    return float(np.abs(sampled(r - target)).max() / sampled(target).max())
