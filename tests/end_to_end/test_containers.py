"""What is special to workbooks, archives, frames and the conventions of arrays."""

import datetime
import zipfile

import h5py
import netCDF4
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import xlsxwriter
from table_forms import DATES, FORMS, NAMES, ROWS, VALUES
from test_readers import LEARN, assert_refused, model_in, run_unless_not_built, table_in

QUICK = ["--method", "correlation", "--folds", "1"]
KNOWN = np.nan_to_num(VALUES[:, :3], nan=20)


def filled(figlearn, *options):
    run_unless_not_built(figlearn, *LEARN, *QUICK, *options)
    figlearn("impute", "model.h5", "table", "-o", "filled.csv", *options)
    return table_in(figlearn.folder / "filled.csv")


@pytest.mark.parametrize("form", ["workbook", "frame", "frame with texts", "frame as a table"])
def test_dates_come_back_as_dates(figlearn, tmp_path, form):
    FORMS[form][0](tmp_path / "table")
    assert [row[0] for row in filled(figlearn)[1:]] == DATES


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_workbooks_times_are_right_in_both_calendars(figlearn, tmp_path, from_1904):
    times = [datetime.datetime(2024, 2, 28) + datetime.timedelta(minutes=20 * t) for t in range(ROWS)]
    with xlsxwriter.Workbook(tmp_path / "table", {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["when", "a", "b", "c"])
        for t, time in enumerate(times):
            sheet.write_datetime(t + 1, 0, time, book.add_format({"num_format": 22}))
            sheet.write_row(t + 1, 1, KNOWN[t], book.add_format({"num_format": '[Red]0.0 "days"'}))
    rows = filled(figlearn)[1:]
    assert [row[0] for row in rows] == list(map(str, times))
    np.testing.assert_array_equal(np.array([row[1:] for row in rows], float), KNOWN)


@pytest.mark.parametrize("cell, cause", [("=A2+1", "a formula without a value"), ("#DIV/0!", "#DIV/0!")])
def test_a_cell_without_a_number_is_named(figlearn, tmp_path, cell, cause):
    book = openpyxl.Workbook()
    for row in [["a", "b", "c"], *KNOWN.tolist()]:
        book.active.append(row)
    book.active["B9"] = cell
    book.save(tmp_path / "table")
    said = run_unless_not_built(figlearn, *LEARN, status=2).stderr
    assert 'table (sheet "Sheet"): row 9, column 2' in said and cause in said


def test_a_choice_of_sheets_or_files_is_left_to_the_user(figlearn, tmp_path):
    FORMS["workbook with a choice"][0](tmp_path / "table")
    assert_refused(figlearn, "--variable", '"Sheet", "second"')
    with zipfile.ZipFile(tmp_path / "table", "w") as archive:
        for name in "a.csv", "b.csv":
            archive.writestr(name, "x,y\n1,2\n")
    assert_refused(figlearn, "--variable", '"a.csv", "b.csv"')


@pytest.mark.parametrize("stated, cause", [(0xFFFFFFF0, "limit of 4"), (100, "damaged")])
def test_an_archive_that_unpacks_too_far_is_refused(figlearn, tmp_path, stated, cause):
    with zipfile.ZipFile(tmp_path / "table", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("t.csv", "1,2\n" * 100_000)
        archive.getinfo("t.csv").file_size = stated
    assert_refused(figlearn, cause)


@pytest.mark.parametrize("layout", ["fixed", "table"])
def test_a_long_frame_is_pivoted_and_filled_in_its_own_form(figlearn, tmp_path, layout):
    wide = pd.DataFrame(VALUES, pd.to_datetime(DATES).rename("day"), pd.Index(NAMES, name="site"))
    wide.stack().dropna().to_frame("value").to_hdf(tmp_path / "table", key="x", format=layout)
    rows = filled(figlearn)
    assert model_in(tmp_path)["nodes"] == [*NAMES[:3], *NAMES[4:], NAMES[3]]
    assert rows[0] == ["day", "site", "value"] and len(rows) == 1 + VALUES.size
    assert rows[-1][:2] == [DATES[150], NAMES[11]] and abs(float(rows[-1][2]) - 20) < 10


def test_names_that_fit_the_rows_point_to_transpose(figlearn, tmp_path):
    scipy.io.savemat(str(tmp_path / "table"), {"X": VALUES.T, "names": NAMES}, appendmat=False)
    assert_refused(figlearn, "12 names fit the rows", "--transpose")


def test_hdf5_integers_can_be_meant_unsigned(figlearn, tmp_path):
    values = (KNOWN * 8 - 30).astype("u1")
    with h5py.File(tmp_path / "table", "w") as file:
        file.create_dataset("x", data=values.view("i1")).attrs["_Unsigned"] = "true"
    figlearn(*LEARN, *QUICK)
    np.testing.assert_allclose(model_in(tmp_path)["mean"], values.mean(0))


def write_stations(path, times, kind):
    with netCDF4.Dataset(path, "w") as file:
        file.createDimension("site", 3)
        file.createDimension("k", ROWS)
        file.createVariable("lat", "f4", ["site"])[:] = [1, 2, 3]
        file.createVariable("at", kind, ["site", "k"][-times.ndim:])[:] = times
        file["at"].units = "nanoseconds since 1970-01-01"
        file.createVariable("x", "f8", ["site", "k"])[:] = KNOWN.T
        file["x"].coordinates = "at lat"


@pytest.mark.parametrize("times, kind", [(1_700_000_000 * 10**9 + np.arange(ROWS), "i8"),
                                         (np.tile(np.arange(ROWS), (3, 1)), "f8")])
def test_time_is_what_the_coordinates_name_and_keeps_its_digits(figlearn, tmp_path, times, kind):
    write_stations(tmp_path / "table", times, kind)
    assert [pd.Timestamp(row[0]).value for row in filled(figlearn)[1:]] == times.ravel()[:ROWS].tolist()


def test_stations_with_times_of_their_own_are_refused(figlearn, tmp_path):
    write_stations(tmp_path / "table", np.arange(3 * ROWS).reshape(3, ROWS), "f8")
    assert_refused(figlearn, "the stations' times differ")


def test_graphml_may_have_a_key_for_each_type_of_weight(figlearn, tmp_path):
    FORMS["npy"][0](tmp_path / "table")
    keys = "".join(f'<key id="{key}" for="edge" attr.name="weight"/>' for key in "ab")
    edges = "".join(f'<edge source="p{i}" target="p{i + 1}"><data key="{key}">{weight}</data></edge>'
                    for i, (key, weight) in enumerate([("a", 4), ("b", 0.5), ("a", 2)]))
    (tmp_path / "g.graphml").write_text(f"<graphml>{keys}<graph>{edges}</graph></graphml>")
    run_unless_not_built(figlearn, *LEARN, "--graph", "g.graphml", "--set", "iterations=5")
    weights = np.diag(model_in(tmp_path)["weights"], 1)[:3]
    np.testing.assert_allclose(weights / weights[0], [1, 0.125, 0.5])
