"""Where the `figlearn` program is. Its script imports this at every start, so this imports little."""

import os
import signal
import sys
from typing import NoReturn

_PACKAGE = os.path.dirname(os.path.realpath(__file__))


def program(name: str = "figlearn") -> str:
    for prefix in _prefixes():
        if os.path.isfile(path := os.path.join(prefix, "bin", name)):
            return path
    raise ImportError(f"the package has no program {name!r}; install it with pip or conda")


def _prefixes() -> list[str]:
    """A wheel holds the program, and conda puts it in its prefix. `pip install -e` parts the two."""
    if os.path.basename(os.path.dirname(_PACKAGE)) == "site-packages":
        return [_PACKAGE, os.path.normpath(os.path.join(_PACKAGE, "../../../.."))]
    return [_PACKAGE, *(os.path.join(folder, "figlearn") for folder in sys.path if folder)]


def become(name: str) -> NoReturn:
    """Puts the program in this process's place, so that launchers and signals reach it directly."""
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    path = program(name)
    os.execv(path, [path, *sys.argv[1:]])
