"""The how-to notebook, run as a reader would: with the path changed to another file."""

from pathlib import Path

import jupytext
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lessons_lib.files import read_series

NOTEBOOK = Path(__file__).parents[2] / "book" / "reference" / "your_data.md"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["=1+1", r"cost in $\ per $100"])
def test_a_workbook_with_a_gap_becomes_a_saved_forecast(name, tmp_path, monkeypatch):
    months = pd.date_range("2015-01-01", periods=63, freq="MS")
    truth = 10 + np.sin(np.arange(63) * np.pi / 6)
    observed = np.where(np.arange(60) == 30, np.nan, truth[:60])
    with pd.ExcelWriter(tmp_path / "mine.xlsx") as writer:
        pd.DataFrame({"Month": months[:60], name: observed}).to_excel(writer, index=False)
        writer.sheets["Sheet1"]["B1"].data_type = "s"

    monkeypatch.chdir(tmp_path)
    code = "\n".join(c.source for c in jupytext.read(NOTEBOOK).cells if c.cell_type == "code")
    code = code.replace("path = None", "path = 'mine.xlsx'").replace("min(6,", "min(3,")
    cells = {}
    exec(code + "\nscratch.cleanup()", cells)
    assert_array_equal(read_series("ssa-forecast.csv", "forecast").values[60:], cells["future"])

    saved = pd.read_csv("ssa-forecast.csv", parse_dates=["time"])
    assert saved.columns[1] == f"{name} observed".replace("=", "'=")
    assert_array_equal(saved["time"], months)
    assert_allclose(saved["forecast"][60:], truth[60:], rtol=1e-5)
    assert_allclose(saved["trend"][:60], cells["parts"].trend)
    assert_array_equal(cells["future"].index, months[60:])
    assert abs(cells["test"].periods[0] - 12) < 0.1
