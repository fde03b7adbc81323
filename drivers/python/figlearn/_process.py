"""Calls the C++ library in helper processes, which are copies of the program.

Its solvers need MPI to be started, which a process can do only once, and they are not safe in threads. In a
process of their own they leave mpi4py, the environment and the wheels' HDF5 and BLAS alone, and Ctrl-C can
end them at any point.
"""

import atexit
import contextlib
import os
import signal
import socket
import subprocess
import tempfile
from collections.abc import Callable
from typing import Any

from ._channel import Channel
from ._messages import with_hints
from ._program import program

Report = Callable[[str, float], object]

_LAST_WORDS = 2000


class Helper:
    def __init__(self) -> None:
        executable = program()
        self.log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (it lives as long as the helper)
        ours, theirs = socket.socketpair()
        self.channel = Channel(ours)
        with theirs:
            self.process = subprocess.Popen(
                ["figlearn-python"],
                executable=executable,
                stdin=theirs.fileno(),
                stdout=self.log,
                stderr=self.log,
            )
        _all.add(self)

    def ask(self, function: str, arguments: tuple[object, ...], report: Report | None) -> tuple[str, Any]:
        self._exchange(
            lambda: self.channel.send(folder=_working_folder(), function=function, arguments=arguments)
        )
        while True:
            kind, value = self._exchange(self.channel.receive)
            if kind != "progress":
                return kind, value
            if report is not None:
                report(*value)

    def _exchange(self, step: Callable[[], Any]) -> Any:
        try:
            return step()
        except (EOFError, ConnectionError):
            raise RuntimeError(self._cause_of_death()) from None

    def _cause_of_death(self) -> str:
        status = self.process.wait()
        cause = f"ended with status {status}" if status >= 0 else f"was ended by signal {-status}"
        if status == -signal.SIGKILL:
            cause += ", perhaps for lack of memory"
        start = max(0, os.fstat(self.log.fileno()).st_size - _LAST_WORDS)
        words = os.pread(self.log.fileno(), _LAST_WORDS, start).decode(errors="replace")
        return f"figlearn's helper process {cause}\n{words}".strip()

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.close()

    def close(self) -> None:
        with contextlib.suppress(KeyError):
            _all.remove(self)
            self.channel.connection.close()
            self.log.close()


# Each operation on these is atomic, so they need no lock.
_all: set[Helper] = set()
_idle: list[Helper] = []


def _working_folder() -> bytes:
    try:
        return os.getcwdb()
    except FileNotFoundError:
        return b"/proc"  # It is gone. Here too, no relative path can be written.


def _take_helper() -> Helper:
    while True:
        try:
            helper = _idle.pop()
        except IndexError:
            return Helper()
        if helper.process.poll() is None:
            return helper
        helper.close()


def call(function: str, *arguments: object, report: Report | None = None) -> Any:
    """Runs one of helper/functions.hpp. Each call that runs at the same time has a helper to itself."""
    helper = _take_helper()
    try:
        kind, value = helper.ask(function, arguments, report)
    except BaseException:
        helper.stop()
        raise
    if kind == "result":
        _idle.append(helper)
        return value
    if kind == "ValueError":
        _idle.append(helper)
        raise ValueError(with_hints(value))
    helper.stop()
    raise (MemoryError if kind == "MemoryError" else RuntimeError)(value)


@atexit.register
def _stop_idle_helpers() -> None:
    while _idle:
        _idle.pop().stop()


def _leave_helpers_to_parent() -> None:
    _idle.clear()
    for helper in list(_all):
        helper.process.returncode = 0  # Or Popen would warn that it was never waited for.
        helper.close()


os.register_at_fork(after_in_child=_leave_helpers_to_parent)
