"""How a table is read, and what is in each of its columns."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from modern._data._messages import option, warn
from modern._files._formats._stored import LOGICAL
from modern._files._options import Options
from modern._files._table._columns import Columns
from modern._files._table._frames import joined
from modern._files._table._read import frames, or_use_em
from modern._files._table._statistics import Tally

_FIRST_ROWS = 5


class Overview(NamedTuple):
    facts: dict[str, Any]
    columns: pd.DataFrame  # a row for each column of the file
    first_rows: pd.DataFrame


def overview(path: Any, options: Options) -> Overview:
    """Go through a table as any command would, but count its gaps instead of refusing them."""
    columns = Columns(options, held=bool(options.factors))
    held: list[pd.DataFrame] = []
    tally, complete = None, 0
    for frame in frames(path, columns, gaps=True):
        more = Tally.of(frame[columns.named(columns.numeric)].to_numpy(dtype=float))
        tally = more if tally is None else tally + more
        complete += int(frame.notna().all(axis=1).sum())
        held += [frame] if columns.factors or sum(map(len, held)) < _FIRST_ROWS else []
    assert tally is not None
    if complete < tally.rows and not options.drop_missing:
        warn(
            f"values are missing in {tally.rows - complete:,} of {tally.rows:,} rows: "
            f"an analysis of all these columns needs {option('drop_missing', True)}{or_use_em()}"
        )
    table = joined(held, columns)
    facts = columns.facts | {"rows": tally.rows, "complete rows": complete}
    return Overview(facts, _described(columns, tally, table), table.head(_FIRST_ROWS))


def _described(columns: Columns, tally: Tally, table: pd.DataFrame) -> pd.DataFrame:
    rows: list[dict[str, Any]] = [{"column": x, "read_as": "not read"} for x in columns.names]
    for j in columns.left_out:
        rows[j]["read_as"] = f"left out: {columns.kinds[j]}"
    for k, j in enumerate(columns.numeric):
        read_as = "true or false, as 1 or 0" if columns.kinds[j] == LOGICAL else "numbers"
        rows[j] |= {"read_as": read_as, "missing": tally.rows - int(tally.count[k])}
        if tally.count[k]:
            rows[j] |= {"min": tally.low[k], "mean": tally.mean[k], "max": tally.high[k]}
    for j in columns.factors:
        factor = table[columns.names[j]]
        levels = f"{len(factor.cat.categories):,} level{'s' * (factor.nunique() != 1)}"
        rows[j] |= {"read_as": f"factor of {levels}", "missing": int(factor.isna().sum())}
    if columns.facts.get("row names"):
        del rows[0]
    described = pd.DataFrame(rows, columns=["column", "read_as", "missing", "min", "mean", "max"])
    described["label"] = [columns.variable_labels.get(name, "") for name in described["column"]]
    return described.astype({"missing": "Int64", "min": np.float64})
