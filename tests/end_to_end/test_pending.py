"""What was once asked of a results file stays owed, whatever runs on it later."""

import shutil

import pytest
from sweeps import counts, spec

SPEC = spec(top="repeats = 6\nsamples = [40, 50]")
# It passes before the first trial is handed out.
AT_ONCE = ("--time-limit", "1e-6")


@pytest.fixture
def run(figlearn):
    def run_spec(*flags, text=SPEC, output="out.h5", status=None):
        (figlearn.folder / "spec.toml").write_text(text)
        expected = status or (75 if AT_ONCE[0] in flags else 0)
        return figlearn("run", "spec.toml", "-o", output, *flags, status=expected).stderr
    return run_spec


@pytest.mark.parametrize("narrower, done",
                         [("--only=repeat=0", 2), ("--only=samples=40", 6), ("--shard=1/3", 4)])
def test_a_narrower_run_does_not_finish_a_stopped_sweep(figlearn, run, narrower, done):
    run(*AT_ONCE)
    assert f"{12 - done} left" in run(narrower)
    assert counts(figlearn, "out.h5") == (done, 0, 12 - done)
    figlearn("status", "out.h5", "--check", status=75)
    table = figlearn("table", "out.h5")
    assert "unfinished" in table.stdout + table.stderr
    run()
    figlearn("status", "out.h5", "--check")


def test_parts_add_up_and_what_nobody_asked_for_is_not_owed(figlearn, run):
    run("--only=repeat=0,1", *AT_ONCE)
    run("--only=repeat=1,2", "--only=samples=40", *AT_ONCE)
    run("--only=repeat=5")
    assert counts(figlearn, "out.h5") == (2, 0, 5)


def test_a_shard_remembers_its_share_and_the_whole(figlearn, run):
    run("--shard=0/2", *AT_ONCE)
    run("--shard=0/2", "--only=samples=40")
    assert counts(figlearn, "out.h5") == (3, 0, 3)
    run("--shard=0/2")
    run("--shard=0/2", "--only=samples=40")
    figlearn("merge", "out.h5", "-o", "merged.h5")
    assert counts(figlearn, "merged.h5") == (6, 0, 6)


def test_a_merge_owes_what_each_of_its_files_did(figlearn, run):
    run("--only=samples=40", output="a.h5")
    run("--only=samples=50", *AT_ONCE, output="b.h5")
    figlearn("merge", "a.h5", "b.h5", "-o", "out.h5")
    assert counts(figlearn, "out.h5") == (6, 0, 6)


def test_graphs_that_are_still_to_keep_are_left(figlearn, run):
    run()
    keeping = "keep = 2\n" + SPEC
    run(*AT_ONCE, text=keeping)
    run("--only=repeat=0", text=keeping)
    assert counts(figlearn, "out.h5") == (12, 0, 2)
    run(text=keeping)
    figlearn("status", "out.h5", "--check")


def test_only_taking_trials_out_of_the_spec_gives_them_up(figlearn, run):
    run(*AT_ONCE)
    assert "no longer asks for 4 trials" in run("--only=repeat=0", text=SPEC.replace("= 6", "= 4"))
    assert counts(figlearn, "out.h5") == (2, 0, 6)


@pytest.mark.parametrize("sample", ["unfinished-counts.h5", "unfinished-requests.h5"])
def test_a_stored_shard_goes_on_owing(figlearn, run, root, sample):
    """Both are shard 0/2 of SPEC, stopped at once. The first is from a release that stored only counts."""
    shutil.copy(root / "tests/formats" / sample, figlearn.folder / "out.h5")
    run("--shard=0/2", "--only=samples=40")
    assert counts(figlearn, "out.h5") == (3, 0, 3)
