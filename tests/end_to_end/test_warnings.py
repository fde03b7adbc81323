"""A method's doubts reach the results file, and whatever reads it."""

import csv

import numpy as np
import pytest
from sweeps import spec, trials

STOPS_SHORT = spec(method='''name = "cgl"
iterations = [1, 10000]
[[method]]
name = "figlearn-plus"''', top="repeats = 3\nsamples = 5000")


@pytest.mark.parametrize("ranks", [None, 3])
def test_a_solver_that_stopped_short_is_counted_everywhere(figlearn, ranks):
    (figlearn.folder / "spec.toml").write_text(STOPS_SHORT)
    figlearn("run", "spec.toml", "-o", "part.h5", ranks=ranks)
    figlearn("merge", "part.h5", "-o", "out.h5")
    found = trials(figlearn.folder / "out.h5")
    assert set(found["status"]) == {"ok"}
    np.testing.assert_array_equal(np.char.find(found["warnings"], "solver stopped") >= 0,
                                  found["method.iterations"] == 1)
    np.testing.assert_array_equal(found["expected_precision"] > 0.9, found["method"] == "figlearn-plus")

    assert "3 warned: The solver stopped" in figlearn("status", "out.h5").stdout
    rows = csv.DictReader(figlearn("table", "out.h5", "--format", "csv").stdout.splitlines())
    assert [int(row["warned"]) for row in rows] == [3, 0, np.count_nonzero(found["warnings"][6:])]
    figlearn("report", "out.h5", "-o", "out.html")
    warned = np.count_nonzero(found["warnings"])
    assert f'["warned","{warned}"]' in (figlearn.folder / "out.html").read_text()


@pytest.mark.parametrize("condition", ["repeat=0,2", "method=cgl,figlearn-plus", "method=cgl iterations=1",
                                       "method.name=cgl", "method.iterations=1,1e4"])
def test_only_picks_the_same_trials_in_run_and_in_table(figlearn, condition):
    (figlearn.folder / "spec.toml").write_text(STOPS_SHORT)
    figlearn("run", "spec.toml", "-o", "all.h5")
    figlearn("run", "spec.toml", "-o", "part.h5", "--only", condition)
    table = ("--by", "repeat,method", "--scores", "f1")
    assert figlearn("table", "all.h5", *table, "--only", condition).stdout == \
        figlearn("table", "part.h5", *table).stdout
