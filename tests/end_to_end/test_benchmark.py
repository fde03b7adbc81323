"""The benchmark's spec, and the script that summarises it."""

import subprocess
import sys

HEADER = "filter,graph,samples,method,repeat,failed,f1,oracle_f1,average_precision,seconds,density\n"


def summarise(root, table, *options):
    script = root / "jobs" / "benchmark_summary.py"
    return subprocess.run([sys.executable, script, *options], input=table, capture_output=True, text=True)


def trials(kind, method, *scores):
    """None is a failed trial."""
    return "".join(
        f"{kind},grid,50,{method},{repeat}," + ("1,,,,," if f1 is None else f"0,{f1},1,1,0.01,0.25") + "\n"
        for repeat, f1 in enumerate(scores))


def test_the_summary_sorts_settings_into_losses_and_wins(root):
    table = HEADER + "".join([
        trials("lost", "mine", 0.5, 0.7), trials("lost", "cgl", 0.6, 0.6), trials("lost", "gsi", 0.8, 0.8),
        trials("level", "mine", 0.5, 0.5), trials("level", "cgl", 0.54, 0.54),
        trials("won", "mine", 0.9, 0.9), trials("won", "cgl", 1, None),
    ])
    page = summarise(root, table, "--method", "mine").stdout
    means, lists = page.split("## Losses")
    losses, wins = lists.split("## Wins")
    assert "| all other methods | 3 | 1 | 1 | 1 | 66.7% |" in means
    assert "| those not told the filter | 3 | 0 | 2 | 1 | 100.0% |" in means
    assert "| cgl | 3 | 1 | 0.547 |" in means
    assert "| lost | 0.600 | 0.600 | **0.800** | 0.400 |" in means
    assert "| won | **0.900** | 0.500 |  | 0.400 |" in means
    assert "| lost | grid | gsi† | 50 | 0.800 | 0.600 | -0.200 ± 0.100 |" in losses
    assert "| won | grid | cgl | 50 | 0.500 | 0.900 | +0.400 ± 0.500 |" in wins
    assert "level" not in lists


def test_the_summary_refuses_another_table(root):
    for table, cause in [("", "no trial of figlearn-plus"), ("method,f1\ncgl,1\n", "no column 'filter'")]:
        done = summarise(root, table)
        assert (done.returncode, done.stdout) == (2, "")
        assert cause in done.stderr


def test_a_slice_of_the_benchmark_runs_every_method_and_is_summarised(figlearn, root):
    only = ["filter=heat", "graph=grid", "samples=1000", "repeat=0"]
    figlearn("run", root / "jobs" / "benchmark.toml", "-o", "slice.h5", *(f"--only={pair}" for pair in only))
    table = figlearn("table", "slice.h5", "--by", "filter,graph,samples,method,repeat", "--format", "csv")
    assert len(table.stdout.splitlines()) == 1 + 12
    assert "| all other methods | 1 |" in summarise(root, table.stdout).stdout
