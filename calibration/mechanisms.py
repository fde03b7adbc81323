"""Ways in which a graph makes signals. Each takes white noise, and returns the signals and their graph."""

from typing import Any, Callable

import numpy as np
from scipy.linalg import expm
from scipy.signal import lfilter

from graphs import (Array, Random, distances, groups_of, growing, log_uniform, nearby, random_degree,
                    random_graph, stars)

World = tuple[Array, Array]
Mechanism = Callable[[Array, Random], World]

CURVES: list[Callable[[Any], Any]] = [
    lambda v: np.tanh(2 * v), lambda v: 1.5 * v.clip(0), lambda v: v + 0.4 * v * v, lambda v: 0.6 * v * v,
    lambda v: 2.0 * (v > 0.5)]


def standard(x: Array) -> Array:
    return np.asarray((x - x.mean(0)) / np.maximum(x.std(0), 1e-12))


def with_memory(x: Array, memory: float) -> Array:
    return np.asarray(lfilter([1], [1, -memory], x, axis=0))


def ringing(x: Array, random: Random) -> Array:
    """Through a damped resonance, at one frequency for all columns or at nearly one."""
    radius = 1 - log_uniform(random, 0.02, 0.4)
    usual, spread = log_uniform(random, 0.1, 2), random.choice([0, 0.1])
    angles = usual * np.exp(spread * random.standard_normal(x.shape[1]))
    return np.column_stack([lfilter([1], [1, -2 * radius * np.cos(angle), radius ** 2], column)
                            for column, angle in zip(x.T, angles)])


def upper_weights(graph: Array, low: float, high: float, random: Random, signed: bool = True) -> Array:
    negative = random.choice([0, 0, 0.15, 0.5]) if signed else 0
    sizes = np.exp(random.uniform(np.log(low), np.log(high), graph.shape))
    return np.asarray(np.triu(graph, 1) * sizes * np.where(random.random(graph.shape) < negative, -1, 1))


def directed(upper: Array, random: Random) -> Array:
    forward = random.random(upper.shape) < random.choice([0.5, 1])
    return np.asarray(upper * forward + (upper * ~forward).T)


def random_response(values: Array, random: Random) -> Array:
    """Mostly falling filters, and a few that rise or have a pole or a peak."""
    scaled, shares = values / max(values.mean(), 1e-9), values / max(values.max(), 1e-9)
    responses = [
        np.exp(-log_uniform(random, 0.2, 1.5) * scaled),
        (log_uniform(random, 0.1, 1) + scaled) ** -random.choice([0.5, 1, 1, 1.5]),
        1 - random.uniform(0.6, 0.98) * shares ** random.choice([1, 1, 1.7]),
        (values > 1e-6) * (np.maximum(scaled, 1e-6) ** -random.choice([0.5, 1, 2])
                           + random.choice([0, 0, 0.5])),
        (random.choice([0, 0.01, 0.3, 1]) + scaled) ** random.uniform(0.3, 1.3),
        random.uniform(0.1, 0.4)
        + np.exp(-(scaled - random.uniform(0.7, 1.3)) ** 2 / (2 * scaled.var() + 1e-9)),
    ]
    response = responses[random.choice(6, p=[0.26, 0.26, 0.16, 0.15, 0.14, 0.03])]
    response[0] += 1e-6 + random.choice([0, 0, 0.1]) * response.mean()
    return np.asarray(response)


def filtered(noise: Array, weights: Array, random: Random) -> Array:
    values, vectors = np.linalg.eigh(np.diag(abs(weights).sum(1)) - weights)
    return np.asarray(noise @ ((vectors * random_response(values.clip(0), random)) @ vectors.T))


def plain_filter(noise: Array, random: Random) -> World:
    graph = random_graph(noise.shape[1], random)
    return filtered(noise, graph, random), graph


def weighted_filter(noise: Array, random: Random, signed: bool = False) -> World:
    graph = random_graph(noise.shape[1], random)
    weights = upper_weights(graph, min(1, log_uniform(random, 0.1, 3 if signed else 0.6)), 1, random, False)
    weights *= np.where(random.random(graph.shape) < signed * random.choice([0.15, 0.5]), -1, 1)
    return filtered(noise, weights + weights.T, random), graph


def signed_filter(noise: Array, random: Random) -> World:
    return weighted_filter(noise, random, signed=True)


def markov_field(noise: Array, random: Random, around_hubs: bool = False) -> World:
    n = noise.shape[1]
    graph = stars(n, 0, random) if around_hubs else random_graph(n, random)
    weights = upper_weights(graph, log_uniform(random, 0.15, 1), 1, random)
    weights += weights.T
    precision = np.diag(abs(weights).sum(1) * random.choice([0, 0.7, 1])) - weights
    precision += np.eye(len(graph)) * (log_uniform(random, 0.02, 2) - np.linalg.eigvalsh(precision)[0])
    return noise @ np.linalg.cholesky(np.linalg.inv(precision)).T, graph


def hubs(noise: Array, random: Random) -> World:
    """A hub is a common cause that was measured, and the networks must see many to tell the two apart."""
    return markov_field(noise, random, around_hubs=True)


def structural(noise: Array, random: Random, bent: float) -> World:
    """Each node is a sum over its parents, of which the share `bent` act through a curve."""
    n = noise.shape[1]
    order = random.permutation(n) if random.random() < 0.4 else np.arange(n)
    graph = random_graph(n, random)[np.ix_(order, order)]
    high = log_uniform(random, 0.3, 2)
    weights = upper_weights(graph, high * log_uniform(random, 0.05, 0.6), high, random)
    x = noise * np.exp(random.uniform(-1, 0, n) * random.choice([0, 1, 2]))
    for j in range(n):
        for i in np.flatnonzero(weights[:, j]):
            is_bent = random.random() < bent
            x[:, j] += weights[i, j] * (CURVES[random.integers(len(CURVES))](x[:, i]) if is_bent else x[:, i])
        x[:, j] = standard(x[:, j])
    return x, graph


def linear_causes(noise: Array, random: Random) -> World:
    return structural(noise, random, 0)


def bent_causes(noise: Array, random: Random) -> World:
    return structural(noise, random, random.uniform(0.2, 1))


def potentials(noise: Array, random: Random) -> World:
    """Voltages or pressures in a network of unequal conductances and loads. A junction has no load."""
    rows, n = noise.shape
    graph = random_graph(n, random)
    if random.random() < 0.5:
        graph = np.maximum(nearby(distances(n, random), 2, random), growing(n, 1.4, random))
    weights = upper_weights(graph, log_uniform(random, 0.02, 0.5), 1, random, signed=False)
    weights += weights.T
    loads = noise + random.standard_normal((rows, 1)) * random.random(n) * random.choice([0, 1])
    loads *= np.exp(random.uniform(-1, 1, n) * random.uniform(0, 2))
    loads[:, random.random(n) < random.choice([0, 0.15, 0.4])] *= 1e-4
    leaks = log_uniform(random, 0.0003, 0.1) + np.eye(n)[0] * random.choice([0, 1])
    x = loads @ np.linalg.inv(np.diag(weights.sum(1) + leaks) - weights)
    return (x - x.mean(1, keepdims=True) if n > 5 and random.random() < 0.3 else x), graph


def spatial_field(noise: Array, random: Random) -> World:
    """Nearness stands in for the graph, as it does for most sensors, and the field follows it loosely."""
    n = noise.shape[1]
    apart = distances(n, random)
    graph = nearby(apart, min(1.4 * random_degree(n, random), 0.4 * n), random)
    scaled = apart / log_uniform(random, 0.05, 0.7)
    covariance = np.exp(-scaled) * (1 + scaled * random.integers(2)) + 1e-6 * np.eye(n)
    return noise @ np.linalg.cholesky(covariance).T, graph


def kindred_measures(noise: Array, random: Random) -> World:
    """Small groups of columns measure one thing each, and those things share up to dozens of causes."""
    rows, n = noise.shape
    together = groups_of(n, random.choice([2, 2, 3, log_uniform(random, 3, 14)]), random)
    own = together.argmax(1)
    count = round(log_uniform(random, 1, 40))
    loadings = random.standard_normal((count, n)) * np.arange(1.0, count + 1)[:, None] ** -random.random()
    loadings[0] = abs(loadings[0]) + 2 if random.random() < 0.5 else loadings[0]
    causes = noise @ np.linalg.qr(random.standard_normal((n, n)))[0][:, np.arange(count) % n]
    shared = standard(causes @ loadings)
    things = standard(log_uniform(random, 0.3, 3) * shared + noise)[:, own]
    errors = noise[::-1] if rows > 3 * n else random.standard_normal((rows, n))
    return things + log_uniform(random, 0.2, 2) * random.uniform(0.6, 1.4, n) * errors, together - np.eye(n)


def modules(noise: Array, random: Random) -> World:
    """Larger groups whose members are all alike, as sectors or pathways are, often under one common level."""
    rows, n = noise.shape
    together = groups_of(n, log_uniform(random, 4, 18), random)
    own = together.argmax(1)
    shares = log_uniform(random, 0.25, 1.2) * random.uniform(0.4, 1.6, n)[own] * random.uniform(0.3, 1.7, n)
    level = random.standard_normal((rows, 1)) * random.uniform(0.5, 1.5, n)
    level *= random.choice([0, 0.4, 0.8, 1.2])
    return noise + shares * random.standard_normal((rows, n))[:, own] + level, together - np.eye(n)


def outbreaks(noise: Array, random: Random) -> World:
    """Cases by region. Waves reach all regions, and near ones at about the same time and size."""
    rows, n = noise.shape
    apart = distances(n, random)
    root = np.linalg.cholesky(np.exp(-apart / log_uniform(random, 0.05, 0.5)) + 1e-6 * np.eye(n)).T
    period = log_uniform(random, 20, 150)
    turns = np.arange(rows)[:, None] / period + log_uniform(random, 0.005, 0.08) * noise[0] @ root
    wander = 0.03 * standard(with_memory(noise[:, :1], 0.98)) * random.uniform(0, 4)
    waves = np.sin(2 * np.pi * (turns + wander))
    mixed = noise @ root + log_uniform(random, 0.3, 3) * noise[::-1]
    logs = log_uniform(random, 0.3, 3) * waves + random.uniform(0.2, 1) * standard(with_memory(mixed, 0.9))
    counts = random.poisson(np.exp(logs + random.uniform(1, 5) + 0.7 * random.standard_normal(n)))
    return counts.astype(float), nearby(apart, min(1.2 * random_degree(n, random), 0.4 * n), random)


def run_forward(shocks: Array, transition: Array) -> Array:
    x = shocks.copy()
    for t in range(1, len(x)):
        x[t] += x[t - 1] @ transition
    return x


def autoregression(noise: Array, random: Random) -> World:
    n = noise.shape[1]
    graph = random_graph(n, random)
    transition = directed(upper_weights(graph, 0.1, 0.6, random), random)
    transition += np.diag(random.random(n) * random.random())
    transition *= min(1, 0.97 / max(abs(np.linalg.eigvals(transition)).max(), 1e-9))
    return run_forward(noise, transition), graph


def sampled_flow(noise: Array, random: Random) -> World:
    """A linear system in continuous time, sampled fast or slowly, and perhaps through a sluggish sensor."""
    n = noise.shape[1]
    graph = random_graph(n, random)
    rates = directed(upper_weights(graph, 0.3, 1, random), random) * random.uniform(0.4, 1.2)
    rates -= np.eye(n) * max(1, np.linalg.eigvals(rates).real.max() + 0.3)
    step = expm(rates * log_uniform(random, 0.1, 10) / 20)
    powers = [np.linalg.matrix_power(step, k) for k in range(21)]
    shocks = noise @ np.linalg.cholesky(sum(power.T @ power for power in powers[:20])).T
    return with_memory(run_forward(shocks, powers[20]), random.choice([0, 0.4])), graph


def with_delays(x: Array, late: Array, random: Random) -> Array:
    """Each edge in the upper triangle of `late` acts one way, some rows later."""
    high = log_uniform(random, 0.15, 1)
    effects = directed(upper_weights(late, high * random.uniform(0.3, 1), high, random), random)
    longest = min(random.choice([1, 1, 1, 3, 3, 5, 15, 40]), 1 + len(x) // 12)
    x = standard(x)
    causes = x if random.random() < 0.5 else x.copy()
    for i, j in np.argwhere(effects):
        lag = random.integers(1, longest + 1)
        x[lag:, j] += effects[i, j] * standard(causes[:-lag, i])
    return x


def partly_delayed(noise: Array, random: Random) -> World:
    n = noise.shape[1]
    graph = random_graph(n, random)
    late = np.triu(graph) * (random.random((n, n)) < random.choice([0.05, 0.2, 0.5]))
    return with_delays(filtered(noise, graph - late - late.T, random) + 1e-3 * noise, late, random), graph


def delayed_effects(noise: Array, random: Random) -> World:
    """All edges act late. What moves together at once is news that several nodes get, which is no edge."""
    n = noise.shape[1]
    late = np.triu(random_graph(n, random)) * (random.random((n, n)) < random.choice([0.4, 1]))
    if random.random() < 0.6:
        count = random.integers(1, 2 + n // 2)
        news = random.normal(random.choice([0, 1]), 1, (count, n)) * (random.random((count, n)) < 0.6)
        news *= log_uniform(random, 0.4, 3) / np.arange(1, count + 1)[:, None]
        noise = noise + random.standard_normal((len(noise), count)) @ news
    return with_delays(noise, late, random), late + late.T


def drainage(noise: Array, random: Random) -> World:
    """Bursts of rain that flow down a tree, with delays, or the same seen as separate events."""
    rows, n = noise.shape
    graph = np.zeros((n, n))
    storms = random.standard_normal((rows, 1)) * random.uniform(0, 1.5)
    x = np.exp(random.uniform(0.3, 1) * standard(noise + storms)) * np.exp(random.uniform(-1, 1, n))
    longest = random.choice([0, 3, 15]) if rows > 100 else 0
    if longest:
        x = with_memory(x - x.mean(0), 1 - log_uniform(random, 0.01, 0.2))
        x = with_memory(x, random.uniform(0, 0.8))
    for i in range(n - 1):
        j = min(n - 1, i + random.integers(1, 5))
        graph[i, j] = graph[j, i] = 1
        delay = random.integers(longest + 1)
        x[delay:, j] += x[:rows - delay, i]
    return x, graph


def contagion(noise: Array, random: Random) -> World:
    """Events that set off others in the same row, or in the next few."""
    rows, n = noise.shape
    graph = random_graph(n, random)
    chances = np.triu(graph) * log_uniform(random, 0.05, 0.9) * np.exp(random.uniform(-2, 0, (n, n)))
    events = random.poisson(log_uniform(random, 0.01, 0.5) * np.exp(random.standard_normal(n)), (rows, n))
    longest = random.choice([0, 0, 1, 3])
    for i, j in np.argwhere(chances):
        lag = random.integers(longest + 1)
        events[lag:, j] += random.binomial(events[:rows - lag, i], chances[i, j])
    return (events.clip(0, 1) if random.random() < 0.5 else events).astype(float), graph


def independent(noise: Array, random: Random) -> World:
    return noise, np.zeros((noise.shape[1],) * 2)


def independent_series(noise: Array, random: Random) -> World:
    n = noise.shape[1]
    memories = random.choice([0, 0.6, 0.95, 1], n if random.random() < 0.5 else 1) * np.ones(n)
    x = np.column_stack([with_memory(x, m) for x, m in zip(noise.T, memories)])
    return standard(ringing(noise, random) if random.random() < 0.25 else x), np.zeros((n, n))
