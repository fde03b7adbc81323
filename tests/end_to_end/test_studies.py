"""Groups, covariates, comparisons and the choice of edges, on tables with a known precision matrix."""

import csv
import shutil

import h5py
import numpy as np
import pytest
from sweeps import files_in, spec, trials

NAMES = ["a", "b", "<b>c</b>", "=d", "e", "f", "g", "h"]
CHAIN = {(k, k + 1): 0.35 for k in range(7)}


def draw(random, rows, partials=None, memory=0):
    precision = np.eye(len(NAMES))
    for (i, j), partial in (partials or {}).items():
        precision[i, j] = precision[j, i] = -partial
    noise = random.normal(size=(rows, len(NAMES)))
    for t in range(1, rows if memory else 0):
        noise[t] = memory * noise[t - 1] + np.sqrt(1 - memory**2) * noise[t]
    return noise @ np.linalg.cholesky(np.linalg.inv(precision)).T


def in_own_units(random, rows):
    return 5 * random.normal(size=rows.shape[1]) + rows * np.exp(random.normal(size=rows.shape[1]))


def write(figlearn, name, rows, **columns):
    with open(figlearn.folder / name, "w", newline="") as file:
        lines = [[*(column[t] for column in columns.values()), *("" if np.isnan(x) else x for x in row)]
                 for t, row in enumerate(rows)]
        csv.writer(file).writerows([[*columns, *NAMES], *lines])
    return name


def read(figlearn, name):
    with open(figlearn.folder / name, newline="") as file:
        return list(csv.DictReader(file))


def pair_of(line):
    return tuple(NAMES.index(line[end].lstrip("'")) for end in ("source", "target"))


def learn(figlearn, *arguments):
    done = figlearn("learn", *arguments, "-o", "m.h5", "--edges", "e.csv", "--folds", 1, "--force")
    return {pair_of(line): line for line in read(figlearn, "e.csv")}, done


def compare(figlearn, *arguments):
    done = figlearn("compare", *arguments, "--by", "kind", "-o", "d.csv", "--force")
    lines = read(figlearn, "d.csv")
    return {pair_of(line): float(line["difference"]) for line in lines if float(line["q"]) <= 0.01}, done


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.mark.parametrize("column", ["batch", "subjno"])
def test_pooled_groups_are_named_and_then_give_no_edges(figlearn, random, column):
    rows = np.vstack([in_own_units(random, draw(random, 30)) for _ in range(12)])
    groups = np.repeat(np.arange(1, 13), 30)
    order = random.permutation(360) if column == "batch" else np.arange(360)
    extra = {"batch": [f"B{k}" for k in groups[order]]} if column == "batch" else {
        "subjno": groups, "dayno": np.tile(np.repeat(np.arange(1, 7), 5), 12),
        "beep": np.tile(range(1, 6), 72)}
    write(figlearn, "x.csv", rows[order], **extra)
    warning = figlearn("learn", "x.csv", "-o", "pooled.h5", "--folds", 1).stderr
    assert f'"{column}"' in warning and "--group" in warning
    edges, done = learn(figlearn, "x.csv", "--group", column)
    assert not edges and "--group" not in done.stderr and "8 nodes" in done.stdout


def test_a_label_that_explains_nothing_draws_no_warning(figlearn, random):
    write(figlearn, "x.csv", draw(random, 300, CHAIN), batch=random.choice(list("ABCDEF"), 300))
    assert "warning" not in learn(figlearn, "x.csv")[1].stderr


def test_files_and_a_column_give_one_model_with_each_groups_strengths(figlearn, random):
    own = np.linspace(0.05, 0.55, 6)
    tables = [in_own_units(random, draw(random, 400, CHAIN | {(0, 1): partial})) for partial in own]
    files = [write(figlearn, f"s{k}.csv", table) for k, table in enumerate(tables)]
    edges, _ = learn(figlearn, *files, "--group-strengths", "files.csv")
    assert set(edges) == set(CHAIN)
    interleaved = np.stack(tables, axis=1).reshape(-1, 8)
    write(figlearn, "all.csv", interleaved, who=[f"s{k}" for k in range(6)] * 400)
    assert learn(figlearn, "all.csv", "--group", "who", "--group-strengths", "column.csv")[0] == edges
    strengths = read(figlearn, "column.csv")
    assert strengths == read(figlearn, "files.csv")
    varying = [float(line["strength"]) for line in strengths if pair_of(line) == (0, 1)]
    assert np.corrcoef(own, varying)[0, 1] > 0.9
    # Where the groups are alike, borrowing brings each nearer the truth than its own rows do.
    precisions = [np.linalg.inv(np.cov(table.T)) for table in tables]
    alone = [-p[i, j] / np.sqrt(p[i, i] * p[j, j]) for p in precisions for i, j in list(CHAIN)[2:]]
    borrowed = [float(line["strength"]) for line in strengths if pair_of(line)[0] > 1]
    assert np.mean((np.array(borrowed) - 0.35) ** 2) < np.mean((np.array(alone) - 0.35) ** 2)


def test_a_lag_is_seen_within_groups_and_not_across(figlearn, random):
    rows = draw(random, 1600)
    rows[:, 1] += 0.8 * np.roll(rows[:, 0], 1) * (np.arange(1600) % 8 > 0)
    rows[8::8, 3] = rows[7:-1:8, 2] * 3
    write(figlearn, "x.csv", rows, who=[f"s{t // 8}" for t in range(1600)])
    edges, _ = learn(figlearn, "x.csv", "--group", "who", "--edge-details", "--fdr", 0.1)
    assert {pair: line["lag"] for pair, line in edges.items()} == {(0, 1): "1"}


def test_groups_of_two_rows_give_an_honest_graph(figlearn, random):
    rows = draw(random, 1200, {(0, 1): 0.5}) + np.repeat(3 * draw(random, 600, CHAIN), 2, axis=0)
    write(figlearn, "x.csv", rows, family=[f"f{t // 2}" for t in range(1200)])
    assert set(learn(figlearn, "x.csv", "--group", "family", "--fdr", 0.1)[0]) == {(0, 1)}


def test_each_group_is_filled_in_its_own_units(figlearn, random):
    truth = np.vstack([in_own_units(random, draw(random, 120, CHAIN, 0.8)) for _ in range(5)])
    who = np.repeat(list("vwxyz"), 120)
    is_gap = random.random(truth.shape) < 0.1
    write(figlearn, "x.csv", np.where(is_gap, np.nan, truth), who=who)
    learn(figlearn, write(figlearn, "known.csv", truth[:480], who=who), "--group", "who")
    figlearn("impute", "m.h5", "x.csv", "-o", "f.csv", "--deviations", "s.csv")
    filled, deviations = (np.loadtxt(figlearn.folder / name, delimiter=",", skiprows=1, usecols=range(1, 9))
                          for name in ("f.csv", "s.csv"))
    units = np.repeat(truth.reshape(5, 120, 8).std(axis=1), 120, axis=0)
    for rows in (slice(0, 480), slice(480, 600)):
        assert np.mean(((filled - truth) / units)[rows][is_gap[rows]] ** 2) < 0.35
    assert 0.9 < np.mean((abs(filled - truth) < 1.96 * deviations)[is_gap]) < 0.995
    # Another group's values change nothing.
    write(figlearn, "x.csv", np.where(is_gap, np.nan, truth + 9 * (who == "w")[:, None]), who=who)
    figlearn("impute", "m.h5", "x.csv", "-o", "g.csv")
    assert [line for line in read(figlearn, "g.csv") if line["who"] != "w"] == [
        line for line in read(figlearn, "f.csv") if line["who"] != "w"]
    write(figlearn, "y.csv", truth)
    assert '"who"' in figlearn("impute", "m.h5", "y.csv", "-o", "h.csv", status=2).stderr


def test_a_change_is_sought_within_each_group(figlearn, random):
    other = {pair: 0.35 for pair in list(CHAIN)[2:]} | {(0, 4): 0.35, (1, 7): 0.35}
    files = [write(figlearn, "one.csv", draw(random, 800, other)),
             write(figlearn, "two.csv", np.vstack([draw(random, 800, CHAIN), draw(random, 800, other)]))]
    learn(figlearn, *files, "--changes", "c.csv")
    (row,) = {int(line["row"]) for line in read(figlearn, "c.csv")}
    assert abs(row - 1601) < 60


def test_covariates_with_gaps_are_taken_out(figlearn, random):
    age, site = random.normal(size=1500), random.integers(3, size=1500)
    rows = draw(random, 1500, {(6, 7): 0.4})
    rows[:, :3] += 2 * age[:, None]
    rows[:, 3:6] += 3 * (site == 1)[:, None]
    gaps = random.random((2, 1500)) < 0.25
    age[np.argmin(gaps.any(axis=0))] = 500
    write(figlearn, "x.csv", rows, age=np.where(gaps[0], "NA", age), site=np.where(gaps[1], "", site))
    edges, done = learn(figlearn, "x.csv", "--covariates", "age,site", "--fdr", 0.1)
    assert set(edges) == {(6, 7)}
    assert "age, site (3 names)" in done.stdout
    assert f"without {gaps.any(axis=0).sum() + 1} rows" in done.stderr


def test_edges_are_chosen_by_rate_density_and_knowledge(figlearn, random):
    write(figlearn, "x.csv", draw(random, 90, CHAIN))
    everything, _ = learn(figlearn, "x.csv", "--density", 1)
    ranked = sorted(everything, key=lambda pair: -float(everything[pair]["weight"]))
    assert len(ranked) == 28
    assert set(learn(figlearn, "x.csv", "--density", 0.25)[0]) == set(ranked[:7])
    false = np.cumsum([1 - float(everything[pair]["weight"]) for pair in ranked]) / np.arange(1, 29)
    for rate in (0.05, 0.4):
        assert set(learn(figlearn, "x.csv", "--fdr", rate)[0]) == set(ranked[:np.sum(false <= rate)])
    (figlearn.folder / "yes.csv").write_text("source,target\na,h\n")
    (figlearn.folder / "no.csv").write_text("source,target\nf,e\n")
    known = ["--require", "yes.csv", "--forbid", "no.csv"]
    for flags in (["--edge-details"], ["--method", "glasso"], ["--density", 0.25]):
        edges, _ = learn(figlearn, "x.csv", *known, *flags)
        assert float(edges[0, 7]["weight"]) > 0 and (4, 5) not in edges
    assert len(edges) == 7


@pytest.mark.parametrize("memory", [0, 0.7])
def test_the_bootstrap_gives_fishers_interval(figlearn, random, memory):
    write(figlearn, "x.csv", draw(random, 600, CHAIN, memory))
    edges, done = learn(figlearn, "x.csv", "--bootstrap", 30, "--edge-details", "--density", 0.32)
    assert list(edges[0, 1])[-3:] == ["stability", "lowest", "highest"]
    assert ("blocks" in done.stdout) == (memory > 0)
    assert all(float(edges[pair]["stability"]) == 1 for pair in CHAIN)
    # The density asks for two pairs too many, and the best false pair of a table is that of most resamples.
    assert min(float(line["stability"]) for pair, line in edges.items() if pair not in CHAIN) < 0.9
    ends = [[float(edges[pair][end]) for end in ("lowest", "highest")] for pair in CHAIN]
    assert np.diff(np.arctanh(ends)).mean() == pytest.approx(2 * 1.96 / np.sqrt(600), rel=0.3)


def write_subjects(figlearn, random, kinds, partials, rows=100, **columns):
    files = [write(figlearn, f"s{k}.v1.csv", in_own_units(random, draw(random, rows, CHAIN | own)))
             for k, own in enumerate(partials)]
    lines = [[f"s{k}.v1", kind, *(column[k] for column in columns.values())] for k, kind in enumerate(kinds)]
    with open(figlearn.folder / "design.csv", "w", newline="") as file:
        csv.writer(file).writerows([["file", "kind", *columns], *reversed(lines)])
    return [*files, "--design", "design.csv"]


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


def test_a_covariate_is_still_the_clock(figlearn, random):
    rows = draw(random, 300, memory=0.3)
    rows[1:, 1] += 0.8 * rows[:-1, 0]
    write(figlearn, "x.csv", rows[::-1], year=np.arange(2000, 1700, -1))
    edges, _ = learn(figlearn, "x.csv", "--covariates", "year", "--edge-details")
    assert edges[0, 1]["direction"] == "forward"


@pytest.mark.parametrize("flag", ["--group", "--covariates"])
def test_adjusting_keeps_the_graph_of_skewed_tied_and_wild_columns(figlearn, random, flag):
    rows = draw(random, 600, CHAIN)
    cause = np.repeat(np.linspace(-1.5, 1.5, 10), 60)
    wild = rows + cause[:, None]
    wild[7] = 3000 * random.normal(size=8)
    for table in (np.maximum(rows - 0.3, 0), np.exp(2 * rows + 2 * cause[:, None]), wild):
        write(figlearn, "x.csv", table, cause=cause)
        edges, _ = learn(figlearn, "x.csv", flag, "cause", "--missing", "none", "--density", 0.25)
        assert set(edges) == set(CHAIN)
    write(figlearn, "x.csv", 1.0 * (wild > 1), cause=cause)
    assert "mostly one value" in learn(figlearn, "x.csv", flag, "cause")[1].stderr


def test_a_required_edge_has_its_own_sign(figlearn, random):
    write(figlearn, "x.csv", draw(random, 300, CHAIN | {(0, 7): -0.2}))
    (figlearn.folder / "yes.csv").write_text("source,target\na,h\n")
    edges, _ = learn(figlearn, "x.csv", "--method", "correlation", "--require", "yes.csv", "--edge-details")
    assert float(edges[0, 7]["strength"]) < -0.05 and edges[0, 7]["sign"] == "-1"


def test_groups_are_filled_with_shuffled_dates_angles_limits_and_ratings(figlearn, random):
    series = np.vstack([draw(random, 100, CHAIN, 0.9) for _ in range(3)])
    truth = {"level": series[:, 0] + np.repeat([0, 5, 10], 100),
             "rating": (3 + series[:, 1]).round().clip(1, 5),
             "direction": (np.repeat([340, 0, 20], 100) + 40 * series[:, 2]) % 360,
             "dose": np.exp(series[:, 3])}
    is_gap = random.random((300, 4)) < 0.08
    is_low = truth["dose"] < 0.3
    cells = np.where(is_gap, "", np.column_stack(list(truth.values())).round(2).astype(str))
    cells[is_low, 3] = "<0.3"
    order = random.permutation(300)
    lines = [f"s{t // 100},{np.datetime64('2024-01-01') + t % 100},{','.join(cells[t])}\n" for t in order]
    (figlearn.folder / "x.csv").write_text(f"who,date,{','.join(truth)}\n" + "".join(lines))
    figlearn("learn", "x.csv", "--group", "who", "-o", "m.h5", "--folds", 1)
    figlearn("impute", "m.h5", "x.csv", "-o", "f.csv", "--discrete")
    filled = np.loadtxt(figlearn.folder / "f.csv", delimiter=",", skiprows=1, usecols=range(2, 6))
    filled = filled[order.argsort()]
    assert np.std((filled[:, 0] - truth["level"])[is_gap[:, 0]]) < 0.5
    assert set(filled[:, 1]) <= {1, 2, 3, 4, 5}
    assert np.std(((filled[:, 2] - truth["direction"] + 180) % 360)[is_gap[:, 2]]) < 25
    assert filled[is_low, 3].max() <= 0.3
    # A row of separators alone has no group.
    undated = ["s0,1,3,,1\n", ",,,,\n", "s1,,3,10,1\n", "s1,5,3,10,1\n"]
    (figlearn.folder / "y.csv").write_text(f"who,{','.join(truth)}\n" + "".join(undated))
    figlearn("impute", "m.h5", "y.csv", "-o", "g.csv")


def test_what_cannot_be_done_is_refused_and_leaves_no_file(figlearn, random):
    study = write_subjects(figlearn, random, [0, 1] * 6, [{}] * 12, 20, ward=["n", "s"] * 6,
                           three=[1, 2, 3] * 4, age=[*range(11), "12 years"])
    write(figlearn, "x.csv", draw(random, 40), who=["p"] * 20 + [""] * 20, row=[f"r{t}" for t in range(40)])
    (figlearn.folder / "pairs.csv").write_text("source,target\na,b\n")
    shutil.copy(figlearn.folder / "s0.v1.csv", figlearn.folder / "stranger.csv")
    before = files_in(figlearn.folder)
    by_kind = ["compare", "--by", "kind"]
    for arguments, cause in [
        ([*by_kind, *study[6:]], "cannot be tested"),
        ([*by_kind, *study, "--covariates", "ward"], "tell the conditions apart"),
        ([*by_kind, *study, "--covariates", "age"], 'design.csv: the row of "s11.v1"'),
        ([*by_kind, *study, "--covariates", "kind"], "has a role"),
        ([*by_kind, "stranger.csv", *study], "stranger.csv"),
        ([*by_kind, study[0], *study], "twice"),
        (["compare", "--by", "three", *study], "two conditions"),
        (["compare", "--by", "knid", *study], '"knid"'),
        (["learn", "x.csv", "--group", "who"], "observation 21"),
        (["learn", "x.csv", "--group", "row"], "one row"),
        (["learn", "x.csv", "--covariates", "row"], "--group"),
        (["learn", "x.csv", "--fdr", 0.1, "--density", 0.1], "--density"),
        (["learn", "x.csv", "--fdr", 5], "between 0 and 1"),
        (["learn", "x.csv", "--fdr", 0.1, "--method", "glasso"], "probability"),
        (["learn", "x.csv", "--bootstrap", 20, "--method", "glasso"], "auto"),
        (["learn", "x.csv", "--require", "pairs.csv", "--forbid", "pairs.csv"], "forbids"),
        (["learn", "x.csv", "--group-strengths", "g.csv"], "--group"),
    ]:
        assert cause in figlearn(*arguments, "-o", "out", status=2).stderr, arguments
    figlearn(*by_kind, *study, "-o", "design.csv", "--force", status=2)
    assert files_in(figlearn.folder) == before


def test_a_sweep_scores_the_common_graph_and_the_differences(figlearn):
    (figlearn.folder / "s.toml").write_text(spec(
        "repeats = 2\nsamples = 3000\ngroups = 20\ngroup_levels = 3\ndiffering_edges = [0, 2]",
        filter='kind = "heat"\nscale = 0.1', method='name = ["auto", "compare"]'))
    figlearn("run", "s.toml", "-o", "s.h5")
    found = trials(figlearn.folder / "s.h5")
    compares, differs = found["method"] == "compare", found["differing_edges"] > 0
    assert found["f1"][~compares].min() > 0.9
    assert list(found["recall"][compares & differs]) == [1, 1]
    assert found["shd"][compares].sum() <= 2


def test_a_stored_model_with_groups_still_fills(figlearn, root):
    sample = root / "tests/formats/model-v3.h5"
    (figlearn.folder / "x.csv").write_text("site,u,v,w\nnorth,,,\nsouth,,,\n")
    figlearn("impute", sample, "x.csv", "-o", "f.csv")
    with h5py.File(sample) as model:
        assert model.attrs["format_version"] == 3
        filled = [[float(line[name]) for name in "uvw"] for line in read(figlearn, "f.csv")]
        np.testing.assert_allclose(filled, model["groups/mean"], atol=0.3)
