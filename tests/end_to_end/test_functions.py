"""Users' functions as methods and generators: what they get, what they may return, and how they may fail."""

import json
import os
import signal
import sys

import h5py
import numpy as np
import pytest
from background import Job, is_alive
from own_code import RUN, TRIANGLE, function, needs_r, noted, run, write
from sweeps import content, counts, spec, trials, wait_until

MOODS = 'mood = ["good", "bad", "better"]\n'


@pytest.fixture(autouse=True)
def nothing_is_left(figlearn, monkeypatch):
    scratch = figlearn.folder / "tmp dir"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    yield
    wait_until(lambda: not list(scratch.glob("figlearn-command-*")), 10)
    wait_until(lambda: not any(map(is_alive, noted(figlearn, "loads") + noted(figlearn, "children"))), 10)


def test_it_is_loaded_once_and_gets_each_trials_own_signals(figlearn):
    found = run(figlearn, """
def fit(rows, theta, seed):
    np.save(f"seen-{seed}.npy", rows)
    rows[:] = 0
    return path""", top="repeats = 3\nmissing = 0.2\nsamples = 20000", more="theta = [1, 2]")
    assert len(noted(figlearn, "loads")) == 1 and list(found["f1"]) == [1] * 6
    figlearn("generate", "spec.toml", "-o", "inputs", "--format", "npy")
    seen, generated = (sorted(np.load(file).tobytes() for file in figlearn.folder.glob(pattern))
                       for pattern in ("seen-*", "inputs/*-signals.npy"))
    assert seen == sorted(2 * generated)


def test_options_keep_their_types(figlearn):
    run(figlearn, """
def fit(rows, count, rate, flag, text, layers, big, memory, scale=0.5, **rest):
    note("seen", repr([count, rate, flag, text, layers, big, memory, scale, rest]))
    return path""", more="count = 3\nrate = 1.0\nflag = true\ntext = 'true ü'\nlayers = [[8, 'a']]\n"
                         "big = 1234567890123456789\nmemory = 'long'\nscale = 2\nother = 1")
    assert noted(figlearn, "seen") == [
        "[3, 1.0, True, 'true ü', [8, 'a'], 1234567890123456789, 'long', 2.0, {'other': 1}]"]


@pytest.mark.parametrize("result, recall", [
    ("path", 1), ("path.T.tolist()", 1), ("(np.ones((3, 3)), path > 0)", 1),
    ("__import__('scipy.sparse').sparse.csr_matrix(path)", 1),
    ("np.asfortranarray(path + np.diag([np.nan] * 3), 'f4')", 1),
    ("dict(weights=path, adjacency=path * [0, 1, 0], expected_precision=None)", 0.5),
])
def test_the_forms_of_a_result(figlearn, result, recall):
    found = run(figlearn, f"def fit(rows): return {result}")
    assert (found["precision"][0], found["recall"][0], found["warnings"][0]) == (1, recall, "")


@pytest.mark.parametrize("line, reason", [
    ("np.linalg.inv(np.zeros((3, 3)))", "LinAlgError: Singular matrix, at mine.py:11: np.linalg.inv("),
    ("os.kill(os.getpid(), signal.SIGSEGV)", "the interpreter was ended by signal 11"),
    ("os._exit(0)", "ended without an answer"),
    ("sys.exit('no luck')", "SystemExit: no luck, at mine.py:11"),
    ("input()", "EOFError"),
    ("time.sleep(600)", "passed its time limit of 2 s"),
    ("while True: print('x' * 9999); print('waiting', file=sys.stderr)", "limit of 2 s; it said: …"),
    ("kept = np.ones(10**8); time.sleep(600)", "passed its memory limit"),
    ("os.kill(os.getppid(), signal.SIGKILL); time.sleep(600)", "supervises commands was killed"),
    ("return None", "returned no weights"),
    ("return 1", "one number for the weights"),
    ("return 'path'", "text for the weights"),
    ("return rows", "500 × 3 numbers for the weights, not 3 × 3"),
    ("return np.zeros((2000, 2000))", "far too many"),
    ("return path[0]", "shape (3,)"),
    ("return path * 1j", "complex128, not real numbers"),
    ("return object()", "not real numbers"),
    ("return path + np.nan", "nan in the weights, at row 1, column 2"),
    ("return np.ma.masked_equal(path, 1)", "nan in the weights"),
    ("return path, path - np.inf", "-inf in the adjacency"),
    ("return path, path, 1, 'x', 5", "returned more than"),
    ("return dict(weights=path, adjacancy=path)", 'did you mean "adjacency"?'),
    ("return dict(weights=path, expected_precision=2)", "not a number from 0 to 1"),
    ("return dict(weights=path, warnings=3)", "warnings that are not text"),
])
def test_a_fault_costs_that_one_trial_and_its_interpreter(figlearn, line, reason):
    found = run(figlearn, f"\ndef fit(rows, mood):\n    if mood == 'bad':\n        {line}\n    return path",
                status=1, more=MOODS + 'resources = { seconds = 2, memory = "200M" }')
    assert list(found["status"]) == ["ok", "failed", "ok"]
    assert reason in found["error"][1]
    assert len(noted(figlearn, "loads")) >= 2


@pytest.mark.parametrize("resources, most", [("", 450), ('resources = { memory = "200M" }', 210)])
def test_a_leak_fails_no_trial_and_stays_bounded(figlearn, resources, most):
    found = run(figlearn, "leak = []\ndef fit(rows):\n    leak.append(np.ones(5_000_000))\n    return path",
                top="repeats = 16", more=resources)
    assert 40 < found["peak_megabytes"].min() and found["peak_megabytes"].max() < most


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_forks_and_prints_do_not_disturb_the_exchange(figlearn, start):
    found = run(figlearn, """
import multiprocessing
def square(x): return x * x
def fit(rows, start):
    os.write(1, bytes(range(256)) * 999)
    assert sys.stdin.read() == ""
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert pool.map(square, [2]) == [4]
    note("children", subprocess.Popen(["sleep", "600"], start_new_session=True).pid)
    os.chdir("/")
    return path if os.fork() else 1 - path""", top="repeats = 4", more=f"start = '{start}'")
    assert list(found["f1"]) == [1] * 4 and len(noted(figlearn, "children")) == 4


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_nothing_outlives_the_rank(figlearn, number):
    write(figlearn, "def fit(rows):\n    note('children', subprocess.Popen(['sleep', '600']).pid)\n"
                    "    time.sleep(600)")
    with Job(figlearn, *RUN) as job:
        wait_until(lambda: noted(figlearn, "children"))
        job.send(number, 0)
        job.finish()
    assert counts(figlearn, "out.h5") == (0, 0, 1)


def test_a_seed_gives_the_same_scores_on_any_ranks_and_in_shards(figlearn):
    write(figlearn, "def fit(rows, seed):\n    note('seeds', seed)\n"
                    "    random = np.random.default_rng([seed, abs(hash('text'))])\n"
                    "    return random.random((9, 9)) + np.random.rand(9, 9)",
          top="repeats = 12", graph='model = "grid"\nnodes = 9')
    figlearn(*RUN)
    assert len(set(noted(figlearn, "seeds"))) == 12
    figlearn("run", "spec.toml", "-o", "ranks.h5", ranks=3)
    for shard in range(2):
        figlearn("run", "spec.toml", "-o", f"{shard}.h5", "-j", 2, "--shard", f"{shard}/2")
    figlearn("merge", "0.h5", "1.h5", "-o", "merged.h5")
    one, three, merged = (content(figlearn.folder / name) for name in ("out.h5", "ranks.h5", "merged.h5"))
    assert one == three == merged


@pytest.mark.parametrize("code, more, cause", [
    ("def fit(rows, theta=1): pass", "thetta = [1, 4]", 'no parameter "thetta"; did you mean "theta"?'),
    ("def fit(rows, theta): pass", "", "needs theta"),
    ("def fit(): pass", "", "no parameter for the signals"),
    ("def other(rows): pass", "", "mine.py has no function fit"),
    ("def fit(rows) pass", "", "SyntaxError"),
    ("import no_such_module", "", "No module named 'no_such_module', at mine.py:8"),
    ("", "depends = ['lib/*.py']", "matches no file"),
    ("", "resources = { thread = 2 }", 'did you mean "threads"?'),
    ("", "resources = { memory = 2 }", "with its unit"),
    ("def fit(rows): pass", "resources = { gpus = 3 }", "no rank has more than 2"),
    ("", "when = 2024-01-01", "must be a number, a text"),
])
def test_a_slip_is_refused_before_any_work(figlearn, code, more, cause):
    write(figlearn, code, more)
    message = figlearn(*RUN, status=2, env=os.environ | {"CUDA_VISIBLE_DEVICES": "0,1"}).stderr
    assert message.startswith("figlearn: spec.toml:") and cause in message
    assert not list(figlearn.folder.glob("out.h5*"))


def test_only_commands_that_compute_start_it(figlearn):
    run(figlearn, "def fit(rows): return path")
    for arguments in ("run spec.toml --dry-run", "generate spec.toml -o inputs", "status out.h5",
                      "table out.h5", "report out.h5 -o out.html", "run spec.toml -o out.h5"):
        figlearn(*arguments.split())
    assert len(noted(figlearn, "loads")) == 1


@pytest.mark.parametrize("result", ["np.diag([1, 2, 1]) - path - path.T", "-0.1 - path - path.T"])
def test_a_laplacian_gets_a_warning(figlearn, result):
    assert "Laplacian" in run(figlearn, f"def fit(rows): return {result}")["warnings"][0]


def test_logs_and_debug_show_what_it_prints(figlearn):
    found = run(figlearn, """
def fit(rows, mood):
    print("thinking", mood, sys.stdin.readline())
    assert mood != "bad", "no luck"
    return path""", "--logs", "my logs", status=1, more=MOODS)
    logs = [(figlearn.folder / "my logs" / f"{name}.log").read_text() for name in found["id"]]
    assert logs[0] == "thinking good \n" and "thinking bad" in logs[1] and "Traceback" in logs[1]
    shown = figlearn("debug", "spec.toml", found["id"][2], input="typed\n").stdout
    assert shown.startswith("thinking better typed") and "\nf1 1\n" in shown
    assert "Traceback" in figlearn("debug", "spec.toml", found["id"][1], status=1, input="").stderr
    assert "makes no trial" in figlearn("debug", "spec.toml", "12", status=2).stderr


def test_a_method_that_always_fails_is_paused(figlearn):
    write(figlearn, "def fit(rows): 1 / 0", more="[[method]]\nname = 'correlation'", top="repeats = 40")
    assert "is paused" in figlearn(*RUN, status=1).stderr
    assert counts(figlearn, "out.h5") == (40, 5, 35)
    # A fix needs no flag, since no score of the old code is stored.
    assert list(run(figlearn, "def fit(rows): return path", more="[[method]]\nname = 'correlation'",
                    top="repeats = 40")["status"]) == ["ok"] * 80


def test_a_method_that_fails_only_on_its_first_settings_runs_everywhere(figlearn):
    run(figlearn, "def fit(rows):\n    assert len(rows) < 50\n    return path", status=1,
        top=f"repeats = 2\nsamples = [20, {str(list(range(100, 110)))[1:]}")
    assert counts(figlearn, "out.h5") == (2, 20, 0)


GENERATOR = """
def draw(nodes, samples, seed, beta):
    rows = np.random.default_rng(seed).normal(size=(samples, nodes))
    rows[:, 1] += beta * rows[:, 0]
    graph = np.zeros((nodes, nodes))
    graph[1, 0] = -beta
    return rows, graph
def fit(rows):
    note("seen", repr(rows.sum()))
    return abs(np.corrcoef(rows.T))
"""


def write_generated(figlearn, top="repeats = 3", graph="nodes = [4, 6]\nbeta = 2", code=GENERATOR):
    write(figlearn, code)
    (figlearn.folder / "spec.toml").write_text(
        f"{top}\n[[graph]]\n{function('mine.py:draw', graph, 'model')}[[method]]\n{function()}"
        "[[method]]\nname = 'correlation'\n")


def test_a_generator_gives_every_method_the_signals_that_generate_writes(figlearn):
    write_generated(figlearn, "repeats = 3\nkeep = true\nnoise = [0, 0.1]")
    figlearn(*RUN, "-j", 2)
    found = trials(figlearn.folder / "out.h5")
    assert list(found["auc"][:12]) == [1] * 12 and list(found["graph.beta"]) == [2] * 24
    figlearn("generate", "spec.toml", "-o", "inputs", "--format", "npy")
    generated = [repr(np.load(file).sum()) for file in figlearn.folder.glob("inputs/*-signals.npy")]
    assert sorted(noted(figlearn, "seen")) == sorted(set(generated)) and len(generated) == 12
    with h5py.File(figlearn.folder / "out.h5") as file:
        assert file["kept"][found["id"][0]]["true_weights"][:2, :2].tolist() == [[0, 2], [2, 0]]
    figlearn("report", "out.h5", "-o", "out.html")


@pytest.mark.parametrize("parts, status, cause", [
    (dict(top="memory = 0.5"), 2, "memory acts inside a built-in simulation"),
    (dict(graph="beta = 1\nsamples = 9"), 2, "move it to the top"),
    (dict(code=GENERATOR + "def draw(nodes, beta): pass"), 2, 'no parameter "seed"'),
    (dict(code=GENERATOR.replace("return rows,", "return rows.T,")), 1, "for the signals, not 500 × "),
])
def test_a_generators_slips(figlearn, parts, status, cause):
    write_generated(figlearn, **parts)
    assert cause in figlearn(*RUN, status=status).stderr


def test_a_broken_generator_pauses_only_itself(figlearn):
    write_generated(figlearn, "repeats = 20", "beta = 1\n[[graph]]\nmodel = 'dag'\nnodes = 9\np = 1",
                    GENERATOR + "def draw(seed, beta): 1 / 0")
    assert "mine.py:draw is paused" in figlearn(*RUN, status=1).stderr
    assert counts(figlearn, "out.h5") == (40, 6, 34)


@needs_r
def test_r_functions_agree_with_pythons(figlearn):
    write(figlearn, "def fit(rows, power): return abs(np.corrcoef(rows.T)) ** power")
    (figlearn.folder / "mine.R").write_text("""
draw <- function(nodes, samples, seed) {
  rows <- matrix(rnorm(samples * nodes), samples)
  rows[, 2] <- rows[, 2] + rows[, 1] / 20
  list(signals = rows, graph = outer(1:nodes, 1:nodes, "+") == 3)
}
fit <- function(rows, power, flag, text, sizes) {
  stopifnot(isTRUE(flag), text == "\\u00fc", identical(sizes, c(1, 2.5)))
  print(rows)
  list(weights = abs(cor(rows))^power, expected_precision = 0.5, warnings = c("one", "two"))
}
""")
    options = "power = 2\nflag = true\ntext = 'ü'\nsizes = [[1, 2.5]]"
    (figlearn.folder / "spec.toml").write_text(
        f"repeats = 4\n[[graph]]\n{function('mine.R:draw', 'nodes = 7', 'model')}"
        f"[[method]]\n{function('mine.R:fit', options)}[[method]]\n{function(more='power = 2')}")
    figlearn(*RUN, "-j", 2)
    found = trials(figlearn.folder / "out.h5")
    np.testing.assert_allclose(found["weight_error"][:4], found["weight_error"][4:], rtol=1e-9)
    assert len(set(found["weight_error"][:4])) == 4
    assert (found["warnings"][0], found["expected_precision"][0]) == ("one\ntwo", 0.5)


@needs_r
@pytest.mark.parametrize("line, reason", [
    ("solve(matrix(0, 3, 3))", "at mine.R:3: solve(matrix(0, 3, 3))"),
    ("quit(status = 3)", "ended with status 3"),
    ("repeat next", "time limit"),
    ("return(1:9)", "9 numbers that are not a matrix"),
    ("return(matrix(NA, 3, 3))", "nan in the weights"),
    ("return(NULL)", "returned no weights"),
])
def test_a_fault_in_r_costs_that_one_trial(figlearn, line, reason):
    code = f"fit <- function(rows, mood) {{\nif (mood == 'bad') {{\n{line}\n}}\ncor(rows)^2\n}}"
    found = run(figlearn, code, status=1, file="mine.R", more=MOODS + "resources = { seconds = 2 }")
    assert list(found["status"]) == ["ok", "failed", "ok"] and reason in found["error"][1]


@needs_r
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-8", "latin-1"])
def test_an_r_file_is_read_whole_however_it_was_saved(figlearn, encoding):
    write(figlearn, "", file="mine.R")
    code = "fit <- stop\r\n# über\r\nfit <- function(rows) abs(row(diag(3)) - col(diag(3))) == 1"
    (figlearn.folder / "mine.R").write_bytes(code.encode(encoding))
    figlearn(*RUN, env=os.environ | {"LC_ALL": "C"})
    assert list(trials(figlearn.folder / "out.h5")["f1"]) == [1]


def test_another_language_needs_only_the_documented_protocol(figlearn):
    (figlearn.folder / "server").write_text(r"""
import struct, sys
requests, replies = open(sys.argv[1], "rb"), open(sys.argv[2], "wb", buffering=0)
count = lambda: struct.unpack("<i", requests.read(4))[0]
text = lambda: requests.read(count()).decode()
name = lambda word: struct.pack("<i", len(word)) + word.encode()
read = {b"T": text, b"I": text, b"M": lambda: requests.read(8 * count() * count())}
while True:
    request = {text(): read[requests.read(1)]() for _ in range(count())}
    weights = map(float, open(sys.argv[3]).read().split())
    replies.write(struct.pack("<i", 1) + (name("rows") + b"N" + struct.pack("<d", 1) if ".describe" in request
                                          else name("weights") + b"M" + struct.pack("<2i9d", 3, 3, *weights)))
""")
    (figlearn.folder / "mine.txt").write_text("0 1 0  0 0 1  0 0 0")
    method = function("mine.txt:fit", f"interpreter = {json.dumps([sys.executable, 'server'])}")
    (figlearn.folder / "spec.toml").write_text(spec(graph=TRIANGLE, method=method))
    figlearn(*RUN)
    assert list(trials(figlearn.folder / "out.h5")["f1"]) == [1, 1]
