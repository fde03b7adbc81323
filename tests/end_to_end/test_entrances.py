"""The program, the library, Python and a sweep learn the same weights, and `learn` opens its input once."""

import gzip
import os
import subprocess
import sys
import threading

import h5py
import numpy as np
import pandas as pd
import pytest
from conftest import PROGRAM
from numpy.testing import assert_array_equal

NODES = 8
RING = np.roll(np.eye(NODES), 1, axis=0) + np.roll(np.eye(NODES), -1, axis=0)
MARK = -9999
IN_PYTHON = """import sys, figlearn, pandas
table = pandas.read_csv("table.csv", index_col=0, parse_dates=True, float_precision="round_trip")
for method in sys.argv[2:]:
    print(*figlearn.GraphLearner(method, missing=[sys.argv[1]]).fit(table).weights_.ravel().tolist())"""


def table_of(kind, rows=400):
    random = np.random.default_rng(0)
    values = random.normal(size=(rows, NODES)) @ (np.eye(NODES) + 0.3 * RING)
    hidden = random.random(values.shape) < 0.05
    times = pd.date_range("2020-01-01", periods=rows, freq="D", name="day")
    if kind == "series":
        for t in range(1, rows):
            values[t] += 0.6 * values[t - 1] + 0.4 * np.eye(NODES)[4] * values[t - 1, 0]
    if kind != "plain":
        values[hidden] = np.nan if kind == "series" else MARK
    table = pd.DataFrame(values.round(4), times, list("abcdefgh"))
    # Newest first, which only the dates tell.
    return table[::-1] if kind == "series" else table


def numbers_from(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=120, **options)
    assert done.returncode == 0, done.stderr
    return np.array(done.stdout.split(), float).reshape(-1, NODES, NODES)


def weights_in(path):
    with h5py.File(path) as model:
        return model["weights"][:]


@pytest.mark.parametrize("kind", ["plain", "series", "marked"])
def test_all_four_learn_the_same_weights(figlearn, root, kind):
    folder, table, methods = figlearn.folder, table_of(kind), ["auto", "figlearn"]
    table.to_csv(folder / "table.csv")
    for method in methods:
        figlearn("learn", "table.csv", "-o", f"{method}.h5", "--method", method, f"--missing={MARK}")
    expected = [weights_in(folder / f"{method}.h5") for method in methods]
    assert expected[0][RING == 1].min() > 0.5

    text = table.to_csv(sep=" ", header=False, na_rep="nan")
    # The library leaves the threads to its caller, and they touch the last bits.
    one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    for method, weights in zip(methods, expected):
        client = root / "build/tests/library_client"
        assert_array_equal(numbers_from(client, method, NODES, MARK, input=text, env=one_thread), [weights])

    # The package finds its program as it does after `pip install -e`.
    (folder / "site/figlearn/bin").mkdir(parents=True)
    (folder / "site/figlearn/bin/figlearn").symlink_to(PROGRAM.resolve())
    environment = {**os.environ, "PYTHONPATH": f"{root}/drivers/python:{folder}/site"}
    in_python = numbers_from(sys.executable, "-Bc", IN_PYTHON, MARK, *methods, cwd=folder, env=environment)
    assert_array_equal(in_python, expected)

    (folder / "truth.csv").write_text("source,target\na,b\n")
    for method, weights in zip(methods, expected):
        (folder / "spec.toml").write_text(
            f'keep = true\n[[dataset]]\nsignals = "table.csv"\ntruth = "truth.csv"\nmissing = {MARK}\n'
            f'[[method]]\nname = "{method}"\n')
        figlearn("run", "spec.toml", "-o", f"sweep-{method}.h5")
        with h5py.File(folder / f"sweep-{method}.h5") as results:
            (kept,) = results["kept"].values()
            assert_array_equal(kept["weights"], weights)


def test_learn_reads_a_pipe(figlearn):
    table_of("series").to_csv(figlearn.folder / "table.csv")
    figlearn("learn", "table.csv", "-o", "file.h5", "--changes", "file.csv")
    pipe = figlearn.folder / "pipe"
    os.mkfifo(pipe)
    packed = gzip.compress((figlearn.folder / "table.csv").read_bytes())
    threading.Thread(target=pipe.write_bytes, args=[packed], daemon=True).start()
    figlearn("learn", pipe, "-o", "pipe.h5", "--changes", "pipe.csv", timeout=60)
    assert_array_equal(weights_in(figlearn.folder / "pipe.h5"), weights_in(figlearn.folder / "file.h5"))


def test_a_long_table_needs_no_temporary_folder(figlearn):
    np.save(figlearn.folder / "table.npy", np.random.default_rng(0).normal(size=(200_000, NODES)))
    for name, folder in [("spooled.h5", figlearn.folder), ("again.h5", figlearn.folder / "absent")]:
        environment = {**os.environ, "TMPDIR": str(folder)}
        figlearn("learn", "table.npy", "-o", name, "--method", "cgl", env=environment)
    assert_array_equal(weights_in(figlearn.folder / "again.h5"), weights_in(figlearn.folder / "spooled.h5"))
