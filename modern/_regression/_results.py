"""The result of a regression."""

import html
from dataclasses import dataclass, field
from math import isnan, nan, sqrt
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import scipy.special

from modern._data._numbers import Floats, Name, Names
from modern._regression import _summary
from modern._regression._information import adjusted_r2, information_criterion
from modern._regression._predict import columns_of
from modern._results import Result, printable

_STATISTICS = ("n", "sigma", "adj_r2", "f", "p_value", "aic", "bic")
# The dict of a forward regression has only what that of G02EEF can have, so that the two compare.
_ONLY_IN_FULL = (
    *("response", "incomplete", "sequential", "loglik", "aic", "bic"),
    *("condition", "nearly_dependent", "exact"),
)


@dataclass(frozen=True)
class RegressionStep:
    """A term that entered or left, or the best one that was refused.

    Attributes
    ----------
    variable : name
    change, f : float
        The difference that it makes to the residual sum of squares, and its F statistic.
    rss, df
        The residual sum of squares and degrees of freedom after the move.
    offers : dict
        The `change` of each term that could have moved the same way; 0 if it was dependent.
    action : {"add", "remove"}
    term_df : int
        The term's degrees of freedom: for a factor, usually one less than its levels.
    criterion : float or None
        In a search by AIC or BIC, its value after the move, as R's ``step`` prints it:
        n log(RSS / n), plus 2 or log n for each coefficient.
    """

    variable: Name
    change: float
    f: float
    rss: float
    df: int
    offers: dict[Name, float]
    action: str = "add"
    term_df: int = 1
    criterion: float | None = None

    @property
    def p_value(self) -> float:
        """Of `f`, ignoring the selection."""
        df = self.df - self.term_df * (self.action == "remove")
        return float(scipy.special.fdtrc(self.term_df, df, self.f))


@dataclass(frozen=True, eq=False, repr=False)
class Regression(Result):
    """A least-squares fit, and how its terms were chosen.

    Attributes
    ----------
    selected : tuple
        The terms, in order of entry, the included first. A factor is one term.
    coef, stderr : ndarray of shape (len(coef_names),)
    intercept, intercept_stderr : float
        Both 0 if there is none, and NaN for a matrix without means.
    covariance : ndarray
        Of the intercept, if there is one, and the coefficients.
    rss, df, r2
        The weighted residual sum of squares, its degrees of freedom, and R^2 (about 0 if there
        is no intercept).
    steps : tuple of RegressionStep
        One for each term that entered or left by the rule.
    refused : RegressionStep or None
        The best remaining term, if the rule kept it out.
    columns : tuple
        The names of all the columns of the table.
    coef_names, coef_terms : tuple
        Each coefficient's name, and its term. For plain numeric columns both equal `selected`.
    aliased : tuple
        The columns of the terms that have no coefficient, being dependent on those before.
    levels : dict
        The levels of each factor, the reference first.
    response : name or None
    incomplete : int
        The rows that a formula left out for their gaps.
    sequential : tuple of float
        The sum of squares that each term adds to those before it.
    loglik : float
        The normal log-likelihood.
    condition : float
        The condition number of the columns, centred if there is an intercept and at length 1.
    nearly_dependent : tuple
        The columns that are fitted here, but that R's ``lm`` would drop.
    exact : bool
        Whether the residuals are only rounding error.
    direction, by : str or None
        How the terms were selected, if they were.
    """

    selected: Names
    coef: Floats
    stderr: Floats
    intercept: float
    intercept_stderr: float
    covariance: Floats
    rss: float
    df: int
    r2: float
    steps: tuple[RegressionStep, ...]
    refused: RegressionStep | None
    columns: Names
    coef_names: Names = ()
    coef_terms: Names = ()
    aliased: Names = ()
    levels: dict[Name, tuple[str, ...]] = field(default_factory=dict)
    response: Name | None = None
    incomplete: int = 0
    sequential: tuple[float, ...] = ()
    loglik: float = nan
    condition: float = nan
    nearly_dependent: Names = ()
    exact: bool = False
    direction: str | None = "forward"
    by: str | None = "f"
    _rows: tuple[Any, ...] | None = None  # their labels, fitted values, residuals and weights
    _coding: dict[str, Any] | None = None  # for `predict`, in plain values for a pickle
    _brief: bool = True  # whether it prints as a headline and a table, or as its summary

    def __post_init__(self) -> None:
        if len(self.coef_names) != len(self.coef):
            vars(self).update(coef_names=self.selected, coef_terms=self.selected)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"levels": {}, **state})  # an older pickle has fewer fields
        self.__post_init__()

    @property
    def n(self) -> int:
        """The number of observations used."""
        return self.df + len(self.coef) + self._has_intercept

    @property
    def sigma(self) -> float:
        """The residual standard error."""
        return sqrt(self.rss / self.df) if self.df else nan

    @property
    def adj_r2(self) -> float:
        """R^2 adjusted for the degrees of freedom."""
        if not self.df:
            return nan
        return adjusted_r2(1 - self.r2, 1, self.n, self.n - self.df, self._has_intercept)

    @property
    def f(self) -> float:
        """The F of all the terms together, on ``len(coef)`` and `df` degrees of freedom."""
        ratio = (sum(self.sequential), self.rss) if self.sequential else (self.r2, 1 - self.r2)
        with np.errstate(all="ignore"):
            return float(np.divide(*ratio) * self.df / len(self.coef)) if len(self.coef) else nan

    @property
    def p_value(self) -> float:
        """Of :attr:`f`."""
        return float(scipy.special.fdtrc(len(self.coef), self.df, self.f))

    @property
    def aic(self) -> float:
        """Akaike's criterion as R's ``AIC`` gives it, counting the variance as a parameter."""
        return float(information_criterion("aic", self.loglik, self.n, self.n - self.df))

    @property
    def bic(self) -> float:
        """Schwarz's criterion as R's ``BIC`` gives it."""
        return float(information_criterion("bic", self.loglik, self.n, self.n - self.df))

    @property
    def fitted(self) -> pd.Series | None:
        """The fitted values by the labels of the rows used, or None if there were only moments."""
        return self._rows and pd.Series(self._rows[1], self._rows[0], name="fitted", copy=True)

    @property
    def residuals(self) -> pd.Series | None:
        """The response less :attr:`fitted`, not weighted."""
        return self._rows and pd.Series(self._rows[2], self._rows[0], name="residual", copy=True)

    @property
    def _has_intercept(self) -> bool:
        return len(self.covariance) > len(self.coef) or isnan(self.intercept)

    def predict(self, X: Any) -> Floats:
        """Predict for new rows: an array with all the columns, or a table with those needed.

        A Series or a dict may be one row. Factors and transformations are coded as in the fit.
        """
        if isnan(self.intercept):
            raise ValueError("the intercept is unknown: give Moments.from_matrix `mean` and `std`")
        return columns_of(self, X) @ self.coef + self.intercept

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """Return one row for each coefficient, with its confidence interval at `level`.

        The p-values and intervals ignore any selection.
        """
        if not isinstance(level, Real) or not 0 < float(level) < 1:
            raise ValueError(f"level is {level!r}, but must lie between 0 and 1, as 0.95 does")
        skip = int(len(self.covariance) == len(self.coef))
        coef = np.r_[self.intercept, self.coef][skip:]
        stderr = np.r_[self.intercept_stderr, self.stderr][skip:]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            t, half = coef / stderr, -scipy.special.stdtrit(self.df, (1 - level) / 2) * stderr
            table: dict[str, Any] = {"coef": coef, "stderr": stderr, "t": t}
            table["p_value"] = 2 * scipy.special.stdtr(self.df, -np.abs(t))
            if self.by:
                entered = {step.variable: step for step in self.steps if step.action == "add"}
                steps = [None, *map(entered.get, self.coef_terms)][skip:]
                table["f_to_enter"] = [step.f if step else np.nan for step in steps]
                table["rss"] = [step.rss if step else np.nan for step in steps]
            table |= {"lower": coef - half, "upper": coef + half}
        return pd.DataFrame(table, pd.Index(["(intercept)", *self.coef_names][skip:], name="term"))

    def anova(self) -> pd.DataFrame:
        """Return the sequential (type I) analysis of variance, as R's ``anova`` does."""
        return _summary.anova(self)

    def path(self) -> pd.DataFrame:
        """Return one row for each step of the selection."""
        return _summary.path(self)

    def summary(self, level: float = 0.95) -> str:
        """Return the whole printout: steps, residuals, coefficients, fit, ANOVA and cautions."""
        return printable(_summary.summary(self, level))

    def _fields(self) -> dict[str, Any]:
        every = super()._fields() | {key: getattr(self, key) for key in _STATISTICS}
        return {k: v for k, v in every.items() if not (self._brief and k in _ONLY_IN_FULL)}

    def _headline(self) -> str:
        return _summary.headline(self)

    def __repr__(self) -> str:
        return printable(_summary.brief(self, most_rows=60)) if self._brief else self.summary()

    def _repr_html_(self) -> str:
        return super()._repr_html_() if self._brief else f"<pre>{html.escape(repr(self))}</pre>"
