"""What the tests of sweeps share: small specs, and ways to read and compare results."""

import re
import time

import h5py
import numpy as np

MEASURED = ("seconds", "peak_megabytes")


def spec(top="repeats = 2", graph='model = "sbm"\nnodes = 12', filter='kind = "heat"',
         method='name = "figlearn"\niterations = 20'):
    return f"{top}\n[[graph]]\n{graph}\n[[filter]]\n{filter}\n[[method]]\n{method}\n"


def trials(path):
    """The columns of a results file, with text as str."""
    with h5py.File(path) as file:
        return {
            name: np.array(column.asstr()[:], dtype=str) if column.dtype.kind == "S" else column[:]
            for name, column in file["trials"].items()
        }


def content(path):
    """Every byte of a results file's trials and kept graphs but the times and the peaks of memory."""
    found = {name: column.tobytes() for name, column in trials(path).items() if name not in MEASURED}
    with h5py.File(path) as file:
        for trial, group in file.get("kept", {}).items():
            found.update({f"{trial}/{name}": data[:].tobytes() for name, data in group.items()})
    return found


def counts(figlearn, name):
    """Done, failed and left."""
    line = re.match(r"(\d+) done, (\d+) failed, (\d+) left", figlearn("status", name).stdout)
    return tuple(map(int, line.groups()))


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)


def files_in(folder):
    return sorted(path.name for path in folder.iterdir())
