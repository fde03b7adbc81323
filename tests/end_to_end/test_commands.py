"""Any program as a method: what it is given, what it may return, and how little of it is left afterwards."""

import json
import os
import signal
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from background import Job, is_alive
from sweeps import content, counts, spec, trials, wait_until

FILES = ["{signals}", "{weights}", "{adjacency}", "{seconds}", "{expected_precision}"]
OPENING = """import json, os, signal, subprocess, sys, time
signals, weights, adjacency, seconds, expected, *rest = sys.argv[1:]
def write(path, rows):
    open(path, "w").write("".join(",".join(map(str, row)) + "\\n" for row in rows))
def note_pid(pid):
    open("pids", "a").write(f"{pid}\\n")
ones = [[1] * 3] * 3
"""
TRIANGLE = 'model = "grid"\nnodes = 3\ncolumns = 3'


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Every test ends with no scratch folder left."""
    folder = tmp_path / "tmp dir"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    yield folder
    wait_until(lambda: not list(folder.glob("figlearn-command-*")), 10)


def write_spec(figlearn, script, top="repeats = 1", more="", arguments=()):
    """The true graph is the path 0 - 1 - 2."""
    (figlearn.folder / "fit.py").write_text(OPENING + script)
    command = json.dumps([sys.executable, "-S", "fit.py", *FILES, *arguments])
    method = f'name = "command"\ncommand = {command}\n{more}'
    (figlearn.folder / "spec.toml").write_text(spec(top + "\nsamples = 20", TRIANGLE, method=method))


def run(figlearn, script, status=0, ranks=None, **parts):
    write_spec(figlearn, script, **parts)
    figlearn("run", "spec.toml", "-o", "out.h5", status=status, ranks=ranks, timeout=60)
    return trials(figlearn.folder / "out.h5")


def noted_pids(figlearn):
    path = figlearn.folder / "pids"
    return [int(line) for line in path.read_text().split()] if path.exists() else []


def test_it_gets_the_trials_own_signals(figlearn):
    run(figlearn, 'open("seen.csv", "w").write(open(signals).read()); write(weights, ones)',
        top="repeats = 1\nmissing = 0.2")
    figlearn("generate", "spec.toml", "-o", "inputs", "--format", "npy")
    (generated,) = (figlearn.folder / "inputs").glob("*-signals.npy")
    header, *lines = (figlearn.folder / "seen.csv").read_text().splitlines()
    assert header == "n0,n1,n2" and "NaN" in "".join(lines)
    np.testing.assert_array_equal(np.loadtxt(lines, delimiter=","), np.load(generated))


def test_directed_matrices_take_the_greater_entry_and_diagonals_do_not_count(figlearn):
    found = run(figlearn, """
write(weights, [["NaN", 5, -1], [2, "Inf", 0], [-3, 4, "NA"]])
open(adjacency, "w", newline="").write('\\ufeffTRUE,FALSE,0\\r\\n"1", 1,0\\r\\n0,0,1\\r\\n\\r\\n')
write(seconds, [[0.125]]); write(expected, [[0.75]])""", top="repeats = 1\nkeep = true")
    with h5py.File(figlearn.folder / "out.h5") as file:
        kept = file["kept"][found["id"][0]]
        np.testing.assert_array_equal(kept["weights"], [[0, 5, -1], [5, 0, 4], [-1, 4, 0]])
        np.testing.assert_array_equal(kept["adjacency"], [[0, 1, 0], [1, 0, 0], [0, 0, 0]])
    assert [found[name][0] for name in ("precision", "recall", "auc", "seconds", "expected_precision")] == \
        [1, 0.5, 1, 0.125, 0.75]


def test_without_an_adjacency_every_weight_but_zero_is_an_edge(figlearn):
    found = run(figlearn, "write(weights, [[0, -2, 0], [-2, 0, 1e-300], [0, 0, 0]]); time.sleep(0.2)")
    assert found["f1"][0] == 1 and found["seconds"][0] > 0.2


def test_a_negative_entry_on_one_side_is_an_edge(figlearn):
    assert run(figlearn, "write(weights, [[0, -1, 0], [0, 0, -1], [0, 0, 0]])")["f1"][0] == 1


def test_the_size_of_the_weights_does_not_count(figlearn):
    found = run(figlearn, "write(weights, [[float(rest[0])] * 3] * 3)", arguments=["{size}"],
                more="size = [1e-300, 1, 1e308]")
    np.testing.assert_allclose(found["weight_error"], [np.sqrt(1 / 3)] * 3)


def test_a_conflict_names_the_option_that_was_added(figlearn):
    run(figlearn, "write(weights, ones)")
    write_spec(figlearn, "write(weights, ones)", more="version = 2")
    said = figlearn("run", "spec.toml", "-o", "out.h5", status=2).stderr
    assert "with no method.version" in said and "has method.version = 2" in said


def test_a_long_integer_keeps_its_digits(figlearn):
    run(figlearn, 'open("seen", "w").write(rest[0]); write(weights, ones)', arguments=["{seed}"],
        more="seed = 1234567890123456789")
    assert (figlearn.folder / "seen").read_text() == "1234567890123456789"


def test_values_reach_it_as_single_arguments(figlearn):
    nasty = "a b 'c' \"d\" $(touch hacked) `touch hacked` ; {weights} * ü"
    found = run(
        figlearn, 'open("seen", "a").write(json.dumps(rest) + "\\n"); write(weights, ones)',
        arguments=["{text}", "--rate={rate}", "{keep}", "{{rate}}", "{1: 2}", "x{2}", ""],
        more=f"label = {json.dumps(nasty)}\ntext = {json.dumps(nasty)}\nrate = [0.1, 1000000]\nkeep = true")
    seen = sorted(map(json.loads, (figlearn.folder / "seen").read_text().splitlines()))
    assert seen == [[nasty, f"--rate={rate}", "true", "{rate}", "{1: 2}", "x{2}", ""]
                    for rate in ("0.1", "1000000")]
    assert list(found["method.label"]) == [nasty] * 2 and list(found["method.rate"]) == [0.1, 1e6]
    assert nasty in figlearn("table", "out.h5").stdout
    assert not (figlearn.folder / "hacked").exists()


def test_it_runs_in_the_specs_folder_whatever_that_is_called(figlearn, monkeypatch):
    folder = figlearn.folder / "it's \"$(touch hacked)\" [a]*"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    (folder / "my $(fit).sh").write_text('#!/bin/sh\ncp answer "$1"\n')
    (folder / "my $(fit).sh").chmod(0o755)
    (folder / "answer").write_text("0,1,0\n1,0,1\n0,1,0\n")
    method = 'name = "command"\ncommand = ["./my $(fit).sh", "{weights}"]'
    (folder / "spec.toml").write_text(spec(graph=TRIANGLE, method=method))
    figlearn("run", folder.relative_to(figlearn.folder) / "spec.toml", "-o", "out.h5", ranks=2)
    assert list(trials(figlearn.folder / "out.h5")["f1"]) == [1, 1]
    assert not list(figlearn.folder.rglob("hacked"))


def test_it_is_alone_with_one_thread_and_a_private_folder(figlearn, monkeypatch):
    monkeypatch.setenv("MKL_NUM_THREADS", "2")
    run(figlearn, """
json.dump(dict(environment=dict(os.environ), leads_group=os.getpgrp() == os.getpid(), input=sys.stdin.read(),
               files=os.listdir(os.environ["TMPDIR"]),
               mode=os.stat(os.environ["TMPDIR"] + "/..").st_mode & 0o777,
               open=len(os.listdir("/proc/self/fd")), blocked=len(signal.pthread_sigmask(0, []))),
          open(f"seen-{os.getpid()}", "w"))
open(os.environ["TMPDIR"] + "/litter", "w"); write(weights, ones)""", top="repeats = 5", ranks=2)
    reports = [json.loads(path.read_text()) for path in figlearn.folder.glob("seen-*")]
    assert len(reports) == 5
    for seen in reports:
        environment = seen.pop("environment")
        assert not [name for name in environment if name.startswith(("OMPI_", "PMIX_", "PMI_"))]
        assert environment["OMP_NUM_THREADS"] == environment["MKL_NUM_THREADS"] == "1"
        assert seen == dict(leads_group=True, input="", files=["signals.csv"], mode=0o700, open=4, blocked=0)


@pytest.mark.parametrize("script, reason", [
    ("sys.exit('no luck\\n\\x1b[31mat all')", "ended with status 1; it said: no luck [31mat all"),
    ("os.kill(os.getpid(), signal.SIGSEGV)", "was ended by signal 11"),
    ("write(weights, ones); sys.exit(3)", "ended with status 3"),
    ("os.kill(os.getppid(), signal.SIGKILL); time.sleep(600)", "supervises commands was killed"),
    ("sys.stderr.buffer.write(b'\\xff\\x00' * 9999 + b'the end')", "the end"),
    ("pass", "wrote no {weights}"),
    ("write(weights, [])", "{weights} has 0 lines, not 3"),
    ("write(weights, ['abc', *ones])", "has 4 lines, not 3; write no header"),
    ("write(weights, [[1, 1, 1], [1, 1], [1, 1, 1]])", "line 2: 2 cells, not 3"),
    ("write(weights, [['1 1 1']] * 3)", "line 1: 1 cell, not 3"),
    ("write(weights, [[0, 1, 'nan'], *ones[1:]])", 'line 1, column 3: "nan" is not a finite number'),
    ("write(weights, [[0, 1e999, 1], *ones[1:]])", '"inf" is not a finite number'),
    ("write(weights, [[0, '', 1], *ones[1:]])", '"" is not a finite number'),
    ("write(weights, ones); write(adjacency, ones[1:])", "{adjacency} has 2 lines"),
    ("write(weights, ones); write(adjacency, [[0, 'x', 1], *ones[1:]])", "{adjacency}, line 1, column 2"),
    ("write(weights, ones); write(seconds, [[-1]])", "{seconds} cannot be -1"),
    ("write(weights, ones); write(expected, [['high']])", '{expected_precision}: "high"'),
    ("os.mkfifo(weights)", "is not a regular file"),
    ("os.symlink('/dev/zero', weights)", "is not a regular file"),
    ("open(weights, 'w').truncate(10**8)", "far more than 9 numbers can take"),
    ("open(weights, 'w').truncate(10**10)", "File too large"),
    ("[open(f'{weights}{k}', 'w').truncate(10**8) for k in range(9)]; time.sleep(600)",
     "more than the limit"),
])
def test_a_fault_costs_that_one_trial(figlearn, script, reason):
    found = run(figlearn,
                f"note_pid(os.getpid())\nif rest == ['bad']:\n    {script}\nelse:\n    write(weights, ones)",
                status=1, arguments=["{mood}"], more='mood = ["good", "bad", "better"]')
    assert list(found["status"]) == ["ok", "failed", "ok"]
    assert reason in found["error"][1]
    wait_until(lambda: not any(map(is_alive, noted_pids(figlearn))), 5)


@pytest.mark.parametrize("script", [
    "time.sleep(600)",
    "signal.signal(signal.SIGTERM, signal.SIG_IGN); time.sleep(600)",
    "os.kill(os.getpid(), signal.SIGSTOP)",
    "os.close(2); time.sleep(600)",
    "while True: print('x' * 9999); print('waiting ' * 999, file=sys.stderr)",
])
def test_a_hang_ends_at_the_time_limit(figlearn, script):
    found = run(figlearn, "note_pid(os.getpid()); print('waiting', file=sys.stderr, flush=True)\n" + script,
                status=1, top="repeats = 1\ntrial_time_limit = 1")
    assert found["error"][0].startswith("passed its time limit of 1 s; it said:")
    assert "waiting" in found["error"][0]
    assert not is_alive(noted_pids(figlearn)[0])


def test_output_without_end_takes_no_memory(figlearn):
    found = run(figlearn, """
for _ in range(300):
    sys.stdout.write("x" * 10**6); sys.stderr.write("x" * 10**6)
write(seconds, [[open(f"/proc/{os.getppid()}/status").read().split("VmHWM:")[1].split()[0]]])
write(weights, ones)""")
    assert found["seconds"][0] < 100_000  # kB


LEAVES_CHILDREN = """
note_pid(subprocess.Popen(["sleep", "600"]).pid)
note_pid(subprocess.Popen(["sh", "-c", "sleep 600 & echo $! >>pids; wait"], start_new_session=True).pid)
while len(open("pids").readlines()) % 3:
    time.sleep(0.01)
"""


def test_children_end_with_their_trial_even_in_another_session(figlearn):
    found = run(figlearn, """
earlier = open("pids").read().split() if os.path.exists("pids") else []
assert not any(os.path.exists(f"/proc/{pid}") for pid in earlier)"""
                + LEAVES_CHILDREN + "write(weights, ones)",
                top="repeats = 2")
    assert list(found["status"]) == ["ok", "ok"] and len(noted_pids(figlearn)) == 6
    assert not any(map(is_alive, noted_pids(figlearn)))


@pytest.mark.parametrize("ranks, number",
                         [(None, signal.SIGKILL), (1, signal.SIGKILL), (None, signal.SIGTERM)])
def test_nothing_outlives_the_rank(figlearn, ranks, number):
    write_spec(figlearn, LEAVES_CHILDREN + "note_pid(os.getppid()); note_pid(os.getpid()); time.sleep(600)")
    with Job(figlearn, "run", "spec.toml", "-o", "out.h5", ranks=ranks) as job:
        wait_until(lambda: len(noted_pids(figlearn)) == 5)
        job.send(number, 0)
        job.finish()
    wait_until(lambda: not any(map(is_alive, noted_pids(figlearn))), 5)
    assert counts(figlearn, "out.h5") == (0, 0, 1)


def test_a_signal_to_the_whole_job_leaves_the_trial_to_run_again(figlearn):
    write_spec(figlearn, "note_pid(os.getpid()); note_pid(os.getppid()); time.sleep(600)")
    with Job(figlearn, "run", "spec.toml", "-o", "out.h5") as job:
        wait_until(lambda: len(noted_pids(figlearn)) == 2)
        command, supervisor = noted_pids(figlearn)
        os.kill(supervisor, signal.SIGUSR1)
        os.kill(command, signal.SIGUSR1)
        wait_until(lambda: not is_alive(command))
        job.send(signal.SIGUSR1, 0)
        assert job.finish()[0] == 75
    assert counts(figlearn, "out.h5") == (0, 0, 1)


@pytest.mark.parametrize("table, line, cause", [
    ('command = ["no-such-program"]', 8, '"no-such-program", which cannot be run'),
    ('command = ["./spec.toml"]', 8, "make it executable"),
    ('command = "python3 fit.py"', 8, "each argument as a text of its own"),
    ('command = ["true", "{wieghts}"]', 8, 'did you mean "weights"?'),
    ('command = ["true", "{rate}"]\nrates = 1', 8, "unknown placeholder {rate}"),
    ("command = []", 8, "is an empty list"),
    ("label = 'x'", 6, "command is missing"),
    ('command = ["true"]\nweights = 1', 9, "stands for a file"),
    ('command = ["true"]\n"a/b" = 1', 9, "cannot name an option"),
    ('command = ["true"]\nwhen = 2024-01-01', 9, "not a date"),
    ('command = ["true"]\ntrial_time_limit = 5', 9, "move it to the top"),
    ('command = ["true"]\nmemory = 0.9', 9, "move it to the top"),
])
def test_a_bad_entry_is_refused_before_any_work(figlearn, table, line, cause):
    (figlearn.folder / "spec.toml").write_text(
        spec(graph='model = "grid"', method=f'name = "command"\n{table}'))
    message = figlearn("run", "spec.toml", "-o", "out.h5", status=2).stderr
    assert f"spec.toml:{line}: " in message and cause in message
    assert not list(figlearn.folder.glob("out.h5*"))


def test_a_missing_program_does_not_hold_up_the_other_methods(figlearn):
    method = 'name = "command"\ncommand = ["no-such-program"]\n[[method]]\nname = "cgl"'
    (figlearn.folder / "spec.toml").write_text(spec(method=method))
    figlearn("run", "spec.toml", "-o", "out.h5", "--only", "method=cgl")
    assert counts(figlearn, "out.h5")[:2] == (2, 0)


def test_only_run_starts_a_command(figlearn):
    run(figlearn, "note_pid(1); write(weights, ones)", top="repeats = 1\nkeep = true")
    for arguments in ("run spec.toml --dry-run", "generate spec.toml -o inputs", "status out.h5",
                      "table out.h5",
                      "report out.h5 -o out.html", "merge out.h5 -o merged.h5", "run spec.toml -o out.h5"):
        figlearn(*arguments.split())
    assert noted_pids(figlearn) == [1]
    assert content(figlearn.folder / "merged.h5") == content(figlearn.folder / "out.h5")
    (signals,) = Path(figlearn.folder, "inputs").glob("*-signals.csv")
    assert "command" in figlearn("learn", signals, "-o", "m.h5", "--method", "command", status=2).stderr
