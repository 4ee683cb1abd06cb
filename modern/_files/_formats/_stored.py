"""A table in a file that knows the names and the types of its columns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from modern._files._formats._dates import PERIOD, Dating, spelt_dates

NUMBERS, LOGICAL, TEXT, EMPTY = "numbers", "true or false", "text", "empty"
PERIODS = "dates"  # counts of months and the like, which are numbers only if they are asked for
LISTS = "lists"  # which are never read


@dataclass(frozen=True)
class Stored:
    """`batches(positions, rows)` yields those columns, about so many rows at a time.

    Numbers, true and false come as doubles. Anything else comes as a Categorical of strings.
    """

    names: list[str]
    kinds: list[str]
    batches: Callable[[Sequence[int], int], Iterator[list[Any]]]
    index: Sequence[str] = ()  # columns that pandas stored as its index
    row_names: Sequence[str] | None = None
    single: Sequence[str] = ()  # columns stored in single precision
    factors: Sequence[str] = ()  # columns that the file declares to be categories
    ordered: Sequence[str] = ()  # those whose levels it declares to have an order
    weight: str | None = None  # the column that it declares to be the rows' weights
    value_labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    variable_labels: dict[str, str] = field(default_factory=dict)


class Column(NamedTuple):
    """A column in memory, with what its file declares about it."""

    name: str
    values: pd.Series
    label: str | None = None
    value_labels: Mapping[Any, str] = {}
    dating: Dating | None = None
    single: bool = False
    marks_gaps: bool = False  # whether its file has a mark for a gap, so that blank text is none


def from_columns(
    columns: Sequence[Column], row_names: Sequence[str] | None = None, weight: str | None = None
) -> Stored:
    """Wrap a table that is already in memory."""

    def batches(positions: Sequence[int], rows: int) -> Iterator[list[Any]]:
        chosen = [_converted(columns[j], kinds[j]) for j in positions]
        for start in range(0, len(columns[0].values), rows):
            yield [column[start : start + rows] for column in chosen]

    kinds = list(map(_kind, columns))
    factors = [column for column in columns if column.values.dtype == "category"]
    return Stored(
        [column.name for column in columns],
        kinds,
        batches,
        row_names=row_names or None,
        single=[column.name for column in columns if column.single],
        factors=[factor.name for factor in factors],
        ordered=[factor.name for factor in factors if factor.values.cat.ordered],
        weight=weight,
        value_labels={column.name: _by_code(column) for column in columns if column.value_labels},
        variable_labels={column.name: column.label for column in columns if column.label},
    )


def as_levels(column: pd.Series, *, keep_blank: bool = False) -> pd.Categorical:
    """Return text or dates as a Categorical of strings, keeping any order of levels."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object).map(str, na_action="ignore").astype("category")
    levels = column.array.rename_categories(str).as_unordered()
    return levels.set_categories([name for name in levels.categories if keep_blank or name.strip()])


def _by_code(column: Column) -> dict[Any, str]:
    return {
        int(code) if isinstance(code, float) and code.is_integer() else code: label
        for code, label in column.value_labels.items()
    }


def _kind(column: Column) -> str:
    values = column.values
    if values.dtype == float and not column.dating:  # pandas is slow over many short columns
        return EMPTY if np.isnan(values.to_numpy()).all() else NUMBERS
    if values.isna().all():
        return EMPTY
    kind = {"b": LOGICAL, "i": NUMBERS, "u": NUMBERS, "f": NUMBERS}.get(values.dtype.kind, TEXT)
    if pd.api.types.infer_dtype(values) in ("integer", "floating", "mixed-integer-float"):
        kind = NUMBERS  # whole numbers with gaps come as objects
    if column.dating and kind == NUMBERS:
        return PERIODS if column.dating.kind == PERIOD else TEXT
    return kind


def _converted(column: Column, kind: str) -> Any:
    values = column.values
    if kind == EMPTY:
        return np.full(len(values), np.nan)
    if kind != TEXT:
        return values.to_numpy(dtype=float, na_value=np.nan)
    is_date = column.dating and _kind(column._replace(dating=None)) == NUMBERS
    texts = spelt_dates(values, column.dating) if column.dating and is_date else values
    return as_levels(texts, keep_blank=column.marks_gaps)
