"""The result of forward regression."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy.special

from modern._data._numbers import Floats, Name, Names
from modern._data._tables import columns_for
from modern._results import Result, figure


@dataclass(frozen=True)
class RegressionStep:
    """A variable that the F test admitted, or the best one that it refused.

    Attributes
    ----------
    variable : name
    change, f : float
        The fall in the residual sum of squares, and its F statistic.
    rss, df
        The residual sum of squares and degrees of freedom with the variable in the model.
    offers : dict
        The fall that each free variable offered at this step; 0 if it was dependent.
    """

    variable: Name
    change: float
    f: float
    rss: float
    df: int
    offers: dict[Name, float]


@dataclass(frozen=True, eq=False, repr=False)
class Regression(Result):
    """A least-squares fit, and how its variables were chosen.

    Attributes
    ----------
    selected : tuple
        In order of entry, the included first.
    coef, stderr : ndarray of shape (len(selected),)
    intercept, intercept_stderr : float
        Both 0 if there is none.
    covariance : ndarray
        Of the intercept, if there is one, and the coefficients.
    rss, df, r2
        The weighted residual sum of squares, its degrees of freedom, and R^2 (about 0 if there
        is no intercept).
    steps : tuple of RegressionStep
        One for each variable that entered by the F test.
    refused : RegressionStep or None
        The best remaining variable, if its F ended the search.
    columns : tuple
        The names of all the columns of X.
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

    def predict(self, X: Any) -> Floats:
        """Predict for new rows: an array with all the columns, or a DataFrame with the selected."""
        return columns_for(X, self.columns, self.selected) @ self.coef + self.intercept

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each coefficient. The p-values ignore the selection."""
        skip = int(len(self.covariance) == len(self.coef))
        coef = np.r_[self.intercept, self.coef][skip:]
        stderr = np.r_[self.intercept_stderr, self.stderr][skip:]
        with np.errstate(divide="ignore", invalid="ignore"):
            t = coef / stderr
        entered = {step.variable: step for step in self.steps}
        steps = [None, *map(entered.get, self.selected)][skip:]
        table = {
            "coef": coef,
            "stderr": stderr,
            "t": t,
            "p_value": 2 * scipy.special.stdtr(self.df, -np.abs(t)),
            "f_to_enter": [step.f if step else np.nan for step in steps],
            "rss": [step.rss if step else np.nan for step in steps],
        }
        return pd.DataFrame(table, pd.Index(["(intercept)", *self.selected][skip:], name="term"))

    def _headline(self) -> str:
        line = f"RSS {figure(self.rss)} on {self.df} degrees of freedom, R2 {self.r2:.4f}"
        if self.refused:
            line += f"\nNot entered: {self.refused.variable}, with F {figure(self.refused.f)}"
        return line
