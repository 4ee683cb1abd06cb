"""Symmetric matrices, as journals and programs print them.

`_splitting`, with some `_rewriting`, turns a file into `_lines` of labels and `_entries`. From
there each step offers every way in which it could go on: `_body` parts the rows from titles and
notes, `_layers` sets aside rows of p and N, `_blocks` joins wrapped blocks, `_grids` parts the
matrix from its means and SDs, and `_shapes` places the entries. `_interpret` has `_names`,
`_square`, `_diagonal` and `_checks` test each result, and `_read` accepts a reading if it is the
only one that makes sense.
"""

from modern._files._matrix._read import (
    matrix_in,
    matrix_moments,
    matrix_reading,
    moments_of,
    printed_matrix,
    read_matrix,
)
from modern._files._matrix._reading import PrintedMatrix

__all__ = [
    "PrintedMatrix",
    "matrix_in",
    "matrix_moments",
    "matrix_reading",
    "moments_of",
    "printed_matrix",
    "read_matrix",
]
