"""Totals that bear an ordinary name: a country above its states, or the groups of a pivot table."""

import numpy as np

from modern._data._numbers import Floats

_MAX_GROUPS = 1_000


def named_totals(values: Floats) -> list[int]:
    """Return the rows that are exact sums of others, if together they sum up the whole table."""
    if len(values) < 4 or values.shape[1] < 2:
        return []
    values, last = np.nan_to_num(values), len(values) - 1
    with np.errstate(over="ignore", invalid="ignore"):
        if (heads := _heads(values[1:])) and _is_sum(values[0], values[1:][heads].sum(axis=0), 1):
            return [0, *(i + 1 for i in heads)]
        if _is_sum(values[0], values[1:].sum(axis=0), 0.5):  # some columns may hold rates
            return [0]
        return _heads(values) or [last - i for i in _heads(values[::-1])]


def _heads(values: Floats) -> list[int]:
    """Return the first row of each group, if two or more groups fill the table."""
    heads: list[int] = []
    running, start = values.cumsum(axis=0), 0
    while start < len(values) and len(heads) < _MAX_GROUPS:
        ends = np.flatnonzero(_is_sum(values[start], running[start + 1 :] - running[start], 1))
        if not len(ends):
            return []
        heads.append(start)
        start += 2 + int(ends[0])
    # Rows that merely come in equal pairs would be groups of one.
    return heads if start == len(values) and 2 <= len(heads) <= len(values) / 3 else []


def _is_sum(row: Floats, sums: Floats, share: float) -> np.ndarray:
    """Say whether each of `sums` equals the row in that share of columns, two of them not 0."""
    equal = np.isclose(sums, row, rtol=1e-9, atol=0)
    enough = (equal & (row != 0)).sum(axis=-1) >= 2
    return enough & (equal.mean(axis=-1) >= share)
