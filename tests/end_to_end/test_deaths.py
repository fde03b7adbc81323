"""Trials that kill their process, nodes that are short of memory, and locks that outlive their run."""

import fcntl
import os
import signal
import time

import pytest
from background import Job
from crashing import write_crashing_sweep
from sweeps import counts, files_in, spec, trials, wait_until

RUN = ("run", "spec.toml", "-o", "out.h5")


def runs_until_finished(figlearn, *flags, ranks):
    # Killed ranks leave their shared memory behind.
    environment = os.environ | {"OMPI_MCA_btl_vader_backing_directory": str(figlearn.folder)}
    for runs in range(1, 6):
        if " 0 left, after" in figlearn(*RUN, *flags, ranks=ranks, status=None, env=environment).stderr:
            return runs
    pytest.fail("the sweep does not finish")


def assert_only_killers_failed(figlearn):
    found = trials(figlearn.folder / "out.h5")
    assert list(found["status"] == "failed") == list(found["method.kills"] != "nothing")
    assert all("died twice" in error for error in found["error"][found["status"] == "failed"])


@pytest.mark.parametrize("ranks, crashing", [(None, 1), (2, 3)])
def test_trials_that_crash_cost_one_run_between_them(figlearn, ranks, crashing):
    write_crashing_sweep(figlearn.folder, "trial", crashing, sound=2)
    assert runs_until_finished(figlearn, ranks=ranks) == 2
    assert counts(figlearn, "out.h5") == (2, crashing, 0)
    assert_only_killers_failed(figlearn)
    assert (figlearn.folder / "deaths").read_text().count("\n") <= 2 * crashing
    assert [name for name in files_in(figlearn.folder) if name.startswith("out.h5")] == ["out.h5"]
    if ranks is None:
        assert runs_until_finished(figlearn, "--retry-failed", ranks=ranks) == 1


@pytest.mark.parametrize("ranks", [None, 3])
def test_a_trial_that_ends_the_whole_run_fails_at_its_second_death(figlearn, ranks):
    write_crashing_sweep(figlearn.folder, "rank", crashing=1, sound=3)
    assert runs_until_finished(figlearn, "--retry-failed", ranks=ranks) == 3
    assert counts(figlearn, "out.h5") == (3, 1, 0)
    assert_only_killers_failed(figlearn)


@pytest.mark.parametrize("granted", [
    {"SLURM_MEM_PER_NODE": "159"}, {"SLURM_MEM_PER_CPU": "53", "SLURM_CPUS_ON_NODE": "3"}, {},
])
def test_no_more_trials_run_at_once_than_the_node_holds(figlearn, granted):
    """Three ranks take 150 MB, and each trial is estimated at 10 MB."""
    command = '["sh", "-c", "mkdir busy || touch overlap; sleep 0.3; rmdir busy; cp zeros $0", "{weights}"]'
    (figlearn.folder / "zeros").write_text((",".join("0" * 300) + "\n") * 300)
    (figlearn.folder / "spec.toml").write_text(
        spec("repeats = 3\nsamples = 5", 'model = "sbm"\nnodes = 300',
             method=f'name = "command"\ncommand = {command}'))
    messages = figlearn(*RUN, ranks=3, env=os.environ | granted).stderr
    assert (figlearn.folder / "overlap").exists() != bool(granted)
    assert ("Some ranks wait" in messages) == bool(granted)


def test_a_lock_that_a_crashed_node_left_does_not_block(figlearn):
    (figlearn.folder / "spec.toml").write_text(spec())
    figlearn(*RUN, "--time-limit", "1e-6", status=75)
    with open(figlearn.folder / "out.h5.lock", "w") as lock:
        print("elsewhere 7 1000", file=lock, flush=True)
        fcntl.lockf(lock, fcntl.LOCK_EX)
        assert "Running" in figlearn("status", "out.h5").stdout
        os.utime(lock.name, (time.time() - 86400,) * 2)
        assert "Not running" in figlearn("status", "out.h5").stdout
        figlearn(*RUN)
    assert files_in(figlearn.folder) == ["out.h5", "spec.toml"]


def test_a_run_that_was_taken_for_dead_leaves_its_successors_file_alone(figlearn):
    (figlearn.folder / "spec.toml").write_text(spec("repeats = 100_000"))
    with Job(figlearn, *RUN) as job:
        wait_until((figlearn.folder / "out.h5.journal").exists)
        job.send(signal.SIGSTOP, 0)
        (figlearn.folder / "out.h5.lock").unlink()
        figlearn(*RUN, "--force", "--only", "repeat=7")
        job.send(signal.SIGCONT, 0)
        status, messages = job.finish()
    assert status == 1 and "another run took over" in messages
    assert counts(figlearn, "out.h5") == (1, 0, 0)
