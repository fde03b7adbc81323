"""The weights of `auto` still fit the features that they were trained on."""

import numpy as np


def test_the_program_gives_the_answers_that_the_trainer_stored(root, monkeypatch):
    monkeypatch.syspath_prepend(root / "calibration")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    exchange, worlds = __import__("exchange"), __import__("worlds")
    stored = np.loadtxt(root / "calibration/answers.csv", delimiter=",", skiprows=1)
    with exchange.answers_of([root / "build/calibration_features", "--classify"], 1) as ask:
        found = [ask(worlds.world(int(seed))[1][0])[0].ravel() for seed in stored[:, 0]]
    answers = np.array([(each.sum(), exchange.digest(each)) for each in found])
    # The trainer works in single precision.
    parted = stored[abs(answers - stored[:, 1:]).max(1) > 1e-3 * stored[:, 1], 0]
    assert len(parted) == 0, f"the tables {parted} now get other answers: run calibration/run.sh"
