"""The pages of `report`, opened in headless Chromium with no network."""

import csv
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from compared import ODD_GROUP, run_sweeps

from conftest import Program

chromium = pytest.importorskip("browser", reason="selenium is not installed")

MARKUP = "</script><b>x"
SPEC = f"""
repeats = 2
samples = [20, 500]
keep = 1
trial_time_limit = 60

[[graph]]
model = ["sbm", "erdos-renyi"]
nodes = [8, 12]

[[filter]]
kind = "heat"
scale = [0.1, 0.3]

[[method]]
name = "figlearn"
label = "{MARKUP}"
iterations = 50

[[method]]
name = "cgl-paper"
"""
NODES = [MARKUP, "<!--", "__proto__", "a&b", "Zürich", "'\"", "${x}", "last"]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not chromium.is_installed():
        pytest.skip("chromium and chromedriver are not installed")
    opened = chromium.Browser(tmp_path_factory.mktemp("downloads"))
    yield opened
    opened.driver.quit()


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return Program(tmp_path_factory.mktemp("report"))


def page_of(program, name):
    program("report", f"{name}.h5", "-o", f"{name}.html")
    return program.folder / f"{name}.html"


@pytest.fixture(scope="module")
def sweep_page(program):
    (program.folder / "spec.toml").write_text(SPEC)
    program("run", "spec.toml", "-o", "sweep.h5")
    return page_of(program, "sweep")


def write_table(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([NODES, *rows])


@pytest.fixture(scope="module")
def model_page(program):
    """Learned from random walks along the nodes, whose graph is a path."""
    walks = np.random.default_rng(1).normal(size=(400, len(NODES))).cumsum(axis=1)
    write_table(program.folder / "walks.csv", walks)
    write_table(program.folder / "gaps.csv", [[*row[:3], *[""] * 5] for row in walks[:2]])
    program("learn", "walks.csv", "-o", "model.h5", "--method", "figlearn")
    return page_of(program, "model")


def assert_drawn(browser, figures):
    marks = browser.marks()
    assert set(marks) == set(figures)
    assert all(marks.values()), marks
    assert browser.find_all("b") == []
    assert browser.driver.execute_script(
        "return !/NaN|undefined/.test(document.querySelector('main').innerHTML.replace(/data:[^\"]*/g, ''))"
        " && document.documentElement.scrollWidth <= innerWidth"
        " && performance.getEntriesByType('resource').length === 0"
    )


TRENDS = ["spread", "against-graph", "against-nodes", "against-samples", "against-filter-scale"]
KEPT = ["precision-recall", "adjacency", "filter", "loss"]
MODEL = ["graph", "filter", "loss", "weights", "weight-histogram"]


def test_a_sweep_is_drawn_wide_and_narrow(browser, sweep_page):
    browser.open(sweep_page)
    assert_drawn(browser, [*TRENDS, "time", *KEPT])
    assert MARKUP in browser.texts("td")
    assert MARKUP in browser.texts("#spread text")
    assert MARKUP in browser.texts("#time .role-legend text")
    assert browser.texts("pre") == [SPEC]
    # Two filters by two methods by two sizes.
    assert len(browser.find_all("#against-nodes .mark-symbol.role-mark > path")) == 8
    browser.resize(380)
    assert_drawn(browser, [*TRENDS, "time", *KEPT])


def test_the_table_is_the_one_that_table_prints(browser, program, sweep_page):
    browser.open(sweep_page)
    printed = program("table", "sweep.h5", "--chance", "--intervals", "--scores", "f1").stdout
    expected = ["".join(line.split()[-3:]) for line in printed.splitlines()[2:8]]
    assert browser.texts("section:nth-of-type(1) td:nth-child(4)") == expected


def test_the_menus_change_the_plots(browser, sweep_page):
    browser.open(sweep_page)
    browser.choose(menu=1, index=len(browser.find_all("section:nth-of-type(3) option")) - 1)
    browser.choose(menu=3, index=len(browser.find_all("section:nth-of-type(5) option")) - 1)
    assert "seconds against nodes" in browser.texts("h3")
    # The last trial is cgl-paper's, which has no loss.
    assert_drawn(browser, [*TRENDS, "precision-recall", "adjacency", "filter"])


def test_pointing_at_the_legend_fades_the_other_methods(browser, sweep_page):
    browser.open(sweep_page)
    browser.point_at("#against-nodes .role-legend-label text")
    browser.wait_for(lambda: len(browser.find_all("#against-nodes .mark-symbol [opacity='0.125']")) == 4)


def test_a_grid_is_shown_tuned_and_a_method_has_one_colour(browser, program):
    methods = 'name = "cgl-paper"\n[[method]]\nname = "correlation"\nthreshold = [0.02, 0.15, 0.9]\n'
    (program.folder / "grid.toml").write_text(SPEC.split("[[method]]")[0] + "[[method]]\n" + methods)
    program("run", "grid.toml", "-o", "grid.h5")
    browser.open(page_of(program, "grid"))
    assert_drawn(browser, [*TRENDS, "against-method-threshold", "time", *KEPT[:3]])
    printed = program("table", "grid.h5", "--tune=held-out", "--chance", "--intervals", "--scores=f1").stdout
    expected = ["".join(cell) for cell in re.findall(r"([\d.]+) (±) ([\d.]+)", printed)]
    assert browser.texts("section:nth-of-type(1) td:nth-child(4)") == expected
    assert "correlation threshold=0.9" in browser.texts("td")

    def colours_in(figure):
        symbols = browser.find_all(f"#{figure} .role-legend-symbol path")
        return dict(zip(browser.texts(f"#{figure} .role-legend-label text"),
                        (symbol.get_attribute("fill") for symbol in symbols)))
    of_all = colours_in("against-nodes")
    assert colours_in("against-method-threshold") == {"correlation": of_all["correlation"]}
    assert of_all["correlation"] != of_all["cgl-paper"]


def test_plots_are_saved_as_svg_and_png(browser, sweep_page):
    browser.open(sweep_page)
    assert MARKUP in ElementTree.fromstring(browser.save("spread", "svg")).itertext()
    assert browser.save("adjacency", "svg").count(b"data:image/png") == 3
    assert browser.save("adjacency", "png").startswith(b"\x89PNG")


@pytest.mark.usefixtures("browser")
def test_the_script_exports_a_plot(root, sweep_page):
    command = [root / "jobs" / "export-plot.py", sweep_page, "against-nodes"]
    assert MARKUP in ElementTree.fromstring(subprocess.check_output(command)).itertext()


def test_failed_trials_are_listed(browser, program):
    spec = SPEC.replace("limit = 60", "limit = 1e-9").replace("repeats = 2", "repeats = 1")
    (program.folder / "failing.toml").write_text(spec)
    program("run", "failing.toml", "-o", "failing.h5", "--only", "method=figlearn", status=1)
    browser.open(page_of(program, "failing"))
    method, count, reason, _ = browser.texts("section:nth-last-of-type(2) td")
    assert (method, count) == (MARKUP, "16") and "time limit" in reason


@pytest.fixture(scope="module")
def compared(program):
    run_sweeps(program)
    return program


ON_DATASETS = ["spread", "against-dataset-group", "against-dataset-rows", "time", "expected-precision"]


def test_data_sets_get_ranks_curves_and_no_trend_against_their_sizes(browser, compared):
    browser.open(page_of(compared, "sets"))
    assert_drawn(browser, [*ON_DATASETS, "precision-recall", "adjacency"])
    assert browser.texts("#spread .role-panel-title text") == ["data sets"]
    assert ODD_GROUP in browser.texts("#against-dataset-group text")

    browser.choose(menu=0, index=2)
    cards = "section:nth-of-type(2) .card"
    for place, flags in enumerate([["--ranks"], ["--ranks", "--balance", "dataset.group"]], 1):
        printed = compared("table", "sets.h5", "--scores", "recall", *flags).stdout
        assert "".join(printed.split("\n", 2)[2].split()) == "".join(
            "".join(browser.texts(f"{cards}:nth-child({place}) :is(td, .note)")).split())
    assert f"data/{ODD_GROUP}/=0/signals.csv" in browser.texts(f"{cards}:nth-child(3) td")
    browser.resize(380)
    assert_drawn(browser, [*ON_DATASETS, "precision-recall", "adjacency"])


def test_simulations_and_data_sets_are_never_pooled(browser, compared):
    browser.open(page_of(compared, "mixed"))
    simulated = ["spread", "against-graph", "against-signals", "against-seed", "time", "expected-precision"]
    assert_drawn(browser, [*simulated, *(f"datasets-{name}" for name in ON_DATASETS), *KEPT[:3]])
    assert browser.texts("#spread .role-panel-title text") == ["heat", "no filter"]
    assert "gsi" in browser.texts("#spread text") and "gsi" not in browser.texts("#datasets-spread text")


def test_a_model_is_drawn_wide_and_narrow(browser, model_page):
    browser.open(model_page)
    assert_drawn(browser, MODEL)
    assert set(browser.texts("#graph .mark-text.role-mark text")) == set(NODES)
    browser.resize(380)
    assert_drawn(browser, MODEL)


@pytest.mark.usefixtures("model_page")
def test_a_holdout_has_four_panels_and_an_imputation_three(browser, program):
    panels = ["The learned graph", "Known nodes", "Inferred signal", "True signal"]
    program("holdout", "walks.csv", "-o", "holdout.h5", "--method", "figlearn")
    browser.open(page_of(program, "holdout"))
    assert_drawn(browser, ["signal", "agreement", *MODEL])
    assert browser.texts("#signal .role-panel-title text") == panels

    program("impute", "model.h5", "gaps.csv", "-o", "filled.csv", "--record", "impute.h5")
    browser.open(page_of(program, "impute"), width=380)
    assert_drawn(browser, ["signal", *MODEL])
    assert browser.texts("#signal .role-panel-title text") == panels[:3]


@pytest.mark.usefixtures("model_page")
def test_a_sparse_model_has_degrees_in_place_of_matrices_and_a_graph_alone_no_filter(browser, program):
    figures = ["graph", "degree-histogram", "weight-histogram"]
    program("learn", "walks.csv", "-o", "sparse.h5", "--sparse")
    program("impute", "sparse.h5", "gaps.csv", "-o", "sparse.csv", "--record", "filled.h5")
    browser.open(page_of(program, "filled"))
    assert_drawn(browser, ["signal", "filter", *figures])
    assert set(browser.texts("#graph .mark-text.role-mark text")) == set(NODES)

    program("learn", "walks.csv", "-o", "alone.h5", "--graph-only")
    browser.open(page_of(program, "alone"))
    assert_drawn(browser, ["graph", "weights", "weight-histogram"])


def test_nothing_is_overwritten_unasked(program, sweep_page):
    before = sweep_page.read_bytes()
    assert "--force" in program("report", "sweep.h5", "-o", sweep_page, status=2).stderr
    program("report", "sweep.h5", "-o", "sweep.h5", "--force", status=2)
    program("report", "spec.toml", "-o", sweep_page, "--force", status=2)
    assert sweep_page.read_bytes() == before
    program("report", "sweep.h5", "-o", sweep_page, "--force")
    assert sweep_page.read_bytes() == before
