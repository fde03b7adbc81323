"""Series whose graph changes, made without the program's own simulator, and a score of changes."""

from typing import Callable

import numpy as np
import numpy.typing as npt
from scipy.signal import lfilter

Array = npt.NDArray[np.float64]
# The first row under the new graph from 1, the two nodes, and whether the edge appeared.
Change = tuple[int, int, int, bool]

FILTERS: dict[str, Callable[[Array], object]] = {
    "heat, scale 0.1": lambda x: np.exp(-0.1 * x),
    "heat, scale 0.4": lambda x: np.exp(-0.4 * x),
    "frequency-shifting": lambda x: 1 / (1 + x),
    "diffusion": lambda x: 1 - 0.8 * x / x.max(),
}
MEAN_DEGREE = 4
TOLERANCE = 30


def filter_matrix(is_edge: npt.NDArray[np.bool_], nodes: int, kind: str) -> Array:
    graph = np.zeros((nodes, nodes))
    graph[np.triu_indices(nodes, 1)] = is_edge
    graph += graph.T
    values, vectors = np.linalg.eigh(np.diag(graph.sum(0)) - graph)
    return np.asarray(vectors * np.asarray(FILTERS[kind](values)) @ vectors.T)


def simulate(random: np.random.Generator, nodes: int, kind: str, stretches: int, rows: int,
             memory: float) -> tuple[Array, set[Change]]:
    """Three edges vanish and three appear between stretches of so many rows. Nodes differ in units."""
    first, second = np.triu_indices(nodes, 1)
    is_edge = random.random(len(first)) < MEAN_DEGREE / (nodes - 1)
    parts, changes = [], set()
    for k in range(stretches):
        if k > 0:
            pairs = np.hstack([random.choice(np.flatnonzero(of), 3, False) for of in (is_edge, ~is_edge)])
            is_edge[pairs] ^= True
            changes |= {(k * rows + 1, int(first[p]), int(second[p]), bool(is_edge[p])) for p in pairs}
        parts.append(random.standard_normal((rows, nodes)) @ filter_matrix(is_edge, nodes, kind))
    signals = lfilter([1], [1, -memory], np.vstack(parts), axis=0)
    return signals * np.exp(random.uniform(-2, 2, nodes)), changes


def with_seasons(random: np.random.Generator, signals: Array) -> Array:
    """Loudness that drifts for all nodes and for each, and daily and yearly cycles in each node's phase."""
    rows, nodes = signals.shape

    def wave(period: float | Array, count: int) -> Array:
        return np.asarray(np.sin(2 * np.pi * (np.arange(rows)[:, None] / period + random.random(count))))

    loudness = np.exp(0.5 * wave(2500, 1) + 0.5 * wave(random.uniform(700, 4000, nodes), nodes))
    cycles = sum(random.uniform(1, 3, nodes) * wave(period, nodes) for period in (24, 365.25))
    return np.asarray(signals * loudness + cycles * signals.std(0))


def count_hits(found: set[Change], truth: set[Change], tolerance: int = TOLERANCE) -> int:
    return sum(any(abs(f[0] - t[0]) <= tolerance and f[1:] == t[1:] for f in found) for t in truth)
