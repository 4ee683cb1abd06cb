"""R's .rds and .RData files, through rdata, which parses them and runs nothing."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from modern._data._messages import hint, listing, option, warn
from modern._extras import require
from modern._files._formats._kinds import Source
from modern._files._formats._stored import Stored, from_columns

MOST_BYTES = 2_000_000_000


class _Frame(NamedTuple):
    columns: Mapping[str, Any]
    row_names: Any


def r_table(source: Source) -> Stored:
    """Read a data frame or a matrix. `source.sheet` chooses among several."""
    tables = dict(_tables(_objects(source), ""))
    if not tables:
        raise ValueError(
            "this R file holds no data frame or matrix: save one with saveRDS or write.csv"
        )
    if source.sheet is not None and source.sheet not in tables:
        raise ValueError(f"there is no table {source.sheet!r}: {hint(source.sheet, list(tables))}")
    name = source.sheet or next(iter(tables))
    if source.sheet is None and len(tables) > 1:
        warn(f"read {name!r}, one of {listing(tables)}: choose another with {option('sheet')}")
    if name:
        source.facts["object"] = name
    return _stored(tables[name])


def _objects(source: Source) -> Any:
    rdata = require("rdata", "stat", "reading R files")
    if source.stream.seek(0, 2) > MOST_BYTES:
        raise ValueError(
            f"it exceeds the limit of {MOST_BYTES // 10**9} GB: save it as CSV or Parquet"
        )
    source.stream.seek(0)
    known = rdata.conversion.DEFAULT_CLASS_MAP
    constructors = {
        "data.frame": lambda columns, attributes: _Frame(columns, attributes.get("row.names")),
        "factor": known["factor"],
        "Date": lambda days, _: _dates(days, "D"),
        "POSIXct": lambda seconds, _: _dates(seconds, "s"),
        "integer64": lambda bits, _: np.ma.masked_equal(np.asarray(bits).view(np.int64), -(2**63)),
    }
    try:
        with warnings.catch_warnings(action="ignore"):  # about classes that are read as their data
            parsed = rdata.parser.parse_data(source.stream.read())
            return rdata.conversion.convert(parsed, constructors, default_encoding="utf-8")
    except MemoryError:
        raise
    except Exception as error:  # damage, or an object of a kind that the library does not know
        raise ValueError(
            f"this is not a readable R file ({error!r}): save the table alone, with saveRDS or "
            "write.csv"
        ) from None


def _dates(counts: Any, unit: str) -> pd.Series:
    dates = pd.to_datetime(_series(counts).astype(float), unit=unit, errors="coerce")
    return dates.dt.date if unit == "D" else dates


def _tables(value: Any, name: str, depth: int = 0) -> list[tuple[str, _Frame]]:
    """Return the tables in an object, or in a list such as `cov.wt` makes, with their names."""
    if isinstance(value, _Frame):
        return [(name, value)]
    if getattr(value, "ndim", 0) == 2:
        return [(name, _matrix(value))]
    if not isinstance(value, dict) or depth > 1:
        return []
    members = ((f"{name}${key}" if name else str(key), each) for key, each in value.items())
    return [table for key, each in members for table in _tables(each, key, depth + 1)]


def _matrix(value: Any) -> _Frame:
    """A matrix with dimnames comes as a DataArray of xarray."""
    rows, names = (
        (value.coords[each].to_numpy() if each in value.coords else None for each in value.dims)
        if hasattr(value, "dims")
        else (None, None)
    )
    names = [f"x{j + 1}" for j in range(value.shape[1])] if names is None else names
    if len(set(names)) < len(names):
        names = [f"{name}.{j + 1}" for j, name in enumerate(names)]
    return _Frame(dict(zip(names, getattr(value, "values", value).T, strict=True)), rows)


def _stored(frame: _Frame) -> Stored:
    columns: dict[str, pd.Series] = {}
    for name, value in frame.columns.items() if isinstance(frame.columns, Mapping) else ():
        if getattr(value, "ndim", 1) == 2:  # a matrix within a frame, as `scale` makes
            inner = _matrix(value).columns
            columns |= {
                f"{name}.{key}" if len(inner) > 1 else name: _series(x) for key, x in inner.items()
            }
        elif not isinstance(value, _Frame | dict):
            columns[name] = _series(value)
        else:
            warn(f"left out because it is itself a table or a list: {str(name)!r}")
    if len({len(column) for column in columns.values()}) != 1:
        raise ValueError(
            "the table has no columns, or some of unequal length: save it with write.csv"
        )
    named = frame.row_names is not None and np.asarray(frame.row_names).dtype.kind in "UO"
    row_names = list(map(str, frame.row_names)) if named else None
    return from_columns(list(columns), list(columns.values()), row_names=row_names)


def _series(value: Any) -> pd.Series:
    """R's NA comes as a mask among whole numbers and logicals."""
    if np.ma.isMaskedArray(value) and value.dtype.kind in "biu":
        masked = pd.arrays.BooleanArray if value.dtype.kind == "b" else pd.arrays.IntegerArray
        return pd.Series(masked(np.asarray(value.data), np.ma.getmaskarray(value)))
    return pd.Series(value.to_numpy() if hasattr(value, "dims") else value)
