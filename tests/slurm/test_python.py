"""The Python package, as tests/run.sh built it, in the tasks of a step."""

import os

import pytest
from cluster import JOBS, output_of

BUILD = JOBS.parent / "build"
OURS = """
import figlearn
signals = figlearn.simulate(nodes=10).signals
weights = figlearn.GraphLearner().fit(signals).weights_.tolist()
"""
THEIRS = "from mpi4py import MPI\n"
TOGETHER = """
again = figlearn.GraphLearner().fit(signals).weights_.tolist()
assert MPI.COMM_WORLD.allgather(again) == [weights] * 2
"""

pytestmark = pytest.mark.skipif(
    os.environ.get("SLURM_CONF") != "/run/cluster/slurm.conf", reason="needs the SLURM of tests/slurm/run.sh"
)


@pytest.mark.parametrize(
    "manager, script",
    [("none", OURS), ("pmi2", OURS), ("pmix", OURS + THEIRS + TOGETHER), ("pmix", THEIRS + OURS + TOGETHER)],
    ids=["no MPI", "pmi2", "ours first", "mpi4py first"],
)
def test_each_task_fits_on_its_own(manager: str, script: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PYTHONPATH", str(BUILD / "wheel/unpacked"))
    step = ["timeout", "120", "srun", f"--mpi={manager}", "--ntasks=2", "--chdir=/"]
    printed = output_of(*step, BUILD / "python/bin/python", "-c", script + "print(sum(map(sum, weights)))")
    first, second = map(float, printed.split())
    assert first == second > 1
