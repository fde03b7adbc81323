"""Serves a user's Python functions to one rank. usage: serve.py REQUESTS REPLIES FILE"""

import functools
import inspect
import os
import random
import signal
import struct
import sys
import time
import traceback
import types
from typing import Any, Callable, Dict, Iterator, Tuple

# Python takes cached code for current if its file has the same size and second.
sys.dont_write_bytecode = True

import numpy as np  # noqa: E402

Fields = Iterator[Tuple[str, Any]]


class Refusal(Exception):
    """A fault that no line of the user's caused."""


def read_count() -> int:
    return int.from_bytes(requests.read(4), "little")


def read_text() -> str:
    return requests.read(read_count()).decode()


def read_value() -> Any:
    kind = requests.read(1)
    if kind == b"M":
        matrix = np.empty((read_count(), read_count()))
        requests.readinto(matrix.data)
        return matrix
    if kind == b"L":
        return [read_value() for _ in range(read_count())]
    if kind == b"N":
        return struct.unpack("<d", requests.read(8))[0]
    return bool(read_count()) if kind == b"B" else int(read_text()) if kind == b"I" else read_text()


def encode_text(text: str) -> bytes:
    data = text.encode(errors="replace")[-100_000:]
    return struct.pack("<i", len(data)) + data


def encode_value(value: Any) -> bytes:
    if isinstance(value, (list, tuple)) and all(isinstance(line, str) for line in value):
        value = "\n".join(value)
    if isinstance(value, str):
        return b"T" + encode_text(value)
    # Tensors and sparse matrices.
    for conversion in ("detach", "cpu", "to_dense", "toarray"):
        if hasattr(type(value), conversion):
            value = getattr(value, conversion)()
    try:
        array = np.asanyarray(value)
    except (ValueError, TypeError, RuntimeError) as error:
        raise Refusal(f"the function returned a {type(value).__name__} that is no matrix: {error}") from None
    if array.dtype.kind not in "biuf":
        raise Refusal(f"the function returned a {type(value).__name__} of {array.dtype}, not real numbers")
    if array.ndim not in (0, 2):
        hint = "; several results go in a tuple" if isinstance(value, list) else ""
        raise Refusal(f"the function returned an array of shape {array.shape}, not a matrix{hint}")
    array = array.astype("<f8", copy=False)
    data = bytes((array.filled(np.nan) if hasattr(array, "filled") else array).tobytes())
    return (b"M" + struct.pack("<ii", *array.shape) if array.ndim else b"N") + data


@functools.lru_cache(maxsize=None)
def load() -> types.ModuleType:
    module = types.ModuleType(os.path.splitext(os.path.basename(path))[0])
    module.__file__ = path
    sys.modules.setdefault(module.__name__, module)
    sys.path[0], sys.argv = os.path.dirname(path), [path]
    with open(path, "rb") as file:
        code = compile(file.read(), path, "exec")
    exec(code, module.__dict__)
    return module


@functools.lru_cache(maxsize=None)
def find(name: str) -> Tuple[Callable[..., Any], Dict[str, inspect.Parameter]]:
    function = getattr(load(), name, None)
    if not callable(function):
        raise Refusal(f"{os.path.basename(path)} has no function {name}")
    return function, dict(inspect.signature(function).parameters)


def packages() -> str:
    from importlib import metadata

    versions: Dict[str, str] = {}
    for package in metadata.distributions():
        # Only the head of the file, since parsing each package's whole description takes long.
        text = package.read_text("METADATA") or package.read_text("PKG-INFO") or package.read_text("") or ""
        head = dict(line.split(": ", 1) for line in text.partition("\n\n")[0].splitlines() if ": " in line)
        if "Name" in head and "Version" in head:
            versions.setdefault(head["Name"].lower(), head["Version"])
    pins = [f"{name}=={version}" for name, version in sorted(versions.items())]
    return "\n".join([f"Python {sys.version.split()[0]}", *pins])


def describe(request: Dict[str, Any]) -> Fields:
    if request.get(".packages"):
        yield ".packages", packages()
    for key, parameter in find(request[".describe"])[1].items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield "*" if parameter.kind == parameter.VAR_POSITIONAL else "...", False
        else:
            yield key, parameter.default is parameter.empty
    installed = (sys.prefix + "/lib", sys.base_prefix + "/lib")
    files = {getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())}
    paths = {os.path.realpath(file) for file in files - {__file__} if isinstance(file, str)}
    own = [file for file in paths if file.startswith(folder + "/") and os.path.exists(file)
           and "-packages/" not in file and not file.startswith(installed)]
    yield from ((".imported", os.path.relpath(file, folder)) for file in sorted(own)[:100])


def call(request: Dict[str, Any]) -> Fields:
    function, parameters = find(request.pop(".call"))
    seed = request.pop(".seed")
    random.seed(seed)
    np.random.seed(seed)
    signals = [request.pop(".signals")] if ".signals" in request else []
    for name, parameter in parameters.items():
        wants_float = isinstance(parameter.default, float) or parameter.annotation in (float, "float")
        if wants_float and type(request.get(name)) is int:
            request[name] = float(request[name])
    os.chdir(folder)
    start = time.perf_counter()
    result = function(*signals, **request)
    yield ".seconds", time.perf_counter() - start
    if not isinstance(result, dict):
        result = dict(enumerate(result if isinstance(result, tuple) else [result], 1))
    yield from ((str(name), value) for name, value in result.items() if value is not None)


def answer(request: Dict[str, Any]) -> bytes:
    try:
        fields = list(describe(request) if ".describe" in request else call(request))
        values = b"".join(encode_text(name) + encode_value(value) for name, value in fields)
        return struct.pack("<i", len(fields)) + values
    except Refusal as error:
        report = str(error)
    except BaseException as error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_code.co_filename == __file__:
            frames = frames.tb_next
        report = "".join(traceback.format_exception(type(error), error, frames))
        if os.getpid() == process or not isinstance(error, SystemExit):
            print(report, end="", file=sys.__stderr__)
    return struct.pack("<i", 1) + encode_text(".error") + encode_value(report)


# The children of `multiprocessing` may import this file.
if __name__ == "__main__":
    requests, replies = open(sys.argv[1], "rb"), open(sys.argv[2], "wb")
    path, folder, process = sys.argv[3], os.getcwd(), os.getpid()
    # A scheduler's signal is no error of the function's.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    output: Any = sys.stdout
    output.reconfigure(line_buffering=True)
    while count := read_count():
        reply = answer({read_text(): read_value() for _ in range(count)})
        if not output.closed:
            output.flush()
        # A fork that returns from the function must not answer too.
        if os.getpid() != process:
            os._exit(0)
        replies.write(reply)
        replies.flush()
