"""Turn the other layouts into a table that has one row for each time."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lessons_lib._checks import Array
from lessons_lib.files._date_spellings import is_date, month_number
from lessons_lib.files._numbers import is_gap, is_number
from lessons_lib.files._request import Refusal, Request, fold, spread
from lessons_lib.files._row_shapes import is_value, patterns
from lessons_lib.files._table import Table
from lessons_lib.files._words import PARTS, TOTAL, names_a_time, plain_name

_YEAR = re.compile(r"(?:YR?|FY|X)?((?:1[5-9]|2[0-2])\d\d)(?:\.0| ?\[\w+\]| ?\*)?")
_GRAINS = {
    "years": re.compile(r"\d{4}"),
    "quarters": re.compile(r"(?i)\d{4}[- ]?q\d|q\d[- ]\d{4}"),
    "months": re.compile(r"(?i)\d{4}([- ]?m\d\d?|[- ][a-z]{3,9}|-?\d\d)|[a-z]{3,9}[- ]\d{4}"),
}


def _period(name: str) -> str:
    """A heading as a year or a date, or an empty string if it is neither."""
    year = _YEAR.fullmatch(name)
    return year[1] if year else name if is_date(name) else ""


def period_columns(names: list[str]) -> list[int]:
    """The columns that are headed by distinct years or dates, if there are several in a row."""
    found = [i for i, name in enumerate(names) if _period(name)]
    periods = [_period(names[i]) for i in found]
    if len(found) < 2 or found[-1] - found[0] >= len(found) or len(set(periods)) < len(found):
        return []
    if all(len(period) == 4 for period in periods):
        steps = np.diff(np.array(periods, dtype=int))
        ordered = (steps > 0).all() or (steps < 0).all()
        return found if ordered and np.abs(steps).min() in (1, 2, 5, 10) else []
    # A date beside a clock time is a row of data.
    return found if len(found) > 2 else []


def _season_columns(names: list[str]) -> tuple[list[int], list[int]]:
    """The columns headed by the twelve months or the four quarters in order, and their months."""
    initials = "".join(name.upper() if len(name) == 1 else "?" for name in names)
    months = [month_number(name) for name in names]
    for wanted in (list(range(1, 13)), [1, 4, 7, 10]):
        for i in range(len(names)):
            if months[i : i + len(wanted)] == wanted or initials[i:].startswith("JFMAMJJASOND"):
                more = months[i + len(wanted) :][:1] == [0] and names[i + len(wanted)] == "13"
                return ([], []) if more else (list(range(i, i + len(wanted))), wanted)
            if months[i : i + len(wanted)] == wanted[::-1] and not names[i].isdecimal():
                return list(range(i, i + len(wanted)))[::-1], wanted
    return [], []


def _year_column(table: Table, among: Iterable[int]) -> int | None:
    found = [i for i in among if table.mostly(i, _YEAR.fullmatch, 0.9)]
    named = [i for i in found if re.fullmatch(PARTS["year"], plain_name(table.names[i]))]
    return next(iter(named + found), None)


def _ends_in_a_yearly_figure(table: Table, request: Request) -> bool:
    columns = [table.top_numbers(i, request) for i in range(1, 14)]
    if not all(map(len, columns)):
        return False
    total, last = np.sum(columns[:12], axis=0), columns[12]
    slack = 0.1 * np.ptp(columns[:12], axis=0)
    return bool(np.mean(np.fmin(abs(total - last), abs(total / 12 - last)) <= slack) > 0.5)


def _by_year(table: Table, request: Request) -> Table | None:
    """One series from a row for each year and a column for each month or quarter."""
    columns, months = _season_columns(table.names)
    width = max(i for i in range(len(table.names)) if i == 0 or table.sample(i)) + 1
    insisted = request.layout == "calendar"
    guessed = not columns and not any(table.names[1:]) and _year_column(table, [0]) == 0
    guessed &= width == 13 or (width == 14 and _ends_in_a_yearly_figure(table, request))
    if not columns and (guessed or (insisted and len(table.names) >= 13)):
        columns, months = list(range(1, 13)), list(range(1, 13))
    others = [i for i in range(len(table.names)) if columns and i not in columns]
    year = _year_column(
        table, [i for i in others if i < columns[0] or names_a_time(table.names[i])]
    )
    if year is None:
        if insisted:
            raise Refusal("it has no column of years followed by twelve months", table.opening())
        return None
    years = [_period(cell) or cell for cell in table.cells[:, year]]
    if guessed and not insisted:
        if len(set(years)) < len(years):
            return None
        if not table.codes:
            request.warnings.append(
                "the twelve unnamed columns after the year were read as its months. "
                "If they are separate series, pass column="
            )
    if years[0] > years[-1]:  # reversing the whole series then puts it in order
        columns, months = columns[::-1], months[::-1]
    cells = np.empty((len(years), len(columns), 3), dtype=object)
    cells[..., 0] = np.array(years, dtype=object)[:, None]
    cells[..., 1] = np.array(list(map(str, months)), dtype=object)
    cells[..., 2] = table.cells[:, columns]
    return replace(
        table,
        names=["year", "month", ""],
        cells=cells.reshape(-1, 3),
        lines=np.repeat(table.lines, len(columns)),
        aliases=[],
        layout="calendar",
    )


def _label_count(table: Table) -> int:
    """How many columns stand to the left of the series that run along the rows."""
    if periods := period_columns(table.names):
        return periods[0]
    columns = range(len(table.names))
    return next((i for i in columns if table.mostly(i, is_value)), len(columns))


def _labels(table: Table) -> list[list[str]]:
    """The ways to name each row: by a cell of text, or by the last of several codes in one."""
    columns = [[str(cell) for cell in table.cells[:, i]] for i in range(_label_count(table))]
    ends = [[cell.rpartition(",")[2] for cell in column] for column in columns[:1]]
    return columns + [end for end in ends if end != columns[0] and " " not in "".join(end)]


def _transposed(table: Table) -> Table:
    labels = _labels(table)
    columns = period_columns(table.names) or list(range(_label_count(table), len(table.names)))
    columns = [i for i in columns if not TOTAL.fullmatch(table.names[i])] or columns
    cells = table.cells[:, columns].T
    while not any(cells[-1]) and not table.names[columns[len(cells) - 1]] and len(cells) > 1:
        cells = cells[:-1]
    times = [_period(table.names[i]) or table.names[i] for i in columns[: len(cells)]]
    distinct = max(labels, key=lambda row: len(set(row)), default=[""] * len(table.lines))
    rows = [distinct, *(row for row in labels if row is not distinct)]
    if timed := all(map(is_value, times)):  # last, so that a position counts the rows from 0
        cells = np.column_stack([cells, np.array(times, dtype=object)])
    names, *aliases = [row + ["time"] * timed for row in rows]
    return Table(
        names,
        cells,
        np.full(len(cells), table.header_line or table.lines[0]),
        header_line=table.header_line,
        aliases=aliases,
        layout="across",
        column_lines=table.lines.tolist() + [table.header_line or 0] * timed,
    )


def _runs_across(table: Table, request: Request) -> bool:
    """Whether the series is a row: the headings are times, or a row has the name asked for."""
    wanted = request.column
    periods = period_columns(table.names)
    if isinstance(wanted, str):
        if any(fold(wanted) in map(fold, row) for row in [table.names, *table.aliases]):
            if periods and request.header is None and not table.mostly(0, is_value):
                request.warnings.append(
                    f"the column {wanted!r} has one value from each row, and time runs along the "
                    "rows. For a series in time, give a row's label as column="
                )
            return False
        several = len(table.names) - _label_count(table) > 1
        return several and any(fold(wanted) in map(fold, row) for row in _labels(table))
    if len(periods) > 2 and not any(table.mostly(i, is_value) for i in range(min(periods[0], 1))):
        if wanted is not None and request.header is None and request.header_line is None:
            raise Refusal(
                f"time runs along line {table.header_line}, so a position is ambiguous. "
                f"Choose a row by its label, as in column={_transposed(table).names[0]!r}",
                table.opening(),
            )
        return wanted is None
    lone = len(table.lines) == 1 and not any(table.names) and len(table.names) > 3
    return wanted is None and lone and all(is_number(c) or is_gap(c) for c in table.cells[0, 1:])


def _one_grain(table: Table, request: Request) -> Table:
    """Of years, quarters and months in one column, keep whichever has the most rows."""

    def grains(cells: Array) -> Array:
        codes, distinct = patterns(cells)
        found = [next((g for g, p in _GRAINS.items() if p.fullmatch(c)), "") for c in distinct]
        return np.array(found)[codes]

    for column, name in enumerate(table.names):
        cells = table.cells[:, column]
        if column > 2 and not names_a_time(name):
            continue
        seen = set(grains(np.r_[spread(cells), cells[-1:]]))
        if len(seen) < 2 or "" in seen or "" in (found := grains(cells)):
            continue
        if not all(map(_period, spread(cells))):
            continue
        kept = max(reversed(_GRAINS), key=lambda grain: np.count_nonzero(found == grain))
        for grain in sorted(set(found) - {kept}):
            rows = np.flatnonzero(found == grain)
            together = table.layout == "down" and rows[-1] - rows[0] < len(rows)
            first, last = table.lines[rows[[0, -1]]]
            request.warnings.append(
                f"the {kept} were read, and the {grain} (first at line {first}) were left out"
                + (f". For the {grain}, pass lines=({first}, {last})" if together else "")
            )
        first, last = table.lines[found == kept][[0, -1]]
        remarks = [line for line in table.remarks if first < line < last]
        return replace(table.rows(found == kept), remarks=remarks)
    return table


def _starting_years(table: Table, request: Request) -> Table:
    """Date a financial year or a season, such as 2001/02, by its start. It is not a February."""

    def is_span(cell: str) -> bool:
        found = re.fullmatch(r"(\d{4})[-/\N{EN DASH}](\d\d){1,2}", cell)
        return found is not None and (int(found[1]) + 1) % 100 == int(found[2])

    for column in range(len(table.names) if len(table.lines) > 1 else 0):
        if all(map(is_span, table.cells[:, column])) and len(set(table.cells[:, column])) > 1:
            example, cells = table.cells[0, column], table.cells.copy()
            cells[:, column] = [cell[:4] for cell in cells[:, column]]
            request.warnings.append(f"years such as {example!r} were read as {example[:4]}")
            return replace(table, cells=cells)
    return table


def one_row_per_time(table: Table, request: Request) -> Table:
    """The table as `request.layout` says to read it, or as its headings and labels suggest."""
    if request.layout == "calendar":
        if request.column is not None:
            raise ValueError("layout='calendar' reads every month, so it takes no column=")
    elif request.layout == "across" or (not request.layout and _runs_across(table, request)):
        if _label_count(table) == len(table.names):
            raise Refusal("no row holds numbers", table.opening())
        table = _transposed(table)
    whole = request.column is None and request.time in (None, False)
    if request.layout == "calendar" or (whole and request.layout is None):
        if table.layout == "across" and len(_season_columns(table.names)[0]) >= 4:
            # A column for each year, and a row for each month.
            order = np.roll(np.arange(len(table.names)), 1)
            turned = replace(table, column_lines=[], cells=table.cells[:, order])
            found = _by_year(replace(turned, names=[table.names[i] for i in order]), request)
            columns = _season_columns(table.names)[0]
            lines = np.tile(np.array(table.column_lines)[columns], len(table.lines))
            return replace(found, lines=lines) if found else table
        table = _by_year(table, request) or table
    return _one_grain(_starting_years(table, request), request)
