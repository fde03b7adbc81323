"""Warnings, and the library's messages in Python's terms."""

import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class FiglearnWarning(UserWarning):
    """A doubt about a result, which the program prints as a warning."""


class BadType(ValueError, TypeError):
    """Bad input is a ValueError here, and in some of scikit-learn's conventions a TypeError."""


_PASSED_OVER = ("figlearn.", "sklearn.utils._set_output")

_FLAGS = {
    "--bootstrap": "bootstrap=",
    "--changes": "changes=True",
    "--coordinates": "coordinates=",
    "--dense": "sparse=False",
    "--density": "density=",
    "--fdr": "fdr=",
    "--filter": "filter=",
    "--folds": "folds=",
    "--forbid": "forbid=",
    "--force": "force=True",
    "--graph": "graph=",
    "--graph-only": "graph_only=True",
    "--group": "groups=",
    "--ignore": "X.drop(columns=...)",
    "--long": "X.pivot(...)",
    "--method": "method=",
    "--missing": "missing=",
    "--only": "only=",
    "--order": "order=",
    "--per": "per=",
    "--permutations": "permutations=",
    "--require": "require=",
    "--scale": "scale=",
    "--set": "settings=",
    "--sparse": "sparse=True",
    "--transpose": "X.T",
    "--tune": "tune=",
}


def with_hints(message: str) -> str:
    """The message is not rewritten, since it may quote the user's own text."""
    flags = [flag for flag in dict.fromkeys(re.findall(r"--[a-z-]+", message)) if flag in _FLAGS]
    hints = "; ".join(f"{flag} is `{_FLAGS[flag]}`" for flag in flags)
    return f"{message} (in Python, {hints})" if hints else message


def warn(messages: Iterable[str]) -> None:
    """Names the caller's line, wherever in the package it is raised."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith(_PASSED_OVER):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(with_hints(message), FiglearnWarning, stacklevel=level)


def some_of(names: Iterable[object], most: int = 5) -> str:
    texts = [repr(name) for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")
