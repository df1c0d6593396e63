"""The command line."""

import argparse
import os
import pkgutil
import sys
from pathlib import Path

from benchmarks._book import report_book
from benchmarks._measure import Limits
from benchmarks._report import RowReport, hardware
from lessons_lib._checks import memory_limit


def row_names() -> list[str]:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    return sorted(module.name for module in modules if not module.name.startswith("_"))


def main() -> int:
    known = [*row_names(), "book"]
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Time the library beside its peers."
    )
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of: {', '.join(known)}")
    parser.add_argument("--grow", action="store_true", help="add larger sizes, and refusals")
    parser.add_argument("--threads", type=int, default=1, help="for every contender (default 1)")
    parser.add_argument("--timeout", type=float, default=900, help="seconds for one contender")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in known]:
        parser.error(f"there is no row {unknown[0]!r}; the rows are {', '.join(known)}")
    if options.threads < 1 or not options.timeout > 0:
        parser.error("--threads and --timeout must be positive")

    # The cap makes a greedy peer fail by itself, before it takes the machine with it.
    limits = Limits(options.threads, int(0.9 * memory_limit()), options.timeout)
    second_core = options.threads == 1 and (os.cpu_count() or 1) > 1
    print(hardware(options.threads), flush=True)
    sound = True
    for name in options.rows or known:
        if name == "book":
            print("\n" + report_book(), flush=True)
            continue
        report = RowReport(f"benchmarks.{name}", limits, second_core=second_core)
        print("\n" + report.run(grow=options.grow), flush=True)
        sound &= report.sound
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
