"""The paper's method on users' tables, whose units say nothing of their filter."""

import csv

import h5py
import numpy as np
import pytest
from sweeps import spec, trials


def learn(figlearn, signals, *flags):
    np.save(figlearn.folder / "table.npy", signals)
    done = figlearn("learn", "table.npy", "-o", "model.h5", "--force", "--method=figlearn", "--folds=1",
                    *flags)
    with h5py.File(figlearn.folder / "model.h5") as model:
        return model["adjacency"][:] > 0, done.stdout + done.stderr


def f1(edges, graph):
    return 2 * (edges & (graph > 0)).sum() / (edges.sum() + (graph > 0).sum())


def generated(figlearn, text):
    (figlearn.folder / "spec.toml").write_text(text)
    figlearn("generate", "spec.toml", "-o", "in", "--format", "npy")
    for row in csv.DictReader((figlearn.folder / "in/trials.csv").read_text().splitlines()):
        yield [np.load(figlearn.folder / "in" / row[name]) for name in ("graph_file", "signals_file")]


@pytest.mark.parametrize("kind, least", [("heat", 0.9), ("normal", 0.7), ("highpass", 0.6)])
def test_learn_scores_as_a_sweep_does_in_any_units(figlearn, kind, least):
    text = spec("repeats = 1\nseed = 8", 'model = ["sbm", "barabasi-albert", "watts-strogatz"]\nnodes = 36',
                f'kind = "{kind}"', 'name = "figlearn"')
    scores = []
    for (graph, signals), unit in zip(generated(figlearn, text), (1, 1e-4, 300)):
        edges, said = learn(figlearn, unit * signals + 20)
        scores.append(f1(edges, graph))
        # Only heat leaves a signal that all nodes share, which tells the graph from its complement.
        assert ("complement" in said) == (kind != "heat")
    figlearn("run", "spec.toml", "-o", "out.h5")
    assert np.mean(scores) > max(least, trials(figlearn.folder / "out.h5")["f1"].mean() - 0.03)


def test_a_known_filter_whose_factor_shrinks_the_weights_still_gives_edges(figlearn):
    ((graph, signals),) = generated(
        figlearn, spec("repeats = 1", 'model = "barabasi-albert"\nnodes = 40', 'kind = "highpass"'))
    assert f1(learn(figlearn, signals, "--filter=highpass")[0], graph) > 0.6


@pytest.mark.parametrize("kind, p", [("normal", 0.5), ("heat", 0.85)])
def test_a_graph_that_may_be_the_complement_is_warned_of(figlearn, kind, p):
    ((_, signals),) = generated(
        figlearn, spec("repeats = 1", f'model = "erdos-renyi"\nnodes = 24\np = {p}', f'kind = "{kind}"'))
    assert "warning: The edges may be the complement" in learn(figlearn, signals)[1]
