"""Random graphs of many kinds, as symmetric matrices of 0 and 1."""

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
Random = np.random.Generator


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def with_chances(chances: Array, degree: float, random: Random) -> Array:
    """Independent pairs, with their chances scaled to the mean degree."""
    n = len(chances)
    chances = np.triu(chances, 1)
    upper = random.random((n, n)) < chances * degree * n / 2 / max(chances.sum(), 1e-9)
    return np.asarray(upper | upper.T, float)


def uniform_pairs(n: int, degree: float, random: Random) -> Array:
    return with_chances(np.ones((n, n)), degree, random)


def communities(n: int, degree: float, random: Random) -> Array:
    groups = np.sort(random.integers(max(2, int(n / random.uniform(4, 20))), size=n))
    chances = np.where(groups[:, None] == groups, 1, log_uniform(random, 0.005, 0.2))
    return with_chances(chances, degree, random)


def regulators(n: int, degree: float, random: Random) -> Array:
    """The first few nodes have most of the edges."""
    activity = np.arange(1.0, n + 1) ** -random.uniform(0.4, 1.2)
    return with_chances(activity[:, None] * np.ones(n), degree, random)


def growing(n: int, degree: float, random: Random) -> Array:
    """Each new node joins popular nodes, or recent ones. At a low degree it is a tree."""
    graph = np.zeros((n, n))
    reach = random.choice([0, 1, 3])
    for i in range(1, n):
        appeal = np.exp(np.maximum(np.arange(-i, 0) / reach, -30)) if reach else graph[:i].sum(1) + 0.5
        count = int(np.clip(degree / 2 + random.random() - 0.3, 1, i))
        for j in random.choice(i, count, replace=False, p=appeal / appeal.sum()):
            graph[i, j] = graph[j, i] = 1
    return graph


def stars(n: int, degree: float, random: Random) -> Array:
    """Every node follows one of a few hubs."""
    graph = np.zeros((n, n))
    hubs = 1 + int(random.random() ** 2 * n / 8)
    graph[random.integers(hubs, size=n - hubs), np.arange(hubs, n)] = 1
    return np.maximum(graph + graph.T, uniform_pairs(n, degree * random.choice([0, 0.3]), random))


def groups_of(n: int, size: float, random: Random) -> Array:
    """1 for the pairs within a group, and on the diagonal. There are two groups or more."""
    count = max(2, round(n / size))
    groups = np.sort(random.integers(count, size=n) if random.random() < 0.5 else np.arange(n) % count)
    return np.asarray(groups[:, None] == groups, float)


def cliques(n: int, degree: float, random: Random) -> Array:
    between = uniform_pairs(n, random.choice([0, 0.1, 0.5]), random)
    return np.maximum(groups_of(n, degree + 1, random) - np.eye(n), between)


def layers(n: int, degree: float, random: Random) -> Array:
    """Stages of a few nodes each, of which one is densely joined to the next."""
    stages = np.sort(random.integers(max(2, round(n / random.uniform(3, 15))), size=n))
    return with_chances(1.0 * (abs(stages[:, None] - stages) == 1), 1.5 * degree, random)


def lattice(n: int, degree: float, random: Random) -> Array:
    """A ring or a grid, with a few short cuts."""
    apart = abs(np.arange(n)[:, None] - np.arange(n))
    if degree > 3 and random.random() < 0.5:
        near = (apart == 1) | (apart == int(np.sqrt(n)))
    else:
        near = (np.minimum(apart, n - apart) <= max(1, round(degree / 2))) & (apart > 0)
    return np.maximum(near.astype(float), uniform_pairs(n, random.choice([0, 0.4]), random))


def distances(n: int, random: Random) -> Array:
    """Between random places in a square or a strip, which may lie in clumps."""
    places = random.random((n, 2)) * [1, random.choice([1, 1, 0.1])]
    if random.random() < 0.3:
        places = places[random.integers(max(2, n // 3), size=n)] + 0.04 * random.standard_normal((n, 2))
    return np.asarray(np.linalg.norm(places[:, None] - places, axis=2))


def nearby(apart: Array, degree: float, random: Random) -> Array:
    """Each node's nearest neighbours, or all pairs within a radius."""
    n = len(apart)
    if random.random() < 0.5:
        near = apart.argsort(1).argsort(1) <= max(1, round(0.8 * degree))
    else:
        near = apart <= np.quantile(apart[np.triu_indices(n, 1)], degree / (n - 1))
    return np.asarray((near | near.T) * (1 - np.eye(n)))


def geometric(n: int, degree: float, random: Random) -> Array:
    return nearby(distances(n, random), degree, random)


def random_degree(n: int, random: Random) -> float:
    """About 3.5, as in most networks that are published, with a long tail."""
    degree = 3.5 * np.exp(0.6 * random.standard_normal())
    return float(np.clip(degree, 0.7, (n - 1) * random.uniform(0.25, 0.5)))


def random_graph(n: int, random: Random) -> Array:
    common = [uniform_pairs, uniform_pairs, communities, regulators, growing, growing, lattice, geometric]
    kinds = [*common, *common, stars, cliques, layers]
    return kinds[random.integers(len(kinds))](n, random_degree(n, random), random)
