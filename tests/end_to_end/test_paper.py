"""The paper's experiment, against its published table and the reference data."""

import csv
import subprocess

import h5py
import numpy as np
import pytest
from conftest import Program
from sweeps import content, trials

SCORES = ("f1", "precision", "recall", "accuracy")


@pytest.fixture(scope="module")
def paper_results(tmp_path_factory, root):
    figlearn = Program(tmp_path_factory.mktemp("paper"))
    figlearn("run", root / "jobs/paper.toml", "-o", "paper.h5", ranks=2)
    return figlearn.folder / "paper.h5"


def test_all_36_figures_are_within_a_hundredth_of_the_papers(paper_results, root):
    ours = trials(paper_results)
    lines = (root / "results/published.csv").read_text().splitlines()
    published = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    assert len(published) == 9
    for row in published:
        chosen = (ours["filter"] == row["filter"]) & (ours["method"] == row["method"])
        assert chosen.sum() == 60
        for score in SCORES:
            assert ours[score][chosen].mean() == pytest.approx(float(row[score]), abs=0.01), (row, score)


def test_single_trials_match_the_reference(paper_results, reference_data):
    ours = trials(paper_results)
    f1 = dict(zip(zip(ours["method"], ours["filter"], ours["nodes"], ours["repeat"]), ours["f1"]))
    differences = {}
    for row in csv.DictReader((reference_data / "paper-trials.csv").read_text().splitlines()):
        own = f1[row["method"], row["filter"], int(row["nodes"]), int(row["repeat"])]
        differences.setdefault(row["method"], []).append(abs(own - float(row["f1"])))
    assert [len(values) for values in differences.values()] == [180] * 3
    assert max(np.median(values) for values in differences.values()) <= 0.005


def test_generated_graphs_and_noise_are_the_papers(figlearn, root, reference_data):
    # A filter of constant gain passes the noise itself, up to rounding.
    text = (root / "jobs/paper.toml").read_text() + '[[filter]]\nkind = "polynomial"\ncoefficients = [1]\n'
    (figlearn.folder / "spec.toml").write_text(text)
    figlearn("generate", "spec.toml", "-o", "in", "--format", "npy",
             "--only", "filter=polynomial", "--only", "method=figlearn")
    rows = list(csv.DictReader((figlearn.folder / "in/trials.csv").read_text().splitlines()))
    assert len(rows) == 60
    with h5py.File(reference_data / "paper-inputs.h5") as reference:
        for row in rows:
            expected = reference["nodes" + row["nodes"]]
            graph = np.load(figlearn.folder / "in" / row["graph_file"])
            signals = np.load(figlearn.folder / "in" / row["signals_file"])
            assert np.array_equal(graph, expected["adjacency"][int(row["repeat"])])
            assert np.abs(signals - expected["noise"][:]).max() < 1e-12


def test_scores_are_the_same_bits_on_any_number_of_ranks(figlearn, root, paper_results):
    for ranks in (None, 5):
        figlearn("run", root / "jobs/paper.toml", "-o", f"{ranks}.h5", "--only", "repeat=0,2", ranks=ranks)
    assert content(figlearn.folder / "None.h5") == content(figlearn.folder / "5.h5")
    alone, on_two = trials(figlearn.folder / "None.h5"), trials(paper_results)
    shared = np.isin(on_two["id"], alone["id"])
    for score in (*SCORES, "auc", "average_precision", "weight_error"):
        assert alone[score].tobytes() == on_two[score][shared].tobytes()


def test_h5dump_and_h5py_read_the_results_and_their_provenance(paper_results, root):
    dump = subprocess.run(["h5dump", "-g", "trials", paper_results], capture_output=True, text=True)
    assert dump.returncode == 0 and "gsi-paper" in dump.stdout
    with h5py.File(paper_results) as file:
        assert file.attrs["format_version"] == 4
        assert file.attrs["spec"] == (root / "jobs/paper.toml").read_text()
        assert "PETSc" in file.attrs["libraries"] and file.attrs["version"] and file.attrs["commit"]
        assert {column.shape for column in file["trials"].values()} == {(540,)}
    ours = trials(paper_results)
    assert np.array_equal(np.isnan(ours["filter.scale"]), ours["filter"] == "normal")
