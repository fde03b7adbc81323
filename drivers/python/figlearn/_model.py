"""A fitted model: its attributes, its file and the other forms that it takes."""

import contextlib
import functools
import os
import tempfile
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import _pictures, _values
from ._pairs import MOST_DENSE_NODES, Pairs, refuse_wide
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
    stabilities_: Matrix | None
    communities_: NDArray[np.int64]
    groups_: list[Hashable] | None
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

    # Of a sparse model. The defaults also serve the pickles of earlier releases.
    _pairs: Pairs | None = None
    _bands: Matrix | None = None
    _gives_scipy = False

    def _take(
        self,
        fields: dict[str, Any],
        file: bytes,
        labels: list[Hashable] | None,
        sparse: bool | None,
        index: Any = None,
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
        self._take_graph(matrices, len(nodes))
        self.stabilities_ = matrices.get("stabilities")
        self._node_columns: NDArray[np.int64] = np.array(fields["node_columns"])
        self.communities_ = np.array(fields["communities"])
        self.groups_ = fields["groups"]
        self._group_strengths: Matrix | None = matrices.get("group_strengths")
        self.coordinates_ = matrices.get("coordinates")
        self.expected_precision_ = fields["expected_precision"]
        self.expected_recall_ = fields["expected_recall"]
        self.findings_ = fields["findings"]
        self.warnings_ = fields["warnings"]
        self.changes_ = None if fields["changes"] is None else changes_among(fields["changes"], nodes, index)
        self.has_memory_ = fields["has_memory"]
        self.method_ = fields["method"]
        self.provenance_ = dict(fields["provenance"])
        # Scripts have long taken NumPy's arrays from any model that is within their limit.
        was_asked_for = "path=sparse" in self.provenance_.get("settings", "").split()
        self._gives_scipy = (was_asked_for or len(nodes) > MOST_DENSE_NODES) if sparse is None else sparse
        self.n_features_in_ = len(nodes)
        vars(self).pop("feature_names_in_", None)
        if all(isinstance(node, str) for node in nodes):  # scikit-learn takes only texts as names.
            self.feature_names_in_ = np.array(fields["names"], dtype=object)

    def _take_graph(self, matrices: dict[str, Matrix], nodes: int) -> None:
        for name in ("weights_", "adjacency_", "strengths_", "lags_", "eigenvalues_", "response_"):
            vars(self).pop(name, None)
        if "pairs" in matrices:
            self._pairs, self._bands = Pairs(matrices["pairs"], nodes), matrices.get("filter")
            return
        self._pairs = self._bands = None
        self.weights_ = matrices["weights"]
        self.adjacency_ = matrices["adjacency"]
        self.strengths_ = matrices.get("strengths")
        self.lags_ = matrices["lags"].astype(np.int64) if "lags" in matrices else None
        self.eigenvalues_, self.response_ = matrices.get("filter", (None, None))

    def _listed_pairs(self) -> Pairs:
        self._check_fitted()
        assert self._pairs is not None
        return self._pairs

    # A dense model sets these six, and a sparse one makes each on first use.

    @functools.cached_property
    def weights_(self) -> Any:
        return self._listed_pairs().weights(self._gives_scipy)

    @functools.cached_property
    def adjacency_(self) -> Any:
        return self._listed_pairs().adjacency(self._gives_scipy)

    @functools.cached_property
    def strengths_(self) -> Any:
        return self._listed_pairs().strengths(self._gives_scipy)

    @functools.cached_property
    def lags_(self) -> Any:
        return self._listed_pairs().lags(self._gives_scipy)

    @functools.cached_property
    def eigenvalues_(self) -> Any:
        pairs = self._listed_pairs()
        if self._bands is None:
            return None
        return self._bands[0] if self._gives_scipy else pairs.eigenvalues(self._node_columns)

    @functools.cached_property
    def response_(self) -> Any:
        self._check_fitted()
        return None if self._bands is None else np.interp(self.eigenvalues_, *self._bands)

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
        if self._pairs is None and self.strengths_ is None:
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
        if self._pairs is not None:
            return self._pairs.edge_weights(True)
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
        refuse_wide(len(self.nodes_), "plot_graph", "; `figlearn report` draws a part of a saved model")
        if self._pairs is not None:
            is_known, strengths, lags = True, self._pairs.strengths(False), self._pairs.lags(False)
        else:
            is_known, lags = self.strengths_ is not None, self.lags_
            strengths = (self.strengths_ if is_known else abs(self.weights_)) * (self.adjacency_ != 0)
        picture = _pictures.GraphPicture(self.nodes_, strengths, "strength" if is_known else "weight")
        picture.lags, picture.communities = lags, self.communities_
        picture.coordinates, picture.axes = self.coordinates_, self._axes
        return _pictures.draw_graph(ax, picture, labels, colors, sizes, places)

    def plot_filter(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the filter's gain at each frequency of the graph, with matplotlib."""
        self._check_fitted()
        eigenvalues, response = (self.eigenvalues_, self.response_) if self._bands is None else self._bands
        if response is None:
            raise ValueError("the model holds only a graph; fit it without graph_only")
        return _pictures.draw_filter(ax, eigenvalues, response)
