"""Estimating the responses of new rows from the selected variables."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import scipy.special

from modern._data._factors import as_factor
from modern._data._incomplete import as_table_with_gaps
from modern._data._messages import listing, warn
from modern._data._numbers import Floats, Indices, Names
from modern._data._tables import as_vector, frame_for
from modern._subsets._partial import Partial


@dataclass(frozen=True, eq=False)
class Predictor:
    """A fit of t responses on k terms. Its fields are plain values, fit for a pickle."""

    names: Names  # of all the variables, which give the columns of a bare array their meaning
    selected: Names
    responses: Names
    terms: list[tuple[int, ...]]  # the places in `selected` of the variables that make each term
    dummies: dict[int, tuple[tuple[str, ...], int]]  # by term: the factor's levels, and the dummy's
    units: Floats  # (2, selected): the origins and scales of the variables within products
    term_moments: Floats  # (2, k): the means and standard deviations
    response_moments: Floats  # (2, t)
    within: Floats  # (k, k): the correlations of the terms
    between: Floats  # (k, t): their correlations with the responses
    n: int | None
    pair_counts: Indices | None  # (k, t), if the data had gaps
    intercept: bool
    mean_weight: float

    @classmethod
    def of(cls, state: Partial) -> "Predictor":
        """Return the fit that a state of the search stands for. Unknown means become NaN."""
        problem, chosen, pivots = state.problem, list(state.chosen), list(state.pivots)
        responses, weights = problem.targets[state.unchosen], problem.row_weights
        mean = np.full(len(problem.sd), np.nan) if problem.mean is None else problem.mean
        moments, counts = np.array([mean, problem.sd]), problem.pair_counts
        dummies = {
            pivots.index(column): (levels, level)
            for j, (levels, coded) in problem.dummies.items()
            for column, level in zip(problem.terms.own(j), coded, strict=False)
            if column in pivots
        }
        return cls(
            names=problem.names[: problem.terms.p],
            selected=problem.named(chosen),
            responses=problem.named(responses),
            terms=[tuple(map(chosen.index, problem.terms.variables(j))) for j in pivots],
            dummies=dummies,
            units=moments[:, chosen] if problem.centred else np.outer([0, 1], np.ones(len(chosen))),
            term_moments=moments[:, pivots],
            response_moments=moments[:, responses],
            within=problem.correlations.block(pivots, pivots),
            between=problem.correlations.block(pivots, responses),
            n=problem.n,
            pair_counts=None if counts is None else counts[np.ix_(pivots, responses)],
            intercept=problem.intercept,
            mean_weight=1.0 if weights is None else float(weights.mean()),
        )

    def predict(self, new: Any, interval: float | None, weights: Any) -> pd.DataFrame:
        """See :meth:`modern.Subset.predict`."""
        self._check(interval)
        frame = frame_for(new, self.names, self.selected)
        z, relative = self._standard_terms(frame), _weights(weights, frame) / self.mean_weight
        fit, half = np.empty((2, len(z), len(self.responses)))
        patterns, pattern_of = np.unique(~np.isnan(z), axis=0, return_inverse=True)
        for i, present in enumerate(patterns):
            rows = np.flatnonzero(pattern_of == i)
            root = np.linalg.cholesky(self.within[np.ix_(present, present)])
            basis = np.linalg.solve(root, self.between[present])
            scores = np.linalg.solve(root, z[np.ix_(rows, present)].T).T
            fit[rows] = scores @ basis
            if interval is not None:
                half[rows] = self._half_width(interval, present, basis, scores, relative[rows])
        mean, sd = self.response_moments
        columns = pd.Index(self.responses, tupleize_cols=False)
        table = pd.DataFrame(mean + sd * fit, frame.index, columns)
        if interval is None:
            return table
        parts = {"fit": table, "lower": table - sd * half, "upper": table + sd * half}
        return pd.concat(parts, axis=1)

    def _check(self, interval: float | None) -> None:
        if np.isnan(self.response_moments).any():
            raise ValueError("the means are unknown: give Moments.from_matrix `mean` and `std`")
        if interval is None:
            return
        if not isinstance(interval, Real) or not 0 < interval < 1:
            raise ValueError(
                f"interval is {interval!r}, but must lie between 0 and 1, as 0.95 does"
            )
        if self.n is None:
            raise ValueError("intervals need the number of rows: give Moments.from_matrix `n`")

    def _standard_terms(self, frame: pd.DataFrame) -> Floats:
        """Build the terms of new rows as those of the fit were built, and standardize them."""
        if not self.selected:
            return np.empty((len(frame), 0))
        frame = frame.copy(deep=False)
        for j, levels in {self.terms[i][0]: own for i, (own, _) in self.dummies.items()}.items():
            codes = as_factor(frame.iloc[:, j], self.selected[j]).known(levels).codes
            frame.isetitem(j, np.where(codes < 0, np.nan, codes))
        values = as_table_with_gaps(frame, "em", least_rows=0)[0]
        self._check_gaps(np.isnan(values))
        z = values[:, [term[0] for term in self.terms]]
        standard = (values - self.units[0]) / np.where(self.units[1] > 0, self.units[1], 1.0)
        for i, term in enumerate(self.terms):
            if i in self.dummies:
                z[:, i] = np.where(np.isnan(z[:, i]), np.nan, z[:, i] == self.dummies[i][1])
            elif len(term) > 1:
                z[:, i] = standard[:, term].prod(axis=1)
        return (z - self.term_moments[0]) / self.term_moments[1]

    def _check_gaps(self, gaps: Any) -> None:
        if empty := np.count_nonzero(gaps.all(axis=1)):
            warn(f"{empty:,} of the rows hold no selected variable, so they are given the means")
        elif len(gaps) and gaps.all(axis=0).any():
            absent = listing(self.selected[j] for j in np.flatnonzero(gaps.all(axis=0)))
            warn(f"the rows have no values of {absent}, so they are predicted from the others")

    @np.errstate(divide="ignore", invalid="ignore")
    def _half_width(
        self, level: float, present: Any, basis: Floats, scores: Floats, weights: Floats
    ) -> Floats:
        """Return half the width of the intervals, in standard deviations of each response.

        `basis` and `scores` have the responses' correlations with an orthonormal basis of the
        terms `present`, and the rows' values on it.
        """
        n, counts = self.n or 0, self.pair_counts
        rows = n if counts is None else counts[present].min(axis=0, initial=n)
        df, shrink = rows - len(basis) - self.intercept, (n - self.intercept) / n
        variance = np.maximum(1 - np.sum(basis**2, axis=0), 0.0) * shrink * rows / df
        leverage = (self.intercept + np.sum(scores**2, axis=1, keepdims=True) / shrink) / rows
        t = scipy.special.stdtrit(df, (1 + level) / 2)
        return t * np.sqrt(variance * (1 / weights[:, None] + leverage))


def _weights(weights: Any, frame: pd.DataFrame) -> Floats:
    if weights is None:
        return np.ones(len(frame))
    found = as_vector(weights, frame, "weights")
    if (found <= 0).any():
        raise ValueError("the weights of new rows must be above 0: correct them")
    return found
