"""Threads, GPUs and memory for each method, fair measures, and pre-emption. The GPUs are only names."""

import itertools
import os
import signal
import time

import pytest
from background import Job
from own_code import RUN, function, noted, run, write
from sweeps import counts, spec, trials, wait_until

WATCHED = """
def fit(rows, kind):
    start = time.time()
    time.sleep(0.15)
    seen = [os.environ.get(name) for name in ("CUDA_VISIBLE_DEVICES", "OMP_NUM_THREADS")]
    note("calls", (kind, *seen, start, time.time()))
    return path
"""


def watched_calls(figlearn, resources, *flags, **options):
    plain = function(more="kind = 'plain'")
    write(figlearn, WATCHED, f"kind = 'large'\nresources = {resources}\n[[method]]\n{plain}", "repeats = 10")
    figlearn(*RUN, *flags, **options)
    calls = [eval(line) for line in noted(figlearn, "calls")]
    return calls, [(a, b) for a, b in itertools.permutations(calls, 2) if a[3] < b[4] and b[3] < a[4]]


@pytest.mark.parametrize("flags, ranks", [(["-j", 3], None), ([], 3)])
def test_ranks_share_out_the_gpus_and_the_others_go_on(figlearn, flags, ranks):
    calls, overlaps = watched_calls(figlearn, "{ gpus = 1 }", *flags, ranks=ranks,
                                    env=os.environ | {"CUDA_VISIBLE_DEVICES": "GPU-a,GPU-b"})
    assert {call[:2] for call in calls} == {("large", "GPU-a"), ("large", "GPU-b"), ("plain", "")}
    together = {(a[1], b[1]) for a, b in overlaps}
    assert {("GPU-a", "GPU-b"), ("GPU-a", "")} <= together
    assert not {("GPU-a", "GPU-a"), ("GPU-b", "GPU-b")} & together
    assert len(noted(figlearn, "loads")) <= 6


def test_no_idle_interpreter_keeps_a_gpu_that_another_method_has(figlearn):
    code = ("import fcntl\ngpu = open('gpu', 'w')\nfcntl.lockf(gpu, fcntl.LOCK_EX | fcntl.LOCK_NB)\n"
            "def fit(rows): return path")
    write(figlearn, code, file="other.py")
    write(figlearn, code, "resources.gpus = 1\n[[method]]\n" + function("other.py:fit", "resources.gpus = 1"))
    figlearn(*RUN, env=os.environ | {"CUDA_VISIBLE_DEVICES": "0"})
    assert counts(figlearn, "out.h5") == (2, 0, 0)


def test_a_method_with_all_the_threads_runs_alone(figlearn):
    calls, overlaps = watched_calls(figlearn, "{ threads = 2 }", "-j", 2)
    assert {(call[0], call[2]) for call in calls} == {("large", "2"), ("plain", "1")}
    assert {a[0] for a, _ in overlaps} == {"plain"}


def test_a_command_gets_the_ranks_threads_and_a_seed(figlearn):
    script = "echo $OMP_NUM_THREADS {seed} >>seen; (echo 0,1; echo 1,0) >{weights}; : {adjacency}"
    command = ["sh", "-c", script]
    (figlearn.folder / "spec.toml").write_text(
        spec(graph='model = "grid"\nnodes = 2', method=f"name = 'command'\ncommand = {command}\nthetta = 1"))
    assert "the command has no {thetta}" in figlearn(*RUN, "--threads", 2).stderr
    threads, seeds = zip(*map(str.split, noted(figlearn, "seen")))
    assert threads == ("2", "2") and len(set(map(int, seeds))) == 2
    assert "names {adjacency} but did not write it" in trials(figlearn.folder / "out.h5")["warnings"][0]


def test_each_trial_has_its_own_peak_of_memory(figlearn):
    found = run(figlearn, "def fit(rows, size):\n    np.ones(size)\n    return path",
                more="size = [25_000_000, 1]")
    assert found["peak_megabytes"][0] - found["peak_megabytes"][1] == pytest.approx(200, abs=10)
    (figlearn.folder / "spec.toml").write_text(
        spec("repeats = 1\nsamples = [500_000, 10]", 'model = "grid"\nnodes = 25',
             method="name = 'correlation'"))
    figlearn("run", "spec.toml", "-o", "built-in.h5")
    large, small = trials(figlearn.folder / "built-in.h5")["peak_megabytes"]
    assert 90 < large - small < 220
    assert "peak" in figlearn("table", "built-in.h5", "--scores", "peak_megabytes").stdout


@pytest.mark.parametrize("limit, cause", [('memory = "1M"', "memory limit"), ("seconds = 1e-3", "time")])
def test_a_built_in_method_has_limits_that_count_its_covariance(figlearn, limit, cause):
    """The covariance is 500 million operations, and the rest a few thousand."""
    (figlearn.folder / "spec.toml").write_text(
        spec("repeats = 1\nsamples = 200_000", 'model = "grid"\nnodes = 50',
             method=f"name = 'correlation'\nresources = {{ {limit} }}"))
    assert cause in figlearn(*RUN, status=1).stderr


def test_kills_from_outside_fail_no_trial(figlearn):
    write(figlearn, "def fit(rows, number):\n    note('calls', number); time.sleep(0.3)\n    return path",
          more="number = [0, 1, 2, 3, 4]")
    # The first trial is the only one in flight at two deaths, as a killer would be.
    for call in (1, 1, 1, 2):
        before = len(noted(figlearn, "calls"))
        with Job(figlearn, *RUN) as job:
            wait_until(lambda: len(noted(figlearn, "calls")) >= before + call)
            job.send(signal.SIGKILL, 0)
            job.finish()
    assert noted(figlearn, "calls")[:2] == ["0", "0"]
    figlearn(*RUN)
    assert counts(figlearn, "out.h5") == (5, 0, 0)


def test_a_suspension_uses_up_no_time_limit(figlearn):
    write(figlearn, "def fit(rows):\n    note('calls', 1)\n"
                    "    while not os.path.exists('go'): time.sleep(0.01)\n    return path",
          more="resources = { seconds = 1.5 }")
    with Job(figlearn, *RUN) as job:
        wait_until(lambda: noted(figlearn, "calls"))
        job.send(signal.SIGSTOP, 0)
        time.sleep(2)
        job.send(signal.SIGCONT, 0)
        time.sleep(0.1)
        (figlearn.folder / "go").touch()
        assert job.finish()[0] == 0


def test_the_patience_with_a_paused_rank_is_an_option(figlearn):
    (figlearn.folder / "spec.toml").write_text(spec("repeats = 1_000_000"))
    with Job(figlearn, *RUN, "--patience", 2, ranks=2) as job:
        wait_until((figlearn.folder / "out.h5.journal").exists)
        job.send(signal.SIGSTOP, 1)
        assert "rank 1 has been silent for 2 s" in job.finish()[1]
