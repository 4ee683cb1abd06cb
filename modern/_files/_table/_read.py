"""Reading a table of observations, whole or straight into its moments."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from modern._data._messages import by_place, hint, listing, option, warn
from modern._data._moments import Moments
from modern._data._tables import notice_matrix
from modern._files._formats import stored_table
from modern._files._formats._stored import LOGICAL
from modern._files._options import Options
from modern._files._source import opened, prefix
from modern._files._table._codes import Suspects
from modern._files._table._columns import Columns, Piece
from modern._files._table._frames import as_frame, joined
from modern._files._table._pieces import stored_pieces, text_pieces

Report = Callable[[int], None]


def read_table(
    path: Any,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip: int = 0,
    sheet: str | None = None,
    columns: Sequence[str] = (),
    ignore: Sequence[str] = (),
    drop_missing: bool = False,
    missing: Sequence[str | float] = (),
    factors: Sequence[str] = (),
    summaries: str | None = None,
    header_rows: int | None = None,
    keep_missing: bool = False,
) -> pd.DataFrame:
    """Read the numeric columns of text, a workbook, or a Parquet, SPSS, Stata, SAS or R file.

    The form of the file is worked out from its contents. Whatever is left out is named in a
    :class:`DataWarning`; what is ambiguous raises ValueError, which names the argument that
    settles it.

    Parameters
    ----------
    path : str or Path
        "-" is standard input. The file may be compressed, and Parquet may be a folder.
    encoding, delimiter : str, optional
    decimal : {".", ","}, optional
    header : bool, optional
        Whether the table's first row names the columns. Unnamed ones are x1, x2, ...
    skip : int
        Rows to pass over at the top.
    sheet : str, optional
        The sheet of a workbook (by default the first visible one that holds numbers), the file in
        a zip archive, or the table in an R file.
    columns, ignore : names
        Read only these columns; do not read these.
    drop_missing : bool
        Drop the rows that have a missing value, instead of refusing them.
    missing : numbers or strings
        Further codes for a missing value, such as -999, or "age=99" for one column.
    factors : names
        Read these columns as categories. "all" stands for every column of text.
    summaries : {"keep", "skip"}, optional
        What to do with rows labelled Total, Mean and the like. By default their numbers decide.
    header_rows : int, optional
        How many rows the header takes. The first holds the names.
    keep_missing : bool
        Keep the rows that have a missing value, with NaN for it, as ``missing="em"`` needs them.

    Returns
    -------
    DataFrame
        Of finite doubles, with true and false as 1 and 0, and a Categorical for each factor. A
        column stored in single precision keeps it. Row names, if there are any, are its index.
    """
    options = Options(
        encoding, delimiter, decimal, header, skip, sheet, columns, ignore, drop_missing
    )
    options = replace(options, missing=missing, factors=factors, keep_missing=keep_missing)
    options = replace(options, summaries=summaries, header_rows=header_rows)
    return whole_table(path, options)


def read_moments(path: Any, **options: Any) -> Moments:
    """Read a file piece by piece into its moments, so that its length does not matter.

    It takes the options of :func:`read_table`, except `factors`. With `keep_missing` the whole
    table is held, and its moments are estimated by EM.
    """
    if options.get("factors"):
        raise ValueError("moments are of numbers alone: use read_table to read factors")
    return Moments.from_data(summary(path, Options(**options), keep_wide=False), missing="em")


def whole_table(path: Any, options: Options) -> pd.DataFrame:
    """As :func:`read_table`."""
    columns = Columns(options)
    table = joined(list(frames(path, columns)), columns)
    if options.unused:  # so that a result can list them in their places
        table.attrs["header"] = list(columns.names)
    return table


def raw_table(path: Any, options: Options) -> pd.DataFrame:
    """Read every column and every row: numbers as doubles, text as categories, gaps as NaN.

    `attrs` has "logical", the columns of true and false; "unreadable", the error for each column
    that is left out for a stray cell; the "value_labels" and "variable_labels" of a file; and
    "empty_rows", for each row that was left out as empty, how many of the table's come before it.
    """
    columns = Columns(options, raw=True)
    table = joined(list(frames(path, columns, gaps=True)), columns)
    table = table.drop(columns=list(columns.unreadable))
    table.attrs = {
        "logical": columns.named([j for j, kind in columns.kinds.items() if kind == LOGICAL]),
        "unreadable": {name: prefix(path) + error for name, error in columns.unreadable.items()},
        "value_labels": columns.value_labels,
        "variable_labels": columns.variable_labels,
        "empty_rows": np.searchsorted(columns.read_rows, columns.empty_rows).tolist(),
    }
    return table


def summary(
    path: Any, options: Options, *, keep_wide: bool, report: Report | None = None
) -> Moments | pd.DataFrame:
    """Return a file's moments, or the table itself if it has factors or its gaps are kept.

    With `keep_wide` the table is also returned if it is the smaller of the two.
    """
    if options.factors or options.keep_missing:
        return whole_table(path, options)
    columns = Columns(options, held=False, limited=not keep_wide)
    held: list[pd.DataFrame] = []
    moments, rows = None, 0
    for frame in frames(path, columns):
        held.append(frame)
        rows += len(frame)
        # Merging costs as much as a matrix, so wait for as many numbers as that holds.
        if sum(map(len, held)) >= frame.shape[1]:
            moments, held = _merged(moments, joined(held, columns)), []
        if report:
            report(rows)
    if moments is None and keep_wide:
        return joined(held, columns)
    return _merged(moments, joined(held, columns)) if held or moments is None else moments


def _merged(moments: Moments | None, table: pd.DataFrame) -> Moments:
    more = Moments.from_data(table)
    return more if moments is None else moments + more


def frames(path: Any, columns: Columns, *, gaps: bool = False) -> Iterator[pd.DataFrame]:
    """Yield a table piece by piece. `gaps` keeps the rows that have a missing value."""
    kept = seen = 0
    suspects = None
    with opened(path, columns.options.sheet, columns.facts) as source:
        stored = stored_table(source, columns.options, held=columns.held)
        for piece in stored_pieces(stored, columns) if stored else text_pieces(source, columns):
            if suspects is None:
                _check_first(piece, columns)
                suspects = Suspects(columns.named(columns.numeric))
            frame = as_frame(piece, columns)
            suspects.add(piece.values)
            if columns.raw:
                columns.read_rows += piece.row_numbers or ()
            if not np.isfinite(piece.values).all() or piece.levels:
                _check_finite(piece, columns)
                if not (gaps or columns.options.keep_missing):
                    frame = _complete(frame, piece, seen, columns.options)
            kept, seen = kept + len(frame), seen + len(piece.values)
            yield frame
        if not kept or suspects is None:
            raise ValueError(
                "there are no complete rows of data: check the file, "
                f"or leave out the emptiest columns with {option('ignore')}{or_use_em()}"
            )
    suspects.notice()
    if kept < seen:
        warn(f"dropped {seen - kept:,} of {seen:,} rows for missing values")


def _check_first(piece: Piece, columns: Columns) -> None:
    for name in columns.codes.columns:
        if name not in columns.names:
            raise ValueError(
                f"{option('missing')} names {name!r}, which is not a column: "
                f"{hint(name, columns.names)}"
            )
    for name in ("diagonal", "triangle"):
        if getattr(columns.options, name):
            raise ValueError(
                f"{option(name)} is for a matrix, but this is read as a table: drop it"
            )
    notice_matrix(piece.values)


def _check_finite(piece: Piece, columns: Columns) -> None:
    for k in np.flatnonzero(np.isinf(piece.values).any(axis=0)):
        name = columns.names[columns.numeric[k]]
        message = f"column {name!r} holds infinity: correct it, or give {option('ignore', [name])}"
        columns.refuse(name, message)


def _complete(
    frame: pd.DataFrame, piece: Piece, rows_before: int, options: Options
) -> pd.DataFrame:
    """Drop the rows that have a gap, or refuse them."""
    missing = frame.isna().to_numpy()
    if missing.any() and not options.drop_missing:
        first = int(missing.any(axis=1).argmax())
        row = piece.row_numbers[first] if piece.row_numbers else rows_before + first + 1
        raise ValueError(
            f"values are missing in column {listing(frame.columns[missing.any(axis=0)])}, first "
            f"in row {row}: drop such rows with {option('drop_missing', True)}, or such columns "
            f"with {option('ignore')}{or_use_em()}"
        )
    return frame[~missing.any(axis=1)]


def or_use_em() -> str:
    """Return the end of a message about gaps: the way to keep every row, where there is one."""
    return by_place(
        python="; or keep them with `keep_missing=True`, and select subsets with `missing='em'`",
        command="; or use every row with `select --em`",
        case="",
    )
