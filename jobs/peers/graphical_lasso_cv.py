#!/usr/bin/python3
"""scikit-learn's graphical lasso, with its penalty chosen by cross-validation. It draws nothing at random.

As a command: graphical_lasso_cv.py SIGNALS WEIGHTS ADJACENCY SECONDS
"""
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.covariance import GraphicalLassoCV


def fit(rows: Any) -> tuple[Any, Any]:
    # scikit-learn advises standard units. A gap takes its column's mean.
    rows = np.nan_to_num((rows - np.nanmean(rows, axis=0)) / np.nanstd(rows, axis=0))
    model = GraphicalLassoCV().fit(rows)
    edges = model.precision_ != 0
    scales = np.sqrt(np.diag(model.precision_))
    partial_correlations = model.precision_ / np.outer(scales, scales)
    # The other pairs rank below the edges, by how near they are to entering the model.
    unexplained = np.cov(rows.T, bias=True) - model.covariance_
    return np.where(edges, 1 + abs(partial_correlations), abs(unexplained)), edges


if __name__ == "__main__":
    signals, weights, adjacency, seconds = sys.argv[1:]
    table = np.loadtxt(signals, delimiter=",", skiprows=1)
    start = time.perf_counter()
    ranks, chosen = fit(table)
    Path(seconds).write_text(str(time.perf_counter() - start))
    np.savetxt(weights, ranks, delimiter=",")
    np.savetxt(adjacency, chosen, fmt="%d", delimiter=",")
