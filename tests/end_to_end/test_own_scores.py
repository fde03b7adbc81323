"""`[[score]]`, and scores that are added to a finished sweep."""

import json
import shutil
import sys

import h5py
import numpy as np
import pytest
from own_code import OPENING, RUN, function, needs_r, noted, replace
from sweeps import content, counts, spec, trials

METHOD = """def fit(signals):
    note("fits", 1)
    weights = abs(np.corrcoef(signals.T))
    return weights, weights > 0.2
"""
MISSED = """def missed(truth, weights, adjacency):
    note("scorers", os.getpid())
    return ((truth != 0) & (adjacency == 0)).sum() / 2
"""


def score(reference="scores.py:missed", more="higher_is_better = false"):
    interpreter = f"interpreter = {json.dumps(sys.executable)}\n" if ".py" in reference else ""
    return f'[[score]]\nfunction = "{reference}"\n{interpreter}{more}\n'


def write(figlearn, scores="", code=MISSED, top="repeats = 4\nkeep = true"):
    (figlearn.folder / "mine.py").write_text(OPENING + METHOD)
    (figlearn.folder / "scores.py").write_text(OPENING + code)
    (figlearn.folder / "spec.toml").write_text(spec(top, method=function()) + scores)


def stored(figlearn):
    return trials(figlearn.folder / "out.h5")


def missed_edges(rows):
    return np.round((1 - rows["recall"]) * rows["density"] * 66)


def test_a_score_is_a_column_of_the_results_and_of_tables(figlearn):
    write(figlearn, score(), top="repeats = 4")
    figlearn(*RUN)
    rows = stored(figlearn)
    assert list(rows["missed"]) == list(missed_edges(rows)) and rows["missed"].max() > 0
    header, _, line = figlearn("table", "out.h5").stdout.splitlines()[:3]
    assert header.split()[-1] == "missed" and float(line.split()[-1]) == rows["missed"].mean()
    assert f"missed {rows['missed'][0]:g}\n" in figlearn("debug", "spec.toml", rows["id"][0]).stdout


@pytest.mark.parametrize("ranks", [{}, {"ranks": 2}])
def test_a_later_score_takes_no_fit_and_equals_one_that_was_there(figlearn, ranks):
    top = "repeats = 40\nkeep = true"
    write(figlearn, top=top)
    figlearn(*RUN)
    seconds = stored(figlearn)["seconds"]
    write(figlearn, score(), MISSED.replace("    return", "    time.sleep(0.04)\n    return"), top)
    assert "40 to score" in figlearn(*RUN, "--dry-run").stdout and not noted(figlearn, "scorers")
    assert "Scoring 40 kept trials" in figlearn(*RUN, **ranks).stderr
    assert len(noted(figlearn, "fits")) == 40 and list(stored(figlearn)["seconds"]) == list(seconds)
    assert len(set(noted(figlearn, "scorers"))) == ranks.get("ranks", 1)
    assert "Scoring" not in figlearn(*RUN).stderr
    write(figlearn, score(), top=top)
    figlearn("run", "spec.toml", "-o", "fresh.h5")
    assert content(figlearn.folder / "out.h5") == content(figlearn.folder / "fresh.h5")


def test_what_is_not_kept_is_told_beforehand_and_in_the_table(figlearn):
    write(figlearn, top="repeats = 4\nkeep = 1")
    figlearn(*RUN)
    write(figlearn, score(), top="repeats = 4\nkeep = 1")
    assert "3 stored trials are not kept" in figlearn(*RUN, "--dry-run").stderr
    said = figlearn(*RUN).stderr
    assert said.index("3 stored trials are not kept") < said.index("Scoring 1 kept trial")
    assert list(np.isnan(stored(figlearn)["missed"])) == [False, True, True, True]
    assert "leave out 3 trials" in figlearn("table", "out.h5").stdout
    assert "leave out 3 trials" in figlearn("table", "out.h5", "--format", "csv").stderr


def test_a_killed_scoring_goes_on(figlearn):
    write(figlearn, top="repeats = 30\nkeep = true")
    figlearn(*RUN)
    write(figlearn, score(), MISSED.replace("    return", "    time.sleep(0.05)\n    return"), "repeats = 30\nkeep = true")
    figlearn(*RUN, "--time-limit", "1", status=75)
    assert counts(figlearn, "out.h5")[2] > 0
    figlearn(*RUN)
    rows = stored(figlearn)
    assert list(rows["missed"]) == list(missed_edges(rows)) and len(noted(figlearn, "fits")) == 30


def test_a_failing_score_costs_no_fit(figlearn):
    write(figlearn, score(), MISSED.replace("/ 2", "/ two"))
    assert "NameError" in figlearn(*RUN, status=1).stderr
    assert set(stored(figlearn)["status"]) == {"ok"} and counts(figlearn, "out.h5") == (4, 0, 0)
    replace(figlearn.folder / "scores.py", "/ two", "/ 2")
    figlearn(*RUN)
    rows = stored(figlearn)
    assert list(rows["missed"]) == list(missed_edges(rows)) and set(rows["warnings"]) == {""}
    assert len(noted(figlearn, "fits")) == 4


def test_two_versions_of_a_score_never_share_a_column(figlearn):
    write(figlearn, score(), top="repeats = 4\nkeep = 2")
    figlearn(*RUN)
    before = stored(figlearn)["missed"]
    replace(figlearn.folder / "scores.py", "/ 2", "/ 2 + 100")
    assert "Stale: scores.py" in figlearn("status", "out.h5").stdout
    assert "2 trials cannot be scored again" in figlearn(*RUN, status=2).stderr
    assert list(stored(figlearn)["missed"]) == list(before)
    figlearn(*RUN, "--redo", "stale")
    assert list(stored(figlearn)["missed"]) == list(before + 100) and len(noted(figlearn, "fits")) == 6
    replace(figlearn.folder / "scores.py", "+ 100", "+ 100  # the same")
    assert "Scoring" not in figlearn(*RUN, "--accept-edits").stderr


def test_a_score_outlives_its_table_a_new_label_and_a_merge(figlearn):
    code = MISSED + "def nothing(truth):\n    return float('nan')\n"
    write(figlearn, score("scores.py:nothing") + score(), code)
    for shard in "01":
        figlearn("run", "spec.toml", "-o", f"{shard}.h5", "--shard", f"{shard}/2")
    figlearn("merge", "0.h5", "1.h5", "-o", "out.h5")
    expected = missed_edges(stored(figlearn))
    write(figlearn, score(more='label = "lost"') + score("scores.py:nothing"), code)
    assert "Scoring" not in figlearn(*RUN).stderr
    write(figlearn, code=code, top="repeats = 5\nkeep = true")
    figlearn(*RUN)
    np.testing.assert_array_equal(stored(figlearn)["lost"], [*expected, np.nan])

    write(figlearn, score(), MISSED + "# edited")
    figlearn("run", "spec.toml", "-o", "other.h5")
    assert "another version of the score" in figlearn("merge", "0.h5", "other.h5", "-o", "no.h5", status=2).stderr


def test_matrices_go_by_name_or_by_place_and_options_multiply(figlearn):
    code = ("def named(adjacency, truth, times):\n    return times * (truth.sum() - adjacency.sum())\n"
            "def placed(a, b, c):\n    return a.sum() - c.sum()\n")
    write(figlearn, score("scores.py:named", "times = [1, 3]") + score("scores.py:placed"), code)
    figlearn(*RUN)
    rows = stored(figlearn)
    with h5py.File(figlearn.folder / "out.h5") as file:
        kept = [file["kept"][trial] for trial in rows["id"]]
        expected = np.array([one["true_weights"][:].sum() - one["adjacency"][:].sum() for one in kept])
    assert list(rows["placed"]) == list(rows["named times=1"]) == list(expected) != [0] * 4
    assert list(rows["named times=3"]) == list(3 * expected)


@needs_r
def test_a_score_may_be_in_r(figlearn):
    write(figlearn, score("scores.R:missed"))
    (figlearn.folder / "scores.R").write_text(
        "missed <- function(truth, weights, adjacency) sum(truth != 0 & adjacency == 0) / 2\n")
    figlearn(*RUN)
    assert list(stored(figlearn)["missed"]) == list(missed_edges(stored(figlearn)))


@pytest.mark.parametrize("tables, code, message", [
    (score("scores.py:shd"), "", 'another column is called "shd"'),
    (score(more='label = "a/b"'), MISSED, "cannot name a column"),
    (score() + score(), MISSED, "this score twice"),
    (score("absent.py:f"), "", "not in the spec's folder"),
    (score(more="higher_is_beter = false"), MISSED, 'no parameter "higher_is_beter"'),
    (score(), "def missed(true, adjacency, weights): pass", "needs true"),
])
def test_a_slip_is_refused_before_any_fit(figlearn, tables, code, message):
    write(figlearn, tables, code)
    said = figlearn(*RUN, status=2).stderr
    assert message in said and "spec.toml:" in said and not noted(figlearn, "fits")


def test_an_old_file_gets_the_new_scores(figlearn, root):
    for sample in (root / "tests/formats").glob("results-1.*"):
        shutil.copy(sample, figlearn.folder)
    figlearn("run", "results-1.toml", "-o", "results-1.h5", status=1)
    figlearn("run", "results-1.toml", "-o", "again.h5", status=1)
    old, new = (trials(figlearn.folder / name) for name in ("results-1.h5", "again.h5"))
    is_kept = (new["status"] == "ok") & (new["repeat"] == 0)
    for name, rows in [("shd", ...), ("mcc", ...), ("laplacian_error", is_kept)]:
        assert np.isfinite(old[name][rows]).any()
        np.testing.assert_allclose(old[name][rows], new[name][rows], atol=1e-7)
