"""Tables whose rows follow one another, and fills that make sense."""

import csv
import json
import re
from datetime import datetime, timedelta, timezone

import h5py
import netCDF4
import numpy as np
import pytest
from scipy.signal import lfilter
from test_own_data import NAMES, NODES, read_cells, read_numbers, ring_signals, with_gaps, write_table

HOURS = 24 * 25
TIMES = [datetime(2024, 10, 10, tzinfo=timezone.utc) + timedelta(hours=hour) for hour in range(HOURS)]
DAILY = 20 * np.sin(2 * np.pi * np.arange(HOURS)[:, None] / 24 + np.linspace(0, 1, NODES))
SERIES = 280 + lfilter([1], [1, -0.9], ring_signals(HOURS, 1) - 280, axis=0) + DAILY
GAPS = with_gaps(SERIES, 0.15)
GAPS[100:130, 3] = GAPS[200::17] = np.nan


def write(figlearn, name, table, labels=None):
    cells = [["" if np.isnan(value) else repr(value) for value in row] for row in table.tolist()]
    rows = [NAMES, *cells]
    if labels is not None:
        rows = [[label, *row] for label, row in zip(["time", *labels], rows)]
    with open(figlearn.folder / name, "w", newline="") as file:
        csv.writer(file).writerows(rows)


def learn(figlearn, table, labels=None, *options):
    write(figlearn, "table.csv", table, labels)
    return figlearn("learn", "table.csv", "-o", "model.h5", "--force", *options).stdout


def impute(figlearn, table, labels=None, *options):
    """The fills, their deviations, and what was said."""
    write(figlearn, "gaps.csv", table, labels)
    said = figlearn("impute", "model.h5", "gaps.csv", "-o", "f.csv", "--deviations", "d.csv", "--force",
                    *options).stderr
    tables = [read_cells(figlearn.folder / name)[1:] for name in ("f.csv", "d.csv")]
    return *np.array([[[float(cell or "nan") for cell in row[-NODES:]] for row in t] for t in tables]), said


def error(filled, gaps=GAPS, truth=SERIES):
    return np.mean((filled - truth)[np.isnan(gaps)] ** 2)


def straight_lines(table):
    rows = np.arange(len(table))
    return np.column_stack([np.interp(rows, rows[~np.isnan(x)], x[~np.isnan(x)]) for x in table.T])


def test_a_series_is_smoothed_with_honest_intervals(figlearn):
    assert "a cycle of 24 rows" in learn(figlearn, GAPS)
    filled, deviations, _ = impute(figlearn, GAPS)
    assert error(filled) < 0.7 * error(straight_lines(GAPS))
    assert error(filled) < 0.3 * error(impute(figlearn, GAPS, None, "--order", "none")[0])
    assert 0.91 < np.mean((abs(filled - SERIES) < 1.96 * deviations)[np.isnan(GAPS)]) < 0.98
    assert (filled == GAPS)[~np.isnan(GAPS)].all() and (deviations[~np.isnan(GAPS)] == 0).all()
    # Another table, without dates, starts elsewhere in the cycle.
    later = GAPS[190:], SERIES[190:]
    assert error(impute(figlearn, later[0])[0], *later) < 1.1 * error(filled[190:], *later)


def test_dates_give_the_same_fills_however_they_are_written(figlearn):
    assert "1 hour apart, with a cycle of 1 day" in learn(figlearn, GAPS, TIMES)
    expected = impute(figlearn, GAPS, TIMES)[0]
    present = np.flatnonzero(~np.isnan(GAPS).all(1))
    summer = datetime(2024, 10, 27, 1, tzinfo=timezone.utc)
    local = [time.astimezone(timezone(timedelta(hours=1 + (time < summer)))) for time in TIMES]
    for rows, labels in [(present, TIMES), (present[::-1], TIMES), (present, local),
                         (present, [f"{time:%d.%m.%Y %H:%M}" for time in TIMES])]:
        own = [labels[row] for row in rows]
        assert ("newest first" in learn(figlearn, GAPS[rows], own)) == (rows[0] > 0)
        assert np.allclose(impute(figlearn, GAPS[rows], own)[0], expected[rows], atol=1e-4, rtol=0)


def test_a_lag_keeps_its_direction_when_the_newest_row_comes_first(figlearn):
    table = ring_signals(HOURS, 4)
    table[2:, 2] += 0.6 * (table[:-2, 7] - 280)
    learn(figlearn, table[::-1], TIMES[::-1])
    with h5py.File(figlearn.folder / "model.h5") as model:
        assert model["lag"][7, 2] == 2 == model["lag"][:].sum()


def test_empty_rows_at_the_end_are_a_forecast(figlearn):
    table = SERIES.copy()
    table[-48:] = np.nan
    learn(figlearn, table, TIMES)
    filled, deviations, _ = impute(figlearn, table, TIMES)
    assert np.mean((filled - 280 - DAILY)[-24:] ** 2) < 0.1 * np.mean(DAILY ** 2)
    assert (deviations[-1] > 1.5 * deviations[-48]).all()


def test_shuffled_rows_are_learned_and_filled_one_by_one(figlearn):
    shuffled = GAPS[np.random.default_rng(0).permutation(HOURS)]
    learn(figlearn, GAPS)
    filled, _, said = impute(figlearn, shuffled)
    assert "do not follow one another" in said
    assert (filled == impute(figlearn, shuffled, None, "--order", "none")[0]).all()
    assert "series estimator" in impute(figlearn, shuffled, None, "--order", "time")[2]
    for table, options, has_memory in [(shuffled, (), False), (GAPS, ("--order=none",), False),
                                       (shuffled, ("--order=time",), True)]:
        assert ("order     in time" in learn(figlearn, table, None, *options)) == has_memory
    learn(figlearn, shuffled)
    done = figlearn("impute", "model.h5", "table.csv", "-o", "no.csv", "--order", "time", status=2)
    assert "not of a time series" in done.stderr and not (figlearn.folder / "no.csv").exists()


def test_a_table_of_another_spacing_is_not_taken_for_the_models(figlearn):
    learn(figlearn, GAPS, TIMES)
    assert "1 day apart, and the model's were 1 hour" in impute(figlearn, GAPS[::24], TIMES[::24])[2]


@pytest.mark.parametrize("order", ["time", "none"])
def test_a_wild_cell_is_kept_but_spoils_no_fill(figlearn, order):
    learn(figlearn, GAPS)
    table = GAPS.copy()
    table[110, 4] = np.nan
    expected = impute(figlearn, table, None, "--order", order)[0]
    table[110, 4] = expected[110, 4] = 2800
    filled, _, said = impute(figlearn, table, None, "--order", order)
    assert "row 111 of s4" in said and np.allclose(filled, expected)


@pytest.mark.parametrize("cells", [np.s_[105:115, 4], np.s_[110, 4:9]])
def test_a_stuck_sensor_or_a_wild_row_spoils_no_fill(figlearn, cells):
    learn(figlearn, GAPS)
    table = GAPS.copy()
    table[cells] = np.nan
    expected = impute(figlearn, table)[0]
    table[cells] = expected[cells] = 0
    assert np.allclose(impute(figlearn, table, None, "--missing=none")[0], expected)


def test_a_short_table_is_placed_in_time_as_the_models_was(figlearn):
    american = [f"{time:%m/%d/%Y %H:%M}" for time in TIMES]
    learn(figlearn, SERIES, american)
    for rows in np.s_[48:72], np.s_[54:55]:
        filled = impute(figlearn, np.nan * SERIES[rows], american[rows])[0]
        assert np.mean((filled - 280 - DAILY[rows]) ** 2) < 0.1 * np.mean(DAILY[rows] ** 2)
    assert "hardly show where" in impute(figlearn, GAPS[:4])[2]


def test_a_column_that_is_read_once_a_day_is_warned_of(figlearn):
    table = SERIES.copy()
    table[np.arange(HOURS) % 24 != 6, 1] = np.nan
    write(figlearn, "table.csv", table, TIMES)
    assert "too narrow: s1." in figlearn("learn", "table.csv", "-o", "model.h5").stderr


@pytest.mark.parametrize("order", ["time", "none"])
def test_fills_keep_within_plain_bounds_only(figlearn, order):
    truth = SERIES - 280
    truth[:, :3] = truth[:, :3].clip(0)
    truth[:, 3:6] = 100 - np.exp(truth[:, 3:6] / 12)
    table = with_gaps(truth, 0.3)
    learn(figlearn, table, None, "--order", order)
    filled = impute(figlearn, table)[0]
    assert filled[:, :3].min() == 0 and filled[:, 3:6].max() == 100 and filled[:, 6:].min() < -20
    table[:, :3] -= 30
    assert impute(figlearn, table)[0][:, :3][np.isnan(table[:, :3])].min() < -5


@pytest.mark.parametrize("readings", [1, 3])
def test_a_column_with_next_to_no_readings_stays_empty(figlearn, readings):
    table = GAPS.copy()
    table[:, 2] = np.nan
    table[:readings, 2] = SERIES[:readings, 2]
    assert "(too few values): s2" in learn(figlearn, table)
    filled, deviations, said = impute(figlearn, table)
    assert np.isnan(filled[readings:, 2]).all() and np.isnan(deviations[readings:, 2]).all()
    assert "too few values to learn from: s2" in said


@pytest.mark.parametrize("kind", ["cells", "outages", "rows"])
def test_holdout_hides_each_kind_and_the_page_draws_the_series(figlearn, kind):
    write(figlearn, "table.csv", SERIES, TIMES)
    printed = figlearn("holdout", "table.csv", "--hide", kind, "--held-out", "0.1", "-o", "holdout.h5").stdout
    errors = {name: float(mean) for name, mean in re.findall(r"^(\w+) +(\S+) ±", printed, re.MULTILINE)}
    assert list(errors) == ["series", "blend", "model", "sample", "mean", "line"]
    assert errors["series"] == min(errors.values())
    figlearn("report", "holdout.h5", "-o", "page.html")
    data = re.search(r'id="data"[^>]*>(.*?)</script>', (figlearn.folder / "page.html").read_text())[1]
    series = json.loads(data)["model"]["series"]
    node = series["nodes"][0]
    first = [str(time) for time in TIMES].index(series["labels"][0])
    truth = SERIES[first:, NAMES.index(node["name"])][:len(node["truth"])]
    assert np.allclose(node["truth"], truth, rtol=1e-5)
    assert [known is None for known in node["known"]] == [margin > 0 for margin in node["margins"]]


def test_the_straight_line_is_exact_on_a_line_at_uneven_times(figlearn):
    rows = np.flatnonzero(np.random.default_rng(0).random(HOURS) < 0.7)
    write(figlearn, "table.csv", rows[:, None] * np.linspace(1, 2, NODES), [TIMES[row] for row in rows])
    printed = figlearn("holdout", "table.csv", "--hide", "rows", "--keep", "s0").stdout
    assert float(re.search(r"^line +(\S+) ±", printed, re.MULTILINE)[1]) < 1e-12


@pytest.mark.parametrize("name, values", [("innovation_covariance", -np.eye(NODES)), ("spread", [1.0]),
                                          ("coefficients", np.eye(NODES, 7)), ("period", [0.0])])
def test_a_damaged_memory_is_refused(figlearn, name, values):
    learn(figlearn, GAPS)
    with h5py.File(figlearn.folder / "model.h5", "r+") as model:
        del model["memory"][name]
        model["memory"][name] = values
    done = figlearn("impute", "model.h5", "table.csv", "-o", "f.csv", status=2)
    assert f"is damaged: /memory/{name}" in done.stderr


def test_a_model_of_format_2_still_smooths_to_the_same_values(figlearn, root):
    sample = root / "tests" / "formats" / "model-v2.h5"
    with h5py.File(sample) as model:
        names = model["nodes"].asstr()[:][model["series/node"][:]]
        known, inferred, spread = (model["series"][part][:] for part in ("known", "inferred", "deviation"))
        assert all(part in model for part in ("memory/cycle0", "changes", "strength", "columns/lowest"))
    write_table(figlearn.folder / "gaps.csv", known, list(names))
    figlearn("impute", sample, "gaps.csv", "-o", "f.csv", "--deviations", "d.csv")
    assert np.isnan(known).any() and np.allclose(read_numbers(figlearn.folder / "f.csv"), inferred, rtol=1e-8)
    assert np.allclose(read_numbers(figlearn.folder / "d.csv"), spread, rtol=1e-8)
    figlearn("report", sample, "-o", "page.html")


def test_a_model_of_a_few_calm_rows_is_not_sure_of_rows_that_jump(figlearn, reference_data):
    folder = reference_data / "kaplan-sst"
    with netCDF4.Dataset(folder / "train.nc") as file:
        np.save(figlearn.folder / "first.npy", file["temperature"][:30].filled(np.nan))
    figlearn("learn", "first.npy", "-o", "model.h5")
    said = figlearn("impute", "model.h5", folder / "gaps.csv", "-o", "filled.csv").stderr
    assert "filled each row alone" in said
