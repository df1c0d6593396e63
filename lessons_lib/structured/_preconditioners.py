"""Approximate inverses of a square Toeplitz matrix, given as its sequence of entries."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import fft, linalg
from scipy.special import expit

from lessons_lib import prediction
from lessons_lib._checks import Array
from lessons_lib._core.fft_plan import FourierPlan, fast_shape

Inverse = Callable[[Array], Array]

_ZERO_EIGENVALUE = 1e-14


def preconditioning_circulant(sequence: Array) -> Array:
    """The column of the tapered circulant, or of Chan's for several levels that decay slowly."""
    tapered = tapered_circulant(sequence)
    if sequence.ndim == 1:
        return tapered
    # What the taper removes must be too little to move an eigenvalue through zero.
    total = abs(sequence).sum()
    removed = total - tapered_circulant(abs(sequence)).sum()
    harmless = removed <= abs(fft.fftn(tapered)).min() + _ZERO_EIGENVALUE * total
    return tapered if harmless else optimal_circulant(sequence)


def tapered_circulant(sequence: Array) -> Array:
    """Copy the central diagonals, as Strang does, so that a band changes in the corners alone.

    Fade the others out smoothly. His sharp cut would send a ripple through the small eigenvalues.
    """
    return _wrap(sequence, lambda t: expit(3 * (1 - 2 * t) / np.maximum(t * (1 - t), 1e-9)))


def optimal_circulant(sequence: Array) -> Array:
    """T. Chan's circulant, the nearest of all. It is definite if the matrix is."""
    return _wrap(sequence, lambda t: 1 - t)


def _wrap(sequence: Array, weight: Callable[[Array], Array]) -> Array:
    """Weight each diagonal by its distance t from the main one, up to 1, and wrap each level."""
    for axis, length in enumerate(sequence.shape):
        n = (length + 1) // 2
        weighted = np.moveaxis(sequence, axis, -1) * weight(abs(np.arange(1 - n, n)) / n)
        weighted[..., n:] += weighted[..., : n - 1]
        sequence = np.moveaxis(weighted[..., n - 1 :], -1, axis)
    return sequence


def circulant_inverse(column: Array) -> Inverse:
    """Invert a circulant, after raising any zero eigenvalue to the smallest of the others."""
    plan = FourierPlan(column.shape, column.dtype)
    spectrum = plan.forward(column)
    size = abs(spectrum)
    zero = size <= _ZERO_EIGENVALUE * max(size.max(), 1)
    spectrum[zero] = 1 if zero.all() else size[~zero].min()
    gains = 1 / spectrum
    return lambda b: plan.inverse(plan.forward(b.reshape(column.shape)) * gains).ravel()


def definite_inverse(column: Array) -> Inverse | None:
    """The inverse of a Hermitian matrix, or None if it is not positive definite."""
    with suppress(linalg.LinAlgError):
        predictor = prediction.levinson(column)
        first = predictor.coefficients / predictor.errors[-1]
        return _inverse_from_columns(first, first[::-1].conj())
    return None


def levinson_inverse(sequence: Array) -> Inverse | None:
    """The inverse by Levinson's recursion, or None if a singular leading block stops that."""
    n = (len(sequence) + 1) // 2
    ends = np.zeros((n, 2), sequence.dtype)
    ends[0, 0] = ends[-1, 1] = 1
    with suppress(linalg.LinAlgError):
        columns = linalg.solve_toeplitz((sequence[n - 1 :], sequence[n - 1 :: -1]), ends)
        return _inverse_from_columns(*columns.T)
    return None


def _inverse_from_columns(first: Array, last: Array) -> Inverse:
    """Gohberg and Semencul's formula for an inverse, from its first column u and its last, v.

    It is (L(u) U(Jv) - L(Zv) U(ZJu)) / u[0], where J reverses a vector and Z delays it. L and U
    are the triangular Toeplitz matrices with that first column, and with that first row.
    """
    n = len(first)
    plan = FourierPlan(fast_shape([2 * n - 1]), first.dtype)
    lower = plan.forward(np.array([first, np.append(0, -last[:-1])]) / first[0])
    upper = plan.forward(np.array([last, np.append(first[1:], 0)]))

    def apply(b: Array) -> Array:
        halfway = plan.inverse(upper * plan.forward(b), [slice(n - 1, 2 * n - 1)])
        return plan.inverse((lower * plan.forward(halfway)).sum(axis=0), [slice(n)])

    return apply
