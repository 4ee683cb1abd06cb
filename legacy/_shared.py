"""A caller's numpy array as the cells of an `Array` or a `Matrix`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray


class SharedCells:
    """The elements of `values`, row by row, whatever their order in memory.

    Doubles, whole numbers and text are read as Python's own, so a port computes exactly as it does
    on a list of them. Other floats keep their type, and so set the port's precision.
    """

    __slots__ = ("_is_plain", "values")

    def __init__(self, values: NDArray[Any], dimensions: int) -> None:
        if values.ndim != dimensions:
            raise ValueError(
                f"this array has {values.ndim} dimensions: an Array needs 1, and a Matrix 2"
            )
        self.values = np.asarray(values)
        self._is_plain = values.dtype.kind != "f" or values.dtype == np.float64

    def __len__(self) -> int:
        return self.values.size

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values.ravel().tolist() if self._is_plain else self.values.flat)

    def __getitem__(self, k: int) -> Any:
        return self.values.item(k) if self._is_plain else self.values.flat[k]

    def __setitem__(self, k: int, value: Any) -> None:
        dtype = self.values.dtype
        if dtype.kind not in "fO" and np.array(value).astype(dtype).item() != value:
            needed = "object" if isinstance(value, str) else "float"
            raise TypeError(f"an array of {dtype} cannot hold {value!r}: make it of dtype {needed}")
        self.values.flat[k] = value
