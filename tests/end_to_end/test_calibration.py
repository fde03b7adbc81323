"""The weights of `auto` still fit the features that they were trained on."""

import numpy as np


def test_the_program_gives_the_answers_that_the_trainer_stored(root, monkeypatch):
    monkeypatch.syspath_prepend(root / "calibration")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    exchange, worlds = __import__("exchange"), __import__("worlds")
    stored = np.loadtxt(root / "calibration/answers.csv", delimiter=",", skiprows=1)
    with exchange.answers_of([root / "build/calibration_features", "--classify"], 2) as ask:
        found = [ask(worlds.world(int(seed)).rows) for seed in stored[:, 0]]
    answers = np.array([(edges.sum(), exchange.digest(edges.ravel()), *kind[0]) for edges, kind in found])
    # Both work in single precision.
    allowed = 2e-3 * np.c_[stored[:, [1, 1]], np.ones((len(stored), 4))]
    parted = stored[(abs(answers - stored[:, 1:]) > allowed).any(1), 0]
    # On another processor a tie may fall the other way in a table or two.
    assert len(parted) <= 2, f"the tables {parted} now get other answers: run calibration/run.sh"


def test_so_does_the_sparse_path(root, monkeypatch):
    monkeypatch.syspath_prepend(root / "calibration")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    exchange, worlds = __import__("exchange"), __import__("wide_worlds")
    stored = np.loadtxt(root / "calibration/wide_answers.csv", delimiter=",", skiprows=1)
    with exchange.answers_of([root / "build/calibration_features", "--sparse"], 3) as ask:
        found = np.array([ask(worlds.wide_world(int(seed)).rows)[2][:, 2].sum() for seed in stored[:, 0]])
    # On another processor a few candidates fall the other way.
    parted = stored[abs(found - stored[:, 1]) > 0.5 + 5e-3 * stored[:, 1], 0]
    assert len(parted) <= 1, f"the tables {parted} now get other answers: run calibration/run.sh --sparse"
