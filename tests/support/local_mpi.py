"""Keeps the ranks that a test starts on this machine."""

import os
import re
from pathlib import Path

SETTINGS = Path(__file__).resolve().parents[2] / "jobs" / "local-mpi.env"


def use_local_mpi() -> None:
    os.environ.update(re.findall(r"^(\w+)=(.*)$", SETTINGS.read_text(), re.MULTILINE))
