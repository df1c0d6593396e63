"""Dates and clock times in their common spellings, converted a column at a time."""

import re

import numpy as np
import pandas as pd

from lessons_lib._checks import Array
from lessons_lib.files._request import Refusal, Request
from lessons_lib.files._spacing import uneven_steps

# English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of a name will do.
_MONTH_NAMES = """january janvier enero gennaio janeiro januari, february février febrero febbraio
fevereiro februari, march märz mrz mars marzo março maart mrt, avril abril aprile, mai mayo maggio
maio mei, june juin junio giugno junho, july juillet julio luglio julho, août agosto augustus,
september septembre septiembre settembre setembro, october oktober octobre octubre ottobre outubro,
november noviembre novembre novembro, december dezember décembre diciembre dicembre dezembro"""
MONTHS = {
    name[:length]: str(number)
    for number, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_STARTS = MONTHS | {"q1": "1", "q2": "4", "q3": "7", "q4": "10"}
# A running season of three months, such as DJF, is dated by the middle one.
_SEASONS = {"djfmamjjasondj"[i : i + 3]: str(i + 1) for i in range(12)}
_COMPACT_TIME = re.compile(
    r"((?:18[5-9]\d|19\d\d|20\d\d)(?:0[1-9]|1[0-2])[0-3]\d)[T_ -]?([01]\d|2[0-4])"
    r"(?::?([0-5]\d)(?::?([0-5]\d))?)?Z?"
)
_CLOCK = re.compile(
    r"(?i)(?<![\d:])(\d\d?):([0-5]\d)(?::([0-6]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:z|utc|gmt)?\s*(?:([-+])(\d\d):?(\d\d)?)?$"
)
_FILLER = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th|t$)|\b(of|de|at)\b|[日月]$"
)
# The formats of a date that `_respell` has been over. In "{}", the day or the month may be first.
_FORMATS = ["%Y %m %d", "{} %Y", "{} %y", "%Y %m", "%m %Y", "%G w %V %u", "%Y m %m %d", "%Y m %m"]
_FORMATS += [f"{start} %{year}" for start in ("%d m %m", "m %m %d", "m %m") for year in "Yy"]
_DIGITS = {"%Y": r"\d{4}", "%G": r"\d{4}", "%y": r"\d\d", "{}": r"[0-3]?\d [0-3]?\d"}
_ANY_FORMAT = re.sub("%.|{}", lambda f: _DIGITS.get(f[0], r"[0-5]?\d"), "|".join(_FORMATS))


def _respell(text: str) -> str:
    """Put single spaces between the parts of a date, and "m 3" for March in any language."""
    text = re.sub("[年月]", "-", _FILLER.sub(" ", text.lower()).strip(" ,"))
    if compact := re.fullmatch(r"(1[6-9]\d\d|2[01]\d\d)(0[1-9]|1[0-2])([0-3]\d)?", text):
        return " ".join(compact.groups("1"))
    if not re.fullmatch(r"\d+[-/] ?\d+|\d+([-/. ]|\. )\d+\1\d+\.?|(?=.*[a-z])\w[\w ,./-]*", text):
        return ""
    words = re.findall(r"q[1-4]|\d+|[^\W\d]+", text) + ["1"] * ("w" in text)
    return " ".join(f"m {_STARTS[word]}" if word in _STARTS else word for word in words)


def month_number(cell: str) -> int:
    """The month that Jan, 01, M01, Q1 or DJF stands for, or 0."""
    word = cell.lower().rstrip(".")
    number = _STARTS.get(word) or _SEASONS.get(word) or word.removeprefix("m")
    return int(number) if number.isdecimal() and len(number) < 3 and int(number) <= 12 else 0


def _with_colons(cell: str) -> str:
    """Spell out the time of day in a date such as 2024013112."""
    found = _COMPACT_TIME.fullmatch(cell)
    return "{} {}:{}:{}".format(*found.groups("00")) if found else cell


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"[12]\d{3}", cell))


def is_clock(cell: str) -> bool:
    """Whether `cell` is a time of day and nothing more."""
    return bool(_CLOCK.match(cell))


def is_date(cell: str) -> bool:
    """Whether `cell` is spelled like a date, a time of day, or both."""
    cell = _with_colons(cell)
    return is_clock(cell) or bool(re.fullmatch(_ANY_FORMAT, _respell(_CLOCK.sub("", cell))))


def _seconds(clocks: Array) -> Array:
    """Times of day in seconds, moved to UTC, with NaN for any that cannot be read."""
    codes, distinct = pd.factorize(clocks)
    parts = pd.Series(distinct, dtype=object).str.replace(",", ".").str.extract(_CLOCK)
    hour, minute, second, zone_hour, zone_minute = parts[[0, 1, 2, 5, 6]].astype(float).to_numpy().T
    hour = np.where(parts[3].notna(), hour % 12 + 12 * parts[3].isin(["p", "P"]), hour)
    zone = np.where(parts[4].isin(["-"]), -1, 1) * (60 * zone_hour + np.nan_to_num(zone_minute))
    seconds = 60 * (60 * hour + minute - np.nan_to_num(zone)) + np.nan_to_num(second)
    return np.where(distinct == "", 0, seconds)[codes]


def with_centuries(years: Array) -> Array:
    """The latest years before 2050 that end alike. Neighbours may cross from 99 to 00."""
    years = np.unwrap(years, period=100)
    whole: Array = years + (2049 - np.fmax.reduce(years)) // 100 * 100
    return whole


def _days(texts: list[str], dayfirst: bool) -> tuple[Array, bool]:
    """The dates, with NaT for any that does not exist, and whether a century had to be guessed."""
    days, guessed = np.full(len(texts), "NaT", "datetime64[us]"), np.zeros(len(texts), bool)
    for form in _FORMATS:
        unread = np.flatnonzero(np.isnat(days))
        form = form.format("%d %m" if dayfirst else "%m %d")
        days[unread] = pd.to_datetime([texts[i] for i in unread], format=form, errors="coerce")
        guessed[unread] = "%y" in form
    if not guessed.any() or np.isnat(days).any():
        return days, False
    years, months = days.astype("datetime64[Y]").astype(int) + 1970, days.astype("datetime64[M]")
    shift = with_centuries(years).astype(int) - years
    if not guessed.all():  # a year that is written in full fixes the century
        shift -= shift[~guessed][0]
    return months + 12 * shift * guessed + (days - months), True


def parse_dates(cells: Array, lines: Array, request: Request) -> Array:
    """Read a column of dates as datetime64, or one of clock times alone as seconds."""
    if re.match(r"\d{4}-\d\d-\d\d", cells[0]) and len(set(map(len, cells))) == 1:
        iso = pd.to_datetime(cells, format="ISO8601", utc=True, errors="coerce")
        if not iso.hasnans:
            return iso.tz_localize(None).to_numpy("datetime64[us]", copy=True)
    spelt = map(_with_colons, cells) if _COMPACT_TIME.fullmatch(cells[0]) else cells
    # Days and times of day both recur, so each distinct one is read only once.
    halves = re.findall(r"((?:[^\d\n]++|\d++(?!:))*+)(.*)\n", "\n".join(spelt) + "\n")
    texts, clocks = np.array(halves, dtype=object).T
    seconds = _seconds(clocks)
    if not any(texts):
        require_times(np.where(clocks == "", np.nan, seconds), cells, lines)
        return seconds
    clock = pd.to_timedelta(np.round(1e6 * seconds), unit="us").to_numpy("timedelta64[us]")
    codes, distinct = pd.factorize(texts)
    respelt = list(map(_respell, distinct))
    days = {key: _days(respelt, key) for key in (True, False) if request.dayfirst in (None, key)}
    readings: dict[bool, Array] = {key: d[codes] + clock for key, (d, _) in days.items()}
    best = min(readings.values(), key=lambda times: np.isnat(times).sum())
    require_times(best, cells, lines)
    if any(guessed for _, guessed in days.values()):
        span = f"{str(best.min())[:4]} to {str(best.max())[:4]}"
        request.warnings.append(f"years of two digits were read as {span}")
    valid = {key: times for key, times in readings.items() if not np.isnat(times).any()}
    if len(valid) == 1 or (valid[True] == valid[False]).all():
        return best
    i = int(np.argmax(valid[True] != valid[False]))
    even = [key for key, times in valid.items() if not uneven_steps(times).any()]
    # Dots put the day first. And the first twelve days of every January are no one's data.
    if "." in texts[i] and even != [False]:
        return valid[True]
    if len(even) == 1 and len(cells) > 12:
        request.warnings.append(
            f"dates such as {cells[i]!r} were read with dayfirst={even[0]}, "
            "which alone spaces them evenly"
        )
        return valid[even[0]]
    raise Refusal(
        f"the date {cells[i]!r} on line {lines[i]} is ambiguous: pass dayfirst=True if it means "
        f"{str(valid[True][i])[:10]}, or dayfirst=False if it means {str(valid[False][i])[:10]}",
        lines[i : i + 2],
    )


def require_times(times: Array, cells: Array, lines: Array) -> None:
    """Refuse the first time that could not be read."""
    if (unread := pd.isna(times)).any():
        cell = " ".join(cells[unread][:1].ravel()).strip()[:40]
        fault = f"{cell!r} for its time, which is not a date like the others" if cell else "no time"
        if pd.__version__.startswith("2.") and re.search(r"\b1[0-6]\d\d\b", cell):
            fault += " (dates before 1678 need pandas 3)"
        i, known = int(unread.argmax()), times[~unread]
        advice = "Correct it"
        if i > 2 and unread[i:].all() and len(times) - i < 3 and lines[i] > lines[i - 1]:
            advice += f", or pass lines=({lines[0]}, {lines[i - 1]}) to stop above it"
        elif (known[1:] > known[:-1]).all() and not (len(known) and re.search("[a-z]{4}", cell)):
            advice += ", or pass time=False to ignore the times"
        raise Refusal(f"line {lines[i]} has {fault}. {advice}", lines[max(i - 1, 0) : i + 1])
