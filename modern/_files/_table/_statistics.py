"""Whether a row of numbers is a statistic of other rows, and how easily that could be chance."""

from dataclasses import dataclass

import numpy as np

from modern._data._numbers import Floats

_OUT_OF_RANGE = 0.01  # the chance taken for an observation to equal a total that exceeds all others


@dataclass(frozen=True)
class Tally:
    """What is needed to check a summary of some rows, in memory that does not grow with them."""

    rows: int
    count: Floats
    total: Floats
    squares: Floats  # about the mean
    low: Floats
    high: Floats
    median: Floats | None = None  # only of rows that were seen at once

    @classmethod
    def of(cls, values: Floats, *, median: bool = False) -> "Tally":
        with np.errstate(all="ignore"):
            count, total = np.full(values.shape[1], float(len(values))), values.sum(axis=0)
            if gaps := np.isnan(total).any():
                count, total = count - np.isnan(values).sum(axis=0), np.nansum(values, axis=0)
            centred = values - total / np.maximum(count, 1)
            centred = np.nan_to_num(centred) if gaps else centred
            squares = np.einsum("ij,ij->j", centred, centred)
        low = np.fmin.reduce(values, axis=0, initial=np.inf)
        high = np.fmax.reduce(values, axis=0, initial=-np.inf)
        middle = None
        if median and len(values):
            middle = np.ma.median(np.ma.masked_invalid(values), axis=0).filled(np.nan)
        return cls(len(values), count, total, squares, low, high, middle)

    def __add__(self, other: "Tally") -> "Tally":
        if not self.rows or not other.rows:
            return self if self.rows else other
        count = self.count + other.count
        with np.errstate(all="ignore"):
            between = (
                (self.mean - other.mean) ** 2 * self.count * other.count / np.maximum(count, 1)
            )
            squares, total = self.squares + other.squares + between, self.total + other.total
        low, high = np.minimum(self.low, other.low), np.maximum(self.high, other.high)
        return Tally(self.rows + other.rows, count, total, squares, low, high)

    @property
    def mean(self) -> Floats:
        return self.total / np.maximum(self.count, 1)

    def values_of(self, statistic: str) -> list[Floats]:
        """Return each form that a statistic may take. A row of totals may hold means for rates."""
        variances = [self.squares / np.maximum(self.count - lost, 1) for lost in (1, 0)]
        return {
            "sum": [self.total],
            "mean": [self.mean],
            "total": [self.total, self.mean],
            "sd": list(map(np.sqrt, variances)),
            "se": [np.sqrt(variances[0] / np.maximum(self.count, 1))],
            "variance": variances,
            "count": [self.count, np.full_like(self.count, self.rows)],
            "min": [self.low],
            "max": [self.high],
            "range": [self.high - self.low],
            "median": [] if self.median is None else [self.median],
        }.get(statistic, [])

    def chance(self, row: Floats, rounding: Floats, statistic: str, share: float) -> float:
        """Estimate how often an observation would match as well: infinite if this does not match.

        At least `share` of the row's numbers must equal the statistic, to within their `rounding`.
        """
        present = ~np.isnan(row) & (self.count > 0)
        if self.rows < 2 or not present.any():
            return np.inf
        with np.errstate(all="ignore"):
            inside = (self.low <= row) & (row <= self.high)
            if not (forms := self.values_of(statistic)):  # such as a quartile
                return 1.0 if inside[present].all() else np.inf
            close = np.any([np.abs(row - x) <= rounding + 1e-9 * np.abs(x) for x in forms], axis=0)
            spread = self.values_of("sd")[0]
            chances = np.where(rounding < 0.5, np.fmin(rounding / spread, 1), 1)  # scores often tie
            chances = np.where(inside | (statistic == "sd"), chances, _OUT_OF_RANGE)
        if (close & present).sum() < share * present.sum():
            return np.inf
        return float(np.prod(chances[close & present]))
