"""Whole simulated tables: a mechanism, and then the flaws that measurements have."""

import numpy as np

import mechanisms as m
from graphs import Array, Random, log_uniform, with_chances
from mechanisms import Mechanism, World, standard, with_memory

# Each mechanism's share of the tables, and the chance that one of its tables is untidy.
MIX: list[tuple[Mechanism, float, float]] = [
    (m.plain_filter, 0.24, 0.1), (m.weighted_filter, 0.04, 0.6), (m.markov_field, 0.05, 0.6),
    (m.linear_causes, 0.13, 0.5), (m.bent_causes, 0.10, 0.7), (m.potentials, 0.07, 0.3),
    (m.spatial_field, 0.09, 0.9), (m.autoregression, 0.05, 0.6), (m.sampled_flow, 0.07, 0.6),
    (m.delayed_effects, 0.08, 0.5), (m.drainage, 0.04, 0.5), (m.independent, 0.04, 0.1),
]
WITHOUT_TIME = (m.plain_filter, m.weighted_filter, m.markov_field, m.linear_causes, m.bent_causes,
                m.potentials, m.spatial_field)


def driving_noise(rows: int, n: int, has_memory: bool, random: Random) -> Array:
    noise = random.standard_normal((rows, n))
    if random.random() < 0.2:
        degrees = random.choice([3, 3, 6])
        noise *= np.sqrt(degrees / random.chisquare(degrees, (rows, random.choice([1, 1, n]))))
    return standard(with_memory(noise, random.choice([0.5, 0.9, 0.9, 0.98])) if has_memory else noise)


def hidden_causes(rows: int, count: int, is_series: bool, random: Random) -> Array:
    """In a series they may drift, cycle or come in bursts."""
    causes = random.standard_normal((rows, count))
    if is_series:
        burstiness = random.choice([0, 0.7])
        causes *= np.exp(burstiness * standard(with_memory(random.standard_normal((rows, 1)), 0.97)))
        causes = standard(with_memory(causes, random.choice([0, 0.2, 0.8, 0.97])))
        if random.random() < 0.2:
            causes[:, 0] = 1.4 * np.sin(np.arange(rows) * 2 * np.pi / random.uniform(7, 300))
    return causes


def with_factors(x: Array, is_series: bool, random: Random) -> Array:
    rows, n = x.shape
    count = random.integers(1, 4)
    loadings = random.standard_normal((count, n))
    if random.random() < 0.4:
        loadings[0] = 1 + 0.3 * loadings[0]
        loadings[1:] *= 0.4
    size = log_uniform(random, 0.4, 2) * np.sqrt(x.var(0).mean())
    return np.asarray(x + size * hidden_causes(rows, count, is_series, random) @ loadings)


def untidy(x: Array, is_series: bool, random: Random) -> Array:
    """Flaws that link nodes which have no edge, or hide the edges that there are."""
    rows, n = x.shape
    x = standard(x)
    if random.random() < 0.5:  # Unrecorded causes of a few nodes each.
        count = 1 + int(n * random.uniform(0, 0.5))
        loadings = (random.random((count, n)) < log_uniform(random, 2, 6) / n) * random.random((count, n))
        x = x + log_uniform(random, 0.3, 1.5) * hidden_causes(rows, count, is_series, random) @ loadings
    if random.random() < 0.2:  # Batches, each with levels of its own.
        batches = np.sort(random.integers(random.integers(2, 9), size=rows))
        levels = random.standard_normal((8, n)) * log_uniform(random, 0.2, 1)
        x = x + levels[batches if is_series else random.permutation(batches)]
    if is_series and random.random() < 0.2:  # Sensors that drift.
        x = x + standard(random.standard_normal((rows, n)).cumsum(0)) * random.random(n)
    x = standard(x)
    if random.random() < 0.7:
        x = x + log_uniform(random, 0.02, 1) * random.uniform(0.3, 1.7, n) * random.standard_normal((rows, n))
    if random.random() < 0.15:  # Readings with a floor, or with few values.
        coarse = random.random(n) < 0.4
        x[:, coarse] = x[:, coarse].clip(0) if random.random() < 0.5 else x[:, coarse].round()
    return x


def as_recorded(x: Array, random: Random) -> Array:
    """Flaws that a learner should see through."""
    rows, n = x.shape
    if n > 5 and random.random() < 0.04:  # Each row less its mean, or as shares of a whole.
        amounts = np.exp(0.4 * x / x.std())
        x = x - x.mean(1, keepdims=True) if random.random() < 0.5 else amounts / amounts.sum(1, keepdims=True)
    if random.random() < 0.25:
        rates = np.ones(n) if random.random() < 0.5 else random.uniform(-0.3, 1, n)
        x = np.expm1(standard(x) * rates) / rates
    if random.random() < 0.15:
        x = x + (random.random((rows, n)) < 0.003) * 20 * x.std(0) * random.choice([-1, 1], (rows, n))
    if random.random() < 0.15:
        x = x * random.choice([-1, 1], n)
    if random.random() < 0.1:
        x = np.where(random.random((rows, n)) < log_uniform(random, 0.02, 0.4), np.nan, x)
    return x


def with_silent_edges(graph: Array, random: Random) -> Array:
    """A real graph also has links that leave no trace in the rows, most of them between near nodes."""
    chances = (graph @ graph + log_uniform(random, 0.02, 0.5)) * (1 - graph)
    silent = with_chances(chances, graph.sum(1).mean() * log_uniform(random, 0.15, 1.5), random)
    return np.asarray(graph + silent)


def world(seed: int) -> tuple[str, World]:
    """The mechanism's name, a table and its graph."""
    random = np.random.default_rng(seed)
    mechanism, _, untidy_chance = MIX[random.choice(len(MIX), p=[share for _, share, _ in MIX])]
    is_untidy = random.random() < untidy_chance
    visible = round(np.clip(26 * np.exp(0.8 * random.standard_normal()), 3, 200))
    n = round(visible / (1 - random.choice([0, 0, 0.2, 0.4] if is_untidy else [0, 0, 0, 0.2])))
    rows = round(np.clip(650 * np.exp(1.2 * random.standard_normal()), 20, 400_000 / max(n, 20)))
    memory_chance = 0.6 if mechanism is m.spatial_field else 0.25
    has_memory = mechanism in WITHOUT_TIME and random.random() < memory_chance
    is_series = has_memory or mechanism not in WITHOUT_TIME

    x, graph = mechanism(driving_noise(rows, n, has_memory, random), random)
    if random.random() < (0.5 if mechanism is m.delayed_effects else 0.25):
        x = with_factors(x, is_series, random)
    if is_untidy:
        x = untidy(x, is_series, random)
    kept = random.permutation(n)[:visible]
    kept = kept[x[:, kept].std(0) > 1e-8 * x.std()]
    x, graph = as_recorded(x[:, kept], random), graph[np.ix_(kept, kept)]
    if is_untidy and len(kept) > 1 and random.random() < 0.5:
        graph = with_silent_edges(graph, random)
    return mechanism.__name__, (x, graph)
