"""figlearn.run, and the program as the package installs it."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from processes import have_ended

import figlearn

SPEC = """
repeats = {repeats}
[[graph]]
model = "sbm"
nodes = [10, 12]
[[filter]]
kind = "heat"
[[method]]
name = "figlearn"
iterations = 100
"""


def write_spec(repeats=3, name="spec.toml"):
    Path(name).write_text(SPEC.format(repeats=repeats))
    return name


def test_it_gives_what_the_program_does(program, capfd):
    trials = figlearn.run(write_spec(name="-a spec.toml"), Path("-out put.h5"), jobs=2)
    assert capfd.readouterr() == ("", "")
    program("run", write_spec(), "-o", "theirs.h5")
    assert len(trials) == 6
    measured = ["seconds", "peak_megabytes"]
    assert trials.drop(columns=measured).equals(figlearn.read_results("theirs.h5").drop(columns=measured))


def test_it_selects_and_continues(capsys):
    assert len(figlearn.run(write_spec(), "out.h5", only={"nodes": 10, "repeat": [0, 2]})) == 2
    assert len(figlearn.run("spec.toml", "out.h5", jobs=3, progress=True)) == 6
    assert "Running 4 of 6 trials on 3 ranks" in capsys.readouterr().err
    assert len(figlearn.run("spec.toml", "out.h5", only="nodes=12", force=True)) == 3


def test_faults_are_exceptions_and_unfinished_trials_warnings():
    with pytest.raises(ValueError, match=r"absent\.toml"):
        figlearn.run("absent.toml", "out.h5", jobs=2)
    with pytest.raises(ValueError, match="jobs"):
        figlearn.run(write_spec(), "out.h5", jobs=-1)
    with pytest.warns(figlearn.FiglearnWarning, match="unfinished"):
        figlearn.run(write_spec(50_000), "long.h5", time_limit=0.5)
    failing = (
        Path(write_spec(1)).read_text() + '[[method]]\nname = "command"\ncommand = ["false", "{weights}"]'
    )
    Path("spec.toml").write_text(failing)
    with pytest.warns(figlearn.FiglearnWarning, match="failed"):
        assert sum(figlearn.run("spec.toml", "out.h5")["status"] == "failed") == 2


def test_a_launchers_task_runs_its_own_sweep(monkeypatch):
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "2")
    assert len(figlearn.run(write_spec(), "out.h5", jobs=2)) == 6


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_sweep_is_saved_and_ends_with_its_caller(number):
    script = f"import figlearn; figlearn.run({write_spec(50_000)!r}, 'out.h5', jobs=2)"
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as python:
        while not os.path.exists("out.h5.journal") or os.path.getsize("out.h5.journal") < 5000:
            assert python.poll() is None
            time.sleep(0.01)
        ranks = psutil.Process(python.pid).children(recursive=True)
        python.send_signal(number)
        assert number == signal.SIGKILL or "KeyboardInterrupt" in python.communicate(timeout=60)[1]
    assert len(ranks) == 2
    assert have_ended(ranks)
    assert sorted(os.listdir()) == ["out.h5", "spec.toml"]
    with pytest.warns(figlearn.FiglearnWarning, match="unfinished"):
        assert len(figlearn.read_results("out.h5")) > 0


def test_the_jobs_come_with_it(program):
    paper = Path(sys.prefix, "share/figlearn/jobs/paper.toml")
    assert program("run", paper, "--dry-run").stdout.startswith("540 trials")


def test_the_launcher_that_goes_with_it_starts_ranks():
    own = Path(sys.prefix, "bin/figlearn-mpiexec")
    command = [own if own.exists() else "mpirun", "-n", "2", "figlearn", "run", write_spec(), "-o", "out.h5"]
    assert "on 2 ranks" in subprocess.run(command, capture_output=True, text=True, timeout=100).stderr


def test_a_function_runs_in_this_python_and_an_edit_is_told():
    code = "import sys\ndef fit(rows): return dict(weights=abs(rows.T @ rows), warnings=sys.prefix)\n"
    Path("mine.py").write_text(code)
    graphs = SPEC.format(repeats=1).split("[[method]]")[0]
    Path("spec.toml").write_text(graphs + '[[method]]\nname = "function"\nfunction = "mine.py:fit"\n')
    with pytest.warns(figlearn.FiglearnWarning, match="mine.py:fit on sbm"):
        assert set(figlearn.run("spec.toml", "out.h5")["warnings"]) == {sys.prefix}
    Path("mine.py").write_text(code.replace("sys.prefix", "[]"))
    with pytest.warns(figlearn.FiglearnWarning, match="another version of mine.py"):
        figlearn.run("spec.toml", "out.h5")
    assert not any(figlearn.run("spec.toml", "out.h5", redo="stale", logs="logs")["warnings"])
