"""Sweeps over users' own tables."""

import gzip
import json
import shutil
import signal
import sys

import h5py
import numpy as np
import pytest
from background import Job
from sweeps import content, counts, spec, trials, wait_until

NAMES = list("abcdefgh")
RING = np.roll(np.eye(8), 1, axis=0) + np.roll(np.eye(8), -1, axis=0)
ALL = 'signals = "data/*/*/signals.csv"\ntruth = "truth.csv"'
ONE = 'signals = "data/f0/s0/signals.csv"\ntruth = "truth.csv"'
# It notes the first value that it is given, and calls every pair an edge.
FIRST_VALUE = 'name = "command"\ncommand = ' + json.dumps([sys.executable, "-S", "-c", """import sys
header, *rows = open(sys.argv[1]).read().splitlines()
n = len(header.split(","))
open("seen", "a").write(" ".join([header, *(row.split(",")[0] for row in rows)]) + "\\n")
open(sys.argv[2], "w").write((",".join("1" * n) + "\\n") * n)""", "{signals}", "{weights}"])


def ring_signals(seed, rows=60):
    return np.random.default_rng(seed).normal(size=(rows, 8)) @ (np.eye(8) + 0.25 * RING) * 50 + 1000


def write_set(folder, values, names=NAMES):
    folder.mkdir(parents=True, exist_ok=True)
    np.savetxt(folder / "signals.csv", values, delimiter=",", header=",".join(names), comments="",
               fmt="%.17g")
    ring = "".join(f"{NAMES[k - 1]},{NAMES[k]}\n" for k in range(8))
    (folder / "truth.csv").write_text("source,target\n" + ring)


def write_spec(figlearn, dataset=ALL, method='name = ["figlearn-plus", "cgl"]', top=""):
    (figlearn.folder / "spec.toml").write_text(f"{top}\n[[dataset]]\n{dataset}\n[[method]]\n{method}\n")


@pytest.fixture(autouse=True)
def data(tmp_path):
    for k in range(4):
        write_set(tmp_path / f"data/f{k % 2}/s{k}", ring_signals(k))
    return tmp_path / "data"


def test_each_match_with_each_method_is_one_trial(figlearn):
    write_spec(figlearn, ALL + '\nlabel = "mine"', 'name = ["cgl", "gsi"]', "repeats = 5\nsamples = [10, 20]")
    said = figlearn("run", "spec.toml", "-o", "out.h5").stderr
    assert "gsi has to be told the filter" in said and "applies to simulations only" in said
    found = trials(figlearn.folder / "out.h5")
    assert list(found["dataset"]) == [f"data/f{k % 2}/s{k}/signals.csv" for k in (0, 2, 1, 3)]
    assert list(found["dataset.group"]) == ["f0", "f0", "f1", "f1"]
    described = [set(found[name]) for name in ("nodes", "samples", "dataset.label", "filter")]
    assert described == [{8}, {60}, {"mine"}, {""}]


@pytest.mark.parametrize("method, scale",
                         [("figlearn-plus", "auto"), ("cgl", "auto"), ("smooth", "columns")])
def test_a_method_sees_what_learn_hands_it(figlearn, data, method, scale):
    values = ring_signals(9, 200)
    values[:, 2] *= 100
    values[np.random.default_rng(0).random(values.shape) < 0.1] = np.nan
    values[:, 5] = 7
    write_set(data / "f0/s0", values)
    write_spec(figlearn, f'{ONE}\nscale = "{scale}"', f'name = "{method}"', "keep = true")
    figlearn("run", "spec.toml", "-o", "out.h5")
    figlearn("learn", data / "f0/s0/signals.csv", "-o", "model.h5", "--method", method, "--scale", scale)
    nodes = np.ix_(*[[0, 1, 2, 3, 4, 6, 7]] * 2)
    with h5py.File(figlearn.folder / "out.h5") as results, h5py.File(figlearn.folder / "model.h5") as model:
        (kept,) = results["kept"].values()
        np.testing.assert_array_equal(kept["true_weights"], RING)
        np.testing.assert_array_equal(kept["weights"][:][nodes], model["weights"])
        np.testing.assert_array_equal(kept["adjacency"][:][nodes], model["adjacency"])
        assert not kept["adjacency"][5].any()


def test_runs_are_consecutive_different_and_shared_by_all_methods(figlearn, data):
    values = ring_signals(0)
    values[:, 0] = np.arange(60) ** 2
    values[:, 3] = 1
    write_set(data / "f0/s0", values)
    write_spec(figlearn, ONE + "\nrows = [10, 57]\nrepeats = 5", FIRST_VALUE + "\ncopy = [1, 2]")
    assert "has only 4 runs of 57 rows" in figlearn("run", "spec.toml", "-o", "out.h5").stderr
    runs = []
    for line in (figlearn.folder / "seen").read_text().splitlines():
        header, *firsts = line.split()
        rows = np.sqrt(np.array(firsts, dtype=float))
        assert header == "a,b,c,e,f,g,h" and (np.diff(rows) == 1).all()
        runs.append((len(rows), rows[0]))
    assert sorted(length for length, _ in set(runs)) == [10] * 5 + [57] * 4
    assert all(runs.count(run) == 2 for run in runs)


def test_it_may_move_or_be_saved_otherwise_but_not_change(figlearn, data):
    write_spec(figlearn)
    figlearn("run", "spec.toml", "-o", "out.h5")
    moved = data.rename(figlearn.folder / "my \"own\" $(data)")
    for path in moved.glob("*/*/signals.csv"):
        text = "a title\r\n" + path.read_text().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
        path.with_suffix(".gz").write_bytes(gzip.compress(text.encode("utf-16")))
    write_spec(figlearn, "signals = 'my \"own\" $(data)/*/*/*.gz'\ntruth = 'truth.csv'")
    assert "Running" not in figlearn("run", "spec.toml", "-o", "out.h5").stderr
    assert trials(figlearn.folder / "out.h5")["dataset"][0] == "my \"own\" $(data)/f0/s0/signals.gz"

    before = (figlearn.folder / "out.h5").read_bytes()
    with open(moved / "f1/s1/truth.csv", "a") as truth:
        truth.write("a,e\n")
    message = figlearn("run", "spec.toml", "-o", "out.h5", status=2).stderr
    assert "f1/s1/signals.gz, whose values, names or true graph are not those" in message
    assert (figlearn.folder / "out.h5").read_bytes() == before


def test_a_copy_counts_once(figlearn, data):
    shutil.copytree(data / "f0/s0", data / "f1/copy")
    write_spec(figlearn)
    assert "holds the same data set as data/f0/s0" in figlearn("run", "spec.toml", "-o", "out.h5").stderr
    assert counts(figlearn, "out.h5") == (8, 0, 0)


def test_table_options_are_keys(figlearn, data):
    values = ring_signals(0)
    values[3, 2] = np.nan
    write_set(data / "f0/s0", values)
    write_spec(figlearn, ONE)
    figlearn("run", "spec.toml", "-o", "out.h5")
    write_set(data / "f0/s0", np.c_[np.nan_to_num(values, nan=-999), values[:, 0] ** 2], [*NAMES, "extra"])
    assert "the flags are keys" in figlearn("run", "spec.toml", "-o", "out.h5", status=2).stderr
    write_spec(figlearn, ONE + '\nmissing = -999\nignore = ["extra"]\nseparator = "comma"\nheader = true')
    assert "Running" not in figlearn("run", "spec.toml", "-o", "out.h5").stderr


def test_the_true_edges_settle_whether_a_row_of_numbers_is_names(figlearn, data):
    write_set(data / "f0/s0", ring_signals(0), [str(700 + 7 * k) for k in range(8)])
    write_spec(figlearn, ONE)
    (data / "f0/s0/truth.csv").write_text("source,target\n1,2\n")
    assert "may be names or data" in figlearn("run", "spec.toml", "-o", "out.h5", status=2).stderr
    (data / "f0/s0/truth.csv").write_text("source,target\n700,707\n")
    figlearn("run", "spec.toml", "-o", "out.h5")
    assert set(trials(figlearn.folder / "out.h5")["samples"]) == {60}


def test_ranks_shards_and_kills_change_nothing(figlearn):
    mixed = spec("repeats = 2\nkeep = 1",
                 method='name = ["figlearn-plus", "gsi", "figlearn"]\n[[method]]\n' + FIRST_VALUE)
    (figlearn.folder / "spec.toml").write_text(
        f'{mixed}[[graph]]\nmodel = "dag"\nnodes = 8\n'
        f'[[dataset]]\n{ALL}\n[[dataset]]\n{ALL}\nrows = 30\nrepeats = 3')
    figlearn("run", "spec.toml", "-o", "one.h5")
    expected = content(figlearn.folder / "one.h5")
    assert counts(figlearn, "one.h5") == (2 * 4 + 2 * 3 + 4 * 3 + 4 * 3 * 3, 0, 0)

    for shard in range(3):
        figlearn("run", "spec.toml", "-o", f"{shard}.h5", "--shard", f"{shard}/3")
    figlearn("merge", "0.h5", "1.h5", "2.h5", "-o", "merged.h5")
    assert content(figlearn.folder / "merged.h5") == expected

    journal = figlearn.folder / "killed.h5.journal"
    with Job(figlearn, "run", "spec.toml", "-o", "killed.h5") as job:
        wait_until(lambda: journal.exists() and journal.stat().st_size > 60_000)
        job.send(signal.SIGKILL, 0)
    assert 0 < counts(figlearn, "killed.h5")[0] < 62
    figlearn("run", "spec.toml", "-o", "killed.h5", ranks=5)
    assert content(figlearn.folder / "killed.h5") == expected


@pytest.mark.parametrize("loop, first", [("0,0", 1), ("8,8", 0)])
def test_a_loop_settles_the_first_number(figlearn, data, loop, first):
    (data / "f0/s0/truth.csv").write_text(f"1,2\n{loop}\n")
    write_spec(figlearn, ONE, 'name = "cgl"', "keep = true")
    figlearn("run", "spec.toml", "-o", "out.h5")
    with h5py.File(figlearn.folder / "out.h5") as results:
        (kept,) = results["kept"].values()
        assert np.argwhere(np.triu(kept["true_weights"])).tolist() == [[first, first + 1]]


def test_run_tells_once_of_a_column_that_it_left_out(figlearn, data):
    for path in data.glob("*/*/signals.csv"):
        header, *rows = path.read_text().splitlines()
        path.write_text("\n".join([header + ",mood", *(row + ",calm" for row in rows)]))
    write_spec(figlearn)
    said = figlearn("run", "spec.toml", "--dry-run")
    assert 'data/f0/s0/signals.csv and 3 other tables: left out "mood"' in said.stdout + said.stderr


def test_the_scale_does_not_choose_the_rows(figlearn):
    write_spec(figlearn, ONE + '\nrows = 5\nscale = ["common", "columns"]', FIRST_VALUE)
    figlearn("run", "spec.toml", "-o", "out.h5")
    one, other = (figlearn.folder / "seen").read_text().splitlines()
    assert one == other


def test_a_data_set_too_large_to_keep_is_read_again_and_must_not_have_changed(figlearn, data):
    for k in range(2):
        np.save(data / f"{k}.npy", ring_signals(k, 300_000))
    (data / "truth.csv").write_text("0,1\n")
    dataset = 'signals = "data/*.npy"\ntruth = "truth.csv"\nrows = 20'
    write_spec(figlearn, dataset, 'name = "cgl"')
    figlearn("run", "spec.toml", "-o", "sound.h5", ranks=2)
    assert counts(figlearn, "sound.h5") == (2, 0, 0)

    write_spec(figlearn, dataset, 'name = "command"\ncommand = ["sh", "-c", "echo 0,2 >>data/truth.csv"]')
    assert "changed while the sweep ran" in figlearn("run", "spec.toml", "-o", "out.h5", status=1).stderr


@pytest.mark.parametrize("dataset, line, cause", [
    ('signals = "data/*.csv"\ntruth = "truth.csv"', 3, "matches no file"),
    ('signals = "data/f0/s0/signals.csv"', 2, "truth is missing"),
    (ONE.replace("truth.csv", "none.csv"), 4, "none.csv: cannot read"),
    (ONE.replace("truth.csv", "stranger.csv"), 4, 'stranger.csv: row 3: the node "z" is not among'),
    (ONE.replace("signals.csv", "ragged.csv"), 3, "ragged.csv: row 4"),
    (ONE.replace("signals.csv", "flat.csv"), 3, "at least 2 columns whose values vary"),
    (ONE.replace("truth.csv", "numbers.csv"), 4, "neither 0 nor 8 occurs"),
    (ALL.replace("*/*", "**"), 3, "does not search subfolders"),
    (ONE + "\nrows = [10, 61]", 5, "rows = 61 is more than the 60 of data/f0/s0/signals.csv"),
    (ONE + "\nrepeats = 3", 5, "repeats needs rows"),
    (ONE + '\nseparator = "commas"', 5, "separator takes comma"),
    (ONE + "\ntransposed = true", 5, 'did you mean "transpose"?'),
    (ONE + '\n[[filter]]\nkind = "heat"', 5, "no graph of the spec takes a filter"),
])
def test_a_bad_entry_is_refused_before_any_work(figlearn, data, dataset, line, cause):
    (data / "f0/s0/stranger.csv").write_text("source,target\na,b\nb,z\n")
    (data / "f0/s0/numbers.csv").write_text("1,2\n2,7\n")
    (data / "f0/s0/ragged.csv").write_text("a,b\n1.5,2\n3,4\n5\n6,7\n")
    (data / "f0/s0/flat.csv").write_text("a,b\n1.5,2\n3,2\n5,2\n")
    write_spec(figlearn, dataset)
    message = figlearn("run", "spec.toml", "-o", "out.h5", status=2).stderr
    assert f"spec.toml:{line}: " in message and cause in message
    assert not list(figlearn.folder.glob("out.h5*"))


@pytest.mark.parametrize("name", ["signals.csv", "truth.csv"])
def test_no_input_is_ever_the_output(figlearn, data, name):
    write_spec(figlearn)
    before = (data / "f1/s3" / name).read_bytes()
    figlearn("run", "spec.toml", "-o", data / "f1/s3" / name, "--force", status=2)
    assert (data / "f1/s3" / name).read_bytes() == before


def test_breaks_multiply_and_tables_of_signals_add_up(figlearn):
    top = "repeats = 1\ngains = [0, 1]\nmissing = [0, 0.1]"
    (figlearn.folder / "spec.toml").write_text(spec(top, method='name = "figlearn-plus"'))
    figlearn("run", "spec.toml", "-o", "out.h5")
    product = trials(figlearn.folder / "out.h5")
    assert list(zip(product["gains"], product["missing"])) == [(0, 0), (0, 0.1), (1, 0), (1, 0.1)]
    assert product["f1"][1] > 0.8 > product["f1"][2]

    tables = '[[signals]]\nlabel = "gaps"\n[[signals]]\nlabel = "units"\ngains = 1\nmissing = 0\n'
    (figlearn.folder / "spec.toml").write_text(
        spec("repeats = 1\nmissing = 0.1", method='name = "figlearn-plus"') + tables)
    figlearn("run", "spec.toml", "-o", "union.h5")
    union = trials(figlearn.folder / "union.h5")
    assert list(union["signals.label"]) == ["gaps", "units"]
    assert list(union["id"]) == list(product["id"][1:3]) and list(union["f1"]) == list(product["f1"][1:3])
