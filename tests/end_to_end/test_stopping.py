"""`repeats = { least, most, within }`."""

import io
import signal
import subprocess

import numpy as np
import pandas as pd
import pytest
from own_code import RUN
from scipy import stats
from sweeps import content, counts, spec, trials, wait_until

ROUNDS = [6, 8, 10, 13, 17, 22, 28, 35, 40]
RULE = "repeats = { least = 6, most = 40, within = 0.04 }\nsamples = [20, 300, 20000]"
METHODS = 'name = "correlation"\nsign = "positive"\nthreshold = [0.05, 0.12]'


def write(figlearn, top=RULE, method=METHODS):
    (figlearn.folder / "spec.toml").write_text(spec(top, 'model = "sbm"\nnodes = [8, 20]', method=method))


def table(figlearn, name, *flags):
    return pd.read_csv(io.StringIO(figlearn("table", name, "--format", "csv", *flags).stdout))


@pytest.fixture
def whole(figlearn):
    write(figlearn)
    figlearn("run", "spec.toml", "-o", "whole.h5")
    return content(figlearn.folder / "whole.h5")


def test_a_setting_stops_at_the_first_round_at_which_all_methods_are_sure(figlearn):
    write(figlearn, RULE.replace("{ least = 6, most = 40, within = 0.04 }", "40"))
    figlearn("run", "spec.toml", "-o", "all.h5")
    expected = []
    for _, rows in pd.DataFrame(trials(figlearn.folder / "all.h5")).groupby(["nodes", "samples"]):
        def is_sure(count):
            errors = rows[rows["repeat"] < count].groupby("method.threshold")["f1"].sem()
            return (errors * stats.t.ppf(0.975, count - 1) <= 0.04).all()
        expected.append(rows[rows["repeat"] < next(filter(is_sure, ROUNDS), 40)])
    assert len({len(rows) for rows in expected}) >= 3

    write(figlearn)
    said = figlearn(*RUN).stderr
    assert sorted(trials(figlearn.folder / "out.h5")["id"]) == sorted(pd.concat(expected)["id"])
    assert "reached the most repeats" in said and counts(figlearn, "out.h5")[2] == 0
    assert "Running" not in figlearn(*RUN).stderr

    # A noisy setting has more repeats, and yet no more weight.
    means = pd.concat(expected).groupby(["method.threshold", "nodes", "samples"])["f1"].mean()
    np.testing.assert_allclose(table(figlearn, "out.h5")["f1"], means.groupby("method.threshold").mean())
    assert "cover a little less often" in figlearn("table", "out.h5").stdout


def test_ranks_and_shards_run_the_same_trials(figlearn, whole):
    figlearn(*RUN, ranks=2)
    assert content(figlearn.folder / "out.h5") == whole
    for shard in "012":
        figlearn("run", "spec.toml", "-o", f"{shard}.h5", "--shard", f"{shard}/3")
    figlearn("merge", "0.h5", "1.h5", "2.h5", "-o", "merged.h5")
    assert content(figlearn.folder / "merged.h5") == whole and counts(figlearn, "merged.h5")[2] == 0


def test_a_method_that_comes_later_gives_the_same_trials(figlearn, whole):
    figlearn(*RUN, "--only", "method.threshold=0.12")
    figlearn(*RUN)
    assert content(figlearn.folder / "out.h5") == whole


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGTERM])
def test_a_stopped_sweep_says_so_and_ends_with_the_same_trials(figlearn, stop):
    write(figlearn, RULE.replace("[20, 300, 20000]", "[20, 300]"), 'name = "figlearn"\niterations = 500')
    figlearn("run", "spec.toml", "-o", "whole.h5")
    process = subprocess.Popen(figlearn.command(*RUN), cwd=figlearn.folder, stderr=subprocess.PIPE, text=True)
    wait_until(lambda: "Repeating" in process.stderr.readline())
    process.send_signal(stop)
    assert process.wait() in (75, -signal.SIGKILL)
    figlearn("status", "out.h5", "--check", status=75)
    assert counts(figlearn, "out.h5")[2] > 0
    figlearn(*RUN, "-j", "2")
    assert content(figlearn.folder / "out.h5") == content(figlearn.folder / "whole.h5")


def test_intervals_cover_the_true_mean(figlearn):
    """Each seed is a study of its own. The share of true edges has a known mean, and a small graph makes it noisy."""
    top = f'repeats = {{ most = 200, within = 0.05, score = "density" }}\nsamples = 2\nseed = {list(range(1500))}'
    method = 'name = "correlation"\nsign = "positive"\nthreshold = 0.5'
    (figlearn.folder / "spec.toml").write_text(spec(top, 'model = "erdos-renyi"\nnodes = 7\np = 0.4', method=method))
    figlearn(*RUN)
    studies = table(figlearn, "out.h5", "--by", "seed", "--scores", "density")
    assert studies["density_ci95"].max() <= 0.05 and studies["trials"].min() == 10 < studies["trials"].median()
    assert (abs(studies["density"] - 0.4) <= studies["density_ci95"]).mean() >= 0.92


def test_a_score_that_no_trial_has_stops_at_once_with_a_warning(figlearn):
    write(figlearn, 'repeats = { least = 3, most = 50, within = 0.01, score = "change_f1" }')
    assert "2 settings stopped with no change_f1" in figlearn(*RUN).stderr
    assert counts(figlearn, "out.h5") == (12, 0, 0)


@pytest.mark.parametrize("rule, message", [
    ("least = 10, most = 5, within = 0.1", "above most"),
    ("least = 1, most = 5, within = 0.1", "least"),
    ("most = 50", "lacks the key within"),
    ("most = 50, whithin = 0.1", '"within"'),
    ('most = 50, within = 0.1, score = "seconds"', "score"),
])
def test_a_slip_in_the_rule_is_refused(figlearn, rule, message):
    write(figlearn, f"repeats = {{ {rule} }}")
    said = figlearn(*RUN, status=2).stderr
    assert "spec.toml:1:" in said and message in said
