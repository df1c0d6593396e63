"""Trend, cycles and remainder in one call, with the labels of the input."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from lessons_lib._checks import Array, is_pandas, numeric_array, whole_number
from lessons_lib.ssa._analysis import TOL, decompose_embedded
from lessons_lib.ssa._bootstrap import forecast_interval
from lessons_lib.ssa._decomposition import Decomposition
from lessons_lib.ssa._inputs import between, embed
from lessons_lib.ssa._iterations import fill_embedded
from lessons_lib.ssa._labels import Labels
from lessons_lib.ssa._results import ForecastInterval

_SPARE_COMPONENTS = 14  # past the rank, so that a plot shows where the noise floor starts


@dataclass(frozen=True, eq=False)
class Separation:
    """Data as ``trend + cycles + remainder``, as `separate` returns them.

    Each part, and each forecast, is a pandas Series or DataFrame with the input's dates and names
    if the input had them, and an array otherwise. ``diagnostics`` and ``separation`` in
    ``lessons_lib.figures.your_data`` draw it.

    Attributes
    ----------
    trend, cycles : pandas.Series, pandas.DataFrame or ndarray
        The slow components and the others. Both run through any gaps.
    remainder : pandas.Series, pandas.DataFrame or ndarray
        What they leave, with NaN at each gap.
    trend_components, cycle_components : list of int
        Which components went where.
    decomposition : Decomposition
        Of the data with their gaps filled. It has up to 14 components more than were kept.
    """

    trend: Any = field(repr=False)
    cycles: Any = field(repr=False)
    remainder: Any = field(repr=False)
    trend_components: list[int]
    cycle_components: list[int]
    decomposition: Decomposition = field(repr=False)
    _labels: Labels = field(repr=False)

    def forecast(self, steps: int, method: Literal["recurrent", "vector"] = "recurrent") -> Any:
        """The next `steps` samples of ``trend + cycles``, as `Decomposition.forecast` makes them.

        Dates continue by the input's calendar: months, working days, or hours across a change of
        the clocks. Holidays are skipped only if the index's ``freq`` knows them. An index that
        does not hold times is continued by row numbers.
        """
        return self._labels.future(self.decomposition.forecast(self._kept, steps, method))

    def forecast_interval(
        self, steps: int, method: Literal["recurrent", "vector"] = "recurrent", **options: Any
    ) -> ForecastInterval:
        """The `forecast` with limits. The `options`, such as `level`, are `forecast_interval`'s.

        Filled gaps hold no noise, so the limits are widened to make up for their share.
        """
        band = forecast_interval(self.decomposition, self._kept, steps, method, **options)
        widening = np.isfinite(np.asarray(self.remainder)).mean(axis=0) ** -0.5
        lower, upper = (
            self._labels.future(limit + (widening - 1) * (limit - band.forecast))
            for limit in (band.lower, band.upper)
        )
        return ForecastInterval(self._labels.future(band.forecast), lower, upper, band.level)

    @property
    def _kept(self) -> list[int]:
        return sorted(self.trend_components + self.cycle_components)


def separate(
    x: ArrayLike, window: int | None, rank: int, *, longest_period: float | None = None
) -> Separation:
    """Split a series into trend, cycles and remainder, and keep its dates and names.

    Parameters
    ----------
    x : pandas.Series, pandas.DataFrame or array_like
        One series, or channels in columns, which are decomposed together as by
        `decompose_channels`. Gaps, marked by NaN or a mask, are filled by `fill_gaps`.
    window : int or None
        As for `decompose`. It should span the longest cycle, and several of them if it can.
    rank : int
        The number of components to keep: one or two for a trend, and two for each cycle.
    longest_period : float, optional
        In samples. Anything slower belongs to the trend. The default is one and a half windows.

    Returns
    -------
    Separation

    Notes
    -----
    The trend has one component for each of the `Decomposition.roots` whose period is above
    `longest_period`, and it takes those with the smoothest left vectors. To group the components
    in any other way, use the result's `decomposition`. See :doc:`/book/reference/your_data`.

    Examples
    --------
    >>> import pandas as pd
    >>> n = np.arange(120)
    >>> months = pd.date_range("2010-01-01", periods=120, freq="MS")
    >>> sales = pd.Series(50 + n / 10 + np.sin(2 * np.pi * n / 12), months, name="sales")
    >>> parts = separate(sales, window=48, rank=4)
    >>> parts
    Separation(trend_components=[0, 3], cycle_components=[1, 2])
    >>> parts.forecast(2).round(6)
    2020-01-01    62.0
    2020-02-01    62.6
    Name: sales, dtype: float64
    """
    labels, table = Labels.of(x), is_pandas(x)
    data: Any = x if table else numeric_array(x, "x")
    if isinstance(x, list | tuple) and data.ndim > 1:
        raise ValueError("x must be one series, or an array or DataFrame of time by channels")
    if table and data.shape[1:] == (1,):
        data = data.iloc[:, 0]
    observed, embedding = embed(data, window, channels=data.ndim > 1, gaps=True)
    most = min(embedding.shape)
    rank = whole_number(rank, "rank, which must leave something out,", high=most - 1)
    if longest_period is None:
        longest_period = 1.5 * embedding.window[0]
    longest_period = between(longest_period, "longest_period, in samples,", 2, np.inf)

    complete = all(np.isfinite(values).all() for values in observed)
    filled = observed if complete else fill_embedded(observed, embedding, rank)
    d = decompose_embedded(filled, embedding, min(rank + _SPARE_COMPONENTS, most), TOL, 1)
    slow, fast = _slow_and_fast(d, rank, longest_period)
    trend, cycles = d.reconstruct(slow), d.reconstruct(fast)
    parts = trend, cycles, embedding.pack(observed) - trend - cycles
    trend, cycles, remainder = map(labels.past, parts)
    return Separation(trend, cycles, remainder, slow, fast, d, labels)


def _slow_and_fast(d: Decomposition, rank: int, period: float) -> tuple[list[int], list[int]]:
    kept = d._significant(list(range(rank)))
    if not kept:
        return [], []
    count = np.count_nonzero(d.modes(kept).periods > period)
    roughness: Array = np.linalg.norm(np.diff(d.left_vectors[:, kept], axis=0), axis=0)
    order = [kept[j] for j in np.argsort(roughness)]
    return sorted(order[:count]), sorted(order[count:])
