"""From the arrays and frames that users hold to finite doubles with names."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from modern._data._arguments import check_unique, positions
from modern._data._frames import as_frame, has_row_labels, is_sparse
from modern._data._messages import by_place, listing, warn
from modern._data._numbers import Floats, Names
from modern._data._pairing import check_paired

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
    data = as_frame(data, what)
    names = names_of(data)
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


def names_of(frame: pd.DataFrame | NDArray[Any]) -> Names:
    """Return the names of the columns: their positions, for an array."""
    if isinstance(frame, pd.DataFrame):
        return check_unique(frame.columns)
    return tuple(range(frame.shape[1]))


def notice_matrix(values: Floats) -> None:
    """Point out observations that look like a matrix of correlations or covariances."""
    if len(values) == values.shape[1] > 2 and np.allclose(values, values.T, rtol=1e-9, atol=0):
        hint = by_place(python="Moments.from_matrix", command="--matrix", case="`matrix`")
        warn(
            "the table is square and symmetric, but is taken as observations: "
            f"if it is a matrix, use {hint}"
        )


def as_vector(data: Any, rows: Any, what: str) -> Floats:
    """Return finite doubles, one for each row of the table `rows`."""
    if isinstance(data, str):
        raise ValueError(
            f"{what} is the name {data!r}: give the column itself, and leave it out of X"
        )
    check_paired(rows, **{what: data})
    count = len(rows if isinstance(rows, np.ndarray) else as_frame(rows, "X"))
    values, _ = as_table(data, what, least_rows=1)
    if values.shape != (count, 1):
        shape = values.shape if values.shape[1] > 1 else values.shape[:1]
        raise ValueError(f"{what} has shape {shape}: give one value for each of the {count} rows")
    check_aligned(data, rows, what)
    return values[:, 0]


def check_aligned(data: Any, rows: Any, what: str) -> None:
    """Refuse two pandas objects whose rows are labelled differently."""
    if has_row_labels(data) and has_row_labels(rows) and not data.index.equals(rows.index):
        raise ValueError(f"{what} and X have different row labels: align them, or pass arrays")


def as_weights(weights: Any, rows: Any, what: str = "weights") -> Floats:
    """Return a weight of 0 or more for each row of the table `rows`."""
    w = as_vector(weights, rows, what)
    if (w < 0).any():
        raise ValueError(f"the weight in row {np.argmin(w)} (from 0) is negative: use 0 or more")
    if np.count_nonzero(w) < 2:
        raise ValueError("nearly all the weights are zero: give at least two rows some weight")
    return w


def columns_for(data: Any, names: Names, wanted: Names) -> Floats:
    """Return the `wanted` columns of new rows as doubles, for a fit made on the columns `names`."""
    frame = frame_for(data, names, wanted)
    return as_table(frame, "X", least_rows=0)[0] if wanted else np.empty((len(frame), 0))


def frame_for(data: Any, names: Names, wanted: Names) -> pd.DataFrame:
    """As `columns_for`, but keep the columns' types. A Series or a dict may be a single row."""
    is_mapping = isinstance(data, Mapping) and not is_sparse(data)
    if is_mapping and all(np.ndim(value) == 0 for value in data.values()):
        data = pd.DataFrame([data])
    elif isinstance(data, pd.Series):
        data = _row_or_column(data, names, wanted)
    frame = as_frame(data, "X")
    by_position = names == tuple(range(len(names)))
    if isinstance(frame, pd.DataFrame) and (not by_position or set(frame.columns) >= set(wanted)):
        return frame.iloc[:, list(positions(wanted, names_of(frame), "the fit"))]
    numbered = tuple(name for name in names if not isinstance(name, str))
    is_array = numbered == tuple(range(frame.shape[1])) == names[: len(numbered)]
    if is_array and set(wanted) <= set(numbered):
        names = numbered  # the fit had an array, and responses that were given apart from it
    if frame.shape[1] != len(names):
        raise ValueError(f"X has {frame.shape[1]} columns: give the {len(names)} of the fit")
    frame = pd.DataFrame(frame).iloc[:, [names.index(name) for name in wanted]]
    return frame.set_axis(pd.Index(wanted, tupleize_cols=False), axis=1)


def _row_or_column(series: pd.Series, names: Names, wanted: Names) -> pd.DataFrame:
    """A Series is a row, unless it is named as the only column wanted, or the fit has only one."""
    name, only = series.name, names[0]
    if isinstance(name, str) and (name,) == wanted and name not in series.index:
        return series.to_frame()
    if len(names) > 1 or (isinstance(only, str) and name != only and only in series.index):
        return series.to_frame().T.infer_objects()
    return series.to_frame(only)


def _as_numbers(frame: pd.DataFrame, names: Names, what: str) -> Floats:
    for j, dtype in enumerate(frame.dtypes):
        if dtype.kind in "biuf":
            continue
        is_factor = isinstance(dtype, pd.CategoricalDtype)
        for value in frame.iloc[:, j].dropna():
            if isinstance(value, str | bytes | complex) or not hasattr(value, "__float__"):
                raise ValueError(_not_a_number(names[j], what, value, is_factor))
        if is_factor:
            warn(
                f"{names[j]!r} is a factor, but here its levels are taken as numbers: "
                "only a predictor of named responses can be a factor"
            )
    return frame.to_numpy(dtype=float, na_value=np.nan)


def _not_a_number(name: Any, what: str, value: Any, is_factor: bool) -> str:
    hint = "convert the column or leave it out"
    if is_factor:
        hint = "only a predictor of named responses can be a factor, so " + hint
    elif isinstance(value, str):
        hint += "; a predictor of named responses becomes a factor by .astype('category')"
    return f"column {name!r} of {what} holds {value!r}, which is not a number: {hint}"


def _refuse_gaps(values: Floats, names: Names, what: str) -> None:
    for found, kind in (
        (np.isnan(values), "missing values (NaN)"),
        (np.isinf(values), "infinite values"),
    ):
        if found.any():
            columns = listing(names[j] for j in np.flatnonzero(found.any(axis=0)))
            raise ValueError(f"{what} has {kind} in column {columns}: drop or fill those rows")
