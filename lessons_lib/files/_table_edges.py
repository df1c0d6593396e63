"""Where the table starts and stops: the longest run, and the rows round it that carry it on."""

import re
from contextlib import suppress
from functools import cached_property

import numpy as np

from lessons_lib._checks import Array
from lessons_lib.files._date_spellings import is_date, is_year
from lessons_lib.files._numbers import is_number
from lessons_lib.files._request import Request, fold
from lessons_lib.files._row_per_time import period_columns
from lessons_lib.files._row_shapes import EMPTY, GAP, TEXT, VALUE, Run, leading_kinds
from lessons_lib.files._table import Grid
from lessons_lib.files._words import NOTE, names_a_time


class Rows:
    """The rows of a grid that has no empty ones, each compared with the shape of one run."""

    def __init__(self, grid: Grid, kinds: Array, run: Run, request: Request) -> None:
        self.grid, self.kinds, self.run, self.request = grid, kinds, run, request
        self.key, self.labelled = int(run.columns[0]), run.labelled
        inside, own = kinds[run.start : run.stop], kinds[:, run.columns]
        self.has_value = (own == VALUE).any(axis=1)
        self.all_text = (own == TEXT).all(axis=1)
        leading = leading_kinds(own)
        # With nothing in its first cell, a row of gaps is a row of units such as "-".
        gaps = (own <= GAP).all(axis=1) & (
            (own[:, 0] == GAP)
            | (kinds[:, (inside == VALUE).any(axis=0)] == VALUE).any(axis=1)
            | (self.labelled & (grid.sizes > self.key))
        )
        if self.labelled:  # "Source: census, 2020" would have the shape of a row
            notes = [i for i in range(len(own))[-20:] if NOTE.match(grid.cells[i, 0])]
            if len(notes) < len(inside) / 2:
                leading[notes], gaps[notes] = TEXT, False
        self.is_data = (leading == VALUE) | gaps
        wordless = (inside == TEXT).mean(axis=0) < 0.5
        self.is_exact = (
            (leading == VALUE)
            & ~(kinds[:, wordless] == TEXT).any(axis=1)
            & (2 * (own != EMPTY).sum(axis=1) > len(run.columns))
            & ~np.isin(grid.lines, list(grid.unplaced))
        )

    def __len__(self) -> int:
        return len(self.kinds)

    def words(self, i: int) -> tuple[str, ...]:
        return tuple(filter(None, self.grid.cells[i]))

    def label(self, i: int) -> str:
        """The text that starts a row, less its numbers, by which a heading is known again."""
        kinds = self.kinds[i]
        starts_with_text = kinds[kinds.nonzero()][0] == TEXT
        is_setting = self.has_value[i] and not self.labelled
        text = " ".join(self.words(i)[: 1 if is_setting else None])
        return re.sub(r"\b\d+\b", "1", text) if starts_with_text else ""

    def is_sure_heading(self, i: int) -> bool:
        """Whether a row names a time, or the column that was asked for."""
        wanted = fold(str(self.request.column))
        named = any(names_a_time(word) or fold(word) == wanted for word in self.words(i))
        return named and not self.has_value[i]

    def has_comment_for_names(self, i: int) -> bool:
        """Whether a comment that could head a row stands between it and some settings."""
        splits = self.grid.comments.get(self.grid.lines[i] - 1, [])
        apart = self.labelled and self.grid.lines[i] - self.grid.lines[i - 1] > 2
        return bool(apart and any(len(split) >= len(self.words(i)) for split in splits))

    def heads_periods(self, i: int) -> bool:
        return len(period_columns(list(self.grid.cells[i]))) > 2

    @cached_property
    def _keys(self) -> Array | None:
        """The first column of values, if it is numbers that run one way, as times do."""
        chosen = np.flatnonzero(self.is_exact[self.run.start : self.run.stop]) + self.run.start
        keys = np.array([_number(cell) for cell in self.grid.cells[chosen, self.key]])
        steps = np.diff(keys)
        ordered = len(keys) > 1 and ((steps >= 0).all() or (steps <= 0).all())
        return keys if ordered and len(self.run.columns) > 1 else None

    def belongs(self, i: int, neighbour: int) -> bool:
        """Whether a row at an edge that starts with a value is data, and not a title or a note."""
        cell, beside = self.grid.cells[[i, neighbour], self.key]
        words, own = self.words(i), self.kinds[i, self.run.columns]
        if self.labelled and i < neighbour and self.heads_periods(neighbour):
            return bool(self.is_exact[i])  # or else it is a setting above a row of years
        if self.is_exact[i] or not self.has_value[i]:
            return True
        if len(words) == 2 and words[0] == beside and all(map(is_year, words)):
            return False  # the first and the last year of the record
        if len(own) > 1 and np.isin(own, (GAP, VALUE)).all():
            return True  # with a remark
        delimited = self.grid.delimiter != " " and self.grid.sizes[i] == self.grid.sizes[neighbour]
        if delimited and TEXT not in own and len(words) > 1:
            return True  # with empty cells
        if not cell:
            return i > neighbour or TEXT not in own
        if is_date(beside) and not is_number(beside):
            return is_date(cell) and not is_number(cell)
        if self._keys is not None:
            step = (_number(cell) - _number(beside)) * np.sign(i - neighbour)
            reach = 3 * max(np.abs(np.diff(self._keys)).max(), self._keys[0] % 1 == 0)
            return bool(0 <= step * (np.sign(self._keys[-1] - self._keys[0]) or 1) <= reach)
        # With no times to go by, a title shows itself by words after a number unlike the data.
        wordy = (self.kinds[i] == TEXT).sum() > (self.kinds[neighbour] == TEXT).sum()
        unlike = not beside.isdecimal() or is_year(cell) > is_year(beside)
        return not (wordy and self.key == 0 and cell.isdecimal() and unlike)


def _number(cell: str) -> float:
    with suppress(ValueError):
        return float(cell.replace(",", "."))
    return np.nan


def _anchors(rows: Rows) -> Array:
    """The rows of the run that are data beyond doubt."""
    span = np.arange(rows.run.start, rows.run.stop)
    exact = span[rows.is_exact[span]]
    valued: Array = span[(rows.kinds[span] == VALUE).any(axis=1)]
    return exact if exact.size else valued


def _walk(rows: Rows, edge: int, step: int) -> int:
    """The last row of data that is reached from `edge` without a break."""
    while 0 <= edge + step < len(rows) and rows.is_data[edge + step]:
        if not rows.belongs(edge + step, edge) or (step < 0 and rows.has_comment_for_names(edge)):
            break
        edge += step
    return edge


def _carries_on_above(rows: Rows, above: int, start: int) -> bool:
    """Whether the row `above` is more of the table, though text stands between it and `start`."""
    between = range(above + 1, start)
    headings = [i for i in between if rows.all_text[i]]
    earlier = {rows.words(i) for i in range(min(above, 200)) if not rows.is_data[i]}
    if any(rows.words(i) in earlier for i in headings):
        return True
    if rows.labelled:  # these rows look like settings, so any sign of a new start is believed
        if any(map(rows.is_sure_heading, between)) or rows.heads_periods(start):
            return False
        others = np.flatnonzero(~rows.is_data[:above])
        last = np.flatnonzero(rows.is_data[:start])[-1]
        adjacent = rows.grid.lines[start] - rows.grid.lines[last] <= 2
        return bool(adjacent or (others.size and rows.is_sure_heading(others[-1])))
    several = above > 0 and rows.is_exact[above - 1]
    if len(rows.run.columns) == 1:
        return several or not any(map(rows.is_sure_heading, between))
    return several or not headings


def extent(rows: Rows) -> tuple[int, int]:
    """The first row of the table, and the one after its last."""
    anchors = _anchors(rows)
    exact = np.flatnonzero(rows.is_exact)
    start = _walk(rows, int(anchors[0]), -1)
    while (before := np.searchsorted(exact, start)) and _carries_on_above(
        rows, int(exact[before - 1]), start
    ):
        start = _walk(rows, int(exact[before - 1]), -1)
    # Straight under the names, a row that starts with a value is data, however odd it looks.
    if start > 1 and rows.is_data[start - 1] and rows.is_sure_heading(start - 2):
        start -= int(rows.kinds[start - 1, rows.key] == VALUE)
    last = max(anchors[-1], exact[-1] if exact.size else 0)
    return start, _walk(rows, int(last), 1) + 1
