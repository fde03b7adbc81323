"""The process in which the C++ library runs. It is started as a script, and imports no package."""

import importlib.machinery
import importlib.util
import os
import pickle
import select
import signal
import socket
import sys
import threading
from types import ModuleType
from typing import Any


class Channel:
    """Pickles over a socket. It has no buffer, whose lock a fork could inherit while it is held."""

    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(True)
        self.connection = connection

    def send(self, *message: object) -> None:
        pickle.dump(message, self, protocol=5)

    def receive(self) -> Any:
        return pickle.load(self)

    def write(self, data: Any, /) -> None:
        self.connection.sendall(data, socket.MSG_NOSIGNAL)

    def readinto(self, target: Any, /) -> int:
        left = memoryview(target)
        while left:
            count = self.connection.recv_into(left)
            if count == 0:
                raise EOFError
            left = left[count:]
        return len(target)

    def read(self, size: int, /) -> bytes:
        target = bytearray(size)
        self.readinto(target)
        return bytes(target)

    def readline(self) -> bytes:
        raise pickle.UnpicklingError("protocol 5 has no lines")


def load_core() -> ModuleType:
    spec = importlib.machinery.PathFinder.find_spec("_core", [sys.argv[2]])
    if spec is None or spec.loader is None:
        raise ImportError("the compiled part is missing; install the package with pip")
    core = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(core)
    return core


def end_with_caller(connection: socket.socket) -> None:
    watch = select.poll()
    watch.register(connection, select.POLLRDHUP)
    watch.poll()
    os._exit(0)


def serve(channel: Channel) -> None:
    core = load_core()

    def report(stage: str, fraction: float) -> None:
        channel.send("progress", (stage, fraction))

    while True:
        folder, function, arguments, reports = channel.receive()
        try:
            os.chdir(folder)
            channel.send("result", getattr(core, function)(*arguments, *([report] if reports else [])))
        except (ValueError, MemoryError, RuntimeError, OSError) as error:
            channel.send("error", error)
        del arguments
        os.chdir("/")


if __name__ == "__main__":
    # The terminal and SLURM send these to every process. What they mean is for the caller to decide.
    for ignored in (signal.SIGINT, signal.SIGUSR1, signal.SIGUSR2):
        signal.signal(ignored, signal.SIG_IGN)
    caller = socket.socket(fileno=int(sys.argv[1]))
    caller.set_inheritable(False)
    threading.Thread(target=end_with_caller, args=[caller], daemon=True).start()
    try:
        serve(Channel(caller))
    except (EOFError, ConnectionError):
        os._exit(0)
