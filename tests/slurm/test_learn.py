"""One fit on both nodes of a real SLURM."""

import io
import os
import time
from pathlib import Path

import numpy as np
import pytest
from cluster import JOBS, output_of, submit, wait_until

PROGRAM = os.environ.setdefault("FIGLEARN", str(JOBS.parent / "build" / "figlearn"))

pytestmark = pytest.mark.skipif(
    os.environ.get("SLURM_CONF") != "/run/cluster/slurm.conf", reason="needs the SLURM of tests/slurm/run.sh"
)


def test_a_distributed_fit_survives_a_requeue(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    noise = np.random.default_rng(0).normal(size=(100, 1100))
    table = io.BytesIO()
    np.save(table, noise + 0.5 * np.roll(noise, 1, axis=1))
    # The first turn reads a pipe, which holds it until the signal has come.
    os.mkfifo("table.npy")
    job = submit("learn.sbatch", "table.npy", "model.h5", "--graph-only", "--edges", "edges.csv")
    with open("table.npy", "wb") as pipe:
        job.signal("USR1")
        Path("whole.npy").write_bytes(table.getvalue())
        os.replace("whole.npy", "table.npy")
        time.sleep(1)
        pipe.write(table.getvalue())
    wait_until(lambda: "goes back in the queue" in job.log())
    assert job.ending() == ("COMPLETED", 0, 1), job.log()
    assert "going on from model.h5.checkpoint" in job.log() and "ranks     2" in job.log()
    assert not Path("model.h5.checkpoint").exists()
    output_of(PROGRAM, "learn", "table.npy", "-o", "alone.h5", "--graph-only", "--edges", "alone.csv")
    assert Path("edges.csv").read_text() == Path("alone.csv").read_text()
    assert Path("alone.csv").read_text().count("\n") > 500
