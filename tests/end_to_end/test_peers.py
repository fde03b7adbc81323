"""The scripts of jobs/peers/, and the two benchmarks that use them."""

import gzip
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import PROGRAM, ROOT, Program
from sweeps import content, trials

R_PACKAGES = {"huge": ["huge"], "EBICglasso": ["qgraph"], "corpcor": ["corpcor", "fdrtool"]}
PYTHON_PACKAGES = {"GraphicalLassoCV": "sklearn", "CLR": "numpy", "GENIE3": "sklearn", "FLOP": "flopsearch",
                   "Granger": "statsmodels", "PCMCI+": "tigramite"}
PYTHON = next(str(path) for path in (ROOT / "build/peers/bin/python", Path(sys.executable)) if path.exists())
HEADER = ("dataset.group,dataset,method,failed,warned,f1,average_precision,precision,expected_precision,"
          "density,seconds\n")


def tables_of(spec: str, kind: str = "method") -> Any:
    return tomllib.loads((ROOT / "jobs" / f"{spec}.toml").read_text())[kind]


def is_installed(peer: str) -> bool:
    if peer not in R_PACKAGES:
        return not subprocess.run([PYTHON, "-c", f"import {PYTHON_PACKAGES[peer]}"]).returncode
    code = "".join(f"find.package('{package}');" for package in R_PACKAGES[peer])
    return bool(shutil.which("Rscript")) and not subprocess.run(["Rscript", "-e", code]).returncode


def write_chain(folder: Path, seed: int = 0, lag: int = 0) -> None:
    """Each of 30 nodes follows the last, some with the other sign. Units differ, and some cells are gaps."""
    random = np.random.default_rng(seed)
    rows = random.normal(size=(1000, 30))
    for node in range(1, 30):
        rows[:, node] += (-0.25 if node % 3 else 0.25) * np.roll(rows[:, node - 1], lag)
    rows = (rows + 10) * np.logspace(-2, 2, 30)
    rows[random.random(rows.shape) < 0.02] = np.nan
    folder.mkdir(parents=True)
    with gzip.open(folder / "signals.csv.gz", "wt") as file:
        np.savetxt(file, rows, delimiter=",", header=",".join(f"s{k}" for k in range(30)), comments="")
    (folder / "truth.csv").write_text("source,target\n" + "".join(f"s{k},s{k + 1}\n" for k in range(29)))


@pytest.mark.parametrize("peer", [*PYTHON_PACKAGES, *R_PACKAGES])
def test_a_peer_recovers_an_easy_graph_and_repeats_its_scores(figlearn: Program, peer: str) -> None:
    if not is_installed(peer):
        pytest.skip("jobs/robustness.sh installs its package")
    folder = figlearn.folder
    write_chain(folder / "data/made-up/chain", lag=int(peer == "Granger"))
    spec = (ROOT / "jobs/outside.toml").read_text()
    (folder / "outside.toml").write_text(spec.replace('"GENIE3"', '"GENIE3"\ntrees = 20'))
    (folder / "peers").symlink_to(ROOT / "jobs/peers")
    for output in ("first.h5", "second.h5"):
        figlearn("run", "outside.toml", "-o", output, "--only", f"method={peer}",
                 env=os.environ | {"FIGLEARN_PYTHON": PYTHON})
    found = {name: column[0] for name, column in trials(folder / "first.h5").items()}
    assert found["average_precision"] > 0.99
    # fdrtool takes some of the edges for its null distribution.
    assert found["recall"] > (0.6 if peer == "corpcor" else 0.95)
    # Cross-validation keeps many false edges, but calling every pair an edge would score 1/15.
    assert found["precision"] > (0.2 if peer == "GraphicalLassoCV" else 0.5)
    assert (found["expected_precision"] > 0.8) == (peer == "corpcor")
    assert content(folder / "first.h5") == content(folder / "second.h5")


@pytest.mark.parametrize("peer, start", [
    ("GraphicalLassoCV", f'"{PYTHON}", "peers/graphical_lasso_cv.py"'), ("huge", '"Rscript", "peers/huge.R"'),
    ("EBICglasso", '"Rscript", "peers/ebicglasso.R"'), ("corpcor", '"Rscript", "peers/corpcor.R"'),
], ids=lambda text: text if text.isalpha() else "")
def test_a_released_command_gives_its_functions_scores(figlearn: Program, peer: str, start: str) -> None:
    if not is_installed(peer):
        pytest.skip("jobs/robustness.sh installs its package")
    write_chain(figlearn.folder / "data/made-up/chain")
    (figlearn.folder / "peers").symlink_to(ROOT / "jobs/peers")
    files = '"{signals}", "{weights}", "{adjacency}", "{seconds}"'
    files += ', "{expected_precision}"' * (peer == "corpcor")
    command = f'[[method]]\nname = "command"\ncommand = [{start}, {files}]\n'
    (figlearn.folder / "spec.toml").write_text((ROOT / "jobs/outside.toml").read_text() + command)
    figlearn("run", "spec.toml", "-o", "out.h5", "--only", f"method={peer},command",
             env=os.environ | {"FIGLEARN_PYTHON": PYTHON})
    found = trials(figlearn.folder / "out.h5")
    for score in ("f1", "average_precision", "expected_precision"):
        np.testing.assert_allclose(*found[score], rtol=1e-9)


def test_both_benchmarks_run_the_same_peers_and_every_method_that_is_told_nothing() -> None:
    assert tables_of("outside") == tables_of("robustness")
    assert tables_of("outside")[0] == tables_of("benchmark")[0]


def summarise(table: str, *options: str) -> "subprocess.CompletedProcess[str]":
    command = [sys.executable, str(ROOT / "jobs/peers_summary.py"), "outside", "--method", "mine"]
    return subprocess.run([*command, *options], input=table, capture_output=True, text=True)


def test_the_summary_weighs_families_equally_and_counts_a_failure_as_zero() -> None:
    page = summarise(HEADER + "".join([
        "danube,data/danube/a/s,mine,0,0,0.9,1,0.5,0.9,0.25,1\n",
        "danube,data/danube/a/s,rival,1,0,,,,,,\n",
        "danube,data/danube/b/s,mine,0,1,0.7,1,0.7,0.9,0.25,2\n",
        "danube,data/danube/b/s,rival,0,0,0.8,1,1,,0.25,5\n",
        "new,data/new/c/s,mine,0,0,0.2,0.5,0.6,0.5,0.5,9\n",
        "new,data/new/c/s,rival,0,0,0.5,0.5,1,,0.5,7\n",
    ]), "--status", "5 done, 1 failed, 0 left\n1 failed: passed its time limit of 600 s\n"
                    "  such as df36745d7fd9181c (rival on a)\n").stdout
    assert "| rival | no | 2 of 3 | 0.750 | 0.750 | 0.650 | 0.450 |" in page
    assert "| passed its time limit of 600 s | rival on a | 1 |" in page
    assert "| mine | 0.750 | 0.500 | 3 | 0 | 1 | 2.000 | 9.000 |" in page
    assert "| rival | 0.500 | 0.450 | 3 | 1 | 0 | 6.000 | 7.000 |" in page
    assert "| mean | **0.500** | 0.450 | 0.533 |" in page
    assert "| new | rival | 0.500 | 0.200 | -0.300 |\n| danube | rival | 0.400 | 0.800 | +0.400 |" in page
    assert "| mean | 0.700 | 0.600 | 0.200 |" in page
    assert "| rival | a |" in page
    assert "Asadi et al. 2015" in page and "Sachs" not in page


def test_the_summary_refuses_methods_that_ran_on_different_inputs() -> None:
    done = summarise(HEADER + "".join(f"f,{name},{method},0,0,1,1,1,,0.5,1\n"
                                      for name, method in [("a", "mine"), ("b", "mine"), ("a", "rival")]))
    assert (done.returncode, done.stdout) == (2, "") and "different inputs" in done.stderr


def run_job(clone: Path, script: str, *arguments: str) -> "subprocess.CompletedProcess[str]":
    """In a copy of jobs/ that installs nothing, so that the project's own pages stay as they are."""
    shutil.copytree(ROOT / "jobs", clone / "jobs", dirs_exist_ok=True)
    (clone / "jobs/setup.sh").write_text("#!/bin/sh\n")
    return subprocess.run([clone / "jobs" / script, *arguments], cwd=clone.parent, capture_output=True,
                          text=True, env=os.environ | {"FIGLEARN": str(PROGRAM.resolve()),
                                                       "FIGLEARN_PYTHON": PYTHON})


def test_the_outside_job_writes_a_page_with_no_path_and_goes_on_after_a_move(tmp_path: Path) -> None:
    for seed, name in enumerate(["danube/a", "danube/b", "proteins/c"]):
        write_chain(tmp_path / "my data" / name, seed)
    clone, only = tmp_path / "clone", "--only=method=figlearn-plus,cgl,correlation"
    done = run_job(clone, "outside.sh", "my data", only)
    assert done.returncode == 0, done.stderr
    page = (clone / "results/outside.md").read_text()
    assert "Sachs et al. 2005" in page and "## Mean ranks" in page and str(tmp_path) not in page

    (tmp_path / "my data").rename(tmp_path / "moved")
    assert run_job(clone, "outside.sh", "my data", only).returncode == 2
    assert run_job(clone, "outside.sh", "moved", only).returncode == 0
    # Trials that ran again would have other times.
    assert (clone / "results/outside.md").read_text() == page


def test_the_robustness_job_writes_a_row_for_each_break(tmp_path: Path) -> None:
    clone = tmp_path / "clone"
    done = run_job(clone, "robustness.sh", "--only=method=figlearn-plus,correlation")
    assert done.returncode == 0, done.stderr
    f1 = (clone / "results/robustness.md").read_text().split("## F1")[1].split("\n\n")[1]
    rows = dict(re.findall(r"^\| (.+?) \| \**([\d.]+)", f1, re.MULTILINE))
    breaks = [table["label"] for table in tables_of("robustness", "signals")]
    assert list(rows) == [*breaks, "a directed acyclic graph", "mean"]
    assert float(rows["no break"]) > 0.9
