"""A table in a file that knows the names and the types of its columns."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

NUMBERS, LOGICAL, TEXT, EMPTY = "numbers", "true or false", "text", "empty"
MOST_CELLS = 250_000_000  # of a file that is read whole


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
    value_labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    variable_labels: dict[str, str] = field(default_factory=dict)


def from_columns(names: Sequence[Any], columns: Sequence[pd.Series], **more: Any) -> Stored:
    """Wrap a table that is already in memory."""

    def batches(positions: Sequence[int], rows: int) -> Iterator[list[Any]]:
        chosen = [_converted(columns[j], kinds[j]) for j in positions]
        for start in range(0, len(columns[0]), rows):
            yield [column[start : start + rows] for column in chosen]

    kinds = list(map(_kind, columns))
    names = list(map(str, names))
    factors = [name for name, x in zip(names, columns, strict=True) if x.dtype == "category"]
    return Stored(names, kinds, batches, factors=factors, **more)


def as_levels(column: pd.Series) -> pd.Categorical:
    """Return text or dates as a Categorical of strings, keeping any order of levels."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object).map(str, na_action="ignore").astype("category")
    levels = column.array.rename_categories(str).as_unordered()
    return levels.set_categories([each for each in levels.categories if each.strip()])


def _kind(column: pd.Series) -> str:
    if column.isna().all():
        return EMPTY
    if pd.api.types.infer_dtype(column) in ("integer", "floating", "mixed-integer-float"):
        return NUMBERS  # whole numbers with gaps come as objects
    return {"b": LOGICAL, "i": NUMBERS, "u": NUMBERS, "f": NUMBERS}.get(column.dtype.kind, TEXT)


def _converted(column: pd.Series, kind: str) -> Any:
    if kind == EMPTY:
        return np.full(len(column), np.nan)
    return as_levels(column) if kind == TEXT else column.to_numpy(dtype=float, na_value=np.nan)
