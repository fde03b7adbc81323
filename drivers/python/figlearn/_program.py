"""Where the `figlearn` program is. Its script imports this at every start, so this imports little."""

import os
import signal
import sys
from typing import NoReturn

_PACKAGE = os.path.dirname(os.path.realpath(__file__))


def program(name: str = "figlearn") -> str:
    """A wheel holds it inside the package. conda puts it in the prefix, above lib/pythonX.Y/site-packages."""
    for prefix in (_PACKAGE, os.path.normpath(os.path.join(_PACKAGE, "../../../.."))):
        if os.path.isfile(path := os.path.join(prefix, "bin", name)):
            return path
    raise ImportError(f"the package has no program {name!r}; install it with pip or conda")


def become(name: str) -> NoReturn:
    """Puts the program in this process's place, so that launchers and signals reach it directly."""
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    path = program(name)
    os.execv(path, [path, *sys.argv[1:]])
