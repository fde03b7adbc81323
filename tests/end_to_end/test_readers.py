"""Users' tables through `learn` and `impute`: every form gives the same, and a fault is named."""

import csv
import gzip
import xml.etree.ElementTree

import h5py
import netCDF4
import numpy as np
import pytest
import scipy.io
from conftest import Program
from table_forms import FORMS, NAMES, NODES, PLACES, VALUES, npy, text

BINARY_KINDS = ("np", "hdf5", "netcdf", "matlab", "gzipped", "zipped", "workbook", "frame")
BINARY_FORMS = [form for form in FORMS if form.startswith(BINARY_KINDS)]
LEARN = ["learn", "table", "-o", "model.h5"]


def run_unless_not_built(figlearn, *arguments, status=0, **options):
    done = figlearn(*arguments, status=None, **options)
    if "this build cannot read" in done.stderr:
        pytest.skip(done.stderr)
    assert done.returncode == status, done.stderr
    return done


def model_in(folder):
    with h5py.File(folder / "model.h5") as file:
        names = [name for name in ("mean", "weights", "adjacency", "coordinates") if name in file]
        return {name: file[name][:] for name in names} | {"nodes": list(file["nodes"].asstr())}


def table_in(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    """A folder with what the plain CSV gives."""
    figlearn = Program(tmp_path_factory.mktemp("reference"))
    FORMS["csv"][0](figlearn.folder / "table")
    figlearn(*LEARN, "--edges", "e.csv", "--edges", "e.graphml", "--edges", "e.mtx")
    figlearn("impute", "model.h5", "table", "-o", "filled.csv")
    return figlearn.folder


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_graph_and_the_same_filled_values(figlearn, tmp_path, reference, form):
    write, has_names, options = FORMS[form]
    write(tmp_path / "table")
    run_unless_not_built(figlearn, *LEARN, *options)
    model, expected = model_in(tmp_path), model_in(reference)
    assert model["nodes"] == (NAMES if has_names else [f"p{i}" for i in range(NODES)])
    assert expected["adjacency"].any()
    for name in "mean", "weights", "adjacency":
        np.testing.assert_array_equal(model[name], expected[name])
    if "netcdf" in form:
        np.testing.assert_array_equal(model["coordinates"], PLACES)

    figlearn("impute", reference / "model.h5", "table", "-o", "filled.csv", *options)
    rows = table_in(tmp_path / "filled.csv")
    rows = list(zip(*rows)) if form == "transposed text" else rows
    filled = np.array([row[-NODES:] for row in rows[-len(VALUES):]], dtype=float)
    np.testing.assert_array_equal(filled, np.array(table_in(reference / "filled.csv")[1:], dtype=float))
    np.testing.assert_array_equal(filled[~np.isnan(VALUES)], VALUES[~np.isnan(VALUES)])


def test_a_table_can_come_from_a_pipe(figlearn, tmp_path, reference):
    figlearn("learn", "-", "-o", "model.h5", input=text(), encoding="utf-8")
    np.testing.assert_array_equal(model_in(tmp_path)["weights"], model_in(reference)["weights"])


def test_a_grid_is_cut_to_a_region_across_the_meridian(figlearn, tmp_path):
    FORMS["netcdf classic grid"][0](tmp_path / "table")
    run_unless_not_built(figlearn, *LEARN, "--region=26,65,-15,35")
    inside = [4, 5, 7, 8, 9, 11]
    model = model_in(tmp_path)
    assert model["nodes"] == [f"p{i}" for i in inside]
    np.testing.assert_array_equal(model["coordinates"], PLACES[inside])
    np.testing.assert_allclose(model["mean"], np.nanmean(VALUES, axis=0)[inside], atol=0.02)


@pytest.mark.parametrize("order", ["C", "F"])
def test_a_long_array_is_read_block_after_block(figlearn, tmp_path, order):
    values = np.random.default_rng(1).normal(size=(70_001, 2, 4)) + np.linspace(0, 8, 70_001)[:, None, None]
    npy(np.asarray(values, order=order))(tmp_path / "table")
    figlearn(*LEARN)
    np.testing.assert_allclose(model_in(tmp_path)["mean"], values.mean(axis=0).ravel(), rtol=1e-12)


def test_other_programs_read_the_edges_with_their_names(reference):
    model = model_in(reference)
    weights = model["weights"] * model["adjacency"]
    expected = {(NAMES[i], NAMES[j]): weights[i, j] for i, j in zip(*np.nonzero(np.triu(model["adjacency"])))}
    np.testing.assert_array_equal(scipy.io.mmread(reference / "e.mtx").toarray(), weights)

    edges = xml.etree.ElementTree.parse(reference / "e.graphml").findall(".//{*}edge")
    assert {(e.get("source"), e.get("target")): float(e[0].text) for e in edges} == expected

    rows = table_in(reference / "e.csv")[1:]
    assert {(a.lstrip("'"), b.lstrip("'")): float(weight) for a, b, weight in rows} == expected
    assert "'=1+1" in sum(rows, []) and "=1+1" not in sum(rows + table_in(reference / "filled.csv"), [])


def assert_refused(figlearn, *causes, options=()):
    done = run_unless_not_built(figlearn, *LEARN, *options, status=2)
    assert all(cause in done.stderr for cause in ("table: ", *causes)), done.stderr
    assert "HDF5-DIAG" not in done.stderr
    assert [path.name for path in figlearn.folder.iterdir()] == ["table"]


@pytest.mark.parametrize("form", BINARY_FORMS)
def test_a_file_that_lacks_its_last_bytes_is_refused(figlearn, tmp_path, form):
    write, _, options = FORMS[form]
    write(tmp_path / "table")
    whole = (tmp_path / "table").read_bytes()
    (tmp_path / "table").write_bytes(whole[:-20])
    assert_refused(figlearn, options=options)


@pytest.mark.parametrize("form, place", [
    ("netcdf classic grid", 12), ("matlab 7", 999), ("gzipped csv", 999),
])
def test_a_changed_byte_is_noticed(figlearn, tmp_path, form, place):
    FORMS[form][0](tmp_path / "table")
    content = bytearray((tmp_path / "table").read_bytes())
    content[place] ^= 0x40
    (tmp_path / "table").write_bytes(content)
    assert_refused(figlearn, "damaged")


def test_a_choice_of_arrays_is_left_to_the_user(figlearn, tmp_path):
    FORMS["hdf5 with a choice"][0](tmp_path / "table")
    assert_refused(figlearn, "--variable", '"other" (3 x 3)', '"wanted" (12 x 200)')
    assert_refused(figlearn, '"wnated" does not exist', options=["--variable", "wnated"])


@pytest.mark.parametrize("shape", [(10, 10**6 + 1), (10**12, 5), (2**40, 2**20)])
def test_a_small_file_that_states_a_huge_array_is_refused(figlearn, tmp_path, shape):
    with h5py.File(tmp_path / "table", "w") as file:
        file.create_dataset("x", shape, "f8", chunks=(1, 5))
    assert_refused(figlearn, "limit")


def test_a_netcdf_grid_past_the_limit_points_to_the_region(figlearn, tmp_path):
    with netCDF4.Dataset(tmp_path / "table", "w") as file:
        for name, size in ("time", 10), ("lat", 721), ("lon", 1440):
            file.createDimension(name, size)
        file.createVariable("air", "f4", ["time", "lat", "lon"])
    assert_refused(figlearn, "1038240 nodes", "--region")


@pytest.mark.parametrize("array, cause", [
    (np.array([[1, 2], [3, np.inf]]), "row 2, column 2"),
    (np.array([[1, None]]), "not real numbers"),
    (np.ones((3, 3), complex), "not real numbers"),
    (np.ones((0, 3)), "empty"),
])
def test_an_array_that_is_no_table_is_refused(figlearn, tmp_path, array, cause):
    npy(array)(tmp_path / "table")
    assert_refused(figlearn, cause)


def test_a_fault_far_down_a_stream_leaves_no_output(figlearn, tmp_path):
    (tmp_path / "table").write_bytes(gzip.compress((text() + 20 * text(header=False) + "1,2\n").encode()))
    assert_refused(figlearn, "row 4202, column 3")
