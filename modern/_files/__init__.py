"""Reading tables and matrices as people save them.

`_source`, `_lines` and `_rows` turn a file into rows of text; `_layout` and `_foot` find the table
among them; `_cells` and `_pieces` read its numbers; `_table` and `_matrix` put these together.
"""

from modern._files._matrix import read_matrix
from modern._files._table import read_moments, read_table

__all__ = ["read_matrix", "read_moments", "read_table"]
