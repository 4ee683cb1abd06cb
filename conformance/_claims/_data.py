"""The input of a computation: a matrix or raw data, with the rounding that printing gave it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from conformance._claims._word_lengths import DOUBLE, Word
from modern import Moments
from modern._internals import Floats, PrintedMatrix, half_unit


@dataclass(frozen=True, eq=False)
class Data:
    """Variables are numbered from 1 in the order of `names`. Unpublished data have no values."""

    names: tuple[str, ...]
    values: Floats | None
    is_matrix: bool = False
    n: int | None = None
    half_units: Floats | None = None  # how far each value may be from the one before printing
    digits: Sequence[Sequence[Any]] | None = None  # the exact values, if a double may not hold them
    numbering: tuple[str, ...] = ()  # the names by the case's own numbers, if some were left out
    assumed_rounded: bool = False  # raw data that format 1 takes as rounded without being told

    @classmethod
    def from_matrix(
        cls, printed: PrintedMatrix, n: int | None, names: Sequence[str] | None, rounded: bool
    ) -> "Data":
        """Check a printed matrix, once for all that is computed from it."""
        values = np.array(printed.cells, dtype=float)
        half = np.array([[half_unit(cell) for cell in row] for row in printed.cells])
        if (values.diagonal() == 1).all() and len(values) > 1:
            # Correlations share their decimals, though trailing zeros are often left off.
            off = ~np.eye(len(half), dtype=bool)
            half = off * np.minimum(half, min(np.quantile(half[off], 0.25, method="lower"), 0.05))
        names = names or printed.names or [str(j + 1) for j in range(len(values))]
        Moments.from_matrix(values, names=names if len(names) == len(values) else None)
        return cls(tuple(names), values, True, n, half if rounded else None, printed.cells)

    @classmethod
    def from_table(cls, table: pd.DataFrame, rounded: bool = False) -> "Data":
        values, half = table.to_numpy(dtype=float), None
        if rounded:
            units = np.array([column_rounding(column) for column in values.T])
            half = np.tile(units, (len(values), 1)) if units.any() else None
        return cls(tuple(map(str, table.columns)), values, False, len(values), half)

    @property
    def doubles(self) -> Floats:
        if self.values is None:
            raise ValueError("the data were never published, so nothing can be run on them")
        return self.values

    def rows(self, word: Word) -> list[list[Any]]:
        """Return the printed decimal values, each rounded once to `word`."""
        if word is DOUBLE:
            return self.doubles.tolist()
        digits = self.digits or [list(map(repr, row)) for row in self.doubles.tolist()]
        return [[word.real(Fraction(cell)) for cell in row] for row in digits]

    @property
    def is_rounded(self) -> Any:
        """A mask of the inputs that were rounded. A matrix has each once, in its lower triangle."""
        half = np.zeros_like(self.doubles) if self.half_units is None else self.half_units
        return (np.tril(half) if self.is_matrix else half) != 0

    def shifted(self, shifts: Floats) -> "Data":
        """Move each rounded input by some share of its half-unit."""
        change = np.zeros_like(self.doubles)
        change[self.is_rounded] = shifts
        change = change * self.half_units
        if self.is_matrix:
            change += np.tril(change, -1).T
        return replace(self, values=self.doubles + change, digits=None)

    def spell(self, numbers: Sequence[int]) -> str:
        return ", ".join(self.names[i - 1] for i in numbers)


def column_rounding(values: Floats) -> float:
    """Return half a unit of a column's last decimal. Whole numbers are taken as exact."""
    fractions = values[np.isfinite(values) & (values != np.round(values))]
    return min((half_unit(repr(x)) for x in fractions.tolist()), default=0.0)
