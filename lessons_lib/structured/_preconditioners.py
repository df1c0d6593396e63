"""Approximate inverses of a square Toeplitz matrix, given as its sequence of entries."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from scipy import linalg

from lessons_lib import prediction
from lessons_lib._checks import Array
from lessons_lib._core.fft_plan import FourierPlan, fast_shape

Inverse = Callable[[Array], Array]

_ZERO_EIGENVALUE = 1e-14
_LEVINSON_NOISE = (1e-4, 1e-6)


def circulant_inverses(sequence: Array) -> Iterator[Inverse]:
    """Yield the inverses of two nearby circulants. Every length of `sequence` is odd."""
    # Strang's differs from a banded matrix in the corners alone. Chan's keeps definiteness.
    yield circulant_inverse(nearby_circulant(sequence, optimal=False))
    yield circulant_inverse(nearby_circulant(sequence, optimal=True))


def perturbed_inverses(sequence: Array) -> Iterator[Inverse]:
    """Yield the inverses, by Levinson's recursion, of two one-level matrices close by."""
    # A singular leading block stops the recursion. Noise on every diagonal makes it regular,
    # where a shift of the main one would leave a triangular block as good as singular.
    noise = np.random.default_rng(0x1E71).standard_normal(len(sequence))
    noise *= np.linalg.norm(sequence) / np.linalg.norm(noise)
    for level in _LEVINSON_NOISE:
        if inverse := levinson_inverse(sequence + level * noise):
            yield inverse


def nearby_circulant(sequence: Array, *, optimal: bool) -> Array:
    """The column of Strang's circulant, or of T. Chan's optimal one, level by level."""
    for axis, length in enumerate(sequence.shape):
        n = (length + 1) // 2
        lags = np.arange(1 - n, n)
        weights = 1 - abs(lags) / n if optimal else (1 + np.sign(n - 2 * abs(lags))) / 2
        weighted = np.moveaxis(sequence, axis, -1) * weights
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
    """The inverse of a Hermitian matrix, or None if it is not positive definite.

    With the predictor a and its error E, Gohberg and Semencul's formula gives the inverse as
    (L(a) L(a)* - L(b) L(b)*) / E, where b = conj(0, a[n - 1], ..., a[1]).
    """
    with suppress(linalg.LinAlgError):
        predictor = prediction.levinson(column)
        a = predictor.coefficients / np.sqrt(predictor.errors[-1])
        b = np.append(0, a[:0:-1].conj())
        return _triangular_products(np.array([a, -b]), np.array([a, b]).conj())
    return None


def levinson_inverse(sequence: Array) -> Inverse | None:
    """The inverse of T from two of its solutions, or None if the recursion fails.

    If T x = e_0 and T y = (0, t[1 - n], ..., t[-1]), the inverse is L(x) U(u) + L(y) U(v), where
    u = (1, -y[n - 1], ..., -y[1]) and v = (0, x[n - 1], ..., x[1]).
    """
    n = (len(sequence) + 1) // 2
    column, row = sequence[n - 1 :], sequence[n - 1 :: -1]
    sides = np.zeros((n, 2), sequence.dtype)
    sides[0, 0], sides[1:, 1] = 1, sequence[: n - 1]
    try:
        x, y = linalg.solve_toeplitz((column, row), sides).T
    except linalg.LinAlgError:
        return None
    if not np.isfinite([x, y]).all():
        return None
    rows = np.array([np.append(1, -y[:0:-1]), np.append(0, x[:0:-1])])
    return _triangular_products(np.array([x, y]), rows)


def _triangular_products(columns: Array, rows: Array) -> Inverse:
    """The sum of L(column) U(row): triangular Toeplitz matrices with that first column and row."""
    n = columns.shape[1]
    plan = FourierPlan(fast_shape([2 * n - 1]), columns.dtype)
    lower, upper = plan.forward(columns), plan.forward(rows[:, ::-1])

    def apply(b: Array) -> Array:
        halfway = plan.inverse(upper * plan.forward(b), [slice(n - 1, 2 * n - 1)])
        return plan.inverse((lower * plan.forward(halfway)).sum(axis=0), [slice(n)])

    return apply
