"""The shape of each row, and the longest run of rows of one shape.

A row's shape says which of its cells are values (numbers or dates) and which are text. An empty
cell or a gap agrees with either.
"""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from lessons_lib._checks import Array
from lessons_lib.files._date_spellings import is_date
from lessons_lib.files._numbers import SHEET_ERROR, is_gap, is_number, without_flag
from lessons_lib.files._request import Request
from lessons_lib.files._table import TOP
from lessons_lib.files._words import FIELD_WIDTH

EMPTY, GAP, TEXT, VALUE = range(4)

# A mistyped number or a formula counts as a value, so that it is reported and is no heading.
_FAULTY_VALUE = re.compile(
    r"(?i:[<>~]?\s*[-+]?(inf(inity)?|[.,]?\d[\d\W]*+[a-z]?[\d\W]*))|=.*[A-Z]\$?\d.*"
    rf"|{SHEET_ERROR.pattern}"
)
_ALL_ONES = str.maketrans("023456789", "1" * 9)


class Run(NamedTuple):
    """Consecutive rows of one shape, and the columns in which most of them have a value.

    They are `labelled` if most have text to the left of those columns.
    """

    start: int
    stop: int
    columns: Array
    labelled: bool


def is_value(cell: str) -> bool:
    return _is_value(cell.translate(_ALL_ONES))


@lru_cache(maxsize=1024)
def _is_value(cell: str) -> bool:
    if re.fullmatch("'.*[^']", cell):  # a spreadsheet's mark of text
        return False
    return is_number(without_flag(cell)) or is_date(cell) or bool(_FAULTY_VALUE.fullmatch(cell))


def _kind(cell: str) -> int:
    return EMPTY if not cell else GAP if is_gap(cell) else VALUE if is_value(cell) else TEXT


def patterns(cells: Array) -> tuple[Array, list[str]]:
    """Group cells by their spelling with every digit made 1, so that few need a closer look."""
    masked = "\0".join(cells).replace("#DIV/0!", "#N/A").translate(_ALL_ONES).split("\0")
    codes, distinct = pd.factorize(np.array(masked, dtype=object))
    return codes, list(distinct)


def kinds_of(cells: Array, request: Request) -> Array:
    """`EMPTY`, `GAP`, `TEXT` or `VALUE` for each cell."""
    kinds = np.empty(cells.shape, np.int8)
    marks = [mark for mark in request.missing if isinstance(mark, str) and not is_number(mark)]
    rows = max(1, 200_000 // cells.shape[1])
    for start in range(0, len(cells), rows):
        part = cells[start : start + rows]
        codes, distinct = patterns(part.ravel())
        found = np.array([_kind(cell) for cell in distinct])[codes]
        kinds[start : start + rows] = found.reshape(part.shape)
    for mark in filter(None, marks):
        kinds[cells == mark] = GAP
    for i, row in enumerate(cells[:TOP]):
        if FIELD_WIDTH.fullmatch(row[0]) and all(map(FIELD_WIDTH.fullmatch, filter(None, row))):
            kinds[i, row != ""] = TEXT
    return kinds


def leading_kinds(kinds: Array) -> Array:
    """The kind of each row's first cell that is text or a value, or else of its first cell."""
    leading: Array = kinds[np.arange(len(kinds)), (kinds >= TEXT).argmax(axis=1)]
    return leading


def _agree(row: Array, shape: Array) -> bool:
    """Whether two rows hold values, have a label or lack one alike, and differ in no cell."""
    if TEXT in (row.max(), shape.max()) or (row * shape == TEXT * VALUE).any():
        return False
    leading = [kinds[kinds.nonzero()][:1].tolist() for kinds in (row, shape)]
    if leading[1] == [TEXT] and np.count_nonzero(shape) == 2 < np.count_nonzero(row == VALUE):
        return False  # a wide table below pairs of settings
    return leading[0] == leading[1] or not all(leading)


def runs(kinds: Array) -> list[Run]:
    """The runs of rows that hold values, with the likeliest table first."""
    solid = np.where(kinds == GAP, EMPTY, kinds)
    changes = np.flatnonzero(np.r_[True, (solid[1:] != solid[:-1]).any(axis=1)])
    starts, shape = [], None
    for i in changes.tolist():
        row = solid[i]
        if shape is None or not _agree(row, shape):
            starts.append(i)
            shape = row
        else:
            shape = np.maximum(shape, row)
    found = []
    for start, stop in zip(starts, [*starts[1:], len(kinds)], strict=True):
        counts = (kinds[start:stop] == VALUE).sum(axis=0)
        if counts.any():
            marked = (kinds[start:stop] >= GAP).sum(axis=0) * (counts > 0)
            columns = np.flatnonzero(2 * marked > marked.max())
            labels = (kinds[start:stop, : columns[0]] == TEXT).any(axis=1)
            run = Run(start, stop, columns, labelled=bool(labels.mean() > 0.5))
            found.append((int(counts.sum()) * _weight(kinds, run), start, run))
    return [run for *_, run in sorted(found, key=lambda item: item[:2], reverse=True)]


def _weight(kinds: Array, run: Run) -> int:
    """Settings also make runs, but they have a label to the left and no heading above."""
    headed = run.start > 0 and (kinds[run.start - 1, run.columns] == TEXT).all()
    return (1 if run.labelled or run.stop - run.start < 2 else 4) * (2 if headed else 1)
