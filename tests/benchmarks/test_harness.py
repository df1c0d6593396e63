"""The harness reports what happened, whether a contender agrees, disagrees or fails."""

import pytest

from benchmarks.__main__ import row_names
from benchmarks._measure import Limits
from benchmarks._report import RowReport, duration
from benchmarks._row import load_row

ROW = """
import numpy as np
from benchmarks import Case, Contender, Row

def absent(data):
    import no_such_peer

def make():
    return {"x": np.arange(5.0)}

PEERS = {
    "right": Contender("right", lambda data: lambda: data["x"] + data["x"]),
    "wrong": Contender("wrong", lambda data: lambda: 4 * data["x"]),
    "absent": Contender("absent", absent),
}
ROW = Row(
    "Doubling",
    Contender("ours", lambda data: lambda: 2 * data["x"]),
    cases=[Case("small", make, peers=[PEERS[%r]]), Case("big", make, grows_from="small")],
    refusals=[Contender("a word", lambda data: lambda: int("x"))],
)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("peer", "grow", "sound", "phrases"),
    [
        ("right", True, True, ["0.0e+00", "| small to big |", "ValueError: invalid literal"]),
        ("wrong", False, False, ["5.0e-01 (DISAGREES)"]),
        ("absent", False, True, ["could not run: ModuleNotFoundError"]),
    ],
)
def test_report(peer, grow, sound, phrases, tmp_path, monkeypatch):
    (tmp_path / f"row_{peer}.py").write_text(ROW % peer)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    report = RowReport(f"row_{peer}", Limits(1, 4 * 10**9, 300), second_core=False)
    text = report.run(grow=grow)
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert ("| big |" in text) == grow
    assert report.sound == sound


@pytest.mark.parametrize("name", row_names())
def test_rows_grow_from_their_own_cases_and_name_contenders_uniquely(name):
    row = load_row(f"benchmarks.{name}")
    assert {case.grows_from for case in row.cases} <= {None, *(case.label for case in row.cases)}
    for peer in [*(peer for case in row.cases for peer in case.peers), *row.refusals]:
        assert row.contender(peer.name) == peer


def test_durations_keep_three_digits():
    assert [duration(s) for s in (2.5e-5, 0.0009999, 12.34)] == ["25 µs", "1 ms", "12.3 s"]
