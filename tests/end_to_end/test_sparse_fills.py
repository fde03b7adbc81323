"""`impute` with a sparse model, and that model's file."""

import shutil

import h5py
import numpy as np
import pytest


def chain(rows, nodes, seed=0, memory=0.8):
    """Each column leans on the one before it, and each row on the one above."""
    x = np.random.default_rng(seed).standard_normal((rows, nodes))
    for j in range(1, nodes):
        x[:, j] = 0.8 * x[:, j - 1] + 0.6 * x[:, j]
    for t in range(1, rows):
        x[t] = memory * x[t - 1] + np.sqrt(1 - memory ** 2) * x[t]
    return x


def hide(x, share=0.1):
    return np.where(np.random.default_rng(1).random(x.shape) < share, np.nan, x)


def read(path):
    return np.genfromtxt(path, delimiter=",", skip_header=1)


@pytest.fixture
def stored(root, tmp_path):
    """A sparse model of chain(300, 12), in which the last column was rounded and cut off at 0."""
    return shutil.copy(root / "tests/formats/model-v4.h5", tmp_path / "model.h5")


def test_a_stored_sparse_model_fills_with_every_flag(figlearn, stored, tmp_path):
    truth = chain(400, 12, seed=2)
    truth[:, -1] = np.round(truth[:, -1]).clip(0)
    gaps = hide(truth)
    gaps[100:120, 3] = np.nan
    np.save(tmp_path / "truth.npy", truth)
    np.save(tmp_path / "gaps.npy", gaps)
    hidden = np.isnan(gaps)

    def impute(*flags):
        done = figlearn("impute", stored, "gaps.npy", "-o", "filled.csv", "--force", *flags)
        filled = read(tmp_path / "filled.csv")
        assert np.array_equal(filled[~hidden], truth[~hidden])
        return filled, done.stdout + done.stderr

    filled, said = impute("--deviations", "deviations.csv", "--truth", "truth.npy", "--record", "record.h5")
    errors = (filled - truth)[hidden]
    assert "series estimator" in said and np.mean(errors ** 2) < 0.15 and filled[:, -1].min() >= 0
    assert 0.9 < np.mean(np.abs(errors) < 1.96 * read(tmp_path / "deviations.csv")[hidden]) < 0.99
    with h5py.File(stored) as model, h5py.File(tmp_path / "record.h5") as record:
        assert model.attrs["format_version"] == record.attrs["format_version"] == 4
        assert record.attrs["kind"] == "impute" and "series" in record
        for group in ("pairs", "filter", "imputer"):
            assert all(np.array_equal(model[group][name], record[group][name]) for name in model[group])

    alone, _ = impute("--order", "none")
    assert 1.5 * np.mean(errors ** 2) < np.mean((alone - truth)[hidden] ** 2) < 0.4
    for estimator in ("model", "paper"):
        filled, said = impute("--estimator", estimator)
        assert np.array_equal(filled, alone) and f"no {estimator} estimator" in said
    filled, _ = impute("--discrete", "--max-gap", 10)
    assert np.isnan(filled[100:120, 3]).all() and set(filled[:, -1]) <= {0, 1, 2, 3}


@pytest.mark.parametrize("name, damage, fault", [
    ("pairs/target", lambda v: v + 12, "holds"),
    ("pairs/source", lambda v: v[::-1], "is not always above the source"),
    ("pairs/weight", lambda v: v[1:], "values, not"),
    ("imputer/size", lambda v: v + 1, "values, not"),
    ("imputer/neighbour", lambda v: -1 - v, "holds"),
    ("imputer/correlation", lambda v: v * np.nan, "holds nan"),
    ("imputer/autocorrelation", np.ones_like, "holds 1"),
    ("filter/eigenvalues", lambda v: v[::-1], "does not rise"),
])
def test_a_damaged_sparse_model_is_refused(figlearn, stored, tmp_path, name, damage, fault):
    with h5py.File(stored, "r+") as model:
        values = damage(model[name][:])
        del model[name]
        model[name] = values
    np.save(tmp_path / "gaps.npy", hide(chain(5, 12)))
    said = figlearn("impute", stored, "gaps.npy", "-o", "filled.csv", status=2).stderr
    assert "model.h5: is damaged" in said and fault in said and not (tmp_path / "filled.csv").exists()


@pytest.mark.parametrize("nodes, cyclic", [(160, 160), (40, 10)], ids=["in factors", "in a few nodes"])
def test_a_cycle_goes_on_through_empty_rows(figlearn, tmp_path, nodes, cyclic):
    truth = chain(720, nodes, memory=0.5)
    truth[:, :cyclic] += 5 * np.sin(np.arange(720)[:, None] * np.pi / 12 + np.linspace(0, 1, cyclic))
    gaps = truth.copy()
    gaps[np.arange(720) % 125 > 100] = np.nan
    np.save(tmp_path / "table.npy", truth[:480])
    np.save(tmp_path / "gaps.npy", gaps[480:])
    figlearn("learn", "table.npy", "--sparse", "-o", "model.h5")
    figlearn("impute", "model.h5", "gaps.npy", "-o", "filled.csv", "--deviations", "deviations.csv")
    hidden = np.isnan(gaps[480:]) & (np.arange(nodes) < cyclic)
    errors = (read(tmp_path / "filled.csv") - truth[480:])[hidden]
    # The noise has the variance 1, and the cycle 12.5.
    assert np.mean(errors ** 2) < (2 if cyclic == nodes else 13.5)
    assert np.mean(np.abs(errors) < 1.96 * read(tmp_path / "deviations.csv")[hidden]) > 0.9


def test_an_angle_keeps_the_dense_model_or_is_named(figlearn, tmp_path):
    table = np.random.default_rng(0).standard_normal((150, 400))
    table[:, 7] = np.cumsum(20 + 10 * table[:, 7]) % 360
    np.savetxt(tmp_path / "table.csv", table, "%.3f", ",", comments="",
               header=",".join(f"p{j}" for j in range(400)))
    assert 'to be angles: "p7".' in figlearn("learn", "table.csv", "--sparse", "-o", "s.h5").stderr
    figlearn("learn", "table.csv", "--distributed", "--order", "none", "-o", "dense.h5", ranks=2)
    with h5py.File(tmp_path / "dense.h5") as model:
        assert "pairs" not in model and "angles" in model


@pytest.mark.parametrize("path", ["--sparse", "--dense"])
def test_a_graph_alone_fills_nothing(figlearn, tmp_path, path):
    np.save(tmp_path / "table.npy", chain(100, 12))
    figlearn("learn", "table.npy", path, "--graph-only", "-o", "graph.h5")
    said = figlearn("impute", "graph.h5", "table.npy", "-o", "filled.csv", status=2).stderr
    assert "without --graph-only" in said


def test_filter_and_imputer_have_the_same_bits_on_any_number_of_ranks(figlearn, tmp_path):
    table = chain(150, 600) + chain(150, 1, seed=3) * chain(1, 600, seed=4)
    table[:, 5] = 1
    np.save(tmp_path / "table.npy", hide(table, 0.02))
    figlearn("learn", "table.npy", "-o", "one.h5")
    figlearn("learn", "table.npy", "--distributed", "-o", "three.h5", ranks=3)
    with h5py.File(tmp_path / "one.h5") as one, h5py.File(tmp_path / "three.h5") as three:
        assert one["imputer/loading"].shape[1] > 0 and "autocorrelation" in one["imputer"]
        for group in ("filter", "imputer"):
            assert all(np.array_equal(one[group][name], three[group][name]) for name in one[group])
