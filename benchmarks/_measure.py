"""Start each contender in its own process, and in its own environment if it needs one."""

import hashlib
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from benchmarks._row import Array, Contender

ROOT = Path(__file__).resolve().parents[1]
PEERS = ROOT / "_build" / "peers"
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)


@dataclass(frozen=True)
class Limits:
    """What one process may use."""

    threads: int
    memory: int
    seconds: float
    extra_workers: int = 0  # for the FFTs and `workers=`, while BLAS keeps to `threads`


@dataclass(frozen=True)
class Measurement:
    """The outcome of a job that finished."""

    seconds: float
    peak: int | None
    answer: Array


class CouldNotRun(Exception):
    """A contender failed to install, crashed or ran out of time."""


class Refused(CouldNotRun):
    """A job raised `MemoryError` or `ValueError` after so many `seconds`."""

    def __init__(self, message: str, seconds: float) -> None:
        super().__init__(message)
        self.seconds = seconds


@contextmanager
def staged(data: Mapping[str, ArrayLike]) -> Iterator[Path]:
    """A folder that holds the input, so that every contender reads the very same bytes."""
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "input").mkdir()
        for key, value in data.items():
            np.save(Path(name) / "input" / f"{key}.npy", value, allow_pickle=False)
        yield Path(name)


def measure(module: str, contender: Contender, folder: Path, limits: Limits) -> Measurement:
    """Time a contender of the row in `module` on the input staged in `folder`."""
    workers = limits.threads + limits.extra_workers
    arguments = [module, contender.name, folder, workers, limits.memory]
    _run([_interpreter(contender), "-m", "benchmarks._worker", *arguments], limits)
    figures = json.loads((folder / "figures.json").read_text())
    if figures["refusal"]:
        raise Refused(figures["refusal"], figures["seconds"])
    return Measurement(figures["seconds"], figures["peak"], np.load(folder / "answer.npy"))


def _interpreter(contender: Contender) -> Path:
    if not contender.requirements:
        return Path(sys.executable)
    pins = hashlib.sha256(repr((sys.version, *contender.requirements)).encode()).hexdigest()
    home = PEERS / (re.sub(r"\W+", "-", contender.name.lower()) + f"-{pins[:8]}")
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not (home / "ready").exists():
        print(f"Installing {contender.name} in {home}", file=sys.stderr)
        patient = Limits(threads=1, memory=0, seconds=1800)
        _run([sys.executable, "-m", "venv", "--clear", home], patient)
        _run([python, "-m", "pip", "install", "--quiet", *contender.requirements], patient)
        (home / "ready").touch()
    return python


def _run(command: Sequence[object], limits: Limits) -> None:
    environment = os.environ | dict.fromkeys(_THREAD_VARIABLES, str(limits.threads))
    try:
        done = subprocess.run(
            [str(word) for word in command],
            cwd=ROOT,
            env=environment | {"MPLBACKEND": "Agg"},
            capture_output=True,
            text=True,
            timeout=limits.seconds,
        )
    except subprocess.TimeoutExpired:
        raise CouldNotRun(f"stopped after {limits.seconds:g} s") from None
    if done.returncode:
        print(done.stderr, file=sys.stderr)
        lines = done.stderr.strip().splitlines()
        raise CouldNotRun(lines[-1] if lines else f"exit status {done.returncode}")
