#!/usr/bin/python3
"""Summarises the sweep of jobs/hunt.sh in Markdown: how often `auto` fails, and where it fails worst.

Standard input is `figlearn table --format csv` with a row for each trial, as that script asks for it.
"""
import argparse
import csv
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from benchmark_summary import table

MANY_EDGES = 10
OVERRATING = 0.25
CLEAR_RANKING = 0.7
LISTED = 10
# The columns that tell one table from the others, and their titles.
SETTING = {"graph.mechanism": "mechanism", "graph.flaw": "flaw", "nodes": "nodes", "samples": "rows",
           "repeat": "repeat"}


@dataclass
class Outcome:
    """Of `auto` on one table. A failed fit has no edges."""

    setting: dict[str, str]
    failed: bool
    has_graph: bool
    edges: int
    expected_precision: float
    precision: float
    average_precision: float
    yardstick: float


@dataclass
class Failure:
    title: str
    among: str
    can_happen: Callable[[Outcome], bool]
    happened: Callable[[Outcome], bool]
    severity: Callable[[Outcome], float]

    def cases(self, outcomes: Iterable[Outcome]) -> list[Outcome]:
        return [outcome for outcome in outcomes if self.can_happen(outcome) and self.happened(outcome)]

    def tally(self, outcomes: list[Outcome]) -> tuple[int, int]:
        return len(self.cases(outcomes)), sum(map(self.can_happen, outcomes))


FAILURES = [
    Failure(f"Overrates its precision by more than {OVERRATING}", f"it returns {MANY_EDGES} edges or more",
            lambda fit: fit.edges >= MANY_EDGES,
            lambda fit: fit.expected_precision - fit.precision > OVERRATING,
            lambda fit: fit.edges * (fit.expected_precision - fit.precision)),
    Failure("Returns no edge", f"the yardstick has an average precision above {CLEAR_RANKING}",
            lambda fit: fit.yardstick > CLEAR_RANKING, lambda fit: not fit.edges,
            # Among few nodes, a good ranking can be luck.
            lambda fit: (fit.yardstick - CLEAR_RANKING) * int(fit.setting["nodes"])),
    Failure("Returns edges", "there is no graph",
            lambda fit: not fit.has_graph, lambda fit: fit.edges > 0, lambda fit: fit.edges)]


def read_outcomes(lines: Iterable[str]) -> list[Outcome]:
    trials: dict[tuple[str, ...], dict[str, dict[str, str]]] = defaultdict(dict)
    for row in csv.DictReader(lines):
        trials[tuple(row[column] for column in SETTING)][row["method"]] = row
    outcomes = []
    for setting, methods in trials.items():
        own, yardstick = methods["auto"], methods["yardstick"]
        scores = [float(own[name] or 0) for name in ("expected_precision", "precision", "average_precision")]
        outcomes.append(Outcome(dict(zip(SETTING.values(), setting)), own["failed"] != "0",
                                own["graph.mechanism"] != "no-graph", int(own["edges"] or 0),
                                scores[0], scores[1], scores[2], float(yardstick["average_precision"] or 0)))
    return outcomes


def share(part: int, whole: int) -> str:
    return f"{part / whole:.1%}" if whole else ""


def worst_cells(failure: Failure, outcomes: list[Outcome], columns: list[str]) -> str:
    cells = defaultdict(list)
    for outcome in outcomes:
        cells[tuple(outcome.setting[column] for column in columns)].append(outcome)
    tallies = [(cell, *failure.tally(own)) for cell, own in cells.items() if failure.cases(own)]
    tallies.sort(key=lambda tally: (-tally[1], tally[2]))
    return table([*columns, "failures", "of", "share"],
                 [[*cell, count, of, share(count, of)] for cell, count, of in tallies[:LISTED]], len(columns))


def worst_tables(cases: list[Outcome]) -> str:
    return table([*SETTING.values(), "edges", "expected precision", "precision", "average precision",
                  "the yardstick's"],
                 [[*fit.setting.values(), fit.edges, *(f"{score:.2f}" for score in (
                     fit.expected_precision, fit.precision, fit.average_precision, fit.yardstick))]
                  for fit in cases[:LISTED]], 2)


def how_to_reproduce(outcome: Outcome) -> str:
    only = " ".join(f"--only {column}={outcome.setting[title]}" for column, title in SETTING.items())
    return ("This writes the signals and the true graph of the first to `world/`:\n\n"
            f"```sh\nfiglearn generate jobs/hunt.toml -o world {only}\n```")


def summary(outcomes: list[Outcome]) -> list[str]:
    rates = [[failure.title, failure.among, *(tally := failure.tally(outcomes)), share(*tally),
              share(tally[0], len(outcomes))] for failure in FAILURES]
    parts = [f"`auto` was given {len(outcomes):,} tables, and stopped with an error on "
             f"{sum(outcome.failed for outcome in outcomes)}, which count as having no edge. "
             "The yardstick is a shrunk partial correlation.",
             table(["`auto`", "where", "failures", "of", "share", "share of all tables"], rates, 2)]
    for failure in FAILURES:
        if cases := sorted(failure.cases(outcomes), key=failure.severity, reverse=True):
            parts += [f"## {failure.title}, where {failure.among}", "The cells with the most failures:",
                      *(worst_cells(failure, outcomes, columns) for columns in (
                          ["mechanism", "flaw"], ["mechanism", "nodes", "rows"], ["nodes", "rows"])),
                      "The worst tables:", worst_tables(cases), how_to_reproduce(cases[0])]
    return parts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.parse_args()
    try:
        print("\n\n".join(summary(read_outcomes(sys.stdin))))
    except KeyError as name:
        parser.error(f"the table on standard input lacks a column or a method's trial: {name}")
    except (ValueError, TypeError, csv.Error) as error:
        parser.error(f"the table on standard input is not what `figlearn table` prints: {error}")


if __name__ == "__main__":
    main()
