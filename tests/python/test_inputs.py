import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import figlearn
from figlearn import GraphLearner, Imputer

NAMES = list("abcdefghij")


def read_only(values):
    values.flags.writeable = False
    return values


FORMS = {
    "lists": lambda x: x.tolist(),
    "by columns": np.asfortranarray,
    "strided": lambda x: np.repeat(x, 2, axis=1)[:, ::2],
    "read-only": read_only,
    "big-endian": lambda x: x.astype(">f8"),
    "float32": lambda x: x.astype(np.float32),
    "masked": lambda x: np.ma.array(np.nan_to_num(x, nan=7), mask=np.isnan(x)),
    "None": lambda x: np.where(np.isnan(x), None, x),
    "nullable": lambda x: pd.DataFrame(x).astype("Int64"),
    "pandas with Arrow": lambda x: pd.DataFrame(x).convert_dtypes(dtype_backend="pyarrow"),
    "Polars": lambda x: pl.DataFrame(x, schema=NAMES, nan_to_null=True),
    "Arrow": lambda x: pa.Table.from_pandas(pd.DataFrame(x, columns=NAMES)),
    "DataArray": xr.DataArray,
    "Dataset": lambda x: xr.Dataset({name: ("row", x[:, j]) for j, name in enumerate(NAMES)}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_table_gives_the_same(ring, form):
    table = np.round(ring[0][:400] * 1000)
    table[::7, 3] = np.nan
    plain, other = Imputer("glasso").fit(table), Imputer("glasso")
    filled = other.fit_transform(FORMS[form](table.copy()))
    assert_array_equal(other.weights_, plain.weights_)
    assert_array_equal(filled.to_dataframe() if form == "Dataset" else filled, plain.transform(table))


@pytest.mark.parametrize("kind", [pa.Table, pa.RecordBatch])
def test_arrow_keeps_its_names_and_its_index_is_no_node(ring, kind):
    frame = pd.DataFrame(ring[0][:200], columns=NAMES)
    for given in frame, frame.sample(frac=0.9, random_state=0):
        assert list(Imputer("glasso").fit(kind.from_pandas(given)).nodes_) == list(NAMES)


def test_one_series_is_filled_and_shuffled_durations_are_sorted():
    random = np.random.default_rng(0)
    walk = pd.DataFrame({"a": random.standard_normal(200).cumsum()}, pd.to_timedelta(range(200), unit="h"))
    walk.iloc[::7] = np.nan
    filled = Imputer().fit_transform(walk)
    assert filled.notna().all(axis=None)
    assert_allclose(Imputer().fit_transform(walk.sample(frac=1, random_state=0)).sort_index(), filled)


def test_long_runs_stay_empty_and_fills_may_be_whole(ring):
    table = np.round(10 * ring[0][:200])
    table[5:7, 0] = table[20:23, 1] = np.nan
    filled = Imputer("glasso", max_gap=2, discrete=True)
    with pytest.warns(UserWarning, match="left 3 gaps"):
        values = filled.fit_transform(table)
    assert np.isnan(values[20:23, 1]).all()
    assert (values[5:7, 0] % 1 == 0).all()


def test_the_input_is_left_alone_and_the_output_has_its_labels(series):
    before = series.copy()
    filled = Imputer().fit_transform(series)
    pd.testing.assert_frame_equal(series, before)
    pd.testing.assert_frame_equal(filled.where(series.notna()), series)
    assert filled.notna().all(axis=None)


INDEXES = {
    "periods": lambda days: days.to_period("D"),
    "durations": lambda days: days - days[0],
    "texts": lambda days: days.strftime("%d %b %Y"),
    "dates": lambda days: pd.Index(days.date),
    "a zone": lambda days: days.tz_localize("Asia/Tokyo"),
    "numbers": lambda days: (days - days[0]).days,
    "calendar levels": lambda days: pd.MultiIndex.from_arrays(
        [days.year, days.month, days.day], names=["Year", "month", "day"]
    ),
    "two levels": lambda days: pd.MultiIndex.from_arrays([["north"] * len(days), days]),
}


@pytest.mark.parametrize("index", INDEXES)
def test_the_index_gives_the_times(series, index):
    series.iloc[99, 0] = np.nan  # The last row before the skipped days.
    dated = Imputer("glasso").fit_transform(series).iloc[99, 0]
    undated = Imputer("glasso").fit_transform(series.to_numpy())[99, 0]
    found = Imputer("glasso").fit_transform(series.set_axis(INDEXES[index](series.index))).iloc[99, 0]
    assert abs(found - dated) < 0.05 * abs(undated - dated)


def test_row_numbers_that_a_sorting_left_falling_are_no_times(series):
    rows = series.to_numpy()
    with pytest.warns(figlearn.FiglearnWarning, match="oldest first"):
        filled = Imputer("glasso").fit_transform(pd.DataFrame(rows, index=range(len(rows))[::-1]))
    assert_array_equal(filled, Imputer("glasso").fit_transform(rows))


def test_rows_that_are_filled_alone_are_pointed_out_at_the_callers_line(series):
    model = Imputer("glasso").fit(series)
    with pytest.warns(figlearn.FiglearnWarning, match="each row alone") as caught:
        model.transform(series.set_axis(pd.date_range("2024", periods=len(series), freq="h")))
    assert {warning.filename for warning in caught} == {__file__}


def changed(values, place, value):
    values = values.copy()
    values[place] = value
    return values


BAD_TABLES = {
    r"row 6, column 3 .* infinite.*`missing=`": lambda x: changed(x, (5, 2), np.inf),
    "-9999": lambda x: changed(x, (slice(None, None, 9), 2), -9999),
    "column 'site', is not all numbers": lambda x: pd.DataFrame(x).assign(site="north"),
    "column 'zip', .* texts": lambda x: pd.DataFrame(x).assign(zip="01234"),
    "column 'kind', .* categories": lambda x: pd.DataFrame(x).assign(kind=1).astype({"kind": "category"}),
    "column 'day', .* times.* index": lambda x: pd.DataFrame(x).assign(day=pd.Timestamp(0)),
    "column 'zoned', .* times": lambda x: pd.DataFrame(x).assign(zoned=pd.Timestamp(0, tz="UTC")),
    "column 'when', .* times": lambda x: pl.DataFrame(x).with_columns(when=pl.date(2020, 1, 1)),
    "several columns called 'a'": lambda x: pd.DataFrame(x, columns=list("aabcdefghi")),
    "several columns called '1'": lambda x: pd.DataFrame(x[:, :2], columns=[1, "1"]),
    "cannot be stored": lambda x: pd.DataFrame(x[:, :2], columns=["a\0", "b"]),
    "times as its columns": lambda x: pd.DataFrame(x, pd.date_range("2020", periods=len(x))).T,
    "Complex": lambda x: x + 1j,
    "sparse": scipy.sparse.csr_array,
    "Reshape": lambda x: x[0],
    "stack": lambda x: xr.DataArray(x.reshape(-1, 2, 5)),
    "not all numbers": lambda x: [[1, 2], [3]],
    "read the file first": lambda x: "table.csv",
    "0 sample": lambda x: x[:0],
    "X: ": lambda x: x * np.nan,
}


@pytest.mark.parametrize("cause", BAD_TABLES)
def test_a_bad_table_is_refused_with_its_cause(ring, cause):
    with pytest.raises(ValueError, match=cause):
        GraphLearner().fit(BAD_TABLES[cause](ring[0]))


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"method": "glaso"}, "glasso"),
        ({"method": None}, "method must be a text"),
        ({"settings": {"nothing": 1}}, "nothing"),
        ({"settings": ["a=1"]}, "settings must be a dict"),
        ({"method": "figlearn", "settings": {"iterations": -1}}, "iterations"),
        ({"folds": 9}, "1 to 5"),
        ({"folds": 2.5}, "whole number"),
        ({"threads": -1}, "whole number"),
        ({"order": "sideways"}, "sideways"),
        ({"scale": "none"}, "none"),
        ({"changes": "yes"}, "True or False"),
        ({"changes": True, "order": "none"}, "`order=`"),
        ({"progress": "loud"}, "progress"),
        ({"missing": {"z": 1}}, "'z'"),
        ({"graph": "absent.csv"}, "absent.csv"),
        ({"graph": np.ones((3, 3))}, "10 × 10"),
        ({"graph": np.triu(np.ones((10, 10)))}, "undirected"),
        ({"graph": np.full((10, 10), np.nan)}, "finite"),
        ({"graph": nx.Graph([(0, "far")])}, "'far'"),
        ({"coordinates": np.zeros((3, 2))}, "10 nodes"),
        ({"coordinates": {0: (1, 2)}}, "lacks 1, 2"),
        ({"coordinates": pd.DataFrame({"lat": [120] * 10, "lon": 3})}, "swapped"),
        ({"estimator": "best"}, "best"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_bad_parameter_is_refused_with_its_cause(ring, parameters, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        Imputer(**parameters).fit_transform(ring[0][:100])


@pytest.mark.parametrize(
    ("mark", "missing"),
    [(-9999, -9999), (0, [0]), (7, {2: [7, 8]}), (7, pd.Series({2: 7})), (np.inf, np.inf)],
)
def test_a_gap_mark_is_a_gap(ring, mark, missing):
    place = slice(None, None, 9), 2
    marked = Imputer("glasso", missing=missing).fit_transform(changed(ring[0], place, mark))
    assert_array_equal(marked, Imputer("glasso").fit_transform(changed(ring[0], place, np.nan)))


def test_a_column_that_counts_the_rows_is_pointed_out_at_the_callers_line(ring):
    with pytest.warns(figlearn.FiglearnWarning, match="'index'.*set_index") as caught:
        GraphLearner("correlation").fit(pd.DataFrame(ring[0], columns=NAMES).reset_index())
    assert {warning.filename for warning in caught} == {__file__}


def test_every_form_of_a_known_graph_gives_the_same(ring):
    signals, graph = pd.DataFrame(ring[0], columns=NAMES), pd.DataFrame(ring[1], NAMES, NAMES)
    shuffled = graph.loc[list("cjadbeihgf"), list("hacbjdfegi")]
    network = nx.from_pandas_adjacency(shuffled)
    nx.write_graphml(network, "ring.graphml")
    plain = GraphLearner(graph=ring[1]).fit(signals)
    assert_array_equal(plain.adjacency_, ring[1])
    for form in (
        shuffled,
        xr.DataArray(shuffled),
        pl.from_pandas(graph.iloc[::-1, ::-1]),
        network,
        scipy.sparse.csr_array(ring[1]),
        "ring.graphml",
    ):
        assert_array_equal(GraphLearner(graph=form).fit(signals).response_, plain.response_)


def test_every_form_of_coordinates_gives_the_same(ring):
    places = pd.DataFrame({"lat": np.arange(10.0), "lon": np.arange(10.0) ** 2}, index=NAMES)
    expected = places[["lon", "lat"]].to_numpy()
    places.to_csv("places.csv", index_label="node")
    signals = pd.DataFrame(ring[0], columns=NAMES)
    listed = places[::-1].reset_index(names="node")
    for form in (
        places[::-1],
        listed,
        pl.from_pandas(listed),
        dict(zip(NAMES, expected, strict=True)),
        expected,
        Path("places.csv"),
    ):
        assert_allclose(GraphLearner("glasso", coordinates=form).fit(signals).coordinates_, expected)
    grid = xr.DataArray(ring[0].reshape(-1, 2, 5), {"lat": [5, 6], "lon": range(5)}, ["time", "lat", "lon"])
    model = GraphLearner("glasso").fit(grid.stack(node=["lat", "lon"]))
    assert (model.nodes_[7], model.coordinates_[7].tolist()) == ((6, 2), [2, 6])
    unnamed = Imputer("glasso", coordinates=pd.DataFrame(model.coordinates_, columns=["lon", "lat"]))
    unnamed.fit(ring[0]).impute(grid.stack(node=["lat", "lon"]))
    with pytest.raises(ValueError, match="not at the model's coordinates"):
        unnamed.impute(grid.stack(node=["lon", "lat"]))


def test_a_columns_gap_mark_also_holds_for_an_array(ring):
    model = Imputer("glasso", missing={"c": 7}).fit(pd.DataFrame(ring[0], columns=NAMES))
    with pytest.warns(figlearn.FiglearnWarning, match="feature names"):
        filled = model.transform(changed(ring[0], (0, [2, 3]), 7))
    assert (filled[0, 2:4] == 7).tolist() == [False, True]
