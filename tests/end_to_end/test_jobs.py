"""`run -j`: ranks on this machine, with no launcher."""

import os
import pty
import resource
import signal
import subprocess

import pytest
from background import Job, children_of, is_alive
from conftest import Program
from crashing import write_crashing_sweep
from sweeps import content, counts, files_in, spec, wait_until

RUN = ("run", "spec.toml", "-o", "out.h5")
TRIALS = 600
SPEC = spec(top=f"repeats = {TRIALS}\nkeep = 5", method='name = "figlearn"\niterations = 300')


@pytest.fixture(scope="module")
def under_mpirun(tmp_path_factory):
    figlearn = Program(tmp_path_factory.mktemp("under_mpirun"))
    (figlearn.folder / "spec.toml").write_text(SPEC)
    figlearn(*RUN, ranks=2)
    return content(figlearn.folder / "out.h5")


@pytest.fixture
def sweep(figlearn):
    (figlearn.folder / "spec.toml").write_text(SPEC)
    return figlearn


def ranks_at_work(figlearn, job):
    journal = figlearn.folder / "out.h5.journal"
    wait_until(lambda: journal.exists() and journal.stat().st_size > 5000)
    return [job.process.pid, *children_of(job.process.pid)]


def test_it_gives_the_bits_of_mpirun_and_needs_nothing_on_the_path(sweep, under_mpirun):
    assert "on 3 ranks" in sweep(*RUN, "-j", 3, env=os.environ | {"PATH": ""}).stderr
    assert content(sweep.folder / "out.h5") == under_mpirun
    assert files_in(sweep.folder) == ["out.h5", "spec.toml"]


@pytest.mark.parametrize("cores, threads, ranks", [(1, 1, "1 rank"), (2, 1, "2 ranks"), (2, 2, "1 rank")])
def test_zero_is_as_many_as_the_cores_allow(sweep, cores, threads, ranks):
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    if len(allowed) < cores:
        pytest.skip("this machine has one core")
    done = sweep(*RUN, "-j", 0, "--threads", threads, "--only", "repeat=0",
                 preexec_fn=lambda: os.sched_setaffinity(0, allowed))
    assert f"on {ranks}." in done.stderr


@pytest.mark.parametrize("number, victims", [
    (signal.SIGTERM, [0]), (signal.SIGUSR1, [2]), (signal.SIGINT, [0, 1, 2]),
    (signal.SIGKILL, [0]), (signal.SIGKILL, [1]),
])
def test_a_signal_ends_every_rank_and_the_same_command_goes_on(sweep, under_mpirun, number, victims):
    with Job(sweep, *RUN, "-j", 3) as job:
        ranks = ranks_at_work(sweep, job)
        for victim in victims:
            os.kill(ranks[victim], number)
        status, messages = job.finish()
    wait_until(lambda: not any(map(is_alive, ranks)))
    if number != signal.SIGKILL:
        assert status == 75 and messages.count(number.name) == 1
    elif victims != [0]:
        assert status == 75 and "rank 1 was ended by signal 9" in messages
    assert 0 < counts(sweep, "out.h5")[0] < TRIALS
    sweep(*RUN, "-j", 2)
    assert content(sweep.folder / "out.h5") == under_mpirun


def test_trials_that_crash_are_found_and_the_rest_finish(figlearn):
    write_crashing_sweep(figlearn.folder, "trial", crashing=2, sound=2)
    assert figlearn(*RUN, "-j", 2, status=None).returncode in (75, -signal.SIGKILL)
    figlearn(*RUN, "-j", 2, status=1)
    assert counts(figlearn, "out.h5") == (2, 2, 0)


def test_messages_larger_than_a_socket_holds_cross_both_ways(figlearn):
    rows = "\n".join(",".join(str((7 * i * j + i * i + j) % 101) for j in range(200)) for i in range(600))
    (figlearn.folder / "signals.csv").write_text(rows)
    (figlearn.folder / "truth.csv").write_text("source,target\np0,p1\n")
    (figlearn.folder / "spec.toml").write_text(
        'repeats = 1\nkeep = 1\n[[dataset]]\nsignals = "signals.csv"\ntruth = "truth.csv"\n'
        '[[method]]\nname = "correlation"\nthreshold = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]\n')
    figlearn("run", "spec.toml", "-o", "alone.h5")
    figlearn(*RUN, "-j", 3)
    assert content(figlearn.folder / "out.h5") == content(figlearn.folder / "alone.h5")


def test_a_terminal_gets_a_bar(sweep):
    terminal, its_other_end = pty.openpty()
    with subprocess.Popen(sweep.command(*RUN, "-j", 2), cwd=sweep.folder, stderr=its_other_end) as process:
        os.close(its_other_end)
        shown = b""
        while b"\rRunning [" not in shown:
            shown += os.read(terminal, 1000)
        process.terminate()
    os.close(terminal)
    assert process.returncode == 75


def test_a_fault_is_told_once(sweep):
    assert sweep("run", "absent.toml", "-o", "out.h5", "-j", 4, status=2).stderr.count("absent.toml") == 1
    assert "at most 1024" in sweep(*RUN, "-j", 1025, status=2).stderr
    assert sweep(*RUN, "-j", 2, ranks=2, status=2).stderr.count("use one or the other") == 1
    few_files = sweep(*RUN, "-j", 40, status=1,
                      preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (8, 8)))
    assert few_files.stderr.count("cannot start more than") == 1
    assert files_in(sweep.folder) == ["spec.toml"]
