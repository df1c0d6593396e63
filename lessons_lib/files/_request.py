"""What the caller asked of one file, and the helpers that every format needs to answer."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from lessons_lib._checks import Array, whole_number

MAX_TABLE_BYTES = 50 * 10**6
MAX_TABLE_CELLS = 10**7
MAX_ARRAY_BYTES = 500 * 10**6

_Rows = TypeVar("_Rows", list[str], Array)


class Refusal(ValueError):
    """An error about certain lines of the file, which `read_series` shows below it."""

    def __init__(self, message: str, lines: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.lines = sorted(set(map(int, lines)))


@dataclass
class Request:
    """The arguments of `read_series`, and the warnings gathered while reading."""

    column: str | int | None
    time: str | int | bool | list[str | int] | None
    sheet: str | int | None
    header: bool | None
    skip: int
    delimiter: str | None
    decimal: str | None
    dayfirst: bool | None
    encoding: str | None
    missing: Sequence[str | float]
    blank_rows: str | None
    lines: tuple[int, int | None] | None
    header_line: int | None
    layout: str | None
    warnings: list[str] = field(default_factory=list)
    guessed_code_page: bool = False
    semicolons: bool = False
    text_of_line: Callable[[int], str] | None = None

    def __post_init__(self) -> None:
        whole_number(self.skip, "skip", low=0)
        for name, allowed in [
            ("header", (None, True, False)),
            ("dayfirst", (None, True, False)),
            ("decimal", (None, ".", ",")),
            ("blank_rows", (None, "skip", "missing")),
            ("layout", (None, "down", "across", "calendar")),
        ]:
            if (value := getattr(self, name)) not in allowed:
                raise ValueError(f"{name} must be one of {allowed}, not {value!r}")
        if self.delimiter is not None and len(self.delimiter) != 1:
            raise ValueError(f"delimiter must be one character, not {self.delimiter!r}")
        if self.time == []:
            raise ValueError("time must name at least one column, or be False")
        if self.header_line is not None:
            whole_number(self.header_line, "header_line")
            if self.header is False:
                raise ValueError("header_line was given, but header is False")
        if self.lines is not None:
            if not isinstance(self.lines, tuple | list) or len(self.lines) != 2:
                raise ValueError(f"lines must be a pair (first, last), not {self.lines!r}")
            first = whole_number(self.lines[0], "the first of the lines")
            if self.lines[1] is not None:
                whole_number(self.lines[1], "the last of the lines", low=first)


def fold(name: str) -> str:
    """Reduce a name to what a person would call the same name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def listing(names: Sequence[str]) -> str:
    """List names with their positions, for an error message."""
    shown = [f"{i}: {name[:40]!r}" if name else f"{i}: unnamed" for i, name in enumerate(names)]
    return ", ".join(shown[:30]) + (f" and {len(shown) - 30} more" if len(shown) > 30 else "")


def matches(wanted: str, names: Sequence[str]) -> list[int]:
    """The positions of a name as it is written, or else in any letter case."""
    exact = [i for i, name in enumerate(names) if name == wanted]
    return exact or [i for i, name in enumerate(names) if fold(name) == fold(wanted)]


def locate(wanted: str | int, names: Sequence[str], keyword: str, noun: str = "column") -> int:
    """Find a column or a sheet by its position, its exact name, or its name in any letter case."""
    choices = f"The {noun}s are {listing(names)}"
    if not isinstance(wanted, str):
        try:
            return whole_number(wanted, keyword, low=0, high=len(names) - 1)
        except ValueError as error:
            raise ValueError(f"{error}. {choices}") from None
    found = matches(wanted, names)
    if len(found) != 1:
        count = "several have" if found else "none has"
        raise ValueError(
            f"of the {noun}s, {count} the name {wanted!r}. {choices}. "
            f"Pass {keyword}= with a name or a position"
        )
    return found[0]


def require_size(size: int, limit: int = MAX_TABLE_CELLS, unit: str = "cells") -> None:
    """Refuse a file past a limit."""
    if size > limit:
        raise ValueError(
            f"it is past the size limit of {limit:,} {unit}. Split it, or load it yourself "
            "with pandas or NumPy: the rest of the library takes any array"
        )


def spread(items: _Rows, count: int = 300) -> _Rows:
    """A sample from the whole length of a file, so that a long preamble cannot outvote the data."""
    return items[:: max(1, len(items) // count) | 1]
