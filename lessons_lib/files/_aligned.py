"""Split text whose columns are set apart by spaces."""

import re
from collections import Counter
from itertools import pairwise

from lessons_lib._checks import Array
from lessons_lib.files._date_spellings import MONTHS
from lessons_lib.files._numbers import is_gap, is_number
from lessons_lib.files._request import require_size, spread
from lessons_lib.files._row_shapes import is_value

Spans = list[tuple[int, int]]

_PLAIN_LINE = re.compile(r"[-+.,0-9eE \t]*")
_ONE_FIELD = re.compile(r'-?[^\s"-]+([eE]-\d+)?')
_TOUCH = re.compile(r"\d-")
_MONTH = rf"(?:{'|'.join(MONTHS)})\.?"
# The single spaces in a date, and before its clock time, do not end a field. A minus sign does,
# where numbers of fixed width touch.
FIELD = re.compile(
    r'"[^"]*"|-?\d+\.\d+(?=-\d+\.\d)|\d{4}(?=-9+\.9)'
    rf"|(?:(?:\d\d?\.? )?{_MONTH} (?:\d\d?,? )?\d{{4}}(?![^ \t])|\d{{4}} Q[1-4]\b|[^ \t]+)"
    r"(?:(?<=[-/. \d]\d\d) \d\d?:\d\d[^ \t]*)?(?: [ap]m\b)?",
    re.IGNORECASE,
)


def _texts(fields: list[re.Match[str]]) -> list[str]:
    return [field[0].strip('"') for field in fields]


def _without_remark(fields: list[re.Match[str]]) -> list[re.Match[str]]:
    cells = _texts(fields)
    return fields[
        : max((i + 1 for i, c in enumerate(cells) if is_value(c) or is_gap(c)), default=0)
    ]


def _columns(records: list[str]) -> tuple[int, Spans]:
    """The usual number of fields, and where each column lies if they line up."""
    sample = [list(FIELD.finditer(line)) for line in spread(records)]
    counts: Counter[int] = Counter()
    for fields in sample:
        if values := sum(map(is_value, _texts(fields))):
            counts[len(fields)] += 4 if 2 * values > len(fields) else 1
    width = max(counts, key=lambda count: (counts[count], count), default=1)
    full = [fields for fields in sample if len(fields) == width and _without_remark(fields)]
    shapes = [tuple(is_value(c) or is_gap(c) for c in _texts(fields)) for fields in full]
    usual = max(set(shapes), key=shapes.count, default=())
    regular = [fields for fields, shape in zip(full, shapes, strict=True) if shape == usual]
    columns = list(zip(*regular, strict=True))
    spans = [(min(f.start() for f in column), max(f.end() for f in column)) for column in columns]
    # Columns of fixed width may touch. Others line up only if a space runs between them.
    fixed = all(len({field.end() for field in column}) == 1 for column in columns)
    apart = all(left[1] < right[0] + fixed for left, right in pairwise(spans))
    return width, spans if apart else []


def _under(fields: list[re.Match[str]], spans: Spans) -> list[str] | None:
    """Put each field in the column whose edge it shares. Those past the last column follow."""
    inside = [field for field in fields if field.start() <= spans[-1][1]]
    places = [
        [i for i, (a, b) in enumerate(spans) if f.start() == a or f.end() == b] for f in inside
    ]
    placed = {p[0]: cell for p, cell in zip(places, _texts(inside), strict=True) if len(p) == 1}
    if len(placed) < len(inside) or not inside:
        return None
    return [placed.get(i, "") for i in range(len(spans))] + _texts(fields[len(inside) :])


def _over(fields: list[re.Match[str]], spans: Spans) -> list[str] | None:
    """Gather the words of a heading by their nearest columns, if every column gets one."""
    names = [""] * len(spans)
    for field in fields:
        overlaps = [min(b, field.end()) - max(a, field.start()) for a, b in spans]
        i = overlaps.index(max(overlaps))
        if field.start() > spans[-1][1] + 1 and field.string[field.start() - 2] == " ":
            return None
        names[i] = f"{names[i]} {field[0]}".strip()
    return names if all(names) else None


def _cells(line: str, spans: Spans, width: int) -> tuple[list[str], bool]:
    """The cells of a line, and whether it lacks one and does not show which."""
    if (
        _PLAIN_LINE.fullmatch(line)
        and len(cells := line.split()) == width
        and not _TOUCH.search(line)
    ):
        return cells, False  # the usual line, at a fraction of the cost
    fields = list(FIELD.finditer(line))
    cells = _texts(fields)
    if not cells or (len(cells) == width and (not spans or fields[-1].start() <= spans[-1][1])):
        return cells, False
    wide = re.split(r"\s{2,}", line.strip())
    fits = len(wide) == width and not all(map(is_number, cells))
    if fits and not any(map(is_number, cells)):
        return wide, False
    if len(cells) >= width > 1 and all(is_value(c) or is_gap(c) for c in cells[:width]):
        return cells[: 2 * width + 2], False  # with a remark
    numeric = is_value(cells[0]) and len(_without_remark(fields)) > 1
    if spans and (placed := _under(fields, spans)) and (numeric or len(cells) < width):
        return placed[: 2 * width + 2], False
    if fits:
        return wide, False
    if spans and len(cells) > width > 1 and not numeric and (names := _over(fields, spans)):
        return names, False
    # With a cell missing and nothing to show which, only a leading date can be placed.
    short = 1 < len(cells) < width and is_number(cells[-1]) and is_value(cells[0])
    return cells[: 2 * width + 2], short  # enough of a title to show that it is one


def aligned_to_tabs(records: list[str], lines: Array) -> tuple[list[str], frozenset[int]]:
    """Mark the cells, since pandas would shift a row that has an empty one. List the doubtful."""
    fields = sum(map(len, map(str.split, records)))
    require_size(fields)
    if fields == len(records) and all(map(_ONE_FIELD.fullmatch, records)):
        return records, frozenset()
    width, spans = _columns(records)
    marked, unplaced = [], set()
    for record, line in zip(records, lines.tolist(), strict=True):
        cells, short = _cells(record, spans, width)
        marked.append("\t".join(cells) or " " * ('"' in record))
        if short:
            unplaced.add(line)
    return marked, frozenset(unplaced)
