"""Series from NumPy's npy files and from WAV recordings."""

import io
import warnings

import numpy as np

from lessons_lib._checks import Array, numeric_array
from lessons_lib.files._gaps import mark_missing
from lessons_lib.files._request import Request, listing, locate
from lessons_lib.files._series import Series, Source
from lessons_lib.files._spacing import in_time_order, report_if_backwards
from lessons_lib.files._time_columns import is_axis


def _choose(names: list[str], candidates: list[int], request: Request, noun: str) -> int:
    if request.column is not None:
        return locate(request.column, names, "column", noun)
    if len(candidates) != 1:
        raise ValueError(
            f"it has {len(names)} {noun}s: pass column= to choose. The {noun}s are {listing(names)}"
        )
    return candidates[0]


def _floats(column: Array) -> Array:
    values = numeric_array(column, "the data", ndim=1, real=True)
    if np.isinf(values).any():
        raise ValueError(f"sample {np.argmax(np.isinf(values))} is infinite")
    return values


def npy_series(raw: bytes, request: Request) -> Series:
    """Read a vector, or one column of a matrix or of a record array."""
    try:
        array = np.load(io.BytesIO(raw), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise ValueError(f"it is not a complete npy array of plain numbers ({error})") from None
    if array.dtype.names:
        names, columns = list(array.dtype.names), [array[name] for name in array.dtype.names]
    else:
        array = np.atleast_1d(array.squeeze())
        if array.ndim > 2 or array.size == 0 or array.shape[-1] > max(len(array), 1000):
            raise ValueError(
                f"its array has shape {array.shape}, but a series needs samples down the first "
                "axis and at most two axes. Use numpy.load"
            )
        columns = list(array.reshape(len(array), -1).T)
        names = [""] * len(columns)
    time = None
    if isinstance(request.time, list):
        raise ValueError("the time of an array is one column")
    if request.time is not None and request.time is not False:
        time = locate(request.time, names, "time")
    elif len(columns) > 1 and (columns[0].dtype.kind == "M" or is_axis(_floats(columns[0]))):
        time = 0
    column = _choose(names, [i for i in range(len(names)) if i != time], request, "column")
    values = mark_missing(_floats(columns[column]), request)
    source = Source(names[column] or column)
    if time is None or time == column or request.time is False:
        if time not in (None, column):
            report_if_backwards(columns[0], request.warnings)
        return Series(values, name=names[column], source=source)
    dated = columns[time].dtype.kind == "M"
    times = columns[time].astype("datetime64[us]") if dated else _floats(columns[time]).copy()
    ordered = in_time_order(values, times, np.arange(len(times)) + 1, request.warnings)
    source = Source(source.column, (names[time] or time,))
    return Series(*ordered, name=names[column], source=source)


def wav_series(raw: bytes, request: Request) -> Series:
    """Read one channel, scaled so that full scale is 1."""
    from scipy.io import wavfile  # slow to import, and most files are not recordings

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            rate, samples = wavfile.read(io.BytesIO(raw))
        except MemoryError:
            raise
        except Exception as error:  # SciPy meets a damaged header with errors of many types
            raise ValueError(f"it is not a complete, uncompressed WAV file ({error})") from None
    if any("EOF" in str(warning.message) for warning in caught):
        request.warnings.append("the recording is shorter than its header says")
    if samples.size == 0 or rate == 0:
        raise ValueError("the recording has no samples, or no sampling rate")
    channels = samples.reshape(len(samples), -1).T
    names = ["left", "right"] if len(channels) == 2 else [""] * len(channels)
    channel = _choose(names, list(range(len(names))), request, "channel")
    values = _floats(channels[channel]).copy()
    if samples.dtype.kind == "u":
        values = (values - 128) / 128
    elif samples.dtype.kind == "i":
        # SciPy puts 24-bit and other odd depths in the top bits of the next larger integer.
        values /= 2.0 ** (8 * samples.dtype.itemsize - 1)
    elif (peak := np.nanmax(np.abs(values))) > 1:
        request.warnings.append(f"its floating-point samples pass full scale, and reach {peak:g}")
    source = Source(names[channel] or channel)
    return Series(values, rate=float(rate), name=names[channel], source=source)
