"""`figlearn impute`, as a transformer."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _values
from ._graphs import coordinate_fields
from ._learner import GraphLearner
from ._messages import some_of, warn
from ._process import Report, call
from ._progress import progress_report
from ._sklearn import TransformerMixin, refuse_other_names
from ._studies import as_study, cells_of, values_of_rows
from ._tables import Missing, Table, as_table, gap_marks, like
from ._values import Path, unpacked


class Imputation(NamedTuple):
    """A filled table, and what `figlearn impute` says of it."""

    #: Laid out and labelled as the table with gaps was.
    values: Any
    #: Each value's standard deviation: 0 for a known one, and None from the estimator "paper".
    deviations: Any
    #: The estimator that ran, and remarks on the table.
    estimator: str
    notes: list[str]
    #: Given the truth: "mean" and "deviation" of the rows' squared errors, and the 95% intervals' "coverage".
    error: dict[str, float] | None


class Imputer(TransformerMixin, GraphLearner):
    """Fills the gaps of a table or a series, as `figlearn impute` does.

    It is a `GraphLearner`, with its attributes and methods, its parameters but `graph_only`, and three more.

    Parameters
    ----------
    estimator : {"blend", "model", "paper"}
        The conditional mean under a mix of the model's covariance and the sample's, that under the model's
        alone, or the paper's descent from white noise.
    max_gap : int or None
        A column's runs of more gaps than this stay empty.
    discrete : bool
        Whether a column of ratings, codes or whole numbers is filled with values of that kind.

    `seed` is also the random start of "paper". A model with groups fills each group on its own, so
    `transform` and `impute` then need `groups`, with a label for each row.
    """

    _takes_one_series = True

    def __init__(
        self,
        method: str = "auto",
        *,
        estimator: str = "blend",
        seed: int = 0,
        max_gap: int | None = None,
        discrete: bool = False,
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
        sparse: bool | None = None,
        missing: Missing = None,
        coordinates: Any = None,
        threads: int | None = None,
        progress: bool | Report | None = None,
    ) -> None:
        super().__init__(
            method,
            settings=settings,
            graph=graph,
            filter=filter,
            scale=scale,
            order=order,
            folds=folds,
            changes=changes,
            fdr=fdr,
            density=density,
            require=require,
            forbid=forbid,
            bootstrap=bootstrap,
            seed=seed,
            sparse=sparse,
            missing=missing,
            coordinates=coordinates,
            threads=threads,
            progress=progress,
        )
        self.estimator = estimator
        self.max_gap = max_gap
        self.discrete = discrete

    def transform(self, X: Any, *, groups: Any = None) -> Any:
        """X with its gaps filled: a pandas or xarray object if X is one and `fit` had one, or else an array.

        The columns must be those of `fit`, in the same order.
        """
        self._check_fitted()
        table = as_table(X)
        self._check_columns(X, table)
        self._check_places(X, table)
        values = unpacked(self._fill(table, groups, deviations=False)["values"])
        return like(X, values) if self._is_named else values

    def fit_transform(self, X: Any, y: object = None, *, groups: Any = None, covariates: Any = None) -> Any:
        """Learns from X, and fills its gaps. Columns that `groups` or `covariates` name are not returned."""
        study = as_study(X, groups, covariates)
        if len(study.tables) > 1:
            raise ValueError("one table is filled at a time; join them, and give groups=")
        self.fit(X, groups=groups, covariates=covariates)
        return self.transform(study.first, groups=study.group[1] or None)

    def impute(
        self,
        X: Any,
        *,
        groups: Any = None,
        truth: Any = None,
        record: Path | None = None,
        force: bool = False,
    ) -> Imputation:
        """Like `transform`, with standard deviations. Columns are matched by name; others stay as they are.

        `truth` holds the same rows in full, for the error. `record` names a file for `figlearn report` to
        draw, which only `force` replaces.
        """
        self._check_fitted()
        table = as_table(X)
        self._check_places(X, table)
        has_deviations = self.estimator != "paper"
        filled = self._fill(
            table,
            groups,
            deviations=has_deviations,
            truth=None if truth is None else as_table(truth, "truth").fields([]),
            record=b"" if record is None else _values.path(record, "record"),
            force=_values.flag(force, "force"),
        )
        error = filled["error"]
        return Imputation(
            like(X, unpacked(filled["values"])),
            like(X, unpacked(filled["deviations"])) if has_deviations else None,
            filled["estimator"],
            filled["notes"],
            None if error is None else dict(zip(["mean", "deviation", "coverage"], error, strict=True)),
        )

    def get_feature_names_out(self, input_features: Iterable[str] | None = None) -> NDArray[np.object_]:
        """The columns' names, which filling leaves as they are."""
        self._check_fitted()
        known = getattr(self, "feature_names_in_", None)
        if input_features is None:
            names = [f"x{number}" for number in range(self.n_features_in_)] if known is None else list(known)
        elif len(names := list(input_features)) != self.n_features_in_:
            raise ValueError(f"input_features should have length equal to {self.n_features_in_}")
        elif known is not None and names != list(known):
            raise ValueError("input_features is not equal to feature_names_in_")
        return np.array(names, dtype=object)

    def _need_of_dense_model(self) -> str:
        return "" if self.estimator == "blend" else f"estimator={self.estimator!r}"

    def _check_places(self, X: Any, table: Table) -> None:
        """A grid that was learned from a file has no names, so nothing else would show another order."""
        if self._is_named or self.coordinates_ is None or self._axes != ["longitude", "latitude"]:
            return
        own: Any = coordinate_fields(None, X, table.nodes_or_numbers())
        if own and len(own["x"]) == len(self.coordinates_):
            offsets = np.column_stack([own["x"], own["y"]]) - self.coordinates_
            if (abs((offsets + 180) % 360 - 180) > 1e-3).any():
                raise ValueError("the nodes of X are not at the model's coordinates; stack them in its order")

    def _check_columns(self, X: Any, table: Table) -> None:
        name, columns = type(self).__name__, table.values.shape[1]
        names = [str(node) for node in self.nodes_]
        if self._is_named and table.nodes is not None and table.names() != names:
            refuse_other_names(self, X)
            differing = sorted(set(names) ^ set(table.names()))
            raise ValueError(
                "The feature names should match those that were passed during fit, "
                + (f"but only one side has {some_of(differing)}" if differing else "in the same order")
                + ". The method impute matches the columns by name."
            )
        if columns != len(names):
            raise ValueError(
                f"X has {columns} features, but {name} is expecting {len(names)} features as input"
            )
        if hasattr(self, "feature_names_in_") and table.nodes is None:
            warn([f"X does not have valid feature names, but {name} was fitted with feature names"])
        elif not self._is_named and table.nodes not in (None, self.nodes_):
            warn([f"X has feature names, but {name} was fitted without feature names"])

    def _fill(self, table: Table, groups: Any, **wishes: object) -> Any:
        if groups is None and self.groups_ is not None:
            raise ValueError("the model has groups, so give groups= with a label for each row")
        labels = [] if groups is None else values_of_rows(groups, "groups", len(table.values))
        cells = cells_of(labels, "groups")
        if "" in cells:
            raise ValueError(f"groups has no label for row {cells.index('') + 1}")
        request = {
            "groups": cells,
            "estimator": _values.text(self.estimator, "estimator"),
            "order": _values.text(self.order, "order"),
            "seed": _values.count(self.seed, "seed", 2**64 - 1),
            "max_gap": None if self.max_gap is None else _values.count(self.max_gap, "max_gap", 2**63 - 1),
            "discrete": _values.flag(self.discrete, "discrete"),
            "threads": self._threads(),
            "truth": None,
            "record": b"",
        } | wishes
        names = [str(node) for node in self.nodes_] if self._is_named else []
        fields = table.fields(gap_marks(self.missing, self.nodes_, names))
        with self._as_file() as file, progress_report(self.progress) as report:
            filled = call("impute", file, fields, request, report=report)
        if self._is_named and table.nodes is not None:
            given = set(table.names())
            if absent := [node for node in self.nodes_ if str(node) not in given]:
                warn([f"X lacks the model's {some_of(absent)}"])
        warn(filled["warnings"])
        return filled


def load(path: Path, *, sparse: bool | None = None) -> Imputer:
    """The model in a file that `save` or the program wrote, as a `GraphLearner` that also fills gaps."""
    return Imputer.load(path, sparse=sparse)
