"""Save columns as a CSV file that a spreadsheet opens safely."""

import csv
import datetime
import numbers
import os
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lessons_lib._formulas import guard_inside, starts_as_formula
from lessons_lib.files._date_spellings import is_date
from lessons_lib.files._numbers import is_number


def _as_text(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would calculate, or turn into a value."""
    converted = is_number(text) or is_date(text) or re.fullmatch(r"(?i)true|false|\d+[-/]\d+", text)
    marked = converted or starts_as_formula(text) or text.startswith("'")
    return ("'" if marked else "") + guard_inside(text)


def _is_naive_time(value: object) -> bool:
    dated = isinstance(value, datetime.date | np.datetime64)
    return value is None or (dated and getattr(value, "tzinfo", None) is None)


def _instant(time: datetime.date | np.datetime64) -> np.datetime64:
    return time.to_datetime64() if isinstance(time, pd.Timestamp) else np.datetime64(time)


def _cells(name: str, column: ArrayLike) -> list[str]:
    # NumPy would turn every number in a list into text, if one item were text.
    array = np.asarray(column, dtype=object if isinstance(column, list | tuple) else None)
    if array.dtype == object and array.ndim == 1 and all(map(_is_naive_time, array)):
        array = np.array([None if pd.isna(time) else _instant(time) for time in array], "M8")
    if array.ndim != 1 or (array.dtype == object and any(map(np.ndim, array))):
        raise ValueError(f"column {name!r} must be 1-dimensional, but its shape is {array.shape}")
    if array.dtype.kind == "c" or (array.dtype == object and any(map(np.iscomplexobj, array))):
        raise ValueError(f"column {name!r} is complex: save its two parts as two columns")
    if array.dtype.kind == "M":
        known = array[~np.isnat(array)]
        units = [unit for unit in ("D", "s", "ms") if (known == known.astype(f"M8[{unit}]")).all()]
        dates = array.astype(f"M8[{units[0]}]") if units else array
        return [str(date).replace("NaT", "").replace("T", " ") for date in dates]
    if array.dtype.kind == "m":
        array = array / np.timedelta64(1, "s")
    elif np.ma.isMaskedArray(column):
        array = np.ma.asarray(column)
    return [_cell(value) for value in array.tolist()]


def _cell(value: object) -> str:
    if value is None or value is pd.NA or value is np.ma.masked or value != value:
        return ""
    if isinstance(value, datetime.timedelta | np.timedelta64):
        value = pd.Timedelta(value) / pd.Timedelta(seconds=1)
    if isinstance(value, np.floating):
        value = float(value)
    if isinstance(value, numbers.Integral | float | Decimal | np.bool_):
        return str(value).removesuffix(".0")
    if isinstance(value, datetime.date | datetime.time | np.datetime64):
        return re.sub(r"(?<=\d)T", " ", str(value))
    return _as_text(str(value))


def write_csv(
    path: str | os.PathLike[str], columns: Mapping[str, ArrayLike], *, overwrite: bool = False
) -> None:
    """Save named columns of equal length as a CSV file.

    Parameters
    ----------
    path : str or os.PathLike
        The file to write.
    columns : mapping of str to array_like
        Each heading, with its numbers, dates or text.
    overwrite : bool, optional
        Whether to replace a file that exists. By default that is an error.

    Notes
    -----
    Numbers keep every digit, NaN becomes an empty cell, and dates are written year first. A time
    with a zone keeps its offset, and a duration is written in seconds. The file
    is UTF-8 with a byte-order mark, which spreadsheets need to recognise it. Text that a
    spreadsheet would take for a formula, a number or a date, such as the heading ``=1+1``, gets an
    apostrophe in front, which `read_series` takes off again. See :doc:`/book/reference/your_data`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "result.csv")
    ...     write_csv(path, {"year": [2023, 2024], "=1+1": [-0.5, np.nan]})
    ...     print(path.read_text("utf-8-sig"), end="")
    year,'=1+1
    2023,-0.5
    2024,
    """
    cells = {name: _cells(name, column) for name, column in columns.items()}
    lengths = {name: len(column) for name, column in cells.items()}
    if len(set(lengths.values())) != 1:
        raise ValueError(f"there must be columns, all of one length, but the lengths are {lengths}")
    target = Path(path).expanduser()
    try:
        stream = target.open("w" if overwrite else "x", encoding="utf-8-sig", newline="")
    except FileExistsError:
        raise FileExistsError(f"{target} exists: pass overwrite=True to replace it") from None
    with stream:
        writer = csv.writer(stream)
        writer.writerow(_as_text(str(name)) for name in cells)
        writer.writerows(zip(*cells.values(), strict=True))
