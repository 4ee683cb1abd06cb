"""The results of regression on level and consistency."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy.special

from modern._data._arguments import check_option
from modern._data._numbers import DEPENDENT, Floats, Names
from modern._data._tables import columns_for
from modern._results import Result, figure

TERMS = ("level", "inconsistency", "level^2", "inconsistency^2", "level*inconsistency")
MEASURES = ("paper", "sd", "raw_sd")
_OF_LEVEL, _OF_INCONSISTENCY = [0, 2], [1, 3, 4]  # positions in TERMS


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
    measure: str

    def __call__(self, values: Floats) -> Floats:
        z = self.scale(values)
        h = z * self.harris
        level = h @ self.weights
        if self.measure == "paper":
            return np.column_stack([level, np.sqrt(((h - level[:, None]) ** 2).mean(axis=1))])
        profile = z if self.measure == "sd" else values
        return np.column_stack([level, (profile - profile[:, :1]).std(axis=1, ddof=1)])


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
        The test of r = 0. For maximum covariance `f` and `df` are the paper's, but the p-value is
        not theirs: it allows for the five weights having been fitted to the criterion.
    coef : ndarray of shape (5,)
        Least squares: the standardized coefficients. Maximum covariance: each term's correlation
        with the criterion, times the factor that gives these weights length 1.
    stderr, f_values, p_values : ndarray of shape (5,)
        Of `coef`, taking its scaling as fixed. Least squares tests each term beside the other
        four, and maximum covariance tests it alone.
    structure : ndarray of shape (5,)
        The correlations of the terms with the prediction.
    paper_p_value : float or None
        For maximum covariance, the p-value of `f`, which is far too small (erratum T10).
    paper_stderr : ndarray of shape (5,), or None
        For maximum covariance, the standard errors of the terms' correlations with the criterion.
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
    paper_p_value: float | None = None
    paper_stderr: Floats | None = None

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
        r, f, p = f"r {self.r:.4f}", f"F{self.df} {figure(self.f)}", f"p {figure(self.p_value)}"
        if self.paper_p_value in (None, self.p_value):
            return f"{r}, {f}, {p}"
        return f"{r}, {p} (the paper's {f} overstates the evidence: erratum T10)"


@dataclass(frozen=True)
class InconsistencyTest:
    """The F test of the three terms in inconsistency, added to the level and its square.

    Attributes
    ----------
    r2_change : float
        What they add to the R^2 of least squares.
    f, df, p_value
    """

    r2_change: float
    f: float
    df: tuple[int, int]
    p_value: float

    def __str__(self) -> str:
        test = f"F{self.df} {figure(self.f)}, p {figure(self.p_value)}"
        return f"R2 rises by {self.r2_change:.4f}, {test}"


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
    inconsistency : {"paper", "sd", "raw_sd"}
        How it was measured.
    cautions : tuple of str
        The warnings that the scores may mislead.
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
    inconsistency: str = "paper"
    cautions: tuple[str, ...] = ()

    @property
    def inconsistency_test(self) -> InconsistencyTest:
        """The test of whether inconsistency adds anything to level."""
        c, fit = self.term_correlations, self.least_squares
        added = np.zeros(len(TERMS))
        added[_OF_INCONSISTENCY] = fit.coef[_OF_INCONSISTENCY]
        # Take from that part of the prediction what the level and its square can stand in for.
        added[_OF_LEVEL] = -np.linalg.solve(c[np.ix_(_OF_LEVEL, _OF_LEVEL)], c[_OF_LEVEL] @ added)
        change, df = max(float(added @ c @ added), 0.0), (len(_OF_INCONSISTENCY), fit.df[1])
        if fit.error**2 > DEPENDENT:
            f = change / df[0] * df[1] / fit.error**2
        else:  # in an exact fit, a ratio of rounding errors must decide nothing
            f = np.inf if change > DEPENDENT else 0.0
        return InconsistencyTest(change, f, df, float(scipy.special.fdtrc(*df, f)))

    def transform(self, X: Any, *, standardize: bool = True) -> pd.DataFrame:
        """Return the scores of new rows, on the scales of the fitted ones.

        Without `standardize`, an inconsistency by "sd" or "raw_sd" is that standard deviation.
        """
        scorer, scale, _, _ = self._fitted()
        raw = scorer(columns_for(X, self.columns, tuple(self.structures.index)))
        scores = scale(raw)
        if not standardize:
            scores[:, 1] = raw[:, 1]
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
        return Scorer(x, harris, weights, self.inconsistency), scores, terms, y

    def _fields(self) -> dict[str, Any]:
        return super()._fields() | {"inconsistency_test": self.inconsistency_test}

    def _answer(self) -> str:
        """Return the test that the analysis is made for, and any reasons to doubt it."""
        test = f"Inconsistency ({self.inconsistency}) added to level: {self.inconsistency_test}"
        return "\n".join([test, *(f"Caution: {caution}" for caution in self.cautions)])

    def _headline(self) -> str:
        return (
            f"{self._answer()}\n"
            f"Least squares:      {self.least_squares._headline()}\n"
            f"Maximum covariance: {self.max_covariance._headline()}"
        )
