"""The tuples that describe a learned graph. A node is its column's label, or its number from 0."""

from collections.abc import Hashable
from typing import Any, NamedTuple


class Edge(NamedTuple):
    """An undirected edge. Under `auto` and `figlearn-plus` its weight is its probability."""

    source: Hashable
    target: Hashable
    weight: float


class DetailedEdge(NamedTuple):
    """An edge with all that `auto` knows of it."""

    source: Hashable
    target: Hashable
    weight: float
    #: 1 or -1.
    sign: int
    #: A partial correlation.
    strength: float
    #: The rows after which one node acts on the other, or 0.
    lag: int
    #: "forward" from source to target, "backward", "both" or "none".
    direction: str


class ResampledEdge(NamedTuple):
    """A DetailedEdge, and what `bootstrap` adds to it."""

    source: Hashable
    target: Hashable
    weight: float
    sign: int
    strength: float
    lag: int
    direction: str
    #: The share of the resamples that have the edge.
    stability: float
    #: The ends of the strength's 95% interval.
    lowest: float
    highest: float


class Change(NamedTuple):
    """A moment at which a series' graph became another. Rows count from 1, as in the program's files."""

    #: The first row under the new graph.
    row: int
    #: The least and the greatest that it could well be.
    lowest_row: int
    highest_row: int
    appeared: list[tuple[Hashable, Hashable]]
    vanished: list[tuple[Hashable, Hashable]]
    #: That row's entry in the frame's index, if it had one.
    time: Any = None


def changes_among(found: list[Any], nodes: list[Hashable], index: Any = None) -> list[Change]:
    def named(pairs: list[tuple[int, int]]) -> list[tuple[Hashable, Hashable]]:
        return [(nodes[i], nodes[j]) for i, j in pairs]

    return [
        Change(row, lowest, highest, named(new), named(gone), None if index is None else index[row - 1])
        for row, lowest, highest, new, gone in found
    ]
