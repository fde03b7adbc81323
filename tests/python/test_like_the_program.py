"""The same table and options give what the program gives."""

import re
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import figlearn

pytestmark = pytest.mark.filterwarnings("ignore::figlearn.FiglearnWarning")


def read(path):
    return pd.read_csv(path, index_col=0)


@pytest.mark.parametrize(
    ("parameters", "flags"),
    [
        ({}, ""),
        ({"method": "figlearn-plus", "scale": "columns"}, "--method figlearn-plus --scale columns"),
        ({"method": "figlearn", "settings": {"iterations": 80}}, "--method figlearn --set iterations=80"),
        ({"method": "glasso", "order": "none", "folds": 2}, "--method glasso --order none --folds 2"),
        ({"filter": "heat", "settings": {"filter.scale": 0.2}}, "--filter heat --set filter.scale=0.2"),
        ({"graph": Path("known.csv")}, "--graph known.csv"),
    ],
)
def test_weights_summary_and_fills(series, program, parameters, flags):
    series.to_csv("table.csv")
    Path("known.csv").write_text("source,target\nsensor a,sensor b\nsensor b,sensor g\n")
    learned = program("learn", "table.csv", "-o", "model.h5", *flags.split())
    order = parameters.get("order", "auto")
    program("impute", "model.h5", "table.csv", "-o", "filled.csv", "--deviations", "sd.csv", "--order", order)

    model = figlearn.Imputer(**parameters).fit(series)
    nodes = np.flatnonzero(series.columns != "stuck")
    with h5py.File("model.h5") as file:
        assert_array_equal(model.weights_[np.ix_(nodes, nodes)], file["weights"])
        assert_array_equal(model.adjacency_[np.ix_(nodes, nodes)], file["adjacency"])
    assert not model.weights_[2].any()
    told = [line for line in learned.stdout.splitlines()[1:] if "(dates)" not in line]
    assert model.summary().splitlines()[1 : len(told) + 1] == told
    assert model.warnings_ == re.findall("^warning: (.*)", learned.stderr, re.MULTILINE)
    filled = model.impute(series)
    assert_allclose(filled.values, read("filled.csv"), rtol=1e-6)
    assert_allclose(filled.deviations, read("sd.csv"), rtol=1e-5)
    assert_array_equal(model.transform(series), filled.values)


@pytest.mark.parametrize("estimator", ["model", "paper"])
def test_the_programs_model_fills_alike(series, program, estimator):
    series.to_csv("table.csv")
    series[:40].to_csv("gaps.csv")
    program("learn", "table.csv", "-o", "model.h5")
    program("impute", "model.h5", "gaps.csv", "-o", "filled.csv", "--estimator", estimator, "--seed", 7)
    filled = figlearn.load("model.h5").set_params(estimator=estimator, seed=7).impute(series[:40])
    assert_allclose(filled.values, read("filled.csv"), rtol=1e-6)
    assert (filled.deviations is None) == (estimator == "paper")


def test_the_program_opens_a_saved_model(series, program):
    series.to_csv("table.csv")
    model = figlearn.Imputer().fit(series)
    model.save("model.h5")
    program("impute", "model.h5", "table.csv", "-o", "filled.csv")
    program("report", "model.h5", "-o", "page.html")
    assert_allclose(model.transform(series), read("filled.csv"), rtol=1e-6)
    loaded = figlearn.load(Path("model.h5"))
    assert loaded.edges(details=True) == model.edges(details=True) != []
    assert loaded.findings_ == model.findings_ != []
    assert list(loaded.feature_names_in_) == list(series.columns)


@pytest.mark.parametrize("version", [1, 2])
def test_released_models_load(version):
    here = Path(__file__).parent
    path = next(folder for folder in (here, here.parent) if (folder / "formats").is_dir())
    path /= f"formats/model-v{version}.h5"
    with h5py.File(path) as file:
        edges = file["adjacency"][:].sum() / 2
    assert len(figlearn.load(path).edges()) == edges > 0


def test_edges_and_their_files(series, program):
    series.to_csv("table.csv")
    files = ["edges.csv", "edges.graphml", "edges.mtx"]
    program("learn", "table.csv", "-o", "model.h5", "--edge-details", *(f"--edges={name}" for name in files))
    model = figlearn.GraphLearner().fit(series)
    for name in files:
        model.save_edges(f"python-{name}", details=True)
        assert Path(f"python-{name}").read_bytes() == Path(name).read_bytes()
    pd.testing.assert_frame_equal(pd.DataFrame(model.edges(details=True)), pd.read_csv("edges.csv"))


def test_changes(program):
    signals, _, [true] = figlearn.simulate(
        nodes=16, samples=3000, changes=1, changed_edges=4, filter_options={"scale": 0.3}
    )
    frame = pd.DataFrame(signals, index=pd.date_range("2020-01-01", periods=3000)).add_prefix("n")
    frame.to_csv("table.csv")
    program("learn", "table.csv", "-o", "model.h5", "--changes", "changes.csv")
    [found] = figlearn.GraphLearner(changes=True).fit(frame).changes_
    assert abs(found.row - true.row) <= 30
    assert found.time == frame.index[found.row - 1]
    assert found.appeared == [(f"n{i}", f"n{j}") for i, j in true.appeared]
    assert figlearn.load("model.h5").changes_ == [found._replace(time=None)]
    assert set(pd.read_csv("changes.csv")["row"]) == {found.row}


def test_the_error_against_the_truth_and_the_record(ring, program):
    truth = ring[0][:200]
    gaps = np.where(np.eye(10)[np.arange(200) % 10], np.nan, truth)
    filled = figlearn.Imputer().fit(ring[0][200:]).impute(gaps, truth=truth, record="record.h5")
    errors = (filled.values - truth)[np.isnan(gaps)]
    assert filled.error["mean"] == pytest.approx(np.mean(errors**2))
    assert filled.error["coverage"] == np.mean(abs(errors) <= 1.96 * filled.deviations[np.isnan(gaps)])
    program("report", "record.h5", "-o", "page.html")
