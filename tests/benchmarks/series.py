"""Scores `impute` on real series, beside a straight line and two other packages, and times it."""

import os
import time
import warnings
from pathlib import Path
from typing import Callable

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402  (the thread limits must be set before BLAS loads)
from numpy.typing import NDArray  # noqa: E402
from pandas import DataFrame  # noqa: E402
from scipy.signal import lfilter  # noqa: E402
from sklearn.experimental import enable_iterative_imputer  # noqa: E402, F401
from sklearn.impute import IterativeImputer  # noqa: E402
from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ  # noqa: E402

from harness import PROGRAM, QUICK, output_of, peak_megabytes, print_table, print_text, sized  # noqa: E402

Table = NDArray[np.float64]
Mask = NDArray[np.bool_]

SERIES = {"Brittany, hourly": "molene/signals.csv.gz", "US, daily": "us-temperature/train.csv",
          "chickenpox, weekly": "outside/chickenpox/chickenpox-counts/signals.csv.gz",
          "traffic, 5 minutes": "outside/traffic/losloop/signals.csv.gz"}
MOST_ROWS = 2016
MANY_NODES = 60
LEARN = [PROGRAM, "learn", "gaps.npy", "-o", "model.h5", "--missing=none", "--force"]
IMPUTE = [PROGRAM, "impute", "model.h5", "gaps.npy", "-o", "filled.csv", "--missing=none", "--force"]
ALONE = ["--order", "none", "--method", "figlearn-plus"]


def outages(shape: tuple[int, ...], random: np.random.Generator) -> Mask:
    rows, columns = shape
    starts = random.integers(rows, size=(1 + rows // 160, 1, columns))
    ends = starts + random.integers(12, 49, starts.shape)
    times = np.arange(rows)[:, None]
    return np.asarray(((starts <= times) & (times < ends)).any(0) | (random.random(shape) < 0.05))


PATTERNS: dict[str, Callable[[tuple[int, ...], np.random.Generator], Mask]] = {
    "cells": lambda shape, random: random.random(shape) < 0.25,
    "outages": outages,
    "rows": lambda shape, random: np.broadcast_to(random.random((shape[0], 1)) < 0.1, shape),
}


def read_table(path: Path | str) -> Table:
    return np.loadtxt(path, delimiter=",", skiprows=1, max_rows=MOST_ROWS)


def ours(gaps: Table, *options: str) -> tuple[Table, Table, float]:
    """The fills, their deviations, and the seconds that learning and filling took."""
    np.save("gaps.npy", gaps)
    start = time.perf_counter()
    output_of(*LEARN, *options)
    output_of(*IMPUTE, "--deviations", "deviations.csv")
    seconds = time.perf_counter() - start
    return read_table("filled.csv"), read_table("deviations.csv"), seconds


def straight_lines(gaps: Table) -> Table:
    times = np.arange(len(gaps))
    return np.column_stack([np.interp(times, times[~np.isnan(x)], x[~np.isnan(x)]) for x in gaps.T])


def iterative_imputer(gaps: Table) -> Table:
    rounds = 3 if gaps.shape[1] > MANY_NODES else 10
    return np.asarray(IterativeImputer(max_iter=sized(rounds), random_state=0).fit_transform(gaps))


def dynamic_factors(gaps: Table) -> Table:
    # Given an array, it would spread each gap over its column as it standardises.
    model = DynamicFactorMQ(DataFrame(gaps), factors=1, factor_multiplicities=5, factor_orders=2,
                            idiosyncratic_ar1=gaps.shape[1] <= MANY_NODES)
    return np.asarray(model.fit(maxiter=sized(10), disp=False).predict(information_set="smoothed"))


def case_line(name: str, truth: Table, pattern: str) -> list[str]:
    hidden = PATTERNS[pattern](truth.shape, np.random.default_rng(2020))
    gaps = np.where(hidden, np.nan, truth)
    filled, deviations, seconds = ours(gaps)
    alone, _, seconds_alone = ours(gaps, *ALONE)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fills = [filled, alone, straight_lines(gaps), iterative_imputer(gaps), dynamic_factors(gaps)]
    errors = [np.mean(((fill - truth) / truth.std(0))[hidden] ** 2) for fill in fills]
    covered = np.mean((abs(filled - truth) <= 1.96 * deviations)[hidden])
    cells = [f"**{error:.3g}**" if error == min(errors) else f"{error:.3g}" for error in errors]
    return [name, pattern, *cells, f"{covered:.1%}", f"{seconds / seconds_alone:.1f}"]


def cost_line(rows: int) -> list[object]:
    random = np.random.default_rng(0)
    ring = np.eye(50) + 0.4 * np.roll(np.eye(50), 1, 0)
    table = lfilter([1], [1, -0.9], random.standard_normal((rows, 50)) @ ring, axis=0)
    table[random.random(table.shape) < 0.1] = np.nan
    np.save("gaps.npy", table)
    line: list[object] = [f"{rows:,}"]
    for command in LEARN, IMPUTE:
        start = time.perf_counter()
        megabytes = peak_megabytes(*command)
        line += [f"{time.perf_counter() - start:.1f}", megabytes]
    return line


def section() -> None:
    if folder := os.environ.get("FIGLEARN_REFERENCE_DATA"):
        names = list(SERIES)[:sized(len(SERIES))]
        print_table(f"""The mean squared error of the fills, in each column's standard units, on up to
                    {MOST_ROWS:,} rows of the [reference data](../docs/install.md#the-reference-data). Hidden
                    are a quarter of the *cells*, a tenth of the *rows*, or *outages* of 12 to 48 rows with 5%
                    of the other cells. *Alone* is `{" ".join(ALONE)}`, which fills each row on its own.
                    *Time* is that of `learn` and `impute` over theirs.
                    scikit-learn's `IterativeImputer` has 10 rounds.
                    statsmodels' `DynamicFactorMQ` has five factors with two lags, and 10 iterations. Above
                    {MANY_NODES} nodes the first has 3 rounds, and the second no memory in its errors.""",
                    ["series", "hidden", "`impute`", "alone", "straight line", "`IterativeImputer`",
                     "dynamic factors", "within 95% interval", "time"],
                    [case_line(name, read_table(Path(folder, SERIES[name])), pattern)
                     for name in names for pattern in (["rows"] if QUICK else PATTERNS)])
    else:
        print_text("`FIGLEARN_REFERENCE_DATA` was not set, so the real series are left out.")
    print_table("A series of 50 nodes, with a tenth of its cells missing:",
                ["rows", "`learn`, seconds", "peak MB", "`impute`, seconds", "peak MB"],
                [cost_line(rows) for rows in (sized(100_000, 500), sized(1_000_000, 5000))])
