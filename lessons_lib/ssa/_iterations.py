"""Alternate between low rank and Hankel structure, to fill gaps or to denoise."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lessons_lib._checks import Array, finite_array, warn, whole_number
from lessons_lib._core.lanczos import ROUNDING
from lessons_lib.ssa._analysis import TOL, decompose_embedded
from lessons_lib.ssa._inputs import Embedding, Window, between, embed
from lessons_lib.ssa._results import ConvergenceWarning

_TOL = 1e-6
_MAX_ITERATIONS = 1000


def fill_gaps(
    x: ArrayLike,
    window: Window | None,
    rank: int,
    *,
    channels: bool = False,
    tol: float = _TOL,
    max_iterations: int = _MAX_ITERATIONS,
    workers: int = 1,
) -> Any:
    """Replace each NaN by the value that a low-rank reconstruction gives it.

    Parameters
    ----------
    x : array_like
        A series or an array with more axes, with NaN (or a mask) where a value is missing.
    window : int, tuple of int or None
        As for `decompose`. It should be well above the length of the longest gap.
    rank : int
        The number of components in the signal. Too many will fit the first guess, not the data.
    channels : bool, optional
        Read `x` as `decompose_channels` does, so that the channels help to fill one another.
    tol : float, optional
        Stop once no value moves by more than `tol` times half the range of its channel.
    max_iterations : int, optional
        After this many, give a `ConvergenceWarning` and return the last estimate.
    workers : int, optional
        Threads for the FFTs.

    Returns
    -------
    ndarray or list of ndarray
        A copy of `x` with its gaps filled. Observed values are unchanged.

    Notes
    -----
    The first guess is a straight line across each gap of a series, and the mean for an image.
    Each iteration reconstructs from `rank` components and copies the result into the gaps. This
    never increases the distance from the trajectory matrix to those of rank `rank`, but the
    minimum that it finds may be a local one. See :doc:`/book/low_rank/recurrences`.

    Examples
    --------
    >>> x = np.sin(np.arange(60.0))
    >>> gappy = np.where(abs(np.arange(60) - 30) < 4, np.nan, x)
    >>> bool(np.allclose(fill_gaps(gappy, window=20, rank=2), x, atol=1e-4))
    True
    """
    series, embedding = embed(x, window, channels=channels, gaps=True)
    return embedding.pack(fill_embedded(series, embedding, rank, tol, max_iterations, workers))


def fill_embedded(
    series: list[Array],
    embedding: Embedding,
    rank: int,
    tol: float = _TOL,
    max_iterations: int = _MAX_ITERATIONS,
    workers: int = 1,
) -> list[Array]:
    """Fill the gaps of channels that have already been checked."""
    channels = len(series) > 1
    missing = [np.isnan(values) for values in series]
    names = [f"channel {c} of x" if channels else "x" for c in range(len(series))]
    guesses = list(map(_first_guess, series, missing, names))
    return _alternate("fill_gaps", guesses, missing, embedding, rank, tol, max_iterations, workers)


def cadzow(
    x: ArrayLike,
    window: Window | None,
    rank: int,
    *,
    channels: bool = False,
    tol: float = _TOL,
    max_iterations: int = _MAX_ITERATIONS,
    workers: int = 1,
) -> Any:
    """Repeat the reconstruction until the trajectory matrix really has rank `rank`.

    Parameters
    ----------
    x : array_like
        A series or an array with more axes.
    window : int, tuple of int or None
        As for `decompose`.
    rank : int
        The rank of the result.
    channels, tol, max_iterations, workers : optional
        As for `fill_gaps`.

    Returns
    -------
    ndarray or list of ndarray
        Data of finite rank near `x`, in the form of `x`.

    Notes
    -----
    Truncating the SVD spoils the Hankel structure, and averaging the antidiagonals raises the
    rank again. Cadzow's iteration alternates the two. Its limit has both properties, but need not
    be the nearest series that has. See :doc:`/book/low_rank/recurrences`.

    Examples
    --------
    >>> from lessons_lib.ssa import decompose
    >>> x = np.sin(np.arange(60.0)) + np.random.default_rng(0).normal(scale=0.2, size=60)
    >>> values = decompose(cadzow(x, window=20, rank=2), window=20).singular_values
    >>> bool(values[2] < 1e-4 * values[1])
    True
    """
    series, embedding = embed(x, window, channels=channels)
    everywhere = [np.ones(values.shape, bool) for values in series]
    copies = [np.array(values) for values in series]
    fits = _alternate("cadzow", copies, everywhere, embedding, rank, tol, max_iterations, workers)
    return embedding.pack(fits)


def _first_guess(values: Array, missing: Array, name: str) -> Array:
    if missing.all():
        raise ValueError(
            f"{name} has no observed values to fill its gaps from. "
            "NaN, or True in a mask, means missing"
        )
    guess = finite_array(np.where(missing, 0, values), name, hint="Mark gaps with NaN.")
    if values.ndim == 1:
        gaps, known = np.flatnonzero(missing), np.flatnonzero(~missing)
        guess[gaps] = np.interp(gaps, known, values[known])
    else:
        guess[missing] = values[~missing].mean()
    return guess


def _half_range(x: Array) -> float:
    """The scale of a channel's variation. A constant channel has only its level to go by."""
    return float(max(np.ptp(x.real / 2), np.ptp(x.imag / 2)) or abs(x).max())


def _alternate(
    name: str,
    series: list[Array],
    free: list[Array],
    embedding: Embedding,
    rank: int,
    tol: float,
    max_iterations: int,
    workers: int,
) -> list[Array]:
    """Overwrite the `free` entries of `series` with their reconstruction until they settle."""
    tol = between(tol, "tol", 0, 1)
    max_iterations = whole_number(max_iterations, "max_iterations")
    rank = whole_number(
        rank, "rank, which must leave something out,", high=min(embedding.shape) - 1
    )
    rounding = max(16 * ROUNDING * max(abs(x).max() for x in series), np.finfo(float).tiny)
    allowed = [tol * _half_range(x) + rounding for x in series]
    for _ in range(max_iterations):
        d = decompose_embedded(series, embedding, rank, min(tol / 100, TOL), workers)
        excess, fits = 0.0, d._average(list(range(rank)))
        for x, fit, mask, limit in zip(series, fits, free, allowed, strict=True):
            excess = max(excess, abs(fit - x).max(where=mask, initial=0) / limit)
            np.copyto(x, fit, where=mask)
        if excess <= 1:
            break
    else:
        warn(
            f"{name} did not converge in {max_iterations} iterations: the last moved a value by "
            f"{excess:.3g} times what tol allows. Raise max_iterations or lower the rank.",
            ConvergenceWarning,
        )
    return series
