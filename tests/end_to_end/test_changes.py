"""`learn --changes` on series that NumPy makes, and changes in sweeps."""

import csv
import re

import h5py
import numpy as np
import pytest
from sweeps import content, files_in, spec, trials

NODES = 16
NAMES = ["=1+1", 'a,"b"', "</script><b>x", *(f"n{k}" for k in range(3, NODES))]
RING = {(k, k + 1) for k in range(NODES - 1)} | {(0, NODES - 1)}
REWIRED = RING - {(0, 1), (7, 8)} | {(2, 9), (4, 12)}
CHANGED = {("'=1+1", 'a,"b"', "vanished"), ("n7", "n8", "vanished"),
           ("</script><b>x", "n9", "appeared"), ("n4", "n12", "appeared")}


def series(*graphs, rows=700):
    """With a daily cycle, a step in each node's level and loudness, wild cells and gaps."""
    random = np.random.default_rng(1)
    parts = []
    for edges in graphs:
        graph = np.zeros((NODES, NODES))
        for i, j in edges:
            graph[i, j] = graph[j, i] = 1
        parts.append(random.standard_normal((rows, NODES)) @ np.linalg.inv(np.diag(1 + graph.sum(0)) - graph))
    x = np.vstack(parts)
    t = np.arange(len(x))[:, None]
    x *= np.where(t > random.integers(0, len(x), NODES), random.uniform(0.5, 2, NODES), 1)
    x += np.sin(2 * np.pi * (t / 24 + random.random(NODES))) + 2 * (t > 400) * random.standard_normal(NODES)
    x[random.random(x.shape) < 0.002] = 50
    x[random.random(x.shape) < 0.02] = np.nan
    return x * np.geomspace(0.01, 100, NODES)


def learn(figlearn, x, *more, status=0):
    # A constant column comes first, so that nodes and columns have different numbers.
    with open(figlearn.folder / "x.csv", "w", newline="") as file:
        csv.writer(file).writerows([["constant", *NAMES], *([1, *row] for row in x)])
    return figlearn("learn", "x.csv", "-o", "m.h5", "--method", "correlation", *more, status=status)


def lines_of(path):
    header, *lines = csv.reader(path.read_text().splitlines())
    assert header == ["row", "source", "target", "change"]
    return lines


def test_a_graph_that_is_mostly_new_is_listed_or_warned_of(figlearn):
    done = learn(figlearn, series(RING, {(k, (k + 5) % NODES) for k in range(NODES)}), "--changes", "c.csv")
    (row,) = set(re.findall(r"(?:near|at) row (\d+)", done.stdout + done.stderr))
    assert abs(int(row) - 701) <= 30


def test_the_changed_edges_are_listed_and_stored(figlearn):
    done = learn(figlearn, series(RING, REWIRED), "--changes", "c.csv")
    lines = lines_of(figlearn.folder / "c.csv")
    assert {tuple(line[1:]) for line in lines} == CHANGED
    (row,) = {int(line[0]) for line in lines}
    assert abs(row - 701) <= 30
    assert f"at row {row} " in done.stdout and "2 edges appeared and 2 vanished" in done.stdout
    with h5py.File(figlearn.folder / "m.h5") as model:
        stored = model["changes"]
        assert list(stored["row"]) == [row]
        assert {(i, j) for _, i, j in stored["appeared"]} == REWIRED - RING
        assert {(i, j) for _, i, j in stored["stayed"]} == REWIRED & RING

    with h5py.File(figlearn.folder / "m.h5", "r+") as model:
        model["changes/appeared"][0, 2] = NODES
    refused = figlearn("report", "m.h5", "-o", "m.html", status=2)
    assert "m.h5: is damaged: /changes/appeared" in refused.stderr


@pytest.mark.parametrize("rows, is_too_short", [(1400, False), (200, True)])
def test_without_a_change_there_is_only_the_header(figlearn, rows, is_too_short):
    done = learn(figlearn, series(RING, rows=rows), "--changes", "c.csv")
    assert lines_of(figlearn.folder / "c.csv") == []
    assert f"none found in {rows} rows" in done.stdout
    assert ("No change could have been found" in done.stderr) == is_too_short
    figlearn("impute", "m.h5", "x.csv", "-o", "filled.csv")


@pytest.mark.parametrize("path", ["x.csv", "m.h5", "old.csv"])
def test_the_list_replaces_no_other_file(figlearn, path):
    (figlearn.folder / "old.csv").write_text("kept")
    assert path in learn(figlearn, series(RING, rows=20), "--changes", path, status=2).stderr
    assert files_in(figlearn.folder) == ["old.csv", "x.csv"]
    assert (figlearn.folder / "old.csv").read_text() == "kept"


def test_the_page_draws_the_timeline_and_both_graphs(figlearn):
    chromium = pytest.importorskip("browser", reason="selenium is not installed")
    if not chromium.is_installed():
        pytest.skip("chromium and chromedriver are not installed")
    learn(figlearn, series(RING, REWIRED, RING), "--changes", "c.csv")
    figlearn("report", "m.h5", "-o", "m.html")
    browser = chromium.Browser(figlearn.folder)
    try:
        browser.open(figlearn.folder / "m.html")
        assert browser.marks()["timeline"] == 1 + 2 * 3
        browser.choose(0, 1)
        assert len(browser.find_all("#change .mark-rule > line")) == len(RING) + len(REWIRED)
        assert browser.texts("td").count(NAMES[2]) >= 2 and not browser.find_all("b")
    finally:
        browser.driver.quit()


def test_a_sweep_scores_the_changes_that_it_simulates(figlearn):
    (figlearn.folder / "s.toml").write_text(spec(
        "repeats = 1\nsamples = 1500\nchanges = [0, 2]\nchanged_edges = 4\nmemory = 0.5",
        'model = "erdos-renyi"\nnodes = 16\np = 0.2', 'kind = "heat"\nscale = 0.3',
        'name = ["changes", "correlation"]'))
    figlearn("run", "s.toml", "-o", "s.h5")
    found = trials(figlearn.folder / "s.h5")
    assert list(zip(found["method"], found["changes"]))[:2] == [("changes", 0), ("changes", 2)]
    np.testing.assert_array_equal(found["change_f1"], [np.nan, 1, np.nan, np.nan])
    np.testing.assert_array_equal(found["false_alarms"], [0, 0, np.nan, np.nan])
    assert found["change_offset"][1] <= 30 and found["f1"][1] > 0.95
    assert "change_f1" in figlearn("table", "s.h5", "--scores", "change_f1", "--format", "csv").stdout

    for method in ("changes", "correlation"):
        figlearn("run", "s.toml", "-o", f"{method}.h5", "--only", f"method={method}", ranks=2)
    assert "change_f1" not in trials(figlearn.folder / "correlation.h5")
    figlearn("merge", "correlation.h5", "changes.h5", "-o", "merged.h5")
    assert content(figlearn.folder / "merged.h5") == content(figlearn.folder / "s.h5")

    figlearn("generate", "s.toml", "-o", "inputs")
    (listing,) = (figlearn.folder / "inputs").glob("*-changes.csv")
    assert [line[0] for line in lines_of(listing)] == ["501"] * 4 + ["1001"] * 4
