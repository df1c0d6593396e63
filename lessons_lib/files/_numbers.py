"""Numbers as people and spreadsheets write them, converted a column at a time."""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from lessons_lib._checks import Array
from lessons_lib.files._request import Refusal, Request

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "-nan", "<na>", "null", "none", "missing", "?", ".", ".."}
    | {"...", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}"}
    | {":", ": c", ": z", ": u", "[x]", "[z]", "[c]", "----", "-----"}
    | {"*" * width for width in range(1, 13)}  # as Fortran writes a number that does not fit
    | {"#n/a", "#nv", "#div/0!", "#value!", "#num!"}
)
SHEET_ERROR = re.compile(r"#(REF!|NAME\?|NULL!|SPILL!|CALC!|BEZUG!|WERT!)")
# Weather services and statistics offices mark an estimate or a break after the number.
_FLAG = re.compile(r"(?m)(?<=\d)(?:[*#]{1,2}| +#.*| [bdeprsu]{1,3}| ?[(\[][bepr][)\]])$")

# These patterns work on a whole column at once, as text with a cell on each line.
_UNITS = "$€£¥₹%"
# A sign between digits stays, or 5€50 would be 550.
_WRAPPING = re.compile(
    rf"""(?m)^=?["']*|["']+$|(?<![\d., ]) *[{_UNITS}] *| *[{_UNITS}] *(?!.*\d)"""
)
_SPELLINGS = str.maketrans(
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}", "-")
    | dict.fromkeys("'\N{RIGHT SINGLE QUOTATION MARK}\xa0\u202f\u2009", " ")
    | dict.fromkeys("EDd", "e")
    | {chr(ord(c) + 0xFEE0): c for c in "0123456789+-.,"}  # the full-width forms
)
_NOT_A_NUMBER = {
    mark: re.compile(
        rf"(?m)^(?![-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+"
        rf"|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}})(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:e[-+]?\d+)?$)"
    )
    for mark, group in (".,", ",.")
}
_SIMPLE = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_UNLIKE_THOUSANDS = re.compile(r"(?m)^(?![-+]?[1-9]\d{0,2}[.,]\d{3}$).*[.,].*")


class Stored(str):
    """A number that a workbook held as a number, so that its decimal point is beyond doubt."""

    __slots__ = ()


def is_gap(cell: str) -> bool:
    # Buoys write MM, but in small letters it is a unit.
    return cell.lower() in MISSING or cell == "MM"


def without_flag(text: str) -> str:
    return _FLAG.sub("", text)


def _is_plain(text: str, marks: str) -> bool:
    return not text.encode().translate(None, f"0123456789+-e\n{marks}".encode())


def _tidy(text: str) -> str:
    """Drop currency signs and quotation marks, and respell signs, spaces and exponents."""
    if _is_plain(text, ".,") and "-\n" not in text + "\n":
        return text
    text = _WRAPPING.sub("", text).translate(_SPELLINGS)
    return re.sub(r"(?m)^(?:\((.*)\)|(.*)-)$", r"-\1\2", text)


def _marks(tidy: str) -> list[str]:
    return [mark for mark in ".," if not _NOT_A_NUMBER[mark].match(tidy)]


def is_number(cell: str) -> bool:
    """Whether `cell` is a number with either decimal mark."""
    return bool(_SIMPLE.fullmatch(cell) or _marks(_tidy(cell)))


def _proven_mark(tidy: str) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    readings = (_marks(cell[0]) for cell in _UNLIKE_THOUSANDS.finditer(tidy))
    return next((marks[0] for marks in readings if len(marks) == 1), None)


def _decimal_mark(tidy: str, others: Iterable[str], lines: Array, request: Request) -> str:
    if mark := request.decimal or ("." if _is_plain(tidy, "") else _proven_mark(tidy)):
        return mark
    doubtful = re.search(r"(?m)^[-+]?\d+[.,]\d{3}$", tidy)
    elsewhere = _proven_mark(_tidy("\n".join(c for c in others if not isinstance(c, Stored))))
    if not doubtful or elsewhere == ".":
        return "."
    if elsewhere == "," and "," in tidy:
        return ","
    # Three decimals are common. They are suspect among semicolons, or beside a bare 987.
    if not (elsewhere or "," in tidy or request.semicolons or re.search(r"(?m)^\d{3}$", tidy)):
        return "."
    cell = doubtful[0]
    line = lines[tidy.count("\n", 0, doubtful.start())]
    raise Refusal(
        f"{cell!r} is ambiguous: pass decimal='.' if it means {cell.replace(',', '')}, "
        f"or decimal=',' if it means {cell.replace('.', '').replace(',', '.')}",
        [line],
    )


def parse_numbers(cells: Array, lines: Array, others: Iterable[str], request: Request) -> Array:
    """Read a column under one convention. The table's `others` cells may show which it is."""
    absent = MISSING | {word.lower() for word in request.missing if isinstance(word, str)}
    present = np.array([cell.lower() not in absent and cell != "MM" for cell in cells])
    stored = np.array([type(cell) is Stored for cell in cells]) & present
    typed = present & ~stored
    text = "\n".join(cells[typed])
    if len(units := [unit for unit in _UNITS if unit in text]) > 1:
        firsts = [lines[typed][text.count("\n", 0, text.index(unit))] for unit in units]
        raise Refusal(f"a column mixes the units {' and '.join(units)}", firsts)
    if 0 < text.count("%") < present.sum():
        signed = np.array(["%" in cell for cell in cells])
        firsts = [lines[present & signed][0], lines[present & ~signed][0]]
        raise Refusal("a column mixes percentages with plain numbers", firsts)
    if not _is_plain(text, ".,") and (flag := _FLAG.search(text)):
        first = text.count("\n", 0, flag.start())
        text, count = _FLAG.subn("", text)
        request.warnings.append(
            f"flags after numbers ({count}, first {cells[typed][first]!r} at line "
            f"{lines[typed][first]}) were dropped, and the numbers were kept"
        )
    text = _tidy(text)
    mark = _decimal_mark(text, others, lines[typed], request)
    digits = text.replace(" ", "").replace("," if mark == "." else ".", "").replace(",", ".")
    values = np.full(len(cells), np.nan)
    values[stored] = cells[stored]
    # Unlike pandas.to_numeric, astype rounds correctly, so saved numbers come back exactly.
    with suppress(ValueError):
        values[typed] = pd.Series(digits.split("\n"), dtype=object).astype(float)
    faults = typed & ~np.isfinite(values)
    if (faults.any() or not _is_plain(text, mark)) and (fault := _NOT_A_NUMBER[mark].search(text)):
        faults = typed & (np.cumsum(typed) > text.count("\n", 0, fault.start()))
    if faults.any():
        raise _refusal(cells[faults], lines[faults][0], mark, request)
    return values


def _refusal(cells: Array, line: int, mark: str, request: Request) -> Refusal:
    """Refuse the first of `cells`, and name the words among the rest that could be gaps too."""
    cell = cells[0]
    words = [c for c in pd.unique(cells[:5000]) if not is_number(without_flag(c))]
    marks = [*request.missing, *(words if 0 < len(words) < 5 else [cell])]
    fault = f"which is not a finite number. If it marks a gap, pass missing={marks!r:.200}"
    if _marks(_tidy(cell)) not in ([], [mark], [".", ","]):
        fault = f"but the decimal mark is {mark!r} in this column. Correct it"
        if request.decimal and all(_marks(_tidy(c)) != [mark] for c in cells[:5000]):
            fault += ", or leave decimal out"
    elif cell.startswith("="):
        fault = "a formula with no saved result. Open the file in a spreadsheet and save it again"
    return Refusal(f"line {line} holds {cell[:40]!r}, {fault}", [line])
