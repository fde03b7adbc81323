"""Whole simulated tables: a mechanism, and then the flaws that measurements have."""

from dataclasses import dataclass
from typing import Callable

import numpy as np

import flaws
import mechanisms as m
from graphs import Array, Random, log_uniform, with_chances
from mechanisms import Mechanism, with_memory

# Each mechanism's weight among the tables, and the chance that one of its tables is untidy.
Mix = list[tuple[Mechanism, float, float]]
MIX: Mix = [
    (m.modules, 0.045, 0.3), (m.plain_filter, 0.095, 0.2),
    (m.weighted_filter, 0.025, 0.6), (m.signed_filter, 0.015, 0.2),
    (m.markov_field, 0.07, 0.3), (m.hubs, 0.015, 0.1),
    (m.linear_causes, 0.08, 0.45), (m.bent_causes, 0.075, 0.6),
    (m.potentials, 0.05, 0.3), (m.spatial_field, 0.05, 0.9), (m.kindred_measures, 0.095, 0.25),
    (m.autoregression, 0.04, 0.5), (m.sampled_flow, 0.045, 0.5), (m.partly_delayed, 0.03, 0.4),
    (m.delayed_effects, 0.045, 0.4), (m.drainage, 0.025, 0.5), (m.outbreaks, 0.02, 0.2),
    (m.contagion, 0.02, 0.1), (m.independent, 0.17, 0.02), (m.independent_series, 0.06, 0.02),
]
IN_TIME = (m.autoregression, m.sampled_flow, m.partly_delayed, m.delayed_effects, m.drainage, m.outbreaks,
           m.contagion, m.independent_series)
FILTERS = (m.plain_filter, m.weighted_filter)
ALREADY_COUNTS = (m.outbreaks, m.contagion)


@dataclass
class World:
    mechanism: str
    rows: Array
    graph: Array
    follows_filter: bool
    has_common_cause: bool
    has_scattered_copies: bool


def random_size(random: Random) -> tuple[int, int]:
    """Rows and nodes. Wide tables are hard, so they get more than their share."""
    if random.random() < 0.22:
        return round(12 * 25 ** random.random() ** 1.4), round(log_uniform(random, 15, 125))
    n = round(np.clip(22 * np.exp(0.8 * random.standard_normal()), 3, 200))
    most_rows = log_uniform(random, 25_000, 250_000) / max(n, 20)
    return round(np.clip(500 * np.exp(1.5 * random.standard_normal()), 12, most_rows)), n


def driving_noise(rows: int, n: int, has_memory: bool, has_tails: bool, random: Random) -> Array:
    noise = random.standard_normal((rows, n))
    if has_tails:
        degrees = random.choice([3, 3, 6])
        noise *= np.sqrt(degrees / random.chisquare(degrees, (rows, random.choice([1, 1, n]))))
    noise = with_memory(noise, random.choice([0.5, 0.9, 0.9, 0.98])) if has_memory else noise
    return np.asarray((noise - noise.mean(0)) / noise.std())


def with_silent_edges(graph: Array, random: Random) -> Array:
    """A real graph also has links that leave no trace in the rows, most of them between near nodes."""
    chances = (graph @ graph + log_uniform(random, 0.02, 0.5)) * (1 - graph)
    silent = with_chances(chances, graph.sum(1).mean() * log_uniform(random, 0.15, 1.5), random)
    return np.asarray(graph + silent)


def as_it_is(mechanism: Mechanism) -> Mechanism:
    return mechanism


def world(seed: int, mix: Mix = MIX, size: Callable[[Random], tuple[int, int]] = random_size,
          adapted: Callable[[Mechanism], Mechanism] = as_it_is) -> World:
    random = np.random.default_rng(seed)
    weights = np.array([weight for _, weight, _ in mix])
    mechanism, _, untidy_chance = mix[random.choice(len(mix), p=weights / weights.sum())]
    is_empty = mechanism in (m.independent, m.independent_series)
    # Most filters keep their form, and most tables with no graph have something that could pass for one.
    is_filter = mechanism in FILTERS and random.random() < 0.65
    flaw_rate = 0 if is_filter else 1.5 if is_empty else 0.3 if mechanism in ALREADY_COUNTS else 1

    def happens(chance: float) -> bool:
        return bool(random.random() < flaw_rate * chance)

    is_untidy = happens(untidy_chance)
    rows, visible = size(random)
    hidden_share = random.choice([0.2, 0.4] if is_untidy else [0.2]) * happens(0.2 + 0.3 * is_untidy)
    n = round(visible / (1 - hidden_share))
    has_memory = mechanism not in IN_TIME and random.random() < (0.6 if mechanism is m.spatial_field else 0.2)
    is_series = has_memory or mechanism in IN_TIME or happens(0.2 if is_empty else 0.08)

    x, graph = adapted(mechanism)(driving_noise(rows, n, has_memory, happens(0.17), random), random)
    has_factors = happens(0.24)
    x = flaws.with_factors(x, is_series, random) if has_factors else x
    smoothing = 0.2 if mechanism is m.kindred_measures else 0.05
    x = flaws.smoothed(x, random) if happens(smoothing) else x
    has_near_copies = mechanism not in IN_TIME and happens(0.9 * smoothing + 0.03)
    in_order = is_series or random.random() < 0.4
    x = flaws.measured_again(x, in_order, random) if has_near_copies else x
    x = flaws.with_course(x, random) if happens(0.25 if is_series else 0.02) else x
    x = flaws.untidy(x, is_series, random) if is_untidy else x
    kept = random.permutation(n)[:visible]
    kept = kept[x[:, kept].std(0) > 1e-8 * x.std()]
    x = x[:, kept]
    if len(kept) > 5 and happens(0.03):
        x = flaws.as_shares(x, random)
    has_depths = mechanism not in ALREADY_COUNTS and happens(0.04)
    if has_depths:
        x = flaws.as_reads(x, random)
    elif mechanism not in ALREADY_COUNTS and happens(0.33):
        x = flaws.coarse(x, random) if random.random() < 0.45 else flaws.skewed(x, random)
    if mechanism in FILTERS and not is_filter or happens(0.45):
        x = flaws.in_own_units(x, random)
    x = flaws.with_outliers(x, random) if random.random() < 0.1 else x
    x = flaws.with_gaps(x, random) if random.random() < 0.08 and rows > 30 else x
    varies = np.fmax.reduce(x) > np.fmin.reduce(x)
    x, graph = x[:, varies], graph[np.ix_(kept[varies], kept[varies])]
    if is_untidy and len(graph) > 1 and random.random() < 0.5:
        graph = with_silent_edges(graph, random)
    has_common_cause = has_factors or has_depths or mechanism in (m.kindred_measures, m.outbreaks)
    return World(mechanism.__name__, x, graph, is_filter and bool(graph.any()), has_common_cause,
                 has_near_copies and not in_order)
