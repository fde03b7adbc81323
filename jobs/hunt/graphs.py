"""The graphs of the hunt. Each shape gives a matrix whose upper triangle marks the edges."""
from typing import Any

import numpy as np
from numpy.random import Generator


def scattered(random: Generator, nodes: int, edges: int) -> Any:
    return closest_pairs(random.random((nodes, nodes)), edges)


def spatial(random: Generator, nodes: int, edges: int) -> Any:
    places = random.random((nodes, 2))
    return closest_pairs(np.linalg.norm(places[:, None] - places, axis=2), edges)


def groups(random: Generator, nodes: int, edges: int) -> Any:
    group = np.arange(nodes) // random.integers(3, 8)
    return closest_pairs(random.random((nodes, nodes)) + (group[:, None] != group), edges)


def hubs(random: Generator, nodes: int, edges: int) -> Any:
    return closest_pairs(random.random((nodes, nodes)) * np.arange(1, nodes + 1)[:, None] ** 1.5, edges)


def tree(random: Generator, nodes: int, edges: int) -> Any:
    return np.arange(nodes)[:, None] == np.floor(random.random(nodes) * np.arange(nodes))


def closest_pairs(distances: Any, count: int) -> Any:
    return distances <= np.sort(distances[np.triu_indices(len(distances), 1)])[count - 1]


SHAPES = [scattered, spatial, groups, hubs, tree]


def weighted(random: Generator, edges: Any) -> Any:
    """Symmetric, and divided by the degrees so that no eigenvalue passes 1 and the dynamics stay stable."""
    upper = np.triu(edges, 1) * random.uniform(0.5, 1, edges.shape)
    links = upper + upper.T
    degrees = links.sum(axis=0).clip(min=1)
    return links / np.sqrt(np.outer(degrees, degrees))
