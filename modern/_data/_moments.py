"""Means and covariances: all that subset selection needs to know of the data."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from modern._data._arguments import check_count, check_unique
from modern._data._definite import to_correlation
from modern._data._frames import as_frame, is_dask
from modern._data._messages import listing, warn
from modern._data._numbers import EPS, Floats, Name, Names
from modern._data._precision import precision_of
from modern._data._scaling import correlate, standardize
from modern._data._tables import as_table, check_columns, check_width
from modern._results import Result


@dataclass(frozen=True, eq=False, repr=False)
class Moments(Result):
    """The count, means and covariances of some variables.

    Build one with :meth:`from_data` or :meth:`from_matrix`. ``a + b`` gives the moments of both
    sets of rows together, so a table can be read in pieces.

    Attributes
    ----------
    names : tuple
    n : int or None
    correlation : ndarray of shape (p, p)
        A constant variable has a row and a column of zeros.

    Examples
    --------
    >>> rows = np.array([[1.0, 2.0], [2.0, 1.0], [3.0, 5.0], [6.0, 4.0]])
    >>> both = Moments.from_data(rows[:2]) + Moments.from_data(rows[2:])
    >>> both.n, both.mean
    (4, array([3., 3.]))
    """

    names: Names
    n: int | None
    correlation: Floats
    _spread: Floats  # standard deviations: with divisor n if there are means, else as given
    _origin: Floats | None = None
    _shift: Floats | None = None
    _precision: Floats | float = EPS  # of the numbers in each column

    def __post_init__(self) -> None:
        self.correlation.flags.writeable = False

    @classmethod
    def from_data(cls, data: Any) -> "Moments":
        """Return the moments of an array or DataFrame of shape (n, p), or of a Dask one.

        The partitions of a Dask collection are summarized and merged by its scheduler.
        """
        if isinstance(data, Moments):
            return data
        check_columns(data)
        if is_dask(data):
            return _from_partitions(data)
        frame = as_frame(data)
        values, names = as_table(frame, least_rows=0)
        check_width(len(names))
        if not len(values):
            zeros = np.zeros(len(names))
            return cls(names, 0, np.diag(zeros), zeros, zeros, zeros)
        z, origin, shift, spread = standardize(values)
        return cls(names, len(z), correlate(z), spread, origin, shift, precision_of(frame, values))

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        n: int | None = None,
        names: Iterable[Name] | None = None,
        *,
        decimals: int | None = None,
        mean: Any = None,
        std: Any = None,
    ) -> "Moments":
        """Return the moments that a matrix of correlations, covariances or products describes.

        Parameters
        ----------
        matrix : array or DataFrame of shape (p, p)
        n : int, optional
            The number of observations, needed only for p-values.
        names : sequence, optional
            By default a DataFrame's columns, or positions.
        decimals : int, optional
            How many decimals were printed; by default read off the entries. A matrix that is
            indefinite by no more than this rounding is accepted, with a warning.
        mean, std : sequence or Series of length p, optional
            The means and the standard deviations (divisor n - 1), which give coefficients their
            units and an intercept. `std` takes the place of the roots of the diagonal.
        """
        check_columns(matrix)
        values, own = as_table(matrix, "the matrix", least_rows=1)
        if len(values) != len(own):
            raise ValueError(
                f"the matrix has {len(values)} rows and {len(own)} columns, but must be square: "
                "for raw data use Moments.from_data"
            )
        names = own if names is None else check_unique(names)
        if len(names) != len(own):
            raise ValueError(f"{len(names)} names were given: give {len(own)}, one for each column")
        n = None if n is None else check_count(n, "n", 2)
        r, sd = to_correlation(values, names, decimals)
        if std is not None:
            sd = _checked_std(_one_each(std, names, "std"), sd, names)
        elif mean is not None and (sd[sd > 0] == 1).all():
            warn("the means are not used: beside correlations they need standard deviations too")
            mean = None
        if mean is None:
            return cls(names, n, r, sd)
        spread = sd * np.sqrt((n - 1) / n) if n else sd
        return cls(names, n, r, spread, _one_each(mean, names, "mean"), np.zeros(len(names)))

    @property
    def mean(self) -> Floats | None:
        """The means, or None if the moments came from a matrix without them."""
        return None if self._origin is None or self._shift is None else self._origin + self._shift

    @property
    def std(self) -> Floats:
        """The standard deviations, with divisor n - 1, or the roots of a matrix's diagonal."""
        if self._origin is None or not self.n:
            return self._spread.copy()
        return self._spread * np.sqrt(self.n / max(self.n - 1, 1))

    @property
    def covariance(self) -> Floats:
        """The covariances, on the scale of :attr:`std`."""
        return self.correlation * self.std * self.std[:, None]

    def __add__(self, other: "Moments") -> "Moments":
        if not isinstance(other, Moments):
            return NotImplemented
        if odd := set(self.names) ^ set(other.names):
            raise ValueError(f"only one of the two has {listing(odd)}: give both the same columns")
        if self.mean is None or other.mean is None:
            raise ValueError("moments from a matrix have no means, so cannot be merged: use data")
        if self.n is None or other.n is None:
            raise ValueError("moments without a count cannot be merged: give from_matrix `n`")
        if not self.n or not other.n:
            return self if self.n else other
        return _merge(self, other if other.names == self.names else _reorder(other, self.names))

    def __radd__(self, other: int) -> "Moments":
        """Let ``sum(pieces)`` start from 0."""
        return self if other == 0 else NotImplemented

    def to_frame(self) -> pd.DataFrame:
        """Return the correlations."""
        return pd.DataFrame(self.correlation, list(self.names), list(self.names))

    def _fields(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("names", "n", "mean", "std", "correlation")}

    def _headline(self) -> str:
        return f"Correlations of {len(self.names)} variables, n = {self.n}"


def _one_each(given: Any, names: Names, what: str) -> Floats:
    """Return a number for each variable: by name from a Series or a dict, otherwise in order."""
    if isinstance(given, dict | pd.Series):
        labels = list(given.keys())
        absent = [name for name in names if name not in labels]
        unnamed = labels == list(range(len(labels))) or names == tuple(range(len(names)))
        if absent and not unnamed:
            raise ValueError(f"{what} has no value for {listing(absent)}: give one for each")
        given = [given[name] for name in (labels if absent else names)]
    values = as_table(given, what, least_rows=1)[0]
    if values.size != len(names):
        raise ValueError(f"{what} has {values.size} values: give {len(names)}, one for each column")
    return values.flatten()


def _checked_std(std: Floats, roots: Floats, names: Names) -> Floats:
    if wrong := [names[j] for j in np.flatnonzero((std <= 0) & (roots > 0))]:
        raise ValueError(f"the standard deviation of {listing(wrong)} is not positive: correct it")
    return np.where(roots > 0, std, 0.0)


def _merge(a: Any, b: Any) -> Moments:
    """Pool two groups: each one's covariances, and those of the step between their means."""
    n = a.n + b.n
    step = (b._origin - a._origin) + (b._shift - a._shift)
    parts = np.array(
        [
            a._spread * np.sqrt(a.n / n),
            b._spread * np.sqrt(b.n / n),
            step * np.sqrt(a.n / n * b.n / n),
        ]
    )
    spread = np.hypot.reduce(parts, axis=0)
    from_a, from_b, between = parts / np.where(spread > 0, spread, 1.0)
    r = a.correlation * np.outer(from_a, from_a)
    r += b.correlation * np.outer(from_b, from_b)
    r += np.outer(between, between)
    np.fill_diagonal(r, spread > 0)
    shift, precision = a._shift + step * (b.n / n), np.maximum(a._precision, b._precision)
    return Moments(a.names, n, r, spread, a._origin, shift, precision)


def _reorder(moments: Any, names: Names) -> Moments:
    order = [moments.names.index(name) for name in names]
    vectors = {key: getattr(moments, key)[order] for key in ("_spread", "_origin", "_shift")}
    vectors["_precision"] = np.broadcast_to(moments._precision, len(order))[order]
    correlation = moments.correlation[np.ix_(order, order)]
    return replace(moments, names=names, correlation=correlation, **vectors)


def _from_partitions(data: Any) -> Moments:
    from dask import delayed

    if hasattr(data, "rechunk"):
        if data.ndim != 2:
            raise ValueError(f"data has {data.ndim} dimensions: give rows by columns")
        data = data.rechunk({1: -1}) if len(data.chunks[1]) > 1 else data
        blocks = list(data.to_delayed().ravel())
    else:
        blocks = data.to_delayed()
    level = [delayed(Moments.from_data)(block) for block in blocks]
    while len(level) > 1:
        pairs = zip(level[::2], level[1::2], strict=False)
        level = [delayed(operator.add)(a, b) for a, b in pairs] + level[len(level) // 2 * 2 :]
    return level[0].compute()
