"""Times the reader of CSV with bench_read."""

import re

from harness import PROGRAM, bench, output_of, print_table

SPEED = re.compile(r"^(.+?) +(\d+) MB/s", re.MULTILINE)
MEMORY = re.compile(r"^(.+?) +(\d+) MB of CSV: peak memory +(\S+) MB", re.MULTILINE)


def section() -> None:
    printed = output_of(bench("read"), PROGRAM)
    speeds = SPEED.findall(printed)
    baseline = float(speeds[0][1])
    print_table("""`bench_read` reads 100 MB of CSV with a date and 45 numbers a row, from the page cache.
                Speeds are by processor time, the best of three. The first row is the baseline: a loop that
                checks nothing.""", ["", "MB/s", "against the baseline"],
                ([style, speed, f"{float(speed) / baseline:.1f}×"] for style, speed in speeds))
    print_table("Peak memory, for a short table and a long one:", ["", "MB of CSV", "MB of memory"],
                MEMORY.findall(printed))
