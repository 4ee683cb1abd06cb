"""The results of regression on level and consistency."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from modern._data._arguments import check_option
from modern._data._numbers import Floats, Names
from modern._data._tables import columns_for
from modern._results import Result, figure

TERMS = ("level", "inconsistency", "level^2", "inconsistency^2", "level*inconsistency")


class Scale(NamedTuple):
    """A fitted standardization."""

    origin: Floats
    shift: Floats
    spread: Floats

    def __call__(self, values: Floats) -> Floats:
        return (values - self.origin - self.shift) / self.spread


@dataclass(frozen=True)
class Scorer:
    """What turns a row of the variables into its level and its unstandardized inconsistency."""

    scale: Scale
    harris: Floats
    weights: Floats

    def __call__(self, values: Floats) -> Floats:
        h = self.scale(values) * self.harris
        level = h @ self.weights
        return np.column_stack([level, np.sqrt(((h - level[:, None]) ** 2).mean(axis=1))])


def polynomial(scores: Floats) -> Floats:
    """Return the five terms of each row of (level, inconsistency)."""
    return np.column_stack([scores, scores**2, scores.prod(axis=1)])


@dataclass(frozen=True, eq=False, repr=False)
class PolynomialFit(Result):
    """One regression on the five standardized terms. The arrays are in the order of `terms`.

    Attributes
    ----------
    r, error : float
        The correlation of the prediction with the criterion, and the root of 1 - r^2.
    f, df, p_value
        The test of r = 0. For maximum covariance it is the paper's approximation.
    coef : ndarray of shape (5,)
        Least squares: the standardized coefficients. Maximum covariance: weights of length 1.
    stderr, f_values, p_values : ndarray of shape (5,)
        Least squares: of the coefficients. Maximum covariance: of each term's correlation with
        the criterion, to which the weights are proportional.
    structure : ndarray of shape (5,)
        The correlations of the terms with the prediction.
    """

    r: float
    error: float
    f: float
    df: tuple[int, int]
    p_value: float
    coef: Floats
    stderr: Floats
    f_values: Floats
    p_values: Floats
    structure: Floats
    terms: tuple[str, ...] = TERMS

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each term."""
        table = {
            "coef": self.coef,
            "stderr": self.stderr,
            "f": self.f_values,
            "p_value": self.p_values,
            "structure": self.structure,
        }
        return pd.DataFrame(table, pd.Index(self.terms, name="term"))

    def _headline(self) -> str:
        return f"r {self.r:.4f}, F{self.df} {figure(self.f)}, p {figure(self.p_value)}"


@dataclass(frozen=True, eq=False, repr=False)
class LevelConsistency(Result):
    """A criterion regressed on the level and the inconsistency of some variables.

    Attributes
    ----------
    scores : DataFrame of shape (n, 2)
        Each row's level and inconsistency, with mean 0 and variance 1 (divisor n).
    structures : DataFrame of shape (m, 2)
        Each variable's correlations with the two scores.
    eigenvalue : float
        The variance of the first principal component in Harris's metric.
    term_correlations, criterion_correlations : ndarray of shape (5, 5) and (5,)
    least_squares, max_covariance : PolynomialFit
    relations : dict
        Between the two regressions: the correlations of their "predictions" and "errors", and
        the congruences of their "coefficients" and "structures".
    columns : tuple
        The names of all the columns of X.
    """

    scores: pd.DataFrame
    structures: pd.DataFrame
    eigenvalue: float
    term_correlations: Floats
    criterion_correlations: Floats
    least_squares: PolynomialFit
    max_covariance: PolynomialFit
    relations: dict[str, float]
    columns: Names
    _model: tuple[Any, ...] | None = None  # what `_fitted` needs, in plain tuples for a pickle

    def transform(self, X: Any) -> pd.DataFrame:
        """Return the scores of new rows, on the scales of the fitted ones."""
        scorer, scale, _, _ = self._fitted()
        scores = scale(scorer(columns_for(X, self.columns, tuple(self.structures.index))))
        return pd.DataFrame(scores, X.index if isinstance(X, pd.DataFrame) else None, TERMS[:2])

    def predict(self, X: Any, method: str = "least_squares") -> Floats:
        """Predict the criterion for new rows, by "least_squares" or "max_covariance"."""
        _, _, terms, y = self._fitted()
        fit = getattr(self, check_option(method, "method", ("least_squares", "max_covariance")))
        variance = fit.coef @ self.term_correlations @ fit.coef
        standard = terms(polynomial(self.transform(X).to_numpy())) @ fit.coef
        return y.origin + (y.shift + y.spread * standard * (fit.r / np.sqrt(variance)))

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each term of each regression."""
        fits = {"least_squares": self.least_squares, "max_covariance": self.max_covariance}
        return pd.concat({name: fit.to_frame() for name, fit in fits.items()}, names=["method"])

    def _fitted(self) -> tuple[Scorer, Scale, Scale, Scale]:
        if self._model is None:
            raise ValueError("the macro keeps no scales for new rows: use modern.level_consistency")
        harris, weights, *scales = self._model
        x, scores, terms, y = map(Scale._make, scales)
        return Scorer(x, harris, weights), scores, terms, y

    def _headline(self) -> str:
        return (
            f"Least squares:      {self.least_squares._headline()}\n"
            f"Maximum covariance: {self.max_covariance._headline()}"
        )
