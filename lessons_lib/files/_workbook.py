"""From an xlsx workbook to a grid of cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from contextlib import closing

import numpy as np

from lessons_lib._checks import Array
from lessons_lib.files._headings import as_names
from lessons_lib.files._numbers import Stored, is_number
from lessons_lib.files._request import MAX_ARRAY_BYTES, Request, listing, locate, require_size
from lessons_lib.files._table import TOP, Grid

_FILLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_FORMULA_WITH_NO_RESULT = re.compile(
    rb'<(\w+:|)c\b(?![^>]*t="str")[^>]*>\s*<\1f\b[^>]*>(?:[^<]*</\1f>)?+(?!\s*<\1v>[^<])'
)


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime) and value.date() < datetime.date(1900, 1, 2):
        value = value.time() if value.year == 1899 else value  # a time of day with no date
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()  # a workbook cannot tell a date from its midnight
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(int(value) if abs(value) < 1e15 and value == int(value) else value)
    return " ".join(str(value).replace("\u200b", "").split())


def _cells(rows: Iterable[Iterable[object]]) -> Array:
    texts = [list(map(_text, row)) for row in rows]
    for row in texts:
        while row and not row[-1]:
            row.pop()
    while texts and not texts[-1]:
        texts.pop()
    cells = np.full((len(texts), max(map(len, texts), default=0)), "", dtype=object)
    for i, row in enumerate(texts):
        cells[i, : len(row)] = np.array(row, dtype=object)
    return cells


def _sheets(raw: bytes, request: Request, *, results: bool) -> dict[str, Array]:
    import openpyxl  # slow to import. pandas is no help here, since it reads #REF! as a gap

    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=results)
    with closing(book):
        names = [sheet.title for sheet in book.worksheets]
        if request.sheet is not None:
            names = [names[locate(request.sheet, names, "sheet", "sheet")]]
        for name in names:
            book[name].reset_dimensions()  # some programs state them wrongly
        return {name: _cells(book[name].values) for name in names}


def _inspect(raw: bytes) -> bool:
    """Refuse a workbook past the limits, and say whether a formula was never calculated."""
    from openpyxl.utils import column_index_from_string

    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        require_size(unpacked, MAX_ARRAY_BYTES, "bytes when unpacked")
        sheets = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
    for xml in sheets:
        places = _FILLED_CELL.findall(xml)
        columns = {letters.decode() for letters, _ in places}
        width = max(map(column_index_from_string, columns), default=0)
        require_size(width and width * int(places[-1][1]))
    return any(map(_FORMULA_WITH_NO_RESULT.search, sheets))


def workbook_grid(raw: bytes, request: Request) -> Grid:
    """The requested sheet, or the only one that holds numbers."""
    try:
        uncalculated = _inspect(raw)
        with warnings.catch_warnings():
            # These are about styles and other features that do not touch the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            sheets = _sheets(raw, request, results=True)
            formulas = _sheets(raw, request, results=False) if uncalculated else {}
    except (ValueError, MemoryError):
        raise
    except Exception as error:  # a damaged archive fails in zipfile, zlib, XML or openpyxl
        raise ValueError(
            f"it is a zip archive but not a readable xlsx workbook ({error}). "
            "Unpack it, or save it as xlsx or CSV"
        ) from None
    for name, written in formulas.items():  # such a formula would pass for a gap
        saved = np.nonzero(sheets[name])
        written[saved] = sheets[name][saved]
    sheets |= formulas
    # A cover sheet or a page of notes is no rival to the data, even with a number or two on it.
    counts = {name: sum(any(map(is_number, r)) for r in c[:TOP]) for name, c in sheets.items()}
    most = max(counts.values())
    rivals = [name for name in sheets if counts[name] >= min(2, most)]
    if len(rivals) > 1 and most:
        raise ValueError(
            f"several sheets hold numbers ({', '.join(map(repr, rivals))}): pass sheet= to choose. "
            f"The sheets are {listing(list(sheets))}"
        )
    cells = sheets[rivals[0]]
    request.text_of_line = lambda line: " | ".join(cells[line - 1 : line].ravel()).rstrip(" |")
    comments = {
        i + 1: [as_names(cell.removeprefix("# ") for cell in row)]
        for i, row in enumerate(cells)
        if next(filter(None, row), "").startswith("# ")
    }
    rows = np.array([i for i in range(request.skip, len(cells)) if i + 1 not in comments], int)
    # At least two cells, since a row of one empty cell is how a text file spells out a gap.
    return Grid(cells[rows], rows + 1, np.full(len(rows), max(2, cells.shape[1])), comments)
