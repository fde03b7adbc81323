"""What the peers in Python share."""
from statistics import NormalDist
from typing import Any

import numpy as np

Graph = tuple[Any, Any]


def standardised(rows: Any) -> Any:
    """A gap takes its column's mean."""
    return np.nan_to_num((rows - np.nanmean(rows, axis=0)) / np.nanstd(rows, axis=0))


def discoveries(p_values: Any, rate: float = 0.05) -> Any:
    """By the rule of Benjamini and Hochberg, over the entries off the diagonal."""
    ascending = np.sort(p_values[~np.eye(len(p_values), dtype=bool)])
    passing = ascending[ascending <= rate * np.arange(1, ascending.size + 1) / ascending.size]
    return p_values <= passing.max(initial=-1)


def standing_out(scores: Any) -> Any:
    """How far each entry lies above the others of its row and of its column, in their deviations."""
    scores = np.where(np.eye(len(scores), dtype=bool), np.nan, scores)
    above = ((scores - np.nanmean(scores, axis=0)) / np.nanstd(scores, axis=0)).clip(min=0)
    return np.nan_to_num(np.hypot(above, above.T))


def best_of(scores: Any) -> Any:
    """For methods that only rank: what stands out as much as one normal score in a hundred, at both nodes."""
    return standing_out(scores) > np.sqrt(2) * NormalDist().inv_cdf(0.99)
