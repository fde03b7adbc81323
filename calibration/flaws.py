"""What comes between a mechanism and its table. Each flaw takes the signals and returns others."""

import numpy as np
from scipy.signal import butter, sosfiltfilt

from graphs import Array, Random, log_uniform
from mechanisms import ringing, standard, with_memory


def hidden_causes(rows: int, count: int, is_series: bool, random: Random) -> Array:
    """In a series they may drift, step, cycle or come in bursts."""
    causes = random.standard_normal((rows, count))
    if is_series:
        burstiness = random.choice([0, 0.7])
        causes *= np.exp(burstiness * standard(with_memory(random.standard_normal((rows, 1)), 0.97)))
        causes = standard(with_memory(causes, random.choice([0, 0.2, 0.8, 0.97, 1])))
        if random.random() < 0.15:
            causes[:, 0] = standard(np.sign(with_memory(causes[:, 0], 0.99)))
    return causes


def with_factors(x: Array, is_series: bool, random: Random) -> Array:
    """From barely visible to overwhelming."""
    rows, n = x.shape
    count = min(random.choice([1, 1, 1, 2, 2, 3, 6]), max(1, n // 6))
    loadings = random.standard_normal((count, n))
    if random.random() < 0.5:
        loadings[0] = 1 + random.uniform(0, 0.4) * loadings[0]
        loadings[1:] *= 0.4
    size = log_uniform(random, 0.12, 2.5) * np.sqrt(x.var(0).mean())
    return np.asarray(x + size * hidden_causes(rows, count, is_series, random) @ loadings)


def with_course(x: Array, random: Random) -> Array:
    """A trend, a cycle, or levels that jump between runs."""
    rows, n = x.shape
    times = np.arange(rows)[:, None]
    angles = 2 * np.pi * (times / log_uniform(random, 3, 300) + random.choice([0.05, 1]) * random.random(n))
    runs = np.sort(random.integers(round(log_uniform(random, 2, 40)), size=rows))
    powers = random.choice([1, 1, 2, 0.3], random.choice([1, n]))
    courses = [(times / rows) ** powers * 3 * np.ones(n),
               np.sin(angles) + random.choice([0, 1]) * np.sin(angles).clip(0) ** 3,
               random.standard_normal((40, n))[runs]]
    sizes = random.normal(1, random.choice([0.05, 0.3, 1.5]), n) * log_uniform(random, 0.15, 3)
    return np.asarray(x + sizes * x.std(0) * courses[random.integers(3)])


def smoothed(x: Array, random: Random) -> Array:
    """Through a filter in time, or with lines drawn between a few readings."""
    kind, times = random.integers(3), np.arange(len(x))
    if kind == 0 and len(x) > 40:
        band = butter(2, [log_uniform(random, 0.01, 0.1), random.uniform(0.2, 0.7)], "band", output="sos")
        return np.asarray(sosfiltfilt(band, x, axis=0))
    if kind < 2:
        return ringing(x, random)
    around_outage = times[abs(times / len(x) - 0.5) > 0.2]
    kept = times[::random.integers(2, 7)] if random.random() < 0.7 else around_outage
    lines = np.column_stack([np.interp(times, kept, column[kept]) for column in x.T])
    return np.where(random.random(x.shape[1]) < random.uniform(0.2, 1.2), lines, x)


def measured_again(x: Array, in_order: bool, random: Random) -> Array:
    """Several rows tell of each subject. After a join, some columns repeat exactly and the others are new."""
    rows, n = x.shape
    subjects = max(6, round(rows / log_uniform(random, 1.5, 12)))
    is_even = random.random() < 0.5
    whose = np.arange(rows) * subjects // rows if is_even else random.integers(subjects, size=rows)
    repeated, fresh = x[np.sort(whose) if in_order else random.permutation(whose)], x[::-1]
    if random.random() < 0.25:
        return np.where(random.random(n) < random.uniform(0.3, 0.9), repeated, fresh)
    return np.asarray(repeated + log_uniform(random, 0.05, 1) * fresh)


def untidy(x: Array, is_series: bool, random: Random) -> Array:
    """Flaws that link nodes which have no edge, or hide the edges that there are."""
    rows, n = x.shape
    x = standard(x)
    if random.random() < (0.5 if is_series else 0.35):  # Unrecorded causes of a few nodes each.
        count = 1 + int(n * random.uniform(0, 0.5))
        loadings = (random.random((count, n)) < log_uniform(random, 2, 6) / n) * random.random((count, n))
        x = x + log_uniform(random, 0.3, 1.5) * hidden_causes(rows, count, is_series, random) @ loadings
    if random.random() < 0.15:  # Batches, each with levels of its own.
        levels = random.standard_normal((8, n)) * log_uniform(random, 0.2, 1)
        x = x + levels[random.integers(random.integers(2, 9), size=rows)]
    if is_series and random.random() < 0.2:  # Sensors that drift.
        x = x + standard(random.standard_normal((rows, n)).cumsum(0)) * random.random(n)
    x = standard(x)
    if random.random() < 0.7:
        x = x + log_uniform(random, 0.02, 1) * random.uniform(0.3, 1.7, n) * random.standard_normal((rows, n))
    return x


def coarse(x: Array, random: Random) -> Array:
    """Answers of yes or no, ratings, amounts that are mostly nil, or counts."""
    rows, n = x.shape
    x = standard(x)
    cuts = random.uniform(-0.3, 2.2) + random.choice([0, 0.5]) * random.standard_normal(n)
    kind = random.choice(4, p=[0.35, 0.2, 0.2, 0.25])
    if kind < 3:
        forms = [1.0 * (x > cuts), (1.3 * x + cuts / 2).round().clip(-2, 3), (x - cuts).clip(0)]
        return np.where(random.random(n) < random.choice([0.4, 1, 1]), forms[kind], x)
    means = random.uniform(-1, 4) + random.standard_normal(n)
    return np.asarray(random.poisson(np.exp((random.uniform(0.5, 2) * x + means).clip(max=15))), float)


def as_reads(x: Array, random: Random) -> Array:
    """Counts at a depth that differs from row to row, which the columns may have to share."""
    rows, n = x.shape
    amounts = np.exp((random.uniform(0.4, 1.7) * standard(x)).clip(-9, 9) + random.normal(0, 1.2, n))
    amounts /= amounts.mean(1, keepdims=True) if random.random() < 0.35 else 1
    depths = log_uniform(random, 0.5, 300) * random.lognormal(0, random.uniform(0.2, 1.2), (rows, 1))
    return np.asarray(random.poisson(depths * amounts), float)


def as_shares(x: Array, random: Random) -> Array:
    """Each row less its mean, or as shares of a whole."""
    amounts = np.exp(0.4 * x / x.std())
    return np.asarray(x - x.mean(1)[:, None] if random.random() < 0.5 else amounts / amounts.sum(1)[:, None])


def skewed(x: Array, random: Random) -> Array:
    rates = np.ones(x.shape[1]) if random.random() < 0.5 else random.uniform(-0.3, 1, x.shape[1])
    return np.asarray(np.expm1(standard(x).clip(-30, 30) * rates) / rates)


def in_own_units(x: Array, random: Random) -> Array:
    spread = random.choice([0, log_uniform(random, 0.1, 2)])
    signs = np.where(random.random(x.shape[1]) < random.choice([0, 0, 0, 0.1, 0.5]), -1, 1)
    return np.asarray(standard(x) * signs * np.exp(random.uniform(-spread, spread, x.shape[1])))


def with_outliers(x: Array, random: Random) -> Array:
    return np.asarray(x + (random.random(x.shape) < 0.003) * 20 * x.std(0) * random.choice([-1, 1], x.shape))


def with_gaps(x: Array, random: Random) -> Array:
    """Scattered, or in columns that were read less often, or in two sets read at different times."""
    rows, n = x.shape
    if random.random() < 0.25:
        is_skipped = np.arange(rows)[:, None] % random.integers(2, 8) > 0
        return np.where(is_skipped & (random.random(n) < random.uniform(0.1, 0.95)), np.nan, x)
    if random.random() < 0.2:
        is_gap = (np.arange(rows)[:, None] < rows / 2) == (random.random(n) < random.uniform(0.2, 0.5))
        return np.where(is_gap & (random.random((rows, 1)) < random.choice([0.7, 1])), np.nan, x)
    return np.where(random.random((rows, n)) < log_uniform(random, 0.02, 0.4), np.nan, x)
