"""Spectral factorisation through the roots of a Chebyshev series.

Find the roots, and rejoin at their mean those that rounding has split. If their product misses the
spectrum, lift the spectrum a little and find them again. Then polish the taps by Newton's method.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike
from scipy import linalg, ndimage

from lessons_lib._checks import Array, finite_array, require_memory, warn
from lessons_lib._core.cosine_series import (
    lags,
    largest_error,
    newton_matrix,
    sampled,
    turning_points,
)
from lessons_lib._core.taps import with_energy
from lessons_lib.spectral._autocorrelation import to_chebyshev
from lessons_lib.spectral._factorisation import Factorisation
from lessons_lib.spectral._zeros import on_interval, zeros_of

MOST_TAPS = 5120

# Fractions of the spectrum's peak.
_PROMISED = 1e-10
_DEEPEST_DIP = 1e-11
_ROUNDING = float(np.finfo(float).eps)
_SETTLED = 2e-15
_VISIBLE_LIFT = 1e-13

_NOISE = 16 * _ROUNDING  # In the value of a series, as a fraction of the sum of its terms' sizes.
_WIDEST_CLUSTER = 0.05
_END_OF_SEGMENT = 1 + 1e-12  # A simple root at 1 may be computed just beyond it.
# Up to this many taps, division keeps its accuracy and a wasted eigenvalue problem costs little.
_SHORT = 32


def factor(r: ArrayLike) -> Factorisation:
    r"""Find the minimum-phase filter that has a given autocorrelation.

    Parameters
    ----------
    r : array_like
        The real, one-sided autocorrelation ``r[0], ..., r[n]``, of at most 5,120 lags.

    Returns
    -------
    Factorisation
        The `taps`, their `zeros`, the roots `gammas` and the `residual`.

    Raises
    ------
    ValueError
        If the spectrum falls below zero by more than 1e-11 of its peak. The message gives the
        frequency and the depth.

    Warns
    -----
    RuntimeWarning
        If the residual exceeds 1e-10.

    See Also
    --------
    minimum_phase : Starts from taps, and takes much longer filters.

    Notes
    -----
    The spectrum :math:`\Phi(\omega) = r[0] + 2 \sum_{l \ge 1} r[l] \cos l\omega` is a Chebyshev
    series in :math:`\cos\omega`. Each of its roots gives one zero in the closed unit disc. The
    zeros are multiplied out on a frequency grid, and damped Newton steps remove the rounding
    error that remains. The cost is :math:`O(n^3)`.

    Rounding splits the multiple roots that zeros on the circle give. Each cluster of roots is
    rejoined at its mean. If the result misses the spectrum, the roots are found again with
    ``r[0]`` lifted a little, which moves those zeros just inside the circle.

    A small residual means that the magnitude is right. Where :math:`\Phi` stays below about
    1e-15 of its peak over a stretch of frequencies, `r` no longer determines the phase, and the
    taps may be far from those that `r` was computed from, with no warning. A zero of high
    multiplicity on the circle does this: from about 17 taps on, the result for a binomial filter
    may be another filter of the same magnitude. Beyond 32 taps, even a double zero on the circle
    costs the taps all but three or four digits. If you have the taps, use `minimum_phase`.
    See :doc:`/book/magnitude/factorisation`.

    Examples
    --------
    >>> f = factor([62, 35, 6])
    >>> f.taps.round(9)
    array([6., 5., 1.])
    >>> f.residual < 1e-14
    True
    """
    given = finite_array(r, "r", ndim=1, real=True)
    if len(given) > MOST_TAPS:
        raise ValueError(
            f"r has {len(given):,} lags, and the limit is {MOST_TAPS:,}. "
            "If you have the taps, minimum_phase takes longer filters."
        )
    require_memory(40 * len(given) ** 2, f"Factorising {len(given):,} lags")
    if not given.any():
        return Factorisation(np.zeros(len(given)), np.zeros(0, complex), np.zeros(0, complex), 0.0)

    exponent = int(np.frexp(np.abs(given).max())[1]) // 2
    target = np.ldexp(given, -2 * exponent)
    lowest, peak = _range_if_nonnegative(target, exponent)
    # A leading coefficient at rounding level would only add huge, meaningless roots.
    tail = np.cumsum(np.abs(target[::-1]))[::-1]
    trimmed = target[: np.count_nonzero(tail > _ROUNDING * peak)]

    gammas, lifted, start = _best_roots(trimmed, lowest, peak)
    taps = _polish(start, lifted)
    if lifted[0] - trimmed[0] > _VISIBLE_LIFT * peak:
        # The lift was only a way to good roots, and must not stay in the answer.
        taps = _polish(taps, trimmed)
    taps = np.pad(taps, (0, len(target) - len(trimmed)))
    residual = largest_error(lags(taps), target)
    if not residual <= _PROMISED:
        message = f"the squared magnitude is matched only to {residual:.1e} of its peak"
        warn(message, RuntimeWarning)
    return Factorisation(np.ldexp(taps, exponent), zeros_of(gammas), gammas, residual)


def _range_if_nonnegative(r: Array, exponent: int) -> tuple[float, float]:
    omega, values = turning_points(r)
    lowest, peak = float(values.min()), float(np.abs(values).max())
    if lowest < -_DEEPEST_DIP * peak:
        where = omega[values.argmin()]
        with np.errstate(over="ignore"):
            depth = np.ldexp(lowest, 2 * exponent)
        raise ValueError(
            f"r is not an autocorrelation: its spectrum is negative, reaching {depth:.6g} at "
            f"omega = {where:.6g} ({where / np.pi:.6g} pi). Check that r starts at lag 0, or "
            "raise r[0] by that depth."
        )
    return lowest, peak


def _best_roots(r: Array, lowest: float, peak: float) -> tuple[Array, Array, Array]:
    """The first roots that reproduce the spectrum, the lags that they belong to, and the taps."""
    # The eigenvalue solver's own error grows as the square of the degree.
    good_enough = max(1e-14, 1e-15 * len(r) ** 2)
    attempts = []
    for lift in _lifts(r, lowest, peak, good_enough):
        lifted = np.append(r[0] + lift, r[1:])
        gammas = _roots(to_chebyshev(lifted), may_touch_zero=not lift)
        taps = with_energy(zeros_of(gammas), lifted[0])
        attempts.append((largest_error(lags(taps), r), gammas, lifted, taps))
        lifting_may_help = np.any((gammas.imag == 0) & (np.abs(gammas) <= 1))
        # Rejoined roots get some slack: Newton's steps mend their error, but cannot undo a lift.
        allowed = good_enough if lift else 4 * good_enough
        if not lifting_may_help or largest_error(lags(taps), lifted) <= allowed:
            break
    return min(attempts, key=lambda attempt: attempt[0])[1:]


def _lifts(r: Array, lowest: float, peak: float, good_enough: float) -> Iterator[float]:
    """What to add to the spectrum: nothing, if rejoining has a chance, and then more and more."""
    # Rejoining costs about (rounding error) / (height of the lobes beside the roots).
    if len(r) <= _SHORT or _lowest_lobe(r) * good_enough > _ROUNDING * peak:
        yield 0.0
    # A longer series needs a larger lift, and a second attempt at it is costly.
    first = min(max(len(r) * _ROUNDING / 2, _SETTLED), 4e-14)
    for power in range(-1 if len(r) <= _SHORT else 0, 4):
        yield first * 10.0**power * peak - min(lowest, 0.0)


def _lowest_lobe(r: Array) -> float:
    return float(ndimage.maximum_filter1d(sampled(r, 4), 9).min())


def _roots(series: Array, *, may_touch_zero: bool) -> Array:
    """The roots of a Chebyshev series, with those in (-1, 1) standing in equal pairs."""
    # Summing a longer series adds more rounding error.
    noise = max(_NOISE, len(series) * _ROUNDING) * np.abs(series).sum() if may_touch_zero else 0.0
    rest, ends = _without_ends(series) if may_touch_zero and len(series) <= _SHORT else (series, [])
    return _rejoined(np.append(chebyshev.chebroots(rest), ends).astype(complex), series, noise)


def _without_ends(series: Array) -> tuple[Array, list[float]]:
    """Divide out the roots at -1 and 1, which are known exactly, and list them."""
    ends: list[float] = []
    for end in (-1.0, 1.0):
        while len(series) > 1:
            quotient, remainder = map(np.asarray, chebyshev.chebdiv(series, [-end, 1.0]))
            # A quotient carries far more rounding error than the series that it came from.
            if abs(remainder[0]) > (1e-12 if ends else _NOISE) * np.abs(series).sum():
                break
            series = quotient
            ends.append(end)
    return series, ends


def _rejoined(gammas: Array, series: Array, noise: float) -> Array:
    """Put each cluster of roots, between which the series stays below `noise`, at its mean.

    Rounding spreads a root of order m by about eps**(1/m), along the segment [-1, 1] or across it,
    but hardly moves the mean. A cluster that reaches an end of the segment belongs at that end.
    """
    split = (np.abs(gammas.imag) < _WIDEST_CLUSTER) & (np.abs(gammas.real) < _END_OF_SEGMENT)
    if not split.any():
        return gammas
    x = np.clip(gammas.real, -1, 1)
    split[split] = chebyshev.chebval(x[split], series) <= noise
    split |= on_interval(gammas)
    points = np.concatenate([[-1.0], np.sort(x[split]), [1.0]])
    heights = chebyshev.chebval((points[:-1] + points[1:]) / 2, series)
    # The sign changes at each root, so only every other gap can be a lobe, as the highest is.
    positive = np.arange(len(heights)) % 2 == heights.argmax() % 2
    cluster = np.append(0, np.cumsum(positive & (heights > noise)))
    means = np.bincount(cluster, points) / np.bincount(cluster)
    means[[0, -1]] = -1, 1
    return np.append(gammas[~split], means[cluster[1:-1]])


def _polish(taps: Array, r: Array) -> Array:
    """Take Wilson's Newton steps towards ``lags(taps) == r`` for as long as they help."""
    error, peak = largest_error(lags(taps), r), sampled(r, 2).max()
    for _ in range(8):
        if error <= _SETTLED:
            break
        jacobian = newton_matrix(taps)
        normal = jacobian.T @ jacobian
        # Zeros on the circle make the Jacobian singular. Damping leaves those directions alone.
        normal[np.diag_indices(len(taps))] += max(error / 10, 1e-13) * peak
        cholesky = linalg.cho_factor(normal.T, overwrite_a=True, check_finite=False)
        trial = taps + linalg.cho_solve(cholesky, jacobian.T @ (r - lags(taps)))
        trial_error = largest_error(lags(trial), r)
        if not trial_error < error / 2:
            return trial if trial_error < error else taps
        taps, error = trial, trial_error
    return taps
