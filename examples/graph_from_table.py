"""From a table to a picture of its graph.

usage: python graph_from_table.py [TABLE.csv]

The table's first column holds its times. Without a table, this makes up the gauges of a river.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import figlearn


def made_up_river() -> pd.DataFrame:
    """Each gauge reads a share of what those just above it read the day before, and some rain of its own."""
    below = {"spring": "mill", "mill": "fork", "lake": "weir", "weir": "fork", "fork": "town", "town": "port"}
    names = [*below, "port"]
    flow = np.array([[0.6 * (below.get(upper) == lower) for lower in names] for upper in names])
    random = np.random.default_rng(0)
    levels = random.normal(size=(1000, len(names)))
    for day in range(1, len(levels)):
        levels[day] += levels[day - 1] @ flow
    levels[random.random(levels.shape) < 0.05] = np.nan
    return pd.DataFrame(levels, index=pd.date_range("2023-01-01", periods=len(levels)), columns=names)


table = pd.read_csv(sys.argv[1], index_col=0) if len(sys.argv) > 1 else made_up_river()
model = figlearn.GraphLearner().fit(table)
print(model.summary())
print(pd.DataFrame(model.edges(details=True)).round(2))
model.plot_graph()
plt.savefig("graph.png")
