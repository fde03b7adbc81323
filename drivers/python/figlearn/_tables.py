"""Arrays and frames, as the library's tables."""

import collections
import dataclasses
import importlib.util
import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from . import _values
from ._messages import BadType, some_of, warn
from ._values import Matrix, is_a

Missing = float | str | Iterable[float | str] | Mapping[Any, Any] | None


@dataclasses.dataclass
class Table:
    #: What messages call it.
    name: str
    kind: str
    values: Matrix
    #: The columns' own labels, if they have any.
    nodes: list[Hashable] | None = None
    #: The rows' pandas index, unless it only counts them.
    index: Any = None

    def nodes_or_numbers(self) -> list[Hashable]:
        return list(range(self.values.shape[1])) if self.nodes is None else self.nodes

    def names(self) -> list[str]:
        return [_values.text(str(node), f"a column's name in {self.name}") for node in self.nodes or []]

    def fields(self, missing: list[str]) -> dict[str, object]:
        return {
            "name": self.name,
            "format": self.kind,
            "values": _values.packed(self.values),
            "names": self.names(),
            "labels": [] if self.index is None else _row_labels(self.index, self.name),
            "label_heading": "" if self.index is None else _label_heading(self.index),
            "missing": missing,
            "axes": [],
            "coordinates_file": b"",
        }


def as_table(given: Any, name: str = "X") -> Table:
    table = _convert(given, name)
    for size, unit in zip(table.values.shape, ["sample", "feature"], strict=True):
        if size == 0:
            raise ValueError(
                f"{name} has 0 {unit}(s) (shape={table.values.shape}) while a minimum of 1 is required."
            )
    if twice := [text for text, times in collections.Counter(table.names()).items() if times > 1]:
        raise ValueError(f"{name} has several columns called {some_of(twice)}; give each a name of its own")
    return table


def is_frame(given: Any) -> bool:
    kinds = [("pandas", "DataFrame"), ("xarray", "DataArray"), ("polars", "DataFrame")]
    return _is_arrow(given) or any(is_a(given, *kind) for kind in kinds)


def _is_arrow(given: Any) -> bool:
    return is_a(given, "pyarrow", "Table") or is_a(given, "pyarrow", "RecordBatch")


def _stored_index(frame: Any) -> list[str]:
    """The columns in which Arrow keeps a pandas index."""
    metadata = frame.schema.pandas_metadata if _is_arrow(frame) else None
    return [name for name in (metadata or {}).get("index_columns", []) if name in frame.schema.names]


def like(given: Any, values: Matrix) -> Any:
    """The values, with the labels of the pandas or xarray object that they came from."""
    if is_a(given, "pandas", "DataFrame"):
        import pandas

        return pandas.DataFrame(values, index=given.index, columns=given.columns)
    if is_a(given, "xarray", "DataArray"):
        return given.copy(data=values)
    if is_a(given, "xarray", "Dataset"):
        return given.copy(data=dict(zip(given.data_vars, values.T, strict=True)))
    return values


def as_matrix(given: Any, name: str) -> Matrix:
    if isinstance(given, str | bytes) or hasattr(given, "__fspath__"):
        raise BadType(f"{name} must be an array or a frame; read the file first, with pandas for example")
    if hasattr(given, "toarray"):
        raise BadType(f"{name} is sparse, where an absent cell may be a zero or a gap; pass {name}.toarray()")
    values = _numbers(given, name)
    if values.ndim != 2:
        raise ValueError(
            f"{name} has the shape {values.shape}. Reshape your data to a row for each observation and a "
            "column for each node."
        )
    return values


def _convert(given: Any, name: str) -> Table:
    if is_a(given, "xarray", "DataArray"):
        if given.ndim != 2:
            raise ValueError(
                f"{name} has the dimensions {given.dims}, but needs one for the rows and one for the nodes; "
                f'a grid needs {name}.stack(node=["lat", "lon"])'
            )
        return _from_pandas(given.to_pandas(), name, "xarray DataArray")
    if is_a(given, "xarray", "Dataset"):
        if len(given.sizes) != 1:
            raise ValueError(f"{name} has the dimensions {tuple(given.sizes)}; choose one of its variables")
        return _from_pandas(given.to_dataframe()[list(given.data_vars)], name, "xarray Dataset")
    if is_a(given, "pandas", "DataFrame"):
        return _from_pandas(given, name, "pandas DataFrame")
    if is_frame(given):
        index = _stored_index(given)
        if index and importlib.util.find_spec("pandas"):
            return _from_pandas(given.to_pandas(), name, "frame")
        names = given.schema.names if _is_arrow(given) else given.columns
        nodes = [node for node in names if node not in index]
        return Table(name, "frame", _stack([given[node] for node in nodes], nodes, len(given), name), nodes)
    return Table(name, "array", as_matrix(given, name))


def _from_pandas(frame: Any, name: str, kind: str) -> Table:
    import pandas

    if _holds_times(frame.columns):
        raise ValueError(f"{name} has times as its columns, where the nodes belong; pass {name}.T")
    nodes = list(frame.columns)
    if all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in set(frame.dtypes)):
        values = frame.to_numpy(dtype=np.float64)
    else:
        values = _stack([column for _, column in frame.items()], nodes, len(frame), name)
    only_counts = frame.index.equals(pandas.RangeIndex(len(frame)))
    return Table(name, kind, values, nodes, None if only_counts else frame.index)


def _stack(columns: list[Any], nodes: list[Hashable], rows: int, name: str) -> Matrix:
    values = np.empty((rows, len(nodes)))
    for j, (node, column) in enumerate(zip(nodes, columns, strict=True)):
        advice = "; drop it, or if it labels the rows make it the index of a pandas frame"
        place = f"{name}, column {node!r},"
        if holds_labels(column):
            raise BadType(f"{place} is not all numbers (it holds texts or categories){advice}")
        values[:, j] = _numbers(column, place, advice)
    return values


def holds_labels(column: Any) -> bool:
    """Postcodes and categories are no measurements, even if they are digits."""
    if str(getattr(column, "dtype", "")) == "category":
        return True
    cells = np.asarray(column)
    return cells.dtype.kind in "OSU" and any(isinstance(cell, str | bytes) for cell in cells)


def _numbers(given: Any, name: str, advice: str = "") -> Matrix:
    try:
        if is_a(given, "pandas", "Series") and given.dtype.kind not in "cmM":
            return np.asarray(given.to_numpy(dtype=object, na_value=np.nan).astype(np.float64))
        kind = getattr(getattr(given, "dtype", None), "kind", None) or np.asarray(given).dtype.kind
        if kind == "c":
            raise ValueError("Complex data not supported")
        if kind in "mMV":
            raise ValueError("it holds records" if kind == "V" else "it holds times")
        if isinstance(given, np.ma.MaskedArray):
            return np.asarray(np.ma.filled(given.astype(np.float64), np.nan))
        return np.asarray(np.asarray(given), dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise BadType(f"{name} is not all numbers ({error}){advice}") from None


def _holds_times(index: Any) -> bool:
    times = ("datetime64", "datetime", "date", "period", "timedelta64")
    return index.inferred_type in times or is_a(index, "xarray", "CFTimeIndex")


def _time_axis(index: Any) -> Any:
    """None if the index does not plainly tell the order of time."""
    import pandas

    if index.nlevels == 1:
        # Sorting a table by its dates can leave its old row numbers falling.
        is_left_over = index.name is None and index.dtype.kind in "iu" and index.is_monotonic_decreasing
        return None if is_left_over else index
    levels = {str(name).lower(): index.get_level_values(k) for k, name in enumerate(index.names)}
    if "year" in levels and set(levels) <= {"year", "month", "day", "hour", "minute", "second"}:
        parts = pandas.DataFrame({"month": 1, "day": 1} | levels)
        return pandas.DatetimeIndex(pandas.to_datetime(parts, errors="coerce"))
    times = [level for level in map(index.get_level_values, range(index.nlevels)) if _holds_times(level)]
    return times[0] if len(times) == 1 else None


def _label_heading(given: Any) -> str:
    """Times count as the rows' own unless the index has a name, which may be "born"."""
    index = _time_axis(given)
    if index is None:
        return ""
    if is_a(index, "pandas", "TimedeltaIndex") or (index.name is None and _holds_times(index)):
        return "time"
    return _values.text(str(index.name), "the name of the index")


def _row_labels(given: Any, name: str) -> list[str]:
    """The texts that a CSV file would hold, so that the program's rules for times apply."""
    index = _time_axis(given)
    if index is None:
        if len(given) > 1 and given.is_monotonic_decreasing:
            warn([f"the index of {name} falls but holds no times, so its rows were taken as oldest first"])
        return []
    if is_a(index, "pandas", "PeriodIndex"):
        index = index.to_timestamp()
    elif is_a(index, "pandas", "TimedeltaIndex"):
        index = index.total_seconds()
    labels = np.where(index.isna(), "", index.astype(str).to_numpy(dtype=object)).tolist()
    _values.text("".join(map(str, labels)), f"the index of {name}")
    return list(map(str, labels))


def gap_marks(missing: Any, nodes: list[Hashable], names: list[str]) -> list[str]:
    """`nodes` are what the user calls the columns, and `names` is what the library does, or empty."""
    if not hasattr(missing, "items"):
        return _gap_marks(missing)
    name_of = {str(node): names[k] if names else f"p{k}" for k, node in enumerate(nodes)}
    marks = {str(column): _gap_marks(marks) for column, marks in missing.items()}
    if strangers := [column for column in marks if column not in name_of]:
        raise ValueError(f"missing has {some_of(strangers)}, but the columns are {some_of(nodes)}")
    return [f"{name_of[column]}={mark}" for column in marks for mark in marks[column]]


def _gap_marks(marks: object) -> list[str]:
    if isinstance(marks, Iterable) and not isinstance(marks, str):
        return [_gap_mark(mark) for mark in marks]
    return [] if marks is None else [_gap_mark(marks)]


def _gap_mark(mark: object) -> str:
    if isinstance(mark, str):
        return _values.text(mark, "missing")
    if isinstance(mark, bool) or not isinstance(mark, numbers.Real):
        raise BadType(f"missing must hold numbers, not {mark!r}")
    return repr(float(mark))
