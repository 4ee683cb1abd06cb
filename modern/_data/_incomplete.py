"""Tables with gaps, for moments and subsets: the option `missing`, and the limits of EM."""

from typing import Any

import numpy as np
import pandas as pd

from modern._data._arguments import check_option
from modern._data._em import MAX_COLUMNS, Estimate
from modern._data._messages import by_place, listing, warn
from modern._data._numbers import Floats, Names
from modern._data._precision import precision_of
from modern._data._tables import as_table


def check_missing(missing: str | None) -> str:
    """Return what is to be done with gaps. By default they are refused."""
    return "raise" if missing is None else check_option(missing, "missing", ("raise", "drop", "em"))


def em_option() -> str:
    """Spell the option that asks for EM."""
    return by_place(python="`missing='em'`", command="--em", case="EM")


def usable_rows(frame: Any, missing: str) -> Any:
    """Return a mask of the rows to keep: the complete ones, or for EM those that hold anything."""
    if missing == "raise" or not frame.shape[1]:
        return np.ones(len(frame), dtype=bool)
    gaps = np.asarray(pd.isna(frame), dtype=bool)
    return ~gaps.all(axis=1) if missing == "em" else ~gaps.any(axis=1)


def notice_dropped(kept: int, rows: int, missing: str) -> None:
    """Say how many rows were not usable, and refuse to go on with fewer than two."""
    if kept == rows:
        return
    if kept < 2:
        hint = f"give {em_option()}" if missing == "drop" else "check the data"
        raise ValueError(f"missing values leave only {kept} of {rows:,} rows: {hint}")
    why = "for missing values" if missing == "drop" else "that hold no values"
    warn(f"dropped {rows - kept:,} of {rows:,} rows {why}")


def as_table_with_gaps(
    frame: Any, missing: str, least_rows: int = 2
) -> tuple[Floats, Names, Floats]:
    """As `as_table`, but with NaN for a gap if `missing` is "em". Also return the precisions."""
    try:
        values, names = as_table(frame, least_rows=least_rows)
        return values, names, precision_of(frame, values)
    except ValueError:
        if not (gaps := np.asarray(pd.isna(frame), dtype=bool)).any():
            raise
    # Fill the gaps from their own columns, so that the other checks see only real values.
    filled = pd.DataFrame(frame).ffill().bfill()
    for j in np.flatnonzero(gaps.all(axis=0)):
        filled.isetitem(j, np.zeros(len(filled)))
    values, names = as_table(filled, least_rows=least_rows)
    if missing != "em":
        raise ValueError(
            "data has missing values (NaN) in column "
            f"{listing(names[j] for j in np.flatnonzero(gaps.any(axis=0)))}: drop those rows with "
            f"`missing='drop'`, or estimate the covariances from every row with {em_option()}"
        )
    return np.where(gaps, np.nan, values), names, precision_of(filled, values)


def check_em_width(count: int) -> None:
    """Refuse a table on which EM would take too long."""
    if count > MAX_COLUMNS:
        raise ValueError(
            f"{count:,} columns exceed the limit of {MAX_COLUMNS:,} for {em_option()}: use fewer"
        )


def notice_doubts(found: Estimate, pair_counts: Any, names: Names, n: int) -> None:
    """Warn of whatever in an estimate the data do not support."""
    counts, varies = pair_counts.diagonal(), found.spread > 0
    if empty := [names[j] for j in np.flatnonzero(counts == 0)]:
        warn(f"there are no values in {listing(empty)}, which will be taken as constant")
    if sparse := [names[j] for j in np.flatnonzero(varies & (2 * counts < n))]:
        warn(
            f"most values are missing in {listing(sparse)}: such a column's R2 rests on few rows, "
            "and it may be selected as if it were always there"
        )
    apart = np.argwhere(np.triu((pair_counts == 0) & np.outer(varies, varies)))
    if len(apart):
        pairs = listing(((names[i], names[j]) for i, j in apart), most=4)
        warn(
            "some pairs of columns are never observed in the same row, so the data do not "
            f"determine their correlations: {pairs}"
        )
    if not found.converged:
        warn(
            "EM did not converge, so the covariances are uncertain: leave out the emptiest columns"
        )
    if found.singular:
        warn(
            "the covariances from EM are singular: unless some columns are exact combinations of "
            "others, too few rows are observed for so many columns, and R2 will be too high"
        )
