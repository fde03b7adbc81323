import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn import metrics

import figlearn

SPEC = """
repeats = {repeats}
samples = 300
seed = 5
memory = 0.5
[[graph]]
model = "erdos-renyi"
nodes = 12
p = 0.3
[[filter]]
kind = "heat"
scale = 0.2
"""
METHOD = """
import numpy as np
import figlearn

@figlearn.command
def strong(signals, cut: float = 0.2, power=1, tag="a b", absolute=True):
    assert (type(cut), type(power), tag, absolute) == (float, int, "a b", True)
    weights = abs(np.corrcoef(signals.T)) ** power
    return weights, weights > cut, 0.75

if __name__ == "__main__":
    strong.main()
"""


def trial(repeat):
    options = {"graph_options": {"p": 0.3}, "filter_options": {"scale": 0.2}}
    return figlearn.simulate(
        "erdos-renyi", nodes=12, repeat=repeat, samples=300, seed=5, memory=0.5, **options
    )


def test_results_are_the_files_columns(program):
    Path("spec.toml").write_text(SPEC.format(repeats=3) + '[[method]]\nname = ["glasso", "correlation"]')
    program("run", "spec.toml", "-o", "sweep.h5")
    trials = figlearn.read_results("sweep.h5")
    assert len(trials) == 6
    with h5py.File("sweep.h5") as file:
        assert set(trials) == set(file["trials"])
        for name, column in file["trials"].items():
            assert_array_equal(trials[name], (column.asstr() if column.dtype.kind in "OS" else column)[:])
    assert trials["repeat"].dtype == np.int64


@pytest.mark.filterwarnings("ignore::figlearn.FiglearnWarning")
def test_a_running_and_then_killed_sweep_gives_its_trials_so_far():
    Path("spec.toml").write_text(SPEC.format(repeats=100_000) + '[[method]]\nname = "figlearn"')
    with subprocess.Popen(["figlearn", "run", "spec.toml", "-o", "sweep.h5"]) as sweep:
        try:
            deadline = time.monotonic() + 100
            while not Path("sweep.h5.journal").exists() or figlearn.read_results("sweep.h5").empty:
                assert time.monotonic() < deadline
                time.sleep(0.1)
        finally:
            os.kill(sweep.pid, signal.SIGKILL)
    with pytest.warns(figlearn.FiglearnWarning, match="100,?000"):
        assert figlearn.read_results("sweep.h5")["f1"].between(0, 1).sum() > 0


def test_a_decorated_function_gets_the_signals_of_simulate_and_the_scores_of_score(program):
    Path("my {method}.py").write_text(METHOD)
    table = subprocess.check_output([sys.executable, "my {method}.py", "--spec"], text=True)
    Path("spec.toml").write_text(SPEC.format(repeats=2) + table.replace("cut = 0.2", "cut = [0.2, 1.0]"))
    program("run", "spec.toml", "-o", "sweep.h5")
    trials = figlearn.read_results("sweep.h5")
    assert len(trials) == 4
    for _, row in trials.iterrows():
        signals, graph, _ = trial(row["repeat"])
        weights = abs(np.corrcoef(signals.T))
        scores = figlearn.score(graph, weights, weights > row["method.cut"])
        assert scores == pytest.approx(row[list(scores)].to_dict())
        assert row["expected_precision"] == 0.75


def test_a_decorated_function_may_return_a_model_but_not_lose_its_edges(ring):
    learn = figlearn.command(lambda signals: figlearn.GraphLearner().fit(signals))
    np.savetxt("signals.csv", ring[0], delimiter=",", header="names")
    learn.main(["signals.csv", "weights.csv", "adjacency.csv"])
    assert_array_equal(np.loadtxt("weights.csv", delimiter=","), learn(ring[0]).weights_)
    assert_array_equal(np.loadtxt("adjacency.csv", delimiter=","), ring[1])
    with pytest.raises(ValueError, match="needs {adjacency}"):
        learn.main(["signals.csv", "weights.csv"])


@pytest.mark.parametrize("seed", range(10))
def test_scores_are_scikit_learns_in_any_order_of_the_nodes(seed):
    random = np.random.default_rng(seed)
    truth, weights = np.triu(random.random((9, 9)) < 0.4, 1), np.triu(random.integers(0, 6, (9, 9)), 1)
    pairs = np.triu_indices(9, 1)
    scores = figlearn.score(truth, weights, weights > 2)
    assert scores["f1"] == pytest.approx(metrics.f1_score(truth[pairs], weights[pairs] > 2))
    assert scores["auc"] == pytest.approx(metrics.roc_auc_score(truth[pairs], weights[pairs]))
    names = list("abcdefghi")
    order = random.permutation(names)
    network = nx.from_pandas_adjacency(pd.DataFrame(truth, names, names).loc[order, order], nx.DiGraph)
    assert figlearn.score(network, pd.DataFrame(weights, names, names), weights > 2) == scores


def test_numbered_nodes_are_an_arrays_rows():
    matrix, network = nx.to_numpy_array(nx.path_graph(5)), nx.Graph([(2, 3), (0, 1), (1, 2), (3, 4)])
    assert figlearn.score(matrix, network)["f1"] == figlearn.score(network, matrix)["f1"] == 1
    frame = nx.to_pandas_adjacency(network)
    assert figlearn.score(frame, pd.DataFrame(matrix))["f1"] == 1
    for pair in [(frame, matrix), (matrix, frame)]:
        with pytest.raises(ValueError, match="out of order"):
            figlearn.score(*pair)


def test_a_dag_needs_no_filter():
    assert figlearn.simulate("dag", nodes=7, samples=20).signals.shape == (20, 7)


@pytest.mark.parametrize(
    ("use", "cause"),
    [
        (lambda: figlearn.simulate("smb"), "sbm"),
        (lambda: figlearn.simulate(nosie=0.1), "noise"),
        (lambda: figlearn.simulate(nodes=[5, 6]), "one value"),
        (lambda: figlearn.simulate(nodes=10**6), "nodes"),
        (lambda: figlearn.simulate(noise=None), "None"),
        (lambda: figlearn.score(np.eye(3), np.eye(4)), "4 × 4"),
        (lambda: figlearn.score(np.eye(3), np.full((3, 3), np.nan)), "finite"),
        (lambda: figlearn.score(np.eye(3), figlearn.GraphLearner()), "not fitted"),
        (lambda: figlearn.read_results("absent.h5"), "absent.h5"),
        (lambda: figlearn.read_results(__file__), "test_sweeps.py"),
    ],
)
def test_bad_input_is_refused_with_its_cause(use, cause):
    with pytest.raises(ValueError, match=cause):
        use()
