"""From a state of the search to what the user is told of it: fit, coefficients and tests."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import scipy.linalg
import scipy.special

from modern._data._numbers import DEPENDENT, Floats, Indices
from modern._subsets._correlations import Dense
from modern._subsets._incumbents import Entry
from modern._subsets._partial import Partial
from modern._subsets._prediction import Predictor
from modern._subsets._problem import Problem
from modern._subsets._results import Step, Subset

_FEW_TARGETS = 64
_MAX_KEPT = 200  # columns, whose correlations a subset may hold on to until it is described


class Describer:
    """Describes states of one problem, reusing the large inverse that their tests share."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._inverted: tuple[list[int], Floats] | None = None

    def subset(self, state: Partial) -> Subset:
        """Describe a state in full."""
        return Description(self, state.chosen, state=state).subset()._in_full()

    def found(self, entry: Entry, **verdict: Any) -> Subset:
        """Describe what a search found, as far as it is read. `verdict` has its gap and rivals."""
        subset = Description(self, entry.subset, found_loss=entry.loss).subset(**verdict)
        return subset if len(self.problem.names) <= _MAX_KEPT else subset._in_full()

    def step(self, before: Partial, after: Partial, action: str | None = None) -> Step:
        """Describe the move between two states."""
        added = [j for j in after.chosen if j not in before.chosen]
        removed = [j for j in before.chosen if j not in after.chosen]
        return Step(
            action=action or ("remove" if not added else "switch" if removed else "add"),
            added=self.problem.named(added),
            removed=self.problem.named(removed),
            selected=self.problem.named(after.chosen),
            **fit_of(after),
            p_value=self._test_of(after, added[-1]) if added else None,
        )

    def f_values(self, state: Partial) -> tuple[Floats, tuple[int, int]]:
        """Return each pivot's F for Hotelling's T^2, or NaN, and the degrees of freedom.

        Wilks's lambda for a pivot is the share of its own variance that the responses leave.
        """
        responses = self.problem.targets[state.unchosen]
        rows = (self.problem.n or 0) + (not self.problem.intercept)
        df = len(responses), rows - len(state.pivots) - len(responses)
        if min(df) < 1:
            return np.full(len(state.pivots), np.nan), df
        columns = sorted([*state.pivots, *responses.tolist()])
        inverted = self._inverted
        if inverted is None or inverted[0] != columns:
            block = self.problem.correlations.block(columns, columns)
            inverted = self._inverted = columns, _inverse_diagonal(block)
        together = inverted[1][np.searchsorted(columns, state.pivots)]
        return np.maximum(together / state.inverse_diagonal - 1, 0.0) * df[1] / df[0], df

    @cached_property
    def targets(self) -> dict[str, Any]:
        """The store of a :class:`Targets`. It copies nothing large."""
        problem, r = self.problem, self.problem.correlations
        index, scale = problem.targets, np.sqrt(problem.weights[problem.targets])
        if len(index) <= _FEW_TARGETS:
            return {"matrix": r.block(index, index), "index": range(len(index)), "scale": scale}
        held = {"matrix": r.matrix} if isinstance(r, Dense) else {"rows": r.z}
        return {**held, "index": index, "scale": scale}

    def _test_of(self, state: Partial, variable: int) -> float | None:
        """Return the p-value for a variable's own column, or for all the dummies of a factor."""
        places = [
            state.pivots.index(j) for j in self.problem.terms.own(variable) if j in state.pivots
        ]
        if not self.problem.testable or not places:
            return None
        f, df = self.f_values(state)
        if len(places) > 1 and not np.isnan(f).any():
            return _rao(_wilks(state, places), df[0], len(places), df[0] + df[1] - 1)
        return float(scipy.special.fdtrc(*df, f[places[0]]))


class Description:
    """The fields of a :class:`Subset`, each worked out when it is read.

    Making them all, and pandas' tables above all, takes longer than an everyday search.
    """

    def __init__(
        self,
        describer: Describer,
        chosen: tuple[int, ...],
        *,
        state: Partial | None = None,
        found_loss: float | None = None,
    ) -> None:
        self.describer, self.problem, self.chosen = describer, describer.problem, chosen
        self._state, self._found_loss = state, found_loss

    def subset(self, **verdict: Any) -> Subset:
        selected, one = self.problem.named(self.chosen), self.problem.one_response
        known = {"selected": selected, "n": self.problem.n, "_one_response": one}
        return Subset._described_by(self, **known, **verdict)

    def outline(self) -> tuple[float, int]:
        """Return the R^2 of one response, to within rounding, and the number of columns."""
        if self._found_loss is not None and self.problem.terms.linear:
            return 1 - self._found_loss, len(self.chosen)
        return self.redundancy, len(self.state.pivots)

    @cached_property
    def state(self) -> Partial:
        return self._state or Partial.given(self.problem, self.chosen)

    @property
    def redundancy(self) -> float:
        return self._scores["redundancy"]

    @property
    def min_r2(self) -> float:
        return self._scores["min_r2"]

    @property
    def loss(self) -> float:
        return self._scores["loss"]

    @property
    def r2(self) -> pd.Series:
        return pd.Series(1 - self.state.residuals[self.state.unchosen], self._columns, name="r2")

    @property
    def coef(self) -> pd.DataFrame:
        return pd.DataFrame(self._coefficients[0], self._rows, self._columns)

    @property
    def intercept(self) -> pd.Series | None:
        intercept = self._coefficients[1]
        return None if intercept is None else pd.Series(intercept, self._columns, name="intercept")

    @property
    def p_values(self) -> pd.Series | None:
        if not self.problem.testable:
            return None
        f, df = self.describer.f_values(self.state)
        return pd.Series(scipy.special.fdtrc(*df, f), self._rows, name="p_value")

    @property
    def _fit(self) -> dict[str, Any]:
        """What a subset needs for its RM, RV, GCD, generalized variances and predictions."""
        return {
            "targets": self.describer.targets,
            "basis": self.state.basis.take(self.problem.targets, axis=1),
            "left": self.state.unchosen,
            "log_determinant": -2 * np.linalg.slogdet(self.state.factor)[1],
            "predictor": vars(Predictor.of(self.state)),
        }

    @cached_property
    def _scores(self) -> dict[str, float]:
        return fit_of(self.state)

    @cached_property
    def _coefficients(self) -> tuple[Floats, Floats | None]:
        return _in_own_units(self.state, self.problem.targets[self.state.unchosen])

    @cached_property
    def _rows(self) -> pd.Index:
        return pd.Index([self.problem.labels[j] for j in self.state.pivots], tupleize_cols=False)

    @cached_property
    def _columns(self) -> pd.Index:
        responses = self.problem.targets[self.state.unchosen]
        return pd.Index(self.problem.named(responses), tupleize_cols=False)


def fit_of(state: Partial) -> dict[str, Any]:
    """Return the redundancy, the minimum R^2 and the loss."""
    left = state.residuals[state.unchosen]
    return {
        "redundancy": 1 - float(left.mean()) if left.size else 1.0,
        "min_r2": 1 - float(left.max(initial=0.0)),
        "loss": state.score[0] and state.score[0] * state.problem.unit,
    }


def _wilks(state: Partial, places: list[int]) -> float:
    """Return Wilks's lambda for the pivots at `places`."""
    responses = state.problem.targets[state.unchosen]
    error, b = state.block(responses, responses), state.coefficients(responses)[places]
    precision = state.factor[:, places].T @ state.factor[:, places]
    hypothesis = b.T @ np.linalg.solve(precision, b)
    return float(np.exp(np.linalg.slogdet(error)[1] - np.linalg.slogdet(error + hypothesis)[1]))


def _rao(wilks: float, responses: int, columns: int, error_df: int) -> float:
    """Return the p-value of Rao's F, which is exact for up to two responses or two columns."""
    df, squares = responses * columns, responses**2 + columns**2 - 5
    power = np.sqrt((df * df - 4) / squares) if squares > 0 else 1.0
    denominator_df = (error_df - (responses - columns + 1) / 2) * power - (df - 2) / 2
    return float(scipy.special.betainc(denominator_df / 2, df / 2, min(wilks, 1.0) ** (1 / power)))


def _inverse_diagonal(matrix: Floats) -> Floats:
    """Return the diagonal of the inverse, or NaN if the matrix is singular."""
    root, failed = scipy.linalg.lapack.dpotrf(matrix)
    if not failed:
        inverse = scipy.linalg.lapack.dtrtri(root, overwrite_c=True)[0]
        diagonal = np.einsum("ij,ij->i", inverse, inverse)
        if diagonal.max() < 100 / DEPENDENT:
            return diagonal
    return np.full(len(matrix), np.nan)


@np.errstate(over="ignore", under="ignore", invalid="ignore", divide="ignore")
def _in_own_units(state: Partial, responses: Indices) -> tuple[Floats, Floats | None]:
    """Return the coefficients and the intercepts. Units too far apart for a double give inf."""
    problem, pivots = state.problem, list(state.pivots)
    mean, sd = problem.mean, problem.sd
    coef = state.coefficients(responses) * sd[responses] / sd[pivots, None]
    if mean is None:
        return coef, None
    intercept = mean[responses] - mean[pivots] @ coef
    if not (problem.centred and problem.terms.polynomial):
        return coef, intercept
    linear = np.array([len(problem.terms.variables(j)) == 1 for j in pivots], dtype=bool)
    for row in np.flatnonzero(~linear):
        # Multiply out (x_i - mean_i) (x_j - mean_j) / (sd_i sd_j).
        i, j = problem.terms.variables(pivots[row])
        coef[row] = product = coef[row] / sd[i] / sd[j]
        intercept += product * mean[i] * mean[j]
        for own, other in ((i, j), (j, i)):
            # A variable that is no pivot itself is written in those that it depends on.
            parts = (
                np.equal(pivots, own)
                if own in pivots
                else linear * state.coefficients([own])[:, 0] * sd[own] / sd[pivots]
            )
            coef -= np.outer(parts, product * mean[other])
            intercept -= (mean[own] - mean[pivots] @ parts) * product * mean[other]
    return coef, intercept
