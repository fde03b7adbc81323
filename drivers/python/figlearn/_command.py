"""A Python function as a sweep's `command` method."""

import argparse
import functools
import inspect
import os
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from ._sweeps import toml_lines

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_FILES = ["signals", "weights", "adjacency", "seconds", "expected_precision"]


class Command(Generic[Parameters, Result]):
    """What `command` returns. Calling it calls the function."""

    def __init__(self, function: Callable[Parameters, Result]) -> None:
        self._function: Callable[..., Result] = function
        self._options = [
            parameter
            for parameter in list(inspect.signature(function).parameters.values())[1:]
            if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
        ]
        functools.update_wrapper(self, function)

    def __call__(self, *arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        return self._function(*arguments, **keywords)

    def spec(self) -> str:
        """A `[[method]]` table that runs this script with this Python, and each option at its default."""
        defaults = {
            option.name: option.default
            for option in self._options
            if isinstance(option.default, int | float | str)
        }
        needed = [option.name for option in self._options if option.default is option.empty]
        script = os.path.abspath(sys.argv[0])
        paths = [path.replace("{", "{{").replace("}", "}}") for path in (sys.executable, script)]
        arguments = [f"{{{name}}}" for name in _FILES] + [
            f"--{key}={{{key}}}" for key in [*needed, *defaults]
        ]
        head = {"name": "command", "label": self._function.__name__, "command": paths + arguments}
        if clashes := [name for name in [*needed, *defaults] if name in [*head, *_FILES]]:
            raise ValueError(f"a spec has its own use for the key {clashes[0]!r}; rename that parameter")
        return "[[method]]\n" + toml_lines(head | defaults) + "".join(f"# {name} = ?\n" for name in needed)

    def main(self, arguments: Sequence[str] | None = None) -> None:
        """Runs one trial, as the command line says. With `--spec` it prints the table for a spec."""
        arguments = sys.argv[1:] if arguments is None else arguments
        if list(arguments) == ["--spec"]:
            print(self.spec(), end="")
            return
        given = vars(self._parser().parse_args(arguments))
        files = {name: given.pop(name.upper()) for name in _FILES}
        signals = np.loadtxt(files["signals"], delimiter=",", skiprows=1, ndmin=2, encoding="utf-8")
        start = time.perf_counter()
        result = self._function(signals, **given)
        seconds = time.perf_counter() - start
        outputs = _outputs_of(result) | {"seconds": seconds}
        if "adjacency" in outputs and files["adjacency"] is None:
            raise ValueError(
                "the function chooses its edges, so the command needs {adjacency} after {weights}"
            )
        for name, value in outputs.items():
            if files[name] is not None:
                dense = value.toarray() if hasattr(value, "toarray") else value
                np.savetxt(files[name], np.atleast_2d(np.asarray(dense, float)), fmt="%.17g", delimiter=",")

    def _parser(self) -> argparse.ArgumentParser:
        parser = argparse.ArgumentParser(
            description=(self._function.__doc__ or "").replace("%", "%%"),
            epilog="--spec prints the table that makes this script a method of a sweep.",
            allow_abbrev=False,
        )
        for place, name in enumerate(_FILES):
            parser.add_argument(name.upper(), nargs=None if place < 2 else "?")
        for option in self._options:
            is_needed = option.default is option.empty
            parser.add_argument(
                f"--{option.name}", type=_reader_of(option), required=is_needed, default=argparse.SUPPRESS
            )
        return parser


def command(function: Callable[Parameters, Result]) -> Command[Parameters, Result]:
    """Makes a function a method of a sweep, once its script calls `function.main()`.

    The function takes the signals as an array, and any options by name. It returns the weights, or
    (weights, adjacency), or (weights, adjacency, expected precision), or a fitted `GraphLearner`.
    `python script.py --spec` prints the table for the spec.
    """
    return Command(function)


def _outputs_of(result: Any) -> dict[str, Any]:
    if hasattr(result, "weights_"):
        expected = getattr(result, "expected_precision_", None)
        expected = expected if expected is not None and expected >= 0 else None
        result = result.weights_, getattr(result, "adjacency_", None), expected
    parts = result if isinstance(result, tuple) else (result,)
    if not 1 <= len(parts) <= 3 or parts[0] is None:
        raise ValueError(
            "the function must return weights, and may add an adjacency and an expected precision"
        )
    named = zip(["weights", "adjacency", "expected_precision"], parts, strict=False)
    return {name: part for name, part in named if part is not None}


def true_or_false(text: str) -> bool:
    return bool(["false", "true"].index(text.lower()))


def number_or_text(text: str) -> object:
    readers: list[Callable[[str], object]] = [int, float, true_or_false]
    for read in readers:
        try:
            return read(text)
        except ValueError:
            continue
    return text


def _reader_of(option: inspect.Parameter) -> Callable[[str], object]:
    """By the annotation, or else the default. The sweep passes 1.0 as 1, and 1 may stand for a float."""
    readers: dict[str, Callable[[str], object]] = {"bool": true_or_false, "float": float, "str": str}
    annotated = getattr(option.annotation, "__name__", str(option.annotation))
    return readers.get(annotated) or readers.get(type(option.default).__name__, number_or_text)
