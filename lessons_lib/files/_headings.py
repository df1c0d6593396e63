"""Pick the row of names from what stands above a table, and line it up with the columns."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._formulas import unguard_inside
from lessons_lib.files._date_spellings import is_date, month_number
from lessons_lib.files._numbers import is_number
from lessons_lib.files._request import Refusal, listing, spread
from lessons_lib.files._row_shapes import is_value
from lessons_lib.files._spacing import is_count
from lessons_lib.files._table import TOP
from lessons_lib.files._words import INDEX, PARTS, UNIT, names_a_time, plain_name

QUOTE_COMMAS = "A number with a comma in it needs quotation marks"
_DEEPEST = 9  # rows of headings


class Heading(NamedTuple):
    """A row above the table, with no empty cells at its end."""

    line: int
    cells: list[str]


def as_names(cells: Iterable[str]) -> list[str]:
    # The apostrophe is a spreadsheet's mark of text, as `write_csv` puts it.
    names = [unguard_inside(c[1:] if re.fullmatch("'.*[^']", c) else str(c)) for c in cells]
    while names and not names[-1]:
        names.pop()
    return names


def heading(line: int, cells: Iterable[str]) -> Heading:
    return Heading(int(line), as_names(cells))


def _is_part(name: str) -> bool:
    return names_a_time(name) or any(re.fullmatch(p, plain_name(name)) for p in PARTS.values())


def is_timed(row: Heading) -> bool:
    leading = plain_name(row.cells[0])
    return any(map(names_a_time, row.cells)) or bool(leading and INDEX.fullmatch(leading))


def _is_unit(cell: str) -> bool:
    return bool(UNIT.fullmatch(cell)) or is_value(cell)


def unit_share(names: list[str]) -> float:
    """How much of a row is units, field widths or numbers. "yr" and its like could be either."""
    cells = [name for name in names if name and not (len(name) < 3 and _is_part(name))]
    return sum(map(_is_unit, cells)) / len(cells) if cells else 1.0


def _best(stack: list[Heading], width: int) -> Heading:
    """The lowest row, unless it looks like a subheading and one above looks more like names."""
    lowest = stack[-1]
    if unit_share(lowest.cells) < 0.5 and all(lowest.cells) and len(lowest.cells) >= width:
        return lowest

    def rank(row: Heading) -> tuple[bool | int, ...]:
        share = unit_share(row.cells)
        worded = not all(map(_is_unit, row.cells)) and not (
            len(row.cells) == 2 and is_value(row.cells[1])
        )
        whole = len(row.cells) >= width
        return worded, is_timed(row), whole, share < 0.5, row.line if worded else -row.line

    rivals = [row for row in stack[:-2] if is_timed(row)]
    return max(rivals + stack[-2:], key=rank)


def _stack(rows: list[Heading], *, spaced: bool = False) -> list[Heading]:
    """The last rows, as far up as they follow one another. A rule may part names from units."""
    top = len(rows) - 1
    while top > 0:
        step, upper = rows[top].line - rows[top - 1].line, rows[top - 1]
        parted = step == 2 and unit_share(rows[top].cells) == 1 and (spaced or is_timed(upper))
        if step > 1 and not parted:
            break
        top -= 1
    return rows[max(top, 0) :][-_DEEPEST:]


def _is_prose(rows: list[Heading]) -> bool:
    """Whether the last row reads as the end of a preamble, more than as one name."""
    text = re.sub(r"[(\[].*", "", " ".join(rows[-1].cells)).strip()
    marked = len(rows) > 1 or re.search(r":|\.$|\d", text)
    return len(text.split()) > (1 if marked else 3)


def choose(
    above: list[Heading], comments: list[Heading], width: int, first_line: int
) -> tuple[Heading | None, list[Heading]]:
    """The row of names, if there is one, and all the rows that head the columns."""
    rows = [row for row in above if len(row.cells) >= width or sum(map(bool, row.cells)) > 1]
    spaced = bool(rows) and first_line - rows[-1].line > 1
    if width == 1 and spaced and _is_prose(rows):
        rows = []
    elif rows and not is_timed(last := rows[-1]):
        # Above a table with no names there may still be settings, or a title of a few words.
        setting = len(last.cells) == 2 and is_number(last.cells[1])
        rows = [] if spaced and (setting or len(last.cells) < width - 1) else rows
    # Where settings such as a date of issue run down to the data, the title is the best name.
    titles = [row for row in rows if plain_name(row.cells[0]) == "title"]
    if titles and width == 2 and is_date(rows[-1].cells[-1]):
        return titles[0], rows
    stack, notes = _stack(rows, spaced=spaced), _stack(comments)
    best = _best(stack, width) if stack else None
    fitting = best is not None and len(best.cells) == width
    if notes and not (best and fitting and is_timed(best)):
        commented = _best(notes, width)
        if best is None:
            return commented, notes
        detached = notes[0].line - stack[-1].line > 1
        if commented.line > best.line and (is_timed(commented) or detached or not fitting):
            return commented, notes
    return best, stack


def _looks_like_time(cells: Array) -> bool:
    return all(is_date(cell) or re.fullmatch(r"[12]\d{3}(\.\d+)?", cell) for cell in spread(cells))


def _split_number(names: list[str], cells: Array) -> bool:
    """Whether two neighbouring cells of every row could be one number with a comma in it."""
    rows = spread(cells)
    points = any("." in cell and is_number(cell) for cell in rows.flat)
    pattern = r"-?\d{1,3},\d{3}(\.\d+)?" + ("" if points else r"|-?\d+,\d+")
    return any(
        all(re.fullmatch(pattern, f"{left},{right}") for left, right in rows[:, i : i + 2])
        for i, name in enumerate(names)
        if not _is_part(name)
    )


def joined(names: list[str], row: Array) -> list[str]:
    """Rejoin the names of aligned text: a unit in brackets, and "date time" over one cell."""
    whole: list[str] = []
    for name in names:
        cell = row[len(whole) - 1] if 0 < len(whole) <= len(row) else ""
        stamped = " " in cell and ":" in cell and " " not in whole[-1]
        if cell and (name[:1] in ("(", "[") or (stamped and (_is_part(name) or ":" in name))):
            whole[-1] += f" {name}"
        else:
            whole.append(name)
    return whole


def line_up(row: Heading, body: Array, lines: Array, width: int, delimiter: str) -> list[str]:
    """Give each of `width` columns its name, where there are more cells than names."""
    names = row.cells
    if len(names) == width - 1 and all(names):
        counted = all(map(str.isdecimal, body[:TOP, 0])) and is_count(body[:TOP, 0].astype(float))
        aligned = any(_looks_like_time(body[:, i]) for i, n in enumerate(names) if names_a_time(n))
        if (counted and not aligned) or month_number(names[0]) == 1:
            return ["", *names]  # R and pandas leave the row numbers without a heading
    fault = f"line {lines[0]} has {width} cells, but the columns are {listing(names)}"
    if delimiter == "," and _split_number(names, body[:, :width]):
        advice = QUOTE_COMMAS
    elif not is_timed(row) and (
        _looks_like_time(body[:, 0]) or not np.all([is_value(cell) for cell in spread(body[:, 0])])
    ):
        advice = (
            f"Nothing shows which column has no name: pass lines=({lines[0]}, {lines[-1]}) with "
            "header=False, and choose the column by its position"
        )
    else:
        return names
    raise Refusal(f"{fault}. {advice}", [row.line, lines[0]])
