"""Red noise: ``x[n] = coefficient * x[n - 1] + innovations[n]``."""

import numpy as np

from lessons_lib._checks import Array


def lag_one(x: Array) -> Array:
    """The correlation about zero of neighbours along the last axis, or 0 where all is zero."""
    energy = np.maximum(np.sum(x * x, axis=-1), np.finfo(float).tiny)
    return np.asarray(np.sum(x[..., 1:] * x[..., :-1], axis=-1) / energy)


def red_noise(innovations: Array, coefficient: float) -> Array:
    """Noise along the last axis that is stationary from its first sample."""
    from scipy.signal import lfilter  # slow to import

    start = innovations[..., :1] * (1 / np.sqrt(1 - coefficient**2) - 1)
    noise: Array = lfilter([1], [1, -coefficient], innovations, zi=start)[0]
    return noise
