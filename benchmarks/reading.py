"""A clean CSV file of a million rows, read by `read_series` and by pandas."""

import atexit
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import Array, Case, Contender, Data, Job, Row

ROWS = 10**6


def make_input(*, dated: bool) -> Data:
    """The file's bytes: values with all their digits, and perhaps a date and time for each."""
    values = map(repr, np.random.default_rng(0).standard_normal(ROWS).tolist())
    lines = ["level", *values]
    if dated:
        minutes = np.datetime64("2020-01-01T00:00:00") + 60 * np.arange(ROWS)
        times = ["date", *(time.replace("T", " ") for time in minutes.astype(str).tolist())]
        lines = list(map(",".join, zip(times, lines, strict=True)))
    return {"text": np.frombuffer("\n".join([*lines, ""]).encode(), np.uint8)}


def saved(data: Data) -> Path:
    """Put the file on disk, and free its bytes so that they count in nobody's peak memory."""
    folder = tempfile.TemporaryDirectory()
    atexit.register(folder.cleanup)
    path = Path(folder.name, "levels.csv")
    data["text"].tofile(path)
    if isinstance(data, dict):
        data.clear()
    return path


def ours(data: Data) -> Job:
    from lessons_lib import files

    path = saved(data)
    return lambda: files.read_series(path).values


def with_pandas(data: Data) -> Job:
    import pandas as pd
    from scipy.fft import get_workers

    with suppress(KeyError):  # from version 3.1 pandas would read on every core
        pd.set_option("mode.max_threads", get_workers())
    dates = ["date"] if data["text"][:4].tobytes() == b"date" else False
    path = saved(data)

    def job() -> Array:
        return pd.read_csv(path, parse_dates=dates)["level"].to_numpy()

    return job


PEERS = [Contender("pandas.read_csv", with_pandas)]

ROW = Row(
    "Reading a CSV file",
    Contender("lessons_lib", ours),
    cases=[
        Case(label, partial(make_input, dated=dated), peers=PEERS, target=1 / 3)
        for label, dated in [("a million values", False), ("a million dates and values", True)]
    ],
)
