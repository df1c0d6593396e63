"""Read a long text file a block at a time, with pandas's parser, if its rows are all regular.

The layout is found as for any file, in an abridgement: the two ends and a few lines of each block.
Whatever is not regular is left to the general reader, which alone reports faults in the data.
"""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from lessons_lib._checks import Array
from lessons_lib.files import _time_columns
from lessons_lib.files._data_column import Choice, NoChoice, choose, make_series, showing_columns
from lessons_lib.files._date_spellings import parse_dates
from lessons_lib.files._find_table import find_table
from lessons_lib.files._numbers import MISSING, is_number
from lessons_lib.files._request import MAX_TABLE_CELLS, Request
from lessons_lib.files._row_per_time import one_row_per_time
from lessons_lib.files._series import Series
from lessons_lib.files._table import TOP, Table
from lessons_lib.files._text import text_grid
from lessons_lib.files._time_parts import part_numbers

LONG = 2**19  # bytes
_BLOCK = 2**21
_PREAMBLE = 400  # lines
_HEAD, _TAIL, _GLIMPSE = TOP + _PREAMBLE, 200, 6  # lines
_GAPS = {spell(gap) for gap in MISSING for spell in (str.lower, str.upper, str.title)}
_GAPS |= {"NaN", "MM"}
_COMMENT = re.compile(rb'(?m)^[ \t"]*(#(?!N/A)|%|//)')
# Before 3.1, pandas's default parser may miss the last digit.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


class _Irregular(ValueError):
    """The general reader is needed."""


def _require(condition: object) -> None:
    if not condition:
        raise _Irregular


def _blocks(stream: BinaryIO, start: int) -> Iterator[tuple[int, int, bytes]]:
    """Whole lines, some at a time, with the number of the first and their count."""
    stream.seek(start)
    line = 1
    while block := stream.read(_BLOCK):
        block += stream.readline()
        block += b"" if block.endswith(b"\n") else b"\n"
        count = int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
        yield line, count, block
        line += count


def _abridged(stream: BinaryIO, start: int) -> dict[int, bytes]:
    kept: dict[int, bytes] = {}
    ending = b""
    for line, count, block in _blocks(stream, start):
        _require(b"\0" not in block)
        wanted = min(count, max(_HEAD - len(kept), _GLIMPSE))
        kept.update(enumerate(block.split(b"\n", wanted)[:wanted], line))
        ending, total = (b"" if count > _TAIL else ending) + block, line + count - 1
    _require(total > _HEAD + _TAIL)
    _require(total * len(kept[_HEAD].split()) <= MAX_TABLE_CELLS)
    _require(total * max(map(kept[_HEAD].count, b",;|")) <= MAX_TABLE_CELLS)
    tail = ending.rsplit(b"\n", _TAIL + 1)[1:-1]
    kept.update(enumerate(tail, total - len(tail) + 1))
    _require(not any(b"\r" in text.rstrip(b"\r") for text in kept.values()))
    return dict(sorted(kept.items()))


def _frame(block: bytes, count: int, delimiter: str, size: int, **options: Any) -> pd.DataFrame:
    """Parse lines that all have `size` cells."""
    marked = b"#" in block or b"%" in block or (b"/" in block and b"//" in block)
    _require(not (marked and _COMMENT.search(block)))
    if size == 1 and b" " not in block and b"\t" not in block:
        delimiter = "\t"  # which pandas splits at faster than at runs of spaces
    if delimiter == " ":
        spaces = np.frombuffer(block, np.uint8) <= ord(" ")
        _require(np.count_nonzero(spaces[1:] > spaces[:-1]) == count * size)
        options.pop("usecols")  # or pandas would pass over a row with too many cells
    elif size == 1:
        _require(delimiter.encode() not in block)
    else:
        others = bytes(set(range(256)) - {ord(delimiter), ord("\n")})
        _require(block.translate(None, others) == (delimiter * (size - 1) + "\n").encode() * count)
    padded = block.startswith(b" ") or f"{delimiter} ".encode() in block[:10_000]
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO(block),
        sep=r"\s+" if delimiter == " " else delimiter,
        header=None,
        keep_default_na=False,
        skipinitialspace=padded,
        encoding_errors="replace",
        low_memory=False,
        **options,
        **_EXACT,
    )
    _require(len(frame) == count and (delimiter != " " or frame.shape[1] == size))
    return frame


def _iso(cells: Array) -> Array:
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # NumPy warns of a time zone
        return cells.astype("datetime64[us]")


def _dates(cells: Array, request: Request) -> Array:
    """Dates or clock times from bytes, with NumPy doing as much as it can."""
    _require(cells.view(np.uint8)[cells.itemsize - 1 :: cells.itemsize].max() == 0)
    letters = cells.view(np.uint8).reshape(len(cells), -1)
    first = cells[0].decode("latin-1")
    if re.search(r":\d\d[-+]\d\d:\d\d$", first) and not letters[:, len(first)].any():
        zone = letters[:, len(first) - 6 : len(first)].astype(int) - ord("0")
        signs = ord(",") - ord("0") - zone[:, 0]  # the comma lies between plus and minus
        digits = zone[:, [1, 2, 4, 5]]
        _require((abs(signs) == 1).all() and 0 <= digits.min() <= digits.max() <= 9)
        letters[:, len(first) - 6 :] = 0
        shift = (signs * (digits @ [600, 60, 10, 1])).astype("timedelta64[m]")
        local = _dates(cells, request)
        _require(local.dtype.kind == "M")
        utc: Array = local - shift
        return utc
    if re.fullmatch(r"\d{4}-\d\d-\d\d([ T][\d:.]+Z?)?", first) and _alike(letters, b"-", 4, 7):
        if first.endswith("Z"):
            letters[letters == ord("Z")] = 0
        return _iso(cells)
    clock = re.search(r"(?<![^ T])\d\d:\d\d(:\d\d(\.\d+)?)?$", first)
    if clock and _alike(letters, b":", clock.start() + 2) and not letters[:, clock.end()].any():
        epoch = np.tile(np.frombuffer(b"1970-01-01T", np.uint8), (len(cells), 1))
        joined = np.hstack([epoch, letters[:, clock.start() : clock.end()]])
        offsets = _iso(joined.view(f"S{joined.shape[1]}")[:, 0]) - np.datetime64(0, "us")
        if not clock.start():
            return offsets / np.timedelta64(1, "s")
        times: Array = _dates_by_run(cells.astype(f"S{clock.start() - 1}"), request) + offsets
        return times
    return _dates_by_run(cells, request)


def _alike(letters: Array, sign: bytes, *places: int) -> bool:
    return bool((letters[:, list(places)] == ord(sign)).all())


def _dates_by_run(cells: Array, request: Request) -> Array:
    """Read a date once for all the rows that share it."""
    new = np.r_[True, cells[1:] != cells[:-1]]
    texts = np.array([cell.decode().strip() for cell in cells[new].tolist()], dtype=object)
    dates: Array = parse_dates(texts, np.flatnonzero(new), request)[np.cumsum(new) - 1]
    return dates


def _compact_dates(numbers: Array, digits: int) -> Array:
    """Dates such as 20240131 or 202401311230, from numbers of so many digits."""
    _require(((10.0 ** (digits - 1) <= numbers) & (numbers < 10.0**digits)).all())
    parts = {"year": numbers // 10.0 ** (digits - 4)}
    for place, part in enumerate(["month", "day", "hour", "minute", "second"][: digits // 2 - 2]):
        parts[part] = numbers // 10.0 ** (digits - 6 - 2 * place) % 100
    return _time_columns.combined(parts, [])


def _day_first(table: Table, choice: Choice, times: Array, request: Request) -> Request:
    """Fix the order of day and month that the abridgement showed, since one block may not."""
    if "date" in choice.time and request.dayfirst is None:
        try:
            tried = replace(request, dayfirst=True, warnings=[])
            same = np.array_equal(_time_columns.read_times(table, choice.time, tried), times)
        except ValueError:
            same = False
        request = replace(request, dayfirst=same)
    return replace(request, warnings=[])


def _read_blocks(
    blocks: Iterator[tuple[int, int, bytes]],
    table: Table,
    choice: Choice,
    shape: tuple[str, int],
    request: Request,
) -> Iterator[tuple[slice, Array, Array | None]]:
    """The place in the series of each block's rows, and their values and times."""
    first, last = int(table.lines[0]), int(table.lines[-1])
    used = {choice.column, *choice.time.values()}
    texts = {i for i in choice.time.values() if not table.mostly(i, is_number)}
    widths = {i: max(map(len, table.cells[:, i])) + 8 for i in texts}
    commas = any("," in cell for i in used - texts for cell in table.sample(i))
    marks = [*_GAPS, *(mark for mark in request.missing if isinstance(mark, str))]
    options: dict[str, Any] = {
        "usecols": sorted(used),
        "dtype": {i: f"S{widths[i]}" if i in texts else float for i in used},
        "na_values": {choice.column: marks},
        "decimal": request.decimal or ("," if commas else "."),
    }
    for line, count, block in blocks:
        low, high = max(first - line, 0), min(last + 1 - line, count)
        if low >= high:
            continue
        if high - low < count:
            block = block.split(b"\n", low)[-1].rsplit(b"\n", count - high + 1)[0] + b"\n"
        frame = _frame(block, high - low, *shape, **options)
        parts = {}
        for role, i in choice.time.items():
            parts[role] = frame[i].to_numpy(f"S{widths[i]}" if i in texts else float, copy=True)
            if i in texts and role not in ("date", "clock"):
                parts[role] = part_numbers(np.char.strip(parts[role].astype(str)), role)
            elif i in texts:
                parts[role] = _dates(parts[role], request)
            elif role == "date":
                parts[role] = _compact_dates(parts[role], len(table.cells[0, i]))
        place = slice(line + low - first, line + high - first)
        yield (
            place,
            frame[choice.column].to_numpy(),
            _time_columns.combined(parts, []) if parts else None,
        )


def _series(stream: BinaryIO, start: int, request: Request) -> Series:
    kept = _abridged(stream, start)
    numbers = np.array(list(kept))
    _require(max(request.skip, request.header_line or 0) < _PREAMBLE)
    _require(all(line in kept for line in request.lines or () if line is not None))
    grid = text_grid(b"\n".join(kept.values()) + b"\n", request)
    request.text_of_line = lambda line: kept.get(line, b"").decode(errors="replace")
    grid = grid._replace(
        lines=numbers[grid.lines - 1],
        comments={int(numbers[line - 1]): names for line, names in grid.comments.items()},
        unplaced=frozenset(int(numbers[line - 1]) for line in grid.unplaced),
    )
    table = find_table(grid, request)
    first, last = int(table.lines[0]), int(table.lines[-1])
    seen = numbers[(first <= numbers) & (numbers <= last)]
    _require(first < _PREAMBLE and last > numbers[-_TAIL] and np.array_equal(seen, table.lines))
    _require(one_row_per_time(table, request) is table)
    size = int(grid.sizes[grid.lines == first][0])
    _require(size * (last - first + 1) <= MAX_TABLE_CELLS and grid.delimiter.isascii())

    with showing_columns(table):
        choice = choose(table, request)
    _require(choice.column not in choice.time.values())
    # With no times, only a row's label could show that it is a total or a remark.
    _require(choice.time or table.mostly(0, is_number) or not table.sample(0))
    known = table.numbers(choice.column, request)
    known_times = _time_columns.read_times(table, choice.time, request) if choice.time else None

    values = np.empty(last - first + 1)
    times = None if known_times is None else np.empty(len(values), known_times.dtype)
    settled = request if known_times is None else _day_first(table, choice, known_times, request)
    shape = grid.delimiter, size
    for place, own, own_times in _read_blocks(
        _blocks(stream, start), table, choice, shape, settled
    ):
        values[place] = own
        if times is not None and own_times is not None:
            if "number" in choice.time and times.dtype.kind == "M":
                own_times = _time_columns.from_day_counts(own_times, "date", [])
            _require(own_times.dtype.kind == times.dtype.kind and not pd.isna(own_times).any())
            times[place] = own_times

    # The two readers must agree on every row that both have read.
    _require(np.array_equal(values[seen - first], known, equal_nan=True))
    _require(times is None or np.array_equal(times[seen - first], np.asarray(known_times)))
    _require(not np.isinf(values).any() and (times is None or not np.isinf(times).any()))
    lines = np.arange(first, last + 1, dtype=np.int32)
    return make_series(table, choice, values, times, lines, request)


def long_series(stream: BinaryIO, request: Request) -> Series | None:
    """The series, or None with the stream as it was if the general reader is needed."""
    start, attempt = stream.tell(), replace(request, warnings=[])
    try:
        series = _series(stream, start, attempt)
    except NoChoice:
        request.text_of_line = attempt.text_of_line
        raise
    except (ValueError, Warning):
        stream.seek(start)
        return None
    request.warnings += attempt.warnings
    return series
