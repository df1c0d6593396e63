"""Find the table in a grid: it is the longest run of rows of one shape.

What stands above it is names, units or a preamble, and what stands below it is a footnote. The
caller's `lines`, `header` and `header_line` each replace one of the guesses.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lessons_lib._checks import Array
from lessons_lib.files import _headings, _left_out
from lessons_lib.files._date_spellings import is_year
from lessons_lib.files._headings import Heading, as_names, heading
from lessons_lib.files._numbers import is_number
from lessons_lib.files._request import Refusal, Request, fold, listing, spread
from lessons_lib.files._row_per_time import period_columns
from lessons_lib.files._row_shapes import VALUE, Run, kinds_of, leading_kinds, runs
from lessons_lib.files._table import TOP, Grid, Table
from lessons_lib.files._table_edges import Rows, extent
from lessons_lib.files._words import REMARKS


def _rows(grid: Grid, request: Request) -> tuple[Rows, list[Run], slice]:
    """The filled rows, the runs among them, and the rows that the caller allows."""
    used = (grid.cells != "").any(axis=1)
    if not used.all():
        grid = grid._replace(cells=grid.cells[used], lines=grid.lines[used], sizes=grid.sizes[used])
    low, high = 0, len(grid.lines)
    if request.lines is not None:
        first, last = request.lines
        low = int(np.searchsorted(grid.lines, first))
        high = high if last is None else int(np.searchsorted(grid.lines, last, "right"))
        if low >= high:
            raise ValueError(f"there is nothing on lines={request.lines}")
    elif request.header_line is not None:
        low = int(np.searchsorted(grid.lines, request.header_line, "right"))
    elif request.header:
        low = 1
    kinds = kinds_of(grid.cells, request) if high else np.empty((0, 0))
    found = runs(kinds[low:high]) if low < high else []
    if not found:
        raise Refusal("it holds no column of numbers", grid.lines[max(low - 1, 0) :][:3])
    found = [run._replace(start=run.start + low, stop=run.stop + low) for run in found]
    return Rows(grid, kinds, found[0], request), found, slice(low, high)


def _steps_by_one(cells: Array) -> bool:
    numbers = np.array(cells if all(map(str.isdecimal, cells)) else [], dtype=float)
    return len(numbers) > 1 and bool((np.diff(numbers) == 1).all())


def _is_heading_of_numbers(rows: Rows, start: int, stop: int) -> bool:
    """Whether the first row of the run is names, such as years, for all its shape."""
    cells, line = rows.grid.cells, int(rows.grid.lines[start])
    if stop - start < 2:
        return False
    names = as_names(cells[start])
    if start == 0 and names == ["", *map(str, range(cells.shape[1] - 1))]:
        return True  # as pandas heads columns that have no names
    if names[:13] == ["", *map(str, range(1, 13))] and cells[start + 1, 0]:
        return True
    top = cells[start : start + 5, rows.run.columns]
    headed = start > 0 and rows.all_text[start - 1] and len(rows.words(start - 1)) > 1
    periods = period_columns(names)
    if headed or period_columns(list(cells[start + 1])) or _steps_by_one(top[:, 0]):
        return False
    wanted = fold(str(rows.request.column))
    by_label = any(wanted in map(fold, row[: rows.key]) for row in cells[start + 1 : stop][:TOP])
    if periods and periods[0] > 0 and (len(periods) > 2 or by_label):
        return True
    if _steps_by_one(top[0]) and not _steps_by_one(top[1]) and not 0 < int(top[0, 0]) <= 1500:
        if rows.request.layout == "across":
            return True
        raise Refusal(
            f"line {line} is ambiguous: pass skip={line - 1} with header=True if it names the "
            f"columns ({listing(names)}), or with header=False if it is data",
            rows.grid.lines[start : start + 2],
        )
    return False


def _bounds(rows: Rows, allowed: slice, request: Request) -> tuple[int, int]:
    if request.lines is not None:
        return allowed.start, allowed.stop
    start, stop = extent(rows)
    if request.header is None and request.header_line is None:
        return start + _is_heading_of_numbers(rows, start, stop), stop
    start = allowed.start
    while start and not rows.is_data[start] and start + 1 < stop:
        if _headings.unit_share(as_names(rows.grid.cells[start])) < 0.5 and rows.has_value[start]:
            break
        if len(rows.run.columns) == 1 and _headings.unit_share(as_names(rows.words(start))) < 1:
            break
        start += 1
    return start, stop


def _headings_above(
    rows: Rows, start: int, width: int, request: Request
) -> tuple[Heading | None, list[Heading]]:
    grid = rows.grid
    if request.header is False:
        return None, []
    if (line := request.header_line) is not None:
        splits = grid.comments.get(line) or [list(row) for row in grid.cells[grid.lines == line]]
        if not splits or line >= grid.lines[start]:
            raise Refusal(f"header_line={line} is not a row of names above the data", [line])
        return heading(line, min(splits, key=lambda split: abs(len(split) - width))), []
    if request.header:
        return heading(grid.lines[0], grid.cells[0]), []
    below = start
    while request.lines and start > 0 and rows.is_data[start - 1]:
        start -= 1  # the names may stand above rows that were not asked for
    with suppress(Refusal):
        start += start < below and _is_heading_of_numbers(rows, start, len(rows))
    first, size = int(grid.lines[start]), max(width, grid.sizes[start] * (grid.delimiter != " "))
    # Titles, settings and spans of years may look like data, and are no names.
    plain = [i for i in range(max(0, start - 30), start) if not rows.is_data[i]]
    with suppress(Refusal):
        if start and rows.is_data[start - 1] and _is_heading_of_numbers(rows, start - 1, len(rows)):
            plain.append(start - 1)
    above = [heading(grid.lines[i], grid.cells[i]) for i in plain]
    comments = [
        heading(line, split)
        for line in sorted(line for line in grid.comments if line < first)[-3:]
        for split in [split for split in grid.comments[line] if width <= len(split) <= size][:1]
    ]
    nearest = max((line for line in grid.comments if line < first), default=0)
    if comments and comments[-1].line != nearest:
        comments = [row for row in comments if _headings.is_timed(row)]
    return _headings.choose(above, [row for row in comments if row.cells], width, first)


def _names(rows: Rows, body: Array, row: Heading | None, width: int, request: Request) -> list[str]:
    """A name for each column. Past the last of them, a row may hold only a remark."""
    grid, kinds = rows.grid, rows.kinds[body]
    sizes = grid.sizes[body]
    names = row.cells if row else []
    if grid.delimiter == " ":
        names = [name.removesuffix(",") for name in names]
    valued = np.flatnonzero((kinds[:, :width] == VALUE).any(axis=0))
    needed = int(valued[-1]) + 1 if valued.size else 0
    if row and len(names) < needed:
        # An empty cell at the end of the heading is a column with no name.
        size = max(grid.sizes[grid.lines == row.line], default=0) * (grid.delimiter != " ")
        if size < needed and request.header_line is None:
            full = body[kinds[:, needed - 1] == VALUE]
            names = _headings.line_up(
                row, grid.cells[full], grid.lines[full], needed, grid.delimiter
            )
            width = len(names) if sizes.min() < needed and grid.delimiter == "," else width
    elif row and grid.delimiter == " " and len(names) > sizes.max():
        names = _headings.joined(names, grid.cells[body[0]])
        if not all(map(REMARKS.fullmatch, names[sizes.max() :])):
            request.warnings.append(
                f"line {row.line} has more names than the rows have cells, "
                "so check that they line up"
            )
    names = names + [""] * (max(width, 0 if row else sizes.min()) - len(names))
    names = names[: grid.cells.shape[1]]
    # Values beyond the last column may be the halves of numbers.
    beyond = kinds[:, len(names) :]
    if beyond.size and (wide := body[leading_kinds(beyond) == VALUE]).size:
        line, size = grid.lines[wide[0]], len(as_names(grid.cells[wide[0]]))
        raise Refusal(
            f"line {line} has {size} cells, but the columns are {listing(names)}. "
            + (_headings.QUOTE_COMMAS if grid.delimiter == "," else "Correct it"),
            [row.line if row else grid.lines[body[0]], line],
        )
    return names


def _require_placed(rows: Rows, body: Array, width: int) -> None:
    """Rows that lack cells are read from the left, which suits only a year that is not over."""
    grid = rows.grid
    unplaced = grid.lines[body][np.isin(grid.lines[body], list(grid.unplaced))]
    if not unplaced.size:
        return
    fault = f"line {unplaced[0]} has fewer than {width} values"
    dated = is_year(grid.cells[body[-1], 0])
    if width < 13 or unplaced[0] != grid.lines[body[-1]] or not dated:
        raise Refusal(
            f"{fault}, and its spacing does not show which is missing. Write NaN in the gap",
            [grid.lines[body[0]], unplaced[0]],
        )
    if width > 13:
        rows.request.warnings.append(f"{fault}, which were taken for its first")


def _report_doubts(rows: Rows, body: Array, *, headed: bool) -> None:
    """Warn of first rows that were read as data, and might not be."""
    cells, lines, request = rows.grid.cells, rows.grid.lines, rows.request
    start, stop = body[0], body[-1] + 1
    breaks = np.flatnonzero(np.diff(lines[body]) > 1)
    if (
        rows.labelled
        and len(rows.run.columns) == 1
        and not headed
        and breaks.size == 1
        and request.lines is None
    ):
        below = lines[body[breaks[0] + 1]]
        request.warnings.append(
            f"if the rows above line {below} are settings, pass lines=({below}, {lines[stop - 1]})"
        )
    if request.header is None and not start and cells.shape[1] == 1 and cells[0, 0] == "0":
        decimals = [cell for cell in spread(cells[1:, 0]) if is_number(cell)]
        if decimals and all("." in cell or "e" in cell for cell in decimals):
            request.warnings.append("if the leading 0 is pandas's heading, pass header=True")


def find_table(grid: Grid, request: Request) -> Table:
    """Separate the names and the body of a table from everything round them."""
    rows, found, allowed = _rows(grid, request)
    cells, lines = rows.grid.cells, rows.grid.lines
    start, stop = _bounds(rows, allowed, request)
    if start >= stop:
        raise Refusal("it holds no rows of numbers below its header", lines[:3])

    body = np.arange(start, stop)
    widths = cells.shape[1] - (cells[spread(body)] != "")[:, ::-1].argmax(axis=1)
    usual = Counter(widths.tolist())
    width = max(max(usual, key=lambda w: (usual[w], w)), rows.key + 1)
    row, stack = _headings_above(rows, start, width, request)
    remarks, repeats = _left_out.interruptions(rows, start, stop, width)
    across = request.layout == "across" or (row and len(period_columns(row.cells)) > 2)
    totals = (
        body[:0]
        if across or request.lines
        else _left_out.find_totals(rows, body[rows.has_value[body]])
    )
    body = np.setdiff1d(body, np.array([*remarks, *repeats, *totals], int), assume_unique=True)
    if not body.size:
        raise Refusal("it holds no rows of numbers below its header", lines[start : start + 3])
    names = _names(rows, body, row, width, request)

    _require_placed(rows, body, width)
    codes = _left_out.declared_codes(rows, stop)
    _report_doubts(rows, body, headed=row is not None)
    if request.lines is None and request.header is None and request.header_line is None:
        _left_out.report_value_in_heading(rows, start, stop)
    if request.lines is None:
        _left_out.report_outside(
            rows, found, start, len(rows) if codes else stop, row.line if row else 0
        )

    table = Table(
        names,
        cells[slice(start, stop) if len(body) == stop - start else body, : len(names)],
        lines[body],
        header_line=row.line if row else None,
        aliases=[other.cells for other in stack if other is not row],
        remarks=lines[remarks].tolist(),
        repeats=lines[repeats].tolist(),
        codes=codes,
    )
    blank = _left_out.blank_lines(grid, table, at_top=not start)
    if request.lines is not None:
        first, last = request.lines
        blank = {line: size for line, size in blank.items() if first <= line <= (last or line)}
    return replace(table, blank=blank)
