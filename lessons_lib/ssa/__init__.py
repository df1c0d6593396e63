"""Singular spectrum analysis (SSA) of series, channels and images, at FFT speed.

`decompose` splits data into components, and the `Decomposition` that it returns groups,
reconstructs and forecasts them. No large matrix is formed, so a million points take seconds.
These return arrays. `separate` gives trend, cycles, remainder and forecasts in one call, with the
dates and names of a pandas input, and `red_noise_test` asks which cycles are real.

Samples must be evenly spaced, and a pandas index that shows otherwise gives a warning. Calendar
months, working days and changes of the clocks count as even.

The chapters are :doc:`/book/low_rank/ssa`, :doc:`/book/low_rank/recurrences` and
:doc:`/book/low_rank/channels`.
"""

from lessons_lib.ssa._analysis import decompose, decompose_channels
from lessons_lib.ssa._bootstrap import forecast_interval
from lessons_lib.ssa._decomposition import Decomposition
from lessons_lib.ssa._iterations import cadzow, fill_gaps
from lessons_lib.ssa._red_noise import red_noise_test
from lessons_lib.ssa._results import ConvergenceWarning, ForecastInterval, Modes, RedNoiseTest
from lessons_lib.ssa._separate import Separation, separate

__all__ = [
    "ConvergenceWarning",
    "Decomposition",
    "ForecastInterval",
    "Modes",
    "RedNoiseTest",
    "Separation",
    "cadzow",
    "decompose",
    "decompose_channels",
    "fill_gaps",
    "forecast_interval",
    "red_noise_test",
    "separate",
]
