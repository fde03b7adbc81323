"""Checks of single arguments, and the plain forms in which they go to the library."""

import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._messages import BadType

Matrix = NDArray[np.float64]
Path = str | os.PathLike[str]
Conditions = Mapping[str, object] | Iterable[str] | str


def is_a(value: object, package: str, name: str) -> bool:
    """Imports nothing: whoever holds such an object has imported its package."""
    return isinstance(value, getattr(sys.modules.get(package), name, ()))


def packed(matrix: Matrix) -> tuple[int, int, object]:
    rows, columns = matrix.shape
    return rows, columns, np.ascontiguousarray(matrix).data


def unpacked(matrix: tuple[int, int, bytearray]) -> Matrix:
    rows, columns, values = matrix
    return np.frombuffer(values, dtype=np.float64).reshape(rows, columns)


def text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise BadType(f"{name} must be a text, not {value!r}")
    if "\0" in value or value != value.encode(errors="replace").decode():
        raise ValueError(f"{name} holds a character that cannot be stored: {value!r}")
    return "".join([value, ""])  # A subclass may print itself otherwise.


def count(value: object, name: str, most: int = 2**31 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not 0 <= int(value) <= most:
        raise BadType(f"{name} must be a whole number from 0 to {most}, not {value!r}")
    return int(value)


def share(value: object, name: str) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) <= 1:
        raise BadType(f"{name} must be a number between 0 and 1, not {value!r}")
    return float(value)


def flag(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise BadType(f"{name} must be True or False, not {value!r}")
    return bool(value)


def path(value: Any, name: str = "path") -> bytes:
    if not isinstance(value, str | bytes | os.PathLike):
        raise BadType(f"{name} must be a file's path, not a {type(value).__name__}")
    encoded = os.fsencode(value)
    if not encoded or b"\0" in encoded:
        raise ValueError(f"{name} is not the name of a file: {value!r}")
    return encoded


def setting(value: object) -> str:
    """As it would be typed after `--set KEY=`."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(setting, value))
    return str(value)


def texts(given: object, name: str) -> list[str]:
    """Of one text, or of several."""
    if not isinstance(given, Iterable):
        raise BadType(f"{name} must be a text or a list of them, not {given!r}")
    return [text(one, name) for one in ([given] if isinstance(given, str) else given)]


def conditions(given: object, name: str) -> list[str]:
    """As they would be typed after `--only`."""
    if isinstance(given, Mapping):
        given = [f"{column}={setting(values)}" for column, values in given.items()]
    if not isinstance(given, Iterable):
        raise BadType(f"{name} must be a dict or texts such as 'nodes=30', not {given!r}")
    return texts(given, name)
