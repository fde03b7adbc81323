"""One series, with its times in every form that the manual names."""

import datetime
import os

import cftime
import h5py
import netCDF4
import numpy as np
import openpyxl
import pandas as pd
import pytest
from conftest import Program
from scipy.signal import lfilter

ROWS = 240
TIMES = pd.date_range("2024-02-22", periods=ROWS, freq="h")


def series(seed):
    """`a` leads `b` by a row, and all have a cycle of 24 rows."""
    noise = np.random.default_rng(seed).standard_normal((ROWS + 1, 3))
    noise[1:, 1] += 1.5 * noise[:-1, 0]
    cycle = 8 * np.sin(2 * np.pi * np.arange(ROWS)[:, None] / 24 + [0, 0.3, 0.6])
    return pd.DataFrame(20 + lfilter([1], [1, -0.5], noise[1:], axis=0) + cycle, columns=list("abc")).round(2)


FULL = series(0)
GAPS = FULL.mask(np.random.default_rng(1).random(FULL.shape) < 0.1).drop(range(100, 104))


def text(**columns):
    def write(path, times, values):
        parts = pd.DataFrame({name: [form(time) if callable(form) else format(time, form) for time in times]
                              for name, form in columns.items()})
        pd.concat([parts, values.reset_index(drop=True)], axis=1).to_csv(path, index=False)
    return write


def frame(zone, layout):
    def write(path, times, values):
        values.set_index(times.tz_localize(zone)).to_hdf(path, key="df", format=layout)
    return write


def cf(units, kind="f8"):
    def write(path, times, values):
        with netCDF4.Dataset(path, "w") as file:
            file.createDimension("time", len(times))
            file.createDimension("site", values.shape[1])
            counts = cftime.date2num(list(times.to_pydatetime()), units)
            file.createVariable("time", kind, ["time"])[:] = counts
            file["time"].units = units
            file.createVariable("name", str, ["site"])[:] = values.columns.to_numpy()
            file.createVariable("x", "f8", ["time", "site"])[:] = values.to_numpy()
    return write


def sheet(path, times, values):
    book = openpyxl.Workbook()
    book.active.append(["date", "time", *values])
    for time, row in zip(times, values.astype(object).where(values.notna(), None).values):
        book.active.append([time.date(), time.time(), *row])
    book.save(path)


def serial(time):
    return f"{(time - pd.Timestamp('1899-12-30')) / pd.Timedelta(days=1):.4f}"


FORMS = {
    "ISO": text(time="%Y-%m-%dT%H:%M:%S"),
    "offset": text(time="%Y-%m-%d %H:%M+05:30"),
    "basic": text(time="%Y%m%dT%H%M%SZ"),
    "comma": text(time="%Y-%m-%d %H:%M:%S,000"),
    "ordinal": text(time="%Y-%jT%H:%M"),
    "week": text(time="%G-W%V-%uT%H"),
    "digits": text(when="%Y%m%d%H"),
    "digits and colon": text(time="%Y%m%d:%H%M"),
    "day first": text(time="%d.%m.%Y %H:%M"),
    "month first": text(time="%m/%d/%y %I:%M %p"),
    "month's name": text(time="%d %b %Y %H:%M"),
    "ctime": text(time=lambda time: time.ctime()),
    "server's log": text(time="%d/%b/%Y:%H:%M:%S +0000"),
    "since 1970": text(ts=lambda time: time.value // 10**6),
    "serial": text(time=serial),
    "serial and clock": text(Date=lambda time: serial(time)[:5], Time="%H:%M"),
    "date and clock": text(Date="%d/%m/%Y", Time="%H:%M"),
    "date and hour": text(date="%Y%m%d", hour="%H"),
    "four columns": text(YEAR="%Y", MO="%-m", DY="%-d", HR="%-H"),
    "day of the year": text(year="%Y", doy="%-j", hhmm=lambda time: 100 * time.hour),
    "sheet": sheet,
    "frame": frame(None, "fixed"),
    "zoned frame": frame("Asia/Tokyo", "table"),
    "CF": cf("hours since 1900-01-01", "i4"),
    "CF before 1582": cf("days since 1-1-1 12:00:0.0"),
}


def learn_and_fill(figlearn, write, order):
    """The edges with their lags, and the fills in the order of `GAPS`."""
    write(figlearn.folder / "table.h5", TIMES[GAPS.index[order]], GAPS.iloc[order])
    said = figlearn("learn", "table.h5", "-o", "model.h5", "--force")
    assert "1 hour apart, with a cycle of 1 day" in said.stdout
    figlearn("impute", "model.h5", "table.h5", "-o", "filled.csv", "--force")
    os.remove(figlearn.folder / "table.h5")
    with h5py.File(figlearn.folder / "model.h5") as model:
        graph = model["adjacency"][:], model["lag"][:]
    return graph, pd.read_csv(figlearn.folder / "filled.csv")[list(GAPS)].to_numpy()[np.argsort(order)]


@pytest.fixture(scope="module")
def plainest(tmp_path_factory):
    figlearn = Program(tmp_path_factory.mktemp("plain"))
    graph, fills = learn_and_fill(figlearn, FORMS["ISO"], np.arange(len(GAPS)))
    assert graph[1][0, 1] == 1 and graph[1][1, 0] == 0
    assert np.mean((fills - FULL.loc[GAPS.index]).to_numpy()[GAPS.isna()] ** 2) < 2
    return graph, fills


@pytest.mark.parametrize("form", FORMS)
def test_every_form_and_order_gives_the_same_graph_and_fills(figlearn, plainest, form):
    rows = np.arange(len(GAPS))
    for order in rows, rows[::-1], np.random.default_rng(list(FORMS).index(form)).permutation(rows):
        graph, fills = learn_and_fill(figlearn, FORMS[form], order)
        np.testing.assert_array_equal(graph, plainest[0])
        np.testing.assert_allclose(fills, plainest[1], atol=1e-3, rtol=0)


def test_files_joined_in_the_wrong_order_are_sorted_but_two_subjects_are_not_mixed(figlearn, plainest):
    fills = learn_and_fill(figlearn, FORMS["ISO"], np.roll(np.arange(len(GAPS)), 70))[1]
    np.testing.assert_allclose(fills, plainest[1], atol=1e-3, rtol=0)
    for later in 0, 30:
        times = TIMES.append(TIMES + pd.Timedelta(minutes=later))
        FORMS["ISO"](figlearn.folder / "two.csv", times, pd.concat([FULL, series(2)]))
        said = figlearn("learn", "two.csv", "-o", "two.h5", "--force").stdout
        assert "sorted" not in said and "1 hour apart" in said


def summary(figlearn, times, **columns):
    text(**columns)(figlearn.folder / "t.csv", times, FULL)
    return figlearn(*"learn t.csv -o m.h5 --force --method correlation --folds 1 --order time".split()).stdout


def test_only_the_times_of_one_series_are_sorted(figlearn):
    random = np.random.default_rng(0)
    seconds = random.integers(3 * 86400, size=(ROWS // 4, 1)) + 7 * 86400 * np.arange(4)
    visits = TIMES[0] + pd.to_timedelta(seconds.ravel(), unit="s")
    assert "sorted" not in summary(figlearn, visits, time="%F %T")
    events = TIMES[0] - pd.to_timedelta(random.integers(20_000, size=ROWS), unit="D")
    assert "sorted" not in summary(figlearn, events, born="%F")
    assert "sorted" in summary(figlearn, events, date="%F")


@pytest.mark.parametrize("start, step, apart, columns", [
    ("1960", "MS", "1 month", dict(date="%m/%d/%y")),
    ("1960", "QS", "3 months", dict(period=lambda time: f"Q{time.quarter} {time.year}")),
    ("2024", "D", "1 day", dict(date=lambda time: f"{time:%d %b %Y}".replace("May", "maj"))),
    ("2024", "D", "1 day", {"año": "%Y", "mes": "%m", "dia": "%d"}),
    ("2024", "h", "1 hour", dict(Date="%d/%m/%Y", Time="%H.%M.%S")),
    ("2024", "h", "1 hour", dict(time=lambda time: f"{time:%F %I:%M} {'ap'[time.hour // 12]}.m.")),
    ("2024", "h", "1 hour", dict(ts=lambda time: time.timestamp() + 0.25)),
    ("2024", "h", "looks back", dict(JD=lambda time: f"{time.to_julian_date():.5f}"))])
def test_further_forms_give_the_direction_and_the_step(figlearn, start, step, apart, columns):
    times = pd.date_range(start, periods=ROWS, freq=step)
    said = summary(figlearn, times[::-1], **columns)
    assert "newest first" in said and apart in said and "3 nodes" in said and "sorted" not in said
    assert step != "h" or "1 day" in said or "24 rows" in said


def test_a_day_of_an_unknown_month_is_no_month(figlearn):
    days = pd.date_range("2024", periods=ROWS)
    said = summary(figlearn, days, date=lambda time: f"{time.day} {time:%b %Y}".replace("May", "touko"))
    assert "sorted" not in said


def test_days_in_single_precision_are_whole_hours(figlearn):
    cf("days since 1900-01-01", "f4")(figlearn.folder / "t.nc", TIMES, FULL)
    assert labels_written(figlearn, "t.nc").time.tolist() == list(map(str, TIMES))


def test_a_measurement_under_the_name_of_an_hour_stays_a_node(figlearn):
    days = pd.date_range("2024-01-01", periods=ROWS)
    text(date="%Y-%m-%d")(figlearn.folder / "t.csv", days, FULL.assign(hh=(FULL.a / 2).round()))
    assert "4 nodes" in figlearn("learn", "t.csv", "-o", "m.h5", "--method", "correlation").stdout


def test_times_that_give_no_clock_are_reported(figlearn):
    text(time="%b %d %H:%M")(figlearn.folder / "t.csv", TIMES, FULL)
    assert '"Feb 22 00:00", look like times' in figlearn("learn", "t.csv", "-o", "m.h5").stderr
    assert "look like" not in figlearn("learn", "t.csv", "-o", "n.h5", "--order", "none").stderr


def fills_at(figlearn, times, form, status=0):
    table = FULL[:72].assign(a=FULL.a.mask((FULL.index > 20) & (FULL.index < 50)))
    text(time=form)(figlearn.folder / "gaps.csv", times[:72], table)
    said = figlearn("impute", "model.h5", "gaps.csv", "-o", "f.csv", "--force", status=status).stderr
    return said if status else pd.read_csv(figlearn.folder / "f.csv").a


def test_a_model_remembers_whether_its_times_had_a_zone(figlearn):
    plain, tokyo, utc = (f"%Y-%m-%d %H:%M{zone}" for zone in ("", "+09:00", "Z"))
    frame("Asia/Tokyo", "fixed")(figlearn.folder / "tokyo.h5", TIMES, FULL)
    figlearn("learn", "tokyo.h5", "-o", "model.h5")
    expected = fills_at(figlearn, TIMES, tokyo)
    assert np.mean((expected - FULL.a)[21:50] ** 2) < 2
    in_utc = TIMES - pd.Timedelta(hours=9)
    for times, form in (TIMES, plain), (in_utc, utc), (in_utc, plain):
        np.testing.assert_allclose(fills_at(figlearn, times, form), expected)
    assert "the model's were at +09:00" in fills_at(figlearn, TIMES + pd.Timedelta(hours=6), plain, status=2)
    text(time=plain)(figlearn.folder / "plain.csv", TIMES, FULL)
    figlearn("learn", "plain.csv", "-o", "model.h5", "--force")
    np.testing.assert_allclose(fills_at(figlearn, TIMES, tokyo), expected, atol=1e-3)


def test_a_few_rows_without_a_zone_are_not_refused_for_their_weather(figlearn):
    weather = lfilter([0.6], [1, -0.95], np.random.default_rng(0).standard_normal((ROWS, 3)), axis=0)
    table = pd.DataFrame(weather + 2 * np.sin(np.pi * np.arange(ROWS)[:, None] / 12), columns=list("abc"))
    times = pd.date_range("2024-03-27", periods=ROWS, freq="h", tz="Europe/Berlin")
    text(time=str)(figlearn.folder / "t.csv", times, table)
    figlearn("learn", "t.csv", "-o", "m.h5", "--method", "correlation")
    for first in range(0, 96, 12):
        text(time="%F %T")(figlearn.folder / "g.csv", times[first:first + 12], table[first:first + 12])
        assert "daylight saving" in figlearn("impute", "m.h5", "g.csv", "-o", "f.csv", "--force").stderr


def labels_written(figlearn, table):
    figlearn("learn", table, "-o", "m.h5", "--method", "correlation", "--order", "none", "--force")
    figlearn("impute", "m.h5", table, "-o", "f.csv", "--force")
    return pd.read_csv(figlearn.folder / "f.csv", dtype=str)


@pytest.mark.parametrize("layout", ["fixed", "table"])
@pytest.mark.parametrize("zone", ["Europe/Berlin", "UTC", datetime.timezone(datetime.timedelta(hours=-3.5))])
def test_zoned_times_are_written_with_their_offsets(figlearn, zone, layout):
    times = pd.date_range("2024-03-27", periods=ROWS, freq="h", tz=zone)
    table = FULL.assign(plain=TIMES, seen=times).set_index(times)
    table.to_hdf(figlearn.folder / "t.h5", key="df", format=layout, data_columns=["plain"])
    written = labels_written(figlearn, "t.h5")
    assert written.iloc[:, 0].tolist() == written.seen.tolist() == list(map(str, times))
    assert written.plain.tolist() == list(map(str, TIMES))


@pytest.mark.parametrize("calendar",
                         ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"])
def test_cf_dates_agree_with_cftime(figlearn, calendar):
    units = "hours since 1401-02-28 18:30:00"
    counts = np.sort(np.random.default_rng(0).choice(7_000_000, ROWS, replace=False))
    cf("days since 2000-01-01")(figlearn.folder / "t.nc", TIMES, FULL)
    with netCDF4.Dataset(figlearn.folder / "t.nc", "a") as file:
        file["time"][:] = counts
        file["time"].setncatts({"units": units, "calendar": calendar})
    expected = cftime.num2date(counts, units, calendar)
    assert labels_written(figlearn, "t.nc").time.tolist() == list(map(str, expected))


@pytest.mark.filterwarnings("ignore::pandas.errors.PerformanceWarning")
def test_a_frames_objects_are_decoded_or_refused_by_name(figlearn):
    waits = pd.to_timedelta(FULL.a.abs().round(), unit="s").mask(FULL.index == 3)
    table = FULL.assign(day=TIMES.date, clock=TIMES.time, wait=waits)
    table.to_hdf(figlearn.folder / "t.h5", key="df")
    written = labels_written(figlearn, "t.h5")
    assert (written.day + " " + written.clock).tolist() == list(map(str, TIMES))
    assert 0 < float(written.wait[3]) < 60e9
    FULL.assign(ratio=1j + FULL.a.astype(object)).to_hdf(figlearn.folder / "u.h5", key="df")
    figlearn("learn", "u.h5", "-o", "m.h5", "--force", "--method", "correlation")
    assert "(complex)" in figlearn("impute", "m.h5", "u.h5", "-o", "no.csv", status=2).stderr


@pytest.mark.parametrize("apart", [1, 100])
def test_nodes_that_are_polled_in_turn_share_a_row(figlearn, apart):
    results = []
    for seconds in 0, apart:
        long = GAPS.set_index(TIMES[GAPS.index]).stack().rename_axis(["time", "tag"]).reset_index(name="x")
        long.time += pd.to_timedelta(seconds * long.tag.map("abc".index), unit="s")
        long.sort_values("tag", kind="stable").to_csv(figlearn.folder / "t.csv", index=False)
        said = figlearn("learn", "t.csv", "-o", "m.h5", "--force").stdout
        assert (f"No value moved by more than {2 * seconds} s" in said) == (seconds > 0)
        with h5py.File(figlearn.folder / "m.h5") as model:
            results.append(model["weights"][:])
    np.testing.assert_array_equal(*results)


def test_a_long_table_may_have_serial_dates_but_is_never_one_series(figlearn):
    long = FULL.set_index(TIMES).stack().rename_axis(["time", "tag"]).reset_index(name="x")
    long.assign(time=long.time.map(serial)).to_csv(figlearn.folder / "t.csv", index=False)
    assert "1 hour apart" in figlearn("learn", "t.csv", "-o", "m.h5", "--method", "correlation").stdout
    long.time += pd.to_timedelta(long.tag.map("abc".index), unit="s")
    long.assign(remarks="checked").to_csv(figlearn.folder / "t.csv", index=False)
    assert '"time,tag,x"' in figlearn("learn", "t.csv", "-o", "no.h5", status=2).stderr
