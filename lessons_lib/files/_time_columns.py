"""Decide which columns of a table give the time, and read them.

The choice is a mapping from a role to a column. The roles are "date", "clock", "number" (a year,
an index or seconds), and the parts of the calendar.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lessons_lib._checks import Array
from lessons_lib.files import _time_parts
from lessons_lib.files._date_spellings import is_clock, is_date, parse_dates, require_times
from lessons_lib.files._numbers import is_number
from lessons_lib.files._request import Refusal, Request, spread
from lessons_lib.files._spacing import is_count, is_monotonic, is_years, uneven_steps
from lessons_lib.files._table import TOP, Table
from lessons_lib.files._words import DATE, INDEX, TIME, plain_name

Roles = dict[str, int]

_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")
_DAY_COUNTS = ("date", "datetime", "date time", "datum", "fecha")
_LIKE_A_DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d|\d\d?[-/]\w{1,3}[-/]\d\d|\d{4}-?[A-Z]|\d\d?:\d\d"
)


def is_axis(numbers: Array, name: str = "") -> bool:
    """Whether a leading column of numbers is an index or a time, given its plain heading."""
    numbers = numbers[~np.isnan(numbers)]
    if len(numbers) < 2:
        return False
    if not INDEX.fullmatch(name):
        return len(numbers) >= 5 and (is_count(numbers) or is_years(numbers))
    if name not in ("", "x", "n", "k"):
        return is_monotonic(numbers)
    if len(numbers) == 2:
        return is_count(numbers)
    return is_monotonic(numbers) and bool(uneven_steps(numbers).mean() < 0.4)


def _is_compact_date(table: Table, column: int, name: str, request: Request) -> bool:
    """Whether numbers such as 20240131 are dates, which takes a heading or an order to show."""
    if not table.mostly(column, is_date, 0.9):
        return False
    if DATE.fullmatch(name) or TIME.fullmatch(name):
        return True
    numbers = table.top_numbers(column, request)
    if len(numbers) < 3 or table.is_one_column() or not table.mostly(column, is_date, 0.999):
        return False
    steps = np.diff(numbers)
    ordered = max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.8 and steps.any()
    months = numbers.max() < 10**6  # six digits are an ordinary measurement too
    return bool(column == 0 or (ordered and (not months or np.median(np.abs(steps)) <= 3)))


def _is_decimal_year(table: Table, column: int, year: int) -> bool:
    pairs = spread(table.cells)[:, [column, year]]
    return all(re.fullmatch(re.escape(whole) + r"[.,]\d+", cell) for cell, whole in pairs)


def _leading_axis(table: Table, column: int, name: str, request: Request) -> bool:
    # pandas and R leave only their index unheaded, and rows may have been dropped from it.
    unheaded = not table.names[column] and column == 0 and all(table.names[1:])
    return is_axis(table.top_numbers(column, request), "index" if unheaded else name)


def _counts_time(table: Table, column: int, request: Request) -> bool:
    """Whether a column under any heading is fractions of years, or seconds since 1970."""
    numbers = table.top_numbers(column, request)
    if len(numbers) < 5 or not is_monotonic(numbers) or uneven_steps(numbers).mean() > 0.4:
        return False
    unix = any(9e8 < numbers[0] / unit < 2.2e9 for unit in (1, 1000))
    return unix or (is_years(numbers) and abs(numbers[1] - numbers[0]) < 1)


def _repeats(table: Table, roles: Roles) -> bool:
    cells = table.cells[:TOP, list(roles.values())]
    return bool((cells[1:] == cells[:-1]).all(axis=1).any())


def _dated_roles(table: Table, names: dict[int, str], days: list[int], clocks: list[int]) -> Roles:
    """The columns of the date, and those that add the time of day."""
    roles = _time_parts.named_parts(table, names)
    if days:
        # A date that never changes is that of the export.
        roles = {"date": next((i for i in days if len(set(table.sample(i))) > 1), days[0])}
        if table.mostly(roles["date"], lambda cell: ":" in cell) and not _repeats(table, roles):
            return roles
    elif not roles or (not roles.keys() & {"day", "week"} and _repeats(table, roles)):
        found = _time_parts.unnamed_parts(table, list(names))
        roles = found if set(found.values()) >= set(roles.values()) else roles
    if not roles.keys() & {"date", "day", "day of year"} or roles.keys() & {"hour", "hhmm"}:
        return roles
    if clocks:
        return roles | {"clock": clocks[0]}
    # Beside dates that differ, a column of hours may be a measurement.
    parts = _time_parts.clock_parts(table, names, roles)
    return roles | parts if "day" in roles or _repeats(table, roles) else roles


def _stations_and_indices(
    table: Table, names: dict[int, str], timed: list[int], request: Request
) -> tuple[list[int], list[int]]:
    """The columns that never change, and those besides the `timed` that number the rows."""
    # Some oscilloscopes list their settings in the top rows of the first columns, and a weather
    # station puts its number before the time.
    sample = spread(table.cells).T
    filled = [i for i, cells in enumerate(sample) if np.mean(cells != "") > 0.5]
    stations = [i for i in filled[:-1] if len(sample[i]) > 2 and len(set(sample[i])) == 1]
    after_stations = [i for i in filled if i not in stations][:1] if len(filled) > 2 else []

    def is_index(i: int) -> bool:
        if i in filled[:1]:
            return _leading_axis(table, i, names[i], request)
        name = names[i] or "?"  # only the first column is an index for having no name
        likely = bool(INDEX.fullmatch(name)) or i in after_stations
        return likely and _leading_axis(table, i, name, request)

    found = [] if table.is_one_column() else [i for i in names if i not in timed and is_index(i)]
    # Beside a time, a later column is an index only by a name that no measurement has.
    lead = min(timed + found, default=0)
    named = [i for i in found if len(names[i]) > 1 and INDEX.fullmatch(names[i])]
    return stations, [i for i in found if i == lead or i in named]


def find_time(table: Table, names: dict[int, str], request: Request) -> tuple[Roles, set[int]]:
    """The columns that give the time, and all those that are a time or an index of some kind."""
    dates = [i for i in names if table.mostly(i, lambda c: not is_number(c) and is_date(c))]
    clocks = [i for i in dates if table.mostly(i, is_clock)]
    dates += [i for i in names if i not in dates and _is_compact_date(table, i, names[i], request)]
    roles = _dated_roles(table, names, [i for i in dates if i not in clocks], clocks)
    calendar = _time_parts.named_parts(table, names) | roles
    named = [i for i in names if TIME.fullmatch(names[i]) and table.mostly(i, is_number)]
    if "year" in calendar:
        named += [i for i in names if _is_decimal_year(table, i, calendar["year"])]
    timed = [*dates, *calendar.values(), *named]

    stations, indices = _stations_and_indices(table, names, timed, request)
    rising = [i for i in named if _leading_axis(table, i, "", request)]
    if not roles and clocks:
        counts = [i for i in named if _are_day_counts(table.top_numbers(i, request), names[i])]
        roles = {"day count": counts[0], "clock": clocks[0]} if counts else {"clock": clocks[0]}
    elif not roles and len(parts := _time_parts.clock_parts(table, names, {})) > 1 and not rising:
        roles = parts
        timed += parts.values()
    elif not roles and (numbered := rising or indices or named):
        roles = {"number": numbered[0]}
    elif not roles and not table.is_one_column():
        counting = (i for i in list(names)[:10] if _counts_time(table, i, request))
        roles = dict(zip(["number"], counting, strict=False))
        timed += roles.values()
    # A column headed "time" that neither leads nor rises is a measurement, as of a race.
    measured = {i for i in named if "time" in names[i] and i not in [*roles.values(), *rising]}
    before = {i for i in stations if i < min(roles.values(), default=0)}
    return roles, {*timed, *indices, *before} - measured


def given_roles(table: Table, columns: list[int]) -> Roles:
    """The role of each column that the caller gave, by its content, its name or its place."""
    if len(columns) == 1:
        (i,) = columns
        dated = table.mostly(i, is_date, 0.999) or not table.mostly(i, is_number)
        return {"date" if dated else "number": i}
    clocks = [i for i in columns if table.mostly(i, is_clock)]
    days = [i for i in columns if i not in clocks and table.mostly(i, is_date)]
    names = {i: plain_name(table.names[i]) for i in columns if i not in clocks + days}
    roles = {"date": days[0]} if days else _time_parts.named_parts(table, names)
    roles |= {"clock": clocks[0]} if clocks else _time_parts.clock_parts(table, names, roles)
    covered = {"date": 3, "day of year": 3, "week": 6, "quarter": 6, "clock": 0, "hhmm": 0}
    first = max(covered.get(role, 0) for role in [*roles, ""])
    last = 3 if roles.keys() & {"clock", "hhmm"} else 6
    left = [part for part in _time_parts.ORDER[first:last] if part not in roles]
    roles |= dict(zip(left, [i for i in columns if i not in roles.values()], strict=False))
    if (
        sorted(roles.values()) != sorted(set(columns))
        or len(roles) < len(columns)
        or not roles.keys() & {"date", "year", "hour"}
    ):
        raise Refusal(
            "the columns in time= do not make a time. Give a date and a clock time, "
            "or year, month, day, hour, minute and second in that order",
            table.opening(),
        )
    return roles


def combined(parts: Mapping[str, Array], warnings: list[str]) -> Array:
    """One time from columns that have each been read: dates, seconds of a clock, or numbers."""
    if len(parts) == 1:
        return next(iter(parts.values()))
    offset = _time_parts.time_of_day(parts)
    if "clock" in parts:
        offset = offset + np.round(1e6 * parts["clock"]).astype("timedelta64[us]")
    if "day count" in parts:
        parts = {"date": from_day_counts(parts["day count"], "date", warnings)}
        if parts["date"].dtype.kind != "M":
            raise ValueError("its dates are plain numbers, and not all are a spreadsheet's days")
    if "date" not in parts and "year" not in parts:
        return offset / np.timedelta64(1, "s")
    days = parts["date"] if "date" in parts else _time_parts.calendar_days(parts, warnings)
    times: Array = days + offset
    return times


def read_part(table: Table, role: str, column: int, request: Request) -> Array:
    cells = table.cells[:, column]
    if role in ("date", "clock"):
        return parse_dates(cells, table.lines, request)
    if role in ("number", "day count"):
        return table.numbers(column, replace(request, missing=(), semicolons=False))
    return _time_parts.part_numbers(cells, role)


def _are_day_counts(numbers: Array, name: str) -> bool:
    named = plain_name(name) in _DAY_COUNTS and numbers.size > 0
    return named and bool(10_000 < numbers.min() <= numbers.max() < 70_000)


def from_day_counts(times: Array, name: str, warnings: list[str]) -> Array:
    """Plain numbers under a heading such as Date may be a spreadsheet's dates."""
    if not _are_day_counts(times, name):
        return times
    warnings.append("the dates are plain numbers, read as a spreadsheet's day counts")
    dates: Array = _SPREADSHEET_EPOCH + np.round(86_400_000 * times).astype("timedelta64[ms]")
    return dates


def read_times(table: Table, roles: Roles, request: Request) -> Array:
    """A time for each row, or a refusal at the first row that has none."""
    parts = {role: read_part(table, role, i, request) for role, i in roles.items()}
    times = combined(parts, request.warnings)
    require_times(times, table.cells[:, sorted(roles.values())], table.lines)
    if "number" in roles:
        return from_day_counts(times, table.names[roles["number"]], request.warnings)
    return times


def _is_coded(table: Table, column: int, name: str) -> bool:
    """Whether dates are digits in an order that cannot be told, such as 010224."""
    return bool(DATE.fullmatch(name)) and table.mostly(column, re.compile(r"\d{6}(\d\d)?$").match)


def unread_times(table: Table, names: dict[int, str], roles: Roles) -> list[int]:
    """The columns that seem to hold dates, if the times came from nothing as good."""
    if roles.keys() - {"number", "clock"}:
        return []
    return [
        i
        for i, name in names.items()
        if (i not in roles.values() or _is_coded(table, i, name))
        and table.sample(i)
        and (
            (not table.mostly(i, is_number) and table.mostly(i, _LIKE_A_DATE.match))
            or DATE.fullmatch(name)
            or (TIME.fullmatch(name) and not roles)
        )
    ]
