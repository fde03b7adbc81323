import doctest
import inspect
import io
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import figlearn

ODD_NAMES = ["<script>alert(1)</script>", r"$\broken{$", "=1+1", "温度", *"efghij"]


def test_the_ring_is_found_in_every_form(ring):
    signals, graph = ring
    model = figlearn.GraphLearner().fit(signals)
    assert_array_equal(model.adjacency_, graph)
    assert {edge[:2] for edge in model.edges()} == set(nx.cycle_graph(10).edges)
    assert_array_equal(model.to_sparse().toarray(), model.weights_ * graph)
    assert_array_equal(nx.to_numpy_array(model.to_networkx()), model.weights_ * graph)
    # The filter 1 / (2 + λ) falls to a third.
    assert model.response_[-1] / model.response_[0] == pytest.approx(1 / 3, rel=0.15)


def test_a_negative_edge_and_a_lag_reach_networkx_and_the_picture():
    noise = np.random.default_rng(0).normal(size=(1500, 6))
    noise[:, 1] -= noise[:, 0]
    noise[1:, 2] += noise[:-1, 3]
    model = figlearn.GraphLearner().fit(pd.DataFrame(noise, columns=list("abcdef")))
    graph = model.to_networkx()
    assert list(graph) == list("abcdef")
    assert graph["a"]["b"]["sign"] == -1
    assert (graph["c"]["d"]["lag"], graph["c"]["d"]["direction"], model.lags_[3, 2]) == (1, "backward", 1)
    axes = model.plot_graph(Figure().subplots())
    positive, negative, nodes = axes.collections
    [arrow] = [text for text in axes.texts if text.arrow_patch]
    c, d = nodes.get_offsets()[2:4]
    assert np.dot(np.subtract(arrow.xy, arrow.xyann), c - d) > 0
    assert (len(positive.get_segments()), len(negative.get_segments())) == (1, 1)


def test_other_methods_have_no_details(ring):
    model = figlearn.GraphLearner("cgl").fit(ring[0])
    assert model.strengths_ is None
    for use in (lambda: model.edges(details=True), lambda: model.save_edges("edges.csv", details=True)):
        with pytest.raises(ValueError, match="only the methods auto"):
            use()
    assert os.listdir() == []


def test_names_stay_text(ring):
    places = np.column_stack([np.arange(10), np.arange(10) % 3])
    frame = pd.DataFrame(ring[0], columns=ODD_NAMES)
    frame[ODD_NAMES[0]] = 1.0
    model = figlearn.GraphLearner(coordinates=places).fit(frame)
    page = model._repr_mimebundle_()["text/html"]
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert [text.get_text() for text in model.plot_graph(left).texts] == ODD_NAMES[1:]
    assert_allclose(left.collections[-1].get_offsets()[1:], places[1:])
    assert_array_equal(model.plot_filter(right).lines[0].get_ydata(), model.response_)
    with pytest.warns(UserWarning, match="Glyph"):
        figure.savefig(io.BytesIO())
    model.save("model.h5")
    assert figlearn.load("model.h5").nodes_ == ODD_NAMES


def test_a_file_is_replaced_only_by_force(ring):
    model = figlearn.GraphLearner("glasso").fit(ring[0])
    path = Path(os.fsdecode(b"caf\xe9.h5"))
    path.write_text("precious")
    for use in (model.save, model.save_edges):
        with pytest.raises(ValueError, match="force=True"):
            use(path)
    with pytest.raises(ValueError, match="caf"):
        figlearn.load(path)
    with pytest.raises(ValueError, match="absent"):
        model.save("absent/model.h5")
    assert path.read_text() == "precious"
    model.save(path, force=True)
    assert figlearn.load(path).edges() == model.edges()
    assert os.listdir() == [path.name]


def test_the_example_draws_its_river():
    here = Path(__file__).parent
    script = next(
        filter(Path.exists, (top / "examples/graph_from_table.py" for top in (here, *here.parents)))
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert "7 nodes, 6 edges" in done.stdout
    assert Path("graph.png").read_bytes().startswith(b"\x89PNG")


def test_all_is_documented_and_typed():
    assert doctest.testmod(figlearn) == (0, 4)
    assert Path(figlearn.__file__).with_name("py.typed").exists()
    for name in figlearn.__all__:
        assert getattr(figlearn, name).__doc__, name
    manual = figlearn.GraphLearner.__doc__ + figlearn.Imputer.__doc__
    model = figlearn.Imputer().fit(figlearn.simulate(nodes=6).signals)
    assert [name for name in vars(model) if not name.startswith("_") and name not in manual] == []
    for name, method in inspect.getmembers(figlearn.Imputer, inspect.isfunction):
        assert name.startswith("_") or method.__doc__, name
