"""The default learner, as a user meets it: what it finds, what it says, and where the details go."""

import csv
import json
import re
import xml.etree.ElementTree as tree

import h5py
import numpy as np
import pytest
from scipy.signal import lfilter
from test_own_data import NAMES, NODES, RING, read_numbers, ring_signals, with_gaps, write_table


def learn(figlearn, table, *options):
    """What was printed, and the edges."""
    write_table(figlearn.folder / "table.csv", table)
    done = figlearn("learn", "table.csv", "-o", "model.h5", "--force", *options)
    with h5py.File(figlearn.folder / "model.h5") as model:
        return done, model["adjacency"][:]


def stored(figlearn, name):
    with h5py.File(figlearn.folder / "model.h5") as model:
        return model[name][:]


def warnings_in(done):
    return re.findall(r"^warning: (.*)", done.stderr, re.MULTILINE)


def edges_in(path):
    with open(path, newline="") as file:
        return {(row.pop("source"), row.pop("target")): row for row in csv.DictReader(file)}


@pytest.mark.parametrize("units", [np.geomspace(0.3, 8, NODES), 1 + 9 * np.eye(NODES)[5]])
def test_units_change_nothing(figlearn, units):
    done, edges = learn(figlearn, ring_signals(300, 1) * units)
    assert (edges == RING).all() and not warnings_in(done)


@pytest.mark.parametrize("columns", [lambda z: z, lambda z: z * np.geomspace(0.3, 8, NODES),
                                     lambda z: z.cumsum(0), lambda z: (z + 0.3).cumsum(0),
                                     lambda z: np.exp(z).cumsum(0)])
def test_independent_columns_give_no_edges_and_a_model_that_works(figlearn, columns):
    noise = np.random.default_rng(1).standard_normal((300, NODES))
    done, edges = learn(figlearn, with_gaps(columns(noise), 0.02))
    assert not edges.any() and len(warnings_in(done)) == 1
    figlearn("impute", "model.h5", "table.csv", "-o", "filled.csv")
    figlearn("report", "model.h5", "-o", "page.html")
    assert np.isfinite(read_numbers(figlearn.folder / "filled.csv")).all()


def test_a_common_factor_alone_is_no_graph(figlearn):
    noise = np.random.default_rng(8).standard_normal((500, NODES + 1))
    assert not learn(figlearn, noise[:, :1] + 0.5 * noise[:, 1:])[1].any()


def test_columns_that_are_read_less_often_keep_their_edges_and_get_no_lag(figlearn):
    table = lfilter([1], [1, -0.9], ring_signals(3000, 9) - ring_signals(3000, 9).mean(0), axis=0)
    table[::2, 3:6] = np.nan
    assert learn(figlearn, table)[1][RING > 0].all() and not stored(figlearn, "lag").any()


def test_independent_walks_that_take_turns_give_no_edges(figlearn):
    table = np.random.default_rng(10).standard_normal((1000, NODES)).cumsum(0)
    table[::2, ::2] = table[1::2, 1::2] = np.nan
    assert not learn(figlearn, table)[1].any()


def test_under_a_rising_filter_every_edge_is_negative(figlearn):
    laplacian = np.diag(RING.sum(0)) - RING
    table = np.random.default_rng(11).standard_normal((2000, NODES)) @ (0.3 * np.eye(NODES) + laplacian / 2)
    assert (learn(figlearn, table)[1] == RING).all()
    assert (np.sign(stored(figlearn, "strength")) == -RING).all()


def test_what_would_mislead_it_is_warned_of_or_refused(figlearn):
    table = ring_signals(300, 12)
    assert "follow one another" in warnings_in(learn(figlearn, table.cumsum(0), "--order", "none")[0])[-1]
    table[:, 7] = (1.8 * table[:, 2] + 32).round(3)
    assert "s2 and s7 are all but the same" in warnings_in(learn(figlearn, table)[0])[-1]
    table[:, 9] = table[:, 2]
    assert "all but the same" in warnings_in(learn(figlearn, table)[0])[-1]
    table[10, 4] = 1e20
    write_table(figlearn.folder / "table.csv", table)
    assert '"s4" holds 1e+20' in figlearn("learn", "table.csv", "-o", "other.h5", status=2).stderr


@pytest.mark.parametrize("smallest", [1, 0.01])
def test_shares_of_a_whole_are_warned_of(figlearn, smallest):
    amounts = np.random.default_rng(2).gamma(8, size=(300, NODES)) * [smallest, *[1] * (NODES - 1)]
    shares = 100 * amounts / amounts.sum(1, keepdims=True)
    done, _ = learn(figlearn, shares.round(1 if smallest == 1 else 3))
    assert any("constant sum" in warning for warning in warnings_in(done))


def test_one_wrong_cell_is_named_and_spoils_neither_the_graph_nor_the_fills(figlearn):
    truth = ring_signals(300, 3)
    errors = []
    for factor in 1, 10:
        table = with_gaps(truth, 0.1)
        table[40] = np.nan  # An empty row still counts in the number of a later one.
        table[100] = truth[100]
        table[100, 5] *= factor
        done, edges = learn(figlearn, table)
        assert (edges == RING).all()
        assert bool(re.search(r"Row 101 of s5 is \d+ deviations out", done.stdout)) == (factor == 10)
        figlearn("impute", "model.h5", "table.csv", "-o", "filled.csv", "--force")
        errors.append(np.mean((read_numbers(figlearn.folder / "filled.csv") - truth)[np.isnan(table)] ** 2))
    assert errors[1] == pytest.approx(errors[0], rel=0.05)
    assert "Row 101 of s5" in figlearn("holdout", "table.csv").stderr


def test_sign_strength_lag_and_direction_reach_every_file(figlearn):
    table = ring_signals(800, 4)
    table[2:, 2] += 0.5 * table[:-2, 7]
    table[:, 5] *= -1
    done, _ = learn(figlearn, table[2:], "--edges", "plain.csv", "--edges", "edges.graphml")
    assert "2 edges are negative" in done.stdout and "1 edge acts at a lag, of 2 rows" in done.stdout
    assert (figlearn.folder / "plain.csv").read_text().startswith("source,target,weight\n")

    learn(figlearn, table[2:], "--edges", "edges.csv", "--edge-details")
    edges = edges_in(figlearn.folder / "edges.csv")
    assert {pair for pair, edge in edges.items() if edge["sign"] == "-1"} == {("s4", "s5"), ("s5", "s6")}
    assert {pair: (edge["lag"], edge["direction"]) for pair, edge in edges.items() if edge["lag"] != "0"} == \
        {("s2", "s7"): ("2", "backward")}
    in_graphml = {(edge.get("source"), edge.get("target")): {datum.get("key"): datum.text for datum in edge}
                  for edge in tree.parse(figlearn.folder / "edges.graphml").iterfind(".//{*}edge")}
    assert in_graphml == edges
    with h5py.File(figlearn.folder / "model.h5") as model:
        assert model["lag"][7, 2] == 2 == model["lag"][:].sum()
        for (source, target), edge in edges.items():
            assert model["strength"][NAMES.index(source), NAMES.index(target)] == float(edge["strength"])
    figlearn("report", "model.h5", "-o", "page.html")
    page = (figlearn.folder / "page.html").read_text()
    details = json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', page)[1])["model"]["graph"]["details"]
    assert sum(detail[0] < 0 for detail in details) == 2 == sum(detail[1] for detail in details)
    assert "2 edges are negative" in page
    for written in "edges.csv", "edges.graphml":
        figlearn("learn", "table.csv", "-o", "known.h5", "--force", "--graph", written,
                 "--set", "iterations=5")


def test_max_lag_sets_the_reach_that_the_summary_states(figlearn):
    table = np.random.default_rng(13).standard_normal((400, NODES))
    table[60:, 1] += table[:-60, 0]
    done, edges = learn(figlearn, table)
    assert not edges.any() and "up to 40 rows" in done.stdout
    done, edges = learn(figlearn, table, "--max-lag", "70")
    assert edges[0, 1] == 1 and edges.sum() == 2 and "up to 70 rows" in done.stdout
    for options in ["-1"], ["2.5"], ["256"], ["3", "--order", "none"], ["3", "--method", "cgl"]:
        refused = figlearn("learn", "table.csv", "-o", "other.h5", "--max-lag", *options, status=2)
        assert "lag" in refused.stderr


def test_details_of_another_method_are_refused_before_any_work(figlearn):
    write_table(figlearn.folder / "table.csv", ring_signals(50, 5))
    done = figlearn("learn", "table.csv", "-o", "m.h5", "--edges", "e.csv", "--edge-details",
                    "--method", "cgl", status=2)
    assert "--edge-details" in done.stderr and not (figlearn.folder / "m.h5").exists()


def test_gaps_are_filled_as_after_figlearn_plus(figlearn):
    table = with_gaps(ring_signals(200, 6) * np.linspace(1, 3, NODES), 0.2)
    for method in "auto", "figlearn-plus":
        learn(figlearn, table, "--method", method)
        figlearn("impute", "model.h5", "table.csv", "-o", f"{method}.csv", "--estimator", "model")
    assert (figlearn.folder / "auto.csv").read_text() == (figlearn.folder / "figlearn-plus.csv").read_text()


def test_a_long_table_is_examined_in_runs(figlearn):
    table = ring_signals(300_000, 7) * np.linspace(1, 3, NODES)
    table[281_260, 4] += 500
    np.save(figlearn.folder / "long.npy", table)
    printed = figlearn("learn", "long.npy", "-o", "model.h5").stdout
    assert "Of the table's 300000 rows, 209712 were examined" in printed and "Row 281261 of p4" in printed
    with h5py.File(figlearn.folder / "model.h5") as model:
        assert (model["adjacency"][:] == RING).all()
