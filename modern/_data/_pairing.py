"""Whether the rows of tables that are given apart, such as X and y, can be paired by position."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from modern._data._frames import as_frame, has_row_labels, is_dask, stored_index

# Steps of a lazy query, as polars, Dask and DuckDB print them. A plan lists its last step first.
_UNORDERED = (
    r"maintain_order: false|^ *(?:INNER|LEFT|RIGHT|FULL|CROSS|SEMI|ANTI|NESTED LOOP|IE\w*) ?JOIN"
    r"|\.(?:value_counts|mode)\("
    r"|(?i:diskshuffle|p2p.?shuffle|shuffle.?p2p|hash.?join|hash.group.by)|─ Window|│ +WINDOW"
)
_SORTED = r"^ *SORT BY|Sort(?:Index|Values)Blockwise|(?i:order.by)"
_RANDOM = r"\.(?:shuffle|sample|unique)\(|random\(\)|(?i:(?:reservoir|streaming).sample)"


def check_paired(X: Any, **others: Any) -> None:
    """Refuse values for the rows of X, such as y and the weights, that may be in another order.

    Names of columns and None are passed over, since they bring no rows of their own.
    """
    given = {
        what: v for what, v in others.items() if v is not None and not pd.api.types.is_scalar(v)
    }
    if not given:
        return
    for what, data in {"X": X, **given}.items():
        if not _keeps_order(data):
            raise ValueError(
                f"{what} is a lazy query that does not fix the order of its rows, so "
                f"{' and '.join(given)} cannot be paired with X: collect or compute one table "
                "and take them all from that, or give the whole query and name its columns"
            )
    labels = {what: _labels(data) for what, data in given.items()}
    labelled = [(what, index) for what, index in labels.items() if index is not None]
    if labelled and (own := _labels(X)) is not None:
        labelled.insert(0, ("X", own))
    for what, index in labelled[1:]:
        if _conflict(index, labelled[0][1]):
            raise ValueError(
                f"{what} and {labelled[0][0]} have different row labels: align them, or pass arrays"
            )


def _keeps_order(data: Any) -> bool:
    """Say whether `data` gives its rows in the same order each time that it is read."""
    if isinstance(data, Mapping):
        return all(map(_keeps_order, data.values()))
    if (plan := _plan(data)) is None:
        return False
    last = re.search(f"(?P<unordered>{_UNORDERED})|{_SORTED}", plan, re.MULTILINE)
    if last and last["unordered"]:
        return False
    if last or re.search(_RANDOM, plan):  # a sort may leave ties, and a sample may have no seed
        return pd.DataFrame(as_frame(data)).equals(pd.DataFrame(as_frame(data)))
    return True


def _plan(data: Any) -> str | None:
    """Return the steps that a lazy table has yet to take, or None if it will not tell them."""
    if is_dask(data):
        if hasattr(type(data), "iloc") or hasattr(type(data), "to_frame"):
            return data.optimize(fuse=False).expr.tree_repr()
        return "\n".join(map(str, data.__dask_graph__()))
    library = type(data).__module__.partition(".")[0].lstrip("_")
    if library in ("polars", "duckdb") and hasattr(type(data), "explain"):
        return data.explain(optimized=False) if library == "polars" else data.explain()
    return None if library in ("ibis", "pyspark", "sqlframe") else ""


def _labels(data: Any) -> pd.Index | None:
    """Return the labels of the rows, if they came with any."""
    if has_row_labels(data):
        return data.index
    if is_dask(data) and hasattr(type(data), "index"):
        return data.index.compute()
    if isinstance(data, Mapping) and any(map(has_row_labels, data.values())):
        return pd.DataFrame(as_frame(data)).index
    if hasattr(type(data), "coords"):  # xarray
        return data.to_pandas().index if data.indexes else None
    columns = [name for name in stored_index(data) if name in data.column_names]
    return data.select(columns).to_pandas().index if columns else None


def _conflict(a: pd.Index, b: pd.Index) -> bool:
    """Say whether a label of both stands in different places.

    Unrelated labels say nothing of the order, and nor do those that restart in each partition.
    """
    if len(a) != len(b) or a.is_unique != b.is_unique or a.equals(b):
        return False
    a, b = a.to_flat_index().astype(object), b.to_flat_index().astype(object)
    return bool(((a != b) & a.isin(b)).any())
