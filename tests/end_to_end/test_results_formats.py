"""Results and journals of every released format version still open, whole."""

import shutil
import sys

import h5py
import numpy as np
from sweeps import counts, trials


def test_version_1_is_read_and_continued(figlearn, root):
    for sample in (root / "tests/formats").glob("results-1.*"):
        shutil.copy(sample, figlearn.folder)
    stored = trials(figlearn.folder / "results-1.h5")
    assert list(stored["repeat"]) == [0, 0]
    assert counts(figlearn, "results-1.h5") == (2, 2, 0)

    # The spec still makes the same ids, so nothing is run again.
    assert "Running" not in figlearn("run", "results-1.toml", "-o", "results-1.h5", status=1).stderr
    folded = trials(figlearn.folder / "results-1.h5")
    for name, column in stored.items():
        np.testing.assert_array_equal(folded[name][folded["repeat"] == 0], column)

    # It also makes the same draws, so the stored values can be computed again.
    figlearn("run", "results-1.toml", "-o", "again.h5", status=1)
    again = trials(figlearn.folder / "again.h5")
    for name in ("id", "filter.label", "status", "f1", "accuracy", "density"):
        np.testing.assert_array_equal(folded[name], again[name])
    with h5py.File(figlearn.folder / "results-1.h5") as old, h5py.File(figlearn.folder / "again.h5") as new:
        assert len(old["kept"]) == 2
        for trial, group in old["kept"].items():
            for name, data in group.items():
                np.testing.assert_allclose(data, new["kept"][trial][name], atol=1e-9)


def test_version_1_merges_with_what_is_written_today(figlearn, root):
    for sample in (root / "tests/formats").glob("results-1.*"):
        shutil.copy(sample, figlearn.folder)
    grown = (figlearn.folder / "results-1.toml").read_text().replace("repeats = 2", "repeats = 3")
    (figlearn.folder / "grown.toml").write_text(grown)
    figlearn("run", "grown.toml", "-o", "new.h5", "--only", "repeat=2", status=1)
    figlearn("merge", "results-1.h5", "new.h5", "-o", "merged.h5")
    merged = trials(figlearn.folder / "merged.h5")
    assert list(merged["repeat"]) == [0, 1, 2] * 2
    assert set(merged["warnings"]) == {""} and np.isnan(merged["expected_precision"]).all()


def test_version_2_is_read_and_continued(figlearn, root):
    for sample in (root / "tests/formats").glob("results-2*"):
        shutil.copy(sample, figlearn.folder)
    stored = trials(figlearn.folder / "results-2.h5")
    assert counts(figlearn, "results-2.h5") == (6, 2, 0)

    # The data set and the command still have the same ids, and the journal has all that the file has.
    assert "Running" not in figlearn("run", "results-2.toml", "-o", "results-2.h5", status=1).stderr
    figlearn("run", "results-2.toml", "-o", "again.h5", status=1)
    folded, again = (trials(figlearn.folder / name) for name in ("results-2.h5", "again.h5"))
    for name, column in stored.items():
        np.testing.assert_array_equal(folded[name][folded["repeat"] == 0], column)
    for name in ("id", "dataset", "gains", "method.command", "error", "density"):
        np.testing.assert_array_equal(folded[name], again[name])
    warned = folded["method"] == "cgl"
    assert all("solver stopped" in text for text in folded["warnings"][warned])
    assert list(folded["expected_precision"][folded["method"] == "command"][2:]) == [0.5, 0.5]


def test_version_3_is_read_and_no_method_has_changed_without_a_new_revision(figlearn, root, monkeypatch):
    monkeypatch.setenv("FIGLEARN_PYTHON", sys.executable)
    for sample in (root / "tests/formats").glob("results-3*"):
        shutil.copy(sample, figlearn.folder)
    stored = trials(figlearn.folder / "results-3.h5")
    assert counts(figlearn, "results-3.h5") == (2 * len(stored["id"]), 0, 0)
    figlearn("run", "results-3.toml", "-o", "results-3.h5")
    figlearn("run", "results-3.toml", "-o", "again.h5")
    folded, again = (trials(figlearn.folder / name) for name in ("results-3.h5", "again.h5"))
    for name, column in stored.items():
        np.testing.assert_array_equal(folded[name][folded["repeat"] == 0], column)
    assert (folded["peak_megabytes"] > 1).all() and list(folded["id"]) == list(again["id"])
    same = folded["code"] == again["code"]
    assert same[folded["method"] == "function"].all()
    for score in ("f1", "average_precision", "weight_error", "expected_precision"):
        # If this fails, raise the method's revision. The tolerance is for other processors.
        np.testing.assert_allclose(folded[score][same], again[score][same], atol=2e-3)


def test_version_4_is_read_with_its_scores_its_rule_and_its_code(figlearn, root, monkeypatch):
    monkeypatch.setenv("FIGLEARN_PYTHON", sys.executable)
    for sample in (root / "tests/formats").glob("results-4.h5*"):
        shutil.copy(sample, figlearn.folder)
    assert counts(figlearn, "results-4.h5") == (6, 0, 0)
    figlearn("unpack", "results-4.h5", "-o", ".")
    for name in ("results-4.toml", "results-4.py"):
        assert (figlearn.folder / name).read_bytes() == (root / "tests/formats" / name).read_bytes()
    assert "rank" not in figlearn("run", "results-4.toml", "-o", "results-4.h5").stderr
    figlearn("run", "results-4.toml", "-o", "again.h5")
    folded, again = (trials(figlearn.folder / name) for name in ("results-4.h5", "again.h5"))
    same = folded["code"] == again["code"]
    for score in ("found", "shd", "mcc", "laplacian_error", "nmi"):
        assert np.isfinite(again[score]).all()
        # As above.
        np.testing.assert_allclose(folded[score][same], again[score][same], atol=2e-3)


def test_a_change_on_data_sets_alone_makes_no_simulation_stale(figlearn, root):
    for sample in (root / "tests/formats").glob("results-[12]*"):
        shutil.copy(sample, figlearn.folder)
    grown = (figlearn.folder / "results-1.toml").read_text()
    grown += '[[method]]\nname = "figlearn"\niterations = 3\n'
    dataset = '[[dataset]]\nsignals = "results-2-signals.csv"\ntruth = "results-2-truth.csv"\n'
    for text in (grown, grown + dataset):
        (figlearn.folder / "grown.toml").write_text(text)
        assert "another version" not in figlearn("run", "grown.toml", "-o", "results-1.h5", status=1).stderr
    assert "Stale" not in figlearn("status", "results-1.h5").stdout

    with h5py.File(figlearn.folder / "results-1.h5", "r+") as file:
        stored = file["plan"].attrs["json"]
        file["plan"].attrs["json"] = stored.replace('data sets":"revision 2', 'data sets":"revision 1')
    assert "Stale: the method figlearn on data sets" in figlearn("status", "results-1.h5").stdout
