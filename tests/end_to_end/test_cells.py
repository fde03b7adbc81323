"""Cells, rows and files as offices, loggers and other benchmarks write them."""

import os
import signal
import subprocess
import zipfile

import h5py
import numpy as np
import pandas as pd
import pytest
import tables
import xlsxwriter
from test_own_data import NAMES, NODES, QUICK, RING, read_cells, ring_signals

ROWS = 60
VALUES = (ring_signals(ROWS, 5) - 260).round(2)
DAYS = [str(day.date()) for day in pd.date_range("2023-01-01", periods=ROWS)]
HEADER = ["time", *NAMES]


def body(spell=lambda value, row, column: f"{value:.2f}"):
    return [[DAYS[t], *(spell(value, t, j) for j, value in enumerate(VALUES[t]))] for t in range(ROWS)]


def save(figlearn, rows, separator=",", name="t.csv"):
    (figlearn.folder / name).write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))


def assert_is_read(figlearn, name="t.csv", *options):
    """Returns the summary."""
    said = figlearn("learn", name, "-o", "m.h5", "--force", *QUICK, *options).stdout
    with h5py.File(figlearn.folder / "m.h5") as model:
        assert model["nodes"].asstr()[:].tolist() == NAMES
        np.testing.assert_allclose(model["mean"], VALUES.mean(0))
    return said


def refusal(figlearn, name="t.csv", *options):
    return figlearn("learn", name, "-o", "no.h5", *options, status=2).stderr


@pytest.mark.parametrize("place, label", [(0, "Recode:"), (ROWS, "Std Dev"), (ROWS, "75%"), (9, "Mean 2022"),
                                          (ROWS, "2023 total"), (ROWS, "95th percentile")])
def test_a_word_among_the_dates_labels_no_data(figlearn, place, label):
    rows = body()
    rows.insert(place, [label, *(VALUES[0] + 0.5)])
    save(figlearn, [HEADER, *rows])
    assert f'row {place + 2} ("{label}")' in assert_is_read(figlearn)


def test_impute_keeps_the_rows_without_a_date(figlearn):
    rows = body()
    rows[0][0], rows[9][0] = "baseline", "n.d."
    save(figlearn, [HEADER, *rows])
    assert_is_read(figlearn)
    rows[20][0] = "lost"
    save(figlearn, [HEADER, *rows])
    figlearn("impute", "m.h5", "t.csv", "-o", "f.csv")
    assert read_cells(figlearn.folder / "f.csv")[1:] == rows


def test_months_in_another_language_are_data(figlearn):
    months = "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez".split()
    rows = [[f"{months[t % 12]} {2000 + t // 12}", *row] for t, row in enumerate(VALUES)]
    save(figlearn, [HEADER, *rows])
    assert_is_read(figlearn)


@pytest.mark.parametrize("forms", [["{}%", "${}", "{} €", "{}"], ["{}%"], ["{} p", "{}", "{}*", "{} (e)"]])
def test_units_and_flags_leave_the_number(figlearn, forms):
    shift = "{} p" in forms  # A flag belongs to a cell, and a unit to a column.
    save(figlearn, [HEADER, *body(lambda value, t, j: forms[(j + t * shift) % len(forms)].format(value))])
    assert_is_read(figlearn)
    figlearn("impute", "m.h5", "t.csv", "-o", "f.csv")
    assert (pd.read_csv(figlearn.folder / "f.csv", index_col=0).to_numpy() == VALUES).all()


@pytest.mark.parametrize("usual, odd", [("${}", "£{}"), ("{}%", "{}"), ("{}", "{}%")])
def test_two_units_in_a_column_are_refused(figlearn, usual, odd):
    save(figlearn, [HEADER, *body(lambda value, t, j: (odd if t == 7 else usual).format(value))])
    assert 'row 9, column 2 ("s0")' in refusal(figlearn)


def test_bands_classes_and_mixed_units_are_text(figlearn):
    kinds = [("<=50", ">50"), ("<18", "18-64", ">65"), ("1 a", "1 b", "2 c"), ("882 us", "0.00095 s"),
             ("96 p", "£1.03")]
    rows = [[*row, *(kind[t % len(kind)] for kind in kinds)] for t, row in enumerate(body())]
    save(figlearn, [[*HEADER, *"vwxyz"], *rows])
    assert_is_read(figlearn)


@pytest.mark.parametrize("names, cell", [(["<5", "25%", "10 s"], "{}"), (["25%", "50%", "75%"], "{}%")])
def test_a_heading_keeps_its_marks(figlearn, names, cell):
    rows = [row[:4] for row in body(lambda value, t, j: cell.format(value) if t else "")]
    save(figlearn, [["time", *names], *rows])
    figlearn("learn", "t.csv", "-o", "m.h5", *QUICK)
    figlearn("impute", "m.h5", "t.csv", "-o", "f.csv")
    assert read_cells(figlearn.folder / "f.csv")[0][1:] == names


def test_years_across_the_top_point_to_transpose(figlearn):
    save(figlearn, [["geo", *range(1950, 1950 + ROWS)], *zip(NAMES, *VALUES)])
    assert "give --transpose" in refusal(figlearn)
    assert_is_read(figlearn, "t.csv", "--transpose")
    np.save(figlearn.folder / "t.npy", VALUES.T)
    assert "give --transpose" in figlearn("learn", "t.npy", "-o", "wide.h5", *QUICK).stdout


@pytest.mark.parametrize("mark", [6999, 65535])
def test_an_overflow_mark_is_named_though_real_values_come_near(figlearn, mark):
    save(figlearn, [HEADER, *body(lambda value, t, j: value if j else mark if t % 10 else mark - 70 * t - 9)])
    assert f"--missing={mark}" in refusal(figlearn)


def test_a_subset_from_r_keeps_its_row_names(figlearn):
    numbers = np.random.default_rng(0).permutation(200)[:ROWS] + 1
    save(figlearn, [[f'"{name}"' for name in NAMES], *zip((f'"{k}"' for k in numbers), *VALUES.T)], " ")
    assert_is_read(figlearn)


def test_numbers_above_the_header_are_titles(figlearn):
    titles = [["GAIN:", *VALUES[1]], [], ["PROBE:", *(f"{k}X{k}" for k in range(NODES))]]
    save(figlearn, [*titles, HEADER, *body()])
    assert_is_read(figlearn)


def test_a_workbook_may_merge_cells_and_name_its_parts_freely(figlearn, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["site", "date", "value"])
        for t, day in enumerate(DAYS):
            sheet.merge_range(1 + t * NODES, 1, (t + 1) * NODES, 1, day)
            sheet.write_column(1 + t * NODES, 0, NAMES)
            sheet.write_column(1 + t * NODES, 2, VALUES[t])
    assert_is_read(figlearn, "t.xlsx")
    with zipfile.ZipFile(tmp_path / "t.xlsx") as old, zipfile.ZipFile(tmp_path / "u.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name.replace("workbook.xml", "main.xml").replace("xl/", "book/"),
                         old.read(name).replace(b"xl/workbook.xml", b"xl/main.xml").replace(b"xl/", b"book/"))
    assert_is_read(figlearn, "u.xlsx")


def test_a_recording_is_named(figlearn):
    header = f"{'0':8}{'X M X X':80}{'Startdate X X X X':80}02.03.2110.15.00{512:<8}".ljust(512)
    (figlearn.folder / "t.edf").write_bytes(header.encode() + bytes(range(256)))
    assert "is an EDF or BDF recording; export" in refusal(figlearn, "t.edf")


ARROWS = np.triu(RING).astype(int)
PAIRS = [(i, j) for i in range(NODES) for j in range(NODES) if i != j]


@pytest.mark.parametrize("rows", [
    [NAMES, *ARROWS], [*RING], [["", *NAMES], *([name, *row] for name, row in zip(NAMES, -0.5 * ARROWS))],
    [(NAMES[i], NAMES[j], ARROWS[i, j]) for i, j in PAIRS],
    [("Gene1", "Gene2", "Type"), *((NAMES[i], NAMES[j], "+-"[i % 2]) for i, j in PAIRS if ARROWS[i, j])]])
def test_a_truth_may_be_a_matrix_or_have_directions_and_signs(figlearn, rows):
    save(figlearn, [NAMES, *ring_signals(2000, 1)])
    save(figlearn, rows, name="truth.csv")
    (figlearn.folder / "s.toml").write_text(
        '[[dataset]]\nsignals = "t.csv"\ntruth = "truth.csv"\n'
        '[[method]]\nname = "correlation"\nthreshold = 0.35\n')
    figlearn("run", "s.toml", "-o", "s.h5")
    with h5py.File(figlearn.folder / "s.h5") as results:
        assert results["trials/f1"][0] == 1


def test_a_matrix_whose_rows_have_other_names_is_refused(figlearn):
    save(figlearn, [HEADER, *body()])
    save(figlearn, [["", *NAMES], *([name.upper(), *row] for name, row in zip(NAMES, RING))], name="g.csv")
    assert "no column of this row's name" in refusal(figlearn, "t.csv", "--graph", "g.csv")


@pytest.mark.parametrize("method", ["glasso", "correlation"])
def test_a_baseline_says_which_sign_it_dropped_and_gives_signs(figlearn, method):
    signs = np.where(np.arange(NODES) < 4, -1, 1)
    save(figlearn, [NAMES, *(signs * ring_signals(2000, 1))])
    learn = f"learn t.csv -o m.h5 --force --method {method} --edges e.csv --edge-details".split()
    assert "--set sign=absolute" in figlearn(*learn, "--set", "sign=positive").stdout
    assert "sign=absolute" not in figlearn(*learn, "--set", "sign=absolute").stdout
    negative = {tuple(row[:2]) for row in read_cells(figlearn.folder / "e.csv") if row[3] == "-1"}
    assert {("s3", "s4"), ("s0", "s9")} <= negative and ("s0", "s1") not in negative


def test_a_control_character_in_a_name_stays_text(figlearn):
    save(figlearn, [["a\x1b[2J", "\x1b[31m", *NAMES[1:]], *np.column_stack([np.ones(ROWS), VALUES])])
    said = figlearn("learn", "t.csv", "-o", "m.h5", "--edges", "e.graphml", *QUICK)
    assert "\x1b" not in said.stdout + said.stderr and "a\\x1B[2J" in said.stdout
    figlearn("learn", "t.csv", "-o", "again.h5", "--graph", "e.graphml")


@pytest.mark.parametrize("name", ["t.npy", "t.h5"])
def test_single_precision_is_written_with_its_own_digits(figlearn, name):
    np.save(figlearn.folder / "t.npy", VALUES.astype("f4"))
    pd.DataFrame(VALUES.astype("f4"), columns=NAMES).to_hdf(figlearn.folder / "t.h5", key="df")
    figlearn("learn", name, "-o", "m.h5", *QUICK)
    figlearn("impute", "m.h5", name, "-o", "f.csv")
    assert read_cells(figlearn.folder / "f.csv")[1:] == [[f"{value:g}" for value in row] for row in VALUES]


@pytest.mark.skipif(not tables.which_lib_version("blosc"), reason="PyTables lacks blosc")
def test_the_advice_on_a_compression_names_what_pandas_takes(figlearn):
    table = pd.DataFrame(VALUES, columns=NAMES)
    table.to_hdf(figlearn.folder / "t.h5", key="df", complib="blosc", complevel=5)
    done = figlearn("learn", "t.h5", "-o", "no.h5", status=2, env=os.environ | {"HDF5_PLUGIN_PRELOAD": "::"})
    assert 'complib="zlib"' in done.stderr
    table.to_hdf(figlearn.folder / "u.h5", key="df", complib="zlib", complevel=5)
    assert_is_read(figlearn, "u.h5")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_a_write_leaves_no_draft(figlearn, tmp_path, number):
    np.save(tmp_path / "t.npy", ring_signals(20_000, 1))
    figlearn("learn", "t.npy", "-o", "m.h5", *QUICK)
    # Nobody reads the pipe, so the write cannot end.
    os.mkfifo(tmp_path / "pipe")
    command = figlearn.command("impute", "m.h5", "t.npy", "-o", "f.csv", "--deviations", "pipe")
    with subprocess.Popen(command, cwd=tmp_path,
                          preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as job:
        with open(tmp_path / "pipe"):
            had_draft = any(tmp_path.glob(".f.csv.draft-*"))
            job.send_signal(number)
            job.wait()
    assert had_draft and job.returncode == -number and not any(tmp_path.glob(".f.csv*"))
