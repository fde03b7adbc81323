"""Sparse models and graphs alone: the arrays that they give, and that earlier scripts still get NumPy's."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import figlearn

PAIR_ARRAYS = ["weights_", "adjacency_", "strengths_", "lags_"]


def chains(rows, nodes):
    """Signals on paths of four nodes, and that graph."""
    signals = np.random.default_rng(0).normal(size=(rows, nodes))
    for step in (1, 2, 3):
        signals[:, step::4] = 0.8 * signals[:, step - 1 :: 4] + 0.6 * signals[:, step::4]
    above = scipy.sparse.diags_array([np.arange(nodes - 1) % 4 != 3], offsets=[1], dtype=float)
    return signals, scipy.sparse.csr_array(above + above.T)


def test_a_wide_table_still_gives_numpy_arrays_and_fills():
    signals, truth = chains(300, 400)
    model = figlearn.Imputer().fit(signals)
    model.save("model.h5")
    listed = figlearn.load("model.h5", sparse=True)
    for twin in (model, figlearn.load("model.h5"), pickle.loads(pickle.dumps(model))):
        for name in PAIR_ARRAYS:
            assert type(getattr(twin, name)) is np.ndarray
            assert_array_equal(getattr(twin, name), getattr(listed, name).toarray())
    assert figlearn.score(truth, model)["f1"] > 0.95
    laplacian = nx.laplacian_matrix(model.to_networkx()).toarray()
    assert_allclose(model.eigenvalues_, np.linalg.eigvalsh(laplacian), atol=1e-9)
    assert model.response_.shape == (400,)
    assert model.response_[0] > 2 * model.response_[-1]

    gaps = signals.copy()
    gaps[:, 1::4] = np.nan
    # Given its two neighbours, a node's variance is 0.36 / 1.64.
    assert np.mean((model.transform(gaps) - signals)[:, 1::4] ** 2) == pytest.approx(0.22, rel=0.15)
    assert model.fit(signals[:, :8]).weights_.shape == (8, 8)


def test_another_estimator_keeps_the_dense_model():
    model = figlearn.Imputer(estimator="model")
    assert "path=dense" in model._request(400)["settings"]
    with pytest.raises(ValueError, match="limit of 10000 for estimator='model'; leave that out$"):
        model.fit(np.zeros((3, 10_001)))


def test_a_sparse_model_in_every_form():
    signals = chains(1000, 12)[0]
    signals[:, 1] *= -1
    signals[1:, 3] += signals[:-1, 7]
    frame = pd.DataFrame(signals, columns=list("abcdefghijkl"))
    frame.insert(0, "stuck", 1.0)
    model = figlearn.GraphLearner(sparse=True).fit(frame)
    model.save("model.h5")
    for twin in (model, figlearn.load("model.h5")):
        assert all(isinstance(getattr(twin, name), scipy.sparse.csr_array) for name in PAIR_ARRAYS)
    assert model.strengths_[1, 2] < 0 < model.strengths_[5, 6]
    assert (model.lags_[8, 4], model.lags_[4, 8]) == (1, 0)
    assert model.communities_[9] == model.communities_[12] != model.communities_[5]
    assert_array_equal(model.to_sparse().toarray(), (model.weights_ * model.adjacency_).toarray())

    for name in ("edges.csv", "edges.graphml", "edges.mtx"):
        model.save_edges(name, details=True)
    edges = pd.read_csv("edges.csv", converters={"weight": float, "strength": float})
    assert list(edges.itertuples(index=False)) == model.edges(details=True)
    assert nx.read_graphml("edges.graphml")["d"]["h"] == model.to_networkx()["d"]["h"]
    assert model.to_networkx()["d"]["h"]["direction"] == "backward"
    assert_array_equal(scipy.io.mmread("edges.mtx").toarray(), model.to_sparse().toarray()[1:, 1:])
    assert len(model.plot_graph(Figure().subplots()).collections) == 3
    assert_array_equal(model.plot_filter(Figure().subplots()).lines[0].get_ydata(), model.response_)


def test_past_the_dense_limit_arrays_and_scores_are_sparse():
    signals = np.ones((200, 10_004))
    signals[:, -40:], truth = chains(200, 40)
    truth = scipy.sparse.block_diag([scipy.sparse.csr_array((9964, 9964)), truth], format="csr")
    model = figlearn.GraphLearner(graph_only=True).fit(signals)
    assert isinstance(model.weights_, scipy.sparse.csr_array)
    scores = figlearn.score(truth, model)
    of_corner = figlearn.score(*(graph[-40:, -40:] for graph in (truth, model.weights_, model.adjacency_)))
    assert scores["f1"] == of_corner["f1"] > 0.9
    assert scores["laplacian_error"] == pytest.approx(of_corner["laplacian_error"])
    for refused in (
        model.plot_graph,
        lambda: figlearn.GraphLearner(sparse=False).fit(signals),
        lambda: figlearn.GraphLearner(require=[(0, 1)]).fit(signals),
    ):
        with pytest.raises(ValueError, match="10000"):
            refused()


@pytest.mark.parametrize("groups", [None, np.arange(590) // 200])
def test_a_graph_alone_has_the_same_edges_and_intervals_and_fills_nothing(series, groups):
    whole, alone = (
        figlearn.GraphLearner(graph_only=graph_only, bootstrap=5).fit(series, groups=groups)
        for graph_only in (False, True)
    )
    assert alone.edges(details=True) == whole.edges(details=True)
    assert alone.findings_ == whole.findings_
    assert (alone.response_, alone.has_memory_) == (None, False)
    alone.save("model.h5")
    loaded = figlearn.load("model.h5")
    assert loaded.edges(details=True) == whole.edges(details=True)
    with pytest.raises(ValueError, match="only a graph"):
        loaded.transform(series, groups=groups)
    with pytest.raises(ValueError, match="only a graph"):
        loaded.plot_filter()
