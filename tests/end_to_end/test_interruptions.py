"""Kills, signals, time limits and a full disk cost only the trials in flight.

FIGLEARN_KILLS=50 gives the long form of the test of kills.
"""

import os
import random
import resource
import signal
import subprocess
import threading
import time

import pytest
from conftest import Program
from background import Job
from sweeps import content, counts, files_in, spec, wait_until

RUN = ("run", "spec.toml", "-o", "out.h5")
TRIALS = 600
SPEC = spec(top=f"repeats = {TRIALS}\nkeep = 5", method='name = "figlearn"\niterations = 300')


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    figlearn = Program(tmp_path_factory.mktemp("undisturbed"))
    (figlearn.folder / "spec.toml").write_text(SPEC)
    figlearn(*RUN, ranks=2)
    return content(figlearn.folder / "out.h5")


@pytest.fixture
def sweep(figlearn):
    (figlearn.folder / "spec.toml").write_text(SPEC)
    return figlearn


def journal_size(figlearn):
    try:
        return (figlearn.folder / "out.h5.journal").stat().st_size
    except FileNotFoundError:
        return 0


def await_some_trials(figlearn):
    wait_until(lambda: journal_size(figlearn) > 5000)


def assert_same_command_finishes(figlearn, expected):
    done, failed, left = counts(figlearn, "out.h5")
    assert done > 0 and failed == 0 and left == TRIALS - done > 0
    assert f"Running {left} of {TRIALS}" in figlearn(*RUN, ranks=2).stderr
    assert content(figlearn.folder / "out.h5") == expected


def drafts(figlearn):
    return {name for name in files_in(figlearn.folder) if ".draft-" in name}


def kill_a_run(figlearn, victims, chance, in_final_write):
    """Tells whether the kill came before the sweep's end."""
    old_drafts, old_size = drafts(figlearn), journal_size(figlearn)
    # The first kill waits for some trials. A later one may land in the start-up too.
    growth = chance.randrange(4000, 20000) if old_size == 0 or chance.random() < 0.8 else -1

    def is_time():
        if in_final_write:
            return drafts(figlearn) - old_drafts
        return journal_size(figlearn) > old_size + growth

    with Job(figlearn, *RUN, ranks=3) as job:
        wait_until(lambda: not job.is_running() or len(job.ranks()) == 3 and is_time(), seconds=600)
        time.sleep(chance.uniform(0, 0.005 if in_final_write else 0.1))
        job.send(signal.SIGKILL, *victims)
        status, messages = job.finish()
    assert status != 2, messages
    return journal_size(figlearn) > 0


def test_kills_at_random_moments_change_nothing(figlearn):
    kills = int(os.environ.get("FIGLEARN_KILLS", 5))
    total = 400 * kills
    text = spec(top=f"repeats = {total}\nkeep = 100", method='name = "figlearn"\niterations = 100')
    (figlearn.folder / "spec.toml").write_text(text)
    figlearn("run", "spec.toml", "-o", "whole.h5", ranks=2)
    chance = random.Random(1)
    done = landed = missed = 0
    while landed < kills:
        before = {path: path.read_bytes() for path in figlearn.folder.glob("out.h5*")}
        in_final_write = landed >= 0.8 * kills
        victims = (0,) if in_final_write else [(0,), (1,), (0, 1, 2)][landed % 3]
        if not kill_a_run(figlearn, victims, chance, in_final_write):
            # Too late, so it does not count, and the sweep is put back.
            missed += 1
            assert missed <= 2 * kills
            (figlearn.folder / "out.h5").unlink()
            for path, stored in before.items():
                path.write_bytes(stored)
            continue
        landed += 1
        now = counts(figlearn, "out.h5")
        assert now[0] >= done and now[1:] == (0, total - now[0])
        done = now[0]
        assert done == 0 or "figlearn" in figlearn("table", "out.h5").stdout
    assert done == total
    figlearn(*RUN)
    assert content(figlearn.folder / "out.h5") == content(figlearn.folder / "whole.h5")
    assert files_in(figlearn.folder) == ["mpi", "out.h5", "spec.toml", "whole.h5"]


@pytest.mark.parametrize("number, ranks, victim", [
    (signal.SIGTERM, None, 0), (signal.SIGUSR1, 2, 0), (signal.SIGINT, 2, 1),
])
def test_a_signal_to_any_rank_saves_and_gives_75(sweep, undisturbed, number, ranks, victim):
    with Job(sweep, *RUN, ranks=ranks) as job:
        await_some_trials(sweep)
        job.send(number, victim)
        status, messages = job.finish()
    assert status == 75 and number.name in messages
    assert not {"out.h5.journal", "out.h5.lock"} & set(files_in(sweep.folder))
    sweep("status", "out.h5", "--check", status=75)
    assert_same_command_finishes(sweep, undisturbed)


def test_the_time_limit_stops_a_long_fit_on_every_rank(figlearn):
    endless = spec(graph='model = "sbm"\nnodes = 70', method='name = "figlearn"\niterations = 10_000_000')
    (figlearn.folder / "spec.toml").write_text(endless)
    assert "time limit" in figlearn(*RUN, "--time-limit", "1", ranks=2, status=75, timeout=60).stderr
    assert counts(figlearn, "out.h5") == (0, 0, 2)


def test_the_same_command_with_a_time_limit_finishes_in_the_end(sweep, undisturbed):
    statuses = []
    while 0 not in statuses:
        # The limit grows, so that a slow machine gets through its start-up too.
        statuses.append(sweep(*RUN, "--time-limit", 0.2 * 1.3 ** len(statuses), status=None).returncode)
        assert statuses[-1] in (0, 75)
    assert statuses[0] == 75
    assert content(sweep.folder / "out.h5") == undisturbed


@pytest.mark.parametrize("room, stage", [(80_000, "out.h5.journal"), (180_000, "out.h5")])
def test_a_full_disk_keeps_what_was_saved(sweep, undisturbed, room, stage):
    sweep(*RUN, "--only", "repeat=0")

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    message = sweep(*RUN, status=1, preexec_fn=limit_files).stderr
    assert f"figlearn: {stage}: cannot write: File too large" in message
    assert counts(sweep, "out.h5")[0] > 100
    assert files_in(sweep.folder) == ["out.h5", "out.h5.journal", "spec.toml"]
    sweep(*RUN)
    assert content(sweep.folder / "out.h5") == undisturbed


def test_a_file_system_that_fills_up_under_two_ranks(sweep, undisturbed):
    private_mounts = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run([*private_mounts, "true"], capture_output=True).returncode != 0:
        pytest.skip("this user may not mount a small file system")
    script = """mkdir disk && mount -t tmpfs -o size=120k none disk || exit 99
        "$@"; echo "first $?"; mount -o remount,size=10m disk; "$@" && cp disk/out.h5 ."""
    command = sweep.command("run", "spec.toml", "-o", "disk/out.h5", ranks=2)
    done = subprocess.run([*private_mounts, "sh", "-c", script, "sh", *command],
                          cwd=sweep.folder, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout) == (0, "first 1\n"), done.stderr
    assert "No space left on device" in done.stderr and done.stderr.count(f"Running {TRIALS} of") == 1
    assert content(sweep.folder / "out.h5") == undisturbed


def test_a_second_run_is_refused_while_status_and_table_work(sweep, undisturbed):
    with Job(sweep, *RUN) as job:
        await_some_trials(sweep)
        job.send(signal.SIGSTOP, 0)
        assert f"in use by another run (process {job.process.pid} on" in sweep(*RUN, status=2).stderr
        assert "Running: process" in sweep("status", "out.h5").stdout
        assert "figlearn" in sweep("table", "out.h5").stdout
        job.send(signal.SIGCONT, 0)
        assert job.finish()[0] == 0
    assert content(sweep.folder / "out.h5") == undisturbed


def test_a_run_on_another_node_is_known_by_its_heartbeat(figlearn):
    (figlearn.folder / "spec.toml").write_text(spec())
    lock = figlearn.folder / "out.h5.lock"
    lock.write_text("elsewhere 7 1000\n")
    has_died = threading.Event()

    def beat():
        for count in range(1001, 9999):
            with lock.open("r+") as file:
                file.write(f"elsewhere 7 {count}\n")
            if has_died.wait(0.1):
                return

    heart = threading.Thread(target=beat)
    heart.start()
    try:
        assert "process 7 on elsewhere" in figlearn(*RUN, status=2).stderr
    finally:
        has_died.set()
        heart.join()
    figlearn(*RUN)
    assert files_in(figlearn.folder) == ["out.h5", "spec.toml"]
