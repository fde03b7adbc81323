import subprocess

import numpy as np
import pandas as pd
import pytest

import figlearn


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def program():
    """Runs the `figlearn` that the package installed."""

    def run(*arguments):
        done = subprocess.run(["figlearn", *map(str, arguments)], capture_output=True, text=True, timeout=200)
        assert done.returncode == 0, done.stderr
        return done

    return run


@pytest.fixture
def series():
    """Eight sensors with memory and gaps, some days skipped, and one sensor that is stuck."""
    signals = figlearn.simulate(nodes=8, samples=600, memory=0.8, missing=0.05, seed=3).signals
    days = pd.date_range("2024-01-01", periods=600, name="day")
    frame = pd.DataFrame(10 + signals, index=days, columns=[f"sensor {letter}" for letter in "abcdefgé"])
    frame.insert(2, "stuck", 4.5)
    return frame.drop(days[100:110])


@pytest.fixture
def ring():
    """Signals on a ring of ten, made without the package, and that ring."""
    graph = np.roll(np.eye(10), 1, axis=0) + np.roll(np.eye(10), -1, axis=0)
    return np.random.default_rng(0).normal(size=(1500, 10)) @ np.linalg.inv(4 * np.eye(10) - graph), graph
