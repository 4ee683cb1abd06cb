"""Constant columns, which no port notices.

A running mean leaves rounding noise of most constants. A port takes that noise for data: it finds
correlations in it, and may choose the column. So whoever calls a port looks at the data first.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from legacy import Array, Matrix
from legacy._internals import block, errors, vector

_ROUNDING = 8 * np.finfo(float).eps  # the range of a total of shares, relative to that total


def constant_names(rows: Any, names: Sequence[Any], weights: Any = None) -> list[Any]:
    """Name the columns that vary by no more than rounding, in the rows that have any weight."""
    values = np.asarray(rows, dtype=float)
    if weights is not None:
        values = values[np.asarray(weights, dtype=float) != 0]
    if len(values) < 2:
        return []
    low, high = values.min(axis=0) / 2, values.max(axis=0) / 2  # halved, so as not to overflow
    is_constant = np.isfinite(high) & (high - low <= _ROUNDING * np.abs(high))
    return [name for name, constant in zip(names, is_constant, strict=True) if constant]


def refuse_constants(rows: Any, names: Sequence[Any]) -> None:
    """Raise ValueError if a port would be asked for the correlations of a constant."""
    if constant := constant_names(rows, names):
        subject, them = _subject(constant)
        have = "have" if constant[1:] else "has"
        raise ValueError(f"{subject} constant and {have} no correlations: leave {them} out")


def constants_notice(rows: Any, names: Sequence[Any], weights: Any = None) -> str | None:
    """Return the warning for a port that can run with a constant, or None if there is none."""
    if not (constant := constant_names(rows, names, weights)):
        return None
    subject, them = _subject(constant)
    return f"{subject} constant, so whatever the port computes for {them} is rounding noise"


def regression_notice(
    mean: str, weight: str, n: int, m: int, x: Matrix, name: Array, isx: Array, y: Array, wt: Array
) -> str | None:
    """Return that warning for the data of G02EEF. Without a mean, a constant is a real term."""
    used = [j for j in range(1, m + 1) if isx[j] > 0]
    if mean[:1].upper() != "M" or not used:
        return None
    names = [str(name[j]).strip() or f"column {j}" for j in used]
    weights = vector(wt, n) if errors.is_weighted(weight) else None
    return constants_notice(np.c_[block(x, n, used), vector(y, n)], [*names, "Y"], weights)


def g02eef_notice(call: Mapping[str, Any]) -> str | None:
    """Return it for a call of G02EEF that is the first, and has valid arguments."""

    def called(function: Callable[..., Any]) -> Any:
        return function(*(call[name] for name in inspect.signature(function).parameters))

    is_due = call["istep"].value == 0 and not called(errors.g02eef_fault)
    return called(regression_notice) if is_due else None


def _subject(names: Sequence[Any]) -> tuple[str, str]:
    listed = ", ".join(map(repr, names))
    return (f"{listed} are", "them") if names[1:] else (f"{listed} is", "it")
