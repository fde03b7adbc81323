"""Measures sweeps: two ranks against one, memory, tiny trials, and the master's cost."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from fit import in_pytorch_fits
from harness import PROGRAM, QUICK, ROOT, print_table, sized

JOURNAL_BYTES_A_TRIAL = 203

Rows = dict[str, str]


@dataclass
class Usage:
    seconds: float
    megabytes: float
    """The peak of the largest process."""


def start(*arguments: str, ranks: int = 0) -> "subprocess.Popen[bytes]":
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    quiet = subprocess.DEVNULL
    return subprocess.Popen([*launcher, PROGRAM, *arguments], stdin=quiet, stdout=quiet, stderr=quiet)


def measure(*arguments: str, ranks: int = 0) -> Usage:
    began = time.perf_counter()
    process = start(*arguments, ranks=ranks)
    _, status, resources = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"figlearn {' '.join(arguments)} failed")
    return Usage(time.perf_counter() - began, resources.ru_maxrss * 1024 / 1e6)


def tiny_spec(repeats: int, method_options: str = "") -> str:
    Path("tiny.toml").write_text(
        f'repeats = {repeats}\n[[graph]]\nmodel = "sbm"\nnodes = 4\n[[filter]]\nkind = "heat"\n'
        f'[[method]]\nname = "figlearn"\niterations = 1\n{method_options}'
    )
    return "tiny.toml"


def compare_ranks() -> Rows:
    paper = ["run", str(ROOT / "jobs/paper.toml"), "-o", "paper.h5", "--force"]
    if QUICK:
        paper += ["--only", "nodes=30", "--only", "filter=normal", "--only", "method=cgl-paper"]
    whole = measure(*paper, ranks=2)
    one, two = (measure(*paper, "--only", "repeat=0,1,2,3,4", ranks=ranks) for ranks in (1, 2))
    return {
        "the paper's table": f"{in_pytorch_fits(whole.seconds)}, in {whole.megabytes:.0f} MB a rank",
        "a quarter of it, against one rank": f"{one.seconds / two.seconds:.2f}× as fast",
    }


def scale_tiny_trials() -> Rows:
    count = sized(10_000, 200)
    few = measure("run", tiny_spec(count), "-o", "few.h5", ranks=2)
    command = ("run", tiny_spec(10 * count), "-o", "many.h5")
    many = measure(*command, ranks=2)
    again, table = measure(*command, ranks=2), measure("table", "many.h5")
    return {
        f"{count:,} tiny trials": f"{in_pytorch_fits(few.seconds)}, in {few.megabytes:.0f} MB",
        f"{10 * count:,} tiny trials":
            f"{many.seconds / few.seconds:.1f}× that time, in {many.megabytes:.0f} MB",
        "a trial in the results file": f"{Path('many.h5').stat().st_size / (10 * count):.0f} bytes",
        "`run` again on the larger sweep": f"{again.seconds / many.seconds:.2f} of the first run's time",
        "its `table`": f"{table.seconds / many.seconds:.2f} of the first run's time",
    }


def master_microseconds_a_trial(spec: str, output: str, trials: int) -> float:
    """The processor time of the master's main thread, polling included, over the middle of a run."""
    process = start("run", spec, "-o", output, ranks=4)
    journal = Path(output + ".journal")

    def sample_at(size: int) -> tuple[int, int]:
        while not journal.exists() or journal.stat().st_size < size:
            if process.poll() is not None:
                sys.exit("the run ended before it could be sampled")
            time.sleep(0.005)
        master = Path(output + ".lock").read_text().split()[1]
        return journal.stat().st_size, int(Path(f"/proc/{master}/schedstat").read_text().split()[0])

    # The journal opens with a long header, which must be whole before trials are counted by its size.
    sample_at(1)
    time.sleep(0.1)
    first_size, first_nanoseconds = sample_at(1)
    last_size, last_nanoseconds = sample_at(first_size + trials // 2 * JOURNAL_BYTES_A_TRIAL)
    process.wait()
    return (last_nanoseconds - first_nanoseconds) / 1e3 / (last_size - first_size) * JOURNAL_BYTES_A_TRIAL


def time_the_master() -> Rows:
    # A batch holds one method, so with a method for each trial every trial is a message.
    messages, trials = 12_000, 25_000
    alone = tiny_spec(1, f"start_seed = {list(range(messages))}")
    message = master_microseconds_a_trial(alone, "alone.h5", messages)
    batched = master_microseconds_a_trial(tiny_spec(trials), "batched.h5", trials)
    return {"the master's processor time": f"{message:.0f} µs a message, {batched:.1f} µs a trial in a batch"}


def section() -> None:
    rows = compare_ranks() | scale_tiny_trials() | time_the_master()
    print_table("""[Sweeps](../docs/clusters.md) under `mpirun`, timed once by the clock, with its start. A
                tiny trial has 4 nodes and 1 iteration. Memory is the peak of the largest process. The
                master's time is taken on four ranks, and the rest on two.""", ["", "measured"], rows.items())
