"""Measures what a study costs and what it is worth: tuning a million trials, and the stopping rule."""

import csv
import io
import re
import statistics
import time
from pathlib import Path

from harness import PROGRAM, QUICK, ROOT, output_of, print_table, sized

Rows = dict[str, str]
LEAST, FIXED = sized(10, 2), sized(40, 4)


def run(text: str, results: str, *flags: str) -> None:
    Path("spec.toml").write_text(text)
    output_of(PROGRAM, "run", "spec.toml", "-o", results, "-j", 2, *flags)


def table(results: str, by: str, score: str = "f1") -> list[dict[str, str]]:
    text = output_of(PROGRAM, "table", results, "--by", by, "--scores", score, "--format", "csv")
    return list(csv.DictReader(io.StringIO(text)))


def seconds_of_table(*flags: str) -> float:
    start = time.perf_counter()
    output_of(PROGRAM, "table", "million.h5", *flags)
    return time.perf_counter() - start


def time_tuning() -> Rows:
    repeats = sized(50_000, 50)
    run(f'repeats = {repeats}\nsamples = [5, 10]\n[[graph]]\nmodel = "erdos-renyi"\nnodes = 4\np = 0.5\n'
        '[[filter]]\nkind = "heat"\n[[method]]\nname = "correlation"\nsign = "positive"\n'
        f"threshold = {[k / 20 for k in range(1, 11)]}\n", "million.h5")
    tuned = ("--tune", "held-out")
    kinds = [(), tuned, (*tuned, "--per", "samples", "--balance", "samples"), ("--tune", "oracle")]
    turns = [[seconds_of_table(*flags) for flags in kinds] for _ in range(3)]
    plain, *others = map(min, zip(*turns))
    return {f"`table` of {20 * repeats:,} trials, at 10 settings": f"{plain:.2f} s"} | {
        f"with `{' '.join(flags)}`": f"{seconds / plain:.2f}× that" for flags, seconds in zip(kinds[1:], others)
    }


def benchmark_with(repeats: object) -> str:
    text = re.sub(r"(?m)^repeats = .*", f"repeats = {repeats}", (ROOT / "jobs/benchmark.toml").read_text())
    return text.split("[[method]]")[0] + '[[method]]\nname = "cgl"\n' if QUICK else text


def compare_with_a_fixed_count() -> Rows:
    """The noisiest settings alone get the fixed count. The widest interval of all could only be wider."""
    by = "graph,filter,samples,method"
    run(benchmark_with(LEAST), "rule.h5")
    first = table("rule.h5", by)
    for row in sorted(first, key=lambda row: -float(row["f1_ci95"]))[:10]:
        run(benchmark_with(FIXED), "fixed.h5", *(f"--only={column}={row[column]}" for column in by.split(",")))
    widest = max(float(row["f1_ci95"]) for row in table("fixed.h5", by))
    run(benchmark_with(f"{{ least = {LEAST}, most = 500, within = {widest} }}"), "rule.h5")
    rows = table("rule.h5", by)
    trials = sum(int(row["trials"]) + int(row["failed"]) for row in rows)
    return {
        f"the widest interval of `benchmark.toml` at {FIXED} repeats": f"± {widest:.4f} or more",
        f"under the rule, from {LEAST} repeats": f"± {max(float(row['f1_ci95']) for row in rows):.4f}",
        "its trials": f"{trials:,}, or {trials / (FIXED * len(rows)):.2f} of the fixed count's",
    }


def coverage(samples: int, within: float) -> str:
    """Each seed is a study. The true mean is that of many further repeats."""
    rest = (f'samples = {samples}\n[[graph]]\nmodel = "sbm"\nnodes = 12\np_in = 0.5\n[[filter]]\nkind = "heat"\n'
            '[[method]]\nname = "correlation"\nsign = "positive"\nthreshold = 0.1\n')
    run(f"repeats = {sized(50_000, 50)}\n{rest}", "truth.h5", "--force")
    truth = float(table("truth.h5", "method")[0]["f1"])
    seeds = list(range(1, sized(2000, 5) + 1))
    run(f"repeats = {{ least = 10, most = 500, within = {within} }}\nseed = {seeds}\n{rest}", "studies.h5", "--force")
    rows = table("studies.h5", "seed")
    share = statistics.mean(abs(float(row["f1"]) - truth) <= float(row["f1_ci95"]) for row in rows)
    return f"{share:.1%} of {len(rows):,}, after {statistics.mean(int(row['trials']) for row in rows):.0f} repeats"


def section() -> None:
    print_table("Tuning, as the best of three turns.", ["what", "time"], time_tuning().items())
    print_table("The stopping rule against a fixed count. Only the ten noisiest pairs of setting and method were run to "
                "that count, which favours it.", ["what", "found"], compare_with_a_fixed_count().items())
    cases = [(100, 0.06), (100, 0.04), (100, 0.02), (1000, 0.03), (1000, 0.015)]
    print_table("How often the 95% interval of a stopped setting holds the true mean F1, with `least = 10`, for a "
                "thresholded correlation on 12 nodes.", ["signals", "within", "coverage"],
                [(samples, within, coverage(samples, within)) for samples, within in cases])
