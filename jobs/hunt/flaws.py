"""The flaws of the hunt's tables. A drive acts on the nodes, and a fault spoils the record of them."""
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter


def common_causes(random: Generator, rows: int, nodes: int) -> Any:
    """One to three, fast or slow, which push the nodes one way or both ways."""
    count, memory = random.integers(1, 4), random.choice([0, 0.9])
    causes = lfilter([np.sqrt(1 - memory ** 2)], [1, -memory], random.normal(size=(count, rows)))
    signs = np.where(random.random((count, nodes)) < random.choice([0, 0.5]), -1, 1)
    return causes.T @ (signs * random.uniform(0.5, 1.5, (count, nodes))) / np.sqrt(count)


def weak_causes(random: Generator, rows: int, nodes: int) -> Any:
    return random.uniform(0.2, 0.5) * common_causes(random, rows, nodes)


def strong_causes(random: Generator, rows: int, nodes: int) -> Any:
    return random.uniform(0.8, 1.5) * common_causes(random, rows, nodes)


def trends(random: Generator, rows: int, nodes: int) -> Any:
    time = np.linspace(-1, 1, rows)[:, None]
    slopes, bends = random.normal(random.choice([0, 1]), 1, nodes), random.normal(0, 0.5, nodes)
    return random.uniform(0.4, 1.5) * (slopes * time + bends * time ** 2)


def cycle(random: Generator, rows: int, nodes: int) -> Any:
    angles = 2 * np.pi * np.arange(rows)[:, None] / random.choice([7, 12, 24, 52.18])
    angles = angles + random.normal(0, random.uniform(0, 2), nodes)
    sizes = random.uniform(0.5, 1.5) * random.uniform(0.5, 1.5, nodes)
    return sizes * (np.sin(angles) + random.uniform(0, 0.5) * np.sin(2 * angles))


def level_jumps(random: Generator, rows: int, nodes: int) -> Any:
    starts = np.sort(random.integers(1, rows, random.integers(1, 8)))
    levels = random.normal(0, random.uniform(0.4, 1.5), (len(starts) + 1, nodes))
    return levels[np.digitize(np.arange(rows), starts)]


def repeated_rows(random: Generator, table: Any) -> Any:
    """The table is polled more often than it is updated."""
    updated = random.random(len(table) - 1) < random.uniform(0.2, 0.8)
    return table[np.cumsum([0, *updated])]


def interpolation(random: Generator, table: Any) -> Any:
    """Some columns were measured less often, and straight lines fill the rows between."""
    rows, every, share = np.arange(len(table)), random.integers(2, 8), random.uniform(0.2, 1)
    return np.column_stack([np.interp(rows, rows[::every], column[::every]) if random.random() < share
                            else column for column in table.T])


def rounding(random: Generator, table: Any) -> Any:
    steps = random.uniform(0.5, 2) * np.where(table.std(axis=0) > 0, table.std(axis=0), 1)
    return np.round(table / steps) * steps


def censoring(random: Generator, table: Any) -> Any:
    """Values below a limit of detection are reported as that limit, unless nothing would be left."""
    limits = np.quantile(table, random.uniform(0.2, 0.7), axis=0, method="lower")
    return np.where(limits < table.max(axis=0), np.maximum(table, limits), table)


def typos(random: Generator, table: Any) -> Any:
    """A decimal point slips."""
    return np.where(random.random(table.shape) < random.uniform(0.002, 0.02), 10 * table, table)


def odd_units(random: Generator, table: Any) -> Any:
    nodes = table.shape[1]
    units = random.choice([-1, 1], nodes) * 10 ** random.uniform(-4, 4, nodes)
    return units * (table + random.normal(0, 100, nodes))


def gaps(random: Generator, table: Any) -> Any:
    """Scattered cells are missing, and each column has an outage."""
    rows, nodes = table.shape
    since_outage = np.linspace(0, 1, rows)[:, None] - random.random(nodes)
    out = (0 <= since_outage) & (since_outage < random.uniform(0, 0.3, nodes))
    return np.where(out | (random.random(table.shape) < random.uniform(0.02, 0.25)), np.nan, table)


DRIVES = {drive.__name__.replace("_", "-"): drive
          for drive in (weak_causes, strong_causes, trends, cycle, level_jumps)}
# In the order in which they strike.
FAULTS = {fault.__name__.replace("_", "-"): fault
          for fault in (rounding, censoring, typos, interpolation, repeated_rows, odd_units, gaps)}
