"""Reads and writes the marks file, which has usually been through a spreadsheet in between."""

import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from course._encodings import decode
from course._files import replace_file
from lessons_lib._formulas import guard_inside, starts_as_formula, unguard_inside

Row = dict[str, str]

FORMAT = "1"

# A spreadsheet would respell 007, a number of over 15 digits, 1e5, 3-4 and "true".
_RESPELLED = re.compile(r"(?i)'*(0\d|(\d{16,}|\d+e\d+|\d+([-/:]\d+)+|true|false)$)")
_SIGNED_NUMBER = re.compile(r"[+-]\d+([.,]\d+)?")
_DECIMAL = re.compile(r"\s*[+-]?\d*[.,]\d+\s*")
_BY_HAND = re.compile(r"written \d+|adjustment")
_COMPUTED = ("automatic", "total", "out of", "tests gave")


def read_rows(path: Path, *, encoding: str | None = None, known: Iterable[str] = ()) -> list[Row]:
    """If the file is not Unicode, `encoding` names its encoding, or `known` text may show it."""
    if not path.exists():
        return []
    with suppress(OSError, UnicodeDecodeError):
        known = [*known, _previous(path).read_text("utf-8")]
    try:
        text = decode(path.read_bytes(), known, encoding)
    except ValueError as error:
        raise ValueError(f"{path} {error}") from None
    try:
        return _parse(path, re.sub(r"\Asep=.\r?\n", "", text))
    except csv.Error as error:
        raise ValueError(f"{path} is not valid CSV ({error})") from None


def _parse(path: Path, text: str) -> list[Row]:
    reader = csv.DictReader(io.StringIO(text, newline=""), delimiter=_delimiter(text), restval="")
    reader.fieldnames = headings = list(map(_unquote, reader.fieldnames or []))
    if not {"key", "format"} <= set(headings):
        raise ValueError(f"{path} must have the columns 'key' and 'format' in its first row")
    if len(set(headings)) < len(headings):
        raise ValueError(f"{path} needs a different heading for every column")
    rows, keys = [], set()
    for row in reader:
        where = f"{path}, line {reader.line_num},"
        if None in row:
            raise ValueError(f"{where} has more cells than there are headings")
        if row["format"] not in ("", FORMAT):
            raise ValueError(f"{where} has format {row['format']}, from a later release")
        if row["key"] and row["key"] in keys:
            raise ValueError(f"{where} repeats the key {row['key']}: delete one of the two rows")
        keys.add(row["key"])
        if any(row.values()):
            rows.append({heading: _unquote(value) for heading, value in row.items()})
    return rows


def write_rows(path: Path, rows: list[Row], headings: list[str], *, backup: bool = True) -> None:
    """Replace the file in one step, with the separator that it had. Keep the last one beside it."""
    headings = list(dict.fromkeys([*headings, *(heading for row in rows for heading in row)]))
    last = path.read_bytes() if path.exists() else b""
    delimiter = _delimiter(last.decode("latin-1"))
    if delimiter != ",":
        rows = _with_one_decimal_mark(rows, "," if delimiter == ";" else ".")
    stream = io.StringIO(newline="")
    writer = csv.DictWriter(stream, headings, delimiter=delimiter)
    writer.writerow({heading: _quote(heading) for heading in headings})
    for row in rows:
        writer.writerow({h: _quote(v, may_be_number=h != "student") for h, v in row.items()})
    content = stream.getvalue().encode("utf-8-sig", "replace")
    if content != last:
        if last and backup:
            replace_file(_previous(path), last)
        replace_file(path, content)


def _previous(path: Path) -> Path:
    return path.with_suffix(".previous.csv")


def _delimiter(text: str) -> str:
    return max(",;\t", key=re.split("[\r\n]", text, maxsplit=1)[0].count)


def _with_one_decimal_mark(rows: list[Row], default: str) -> list[Row]:
    """Follow the marks entered by hand, since a spreadsheet may read the other mark as a date."""
    entered = [v for row in rows for h, v in row.items() if _BY_HAND.fullmatch(h)]
    marks = ["," if "," in value else "." for value in entered if _DECIMAL.fullmatch(value)]
    mark = max([default, *marks], key=marks.count)

    def respelled(heading: str, value: str) -> str:
        is_mark = heading in _COMPUTED or _BY_HAND.fullmatch(heading)
        return re.sub("[.,]", mark, value) if is_mark and _DECIMAL.fullmatch(value) else value

    return [{heading: respelled(heading, value) for heading, value in row.items()} for row in rows]


def _needs_quote(text: str) -> bool:
    return starts_as_formula(text) or bool(_RESPELLED.match(text))


def _quote(text: str, *, may_be_number: bool = False) -> str:
    if may_be_number and _SIGNED_NUMBER.fullmatch(text):
        return text
    return ("'" if _needs_quote(text) else "") + guard_inside(text)


def _unquote(text: str) -> str:
    text = unguard_inside(text)
    return text.removeprefix("'") if _needs_quote(text) else text
