"""The rows in and round a table that are not its data, and what the caller is told of them."""

import re

import numpy as np

from lessons_lib._checks import Array
from lessons_lib.files._date_spellings import is_date
from lessons_lib.files._gaps import is_code
from lessons_lib.files._numbers import is_number
from lessons_lib.files._request import Refusal, spread
from lessons_lib.files._row_shapes import TEXT, Run, patterns
from lessons_lib.files._table import Grid, Table
from lessons_lib.files._table_edges import Rows
from lessons_lib.files._words import TOTAL


def find_totals(rows: Rows, body: Array) -> Array:
    """The rows that sum up others. Where many have such a label, it is the name of a series."""
    worded = rows.kinds[body, : rows.run.columns[-1]] == TEXT
    found = np.zeros(len(body), dtype=bool)
    for column in np.flatnonzero(worded.any(axis=0)):
        labels = rows.grid.cells[body, column]
        known = [label for label in set(labels[worded[:, column]]) if TOTAL.fullmatch(label)]
        if known and 3 * (marked := np.isin(labels, known)).sum() <= len(body):
            found |= marked
    # A row with a date of its own is a sample, whatever else it says.
    keys = rows.grid.cells[body[found], rows.key]
    totals: Array = body[found][np.array([is_number(k) or not is_date(k) for k in keys], bool)]
    if totals.size:
        rows.request.warnings.append(
            f"line {rows.grid.lines[totals[0]]} was left out as a total: {_quote(rows, totals[0])}"
            + (f", with {totals.size - 1} more like it" if totals.size > 1 else "")
        )
    return totals


def interruptions(rows: Rows, start: int, stop: int, width: int) -> tuple[list[int], list[int]]:
    """The remarks among the rows, and the headings that recur. A new heading is refused."""
    lines = rows.grid.lines
    above = {rows.label(i) for i in range(min(start, 200))} - {""}
    remarks, repeats = [], []
    odd = ~rows.is_data | ((rows.kinds[:, 0] == TEXT) & (not rows.labelled))
    for i in (start + np.flatnonzero(odd[start:stop])).tolist():
        words = rows.words(i)
        if rows.label(i) in above:
            repeats.append(i)
        elif rows.is_data[i] or rows.has_value[i] or not (rows.kinds[i] == TEXT).any():
            continue  # a row with a fault, which is reported if its column is read
        elif len(rows.run.columns) == 1 and rows.all_text[i] and len(words) <= width:
            if not start and 0 < i < min(10, stop // 2) and rows.is_data[i + 1 : stop].all():
                raise Refusal(
                    f"line {lines[i]} holds {words[-1][:40]!r}: pass lines=({lines[i + 1]}, None) "
                    f"if it is a heading, or missing={[words[-1][:40]]} if it marks a gap",
                    lines[i - 1 : i + 2],
                )
        elif rows.all_text[i] and start < i < stop - 1 and len(words) == width:
            last = i - 1 - int(rows.is_data[start:i][::-1].argmax())
            after = i + int(rows.is_data[i:stop].argmax())
            raise Refusal(
                f"line {lines[i]} starts another table: pass lines=({lines[start]}, {lines[last]}) "
                f"for the one above it, or lines=({lines[after]}, {lines[stop - 1]}) for the rest",
                lines[[last, i, after]],
            )
        else:
            remarks.append(i)
    return remarks, repeats


def report_outside(rows: Rows, found: list[Run], start: int, stop: int, top: int) -> None:
    """Warn of a footnote, and of rows above the table that could have been data."""
    grid, warnings = rows.grid, rows.request.warnings
    for run in found[1:]:
        bare = not (rows.kinds[run.start : run.stop] == TEXT).any()
        if run.stop <= start and bare and run.stop - run.start >= 5:
            span = f"({grid.lines[run.start]}, {grid.lines[run.stop - 1]})"
            warnings.append(f"a shorter table was left out: lines={span} reads it")
    for i in range(int(np.searchsorted(grid.lines, top, "right")), start):
        if top and rows.has_value[i] and is_number(grid.cells[i, rows.run.columns[-1]]):
            warnings.append(f"line {grid.lines[i]} was left out as a heading: {_quote(rows, i)}")
    above = {rows.words(i) for i in range(min(start, 200))}
    if notes := [i for i in range(stop, len(rows)) if rows.words(i) not in above]:
        warnings.append(
            f"the text from line {grid.lines[notes[0]]} on was left out as a footnote: "
            f"{_quote(rows, notes[0])}"
        )


def report_value_in_heading(rows: Rows, start: int, stop: int) -> None:
    """Warn of a second row of headings such as "about 3.67", with a number spelt as the data is."""
    grid, column, i = rows.grid, rows.run.columns[-1], start - 1
    if i < 1 or not rows.all_text[i - 1 : start].all() or grid.lines[i] - grid.lines[i - 1] > 1:
        return
    words = grid.cells[i, column].split()
    if len(words) == 2 and all(any(map(is_number, cell.split())) for cell in rows.words(i)):
        _, spellings = patterns(spread(grid.cells[start:stop, column]))
        if any(is_number(word) and word in spellings for word in patterns(np.array(words))[1]):
            rows.request.warnings.append(
                f"line {grid.lines[i]} was taken for a heading: {_quote(rows, i)}. "
                "If it is data, correct it"
            )


def _quote(rows: Rows, i: int) -> str:
    return repr(" ".join(rows.words(i))[:60])


def declared_codes(rows: Rows, stop: int) -> list[float]:
    """A gap code alone on the line below a table of several columns."""
    words = rows.words(stop) if stop < len(rows) else ()
    lone = len(words) == 1 and is_number(words[0]) and re.fullmatch(r"[-+.\deE]+", words[0])
    return [float(words[0])] if lone and is_code(float(words[0])) else []


def blank_lines(grid: Grid, table: Table, *, at_top: bool) -> dict[int, int]:
    empty = (grid.cells == "").all(axis=1)
    top = table.header_line if table.header_line in grid.lines else table.lines[0]
    empty &= (grid.lines > top) | ((grid.sizes == 1) & at_top)
    # Those beside recurring headings only set them apart.
    places = np.searchsorted(table.lines, table.repeats)
    empty[empty] = ~np.isin(np.searchsorted(table.lines, grid.lines[empty]), places)
    return dict(zip(grid.lines[empty].tolist(), grid.sizes[empty].tolist(), strict=True))
