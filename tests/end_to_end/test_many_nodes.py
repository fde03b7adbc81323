"""The shortcut for many nodes is taken only where the rows allow it, and its model fills as it should."""

import resource

import h5py
import numpy as np
import pytest

NODES = 260
RING = sum(np.roll(np.eye(NODES), step, axis=0) for step in (-7, -1, 1, 7))
PRECISION = 5 * np.eye(NODES) - RING


def draw(rows, memory=0.0):
    noise = np.random.default_rng(rows).normal(size=(rows, NODES))
    for row in range(1, rows):
        noise[row] += memory * noise[row - 1]
    return noise @ np.linalg.inv(np.linalg.cholesky(PRECISION))


def learn(figlearn, signals, *options):
    np.save("table.npy", signals)
    printed = figlearn("learn", "table.npy", "-o", "model.h5", "--force", *options).stdout
    with h5py.File("model.h5") as model:
        return printed, model["adjacency"][:]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_fills_of_new_rows_are_as_good_as_the_true_models(figlearn):
    assert (learn(figlearn, draw(1500))[1] == RING).all()
    with h5py.File("model.h5") as model:
        assert (model["filter/graph"][:][RING == 0] < 0.01).mean() > 0.999  # The full search's is dense.
    truth = draw(300)
    hidden = np.arange(NODES) % 3 == 0
    np.savetxt("gaps.csv", np.where(hidden, np.nan, truth), delimiter=",")
    figlearn("impute", "model.h5", "gaps.csv", "-o", "filled.csv", "--deviations", "deviations.csv")
    filled, deviations = (np.genfromtxt(name, delimiter=",")[-300:, hidden]
                          for name in ("filled.csv", "deviations.csv"))
    best = -truth[:, ~hidden] @ PRECISION[~hidden][:, hidden] @ np.linalg.inv(PRECISION[hidden][:, hidden])
    errors = filled - truth[:, hidden]
    assert np.mean(errors**2) < 1.01 * np.mean((best - truth[:, hidden]) ** 2)
    assert np.mean(abs(errors) < 1.96 * deviations) == pytest.approx(0.95, abs=0.01)


def test_threads_change_no_edge(figlearn):
    assert (learn(figlearn, draw(1500), "--threads", "2")[1] == RING).all()


@pytest.mark.parametrize("table", ["gaps", "skewed", "series"])
def test_threads_change_nothing_without_the_shortcut(figlearn, table):
    signals = draw(1100, memory=0.6 * (table == "series"))[:, :130]
    if table == "gaps":
        signals[np.random.default_rng(0).random(signals.shape) < 0.02] = np.nan
    elif table == "skewed":
        signals = np.exp(signals)
    models = []
    for threads in (1, 3):
        learn(figlearn, signals, "--threads", str(threads), "--folds", "1")
        with h5py.File("model.h5") as model:
            models.append({name: model[name][:] for name in ("weights", "covariance", "tuning/blend/spread")})
            if table == "series":
                models[-1]["coefficients"] = model["memory/coefficients"][:]
    for name, values in models[0].items():
        assert models[1][name] == pytest.approx(values, abs=1e-3), name


def test_a_column_in_a_smaller_unit_is_no_hub(figlearn):
    signals = draw(2000)
    signals[:, 0] *= 0.65
    assert (learn(figlearn, signals, "--folds", "1")[1][0] == RING[0]).all()


def test_hubs_that_the_shortcut_gives_up_on_draw_a_warning(figlearn):
    graph = RING.copy()
    graph[0, 1:] = graph[1:, 0] = 1
    root = np.linalg.cholesky(np.diag(1 + graph.sum(axis=1)) - graph)
    np.save("table.npy", np.random.default_rng(0).normal(size=(2000, NODES)) @ np.linalg.inv(root))
    assert "large hubs" in figlearn("learn", "table.npy", "-o", "model.h5", "--folds", "1").stderr


@pytest.mark.parametrize("columns, reason", [(9000, "at the least"), (2600, "does not suit them")])
def test_a_table_too_wide_for_the_memory_is_refused(figlearn, columns, reason):
    np.save("table.npy", np.random.default_rng(0).exponential(size=(100, columns)))
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (4_000_000_000, before[1]))
    try:
        refusal = figlearn("learn", "table.npy", "-o", "model.h5", "--dense", status=2).stderr
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)
    assert f"table.npy: {columns} columns need" in refusal and reason in refusal
    assert "about 2411 would fit" in refusal


def test_a_wild_cell_is_still_named(figlearn):
    signals = draw(1500)
    signals[40, 3] += 3.2
    assert "Row 41 of p3" in learn(figlearn, signals)[0]


def test_a_lag_is_still_found(figlearn):
    signals = draw(1500)
    signals[1:, 100] += 0.35 * signals[:-1, 3]
    assert "1 edge acts at a lag" in learn(figlearn, signals)[0]


def test_shares_of_a_whole_still_get_their_warning(figlearn):
    amounts = draw(1500) + 30
    np.save("table.npy", amounts / amounts.sum(axis=1, keepdims=True))
    assert "constant sum" in figlearn("learn", "table.npy", "-o", "model.h5", "--folds", "1").stderr


def test_a_series_keeps_the_graph_of_its_changes(figlearn):
    printed, edges = learn(figlearn, draw(1500, memory=0.8))
    assert "Rows follow one another" in printed and (edges == RING).all()
