"""From the bytes of a text file to a grid of cells."""

import csv
import io
import re
from itertools import compress

import numpy as np
import pandas as pd

from lessons_lib._checks import Array
from lessons_lib.files._aligned import aligned_to_tabs
from lessons_lib.files._delimiter import find_delimiter
from lessons_lib.files._headings import as_names
from lessons_lib.files._numbers import SHEET_ERROR, is_gap, is_number
from lessons_lib.files._request import Refusal, Request, fold, require_size
from lessons_lib.files._table import Grid
from lessons_lib.files._words import names_a_time

_BYTE_ORDER_MARKS = {"utf-32": rb"\xff\xfe\0\0|\0\0\xfe\xff", "utf-16": rb"\xff\xfe|\xfe\xff"}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "cp936", "cp949")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a"
# A comment, unless it heads a column called # or %, or a line that is ruled across the table.
_ASIDE = re.compile(
    r'[ \t"]*([#%](?![,;]\w|"[,;]"?\w)|//)|(?=.*[-=_]{3})[-=_+:|,;\t ]+$|\*{3,}\s*$'
)
_SIGNS = ("#", "%", "//", "---", "===", "___", "***", '"')


def _decode(raw: bytes, request: Request) -> str:
    marked = (name for name, mark in _BYTE_ORDER_MARKS.items() if re.match(mark, raw))
    encoding = request.encoding or next(marked, "")
    if not encoding and raw.count(0) > len(raw) / 4:
        encoding = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        return raw.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"there is no encoding called {encoding!r}") from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"it is not text in {encoding}. Pass the right encoding=") from None
    # Digits are the same in every code page, so a wrong guess can spoil only the headings.
    if isinstance(request.column, str):
        for page in _CODE_PAGES:
            if fold(request.column) in fold(raw[:100_000].decode(page, "replace")):
                return raw.decode(page, "replace")
    request.guessed_code_page = True
    return raw.decode("cp1252", "replace")


def _starts_a_name(lines: list[str], i: int) -> bool:
    """Whether a per cent sign belongs to a heading, as in "% change", and is no comment."""
    line, below = lines[i].lstrip(' "'), "".join(lines[i + 1 : i + 2]).strip()
    if not line.startswith("%") or below[:1] in "%" or (i and lines[i - 1].startswith("%")):
        return False
    delimited = any(line.count(mark) == below.count(mark) > 0 for mark in ",;\t|")
    leading = re.split("[,;\t|]", line)[0]
    return (delimited and not names_a_time(leading)) or (
        " " not in below and (is_number(below) or below.startswith("("))
    )


def _records(text: str, skip: int) -> tuple[Array, list[str], dict[int, str]]:
    """Each record's line and text, and the comments by line. Quoted cells may span lines."""
    lines = text.split("\n")
    keep = np.arange(len(lines)) >= skip
    comments = {}
    signs = [sign for sign in _SIGNS if sign in text]
    for i in sorted({i for sign in signs for i, line in enumerate(lines) if sign in line}):
        line = lines[i]
        if not keep[i]:
            continue
        if _ASIDE.match(line) and not _starts_a_name(lines, i):
            # #N/A and #REF! are cells, and a short rule below a number is a gap.
            word = re.split(r'[\s,;|"]', line.lstrip(' \t"'))[0]
            cell = word.startswith("#") and (is_gap(word) or SHEET_ERROR.fullmatch(word))
            follows = is_number(lines[i - 1].strip()) or (lines[i - 1] == line and keep[i - 1])
            rule = line.strip() == "---" or (line.strip().startswith("*") and is_gap(line.strip()))
            keep[i] = bool(cell or (rule and follows and i))
            if not keep[i] and re.search(r"[^\W_]", line):
                comments[i + 1] = line
        elif line.count('"') % 2 and re.search(r'(^|[,;\t|]) *"([^"]|"")*$', line):
            end = next((j for j in range(i + 1, len(lines)) if lines[j].count('"') % 2), i)
            if end == i or not re.match(r'([^"]|"")*" *($|[,;\t|])', lines[end]):
                raise Refusal(f"the quotation mark on line {i + 1} is never closed", [i + 1])
            lines[i] = " ".join(lines[i : end + 1])
            keep[i + 1 : end + 1] = False
    return np.flatnonzero(keep) + 1, list(compress(lines, keep)), comments


def _comment_splits(comment: str, delimiter: str) -> list[list[str]]:
    """The ways to split a comment, since many programs write their header as one."""
    text = re.sub(r"^\s*([#%]+(?![,;\t])|//)", "", comment.replace('"', ""))
    splits = [text.split(delimiter)]
    if delimiter == " ":
        words = [] if re.search(r"[,.:;](\s|$)", text) else text.split()  # or else it is prose
        splits = [text.split(","), re.split(r"\s{2,}", text.strip()), words]
    return [as_names(map(str.strip, split)) for split in splits]


def _split(records: list[str], delimiter: str, *, quoted: bool) -> tuple[Array, Array]:
    """The cells, and how many each record has. A blank line has none."""
    bare = records
    if quoted and '"' in (text := "\n".join(records)):
        cell = rf'(?<![^\n{re.escape(delimiter)}]) *"(?:[^"\n]|"")*+"'
        bare = re.sub(cell, "_", text).split("\n")
    blank = " " * quoted
    sizes = np.array([line.count(delimiter) + 1 if line.strip(blank) else 0 for line in bare])
    width = max(sizes.max(), 1)
    require_size(width * len(sizes))
    padded = records.copy()
    for i in np.flatnonzero(sizes < width):
        padded[i] += delimiter * (width - max(sizes[i], 1))
    cells = pd.read_csv(
        io.BytesIO(f"{delimiter}\n".join([*padded, ""]).encode()),
        sep=delimiter,
        header=None,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
    ).to_numpy()
    if cells.shape != (len(records), width + 1):
        raise pd.errors.ParserError("its quotation marks do not pair up")
    return np.frompyfunc(str.strip, 1, 1)(cells[:, :-1]), sizes


def text_grid(raw: bytes, request: Request) -> Grid:
    """Decode a delimited or aligned text file and split it into cells."""
    text = _decode(raw, request)
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    if "\0" in text:  # fixed-width exports pad a cell with NULs
        text = re.sub('(?<!\0)\0++(?=[,;|"\t\r\n]|$)', "", text)
    binary = any(chr(code) in text for code in range(9))
    if binary or re.match(r'\s*(<[!?a-zA-Z]|\{|\[\s*[\[{\d"-])', text):
        raise ValueError("it is not a table in plain text, nor xlsx, npy or WAV. Export it as CSV")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
    require_size(text.count("\n") + max(map(text.count, ";\t|,")))
    declared = re.match(r'(?i)"?sep=(.)"?[ \t]*\n', text)
    request.text_of_line = lambda line: "".join(text.split("\n", line)[line - 1 : line])
    lines, records, comments = _records(text, max(request.skip, int(bool(declared))))
    if not records:
        raise Refusal("it holds no column of numbers", list(comments)[:3])
    delimiter = request.delimiter or (declared and declared[1])
    delimiter = delimiter or find_delimiter(records, lines, request)
    request.semicolons = delimiter == ";"
    unplaced: frozenset[int] = frozenset()
    try:
        if aligned := delimiter == " ":
            records, unplaced = aligned_to_tabs(records, lines)
        cells, sizes = _split(records, "\t" if aligned else delimiter, quoted=not aligned)
    except pd.errors.ParserError as error:
        raise ValueError(f"it cannot be split into cells ({str(error).strip()})") from None
    names = {line: _comment_splits(c, delimiter) for line, c in comments.items()}
    return Grid(cells, lines, sizes, names, delimiter, unplaced)
