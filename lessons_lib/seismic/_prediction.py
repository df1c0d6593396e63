"""The best linear prediction of missing traces, for a stack of multilevel Toeplitz covariances.

Each covariance is a corner of a circulant, and is given by that circulant's eigenvalues.
"""

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._core.fft_plan import FourierPlan

_MOST_STEPS = 200


def _times(spectrum: Array, slices: Array) -> Array:
    plan = FourierPlan(spectrum.shape[1:], slices.dtype, ordered=True)
    product = plan.forward(slices)
    product *= spectrum
    return plan.inverse(product, [slice(n) for n in slices.shape[1:]])


def _dot(a: Array, b: Array) -> Array:
    dots: Array = np.vecdot(a.reshape(len(a), -1), b.reshape(len(b), -1)).real
    return dots.reshape(-1, *[1] * (a.ndim - 1))


def predict(slices: Array, mask: Array, spectrum: Array, tol: float) -> Array:
    """`slices` with C[missing, recorded] C[recorded, recorded]^-1 x[recorded] in the gaps.

    Conjugate gradients do the solve, with the circulant's inverse as the preconditioner. A slice
    stops when its residual is `tol` times its own norm or the mean norm, whichever is larger.
    """
    residual = slices * mask
    energy = _dot(residual, residual)
    goal = tol**2 * np.maximum(energy, energy.mean())
    weights, direction = np.zeros_like(residual), np.zeros_like(residual)
    active, before = np.arange(len(slices)), np.ones_like(energy)
    # Complex from the start, or every product would convert them again.
    inverse, covariance = (1 / spectrum).astype(slices.dtype), spectrum.astype(slices.dtype)
    for _ in range(_MOST_STEPS):
        going = (_dot(residual, residual) > goal[active]).ravel()
        if not going.any():
            break
        if not going.all():
            state = (active, residual, direction, before, inverse, covariance)
            active, residual, direction, before, inverse, covariance = (x[going] for x in state)
        smoothed = mask * _times(inverse, residual)
        now = _dot(residual, smoothed)
        direction = smoothed + now / before * direction
        image = mask * _times(covariance, direction)
        step = now / _dot(direction, image)
        weights[active] += step * direction
        residual -= step * image
        before = now
    return np.where(mask, slices, _times(spectrum, weights))
