"""The package beside others. Each script runs in a new interpreter, in both orders of import."""

import os
import shutil
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import psutil
import pytest
from processes import have_ended

import figlearn
from figlearn._program import program

OURS = """
import figlearn
signals = figlearn.simulate(nodes=10).signals
def fit(_=None):
    return figlearn.GraphLearner().fit(signals).weights_.tolist()
first = fit()
"""
# The user's own MPI, if the system has one.
HAS_MPI = shutil.which("mpirun") is not None
THEIRS = "import h5py, joblib, numpy, scipy.linalg\n" + HAS_MPI * "from mpi4py import MPI\n"
needs_mpi = pytest.mark.skipif(not HAS_MPI, reason="the system has no MPI for mpi4py")
ENDLESS = 'figlearn.GraphLearner("figlearn", settings={"iterations": 10**7}, progress=hook).fit(signals)'

CASES = {
    "threads": """
        from concurrent.futures import ThreadPoolExecutor
        assert list(ThreadPoolExecutor(4).map(fit, range(8))) == [first] * 8
    """,
    "the GIL": f"""
        import threading, time
        ticks, seen = [], []
        def tick():
            while True:
                ticks.append(time.sleep(0.001))
        def hook(stage, fraction):
            seen.append(len(ticks) if fraction > 0 else None)
            if None not in seen[-4:] and len(seen) > 4:
                raise StopIteration
        threading.Thread(target=tick, daemon=True).start()
        try:
            {ENDLESS}
        except StopIteration:
            assert seen[-1] - seen[-4] > 20
        assert fit() == first
    """,
    "joblib": """
        for backend in ("loky", "threading"):
            assert joblib.Parallel(2, backend=backend)(map(joblib.delayed(fit), range(3))) == [first] * 3
    """,
    "multiprocessing": """
        import multiprocessing
        for start in ("fork", "spawn", "forkserver"):
            with multiprocessing.get_context(start).Pool(2) as pool:
                models = pool.map(figlearn.GraphLearner().fit, [signals] * 3)
            assert [model.weights_.tolist() for model in models] == [first] * 3
        assert fit() == first
    """,
    "h5py and BLAS": """
        with h5py.File("theirs.h5", "w") as theirs:
            figlearn.GraphLearner().fit(signals).save("model.h5")
            with h5py.File("model.h5") as ours:
                theirs["copy"] = ours["weights"][:]
                assert figlearn.load("model.h5").weights_.tolist() == theirs["copy"][:].tolist() == first
        assert numpy.allclose(scipy.linalg.inv(signals.T @ signals) @ signals.T @ signals, numpy.eye(10))
        assert fit() == first
    """,
    "bad input": """
        open("broken.h5", "wb").write(b"\\x89HDF\\r\\n\\x1a\\n" + bytes(900))
        for use in (figlearn.load, figlearn.read_results, figlearn.GraphLearner().fit):
            try:
                use("broken.h5")
                raise SystemExit("no error")
            except ValueError:
                assert fit() == first
    """,
}


@pytest.fixture(params=[OURS + THEIRS, THEIRS + OURS], ids=["ours first", "theirs first"])
def opening(request):
    return request.param


def run(script, *launcher, **variables):
    command = [*launcher, sys.executable, "-c", script]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def start(script):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-u", "-c", script], start_new_session=True, **pipes)


@pytest.mark.parametrize("case", CASES)
def test_beside(opening, case):
    run(opening + textwrap.dedent(CASES[case]))


@needs_mpi
def test_beside_mpi4py(opening):
    run(opening + "assert MPI.COMM_WORLD.allreduce(2) == 2\nMPI.Finalize()\nassert fit() == first")


@needs_mpi
def test_on_each_rank_of_mpirun(opening):
    script = opening + "assert MPI.COMM_WORLD.allgather(fit()) == [first] * 2"
    run(script, "mpirun", "-host", "localhost:2", "-n", "2")


@pytest.mark.parametrize("before", ["import numpy, sklearn.base", "import numpy, sklearn.base, h5py"])
def test_the_process_is_left_as_it_was(before):
    run(f"""{before}
import ctypes, itertools, os
def state():
    environment = ctypes.POINTER(ctypes.c_char_p).in_dll(ctypes.CDLL(None), "environ")
    signals = [line for line in open("/proc/self/status") if line.startswith(("SigIgn", "SigCgt", "SigBlk"))]
    return list(itertools.takewhile(bool, environment)), signals, os.getcwd()
before = state()
{OURS}
assert state() == before
assert not any(name in open("/proc/self/maps").read() for name in ("libmpi", "libpetsc"))
""")


def test_the_import_starts_and_loads_nothing():
    run("""
import sys, figlearn
assert not {"numpy", "sklearn", "pandas", "subprocess"} & set(sys.modules)
figlearn.GraphLearner(), figlearn.__version__
import psutil
assert psutil.Process().children() == []
""")


def test_ctrl_c_stops_a_fit_and_the_next_one_works(opening):
    script = f"""
import psutil
def hook(stage, fraction):
    if fraction > 0:
        print("fitting")
try:
    {ENDLESS}
except KeyboardInterrupt:
    assert psutil.Process().children() == [] or all("orted" in p.name() for p in psutil.Process().children())
    print("stopped", fit() == first)
"""
    with start(opening + script) as python:
        assert python.stdout.readline() == "fitting\n"
        os.killpg(python.pid, signal.SIGINT)
        printed, errors = python.communicate(timeout=100)
    assert (python.returncode, printed.splitlines()[-1], errors) == (0, "stopped True", "")


def test_a_killed_caller_leaves_no_helper_although_its_fork_lives(monkeypatch):
    monkeypatch.setenv("TMPDIR", os.getcwd())
    script = f"""
import os, time
if os.fork() == 0:
    time.sleep(200)
hook = lambda *_: print("fitting") or time.sleep(200)
{ENDLESS}
"""
    with start(OURS + script) as python:
        try:
            python.stdout.readline()
            children = psutil.Process(python.pid).children()
            [helper] = [one for one in children if one.cmdline() == ["figlearn-python"]]
            python.kill()
            assert have_ended([helper])
        finally:
            os.killpg(python.pid, signal.SIGKILL)


def kill_helpers(*_):
    for helper in psutil.Process().children():
        helper.kill()


def test_a_helpers_death_is_an_error_and_no_more(ring):
    with pytest.raises(RuntimeError, match="signal 9"):
        figlearn.GraphLearner("figlearn", settings={"iterations": 10**7}, progress=kill_helpers).fit(ring[0])
    assert figlearn.GraphLearner().fit(ring[0]).edges()


def test_progress_is_shown_or_handed_over(ring, capsys):
    heard = []
    figlearn.GraphLearner(progress=lambda *news: heard.append(news)).fit(ring[0])
    figlearn.GraphLearner().fit(ring[0])
    assert len({stage for stage, _ in heard}) > 1
    assert all(0 <= fraction <= 1 for _, fraction in heard)
    assert capsys.readouterr() == ("", "")
    figlearn.GraphLearner(progress=True).fit(ring[0])
    assert f"\r{heard[0][0]} 0%" in capsys.readouterr().err


def test_numpy_is_all_that_it_needs():
    for package in (np, figlearn):
        folder = Path(package.__file__).parent
        for part in folder.parent.glob(folder.name + "*"):
            Path(part.name).symlink_to(part)
    script = """
import importlib.util, pickle, figlearn
assert not any(map(importlib.util.find_spec, ["sklearn", "pandas", "scipy"]))
signals = figlearn.simulate(nodes=8, missing=0.1).signals
model = figlearn.Imputer().set_params(method="glasso")
assert (repr(model), model.get_params()["folds"]) == ("Imputer(method='glasso')", 5)
filled = model.fit_transform(signals)
assert (pickle.loads(pickle.dumps(model)).transform(signals) == filled).all()
"""
    subprocess.run([sys.executable, "-S", "-c", script], check=True)


def test_nothing_installed_points_into_the_build():
    folder = Path(figlearn.__file__).parent
    assert folder.is_relative_to(sys.prefix)
    loaded = subprocess.check_output(["ldd", program()], text=True)
    assert "libmpi" in loaded
    assert "libfiglearn" not in loaded
