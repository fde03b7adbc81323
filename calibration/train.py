"""Fits the classifier of `auto` to simulated tables, and prints its scores.

usage: train.py FEATURE_PROGRAM WEIGHTS.inc ANSWERS.csv
"""

import sys
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from os import sched_getaffinity
from pathlib import Path
from textwrap import fill

import numpy as np
from scipy.special import expit, logit
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import average_precision_score
from sklearn.neural_network import MLPClassifier

from exchange import answers_of, digest
from graphs import Array
from worlds import world

TRAINING_TABLES = 12000
CHECKING_TABLES = 600
ANSWERED_TABLES = 60
PAIRS_PER_TABLE = 200
HIDDEN_LAYERS = (48, 24)
NETWORKS = 4
INPUT_NOISE = 0.1  # in deviations; it keeps the networks from leaning on fine differences
# The step sizes, and the passes at each.
SCHEDULE = ((3e-3, 4), (3e-3, 4), (1e-3, 3), (1e-3, 3), (2e-4, 2))


@dataclass
class Table:
    seed: int
    mechanism: str
    features: Array
    is_edge: Array


def simulate(program: str, sampled: bool, seeds: range) -> list[Table]:
    """A sample of each table's pairs, so that large and small tables count alike, or else all of them."""
    tables = []
    with answers_of([program], 2) as ask:
        for seed in seeds:
            mechanism, (rows, graph) = world(seed)
            if len(graph) < 2:
                continue
            of_pairs, of_table = ask(rows)
            pairs = of_pairs.shape[1]
            chosen = np.arange(pairs)
            if sampled:
                count = min(3 * pairs, max(PAIRS_PER_TABLE, 5 * len(graph)))
                chosen = np.resize(np.random.default_rng(seed).permutation(pairs), count)
            features = np.vstack([of_pairs[:, chosen], of_table.repeat(len(chosen), 1)]).T
            is_edge = graph[np.triu_indices(len(graph), 1)][chosen]
            tables.append(Table(seed, mechanism, features.astype(np.float32), is_edge))
    return tables


def simulate_all(program: str, sampled: bool, seeds: range) -> list[Table]:
    with ProcessPoolExecutor(len(sched_getaffinity(0))) as pool:
        batches = [seeds[start:start + 300] for start in range(0, len(seeds), 300)]
        return [table for batch in pool.map(partial(simulate, program, sampled), batches) for table in batch]


def rounded(values: Array, digits: int) -> Array:
    """The weights are rounded as they are written, so the scores and answers are those of the program."""
    return np.array([float(f"{value:.{digits}g}") for value in values.ravel()]).reshape(values.shape)


def fit_network(inputs: Array, labels: Array, seed: int) -> MLPClassifier:
    network = MLPClassifier(HIDDEN_LAYERS, "tanh", alpha=0.03, batch_size=1024, random_state=seed,
                            warm_start=True, n_iter_no_change=100)
    warnings.simplefilter("ignore", ConvergenceWarning)
    random = np.random.default_rng(seed)
    for step, passes in SCHEDULE:
        noisy = inputs + INPUT_NOISE * random.standard_normal(inputs.shape, np.float32)
        network.set_params(learning_rate_init=step, max_iter=passes).fit(noisy, labels)
    network.coefs_ = [rounded(weights, 3) for weights in network.coefs_]
    network.intercepts_ = [rounded(biases, 3) for biases in network.intercepts_]
    return network


class Classifier:
    """Averages the log odds of a few networks, which disagree most where a table is unlike any simulation."""

    def __init__(self, tables: list[Table]) -> None:
        features = np.vstack([table.features for table in tables])
        labels = np.concatenate([table.is_edge for table in tables])
        self.low, self.high = rounded(features.min(0), 4), rounded(features.max(0), 4)
        self.mean = rounded(features.mean(0, np.float64), 4)
        self.scale = rounded(features.std(0, np.float64), 4)
        with ProcessPoolExecutor(len(sched_getaffinity(0))) as pool:
            fit = partial(fit_network, self.inputs(features), labels)
            self.networks = list(pool.map(fit, range(NETWORKS)))

    def inputs(self, features: Array) -> Array:
        return np.asarray((features.clip(self.low, self.high) - self.mean) / self.scale, np.float32)

    def probabilities(self, features: Array) -> Array:
        each = [network.predict_proba(self.inputs(features))[:, 1] for network in self.networks]
        return np.asarray(expit(logit(np.array(each, float).clip(1e-9, 1 - 1e-9)).mean(0)))

    def as_cpp(self) -> str:
        """A layer has, for each network in turn, a row for each output, which ends in its bias."""
        arrays = dict(least_inputs=self.low, greatest_inputs=self.high, input_means=self.mean,
                      input_scales=self.scale)
        for k, name in enumerate(["first_layers", "second_layers", "last_layers"]):
            arrays[name] = np.array([np.c_[net.coefs_[k].T, net.intercepts_[k]] for net in self.networks])
        text = f"// Written by calibration/run.sh. Do not edit.\n\nconstexpr Index networks = {NETWORKS};\n"
        for name, values in arrays.items():
            numbers = ", ".join(f"{value:g}" for value in values.ravel())
            text += f"\nconstexpr std::array<double, {values.size}> {name}{{\n"
            text += fill(numbers, 106, break_on_hyphens=False) + "};\n"
        return text


def scores(probabilities: Array, is_edge: Array) -> list[float]:
    """Of the edges with the greatest expected F1: AP, F1, precision and expected precision."""
    order = np.argsort(-probabilities)
    expected = probabilities[order].cumsum()
    count = 1 + int(np.argmax(expected / (np.arange(1, len(order) + 1) + expected[-1])))
    hits = is_edge[order[:count]].sum()
    return [average_precision_score(is_edge, probabilities), 2 * hits / (count + is_edge.sum()), hits / count,
            expected[count - 1] / count]


def report(classifier: Classifier, tables: list[Table]) -> None:
    by_mechanism = defaultdict(list)
    for table in tables:
        if table.is_edge.any():
            row = scores(classifier.probabilities(table.features), table.is_edge)
            by_mechanism[table.mechanism].append(row)
            by_mechanism["(all)"].append(row)
    print(f"{'':18}    AP    F1 precision, expected")
    for mechanism, rows in sorted(by_mechanism.items()):
        print(f"{mechanism:18}", *(f"{value:.3f}" for value in np.mean(rows, 0)))


def answers_as_csv(classifier: Classifier, tables: list[Table]) -> str:
    lines = ["seed,expected_edges,digest"]
    for table in tables:
        probabilities = classifier.probabilities(table.features)
        lines.append(f"{table.seed},{probabilities.sum():.6g},{digest(probabilities):.6g}")
    return "\n".join(lines) + "\n"


def main(program: str, weights: str, answers: str) -> None:
    classifier = Classifier(simulate_all(program, True, range(TRAINING_TABLES)))
    unseen = simulate_all(program, False, range(TRAINING_TABLES, TRAINING_TABLES + CHECKING_TABLES))
    Path(weights).write_text(classifier.as_cpp())
    Path(answers).write_text(answers_as_csv(classifier, unseen[:ANSWERED_TABLES]))
    report(classifier, unseen)


if __name__ == "__main__":
    main(*sys.argv[1:])
