"""How the hunt's signals arise. In each, two nodes act on each other directly only if they are linked.

`drive` has a row for each signal. It pushes each node from outside, in about the units of the node's noise.
"""
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import expit

WARM_UP = 60


def log_uniform(random: Generator, low: float, high: float, size: int | None = None) -> Any:
    return np.exp(random.uniform(np.log(low), np.log(high), size))


def signed(random: Generator, links: Any, negative_share: float) -> Any:
    upper = np.triu(links) * np.where(random.random(links.shape) < negative_share, -1, 1)
    return upper + upper.T


def neighbours_mean(links: Any) -> Any:
    """A node with no neighbour looks at itself."""
    links = links + np.diag(~links.any(axis=1))
    return links / links.sum(axis=1, keepdims=True)


def series(step: Callable[[Any, Any], Any], start: Any, pushes: Any) -> Any:
    """The state after each push, once the start is forgotten."""
    warm_up = pushes[np.arange(WARM_UP, 0, -1) % len(pushes)]
    return np.array(list(accumulate((*warm_up, *pushes), step, initial=start))[-len(pushes):])


def latent_traits(random: Generator, links: Any, drive: Any, negative_share: float) -> Any:
    """Independent normal rows whose partial correlations are the links."""
    precision = np.eye(len(links)) - random.uniform(0.6, 0.95) * signed(random, links, negative_share)
    traits = random.normal(size=drive.shape) @ np.linalg.inv(np.linalg.cholesky(precision))
    return traits + drive


def ising(random: Generator, links: Any, drive: Any) -> Any:
    """Symptoms that are present or absent, from rare to common, with a person in each row."""
    couplings = random.uniform(2, 4) * signed(random, links, 0.1)
    log_odds = random.uniform(-3.5, 0) + random.normal(0, 0.5, len(links))
    fields = (log_odds - couplings @ expit(log_odds) + drive).T.copy()
    present = np.zeros(fields.shape)
    for _ in range(10):
        for node, row in enumerate(couplings):
            near = np.flatnonzero(row)
            present[node] = random.random(len(drive)) < expit(fields[node] + row[near] @ present[near])
    return present.T


def voters(random: Generator, links: Any, drive: Any) -> Any:
    """At each step a voter copies a neighbour, thinks afresh, or keeps an opinion."""
    copies, thinks = random.uniform(0.2, 0.6), random.uniform(0.1, 0.4)
    sway = copies * neighbours_mean(links) + (1 - copies - thinks) * np.eye(len(links))
    return series(lambda votes, bar: 1.0 * (sway @ votes > bar), random.random(len(links)),
                  random.random(drive.shape) - thinks * expit(drive))


def hawkes(random: Generator, links: Any, drive: Any) -> Any:
    """Events counted in bins. Each raises the rates of its node and of the neighbours for a while."""
    nodes, decay = len(links), random.uniform(0.1, 0.7)
    offspring = random.uniform(0.3, 0.65) * links + random.uniform(0, 0.3) * np.eye(nodes)
    excitement = np.zeros(nodes)

    def step(counts: Any, base_rates: Any) -> Any:
        excitement[:] = decay * excitement + (1 - decay) * (offspring @ counts)
        return random.poisson(base_rates + excitement)

    base_rates = log_uniform(random, 0.02, 5) * random.lognormal(0, 0.5, nodes)
    return series(step, np.zeros(nodes), base_rates * np.exp(0.5 * drive))


def oscillators(random: Generator, links: Any, drive: Any) -> Any:
    """Kuramoto's noisy phases, seen through their sines. The drive is picked up by the sensors."""
    pull = random.uniform(0.2, 0.7) * links
    speeds = random.uniform(0.3, 1.2) * random.uniform(0.8, 1.2, len(links))

    def step(phases: Any, advance: Any) -> Any:
        sines, cosines = np.sin(phases), np.cos(phases)
        return phases + advance + cosines * (pull @ sines) - sines * (pull @ cosines)

    phases = series(step, random.uniform(0, 2 * np.pi, len(links)),
                    random.normal(speeds, random.uniform(0.2, 0.6), drive.shape))
    return np.sin(phases) + random.normal(0.5 * drive, 0.1)


def lotka_volterra(random: Generator, links: Any, drive: Any) -> Any:
    """Yearly abundances of competitors, and of predators and their prey, with effects that saturate."""
    growth, noise = random.uniform(0.4, 1, len(links)), random.uniform(0.1, 0.4)
    effects = random.uniform(0.6, 1.4) * growth[:, None] * (np.tril(signed(random, links, 0.4))
                                                            - np.triu(links))

    def step(logs: Any, luck: Any) -> Any:
        return logs + growth * (1 - np.exp(logs)) + effects @ np.tanh(logs / 2) + luck

    logs = series(step, np.zeros(len(links)), noise * random.normal(growth * drive))
    return np.exp(logs) * log_uniform(random, 10, 1e4, len(links))


def epidemics(random: Generator, links: Any, drive: Any) -> Any:
    """Reported cases in towns that are joined by travel. Immunity wanes, so the waves return."""
    people = log_uniform(random, 3e3, 3e5, len(links))
    reproduction, waning, travel = random.uniform([1.3, 0.02, 0.05], [2.5, 0.15, 0.4])
    mixing = (travel * neighbours_mean(links) + (1 - travel) * np.eye(len(links))) / people
    susceptible = people / reproduction

    def step(cases: Any, contacts: Any) -> Any:
        cases = random.poisson(susceptible * -np.expm1(-contacts * (mixing @ (cases + 0.5))))
        susceptible[:] = np.maximum(susceptible + waning * (people - susceptible) - cases, 0)
        return cases

    cases = series(step, waning * (people - susceptible) * random.lognormal(0, 0.5, len(links)),
                   reproduction * np.exp(random.uniform(0.1, 0.3) * random.normal(drive)))
    return random.binomial(cases, random.uniform(0.1, 0.8))


def genes(random: Generator, links: Any, drive: Any) -> Any:
    """Steady levels, with a sample in each row. Earlier genes regulate later ones by Hill's function."""
    effects = random.uniform(0.8, 2) * signed(random, np.sqrt(links), 0.3)
    steepness = random.uniform(1, 4)
    logs, activity = 0.5 * random.normal(drive.T), np.zeros(drive.T.shape)
    for gene, row in enumerate(effects):
        regulators = np.flatnonzero(row[:gene])
        logs[gene] += row[regulators] @ activity[regulators]
        activity[gene] = 2 * expit(steepness * (logs[gene] - random.normal(0, 0.3))) - 1
    return np.exp(logs.T) * log_uniform(random, 1, 1e3, len(links))


def likert(random: Generator, links: Any, drive: Any) -> Any:
    """Answers on a scale of 4 to 7 points. Some items pile up at an end, and some are worded in reverse."""
    points, nodes = random.integers(4, 8), len(links)
    traits = latent_traits(random, links, drive, 0.1) + random.normal(0, 0.7, nodes)
    traits *= np.where(random.random(nodes) < 0.25, -1, 1)
    return 1 + np.digitize(traits, np.linspace(-1.5, 1.5, points - 1))


def compositions(random: Generator, links: Any, drive: Any) -> Any:
    """Reads of species, which share out a depth that differs from sample to sample."""
    abundances = np.exp(random.uniform(0.5, 1.2) * latent_traits(random, links, drive, 0.3)
                        + random.normal(0, 1.5, len(links)))
    depths = len(links) * log_uniform(random, 10, 1e3) * random.lognormal(0, 0.6, (len(drive), 1))
    return random.poisson(depths * abundances / abundances.sum(axis=1, keepdims=True))


def diffusion(random: Generator, links: Any, drive: Any) -> Any:
    """Temperatures of rooms that trade heat all the time, and are read at intervals."""
    rates, modes = np.linalg.eigh(np.diag(links.sum(axis=0) + random.uniform(0.1, 0.6)) - links)
    kept = np.exp(-log_uniform(random, 0.2, 5) * rates)
    shocks = random.normal(size=drive.shape) * np.sqrt((1 - kept ** 2) / rates) + (1 - kept) * (drive @ modes)
    return 20 + series(lambda heat, shock: kept * heat + shock, np.zeros(len(links)), shocks) @ modes.T


MECHANISMS = {mechanism.__name__.replace("_", "-"): mechanism for mechanism in (
    ising, voters, hawkes, oscillators, lotka_volterra, epidemics, genes, likert, compositions, diffusion)}
