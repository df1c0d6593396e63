"""Intervals for a forecast, by resampling the residual."""

from typing import Literal

import numpy as np
from scipy import linalg

from lessons_lib._checks import Array, require_memory, whole_number
from lessons_lib.ssa._autoregression import lag_one, red_noise
from lessons_lib.ssa._decomposition import Decomposition
from lessons_lib.ssa._inputs import Components, between, component_indices, one_of
from lessons_lib.ssa._results import ForecastInterval

_TRIALS = 40
_ODDS_ON_WHITE = 0.6
_TINY = float(np.finfo(float).tiny)


def forecast_interval(
    decomposition: Decomposition,
    components: Components,
    steps: int,
    method: Literal["recurrent", "vector"] = "recurrent",
    *,
    direction: Literal["column", "row"] = "column",
    level: float = 0.95,
    kind: Literal["prediction", "confidence"] = "prediction",
    resamples: int = 200,
    block: int | None = None,
    seed: int | np.random.Generator = 0,
) -> ForecastInterval:
    """A forecast of real data with bootstrap limits.

    Parameters
    ----------
    decomposition : Decomposition
        Of one series or of several channels.
    components, steps, method, direction
        As for `Decomposition.forecast`. The components should be the whole signal, because all
        that they leave is treated as noise.
    level : float, optional
        The coverage of each interval.
    kind : {"prediction", "confidence"}
        Cover the future observation, noise included, or the future of the signal alone.
    resamples : int, optional
        The number of artificial series. Each costs one decomposition, and 40 more go on
        measuring the noise's correlation.
    block : int, optional
        By default the noise may be white or red (autoregressive of order 1), as the residual
        suggests. Use 1 if it is known to be white, which narrows the limits of a short series. For
        other correlation, resample runs of `block` innovations: several times its length.
    seed : int or numpy.random.Generator, optional
        The default is fixed, so results repeat.

    Returns
    -------
    ForecastInterval

    Notes
    -----
    Each artificial series is the reconstruction plus red noise, driven by the resampled
    innovations of the residual. It is decomposed and forecast as the data were, and quantiles of
    the errors that the noise caused set the limits.

    A fit absorbs part of the noise, so the residual is too small and too white, and in a short
    series it says little about either. So each error is scaled by the size of the real residual
    over that of the artificial one (the bootstrap-t), and each series gets its own coefficient,
    drawn from those that could have left the real residual's correlation.

    Channels of equal length are resampled at the same times, which keeps their correlation. The
    limits allow for noise but not for a wrong model: :doc:`/book/low_rank/recurrences` shows both
    cases.

    Examples
    --------
    >>> from lessons_lib.ssa import decompose
    >>> noise = np.random.default_rng(0).normal(scale=0.1, size=100)
    >>> d = decompose(np.sin(np.arange(100)) + noise, rank=2)
    >>> band = forecast_interval(d, [0, 1], steps=3)
    >>> bool(np.all(abs(band.upper - band.lower - 0.4) < 0.1))
    True
    """
    d = decomposition
    if not isinstance(d, Decomposition):
        raise TypeError(f"decomposition must come from ssa.decompose, not be {type(d).__name__}")
    if d.left_vectors.dtype.kind == "c":
        raise ValueError("intervals need real data, because complex numbers have no order")
    one_of(kind, "kind", "prediction", "confidence")
    level = between(level, "level", 0, 1)
    fewest = int(np.ceil(round(2 / (1 - level), 6))) - 1
    resamples = whole_number(resamples, f"resamples, at level {level},", low=fewest)
    if block is not None:
        block = whole_number(block, "block", high=min(map(len, d._channels)))
    indices = component_indices(components, d.rank)
    forecast = d.forecast(indices, steps, method, direction=direction)
    require_memory(2 * resamples * forecast.nbytes, f"Keeping {resamples:,} forecasts")

    random = np.random.default_rng(seed)
    world = _Imitation(d, indices, block or 1, random)
    coefficients = np.zeros((resamples, len(d._channels)))
    if block != 1:
        coefficients = world.plausible_coefficients(resamples)

    # A reconstruction is not exactly of low rank, so it has a slightly different forecast even
    # with no noise. Errors are measured from that one, or the limits would be off centre.
    noiseless = d._refit(world.signals, world.rank)._forecast(indices, steps, method, direction)
    errors = np.empty((resamples, *noiseless.shape))
    for error, coefficient in zip(errors, coefficients, strict=True):
        again, residuals, future_noise = world.draw(coefficient, steps)
        error[:] = noiseless - again._forecast(indices, steps, method, direction)
        # The imitations share a bias that comes from the data's own noise, so its sign is no guide.
        error *= random.choice([-1, 1])
        if kind == "prediction":
            error += future_noise
        error *= world.sizes / np.maximum(_sizes(residuals), _TINY)
    # Weibull's plotting positions give the stated coverage for any number of resamples.
    tails = [(1 - level) / 2, (1 + level) / 2]
    lower, upper = np.quantile(errors, tails, axis=0, method="weibull").reshape(2, *forecast.shape)
    return ForecastInterval(forecast, forecast + lower, forecast + upper, level)


class _Imitation:
    """Makes series like the data, as their reconstruction plus red noise, and decomposes them."""

    def __init__(
        self, d: Decomposition, indices: list[int], block: int, random: np.random.Generator
    ) -> None:
        self.d, self.indices, self.block, self.random = d, indices, block, random
        self.rank = max(indices, default=0) + 1
        self.signals = d._average(indices)
        residuals = _residuals(d, indices)
        self.sizes, self.correlations = _sizes(residuals), _correlations(residuals)
        self.lengths = np.array([len(e) for e in residuals])
        pairs = zip(residuals, np.tanh(self.correlations), strict=True)
        whitened = [e[1:] - c * e[:-1] for e, c in pairs]
        self.innovations = [
            (e - e.mean()) / max(_sizes([e - e.mean()])[0], _TINY) for e in whitened
        ]
        # A first allowance for the noise that the fit absorbed: two parameters for each component.
        absorbed = min(2 * len(indices) / self.lengths.min(), 0.75)
        self.scales = self.sizes / np.sqrt(1 - absorbed)

    def draw(self, coefficients: Array, steps: int) -> tuple[Decomposition, list[Array], Array]:
        """The decomposition of one imitation, its residuals, and the noise of `steps` to come."""
        shocks = _resample(self.innovations, self.lengths.max() + steps, self.block, self.random)
        shocks *= (self.scales * np.sqrt(1 - coefficients**2))[:, None]
        noises = np.array([red_noise(e, c) for e, c in zip(shocks, coefficients, strict=True)])
        past, future = np.split(noises, [self.lengths.max()], axis=1)
        series = [s + noise[-len(s) :] for s, noise in zip(self.signals, past, strict=True)]
        again = self.d._refit(series, self.rank)
        return again, _residuals(again, self.indices), future.T

    def plausible_coefficients(self, count: int) -> Array:
        """Draws from the posterior of each channel's coefficient, of shape (count, channels).

        The fit bends the residual's correlation, by an amount that depends on the signal and the
        window. Trials with known coefficients measure that, and so give the likelihood.
        """
        spread = 1 / np.sqrt(self.lengths * (1 - np.tanh(self.correlations) ** 2))
        tried = np.clip(self.correlations + np.linspace(-2, 6, _TRIALS)[:, None] * spread, -3, 3)
        seen = np.array([_correlations(self.draw(np.tanh(row), 0)[1]) for row in tried])
        quantiles = (self.random.permutation(count) + 0.5) / count
        draws = []
        for known, measured, observed in zip(tried.T, seen.T, self.correlations, strict=True):
            draws.append(_posterior_quantiles(known, measured, observed, quantiles))
        return np.asarray(np.tanh(draws).T)


def _posterior_quantiles(known: Array, measured: Array, observed: float, quantiles: Array) -> Array:
    """Invert a straight line through the trials. All values are arctanh of a correlation."""
    line = np.column_stack([np.ones(len(known)), known])
    (intercept, slope), *_ = np.linalg.lstsq(line, measured)
    scatter = max(np.std(measured - intercept - slope * known, ddof=2), 1e-6)
    width = np.ptp(known) / 2
    grid = np.linspace(max(known.min() - width, -3), min(known.max() + width, 3), 400)
    # Jeffreys's prior, tilted towards red noise, with a small lump at white noise.
    prior = np.append(
        (grid[1] - grid[0]) * (1 + np.tanh(grid)) / np.cosh(grid) / np.pi, _ODDS_ON_WHITE
    )
    grid = np.append(grid, 0)
    misfit = ((observed - intercept - slope * grid) / scatter) ** 2
    order = np.argsort(grid)
    mass = (prior * np.exp((misfit.min() - misfit) / 2))[order].cumsum()
    return np.asarray(grid[order][np.searchsorted(mass, quantiles * mass[-1])])


def _residuals(d: Decomposition, indices: list[int]) -> list[Array]:
    return [x - fit for x, fit in zip(d._channels, d._average(indices), strict=True)]


def _sizes(residuals: list[Array]) -> Array:
    return np.array([linalg.norm(e) / np.sqrt(len(e)) for e in residuals])


def _correlations(residuals: list[Array]) -> Array:
    """On the arctanh scale, where their errors are nearly Gaussian and alike."""
    return np.arctanh([lag_one(e / max(abs(e).max(), _TINY)) for e in residuals])


def _resample(
    residuals: list[Array], length: int, block: int, random: np.random.Generator
) -> Array:
    """One row of `length` samples for each channel, from runs that wrap around its end."""
    starts = random.random((length // block + 2, 1))
    runs = [((starts * len(e)).astype(int) + np.arange(block)).ravel() for e in residuals]
    offset = random.integers(block)
    pairs = zip(residuals, runs, strict=True)
    return np.array([e.take(run[offset : offset + length], mode="wrap") for e, run in pairs])
