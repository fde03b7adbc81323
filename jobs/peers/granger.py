"""Wald tests of each node's past in a vector autoregression of all (Granger 1969)."""
from typing import Any

import numpy as np
from peer_tools import Graph, discoveries, standardised
from scipy.stats import chi2
from statsmodels.tsa.api import VAR


def fit(rows: Any, lags: int = 1) -> Graph:
    count, nodes = rows.shape
    if count - lags <= nodes * lags + 1:
        raise ValueError(f"{count} rows are too few for an autoregression of {nodes} nodes")
    model = VAR(standardised(rows)).fit(lags)
    # The first regressor is the constant, and then come the nodes, lag by lag.
    spread = np.linalg.inv(model.endog_lagged.T @ model.endog_lagged)
    wald = np.empty((nodes, nodes))
    for cause in range(nodes):
        past = 1 + cause + nodes * np.arange(lags)
        effects = model.params[past]
        wald[cause] = (effects * np.linalg.solve(spread[np.ix_(past, past)], effects)).sum(axis=0)
    wald /= np.diag(model.sigma_u)
    return wald, discoveries(chi2.sf(wald, lags))
