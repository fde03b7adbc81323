import io
import re
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn import metrics

import figlearn

SPEC = """
repeats = 4
samples = [50, 200, 800]
keep = 2
[[graph]]
model = "sbm"
nodes = [12, 18]
blocks = 3
p_in = 0.9
p_out = 0.05
weight_min = 0.5
[[filter]]
kind = ["heat", "normal"]
[[method]]
name = "correlation"
label = "_a $b^$"
threshold = [0.05, 0.1, 0.3]
[[method]]
name = "figlearn-plus"
"""
pytestmark = pytest.mark.filterwarnings("ignore:.*(edge of its grid|Oracle tuning)")


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plots")
    (folder / "spec.toml").write_text(SPEC)
    figlearn.run(folder / "spec.toml", folder / "sweep.h5")
    yield folder / "sweep.h5"
    plt.close("all")


def table(sweep, *flags):
    done = subprocess.run(
        ["figlearn", "table", sweep, "--format=csv", *flags], capture_output=True, check=True
    )
    return pd.read_csv(io.BytesIO(done.stdout))


def test_curves_and_bands_are_the_tables(sweep):
    figure = figlearn.plot_scores(
        sweep, "samples", "mcc", panels="filter", tune="held-out", per="filter", log="x"
    )
    rows = table(sweep, "--by=filter,method,samples", "--scores=mcc", "--tune=held-out", "--per=filter")
    assert [ax.get_title() for ax in figure.axes] == ["heat", "normal"]
    for ax in figure.axes:
        assert ax.get_xscale() == "log"
        methods = rows[rows["filter"] == ax.get_title()].groupby("method", sort=False)
        for line, band, (_, own) in zip(ax.lines, ax.collections, methods, strict=True):
            assert_allclose(line.get_xydata(), own[["samples", "mcc"]])
            ends = pd.DataFrame(band.get_paths()[0].vertices).groupby(0)[1]
            assert_allclose((ends.max() - ends.min()) / 2, own["mcc_ci95"])


def test_a_method_keeps_its_colour_and_others_are_levels_along_its_option(sweep):
    both = figlearn.plot_scores(sweep, "samples", tune="held-out").axes[0].lines
    alone = figlearn.plot_scores(sweep, "nodes", "seconds", only={"method": "figlearn-plus"}, log="y").axes[0].lines
    curve, level = figlearn.plot_scores(sweep, "method.threshold").axes[0].lines
    assert both[1].get_color() == alone[0].get_color() == level.get_color() != curve.get_color()
    assert curve.get_color() == both[0].get_color()
    assert_allclose([*curve.get_ydata(), level.get_ydata()[0]], table(sweep, "--by=method")["f1"])


def test_a_heat_map_has_the_tables_means(sweep):
    figure = figlearn.plot_scores(sweep, "samples", "nodes", color="shd", tune="oracle")
    rows = table(sweep, "--by=method,nodes,samples", "--scores=shd", "--tune=oracle")
    assert_allclose(np.ravel([ax.collections[0].get_array() for ax in figure.axes[:2]]), rows["shd"])
    assert figure.axes[2].get_ylabel() == "SHD (oracle tuning)"


def test_the_command_saves_a_columns_true_width_with_fonts_for_print(sweep):
    command = [
        sys.executable,
        "-m",
        "figlearn",
        "plot",
        sweep,
        "-x",
        "filter",
        "--width",
        "252pt",
        "-o",
        "f.pdf",
    ]
    subprocess.run(command, check=True)
    saved = Path("f.pdf").read_bytes()
    assert float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", saved)[1]) == pytest.approx(252 * 72 / 72.27)
    assert b"/Type3" not in saved
    again = subprocess.run(command, capture_output=True, text=True)
    assert (again.returncode, again.stderr) == (
        2,
        "figlearn: f.pdf: exists; choose another name, or add --force\n",
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": "sample"}, "samples"),
        ({"x": "samples", "y": "f2"}, "unknown score"),
        ({"x": "samples", "y": "change_f1"}, "has the score"),
        ({"x": "samples", "panels": "samples"}, "two places"),
        ({"x": "samples", "width": "88"}, "with its unit"),
        ({"x": "noise", "log": "x"}, "above 0"),
        ({"x": "samples", "tune": "best"}, "held-out"),
    ],
)
def test_a_slip_is_a_value_error(sweep, options, message):
    with pytest.raises(ValueError, match=message):
        figlearn.plot_scores(sweep, **options)


def test_kept_matrices_give_the_stored_scores(sweep):
    trials = figlearn.read_results(sweep, only={"nodes": 18}, kept=True)
    assert [weights is not None for weights in trials["weights"]] == list(trials["repeat"] < 2)
    pairs = np.triu_indices(18, 1)
    for trial in trials[trials["repeat"] < 2].itertuples():
        true, found = trial.true_weights[pairs] != 0, trial.adjacency[pairs] != 0
        assert trial.shd == (true != found).sum()
        assert trial.mcc == pytest.approx(metrics.matthews_corrcoef(true, found))
        graphs = trial.true_weights, abs(trial.weights) * trial.adjacency
        target, learned = ((np.diag(graph.sum(axis=1)) - graph).ravel() for graph in graphs)
        rest = target - learned * np.linalg.lstsq(learned[:, None], target, rcond=None)[0]
        assert trial.laplacian_error == pytest.approx(np.linalg.norm(rest) / np.linalg.norm(target))
        assert figlearn.score(trial.true_weights, trial.weights, trial.adjacency)["mcc"] == trial.mcc
    assert trials[trials["f1"] > 0.95]["nmi"].median() == pytest.approx(1)
