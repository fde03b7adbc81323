"""Times the paper's two baselines with bench_baselines."""

import re

from harness import bench, output_of, print_table

LINE = re.compile(r"^(\S+): (\S+) ms a fit, (\S+)x as fast as its plain twin, (\S+) of", re.MULTILINE)


def section() -> None:
    print_table("""`bench_baselines` fits 45 of the paper's trials with
                [the paper's versions](../docs/baselines.md#the-papers-versions) of two baselines, on one
                core. The plain twin is the simple code that the tests compare the tuned code with.""",
                ["", "ms a fit", "speed against its plain twin", "time against `figlearn`"],
                ([f"`{name}`", milliseconds, f"{gain}×", share]
                 for name, milliseconds, gain, share in LINE.findall(output_of(bench("baselines")))))
