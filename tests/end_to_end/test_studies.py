"""Groups, covariates and the choice of edges, on tables with a known precision matrix."""

import shutil

import h5py
import numpy as np
import pytest
from studies import CHAIN, draw, in_own_units, learn, pair_of, read, write, write_subjects
from sweeps import files_in, spec, trials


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
