"""What the sections of the page of measurements share. results/measure.sh sets the variables."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Iterable

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "figlearn"
QUICK = bool(os.environ.get("QUICK"))


def sized(count: int, quick: int = 1) -> int:
    """How much work to do: `count`, or `quick` in a run that only tries the script."""
    return quick if QUICK else count


def bench(name: str) -> Path:
    return BUILD / "tests" / f"bench_{name}"


def output_of(*command: object, **environment: str) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed:\n{done.stderr}")
    return done.stdout


def peak_megabytes(*command: object) -> int:
    """A child's peak counts its parent's, so a small process stands between."""
    watcher = ("import resource, subprocess, sys;"
               "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
               "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
    return int(output_of(sys.executable, "-c", watcher, *command)) // 1000


def print_text(paragraph: str) -> None:
    words = " ".join(paragraph.split())
    print("\n" + textwrap.fill(words, 115, break_long_words=False, break_on_hyphens=False), flush=True)


def print_table(caption: str, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * (width - 1) + ":" for width in widths])
    print_text(caption)
    print()
    for row in cells:
        print("| " + " | ".join(cell.rjust(width) for cell, width in zip(row, widths)) + " |", flush=True)
