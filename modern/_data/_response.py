"""The forms in which a response is given, and the rows that have gaps.

Every function that takes data and a response takes it as values, as the name of a column, or as a
formula. `missing` is None, "raise" or "drop"; None drops for a formula and otherwise refuses.
"""

from collections.abc import Container
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from modern._data._arguments import check_apart, check_option, positions
from modern._data._formula import parse
from modern._data._frames import as_frame
from modern._data._messages import listing, warn
from modern._data._numbers import Name, Names
from modern._data._pairing import check_paired
from modern._data._tables import check_aligned, names_of

MISSING = ("raise", "drop")


def check_missing(missing: Any) -> None:
    """Refuse an unknown way to treat gaps."""
    if missing is not None:
        check_option(missing, "missing", MISSING)


def is_formula(y: Any, names: Container[Name]) -> bool:
    """Say whether `y` is a formula. A column's name comes first, even if it has a tilde."""
    return isinstance(y, str) and "~" in y and y not in names


def plain_formula(formula: str, names: Names, refusal: str) -> tuple[Name, Names, bool]:
    """Return the response and the terms of a formula of names, and whether it has an intercept."""
    model, labels = parse(formula, names), {str(name): name for name in names}
    if not model.plain:
        raise ValueError(refusal)
    for note in model.notes:
        warn(note)
    terms = tuple(labels[term[0].value] for term in model.parts)
    return labels[model.response], terms, model.intercept


def read_once(X: Any, **others: Any) -> pd.DataFrame:
    """Return X in memory, if the `others` can be paired with its rows."""
    check_paired(X, **others)
    for what, values in others.items():
        check_aligned(values, X, what)
    return pd.DataFrame(as_frame(X, "X"), copy=False)


def take_out(frame: pd.DataFrame, **roles: Any) -> tuple[pd.DataFrame, dict[str, pd.Series]]:
    """Return the other columns, and one for each role, which gives its values or names it."""
    given = {role: value for role, value in roles.items() if _is_name(value)}
    names = names_of(frame) if given else ()
    named = {role: positions(name, names, role) for role, name in given.items()}
    check_apart(names, **named)
    columns = {
        role: frame.iloc[:, named[role][0]] if role in named else _column(value, frame, role)
        for role, value in roles.items()
        if value is not None or role == "y"
    }
    taken = [frame.columns[j] for (j,) in named.values()]
    return frame.drop(columns=taken) if taken else frame, columns


def _is_name(value: Any) -> bool:
    """A name may stand alone in a list, as the searches' `responses` do."""
    is_listed = isinstance(value, list | tuple) and len(value) == 1 and isinstance(value[0], str)
    return is_listed or np.isscalar(value)


def _column(values: Any, frame: pd.DataFrame, what: str) -> pd.Series:
    table = as_frame(values, what)
    if table.shape != (len(frame), 1):
        shape = table.shape if table.shape[1] > 1 else table.shape[:1]
        raise ValueError(
            f"{what} has shape {shape}: give one value for each of the {len(frame)} rows"
        )
    if isinstance(table, np.ndarray):
        return pd.Series(table[:, 0], frame.index)
    name = table.columns[0]
    return table.iloc[:, 0].set_axis(frame.index).rename(name if isinstance(name, str) else None)


def complete_rows(missing: str | None, **tables: pd.DataFrame | pd.Series) -> NDArray[np.bool_]:
    """Say which rows have no gap in any of the tables. Unless told to drop others, refuse."""
    incomplete: Any = False
    gappy = []
    for what, table in tables.items():
        gaps = np.atleast_2d(table.isna().to_numpy(bool).T)
        if gaps.any():
            gappy += pd.DataFrame(table).columns[gaps.any(axis=1)].tolist()
            if missing != "drop":
                refuse_gaps(what, gappy)
        incomplete = incomplete | gaps.any(axis=0)
    if gappy:
        if incomplete.all():
            raise ValueError(
                f"no row is complete, for the gaps in {listing(gappy)}: leave some of them out"
            )
        warn_incomplete(int(incomplete.sum()), len(incomplete))
    return ~incomplete


def refuse_gaps(what: str, columns: Any) -> None:
    """Refuse a table for the gaps in these columns."""
    raise ValueError(
        f"{what} has missing values (NaN) in column {listing(columns)}: "
        "drop or fill those rows, or pass missing='drop'"
    )


def warn_incomplete(count: int, total: int) -> None:
    """Say how many rows were left out for their gaps."""
    warn(f"left out because incomplete: {count:,} of the {total:,} rows")
