"""Run the cases of a row and set out the figures as Markdown tables."""

import os
import platform
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import numpy as np

from benchmarks._measure import CouldNotRun, Limits, Measurement, Refused, measure, staged
from benchmarks._row import Case, Contender, Data, load_row
from lessons_lib._checks import memory_limit

REFUSAL_MEMORY = 4 * 10**9
_Line = dict[str, str]


class RowReport:
    """The tables of one row. `sound` turns false if we fail, or an answer disagrees with ours."""

    def __init__(self, module: str, limits: Limits, *, second_core: bool) -> None:
        self.sound = True
        self._module, self._row = module, load_row(module)
        self._limits, self._second_core = limits, second_core
        self._ours: dict[str, Measurement] = {}
        self._comparisons: list[_Line] = []
        self._cores: list[_Line] = []
        self._growth: list[_Line] = []

    def run(self, *, grow: bool) -> str:
        """Measure everything, and return the Markdown."""
        for case in sorted(self._row.cases, key=lambda case: case.grows_from is not None):
            if grow or not case.grows_from:
                print(f"{self._row.title}: {case.label}", file=sys.stderr)
                self._run_case(case)
        refusals = [self._refusal(job) for job in self._row.refusals] if grow else []
        tables = [self._comparisons, self._cores, self._growth, refusals]
        return "\n\n".join([f"## {self._row.title}", *(table(t) for t in tables if t)])

    def _run_case(self, case: Case) -> None:
        data = {key: np.asarray(value) for key, value in case.make_input().items()}
        with staged(data) as folder:
            ours, _ = self._time(case, self._row.ours, folder, data)
            if ours is None:
                self.sound = False
                return
            self._ours[case.label] = ours
            for peer in case.peers:
                theirs, line = self._time(case, peer, folder, data)
                if theirs:
                    line |= self._compare(case, ours, theirs, data)
            if self._second_core and self._row.takes_workers and not case.grows_from:
                self._cores.append(self._with_two_workers(case, ours, folder))
        if base := self._ours.get(case.grows_from or ""):
            memory = f"{ours.peak / base.peak:.1f}x" if ours.peak and base.peak else "unknown"
            time = f"{ours.seconds / base.seconds:.1f}x"
            growth = f"{case.grows_from} to {case.label}"
            self._growth.append({"growth": growth, "time": time, "peak memory": memory})

    def _time(
        self, case: Case, contender: Contender, folder: Path, data: Data
    ) -> tuple[Measurement | None, _Line]:
        line = {"case": case.label, "contender": contender.name}
        self._comparisons.append(line)
        try:
            result = measure(self._module, contender, folder, self._limits)
        except CouldNotRun as error:
            line["time"] = f"could not run: {error}"
            return None, line
        line["time"] = duration(result.seconds)
        line["peak memory"] = f"{result.peak / 1e6:,.0f} MB" if result.peak else "unknown"
        if self._row.quality:
            line["quality"] = self._row.quality(result.answer, data)
        return result, line

    def _compare(self, case: Case, ours: Measurement, theirs: Measurement, data: Data) -> _Line:
        ratio = theirs.seconds / ours.seconds
        difference = self._row.difference(ours.answer, theirs.answer, data)
        agrees = bool(difference <= self._row.tolerance)
        self.sound &= agrees
        line = {
            "its time / ours": f"{ratio:,.0f}x" if ratio >= 100 else f"{ratio:.3g}x",
            "difference": f"{difference:.1e}" + ("" if agrees else " (DISAGREES)"),
        }
        for name, goal in (("target", case.target), ("aim", case.aim)):
            if goal is not None:
                shown = f"{goal:,.0f}x" if goal >= 100 else f"{goal:.3g}x"
                line[name] = f"{shown}, {'met' if ratio >= goal else 'missed'}"
        return line

    def _with_two_workers(self, case: Case, one: Measurement, folder: Path) -> _Line:
        line = {"second core": case.label, "one worker": duration(one.seconds)}
        try:
            two = measure(
                self._module, self._row.ours, folder, replace(self._limits, extra_workers=1)
            )
        except CouldNotRun as error:
            self.sound = False
            return line | {"two workers": f"could not run: {error}"}
        gain = f"{one.seconds / two.seconds:.2f}x"
        return line | {"two workers": duration(two.seconds), "gain": gain}

    def _refusal(self, job: Contender) -> _Line:
        line = {f"past a limit, with {REFUSAL_MEMORY / 1e9:g} GB": job.name}
        try:
            with staged({}) as folder:
                measure(self._module, job, folder, replace(self._limits, memory=REFUSAL_MEMORY))
            outcome = "NOT REFUSED"
        except Refused as refusal:
            return line | {"refused in": duration(refusal.seconds), "with": str(refusal)}
        except CouldNotRun as error:
            outcome = f"NOT REFUSED: {error}"
        self.sound = False
        return line | {"refused in": outcome}


def duration(seconds: float) -> str:
    for unit, name in ((1e-6, "µs"), (1e-3, "ms")):
        if seconds < 999.5 * unit:
            return f"{seconds / unit:.3g} {name}"
    return f"{seconds:.3g} s"


def table(lines: Sequence[_Line]) -> str:
    """One column for each key that any line has."""
    header = list(dict.fromkeys(key for line in lines for key in line))
    cells = [
        [" ".join(line.get(k, "").replace("|", r"\|").split()) for k in header] for line in lines
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *cells])


def hardware(threads: int) -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if match := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            processor = match[1]
    machine = {
        "processor": processor,
        "cores": str(os.cpu_count()),
        "memory": f"{memory_limit() / 1e9:.0f} GB",
        "system": f"{platform.system()} {platform.machine()}",
        "Python": platform.python_version(),
        "NumPy": version("numpy"),
        "SciPy": version("scipy"),
        "threads": str(threads),
    }
    return (
        f"## Hardware\n\n{table([machine])}\n\nA time is the best of at least three runs, or one "
        "run if that takes over 10 s. Peak memory is that of the whole process, Python included."
    )
