"""Is a cycle real? A Monte Carlo test against noise that is autoregressive of order 1."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from lessons_lib._checks import Array, check_sampling, finite_array, whole_number
from lessons_lib.ssa._autoregression import lag_one, red_noise
from lessons_lib.ssa._inputs import GAP_HINT, between
from lessons_lib.ssa._lag_covariance import lagged_products
from lessons_lib.ssa._results import RedNoiseTest

_BATCH = 2**18  # samples of noise to hold at once
_MOST_SINUSOIDS = 40


def red_noise_test(
    x: ArrayLike,
    window: int,
    *,
    level: float = 0.05,
    surrogates: int = 999,
    seed: int | np.random.Generator = 0,
) -> RedNoiseTest:
    r"""Find the cycles that are too strong to be red noise (Monte Carlo SSA).

    Parameters
    ----------
    x : array_like
        One real series. Its mean is removed. Subtract any trend first, or it counts as noise.
    window : int
        From 4 to half the length of `x`. Periods from 2 samples to `window` are tested, and two
        cycles are told apart if their frequencies differ by more than about ``1.5 / window``.
    level : float, optional
        The chance that red noise raises any alarm, at any period.
    surrogates : int, optional
        The number of simulated series. Each costs two FFTs.
    seed : int or numpy.random.Generator, optional
        The default is fixed, so results repeat.

    Returns
    -------
    RedNoiseTest

    Notes
    -----
    Red noise is :math:`x[n] = \rho\, x[n - 1] + v[n]`, with white Gaussian :math:`v`. The measured
    variance of a series along a unit vector :math:`u` is :math:`u^* \tilde T u`, where
    :math:`\tilde T` is the Toeplitz matrix of its measured autocovariances :math:`\tilde r[l]`
    (here, sums of products divided by the length :math:`N`). The data's own eigenvectors would
    flatter the data, being chosen to make this large. So the test uses fixed vectors, sinusoids
    under a sine taper, which are close to eigenvectors of any large Toeplitz covariance with a
    smooth spectrum. Each stands for the pair of components of one cycle.

    The statistic is the largest ratio, over all frequencies, of this variance to that of the
    fitted red noise. Every surrogate is fitted and scored as the data were, so the level holds
    for all frequencies together. A strong cycle distorts the fit. So after an alarm the best
    sinusoid at that peak is subtracted, and what is left is fitted and tested again.

    An alarm says that the series is not red noise. A broad hump in the spectrum raises one as
    surely as a strict cycle does. See :doc:`/book/noise/spectrum`.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=400)
    >>> red_noise_test(noise, 40).periods.tolist()
    []
    >>> red_noise_test(noise + np.sin(2 * np.pi * np.arange(400) / 8), 40).periods.round(1).tolist()
    [8.0]
    """
    check_sampling(x, "x")
    data = finite_array(x, "x", ndim=1, real=True, hint=GAP_HINT)
    if len(data) < 8:
        raise ValueError(f"the test needs at least 8 samples, not {len(data)}")
    window = whole_number(window, "window", low=4, high=len(data) // 2)
    level = between(level, "level, the chance of a false alarm,", 0, 0.5 + 1e-9)
    fewest = int(np.ceil(round(1 / level, 6))) - 1
    surrogates = whole_number(surrogates, f"surrogates, at level {level},", low=fewest)
    if np.ptp(data) == 0:
        raise ValueError("x is constant, so it has neither cycles nor noise")
    unit = abs(data - data.mean()).max()
    data = (data - data.mean()) / unit

    frequencies = np.arange(4, 2 * window + 1) / (4 * window)
    variances, expected = _spectra(data, window)
    scores = _null_scores(data, window, surrogates, np.random.default_rng(seed))
    critical = np.sort(scores)[-int(round(level * (surrogates + 1), 6))]
    p_value = (1 + np.count_nonzero(scores >= (variances / expected).max())) / (surrogates + 1)

    rest, left_over = data, variances
    found: list[float] = []
    for _ in range(min(len(data) // 6, _MOST_SINUSOIDS)):
        alarms = left_over > critical * expected
        if not alarms.any():
            break
        peak = frequencies[np.argmax(np.where(alarms, left_over - expected, 0))]
        frequency, rest = _remove_sinusoid(rest, peak, 1 / window)
        if all(abs(frequency - other) > 1 / window for other in found):
            found.append(frequency)
        if rest.std() < 1e-4 * data.std():  # only the error of the subtraction is left
            break
        left_over, expected = _spectra(rest, window)
    curves = (unit**2 * curve for curve in (variances, expected, critical * expected))
    coefficient = float(lag_one(rest))
    return RedNoiseTest(
        1 / np.array(found), float(p_value), level, coefficient, frequencies, *curves
    )


def _spectra(x: Array, window: int) -> tuple[Array, Array]:
    """The variances of rows of mean zero along the tapered sinusoids, and those of their fits."""
    length, lags = x.shape[-1], np.arange(window)
    taper = np.sin(np.pi * (lags + 1) / (window + 1))
    weights = lagged_products(taper, window) / (taper @ taper) * np.where(lags, 2, 1)
    measured = lagged_products(x, window) / length
    fitted = measured[..., :1] * lag_one(x)[..., None] ** lags * (1 - lags / length)
    variances, expected = fft.rfft(weights * np.array([measured, fitted]), 4 * window).real[..., 4:]
    return variances, expected


def _null_scores(data: Array, window: int, count: int, random: np.random.Generator) -> Array:
    """The largest ratio in each of `count` series of the red noise that fits `data`."""
    length, measured = len(data), lag_one(data)
    # The sample correlation falls short of the coefficient by about this much.
    coefficient = np.clip(measured + (1 + 4 * measured) / length, -1 + 1 / length, 1 - 1 / length)
    scores, batch = [], max(_BATCH // length, 1)
    for done in range(0, count, batch):
        noise = red_noise(random.normal(size=(min(batch, count - done), length)), coefficient)
        variances, expected = _spectra(noise - noise.mean(axis=1, keepdims=True), window)
        scores.append((variances / expected).max(axis=1))
    return np.concatenate(scores)


def _remove_sinusoid(x: Array, near: float, reach: float) -> tuple[float, Array]:
    """The frequency of the strongest sinusoid about `near`, and `x` without it."""
    from scipy.optimize import minimize_scalar  # slow to import, and needed only after an alarm

    def without(frequency: float) -> Array:
        angles = 2 * np.pi * frequency * np.arange(len(x))
        basis = np.column_stack([np.ones(len(x)), np.cos(angles), np.sin(angles)])
        rest: Array = x - basis @ np.linalg.lstsq(basis, x)[0]
        return rest

    size = fft.next_fast_len(4 * len(x), real=True)
    grid = fft.rfftfreq(size)
    nearby = abs(grid - near) <= reach / 2
    best = grid[np.argmax(abs(fft.rfft(x, size)) * nearby)]
    offset = minimize_scalar(
        lambda bins: np.linalg.norm(without(best + bins / size)), bounds=(-1, 1), method="bounded"
    ).x
    frequency = min(best + offset / size, 0.5)
    return float(frequency), without(frequency)
