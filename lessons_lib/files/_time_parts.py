"""Times that are spread over several columns, such as year, month, day and hour."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from lessons_lib._checks import Array
from lessons_lib.files._date_spellings import month_number, with_centuries
from lessons_lib.files._spacing import is_monotonic, uneven_steps
from lessons_lib.files._table import TOP, Table
from lessons_lib.files._words import PARTS

ORDER = ["year", "month", "day", "hour", "minute", "second"]
_SECONDS = {"hour": 3600, "minute": 60, "second": 1}
_DAY = np.timedelta64(1, "D")
_RANGES = {
    "year": (1, 9999),
    "quarter": (1, 4),
    "month": (1, 12),
    "day": (1, 31),
    "day of year": (1, 366),
    "week": (1, 53),
    "hour": (0, 24),
    "hhmm": (0, 2400),
    "minute": (0, 59),
    "second": (0, 60.999999),
}


def part_numbers(cells: Array, part: str) -> Array:
    """A column as numbers, with NaN for anything else. Months and quarters may be named."""
    codes, distinct = pd.factorize(cells)
    if part == "month":
        distinct = np.array([month_number(cell) or cell for cell in distinct], dtype=object)
    elif part == "quarter":
        distinct = np.array([cell.strip("Qq") for cell in distinct], dtype=object)
    if part == "year":  # a year is often written once, beside its first month
        codes = codes[np.maximum.accumulate(np.arange(len(cells)) * (cells != ""))]
    numbers: Array = pd.to_numeric(distinct, errors="coerce").astype(float)[codes]
    return numbers


def _is_valid(part: str, numbers: Array) -> Array:
    low, high = _RANGES[part]
    whole = numbers == np.floor(numbers) if part not in _SECONDS else True
    valid: Array = (low <= numbers) & (numbers <= high) & whole
    return valid & (numbers % 100 < 60) if part == "hhmm" else valid


def time_of_day(parts: Mapping[str, Array]) -> Array:
    """The sum of any hours, minutes and seconds, with NaT where one is impossible."""
    seconds = np.zeros(len(next(iter(parts.values()))))
    for part, numbers in parts.items():
        if part == "hhmm":
            own = 3600 * (numbers // 100) + 60 * (numbers % 100)
        elif part in _SECONDS:
            own = _SECONDS[part] * numbers
        else:
            continue
        seconds += np.where(_is_valid(part, numbers), own, np.nan)
    return np.round(1e6 * seconds).astype("timedelta64[us]")


def calendar_days(parts: Mapping[str, Array], warnings: list[str]) -> Array:
    """The dates that years, months and days make, with NaT for any that does not exist."""
    dated = {part: parts[part] for part in list(_RANGES)[:6] if part in parts}
    if np.fmax.reduce(dated["year"]) < 100:
        dated["year"] = years = with_centuries(dated["year"])
        span = f"{np.fmin.reduce(years):.0f} to {np.fmax.reduce(years):.0f}"
        warnings.append(f"years of two digits were read as {span}")
    valid = np.all([_is_valid(part, numbers) for part, numbers in dated.items()], axis=0)
    whole = {part: np.where(valid, numbers, 1).astype(int) - 1 for part, numbers in dated.items()}
    months = 12 * (whole["year"] - 1969) + whole.get("month", 3 * whole.get("quarter", 0))
    starts = months.astype("datetime64[M]")
    days = starts + whole.get("day", whole.get("day of year", 0)) * _DAY
    unit = "datetime64[Y]" if "day of year" in whole else "datetime64[M]"
    valid &= days.astype(unit) == starts.astype(unit)
    if "week" in whole:  # the first week is the one that has 4 January
        days = np.busday_offset(days + 3 * _DAY, whole["week"], "backward", weekmask="Mon")
    return np.where(valid, days, np.datetime64("NaT", "D")).astype("datetime64[us]")


def _holds(table: Table, column: int, part: str) -> bool:
    sample = np.array(table.sample(column), dtype=object)
    numbers = part_numbers(sample, part) if len(sample) else np.empty(0)
    return bool(2 * np.count_nonzero(numbers >= 0) > len(sample))


def _could_be(table: Table, column: int, part: str) -> bool:
    numbers = part_numbers(table.cells[:TOP, column], part)
    in_range = _is_valid(part, numbers).mean() > 0.7 and len(table.names) > 2
    return part in ("year", "hour") or bool(in_range)


def _named(table: Table, names: dict[int, str], part: str, taken: Mapping[str, int]) -> int | None:
    free = [i for i in names if i not in taken.values()]
    found = [i for i in free if re.fullmatch(PARTS[part], names[i]) and _holds(table, i, part)]
    if part == "month" and "quarter" in taken:
        found = [i for i in found if names[i] != "mm"]
    # "mm" and "dd" are also millimetres and degree days.
    found = [i for i in found if len(names[i]) > 2 or _could_be(table, i, part)]
    if part == "month" and not found and "quarter" not in taken:  # Jan or DJF under any heading
        found = [i for i in free if table.mostly(i, lambda c: month_number(c) and c[0].isalpha())]
    return next(iter(found), None)


def clock_parts(table: Table, names: dict[int, str], taken: dict[str, int]) -> dict[str, int]:
    """The columns of hours, minutes and seconds that are not among those `taken`."""
    found: dict[str, int] = {}
    for part in _SECONDS:
        if (column := _named(table, names, part, taken | found)) is None:
            break
        numbers = part_numbers(table.cells[:TOP, column], part)
        if part == "hour" and np.fmax.reduce(numbers) >= 100:
            return {"hhmm": column}
        if part != "hour" and _is_valid(part, numbers).mean() < 0.9:
            break  # "min" is then a minimum
        found[part] = column
    for i, name in names.items():
        if not found and name in ("time", "hhmm", "hrmn", "utc") and i not in taken.values():
            numbers = part_numbers(table.cells[:TOP, i], "hhmm")
            if _is_valid("hhmm", numbers).all() and numbers.max() > 0:
                return {"hhmm" if numbers.max() > 24 else "hour": i}
    return found


def named_parts(table: Table, names: dict[int, str]) -> dict[str, int]:
    """The columns whose headings make a date, from the year down to the day."""
    found: dict[str, int] = {}
    for part in ("year", "quarter", "month", "day"):
        if (column := _named(table, names, part, found)) is not None:
            found[part] = column
        elif part == "year":
            return {}
    if "month" not in found and "day" in found:
        days = part_numbers(table.cells[:, column := found.pop("day")], "day")
        if np.fmax.reduce(days) > 31:
            found = {"year": found["year"], "day of year": column}
    if "day" not in found and (column := _named(table, names, "day of year", found)) is not None:
        found = {"year": found["year"], "day of year": column}
    if len(found) == 1 and (column := _named(table, names, "week", found)) is not None:
        found["week"] = column
    return found if len(found) > 1 else {}


def _arrangements(year: int) -> Iterator[dict[str, int]]:
    """The usual places of the other parts round the year, from the fewest parts to the most."""
    yield {"year": year, "quarter": year + 1}
    yield {"year": year, "month": year + 1}
    yield {"year": year, "month": year - 1}
    for dated in (
        {"year": year, "month": year + 1, "day": year + 2},
        {"day": year - 2, "month": year - 1, "year": year},
        {"month": year - 2, "day": year - 1, "year": year},
        {"year": year, "day of year": year + 1},
    ):
        after = max(dated.values()) + 1
        for count in range(4):
            yield dated | {part: after + i for i, part in enumerate(ORDER[3 : 3 + count])}
        yield dated | {"hhmm": after}


def unnamed_parts(table: Table, free: list[int]) -> dict[str, int]:
    """Neighbouring columns that make evenly spaced times, whatever they are called."""
    top = table.cells[:TOP]
    numbers = {i: part_numbers(top[:, i], "month") for i in free[:12]}
    nearest: dict[str, int] = {}
    for year in list(numbers)[:6]:
        years = numbers[year]
        if len(top) < 2 or not np.isin(years, range(1600, 2200)).all():
            continue
        for parts in _arrangements(year):
            if not all(i in numbers and _is_valid(p, numbers[i]).all() for p, i in parts.items()):
                continue
            named = any(table.names[i] for i in parts.values())
            if len(parts) == len(table.names) or (named and len(top) < 6):
                continue
            columns = {part: numbers[i] for part, i in parts.items()}
            times = calendar_days(columns, []) + time_of_day(columns)
            if np.isnat(times).any() or not _fills_the_year(parts, columns, times):
                continue
            if is_monotonic(times) and uneven_steps(times).mean() < 0.4:
                return parts
            # Times that break their order in a few places are still times, and are refused.
            forwards = np.mean(times[1:] > times[:-1])
            if max(forwards, np.mean(times[1:] < times[:-1])) > 0.8:
                nearest = nearest or parts
    return nearest


def _fills_the_year(parts: Mapping[str, int], columns: Mapping[str, Array], times: Array) -> bool:
    """Tell months from quarters and from counts, by the step from one year to the next."""
    turns = np.diff(columns["year"]) != 0
    days = np.abs(np.diff(times) / _DAY)
    if "quarter" in parts and not turns.any():
        return False
    longest = 93 if "quarter" in parts else 32 if len(parts) == 2 and "month" in parts else 62
    if turns.all():
        return bool(days.max() <= longest)
    return not turns.any() or bool(days[turns].min() <= 1.1 * np.median(days[~turns]) + longest / 3)
