#!/usr/bin/python3
"""Summarises the sweep of jobs/robustness.sh or jobs/outside.sh in Markdown, around one method.

Standard input is `figlearn table --format csv` with a row for each trial, as those scripts ask for it.
"""
import argparse
import csv
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median

from benchmark_summary import judged_method, table

TITLES = {"average_precision": "Average precision", "f1": "F1"}
MARGIN = 0.05
# The families that were not looked at until `auto` had a first whole design.
HELD_OUT = ("assembly", "chickenpox", "power-grid", "proteins")
SEE_LAGS = ("Granger", "PCMCI+")

Trial = dict[str, str]


def score(trial: Trial, name: str) -> float:
    """A failed trial scores 0."""
    return float(trial[name] or 0)


def mean(trials: Iterable[Trial], name: str) -> float:
    return fmean(score(trial, name) for trial in trials)


def grouped(trials: Iterable[Trial], key: Callable[[Trial], str]) -> dict[str, list[Trial]]:
    groups = defaultdict(list)
    for trial in trials:
        groups[key(trial)].append(trial)
    return dict(groups)


def by_method(trials: Iterable[Trial]) -> dict[str, list[Trial]]:
    return grouped(trials, lambda trial: trial["method"])


def with_bold_best(scores: Iterable[float]) -> list[str]:
    rounded = [round(value, 3) for value in scores]
    return [f"**{value:.3f}**" if value == max(rounded) else f"{value:.3f}" for value in rounded]


@dataclass
class Comparison:
    """Methods over groups of inputs. Every group weighs the same in a mean."""

    title: str
    groups: dict[str, list[Trial]]
    name_input: Callable[[Trial], str]
    method: str

    @property
    def methods(self) -> dict[str, list[Trial]]:
        return by_method(trial for trials in self.groups.values() for trial in trials)

    def means(self, name: str) -> dict[str, dict[str, float]]:
        """By group and method, with the mean of the groups last."""
        means = {group: {method: mean(own, name) for method, own in by_method(trials).items()}
                 for group, trials in self.groups.items()}
        return means | {"mean": {method: fmean(of_group[method] for of_group in means.values())
                                 for method in self.methods}}

    def chance(self, name: str) -> dict[str, float]:
        chance = {}
        for group, trials in self.groups.items():
            # A failed trial does not know its graph's density.
            densities = [max(score(trial, "density") for trial in same)
                         for same in grouped(trials, self.name_input).values()]
            chance[group] = fmean(2 * d / (1 + d) if name == "f1" else d for d in densities)
        return chance | {"mean": fmean(chance.values())}

    def overall(self) -> str:
        means = {name: self.means(name)["mean"] for name in TITLES}
        rows: list[list[object]] = []
        for method, trials in sorted(self.methods.items(), key=lambda item: -means["f1"][item[0]]):
            times = [float(trial["seconds"]) for trial in trials if trial["failed"] == "0"]
            counts = [sum(int(trial[column]) for trial in trials) for column in ("failed", "warned")]
            rows.append([method, *(f"{means[name][method]:.3f}" for name in TITLES), len(trials), *counts,
                         *([f"{median(times):.3f}", f"{max(times):.3f}"] if times else ["", ""])])
        rows.append(["chance", *(f"{self.chance(name)['mean']:.3f}" for name in TITLES), *[""] * 5])
        return table(["method", "average precision", "F1", "trials", "failed", "warned", "median seconds",
                      "most seconds"], rows)

    def finished_by(self, rival: str) -> "Comparison":
        """Of the judged method and a rival, on the inputs that the rival finished."""
        groups = {}
        for group, trials in self.groups.items():
            if finished := {self.name_input(trial) for trial in by_method(trials)[rival]
                            if trial["failed"] == "0"}:
                groups[group] = [trial for trial in trials if self.name_input(trial) in finished
                                 and trial["method"] in (self.method, rival)]
        return Comparison(self.title, groups, self.name_input, self.method)

    def head_to_head(self) -> str:
        found = []
        for rival, trials in self.methods.items():
            if rival != self.method and (pair := self.finished_by(rival)).groups:
                means = [pair.means(name)["mean"] for name in TITLES]
                found.append((means[0][self.method] - means[0][rival],
                              [rival, "yes" if rival in SEE_LAGS else "no",
                               f"{len(pair.methods[rival])} of {len(trials)}",
                               *(f"{both[name]:.3f}" for both in means for name in (rival, self.method))]))
        return table(["rival", "sees lags", "finished", "its average precision", f"{self.method}'s", "its F1",
                      f"{self.method}'s"], [row for _, row in sorted(found)], 2)

    def grid(self, name: str) -> str:
        methods, chance = list(self.methods), self.chance(name)
        return table([self.title, *methods, "chance"],
                     [[group, *with_bold_best(means[method] for method in methods), f"{chance[group]:.3f}"]
                      for group, means in self.means(name).items()])

    def duels(self, name: str) -> str:
        means = self.means(name)
        found = []
        for group in self.groups:
            own = means[group].pop(self.method)
            rival = max(means[group], key=means[group].__getitem__)
            found.append((own - means[group][rival], group, rival, own))
        behind, ahead = (sum(sign * lead > MARGIN for lead, *_ in found) for sign in (-1, 1))
        rows = [[group, rival, f"{own - lead:.3f}", f"{own:.3f}", f"{lead:+.3f}"]
                for lead, group, rival, own in sorted(found)]
        return (f"{self.method} is more than {MARGIN} behind the best other method in {behind} of "
                f"{len(found)} rows, and more than {MARGIN} ahead in {ahead}. The worst comes first.\n\n"
                + table([self.title, "best other method", "its score", self.method, "difference"], rows, 2))

    def scores(self) -> list[str]:
        return [part for name, title in TITLES.items()
                for part in (f"## {title}", self.grid(name), self.duels(name))]

    def calibration(self) -> str:
        """Each method that says what precision it expects, over the trials in which it did."""
        pairs: dict[str, dict[str, tuple[float, float]]] = defaultdict(dict)
        for group, trials in self.groups.items():
            for method, own in by_method(trial for trial in trials if trial["expected_precision"]).items():
                pairs[method][group] = mean(own, "expected_precision"), mean(own, "precision")
        header, lines = [self.title], {group: [group] for group in [*self.groups, "mean"]}
        for method, of_method in pairs.items():
            header += [f"{method} expects", "has", "off by"]
            cells = {group: [hoped, real, abs(hoped - real)] for group, (hoped, real) in of_method.items()}
            cells["mean"] = [fmean(column) for column in zip(*cells.values())]
            for group, line in lines.items():
                line += [f"{value:.3f}" for value in cells[group]] if group in cells else [""] * 3
        return table(header, lines.values()) if pairs else "No method said what precision it expects."

    def failures(self) -> str:
        rows = [[method, ", ".join(failed)] for method, trials in self.methods.items()
                if (failed := [self.name_input(trial) for trial in trials if trial["failed"] != "0"])]
        return table(["method", "failed on"], rows, 2) if rows else "None."

    def parts(self, opening: str) -> list[str]:
        return [
            f"{opening} A failed trial scores 0, the best of a row is bold, and chance calls every pair an "
            "edge. Times leave out the start of an interpreter.",
            f"## {self.method} against each rival",
            "The strongest by average precision comes first. Here alone, both are scored only on the inputs "
            "that the rival finished, so that running out of time does not count against it.",
            self.head_to_head(),
            "## Every method", self.overall(), *self.scores(),
            "## Expected and real precision",
            "The share of its edges that a method expects to be true, and the share that is. A trial in "
            "which it names no figure is left out.", self.calibration(),
            "## Failed trials", self.failures()]


def robustness(trials: list[Trial], method: str) -> list[str]:
    def name_input(trial: Trial) -> str:
        return f"{trial['signals']} ({trial['filter'] or trial['graph']} #{trial['repeat']})"

    rows = grouped((trial for trial in trials if trial["filter"]), lambda trial: trial["signals"])
    on_dag = grouped((trial for trial in trials if not trial["filter"]), lambda trial: trial["signals"])
    if "no break" in on_dag:
        rows["a directed acyclic graph"] = on_dag.pop("no break")
    parts = []
    if rows:
        parts += Comparison("signals", rows, name_input, method).parts(
            "Each row breaks the model in one way, and holds the means over the filters and any repeats.")
    if on_dag:
        twice = Comparison("signals", on_dag, name_input, method)
        parts += ["## The same breaks on the directed acyclic graph",
                  "The model is now broken in two ways. These trials count in no table above."]
        parts += [part for name, title in TITLES.items() for part in (f"### {title}", twice.grid(name))]
        parts += ["### Failed trials", twice.failures()]
    return parts


def outside(trials: list[Trial], method: str) -> list[str]:
    def name_input(trial: Trial) -> str:
        return Path(trial["dataset"]).parent.name

    families = grouped(trials, lambda trial: trial["dataset.group"])
    with open(Path(__file__).with_name("outside-credits.csv"), encoding="utf-8") as file:
        credits = {family: rest for family, *rest in csv.reader(file)}
    rows = [[family, *credits.get(family, ["", "not in `jobs/outside-credits.csv`", ""]),
             len(grouped(own, name_input))] for family, own in families.items()]
    parts = Comparison("family", families, name_input, method).parts(
        "Scores are means over a family of data sets, and then over the families.")
    if held_out := {family: own for family, own in families.items() if family in HELD_OUT}:
        parts += ["## The families that were held out",
                  f"`auto` was first designed without {', '.join(held_out)} in view, and then improved with "
                  "them. These are the means over those alone. [The manual]"
                  "(../docs/benchmark.md#outside-data) gives the scores that they had while unseen.",
                  Comparison("family", held_out, name_input, method).overall()]
    return [
        *parts,
        "## The data sets",
        "They are the work of those named here, and are not part of FiGLearn. Directed edges count as "
        "undirected.", table(["family", *credits["family"], "data sets"], rows, 4)]


def reasons(status: str) -> list[str]:
    found = re.findall(r"^(\d+) failed: (.*)\n +such as \w+ \((.*)\)$", status, re.MULTILINE)
    rows = [[reason, example, count] for count, reason, example in found]
    return ["## Why trials failed", table(["reason", "such as", "trials"], rows, 2)] if rows else []


def main() -> None:
    pages = {"robustness": robustness, "outside": outside}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", choices=pages)
    parser.add_argument("--method", help="the method to judge (auto, or without it figlearn-plus)")
    parser.add_argument("--status", default="", help="what `figlearn status` prints, for why trials failed")
    arguments = parser.parse_args()
    try:
        trials = list(csv.DictReader(sys.stdin))
        methods = by_method(trials)
        method = judged_method(arguments.method, methods)
        if method not in methods or len(methods) < 2:
            parser.error(f"the table needs trials of {method} and of another method")
        if len({len(own) for own in methods.values()}) > 1:
            parser.error("the methods ran on different inputs; finish the sweep")
        print("\n\n".join(pages[arguments.page](trials, method) + reasons(arguments.status)))
    except KeyError as column:
        parser.error(f"the table on standard input has no column {column}")
    except (ValueError, TypeError, csv.Error) as error:
        parser.error(f"the table on standard input is not what `figlearn table` prints: {error}")


if __name__ == "__main__":
    main()
