"""A line of progress on standard error."""

import contextlib
import sys
import time
from collections.abc import Iterator

from ._process import Report

_QUIET_SECONDS = 1.0


def is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(getattr(sys.stderr, "isatty", bool)())


@contextlib.contextmanager
def progress_report(choice: bool | Report | None) -> Iterator[Report]:
    if callable(choice):
        yield choice
        return
    if choice not in (None, True, False):
        raise ValueError(f"progress must be None, True, False or a function, not {choice!r}")
    shows = sys.stderr is not None and (is_watched() if choice is None else choice)
    first = time.monotonic() + (0 if choice else _QUIET_SECONDS)
    width = 0

    def show(stage: str, fraction: float) -> None:
        nonlocal width
        if shows and time.monotonic() >= first:
            line = f"{stage} {fraction:.0%}".ljust(width)
            width = len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)
