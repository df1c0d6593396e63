"""Find the character between the cells of a text file."""

import re

import numpy as np

from lessons_lib._checks import Array
from lessons_lib.files._aligned import FIELD
from lessons_lib.files._date_spellings import is_date
from lessons_lib.files._numbers import is_number
from lessons_lib.files._request import Refusal, Request, spread
from lessons_lib.files._spacing import is_count, is_years
from lessons_lib.files._table import TOP

ONE_COLUMN = "\x1f"  # a delimiter that no table of numbers holds
_QUOTED = re.compile('"[^"]*"')


def _commas_are_decimal(lines: list[str], heading: str, request: Request) -> bool | None:
    """Whether lines such as ``1,5`` hold one number each, rather than two. None if either."""
    if request.decimal == ",":
        return True
    pairs = [line.strip().split(",") for line in lines]
    if "," in heading:
        return False
    leading = np.array([p[0] if p[0].isdecimal() else "nan" for p in pairs], dtype=float)
    indexed = len(lines) >= 4 and (is_count(leading) or is_years(leading))
    # A short ramp such as 1,5 2,5 3,5 counts up too, so it takes more to be sure of an index.
    sure = indexed and len({pair[-1] for pair in pairs}) > 2 and (len(lines) > 9 or leading[0] > 1)
    padded = any(re.match(r"0\d", pair[-1]) for pair in pairs if len(pair) > 1)
    if not indexed and (heading or padded):
        return True
    if not heading and not padded and (sure or request.decimal == "."):
        return False
    return None


def _digits(lines: list[str]) -> int:
    return len(re.findall(r"\d|_", "".join(lines)))


def find_delimiter(records: list[str], lines: Array, request: Request) -> str:
    """The delimiter that most lines of data have. A space stands for aligned text."""
    filled = list(filter(str.strip, records))
    bare = [_QUOTED.sub("_", line) for line in spread(filled)]
    bare = [line for line in bare if re.search(r"\d|_", line)]
    # Where the lines that start with a number hold most of the digits, the rest are prose.
    leading = [line for line in bare if re.match(r"[\s,;|]*([-+.]{0,2}\d|_)", line)]
    if 2 * _digits(leading) > _digits(bare):
        bare = leading
    bare = bare[len(bare) // 3 :]
    for delimiter in ";|\t":
        if 2 * sum(delimiter in line.strip(" ") for line in bare) > len(bare):
            padding = delimiter == "\t" and all(re.search(r",\t", line) for line in bare)
            return "," if padding else delimiter
    with_commas = [line for line in bare if "," in line]
    if 2 * _digits(with_commas) < _digits(bare):
        with_commas = [line for line in with_commas if not re.search(r"[a-df-zA-DF-Z]", line)]
    head = [line.strip() for line in filled[:TOP]]
    start = next((i for i, line in enumerate(head) if is_number(line)), 0)
    heading = _QUOTED.sub("_", head[start - 1]) if start else ""
    one_word = re.fullmatch(r"[^\s,]+( *[(\[].*)?", heading)
    if one_word and all(map(is_number, bare)) and any(" " in line.strip() for line in bare):
        return ONE_COLUMN  # the spaces separate thousands
    if not with_commas:
        return " "
    if all(is_number(line.strip()) and " " not in line.strip() for line in with_commas):
        numbers = [line for line in head[start:] if is_number(line)]
        if not any("," in line for line in numbers):
            numbers = with_commas
        if (decimal := _commas_are_decimal(numbers, heading, request)) is not None:
            return ONE_COLUMN if decimal else ","
        example = next(line for line in numbers if "," in line).strip()
        first = next((i for i, line in enumerate(records) if line.strip() == example), 0)
        raise Refusal(
            f"{example!r} is ambiguous: pass decimal=',' if it is one number, "
            "or delimiter=',' if it is two columns",
            lines[first : first + 3],
        )
    for line in with_commas:
        fields = [field for field in FIELD.findall(line) if "," in field]
        if not all(is_number(field) or is_date(field) for field in fields):
            return ","
        cells = [cell.strip() for cell in line.split(",")]
        if all(is_date(cell) or (is_number(cell) and " " not in cell) for cell in cells):
            return ","
    return " "
