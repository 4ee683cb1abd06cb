"""A Fortran caller's memory, seen as the arrays and scalars of the ports.

Nothing is copied, so a routine reads and writes just the elements that it subscripts, and the
bounds of each array keep it within what the caller supplied.
"""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legacy import Array, Matrix, Ref

INTEGER = np.dtype(np.intc)  # also a LOGICAL, which is 1 or 0


def numbers(address: int, dtype: Any, count: int) -> NDArray[Any]:
    """Return the `count` numbers that start at `address`; none, if it is not positive."""
    size = max(count, 0) * np.dtype(dtype).itemsize
    return np.frombuffer((ctypes.c_char * size).from_address(address) if size else b"", dtype)


def vector(address: int, dtype: Any, count: int) -> Array:
    """Return ``A(count)``."""
    return Array.over(numbers(address, dtype, count))


def matrix(address: int, dtype: Any, leading: int, rows: int, columns: int) -> Matrix:
    """Return the first `rows` of ``A(leading, columns)``, or nothing if there are not so many."""
    if not (0 < rows <= leading and columns > 0):
        return Matrix(0, 0)
    whole = numbers(address, dtype, leading * columns).reshape((leading, columns), order="F")
    return Matrix.over(whole[:rows])


class Scalar(Ref):
    """The first element of `cells`, as a scalar that a routine may write."""

    __slots__ = ("_cells",)

    def __init__(self, cells: Array) -> None:
        self._cells = cells

    @property
    def _value(self) -> Any:
        return self._cells[1]

    @_value.setter
    def _value(self, value: Any) -> None:
        self._cells[1] = value


class Characters:
    """``CHARACTER*(length) A(count)``. As in Fortran, what is assigned is cut or padded to fit.

    Latin-1 has a character for each byte, so a name in any encoding is copied unchanged.
    """

    def __init__(self, address: int, length: int, count: int) -> None:
        self.address, self.length, self.count = address, length, max(count, 0)

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, k: int) -> str:
        text = ctypes.string_at(self.address + k * self.length, self.length)
        return text.decode("latin-1").rstrip(" ")

    def __setitem__(self, k: int, value: str) -> None:
        text = value.encode("latin-1").ljust(self.length)
        ctypes.memmove(self.address + k * self.length, text, self.length)
