"""usage: compare.py BASELINE PROGRAM [NODES|commands|fits...]

Prints each method's time in PROGRAM as a ratio to that in BASELINE, another build of figlearn, at 48 and
500 nodes by default. The two take turns on the same trials, and each trial counts with its best time.
"commands" does the same for the processor time of whole commands, and "fits" for that of
figlearn's whole fits: the paper's trials, and one on 397 nodes.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from harness import ROOT

METHODS = ["auto", "figlearn-plus", "figlearn", "figlearn-known-filter", "figlearn-known-graph", "cgl",
           "smooth", "glasso", "templates", "correlation", "gsi", "cgl-paper", "gsi-paper"]
# On large graphs these do a part of their usual work, of the same kind.
SHORTER = {"figlearn": "iterations = 200", "figlearn-known-filter": "iterations = 200",
           "smooth": "penalties = [1]", "glasso": "penalties = [0.3]",
           "templates": 'penalties = [0.1]\ntrend = "falling"', "gsi": "refits = 0"}
TINY_TRIALS = """repeats = 20000
[[graph]]
model = "sbm"
nodes = 4
[[filter]]
kind = "heat"
[[method]]
name = "figlearn"
iterations = 1
"""
LARGE_FIT = """repeats = 1
samples = 2042
[[graph]]
model = "sbm"
nodes = 397
p_in = 0.075
p_out = 0.01
[[filter]]
kind = "heat"
[[method]]
name = "figlearn"
"""
FITS = ["run paper.toml -o fits.h5 --force --only method=figlearn", "run large.toml -o fits.h5 --force"]
# Later ones read what earlier ones wrote.
COMMANDS = [
    "run tiny.toml -o tiny.h5 --force",
    "run tiny.toml -o tiny.h5",
    "table tiny.h5",
    "report tiny.h5 -o out.html --force",
    "learn long.csv -o long.h5 --method correlation --force",
    "learn long.npy -o long.h5 --method correlation --force",
    "learn wide.csv -o wide.h5 --force",
    "report wide.h5 -o out.html --force",
    "learn skewed.csv -o skewed.h5 --force",
    "learn series.csv -o series.h5 --force",
    "impute series.h5 series.csv -o out.csv --force",
    "learn series.csv -o changes.h5 --changes out.csv --force",
    "impute long.h5 gaps.csv -o out.csv --force",
]


def spec(method: str, nodes: int) -> str:
    is_large = nodes > 100
    return f"""repeats = {1 if is_large else 3}
samples = {max(500, 4 * nodes)}
[[graph]]
model = "watts-strogatz"
nodes = {nodes}
[[filter]]
kind = {["heat"] if is_large else ["heat", "highpass"]}
[[method]]
name = "{method}"
{SHORTER.get(method, "") if is_large else ""}
"""


def seconds(program: str, folder: Path) -> list[float]:
    subprocess.run([program, "run", folder / "spec.toml", "-o", folder / "out.h5", "--force"], check=True,
                   capture_output=True)
    with h5py.File(folder / "out.h5") as results:
        return list(results["trials/seconds"])


def write_tables(folder: Path) -> None:
    random = np.random.default_rng(0)

    def on_a_ring(rows: int, nodes: int) -> Any:
        ring = np.roll(np.eye(nodes), 1, axis=0) + np.roll(np.eye(nodes), -1, axis=0)
        return np.asarray(random.normal(size=(rows, nodes)) @ np.linalg.inv(3.5 * np.eye(nodes) - ring))

    def with_gaps(table: Any) -> Any:
        return np.where(random.random(table.shape) < 0.05, np.nan, table)

    series = on_a_ring(5000, 40)
    for row in range(1, len(series)):
        series[row] += 0.8 * series[row - 1]
    tables = {"long": on_a_ring(200_000, 30), "wide": on_a_ring(2000, 600), "series": with_gaps(series),
              "skewed": np.exp(3 * on_a_ring(2000, 100)), "gaps": with_gaps(on_a_ring(20_000, 30))}
    for name, table in tables.items():
        np.savetxt(folder / f"{name}.csv", table, delimiter=",", fmt="%.6g")
    np.save(folder / "long.npy", tables["long"])
    (folder / "tiny.toml").write_text(TINY_TRIALS)


def write_fits(folder: Path) -> None:
    shutil.copy(ROOT / "jobs/paper.toml", folder)
    (folder / "large.toml").write_text(LARGE_FIT)


def processor_seconds(program: str, command: str, folder: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([program, *command.split()], cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def print_ratio(name: str, before: float, after: float) -> None:
    print(f"{name:56} {before:8.4f} s {after:8.4f} s {after / before:6.2f}", flush=True)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    programs = [os.path.abspath(path) for path in sys.argv[1:3]]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in sys.argv[3:] or ["48", "500", "commands"]:
            if part in ("commands", "fits"):
                write, commands = (write_fits, FITS) if part == "fits" else (write_tables, COMMANDS)
                # A folder each, since the older program may not read what the newer wrote.
                folders = [folder / f"{part}-baseline", folder / f"{part}-program"]
                folders[0].mkdir()
                write(folders[0])
                shutil.copytree(folders[0], folders[1])
                for command in commands:
                    times = [[processor_seconds(one, command, own) for one, own in zip(programs, folders)]
                             for _ in range(3)]
                    print_ratio(command, *np.min(times, axis=0))
                continue
            for method in METHODS:
                (folder / "spec.toml").write_text(spec(method, int(part)))
                turns = [[seconds(one, folder) for one in programs]
                         for _ in range(2 if int(part) > 100 else 5)]
                print_ratio(f"{method}, {part} nodes", *np.min(turns, axis=0).mean(axis=1))


if __name__ == "__main__":
    main()
