"""The order and spacing of sampling times."""

import numpy as np

from lessons_lib._checks import Array
from lessons_lib.files._request import Refusal

_MEAN_MONTH = 365.25 / 12


def _steps(times: Array) -> Array:
    """Differences as floats, in days for dates."""
    steps = np.diff(times)
    return steps / np.timedelta64(1, "D") if times.dtype.kind == "M" else steps


def _is_monthly(times: Array) -> bool:
    """Whether dates advance by the same number of calendar months at every step."""
    if times.dtype.kind != "M" or len(times) < 2:
        return False
    days = np.abs(_steps(times))
    months = round(float(np.median(days)) / _MEAN_MONTH)
    return bool(months and np.abs(days - months * _MEAN_MONTH).max() < 2.6)


def uneven_steps(times: Array) -> Array:
    """Mark the steps that differ from the usual one by more than rounding or the calendar does."""
    steps = _steps(times)
    if len(steps) < 2 or np.ptp(steps) <= 0.01 * abs(steps[0]) or _is_monthly(times):
        return np.zeros(len(steps), dtype=bool)
    usual = np.quantile(steps, 0.5, method="lower")
    slack = 0.01 * abs(usual)
    if times.dtype.kind == "M":
        slack += 3 * (np.median(np.abs(steps)) > 29)  # months are not all of one length
    else:
        last_digits = [10.0**-d for d in range(1, 7) if (times.round(d) == times).all()]
        if last_digits and last_digits[0] < abs(usual) / 4:
            slack += last_digits[0]
        if abs(12 * abs(usual) - 1) < 0.1 and times.min() > 1000:
            slack += 0.1 * abs(usual)  # calendar months, written as fractions of a year
    marks: Array = np.abs(steps - usual) > slack
    return marks


def is_monotonic(times: Array) -> bool:
    """Whether the times strictly rise or strictly fall."""
    return bool((times[1:] > times[:-1]).all() or (times[1:] < times[:-1]).all())


def is_count(numbers: Array) -> bool:
    """Whether `numbers` are 0, 1, 2, ... or 1, 2, 3, ..."""
    return bool(numbers[0] in (0, 1) and (np.diff(numbers) == 1).all())


def is_years(numbers: Array) -> bool:
    """Whether `numbers` run through plausible years, mostly in equal steps of at most one."""
    if len(numbers) < 3 or not (is_monotonic(numbers) and 1500 <= numbers.min() <= numbers.max()):
        return False
    small_steps = np.median(np.abs(np.diff(numbers))) <= 1
    return bool(numbers.max() <= 2200 and small_steps and uneven_steps(numbers).mean() < 0.4)


def _runs_backwards(times: Array) -> bool:
    """Whether most steps go back in time."""
    return bool(np.count_nonzero(times[1:] < times[:-1]) > np.count_nonzero(times[1:] > times[:-1]))


def report_if_backwards(times: Array, warnings: list[str]) -> None:
    """For times that the caller has chosen to ignore."""
    if _runs_backwards(times):
        warnings.append(
            "the rows run from newest to oldest, and time=False has left them so. "
            "Leave it out to put the oldest first"
        )


def _disorder(times: Array, lines: Array) -> Refusal:
    """Say where the order breaks. The advice depends on how it breaks."""
    falling = _runs_backwards(times)
    steps = -_steps(times) if falling else _steps(times)
    breaks = np.flatnonzero(steps <= 0) + 1
    i = int(breaks[0])
    earlier = np.flatnonzero(times[:i] == times[i])
    fault = "repeats an earlier one" if earlier.size else "is out of order"
    restarts = steps[i - 1] < 0 and i > 2 and lines[i] > lines[i - 1]
    stop = int(breaks[1]) if len(breaks) > 1 else len(times)
    slip = len(breaks) <= max(1, len(times) // 20)
    # A series that starts again goes back to near its start. A clock that is put back does not.
    restarts = restarts and stop - i > 2 and 2 * abs(steps[i - 1]) > steps[: i - 1].sum()
    advice = "Sort the rows and keep one series to a column"
    if restarts:
        advice = (
            f"The times start again there: pass lines=({lines[0]}, {lines[i - 1]}) for the first "
            f"series, or lines=({lines[i]}, {lines[stop - 1]}) for the second"
        )
    elif slip and not falling and steps.min() >= -60 * np.median(np.abs(steps)):
        advice += ", or pass time=False to take the rows as they stand"
    shown = [*lines[earlier[:1]], *lines[i - 1 : i + 1]]
    return Refusal(f"the time on line {lines[i]} {fault}. {advice}", shown)


def in_time_order(
    values: Array, times: Array, lines: Array, warnings: list[str]
) -> tuple[Array, Array]:
    """Put the oldest sample first. Refuse times in no order, and warn of uneven ones."""
    if not is_monotonic(times):
        raise _disorder(times, lines)
    if times[0] > times[-1]:
        warnings.append("the rows run from newest to oldest, and have been reversed")
        values, times, lines = values[::-1].copy(), times[::-1].copy(), lines[::-1]
    if (uneven := uneven_steps(times)).any():
        warnings.append(
            f"the sampling is uneven at {uneven.sum()} of {len(uneven)} steps, first at line "
            f"{lines[int(np.argmax(uneven)) + 1]}. SSA and the DFT assume even steps: "
            "add a row with an empty value for each missing time, or resample"
        )
    return values, times
