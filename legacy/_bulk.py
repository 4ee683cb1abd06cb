"""Reading and writing many cells at once, for callers that compute with numpy.

Each function goes cell by cell when an observer has to see each access, or when some cell is out
of bounds or unassigned, so that the error is the one that the port would raise.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legacy._runtime import Array, Matrix
from legacy._shared import SharedCells

Doubles = NDArray[np.float64]


def vector(array: Array, count: int) -> Doubles:
    """Return a copy of ``array[1:count]``."""
    if _is_direct(array) and array.lower == 1 and count <= array.upper:
        cells = array._cells
        with suppress(TypeError):
            source = cells.values if isinstance(cells, SharedCells) else cells
            return np.array(source[:count], dtype=float)
    return np.array([float(array[i]) for i in range(1, count + 1)])


def block(matrix: Matrix, rows: int, columns: Sequence[int]) -> Doubles:
    """Return a copy of the first `rows` of some columns, which are numbered from 1."""
    if _is_direct(matrix) and rows <= matrix.rows and max(columns) <= matrix.cols:
        cells, width = matrix._cells, matrix.cols
        with suppress(TypeError):
            if isinstance(cells, SharedCells):
                return cells.values[:rows, np.subtract(columns, 1)].astype(float, copy=False)
            strips = (cells[j - 1 : rows * width : width] for j in columns)
            return np.array([np.fromiter(strip, float, rows) for strip in strips]).T
    return np.array([[float(matrix[i, j]) for j in columns] for i in range(1, rows + 1)])


def assign(array: Array, values: list[Any], first: int) -> None:
    """Assign `values` from subscript `first` on."""
    is_list = _is_direct(array) and isinstance(array._cells, list)
    if is_list and array.lower <= first <= array.upper + 1 - len(values):
        start = first - array.lower
        array._cells[start : start + len(values)] = values
    else:
        for i, value in enumerate(values, first):
            array[i] = value


def assign_block(matrix: Matrix, values: Doubles) -> None:
    """Assign `values` to the top left corner."""
    rows, columns = values.shape
    if _is_direct(matrix) and rows <= matrix.rows and columns <= matrix.cols:
        cells, width = matrix._cells, matrix.cols
        if isinstance(cells, list):
            for j, column in enumerate(values.T.tolist()):
                cells[j : rows * width : width] = column
            return
        if cells.values.dtype.kind == "f":
            cells.values[:rows, :columns] = values
            return
    for i, row in enumerate(values.tolist(), 1):
        for j, value in enumerate(row, 1):
            matrix[i, j] = value


def snapshot(array: Array) -> list[Any]:
    """Return every cell, unobserved, as `restore` takes them. Snapshots can be compared."""
    return list(array._cells)


def restore(array: Array, cells: list[Any]) -> None:
    """Write back the cells of a snapshot that have changed, unobserved."""
    for k, (now, then) in enumerate(zip(snapshot(array), cells, strict=True)):
        if now != then:
            array._cells[k] = then


def _is_direct(holder: Any) -> bool:
    return isinstance(holder, Array | Matrix) and not holder._observer
