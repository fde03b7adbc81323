"""The stored results know this file by its hash, so it must not change."""
from typing import Any


def found(adjacency: Any) -> float:
    return float(adjacency.mean())
