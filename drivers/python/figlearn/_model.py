"""A fitted model: its attributes, its file and the other forms that it takes."""

import contextlib
import os
import tempfile
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import _pictures, _values
from ._process import call
from ._records import Change, DetailedEdge, Edge, ResampledEdge, changes_among
from ._sklearn import NotFittedError
from ._values import Matrix, Path, unpacked

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@contextlib.contextmanager
def scratch_file() -> Iterator[bytes]:
    with tempfile.TemporaryDirectory(prefix="figlearn-") as folder:
        yield os.fsencode(os.path.join(os.path.abspath(folder), "model.h5"))


class FittedModel:
    nodes_: list[Hashable]
    weights_: Matrix
    adjacency_: Matrix
    strengths_: Matrix | None
    lags_: NDArray[np.int64] | None
    stabilities_: Matrix | None
    communities_: NDArray[np.int64]
    groups_: list[Hashable] | None
    eigenvalues_: Matrix
    response_: Matrix
    coordinates_: Matrix | None
    expected_precision_: float | None
    expected_recall_: float | None
    findings_: list[str]
    warnings_: list[str]
    changes_: list[Change] | None
    has_memory_: bool
    method_: str
    provenance_: dict[str, str]
    n_features_in_: int
    feature_names_in_: NDArray[np.object_]

    def _take(
        self, fields: dict[str, Any], file: bytes, labels: list[Hashable] | None, index: Any = None
    ) -> None:
        nodes = labels or list[Hashable](range(len(fields["names"])))
        self._is_named = labels is not None
        # The program's own file is all the state that the library needs, and pickles as it is.
        with open(file, "rb") as stream:
            self._file = stream.read()
        self._edges: list[list[Any]] = fields["edges"]
        self._facts: list[tuple[str, str]] = [(heading, text) for heading, text in fields["facts"]]
        self._axes: list[str] = fields["axes"]
        matrices = {name: unpacked(matrix) for name, matrix in fields["matrices"].items()}
        self.nodes_ = nodes
        self.weights_ = matrices["weights"]
        self.adjacency_ = matrices["adjacency"]
        self.strengths_ = matrices.get("strengths")
        self.lags_ = matrices["lags"].astype(np.int64) if "lags" in matrices else None
        self.stabilities_ = matrices.get("stabilities")
        self._node_columns: NDArray[np.int64] = np.array(fields["node_columns"])
        self.communities_ = np.array(fields["communities"])
        self.groups_ = fields["groups"]
        self._group_strengths: Matrix | None = matrices.get("group_strengths")
        self.eigenvalues_, self.response_ = matrices["filter"]
        self.coordinates_ = matrices.get("coordinates")
        self.expected_precision_ = fields["expected_precision"]
        self.expected_recall_ = fields["expected_recall"]
        self.findings_ = fields["findings"]
        self.warnings_ = fields["warnings"]
        self.changes_ = None if fields["changes"] is None else changes_among(fields["changes"], nodes, index)
        self.has_memory_ = fields["has_memory"]
        self.method_ = fields["method"]
        self.provenance_ = dict(fields["provenance"])
        self.n_features_in_ = len(nodes)
        vars(self).pop("feature_names_in_", None)
        if all(isinstance(node, str) for node in nodes):  # scikit-learn takes only texts as names.
            self.feature_names_in_ = np.array(fields["names"], dtype=object)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_file")

    def _check_fitted(self) -> None:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(f"This {type(self).__name__} is not fitted yet; call fit first.")

    @contextlib.contextmanager
    def _as_file(self) -> Iterator[bytes]:
        self._check_fitted()
        with scratch_file() as file:
            with open(file, "wb") as stream:
                stream.write(self._file)
            yield file

    @overload
    def edges(self, *, details: Literal[False] = False) -> list[Edge]: ...
    @overload
    def edges(self, *, details: Literal[True]) -> list[DetailedEdge] | list[ResampledEdge]: ...
    def edges(self, *, details: bool = False) -> list[Edge] | list[DetailedEdge] | list[ResampledEdge]:
        """Each edge once, as (source, target, weight). `pandas.DataFrame(model.edges())` is a table of them.

        `details` adds the sign, strength, lag and direction, which `auto`, `glasso` and `correlation` give,
        and what `bootstrap` found.
        """
        self._check_fitted()
        nodes = self.nodes_
        if not details:
            return [Edge(nodes[i], nodes[j], weight) for i, j, weight, *_ in self._edges]
        if self.strengths_ is None:
            raise ValueError("only the methods auto, glasso and correlation give the edges' details")
        if self.stabilities_ is not None:
            return [ResampledEdge(nodes[i], nodes[j], *rest) for i, j, *rest in self._edges]
        return [DetailedEdge(nodes[i], nodes[j], *rest) for i, j, *rest in self._edges]

    def to_networkx(self) -> Any:
        """A `networkx.Graph` of all nodes, with each edge's weight and any details, and any `pos`.

        An edge's `direction` is from the node whose column comes first.
        """
        import networkx

        self._check_fitted()
        graph = networkx.Graph()
        graph.add_nodes_from(self.nodes_)
        for i, j, *values in self._edges:
            details = dict(zip(ResampledEdge._fields[2:], values, strict=False))
            graph.add_edge(self.nodes_[i], self.nodes_[j], **details)
        if self.coordinates_ is not None:
            for node, place in zip(self.nodes_, self.coordinates_, strict=True):
                if np.isfinite(place).all():
                    graph.nodes[node]["pos"] = tuple(place.tolist())
        return graph

    def to_sparse(self) -> Any:
        """A symmetric `scipy.sparse.csr_array` of the edges' weights."""
        import scipy.sparse

        self._check_fitted()
        return scipy.sparse.csr_array(self.weights_ * (self.adjacency_ != 0))

    def save(self, path: Path, *, force: bool = False) -> None:
        """Writes the file that `figlearn learn` would. Only `force` replaces one that exists."""
        self._check_fitted()
        call("save", self._file, _values.path(path), _values.flag(force, "force"))

    def save_edges(self, path: Path, *, details: bool = False, force: bool = False) -> None:
        """Writes the edges as .csv, .graphml or .mtx. `details` adds those of `edges` to a CSV file."""
        flags = _values.flag(details, "details"), _values.flag(force, "force")
        with self._as_file() as file:
            call("save_edges", file, _values.path(path), *flags)

    def summary(self) -> str:
        """The lines that `figlearn learn` prints: what was read, left out and found, and the warnings."""
        return "\n".join(f"{heading:<10}{text}" for heading, text in self._summary_lines())

    def _summary_lines(self) -> list[tuple[str, str]]:
        self._check_fitted()
        return self._facts + [("warning", warning) for warning in self.warnings_]

    def plot_graph(
        self,
        ax: "Axes | None" = None,
        *,
        labels: bool | None = None,
        colors: Any = None,
        sizes: Any = None,
        places: Any = None,
    ) -> "Axes":
        """Draws the graph with matplotlib.

        A stronger edge is wider and darker. Negative edges are red and dashed, and an arrow shows a lag.
        The nodes' names are shown up to 30 nodes, and beyond that the hubs', or as `labels` says.

        The others are a dict or a Series by node, or a list in the order of `nodes_`. `colors` holds colours,
        numbers or categories, and `sizes` areas in points²; one value serves for all. By default they show
        communities and degrees. `places` holds each node's x and y, by default its coordinates or a layout's.
        """
        self._check_fitted()
        is_known = self.strengths_ is not None
        strengths = (abs(self.weights_) if self.strengths_ is None else self.strengths_) * (
            self.adjacency_ != 0
        )
        picture = _pictures.GraphPicture(self.nodes_, strengths, "strength" if is_known else "weight")
        picture.lags, picture.communities = self.lags_, self.communities_
        picture.coordinates, picture.axes = self.coordinates_, self._axes
        return _pictures.draw_graph(ax, picture, labels, colors, sizes, places)

    def plot_filter(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the filter's gain at each frequency of the graph, with matplotlib."""
        self._check_fitted()
        return _pictures.draw_filter(ax, self.eigenvalues_, self.response_)
