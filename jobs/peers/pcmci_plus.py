"""Tigramite's PCMCI+ with partial correlations (Runge 2020). A link at any lag is an edge."""
from typing import Any

from peer_tools import Graph, standardised
from tigramite.data_processing import DataFrame
from tigramite.independence_tests.parcorr import ParCorr
from tigramite.pcmci import PCMCI


def fit(rows: Any, lags: int = 1, level: float = 0.01) -> Graph:
    found = PCMCI(DataFrame(standardised(rows)), ParCorr()).run_pcmciplus(tau_max=lags, pc_alpha=level)
    links = found["graph"] != ""
    return (links + abs(found["val_matrix"])).max(axis=2), links.any(axis=2)
