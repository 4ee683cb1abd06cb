"""The forms that files are saved in.

`_kinds` tells them apart by their first bytes, and `_archives` unpacks them. Text (`_encodings`,
`_text`, `_lines`) and workbooks (`_workbook`, `_survey`) become rows of cells, in which a table
must still be found. Parquet, SPSS, Stata, SAS and R files know their own columns, and become a
`_stored.Stored`, with the `_dates` and `_weights` that they declare. `_limits` keeps a small file
from growing large.
"""

from modern._data._messages import option, warn
from modern._files._formats._kinds import Source
from modern._files._formats._parquet import parquet_table
from modern._files._formats._r import r_table
from modern._files._formats._statistical import statistical_table
from modern._files._formats._stored import Stored
from modern._files._options import Options


def stored_table(source: Source, options: Options, *, held: bool = True) -> Stored | None:
    """Open a file that knows its own columns. Return None for text or a workbook.

    `held` says that its rows will all be kept in memory.
    """
    if source.kind in ("text", "workbook"):
        return None
    if options.skip or options.header is False or (options.header_rows or 1) > 1:
        warn(
            f"this file names its own columns, so {option('skip')} and {option('header')} do "
            "nothing"
        )
    if source.kind == "Parquet":
        return parquet_table(source, held)
    return (r_table if source.kind == "R" else statistical_table)(source, options.encoding)
