"""Appending a row to a matrix without copying it."""

import numpy as np

from modern._data._numbers import Floats

_SPARE_ROWS = 16


def with_row(matrix: Floats, row: Floats) -> Floats:
    """Return `matrix` with one more row. Neither may be written to afterwards.

    The result is the top of a taller buffer whose unused rows begin with NaN. If the row below
    `matrix` is still unused, it is taken; if an earlier call took it, the matrix is copied.
    """
    k, buffer = len(matrix), matrix.base
    roomy = isinstance(buffer, np.ndarray) and buffer.shape[1:] == row.shape and len(buffer) > k
    if buffer is None or not roomy or not np.isnan(buffer[k, 0]):
        buffer = np.empty((k + _SPARE_ROWS, len(row)))
        buffer[:k], buffer[k:, 0] = matrix, np.nan
    buffer[k] = row
    return buffer[: k + 1]
