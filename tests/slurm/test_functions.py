"""Users' functions on a real SLURM. Its GPUs are generic resources that stand for harmless device files."""

import os
import sys
from pathlib import Path

import h5py
import pytest
from cluster import JOBS, Job, output_of, wait_until

os.environ.setdefault("FIGLEARN", str(JOBS.parent / "build" / "figlearn"))
pytestmark = pytest.mark.skipif(
    os.environ.get("SLURM_CONF") != "/run/cluster/slurm.conf", reason="needs the SLURM of tests/slurm/run.sh"
)

FUNCTION = """
import os, time, numpy
def fit(rows):
    start = time.time()
    time.sleep(0.1)
    with open("calls", "a") as file:
        print(os.uname().nodename, os.environ["CUDA_VISIBLE_DEVICES"], start, time.time(), file=file)
    return numpy.eye(3, k={diagonal})
"""
SPEC = f"""
repeats = 120
[[graph]]
model = "grid"
nodes = 3
columns = 3
[[filter]]
kind = "heat"
[[method]]
name = "function"
function = "mine.py:fit"
interpreter = "{sys.executable}"
resources = {{ gpus = 1 }}
"""


def submit_with_gpus(*options: str) -> Job:
    wishes = ["--nodes=2", "--ntasks=6", "--ntasks-per-node=3", "--gres=gpu:2", "--output=job.log"]
    arguments = ["spec.toml", "out.h5", *options]
    return Job(output_of("sbatch", "--parsable", *wishes, JOBS / "sweep.sbatch", *arguments).strip())


def test_functions_share_the_jobs_gpus_and_are_redone_once_across_turns(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(FUNCTION.format(diagonal=2))
    Path("spec.toml").write_text(SPEC + '[[method]]\nname = "correlation"\n')
    job = submit_with_gpus()
    assert job.ending() == ("COMPLETED", 0, 0), job.log()
    calls = sorted(line.split() for line in Path("calls").read_text().splitlines())
    assert len({(node, device) for node, device, _, _ in calls}) == 4
    assert all(a[:2] != b[:2] or float(a[3]) <= float(b[2]) for a, b in zip(calls, calls[1:]))

    Path("mine.py").write_text(FUNCTION.format(diagonal=1))
    Path("spec.toml").write_text(SPEC)
    Path("calls").write_text("")
    job = submit_with_gpus("--prune", "--redo", "method=function")
    wait_until(lambda: Path("calls").read_text().count("\n") > 30)
    job.signal("USR1")
    assert job.ending() == ("COMPLETED", 0, 1), job.log()
    assert Path("calls").read_text().count("\n") <= 120 + 4
    with h5py.File("out.h5") as results:
        assert results["trials/f1"][:].tolist() == [1] * 120
