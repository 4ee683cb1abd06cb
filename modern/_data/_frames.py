"""From any library's table to a pandas DataFrame, if it has names, or else to a numpy array."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

MAX_SPARSE_CELLS = 250_000_000
"""The largest sparse matrix that is made dense. At the limit it takes 2 GB."""


def is_dask(data: Any) -> bool:
    """Say whether `data` is a Dask collection, without importing Dask."""
    return hasattr(type(data), "__dask_graph__") and hasattr(type(data), "to_delayed")


def is_sparse(data: Any) -> bool:
    """Say whether `data` is a sparse matrix, without importing scipy.sparse."""
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(data)


def as_frame(data: Any, what: str = "data") -> pd.DataFrame | NDArray[Any]:
    """Return rows by columns, with the names and types that they came with.

    Categorical columns of polars and Arrow become pandas Categoricals. Masked cells become NaN.
    """
    if is_dask(data):
        data = data.compute()
    if isinstance(data, pd.DataFrame):
        return _with_categoricals(data)
    if isinstance(data, pd.Series | pd.Categorical):
        return pd.DataFrame(data)
    if is_sparse(data):  # one kind of which is a dict
        data = _dense(data, what)
    if isinstance(data, Mapping):
        return _from_columns(data, what)
    if isinstance(data, np.ndarray) and data.dtype.names:
        return _from_columns({name: data[name] for name in data.dtype.names}, what)
    if not isinstance(data, np.ndarray | list | tuple) and (frame := _foreign(data)) is not None:
        return frame
    return _as_matrix(data, what)


def has_row_labels(data: Any) -> bool:
    """Say whether the rows of `data` have labels of their own, as only those of pandas do."""
    return isinstance(data, pd.Series | pd.DataFrame)


def _with_categoricals(frame: pd.DataFrame) -> pd.DataFrame:
    """Turn the columns that pandas holds as Arrow dictionaries into Categoricals."""
    for j, dtype in enumerate(frame.dtypes.tolist()):
        if type(dtype) is pd.ArrowDtype and hasattr(dtype.pyarrow_dtype, "index_type"):
            frame = frame.copy(deep=False)
            frame.isetitem(j, frame.iloc[:, j].array.__arrow_array__().to_pandas().array)
    return frame


def _from_columns(columns: Mapping[Any, Any], what: str) -> pd.DataFrame:
    try:
        return pd.DataFrame(dict(columns))
    except ValueError:
        raise ValueError(
            f"the entries of {what} are not columns of one length: give each name a list of values"
        ) from None


def _dense(matrix: Any, what: str) -> NDArray[Any]:
    if (cells := int(np.prod(matrix.shape, dtype=float))) > MAX_SPARSE_CELLS:
        raise ValueError(
            f"{what} is a sparse matrix of {cells:,} cells, and at most {MAX_SPARSE_CELLS:,} are "
            "made dense: use fewer columns, or add up Moments.from_data of blocks of rows"
        )
    return matrix.toarray()


def _foreign(data: Any) -> pd.DataFrame | None:
    """Convert what narwhals knows, column by column, so that polars does not need pyarrow."""
    import narwhals as nw

    table = nw.from_native(data, pass_through=True, allow_series=True)
    if isinstance(table, nw.LazyFrame):
        table = table.collect()
    if isinstance(table, nw.Series):
        return pd.DataFrame({table.name or 0: _foreign_column(table)})
    if isinstance(table, nw.DataFrame):
        index = stored_index(data)
        names = [name for name in table.columns if name not in index]
        return pd.DataFrame({name: _foreign_column(table[name]) for name in names})
    # Arrow's record batches and xarray's arrays are not known to narwhals, but convert themselves.
    converted = data.to_pandas() if hasattr(data, "to_pandas") else None
    return pd.DataFrame(converted) if has_row_labels(converted) else None


def stored_index(data: Any) -> list[Any]:
    """Return the columns in which an Arrow table keeps the row labels that it had in pandas."""
    if not hasattr(type(data), "replace_schema_metadata"):
        return []
    return (data.schema.pandas_metadata or {}).get("index_columns", [])


def _foreign_column(column: Any) -> Any:
    import narwhals as nw

    if column.dtype == nw.Enum:
        return pd.Categorical(column.to_list(), list(column.dtype.categories))
    if column.dtype == nw.Categorical:
        native = column.to_native()
        # An Arrow dictionary orders its levels. Those of polars are shared among columns.
        is_arrow = column.implementation.is_pyarrow()
        return native.to_pandas().array if is_arrow else pd.Categorical(column.to_list())
    if column.dtype in (nw.Int128, nw.UInt128):  # which numpy does not have
        column = column.cast(nw.Float64)
    return column.to_numpy() if column.dtype.is_numeric() else pd.Series(column.to_list())


def _as_matrix(data: Any, what: str) -> NDArray[Any]:
    if np.ma.isMaskedArray(data):
        data = np.ma.filled(data if data.dtype.kind == "f" else data.astype(float), np.nan)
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
