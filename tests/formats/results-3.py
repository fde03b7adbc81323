"""The stored results know this file by its hash, so it must not change."""
from typing import Any

import numpy as np


def fit(rows: Any, power: int) -> Any:
    return np.corrcoef(rows.T) ** power
