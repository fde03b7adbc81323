"""The weights of `auto` still fit the features that they were trained on."""

import numpy as np


def test_the_program_gives_the_answers_that_the_trainer_stored(root, monkeypatch):
    monkeypatch.syspath_prepend(root / "calibration")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    exchange, worlds = __import__("exchange"), __import__("worlds")
    stored = np.loadtxt(root / "calibration/answers.csv", delimiter=",", skiprows=1)
    with exchange.answers_of([root / "build/calibration_features", "--classify"], 1) as ask:
        found = [ask(worlds.world(int(seed))[1][0])[0].ravel() for seed in stored[:, 0]]
    errors = abs([(each.sum(), exchange.digest(each)) for each in found] - stored[:, 1:]).max(1) / stored[:, 1]
    # A few tables have tied values or equal eigenvalues, where another processor's rounding may decide.
    parted = stored[errors > 1e-3, 0]
    assert len(parted) <= 3, f"the tables {parted} have other features or weights: run calibration/run.sh"
