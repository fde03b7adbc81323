"""A sweep's means and intervals, from the code of `figlearn table`."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from . import _values
from ._messages import warn
from ._process import call
from ._values import Path


class Mean(NamedTuple):
    #: The text of each column that the trials were grouped by; empty where it does not apply.
    levels: dict[str, str]
    mean: float
    #: Half the width of the 95% interval. Either number may be NaN.
    margin: float


@dataclass
class ScoreTable:
    title: str
    lower_is_better: bool
    #: All those of the sweep, without their settings.
    methods: list[str]
    #: For each column, whether it holds numbers.
    is_numeric: dict[str, bool]
    means: list[Mean]

    def levels(self, column: str | None) -> list[str]:
        """Numbers ascend, and names keep the table's order."""
        found = list(dict.fromkeys(mean.levels.get(column or "", "") for mean in self.means))
        return (
            sorted(found, key=lambda text: float(text or "inf"))
            if self.is_numeric.get(column or "")
            else found
        )


def tabulate(results: Path, score: str, by: list[str], request: dict[str, object]) -> ScoreTable:
    """`request` has the other fields of the program's TableRequest."""
    found = call("table", _values.path(results, "results"), {"by": by, "scores": [score], **request})
    warn(found["warnings"])
    names, kinds, cells = zip(*found["columns"], strict=True)
    place = names.index(score, len(by))
    means = [
        Mean(
            _levels(dict(zip(by, line, strict=False))),
            float(line[place] or "nan"),
            float(line[place + 1] or "nan"),
        )
        for line in zip(*cells, strict=True)
    ]
    if failed := sum(map(int, cells[names.index("failed", len(by))])):
        warn([f"The means leave out the trials that failed: {failed}."])
    methods = list(dict.fromkeys(found["methods"]))
    return ScoreTable(
        found["title"], found["lower_is_better"], methods, dict(zip(by, kinds, strict=False)), means
    )


def _levels(levels: dict[str, str]) -> dict[str, str]:
    """An option that has a column of its own is no part of a name: "mine theta=1" is "mine" along theta."""
    for column, level in list(levels.items()):
        axis, _, option = column.partition(".")
        if option and axis in levels:
            levels[axis] = re.sub(re.escape(f" {option}={level}") + "(?= |$)", "", levels[axis])
    return levels
