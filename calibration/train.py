"""Fits the classifier of `auto` to simulated tables, and prints its scores.

usage: train.py FEATURE_PROGRAM WEIGHTS.inc ANSWERS.csv
"""

import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from os import sched_getaffinity
from pathlib import Path

import numpy as np
from sklearn.metrics import average_precision_score

from exchange import answers_of, digest
from graphs import Array
from networks import Ensemble, Recipe
from worlds import world

TRAINING_TABLES = 48000
CHECKING_TABLES = 600
ANSWERED_TABLES = 60
PAIRS_PER_TABLE = 160
FOR_PAIRS = Recipe([64, 32], networks=3, passes=11, tables_a_step=32, own_noise=0.06, shared_noise=0.35)
FOR_KINDS = Recipe([48, 24], networks=3, passes=25, tables_a_step=96, own_noise=0, shared_noise=0.15)
FOR_FILTERS = Recipe([24, 12], networks=2, passes=20, tables_a_step=96, own_noise=0.05, shared_noise=0.15)


@dataclass
class Table:
    seed: int
    mechanism: str
    of_pairs: Array
    of_table: Array
    of_filter: Array
    is_edge: Array
    kind: list[bool]
    follows_filter: bool


def sample_of_pairs(prominence: Array, nodes: int, seed: int) -> Array:
    """As many for a small table as for a large one, and more of those that may be edges. The choice goes by a
    feature and not by the truth, so it biases no probability."""
    chances = 1 / ((-prominence).argsort().argsort() + 2 * nodes)
    count = min(len(chances), PAIRS_PER_TABLE)
    chosen = np.random.default_rng(seed).choice(len(chances), count, False, chances / chances.sum())
    return np.resize(chosen, PAIRS_PER_TABLE)


def simulate(program: str, sampled: bool, seeds: range) -> list[Table]:
    tables = []
    with answers_of([program], 3) as ask:
        for seed in seeds:
            drawn = world(seed)
            n = len(drawn.graph)
            if n < 2:
                continue
            of_pairs, of_table, of_filter = ask(drawn.rows)
            chosen = sample_of_pairs(of_pairs[0], n, seed) if sampled else np.arange(of_pairs.shape[1])
            tables.append(Table(seed, drawn.mechanism, of_pairs.T[chosen].astype(np.float32), of_table[:, 0],
                                of_filter.T, drawn.graph[np.triu_indices(n, 1)][chosen],
                                [not drawn.graph.any(), drawn.has_common_cause, drawn.has_scattered_copies],
                                drawn.follows_filter))
    return tables


def simulate_all(program: str, sampled: bool, seeds: range) -> list[Table]:
    with ProcessPoolExecutor(len(sched_getaffinity(0))) as pool:
        batches = [seeds[start:start + 300] for start in range(0, len(seeds), 300)]
        return [table for batch in pool.map(partial(simulate, program, sampled), batches) for table in batch]


def fit_pairs(tables: list[Table]) -> Ensemble:
    own, shared = np.array([each.of_pairs for each in tables]), np.array([each.of_table for each in tables])
    return Ensemble(own, shared, np.array([each.is_edge[:, None] for each in tables]), FOR_PAIRS)


def fit_kinds(tables: list[Table]) -> Ensemble:
    """It is not shown the filter's features, which depend on units and signs."""
    own, shared = np.zeros((len(tables), 1, 0)), np.array([each.of_table for each in tables])
    return Ensemble(own, shared, np.array([[each.kind] for each in tables]), FOR_KINDS)


def fit_filters(tables: list[Table]) -> Ensemble:
    own, shared = np.array([each.of_filter for each in tables]), np.array([each.of_table for each in tables])
    return Ensemble(own, shared, np.array([[[each.follows_filter]] for each in tables]), FOR_FILTERS)


def scores(probabilities: Array, is_edge: Array) -> list[float]:
    """Of the edges with the greatest expected F1: AP, F1, precision and expected precision."""
    order = np.argsort(-probabilities)
    expected = probabilities[order].cumsum()
    count = 1 + int(np.argmax(expected / (np.arange(1, len(order) + 1) + expected[-1])))
    hits = is_edge[order[:count]].sum()
    return [average_precision_score(is_edge, probabilities), 2 * hits / (count + is_edge.sum()), hits / count,
            expected[count - 1] / count]


def report(ensemble: Ensemble, tables: list[Table]) -> None:
    by_mechanism = defaultdict(list)
    for table in tables:
        if table.is_edge.any():
            row = scores(ensemble.probabilities(table.of_pairs, table.of_table)[:, 0], table.is_edge)
            by_mechanism[table.mechanism].append(row)
            by_mechanism["(all)"].append(row)
    print(f"{'':18}    AP    F1 precision, expected")
    for mechanism, rows in sorted(by_mechanism.items()):
        print(f"{mechanism:18}", *(f"{value:.3f}" for value in np.mean(rows, 0)))


def answers_as_csv(pairs: Ensemble, kinds: Ensemble, filters: Ensemble, tables: list[Table]) -> str:
    lines = ["seed,expected_edges,digest,no_graph,common_cause,near_copies,filter"]
    for table in tables:
        edges = pairs.probabilities(table.of_pairs, table.of_table)[:, 0]
        answers = [edges.sum(), digest(edges), *kinds.probabilities(np.zeros((1, 0)), table.of_table)[0],
                   *filters.probabilities(table.of_filter, table.of_table)[0]]
        lines.append(",".join([str(table.seed), *(f"{value:.6g}" for value in answers)]))
    return "\n".join(lines) + "\n"


def main(program: str, weights: str, answers: str) -> None:
    tables = simulate_all(program, True, range(TRAINING_TABLES))
    unseen = simulate_all(program, False, range(TRAINING_TABLES, TRAINING_TABLES + CHECKING_TABLES))
    pairs, kinds, filters = fit_pairs(tables), fit_kinds(tables), fit_filters(tables)
    heading = "// Written by calibration/run.sh. Do not edit.\n"
    networks = pairs.as_cpp("pair") + kinds.as_cpp("table") + filters.as_cpp("filter")
    Path(weights).write_text(heading + networks)
    Path(answers).write_text(answers_as_csv(pairs, kinds, filters, unseen[:ANSWERED_TABLES]))
    report(pairs, unseen)


if __name__ == "__main__":
    main(*sys.argv[1:])
