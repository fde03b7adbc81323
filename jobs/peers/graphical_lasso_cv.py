#!/usr/bin/python3
"""scikit-learn's graphical lasso, with its penalty chosen by cross-validation. It draws nothing at random.

usage: graphical_lasso_cv.py SIGNALS WEIGHTS ADJACENCY SECONDS
"""
import sys
import time
from pathlib import Path

import numpy as np
from sklearn.covariance import GraphicalLassoCV

signals, weights, adjacency, seconds = sys.argv[1:]
rows = np.loadtxt(signals, delimiter=",", skiprows=1)

start = time.perf_counter()
# scikit-learn advises standard units. A gap takes its column's mean.
rows = np.nan_to_num((rows - np.nanmean(rows, axis=0)) / np.nanstd(rows, axis=0))
model = GraphicalLassoCV().fit(rows)
Path(seconds).write_text(str(time.perf_counter() - start))

edges = model.precision_ != 0
scales = np.sqrt(np.diag(model.precision_))
partial_correlations = model.precision_ / np.outer(scales, scales)
# The other pairs rank below the edges, by how near they are to entering the model.
unexplained = np.cov(rows.T, bias=True) - model.covariance_
np.savetxt(weights, np.where(edges, 1 + abs(partial_correlations), abs(unexplained)), delimiter=",")
np.savetxt(adjacency, edges, fmt="%d", delimiter=",")
