"""The context likelihood of relatedness (Faith et al. 2007), with mutual information from ranks."""
from typing import Any

import numpy as np
from peer_tools import Graph, best_of, standardised, standing_out


def fit(rows: Any) -> Graph:
    ranks = np.array([np.searchsorted(np.sort(x), x) + np.searchsorted(np.sort(x), x, "right")
                      for x in standardised(rows).T])
    information = -np.log1p(-np.minimum(np.corrcoef(ranks) ** 2, 1 - 1e-12)) / 2
    return standing_out(information), best_of(information)
