"""Each node's importance in a random forest that predicts another (Huynh-Thu et al. 2010)."""
from typing import Any

import numpy as np
from peer_tools import Graph, best_of, standardised
from sklearn.ensemble import RandomForestRegressor


def fit(rows: Any, seed: int, trees: int = 100) -> Graph:
    rows = standardised(rows)
    nodes = np.arange(rows.shape[1])
    importance = np.zeros((nodes.size, nodes.size))
    for target in nodes:
        forest = RandomForestRegressor(trees, max_features="sqrt", random_state=seed)
        others = nodes != target
        importance[others, target] = forest.fit(rows[:, others], rows[:, target]).feature_importances_
    return importance, best_of(np.maximum(importance, importance.T))
