"""Measures what a function costs beside its fits, the peers as functions, and adding to kept trials."""

import os
import re
import shutil
import sys
import time
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from harness import PROGRAM, ROOT, output_of, print_table, sized

SPEC = """repeats = {repeats}
samples = 500
[[graph]]
model = "sbm"
nodes = 30
[[filter]]
kind = "heat"
[[method]]
name = "function"
function = "{function}"
"""
# It works for a set time, so that the machine's changing speed does not enter the ratios.
TORCH = """
import time
import torch

def fit(signals):
    end = time.perf_counter() + 0.05
    weights = covariance = torch.cov(torch.from_numpy(signals).T)
    while time.perf_counter() < end:
        weights = torch.linalg.inv(covariance + torch.eye(len(covariance))).abs()
    return weights
"""
LOOP = """
import pathlib, numpy, mine
for file in pathlib.Path("inputs").glob("*-signals.npy"):
    mine.fit(numpy.load(file))
"""
COMMANDS = {
    "GraphicalLassoCV": '"peers/graphical_lasso_cv.py"',
    "huge": '"Rscript", "peers/huge.R"',
    "EBICglasso": '"Rscript", "peers/ebicglasso.R"',
    "corpcor": '"Rscript", "peers/corpcor.R"',
}


def seconds_of(*command: object) -> float:
    start = time.perf_counter()
    output_of(*command, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", FIGLEARN_PYTHON=sys.executable)
    return time.perf_counter() - start


def seconds_of_sweep(spec: str, output: str, *options: object) -> float:
    Path("spec.toml").write_text(spec)
    return seconds_of(PROGRAM, "run", "spec.toml", "-o", output, *options)


def column(results: str, name: str) -> Any:
    with h5py.File(results) as file:
        return np.array(file["trials"][name], dtype=float)


def own_time() -> list[list[str]]:
    count = sized(5000, 20)
    Path("ready.py").write_text("import numpy\nready = numpy.random.rand(30, 30)\nfit = lambda rows: ready\n")
    one, many = (seconds_of_sweep(SPEC.format(repeats=repeats, function="ready.py:fit"), f"{repeats}.h5")
                 for repeats in (1, 1 + count))
    each = 1000 * (many - one) / count
    return [["all of a trial whose function returns at once", f"{each:.2f} ms", "1 ms"]]


def beside_a_loop() -> list[list[str]]:
    count = sized(2000, 10)
    Path("mine.py").write_text(TORCH)
    spec = SPEC.format(repeats=count, function="mine.py:fit")
    Path("spec.toml").write_text(spec)
    output_of(PROGRAM, "generate", "spec.toml", "-o", "inputs", "--format", "npy")
    output_of(sys.executable, "-c", "import torch")  # From the disk into its cache.
    core = min(os.sched_getaffinity(0))
    loop = seconds_of("taskset", "-c", core, sys.executable, "-c", LOOP)
    one = seconds_of("taskset", "-c", core, PROGRAM, "run", "spec.toml", "-o", "one.h5")
    two = seconds_of_sweep(spec, "two.h5", "-j", 2)
    return [[f"{count:,} fits of 50 ms in PyTorch on one core, against a plain loop",
             f"{one / loop:.3f}×", "1.1×"],
            ["the same on two ranks, against one", f"{one / two:.2f}× as fast", "1.8×"]]


def peers() -> list[list[str]]:
    shutil.copytree(ROOT / "jobs/peers", "peers")
    functions = (ROOT / "jobs/robustness.toml").read_text()
    commands = re.split(r"\[\[method\]\]", functions)[0] + "".join(
        f'[[method]]\nname = "command"\nlabel = "{label}"\n'
        f'command = [{start}, "{{signals}}", "{{weights}}", "{{adjacency}}", "{{seconds}}"'
        + (', "{expected_precision}"]\n' if label == "corpcor" else "]\n")
        for label, start in COMMANDS.items())
    options = ["-j", 2, "--only", "method=" + ",".join(COMMANDS)] + ["--only", "graph=dag"] * sized(0)
    before, now = (seconds_of_sweep(spec, f"{name}.h5", *options)
                   for name, spec in [("commands", commands), ("functions", functions)])
    apart = max(abs(column("commands.h5", score) - column("functions.h5", score)).max()
                for score in ("f1", "average_precision"))
    fits = column("functions.h5", "seconds").sum() / 2
    return [["the robustness benchmark's first four peers, against their commands",
             f"{now / before:.2f}×", "0.5×"],
            ["the share of that time inside their fits", f"{fits / now:.2f}", ""],
            ["the most that an F1 or an average precision differs", f"{apart:.1g}", "0"]]


def kept_trials() -> list[list[str]]:
    count = sized(10_000, 20)
    spec = ('keep = true\nrepeats = %d\n[[graph]]\nmodel = "sbm"\nnodes = 4\n[[filter]]\nkind = "heat"\n'
            '[[method]]\nname = "figlearn"\niterations = 1\n')
    whole, more = (seconds_of_sweep(spec % repeats, "kept.h5") for repeats in (count, count + 2))
    with h5py.File("kept.h5") as file:
        arrays = sum(array.nbytes for array in next(iter(file["kept"].values())).values())
    seconds_of_sweep(spec.replace("true", "false") % (count + 2), "rows.h5")
    overhead = (Path("kept.h5").stat().st_size - Path("rows.h5").stat().st_size) / (count + 2) - arrays
    return [[f"adding 2 tiny trials to {count:,} kept ones, against their sweep",
             f"{more / whole:.2f}×", "0.2×"],
            ["what keeping one adds to the file, beyond its arrays", f"{overhead:.0f} bytes", "1,000"]]


def section() -> None:
    print_table("""[Functions](../docs/own-method.md) in a sweep, on 30 nodes and 500 rows unless a spec says
                otherwise. Each run is timed once by the clock, with its start. A trial includes drawing its
                signals, scoring and storing. The plain loop reads ready signals, and scores nothing.""",
                ["", "measured", "the aim"], own_time() + beside_a_loop() + peers() + kept_trials())
