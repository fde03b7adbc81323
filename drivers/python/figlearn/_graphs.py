"""Graphs and places that the user gives, in the order of a table's nodes."""

import os
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _values
from ._messages import some_of
from ._pairs import refuse_wide
from ._tables import as_matrix, as_table, holds_labels, is_frame
from ._values import Matrix, is_a

_SPELLINGS = [("longitude", "long", "lon", "lng"), ("latitude", "lat")]


def _places_among(labels: Sequence[Hashable], nodes: Sequence[Hashable], name: str) -> list[int]:
    """Compared as texts, as they are in a model's file."""
    places = {str(node): place for place, node in enumerate(nodes)}
    if strangers := [label for label in labels if str(label) not in places]:
        raise ValueError(f"{name} has {some_of(strangers)}, but the nodes are {some_of(nodes)}")
    return [places[str(label)] for label in labels]


def are_numbers_from_0(labels: Sequence[Hashable]) -> bool:
    return set(map(str, labels)) == set(map(str, range(len(labels))))


def labels_of(graph: Any) -> list[Hashable] | None:
    if is_a(graph, "networkx", "Graph"):
        nodes = list(graph)
        return sorted(nodes, key=lambda node: int(str(node))) if are_numbers_from_0(nodes) else nodes
    return as_table(graph, "the graph").nodes if is_frame(graph) else None


def square_matrix(graph: Any, nodes: Sequence[Hashable] | None, name: str) -> Matrix:
    """A graph with labels is put in the order of `nodes`. Loops are dropped."""
    labels = labels_of(graph)
    if is_a(graph, "networkx", "Graph"):
        import networkx

        matrix = as_matrix(networkx.to_numpy_array(graph, labels), name)
    elif labels is not None:
        table = as_table(graph, name)
        counted = list(range(len(table.values))) if are_numbers_from_0(labels) else labels
        has_index = is_a(graph, "pandas", "DataFrame") or is_a(graph, "xarray", "DataArray")
        rows = list(table.index) if table.index is not None else counted if has_index else labels
        if sorted(map(str, rows)) != sorted(map(str, labels)):
            raise ValueError(f"{name} must have the same labels on its rows as on its columns")
        matrix = table.values[np.argsort(_places_among(rows, labels, name))]
    else:
        matrix = as_matrix(graph.toarray() if hasattr(graph, "toarray") else graph, name).copy()
    size = len(matrix) if labels is not None or nodes is None else len(nodes)
    if matrix.shape != (size, size):
        raise ValueError(f"{name} must be {size} × {size}, but has the shape {matrix.shape}")
    np.fill_diagonal(matrix, 0)
    if not np.isfinite(matrix).all():
        raise ValueError(f"{name}{np.argwhere(~np.isfinite(matrix))[0].tolist()} is not a finite number")
    if labels is None or nodes is None:
        return matrix
    places = _places_among(labels, nodes, name)
    ordered = np.zeros((len(nodes), len(nodes)))
    ordered[np.ix_(places, places)] = matrix
    return ordered


def known_graph_fields(graph: Any, nodes: Sequence[Hashable]) -> dict[str, object]:
    if graph is None:
        return {"graph": b"", "graph_weights": None}
    if isinstance(graph, str | os.PathLike):
        return {"graph": _values.path(graph, "graph"), "graph_weights": None}
    refuse_wide(len(nodes), "graph=")
    weights = square_matrix(graph, nodes, "graph")
    if (weights < 0).any() or not np.allclose(weights, weights.T, rtol=1e-9, atol=0):
        raise ValueError("graph must be undirected, with no weight below 0")
    if not weights.any():
        raise ValueError("graph has no edge")
    return {"graph": type(graph).__name__, "graph_weights": _values.packed((weights + weights.T) / 2)}


def pair_fields(given: Any, nodes: Sequence[Hashable], name: str) -> tuple[object, object]:
    """A file, or else a name and a matrix that marks the pairs."""
    if given is None or isinstance(given, str | os.PathLike):
        return b"" if given is None else _values.path(given, name), None
    refuse_wide(len(nodes), f"{name}=")
    if is_a(given, "pandas", "DataFrame") and {"source", "target"} <= set(given.columns):
        given = list(zip(given["source"], given["target"], strict=True))
    # A tuple that is longer is an edge with its weight.
    if isinstance(given, list | tuple | set) and all(
        isinstance(one, tuple) or len(one) == 2 for one in given
    ):
        marks = np.zeros((len(nodes), len(nodes)))
        for pair in given:
            i, j = _places_among(pair[:2], nodes, name)
            marks[i, j] = i != j
    else:
        marks = square_matrix(given, nodes, name)
    return name, _values.packed(((marks != 0) | (marks.T != 0)).astype(np.float64))


def _geographic(named: Mapping[str, Any]) -> list[Any] | None:
    lower = {name.lower(): value for name, value in named.items()}
    found = [lower[name] for names in _SPELLINGS for name in [n for n in names if n in lower][:1]]
    return found if len(found) == 2 else None


def _labels_of_places(frame: Any, nodes: Sequence[Hashable]) -> list[Hashable] | None:
    """The index or the column that names the nodes. None if nothing could be their names."""
    only_counts = list(frame.index) == list(range(len(frame)))
    axes = {"x", "y", *_SPELLINGS[0], *_SPELLINGS[1]}
    columns = [column for name, column in frame.items() if str(name).lower() not in axes]
    candidates = [*columns, frame.index] if only_counts else [frame.index, *columns]
    for candidate in candidates:
        if set(map(str, nodes)) <= set(map(str, candidate)):
            return list(candidate)
    strangers = [column for column in columns if holds_labels(column)] if only_counts else [frame.index]
    return list(strangers[0]) if strangers else None


def coordinate_fields(given: Any, data: Any, nodes: Sequence[Hashable]) -> dict[str, object]:
    """Without `given`, a DataArray may bring its own."""
    if isinstance(given, str | os.PathLike):
        return {"coordinates_file": _values.path(given, "coordinates")}
    labels: Sequence[Hashable] | None = None
    pair = None
    if given is None:
        if is_a(data, "xarray", "DataArray"):
            pair = _geographic({str(k): v for k, v in data.coords.items() if v.dims == data.dims[1:]})
        if pair is None:
            return {}
    elif is_frame(given):
        given = given if is_a(given, "pandas", "DataFrame") else given.to_pandas()
        labels = _labels_of_places(given, nodes)
        columns = {str(name): column for name, column in given.items()}
        pair = _geographic(columns)
        given = given[["x", "y"]] if {"x", "y"} <= set(columns) else given.select_dtypes("number")
    elif isinstance(given, Mapping):
        labels, given = list(given), list(given.values())
    points = as_matrix(given if pair is None else np.column_stack(pair), "coordinates")
    if labels is not None:
        rows = {str(label): row for row, label in enumerate(labels)}
        if absent := [node for node in nodes if str(node) not in rows]:
            raise ValueError(f"coordinates lacks {some_of(absent)}")
        points = points[[rows[str(node)] for node in nodes]]
    if points.shape != (len(nodes), 2) or not np.isfinite(points).all():
        raise ValueError(f"coordinates must hold two finite numbers for each of the {len(nodes)} nodes")
    if pair is not None and (abs(points[:, 1]) > 90).any():
        raise ValueError("coordinates has a latitude beyond 90°; is it swapped with the longitude?")
    axes = ["x", "y"] if pair is None else ["longitude", "latitude"]
    return {"axes": axes, "x": points[:, 0].tolist(), "y": points[:, 1].tolist()}
