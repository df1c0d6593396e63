"""Input checks that every topic shares, so that the same fault gets the same message."""

import datetime
import inspect
import operator
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Shape = tuple[int, ...]

_ASSUMED_MEMORY = 16 * 2**30
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_HOUR, _DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Give a warning that points at the line which called the library."""
    frame, depth = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("lessons_lib."):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, category, stacklevel=depth)


def is_pandas(values: object) -> bool:
    """Whether `values` is a Series or a DataFrame. If it is, its maker has loaded pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, pandas.Series | pandas.DataFrame)


def _unmasked(values: Any, name: str) -> Any:
    """`values` with NaN for each masked entry, at any depth. `numpy.asarray` drops masks."""
    if isinstance(values, Sequence) and not isinstance(values, str | bytes | memoryview):
        flat = all(issubclass(kind, int | float | complex) for kind in set(map(type, values)))
        return values if flat else [_unmasked(item, name) for item in values]
    if not hasattr(values, "__array__") or isinstance(values, np.generic):
        return values
    array = np.asanyarray(values)
    if np.ma.is_masked(array) and array.dtype.kind in "biufcO":
        mask, data = np.ma.getmaskarray(array), np.ma.getdata(array)
        if data.dtype.kind != "O" and _hides_the_data(data[mask], data[~mask]):
            warn(
                f"the mask of {name} hides every value that varies, and leaves only "
                f"{data[~mask][0]}. In a masked array True means missing: invert the mask."
            )
        array = np.where(mask, np.nan, data)
    return _unmasked(array.tolist(), name) if array.dtype.kind == "O" else array


def _hides_the_data(hidden: Array, shown: Array) -> bool:
    """Whether a mask leaves only a code for gaps, such as NaN, 0 or -999, and hides the rest."""
    if len(np.unique(shown)) != 1 or not np.isfinite(hidden).all():
        return False
    is_code = len(hidden) > len(shown) > 1 or not abs(shown[0]) > 0
    return bool(is_code and len(np.unique(hidden)) > 2)


def _from_objects(array: Array) -> Array:
    # pandas's NA is known by name, since the numerics never import pandas.
    gaps = [value is None or type(value).__name__ == "NAType" for value in array.flat]
    numbers = np.where(np.reshape(gaps, array.shape), np.nan, array).astype(complex)
    return numbers if numbers.imag.any() else numbers.real


def numeric_array(
    values: ArrayLike, name: str, *, ndim: int | None = None, real: bool = False
) -> Array:
    """Return `values` as a non-empty float64 or complex128 array, with NaN for what is missing.

    Where one dimension is wanted, a DataFrame of one column counts as that column.
    """
    try:
        array = np.asarray(_unmasked(values, name))
        if array.dtype.kind == "O":
            array = _from_objects(array)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of numbers ({error})") from None
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, not values of type {array.dtype}")
    if real and array.dtype.kind == "c":
        raise ValueError(f"{name} must be real, but it is complex")
    if ndim == 1 and array.shape[1:] == (1,) and is_pandas(values):
        array = array[:, 0]
    if ndim is not None and array.ndim != ndim:
        raise ValueError(f"{name} must be {ndim}-dimensional, but its shape is {array.shape}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def finite_array(
    values: ArrayLike, name: str, *, ndim: int | None = None, real: bool = False, hint: str = ""
) -> Array:
    """Like `numeric_array`, but refuse NaN and infinity. `hint` ends that message."""
    array = numeric_array(values, name, ndim=ndim, real=real)
    finite = np.isfinite(array)
    if not finite.all():
        index = [int(i) for i in np.unravel_index(np.argmin(finite), array.shape)]
        found = "NaN" if np.isnan(array[tuple(index)]) else "infinite"
        entry = f"{name}{index}" if index else "it"
        raise ValueError(f"{name} must be finite, but {entry} is {found}. {hint}".strip())
    return array


def check_sampling(values: Any, name: str) -> None:
    """Warn if the index of a pandas object shows that its rows are not evenly spaced in time.

    Calendar months, working days, changes of the clocks and a little jitter all count as even.
    Anything but a pandas object passes, as does an index that does not hold times.
    """
    if not is_pandas(values) or len(values) < 3:
        return
    index = as_times(values.index)
    if index is None:
        return
    if index.dtype.kind in "iu" and not (index.is_monotonic_increasing and index.is_unique):
        return  # row numbers, as sorting or joining tables leaves them
    if index.hasnans:
        warn(f"the index of {name} has missing times, so its rows may not be evenly spaced.")
    elif index.is_monotonic_decreasing and index.is_unique and index.dtype.kind != "f":
        warn(f"{name} runs from newest to oldest, so time is read backwards. Use sort_index().")
    elif getattr(index, "freq", None) is None:
        clocks = list(_clocks(index))
        if not any(map(_is_even, clocks)):
            steps = np.diff(clocks[-1])
            row = int(np.argmax(abs(steps - np.median(steps))))
            warn(
                f"the index of {name} is uneven: it steps from {values.index[row]} to "
                f"{values.index[row + 1]}. The rows are read as evenly spaced, so periods will be "
                "wrong. Sort them and put them on an even grid with asfreq, reindex or resample "
                "(ssa.fill_gaps fills the gaps), or pass to_numpy() to take them as they stand."
            )


def as_times(index: Any) -> Any:
    """A pandas index as dates, durations or numbers, or None if it holds other labels."""
    pandas = sys.modules["pandas"]
    if isinstance(index, pandas.PeriodIndex):
        return pandas.DatetimeIndex(index.to_timestamp(), freq=None)
    first, kind = index[0], index.dtype.kind
    with suppress(ValueError, TypeError, OverflowError):
        if kind in "iu" and re.fullmatch(r"(1[89]|20)\d{4}(\d\d)?", str(first)):
            digits = index.astype(str)  # such as 202401 or 20240131
            return pandas.to_datetime(digits, format="%Y%m%d"[: len(str(first)) - 2])
        if kind == "O" and isinstance(first, datetime.date):
            return pandas.to_datetime(index, utc=getattr(first, "tzinfo", None) is not None)
        if kind == "O" and re.match(r"\d{4}-\d\d", str(first)):
            zoned = re.search(r":\d\d[+-]\d\d", first) is not None
            return pandas.to_datetime(index, format="ISO8601", utc=zoned)
    return index if kind in "iufmM" else None


def _clocks(index: Any) -> Iterator[Array]:
    """The times as numbers, in each way of counting by which they might be even."""
    if index.dtype.kind not in "mM":
        yield index.to_numpy(float)
        return
    yield (index - index[0]).to_numpy() / _HOUR
    if index.dtype.kind == "m":
        return
    wall = index.tz_localize(None)
    hours = (wall - wall[0]).to_numpy() / _HOUR
    yield hours
    # With no time zone, daylight saving shows as an hour lost or repeated on a weekend night.
    extra = np.diff(hours) - np.median(np.diff(hours))
    night = (wall.day_of_week >= 5) & (wall.hour <= 4) & wall.month.isin([3, 4, 9, 10, 11])
    changes = np.where(night[1:] & np.isclose(abs(extra), 1), extra, 0)
    if np.ptp(shifts := np.r_[0, changes.cumsum()]) < 1.5:
        yield hours - shifts
    days = wall.to_numpy().astype("datetime64[D]")
    if np.is_busday(days).all() and np.median(np.diff(days).astype(int)) == 1:
        yield np.busday_count(days[0], days, holidays=_holidays(days))


def _holidays(days: Array) -> Array:
    """The weekdays that `days` lack, if they are few and take in Christmas and the New Year."""
    span = np.arange(days.min(), days.max() + _DAY, _DAY)
    weekdays = span[np.is_busday(span)]
    absent = ~np.isin(weekdays, days)
    feasts = np.array([str(day)[-5:] in ("12-25", "01-01") for day in weekdays], bool)
    brief = np.diff(days).astype(int).max() <= 7
    plausible = brief and absent.mean() < 0.06 and 2 * absent[feasts].sum() > feasts.sum()
    holidays: Array = weekdays[absent & plausible]
    return holidays


def _is_even(times: Array) -> bool:
    """Whether the steps are nearly equal, or the times stay well within a step of an even grid."""
    steps = np.diff(times)
    step = np.quantile(abs(steps), 0.5, method="lower")
    drift = times - np.linspace(times[0], times[-1], len(times))
    return bool(np.ptp(steps) < 0.05 * step or np.ptp(drift) < 0.45 * step)


def whole_number(value: Any, name: str, *, low: int = 1, high: int | None = None) -> int:
    """Return `value` as an int, or state the allowed range."""
    with suppress(TypeError):
        number = operator.index(value)
        if not isinstance(value, bool) and number >= low and (high is None or number <= high):
            return number
    allowed = f"of at least {low}" if high is None else f"from {low} to {high}"
    raise ValueError(f"{name} must be an integer {allowed}, not {value!r}")


def memory_limit() -> int:
    """Bytes this process may use: the least of the machine's, container's and process's limits."""
    limits = []
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_MEMORY)


def require_memory(nbytes: float, job: str, *, hint: str = "") -> None:
    """Raise `MemoryError` before starting a `job` that needs more memory than there is."""
    # Reading the limits costs more than a small job does.
    if nbytes > 2**26 and nbytes > (limit := memory_limit()):
        raise MemoryError(
            f"{job} needs about {nbytes / 1e9:,.1f} GB of memory, "
            f"and the limit here is {limit / 1e9:,.1f} GB. {hint}".strip()
        )
