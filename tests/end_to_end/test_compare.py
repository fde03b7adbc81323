"""`figlearn compare`, on tables with a known precision matrix."""

import shutil

import numpy as np
import pytest
from studies import CHAIN, NAMES, draw, in_own_units, learn, pair_of, read, write, write_subjects


def compare(figlearn, *arguments):
    done = figlearn("compare", *arguments, "--by", "kind", "-o", "d.csv", "--force")
    lines = read(figlearn, "d.csv")
    return {pair_of(line): float(line["difference"]) for line in lines if float(line["q"]) <= 0.01}, done


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_subjects_are_compared_repeatably_and_drawn(figlearn, random):
    study = write_subjects(figlearn, random, ["<b>ill</b>", "well"] * 12,
                           [{}, {(2, 3): 0.05, (0, 7): 0.3}] * 12)
    found, done = compare(figlearn, *study, "--page", "d.html")
    assert found == pytest.approx({(2, 3): -0.3, (0, 7): 0.3}, abs=0.1)
    assert float(done.stdout.split("p = ")[1].split()[0]) < 0.005
    lines = read(figlearn, "d.csv")
    p, q = (np.array([float(line[name]) for line in lines]) for name in "pq")
    assert list(lines[0]) == ["source", "target", "difference", "p", "q"] and len(lines) == 28
    np.testing.assert_allclose(q, np.minimum.accumulate((p * 28 / np.arange(1, 29))[::-1])[::-1], rtol=1e-6)
    compare(figlearn, *study, "--threads", 2)
    assert read(figlearn, "d.csv") == lines
    compare(figlearn, *study, "--seed", 1)
    assert read(figlearn, "d.csv") != lines

    chromium = pytest.importorskip("browser", reason="selenium is not installed")
    if not chromium.is_installed():
        pytest.skip("chromium and chromedriver are not installed")
    browser = chromium.Browser(figlearn.folder)
    try:
        browser.open(figlearn.folder / "d.html")
        assert browser.marks()["volcano"] == 28
        assert len(browser.find_all("#differences .mark-rule > line")) == np.sum(q <= 0.05)
        assert browser.texts("#matrix text").count(NAMES[2]) == 2 and not browser.find_all("b")
    finally:
        browser.driver.quit()


def test_a_difference_that_age_makes_is_not_the_conditions(figlearn, random):
    age = np.tile([0, 1.5], 20) + random.normal(size=40) * 0.7
    study = write_subjects(figlearn, random, [0, 1] * 20, [{(0, 7): 0.12 * one} for one in age], 200, age=age)
    assert set(compare(figlearn, *study)[0]) == {(0, 7)}
    assert not compare(figlearn, *study, "--covariates", "age")[0]


def test_subjects_with_both_conditions_are_compared_with_themselves(figlearn, random):
    own = np.repeat(np.linspace(-0.35, 0.2, 12), 2) + np.tile([0, 0.15], 12)
    study = write_subjects(figlearn, random, [0, 1] * 12, [{(0, 7): one} for one in own], 400,
                           who=np.arange(24) // 2)
    assert not compare(figlearn, *study)[0]
    assert compare(figlearn, *study, "--group", "who")[0] == pytest.approx({(0, 7): 0.15}, abs=0.05)


@pytest.mark.parametrize("memory, unit", [(0, "rows"), (0.9, "blocks")])
def test_rows_of_one_table_differ_in_links_and_not_in_units_or_gaps(figlearn, random, memory, unit):
    rows = [in_own_units(random, draw(random, count, CHAIN | own, memory)) for count, own in
            [(1000, {}), (2500, {(3, 4): 0.05})]]
    rows[0][random.random(rows[0].shape) < 0.05] = np.nan
    found, done = compare(figlearn, write(figlearn, "x.csv", np.vstack(rows), kind=[2] * 1000 + [10] * 2500))
    assert found == pytest.approx({(3, 4): -0.3}, abs=0.1)
    assert f"permutations of the {unit}" in done.stdout


def stacked(figlearn, tables, kinds, **columns):
    """The arguments for one table of all the subjects."""
    lengths = [len(table) for table in tables]
    write(figlearn, "x.csv", np.vstack(tables), kind=np.repeat(kinds, lengths),
          who=np.repeat([f"s{k}" for k in range(len(tables))], lengths), **columns)
    return ["x.csv", "--group", "who"]


def halves(figlearn, rows):
    return [write(figlearn, "x.csv", rows, kind=2 * np.arange(len(rows)) // len(rows))]


def drifting(figlearn, random):
    return halves(figlearn, draw(random, 2000, CHAIN) + 0.05 * draw(random, 2000).cumsum(axis=0))


def wide(figlearn, random):
    rows = np.column_stack([np.arange(20) % 2, random.normal(size=(20, 40))])
    header = ",".join(["kind", *(f"n{k}" for k in range(40))])
    np.savetxt(figlearn.folder / "x.csv", rows, delimiter=",", header=header, comments="")
    return ["x.csv"]


def spiked(figlearn, random):
    tables = [draw(random, 100, CHAIN) for _ in range(30)]
    for table in tables[::2]:
        table[random.integers(100)] += 10
    return stacked(figlearn, tables, [0, 1] * 15)


def with_dead_sensors(figlearn, random):
    tables = [draw(random, 100, CHAIN) for _ in range(30)]
    for table in tables[:22:2]:
        table[:, 4] = 0
    return stacked(figlearn, tables, [0, 1] * 15)


def few_and_short(figlearn, random):
    tables = [draw(random, 20 if k < 8 else 150, CHAIN) for k in range(48)]
    return stacked(figlearn, tables, np.arange(48) < 8)


def ageing(figlearn, random):
    ages = np.tile([0, 1.5], 20) + 0.7 * random.normal(size=40)
    tables = [draw(random, 100, CHAIN | {(0, 7): 0.12 * age}) for age in ages]
    age = np.repeat(ages, 100) + np.tile(np.arange(100) // 50, 40) / 10
    return [*stacked(figlearn, tables, [0, 1] * 20, age=age), "--covariates", "age"]


def with_own_slopes(figlearn, random):
    motions = [random.exponential(size=(rows, 1)) for rows in [19, 60] * 20]
    tables = [draw(random, len(motion), CHAIN) + random.normal(1, 1) * motion for motion in motions]
    motion = np.vstack(motions)[:, 0]
    return [*stacked(figlearn, tables, [0, 1] * 20, motion=motion), "--covariates", "motion"]


@pytest.mark.parametrize("study", [drifting, wide, spiked, with_dead_sensors, few_and_short, ageing,
                                   with_own_slopes])
def test_conditions_with_the_same_links_do_not_differ(figlearn, random, study):
    flags = ["--by", "kind", "-o", "d.csv", "--force", "--permutations", 200]
    runs = [figlearn("compare", *study(figlearn, random), *flags).stdout for _ in range(3)]
    assert np.mean([np.log(float(text.split("p = ")[1].split()[0])) for text in runs]) > np.log(0.1)


def test_a_block_outlasts_a_moving_average(figlearn, random):
    sums = draw(random, 2030, CHAIN).cumsum(axis=0)
    done = compare(figlearn, *halves(figlearn, sums[30:] - sums[:-30]))[1]
    assert int(done.stdout.split("A block has about ")[1].split()[0]) > 90


def test_skewed_columns_are_compared_by_their_ranks(figlearn, random):
    rows = np.vstack([draw(random, 600, CHAIN), draw(random, 600, CHAIN | {(3, 4): 0})])
    found, _ = compare(figlearn, *halves(figlearn, np.exp(2 * rows)), "--missing", "none")
    assert found == pytest.approx({(3, 4): -0.35}, abs=0.1)


def test_doubtful_comparisons_are_warned_of(figlearn, random):
    tables = [draw(random, 30, CHAIN) for _ in range(16)]
    study = stacked(figlearn, tables, ["+", "-"] * 8)
    assert "warning" not in compare(figlearn, *study)[1].stderr
    assert 'column "who"' in compare(figlearn, "x.csv")[1].stderr
    assert "only 4 groups" in compare(figlearn, *stacked(figlearn, tables, np.arange(16) < 4))[1].stderr


def test_each_site_may_number_its_subjects_from_one(figlearn, random):
    sites = [write(figlearn, f"{site}.csv", draw(random, 120, CHAIN) + 50 * (site == "south"),
                   kind=np.repeat(kinds, 30), who=np.repeat([1, 2, 3, 4], 30))
             for site, kinds in [("north", [0, 0, 1, 1]), ("south", [0, 1, 0, 1])]]
    done = compare(figlearn, *sites, "--group", "who")[1]
    assert "1 (4 groups) less 0 (4 groups)" in done.stdout and "different subjects" in done.stderr
    learn(figlearn, *sites, "--group", "who", "--ignore", "kind")
    assert "4 had levels" in figlearn("impute", "m.h5", "south.csv", "-o", "f.csv").stderr


def test_a_design_may_be_laid_out_in_several_ways(figlearn, random):
    files = [write(figlearn, f"s{k}.csv", draw(random, 20)) for k in range(8)]
    design = figlearn.folder / "design.txt"
    for header, line in [('"kind" "age"', '"s{0}" "{1}" 3{0}'), ("kind,id,age", "{1},s{0},3{0}")]:
        design.write_text("\n".join([header, *(line.format(k, "uv"[k % 2]) for k in range(8))]))
        assert "v (4 groups)" in compare(figlearn, *files, "--design", design)[1].stdout
    shutil.copy(figlearn.folder / "s0.csv", figlearn.folder / "s0.run2.csv")
    assert "no row starts" in figlearn("compare", "s0.run2.csv", *files[1:], "--design", design, "--by",
                                       "kind", "-o", "e.csv", status=2).stderr
    for k, file in enumerate(files):
        write(figlearn, file, draw(random, 20), kind=[k % 2] * 20)
    design.write_text("id,age\n" + "".join(f"s{k},3{k}\n" for k in range(8)))
    assert "for age" in compare(figlearn, *files, "--design", design, "--covariates", "age")[1].stdout
