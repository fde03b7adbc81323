"""Fits the classifier of `auto`'s sparse path to simulated tables, and prints its scores.

usage: train_wide.py FEATURE_PROGRAM WEIGHTS.inc ANSWERS.csv
"""

import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from os import sched_getaffinity
from pathlib import Path

import numpy as np

from exchange import answers_of
from graphs import Array
from networks import Ensemble, Recipe
from wide_worlds import wide_world

TRAINING_TABLES = 3000
CHECKING_TABLES = 200
ANSWERED_TABLES = 8
PAIRS_PER_TABLE = 700
RECIPE = Recipe([64, 32], networks=2, passes=16, tables_a_step=16, own_noise=0.02, shared_noise=0.2)
LEAST_PROBABILITY = 0.25
LEAST_SUREST = 0.8


@dataclass
class Table:
    seed: int
    mechanism: str
    of_pairs: Array
    of_table: Array
    is_edge: Array
    edges: int


def sample_of_pairs(log_odds: Array, seed: int) -> Array:
    """Fewer of those that are plainly no edges. The choice goes by a feature, so it biases no probability."""
    chances = np.where(log_odds < -1.7, 0.12, np.where(log_odds > 2.3, 0.5, 1))
    count = min(len(chances), PAIRS_PER_TABLE)
    chosen = np.random.default_rng(seed).choice(len(chances), count, False, chances / chances.sum())
    return np.resize(chosen, PAIRS_PER_TABLE)


def simulate(program: str, sampled: bool, seeds: range) -> list[Table]:
    tables = []
    with answers_of([program, "--sparse"], 3) as ask:
        for seed in seeds:
            drawn = wide_world(seed)
            if len(drawn.graph) < 2:
                continue
            of_pairs, of_table, pairs = ask(drawn.rows)
            if not len(pairs):
                continue
            chosen = sample_of_pairs(of_pairs[0], seed) if sampled else np.arange(len(pairs))
            sources, targets = pairs[chosen, :2].astype(int).T
            tables.append(Table(seed, drawn.mechanism, of_pairs.T[chosen].astype(np.float32), of_table[:, 0],
                                1.0 * drawn.graph[sources, targets], np.count_nonzero(drawn.graph) // 2))
    return tables


def simulate_all(program: str, sampled: bool, seeds: range) -> list[Table]:
    with ProcessPoolExecutor(len(sched_getaffinity(0))) as pool:
        batches = [seeds[start:start + 50] for start in range(0, len(seeds), 50)]
        return [table for batch in pool.map(partial(simulate, program, sampled), batches) for table in batch]


def fit(tables: list[Table]) -> Ensemble:
    own, shared = np.array([each.of_pairs for each in tables]), np.array([each.of_table for each in tables])
    return Ensemble(own, shared, np.array([each.is_edge[:, None] for each in tables]), RECIPE)


def scores(probabilities: Array, table: Table) -> list[float]:
    """Of the edges with the greatest expected F1: their number, F1, precision and expected precision."""
    order = np.argsort(-probabilities)
    expected = probabilities[order].cumsum()
    count = 1 + int(np.argmax(expected / (np.arange(1, len(order) + 1) + expected[-1])))
    count = min(count, int((probabilities >= LEAST_PROBABILITY).sum()))
    if probabilities.max() < LEAST_SUREST:
        return [0, 0, np.nan, np.nan]
    hits = table.is_edge[order[:count]].sum()
    return [count, 2 * hits / (count + table.edges), hits / count, expected[count - 1] / count]


def report(ensemble: Ensemble, tables: list[Table]) -> None:
    by_mechanism = defaultdict(list)
    for table in tables:
        by_mechanism[table.mechanism].append(
            scores(ensemble.probabilities(table.of_pairs, table.of_table)[:, 0], table))
    print(f"{'':18} tables  edges     F1 precision, expected, overrated by 0.2")
    for mechanism, rows in sorted(by_mechanism.items()):
        counts, f1, precision, expected = np.array(rows).T
        found = max((counts > 0).sum(), 1)
        print(f"{mechanism:18} {len(rows):6} {counts.mean():6.0f} {f1.mean():6.3f}",
              f"{np.nansum(precision) / found:9.3f} {np.nansum(expected) / found:9.3f}",
              f"{((expected - precision > 0.2) & (counts >= 10)).sum():9}")


def answers_as_csv(ensemble: Ensemble, tables: list[Table]) -> str:
    lines = ["seed,expected_edges"]
    for table in tables:
        edges = ensemble.probabilities(table.of_pairs, table.of_table)[:, 0]
        lines.append(f"{table.seed},{edges.sum():.6g}")
    return "\n".join(lines) + "\n"


def main(program: str, weights: str, answers: str) -> None:
    ensemble = fit(simulate_all(program, True, range(TRAINING_TABLES)))
    unseen = simulate_all(program, False, range(TRAINING_TABLES, TRAINING_TABLES + CHECKING_TABLES))
    Path(weights).write_text("// Written by calibration/run.sh. Do not edit.\n" + ensemble.as_cpp("wide"))
    Path(answers).write_text(answers_as_csv(ensemble, unseen[:ANSWERED_TABLES]))
    report(ensemble, unseen)


if __name__ == "__main__":
    main(*sys.argv[1:])
