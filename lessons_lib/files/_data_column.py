"""Choose the data and the times among the columns of a table, and make the series."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lessons_lib._checks import Array
from lessons_lib.files import _time_columns
from lessons_lib.files._gaps import mark_missing, with_blank_rows
from lessons_lib.files._request import Refusal, Request, listing, locate, matches
from lessons_lib.files._row_per_time import one_row_per_time
from lessons_lib.files._series import Series, Source
from lessons_lib.files._spacing import in_time_order, report_if_backwards
from lessons_lib.files._table import TOP, Table
from lessons_lib.files._words import plain_name

_STARTS_AS_NUMBER = re.compile(r"[^\w=]{0,3}\d|=|[-+]?inf", re.IGNORECASE)


class Choice(NamedTuple):
    """The column of data, and the columns of time by their roles."""

    column: int
    time: _time_columns.Roles


class NoChoice(Refusal):
    """The caller has to say which column is meant."""


@contextmanager
def showing_columns(table: Table) -> Iterator[None]:
    """Add the columns to any refusal, and the top of the table if it shows no other lines."""
    try:
        yield
    except ValueError as error:
        message = str(error)
        if table.layout != "calendar" and not re.search(r"\. The (columns|rows) are ", message):
            message += f". The {_noun(table)}s are {listing(table.names)}"
        kind = type(error) if isinstance(error, Refusal) else Refusal
        raise kind(message, getattr(error, "lines", None) or table.opening()) from None


def _noun(table: Table) -> str:
    return "row" if table.layout == "across" else "column"


def _locate(table: Table, wanted: str | int, keyword: str) -> tuple[int, str]:
    """The position and the name of a column, which may be in any of the rows that head it."""
    names = table.names
    if isinstance(wanted, str) and not matches(wanted, names):
        fitting = [row for row in table.aliases if len(row) <= len(names) and matches(wanted, row)]
        names = next(iter(fitting), names)
    try:
        column = locate(wanted, names, keyword, _noun(table))
    except ValueError as error:
        raise NoChoice(str(error)) from None
    return column, names[column]


def _find_data(table: Table, not_data: set[int]) -> int:
    numeric = [
        i
        for i in range(len(table.names))
        if i not in not_data and table.mostly(i, _STARTS_AS_NUMBER.match, 0.2)
    ]
    if len(numeric) == 1:
        return numeric[0]
    if numeric:
        shown = ", ".join(repr(_label(table, i)) for i in numeric[:30])
        raise NoChoice(
            f"several {_noun(table)}s could be the data ({shown}): pass column= to choose"
        )
    raise ValueError("no column holds numbers other than times: pass column= to read one as data")


def _label(table: Table, column: int) -> str | int:
    """What to pass to choose a column."""
    name = table.names[column]
    return name if name and table.names.count(name) == 1 else column


def choose(table: Table, request: Request) -> Choice:
    """Follow the caller's `column` and `time`, and guess whichever was not given."""
    if table.layout == "calendar":
        column: int | None = 2
    else:
        column = None if request.column is None else _locate(table, request.column, "column")[0]
    names = {i: plain_name(name) for i, name in enumerate(table.names) if i != column}
    roles, not_data = _time_columns.find_time(table, names, request)
    if request.time is False:
        with suppress(ValueError):
            top, quiet = table.rows(slice(TOP)), replace(request, warnings=[])
            if roles:
                report_if_backwards(_time_columns.read_times(top, roles, quiet), request.warnings)
        roles = {}
    elif request.time is not None:
        wanted = request.time if isinstance(request.time, list) else [request.time]
        roles = _time_columns.given_roles(table, [_locate(table, one, "time")[0] for one in wanted])
    if column is None:
        column = _find_data(table, not_data | set(roles.values()))
    if request.time is None:
        for i in [i for i in _time_columns.unread_times(table, names, roles) if i != column][:1]:
            request.warnings.append(
                f"the column {_label(table, i)!r} could not be read as "
                + ("dates, and was kept as numbers" if i in roles.values() else "times")
                + ("" if roles else ", so the order and spacing of the rows are unchecked")
            )
    return Choice(column, roles)


def _report_interruptions(table: Table, request: Request, *, timed: bool) -> None:
    """Times show whether anything is lost where text interrupts the rows."""
    if table.remarks and not timed and request.lines is None:
        first, last = table.lines[[0, -1]]
        above = table.lines[table.lines < table.remarks[0]]
        advice = f"If it only interrupts one series, pass lines=({first}, {last})"
        if table.repeats and above.size:
            advice = f"For the table above it, pass lines=({first}, {above[-1]})"
        raise Refusal(
            f"line {table.remarks[0]} is text among the numbers, and no times show whether it "
            f"stands for a gap. {advice}",
            table.remarks[:3],
        )
    if table.remarks:
        count, first = len(table.remarks), table.remarks[0]
        request.warnings.append(f"lines of text ({count}, first at line {first}) were left out")
    if table.repeats and not timed:
        request.warnings.append(
            f"the headings recur at line {table.repeats[0]}, and the rows on both sides were joined"
        )


def _ends_in_its_sum(values: Array) -> bool:
    if not 6 < len(values) < TOP or np.count_nonzero(values[:-1] > 0) < 6:
        return False
    return bool(np.isclose(np.nansum(values[:-1]), values[-1]) and values[-1] > values[:-1].max())


def make_series(
    table: Table, choice: Choice, values: Array, times: Array | None, lines: Array, request: Request
) -> Series:
    """Mark the gaps, put the rows in order, and record what was chosen."""
    column = choice.column
    name = table.names[column]
    if isinstance(request.column, str):
        name = _locate(table, request.column, "column")[1]
    if request.guessed_code_page and not name.isascii():
        request.warnings.append(f"if the heading {name!r} looks wrong, pass encoding=")
    values = mark_missing(values, replace(request, missing=[*request.missing, *table.codes]))
    _report_interruptions(table, request, timed=times is not None)
    own = table.lines_of(column)
    time = tuple(_label(table, i) for i in choice.time.values())
    span = int(own.min()), int(own.max())
    source = Source(_label(table, column), time, span, table.header_line, table.layout)
    if times is not None:
        values, times = in_time_order(values, times, lines, request.warnings)
    elif table.layout == "down" and _ends_in_its_sum(values):
        request.warnings.append(
            f"the last value is the sum of the others. If line {lines[-1]} is a total, "
            f"pass lines=({lines[0]}, {lines[-2]})"
        )
    if times is None and table.blank and table.layout == "down":
        one_column = table.is_one_column()
        values = with_blank_rows(values, lines, table.blank, request, one_column=one_column)
    return Series(values, times, name=name, source=source)


def table_series(table: Table, request: Request) -> Series:
    """Choose and read the data and its times."""
    table = one_row_per_time(table, request)
    with showing_columns(table):
        choice = choose(table, request)
        values = table.numbers(choice.column, request)
        times = _time_columns.read_times(table, choice.time, request) if choice.time else None
        return make_series(table, choice, values, times, table.lines, request)
