"""Recognise a file by its content, and hand it to the reader for its format."""

import io
import numbers
import os
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, Literal

from lessons_lib._checks import warn
from lessons_lib.files import _request
from lessons_lib.files._arrays import npy_series, wav_series
from lessons_lib.files._data_column import table_series
from lessons_lib.files._find_table import find_table
from lessons_lib.files._long import LONG, long_series
from lessons_lib.files._request import Refusal, Request, require_size
from lessons_lib.files._series import Series
from lessons_lib.files._text import text_grid
from lessons_lib.files._workbook import workbook_grid

_NPY = b"\x93NUMPY"
_WAV = (b"RIFF", b"RIFX", b"RF64")
_OTHER_FORMATS: dict[bytes | tuple[bytes, ...], str] = {
    b"\xd0\xcf\x11\xe0": "an xls or password-protected workbook. Save it as plain xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF document. Export its table as CSV",
    (b"ID3\x03", b"ID3\x04", b"OggS", b"fLaC"): "compressed audio. Convert it to WAV",
}


def _rewound(stream: BinaryIO, taken: bytes, limit: int) -> tuple[BinaryIO, int]:
    """A stream that can be read more than once, as it was before `taken` was read, and its size."""
    if isinstance(stream, io.BufferedReader | io.BytesIO) and stream.seekable():
        start = stream.tell() - len(taken)
        size = stream.seek(0, os.SEEK_END) - start
        stream.seek(start)
        if size >= len(taken):  # a device has no size
            require_size(size, limit, "bytes")
            return stream, size
        stream.seek(start + len(taken))
    copy = io.BytesIO()
    while taken:
        copy.write(taken)
        require_size(copy.tell(), limit, "bytes")
        taken = stream.read(2**20)
    size = copy.tell()
    copy.seek(0)
    return copy, size


def _quoted_lines(error: ValueError, request: Request) -> str:
    """The lines that a refusal is about, with their numbers."""
    if not isinstance(error, Refusal) or request.text_of_line is None:
        return ""
    shown = ""
    for line in error.lines:
        text = "".join(c if c.isprintable() else " " for c in request.text_of_line(line)[:101])
        shown += f"\n{line:>7}: {text[:100].rstrip()}{'...' * (len(text) > 100)}"
    return shown


def _read(stream: BinaryIO, request: Request) -> Series:
    raw = stream.read(8)
    if not isinstance(raw, bytes):
        raise TypeError("an open file must be in binary mode: open it with 'rb'")
    for signature, description in _OTHER_FORMATS.items():
        if raw.startswith(signature):
            raise ValueError(f"it is {description}")
    is_array = raw.startswith((_NPY, *_WAV))
    limit = _request.MAX_ARRAY_BYTES if is_array else _request.MAX_TABLE_BYTES
    stream, size = _rewound(stream, raw, limit)
    is_workbook = raw.startswith(b"PK\x03\x04")
    is_text = not (is_array or is_workbook or request.sheet is not None)
    if is_text and size > LONG and (series := long_series(stream, request)):
        return series
    raw = stream.read()
    if is_workbook:
        return table_series(find_table(workbook_grid(raw, request), request), request)
    if request.sheet is not None:
        raise ValueError("sheet= was given, but it is not a workbook")
    if is_array:
        return (npy_series if raw.startswith(_NPY) else wav_series)(raw, request)
    if not raw.strip():
        raise ValueError("it is empty")
    return table_series(find_table(text_grid(raw, request), request), request)


def read_series(
    path: str | os.PathLike[str] | BinaryIO,
    column: str | int | None = None,
    *,
    time: str | int | Sequence[str | int] | Literal[False] | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    skip: int = 0,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    missing: Sequence[str | float] | str | float = (),
    blank_rows: Literal["skip", "missing"] | None = None,
    lines: tuple[int, int | None] | None = None,
    header_line: int | None = None,
    layout: Literal["down", "across", "calendar"] | None = None,
) -> Series:
    r"""Read one series from CSV, TSV or aligned text, an xlsx workbook, an npy array or a WAV file.

    The table is the longest run of rows of one shape. What stands above it is names, units or a
    preamble. The result's `source` shows what was chosen, and a keyword overrides each guess. If
    the file is ambiguous, the error shows the lines and says which keyword settles it.

    Parameters
    ----------
    path : str, os.PathLike or binary file
        A file on this computer, or one that is already open.
    column : str or int, optional
        The data column, by its name in any letter case or its position from 0. For a stereo
        recording, ``"left"`` or ``"right"``. By default, the only column of numbers that is not
        a date, a year or an index. Where time runs along the rows, the label of a row.
    time : str, int, sequence of them or False, optional
        The time column, or several: a date and a clock time, or year, month, day, hour, minute
        and second. Columns whose names do not say which they are go in that order.
        ``False`` ignores the times, and takes the rows as they stand.
    sheet : str or int, optional
        The sheet of a workbook. By default, the only one that holds numbers.
    header : bool, optional
        Whether the first row, after `skip` and any comments, names the columns.
    skip : int, optional
        How many lines to ignore at the top.
    delimiter : str, optional
        The character between cells. A space stands for any run of spaces.
    decimal : {".", ","}, optional
        The decimal mark. The other mark may then separate thousands.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February.
    encoding : str, optional
        The text encoding. UTF-8, UTF-16 and UTF-32 are recognised. Anything else is read as a
        Windows code page, which can spoil a heading but not a number.
    missing : sequence of str or float, optional
        More marks of a gap, such as ``-99.99``. Empty cells, ``NA``, ``NaN``, ``#N/A``, a dash
        and their like are always gaps.
    blank_rows : {"skip", "missing"}, optional
        What an empty row means in a table with no time column. By default a row of empty cells
        among the data is a gap, with a warning.
    lines : (int, int or None), optional
        The first and last lines of data, counted from 1 as in the error messages. ``None`` is the
        end of the file. The names are still looked for above the first.
    header_line : int, optional
        The line that names the columns. It may be a comment.
    layout : {"down", "across", "calendar"}, optional
        Whether the series runs down a column, along a row, or through a row for each year and a
        column for each month or quarter. Naming one month as `column` gives that month alone.

    Returns
    -------
    Series
        The values as floats with NaN in the gaps, and their times or rate where known.

    Raises
    ------
    ValueError
        If the file is ambiguous, damaged or past the size limit, or its times repeat or are
        out of order.

    Warns
    -----
    UserWarning
        If the sampling is uneven, the rows were reversed to put the oldest first, a footnote,
        a total or a flag was left out, dates could not be read, or a value looks like a code for
        a gap.

    Notes
    -----
    The limits are 50 MB and ten million cells for text and workbooks, and 500 MB for npy and WAV.
    With pandas 2, dates before 1678 are refused. Integer recordings of any bit depth are scaled to
    :math:`\pm 1`. Currency and per cent signs are dropped, so that the text ``12%`` is 12.
    See :doc:`/book/reference/your_data`.

    Examples
    --------
    >>> import io
    >>> text = b"Rain gauge\nYear;Depth\n2021;61,5\n2022;\n2023;58,25\n"
    >>> series = read_series(io.BytesIO(text))
    >>> series.name, series.values.tolist(), series.times.tolist()
    ('Depth', [61.5, nan, 58.25], [2021.0, 2022.0, 2023.0])
    """
    given = [missing] if isinstance(missing, str | numbers.Real | float) else list(missing)
    gaps = [mark if isinstance(mark, str) else float(mark) for mark in given]
    times = list(time) if isinstance(time, Sequence) and not isinstance(time, str) else time
    request = Request(
        column,
        times,
        sheet,
        header,
        skip,
        delimiter,
        decimal,
        dayfirst,
        encoding,
        gaps,
        blank_rows,
        lines,
        header_line,
        layout,
    )
    try:
        if isinstance(path, str | os.PathLike):
            label = Path(path).name
            with Path(path).expanduser().open("rb") as stream:
                series = _read(stream, request)
        elif hasattr(path, "read"):
            label = str(getattr(path, "name", "the file"))
            series = _read(path, request)
        else:
            raise TypeError(f"path must be a path or an open file, not {type(path).__name__}")
    except ValueError as error:
        raise ValueError(f"Cannot read {label}: {error}.{_quoted_lines(error, request)}") from None
    for message in request.warnings:
        warn(f"In {label}, {message}.")
    return series
