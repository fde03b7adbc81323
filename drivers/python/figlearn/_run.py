"""`figlearn run`, from Python."""

import os
import signal
import subprocess
import sys
from typing import IO, Any

from . import _values
from ._messages import warn, with_hints
from ._program import program
from ._progress import is_watched
from ._sweeps import read_results
from ._values import Conditions, Path

_DONE, _FAILURE, _BAD_INPUT, _CAN_CONTINUE = 0, 1, 2, 75
_OPENING_OF_A_FAULT = "figlearn: "
_OPENING_OF_A_WARNING = "Warning: "


def run(
    spec: Path,
    output: Path,
    *,
    jobs: int = 1,
    only: Conditions = (),
    shard: str | None = None,
    threads: int | None = None,
    time_limit: float | str | None = None,
    retry_failed: bool = False,
    redo: Conditions = (),
    accept_edits: bool = False,
    prune: bool = False,
    logs: Path | None = None,
    force: bool = False,
    progress: bool | None = None,
) -> Any:
    """Runs or continues a sweep on this machine, and returns its trials as `read_results` does.

    `jobs` is the number of ranks; 0 is one for each core. `only` selects trials, as {"nodes": [30, 50]} or
    "nodes=30,50", and `redo` takes the same or "stale". The other options are those of `figlearn run`. Its
    messages show in a terminal or a notebook, unless `progress` says otherwise. The spec's Python functions
    run in this Python, unless they name an interpreter.

    Trials that failed or are left give a warning. Ctrl-C saves the finished ones before it raises.
    """
    options: list[str | bytes] = [f"--jobs={_values.count(jobs, 'jobs')}"]
    for name, given in (("only", only), ("redo", redo)):
        options += [f"--{name}={condition}" for condition in _values.conditions(given, name)]
    if logs is not None:
        options.append(b"--logs=" + _values.path(logs, "logs"))
    if shard is not None:
        options.append(f"--shard={_values.text(shard, 'shard')}")
    if threads is not None:
        options.append(f"--threads={_values.count(threads, 'threads')}")
    if time_limit is not None:
        options.append(f"--time-limit={_values.text(_values.setting(time_limit), 'time_limit')}")
    options += ["--retry-failed"] * _values.flag(retry_failed, "retry_failed")
    options += ["--accept-edits"] * _values.flag(accept_edits, "accept_edits")
    options += ["--prune"] * _values.flag(prune, "prune")
    options += ["--force"] * _values.flag(force, "force")
    shows = is_watched() if progress is None else _values.flag(progress, "progress")
    files = [b"--output=" + _values.path(output, "output"), b"--", _values.path(spec, "spec")]

    warnings: list[str] = []
    status, fault = _run_program(["run", *options, *files], shows, warnings)
    if status == _BAD_INPUT:
        raise ValueError(with_hints(fault))
    if fault or status not in (_DONE, _FAILURE, _CAN_CONTINUE):
        cause = fault or (f"was ended by signal {-status}" if status < 0 else f"ended with status {status}")
        raise RuntimeError(f"figlearn run: {cause}")
    warn(warnings)
    trials = read_results(output)
    if status == _FAILURE and any(trials["error"]):
        warn(["Some trials failed. The column `error` says why, and retry_failed=True runs them again."])
    return trials


def _run_program(arguments: list[str | bytes], shows: bool, warnings: list[str]) -> tuple[int, str]:
    """Its status, and the fault that it reported."""
    with subprocess.Popen(
        [b"figlearn-alone", *arguments],
        executable=program(),
        env={"FIGLEARN_PYTHON": sys.executable or "python3"} | dict(os.environ),
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    ) as process:
        assert process.stderr
        try:
            fault = _relay(process.stderr, shows, warnings)
        except BaseException:
            process.send_signal(signal.SIGUSR1)
            _relay(process.stderr, shows, warnings)
            raise
        finally:
            process.wait()
    return process.returncode, fault


def _relay(messages: IO[bytes], shows: bool, warnings: list[str]) -> str:
    fault = ""
    for line in (raw.decode(errors="replace") for raw in messages):
        if line.startswith(_OPENING_OF_A_FAULT) and not line.startswith(f"{_OPENING_OF_A_FAULT}warning"):
            fault = line.removeprefix(_OPENING_OF_A_FAULT)
        elif fault:
            fault += line
        elif line.startswith(_OPENING_OF_A_WARNING):
            warnings.append(line.removeprefix(_OPENING_OF_A_WARNING).strip())
        elif shows and sys.stderr is not None:
            print(line, end="", file=sys.stderr, flush=True)
    return fault.strip()
