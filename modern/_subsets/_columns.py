"""The columns that a search works on: variables, squares and products, and factors' dummies."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from modern._data import _incomplete
from modern._data._arguments import one_or_several, positions
from modern._data._factors import as_factor
from modern._data._frames import as_frame, has_row_labels
from modern._data._messages import option
from modern._data._moments import Moments
from modern._data._numbers import DEPENDENT, Floats, Indices, Names
from modern._data._precision import dependence_thresholds, is_constant
from modern._data._scaling import Standardized, correlate, reciprocal, standardize_weighted
from modern._data._tables import as_weights, check_width, names_of, notice_matrix
from modern._subsets._correlations import Dense, Factored
from modern._subsets._terms import Terms

MAX_DUMMY_CELLS = 250_000_000
"""The most rows times dummies. At the limit each copy of them takes 2 GB."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Observations of positive weight. A factor's column holds the numbers of its levels.

    Gaps are NaN, and are kept only for EM, whose `estimate` then stands for the rows in a search.
    """

    values: Floats
    names: Names
    precision: Floats
    levels: dict[int, tuple[str, ...]]  # for each factor, the levels that occur
    weights: Floats | None
    kept: Any  # a mask of the table's rows that these are, or None for all
    weighted_by: Names  # the column that held the weights, if one did
    estimate: Moments | None = None

    @classmethod
    def read(cls, data: Any, weights: Any, responses: Any, exclude: Any, missing: str) -> "Rows":
        """Check a table. `weights` has a value for each row, or names the column that has.

        Where there are `responses`, every other Categorical is a factor, and any other column in
        `exclude` has no use, so that it may hold anything.
        """
        frame = as_frame(data)
        labelled = data if isinstance(data, pd.DataFrame | pd.Series) else np.empty(len(frame))
        weighted_by = (weights,) if np.isscalar(weights) else ()
        if weighted_by:
            (j,) = positions(weighted_by, names_of(frame), "weights")
            if weights in one_or_several(responses):
                raise ValueError(f"{weights!r} is in both weights and responses: keep it in one")
            frame = pd.DataFrame(frame)
            weights, frame = frame.iloc[:, j], frame.drop(columns=frame.columns[j])
        unused = [] if responses is None else [j for j in exclude or () if j not in responses]
        is_unused = _are_among(frame, unused)
        kept, weights = _rows_to_use(
            frame if not is_unused.any() else pd.DataFrame(frame).iloc[:, ~is_unused],
            None if weights is None else _weights(weights, labelled, missing),
            missing,
        )
        if not kept.all():
            frame = frame[kept]
        if is_unused.any():
            frame = _blank(frame, is_unused)
        levels: dict[int, tuple[str, ...]] = {}
        if responses is not None and isinstance(frame, pd.DataFrame):
            frame, levels = _number_levels(frame, responses)
        values, names, precision = _incomplete.as_table_with_gaps(frame, missing)
        notice_matrix(values)
        rows = cls(values, names, precision, levels, weights, kept, weighted_by)
        return rows._estimated() if missing == "em" else rows

    def take(self, rows: Indices) -> "Rows":
        """Return some of the observations. The levels stay, even if one no longer occurs."""
        weights = None if self.weights is None else self.weights[rows]
        return replace(self, values=self.values[rows], weights=weights, kept=None, estimate=None)

    def to_fit(self, rows: Indices) -> "Rows":
        """As `take`, for rows that will be searched. Their own gaps are estimated afresh."""
        return self.take(rows) if self.estimate is None else self.take(rows)._estimated()

    def _estimated(self) -> "Rows":
        if not np.isnan(self.values).any():
            return self
        _check_em(factors=bool(self.levels), weights=self.weights is not None)
        return replace(self, estimate=Moments._from_values(self.values, self.names, self.precision))

    def dummies(self, intercept: bool) -> dict[int, list[int]]:
        """Return the levels of each factor that get a column.

        The first level is the reference. Without an intercept it has a column too, but last, so
        that it is the one found dependent if another factor is there already.
        """
        return {
            j: [*range(1, len(levels)), *[0] * (not intercept or len(levels) == 1)]
            for j, levels in self.levels.items()
        }


@dataclass(frozen=True, eq=False)
class Columns:
    """What is known of each column. The first p stand for the variables: see :class:`Terms`."""

    correlations: Dense | Factored
    terms: Terms
    names: Names  # a factor's first column has the name of the factor
    labels: Names  # as `names`, but there too the level is named
    n: int | None
    mean: Floats | None
    sd: Floats  # 0 for a constant; without an intercept, about 0 and with divisor n
    thresholds: Floats  # a column with a smaller share of variance left is dependent
    centred: bool  # whether the squares and products are those of standardized variables
    intercept: bool
    row_weights: Floats | None
    pair_counts: Indices | None  # if there are gaps, how many rows hold each pair of columns
    dummies: dict[
        int, tuple[tuple[str, ...], list[int]]
    ]  # each factor's levels, and which have one


def from_moments(moments: Moments, terms: Terms, intercept: bool) -> Columns:
    """Take the columns as they stand."""
    r, mean, sd = moments.correlation, moments.mean, moments.std
    thresholds = np.full(len(sd), DEPENDENT)
    if moments._pair_counts is not None:
        _check_em(polynomial=terms.polynomial, origin=not intercept)
    if not intercept:
        r, sd = _about_zero(moments)
        mean = np.zeros(len(sd))
    if mean is not None:
        precision = np.broadcast_to(moments._precision, len(sd))
        sd = np.where(is_constant(mean, sd, precision), 0.0, sd)
        thresholds = dependence_thresholds(mean, sd, precision)
    return Columns(
        correlations=Dense(r),
        terms=terms,
        names=moments.names,
        labels=moments.names,
        n=moments.n,
        mean=mean,
        sd=sd,
        thresholds=thresholds,
        centred=False,
        intercept=intercept,
        row_weights=None,
        pair_counts=moments._pair_counts,
        dummies={},
    )


def from_rows(
    rows: Rows, kind: str, among: Sequence[int], intercept: bool, whole_matrix: bool
) -> Columns:
    """Build and standardize the columns that the variables `among` bring."""
    n, p = rows.values.shape
    dummies = rows.dummies(intercept)
    terms = Terms(kind, p, among, {j: len(dummies[j]) for j in among if j in dummies})
    if rows.estimate is not None:
        return from_moments(rows.estimate, terms, intercept)
    _check_dummies(rows, terms)
    values, precision = _first_columns(rows, dummies), rows.precision
    parts = [_standardize(values, precision, rows.weights, intercept)]
    df = n - intercept
    if not terms.linear:
        # Built from standardized variables, the terms span the same space whatever the offsets.
        z = parts[0].z * np.sqrt(df)
        if rows.weights is not None:
            z /= np.sqrt(rows.weights / rows.weights.mean())[:, None]
        more = np.hstack([terms.expand(z), _further_dummies(rows, dummies, terms)])
        precision = np.r_[precision, np.zeros(more.shape[1])]
        parts.append(_standardize(more, precision[p:], rows.weights, intercept))
    z, origin, shift, spread = (
        parts[0] if terms.linear else map(np.hstack, zip(*parts, strict=True))
    )
    if whole_matrix := whole_matrix or n >= z.shape[1]:
        check_width(z.shape[1])
    labels = _labels(rows, dummies, terms)
    return Columns(
        correlations=Dense(correlate(z)) if whole_matrix else Factored(z),
        terms=terms,
        names=(*rows.names, *labels[p:]),
        labels=labels,
        n=n,
        mean=origin + shift,
        sd=spread * np.sqrt(n / df),
        thresholds=dependence_thresholds(origin + shift, spread, precision),
        centred=True,
        intercept=intercept,
        row_weights=rows.weights,
        pair_counts=None,
        dummies={j: (rows.levels[j], dummies[j]) for j in dummies},
    )


def deviations(rows: Rows, fitted: Columns) -> Floats:
    """Return the columns of other rows, built as those of `fitted` were, less their means there."""
    dummies, terms = rows.dummies(fitted.intercept), fitted.terms
    mean = np.zeros(len(fitted.sd)) if fitted.mean is None else fitted.mean
    first = _first_columns(rows, dummies) - mean[: terms.p]
    made = terms.expand(first * reciprocal(fitted.sd[: terms.p]))
    more = np.hstack([made, _further_dummies(rows, dummies, terms)]) - mean[terms.p :]
    return np.hstack([first, more])


def _weights(weights: Any, labelled: Any, missing: str) -> Floats:
    """Check the weights. With ``missing="drop"`` they may have gaps, which stay NaN."""
    frame = as_frame(weights, "weights")
    gaps = np.asarray(pd.isna(frame), dtype=bool).any(axis=1)
    if missing != "drop" or not gaps.any():
        return as_weights(weights, labelled)
    filled = pd.DataFrame(frame).fillna(0)
    return np.where(
        gaps, np.nan, as_weights(filled if has_row_labels(weights) else filled.to_numpy(), labelled)
    )


def _rows_to_use(frame: Any, weights: Floats | None, missing: str) -> tuple[Any, Floats | None]:
    """Return a mask of the rows that have weight and are usable, and their weights."""
    kept = np.ones(len(frame), dtype=bool) if weights is None else weights != 0
    observations = int(kept.sum())
    kept[kept] = _incomplete.usable_rows(frame if kept.all() else frame[kept], missing)
    if weights is not None:
        kept &= ~np.isnan(weights)
        weights = weights[kept]
    _incomplete.notice_dropped(int(kept.sum()), observations, missing)
    return kept, weights


def _check_em(
    *, factors: bool = False, weights: bool = False, polynomial: bool = False, origin: bool = False
) -> None:
    """Refuse what the normal model of EM does not describe."""
    for given, what in (
        (factors, "factors"),
        (weights, "weights"),
        (polynomial, "squares or products"),
        (origin, "fit through the origin"),
    ):
        if given:
            raise ValueError(
                f"{_incomplete.em_option()} takes no {what}: do without, or drop the rows with gaps"
            )


def _check_dummies(rows: Rows, terms: Terms) -> None:
    count = sum(map(len, terms.further.values())) + len(terms.further)
    if count * len(rows.values) > MAX_DUMMY_CELLS:
        raise ValueError(
            f"{count:,} dummies in {len(rows.values):,} rows exceed the limit of "
            f"{MAX_DUMMY_CELLS:,} cells: merge levels of {rows.names[terms.widths.argmax()]!r}, "
            "or leave it out"
        )


def _first_columns(rows: Rows, dummies: dict[int, list[int]]) -> Floats:
    """Return the variables, with each factor's first dummy in its place."""
    values = rows.values.copy() if dummies else rows.values
    for j, levels in dummies.items():
        values[:, j] = values[:, j] == levels[0]
    return values


def _further_dummies(rows: Rows, dummies: dict[int, list[int]], terms: Terms) -> Floats:
    """Return the factors' other dummies."""
    blocks = [rows.values[:, [j]] == dummies[j][1:] for j in terms.further]
    return np.hstack([np.empty((len(rows.values), 0)), *blocks])


def _labels(rows: Rows, dummies: dict[int, list[int]], terms: Terms) -> Names:
    """Name the columns, the dummies as R does."""
    named = {j: [f"{rows.names[j]}{rows.levels[j][i]}" for i in dummies[j]] for j in dummies}
    first = (named[j][0] if j in named else name for j, name in enumerate(rows.names))
    further = (label for j in terms.further for label in named[j][1:])
    return (*first, *terms.names(rows.names)[terms.p :], *further)


def _standardize(
    values: Floats, precision: Floats, weights: Floats | None, intercept: bool
) -> Standardized:
    """Standardize, making exactly constant what is constant up to rounding."""
    z, origin, shift, spread = result = standardize_weighted(values, weights, intercept)
    constant = is_constant(origin + shift, spread, precision)
    z[:, constant] = spread[constant] = 0.0
    return result


def _are_among(frame: Any, wanted: list[Any]) -> Any:
    """Say which columns are `wanted`. Unknown names are refused later."""
    known = {name for name in wanted if isinstance(name, Hashable)}
    return np.array([name in known for name in (names_of(frame) if known else ())], dtype=bool)


def _blank(frame: Any, is_unused: Any) -> Any:
    """Return the table with zeros in the columns that the mask `is_unused` picks."""
    if not isinstance(frame, pd.DataFrame):
        return np.where(is_unused, 0, frame) if frame.dtype.kind in "fO" else frame
    zeros = pd.DataFrame(0.0, frame.index, frame.columns[is_unused])
    moved = pd.concat([frame.iloc[:, ~is_unused], zeros], axis=1)
    return moved.iloc[:, np.argsort(np.argsort(is_unused, kind="stable"))]


def _number_levels(
    frame: pd.DataFrame, responses: Any
) -> tuple[pd.DataFrame, dict[int, tuple[str, ...]]]:
    """Replace each Categorical by the numbers of its levels, and a gap in it by NaN."""
    factors = [j for j, dtype in enumerate(frame.dtypes) if isinstance(dtype, pd.CategoricalDtype)]
    if not factors:
        return frame, {}
    frame, levels = frame.copy(deep=False), {}
    for j in sorted({*factors} - {*positions(responses, names_of(frame), "responses")}):
        factor = as_factor(frame.iloc[:, j], frame.columns[j]).present()
        frame.isetitem(j, np.where(factor.codes < 0, np.nan, factor.codes))
        levels[j] = factor.levels
    return frame, levels


def _about_zero(moments: Moments) -> tuple[Floats, Floats]:
    """Return the cosines of the uncentred columns, and their root mean squares."""
    if moments.mean is None or moments.n is None:
        raise ValueError(
            f"{option('intercept', False)} needs the means and n, which this matrix lacks: "
            "give the raw data"
        )
    length = np.hypot(moments._spread, moments.mean)
    within, offset = moments._spread * reciprocal(length), moments.mean * reciprocal(length)
    cosines = moments.correlation * np.outer(within, within) + np.outer(offset, offset)
    np.fill_diagonal(cosines, length > 0)
    return cosines, length
