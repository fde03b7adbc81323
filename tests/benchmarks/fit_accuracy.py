"""Compares the two paths in the results of fit_accuracy.toml, and fails if they differ.

usage: fit_accuracy.py RESULTS.h5
"""

import sys
from dataclasses import dataclass
from statistics import mean, median, stdev

import h5py

from harness import print_table

LEAST_PAIRS = 300
LARGEST_DIFFERENCE = 0.005


@dataclass
class Fit:
    f1: float
    least_loss: float
    diverged: bool


def read_fits(path: str) -> dict[str, dict[tuple[str, str, int, int], Fit]]:
    """For each path, its fits by filter, graph model, nodes and repeat."""
    fits: dict[str, dict[tuple[str, str, int, int], Fit]] = {"tuned": {}, "plain": {}}
    with h5py.File(path) as results:
        trials = results["trials"]
        texts = [trials[name].asstr()[:] for name in ("id", "status", "method.path", "filter", "graph")]
        numbers = [trials[name][:] for name in ("nodes", "repeat", "f1")]
        for trial, status, method_path, kind, graph, nodes, repeat, f1 in zip(*texts, *numbers):
            if status != "ok":
                sys.exit(f"trial {trial} failed")
            loss = results[f"kept/{trial}/loss"][:]
            least, given_back = loss.min(), loss[-100:].min() - loss.min()
            diverged = not given_back < 0.1 * (loss[0] - least)
            fits[method_path][kind, graph, nodes, repeat] = Fit(f1, least, diverged)
    return fits


def summary(name: str, pairs: list[tuple[Fit, Fit]]) -> list[object]:
    differences = [tuned.f1 - plain.f1 for tuned, plain in pairs]
    return [name, len(pairs), *(f"{mean(fit.f1 for fit in side):.4f}" for side in zip(*pairs)),
            f"{mean(differences):+.4f} ± {stdev(differences) / len(pairs)**0.5:.4f}",
            f"{median(abs(difference) for difference in differences):.4f}",
            f"{median(tuned.least_loss / plain.least_loss for tuned, plain in pairs):.3f}"]


def main() -> None:
    fits = read_fits(sys.argv[1])
    pairs = {key: (tuned, fits["plain"][key]) for key, tuned in fits["tuned"].items() if key in fits["plain"]}
    groups = dict.fromkeys(key[column] for column in (0, 1) for key in pairs)
    print_table("F1 on each path; the difference has its standard error",
                ["trials", "pairs", "tuned", "plain", "difference", "median absolute", "median loss ratio"],
                [*(summary(str(name), [pairs[key] for key in pairs if name in key]) for name in groups),
                 summary("all", list(pairs.values()))])

    diverged = sum(fit.diverged for pair in pairs.values() for fit in pair)
    difference = abs(mean(tuned.f1 - plain.f1 for tuned, plain in pairs.values()))
    print(f"\n{diverged} fits diverged, that is, ended having given back a tenth of their fall in loss.")
    if len(pairs) < LEAST_PAIRS or difference >= LARGEST_DIFFERENCE or diverged > 0:
        sys.exit(f"wanted: {LEAST_PAIRS} pairs, a mean difference under {LARGEST_DIFFERENCE}, no divergence")


if __name__ == "__main__":
    main()
