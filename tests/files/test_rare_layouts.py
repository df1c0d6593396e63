"""Layouts that few publishers use, and faults that could pass for something else."""

import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from lessons_lib.files import read_series

LEVELS = "1.52\n-2.50\n0.51\n4.25\n"


def read(text, *arguments, **options):
    return read_series(io.BytesIO(text.encode()), *arguments, **options)


@pytest.mark.parametrize("cell", ["5€50", "5 € 500", "12$00", "5%3"])
def test_a_sign_between_digits_does_not_join_them(cell):
    sign = cell.strip("0123456789 ")
    with pytest.raises(ValueError, match="line 3 holds"):
        read(f"year,price\n2020,4{sign}\n2021,{cell}\n2022,6{sign}\n")


@pytest.mark.parametrize("cell", ["-$5.5", "$-5.5", "- $ 5.5", "($5.5)", "$ (5.5)", "(5.5 $)"])
def test_a_sign_beside_the_digits_is_dropped(cell):
    assert read(f"year;price\n2020;$4\n2021;{cell}\n2022;6 $\n").values.tolist() == [4, -5.5, 6]


@pytest.mark.parametrize("first", ["about 3.67", "3.67 est", "ca -3.67"])
def test_a_first_value_with_a_word_is_not_lost_in_silence(first):
    with pytest.warns(UserWarning, match=f"line 2 was taken for a heading: '{first}'"):
        read(f"level\n{first}\n{LEVELS}")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("top", ["level\nsensor 2", "Air\nPM2.5", "Air\nPM 2.5", "depth 3.67"])
def test_a_heading_may_hold_a_number(top):
    assert read(f"{top}\n{LEVELS}").values.tolist() == [1.52, -2.5, 0.51, 4.25]


@pytest.mark.parametrize(
    ("names", "rows", "times"),
    [
        ("year,day", ["2020,365", "2020,366", "2021,1"], ["2020-12-30", "2021-01-01"]),
        ("year,week", ["2020,52", "2020,53", "2021,1"], ["2020-12-21", "2021-01-04"]),
        (
            "year,doy,hour",
            ["2021,32,2300", "2021,32,2330", "2021,33,0"],
            ["2021-02-01T23:00", "2021-02-02T00:00"],
        ),
        (
            "year,month,day,hour,min",
            ["2021,2,1,6,-3", "2021,2,1,7,-2", "2021,2,1,8,4"],
            ["2021-02-01T06:00", "2021-02-01T08:00"],
        ),
    ],
    ids=["a day past 31", "ISO weeks", "hours as hhmm", "min as a minimum"],
)
def test_a_part_of_the_time_is_known_by_its_values(names, rows, times):
    series = read(f"{names},level\n" + "".join(f"{row},1.5\n" for row in rows), "level")
    assert_array_equal(series.times[[0, -1]], np.array(times, "datetime64[us]"))


@pytest.mark.parametrize(("names", "form"), [("yy,mm", "{0:02},{1}"), ("date", "15/{1}/{0:02}")])
def test_years_of_two_digits_cross_a_century(names, form):
    rows = [form.format(*month) for month in [(99, 11), (99, 12), (0, 1), (0, 2)]]
    text = f"{names},level\n" + "".join(f"{row},1.5\n" for row in rows)
    with pytest.warns(UserWarning, match="read as 1999 to 2000"):
        months = read(text).times.astype("datetime64[M]")
    assert_array_equal(months, np.datetime64("1999-11") + np.arange(4))


def test_a_spreadsheets_day_counts_join_a_clock():
    with pytest.warns(UserWarning, match="day counts"):
        series = read("date,time,level\n44266,22:00,1.5\n44266,23:00,2.5\n44267,00:00,0.5\n")
    assert_array_equal(series.times, np.datetime64("2021-03-11T22") + np.arange(3))


def test_hours_and_minutes_with_no_date_are_seconds():
    series = read("hour,minute,level\n9,40,1.5\n9,50,2.5\n10,0,0.5\n")
    assert series.times.tolist() == [34_800, 35_400, 36_000]


def test_financial_years_are_dated_by_their_start():
    with pytest.warns(UserWarning, match="'2001/02' were read as 2001"):
        series = read("year,level\n2001/02,1.5\n2002/03,2.5\n2003/04,0.5\n")
    assert series.times.tolist() == [2001, 2002, 2003]


def test_months_numbered_across_the_top():
    rows = [["", *range(1, 13)], [2020, *np.arange(12) / 2], [2021, *np.arange(12, 24) / 2]]
    series = read("".join(",".join(map(str, row)) + "\n" for row in rows))
    assert_array_equal(series.values, np.arange(24) / 2)
    assert_array_equal(series.times, np.datetime64("2020-01") + np.arange(24))


def test_a_shorter_table_above_is_reported_with_the_lines_that_read_it():
    text = "".join(f"{i}.5,2.5\n" for i in (3, 1, 4, 1, 5)) + "\nsite,year,a\n"
    text += "".join(f"north,{2000 + i},{i % 3}.5\n" for i in range(40))
    with pytest.warns(UserWarning, match=r"lines=\(1, 5\) reads it"):
        assert len(read(text, "a").values) == 40
    assert read(text, 0, lines=(1, 5)).values.tolist() == [3.5, 1.5, 4.5, 1.5, 5.5]
