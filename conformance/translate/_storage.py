"""Between the old storage, counted from 1 and packed, and numpy's."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from legacy import Array
from legacy._internals import assign, vector
from modern._internals import Floats

TERMS = {
    (False, False): "linear",
    (True, False): "squares",
    (False, True): "products",
    (True, True): "quadratic",
}
"""modern's word for each setting of idep's `sq` and `prod`."""


def unpack(packed: Array, order: int) -> Floats:
    """Return the symmetric matrix whose lower triangle is stored row by row."""
    square = np.zeros((order, order))
    square[np.tril_indices(order)] = vector(packed, order * (order + 1) // 2)
    return square + np.tril(square, -1).T


def pack(square: Iterable[Any]) -> Array:
    """Return the lower triangle, row by row."""
    return Array.of(value for i, row in enumerate(square, 1) for value in list(row)[:i])


def fill(array: Array, values: Iterable[Any], first: int = 1) -> None:
    """Assign `values` from subscript `first` on."""
    assign(array, list(values), first)


def fill_packed(packed: Array, square: Floats) -> None:
    """Assign the lower triangle, row by row."""
    fill(packed, square[np.tril_indices(len(square))].tolist())
