"""Run one contender in this process, and leave its figures and its answer in a folder."""

import json
import re
import sys
import time
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

import numpy as np

from benchmarks._row import Job, load_row

_SECONDS_OF_REPEATS = 2.0
_TOO_SLOW_TO_REPEAT = 10.0


def peak_memory() -> int | None:
    """The most resident bytes so far, where the system says."""
    # On Linux getrusage would include the peak of the parent process.
    with suppress(OSError):
        if match := re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text()):
            return int(match[1]) * 1024
    with suppress(ImportError):
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return None


def cap_memory(nbytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (nbytes, nbytes))


def fft_threads(threads: int) -> AbstractContextManager[None]:
    if threads == 1:
        return nullcontext()
    from scipy import fft

    context: AbstractContextManager[None] = fft.set_workers(threads)
    return context


def best_time(job: Job, answer_file: Path) -> float:
    """The least wall time of several runs, so that neither warm-up nor other programs count."""
    start = time.perf_counter()
    answer = job()
    times = [time.perf_counter() - start]
    np.save(answer_file, np.asarray(answer), allow_pickle=False)
    del answer
    while times[0] < _TOO_SLOW_TO_REPEAT and (
        len(times) < 3 or (sum(times[1:]) < _SECONDS_OF_REPEATS and len(times) < 1000)
    ):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def main(module: str, name: str, folder: Path, threads: int, memory: int) -> None:
    cap_memory(memory)
    data = {file.stem: np.load(file) for file in (folder / "input").glob("*.npy")}
    job = load_row(module).contender(name).prepare(data)
    start = time.perf_counter()
    try:
        with fft_threads(threads):
            seconds, refusal = best_time(job, folder / "answer.npy"), None
    except (MemoryError, ValueError) as error:
        seconds, refusal = time.perf_counter() - start, f"{type(error).__name__}: {error}"
    figures = {"seconds": seconds, "peak": peak_memory(), "refusal": refusal}
    (folder / "figures.json").write_text(json.dumps(figures))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]), int(sys.argv[4]), int(sys.argv[5]))
