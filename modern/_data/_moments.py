"""Means and covariances: all that subset selection needs to know of the data."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from modern._data import _em, _incomplete
from modern._data._arguments import check_count, check_unique
from modern._data._definite import to_correlation
from modern._data._frames import as_frame, is_dask
from modern._data._messages import listing, warn
from modern._data._numbers import EPS, Floats, Indices, Name, Names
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
    converged : bool
        False if the moments were estimated by EM, and it did not converge.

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
    _pair_counts: Indices | None = None  # None unless there are gaps
    converged: bool = True
    _singular: bool = False  # whether EM found the covariances so

    def __post_init__(self) -> None:
        self.correlation.flags.writeable = False

    @classmethod
    def from_data(cls, data: Any, missing: str | None = None) -> "Moments":
        """Return the moments of an array or DataFrame of shape (n, p), or of a Dask one.

        The partitions of a Dask collection are summarized and merged by its scheduler.

        Parameters
        ----------
        data : table
        missing : {"raise", "drop", "em"}, optional
            What to do with gaps: refuse them, which is the default; drop their rows; or estimate
            the moments from every value, by normal maximum likelihood.

        Notes
        -----
        EM assumes that whether a value is missing does not depend on that value, once the rest of
        its row is known. ``n`` counts the rows that hold anything. As for complete data,
        :attr:`covariance` is the maximum-likelihood estimate times n / (n - 1). A
        :class:`DataWarning` reports a failure to converge, a singular estimate, columns that are
        mostly empty, and pairs of columns that are never observed together.
        """
        missing = _incomplete.check_missing(missing)
        if isinstance(data, Moments):
            return data
        check_columns(data)
        if is_dask(data):
            return _from_partitions(data, missing)
        moments, rows = _of_table(data, missing)
        _incomplete.notice_dropped(moments.n or 0, rows, missing)
        return moments

    @classmethod
    def _from_values(cls, values: Floats, names: Names, precision: Floats) -> "Moments":
        """Return the moments of checked rows: by EM, if any value is NaN."""
        if not len(values):
            zeros = np.zeros(len(names))
            return cls(names, 0, np.diag(zeros), zeros, zeros, zeros)
        if not np.isnan(values).any():
            z, origin, shift, spread = standardize(values)
            return cls(names, len(z), correlate(z), spread, origin, shift, precision)
        _incomplete.check_em_width(len(names))
        found, observed = _em.estimate(values), np.isfinite(values).astype(float)
        pair_counts = (observed.T @ observed).astype(np.intp)
        _incomplete.notice_doubts(found, pair_counts, names, len(values))
        estimates = found.correlation, found.spread, found.origin, found.shift
        doubts = found.converged, found.singular
        return cls(names, len(values), *estimates, precision, pair_counts, *doubts)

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

    @property
    def pair_counts(self) -> pd.DataFrame | None:
        """After EM, the number of rows that hold each pair of variables. None without gaps."""
        if self._pair_counts is None:
            return None
        return pd.DataFrame(self._pair_counts, list(self.names), list(self.names), copy=True)

    def __add__(self, other: "Moments") -> "Moments":
        if not isinstance(other, Moments):
            return NotImplemented
        if odd := set(self.names) ^ set(other.names):
            raise ValueError(f"only one of the two has {listing(odd)}: give both the same columns")
        if self.mean is None or other.mean is None:
            raise ValueError("moments from a matrix have no means, so cannot be merged: use data")
        if self.n is None or other.n is None:
            raise ValueError("moments without a count cannot be merged: give from_matrix `n`")
        if self._pair_counts is not None or other._pair_counts is not None:
            raise ValueError("moments from EM cannot be merged: join the rows, and estimate once")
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
        found = {key: getattr(self, key) for key in ("names", "n", "mean", "std", "correlation")}
        if self._pair_counts is None:
            return found
        return found | {"pair_counts": self._pair_counts, "converged": self.converged}

    def _headline(self) -> str:
        headline = f"Correlations of {len(self.names)} variables, n = {self.n}"
        if self._pair_counts is None:
            return headline
        return f"{headline}, by EM" + ("" if self.converged else ", which did not converge")


def _of_table(data: Any, missing: str) -> tuple[Moments, int]:
    """Return the moments of the usable rows, and the number of all the rows."""
    frame = as_frame(data)
    usable = _incomplete.usable_rows(frame, missing)
    frame = frame if usable.all() else frame[usable]
    values, names, precision = _incomplete.as_table_with_gaps(frame, missing, least_rows=0)
    check_width(len(names))
    return Moments._from_values(values, names, precision), len(usable)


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


def _from_partitions(data: Any, missing: str) -> Moments:
    from dask import compute, delayed

    if missing == "em":
        raise ValueError("EM needs the data in memory: call .compute() first")
    if hasattr(data, "rechunk"):
        if data.ndim != 2:
            raise ValueError(f"data has {data.ndim} dimensions: give rows by columns")
        data = data.rechunk({1: -1}) if len(data.chunks[1]) > 1 else data
        blocks = list(data.to_delayed().ravel())
    else:
        blocks = data.to_delayed()
    parts = [delayed(_of_table, nout=2)(block, missing) for block in blocks]
    level = [part[0] for part in parts]
    while len(level) > 1:
        pairs = zip(level[::2], level[1::2], strict=False)
        level = [delayed(operator.add)(a, b) for a, b in pairs] + level[len(level) // 2 * 2 :]
    moments, *rows = compute(level[0], *(part[1] for part in parts))
    _incomplete.notice_dropped(moments.n, sum(rows), missing)
    return moments
