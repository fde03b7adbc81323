"""learn, impute and holdout, on tables made here and on the reference data."""

import csv
import os
import re
import subprocess

import h5py
import netCDF4
import numpy as np
import pytest
from conftest import PROGRAM
from scipy.linalg import expm

NODES = 10
NAMES = [f"s{i}" for i in range(NODES)]
RING = np.roll(np.eye(NODES), 1, 0) + np.roll(np.eye(NODES), -1, 0)
QUICK = ("--method", "correlation")


def ring_signals(rows, seed):
    noise = np.random.default_rng(seed).standard_normal((rows, NODES))
    return 280 + 5 * noise @ expm(-0.3 * (2 * np.eye(NODES) - RING))


def with_gaps(table, share):
    return np.where(np.random.default_rng(7).random(table.shape) < share, np.nan, table)


def write_table(path, table, names=NAMES):
    with open(path, "w", newline="") as file:
        cells = [["" if np.isnan(value) else repr(value) for value in row] for row in table.tolist()]
        csv.writer(file).writerows([names, *cells])


def read_cells(path):
    with open(path, newline="") as file:
        return list(csv.reader(file))


def read_numbers(path):
    names, *rows = read_cells(path)
    return np.array([[float(cell or "nan") for cell in row[names[0] == "month":]] for row in rows])


def errors_in(text):
    return {name: float(error) for name, error in re.findall(r"^(\w+) +(\S+) ±", text, re.MULTILINE)}


@pytest.fixture
def folder(tmp_path):
    write_table(tmp_path / "train.csv", ring_signals(600, 1))
    write_table(tmp_path / "truth.csv", ring_signals(40, 2))
    write_table(tmp_path / "gaps.csv", with_gaps(ring_signals(40, 2), 0.5))
    return tmp_path


@pytest.fixture
def learned(figlearn, folder):
    figlearn("learn", "train.csv", "-o", "model.h5", *QUICK)
    return folder


def test_learn_finds_the_graph_and_says_what_it_left_out(figlearn, tmp_path):
    extra = np.tile([np.nan, 4.0], (600, 1))
    table = np.hstack([extra, with_gaps(ring_signals(600, 1), 0.1)])
    write_table(tmp_path / "train.csv", table, ["dead", "stuck", *NAMES])
    done = figlearn("learn", "train.csv", "-o", "model.h5", "--edges", "e.csv", "--edges", "e.graphml")
    for fact in ("600 rows x 12 columns", "(empty): dead", "(constant): stuck", "10 edges", "precision 1.00"):
        assert fact in done.stdout
    with h5py.File(tmp_path / "model.h5") as model:
        assert model.attrs["format_version"] == 2
        assert list(model["nodes"].asstr()) == NAMES
        assert np.array_equal(model["adjacency"], RING)
        assert np.allclose(model["mean"], ring_signals(600, 1).mean(axis=0), atol=0.15)
    pairs = {frozenset(row[:2]) for row in read_cells(tmp_path / "e.csv")[1:]}
    assert pairs == {frozenset((NAMES[i - 1], NAMES[i])) for i in range(NODES)}
    assert (tmp_path / "e.graphml").read_text().count("<edge ") == NODES


def test_learn_warns_when_the_signals_are_too_few(figlearn, tmp_path):
    write_table(tmp_path / "train.csv", ring_signals(6, 1))
    assert "warning: " in figlearn("learn", "train.csv", "-o", "model.h5").stderr


def test_a_known_graph_gives_the_filter_and_a_known_filter_the_graph(figlearn, folder):
    (folder / "ring.csv").write_text("".join(f"{NAMES[i - 1]},{NAMES[i]}\n" for i in range(NODES)))
    figlearn("learn", "train.csv", "-o", "filter.h5", "--graph", "ring.csv")
    with h5py.File(folder / "filter.h5") as model:
        gain = model["scale"][0] * model["filter/response"][:]
        assert np.allclose(gain, 5 * np.exp(-0.3 * model["filter/eigenvalues"][:]), rtol=0.1)
    figlearn("learn", "train.csv", "-o", "graph.h5", "--filter", "heat", "--set", "filter.scale=0.3")
    with h5py.File(folder / "graph.h5") as model:
        assert np.array_equal(model["adjacency"], RING)


@pytest.mark.parametrize("estimator", ["blend", "model"])
def test_impute_is_the_conditional_mean_that_the_model_file_describes(figlearn, learned, estimator):
    figlearn(*"impute model.h5 gaps.csv -o f.csv --deviations d.csv --estimator".split(), estimator)
    gaps, filled, deviations = (read_numbers(learned / name) for name in ("gaps.csv", "f.csv", "d.csv"))
    with h5py.File(learned / "model.h5") as model:
        mean, scale, h, sample = (model[name][:] for name in ("mean", "scale", "filter/matrix", "covariance"))
        assert np.allclose(np.outer(scale, scale) * sample, np.cov(ring_signals(600, 1).T))
        for row, answer, deviation in zip(gaps, filled, deviations):
            k, u = ~np.isnan(row), np.isnan(row)
            level = np.argmin(abs(model["tuning/known_share"][:] - k.mean()))
            weight, noise, spread = (
                model[f"tuning/{estimator}/{name}"][level] for name in ("model_weight", "noise", "spread")
            )
            c = np.outer(scale, scale) * (weight * h @ h + (1 - weight) * sample + noise * np.eye(NODES))
            gain = c[u][:, k] @ np.linalg.inv(c[k][:, k])
            assert np.allclose(answer[u], mean[u] + gain @ (row - mean)[k], rtol=1e-8)
            assert np.allclose(deviation[u], spread * np.sqrt(np.diag(c[u][:, u] - gain @ c[k][:, u])))
            assert np.array_equal(answer[k], row[k]) and not deviation[k].any()


def test_impute_matches_names_and_keeps_the_other_cells(figlearn, learned):
    figlearn("impute", "model.h5", "gaps.csv", "-o", "plain.csv")
    names, *rows = read_cells(learned / "gaps.csv")
    mixed = [["day", *names[::-1], "note"]]
    mixed += [[f"2024-01-{i + 1:02}", *row[::-1], "a, b"] for i, row in enumerate(rows[:20])]
    with open(learned / "mixed.csv", "w", newline="") as file:
        csv.writer(file).writerows(mixed)
    figlearn("impute", "model.h5", "mixed.csv", "-o", "filled.csv")
    plain = read_cells(learned / "plain.csv")
    expected = [[before[0], *after[::-1], before[-1]] for before, after in zip(mixed, plain)]
    assert read_cells(learned / "filled.csv") == expected


def test_impute_scores_against_the_truth_and_records_rows(figlearn, learned):
    done = figlearn(*"impute model.h5 gaps.csv -o f.csv --truth truth.csv --record r.h5".split())
    gaps, filled, truth = (read_numbers(learned / name) for name in ("gaps.csv", "f.csv", "truth.csv"))
    by_row = np.ma.masked_where(~np.isnan(gaps), (filled - truth) ** 2).mean(axis=1)
    assert errors_in(done.stdout)["blend"] == pytest.approx(by_row.mean(), rel=1e-3)
    with h5py.File(learned / "r.h5") as record:
        assert np.array_equal(record["examples/known"][0], gaps[0], equal_nan=True)
        assert np.allclose(record["examples/inferred"][0], filled[0])
        assert np.array_equal(record["examples/truth"][0], truth[0])


def test_holdout_is_seeded_and_ranks_the_estimators(figlearn, folder):
    arguments = ("holdout", "train.csv", "--held-out", 0.2, "--known", 0.5, *QUICK)
    first = figlearn(*arguments, "-o", "holdout.h5").stdout
    assert "480 rows" in first and "600 values in 120 rows" in first
    errors = errors_in(first)
    assert max(errors["blend"], errors["model"], errors["sample"]) < min(errors["paper"], errors["mean"])
    assert figlearn(*arguments).stdout == first != figlearn(*arguments, "--seed", 1).stdout
    with h5py.File(folder / "holdout.h5") as record:
        assert record["errors/mean"][:] == pytest.approx(list(errors.values()), rel=1e-3)


def test_bad_input_is_named_and_leaves_no_file(figlearn, learned):
    write_table(learned / "short.csv", ring_signals(2, 1))
    write_table(learned / "other.csv", ring_signals(5, 1), list("abcdefghij"))
    (learned / "ragged.csv").write_text((learned / "gaps.csv").read_text() + "1,2\n")
    (learned / "cut.h5").write_bytes((learned / "model.h5").read_bytes()[:3000])
    before = {path.name: path.read_bytes() for path in learned.iterdir()}
    for command, cause in {
        "learn short.csv -o out.h5": "short.csv: learning needs at least 3 rows",
        "learn train.csv -o model.h5": "--force",
        "learn train.csv -o train.csv --force": "is the same file",
        "learn train.csv -o out.h5 --edges out.h5": "is the same file",
        "learn train.csv -o out.h5 --method figlearn --set iteratons=5": "iterations",
        "learn train.csv -o out.h5 --method figlearn-known-graph": "--graph",
        "learn train.csv -o out.h5 --set filter.scale=1": "needs --filter",
        "learn train.csv -o out.h5 --filter heat --graph train.csv": "nothing to learn",
        "impute model.h5 ragged.csv -o out.csv --deviations d.csv": "ragged.csv",
        "impute model.h5 other.csv -o out.csv": "other.csv",
        "impute model.h5 gaps.csv -o gaps.csv --force": "is the same file",
        "impute model.h5 gaps.csv -o out.csv --truth short.csv": "short.csv: ends before observation 3",
        "impute model.h5 gaps.csv -o out.csv --estimator paper --deviations d.csv": "no standard deviations",
        "impute gaps.csv model.h5 -o out.csv": "gaps.csv",
        "impute cut.h5 gaps.csv -o out.csv": "cut.h5",
        "holdout train.csv --known 10": "--known must lie between 0 and 1",
        "holdout short.csv": "too few",
    }.items():
        assert cause in figlearn(*command.split(), status=2).stderr, command
    assert {path.name: path.read_bytes() for path in learned.iterdir()} == before


@pytest.mark.parametrize(
    "name, values",
    [("mean", np.zeros(3)), ("scale", np.zeros(NODES)), ("covariance", np.full((NODES, NODES), np.nan))],
)
def test_a_damaged_model_is_refused(figlearn, learned, name, values):
    with h5py.File(learned / "model.h5", "r+") as model:
        del model[name]
        model[name] = values
    done = figlearn("impute", "model.h5", "gaps.csv", "-o", "f.csv", status=2)
    assert f"is damaged: /{name}" in done.stderr


def test_a_model_of_format_1_still_fills_the_same_values(figlearn, root, tmp_path):
    sample = root / "tests" / "formats" / "model-v1.h5"
    with h5py.File(sample) as model:
        known, inferred = model["examples/known"][:], model["examples/inferred"][:]
        write_table(tmp_path / "gaps.csv", known, list(model["nodes"].asstr()))
    figlearn("impute", sample, "gaps.csv", "-o", "filled.csv")
    assert np.isnan(known).any() and np.allclose(read_numbers(tmp_path / "filled.csv"), inferred, rtol=1e-8)


def test_the_berkeley_earth_script_cuts_to_the_papers_region(root, tmp_path):
    table = np.hstack([ring_signals(220, 1), ring_signals(220, 2)[:, :2]])
    table[:20, 0] = np.nan
    with netCDF4.Dataset(tmp_path / "earth.nc", "w") as file:
        for name, size in ("time", 220), ("map_points", 12), ("month_number", 12):
            file.createDimension(name, size)
        places = {"longitude": [*range(-10, 30, 4), 60, 0], "latitude": [*range(30, 60, 3), 40, -20]}
        for name, values in places.items():
            file.createVariable(name, "f4", ("map_points",))[:] = values
        file.createVariable("time", "f8", ("time",))[:] = 1900 + np.arange(220) / 12
        file.createVariable("temperature", "f4", ("time", "map_points"))[:] = table
        file.createVariable("climatology", "f4", ("month_number", "map_points"))[:] = table[20:32]
    done = subprocess.run(
        [root / "jobs" / "berkeley-earth.sh", "earth.nc", "-o", "out.h5", *QUICK],
        cwd=tmp_path, env=os.environ | {"FIGLEARN": str(PROGRAM)}, capture_output=True, text=True,
    )
    assert "Learned from 190 rows" in done.stdout, done.stderr
    with h5py.File(tmp_path / "out.h5") as model:
        assert np.array_equal(model["coordinates"], np.transpose(list(places.values()))[:NODES])


@pytest.mark.parametrize(
    "train, limits",
    [("kaplan-sst/train.nc", (0.055, 0.09)), ("us-temperature/train.csv", (8.2, 11.5))],
)
def test_real_temperatures_are_filled_well(figlearn, reference_data, tmp_path, train, limits):
    data = (reference_data / train).parent
    gaps, truth = read_numbers(data / "gaps.csv"), read_numbers(data / "truth.csv")
    figlearn("learn", reference_data / train, "-o", "model.h5")
    for options, limit in zip(((), ("--estimator", "model")), limits):
        figlearn("impute", "model.h5", data / "gaps.csv", "-o", "filled.csv", "--force", *options)
        squares = (read_numbers(tmp_path / "filled.csv") - truth) ** 2
        assert squares[np.isnan(gaps) & ~np.isnan(truth)].mean() <= limit
