"""Fills of the kind that a column holds, and intervals where the model knows little."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter


def noise(rows, columns, seed, likeness=0.8):
    covariance = likeness ** abs(np.arange(columns) - np.arange(columns)[:, None])
    return np.random.default_rng(seed).multivariate_normal(np.zeros(columns), covariance, rows)


def follow(innovations, persistence):
    return lfilter([1], [1, -persistence], innovations, axis=0)


def scattered(table, share=0.1):
    return np.where(np.random.default_rng(9).random(table.shape) < share, np.nan, table)


def write(figlearn, name, table):
    times = pd.date_range("2024-05-01", periods=len(table), freq="h", name="time")
    pd.DataFrame(table, index=times).add_prefix("x").to_csv(figlearn.folder / name)


def learn(figlearn, table, *options):
    write(figlearn, "t.csv", table)
    return figlearn("learn", "t.csv", "-o", "m.h5", "--force", *options)


def impute(figlearn, table, *options):
    """The fills, their deviations, and what was said."""
    write(figlearn, "g.csv", table)
    said = figlearn(*"impute m.h5 g.csv -o f.csv --deviations d.csv --force".split(), *options).stderr
    return *(pd.read_csv(figlearn.folder / name, index_col=0).to_numpy() for name in ("f.csv", "d.csv")), said


def fill(figlearn, table, *options):
    learn(figlearn, table, "--missing=none")
    return impute(figlearn, table, "--missing=none", *options)


@pytest.mark.parametrize("start, turn, persistence", [(0, 360, 0.97), (-np.pi, 2 * np.pi, 0.97), (0, 360, 0)])
def test_angles_are_filled_round_the_circle(figlearn, start, turn, persistence):
    turns = 0.05 * follow(noise(600, 1, 1), persistence) + 0.01 * noise(600, 3, 2, 0)
    truth = np.column_stack([start + turn * (turns % 1), noise(600, 1, 3)])
    gaps = scattered(truth)
    filled, deviations = (part[:, :3] for part in fill(figlearn, gaps)[:2])
    hidden = np.isnan(gaps[:, :3])
    errors = abs((filled - truth[:, :3] + turn / 2) % turn - turn / 2)[hidden]
    assert errors.max() < turn / 4 and errors.mean() < 0.02 * turn
    assert start <= filled.min() and filled.max() <= start + turn
    assert np.mean(errors < 1.96 * deviations[hidden]) > 0.88


def test_a_column_that_merely_spans_360_is_no_angle(figlearn):
    table = follow(noise(600, 3, 1), 0.9)
    assert "angles" not in learn(figlearn, 360 * (table - table.min(0)) / np.ptp(table, axis=0)).stdout


def test_a_load_that_is_on_or_off_is_no_angle_nor_is_a_bearings_temperature(figlearn):
    jitter = noise(400, 4, 1, 0)
    is_on = jitter[:, 0] > 0
    table = pd.DataFrame({"pump": np.where(is_on, 340 + 5 * jitter[:, 1], 2 + abs(jitter[:, 1])),
                          "heater": np.where(is_on, 6 + 0.08 * jitter[:, 2], 0),
                          "bearing_temp": 6 * (jitter[:, 3] - jitter[:, 3].min()) / np.ptp(jitter[:, 3]) - 3})
    table.to_csv(figlearn.folder / "t.csv", index=False)
    assert "round the circle" not in figlearn("learn", "t.csv", "-o", "m.h5", "--missing=none").stdout


def test_holdouts_line_goes_round_the_circle(figlearn):
    write(figlearn, "t.csv", (10 * follow(noise(300, 2, 1), 0.9)) % 360)
    said = figlearn(*"holdout t.csv --hide cells --method correlation --missing=none".split()).stdout
    assert float(said.split("\nline")[1].split()[0]) < 200


def test_nights_are_dark_unless_the_table_shows_an_earlier_dawn(figlearn):
    hours = np.arange(480)[:, None] % 24

    def sunshine(dawn):
        height = np.cos((hours - 12) * np.pi / (2 * (12 - dawn))) * (abs(hours - 12) < 12 - dawn)
        return 500 * height * np.exp(0.1 * follow(noise(480, 4, 1), 0.8))

    gaps = scattered(sunshine(6), 0.2)
    filled = fill(figlearn, gaps)[0]
    assert (filled[sunshine(6) == 0] == 0).all() and (filled[abs(hours[:, 0] - 12) < 4] > 100).all()
    gaps = scattered(sunshine(4), 0.2)
    assert np.median(impute(figlearn, gaps, "--order", "time")[0][np.isnan(gaps) & (hours == 6)]) > 50
    gaps[:, 0] = np.nan
    assert (impute(figlearn, gaps, "--order", "time")[1][hours[:, 0] == 6, 0] > 0).all()


@pytest.mark.parametrize("persistence", [0, 0.8])
def test_a_limit_of_detection_bounds_its_fill(figlearn, persistence):
    truth = np.exp(0.4 * follow(noise(300, 5, 1), persistence)).round(3)
    below, above = truth < 0.6, truth > 2
    cells = np.where(below, "<0.6", np.where(above, "> 2", truth.astype(str)))
    filled, deviations, said = fill(figlearn, cells)
    assert f"{below.sum() + above.sum()} cells give only a limit" in said
    assert (0 < filled[below]).all() and (filled[below] < 0.6).all() and (filled[above] > 2).all()
    assert (filled == truth)[~below & ~above].all()
    assert np.mean((abs(filled - truth) < 1.96 * deviations)[below]) > 0.85


def test_a_limit_far_from_0_counts_as_a_value_near_it(figlearn):
    truth = (94 + 2 * noise(300, 3, 1)).round(1)
    cells = np.where(truth < 92, "<92", truth.astype(str))
    learn(figlearn, cells)
    assert abs(impute(figlearn, cells)[0] - truth)[truth < 92].mean() < 1


def test_discrete_fills_are_values_that_the_column_has(figlearn):
    latent = noise(400, 4, 1)
    truth = np.column_stack([latent[:, 0] > 0, np.digitize(latent[:, 1], [-1, 0, 1]) * 2.5,
                             (50 * latent[:, 2]).round(), latent[:, 3]])
    gaps = scattered(truth)
    plain = fill(figlearn, gaps)[0]
    filled = impute(figlearn, gaps, "--discrete")[0]
    assert set(filled[:, 0]) == {0, 1} != set(plain[:, 0]) and set(filled[:, 1]) == {0, 2.5, 5, 7.5}
    assert (filled[:, 2] == plain[:, 2].round()).all() and (filled[:, 3] == plain[:, 3]).all()


@pytest.mark.parametrize("order", ["auto", "none"])
def test_max_gap_leaves_just_the_longer_runs_empty(figlearn, order):
    gaps = scattered(follow(noise(300, 4, 1), 0.8), 0.45)
    gaps[:5, 0] = gaps[-60:, 1] = np.nan
    whole, _, said = fill(figlearn, gaps, "--order", order)
    assert ("rows after its last value" in said) == (order == "auto")
    filled, deviations, said = impute(figlearn, gaps, "--max-gap", "3", "--order", order)
    lengths = pd.DataFrame(gaps).apply(lambda x: x.isna().groupby(x.notna().cumsum()).transform("sum"))
    empty = np.isnan(gaps) & (lengths > 3).to_numpy()
    assert (np.isnan(filled) == empty).all() and (np.isnan(deviations) == empty).all()
    assert (filled == whole)[~empty].all()
    assert f"left {empty.sum()} gaps in runs longer" in said and "last value" not in said


def test_one_series_is_filled_along_time(figlearn):
    truth = follow(noise(400, 1, 1), 0.95)
    gaps = scattered(truth, 0.2)
    filled, deviations, _ = fill(figlearn, gaps)
    hidden = np.isnan(gaps)
    line = pd.DataFrame(gaps).interpolate(limit_direction="both").to_numpy()
    assert np.mean((filled - truth)[hidden] ** 2) < 1.05 * np.mean((line - truth)[hidden] ** 2)
    assert np.mean((abs(filled - truth) < 1.96 * deviations)[hidden]) > 0.88
    figlearn("report", "m.h5", "-o", "page.html")
    write(figlearn, "t.csv", noise(400, 1, 1))
    assert "at least 2 columns" in figlearn("learn", "t.csv", "-o", "no.h5", status=2).stderr


@pytest.mark.parametrize("rows, columns", [(100, 2), (100, 3), (100, 4), (100, 6), (700, 3)])
def test_straight_lines_are_learned_and_filled(figlearn, rows, columns):
    truth = 3 + np.arange(rows)[:, None] * np.random.default_rng(columns).normal(size=columns)
    learn(figlearn, truth, "--keep", "x0")
    assert np.allclose(impute(figlearn, scattered(truth))[0], truth, atol=0.02 * rows)


def test_long_outages_in_random_walks_are_filled_as_well_as_by_a_line(figlearn):
    errors, line_errors, covered = [], [], []
    for seed in range(6):
        truth = noise(900, 8, seed, 0).cumsum(0)
        gaps = truth.copy()
        for column, start in enumerate(np.random.default_rng(seed).integers(1, 600, 4)):
            gaps[start:start + 299, column] = np.nan
        filled, deviations, _ = fill(figlearn, gaps)
        hidden = np.isnan(gaps)
        errors.append((filled - truth)[hidden] ** 2)
        line_errors.append((pd.DataFrame(gaps).interpolate().to_numpy() - truth)[hidden] ** 2)
        covered.append((abs(filled - truth) < 1.96 * deviations)[hidden])
    assert np.mean(errors) < 1.05 * np.mean(line_errors) and np.mean(covered) > 0.9


def test_intervals_hold_after_a_random_walk_has_ended(figlearn):
    covered = []
    for seed in range(3):
        truth = noise(300, 6, seed, 0).cumsum(0)
        gaps = truth.copy()
        gaps[12:, 0] = gaps[30:, 1] = gaps[60:, 2] = np.nan
        filled, deviations, _ = fill(figlearn, gaps)
        covered.append((abs(filled - truth) < 1.96 * deviations)[np.isnan(gaps)])
    assert np.mean(covered) > 0.85


def test_a_column_that_has_ended_leaves_the_others_intervals_narrow(figlearn):
    gaps = follow(noise(300, 4, 1), 0.5)
    gaps[60:, 0] = gaps[150:220, 1] = np.nan
    assert fill(figlearn, gaps)[1][:, 1].max() < 2


@pytest.mark.parametrize("rows, values, persistence", [(300, 10, 0), (30, 30, 0.9)])
def test_intervals_hold_after_few_values(figlearn, rows, values, persistence):
    covered = []
    for seed in range(6):
        truth = follow(noise(rows + 300, 8, seed), persistence)
        training, later = truth[:rows].copy(), truth[rows:]
        training[values:, 0] = np.nan
        learn(figlearn, training, "--order", "time" if persistence else "none")
        gaps = scattered(later, 0.2)
        filled, deviations, _ = impute(figlearn, gaps)
        covered.append((abs(filled - later) < 1.96 * deviations)[np.isnan(gaps[:, 0]), 0])
    assert np.mean(covered) > 0.9
