"""Times figlearn's plain and tuned paths against the same fit in PyTorch."""

import csv
import json
import os
import sys
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from statistics import mean

from harness import PROGRAM, QUICK, ROOT, bench, output_of, print_table, print_text, sized

WHOLE = 3000
PAPER_SIZES = (30, 50, 70)
LARGE_SIZES = (100,) if QUICK else (100, 200, 400)
FILTERS = ("heat", "normal", "highpass")
# The fits of each filter that a time on the paper's trials is the mean of.
PAPER_FITS = {"tuned": sized(3), "AVX2": 1}
# The plain path does the same work in every iteration, so a part of a fit is enough.
PLAIN_ITERATIONS = 200
# Memory and threads are also measured on so many nodes, for a few iterations of each program.
HUGE_SIZE = sized(1000, 130)
HUGE_ITERATIONS = {"PyTorch": 3, "plain": 2, "tuned": sized(60, 3)}
STOP_CHANGES = 0.02


@dataclass
class Timing:
    """One program on one problem. Seconds are the processor's, and those of the phases the clock's."""

    iterations: int
    seconds: float
    setup: float
    peak_kib: float
    phases: dict[str, float] = field(default_factory=dict)
    exact_solves: float = 0
    products: float = 0
    instruction_set: str = ""
    threads: int = 1

    @property
    def whole_fit(self) -> float:
        return self.setup + WHOLE * (self.seconds - self.setup) / self.iterations


@cache
def time_fit(program: str, nodes: int, iterations: int, kind: str = "heat", threads: int = 1) -> Timing:
    if program == "PyTorch":
        script = Path(__file__).with_name("fit_baseline.py")
        return Timing(iterations, **json.loads(output_of(sys.executable, script, nodes, iterations)))
    fits = PAPER_FITS.get(program, 1) if nodes in PAPER_SIZES else 1
    path = "plain" if program == "plain" else "tuned"
    result = json.loads(
        output_of(bench("fit"), nodes, kind, fits, threads, f"iterations={iterations}", f"path={path}",
                  FIGLEARN_INSTRUCTION_SET="avx2" if program == "AVX2" else ""))
    phases, seconds = result["phases"], result["processor"]
    return Timing(iterations, seconds, seconds * phases["setup"] / sum(phases.values()), result["peak_kib"],
                  phases, result["exact_solves"], result["products"], result["instruction_set"],
                  result["threads"])


def timed(program: str, nodes: int, kind: str = "heat") -> Timing:
    return time_fit(program, nodes, sized(PLAIN_ITERATIONS if program == "plain" else WHOLE, 10), kind)


def fit_seconds(program: str, nodes: int) -> float:
    """Only the tuned path's time depends on the filter, so the slow programs fit just one."""
    kinds = FILTERS if program in PAPER_FITS else FILTERS[:1]
    return mean(timed(program, nodes, kind).whole_fit for kind in kinds)


def mean_paper_seconds(program: str) -> float:
    return mean(fit_seconds(program, nodes) for nodes in PAPER_SIZES)


def in_pytorch_fits(seconds: float) -> str:
    """A time, also in a unit that changes less from one machine to the next."""
    return f"{seconds:.3g} s ({seconds / mean_paper_seconds('PyTorch'):.2g} PyTorch fits)"


def with_ratios(baseline: float, *others: float) -> list[str]:
    return [f"{baseline:.4g}", *(f"{time:.4g} ({baseline / time:.1f}×)" for time in others)]


def whole_fits() -> None:
    programs = ["PyTorch", "plain", "tuned"]
    instruction_set = timed("tuned", PAPER_SIZES[0]).instruction_set
    if instruction_set == "AVX-512":
        programs.append("AVX2")

    def rows(sizes: tuple[int, ...]) -> list[list[object]]:
        return [[nodes, *with_ratios(*(fit_seconds(name, nodes) for name in programs))] for nodes in sizes]

    print_table(f"""Seconds a whole fit of {WHOLE} iterations, with {instruction_set}. Up to 70 nodes the
                trials are the paper's. The larger have a mean degree of 17 and two signals a node. The tuned
                path's times are means over the paper's three filters. PyTorch and the plain path do the same
                work under any filter, so they fit one heat trial, and the plain path's time is scaled from
                {PLAIN_ITERATIONS} iterations.""", ["nodes", *programs],
                [*rows(PAPER_SIZES), ["mean", *with_ratios(*map(mean_paper_seconds, programs))],
                 *rows(LARGE_SIZES)])


def shares_of_the_rate() -> None:
    rate = float(output_of(bench("fit"), "rate"))

    def row(nodes: int) -> list[object]:
        def share(products: float, program: str) -> str:
            return f"{100 * WHOLE * products * 2 * nodes**3 / rate / fit_seconds(program, nodes):.1f}%"

        made = mean(timed("tuned", nodes, kind).products / timed("tuned", nodes, kind).iterations
                    for kind in FILTERS)
        return [nodes, share(3, "PyTorch"), share(3, "tuned"), f"{made:.2f}", share(made, "tuned")]

    print_table(f"""The share of the core's rate that those fits reach. The rate is that of BLAS's product in
                single precision, {rate / 1e9:.0f} GFLOP/s. The first two columns credit an iteration with
                the three n × n products that it takes to go into the eigenvectors' basis and back. The tuned
                path makes fewer, so it can pass 100%; the last column counts only those that it makes.""",
                ["nodes", "PyTorch", "tuned", "its products an iteration", "by those"],
                map(row, PAPER_SIZES + LARGE_SIZES))


def stopping() -> None:
    inputs = (ROOT / "jobs/benchmark.toml").read_text().split("[[method]]")[0]
    method = f'[[method]]\nname = "figlearn"\nstop_changes = [0, {STOP_CHANGES}]\n'
    Path("stop.toml").write_text(inputs + method)
    output_of(PROGRAM, "run", "stop.toml", "-o", "stop.h5", *(["--shard=0/500"] if QUICK else []))
    scores = {"f1": "F1", "average_precision": "average precision", "seconds": "seconds by the clock"}
    table = output_of(PROGRAM, "table", "stop.h5", "--by", "method.stop_changes", "--scores",
                      ",".join(scores), "--format", "csv")
    print_table("""[Stopping once the edges have settled](../docs/figlearn.md#stopping-early): means over the
                inputs of `jobs/benchmark.toml`, with the two settings in one sweep.""",
                ["`stop_changes`", *scores.values()],
                ([row["method.stop_changes"], *(f"{float(row[score]):.4f}" for score in scores)]
                 for row in csv.DictReader(table.splitlines())))


def threads(alone: Timing) -> None:
    if len(os.sched_getaffinity(0)) == 1:
        return
    together = time_fit("tuned", HUGE_SIZE, alone.iterations, threads=0)
    gain = sum(alone.phases.values()) / sum(together.phases.values())
    print_text(f"""By the clock, {together.threads} threads make the first {alone.iterations} tuned iterations
               on {HUGE_SIZE} nodes {gain:.1f}× as fast as one.""")


def profile(tuned: dict[int, Timing]) -> None:
    names = list(next(iter(tuned.values())).phases)
    print_table("Per cent of the tuned path's time in each phase, with the heat filter:",
                ["nodes", *names, "solves"],
                ([nodes, *(f"{100 * t / sum(timing.phases.values()):.0f}" for t in timing.phases.values()),
                  f"{timing.exact_solves:.0f}"] for nodes, timing in tuned.items()))


def section() -> None:
    print_text("""`bench_fit` times the [two paths](../docs/figlearn.md#speed) of `figlearn`, and
               `tests/benchmarks/fit_baseline.py` the same fit in PyTorch with autograd. Times are the
               processor's, on one core. In brackets: how many times as fast as PyTorch.""")
    whole_fits()
    shares_of_the_rate()
    sizes = PAPER_SIZES + LARGE_SIZES
    profile({nodes: timed("tuned", nodes) for nodes in sizes})
    results = {nodes: {name: timed(name, nodes) for name in HUGE_ITERATIONS} for nodes in sizes}
    results[HUGE_SIZE] = {name: time_fit(name, HUGE_SIZE, count) for name, count in HUGE_ITERATIONS.items()}
    print_table("Peak memory of the process, in MB:", ["nodes", "PyTorch", "plain", "tuned"],
                ([nodes, *(f"{timing.peak_kib * 1024 / 1e6:.0f}" for timing in timings.values())]
                 for nodes, timings in results.items()))
    threads(results[HUGE_SIZE]["tuned"])
    stopping()
