"""The intervals of `impute` hold what they claim, whatever the table's size."""

import numpy as np
import pytest
import scipy.signal


@pytest.mark.parametrize("nodes, memory, flags", [
    (101, 0.8, ["--method", "correlation"]),
    (40, 0.9, ["--order", "none"]),
])
def test_they_cover_95_per_cent_of_new_rows(figlearn, nodes, memory, flags):
    chance = np.random.default_rng(nodes)
    mixing = sum(weight * np.roll(np.eye(nodes), step, 0) for step, weight in [(0, 1), (1, 0.4), (-1, 0.4)])
    noise = scipy.signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], chance.normal(size=(470, nodes)), 0)
    truth = chance.normal(size=(150, nodes)) @ mixing
    hidden = chance.random(truth.shape) < 0.1
    for name, table in [("train", noise[50:] @ mixing), ("gaps", np.where(hidden, np.nan, truth))]:
        np.savetxt(figlearn.folder / f"{name}.csv", table, delimiter=",")
    figlearn("learn", "train.csv", "-o", "model.h5", *flags)
    figlearn("impute", "model.h5", "gaps.csv", "-o", "filled.csv", "--deviations", "sd.csv", "--order=none")
    filled, spread = (np.loadtxt(figlearn.folder / name, delimiter=",") for name in ("filled.csv", "sd.csv"))
    assert np.mean(abs(filled - truth)[hidden] < 1.96 * spread[hidden]) == pytest.approx(0.95, abs=0.025)
