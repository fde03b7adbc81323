"""Talks to the program of features.cpp, for the trainer and for the test of its weights."""

import subprocess
from contextlib import contextmanager
from typing import IO, Callable, Iterator

import numpy as np

from graphs import Array


def receive(stream: IO[bytes]) -> Array:
    rows, columns = np.frombuffer(stream.read(16), np.int64)
    return np.frombuffer(stream.read(8 * rows * columns)).reshape(rows, columns)


@contextmanager
def answers_of(command: list[str], matrices: int) -> Iterator[Callable[[Array], list[Array]]]:
    """A function that sends a table to the command, which answers with so many matrices."""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:

        def ask(rows: Array) -> list[Array]:
            assert process.stdin and process.stdout
            process.stdin.write(np.array(rows.shape).tobytes() + rows.tobytes())
            process.stdin.flush()
            return [receive(process.stdout) for _ in range(matrices)]

        yield ask


def digest(probabilities: Array) -> float:
    """A sum with a sign for each pair, in which changes of their order or spread do not cancel."""
    return float(probabilities @ np.sign(np.cos(np.arange(len(probabilities)) ** 2)))
