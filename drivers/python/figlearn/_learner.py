"""`figlearn learn`, as an estimator."""

import html
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from . import _values
from ._graphs import coordinate_fields, known_graph_fields, pair_fields
from ._messages import BadType, some_of, warn
from ._model import FittedModel, scratch_file
from ._pairs import MOST_DENSE_NODES, refuse_wide
from ._process import Report, call
from ._progress import progress_report
from ._sklearn import BaseEstimator
from ._studies import Study, as_study
from ._tables import Missing, gap_marks
from ._values import Matrix, Path, unpacked


class GraphLearner(FittedModel, BaseEstimator):
    """Learns a graph and a filter from signals, as `figlearn learn` does.

    Parameters
    ----------
    method : str
        Any that `figlearn list` names. The default needs no tuning.
    settings : dict, optional
        The method's options, such as {"iterations": 500}, and as "filter.scale" those of `filter`.
    graph : path, matrix, DataFrame or networkx.Graph, optional
        Takes the graph as known, and fits only the filter.
    filter : str, optional
        Takes the filter as known, such as "heat", and fits only the graph.
    scale : {"auto", "common", "columns"}
        One scale for all columns but outliers, one for all, or one for each.
    order : {"auto", "time", "none"}
        Whether the rows follow one another in time. "auto" tests it.
    folds : int
        The most folds that tune the filling of gaps, from 1 to 5. Each may take a fit.
    changes : bool
        Also finds when the graph changed.
    fdr, density : float, optional
        Takes the most edges of which this share is expected to be false, or this share of all pairs.
    require, forbid : path, list of pairs, matrix, DataFrame or networkx.Graph, optional
        Pairs that are known to be edges, and to be none.
    bootstrap : int
        So many more fits give each edge a stability and an interval.
    seed : int
        Chooses those resamples.
    graph_only : bool
        Fits no filter, and nothing to fill gaps with.
    sparse : bool, optional
        True learns a sparse model and gives SciPy's sparse arrays, and False learns a dense one. By default
        the table's width chooses the model, and the arrays are NumPy's up to 10,000 nodes.
    missing : number, list or dict, optional
        Further numbers that mark a gap, or {column: number}. "none" says that no number does.
    coordinates : path, dict, DataFrame or n × 2 array, optional
        The nodes' places, for pictures.
    threads : int, optional
        The cores to use; 0 is all. The default is 1, or OMP_NUM_THREADS.
    progress : bool or function, optional
        By default a long fit shows its progress in a terminal or a notebook. A function is called with the
        stage's name and the share of it that is done, and stops the fit if it raises an exception.

    Attributes
    ----------
    nodes_ : list
        The columns' labels, or their numbers. An empty or constant column has no edges.
    weights_, adjacency_ : n × n arrays
        Each pair's score, which under "auto" is its probability, and 1 for an edge.
    strengths_, lags_ : n × n arrays or None
        From "auto": partial correlations, and the rows after which node i acts on node j.
        "glasso" and "correlation" give their own signed scores, and no lags.
    stabilities_ : n × n array or None
        With `bootstrap`: the share of the resamples that have each edge. `edges` also gives the intervals.
    communities_ : array
        Each node's community, numbered from the largest.
    groups_ : list or None
        The groups' labels, in the order in which they first appear.
    eigenvalues_, response_ : arrays or None
        The graph's frequencies, and the filter's gain at each. Beside SciPy's arrays they are of bands.
    expected_precision_, expected_recall_ : float or None
        The method's own estimates, if it has any.
    findings_, warnings_ : list of str
        What the method saw in the table and did about it, and its doubts.
    changes_ : list of Change or None
        None unless `changes` was asked for.
    has_memory_ : bool
        Whether the model holds how the signals move from row to row.
    method_, provenance_, coordinates_, n_features_in_, feature_names_in_
        The method that ran, what it takes to repeat the fit, the places, and the columns.
    """

    _takes_one_series = False
    # Pickles of earlier releases lack these.
    graph_only = False
    sparse: bool | None = None

    def __init__(
        self,
        method: str = "auto",
        *,
        settings: Mapping[str, object] | None = None,
        graph: Any = None,
        filter: str | None = None,
        scale: str = "auto",
        order: str = "auto",
        folds: int = 5,
        changes: bool = False,
        fdr: float | None = None,
        density: float | None = None,
        require: Any = None,
        forbid: Any = None,
        bootstrap: int = 0,
        seed: int = 0,
        graph_only: bool = False,
        sparse: bool | None = None,
        missing: Missing = None,
        coordinates: Any = None,
        threads: int | None = None,
        progress: bool | Report | None = None,
    ) -> None:
        self.method = method
        self.settings = settings
        self.graph = graph
        self.filter = filter
        self.scale = scale
        self.order = order
        self.folds = folds
        self.changes = changes
        self.fdr = fdr
        self.density = density
        self.require = require
        self.forbid = forbid
        self.bootstrap = bootstrap
        self.seed = seed
        self.graph_only = graph_only
        self.sparse = sparse
        self.missing = missing
        self.coordinates = coordinates
        self.threads = threads
        self.progress = progress

    def fit(self, X: Any, y: object = None, *, groups: Any = None, covariates: Any = None) -> Self:
        """Learns from a row for each observation and a column for each node. NaN is a gap, and `y` is unused.

        X is an array, or a frame of pandas, xarray, Polars or Arrow. An index gives the rows' times.
        A list or a dict of such tables has one for each subject, run or site. `groups` and each of the
        `covariates` have a value for each row, or name a column of X.
        """
        study = as_study(X, groups, covariates)
        table = study.tables[0]
        rows, columns = table.values.shape
        if rows == 1 or (columns == 1 and not self._takes_one_series):
            raise ValueError(f"X has {rows} sample(s) of {columns} feature(s), too few to learn a graph from")
        nodes = table.nodes_or_numbers()
        fields = self._study_fields(study, coordinate_fields(self.coordinates, study.first, nodes))
        request = self._request(columns) | known_graph_fields(self.graph, nodes)
        request |= {name: pair_fields(getattr(self, name), nodes, name) for name in ("require", "forbid")}
        with scratch_file() as file, progress_report(self.progress) as report:
            try:
                learned = call("learn", fields, request, file, report=report)
            except ValueError as error:
                if columns == 1:  # scikit-learn looks for these words.
                    error.args = (f"{error} (X has 1 feature(s), which can only be filled as a series)",)
                raise
            index = table.index if len(study.tables) == 1 else None
            self._take(learned, file, table.nodes, self.sparse, index)
        if self.groups_ is not None:
            self.groups_ = [study.labels.get(str(name), name) for name in self.groups_]
        if suspects := learned["like_an_index"]:
            self.warnings_.append(
                f"X has {some_of(suspects)} among its nodes, which the program would take for labels of the "
                "rows; if they are, use X.set_index or X.drop"
            )
        warn(self.warnings_)
        return self

    def group_strengths(self, X: Any = None, *, groups: Any = None, covariates: Any = None) -> Matrix:
        """Groups × n × n: each group's partial correlations, which borrow from the other groups'.

        They are those of `groups_`, or else of new subjects, who are given as in `fit`.
        """
        self._check_fitted()
        if self._pairs is not None and self.groups_ is not None:
            raise ValueError("a sparse model has no groups' strengths; fit it with sparse=False")
        if self._group_strengths is None:
            raise ValueError("the model has no groups; give fit a list of tables, or groups=")
        pairs = self._group_strengths
        if X is not None:
            with self._as_file() as file:
                pairs = unpacked(
                    call("strengths", file, self._study_fields(as_study(X, groups, covariates), {}))
                )
        elif groups is not None or covariates is not None:
            raise ValueError("groups and covariates describe the rows of X, which is not given")
        strengths = np.zeros((len(pairs), self.n_features_in_, self.n_features_in_))
        i, j = (self._node_columns[ends] for ends in np.triu_indices(len(self._node_columns), 1))
        strengths[:, i, j] = strengths[:, j, i] = pairs
        return strengths

    def group_features(
        self, X: Any = None, *, groups: Any = None, covariates: Any = None, edges_only: bool = False
    ) -> Matrix:
        """The same for a classifier: a row for each group, and a column for each pair, or for each edge.

        The pairs are in the order of `numpy.triu_indices(n, 1)`, and the edges in that of `edges`.
        """
        strengths = self.group_strengths(X, groups=groups, covariates=covariates)
        is_taken = self.adjacency_ != 0 if edges_only else np.ones_like(self.adjacency_, dtype=bool)
        return strengths[:, np.triu(is_taken, 1)]

    @classmethod
    def load(cls, path: Path, *, sparse: bool | None = None) -> Self:
        """The model in a file that `save` or the program wrote.

        The file holds the columns' labels as texts. Of the parameters only `method` is set, so give
        `missing` and `order` again with `set_params`, as the program's `impute` needs them again.
        `sparse` says whether a sparse model gives SciPy's arrays. By default it does past 10,000 nodes, or if
        it was learned with `sparse=True` or `--sparse`.
        """
        sparse = None if sparse is None else _values.flag(sparse, "sparse")
        with scratch_file() as file:
            fields = call("load", _values.path(path), file)
            names = fields["names"]
            if sparse is False:
                refuse_wide(len(names), "sparse=False")
            elif sparse and "pairs" not in fields["matrices"]:
                raise ValueError(
                    f"{path} holds a dense model; load it without sparse=True, and use to_sparse"
                )
            is_unnamed = names == [f"p{number}" for number in range(len(names))]
            model = cls(fields["method"])
            model._take(fields, file, None if is_unnamed else names, sparse)
        return model

    def _study_fields(self, study: Study, places: dict[str, object]) -> dict[str, object]:
        first = study.tables[0]
        marks = gap_marks(self.missing, first.nodes_or_numbers(), first.names())
        return study.fields(lambda table: table.fields(marks) | (places if table is first else {}))

    def _request(self, columns: int) -> dict[str, object]:
        if not isinstance(self.settings, Mapping | None):
            raise BadType(f"settings must be a dict, not {self.settings!r}")
        method = _values.text(self.method, "method")
        settings = dict(self.settings or {})
        is_auto = method == "auto" and self.graph is None and self.filter is None
        if self.sparse is not None:
            path = "sparse" if _values.flag(self.sparse, "sparse") else "dense"
            if self.sparse and not is_auto:
                raise ValueError("sparse=True needs the method auto, with no known graph or filter")
            if is_auto and settings.setdefault("path", path) != path:
                raise ValueError(f"sparse={self.sparse} and the setting path={settings['path']!r} disagree")
        elif is_auto and "path" not in settings and (need := self._need_of_dense_model()):
            if columns > MOST_DENSE_NODES:
                raise ValueError(
                    f"X has {columns} nodes, more than the limit of {MOST_DENSE_NODES} for {need}; "
                    "leave that out"
                )
            settings["path"] = "dense"
        return {
            # A known graph or filter then chooses its own method.
            "method": "" if method == "auto" else method,
            "settings": [
                _values.text(f"{key}={_values.setting(value)}", "settings") for key, value in settings.items()
            ],
            "filter": "" if self.filter is None else _values.text(self.filter, "filter"),
            "scale": _values.text(self.scale, "scale"),
            "order": _values.text(self.order, "order"),
            "folds": _values.count(self.folds, "folds"),
            "changes": _values.flag(self.changes, "changes"),
            "fdr": _values.share(self.fdr, "fdr"),
            "density": _values.share(self.density, "density"),
            "bootstrap": _values.count(self.bootstrap, "bootstrap"),
            "seed": _values.count(self.seed, "seed", 2**64 - 1),
            "graph_only": _values.flag(self.graph_only, "graph_only"),
            "threads": self._threads(),
        }

    def _need_of_dense_model(self) -> str:
        """The argument that a sparse model cannot serve, if there is one."""
        return ""

    def _threads(self) -> int | None:
        return None if self.threads is None else _values.count(self.threads, "threads")

    def _repr_html_(self) -> str:  # Notebooks call this and the next.
        lines = self._summary_lines() if self.__sklearn_is_fitted__() else [("", "not fitted")]
        cell = '<{0} style="text-align: left; vertical-align: top">{1}</{0}>'.format
        rows = "".join(
            f"<tr>{cell('th', html.escape(heading))}{cell('td', html.escape(text))}</tr>"
            for heading, text in lines
        )
        # The classes keep MathJax from reading a name with $ as a formula.
        title = f"<code>{html.escape(repr(self))}</code>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{title}<table>{rows}</table></div>'

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": repr(self), "text/html": self._repr_html_()}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.input_tags.allow_nan = True
        return tags

    def _more_tags(self) -> dict[str, bool]:  # For scikit-learn before 1.6.
        return {"allow_nan": True}
