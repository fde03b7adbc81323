"""`table`, checked against the results file as h5py and SciPy see it."""

import csv
import io

import h5py
import numpy as np
import pytest
from scipy import stats

from conftest import Program
from sweeps import spec

LABEL = '=1+1, "a" | b_c'
SPEC = spec(
    top="repeats = 4\nsamples = 60",
    graph='model = "sbm"\nnodes = [8, 12]',
    method='name = "figlearn"\niterations = [5, 60]',
) + f"[[method]]\nname = 'cgl-paper'\nlabel = '{LABEL}'\n"


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("table"))
    (program.folder / "spec.toml").write_text(SPEC)
    program("run", "spec.toml", "-o", "out.h5")
    return program


def csv_rows(sweep, *flags):
    return list(csv.DictReader(io.StringIO(sweep("table", "out.h5", "--format", "csv", *flags).stdout)))


def f1_by_input(sweep, iterations):
    with h5py.File(sweep.folder / "out.h5") as file:
        trials = file["trials"]
        order = np.lexsort((trials["repeat"][:], trials["nodes"][:]))
        return trials["f1"][:][order][trials["method.iterations"][:][order] == iterations]


def assert_mean_and_interval(row, column, values):
    _, high = stats.t.interval(0.95, len(values) - 1, values.mean(), stats.sem(values))
    assert float(row[column]) == pytest.approx(values.mean(), abs=1e-12)
    assert float(row[column + "_ci95"]) == pytest.approx(high - values.mean(), rel=1e-7)


def test_means_and_paired_differences_match_scipy(sweep):
    short, long, _ = csv_rows(sweep, "--versus", "figlearn iterations=5")
    assert (long["method"], long["trials"], long["pairs"]) == ("figlearn iterations=60", "8", "8")
    assert_mean_and_interval(short, "f1", f1_by_input(sweep, 5))
    assert_mean_and_interval(long, "f1_difference", f1_by_input(sweep, 60) - f1_by_input(sweep, 5))
    assert short["f1_difference"] == ""


def test_the_default_reads_like_the_papers_table(sweep):
    header, _, first, *_ = sweep("table", "out.h5").stdout.splitlines()
    assert header.split() == ["filter", "method", "trials", "F1", "precision", "recall", "accuracy"]
    mean = f1_by_input(sweep, 5).mean()
    assert first.split()[:5] == ["heat", "figlearn", "iterations=5", "8", f"{mean:.4f}"]


def test_rows_follow_by_only_and_chance(sweep):
    rows = csv_rows(sweep, "--by", "nodes,method.name", "--only", "method=figlearn", "--chance")
    assert [(row["nodes"], row["method.name"], row["trials"]) for row in rows] == [
        ("8", "figlearn", "8"), ("8", "chance", "4"), ("12", "figlearn", "8"), ("12", "chance", "4"),
    ]


def test_a_label_stays_text_in_every_format(sweep):
    assert csv_rows(sweep)[-1]["method"] == "'" + LABEL
    assert LABEL in sweep("table", "out.h5").stdout
    assert r"\| b\_c" in sweep("table", "out.h5", "--format", "markdown").stdout
    assert r"\textbar{} b\_c" in sweep("table", "out.h5", "--format", "latex").stdout


def test_failed_and_missing_trials_are_owned_up_to(figlearn, tmp_path):
    (tmp_path / "spec.toml").write_text("trial_time_limit = 1e-9\n" + SPEC)
    figlearn("run", "spec.toml", "-o", "out.h5", "--only", "method.iterations=60", status=1)
    header, _, row, *_ = figlearn("table", "out.h5").stdout.splitlines()
    assert header.split()[2:4] == ["trials", "failed"] and row.split()[-2:] == ["0", "8"]

    figlearn("run", "spec.toml", "-o", "stopped.h5", "--time-limit", "1e-6", status=75)
    assert "of its 24 trials are still to run" in figlearn("table", "stopped.h5").stderr


@pytest.mark.parametrize("arguments, advice", [
    (["out.h5", "--by", "node"], '"nodes"'),
    (["out.h5", "--scores", "recal"], '"recall"'),
    (["out.h5", "--only", "nodes=9"], "8, 12"),
    (["out.h5", "--only", "nodes"], "COLUMN=VALUE"),
    (["out.h5", "--versus", "figlearn"], "figlearn iterations=60"),
    (["out.h5", "--by", "nodes", "--chance"], "--by"),
    (["missing.h5"], "missing.h5"),
    (["spec.toml"], "spec.toml"),
])
def test_a_slip_gets_one_message(sweep, arguments, advice):
    done = sweep("table", *arguments, status=2)
    assert advice in done.stderr and done.stdout == ""
