#!/usr/bin/python3
"""Summarises a sweep in Markdown, around one method: where it loses, where it wins, and every mean.

usage: figlearn table RESULTS.h5 --by filter,graph,samples,method,repeat --format csv | benchmark_summary.py
"""
import argparse
import csv
import math
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import NamedTuple

TOLD_THE_FILTER = {"gsi", "gsi-paper", "figlearn-known-filter"}
SCORES = ("f1", "oracle_f1", "average_precision", "seconds", "density")


class Setting(NamedTuple):
    filter: str
    graph: str
    samples: str


# One method's trials in one setting: the scores by repeat. A failed trial scores 0.
Trials = dict[str, dict[str, float]]
Sweep = dict[Setting, dict[str, Trials]]


@dataclass
class Duel:
    """A method against the best other one in a setting."""

    setting: Setting
    rival: str
    own_f1: float
    rival_f1: float
    differences: list[float]

    @property
    def lead(self) -> float:
        return self.own_f1 - self.rival_f1


def read_sweep(lines: Iterable[str]) -> tuple[Sweep, Counter[str]]:
    sweep: Sweep = defaultdict(lambda: defaultdict(dict))
    failures: Counter[str] = Counter()
    for row in csv.DictReader(lines):
        setting = Setting(row["filter"], row["graph"], row["samples"])
        sweep[setting][row["method"]][row["repeat"]] = {name: float(row[name] or 0) for name in SCORES}
        failures[row["method"]] += int(row["failed"])
    return sweep, failures


def mean(trials: Iterable[Trials], score: str = "f1") -> float:
    return fmean(scores[score] for repeats in trials for scores in repeats.values())


def chance_f1(methods: dict[str, Trials]) -> float:
    """Of calling every pair an edge. A failed trial does not know its graph's density."""
    densities: dict[str, float] = {}
    for trials in methods.values():
        for repeat, scores in trials.items():
            densities[repeat] = max(densities.get(repeat, 0), scores["density"])
    return fmean(2 * density / (1 + density) for density in densities.values())


def paired_differences(own: Trials, other: Trials) -> list[float]:
    return [own[repeat]["f1"] - other[repeat]["f1"] for repeat in own if repeat in other]


def with_error(differences: Sequence[float]) -> str:
    if len(differences) < 2:
        return "".join(f"{difference:+.3f}" for difference in differences)
    return f"{fmean(differences):+.3f} ± {stdev(differences) / math.sqrt(len(differences)):.3f}"


def duels(sweep: Sweep, method: str, excluded: set[str]) -> list[Duel]:
    found = []
    for setting, methods in sweep.items():
        rivals = [name for name in methods if name != method and name not in excluded]
        if method in methods and rivals:
            rival = max(rivals, key=lambda name: mean([methods[name]]))
            own, other = methods[method], methods[rival]
            found.append(Duel(setting, rival, mean([own]), mean([other]), paired_differences(own, other)))
    return found


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["---:"] * (len(header) - text_columns)
    lines = [[str(cell).replace("|", "\\|") for cell in row] for row in (header, rule, *rows)]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def tally(found: Sequence[Duel], margin: float) -> list[object]:
    behind = sum(duel.lead < -margin for duel in found)
    ahead = sum(duel.lead > margin for duel in found)
    share = f"{1 - behind / len(found):.1%}" if found else ""
    return [len(found), behind, len(found) - behind - ahead, ahead, share]


def verdict(sweep: Sweep, method: str, margin: float) -> str:
    return table(
        ["the best of", "settings", f"more than {margin} behind", "level", f"more than {margin} ahead",
         "not behind"],
        [["all other methods", *tally(duels(sweep, method, set()), margin)],
         ["those not told the filter", *tally(duels(sweep, method, TOLD_THE_FILTER), margin)]])


def marked(name: str) -> str:
    return name + "†" * (name in TOLD_THE_FILTER)


def overall(sweep: Sweep, names: Sequence[str], method: str, failures: Counter[str]) -> str:
    rows = []
    for name in names:
        ran = [methods for methods in sweep.values() if name in methods]
        trials = [methods[name] for methods in ran]
        differences = [difference for methods in ran if name != method
                       for difference in paired_differences(methods[name], methods.get(method, {}))]
        rows.append([marked(name), len(ran), failures[name], f"{mean(trials):.3f}", with_error(differences),
                     f"{mean(trials, 'oracle_f1'):.3f}", f"{mean(trials, 'average_precision'):.3f}",
                     f"{1000 * mean(trials, 'seconds'):.0f}"])
    return table(["method", "settings", "failed trials", "F1", f"F1 less that of {method}", "oracle's F1",
                  "average precision", "ms a fit"], rows)


def breakdown(sweep: Sweep, names: Sequence[str], title: str, level_of: Callable[[Setting], str]) -> str:
    rows = []
    for level in dict.fromkeys(map(level_of, sweep)):
        group = [methods for setting, methods in sweep.items() if level_of(setting) == level]
        # A mean over fewer settings than the others' could not be compared with them.
        means = {name: round(mean(methods[name] for methods in group), 3) for name in names
                 if all(name in methods for methods in group)}
        best = max(means.values(), default=0)
        cells = {name: f"**{f1:.3f}**" if f1 == best else f"{f1:.3f}" for name, f1 in means.items()}
        chance = fmean(map(chance_f1, group))
        rows.append([level, *(cells.get(name, "") for name in names), f"{chance:.3f}"])
    header = [title, *map(marked, names), "chance"]
    used = [column for column in range(len(header)) if any(row[column] for row in rows)]
    return table([header[column] for column in used], [[row[column] for column in used] for row in rows])


def duel_list(found: Sequence[Duel], method: str) -> str:
    rows = [[duel.setting.filter, duel.setting.graph, marked(duel.rival), duel.setting.samples,
             f"{duel.rival_f1:.3f}", f"{duel.own_f1:.3f}", with_error(duel.differences)]
            for duel in sorted(found, key=lambda duel: -abs(duel.lead))]
    header = ["filter", "graph", "best other method", "signals", "its F1", method, "difference"]
    return table(header, rows, text_columns=3) if rows else "None."


def summary(sweep: Sweep, failures: Counter[str], method: str, margin: float) -> str:
    names = list(dict.fromkeys([method, *(name for methods in sweep.values() for name in methods)]))
    found = duels(sweep, method, set())
    return "\n\n".join([
        f"## {method} against the best other method of each setting",
        "A setting is a graph model, a filter and a number of signals. Figures are mean F1 unless labelled, "
        "± is a paired standard error, and a failed trial scores 0. † marks those told the filter.",
        verdict(sweep, method, margin),
        "## Every method",
        "The oracle's F1 takes each trial's best threshold, which only the true graph reveals. Methods that "
        "ran on fewer settings compare only by their paired difference.",
        overall(sweep, names, method, failures),
        "The best of a row is bold. Chance calls every pair an edge. A method appears only where it can use "
        "every filter of the row.",
        breakdown(sweep, names, "filter", lambda setting: setting.filter),
        breakdown(sweep, names, "graph", lambda setting: setting.graph),
        breakdown(sweep, names, "signals", lambda setting: setting.samples),
        f"## Losses: more than {margin} behind",
        duel_list([duel for duel in found if duel.lead < -margin], method),
        f"## Wins: more than {margin} ahead",
        duel_list([duel for duel in found if duel.lead > margin], method),
    ])


def judged_method(asked: str | None, present: Iterable[str]) -> str:
    return asked or ("auto" if "auto" in present else "figlearn-plus")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--method", help="the method to judge (auto, or without it figlearn-plus)")
    parser.add_argument("--margin", type=float, default=0.05, help="the gap in F1 that counts (%(default)s)")
    arguments = parser.parse_args()
    try:
        sweep, failures = read_sweep(sys.stdin)
    except KeyError as column:
        parser.error(f"the table on standard input has no column {column}")
    except (ValueError, TypeError, csv.Error) as error:
        parser.error(f"the table on standard input is not what `figlearn table` prints: {error}")
    method = judged_method(arguments.method, failures)
    if method not in failures:
        parser.error(f"the table has no trial of {method}")
    print(summary(sweep, failures, method, arguments.margin))


if __name__ == "__main__":
    main()
