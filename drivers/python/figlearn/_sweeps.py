"""The experiment runner's results, scores and signals."""

import importlib.util
import json
import numbers
import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _values
from ._graphs import are_numbers_from_0, labels_of, square_matrix
from ._messages import BadType, some_of, warn
from ._pairs import MOST_DENSE_NODES, listed_pairs, refuse_wide
from ._process import call
from ._records import Change, changes_among
from ._tables import is_frame
from ._values import Conditions, Matrix, Path, packed, unpacked

_KEPT_MATRICES = ("true_weights", "weights", "adjacency")
_KEPT = (*_KEPT_MATRICES, "true_eigenvalues", "true_response", "eigenvalues", "response", "loss")


class Simulation(NamedTuple):
    """A trial's inputs."""

    #: A row for each signal, and a column for each node.
    signals: Matrix
    #: The true weights; the last, if they change.
    graph: Matrix
    changes: list[Change]


def read_results(path: Path, *, only: Conditions = (), kept: bool | str | Iterable[str] = False) -> Any:
    """A sweep as a DataFrame with a row for each trial, or without pandas as a dict of arrays.

    `only` selects trials, as in `run`. `kept` adds what the spec's `keep` saved, as columns of arrays: True
    for all, or names such as "true_weights", "weights" and "adjacency". A trial that is not kept has None.

    A sweep that is running or was stopped gives the trials so far, and a warning.
    """
    wanted = list(_KEPT) * kept if isinstance(kept, bool) else _values.texts(kept, "kept")
    if unknown := [name for name in wanted if name not in _KEPT]:
        raise ValueError(f"kept has no {some_of(unknown)}; choose among {', '.join(_KEPT)}")
    found = call("read_results", _values.path(path), _values.conditions(only, "only"), wanted)
    warn(found["caveats"])
    columns = {}
    for name, kind, matrix, texts in found["columns"]:
        values = unpacked(matrix)[0].astype(np.float64 if kind == "real" else np.int64)
        columns[name] = np.array(texts, dtype=object)[values] if kind == "text" else values
    if clashes := [name for name in wanted if name in columns]:
        raise ValueError(f"a score is called {some_of(clashes)} too; leave that out of kept")
    columns |= {name: np.full(len(columns["id"]), None) for name in wanted}
    for row, name, matrix in found["kept"]:
        columns[name][row] = unpacked(matrix) if name in _KEPT_MATRICES else unpacked(matrix).ravel()
    if importlib.util.find_spec("pandas") is None:
        return columns
    import pandas

    return pandas.DataFrame(columns)


def score(truth: Any, weights: Any, adjacency: Any = None) -> dict[str, float]:
    """The runner's scores, such as "f1" and "average_precision", of a fitted model or of any weights.

    Each graph is a matrix, a DataFrame or a networkx.Graph; those with labels are matched by them. Without
    `adjacency`, each weight that is not zero is an edge. A directed pair takes the greater of its weights.
    For a model of more than 10,000 nodes, `truth` is a sparse array of SciPy in the order of its columns.
    """
    nodes: list[Hashable] | None = labels_of(weights)
    if is_model := hasattr(weights, "fit"):
        if not hasattr(weights, "weights_"):
            raise ValueError("weights is a model that is not fitted yet")
        adjacency = weights.adjacency_ if adjacency is None else adjacency
        nodes, weights = weights.nodes_, weights.weights_
    if hasattr(weights, "tocoo") and weights.shape[0] > MOST_DENSE_NODES and hasattr(truth, "tocoo"):
        edges = weights if adjacency is None else adjacency
        size = weights.shape[0]
        learned = listed_pairs(weights, edges, size, "weights")
        return dict(
            call("score_pairs", size, packed(listed_pairs(abs(truth), truth, size, "truth")), packed(learned))
        )
    if is_model:
        refuse_wide(len(nodes or []), "a truth that is no SciPy array")
    if hasattr(truth, "adjacency_"):
        truth = truth.to_networkx()
    if nodes is None:
        # A NetworkX graph lacks the nodes that have no edge, and its order is that of their insertion.
        nodes = labels_of(truth) if is_frame(truth) else None
        _refuse_unclear_order(nodes, "weights", "truth")
    elif labels_of(truth) is None:
        _refuse_unclear_order(nodes, "truth", "weights")
    ranking = square_matrix(weights, nodes, "weights")
    nodes = nodes or list(range(len(ranking)))
    true = abs(square_matrix(truth, nodes, "truth"))
    edges = (ranking if adjacency is None else square_matrix(adjacency, nodes, "adjacency")) != 0
    if len(nodes) < 2:
        raise ValueError("a graph needs at least two nodes to be scored")
    matrices = [packed(np.maximum(matrix, matrix.T).astype(np.float64)) for matrix in (true, ranking, edges)]
    return dict(call("score", *matrices))


def _refuse_unclear_order(nodes: list[Hashable] | None, plain: str, labelled: str) -> None:
    if nodes and are_numbers_from_0(nodes) and any(str(node) != str(k) for k, node in enumerate(nodes)):
        raise ValueError(
            f"the nodes of {labelled} are numbers out of order, so the order of {plain} is unclear; "
            "make it a DataFrame with labels"
        )


def simulate(
    graph: str = "sbm",
    filter: str | None = None,
    *,
    nodes: int | None = None,
    repeat: int = 0,
    graph_options: Mapping[str, object] | None = None,
    filter_options: Mapping[str, object] | None = None,
    **signal_options: object,
) -> Simulation:
    """The signals and the graph that a sweep's trial gets.

    `graph` and `filter` are a spec's graph model and filter, "heat" unless named; a "dag" has none. Other
    keywords are a spec's top-level keys, such as `samples`, `seed`, `noise`, `memory` or `missing`.
    """
    size = {} if nodes is None else {"nodes": nodes}
    tables: dict[str, Mapping[str, object]] = {
        "": signal_options,
        "[[graph]]": {"model": graph, **size, **_options(graph_options, "graph_options")},
        "[[filter]]": {"kind": filter or "heat", **_options(filter_options, "filter_options")},
        "[[method]]": {"name": "correlation"},
    }
    if "repeats" in signal_options:
        raise ValueError("simulate draws one trial; choose which with repeat")
    if graph == "dag":
        if filter is not None or filter_options:
            raise ValueError("a dag takes no filter")
        del tables["[[filter]]"]
    spec = "".join(f"{heading}\n{toml_lines(table)}" for heading, table in tables.items())
    drawn = call("simulate", _values.text(spec, "an option"), _values.count(repeat, "repeat"))
    true = unpacked(drawn["graph"])
    changes = changes_among(drawn["changes"], list(range(len(true))))
    return Simulation(unpacked(drawn["signals"]), true, changes)


def _options(given: Mapping[str, object] | None, name: str) -> Mapping[str, object]:
    if not isinstance(given, Mapping | None):
        raise BadType(f"{name} must be a dict, not {given!r}")
    return given or {}


def toml_lines(table: Mapping[str, object]) -> str:
    return "".join(
        f"{key if str(key).isidentifier() and key.isascii() else _toml(key)} = {_toml(value)}\n"
        for key, value in table.items()
    )


def _toml(value: object) -> str:
    if isinstance(value, bool | np.bool_ | numbers.Real):
        return _values.setting(value)
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        return f"[{', '.join(map(_toml, value))}]"
    raise BadType(f"an option must be a number, a text or a list, not {value!r}")
