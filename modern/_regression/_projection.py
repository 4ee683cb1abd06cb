"""Forward selection on the data themselves, for one response.

Cross-products square the condition number. Here each chosen column is orthogonalized instead, and
a step costs one pass over the data.
"""

import numpy as np
import scipy.linalg

from modern._data._numbers import EPS, Floats, Indices
from modern._data._scaling import power_of_two, reciprocal

_REFRESH_BELOW = 1e-3  # a column that shrinks by this much is orthogonalized, not only downdated
_MOST_GRAIN = 1e-5


class Projection:
    """The response and the columns, all of length 1, outside the span of the chosen columns."""

    def __init__(self, x: Floats, y: Floats, weights: Floats | None, intercept: bool) -> None:
        self._z, self._grain, length = _normalize(x, weights, intercept)
        target, y_grain, y_length = _normalize(y[:, None], weights, intercept)
        self._y, self._y_grain = target[:, 0], float(y_grain[0])
        self.total = float(y_length[0]) * float(y_length[0])
        self.constant = length == 0
        self.chosen: list[int] = []
        self._q = np.empty((0, len(y)))
        self._rows = np.empty((0, x.shape[1]))  # R, for every column
        self._c = np.empty(0)
        self._left = 1.0 - self.constant  # squared lengths
        self._reference = self._left.copy()
        self._cross = self._y @ self._z

    @property
    def rss(self) -> float:
        """The residual sum of squares, as a share of :attr:`total`."""
        return float(self._y @ self._y)

    def fits_exactly(self) -> bool:
        """Say whether what is left of the response is only rounding error."""
        return bool(np.sqrt(self.rss) <= self._noise(self._c[:, None], self._y_grain)[0])

    def gains(self, columns: Indices) -> Floats:
        """Return the fall in :attr:`rss` that each column offers: NaN if it is dependent."""
        left = self._left[columns]
        doubtful = np.flatnonzero(left <= _MOST_GRAIN**2)
        noise = self._noise(self._rows[:, columns[doubtful]], self._grain[columns[doubtful]])
        left[doubtful[left[doubtful] <= noise**2]] = np.nan
        return self._cross[columns] ** 2 / left

    def ties(self, columns: Indices) -> Floats:
        """Return how far rounding may have moved each of :meth:`gains`."""
        return self.rss * (1e-12 + 64 * EPS * np.sqrt(reciprocal(np.abs(self._left[columns]))))

    def rss_after(self, column: int) -> float:
        """Return :attr:`rss` as it would be with the column chosen."""
        q = self._direction(column)
        rest = self._y - (q @ self._y) * q
        return float(rest @ rest)

    def add(self, column: int) -> None:
        """Choose an independent column."""
        q = self._direction(column)
        c = q @ self._y
        self._y = self._y - c * q
        self._q, self._c = np.vstack([self._q, q]), np.append(self._c, c)
        self._y -= (self._q @ self._y) @ self._q
        row, self._cross = q @ self._z, self._y @ self._z
        self._rows = np.vstack([self._rows, row])
        self.chosen.append(column)
        self._left -= row * row
        self._left[column] = self._reference[column] = 0.0
        stale = np.flatnonzero(
            (self._left < _REFRESH_BELOW * self._reference) & (self._reference > 0)
        )
        if stale.size:
            self._z[:, stale] = fresh = self._outside(self._z[:, stale])
            self._left[stale] = self._reference[stale] = np.einsum("ij,ij->j", fresh, fresh)
            self._cross[stale] = self._y @ fresh

    def _outside(self, columns: Floats) -> Floats:
        for _ in range(2):
            columns = columns - self._q.T @ (self._q @ columns)
        return columns

    def _direction(self, column: int) -> Floats:
        q = self._outside(self._z[:, column].copy())
        return q / np.linalg.norm(q)

    def _noise(self, rows: Floats, grain: Floats | float) -> Floats:
        """Return the length that rounding of the data could leave of a dependent column."""
        if rows.size:
            rows = scipy.linalg.solve_triangular(
                self._rows[:, self.chosen], rows, check_finite=False
            )
        return np.minimum(8 * (grain + self._grain[self.chosen] @ np.abs(rows)), _MOST_GRAIN)


def _normalize(x: Floats, weights: Floats | None, intercept: bool) -> tuple[Floats, Floats, Floats]:
    """Return the weighted columns at length 1, their relative rounding error and their length."""
    factor = power_of_two(x)
    z = x * factor
    w = np.ones(len(x)) if weights is None else weights / weights.max()
    offset = np.zeros(x.shape[1])
    if intercept:
        offset = z[np.argmax(w)].copy()
        z -= offset
        z -= w @ z / w.sum()
    if weights is not None:
        z *= np.sqrt(w)[:, None]
    length = np.sqrt(np.einsum("ij,ij->j", z, z))
    z *= reciprocal(length)
    grain = EPS * (2 + np.abs(offset) * np.sqrt(w.sum()) * reciprocal(length))
    with np.errstate(over="ignore"):
        return z, grain, length / factor * (1.0 if weights is None else np.sqrt(weights.max()))
