"""`table` on data sets: method against data set, equal weights and ranks, checked against NumPy and SciPy."""

import csv
import io

import numpy as np
import pytest
from compared import ODD_GROUP, run_sweeps
from scipy import stats
from sweeps import trials

from conftest import Program


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("comparisons"))
    run_sweeps(program)
    return program


@pytest.fixture(scope="module")
def found(program):
    return trials(program.folder / "sets.h5")


def rows_of(program, *flags, file="sets.h5"):
    return list(csv.DictReader(io.StringIO(program("table", file, "--format", "csv", *flags).stdout)))


def by_dataset(found, method, values):
    """Each data set's mean, if it has one, and its group."""
    chosen = (found["method.label"] == method) & ~np.isnan(values)
    paths = np.unique(found["dataset"][chosen])
    means = np.array([values[chosen & (found["dataset"] == path)].mean() for path in paths])
    return means, np.array([path.split("/")[1] for path in paths])


def by_group(found, method, values):
    means, groups = by_dataset(found, method, values)
    return np.array([means[groups == group].mean() for group in np.unique(groups)])


def assert_mean(row, column, values):
    assert float(row[column]) == pytest.approx(values.mean(), abs=1e-12)
    margin = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    assert float(row[column + "_ci95"]) == pytest.approx(margin)


@pytest.mark.parametrize("file, flags, columns", [
    ("sets.h5", [], "dataset dataset.rows method"),
    ("sets.h5", ["--only", "dataset.group=b"], "dataset method"),
    ("sets.h5", ["--across", "dataset"], "dataset.rows method"),
    ("sets.h5", ["--across", "dataset.group", "--only", "samples=40"], "method"),
    ("sets.h5", ["--balance", "dataset.group", "--only", "samples=40"], "method values"),
    ("mixed.h5", [], "dataset dataset.rows filter signals method"),
    ("mixed.h5", ["--only", "graph=sbm"], "filter signals method"),
    ("mixed.h5", ["--only", "graph=dag", "--across", "signals.label"], "method"),
])
def test_the_default_rows_fit_the_sweep(program, file, flags, columns):
    header = program("table", file, *flags).stdout.splitlines()[0].split()
    assert header[:header.index("trials")] == columns.split()


def test_a_mixed_table_has_no_blank_cells(program):
    lines = [line.split()[:4] for line in program("table", "mixed.h5").stdout.splitlines()]
    assert ["data/b/b0/signals.csv", "all", "none", "recorded"] in lines
    assert ["simulated", "all", "none", "clean"] in lines and ["simulated", "all", "heat", "clean"] in lines


def test_csv_gains_columns_only_at_its_end(program):
    scores = "f1 precision recall accuracy auc average_precision oracle_f1 weight_error density seconds"
    means = [name + end for name in scores.split() for end in ("", "_ci95")]
    old = ["method", "trials", "failed", *means, "warned"]
    assert list(rows_of(program, "--by", "method")[0])[:len(old) + 1] == [*old, "expected_precision"]


def test_across_has_a_column_for_each_value(program, found):
    rows = rows_of(program, "--across", "dataset.group", "--by", "method", "--scores", "recall", "--chance")
    assert [row["method"] for row in rows] == ["blunt", "sharp", "flaky", "chance"]
    sharp = found["method.label"] == "sharp"
    for group in "ab":
        assert_mean(rows[1], group, found["recall"][sharp & (found["dataset.group"] == group)])
    assert float(rows[3]["'" + ODD_GROUP]) == 1


def test_across_owns_up_to_failures_and_escapes_its_titles(program, found):
    lost = found["dataset"][np.isnan(found["f1"]) & (found["samples"] == 40)]
    lines = program("table", "sets.h5", "--across", "method", "--only", "samples=40").stdout.splitlines()
    assert len(lost) > 0 and {line.split()[0] for line in lines[2:12] if line.endswith("failed")} == set(lost)
    flags = ["table", "sets.h5", "--across", "dataset.group", "--by", "method", "--intervals"]
    assert [("†" in line) for line in program(*flags).stdout.splitlines()[2:5]] == [False, False, True]
    assert r"=&lt;b&gt;\_\$x\|" in program(*flags, "--format", "markdown").stdout
    latex = program(*flags, "--format", "latex").stdout
    assert r"\_\$x\textbar{}" in latex and r"$^\dagger$" in latex


def test_groups_and_their_data_sets_weigh_equally(program, found):
    blunt, sharp, _ = rows_of(program, "--by", "method", "--balance", "dataset.group", "--versus", "blunt")
    means = {name: by_group(found, name, found["f1"]) for name in ("blunt", "sharp")}
    assert_mean(blunt, "f1", means["blunt"])
    assert_mean(sharp, "f1_difference", means["sharp"] - means["blunt"])
    assert (sharp["values"], sharp["trials"]) == ("3", "16")


def test_trials_without_the_balanced_column_are_left_out_and_counted(program):
    done = program("table", "mixed.h5", "--by", "method", "--balance", "dataset.group", "--format", "csv")
    simulated = (trials(program.folder / "mixed.h5")["dataset"] == "").sum()
    assert "gsi" not in done.stdout and f"no dataset.group: {simulated} trials" in done.stderr


def test_real_precision_covers_the_trials_that_expected_one(program, found):
    blunt, sharp, _ = rows_of(program, "--by", "method", "--scores", "expected_precision")
    stated = ~np.isnan(found["expected_precision"])
    assert 1 < stated.sum() < int(sharp["trials"])
    assert_mean(sharp, "expected_precision", found["expected_precision"][stated])
    assert_mean(sharp, "real_precision", found["precision"][stated])
    assert blunt["expected_precision"] == blunt["real_precision"] == ""


def test_chance_counts_only_the_visible_nodes(program):
    flags = ["--by", "method", "--only", "signals.label=half hidden", "--chance"]
    chance = rows_of(program, *flags, file="mixed.h5")[-1]
    density = float(chance["density"])
    assert float(chance["accuracy"]) == pytest.approx(density + (1 - density) / 4)


def signed_rank_p(differences):
    """By SciPy's permutation test, since its `wilcoxon` is not exact with ties."""
    differences = np.round(differences, 12)
    differences = differences[differences != 0]
    signed = stats.rankdata(abs(differences)) * np.sign(differences)
    return stats.permutation_test([signed], np.sum, permutation_type="samples", n_resamples=np.inf).pvalue


@pytest.mark.parametrize("score, sign, worst", [("f1", -1, 0), ("recall", -1, 0), ("weight_error", 1, 1)])
def test_ranks_and_tests_match_scipy(program, found, score, sign, worst):
    rows = rows_of(program, "--ranks", "--scores", score)
    values = np.nan_to_num(found[score], nan=worst)
    losses = np.array([sign * by_dataset(found, row["method"], values)[0] for row in rows])
    assert (rows[0]["method"], rows[0]["blocks"]) == ("sharp", "10")
    rounded = losses.round(12)
    ranks = stats.rankdata(rounded, axis=0)
    assert [float(row["mean_rank"]) for row in rows] == pytest.approx(ranks.mean(axis=1))
    assert float(rows[0]["friedman_p"]) == pytest.approx(stats.friedmanchisquare(*rounded).pvalue)

    corrected = 0
    tests = sorted((signed_rank_p(losses[a] - losses[b]), a, b) for a, b in [(0, 1), (0, 2), (1, 2)])
    for left, (p, a, b) in zip([3, 2, 1], tests):
        corrected = max(corrected, min(1, left * p))
        assert float(rows[a][f"p_{b + 1}"]) == pytest.approx(corrected)
        assert (str(b + 1) in rows[a]["beats"].split()) == (corrected <= 0.05)


def test_too_few_blocks_allow_no_conclusion(program, found):
    flags = ["--ranks", "--balance", "dataset.group"]
    assert "Too few blocks for any conclusion: it takes 7" in program("table", "sets.h5", *flags).stdout
    for row in rows_of(program, *flags):
        means = by_group(found, row["method"], np.nan_to_num(found["f1"]))
        assert float(row["f1"]) == pytest.approx(means.mean())
        assert (row["blocks"], row["friedman_p"], row["beats"]) == ("3", "", "")


def test_only_blocks_that_every_method_ran_count(program):
    # gsi needs a filter, which data sets and dag lack. Seeds make no further blocks.
    row = rows_of(program, "--ranks", file="mixed.h5")[0]
    assert (row["blocks"], row["blocks_left_out"]) == ("2", "12")
    assert "missing for gsi" in program("table", "mixed.h5", "--ranks").stdout


@pytest.mark.parametrize("flags, advice", [
    ("--across dataset --scores f1,recall", "one score"),
    ("--across dataset --by dataset,method", "drop it from --by"),
    ("--across dataset --versus sharp", "--versus"),
    ("--across dataset --balance dataset", "averages over"),
    ("--balance dataset.grup", '"dataset.group"'),
    ("--balance filter", "none of these trials"),
    ("--ranks --by dataset", "--only"),
    ("--ranks --across dataset", "drop one"),
    ("--ranks --chance", "--chance"),
    ("--ranks --intervals", "--intervals"),
    ("--ranks --versus sharp", "--versus"),
    ("--ranks --scores density", "no ranks"),
    ("--ranks --balance method.label", "every method"),
    ("--ranks --only method=sharp", "have 1"),
])
def test_contradictory_flags_get_one_message(program, flags, advice):
    done = program("table", "sets.h5", *flags.split(), status=2)
    assert advice in done.stderr and done.stdout == ""
