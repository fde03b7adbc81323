"""How well a sparse model fills gaps, beside the dense one of the same rows."""

import tempfile
import time
from pathlib import Path

import numpy as np
from harness import PROGRAM, output_of, print_table, sized
from wide_tables import KINDS, Rows

HIDDEN = 0.1


def scores_of(flags: list[str], learned: Rows, truth: Rows, folder: Path) -> tuple[float, float, float]:
    """The mean squared error in units of each column's variance, the coverage, and the seconds of `learn`."""
    hidden = np.random.default_rng(1).random(truth.shape) < HIDDEN
    table, model, gaps, filled, deviations = (
        folder / name for name in ("table.npy", "model.h5", "gaps.npy", "filled.csv", "deviations.csv"))
    np.save(table, learned)
    np.save(gaps, np.where(hidden, np.nan, truth))
    start = time.perf_counter()
    output_of(PROGRAM, "learn", table, *flags, "-o", model, "--force")
    seconds = time.perf_counter() - start
    output_of(PROGRAM, "impute", model, gaps, "-o", filled, "--deviations", deviations, "--force")
    errors = np.loadtxt(filled, delimiter=",", skiprows=1) - truth
    covered = np.abs(errors) <= 1.96 * np.loadtxt(deviations, delimiter=",", skiprows=1)
    return float(np.mean((errors / learned.std(0))[hidden] ** 2)), float(covered[hidden].mean()), seconds


def fill_table() -> None:
    nodes, rows, filled_rows = sized(2000, 40), sized(1000, 200), sized(200, 50)
    lines = []
    for name, make in KINDS.items():
        table, _ = make(nodes, rows + filled_rows, np.random.default_rng(0))
        with tempfile.TemporaryDirectory() as folder:
            # To forbid a far pair asks for the dense model, and leaves the graph as it is.
            Path(folder, "far.csv").write_text(f"source,target\np1,p{nodes // 2}\n")
            sparse, dense = (scores_of(flags, table[:rows], table[rows:], Path(folder))
                             for flags in (["--sparse"], ["--forbid", f"{folder}/far.csv"]))
        lines.append([name, f"{sparse[0]:.4f}", f"{dense[0]:.4f}", f"{sparse[0] / dense[0]:.2f}",
                      f"{sparse[1]:.1%}", f"{dense[1]:.1%}", f"{sparse[2]:.1f}", f"{dense[2]:.1f}"])
    print_table(
        f"""Models of {rows:,} rows of {nodes:,} columns fill a tenth of the cells of {filled_rows} later
        rows, on one graph. The error is the mean square, over each column's variance. The coverage is that of
        the 95% intervals, and the seconds are those of `learn`.""",
        ["table", "error, sparse", "dense", "ratio", "coverage, sparse", "dense", "seconds, sparse", "dense"],
        lines)
