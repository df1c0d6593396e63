"""The minimum-phase filter with the magnitude of given taps."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from lessons_lib._checks import Array, finite_array, warn, whole_number
from lessons_lib._core.cosine_series import largest_error
from lessons_lib._core.taps import with_energy
from lessons_lib.spectral._autocorrelation import autocorrelation
from lessons_lib.spectral._by_cepstrum import LongFactor, to_rounding_error
from lessons_lib.spectral._by_roots import factor
from lessons_lib.spectral._end_zeros import without_end_zeros

MOST_TAPS = 2**18
_LONGEST_BY_ROOTS = 1024
_QUICK_BY_ROOTS = 64
_MOST_CHANNELS = 8


def minimum_phase(h: ArrayLike, *, tolerance: float = 1e-7, axis: int | None = None) -> Array:
    r"""Return the minimum-phase filter with the same length and magnitude as `h`.

    Parameters
    ----------
    h : array_like
        Real taps, at most 262,144 of them. They need not be symmetric. An array with more
        axes holds many filters.
    tolerance : float, optional
        The error allowed in the squared magnitude, as a fraction of its peak.
    axis : int, optional
        The axis along which the taps lie. By default it is the last.

    Returns
    -------
    numpy.ndarray
        Taps in the shape of `h`, with the first of each filter positive.

    Warns
    -----
    RuntimeWarning
        If the error exceeds `tolerance`, or a stopband changes by more than 1 dB. The message
        gives the error reached.

    Notes
    -----
    Up to 1,024 taps, not counting zeros at the ends, the error is below 1e-10. Newton's method
    finishes what the cepstrum starts, and Schur and Cohn's test confirms the minimum phase. If
    there are zeros on the unit circle or a deep stopband, or few taps, the zeros outside the circle
    are found and reflected instead.

    Longer filters take their phase from the cepstrum, on finer and finer grids, and are refined by
    Newton steps in which every product is an FFT. A 16,384-tap room response takes seconds. Zeros
    on or very near the circle limit that method's accuracy, and may end up just outside it. The
    lobes of a stopband keep their height, down to rounding error.

    A multiple zero on the circle makes the taps far less certain than their magnitude. Up to
    1,024 taps, those at 1 and -1 are recognised and left in place, so a binomial filter comes back
    as it is. That can fail when the other zeros are many too, as in Daubechies filters of 20 taps
    or more. The magnitude is then still right, but the taps may be far from the exact ones.

    By default `scipy.signal.minimum_phase` does a different job: it halves the length and takes
    the square root of the magnitude. See :doc:`/book/magnitude/factorisation`.

    Examples
    --------
    >>> minimum_phase([2, 7, 3]).round(9)
    array([6., 5., 1.])
    """
    given = finite_array(h, "h", real=True)
    rows = np.moveaxis(given, axis := _checked_axis(given.shape, axis), -1)
    if rows.shape[-1] > MOST_TAPS:
        raise ValueError(f"h has {rows.shape[-1]:,} taps, and the limit is {MOST_TAPS:,}")
    tolerance = float(finite_array(tolerance, "tolerance", ndim=0, real=True))
    meaning = "It is a fraction of the peak of the squared magnitude, not decibels."
    if tolerance <= 0:
        raise ValueError(f"tolerance must be positive, not {tolerance:g}. {meaning}")
    if tolerance > 1:
        warn(f"a tolerance of {tolerance:g} allows any error. {meaning}")
    results = [_one_filter(taps, tolerance) for taps in rows.reshape(-1, rows.shape[-1])]
    return np.moveaxis(np.reshape(results, rows.shape), -1, axis)


def _checked_axis(shape: tuple[int, ...], axis: int | None) -> int:
    if not shape:
        raise ValueError("h must be at least 1-dimensional, but it is a single number")
    if axis is not None:
        return whole_number(axis, "axis", low=-len(shape), high=len(shape) - 1)
    if shape[-1] <= _MOST_CHANNELS and max(shape) > shape[-1]:
        raise ValueError(
            f"h has shape {shape}, so its last axis looks like channels and not taps. "
            f"Pass axis={shape.index(max(shape))}, or axis=-1 if the filters are that short."
        )
    return -1


def _one_filter(given: Array, tolerance: float) -> Array:
    if not given.any():
        return np.zeros(len(given))
    exponent = int(np.frexp(np.abs(given).max())[1])
    whole = np.trim_zeros(np.ldexp(given, -exponent))
    # The multiplicity of a zero shows only in the whole filter, however tiny its ends.
    taps = whole if len(whole) <= _LONGEST_BY_ROOTS else _audible(whole)
    r = autocorrelation(taps)
    if len(taps) > _LONGEST_BY_ROOTS:
        result = _by_cepstrum(taps, tolerance)
    else:
        quick = to_rounding_error(taps, r) if len(taps) > _QUICK_BY_ROOTS else None
        result = _by_reflection(taps, r) if quick is None else quick
    if not (error := _error(result, r)) <= tolerance:
        warn(
            f"the squared magnitude is matched only to {error:.1e} of its peak, "
            f"which misses the tolerance of {tolerance:.1e}",
            RuntimeWarning,
        )
    return np.pad(np.ldexp(result, exponent), (0, len(given) - len(result)))


def _by_cepstrum(taps: Array, tolerance: float) -> Array:
    search = LongFactor(taps, tolerance)
    result = search.best()
    if (change := 20 * np.log10(1 + search.misses(result)[1])) > 1:
        warn(f"the lobes of a stopband may be wrong by {change:.1f} dB", RuntimeWarning)
    return result


def _error(taps: Array, r: Array) -> float:
    return largest_error(autocorrelation(taps), r)


def _audible(taps: Array) -> Array:
    """The taps without the ends that are rounding error, which would give huge, false zeros."""
    kept = np.flatnonzero(np.abs(taps) > 1e-15 * np.abs(taps).max())
    return taps[kept[0] : kept[-1] + 1]


def _by_reflection(taps: Array, r: Array) -> Array:
    """Work from the zeros of the taps, since squaring would lose stopbands below -150 dB."""
    for zeros in _candidate_zeros(taps):
        outside = np.abs(zeros) > 1
        zeros[outside] = 1 / zeros[outside].conj()
        result = np.pad(with_energy(zeros, r[0]), (0, len(taps) - 1 - len(zeros)))
        if _error(result, r) <= max(1e-13, 1e-14 * len(r)):
            result[0] = abs(result[0])  # A first tap below rounding level can have either sign.
            return result
    return factor(r).taps


def _candidate_zeros(taps: Array) -> Iterator[Array]:
    """The zeros of the taps, by one method after another."""
    for rest, ends in without_end_zeros(taps):
        yield np.append(np.roots(_audible(rest)), ends).astype(complex)
    taps = _audible(taps)
    yield np.roots(taps).astype(complex)
    # A tiny first tap spoils the companion matrix. The pencil is slower, but never divides by it.
    leading = np.diag(np.r_[taps[0], np.ones(len(taps) - 2)])
    zeros = linalg.eigvals(linalg.companion(np.r_[1, taps[1:]]), leading)
    yield zeros[np.isfinite(zeros)]
