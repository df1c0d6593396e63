"""Random series, written in random layouts and read back."""

import calendar
import io
import random
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from lessons_lib.files import _long, _read, read_series

# The step, and the spelling under each heading.
TIMES = [
    ("D", {"date": "%Y-%m-%d"}),
    ("D", {"Datum": "%d.%m.%Y"}),
    ("D", {"YYYYMMDD": "%Y%m%d"}),
    ("D", {"yr": "%Y", "mo": "%m", "dy": "%d"}),
    ("D", {"Day": "%d", "Month": "%b", "Year": "%Y"}),
    ("D", {"year": "%Y", "doy": "%j"}),
    ("MS", {"year": "%Y", "month": "%m"}),
    ("MS", {"period": "%YM%m"}),
    ("h", {"time": "%Y-%m-%d %H:%M"}),
    ("h", {"time": "%d/%m/%Y %H:%M:%S"}),
    ("h", {"stamp": "%Y-%m-%dT%H:%M:%SZ"}),
    ("h", {"date": "%Y/%m/%d", "time": "%H:%M"}),
    ("h", {"MESS_DATUM": "%Y%m%d%H"}),
    ("10min", {"YY": "%Y", "MM": "%m", "DD": "%d", "hh": "%H", "mm": "%M"}),
    ("", {}),
]
PREAMBLES = [
    [],
    [["River levels"], []],
    [["30 years at gauge 7"]],
    [["Station", "1234"], ["Height", "12.5"], ["Opened", "1990-05-01"], []],
    [["% made in 2020"], ["%"]],
    [["# 1, 2, 3"], []],
]
FOOTERS = [[], [[]], [[], ["Source: our survey, 2020"]], [["# end"]]]


def series(rng, length):
    values = np.round([rng.gauss(0, 30) for _ in range(length)], rng.choice([0, 1, 2, 9]))
    values[rng.sample(range(length), rng.choice([0, 1, 3]))] = np.nan
    return values


def spelt(rng, values, delimiter):
    gap = rng.choice(["NA", "NaN", "***", *[""] * (delimiter != " ")])
    mark = rng.choice(".,") if delimiter in ";\t" else "."
    return [gap if np.isnan(x) else str(x).replace(".", mark) for x in values]


def written(rng, rows, delimiter):
    if delimiter == " ":
        widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
        rows = [["".join(map(str.rjust, row, widths))] for row in rows]
    elif rng.random() < 0.2:
        rows = [[f'"{cell}"' for cell in row] for row in rows]
    rows = rng.choice(PREAMBLES) + rows + rng.choice(FOOTERS)
    ending = rng.choice(["\n", "\r\n"])
    return "".join(delimiter.join(row) + ending for row in rows).encode()


def down(rng, length):
    delimiter = rng.choice(",;\t| ")
    step, spellings = rng.choice([t for t in TIMES if length < 1000 or t[0] != "MS"])
    times = pd.date_range("1999-12-13", periods=length, freq=step) if step else None
    values = series(rng, length)
    groups = [
        {name: list(times.strftime(spelling)) for name, spelling in spellings.items()},
        {"level": spelt(rng, values, delimiter)},
        {"flow": [f"{rng.uniform(1, 9):.2f}" for _ in values]},
        {"station": [rng.choice(["77", "AB"])] * length} if rng.random() < 0.3 else {},
    ]
    rng.shuffle(groups)
    columns = {name: cells for group in groups for name, cells in group.items()}
    rows = list(map(list, zip(*columns.values(), strict=True)))
    if step and rng.random() < 0.3:
        rows.reverse()
    heading = [list(columns)]
    if rng.random() < 0.3:
        heading.append([rng.choice(["(m)", "10n"])] * len(columns))
    if length < 1000 and rng.random() < 0.2:
        rows[length // 2 : length // 2] = heading
    return written(rng, heading + rows, delimiter), "level", values, times


def by_year(rng, length):
    delimiter, values = rng.choice(",;\t "), series(rng, 12 * (length // 4))
    cells = np.reshape(spelt(rng, values, delimiter), (-1, 12)).tolist()
    extra = rng.choice([[], ["Annual"]])
    rows = [[str(year), *row, *["1"] * len(extra)] for year, row in enumerate(cells, 1950)]
    names = rng.choice([calendar.month_abbr, calendar.month_name])[1:]
    rows = [["Year", *names, *extra], *rows[:: rng.choice([1, 1, -1])]]
    times = pd.date_range("1950", periods=len(values), freq="MS")
    return written(rng, rows, delimiter), None, values, times


def across(rng, length):
    delimiter = rng.choice(",;\t")
    step, spelling = rng.choice([("MS", "%Y-%m"), ("MS", "%b %Y"), ("D", "%Y-%m-%d")])
    times = pd.date_range("2019-11-01", periods=length, freq=step)
    places = {name: series(rng, length) for name in rng.sample(["Hill", "Bay", "Total"], 2)}
    rows = [[name, *spelt(rng, values, delimiter)] for name, values in places.items()]
    name = rng.choice(list(places))
    raw = written(rng, [["place", *times.strftime(spelling)], *rows], delimiter)
    return raw, name, places[name], times


def outcome(raw, column):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read_series(io.BytesIO(raw), column), [str(w.message) for w in caught]


def check(found, values, times):
    assert_array_equal(found.values, values)
    assert found.times is None if times is None else np.array_equal(found.times, times)


@pytest.mark.parametrize(
    ("layout", "count"),
    [pytest.param(down, 80, marks=pytest.mark.slow), (by_year, 20), (across, 20)],
)
def test_a_series_comes_back(layout, count):
    for seed in range(count):
        rng = random.Random(seed)
        raw, column, values, times = layout(rng, rng.randint(12, 40))
        check(outcome(raw, column)[0], values, times)


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(_read, "LONG", 0)
    monkeypatch.setattr(_long, "_BLOCK", 20_000)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 13))
def test_a_long_regular_file_needs_no_general_reader(seed, monkeypatch):
    monkeypatch.delattr(_read, "text_grid")
    raw, column, values, times = down(random.Random(seed), 2500)
    check(outcome(raw, column)[0], values, times)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize(
    "row",
    ["{t},1,5", "{t},oops", "{t},inf", "{t}", "", "# {t},1", ",1", "Total,1", "{t},1*", "{t},"],
)
def test_an_odd_row_deep_in_a_long_file_is_treated_as_in_a_short_one(row, monkeypatch):
    rows = [f"{t},{i % 7}.5" for i, t in enumerate(np.datetime64("2000-01-01") + np.arange(2500))]
    rows[1900] = row.format(t=rows[1900][:10])
    raw = "\n".join(["date,level", *rows]).encode()

    def result():
        try:
            found, said = outcome(raw, None)
        except ValueError as error:
            return str(error)
        return found.values.tobytes(), found.times.tobytes(), found.source, said

    in_blocks = result()
    monkeypatch.setattr(_read, "LONG", len(raw))
    assert in_blocks == result()


@pytest.mark.usefixtures("small_blocks")
def test_a_long_file_keeps_every_digit_across_a_change_of_offset(monkeypatch):
    monkeypatch.delattr(_read, "text_grid")
    times = pd.date_range("2021-01-01", periods=2500, freq="h", tz="America/St_Johns")
    values = np.random.default_rng(0).standard_normal(2500)
    raw = pd.DataFrame({"level": values}, times).to_csv().encode()
    check(outcome(raw, None)[0], values, times.tz_convert(None))
