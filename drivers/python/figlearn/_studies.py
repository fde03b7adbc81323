"""Several tables, or one with groups and covariates, as the library's study."""

import dataclasses
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from . import _values
from ._messages import BadType, some_of
from ._tables import Table, as_table, is_frame
from ._values import is_a

#: Its name, and its cells as texts.
Column = tuple[str, list[str]]


@dataclasses.dataclass
class Study:
    tables: list[Table]
    #: Each table's name as a group.
    names: list[Hashable]
    #: The first table as the user gave it, without the columns that describe its rows.
    first: Any
    group: Column
    condition: Column
    covariates: list[Column]
    #: The user's own label for each text in `group`.
    labels: dict[str, Hashable]

    def fields(self, of_table: Callable[[Table], dict[str, object]]) -> dict[str, object]:
        names = [_values.text(str(name), "a table's name") for name in self.names]
        return {
            "tables": [
                of_table(table) | {"group_name": name} for table, name in zip(self.tables, names, strict=True)
            ],
            "group": self.group,
            "condition": self.condition,
            "covariates": self.covariates,
            "is_plain": len(self.tables) == 1 and not self.group[1] and not self.covariates,
        }


def as_study(given: Any, groups: Any = None, covariates: Any = None, labels: Any = None) -> Study:
    """`given` is a table, or a list or a dict of them.

    Each of the others has a value for each row or for each table, or names a column of the tables.
    """
    is_one = not _holds_tables(given)
    parts = {0: given} if is_one else dict(given if isinstance(given, Mapping) else enumerate(given))
    if len({str(name) for name in parts}) < len(parts):
        raise ValueError("the tables' names must differ as texts")
    wishes = [("groups", groups), ("labels", labels), *_each_covariate(covariates)]
    named = [wish for _, wish in wishes if isinstance(wish, str)]
    if len(set(named)) < len(named):
        raise ValueError(f"a column can have one role, and these are named: {some_of(named)}")
    rests = [_without(part, named) for part in parts.values()]
    tables = [
        as_table(rest, "X" if is_one else f"X[{name!r}]") for name, rest in zip(parts, rests, strict=True)
    ]
    for table in tables[1:]:
        if set(table.names()) != set(tables[0].names()):
            odd = sorted(set(table.names()) ^ set(tables[0].names()))
            raise ValueError(f"{table.name} and {tables[0].name} differ in the columns {some_of(odd)}")
    lengths = [len(table.values) for table in tables]
    is_named = isinstance(given, Mapping)
    values = [[] if wish is None else _of_rows(wish, role, parts, lengths, is_named) for role, wish in wishes]
    columns = [
        ("" if wish is None else _name_of(wish, role), cells_of(own, role))
        for (role, wish), own in zip(wishes, values, strict=True)
    ]
    own_labels = {str(name): name for name in parts} if groups is None else {}
    own_labels |= zip(columns[0][1], values[0], strict=True)
    return Study(tables, list(parts), rests[0], columns[0], columns[1], columns[2:], own_labels)


def cells_of(values: list[Any], name: str) -> list[str]:
    cells = [_cell(value) for value in values]
    _values.text("".join(cells), name)
    return cells


def _cell(value: object) -> str:
    if value is None or str(value) in ("nan", "<NA>", "NaT"):
        return ""
    # A gap turns a column of whole numbers into floats.
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _holds_tables(given: Any) -> bool:
    if not isinstance(given, list | tuple | dict) or len(given) == 0:
        return False
    first = next(iter(given.values() if isinstance(given, Mapping) else given))
    return is_frame(first) or is_a(first, "xarray", "Dataset") or np.ndim(first) == 2


def _without(table: Any, names: list[str]) -> Any:
    if not names:
        return table
    if not is_a(table, "pandas", "DataFrame"):
        raise BadType(f"{names[0]!r} names a column, which takes a pandas frame; or give its values")
    if absent := [name for name in names if name not in table.columns]:
        raise ValueError(f"X has no column {some_of(absent)} among {some_of(table.columns)}")
    return table.drop(columns=names)


def _each_covariate(given: Any) -> list[tuple[str, Any]]:
    """A name for each, and its values or the name of its column."""
    if given is None:
        return []
    if isinstance(given, str):
        return [(given, given)]
    if is_frame(given):
        return [(str(name), given[name]) for name in getattr(given, "column_names", given.columns)]
    if isinstance(given, Mapping):
        return [(str(name), values) for name, values in given.items()]
    if _holds_tables(given):
        each = [dict(_each_covariate(part)) for part in given]
        if any(set(own) != set(each[0]) for own in each):
            raise ValueError("each table's covariates must have the same columns")
        return [(name, [value for own in each for value in _as_list(own[name], name)]) for name in each[0]]
    are_texts = isinstance(given, list | tuple) and all(isinstance(name, str) for name in given)
    if are_texts and len(set(given)) == len(given):
        return [(name, name) for name in given]
    if np.ndim(given) == 2:
        return [(f"covariate {k + 1}", own) for k, own in enumerate(np.asarray(given, dtype=object).T)]
    return [("covariate", given)]


def _name_of(wish: Any, role: str) -> str:
    name = wish if isinstance(wish, str) else getattr(wish, "name", None)
    return _values.text(role if name is None or name == "" else str(name), role)


def _as_list(given: Any, name: str) -> list[Any]:
    values = np.asarray(given, dtype=object)
    if values.ndim != 1:
        raise BadType(f"{name} must be one column of values, and has the shape {values.shape}")
    return [value.item() if isinstance(value, np.generic) else value for value in values]


def values_of_rows(given: Any, name: str, rows: int) -> list[Any]:
    values = _as_list(given, name)
    if len(values) != rows:
        raise ValueError(f"{name} has {len(values)} values for {rows} rows")
    return values


def _in_order_of(parts: dict[Any, Any], wish: Any, name: str) -> Any:
    """A dict, or a Series with a value for each table, is matched by the tables' names as texts."""
    if not isinstance(wish, Mapping) and not is_a(wish, "pandas", "Series"):
        return wish
    by_text = {str(key): value for key, value in wish.items()}
    if len(by_text) < len(wish):
        raise ValueError(f"{name} has several values under one name")
    if absent := [key for key in parts if str(key) not in by_text]:
        raise ValueError(
            f"{name} has nothing for the tables {some_of(absent)}; give a list to match them by position"
        )
    return [by_text[str(key)] for key in parts]


def _of_rows(wish: Any, name: str, parts: dict[Any, Any], lengths: list[int], is_named: bool) -> list[Any]:
    if isinstance(wish, str):
        return [value for part in parts.values() for value in _as_list(part[wish], name)]
    if len(parts) == 1:
        return values_of_rows(wish, name, lengths[0])
    if isinstance(wish, Mapping) or (is_named and np.size(wish) != sum(lengths)):
        wish = _in_order_of(parts, wish, name)
    values = _as_list(wish, name)
    if len(values) == len(parts):
        return [value for value, length in zip(values, lengths, strict=True) for _ in range(length)]
    if len(values) != sum(lengths):
        raise ValueError(
            f"{name} has {len(values)} values for {len(parts)} tables of {sum(lengths)} rows in all"
        )
    return values
