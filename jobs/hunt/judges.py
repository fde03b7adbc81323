"""What the hunt judges a method by: a plain rival, and the number of edges that it returns."""
from typing import Any

import numpy as np
from scipy.special import ndtri
from scipy.stats import rankdata
from sklearn.covariance import ledoit_wolf


def shrunk_partial_correlation(rows: Any) -> Any:
    """Of normal scores, with Ledoit and Wolf's shrinkage. A gap takes its column's median."""
    known = ~np.isnan(rows)
    ranks = rankdata(np.where(known, rows, np.inf), axis=0)
    scores = ndtri(np.where(known, ranks / (known.sum(axis=0) + 1), 0.5))
    precision = np.linalg.pinv(ledoit_wolf(scores / scores.std(axis=0).clip(min=1e-9))[0])
    return abs(precision) / np.sqrt(np.outer(np.diag(precision), np.diag(precision)).clip(min=1e-18))


def edges(adjacency: Any) -> int:
    return int(np.count_nonzero(np.triu(adjacency, 1)))
