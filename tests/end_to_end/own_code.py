"""What the tests of users' functions share."""

import json
import shutil
import sys

import pytest
from sweeps import spec, trials

OPENING = """import os, signal, subprocess, sys, time
import numpy as np
def note(name, value):
    with open(name, "a") as file:
        print(value, file=file)
note("loads", os.getpid())
path = np.eye(3, k=1)
"""
# Its true graph is `path`.
TRIANGLE = 'model = "grid"\nnodes = 3\ncolumns = 3'
RUN = ("run", "spec.toml", "-o", "out.h5")

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="`jobs/setup.sh peers` installs R")


def function(reference="mine.py:fit", more="", key="name"):
    interpreter = f"interpreter = {json.dumps(sys.executable)}\n" if ".py" in reference else ""
    return f'{key} = "function"\nfunction = "{reference}"\n{interpreter}{more}\n'


def write(figlearn, code, more="", top="repeats = 1", file="mine.py", graph=TRIANGLE):
    (figlearn.folder / file).write_text((OPENING if file.endswith(".py") else "") + code + "\n")
    (figlearn.folder / "spec.toml").write_text(spec(top, graph, method=function(f"{file}:fit", more)))


def run(figlearn, code, *flags, status=0, **parts):
    write(figlearn, code, **parts)
    figlearn(*RUN, *flags, status=status, timeout=100)
    return trials(figlearn.folder / "out.h5")


def noted(figlearn, name):
    path = figlearn.folder / name
    return path.read_text().splitlines() if path.exists() else []


def replace(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
