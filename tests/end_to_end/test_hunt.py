"""The hunt for failures: its worlds, its counts and its page."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from test_peers import run_job

WORLDS = tomllib.loads((ROOT / "jobs/hunt.toml").read_text())["graph"][0]


@pytest.fixture
def draw(monkeypatch: pytest.MonkeyPatch):
    monkeypatch.syspath_prepend(ROOT / "jobs/hunt")
    names = ("world", "graphs", "mechanisms", "flaws")  # calibration/ has modules of these names too.
    for name in names:
        monkeypatch.delitem(sys.modules, name, raising=False)
    from world import draw
    yield draw
    for name in names:
        del sys.modules[name]


@pytest.mark.parametrize("mechanism", WORLDS["mechanism"])
def test_linked_nodes_depend_on_each_other_more_than_the_rest(draw, mechanism: str) -> None:
    rows, graph = draw(15, 3000, 0, mechanism, "none")
    assert graph.any() == (mechanism != "no-graph")
    if graph.any():
        same_row_and_next = abs(np.corrcoef(rows[1:].T, rows[:-1].T))[:15].reshape(15, 2, 15).sum(axis=1)
        unlinked = graph + np.eye(15) == 0
        assert same_row_and_next[graph > 0].mean() > 1.2 * same_row_and_next[unlinked].mean()


@pytest.mark.parametrize("flaw", WORLDS["flaw"])
def test_a_flaw_changes_the_table_alone_and_repeats_itself(draw, flaw: str) -> None:
    (clean, graph), (rows, same_graph) = (draw(15, 100, 0, "genes", name) for name in ("none", flaw))
    assert np.array_equal(np.sort(rows, axis=None), np.sort(clean, axis=None)) == (flaw == "none")
    np.testing.assert_array_equal(np.sort(graph, axis=None), np.sort(same_graph, axis=None))
    np.testing.assert_array_equal(rows, draw(15, 100, 0, "genes", flaw)[0])


def test_the_summary_counts_each_failure_among_the_tables_where_it_can_happen() -> None:
    lines = ["graph.mechanism,graph.flaw,nodes,samples,repeat,method,failed,edges,expected_precision,"
             "precision,average_precision"]
    for repeat, (mechanism, fit, yardstick) in enumerate([
            ("genes", "0,10,0.9,0.6,0.5", 0.8), ("genes", "0,10,0.9,0.7,0.5", 0.5),
            ("genes", "0,9,0.9,0.1,0.5", 0.5), ("ising", "0,0,,0,0.5", 0.8), ("ising", "1,,,,", 0.9),
            ("ising", "0,0,,0,0.5", 0.6), ("no-graph", "0,1,0.5,0,0", 0), ("no-graph", "0,0,,0,0", 0)]):
        lines += [f"{mechanism},none,15,100,{repeat},auto,{fit}",
                  f"{mechanism},none,15,100,{repeat},yardstick,0,105,,0.2,{yardstick}"]
    page = subprocess.run([sys.executable, ROOT / "jobs/hunt_summary.py"], input="\n".join(lines),
                          capture_output=True, text=True).stdout
    assert "given 8 tables, and stopped with an error on 1," in page
    assert "10 edges or more | 1 | 2 | 50.0% | 12.5% |" in page
    assert "above 0.7 | 2 | 3 | 66.7% | 25.0% |" in page
    assert "no graph | 1 | 2 | 50.0% | 12.5% |" in page
    assert "| ising | none | 2 | 2 | 100.0% |" in page


def test_the_job_writes_its_page(tmp_path: Path) -> None:
    pytest.importorskip("sklearn")
    done = run_job(tmp_path / "clone", "hunt.sh", "--only=nodes=6", "--only=samples=500",
                   "--only=graph.flaw=none", "--jobs=1")
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "clone/results/hunt.md").read_text()
    assert "given 11 tables, and stopped with an error on 0," in page
    assert int(re.search(r"above 0.7 \| \d+ \| (\d+)", page)[1]) >= 4
