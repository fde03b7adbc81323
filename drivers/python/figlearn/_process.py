"""Calls the C++ library in helper processes.

Its solvers need MPI to be started, which a process can do only once, and they are not safe in threads. In a
process of their own they leave mpi4py, the environment and the wheels' HDF5 and BLAS alone, and Ctrl-C can
end them at any point.
"""

import atexit
import contextlib
import importlib.util
import os
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from . import _helper
from ._messages import with_hints

Report = Callable[[str, float], object]

_LAST_WORDS = 2000


class Helper:
    def __init__(self) -> None:
        core = importlib.util.find_spec("._core", __package__)
        if core is None or core.origin is None:
            raise ImportError("figlearn's compiled part is missing; install the package with pip")
        ours, theirs = socket.socketpair()
        self.channel = _helper.Channel(ours)
        self.log = os.memfd_create("figlearn")
        folder = os.path.dirname(os.path.abspath(core.origin))
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-S", "-P", _helper.__file__, str(theirs.fileno()), folder],
                stdin=subprocess.DEVNULL,
                stdout=self.log,
                stderr=self.log,
                pass_fds=[theirs.fileno()],
                # A sweep may be writing the file that is read, and some file systems have no locks.
                env={"HDF5_USE_FILE_LOCKING": "FALSE"} | os.environ,
            )
        _all.add(self)

    def ask(self, function: str, arguments: tuple[object, ...], report: Report | None) -> tuple[str, Any]:
        message = (_working_folder(), function, arguments, report is not None)
        self._exchange(lambda: self.channel.send(*message))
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
        start = max(0, os.fstat(self.log).st_size - _LAST_WORDS)
        words = os.pread(self.log, _LAST_WORDS, start).decode(errors="replace")
        return f"figlearn's helper process {cause}\n{words}".strip()

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.close()

    def close(self) -> None:
        with contextlib.suppress(KeyError):
            _all.remove(self)
            self.channel.connection.close()
            os.close(self.log)


# Each operation on these is atomic, so they need no lock.
_all: set[Helper] = set()
_idle: list[Helper] = []


def _working_folder() -> str:
    try:
        return os.getcwd()
    except FileNotFoundError:
        return "/proc"  # It is gone. Here too, no relative path can be written.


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
    """Runs a function of `_core`. Each call that runs at the same time has a helper to itself."""
    helper = _take_helper()
    try:
        kind, value = helper.ask(function, arguments, report)
    except BaseException:
        helper.stop()
        raise
    if kind == "result":
        _idle.append(helper)
        return value
    if isinstance(value, ValueError):
        _idle.append(helper)
        raise ValueError(with_hints(str(value)))
    helper.stop()
    raise value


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
