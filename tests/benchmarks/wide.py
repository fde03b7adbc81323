"""The sparse path, from 500 nodes to 100,000, beside R's huge."""

import os
import subprocess
import sys
import time
import timeit
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
import numpy.typing as npt
import scipy.sparse as sp
from harness import PROGRAM, QUICK, output_of, print_table, print_text, sized
from wide_fills import fill_table
from wide_tables import KINDS, graph_of

HUGE = Path(__file__).with_name("wide_huge.R")
ROWS = sized(1000, 60)
PENALTIES = [0.5, 0.35, 0.25, 0.18, 0.15, 0.125]
# A child's peak counts its parent's, so a small process stands between.
WATCHER = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1000)"""


@dataclass
class Fit:
    seconds: float
    megabytes: int
    edges: sp.csr_array
    expected_precision: float
    stages: dict[str, float]


def draw(kind: str, nodes: int) -> sp.csr_array:
    rows, graph = KINDS[kind](nodes, ROWS, np.random.default_rng(nodes))
    np.save("rows.npy", rows)
    return graph


def learn(*flags: str, ranks: int = 1) -> Fit:
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    command = [*launcher, str(PROGRAM), "learn", "rows.npy", "-o", "model.h5", "--force", "--threads", "1",
               *flags, *(["--distributed"] if ranks > 1 else [])]
    start = time.monotonic()
    with subprocess.Popen([sys.executable, "-c", WATCHER, *command], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout and process.stderr
        lines = [(line, time.monotonic()) for line in process.stderr]
        peak = process.stdout.read()
    seconds = time.monotonic() - start
    if process.returncode != 0:
        sys.exit("".join(line for line, _ in lines))
    begun = [(line.strip(), at) for line, at in lines if "%" not in line] + [("", start + seconds)]
    stages = {stage: ended - began for (stage, began), (_, ended) in zip(begun, begun[1:])}
    with h5py.File("model.h5") as model:
        is_edge = model["pairs/is_edge"][:] > 0
        sources, targets = (model["pairs"][end][:][is_edge] for end in ("source", "target"))
        return Fit(seconds, int(peak), graph_of(sources, targets, len(model["mean"])),
                   float(model.attrs.get("expected_precision", np.nan)), stages)


def f1_of(edges: sp.csr_array, truth: sp.csr_array) -> float:
    return float(2 * edges.multiply(truth).sum() / (edges.nnz + truth.nnz))


def quality(fit: Fit, truth: sp.csr_array) -> list[str]:
    precision = fit.edges.multiply(truth).sum() / max(fit.edges.nnz, 1)
    return [f"{f1_of(fit.edges, truth):.3f}", f"{precision:.3f} ({fit.expected_precision:.3f})"]


def huge(truth: sp.csr_array, penalties: list[float]) -> tuple[float, npt.NDArray[np.float64]]:
    """Its seconds, and the F1 of each graph. With no penalties it takes its own ten."""
    np.load("rows.npy").tofile("rows.bin")
    nodes = truth.shape[0]
    seconds = output_of("Rscript", HUGE, "rows.bin", nodes, ",".join(map(str, penalties)) or "defaults")
    ends = [np.fromfile(f"huge{k + 1}.bin", np.int32) for k in range(len(penalties) or 10)]
    return float(seconds), np.array([f1_of(graph_of(each[::2], each[1::2], nodes), truth) for each in ends])


def beside_defaults(kind: str, nodes: int) -> list[object]:
    truth = draw(kind, nodes)
    fit = learn()
    seconds, scores = huge(truth, [])
    return [kind, nodes, f"{fit.seconds:.2f} ({fit.seconds / seconds:.2f})", *quality(fit, truth),
            f"{seconds:.1f}", f"{scores.max():.3f}"]


def beside_one_penalty(kind: str, nodes: int) -> list[object]:
    truth = draw(kind, nodes)
    graph_only, whole = learn("--graph-only"), learn()
    scores = huge(truth, PENALTIES)[1]
    best = PENALTIES[scores.argmax()]
    seconds = huge(truth, [best])[0]
    return [kind, *(f"{fit.seconds:.1f} ({fit.seconds / seconds:.2f})" for fit in (graph_only, whole)),
            whole.megabytes, *quality(whole, truth), f"{seconds:.0f}", f"{scores.max():.3f} ({best})"]


def product_rate() -> float:
    square = np.random.default_rng(0).random((sized(4000, 200),) * 2, np.float32)
    other = square.copy()
    seconds = min(timeit.repeat(lambda: square @ other, timer=time.process_time, number=1, repeat=3))
    return 2 * len(square) ** 3 / seconds


def on_the_way_up() -> None:
    print_table("""`learn` with no options, and in brackets its time over `huge`'s at its defaults:
                neighbourhood selection at ten penalties, without the time to choose one. Its F1 is the
                best of the ten.""",
                ["", "nodes", "seconds", "F1", "precision (expected)", "`huge`: seconds", "F1"],
                (beside_defaults(kind, nodes) for kind in KINDS
                 for nodes in ([400] if QUICK else [500, 1000, 2000])))


def at_ten_thousand() -> None:
    nodes = sized(10_000, 400)
    print_table(f"""{nodes:,} nodes, and in brackets the time over `huge`'s at one penalty. That is its best
                of {PENALTIES}, chosen with the truth in hand. Where that is an end
                of the list, a further one might do a little better.""",
                ["", "`--graph-only`", "`learn`", "MB", "F1", "precision (expected)", "`huge`: seconds",
                 "F1 (penalty)"], (beside_one_penalty(kind, nodes) for kind in KINDS))


def on_ranks() -> None:
    nodes = sized(100_000, 1600)
    rows: list[list[object]] = []
    for kind in reversed(KINDS):
        truth = draw(kind, nodes)
        two = learn(ranks=2)
        rows.insert(0, [kind, f"{two.seconds:.0f}", two.megabytes, *quality(two, truth)])
    print_table(f"`learn --distributed` on {nodes:,} nodes and two ranks:",
                ["", "seconds", "MB a rank", "F1", "precision (expected)"], rows)
    one, five = learn(), learn("--graph-only", ranks=5)
    rate = nodes ** 2 * ROWS / one.stages["screening the pairs"]
    print_text(f"""On the small world, one rank takes {one.seconds:.0f} s and {one.megabytes:,} MB, so two
               are {one.seconds / two.seconds:.2f}× as fast. The edges of two and of five ranks differ from
               its own in {(one.edges != two.edges).nnz // 2} and {(one.edges != five.edges).nnz // 2} pairs.
               Its first screening does {rate / 1e9:.0f} GFLOP/s, which is {rate / product_rate():.0%} of a
               plain product of square matrices in single precision.""")
    print_table("Its stages:", ["", "seconds on one rank", "on two"],
                ([stage, f"{seconds:.1f}", f"{two.stages[stage]:.1f}"]
                 for stage, seconds in one.stages.items() if seconds > 0.1))
    sizes = [nodes >> k for k in range(sized(7, 2), 0, -1)]
    seconds = [(draw("small world", size), learn())[1].seconds for size in sizes] + [one.seconds]
    print_table("The small world on one rank, as the nodes double:",
                ["nodes", *(f"{n:,}" for n in [*sizes, nodes])],
                [["seconds", *(f"{each:.1f}" for each in seconds)],
                 ["growth", "", *(f"{b / a:.1f}×" for a, b in zip(seconds, seconds[1:]))]])


def section() -> None:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    print_text(f"""The five kinds of `tests/benchmarks/wide_tables.py`, with {ROWS:,} rows, on one core unless
               it says otherwise. Our seconds are from the start of the program to the model file. Those of
               `huge` start with the table in memory, on the same BLAS and without its forced garbage
               collections.""")
    on_the_way_up()
    at_ten_thousand()
    on_ranks()
    fill_table()
