"""A filter's response at any frequencies, and the places where a sampled curve turns."""

import numpy as np

from lessons_lib._checks import Array


def response(taps: Array, omega: Array) -> Array:
    """The frequency response, at frequencies in radians per sample."""
    return np.asarray(np.polyval(taps[::-1], np.exp(-1j * omega)))


def peaks_and_dips(x: Array, values: Array) -> Array:
    """Where `values` turn, from a parabola through three points. `x` may be unevenly spaced."""
    rising = values[1:] > values[:-1]
    three = np.flatnonzero(rising[1:] != rising[:-1]) + np.arange(3)[:, None]
    at = x[three]
    before, after = np.diff(values[three], axis=0) / np.diff(at, axis=0)
    left, right = (at[1:] + at[:-1]) / 2
    return np.asarray(left + (right - left) * (before / (before - after)))
