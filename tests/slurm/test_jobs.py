"""The scripts of jobs/ on a real SLURM. tests/slurm/run.sh starts one and runs these."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from typing import Iterator

import h5py
import pytest
from cluster import JOBS, Job, output_of, submit, wait_for_empty_queue, wait_until
from crashing import write_crashing_sweep

PROGRAM = os.environ.setdefault("FIGLEARN", str(JOBS.parent / "build" / "figlearn"))
SPEC = """
repeats = {repeats}
samples = 200
[[graph]]
model = "sbm"
nodes = {nodes}
[[filter]]
kind = "heat"
[[method]]
name = "figlearn"
iterations = {iterations}
"""
TRIALS = 160
# Some seconds of work in all: enough to be interrupted half way.
SWEEP = SPEC.format(repeats=TRIALS, nodes=40, iterations=3000)
COMMAND = """
import os, sys, numpy
launchers = [name for name in os.environ if name.startswith(("SLURM", "PMI", "OMPI"))]
assert not launchers, launchers
rows = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
numpy.savetxt(sys.argv[2], abs(numpy.corrcoef(rows.T)), delimiter=",")
open("ran-on-" + os.uname().nodename, "w").close()
"""

Columns = dict[str, list[str]]

pytestmark = pytest.mark.skipif(
    os.environ.get("SLURM_CONF") != "/run/cluster/slurm.conf", reason="needs the SLURM of tests/slurm/run.sh"
)


def columns_of(file: str | Path) -> Columns:
    """Every value to its last bit, but for the times and the peaks of memory."""
    with h5py.File(file) as results:
        trials = results["trials"]
        names = set(trials) - {"seconds", "peak_megabytes"}
        return {name: list(map(repr, trials[name][:].tolist())) for name in names}


def timed_trials(file: str) -> set[tuple[object, float]]:
    """A trial that is run again takes another time."""
    with h5py.File(file) as results:
        return set(zip(results["trials/id"][:].tolist(), results["trials/seconds"][:].tolist()))


def status_of(file: str) -> str:
    """Empty until the file exists."""
    return subprocess.run([PROGRAM, "status", file], capture_output=True, text=True).stdout


def submit_and_see_it_start(*options: str, minutes: int = 10) -> Job:
    job = submit("sweep.sbatch", "spec.toml", "out.h5", *options, minutes=minutes)
    wait_until(lambda: re.match(r"[1-9]\d* done", status_of("out.h5")))
    return job


def kill_rank(rank: int) -> None:
    """The cluster's processes are all that this namespace shows."""
    for process in Path("/proc").glob("[0-9]*"):
        try:
            is_a_run = (process / "cmdline").read_bytes().startswith(os.fsencode(PROGRAM) + b"\0run\0")
            variables = (process / "environ").read_bytes().split(b"\0")
            if is_a_run and f"SLURM_PROCID={rank}".encode() in variables:
                return os.kill(int(process.name), signal.SIGKILL)
        except OSError:
            continue
    pytest.fail(f"rank {rank} is not running")


@pytest.fixture(scope="session")
def one_run(tmp_path_factory: pytest.TempPathFactory) -> Columns:
    folder = tmp_path_factory.mktemp("one_run")
    (folder / "spec.toml").write_text(SWEEP)
    output_of(PROGRAM, "run", folder / "spec.toml", "-o", folder / "out.h5")
    columns = columns_of(folder / "out.h5")
    assert len(columns["f1"]) == TRIALS
    return columns


@pytest.fixture(autouse=True)
def folder_with_spec(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    monkeypatch.chdir(tmp_path)
    Path("spec.toml").write_text(SWEEP)
    yield
    output_of("scancel", "--partition=all")
    wait_for_empty_queue()


def test_a_job_with_too_short_a_time_limit_finishes_by_requeueing(one_run: Columns) -> None:
    job = submit_and_see_it_start(minutes=1)
    # SLURM's shortest limit is a minute. Frozen ranks overrun it on any machine, at no cost.
    job.signal("STOP")
    wait_until(lambda: job["RunTime"] >= "00:00:56")
    job.signal("CONT")
    assert job.ending() == ("COMPLETED", 0, 1), job.log()
    assert "time limit" in job.log()
    assert columns_of("out.h5") == one_run


def test_a_warning_signal_requeues_and_only_the_first_turn_starts_afresh(one_run: Columns) -> None:
    job = submit_and_see_it_start("--force")
    job.signal("USR1")
    wait_until(lambda: job["JobState"] == "PENDING")
    first_turn = timed_trials("out.h5")
    assert job.ending() == ("COMPLETED", 0, 1), job.log()
    assert first_turn and first_turn < timed_trials("out.h5")
    assert columns_of("out.h5") == one_run


def test_scancel_cancels_and_the_same_command_goes_on(one_run: Columns) -> None:
    job = submit_and_see_it_start()
    output_of("scancel", job.number)
    state, _, restarts = job.ending()
    assert (state, restarts) == ("CANCELLED", 0)
    assert 0 < len(columns_of("out.h5")["f1"]) < TRIALS
    assert submit("sweep.sbatch", "spec.toml", "out.h5").ending() == ("COMPLETED", 0, 0)
    assert columns_of("out.h5") == one_run


def test_four_shards_merge_to_the_results_of_one_run(one_run: Columns) -> None:
    said = output_of(JOBS / "submit-shards.sh", "--ntasks=2", "--partition=all", "4", "spec.toml", "out.h5")
    array, merge = re.findall(r"job (\d+)", said)
    # The last task shares its number with the whole array, and the merge must wait for its second turn.
    last = Job(f"{array}_3")
    wait_until(lambda: "Running" in status_of("out.shards/3-of-4.h5"))
    last.signal("USR1")
    assert Job(merge).ending() == ("COMPLETED", 0, 0), Job(merge).log()
    assert [Job(f"{array}_{index}")["Restarts"] for index in range(4)] == ["0", "0", "0", "1"]
    assert columns_of("out.h5") == one_run


def test_nothing_is_merged_while_a_shard_is_unfinished() -> None:
    subprocess.run([PROGRAM, "run", "spec.toml", "-o", "shard.h5", "--shard", "0/2", "--time-limit", "0.1"])
    job = submit("merge.sbatch", "out.h5", "shard.h5")
    assert job.ending() == ("FAILED", 1, 0)
    assert "shard.h5 is not finished" in job.log() and not Path("out.h5").exists()


def test_a_shard_with_failed_trials_is_merged() -> None:
    slow_trials = SPEC.format(repeats=2, nodes=300, iterations=3000)
    Path("spec.toml").write_text("trial_time_limit = 0.01" + slow_trials)
    output_of(JOBS / "submit-shards.sh", "2", "spec.toml", "out.h5")
    wait_for_empty_queue()
    assert status_of("out.h5").startswith("0 done, 2 failed, 0 left")


def test_a_trial_longer_than_the_limit_does_not_requeue_for_ever() -> None:
    Path("spec.toml").write_text(SPEC.format(repeats=1, nodes=300, iterations=1_000_000))
    job = submit("sweep.sbatch", "spec.toml", "out.h5", "--time-limit", "1")
    assert job.ending() == ("FAILED", 1, 1)
    assert "longer --time" in job.log()


def test_a_command_runs_on_both_nodes_and_scores_as_it_does_without_slurm() -> None:
    Path("fit.py").write_text(COMMAND)
    inputs = SPEC.format(repeats=12, nodes=20, iterations=1).partition("[[method]]")[0]
    command = [sys.executable, "fit.py", "{signals}", "{weights}"]
    Path("spec.toml").write_text(f'{inputs}[[method]]\nname = "command"\ncommand = {command}\n')
    job = submit("sweep.sbatch", "spec.toml", "out.h5")
    assert job.ending() == ("COMPLETED", 0, 0), job.log() + status_of("out.h5")
    assert sorted(path.name for path in Path().glob("ran-on-*")) == ["ran-on-node1", "ran-on-node2"]
    output_of(PROGRAM, "run", "spec.toml", "-o", "alone.h5")
    assert columns_of("out.h5") == columns_of("alone.h5")


def test_a_bad_spec_fails_the_job_with_one_message() -> None:
    Path("spec.toml").write_text(SWEEP.replace("repeats", "repeets"))
    job = submit("sweep.sbatch", "spec.toml", "out.h5")
    assert job.ending() == ("FAILED", 2, 0)
    assert job.log().count("repeets") == 1


def test_the_papers_job_prints_its_table() -> None:
    job = submit("paper-table.sbatch", "--only", "method=gsi-paper", "--only", "nodes=30", "--shard", "0/2")
    assert job.ending() == ("COMPLETED", 0, 0), job.log()
    assert output_of(PROGRAM, "table", "results/latest/paper.h5") in job.log()
    assert Path("results/latest/paper.html").exists()


def test_srun_without_pmix_runs_one_task_and_refuses_several() -> None:
    command = [PROGRAM, "run", "spec.toml", "-o", "out.h5", "--only", "repeat=0"]
    for flag in ("--force", "--shard=0/2"):
        refused = subprocess.run(["srun", "--ntasks=2", *command, flag], capture_output=True, text=True)
        assert refused.returncode == 2 and "--mpi=pmix" in refused.stderr
    output_of("srun", "--ntasks=1", *command)
    assert len(columns_of("out.h5")["f1"]) == 1


@pytest.mark.parametrize("rank", [0, 1])
def test_a_job_with_a_killed_rank_is_requeued_and_finishes(one_run: Columns, rank: int) -> None:
    job = submit_and_see_it_start()
    kill_rank(rank)
    wait_until(lambda: job["Restarts"] == "1", seconds=60)
    assert job.ending() == ("COMPLETED", 0, 1), job.log()
    assert columns_of("out.h5") == one_run


def test_a_plain_srun_ends_within_a_minute_of_a_ranks_death() -> None:
    command = ["srun", "--mpi=pmix", "--nodes=2", "--ntasks=3", PROGRAM, "run", "spec.toml", "-o", "out.h5"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as step:
        wait_until(lambda: re.match(r"[1-9]\d* done", status_of("out.h5")))
        kill_rank(2)
        try:
            assert "has been silent" in step.communicate(timeout=60)[1]
        finally:
            step.terminate()
    assert subprocess.run([PROGRAM, "status", "--check", "out.h5"], capture_output=True).returncode == 75


@pytest.mark.parametrize("victim, crashing, restarts", [("trial", 3, 1), ("rank", 1, 2)])
def test_a_sweep_with_trials_that_always_crash_finishes(victim: str, crashing: int, restarts: int) -> None:
    write_crashing_sweep(Path(), victim, crashing, sound=3)
    job = submit("sweep.sbatch", "spec.toml", "out.h5")
    assert job.ending() == ("FAILED", 1, restarts), job.log()
    assert status_of("out.h5").startswith(f"3 done, {crashing} failed, 0 left")


def test_the_users_options_alone_shape_a_job() -> None:
    def tasks_of(number: str) -> str:
        return Job(number.strip())["NumTasks"]

    for script in ("sweep.sbatch", "paper-table.sbatch"):
        for options in (["--ntasks=4"], ["--nodes=2", "--ntasks-per-node=2"]):
            assert tasks_of(output_of("sbatch", "--parsable", "--hold", *options, JOBS / script)) == "4"
    said = output_of(JOBS / "submit-shards.sh", "--hold", "--nodes=2", "--ntasks=8", "1", "spec.toml", "a.h5")
    assert tasks_of(re.findall(r"job (\d+)", said)[0]) == "8"


@pytest.mark.parametrize("manager", ["none", "pmi2", "pmix"])
def test_a_job_that_a_step_submitted_is_not_taken_for_that_step(manager: str) -> None:
    run = f"{PROGRAM} run spec.toml --only repeat=0 -o"
    Path("job.sh").write_text(f"#!/bin/sh -e\n{run} a.h5\nsrun --mpi=none {run} b.h5\nexec {run} c.h5\n")
    script = "[ $SLURM_PROCID = 1 ] || sbatch --parsable --ntasks=1 --output=job.log job.sh"
    job = Job(output_of("srun", f"--mpi={manager}", "--ntasks=2", "sh", "-c", script).strip())
    assert job.ending() == ("COMPLETED", 0, 0), job.log()
    assert job.log().count("on 1 rank.") == 3


def test_shards_that_run_in_another_folder_are_kept_in_this_one() -> None:
    Path("elsewhere").mkdir()
    said = output_of(JOBS / "submit-shards.sh", "--chdir=elsewhere", "2", "spec.toml", "out.h5", "--only",
                     "repeat=0,1,2")
    assert Job(re.findall(r"job (\d+)", said)[1]).ending() == ("COMPLETED", 0, 0)
    assert len(columns_of("out.h5")["f1"]) == 3 and not os.listdir("elsewhere")


def test_the_merge_goes_to_the_cluster_that_took_the_shards(monkeypatch: pytest.MonkeyPatch) -> None:
    """Several clusters need SLURM's database, so a script stands in for sbatch."""
    Path("sbatch").write_text('#!/bin/sh\necho "$@" >>calls\necho "7;second"\n')
    Path("sbatch").chmod(0o755)
    with monkeypatch.context() as patch:
        patch.setenv("PATH", os.getcwd(), prepend=":")
        output_of(JOBS / "submit-shards.sh", "--clusters=first,second", "2", "spec.toml", "out.h5")
    _, merge = Path("calls").read_text().splitlines()
    assert {"--clusters=second", "--dependency=afterany:7"} <= set(merge.split())


def test_a_job_of_several_components_is_refused() -> None:
    number = output_of("sbatch", "--parsable", "--output=job.log", "-n2", ":", "-n2", JOBS / "sweep.sbatch",
                       "spec.toml", "out.h5")
    wait_for_empty_queue()
    assert "ExitCode=2:0" in output_of("scontrol", "show", "job", number.strip())
    assert "2 components" in Path("job.log").read_text() and not Path("out.h5").exists()


if OTHER_BUILDS := os.environ.get("FIGLEARN_OTHER_BUILDS"):

    @pytest.mark.parametrize("program", OTHER_BUILDS.split(":"))
    def test_other_builds_continue(program: str, one_run: Columns, monkeypatch: pytest.MonkeyPatch) -> None:
        """tests/install/run.sh names the wheel's program and the conda package's."""
        job = submit_and_see_it_start()
        output_of("scancel", job.number)
        job.ending()
        begun = timed_trials("out.h5")
        monkeypatch.setenv("FIGLEARN", program)
        job = submit("sweep.sbatch", "spec.toml", "out.h5")
        assert job.ending() == ("COMPLETED", 0, 0), job.log()
        assert f"Running {TRIALS - len(begun)} of {TRIALS} trials on 2 ranks" in job.log()
        assert 0 < len(begun) < TRIALS and begun < timed_trials("out.h5")
        found = columns_of("out.h5")
        assert found["id"] == one_run["id"]
        assert abs(sum(map(float, found["f1"])) - sum(map(float, one_run["f1"]))) < 0.01 * TRIALS
        wrong = subprocess.run(["srun", "--mpi=pmix", "-n2", program, "run", "spec.toml", "-o", "b.h5"],
                               capture_output=True, text=True, timeout=60)
        assert wrong.returncode == 2 and "--mpi=pmi2" in wrong.stderr


@pytest.mark.parametrize("manager", ["pmix", "pmi2"])
def test_commands_in_one_task_of_a_step_start_alone(manager: str) -> None:
    script = '[ $SLURM_PROCID = 1 ] || for k in 0 1; do "$0" generate spec.toml -o in$k --only repeat=0; done'
    output_of("timeout", "60", "srun", f"--mpi={manager}", "--ntasks=2", "sh", "-ec", script, PROGRAM)
    assert Path("in0/trials.csv").exists() and Path("in1/trials.csv").exists()


def test_a_sweep_that_is_typed_in_an_interactive_step_runs_alone() -> None:
    typed = f"{PROGRAM} run spec.toml -o out.h5 --only repeat=0; true"
    terminal, its_other_end = os.openpty()
    command = ["timeout", "--foreground", "60", "srun", "--mpi=pmix", "--ntasks=2", "--pty", "sh", "-c"]
    subprocess.run([*command, f"[ $SLURM_PROCID = 1 ] || {typed}"], stdin=its_other_end, stdout=its_other_end)
    os.close(terminal)
    os.close(its_other_end)
    assert status_of("out.h5").startswith("1 done, 0 failed, 0 left")
