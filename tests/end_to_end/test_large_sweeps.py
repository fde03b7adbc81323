"""Sweeps past 10,000 nodes, where no trial may hold a matrix of all pairs."""

import csv
import zlib

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from sweeps import spec, trials

NODES = 10_001
BLOCKS = f'model = "sbm"\nnodes = {NODES}\nblocks = 10\np_in = 0.002\np_out = 0.00002\nweight_max = 3'
TOP = "repeats = 1\nsamples = 60"
FILTER = 'kind = "power"\nexponent = -0.5'
AUTO = 'name = "auto"'


def generated(figlearn, text):
    """The paths of each trial's graph and signals."""
    (figlearn.folder / "inputs.toml").write_text(text)
    figlearn("generate", "inputs.toml", "-o", "inputs", "--format", "npy", "--force")
    folder = figlearn.folder / "inputs"
    with open(folder / "trials.csv") as index:
        return [(folder / row["graph_file"], folder / row["signals_file"]) for row in csv.DictReader(index)]


def test_graphs_up_to_the_limit_keep_their_released_draws(figlearn):
    models = '["sbm", "erdos-renyi", "bipartite", "barabasi-albert", "watts-strogatz", "geometric", "grid"]'
    files = generated(figlearn, spec(TOP, f"model = {models}\nnodes = 50\nweight_max = 9"))
    weights = b"".join(np.load(graph).astype(np.uint8).tobytes() for graph, _ in sorted(files))
    assert zlib.crc32(weights) == 2034074155


def test_generated_signals_follow_their_graph_and_an_edge_list_reads_it_back(figlearn):
    [(graph, _)] = generated(figlearn, spec(TOP, BLOCKS, FILTER, AUTO))
    weights = scipy.io.mmread(graph.rename(figlearn.folder / "own.mtx")).tocsr()
    [(graph, signals)] = generated(figlearn, spec(TOP, 'model = "edge-list"\nfile = "own.mtx"', FILTER, AUTO))
    assert weights.nnz > 2 * NODES and (scipy.io.mmread(graph).tocsr() != weights).nnz == 0
    precision = scipy.sparse.diags(1 + weights @ np.ones(NODES)) - weights
    columns = np.load(signals).T
    assert np.mean(columns * (precision @ columns)) == pytest.approx(1, abs=0.01)


def test_auto_is_scored_and_other_methods_are_left_out(figlearn):
    text = spec(TOP, f'{BLOCKS}\n[[graph]]\nmodel = "grid"', FILTER, 'name = ["auto", "correlation"]')
    (figlearn.folder / "spec.toml").write_text(text)
    said = figlearn("run", "spec.toml", "-o", "out.h5").stderr
    assert "correlation holds a matrix of all pairs, so it is left out" in said and "3 done" in said
    found = trials(figlearn.folder / "out.h5")
    [place] = np.flatnonzero(found["nodes"] == NODES)
    large = {name: column[place] for name, column in found.items()}
    assert large["method"] == "auto" and large["f1"] > 100 * large["density"] and np.isnan(large["nmi"])
    edges = large["density"] * NODES * (NODES - 1) / 2
    hits = large["recall"] * edges
    assert large["shd"] == round(edges - 2 * hits + hits / large["precision"])
    assert large["peak_megabytes"] < 8 * NODES**2 / 1e6 / 2


@pytest.mark.parametrize("more, cause", [
    ('path = "dense"', "has no trial to run: auto holds a matrix of all pairs under its options"),
    ('[[score]]\nfunction = "mine.py:score"', "a score of your own is given matrices"),
])
def test_a_sweep_that_needs_matrices_is_refused(figlearn, more, cause):
    (figlearn.folder / "mine.py").write_text("def score(truth, weights, adjacency): return 0")
    (figlearn.folder / "spec.toml").write_text(spec(TOP, BLOCKS, FILTER, f"{AUTO}\n{more}"))
    assert cause in figlearn("run", "spec.toml", "-o", "out.h5", status=2).stderr
    assert not (figlearn.folder / "out.h5").exists()


def test_a_wide_data_set_is_scored_against_its_own_edges(figlearn):
    rows = np.random.default_rng(0).normal(size=(60, NODES + 1))
    rows[:, 1::2] += 2 * rows[:, ::2]
    rows[:, 0] = 1
    np.save(figlearn.folder / "table.npy", rows)
    # Half of the pairs that go together, so half of the learned edges count as false.
    (figlearn.folder / "truth.csv").write_text("".join(f"{k + 1},{k}\n" for k in range(0, NODES, 4)))
    (figlearn.folder / "spec.toml").write_text(
        f'[[dataset]]\nsignals = "table.npy"\ntruth = "truth.csv"\n[[method]]\n{AUTO}')
    figlearn("run", "spec.toml", "-o", "out.h5", "-j", 2)
    found = trials(figlearn.folder / "out.h5")
    assert 0.98 < found["recall"][0] < 1 and found["precision"][0] == pytest.approx(0.5, abs=0.05)
