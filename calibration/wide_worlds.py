"""Simulated tables for the sparse path: the same worlds on hundreds of nodes or thousands, and a few more."""

from functools import partial

import numpy as np
from scipy.linalg import block_diag

import mechanisms as m
from graphs import Array, Random, communities, geometric, log_uniform, uniform_pairs
from mechanisms import Mechanism
from worlds import MIX, Mix, World, world


def small_world(n: int, degree: float, random: Random) -> Array:
    """A ring or a grid, of whose edges a share go elsewhere."""
    steps = [1, int(n ** 0.5)] if random.random() < 0.25 else [*range(1, 1 + max(1, round(degree / 2)))]
    sources = np.repeat(np.arange(n), len(steps))
    is_moved = random.random(len(sources)) < random.choice([0, 0.05, 0.1, 0.1, 0.2, 0.4])
    targets = np.where(is_moved, random.integers(n, size=len(sources)), (sources + np.tile(steps, n)) % n)
    graph = np.zeros((n, n))
    graph[sources, targets] = graph[targets, sources] = sources != targets
    return graph


def scale_free(n: int, degree: float, random: Random) -> Array:
    """Each new node brings the same number of edges, to the ends of earlier ones."""
    graph, ends = np.zeros((n, n)), [0]
    for node in range(1, n):
        for other in {ends[k] for k in random.integers(len(ends), size=max(1, round(degree / 2)))}:
            graph[node, other] = graph[other, node] = 1
            ends += [node, other]
    return graph


def textbook_filter(noise: Array, random: Random) -> m.World:
    """The models of large graphs that studies draw from, with more edges than most small networks have."""
    n = noise.shape[1]
    kinds = [small_world, small_world, scale_free, scale_free, uniform_pairs, communities, geometric]
    graph = kinds[random.integers(len(kinds))](n, 6 * np.exp(0.45 * random.standard_normal()), random)
    if random.random() < 0.35:
        return m.filtered(noise, graph, random), graph
    precision = np.diag(graph.sum(1) + log_uniform(random, 0.3, 3)) - graph
    return np.linalg.solve(np.linalg.cholesky(precision).T, noise.T).T, graph


def images(noise: Array, random: Random) -> m.World:
    """Fields on a grid whose spectrum is a power law, through a lens, and each with its own contrast."""
    rows, n = noise.shape
    height = int(n ** 0.5 * random.uniform(0.7, 1))
    width = -(-n // height)
    shape = (height + 8, width + 8)
    squares = np.fft.fftfreq(shape[0], 1)[:, None] ** 2 * log_uniform(random, 0.6, 1.6)
    squares = squares + np.fft.rfftfreq(shape[1], 1) ** 2
    gain = (squares + log_uniform(random, 0.002, 0.1) ** 2) ** -random.uniform(0.4, 0.9)
    gain *= np.exp(-squares * random.choice([0, 1]) * random.uniform(0, 10))
    fields = np.fft.irfft2(np.fft.rfft2(random.standard_normal((rows, *shape))) * gain, shape)
    x = m.standard(fields[:, :height, :width].reshape(rows, -1)[:, :n])
    x = (x + log_uniform(random, 0.01, 0.3) * noise) * random.lognormal(0, random.uniform(0, 1.2), (rows, 1))
    x += random.uniform(-1, 1, (rows, 1)) * x.std() * random.choice([0, 2, 6])
    down, across = np.divmod(np.arange(n, dtype=np.int16), width)
    return x, 1.0 * (abs(down[:, None] - down) + abs(across[:, None] - across) == 1)


def lone_links(noise: Array, random: Random) -> m.World:
    """A small network among columns that have no links."""
    n = noise.shape[1]
    linked = round(log_uniform(random, 4, n / 2))
    x, graph = (m.markov_field, m.linear_causes)[random.integers(2)](noise[:, :linked], random)
    return np.c_[x, noise[:, linked:]], block_diag(graph, np.zeros((n - linked,) * 2))


def with_many_factors(x: Array, random: Random) -> Array:
    """Dozens, as genes and voxels have, of one size or of falling ones."""
    count = round(log_uniform(random, 10, 200))
    sizes = np.arange(1.0, count + 1) ** -random.choice([0, 0.5, 1])
    shared = (random.standard_normal((len(x), count)) * sizes) @ random.standard_normal((count, x.shape[1]))
    return np.asarray(x + log_uniform(random, 0.3, 3) * x.std(0) * shared / shared.std())


def in_copies(mechanism: Mechanism, largest: int, noise: Array, random: Random) -> m.World:
    """Copies of one network, each driven by its own noise, which are far quicker to draw than a large one."""
    n, seed = noise.shape[1], random.integers(2 ** 32)
    size = n // -(-n // largest)
    parts = [mechanism(noise[:, k:k + size], np.random.default_rng(seed))
             for k in range(0, n - size + 1, size)]
    return (np.column_stack([x for x, _ in parts] + [noise[:, :n % size][::-1]]),
            block_diag(*(graph.astype(np.int8) for _, graph in parts), np.zeros((n % size,) * 2, np.int8)))


def adapted(mechanism: Mechanism) -> Mechanism:
    def draw(noise: Array, random: Random) -> m.World:
        chosen = textbook_filter if mechanism is m.plain_filter and random.random() < 0.75 else mechanism
        largest = 200 if chosen in (m.autoregression, m.sampled_flow) else 1000
        is_whole = noise.shape[1] <= largest or chosen not in COPIED
        x, graph = chosen(noise, random) if is_whole else in_copies(chosen, min(largest, 500), noise, random)
        x = with_many_factors(x, random) if random.random() < 0.08 else x
        return x, graph if len(graph) > 1500 else 1.0 * graph

    return draw


def usual_size(random: Random) -> tuple[int, int]:
    rows = log_uniform(random, 10, 400) if random.random() < 0.35 else log_uniform(random, 300, 2500)
    return round(rows), round(250 * 4 ** random.random() ** 2)


def large_size(random: Random) -> tuple[int, int]:
    return round(log_uniform(random, 12, 1500)), round(log_uniform(random, 1500, 6000))


# These draw nothing but their network, so copies of them are independent.
COPIED = (textbook_filter, m.plain_filter, m.weighted_filter, m.signed_filter, m.markov_field, m.hubs,
          m.linear_causes, m.bent_causes, m.spatial_field, m.autoregression, m.sampled_flow, m.partly_delayed)
WEIGHTS: dict[Mechanism, float] = {
    m.plain_filter: 0.42, m.linear_causes: 0.12, m.independent: 0.06, m.independent_series: 0.04}
WIDE_MIX: Mix = [(mechanism, WEIGHTS.get(mechanism, weight), untidy / 2) for mechanism, weight, untidy in MIX]
WIDE_MIX += [(images, 0.06, 0), (lone_links, 0.04, 0.02)]
LARGE_MIX: Mix = [(mechanism, weight, 0) for mechanism, weight, _ in WIDE_MIX
                  if mechanism in (*COPIED, m.independent, m.independent_series)]


def with_stray_lags(drawn: World, random: Random) -> World:
    """A few links that act a row later, of either sign, whatever the other edges are like."""
    x = drawn.rows
    for _ in range(round(log_uniform(random, 3, 80))):
        source, target = random.choice(x.shape[1], 2, replace=False)
        cause = np.nan_to_num(x[:-1, source] - np.nanmean(x[:, source])) / np.nanstd(x[:, source])
        effect = random.choice([-1, 1]) * log_uniform(random, 0.2, 1.5)
        x[1:, target] += effect * np.nanstd(x[:, target]) * cause
        drawn.graph[source, target] = drawn.graph[target, source] = 1
    return drawn


def wide_world(seed: int) -> World:
    draw = partial(world, seed, adapted=adapted)
    drawn = draw(LARGE_MIX, large_size) if seed % 20 == 19 else draw(WIDE_MIX, usual_size)
    return with_stray_lags(drawn, np.random.default_rng([seed, 1])) if seed % 10 == 3 else drawn
