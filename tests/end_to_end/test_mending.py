"""Edited code, and the ways to mend a sweep in place."""

import shutil
import signal

import h5py
import pytest
from background import Job
from own_code import RUN, TRIANGLE, function, noted, replace, run, write
from sweeps import content, counts, files_in, spec, trials, wait_until

BUGGY = "def fit(rows): return path[::-1]"
OTHER = "label = 'mine'\n[[method]]\nname = 'correlation'"


def fix_and_grow(figlearn):
    replace(figlearn.folder / "mine.py", "path[::-1]", "path[::+1]")
    replace(figlearn.folder / "spec.toml", "repeats = 4", "repeats = 8")


def times_of(figlearn, method):
    """A trial that runs again takes another time."""
    found = trials(figlearn.folder / "out.h5")
    return list(found["seconds"][found["method"] == method])


def test_a_fix_is_never_pooled_with_the_bug(figlearn):
    before = run(figlearn, BUGGY, more=OTHER, top="repeats = 4\nkeep = true")
    others = times_of(figlearn, "correlation")
    assert "Stale" not in figlearn("status", "out.h5").stdout
    replace(figlearn.folder / "mine.py", "def fit", "\ndef fit")
    assert "Stale: mine.py" in figlearn("status", "out.h5").stdout
    assert "another version of mine.py" in figlearn(*RUN).stderr
    fix_and_grow(figlearn)
    for flags in ([], ["--retry-failed"], ["--dry-run"], ["--redo", "repeat=0"],
                  ["--redo=stale", "--only=repeat=0"]):
        assert "mine.py" in figlearn(*RUN, *flags, status=2).stderr
    figlearn(*RUN, "--only", "method=correlation", "--accept-edits")
    figlearn(*RUN, status=2)

    figlearn(*RUN, "--redo", "stale")
    after = trials(figlearn.folder / "out.h5")
    assert list(after["f1"][:8]) == [1] * 8 and times_of(figlearn, "correlation")[:4] == others
    assert len({before["code"][0], *after["code"][:8]}) == 2 and after["code"][8] == "revision 1"
    figlearn("run", "spec.toml", "-o", "fresh.h5")
    assert content(figlearn.folder / "out.h5") == content(figlearn.folder / "fresh.h5")


def test_accepted_edits_keep_the_trials(figlearn):
    before = run(figlearn, BUGGY, top="repeats = 4")
    fix_and_grow(figlearn)
    figlearn(*RUN, "--accept-edits", "--redo", "stale", status=2)
    figlearn(*RUN, "--accept-edits")
    assert times_of(figlearn, "function")[:4] == list(before["seconds"])
    assert "Stale" not in figlearn("status", "out.h5").stdout and "version" not in figlearn(*RUN).stderr


def test_two_versions_under_one_label_stay_apart_in_tables(figlearn):
    run(figlearn, "def fit(rows, version): return path[::-1]", more="label = 'mine'\nversion = 1")
    run(figlearn, "def fit(rows, version): return path", more="label = 'mine'\nversion = [1, 2]")
    for column in ("method.label", "method.name", "method.function"):
        shown = figlearn("table", "out.h5", "--by", column, "--format", "csv")
        assert shown.stdout.count("(code ") == 2 and "more than one version of mine.py" in shown.stderr


def test_depends_and_a_commands_files_count_as_code(figlearn):
    (figlearn.folder / "helper.py").write_text("sign = 1\n")
    (figlearn.folder / "answer").write_text("0,1,0\n1,0,1\n0,1,0\n")
    command = "[[method]]\nname = 'command'\ncommand = ['cp', 'answer', '{weights}']"
    write(figlearn, "import helper\ndef fit(rows): return helper.sign * path", more=command)
    assert "mine.py imports helper.py" in figlearn(*RUN).stderr
    replace(figlearn.folder / "spec.toml", ':fit"', ':fit"\ndepends = ["help*.py"]')
    assert "imports" not in figlearn(*RUN, "--redo", "stale").stderr
    replace(figlearn.folder / "helper.py", "1", "0")
    replace(figlearn.folder / "answer", "1", "0")
    assert "Stale: answer, helper.py" in figlearn("status", "out.h5").stdout
    figlearn(*RUN, "--redo", "stale")
    assert list(trials(figlearn.folder / "out.h5")["f1"]) == [0, 0]


def test_a_built_in_method_of_another_revision_is_stale(figlearn):
    (figlearn.folder / "spec.toml").write_text(spec("repeats = 4"))
    figlearn(*RUN)
    with h5py.File(figlearn.folder / "out.h5", "r+") as file:
        file["plan"].attrs["json"] = file["plan"].attrs["json"].replace('"revision ', '"revision 0.')
    assert "Stale: the method figlearn" in figlearn("status", "out.h5").stdout
    replace(figlearn.folder / "spec.toml", "repeats = 4", "repeats = 8")
    figlearn(*RUN, status=2)
    assert "Running 8 of 8" in figlearn(*RUN, "--redo", "stale").stderr


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_edit_in_the_middle_of_a_sweep_stops_only_that_method(figlearn, jobs):
    write(figlearn, "def fit(rows):\n    note('calls', 1); time.sleep(0.05)\n    return path[::-1]",
          more=OTHER, top="repeats = 100")
    with Job(figlearn, *RUN, "-j", jobs) as job:
        wait_until(lambda: len(noted(figlearn, "calls")) > 3)
        replace(figlearn.folder / "mine.py", "time.sleep(0.05)\n    return path[::-1]", "\n    return path")
        status, messages = job.finish()
    assert status == 1 and "mine.py has changed since this run began" in messages
    done, failed, left = counts(figlearn, "out.h5")
    assert 100 < done < 200 and (failed, left) == (0, 200 - done)
    assert 1 not in trials(figlearn.folder / "out.h5")["f1"][:done - 100]
    figlearn(*RUN, "--redo", "stale")
    assert list(trials(figlearn.folder / "out.h5")["f1"][:100]) == [1] * 100


def test_shards_of_two_versions_do_not_merge(figlearn):
    write(figlearn, BUGGY, top="repeats = 4")
    (figlearn.folder / "shards").mkdir()
    first, second = (("run", "spec.toml", "-o", f"shards/{k}.h5", "--shard", f"{k}/2") for k in range(2))
    merge = ("merge", "shards/0.h5", "shards/1.h5", "-o", "out.h5")
    figlearn(*first)
    fix_and_grow(figlearn)
    figlearn(*second)
    assert "another version of mine.py" in figlearn(*merge, "--mix-specs", status=2).stderr
    figlearn(*first, "--redo", "stale")
    figlearn(*merge)
    assert list(trials(figlearn.folder / "out.h5")["f1"]) == [1] * 8
    replace(figlearn.folder / "mine.py", "+1", "-1")
    assert "Stale: mine.py" in figlearn("status", "out.h5").stdout


def test_a_kill_while_mending_brings_nothing_back_and_loses_nothing_else(figlearn):
    slow = "def fit(rows):\n    note('calls', 1); time.sleep(0.02)\n    return path[::-1]"
    write(figlearn, slow, more=OTHER + "\n[[method]]\nname = 'glasso'", top="repeats = 40\nkeep = true")
    figlearn(*RUN, "--only", "method=correlation,glasso")
    others = times_of(figlearn, "correlation")
    for flags, code in [([], slow), (["--redo", "method=mine", "--prune"], slow.replace("-1", ""))]:
        write(figlearn, code, more=OTHER + "\n[[method]]\nname = 'glasso'" * (not flags),
              top="repeats = 40\nkeep = true")
        calls = len(noted(figlearn, "calls"))
        with Job(figlearn, *RUN, *flags) as job:
            wait_until(lambda: len(noted(figlearn, "calls")) > calls + 15)
            job.send(signal.SIGKILL, 0)
            job.finish()
    done, _, left = counts(figlearn, "out.h5")
    assert 40 < done == 80 - left < 80
    figlearn(*RUN)
    figlearn("run", "spec.toml", "-o", "fresh.h5")
    assert content(figlearn.folder / "out.h5") == content(figlearn.folder / "fresh.h5")
    assert times_of(figlearn, "correlation") == others


def test_a_list_may_gain_a_value_of_another_type(figlearn):
    run(figlearn, "def fit(rows, size): return path", more="size = [1, 2.5]")
    grown = run(figlearn, "def fit(rows, size): return path", more="size = [1, 2.5, 'auto', true]")
    assert len(grown["id"]) == 4
    run(figlearn, "def fit(rows, size): return path", more="size = [1, 2.5, 'auto', 'true']", status=2)


def test_prune_drops_just_what_the_spec_no_longer_makes(figlearn):
    (figlearn.folder / "spec.toml").write_text(spec("repeats = 3", method="name = ['correlation', 'cgl']"))
    figlearn(*RUN)
    times = times_of(figlearn, "cgl")
    (figlearn.folder / "spec.toml").write_text(spec("repeats = 2", method="name = 'cgl'"))
    assert "--prune" in figlearn(*RUN, status=2).stderr
    assert "Dropping 4 trials" in figlearn(*RUN, "--prune", "--dry-run").stderr
    assert counts(figlearn, "out.h5") == (6, 0, 0)
    figlearn(*RUN, "--prune")
    assert counts(figlearn, "out.h5") == (2, 0, 0) and times_of(figlearn, "cgl") == times[:2]
    assert counts(figlearn, "out.h5.bak") == (6, 0, 0)
    assert "--redo method=gls: " in figlearn(*RUN, "--redo", "method=gls", status=2).stderr


def test_force_keeps_the_trials_that_it_would_not_make_again(figlearn):
    (figlearn.folder / "spec.toml").write_text(spec("keep = true", method="name = ['correlation', 'cgl']"))
    figlearn(*RUN)
    figlearn(*RUN, "--force")
    assert files_in(figlearn.folder) == ["out.h5", "spec.toml"]
    whole = content(figlearn.folder / "out.h5")
    assert "--redo" in figlearn(*RUN, "--force", "--only", "method=cgl").stderr
    assert content(figlearn.folder / "out.h5.bak") == whole
    figlearn(*RUN, "--force", "--only", "method=correlation")
    assert content(figlearn.folder / "out.h5.bak.1") == whole


def test_an_old_commands_trials_are_taken_as_they_are(figlearn, root):
    for sample in (root / "tests/formats").glob("results-2*"):
        shutil.copy(sample, figlearn.folder)
    (figlearn.folder / "helper").write_text("one")
    replace(figlearn.folder / "results-2.toml", 'name = "command"', 'name = "command"\ndepends = ["helper"]')
    said = figlearn("run", "results-2.toml", "-o", "results-2.h5", status=1).stderr
    assert "Running" not in said and "version" not in said
    (figlearn.folder / "helper").write_text("two")
    assert "Stale: helper" in figlearn("status", "results-2.h5").stdout


def test_trials_that_are_only_in_the_journal_are_not_finished(figlearn, root):
    for sample in (root / "tests/formats").glob("results-2*"):
        shutil.copy(sample, figlearn.folder)
    assert "Unsaved" in figlearn("status", "--check", "results-2.h5", status=75).stdout
    assert "is a results file" in figlearn("run", "results-2.h5", "-o", "out.h5", status=2).stderr


def test_kept_trials_are_lean_and_the_same_however_the_sweep_grew(figlearn):
    for repeats, output in [(300, "out.h5"), (301, "out.h5"), (500, "out.h5"), (500, "fresh.h5")]:
        (figlearn.folder / "spec.toml").write_text(spec(f"keep = true\nrepeats = {repeats}", TRIANGLE))
        figlearn("run", "spec.toml", "-o", output)
    grown = content(figlearn.folder / "out.h5")
    assert grown == content(figlearn.folder / "fresh.h5")
    arrays = sum(len(data) for name, data in grown.items() if "/" in name)
    (figlearn.folder / "spec.toml").write_text(spec("repeats = 500", TRIANGLE))
    figlearn("run", "spec.toml", "-o", "bare.h5")
    sizes = [(figlearn.folder / name).stat().st_size for name in ("fresh.h5", "bare.h5", "out.h5")]
    assert sizes[0] - sizes[1] - arrays < 500 * 1000 and sizes[2] < 1.1 * sizes[0]


def test_a_dry_run_goes_by_the_stored_times(figlearn):
    run(figlearn, "def fit(rows):\n    time.sleep(0.3)\n    return path")
    stored = times_of(figlearn, "function")[0]
    (figlearn.folder / "spec.toml").write_text(spec("repeats = 3601", TRIANGLE, method=function()))
    hours = float(figlearn(*RUN, "--dry-run").stdout.split("about ")[1].split()[0])
    assert hours == pytest.approx(stored, rel=0.01)
