"""Times figlearn's plain and tuned paths against the same fit in PyTorch."""

import json
import sys
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from statistics import mean

from harness import QUICK, bench, output_of, print_table, print_text, sized

WHOLE = 3000
PAPER_SIZES = (30, 50, 70)
FILTERS = ("heat", "normal", "highpass")
# The fits of each filter that a time on the paper's trials is the mean of.
PAPER_FITS = {"tuned": sized(3), "AVX2": 1}
# PyTorch and the plain path do the same work in every iteration, so a part of a fit is enough.
SLOW_ITERATIONS = 1000
# The iterations that each program is timed for on a large graph.
LARGE_SIZES = {200: {"PyTorch": 3, "plain": 3, "tuned": 20}} if QUICK else {
    200: {"PyTorch": 50, "plain": 30, "tuned": 1500},
    400: {"PyTorch": 15, "plain": 10, "tuned": 500},
    1000: {"PyTorch": 3, "plain": 2, "tuned": 60},
}


@dataclass
class Timing:
    """One program on one problem. Seconds are the processor's, and those of the phases the clock's."""

    iterations: int
    seconds: float
    setup: float
    peak_kib: float
    phases: dict[str, float] = field(default_factory=dict)
    exact_solves: float = 0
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
                  phases, result["exact_solves"], result["instruction_set"], result["threads"])


def on_paper_trial(program: str, nodes: int, kind: str = "heat") -> Timing:
    iterations = WHOLE if program in PAPER_FITS else SLOW_ITERATIONS
    return time_fit(program, nodes, sized(iterations, 30), kind)


def paper_seconds(program: str, nodes: int) -> float:
    """Only the tuned path's time depends on the filter, so the slow programs fit just one."""
    kinds = FILTERS if program in PAPER_FITS else FILTERS[:1]
    return mean(on_paper_trial(program, nodes, kind).whole_fit for kind in kinds)


def mean_paper_seconds(program: str) -> float:
    return mean(paper_seconds(program, nodes) for nodes in PAPER_SIZES)


def in_pytorch_fits(seconds: float) -> str:
    """A time, also in a unit that changes less from one machine to the next."""
    return f"{seconds:.3g} s ({seconds / mean_paper_seconds('PyTorch'):.2g} PyTorch fits)"


def with_ratios(baseline: float, *others: float) -> list[str]:
    return [f"{baseline:.4g}", *(f"{time:.4g} ({baseline / time:.1f}×)" for time in others)]


def paper_trials() -> None:
    programs = ["PyTorch", "plain", "tuned"]
    if on_paper_trial("tuned", PAPER_SIZES[0]).instruction_set == "AVX-512":
        programs.append("AVX2")
    rows = [[nodes, *with_ratios(*(paper_seconds(name, nodes) for name in programs))]
            for nodes in PAPER_SIZES]
    print_table(f"""Seconds a fit on trials like the paper's. The tuned path's are means of whole fits under
                the three filters. PyTorch and the plain path do the same work in every iteration and under
                any filter, so theirs are scaled to {WHOLE} iterations from {SLOW_ITERATIONS} of one heat
                trial. Where the processor has AVX-512, the last column holds the tuned path to AVX2.""",
                ["nodes", *programs], [*rows, ["mean", *with_ratios(*map(mean_paper_seconds, programs))]])


def large_graphs() -> dict[int, dict[str, Timing]]:
    results = {nodes: {name: time_fit(name, nodes, count) for name, count in iterations.items()}
               for nodes, iterations in LARGE_SIZES.items()}
    print_table(f"""Seconds a fit on large graphs, with the heat filter, a mean degree of 17 and two signals a
                node. They are scaled to {WHOLE} iterations from the first few. That understates the tuned
                path, whose first iterations need the most exact solves.""",
                ["nodes", "PyTorch", "plain", "tuned", "iterations timed"],
                ([nodes, *with_ratios(*(timing.whole_fit for timing in timings.values())),
                  ", ".join(str(timing.iterations) for timing in timings.values())]
                 for nodes, timings in results.items()))
    return results


def threads(nodes: int, alone: Timing) -> None:
    together = time_fit("tuned", nodes, alone.iterations, threads=0)
    gain = sum(alone.phases.values()) / sum(together.phases.values())
    print_text(f"By the clock, {together.threads} threads make the tuned fit on {nodes} nodes {gain:.1f}× as "
               "fast as one.")


def profile(tuned: dict[int, Timing]) -> None:
    names = list(next(iter(tuned.values())).phases)
    print_table("Per cent of the tuned path's time in each phase, with the heat filter:",
                ["nodes", *names, "solves / iterations"],
                ([nodes, *(f"{100 * t / sum(timing.phases.values()):.0f}" for t in timing.phases.values()),
                  f"{timing.exact_solves:.0f} / {timing.iterations}"] for nodes, timing in tuned.items()))


def section() -> None:
    print_text("""`bench_fit` times the [two paths](../docs/figlearn.md#speed) of `figlearn`, and
               `tests/benchmarks/fit_baseline.py` the same fit in PyTorch with autograd. Times are the
               processor's, on one core. In brackets: how many times as fast as PyTorch.""")
    paper_trials()
    large = large_graphs()
    threads(max(large), large[max(large)]["tuned"])
    results = {nodes: {name: on_paper_trial(name, nodes) for name in ("PyTorch", "plain", "tuned")}
               for nodes in PAPER_SIZES} | large
    print_table("Peak memory of the process, in MB:", ["nodes", "PyTorch", "plain", "tuned"],
                ([nodes, *(f"{timing.peak_kib * 1024 / 1e6:.0f}" for timing in timings.values())]
                 for nodes, timings in results.items()))
    profile({nodes: timings["tuned"] for nodes, timings in results.items()})
