"""Selection on the data themselves, for one response.

Cross-products square the condition number. Here each chosen column is orthogonalized instead, and
a step costs one pass over the data.
"""

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.linalg

from modern._data._numbers import EPS, Floats, Indices
from modern._data._precision import is_constant
from modern._data._scaling import power_of_two, reciprocal

_REFRESH_BELOW = 1e-3  # a column that shrinks by this much is orthogonalized, not only downdated
_RENEW_BELOW = 1e-2  # once the RSS falls to this share, the products with y are computed anew
_MAX_NOISE = 1e-5  # a column with more of its length left is independent
_MAX_COARSE_NOISE = 1e-2  # the same, if some column came in less than double precision
_BLOCK = 64


class Projection:
    """The response and the columns, all of length 1, outside the span of the chosen columns.

    `precision` is the relative spacing of the numbers in each column, and lastly in y.
    """

    _cross: Floats
    _rss_at_renewal: float

    def __init__(
        self, x: Floats, y: Floats, weights: Floats | None, intercept: bool, precision: Floats
    ) -> None:
        self._z, self._grain, length, self.offset = _normalize(
            x, weights, intercept, precision[:-1]
        )
        target = _normalize(y[:, None], weights, intercept, precision[-1:])
        self._y, self._y_grain = target.z[:, 0], float(target.grain[0])
        self._most_noise = _MAX_COARSE_NOISE if precision.max() > EPS else _MAX_NOISE
        self.total = float(target.length[0]) * float(target.length[0])
        self.constant, self.is_flat = length == 0, not self._y.any()  # the columns, and y
        self.chosen: list[int] = []
        self.effects = np.empty(0)  # Q'y: their squares are the sequential sums of squares
        self._q = np.empty((0, len(y)))
        self._rows = np.empty((0, x.shape[1]))  # R, for every column
        self._left = 1.0 - self.constant  # squared lengths
        self._reference = self._left.copy()
        self._renew_cross()

    @property
    def rss(self) -> float:
        """The residual sum of squares, as a share of :attr:`total`."""
        return float(self._y @ self._y)

    @property
    def triangle(self) -> Floats:
        """R of the chosen columns."""
        return np.triu(self._rows[:, self.chosen])

    def compress(self) -> None:
        """Before any choice, rotate many rows into one for each column, to make steps cheap."""
        error = EPS * np.sqrt(len(self._y))
        both = np.asarray(np.linalg.qr(np.column_stack([self._z, self._y]), mode="r"))
        self._z, self._y, self._q = both[:, :-1], both[:, -1], np.empty((0, len(both)))
        self._grain, self._y_grain = self._grain + error, self._y_grain + error

    def rounding(self) -> float:
        """Return the :attr:`rss` that rounding of the data could leave of an exact fit."""
        return float(self._noise(self.effects[:, None], self._y_grain)[0]) ** 2

    def fits_exactly(self) -> bool:
        """Say whether what is left of the response is only rounding error."""
        return self.rss <= self._most_noise**2 and self.rss <= self.rounding()

    def gains(self, columns: Indices) -> Floats:
        """Return the fall in :attr:`rss` that each column offers: NaN if it is dependent."""
        left = self._left[columns]
        if (doubtful := np.flatnonzero(left <= self._most_noise**2)).size:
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

    def losses(self, groups: Sequence[Sequence[int]]) -> list[float]:
        """Return the rise in :attr:`rss` if each group of chosen columns alone were removed."""
        inverse = scipy.linalg.lapack.dtrtri(self.triangle)[0]
        singly = (inverse @ self.effects) ** 2 / np.einsum("ij,ij->i", inverse, inverse)
        place = {column: i for i, column in enumerate(self.chosen)}

        def jointly(group: Sequence[int]) -> float:
            part = self.effects @ np.linalg.qr(inverse[[place[j] for j in group]].T)[0]
            return float(part @ part)

        return [float(singly[place[g[0]]]) if len(g) == 1 else jointly(g) for g in groups]

    def trial(self, columns: Sequence[int]) -> "Projection":
        """Return a copy that holds only the chosen columns and then these, numbered afresh."""
        kept, other = [*self.chosen, *columns], copy.copy(self)
        for name in (
            "_z",
            "_rows",
            "_grain",
            "_left",
            "_reference",
            "_cross",
            "constant",
            "offset",
        ):
            setattr(other, name, getattr(self, name)[..., kept])
        other.chosen = list(range(len(self.chosen)))
        return other

    def add(self, column: int) -> None:
        """Choose an independent column."""
        self._take([column], self._direction(column)[None])

    def add_independent(self, columns: Sequence[int]) -> None:
        """Choose, in order, each column that does not depend on those chosen before it."""
        waiting = [j for j in columns if not self.constant[j]]
        while waiting:
            if np.isnan(self.gains(np.array(waiting[:1]))[0]):
                del waiting[0]
                continue
            q, upper = np.linalg.qr(self._outside(self._z[:, waiting[:_BLOCK]]))
            clear = np.abs(upper.diagonal()) > self._most_noise
            count = max(len(clear) if clear.all() else int(np.argmin(clear)), 1)
            self._take(waiting[:count], np.linalg.qr(self._outside(q[:, :count]))[0].T)
            del waiting[:count]

    def remove(self, column: int) -> None:
        """Give up a chosen column, by Givens rotations that leave its direction last."""
        k, p = self._rows.shape
        beside = np.hstack([self.triangle, self._rows, self.effects[:, None], self._q])
        turned = scipy.linalg.qr_delete(
            np.eye(k), beside, self.chosen.index(column), which="col", check_finite=False
        )[1]
        rows, effects, q = np.split(turned[:, k - 1 :], [p, p + 1], axis=1)
        self.chosen.remove(column)
        self._rows, self.effects, self._q = rows[:-1], effects[:-1, 0], q[:-1]
        self._y = self._y + effects[-1, 0] * q[-1]
        # Columns that were orthogonalized get their share of that direction back.
        self._z = self._z + np.outer(q[-1], rows[-1] - q[-1] @ self._z)
        self._left += rows[-1] ** 2
        self._left[self.chosen] = 0.0
        self._reference = np.maximum(self._reference, self._left)
        self._renew_cross()
        self._refresh(np.array([column]))

    def _take(self, columns: list[int], q: Floats) -> None:
        effects = q @ self._y
        self._y = self._y - effects @ q
        self._q, self.effects = np.vstack([self._q, q]), np.append(self.effects, effects)
        self._y -= (self._q @ self._y) @ self._q
        rows = q @ self._z
        self._cross = self._cross - effects @ rows
        if self.rss < _RENEW_BELOW * self._rss_at_renewal:
            self._renew_cross()
        self._rows = np.vstack([self._rows, rows])
        self.chosen += columns
        self._left -= np.einsum("ij,ij->j", rows, rows)
        self._left[self.chosen] = self._reference[columns] = 0.0
        stale = (self._left < _REFRESH_BELOW * self._reference) & (self._reference > 0)
        if stale.any():
            self._refresh(np.flatnonzero(stale))

    def _renew_cross(self) -> None:
        """Compute the columns' products with y. When downdated, they keep the errors of this y."""
        self._cross, self._rss_at_renewal = self._y @ self._z, self.rss

    def _refresh(self, columns: Indices) -> None:
        self._z[:, columns] = fresh = self._outside(self._z[:, columns])
        self._left[columns] = self._reference[columns] = np.einsum("ij,ij->j", fresh, fresh)
        self._cross[columns] = self._y @ fresh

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
        return np.minimum(8 * (grain + self._grain[self.chosen] @ np.abs(rows)), self._most_noise)


class _Normalized(NamedTuple):
    z: Floats  # weighted, centred if there is an intercept, and of length 1
    grain: Floats  # the length of its rounding error
    length: Floats  # before scaling; 0 if it is constant up to rounding
    offset: Floats  # the size of the mean that was taken out, in standard deviations


def _normalize(
    x: Floats, weights: Floats | None, intercept: bool, precision: Floats
) -> _Normalized:
    z = np.array(x, order="F")  # every pass is quicker on contiguous columns
    factor = power_of_two(z)
    z *= factor
    w = np.ones(len(x)) if weights is None else weights / weights.max()
    origin = shift = np.zeros(x.shape[1])
    if intercept:
        origin = z[np.argmax(w)].copy()
        z -= origin
        shift = w @ z / w.sum()
        z -= shift
    if weights is not None:
        z *= np.sqrt(w)[:, None]
    length = np.sqrt(np.einsum("ij,ij->j", z, z))
    length[is_constant(origin + shift, length / np.sqrt(w.sum()), precision)] = 0.0
    z *= reciprocal(length)
    per_sd = np.sqrt(w.sum()) * reciprocal(length)
    offset = np.abs(origin + shift) * per_sd
    grain = EPS * (2 + np.abs(origin) * per_sd)
    # Rounding to a spacing leaves an error whose root mean square is about a quarter of it.
    grain += np.where(precision > EPS, precision / 4 * np.hypot(1.0, offset), 0.0)
    with np.errstate(over="ignore"):
        length = length / factor * (1.0 if weights is None else np.sqrt(weights.max()))
    return _Normalized(z, grain, length, offset)
