"""Learns a graph and a filter from signals, and fills their gaps.

>>> import figlearn
>>> signals, graph, _ = figlearn.simulate(nodes=12, samples=2000)
>>> model = figlearn.GraphLearner().fit(signals)
>>> figlearn.score(graph, model)["f1"] > 0.9
True
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._command import Command as Command
    from ._command import command as command
    from ._compare import compare as compare
    from ._compare import plot_differences as plot_differences
    from ._imputer import Imputation as Imputation
    from ._imputer import Imputer as Imputer
    from ._imputer import load as load
    from ._learner import GraphLearner as GraphLearner
    from ._messages import FiglearnWarning as FiglearnWarning
    from ._records import Change as Change
    from ._records import DetailedEdge as DetailedEdge
    from ._records import Edge as Edge
    from ._records import ResampledEdge as ResampledEdge
    from ._run import run as run
    from ._score_plots import plot_scores as plot_scores
    from ._sweeps import Simulation as Simulation
    from ._sweeps import read_results as read_results
    from ._sweeps import score as score
    from ._sweeps import simulate as simulate

    __version__: str

# A name is imported on first use, since scikit-learn alone takes a second.
_HOMES = {
    "Change": "_records",
    "Command": "_command",
    "DetailedEdge": "_records",
    "Edge": "_records",
    "FiglearnWarning": "_messages",
    "GraphLearner": "_learner",
    "Imputation": "_imputer",
    "Imputer": "_imputer",
    "ResampledEdge": "_records",
    "Simulation": "_sweeps",
    "command": "_command",
    "compare": "_compare",
    "load": "_imputer",
    "plot_differences": "_compare",
    "plot_scores": "_score_plots",
    "read_results": "_sweeps",
    "run": "_run",
    "score": "_sweeps",
    "simulate": "_sweeps",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version(__name__)
        if name not in _HOMES:
            raise AttributeError(f"module 'figlearn' has no attribute {name!r}")
        found = getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
        globals()[name] = found
        return found

    def __dir__() -> list[str]:
        return [*_HOMES, "__version__"]
