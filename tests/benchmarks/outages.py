"""Scores `impute` over outages of up to a third of the rows, and in columns and tables of few values."""

import os
import tempfile
from pathlib import Path
from typing import Callable, Iterator

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402  (the thread limits must be set before BLAS loads)
import pandas as pd  # noqa: E402
from numpy.typing import NDArray  # noqa: E402
from scipy.signal import lfilter  # noqa: E402

from harness import PROGRAM, QUICK, output_of, print_table  # noqa: E402

Table = NDArray[np.float64]
Random = np.random.Generator

SERIES = {"Brittany, hourly": "molene/signals.csv.gz", "US, daily": "us-temperature/train.csv",
          "chickenpox, weekly": "outside/chickenpox/chickenpox-counts/signals.csv.gz",
          "traffic, 5 minutes": "outside/traffic/losloop/signals.csv.gz"}
REPEATS = 1 if QUICK else 8


def noise(rows: int, columns: int, likeness: float, random: Random) -> Table:
    covariance = likeness ** abs(np.arange(columns) - np.arange(columns)[:, None])
    return np.asarray(random.multivariate_normal(np.zeros(columns), covariance, rows))


def follow(innovations: Table, persistence: float) -> Table:
    return np.asarray(lfilter([1], [1, -persistence], innovations, axis=0))


SIMULATIONS: dict[str, Callable[[Random], Table]] = {
    "8 independent walks": lambda random: noise(1200, 8, 0, random).cumsum(0),
    "8 correlated walks": lambda random: noise(1200, 8, 0.7, random).cumsum(0),
    "8 short walks with a trend": lambda random: (noise(240, 8, 0.3, random) + 0.2).cumsum(0),
    "one walk": lambda random: noise(1200, 1, 0, random).cumsum(0),
    "6 rivers": lambda random: np.asarray(np.exp(0.08 * follow(noise(1500, 6, 0.5, random), 0.995))),
}


def fill(training: Table, gaps: Table, *options: str) -> tuple[Table, Table]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{name}" for name in ("t.npy", "g.npy", "m.h5", "f.csv", "d.csv")]
        np.save(paths[0], training)
        np.save(paths[1], gaps)
        output_of(PROGRAM, "learn", paths[0], "-o", paths[2], "--missing=none", *options)
        output_of(PROGRAM, "impute", paths[2], paths[1], "-o", paths[3], "--deviations", paths[4],
                  "--missing=none")
        filled, deviations = (pd.read_csv(path, skip_blank_lines=False).to_numpy(float) for path in paths[3:])
        return filled, deviations


def outage_scores(full: Table, share: float, random: Random) -> list[float]:
    """Every other column, up to 12, has one outage. The error, the line's error and the coverage."""
    length = int(share * len(full))
    gaps = full.copy()
    for column in random.permutation(full.shape[1])[:min(12, (full.shape[1] + 1) // 2)]:
        start = random.integers(1, len(full) - length)
        gaps[start:start + length, column] = np.nan
    filled, deviations = fill(gaps, gaps)
    hidden = np.isnan(gaps)
    line = pd.DataFrame(gaps).interpolate().to_numpy()
    errors = [(((x - full) / full.std(0))[hidden] ** 2).mean() for x in (filled, line)]
    return [*errors, (abs(filled - full) <= 1.96 * deviations)[hidden].mean()]


def tables() -> Iterator[tuple[str, Callable[[Random], Table], int]]:
    yield from ((name, draw, REPEATS) for name, draw in SIMULATIONS.items())
    if folder := os.environ.get("FIGLEARN_REFERENCE_DATA"):
        for name, path in SERIES.items():
            full = pd.read_csv(Path(folder) / path).select_dtypes("number").to_numpy(float)[:2016]
            yield name, lambda _: np.asarray(full), 1 if full.shape[1] > 100 else min(REPEATS, 3)


def few_values_coverage(rows: int, values: int, persistence: float, random: Random) -> float:
    """Of a model of so many rows, whose first column has so many values, on that column in later rows."""
    full = follow(noise(100 + rows + 300, 8, 0.8, random), persistence)[100:]
    training, later = full[:rows].copy(), full[rows:]
    training[random.permutation(rows)[values:], 0] = np.nan
    hidden = random.random(later.shape) < 0.15
    filled, deviations = fill(training, np.where(hidden, np.nan, later), "--order",
                              "time" if persistence else "none")
    columns = 8 if values == rows else 1
    return float((abs(filled - later) <= 1.96 * deviations)[:, :columns][hidden[:, :columns]].mean())


def section() -> None:
    random = np.random.default_rng(0)
    lines = []
    for name, draw, repeats in tables():
        for share in 0.1, 1 / 3:
            scores = [outage_scores(draw(random), share, random) for _ in range(repeats)]
            error, line, covered = np.mean(scores, 0)
            lines.append([name, f"{share:.0%}", f"{error / line:.2f}", f"{covered:.1%}"])
    print_table("Every other column, up to 12, has one outage of a share of the rows, in learning too.",
                ["table", "outage", "squared error over the line's", "within 95% interval"], lines)
    lines = []
    for rows, values, persistence in (300, 10, 0), (300, 30, 0), (15, 15, 0), (300, 10, 0.9), (30, 30, 0.9):
        covered = np.mean([few_values_coverage(rows, values, persistence, random) for _ in range(REPEATS)])
        lines.append([str(rows), str(values), "a series" if persistence else "independent", f"{covered:.1%}"])
    print_table("Few values to learn from.",
                ["rows", "values in the column", "the rows are", "within 95% interval"], lines)
