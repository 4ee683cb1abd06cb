"""Storage as the old languages had it: bounded arrays, and scalars passed by name."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Self

import numpy as np

from legacy._shared import SharedCells

Observer = Callable[[Any, Any, bool], None]


_UNSET: Any = ...  # a cell never assigned; Ellipsis keeps its identity when copied or pickled
_observer: ContextVar[Observer | None] = ContextVar("observer", default=None)


class BoundsError(IndexError):
    """A subscript lies outside the declared bounds."""


class UnassignedError(ValueError):
    """A value was read before anything was assigned to it."""


@contextmanager
def observe(observer: Observer) -> Iterator[None]:
    """Report each access to the arrays created inside the block, a port's local ones too.

    ``observer(array, subscript, writing)`` is called just before the access.

    Examples
    --------
    >>> with observe(lambda array, i, writing: print(i, writing)):
    ...     a = Array(1, 3)
    >>> a[2] = 5.0
    2 True
    """
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)


class Array:
    """A vector ``a[lower:upper]``, both bounds included, at first unassigned.

    Examples
    --------
    >>> a = Array.of([0.5, 0.25])
    >>> a[1], list(a)
    (0.5, [0.5, 0.25])
    >>> a[0]
    Traceback (most recent call last):
    legacy.BoundsError: subscript 0 is outside the bounds [1:2]
    """

    __slots__ = ("_cells", "_observer", "lower", "upper")

    def __init__(self, lower: int, upper: int) -> None:
        self.lower = lower
        self.upper = upper
        self._cells: Any = [_UNSET] * (upper - lower + 1)
        self._observer = _observer.get()

    @classmethod
    def of(cls, values: Iterable[Any], lower: int = 1) -> Self:
        """Return an array that holds a copy of `values`, the first at subscript `lower`."""
        cells = list(values)
        array = cls(lower, lower + len(cells) - 1)
        array._cells = cells
        return array

    @classmethod
    def over(cls, values: Any, lower: int = 1) -> Self:
        """Return an array that stands on a list or a numpy array, and writes into it.

        Examples
        --------
        >>> values = [0.5, 0.25]
        >>> Array.over(values)[1] = 2.0
        >>> values
        [2.0, 0.25]
        """
        if not hasattr(values, "__setitem__") or hasattr(values, "keys"):
            raise TypeError("Array.over takes a list or a numpy array: copy others with Array.of")
        array = cls(lower, lower - 1)
        array._cells = SharedCells(values, 1) if isinstance(values, np.ndarray) else values
        array.upper += len(values)
        return array

    def __getitem__(self, i: int) -> Any:
        if not self.lower <= i <= self.upper:
            raise self._outside(i)
        if self._observer:
            self._observer(self, i, False)
        value = self._cells[i - self.lower]
        if value is _UNSET:
            raise UnassignedError(f"element {i} of [{self.lower}:{self.upper}] was never assigned")
        return value

    def __setitem__(self, i: int, value: Any) -> None:
        if not self.lower <= i <= self.upper:
            raise self._outside(i)
        if self._observer:
            self._observer(self, i, True)
        self._cells[i - self.lower] = value

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(self.lower, self.upper + 1))

    def __len__(self) -> int:
        return len(self._cells)

    def __repr__(self) -> str:
        return f"Array[{self.lower}:{self.upper}]({_show(self._cells)})"

    def peek(self, i: int) -> Any:
        """Return element `i` unobserved, or None if it was never assigned."""
        if not self.lower <= i <= self.upper:
            raise self._outside(i)
        value = self._cells[i - self.lower]
        return None if value is _UNSET else value

    def _outside(self, i: int) -> BoundsError:
        return BoundsError(f"subscript {i} is outside the bounds [{self.lower}:{self.upper}]")


class Matrix:
    """A table ``q[1:rows, 1:cols]``, at first unassigned. Iterating gives its rows as lists.

    Examples
    --------
    >>> Matrix.of([[1.0, 2.0], [3.0, 4.0]])[2, 1]
    3.0
    """

    __slots__ = ("_cells", "_observer", "cols", "rows")

    def __init__(self, rows: int, cols: int) -> None:
        self.rows = rows
        self.cols = cols
        self._cells: Any = [_UNSET] * (rows * cols)
        self._observer = _observer.get()

    @classmethod
    def of(cls, rows: Iterable[Iterable[Any]]) -> Self:
        """Return a matrix that holds a copy of `rows`."""
        table = [list(row) for row in rows]
        if len({len(row) for row in table}) > 1:
            raise ValueError("the rows of a Matrix must all have the same length")
        matrix = cls(len(table), len(table[0]) if table else 0)
        matrix._cells = [value for row in table for value in row]
        return matrix

    @classmethod
    def over(cls, values: Any) -> Self:
        """Return a matrix that stands on a numpy array, in any memory order, and writes into it.

        Examples
        --------
        >>> import numpy as np
        >>> values = np.zeros((2, 2))
        >>> Matrix.over(values)[2, 1] = 3.0
        >>> values.tolist()
        [[0.0, 0.0], [3.0, 0.0]]
        """
        if not isinstance(values, np.ndarray):
            raise TypeError("Matrix.over takes a numpy array: copy others with Matrix.of")
        matrix = cls(0, 0)
        matrix._cells = SharedCells(values, 2)
        matrix.rows, matrix.cols = values.shape
        return matrix

    def __getitem__(self, subscript: tuple[int, int]) -> Any:
        i, j = subscript
        if not (0 < i <= self.rows and 0 < j <= self.cols):
            raise self._outside(i, j)
        if self._observer:
            self._observer(self, subscript, False)
        value = self._cells[(i - 1) * self.cols + j - 1]
        if value is _UNSET:
            raise UnassignedError(f"element [{i}, {j}] of {self._bounds()} was never assigned")
        return value

    def __setitem__(self, subscript: tuple[int, int], value: Any) -> None:
        i, j = subscript
        if not (0 < i <= self.rows and 0 < j <= self.cols):
            raise self._outside(i, j)
        if self._observer:
            self._observer(self, subscript, True)
        self._cells[(i - 1) * self.cols + j - 1] = value

    def __iter__(self) -> Iterator[list[Any]]:
        return ([self[i, j] for j in range(1, self.cols + 1)] for i in range(1, self.rows + 1))

    def __repr__(self) -> str:
        return f"Matrix{self._bounds()}({_show(self._cells)})"

    def peek(self, subscript: tuple[int, int]) -> Any:
        """Return an element unobserved, or None if it was never assigned."""
        i, j = subscript
        if not (0 < i <= self.rows and 0 < j <= self.cols):
            raise self._outside(i, j)
        value = self._cells[(i - 1) * self.cols + j - 1]
        return None if value is _UNSET else value

    def _bounds(self) -> str:
        return f"[1:{self.rows}, 1:{self.cols}]"

    def _outside(self, i: int, j: int) -> BoundsError:
        return BoundsError(f"subscript [{i}, {j}] is outside the bounds {self._bounds()}")


class Ref:
    """A scalar that a procedure may write: an ALGOL name parameter, a Fortran argument.

    ``Ref()`` starts unassigned.
    """

    __slots__ = ("_value",)

    def __init__(self, value: Any = _UNSET) -> None:
        self._value = value

    @property
    def value(self) -> Any:
        """The scalar."""
        if self._value is _UNSET:
            raise UnassignedError("this Ref was never assigned")
        return self._value

    @value.setter
    def value(self, value: Any) -> None:
        self._value = value

    def __repr__(self) -> str:
        return f"Ref({_show([self._value])})"


def assigned(*holders: Array | Matrix | Ref) -> Iterator[Any]:
    """Yield the values that have been assigned, unobserved."""
    for holder in holders:
        cells = [holder._value] if isinstance(holder, Ref) else holder._cells
        yield from (value for value in cells if value is not _UNSET)


def _show(cells: Iterable[Any]) -> str:
    return ", ".join("?" if value is _UNSET else repr(value) for value in cells)
