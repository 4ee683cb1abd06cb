"""Tables of observations.

`_rows` and `_aligned` split text into cells, and `_layout` finds the header among them. `_columns`
decides what each column is. `_pieces` reads the numbers a piece at a time, without the rows that
`_summaries` shows to sum up others. `_read` applies the `_codes` for gaps and joins the pieces.
"""

from modern._files._table._overview import overview
from modern._files._table._read import raw_table, read_moments, read_table, summary, whole_table

__all__ = ["overview", "raw_table", "read_moments", "read_table", "summary", "whole_table"]
