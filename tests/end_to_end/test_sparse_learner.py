"""What the sparse path makes of tables whose graph is known, and of those that have none."""

import csv

import numpy as np
import pytest
from scipy.signal import lfilter

NODES, ROWS = 420, 600
CHAIN = {(k, k + 1) for k in range(NODES - 1)}


def noise(seed, rows=ROWS):
    return np.random.default_rng(seed).standard_normal((rows, NODES))


def chain(seed):
    """Each node is a part of the one before it, and noise."""
    return lfilter([0.8], [1, -0.6], noise(seed), axis=1)


def with_factors(x):
    return x + noise(1)[:, :3] @ noise(2)[:3]


def with_outliers(x):
    return np.where(noise(3) > 2.8, 40 + noise(9), x)


FLAWS = {
    "none": lambda x: x,
    "units": lambda x: 1e9 * (x + 50) * 10.0 ** (30 * noise(4)[0]),
    "skew": lambda x: np.exp(2 * x),
    "outliers": with_outliers,
    "gaps": lambda x: np.where(noise(5) > 1, np.nan, x),
    "factors": with_factors,
    "many factors": lambda x: x + noise(1)[:, :30] @ noise(2)[:30] / 5,
    "walks": lambda x: x.cumsum(0),
    "a cycle": lambda x: x + 2 * np.sin(np.arange(ROWS)[:, None] / 4 + 3 * noise(6)[0]),
    "far rows": lambda x: x / np.sqrt(np.mean(noise(7)[:, :3] ** 2, 1, keepdims=True)),
    "copied rows": lambda x: np.random.default_rng(8).permutation(np.tile(x[:200], (3, 1))),
}


def learn(figlearn, rows, *flags):
    np.save(figlearn.folder / "rows.npy", rows)
    done = figlearn("learn", "rows.npy", "-o", "model.h5", "--edges", "edges.csv", "--edge-details",
                    "--force", "--graph-only", *flags)
    with open(figlearn.folder / "edges.csv") as file:
        edges = {(int(edge["source"][1:]), int(edge["target"][1:])): edge for edge in csv.DictReader(file)}
    return edges, " ".join((done.stdout + done.stderr).split())


@pytest.mark.parametrize("flaw", FLAWS)
def test_a_chain_is_found_whatever_its_flaw(figlearn, flaw):
    edges, _ = learn(figlearn, FLAWS[flaw](chain(10)))
    right = len(CHAIN & set(edges))
    assert 2 * right / (len(edges) + len(CHAIN)) > 0.97
    assert np.mean([float(edge["weight"]) for edge in edges.values()]) < right / len(edges) + 0.05


@pytest.mark.parametrize("flaw", FLAWS)
def test_no_flaw_passes_for_a_graph(figlearn, flaw):
    edges, said = learn(figlearn, FLAWS[flaw](noise(11)))
    assert len(edges) <= 2 and all(float(edge["weight"]) < 0.8 for edge in edges.values())
    assert edges or "no evidence of a graph" in said


def test_an_edge_has_its_partial_correlation_and_its_lag(figlearn):
    rows = chain(12)
    rows[2:, 300] -= 0.7 * rows[:-2, 5]
    rows[:, 7] = 3
    edges, said = learn(figlearn, rows)
    assert [edges[5, 300][key] for key in ("lag", "direction", "sign")] == ["2", "forward", "-1"]
    strengths = [float(edge["strength"]) for edge in edges.values()]
    assert np.median(strengths) == pytest.approx(0.6 / 1.36, abs=0.02)
    assert not any(7 in pair for pair in edges)
    assert "1 edge acts at a lag, of 2 rows" in said
    assert (5, 300) not in learn(figlearn, rows, "--max-lag", "0")[0]


@pytest.mark.parametrize("rows", [3, 7, 12, 30])
def test_a_few_rows_give_no_edges(figlearn, rows):
    assert "no evidence of a graph" in learn(figlearn, noise(17, rows))[1]


def test_rare_events_share_no_factor(figlearn):
    edges, said = learn(figlearn, 1.0 * (noise(18) > 2.6), "--sparse")
    assert len(edges) <= 2 and "hidden factor" not in said


def test_a_copied_column_is_named(figlearn):
    rows = chain(16)
    rows[:, 200] = 1.8 * rows[:, 9] + 32
    assert "p9 and p200 are all but the same column" in learn(figlearn, rows)[1]


def test_the_share_of_false_edges_is_the_one_asked_for(figlearn):
    edges, _ = learn(figlearn, lfilter([1], [1, -0.2], noise(13), axis=1), "--fdr", "0.2")
    assert 1 - len(CHAIN & set(edges)) / len(edges) == pytest.approx(0.2, abs=0.08)


def test_threads_and_the_dense_model_change_no_edge(figlearn):
    rows = np.c_[with_factors(chain(14)), chain(15)]
    edges, _ = learn(figlearn, rows)
    assert learn(figlearn, rows, "--threads", "2")[0] == edges
    (figlearn.folder / "none.csv").write_text("source,target\np0,p700\n")
    assert len(set(learn(figlearn, rows, "--forbid", "none.csv")[0]) ^ set(edges)) < 0.02 * len(edges)
