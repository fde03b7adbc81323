"""Fixtures that run the built program as a user would. FIGLEARN names it; the default is build/figlearn."""

import os
import subprocess
from pathlib import Path

import pytest
from local_mpi import use_local_mpi

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("FIGLEARN", ROOT / "build" / "figlearn"))

use_local_mpi()


class Program:
    """Runs figlearn in the test's own folder, under mpirun if `ranks` is given."""

    def __init__(self, folder):
        self.folder = folder

    def command(self, *arguments, ranks=None):
        launcher = ["mpirun", "-n", str(ranks)] if ranks else []
        return [*launcher, str(PROGRAM), *map(str, arguments)]

    def __call__(self, *arguments, ranks=None, status=0, timeout=300, **options):
        done = subprocess.run(
            self.command(*arguments, ranks=ranks),
            cwd=self.folder, capture_output=True, text=True, timeout=timeout, **options,
        )
        assert status is None or done.returncode == status, done.stderr
        return done


@pytest.fixture
def figlearn(tmp_path):
    return Program(tmp_path)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("FIGLEARN_REFERENCE_DATA")
    if not folder:
        pytest.skip("FIGLEARN_REFERENCE_DATA does not name the folder of the reference data")
    return Path(folder).resolve()
