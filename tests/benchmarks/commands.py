"""Measures what the runner adds to a command's trial, and each rank's memory on many data sets."""

import os
import random
import shutil
import struct
import sys
import time
from pathlib import Path
from statistics import median

from harness import PROGRAM, output_of, print_table, sized

NODES, ROWS = 50, 500
COMMAND = '[[method]]\nname = "command"\ncommand = ["cp", "weights.csv", "{weights}"]\n'
RANKS = 3
# Starts one rank, and notes its peak in kilobytes.
WATCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
with open("peak-" + os.environ["OMPI_COMM_WORLD_RANK"], "w") as file:
    print(usage.ru_maxrss, file=file)
sys.exit(status != 0)
"""


def random_doubles(count: int) -> bytes:
    draws = random.Random(0)
    return struct.pack(f"<{count}d", *(draws.gauss() for _ in range(count)))


def write_npy(path: Path, values: bytes, columns: int) -> None:
    """By hand, since NumPy in this process would count in the peaks of later sections."""
    header = str({"descr": "<f8", "fortran_order": False, "shape": (len(values) // 8 // columns, columns)})
    path.write_bytes(b"\x93NUMPY\x01\x00" + struct.pack("<H", 118) + f"{header:117}\n".encode() + values)


def seconds_of_sweep(spec: str) -> float:
    Path("spec.toml").write_text(spec)
    start = time.perf_counter()
    output_of(PROGRAM, "run", "spec.toml", "-o", "out.h5", "--force")
    return time.perf_counter() - start


def seconds_of_bare_command(count: int) -> float:
    program = shutil.which("cp") or "cp"
    total = 0.0
    for _ in range(count):
        start = time.perf_counter()
        os.waitpid(os.posix_spawn(program, ["cp", "weights.csv", "copy.csv"], os.environ), 0)
        total += time.perf_counter() - start
        os.remove("copy.csv")
    return total / count


def time_trials() -> None:
    count, rounds = sized(200, 20), sized(3)
    draws = random.Random(0)
    Path("weights.csv").write_text(
        "".join(",".join(str(draws.random()) for _ in range(NODES)) + "\n" for _ in range(NODES)))
    write_npy(Path("table.npy"), random_doubles((ROWS + count) * NODES), NODES)
    sources = {
        "a data set": f'[[dataset]]\nsignals = "table.npy"\ntruth = "truth.csv"\nrows = {ROWS}\n'
                      "repeats = %d\n",
        "a simulation": f'repeats = %d\nsamples = {ROWS}\n[[graph]]\nmodel = "sbm"\nnodes = {NODES}\n'
                        '[[filter]]\nkind = "heat"\n',
    }
    rows = []
    for name, source in sources.items():
        wholes, bares = [], []
        for _ in range(rounds):
            one, many = (seconds_of_sweep(source % trials + COMMAND) for trials in (1, 1 + count))
            wholes.append((many - one) / count)
            bares.append(seconds_of_bare_command(count))
        whole, bare = median(wholes), median(bares)
        rows.append([name, *(f"{1000 * seconds:.1f}" for seconds in (whole, bare, whole - bare))])
    print_table(f"""Milliseconds for a trial of [a command](../docs/own-method.md) on {NODES} nodes and {ROWS}
                rows, on one rank. The command is `cp`, which copies ready weights. A whole trial is what
                {count} more trials add to a run by the clock, so it includes drawing the rows, writing them,
                reading and scoring the weights, and storing the result. Medians of {rounds} runs. The aim
                for the runner's own time is under 10.""",
                ["rows from", "a whole trial", "the command, run bare", "the runner's own"], rows)


def measure_memory() -> None:
    nodes, length, most = 30, 1000, sized(1000, 20)
    size = 8 * nodes * length
    # Data sets are known by their content, so each starts a row later.
    values = random_doubles((length + most) * nodes)
    rows = []
    for count in (10, most):
        folder = Path(f"sets-{count}")
        folder.mkdir()
        for k in range(count):
            write_npy(folder / f"{k}.npy", values[8 * nodes * k:][:size], nodes)
        Path("spec.toml").write_text(f'[[dataset]]\nsignals = "{folder}/*.npy"\ntruth = "../truth.csv"\n'
                                     '[[method]]\nname = "correlation"\n')
        output_of("mpirun", "-n", RANKS, sys.executable, "-c", WATCHER,
                  PROGRAM, "run", "spec.toml", "-o", "out.h5", "--force")
        if not output_of(PROGRAM, "status", "out.h5").startswith(f"{count} done"):
            sys.exit(f"the sweep did not run {count} data sets")
        peaks = [int(Path(f"peak-{rank}").read_text()) * 1024 for rank in range(RANKS)]
        rows.append([f"{count:,}", *(f"{amount / 1e6:.0f}" for amount in (count * size, *peaks))])
    print_table(f"""Each rank's peak memory in MB, for `correlation` on [data sets](../docs/datasets.md) of
                {nodes} nodes and {length:,} rows.""",
                ["data sets", "their values", *(f"rank {rank}" for rank in range(RANKS))], rows)


def section() -> None:
    Path("truth.csv").write_text("source,target\np0,p1\np1,p2\n")
    time_trials()
    measure_memory()
