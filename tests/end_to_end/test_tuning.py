"""`table --tune` and `--mark` against pandas and SciPy, and tables for print."""

import io
import itertools
import re

import numpy as np
import pandas as pd
import pytest
from conftest import Program
from own_code import function
from scipy import stats
from sweeps import spec, trials

CODE = """import numpy as np
def fit(signals, cut, power=1, seed=0):
    weights = abs(np.corrcoef(signals.T)) ** power
    if cut == 0.3 and seed % 7 == 0:
        raise ValueError("unlucky")
    return weights, weights > cut
def guess(signals, dummy, seed):
    weights = np.random.default_rng(seed).random((signals.shape[1],) * 2)
    return weights, weights > 0.8
"""
GRIDS = (
    function("mine.py:fit", 'label = "mine"\ncut = [0.02, 0.1, 0.2, 0.3]\npower = [1, 2]')
    + '[[method]]\nname = "correlation"\nthreshold = [0.05, 0.15, 0.25]\n[[method]]\nname = "glasso"\n'
)
DATASETS = '[[dataset]]\nsignals = "data/*/*-signals.csv"\ntruth = "../../truth.csv"\n[[method]]\n'


def frame_of(path):
    rows = pd.DataFrame(trials(path))
    rows["name"] = rows["method.label"].where(rows["method.label"] != "", rows["method"])
    # The rows are in the spec's order, which settles ties.
    rows["setting"] = rows.groupby(["name", "method.cut", "method.power", "method.threshold"], sort=False,
                                   dropna=False).ngroup()
    return rows


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("tuning"))
    folder = program.folder
    (folder / "mine.py").write_text(CODE)
    top, graph = "repeats = 9\nsamples = [60, 400]", 'model = "sbm"\nnodes = [8, 12]\np_in = 0.6'
    (folder / "grid.toml").write_text(spec(top, graph, method=GRIDS))
    program("run", "grid.toml", "-o", "grid.h5", status=1)

    random = np.random.default_rng(0)
    for group, count in enumerate([1, 4, 2, 3]):
        home = folder / "data" / f"site{group}"
        home.mkdir(parents=True)
        for k in range(count):
            signals = random.normal(size=(80, 5))
            for node in range(1, 5):
                signals[:, node] += 0.2 * (group + 1) * signals[:, node - 1]
            np.savetxt(home / f"run{k}-signals.csv", signals, delimiter=",", header="a,b,c,d,e", comments="")
    (folder / "truth.csv").write_text("source,target\na,b\nb,c\nc,d\nd,e\n")
    (folder / "data.toml").write_text(DATASETS + GRIDS)
    program("run", "data.toml", "-o", "data.h5", status=1)
    return program


def table(program, *flags, file="grid.h5"):
    text = program("table", file, "--format", "csv", *flags).stdout
    return pd.read_csv(io.StringIO(text), float_precision="round_trip")


def tuned(rows, fold="repeat", per=(), score="f1", sign=1, mean=None):
    """The chosen trials. Without a fold it is the oracle."""
    mean = mean or (lambda part: part["merit"].mean())
    rows = rows.assign(merit=(sign * rows[score]).fillna(0), everything=0)
    chosen = []
    for _, grid in rows.groupby(["name", *per] if per else "name"):
        for value, part in grid.groupby(fold or "everything"):
            others = grid[grid[fold] != value] if fold else grid
            merits = pd.Series({setting: mean(own) for setting, own in others.groupby("setting")})
            chosen.append(part[part["setting"] == merits.round(11).idxmax()])
    return pd.concat(chosen).query("status == 'ok'")


def assert_means(printed, chosen, by, score="f1"):
    groups = chosen.assign(method=chosen["name"]).groupby(by)[score]
    printed = printed.set_index(by).sort_index()
    np.testing.assert_allclose(printed[score], groups.mean(), rtol=1e-12)
    np.testing.assert_allclose(printed[f"{score}_ci95"], groups.sem() * stats.t.ppf(0.975, groups.count() - 1))


@pytest.mark.parametrize("per", [(), ("samples",), ("samples", "nodes")])
@pytest.mark.parametrize("kind, fold", [("held-out", "repeat"), ("oracle", None)])
def test_tuned_rows_are_those_of_pandas(program, kind, fold, per):
    flags = ["--per", ",".join(per)] if per else []
    printed = table(program, "--tune", kind, "--by", "samples,method", "--scores", "f1,recall", *flags)
    chosen = tuned(frame_of(program.folder / "grid.h5"), fold, per)
    assert len(printed) == 6 and set(printed["tuning"]) == {kind}
    for score in ("f1", "recall"):
        assert_means(printed, chosen, ["samples", "method"], score)


def test_the_first_score_chooses_and_may_be_better_when_lower(program):
    rows = frame_of(program.folder / "grid.h5").query("name == 'correlation'")
    flags = ("--tune", "held-out", "--only", "method=correlation", "--by", "method")
    chosen = tuned(rows, score="shd", sign=-1)
    assert_means(table(program, *flags, "--scores", "shd,recall"), chosen, ["method"], "recall")
    assert_means(table(program, *flags, "--scores", "recall", "--tune-by", "shd"), chosen, ["method"], "recall")
    assert table(program, *flags, "--scores", "recall,shd")["setting"][0] == "threshold=0.05"


def test_data_sets_are_held_out_by_their_groups(program):
    rows = frame_of(program.folder / "data.h5")
    flags = ("--tune", "held-out", "--by", "method")
    assert_means(table(program, *flags, file="data.h5"), tuned(rows, "dataset.group"), ["method"])

    chosen = tuned(rows, "dataset.group", mean=lambda part: part.groupby("dataset.group")["merit"].mean().mean())
    groups = chosen.groupby(["name", "dataset.group"], as_index=False)["f1"].mean()
    assert_means(table(program, *flags, "--balance", "dataset.group", file="data.h5"), groups, ["method"])

    one_group = rows[rows["dataset.group"] == "site1"]
    printed = table(program, *flags, "--only", "dataset.group=site1", file="data.h5")
    assert_means(printed, tuned(one_group, "dataset"), ["method"])


def test_tuning_goes_with_versus_across_and_ranks(program):
    chosen = tuned(frame_of(program.folder / "grid.h5"))
    paired = chosen.pivot(index=["nodes", "samples", "repeat"], columns="name", values="f1")
    versus = table(program, "--tune", "held-out", "--by", "method", "--versus", "correlation").set_index("method")
    assert versus["f1_difference"]["mine"] == pytest.approx((paired["mine"] - paired["correlation"]).mean())

    across = table(program, "--tune", "held-out", "--by", "method", "--across", "samples").set_index("method")
    assert across["400"]["mine"] == pytest.approx(paired["mine"].xs(400, level="samples").mean())

    ranks = table(program, "--tune", "held-out", "--ranks").set_index("method")
    blocks = paired.fillna(0).groupby(["nodes", "samples"]).mean()
    np.testing.assert_allclose(ranks["mean_rank"].sort_index(), blocks.rank(axis=1, ascending=False).mean())
    assert "Chosen for mine: cut=" in program("table", "grid.h5", "--tune", "held-out", "--ranks").stdout


def test_an_option_that_the_table_shows_is_not_tuned(program):
    rows = frame_of(program.folder / "grid.h5").query("name == 'mine'")
    printed = table(program, "--tune", "held-out", "--only", "method=mine", "--by", "method.power")
    assert_means(printed, tuned(rows, per=["method.power"]), ["method.power"])


def test_luck_is_a_gain_for_the_oracle_alone(figlearn):
    (figlearn.folder / "mine.py").write_text(CODE)
    method = function("mine.py:guess", f"dummy = {list(range(12))}")
    top = f"repeats = 5\nsamples = 5\nseed = {list(range(60))}"
    (figlearn.folder / "luck.toml").write_text(spec(top, 'model = "sbm"\nnodes = 8', method=method))
    figlearn("run", "luck.toml", "-o", "luck.h5")
    flags = ("--by", "seed", "--scores", "f1")
    plain = table(figlearn, *flags, file="luck.h5")["f1"]
    gains = {kind: table(figlearn, *flags, "--tune", kind, "--per", "seed", file="luck.h5")["f1"] - plain
             for kind in ("held-out", "oracle")}
    assert abs(gains["held-out"].mean()) < 3 * gains["held-out"].sem() < gains["oracle"].mean() / 2


def test_the_oracle_the_settings_and_the_edges_are_named(program):
    done = program("table", "grid.h5", "--tune", "oracle", "--only", "method.threshold=0.15,0.25", "--scores",
                   "recall", "--format", "latex")
    assert re.search(r"correlation \(oracle\) .* threshold=0.15 \\\\", done.stdout)
    assert "correlation is tuned to the edge of its grid (threshold=0.15, the lowest)" in done.stderr
    inside = program("table", "grid.h5", "--tune", "oracle", "--only", "method=correlation", "--only", "samples=400")
    assert "threshold=0.15" in inside.stdout and "edge" not in inside.stderr


@pytest.mark.parametrize("flags, message", [
    ("--tune held-out --only repeat=0", "has only one repeat"),
    ("--tune held-out --per repeat", "for some value of --per"),
    ("--tune held-out --scores density", "does not say which setting is better"),
    ("--per samples", "add --tune"),
    ("--mark --by samples", 'add "method" to --by'),
    ("--mark --ranks", "drop --mark"),
    ("--columns method,f2", 'no column "f2"'),
    ("--rename nobody=x", "write OLD=NEW"),
    ("--booktabs --format csv", "--booktabs is for"),
])
def test_what_cannot_be_done_is_refused(program, flags, message):
    assert message in program("table", "grid.h5", *flags.split(), status=2).stderr


def test_settings_are_compared_only_on_inputs_that_all_have_run(figlearn):
    method = 'name = "correlation"\nthreshold = [0.1, 0.2]'
    (figlearn.folder / "spec.toml").write_text(spec("repeats = 5", method=method))
    figlearn("run", "spec.toml", "-o", "out.h5", "--only", "repeat=0,1,2")
    figlearn("run", "spec.toml", "-o", "out.h5", "--only", "method.threshold=0.1")
    assert "2 inputs on which some of its settings" in figlearn("table", "out.h5", "--tune", "held-out").stderr
    assert list(table(figlearn, "--tune", "held-out", file="out.h5")["trials"]) == [3]


def corrected_against_the_best(paired, sign):
    pairs = list(itertools.combinations(paired.columns, 2))
    raw = np.array([stats.ttest_rel(*paired[list(pair)].dropna().values.T).pvalue for pair in pairs])
    order = np.argsort(raw)
    holm = np.minimum(1, np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)))
    best = (sign * paired.mean()).idxmax()
    return best, {(set(pairs[k]) - {best}).pop(): p for k, p in zip(order, holm) if best in pairs[k]}


@pytest.mark.parametrize("balance", [False, True])
@pytest.mark.parametrize("score, sign", [("f1", 1), ("shd", -1)])
def test_marks_are_those_of_scipy(program, score, sign, balance):
    flags = ["--tune", "held-out", "--by", "samples,method", "--scores", "f1,shd", "--mark"]
    printed = table(program, *flags, *(["--balance", "repeat"] if balance else []))
    for samples, rows in tuned(frame_of(program.folder / "grid.h5")).groupby("samples"):
        paired = rows.pivot(index=["repeat", "nodes"], columns="name", values=score)
        best, p_values = corrected_against_the_best(paired.groupby("repeat").mean() if balance else paired, sign)
        own = printed[printed["samples"] == samples].set_index("method")
        assert list(own.index[own[f"{score}_best"] == 1]) == [best]
        assert own[f"{score}_p"].dropna().to_dict() == pytest.approx(p_values, rel=1e-9)


def test_every_format_shows_the_same_marks(program):
    flags = ("--by", "method", "--across", "samples", "--mark", "--only", "method=correlation")
    marks = table(program, *flags)
    best, worse = marks.filter(like="_best").sum().sum(), (marks.filter(like="_p") <= 0.05).sum().sum()
    assert best == 2 and worse > 0
    for style, bold, star in [("text", r"\[0", r"\d\*"), ("markdown", r"\*\*0", r"\d\\\*"), ("latex", "textbf", "rlap")]:
        text = program("table", "grid.h5", *flags, "--format", style).stdout
        assert (len(re.findall(bold, text)), len(re.findall(star, text))) == (best, worse)


def test_a_table_for_print_has_the_chosen_columns_and_names(program):
    text = program("table", "data.h5", "--only", "method=glasso", "--short-names", "--booktabs", "--columns",
                   "dataset,f1,method", "--rename", "glasso=G&L", "--rename", "f1=$F$").stdout
    lines = [re.sub(" +", " ", line) for line in text.splitlines()]
    assert lines[:4] == [r"\begin{tabular}{lrl}", r"\toprule", r"dataset & \$F\$ & method \\", r"\midrule"]
    assert re.fullmatch(r"site0/run0 & [\d.]+ & G\\&L \\\\", lines[4]) and r"\bottomrule" in lines
    across = program("table", "grid.h5", "--across", "samples", "--booktabs", "--rename", "samples=N").stdout
    assert "\\toprule\n& & & & \\multicolumn{2}{c}{N} \\\\\n\\cmidrule(l){5-6}\n" in across
