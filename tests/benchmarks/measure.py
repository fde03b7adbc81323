"""Prints the page of measurements, or only the sections that are named. results/measure.sh runs it."""

import contextlib
import importlib
import os
import re
import sys
import tempfile
import time

from harness import PROGRAM, QUICK, output_of, print_text

# Each is a module with a function `section`. A child's peak memory counts that of this process, so the
# ones that load NumPy come last, and none is imported before its turn.
SECTIONS = {
    "fit": "The speed of a fit",
    "plus": "figlearn-plus",
    "baselines": "The paper's baselines",
    "runner": "Sweeps",
    "studies": "Tuning and stopping",
    "commands": "Commands and data sets",
    "reading": "Reading tables",
    "imputation": "Imputation",
    "auto": "auto",
    "series": "Series",
    "outages": "Long outages and few values",
    "changes": "Changes of the graph",
    "groups": "Groups and comparisons",
    "large": "Two baselines on many nodes",
    "wide": "Large graphs",
    "functions": "Functions and kept trials",
    "python": "From Python",
}


def opening() -> None:
    print("# Measurements")
    print_text("""`results/measure.sh` writes this page from the benchmarks in `tests/benchmarks/`, each
               section in one run. Ratios carry over to other machines better than seconds do.
               A *PyTorch fit*, as a unit of
               time, is PyTorch's mean in the first table. [The benchmark](benchmark.md) compares all the
               methods, and [the paper's table](paper.md) has its own page.""")
    if QUICK:
        print_text("**This run only tried the script. Its figures mean nothing.**")
    models = re.findall(r"^Model name: *(.*)", output_of("lscpu", LC_ALL="C"), re.MULTILINE)
    print(f"\n- processor: {', '.join(models) or 'unknown'}, {len(os.sched_getaffinity(0))} cores")
    for line in output_of(PROGRAM, "--version").splitlines():
        print(f"- {line}")


def main() -> None:
    wanted = sys.argv[1:] or list(SECTIONS)
    if unknown := [name for name in wanted if name not in SECTIONS]:
        sys.exit(f"no section '{unknown[0]}'; choose from {', '.join(SECTIONS)}")
    opening()
    for name in filter(wanted.__contains__, SECTIONS):
        start = time.monotonic()
        print(f"\n## {SECTIONS[name]}")
        module = importlib.import_module(name)
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            module.section()
        print(f"measure: {name} took {time.monotonic() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
