"""Pieces as DataFrames, and these joined into one with the levels of its factors in order."""

import re
from typing import Any

import pandas as pd
from pandas.api.types import union_categoricals

from modern._data._factors import MAX_ORDERED_LEVELS
from modern._data._messages import warn
from modern._files._cells import TRUTHS, canonical, tidy
from modern._files._formats._stored import LOGICAL, NUMBERS, PERIODS
from modern._files._table._columns import Columns, Piece

_MAX_COMPARED = 50  # a raw table also has columns of names, which no model uses


def as_frame(piece: Piece, columns: Columns) -> pd.DataFrame:
    frame = pd.DataFrame(piece.values, piece.row_names, columns.named(columns.numeric), copy=False)
    if columns.single and not columns.raw:  # so that rounding is not taken for information
        frame = frame.astype({name: "float32" for name in frame if name in columns.single})
    if not piece.levels:
        return frame
    levels = dict(zip(columns.named(columns.factors), piece.levels, strict=True))
    frame = pd.concat([frame, pd.DataFrame(levels, frame.index)], axis=1)
    return frame[columns.named(sorted(columns.numeric + columns.factors))]


def joined(frames: list[pd.DataFrame], columns: Columns) -> pd.DataFrame:
    table = pd.concat(frames, ignore_index=frames[0].index.dtype.kind == "i")
    for j in columns.factors:
        name = columns.names[j]
        table[name] = _factor([frame[name].array for frame in frames], j, columns)
    return table


def _factor(parts: list[pd.Categorical], j: int, columns: Columns) -> pd.Categorical:
    """Keep the order of levels that a file stores. Otherwise sort them, numbers as numbers."""
    parts = [part.set_categories(part.categories.astype(object)) for part in parts]
    alike = all(part.categories.equals(parts[0].categories) for part in parts)
    is_ordered = columns.names[j] in columns.ordered
    factor = union_categoricals(parts, sort_categories=not alike and not is_ordered)
    if columns.kinds[j] in (NUMBERS, LOGICAL, PERIODS):
        mark = columns.facts.get("decimal mark") or "."
        values = {level: _value(level, mark) for level in factor.categories}
        spellings = {re.sub(r"[.,]0+$", "", str(level)) for level in values}
        # As codes, 1.1 and 1.10 are two levels.
        are_codes = columns.kinds[j] == NUMBERS and len(spellings) > len(set(values.values()))
        if None not in values.values() and not are_codes:
            factor = pd.Categorical(factor.map(values, na_action="ignore").astype(float))
            factor = factor.rename_categories(_level_names(list(factor.categories), j, columns))
    if not columns.raw or len(factor.categories) <= _MAX_COMPARED:
        _notice_lookalikes(list(factor.categories), columns.names[j])
    factor = factor.rename_categories(pd.Index(list(factor.categories)))
    if is_ordered and len(factor.categories) > MAX_ORDERED_LEVELS:
        warn(
            f"{columns.names[j]!r} has over {MAX_ORDERED_LEVELS} levels, so it is read as unordered"
        )
    elif is_ordered:
        factor = factor.as_ordered()
    return factor if columns.raw else factor.remove_unused_categories()


def _value(level: Any, mark: str) -> float | None:
    if not isinstance(level, str):
        return level
    number = canonical(level, mark) or canonical(level, "," if mark == "." else ".")
    return TRUTHS.get(tidy(level)) if number is None else float(number)


def _level_names(values: list[float], j: int, columns: Columns) -> list[Any]:
    """Name numbers by their labels in an SPSS or Stata file. A raw table keeps the codes."""
    codes = list(map(int, values)) if all(x.is_integer() for x in values) else values
    labels = {} if columns.raw else columns.value_labels.get(columns.names[j], {})
    named = [labels.get(code, str(code)) for code in codes]
    return named if labels and len(set(named)) == len(named) else codes


def _notice_lookalikes(levels: list[Any], name: str) -> None:
    """Point out levels that differ only in case, in width or by a full stop."""
    seen: dict[str, str] = {}
    for level in (
        candidate for candidate in levels if isinstance(candidate, str) and len(candidate) > 1
    ):
        if (first := seen.setdefault(tidy(level).rstrip(".,;"), level)) != level:
            warn(f"{first!r} and {level!r} are two levels of {name!r}: if they are one, correct it")
            return
