"""Sweeps that grow, fail, are split and are joined."""

import csv
import shutil

import h5py
import numpy as np
import pytest
import scipy.linalg
from sweeps import content, counts, files_in, spec, trials


def run(figlearn, text, output, *flags, **options):
    (figlearn.folder / "spec.toml").write_text(text)
    return figlearn("run", "spec.toml", "-o", output, *flags, **options)


def test_a_grown_spec_runs_only_its_new_trials(figlearn):
    grown = spec(top="repeats = 3", graph='model = "sbm"\nnodes = [8, 12]')
    run(figlearn, spec(), "out.h5")
    before = trials(figlearn.folder / "out.h5")
    assert "6 trials, 4 to run" in run(figlearn, grown, "out.h5", "--dry-run").stdout
    run(figlearn, grown, "out.h5")
    run(figlearn, grown, "whole.h5")
    after = trials(figlearn.folder / "out.h5")
    assert np.array_equal(after["seconds"][np.isin(after["id"], before["id"])], before["seconds"])
    assert content(figlearn.folder / "out.h5") == content(figlearn.folder / "whole.h5")
    assert files_in(figlearn.folder) == ["out.h5", "spec.toml", "whole.h5"]


def test_a_finished_sweep_is_left_alone(figlearn):
    run(figlearn, spec(), "out.h5")
    before = (figlearn.folder / "out.h5").stat()
    run(figlearn, spec(), "out.h5")
    assert (figlearn.folder / "out.h5").stat().st_mtime_ns == before.st_mtime_ns


@pytest.mark.parametrize("changed, difference", [
    (spec(top="repeats = 2\nseed = 1"), "seed = 0, but the spec has seed = 1"),
    (spec(top="repeats = 1"), "repeats = 2, but the spec has repeats = 1"),
    (spec(method='name = "figlearn"\niterations = 9'), "= 20, but the spec has method.iterations = 9"),
    (spec(filter='kind = "normal"'), "filter = heat, which the spec lacks"),
])
def test_a_conflicting_spec_is_refused_with_the_difference(figlearn, changed, difference):
    run(figlearn, spec(), "out.h5")
    before = (figlearn.folder / "out.h5").read_bytes()
    assert difference in run(figlearn, changed, "out.h5", status=2).stderr
    assert (figlearn.folder / "out.h5").read_bytes() == before
    run(figlearn, changed, "out.h5", "--force")
    assert (figlearn.folder / "out.h5").read_bytes() != before


@pytest.mark.parametrize("kind", ["text", "foreign", "cut", "newer"])
def test_a_file_that_is_not_ours_to_continue_is_never_replaced(figlearn, kind):
    path = figlearn.folder / "out.h5"
    run(figlearn, spec(), "out.h5")
    if kind in ("text", "cut"):
        path.write_bytes(b"my thesis" if kind == "text" else path.read_bytes()[:5000])
    else:
        with h5py.File(path, "w" if kind == "foreign" else "r+") as file:
            file.attrs["format_version"] = 99
    before = path.read_bytes()
    assert run(figlearn, spec(), "out.h5", status=2).stderr.startswith("figlearn: out.h5: ")
    assert figlearn("status", "out.h5", status=2).stderr.count("\n") == 1
    assert path.read_bytes() == before


def test_failed_trials_are_recorded_and_can_be_retried(figlearn):
    overflow = 'kind = "heat"\n[[filter]]\nkind = "polynomial"\ncoefficients = [1e308, 1e308]'
    run(figlearn, spec(top="repeats = 2\ntrial_time_limit = 1e-9", filter=overflow), "out.h5", status=1)
    failed = trials(figlearn.folder / "out.h5")
    assert set(failed["status"]) == {"failed"} and np.isnan(failed["f1"]).all()
    assert ["time limit" in error for error in failed["error"]] == [True, True, False, False]
    assert "NaN" in figlearn("status", "out.h5", "--check", status=1).stdout
    run(figlearn, spec(filter=overflow), "out.h5", status=1)
    assert counts(figlearn, "out.h5") == (0, 4, 0)
    run(figlearn, spec(filter=overflow), "out.h5", "--retry-failed", status=1, ranks=2)
    assert counts(figlearn, "out.h5") == (2, 2, 0)


def test_a_trial_is_stopped_at_its_time_limit(figlearn):
    endless = 'name = "figlearn"\niterations = [1, 10_000_000]'
    run(figlearn, spec(top="repeats = 1\ntrial_time_limit = 0.3", graph='model = "sbm"\nnodes = 70',
                       method=endless), "out.h5", status=1, timeout=60)
    assert list(trials(figlearn.folder / "out.h5")["status"]) == ["ok", "failed"]


@pytest.mark.parametrize("ranks, repeats", [(64, 150), (7, 2)])
def test_many_ranks_give_the_scores_of_one(figlearn, ranks, repeats):
    text = spec(top=f"repeats = {repeats}\nkeep = 2", method='name = ["cgl-paper", "figlearn-plus"]')
    run(figlearn, text, "one.h5")
    run(figlearn, text, "many.h5", ranks=ranks)
    assert content(figlearn.folder / "many.h5") == content(figlearn.folder / "one.h5")


def test_shards_merge_to_the_results_of_one_run(figlearn):
    text = spec(top="repeats = 5\nkeep = 1\nsamples = [50, 60]")
    run(figlearn, text, "whole.h5")
    for shard in range(3):
        run(figlearn, text, f"{shard}.h5", "--shard", f"{shard}/3")
    figlearn("merge", "0.h5", "1.h5", "-o", "part.h5")
    assert counts(figlearn, "part.h5")[2] == counts(figlearn, "2.h5")[0] > 0
    assert "duplicates" in figlearn("merge", "2.h5", "part.h5", "1.h5", "-o", "merged.h5").stderr
    assert content(figlearn.folder / "merged.h5") == content(figlearn.folder / "whole.h5")
    assert "exists already" in figlearn("merge", "0.h5", "-o", "merged.h5", status=2).stderr
    run(figlearn, text, "part.h5")
    assert content(figlearn.folder / "part.h5") == content(figlearn.folder / "whole.h5")


def test_merge_refuses_other_scores_and_other_specs(figlearn):
    run(figlearn, spec(), "a.h5")
    run(figlearn, spec(top="repeats = 2\nseed = 5"), "seed.h5")
    shutil.copy(figlearn.folder / "a.h5", figlearn.folder / "edited.h5")
    with h5py.File(figlearn.folder / "edited.h5", "r+") as file:
        file["trials/recall"][1] = 0.125
    assert "recall is 0.125 here" in figlearn("merge", "a.h5", "edited.h5", "-o", "m.h5", status=2).stderr
    assert "seed = 5" in figlearn("merge", "a.h5", "seed.h5", "-o", "m.h5", status=2).stderr
    assert not (figlearn.folder / "m.h5").exists()
    figlearn("merge", "a.h5", "seed.h5", "-o", "m.h5", "--mix-specs")
    assert list(trials(figlearn.folder / "m.h5")["seed"]) == [0, 0, 5, 5]


def test_kept_graphs_give_the_recorded_scores_and_can_be_asked_for_later(figlearn):
    run(figlearn, spec(), "out.h5")
    run(figlearn, spec(top="repeats = 2\nkeep = true"), "out.h5")
    ours = trials(figlearn.folder / "out.h5")
    with h5py.File(figlearn.folder / "out.h5") as file:
        for trial, accuracy in zip(ours["id"], ours["accuracy"]):
            kept = file["kept"][trial]
            assert (kept["true_weights"][:] == kept["adjacency"][:]).mean() == pytest.approx(accuracy)
            assert np.allclose(kept["true_response"], np.exp(-0.1 * kept["true_eigenvalues"][:]))
            assert len(kept["loss"]) == 20 and len(kept["response"]) == 12


def test_an_edge_list_is_known_by_its_content(figlearn):
    edges = figlearn.folder / "edges.csv"
    edges.write_text("source,target,weight\na,b,1\nb,c,2\nc,d,1\n")
    text = spec(top="repeats = 1\nsamples = 20000", graph='model = "edge-list"\nfile = "edges.csv"')
    run(figlearn, text, "out.h5", ranks=2)
    figlearn("generate", "spec.toml", "-o", "in")
    (row,) = csv.DictReader((figlearn.folder / "in/trials.csv").read_text().splitlines())
    graph, signals = (np.loadtxt(figlearn.folder / "in" / row[name], delimiter=",", skiprows=1)
                      for name in ("graph_file", "signals_file"))
    assert row["id"] == trials(figlearn.folder / "out.h5")["id"][0]
    assert np.array_equal(np.triu(graph), np.diag([1, 2, 1], 1))
    heat_squared = scipy.linalg.expm(-0.2 * (np.diag(graph.sum(0)) - graph))
    assert np.allclose(np.cov(signals.T), heat_squared, atol=0.04)
    assert "exists already" in figlearn("generate", "spec.toml", "-o", "in", status=2).stderr
    edges.write_text("a,b\nb,c\nc,d\n")
    assert "graph.checksum" in run(figlearn, text, "out.h5", status=2).stderr


def test_every_listed_table_is_a_valid_spec(figlearn):
    need_files = ("edge-list", "dataset", "command", "function", "score")
    names = [line.split()[0] for line in figlearn("list").stdout.splitlines() if line.startswith("  ")]
    tables = "".join(figlearn("list", name).stdout for name in names if name not in need_files)
    assert {"sbm", "heat", "figlearn"} < set(names)
    assert "trials" in run(figlearn, tables, "out.h5", "--dry-run").stdout
