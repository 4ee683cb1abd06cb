"""From the arrays and frames that users hold to finite doubles with names."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from modern._data._arguments import check_unique, positions
from modern._data._messages import listing, warn
from modern._data._numbers import Floats, Names

MAX_VARIABLES = 25_000
"""The most variables whose matrix of correlations is formed. At the limit it takes 5 GB."""


def check_width(count: int, what: str = "variables") -> None:
    """Refuse a matrix too large to form."""
    if count > MAX_VARIABLES:
        raise ValueError(
            f"{count:,} {what} exceed the limit of {MAX_VARIABLES:,} for a matrix of correlations: "
            "use fewer, or linear stepwise selection on the raw data, which needs no matrix"
        )


def check_columns(data: Any) -> None:
    """As `check_width`, for a table that has not been copied or computed yet."""
    for count in getattr(data, "shape", ())[1:2]:
        check_width(count)


def as_table(data: Any, what: str = "data", least_rows: int = 2) -> tuple[Floats, Names]:
    """Return finite doubles of shape (rows, columns), never to be written to, and their names."""
    if isinstance(data, pd.Series):
        data = data.to_frame()
    elif isinstance(data, dict):
        data = pd.DataFrame(data)
    if isinstance(data, pd.DataFrame):
        names = check_unique(data.columns)
    else:
        data = _as_matrix(data, what)
        names = tuple(range(data.shape[1]))
    if len(data) < least_rows or not names:
        raise ValueError(
            f"{what} has {len(data)} rows and {len(names)} columns: "
            f"it needs at least {least_rows} and 1"
        )
    if not (isinstance(data, np.ndarray) and data.dtype.kind in "biuf"):
        data = _as_numbers(pd.DataFrame(data), names, what)
    values = np.asarray(data, dtype=float)
    if not np.isfinite(values).all():
        _refuse_gaps(values, names, what)
    return values, names


def notice_matrix(values: Floats) -> None:
    """Point out observations that look like a matrix of correlations or covariances."""
    if len(values) == values.shape[1] > 2 and np.allclose(values, values.T, rtol=1e-9, atol=0):
        warn(
            "the table is square and symmetric, but is taken as observations: "
            "if it is a matrix, use --matrix, or in Python Moments.from_matrix"
        )


def as_vector(data: Any, rows: Any, what: str) -> Floats:
    """Return finite doubles, one for each row of the table `rows`."""
    if isinstance(data, str):
        raise ValueError(
            f"{what} is the name {data!r}: give the column itself, and leave it out of X"
        )
    labelled = all(isinstance(each, pd.Series | pd.DataFrame) for each in (data, rows))
    values, _ = as_table(data, what, least_rows=1)
    if values.shape != (len(rows), 1):
        raise ValueError(
            f"{what} has shape {np.shape(data)}: give one value for each of the {len(rows)} rows"
        )
    if labelled and not data.index.equals(rows.index):
        raise ValueError(f"{what} and X have different row labels: align them, or pass arrays")
    return values[:, 0]


def columns_for(data: Any, names: Names, wanted: Names) -> Floats:
    """Return the `wanted` columns of new rows, for a fit made on the columns `names`."""
    if isinstance(data, pd.Series) and len(names) > 1:
        data = data.to_frame().T
    labels = set(data.columns) if isinstance(data, pd.DataFrame) else None
    if labels is not None and (names != tuple(range(len(names))) or labels >= set(wanted)):
        data = data.iloc[:, list(positions(wanted, check_unique(data.columns), "the fit"))]
    else:
        data = _as_matrix(data, "X")
        if data.shape[1] != len(names):
            raise ValueError(f"X has {data.shape[1]} columns: give the {len(names)} of the fit")
        data = pd.DataFrame(data[:, [names.index(name) for name in wanted]], columns=list(wanted))
    return as_table(data, "X", least_rows=0)[0] if wanted else np.empty((len(data), 0))


def _as_matrix(data: Any, what: str) -> NDArray[Any]:
    if np.ma.isMaskedArray(data):
        data = np.ma.filled(data.astype(float), np.nan)
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(f"the rows of {what} differ in length: give each the same") from None
    if array.dtype.kind in "US":
        array = np.array(data, dtype=object)  # so that numbers beside a word stay numbers
    if array.ndim not in (1, 2):
        raise ValueError(
            f"{what} is not a table ({type(data).__name__}, {array.ndim} dimensions): "
            "give a DataFrame or an array of rows by columns"
        )
    return array[:, None] if array.ndim == 1 else array


def _as_numbers(frame: pd.DataFrame, names: Names, what: str) -> Floats:
    for j, dtype in enumerate(frame.dtypes):
        if dtype.kind in "biuf":
            continue
        for value in frame.iloc[:, j].dropna():
            if isinstance(value, str | bytes | complex) or not hasattr(value, "__float__"):
                raise ValueError(
                    f"column {names[j]!r} of {what} holds {value!r}, which is not a number: "
                    "convert the column or leave it out"
                )
    return frame.to_numpy(dtype=float, na_value=np.nan)


def _refuse_gaps(values: Floats, names: Names, what: str) -> None:
    for found, kind in (
        (np.isnan(values), "missing values (NaN)"),
        (np.isinf(values), "infinite values"),
    ):
        if found.any():
            columns = listing(names[j] for j in np.flatnonzero(found.any(axis=0)))
            raise ValueError(f"{what} has {kind} in column {columns}: drop or fill those rows")
