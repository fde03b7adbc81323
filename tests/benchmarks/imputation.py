"""Measures how well `impute` fills real temperatures. The errors are computed here, from what it writes."""

import csv
import os
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import netCDF4  # noqa: E402  (the thread limits must be set before BLAS loads)
import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402

from fit import in_pytorch_fits  # noqa: E402
from harness import PROGRAM, QUICK, output_of, print_table, print_text, sized  # noqa: E402

Table = NDArray[np.float64]


@dataclass
class DataSet:
    name: str
    train: Path
    random_draws: int

    def __post_init__(self) -> None:
        self.gaps_file = self.train.parent / "gaps.csv"
        self.gaps = read_csv(self.gaps_file)
        self.truth = read_csv(self.train.parent / "truth.csv")
        if self.train.suffix == ".csv":
            self.rows = read_csv(self.train)
        else:
            with netCDF4.Dataset(self.train) as file:
                self.rows = file["temperature"][:].astype(float).filled(np.nan)

    def error(self, filled: Table) -> float:
        return float(np.mean((filled - self.truth)[self.hidden()] ** 2))

    def coverage(self, filled: Table, deviations: Table) -> float:
        return float(np.mean((abs(filled - self.truth) <= 1.96 * deviations)[self.hidden()]))

    def hidden(self) -> NDArray[np.bool_]:
        return np.asarray(np.isnan(self.gaps) & ~np.isnan(self.truth))


def read_csv(path: Path) -> Table:
    with path.open(newline="") as file:
        names, *rows = csv.reader(file)
    first = int(names[0] == "month")
    return np.array([[float(cell or "nan") for cell in row[first:]] for row in rows])


def figlearn(*arguments: object) -> float:
    """Runs the program, and returns its seconds on the clock."""
    start = time.perf_counter()
    output_of(PROGRAM, *arguments, "--force")
    return time.perf_counter() - start


def fill(gaps: Table, *options: str) -> Table:
    np.save("gaps.npy", gaps)
    figlearn("impute", "model.h5", "gaps.npy", "-o", "filled.csv", *options)
    return read_csv(Path("filled.csv"))


def fill_from_sample_covariance(rows: Table, gaps: Table) -> Table:
    mean, covariance, filled = rows.mean(axis=0), np.cov(rows.T), gaps.copy()
    for row in filled:
        known = ~np.isnan(row)
        weights = np.linalg.pinv(covariance[np.ix_(known, known)], hermitian=True) @ (row - mean)[known]
        row[~known] = (mean + covariance[:, known] @ weights)[~known]
    return filled


def scores(data: DataSet, rows: Table, *options: str) -> list[float]:
    """The errors of blend, model and the sample covariance, then the coverages of the first two."""
    np.save("train.npy", rows)
    figlearn("learn", "train.npy", "-o", "model.h5", *options)
    errors, coverages = [], []
    for estimator in ("blend", "model"):
        filled = fill(data.gaps, "--estimator", estimator, "--deviations", "deviations.csv")
        errors.append(data.error(filled))
        coverages.append(data.coverage(filled, read_csv(Path("deviations.csv"))))
    return [*errors, data.error(fill_from_sample_covariance(rows, data.gaps)), *coverages]


def table_row(data: DataSet, label: str, draws: list[list[float]]) -> list[str]:
    blend, model, sample, blend_holds, model_holds = np.mean(draws, axis=0)
    return [data.name, label, f"{blend:.3g} ({blend_holds:.0%})", f"{model:.3g} ({model_holds:.0%})",
            f"{sample:.3g}"]


def table_rows(data: DataSet) -> Iterator[list[str]]:
    random = np.random.default_rng(0)
    yield table_row(data, "all", [scores(data, data.rows)])
    yield table_row(data, "all, by `figlearn`", [scores(data, data.rows, "--method", "figlearn")])
    picks = [np.sort(random.permutation(len(data.rows))[:30]) for _ in range(data.random_draws)]
    label = "30 at random" + (f", {len(picks)} draws" if len(picks) > 1 else "")
    yield table_row(data, label, [scores(data, data.rows[pick]) for pick in picks])
    yield table_row(data, "the first 30", [scores(data, data.rows[:30])])


def times(data: DataSet) -> None:
    learning = figlearn("learn", data.train, "-o", "model.h5")
    filling = figlearn("impute", "model.h5", data.gaps_file, "-o", "filled.csv")
    print_text(f"""On all of the {data.name} set `learn` takes {in_pytorch_fits(learning)}, and `impute` takes
               {in_pytorch_fits(filling)}, by the clock.""")


def section() -> None:
    folder = os.environ.get("FIGLEARN_REFERENCE_DATA")
    print_text("""This section needs the [reference data](../docs/install.md#the-reference-data), in the
               folder that `FIGLEARN_REFERENCE_DATA` names.""")
    if not folder:
        print_text("That variable was not set, so the figures are left out.")
        return
    pacific = DataSet("Pacific", Path(folder, "kaplan-sst", "train.nc"), random_draws=1)
    states = DataSet("US", Path(folder, "us-temperature", "train.csv"), random_draws=sized(5))
    sets = [states] if QUICK else [pacific, states]
    print_table("""The mean squared error of each [estimator](../docs/own-data.md#the-estimators) on other
                rows, of which 10% is known. In brackets: how often the 95% intervals held the truth. The
                learner is the default unless the row names another.""",
                ["data", "training rows", "`blend`", "`model`", "sample covariance"],
                (row for data in sets for row in table_rows(data)))
    times(sets[0])
