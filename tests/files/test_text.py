"""One small series in many spellings, and the files that must not be guessed at."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from lessons_lib.files import _request, read_series

pytestmark = pytest.mark.filterwarnings("error")

VALUES = [1.5, -2.25, np.nan, 1234.5]
DAYS = np.arange("2024-01-30", "2024-02-03", dtype="datetime64[D]")
BODY = "2024-01-30,1.5\n2024-01-31,-2.25\n2024-02-01,\n2024-02-02,1234.5\n"
PLAIN = "date,level\n" + BODY


def read(text, *args, **options):
    return read_series(io.BytesIO(text.encode()), *args, **options)


LAYOUTS = {
    "plain": PLAIN,
    "windows": PLAIN.replace("\n", "\r\n"),
    "old mac": PLAIN.replace("\n", "\r"),
    "doubled carriage return": PLAIN.replace("\n", "\r\r\n"),
    "tabs": PLAIN.replace(",", "\t"),
    "tabs and decimal commas": PLAIN.replace(",", "\t").replace(".", ","),
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "aligned": PLAIN.replace(",", "    "),
    "aligned with decimal commas": PLAIN.replace(",", "    ").replace(".", ","),
    "declared delimiter": "sep=;\n" + PLAIN.replace(",", ";"),
    "padded": PLAIN.replace(",", " , "),
    "trailing delimiters": PLAIN.replace("\n", ",,\n"),
    "leading empty column": "".join(f",{line}\n" for line in PLAIN.splitlines()),
    "quoted": '"' + PLAIN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "title": "River levels; gauge 7, 2024\n\n" + PLAIN,
    "date as title": "2024-03-01\n" + PLAIN,
    "metadata": "Station,1234\nHeight,12.5\n\n" + PLAIN,
    "comments": '# 1, 2, 3\n# 5" gauge\n' + PLAIN + "# end\n",
    "units row": "date,level\n,(m)\n" + BODY,
    "dash for a unit": "date,level\n,-\n" + BODY,
    "padded with NULs": PLAIN.replace("level", "level\0\0"),
    "full-width digits": PLAIN.replace("1.5", "\uff11\uff0e\uff15"),
    "commented header": "# a gauge\n# date,level\n" + BODY,
    "blank rows": "\n" + PLAIN.replace("25\n", "25\n\n,\n") + "\n,\n",
    "markdown": "|date|level|\n|---|---|\n"
    + "".join(f"|{line.replace(',', '|')}|\n" for line in BODY.splitlines()),
    "short row": PLAIN.replace("01,\n", "01\n"),
    "notes": PLAIN.replace("level", "level,note").replace("1.5", '1.5,"wet,\nthen dry"'),
    "thousands": PLAIN.replace("1234.5", '"1,234.5"'),
    "continental thousands": PLAIN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "spaced thousands": PLAIN.replace("1234", "1\u202f234"),
    "typeset minus": PLAIN.replace("-2.25", "\N{MINUS SIGN}2.25"),
    "accounts": PLAIN.replace("-2.25", "($2.25)").replace("1.5", "$1.50"),
    "exponents": PLAIN.replace("1234.5", "1.2345D+03").replace("1.5", "15E-1"),
    "spreadsheet gap": PLAIN.replace("01,\n", "01,#N/A\n"),
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_every_layout_gives_the_same_series(text):
    series = read(text)
    assert_array_equal(series.values, VALUES)
    assert_array_equal(series.times, DAYS)
    assert (series.name, series.rate) == ("level", None)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding, tmp_path):
    path = tmp_path / "level.csv"
    path.write_bytes(PLAIN.replace("level", "Höhe").encode(encoding))
    assert_array_equal(read_series(path, " HÖHE").values, VALUES)


def test_a_guessed_code_page_is_owned_up_to():
    raw = PLAIN.replace("level", "уровень").encode("cp1251")
    with pytest.warns(UserWarning, match="encoding="):
        assert_array_equal(read_series(io.BytesIO(raw)).values, VALUES)
    assert read_series(io.BytesIO(raw), encoding="cp1251").name == "уровень"
    assert read_series(io.BytesIO(raw), "Уровень").name == "уровень"


@pytest.mark.parametrize(
    ("text", "values", "times"),
    [
        ("1.5\n2.5\n4\n", [1.5, 2.5, 4], None),
        ("1\n2\n3\n", [1, 2, 3], None),
        ("1.234\n2.345\n", [1.234, 2.345], None),
        ("level\n1,5\n7,25\n", [1.5, 7.25], None),
        ("1,05\n7,25\n", [1.05, 7.25], None),
        ("level\n1.5\n\n2.5\n\n4\n\n", [1.5, 2.5, 4], None),
        ("level\n#N/A\n2.5\n4\n", [np.nan, 2.5, 4], None),
        ("2001,15\n2002,17\n2003,12\n2004,9\n", [15, 17, 12, 9], [2001, 2002, 2003, 2004]),
        ("0.0 7.5\n0.1 8.5\n0.2 6.5\n", [7.5, 8.5, 6.5], [0, 0.1, 0.2]),
        ("year level\n2001 1,5\n2002 2,5\n", [1.5, 2.5], [2001, 2002]),
        ("sales (EUR)\n1 234,5\n2 345\n987\n", [1234.5, 2345, 987], None),
        ("#,level\n1,5\n2,7\n3,1\n4,1\n5,2\n", [5, 7, 1, 1, 2], [1, 2, 3, 4, 5]),
        ("Year,n\n2001,5\n2002,6\n2003,7\n", [5, 6, 7], [2001, 2002, 2003]),
        ("level,Year\n5,2001\n9,2002\n", [5, 9], [2001, 2002]),
        ("Time (s),T\n0,20\n1,21\n2,22\n", [20, 21, 22], [0, 1, 2]),
        ("trial,time\n1,0.41\n2,0.35\n3,0.52\n", [0.41, 0.35, 0.52], [1, 2, 3]),
        (",0\n0,1.5\n1,2.5\n2,0.5\n", [1.5, 2.5, 0.5], [0, 1, 2]),
        (",year,level\n0,2001,5\n1,2002,9\n2,2003,4\n", [5, 9, 4], [2001, 2002, 2003]),
        ('"year" "level"\n"1" 2001 5\n"2" 2002 9\n"3" 2003 4\n', [5, 9, 4], [2001, 2002, 2003]),
        ("site,year,level\nNew York,2001,5\nNew York,2002,9\n", [5, 9], [2001, 2002]),
        ("t;level\n0,5;1,234\n1,5;2,345\n", [1.234, 2.345], [0.5, 1.5]),
        ("time,level\n9:59:59,5\n10:00:00,9\n", [5, 9], [35999, 36000]),
    ],
)
def test_an_index_or_a_year_is_the_time_and_not_the_data(text, values, times):
    series = read(text)
    assert_array_equal(series.values, values)
    assert (series.times if times is None else series.times.tolist()) == times


def test_no_header():
    assert_array_equal(read(BODY).values, VALUES)


def test_what_numpy_and_pandas_write_keeps_every_digit():
    x = np.random.default_rng(0).standard_normal(2000)
    stream = io.StringIO()
    np.savetxt(stream, np.c_[np.arange(2000) / 50, x], header="t volts")
    assert_array_equal(read(stream.getvalue(), "volts").values, x)
    assert_array_equal(read(pd.DataFrame({"volts": x}).to_csv()).values, x)


def test_an_empty_cell_of_aligned_text_stays_in_its_column():
    text = (
        "year  sea level  rain\n"
        "2001        1.5    10\n"
        "2002               20\n"
        "2003        3.5    30\n"
    )
    assert_array_equal(read(text, "Sea Level").values, [1.5, np.nan, 3.5])
    assert_array_equal(read(text, "rain").values, [10, 20, 30])


def test_an_empty_row_with_no_times_is_a_gap():
    text = "level\n1.5\n\n2.5\n4\n"
    with pytest.warns(UserWarning, match="line 3.*blank_rows="):
        assert_array_equal(read(text).values, [1.5, np.nan, 2.5, 4])
    assert_array_equal(read(text, blank_rows="missing").values, [1.5, np.nan, 2.5, 4])
    assert_array_equal(read(text, blank_rows="skip").values, [1.5, 2.5, 4])


def test_quoted_empty_cells_are_gaps_wherever_they_are():
    x = [np.nan, 1.5, np.nan, 2.5, np.nan, 4, np.nan]
    assert_array_equal(read(pd.DataFrame({"level": x}).to_csv(index=False)).values, x)


@pytest.mark.parametrize(
    ("text", "cause", "options", "values"),
    [
        ("year,a,b\n2001,1,4\n2002,7,5\n", "several columns.*column=", {"column": "B"}, [4, 5]),
        ("year,a,b\n2001,1 kg,4\n2002,7 kg,5\n", "several columns", {"column": 2}, [4, 5]),
        ("a,a\n3,4\n1,5\n", "several columns", {"column": 1}, [4, 5]),
        ('year,a\n2001,"1,234"\n2002,"2,345"\n', "decimal=", {"decimal": "."}, [1234, 2345]),
        ("year;a\n2001;1,234\n2002;2,345\n", "decimal=", {"decimal": ","}, [1.234, 2.345]),
        ("year;a\n2001;1.234\n2002;2.345\n", "decimal=", {"decimal": ","}, [1234, 2345]),
        ("a\n987\n1.050\n", "decimal=", {"decimal": ","}, [987, 1050]),
        ("date,a\n01/02/2024,4\n01/03/2024,5\n", "dayfirst=", {"dayfirst": True}, [4, 5]),
        ("year,a\n2001,4\n2001,5\n", "line 3 repeats.*time=False", {"time": False}, [4, 5]),
        ("year,a\n2001,4\n2003,5\n2002,6\n", "line 4 is out of order", {"time": False}, [4, 5, 6]),
        ("year,a\n2001,4\n,5\n", "line 3 has no time", {"time": False}, [4, 5]),
        ("year,a\n2001,x\n2002,5\n2003,6\n", "line 2.*missing=", {"missing": "x"}, [np.nan, 5, 6]),
        ("year\n2001\n2002\n", "other than times.*column=", {"column": "year"}, [2001, 2002]),
    ],
)
def test_an_error_names_the_cause_the_columns_and_the_cure(text, cause, options, values):
    with pytest.raises(ValueError, match=f"{cause}.*The columns are 0: '"):
        read(text)
    assert_array_equal(read(text, **options).values, values)


def test_a_comma_between_digits_may_be_either():
    with pytest.raises(ValueError, match="ambiguous"):
        read("1,5\n2,5\n3,5\n4,5\n5,5\n")
    with pytest.raises(ValueError, match=r"decimal=','.*delimiter=','"):
        read("3,5\n1,25\n")
    assert_array_equal(read("3,5\n1,25\n", decimal=",").values, [3.5, 1.25])
    assert_array_equal(read("3,5\n1,25\n", 1, delimiter=",").values, [5, 25])


def test_numbers_as_headings():
    text = "exported today\nsite,2019,2020\nA,1.5,7\nB,2.5,9\n"
    with pytest.raises(ValueError, match="header=True"):
        read(text, 1)
    assert_array_equal(read(text, "2019", skip=1, header=True).values, [1.5, 2.5])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "empty"),
        ("date,level\n", {}, "no column of numbers"),
        ('{"level": [1, 2]}', {}, "not a table"),
        ("\x00\x01\x02abcdefghijk", {}, "not a table"),
        ("%PDF-1.7", {}, "PDF"),
        (PLAIN, {"column": "depth"}, "none has the name 'depth'.*0: 'date', 1: 'level'"),
        (PLAIN, {"column": 2}, "from 0 to 1"),
        (PLAIN, {"sheet": 0}, "not a workbook"),
        (PLAIN, {"decimal": ";"}, "decimal must be"),
        (PLAIN, {"encoding": "runic"}, "no encoding"),
        (PLAIN.replace(".", ","), {"column": "level"}, "line 2 has 3 cells"),
        (PLAIN.replace("-2.25", '"-2,25"'), {}, "line 3.*decimal mark"),
        (PLAIN.replace("-2.25", '"-2.25'), {}, "line 3 is never closed"),
        (PLAIN.replace("-2.25", "inf"), {}, "line 3.*not a finite number"),
        (PLAIN.replace("1.5", "1.5%"), {}, "percentages"),
        (PLAIN.replace("01-31", "02-31"), {}, "line 3.*not a date"),
        ("level\n<0.5\n2.5\n4\n", {}, "line 2 holds '<0.5'"),
        ("1 10.5 3\n2 4\n3 1.25 5\n4 100.5 6\n", {"column": 1}, "line 2 has fewer than 3"),
    ],
)
def test_a_faulty_file_is_refused(text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_a_footnote_is_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="line 6.*Total"):
        assert_array_equal(read(PLAIN + "Total,1233.75\n").values, VALUES)


def test_a_code_for_a_gap_is_pointed_out():
    text = PLAIN.replace("01,\n", "01,-9999\n")
    with pytest.warns(UserWarning, match=r"missing=\[-9999\]"):
        read(text)
    assert_array_equal(read(text, missing=[-9999]).values, VALUES)


def test_a_file_past_the_stated_limit_is_refused(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as stream:
        stream.truncate(_request.MAX_TABLE_BYTES + 1)
    with pytest.raises(ValueError, match=r"huge\.csv.*size limit of 50,000,000 bytes"):
        read_series(path)


@pytest.mark.slow
@pytest.mark.parametrize("delimiter", ", ")
def test_too_many_cells_are_refused(delimiter):
    with pytest.raises(ValueError, match="10,000,000 cells"):
        read((f"1{delimiter}" * 999 + "1\n") * 10_001)


def test_a_missing_file_and_a_text_stream_are_named(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_series(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="binary"):
        read_series(io.StringIO(PLAIN))
