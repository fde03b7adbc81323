"""Runs groups_measured.py in a Python that has the peers. FIGLEARN_PYTHON may name one."""

import os
import subprocess
import sys
from pathlib import Path

from harness import BUILD, output_of

PEERS = ["nilearn==0.14.1", "gglasso==0.3.1", "h5py"]


def python_with_peers() -> Path:
    if given := os.environ.get("FIGLEARN_PYTHON"):
        return Path(given)
    python = BUILD / "group-peers" / "bin" / "python"
    if not python.exists():
        output_of(sys.executable, "-m", "venv", python.parents[1])
    output_of(python, "-m", "pip", "install", "--quiet", *PEERS)
    return python


def section() -> None:
    sys.stdout.flush()
    subprocess.run([python_with_peers(), Path(__file__).with_name("groups_measured.py")], check=True)
