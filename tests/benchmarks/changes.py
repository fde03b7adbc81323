"""Scores `learn --changes` on changing and unchanging series, with regain beside it, and times it."""

import csv
import sys
import time
from itertools import product
from pathlib import Path

import numpy as np
from changing_series import FILTERS, TOLERANCE, Array, Change, count_hits, simulate, with_seasons
from harness import BUILD, PROGRAM, QUICK, output_of, peak_megabytes, print_table, print_text, sized

REGAIN = "regain==0.4.1"
STRETCH, WINDOW = 1010, 202
# The memory, and whether there are cycles and drifting loudness.
CONDITIONS = {"no memory": (0.0, False), "memory 0.9": (0.9, False), "memory 0.5, seasons": (0.5, True)}
OUTPUTS = ["-o", "model.h5", "--changes", "changes.csv", "--force"]


def python_with_regain() -> Path:
    folder = BUILD / "regain"
    python = folder / "bin" / "python"
    if not python.exists():
        output_of(sys.executable, "-m", "venv", "--system-site-packages", folder)
    output_of(python, "-m", "pip", "install", "--quiet", "--no-deps", REGAIN)
    return python


def draw(seed: int, kind: str, condition: str, stretches: int, rows: int) -> tuple[Array, set[Change]]:
    random = np.random.default_rng([seed, list(FILTERS).index(kind), list(CONDITIONS).index(condition), rows])
    memory, has_seasons = CONDITIONS[condition]
    signals, truth = simulate(random, int(random.integers(30, 51)), kind, stretches, rows, memory)
    return with_seasons(random, signals) if has_seasons else signals, truth


def changes_found(signals: Array) -> set[Change]:
    with open("signals.csv", "w") as file:
        print(*(f"n{node}" for node in range(signals.shape[1])), sep=",", file=file)
        np.savetxt(file, signals, "%.6g", ",")
    # The changes do not depend on the method, and this is the quickest.
    output_of(PROGRAM, "learn", "signals.csv", *OUTPUTS, "--method", "correlation")
    with open("changes.csv") as file:
        return {(int(row), int(source[1:]), int(target[1:]), change == "appeared")
                for row, source, target, change in list(csv.reader(file))[1:]}


def best_f1_of_regain(python: Path, signals: Array, truth: set[Change]) -> float:
    """At the penalties and the threshold that the truth favours."""
    np.save("signals.npy", signals)
    output_of(python, Path(__file__).with_name("changes_regain.py"), "signals.npy", WINDOW, "steps.npy",
              OPENBLAS_NUM_THREADS="1")
    best = 0.0
    for steps in np.triu(np.load("steps.npy"), 1):
        largest = np.unravel_index(np.argsort(-np.abs(steps), axis=None)[:100], steps.shape)
        ranked = [((k + 1) * WINDOW + 1, i, j, steps[k, i, j] > 0) for k, i, j in zip(*largest)]
        hits = np.cumsum([change in truth for change in ranked])
        best = max(best, (2 * hits / (np.arange(1, len(hits) + 1) + len(truth))).max())
    return best


def changing_line(python: Path, kind: str, condition: str) -> list[str]:
    series = [draw(seed, kind, condition, 3, STRETCH) for seed in range(sized(12))]
    pairs = [(changes_found(signals), truth) for signals, truth in series]
    edges = sum(len(found) + len(truth) for found, truth in pairs)
    f1s = [2 * sum(count_hits(*pair, rows) for pair in pairs) / edges for rows in (TOLERANCE, WINDOW // 2)]
    regain = np.mean([best_f1_of_regain(python, *one) for one in series[:sized(2)]])
    return [kind, condition, *(f"{f1:.2f}" for f1 in (*f1s, regain))]


def cost_line(rows: int) -> list[object]:
    random = np.random.default_rng(0)
    np.save("signals.npy", simulate(random, 50, "frequency-shifting", 5, rows // 5, 0.5)[0])
    start = time.perf_counter()
    megabytes = peak_megabytes(PROGRAM, "learn", "signals.npy", *OUTPUTS)
    return [f"{rows:,}", f"{time.perf_counter() - start:.1f}", megabytes]


def section() -> None:
    python = python_with_regain()
    cases = list(product(FILTERS, CONDITIONS))
    print_table(f"""F1 of the changed edges, on 30 to 50 nodes with two changes of six edges, {STRETCH:,} rows
                apart; {sized(12)} series a line. *Seasons* are daily and yearly cycles and drifting loudness.
                `{REGAIN}` fits its time-varying graphical lasso to the first {sized(2)} of them, in windows
                of {WINDOW} rows that end at the true changes. Of three penalties and all thresholds it gets
                the best for each series, which no user could choose. It is given standard columns, and has no
                model of memory or seasons.""",
                ["filter", "series", f"within {TOLERANCE} rows", f"within {WINDOW // 2}", "regain at best"],
                [changing_line(python, *case) for case in (cases[:1] if QUICK else cases)])

    kinds, count = list(FILTERS), sized(100)
    rows = 3 * STRETCH
    unchanging = (draw(k, kinds[k % len(kinds)], "memory 0.5, seasons", 1, rows)[0] for k in range(count))
    alarms = sum(bool(changes_found(signals)) for signals in unchanging)
    print_text(f"Of {count} unchanging series of {rows:,} rows with seasons, {alarms} raised an alarm.")
    print_table("The whole of `learn --changes` on 50 nodes, with four changes.",
                ["rows", "seconds", "peak MB"],
                [cost_line(length) for length in (sized(20_000, 500), sized(200_000, 5000))])
