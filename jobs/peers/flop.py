"""A search for the directed acyclic graph of the best BIC (Wienöbst, Henckel and Weichwald 2025)."""
from typing import Any

import flopsearch
import numpy as np
from peer_tools import Graph, standardised


def fit(rows: Any, restarts: int = 0) -> Graph:
    rows = standardised(rows)
    edges = np.asarray(flopsearch.flop(rows, 2.0, restarts=restarts)) != 0
    # It ranks nothing, so the correlations order its edges, and below them the other pairs.
    return edges + abs(np.corrcoef(rows.T)), edges
