"""Reading a table of observations, whole or straight into its moments."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from modern._data._messages import listing, warn
from modern._data._moments import Moments
from modern._data._tables import notice_matrix
from modern._files._cells import StrayCell, decimal_mark, is_missing, tidy, to_numbers
from modern._files._layout import find_layout, mostly_numbers
from modern._files._options import Options
from modern._files._pieces import parquet_pieces, text_pieces
from modern._files._rows import rows_of
from modern._files._source import kind_of, opened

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
) -> pd.DataFrame:
    """Read the numeric columns of delimited or aligned text, an xlsx workbook or Parquet.

    The form of the file is worked out from its contents. Whatever is left out is named in a
    :class:`DataWarning`; what is ambiguous raises ValueError, which names the option that settles
    it as the command line spells it (``--drop-missing`` is `drop_missing`).

    Parameters
    ----------
    path : str or Path
        "-" is standard input.
    encoding, delimiter : str, optional
    decimal : {".", ","}, optional
    header : bool, optional
        Whether the first row, after `skip`, names the columns. Unnamed ones are x1, x2, ...
    skip : int
        Rows to pass over at the top.
    sheet : str, optional
        By default the first that holds numbers.
    columns, ignore : names
        Read only these columns; do not read these.
    drop_missing : bool
        Drop the rows that have a missing value, instead of refusing them.

    Returns
    -------
    DataFrame
        Of finite doubles. Row names, where the file has them, are its index.
    """
    options = Options(
        encoding, delimiter, decimal, header, skip, sheet, columns, ignore, drop_missing
    )
    return whole_table(path, options)


def read_moments(path: Any, **options: Any) -> Moments:
    """Read a file piece by piece into its moments, so that its length does not matter.

    It takes the options of :func:`read_table`.
    """
    return Moments.from_data(summary(path, Options(**options), keep_wide=False))


def whole_table(path: Any, options: Options) -> pd.DataFrame:
    """As :func:`read_table`."""
    if options.factors:
        table = raw_table(path, options)
        text = [name for name in table if table[name].dtype == "category"]
        if "all" not in options.factors:
            table = table.drop(columns=[name for name in text if name not in options.factors])
        return table.dropna() if options.drop_missing else table
    return _joined(list(_pieces(path, options, limited=False)))


def raw_table(path: Any, options: Options) -> pd.DataFrame:
    """Read every column and every row: numbers as doubles, text as categories, gaps as NaN."""
    with opened(path) as source:
        rows, delimiter, _, quoted = rows_of(source, options)
        every = list(rows)
    layout = find_layout(every[:200], delimiter, quoted, options)
    columns = list(zip(*map(layout.cells, every[layout.start :]), strict=True))
    found: dict[str, Any] = {}
    attrs: dict[str, Any] = {
        "logical": [],
        "unreadable": {},
        "value_labels": {},
        "variable_labels": {},
    }
    for j in options.wanted(layout.names):
        name, cells = layout.names[j], columns[j]
        if j < layout.row_names:
            continue
        if {tidy(cell) for cell in cells if not is_missing(cell)} == {"true", "false"}:
            found[name] = [{"true": 1.0, "false": 0.0}.get(tidy(cell), np.nan) for cell in cells]
            attrs["logical"].append(name)
        elif not mostly_numbers(cells):
            found[name] = pd.Categorical([None if is_missing(c) else c.strip() for c in cells])
        else:
            try:
                values = to_numbers(cells, options.decimal or decimal_mark([cells], delimiter))
                found[name] = pd.Categorical(values) if name in options.factors else values
            except StrayCell as stray:
                attrs["unreadable"][name] = f"column {name!r} holds {cells[stray.args[0]]!r}"
    table = pd.DataFrame(found)
    table.attrs = attrs
    return table


def summary(
    path: Any, options: Options, *, keep_wide: bool, report: Report | None = None
) -> Moments | pd.DataFrame:
    """Return a file's moments, or with `keep_wide` the table itself if that is the smaller."""
    if options.factors:
        return whole_table(path, options)
    held: list[pd.DataFrame] = []
    moments, rows = None, 0
    for piece in _pieces(path, options, limited=not keep_wide):
        held.append(piece)
        rows += len(piece)
        # Merging costs as much as a matrix, so wait for as many numbers as that holds.
        if sum(map(len, held)) >= piece.shape[1]:
            moments, held = _merged(moments, held), []
        if report:
            report(rows)
    if moments is None and keep_wide:
        return _joined(held)
    return _merged(moments, held) if held or moments is None else moments


def _merged(moments: Moments | None, held: list[pd.DataFrame]) -> Moments:
    more = Moments.from_data(_joined(held))
    return more if moments is None else moments + more


def _joined(pieces: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(pieces, ignore_index=pieces[0].index.dtype.kind == "i")


def _pieces(path: Any, options: Options, limited: bool) -> Iterator[pd.DataFrame]:
    kept = dropped = 0
    with opened(path) as source:
        reader = parquet_pieces if kind_of(source) == "parquet" else text_pieces
        for piece in reader(source, options, limited):
            values = piece.to_numpy()
            missing = np.isnan(values)
            notice_matrix(values)
            if (infinite := np.isinf(values).any(axis=0)).any():
                names = listing(piece.columns[infinite])
                raise ValueError(f"column {names} holds infinity: correct it, or use --ignore")
            if missing.any() and not options.drop_missing:
                names = listing(piece.columns[missing.any(axis=0)])
                row = piece.attrs.get("first_gap", kept + missing.any(axis=1).argmax() + 1)
                raise ValueError(
                    f"values are missing in column {names}, first in row {row}: "
                    "drop such rows with --drop-missing, or such columns with --ignore"
                )
            piece.attrs.clear()
            complete = piece[~missing.any(axis=1)] if missing.any() else piece
            kept, dropped = kept + len(complete), dropped + len(piece) - len(complete)
            yield complete
        if not kept:
            raise ValueError("there are no complete rows of data: check the file, or use --ignore")
    if dropped:
        warn(f"dropped {dropped:,} of {kept + dropped:,} rows for missing values")
