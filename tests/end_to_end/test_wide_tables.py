"""From a wide table to a sparse model: alone, on ranks, and after a stop."""

import csv
import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest


def pairs_table(rows, columns, seed=0):
    """Each odd column follows the one before it, and no other two are linked."""
    table = np.random.default_rng(seed).normal(size=(rows, columns))
    table[:, 1::2] += 1.5 * table[:, ::2]
    return table


def assert_are_the_pairs(file, columns):
    with open(file) as lines:
        found = {(int(row["source"][1:]), int(row["target"][1:])) for row in csv.DictReader(lines)}
    true = {(j, j + 1) for j in range(0, columns, 2)}
    assert len(found ^ true) < 0.05 * len(true)


def write_csv(file, table, **labels):
    with open(file, "w") as text:
        print(*labels, *(f"p{j}" for j in range(table.shape[1])), sep=",", file=text)
        for t, row in enumerate(table.round(3).tolist()):
            print(*(cells[t] for cells in labels.values()), *row, sep=",", file=text)


def learn(table, *options):
    return ["learn", table, "-o", "model.h5", "--edges", "edges.csv", "--force", "--graph-only", *options]


def edges():
    return Path("edges.csv").read_text()


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_edges_do_not_depend_on_the_ranks(figlearn):
    np.save("table.npy", pairs_table(200, 1600))
    alone = figlearn(*learn("table.npy")).stdout
    assert_are_the_pairs("edges.csv", 1600)
    expected = edges()
    for ranks, remark in ((2, "2\n"), (5, "5, of which 4 had columns")):
        os.remove("edges.csv")
        printed = figlearn(*learn("table.npy", "--distributed"), ranks=ranks).stdout
        assert edges() == expected and printed.startswith(f"{alone}ranks     {remark}")
    assert sorted(os.listdir()) == ["edges.csv", "model.h5", "table.npy"]


def test_a_stopped_fit_goes_on_and_a_damaged_checkpoint_is_passed_over(figlearn):
    np.save("whole.npy", pairs_table(80, 1100))
    figlearn(*learn("whole.npy"))
    expected = edges()
    os.remove("edges.csv")
    # The pipe holds the program until the signal has come.
    os.mkfifo("pipe")
    command = figlearn.command(*learn("pipe", "--distributed"))
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        with open("pipe", "wb") as pipe:
            process.send_signal(signal.SIGTERM)
            pipe.write(Path("whole.npy").read_bytes())
        assert "run the same command to go on" in process.communicate(timeout=60)[1]
    assert process.returncode == 75 and not Path("edges.csv").exists()
    shutil.copy("model.h5.checkpoint", "saved")

    assert figlearn(*learn("whole.npy", "--distributed"), ranks=2).stderr.count("going on from") == 1
    assert edges() == expected and not Path("model.h5.checkpoint").exists()
    damaged = bytearray(Path("saved").read_bytes())
    damaged[len(damaged) // 2] ^= 1
    Path("model.h5.checkpoint").write_bytes(damaged)
    assert "starting afresh" in figlearn(*learn("whole.npy")).stderr
    assert edges() == expected


def test_a_file_that_is_no_checkpoint_stays(figlearn):
    np.save("table.npy", pairs_table(80, 400))
    Path("model.h5.checkpoint").write_text("notes")
    figlearn(*learn("table.npy"))
    assert Path("model.h5.checkpoint").read_text() == "notes"


def test_ctrl_c_itself_ends_a_fit_without_ranks(figlearn):
    np.save("table.npy", pairs_table(300, 3000))
    # The note on this file comes once signals are caught.
    Path("model.h5.checkpoint").write_bytes(b"FGLJ" + bytes(8) + b"k")
    command = figlearn.command(*learn("table.npy"))
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert "starting afresh" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Stopped by SIGINT" in process.stderr.read()
    assert process.returncode == -signal.SIGINT


@pytest.mark.parametrize("period, known", [(2, 1), (12, 2), (100, 60)])
def test_empty_rows_cost_a_series_no_whitening(figlearn, period, known):
    table = pairs_table(300 * period // known, 100)
    for t in range(1, len(table)):
        table[t] += 0.95 * table[t - 1]
    table[np.arange(len(table)) % period >= known] = np.nan
    np.save("table.npy", table)
    figlearn(*learn("table.npy", "--sparse"))
    assert 48 <= len(edges().splitlines()) - 1 <= 55


def test_a_fault_far_down_the_table_ends_all_ranks_with_one_message(figlearn):
    table = pairs_table(700, 1100)
    table[650, 1000] = np.inf
    np.save("table.npy", table)
    errors = figlearn(*learn("table.npy", "--distributed"), ranks=2, status=2, timeout=60).stderr
    assert errors.count("figlearn: ") == 1 and "row 651, column 1001" in errors
    assert os.listdir() == ["table.npy"]


def test_a_narrow_table_is_left_to_the_first_rank(figlearn):
    np.save("table.npy", pairs_table(200, 10))
    done = figlearn(*learn("table.npy", "--distributed"), ranks=2)
    assert done.stderr.count("works alone") == 1 and done.stdout.count("10 nodes, 5 edges") == 1


def test_a_table_of_mostly_empty_columns_takes_the_dense_path(figlearn):
    np.save("table.npy", np.hstack([pairs_table(200, 10), np.full((200, 500), np.nan)]))
    assert "sparse" not in figlearn(*learn("table.npy")).stdout
    assert_are_the_pairs("edges.csv", 10)


def test_rows_are_put_in_the_order_of_time(figlearn):
    table = np.random.default_rng(1).normal(size=(150, 400))
    table[1:, 1::2] += 1.5 * table[:-1, ::2]
    days = np.datetime64("2020-01-01") + np.arange(150)
    found = []
    for order in (np.arange(150), np.arange(150)[::-1], np.random.default_rng(2).permutation(150)):
        write_csv("table.csv", table[order], date=days[order])
        figlearn(*learn("table.csv", "--edge-details"))
        found.append(edges())
    assert_are_the_pairs("edges.csv", 400)
    assert found[0] == found[1] == found[2]


def test_a_long_table_is_sampled_from_end_to_end(figlearn):
    table = np.random.default_rng(3).normal(size=(90_000, 8))
    table[:20_000, 1] += table[:20_000, 0]
    table[-20_000:, 3] += table[-20_000:, 2]
    np.save("table.npy", table)
    assert "90000 rows, 20000 were examined" in figlearn(*learn("table.npy", "--sparse")).stdout
    assert "p0,p1," in edges() and "p2,p3," in edges()


def test_groups_and_covariates_are_taken_out_on_any_number_of_ranks(figlearn):
    random = np.random.default_rng(4)
    subject, age = np.arange(120) % 12, random.normal(size=120)
    table = pairs_table(120, 600) + 3 * random.normal(size=(12, 600))[subject]
    table += np.outer(age, random.normal(size=600))
    write_csv("table.csv", table, subject=[f"s{s}" for s in subject], age=age)
    command = learn("table.csv", "--group", "subject", "--covariates", "age")
    printed = figlearn(*command).stdout
    assert "sparse" in printed and "12, by subject" in printed and "hidden factor" not in printed
    assert_are_the_pairs("edges.csv", 600)
    expected = edges()
    assert figlearn(*command, "--distributed", ranks=3).stdout.startswith(printed)
    assert edges() == expected


@pytest.mark.parametrize("options", [["--bootstrap", "9"], ["--changes", "c.csv"], ["--method", "glasso"]])
def test_what_needs_the_dense_model_is_named(figlearn, options):
    np.save("table.npy", pairs_table(4, 10_002))
    refusal = figlearn(*learn("table.npy", *options), status=2).stderr
    assert f"has 10002 nodes, more than the limit of 10000 for {options[0]}" in refusal
    assert options[0] in figlearn(*learn("table.npy", "--sparse", *options), status=2).stderr


def test_holdout_and_dense_keep_their_limit(figlearn):
    np.save("table.npy", pairs_table(4, 10_002))
    for command in (["holdout", "table.npy"], learn("table.npy", "--dense")):
        assert "more than the limit of 10000" in figlearn(*command, status=2).stderr


def test_a_fill_value_is_refused(figlearn):
    table = pairs_table(60, 400)
    table[50, 7] = 1e20
    np.save("table.npy", table)
    assert 'column "p7" holds 1e+20' in figlearn(*learn("table.npy"), status=2).stderr


def test_a_table_too_large_for_the_memory_is_refused(figlearn):
    np.save("table.npy", np.random.default_rng(5).integers(9, size=(4, 900_000), dtype=np.int8))

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (3_000_000_000, 3_000_000_000))

    refusal = figlearn(*learn("table.npy"), status=2, preexec_fn=limit_memory).stderr
    assert "900000 columns need" in refusal and "--distributed" in refusal
