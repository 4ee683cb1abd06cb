"""Polynomial regression on the level and the inconsistency of a set of variables."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import scipy.linalg
import scipy.special

from modern._data._arguments import check_option
from modern._data._frames import as_frame
from modern._data._messages import listing, warn
from modern._data._moments import Moments
from modern._data._numbers import DEPENDENT, Floats, Names
from modern._data._precision import dependence_thresholds, is_constant, precision_of
from modern._data._response import (
    check_missing,
    complete_rows,
    is_formula,
    plain_formula,
    read_once,
    take_out,
)
from modern._data._scaling import standardize
from modern._data._tables import as_table, as_vector, check_width, names_of
from modern._level._cautions import cautions, reversed_keys
from modern._level._results import (
    MEASURES,
    TERMS,
    LevelConsistency,
    PolynomialFit,
    Scale,
    Scorer,
    polynomial,
)
from modern._level._significance import max_covariance_p_value


def level_consistency(
    X: Any, y: Any, *, inconsistency: str = "paper", missing: str | None = None
) -> LevelConsistency:
    """Regress y on a second-order polynomial in each row's level and inconsistency.

    The variables are put in Harris's metric, where each has unique variance 1. The level is their
    first principal component; the paper's inconsistency is their root mean square distance from it.

    Parameters
    ----------
    X : table of shape (n, m)
        Two or more measures of one trait, all keyed in one direction, on at least 7 rows.
    y : array or Series of shape (n,), or str
        The criterion; or its name in X; or a formula of plain names, such as ``"y ~ a + b + c"``.
    inconsistency : {"paper", "sd", "raw_sd"}
        The paper's measure grows with the size of the level if the variables are highly
        correlated. "sd" is the standard deviation of a row's standardized variables, and "raw_sd"
        that of the variables as given, for those on one scale. Both are 0 for an even profile.
    missing : {"raise", "drop"}, optional
        Whether rows with gaps are refused, or left out with a warning. By default they are left
        out for a formula, and otherwise refused.

    Returns
    -------
    LevelConsistency

    Notes
    -----
    This is the paper's method, not the macro as printed (errata T1 to T6). Harris's metric does
    not exist for a constant or dependent variable, so these are set aside with a warning.
    Warnings also name a variable that falls as the level rises, a paper's inconsistency that mostly
    repeats the level, and "raw_sd" on variables whose scales seem to differ.

    References
    ----------
    K. Momirović, M. Matečić and Ž. Knap, An algorithm and program for polynomial regression
    analysis based on the level and consistency estimates, 1989.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((50, 1)) + rng.standard_normal((50, 4))
    >>> level_consistency(X, X.sum(axis=1)).least_squares.r > 0.9
    True
    """
    check_option(inconsistency, "inconsistency", MEASURES)
    measures, criterion = _read(X, y, missing)
    fit = fit_level(measures, criterion, inconsistency)
    for caution in (found := cautions(fit, measures)):
        warn(caution)
    return replace(fit, cautions=found)


def _read(X: Any, y: Any, missing: str | None) -> tuple[pd.DataFrame, pd.Series]:
    """Return the measures and the criterion, on the complete rows."""
    check_missing(missing)
    if isinstance(X, Moments):
        raise ValueError("inconsistency is scored row by row, which a matrix cannot do: give rows")
    frame = read_once(X, y=y)
    if is_formula(y, frame.columns):
        refusal = "the five terms are made for you: name only the criterion and the measures"
        y, measures, intercept = plain_formula(y, names_of(frame), refusal)
        if not intercept:
            raise ValueError("the polynomial always has an intercept: leave it in the formula")
        frame, missing = frame[[y, *measures]], missing or "drop"
    frame, roles = take_out(frame, y=y)
    if isinstance(name := roles["y"].name, str) and name in frame.columns:
        warn(
            f"{name!r} is both the criterion and a column of X: drop it from X unless that is meant"
        )
    complete = complete_rows(missing, X=frame, **roles)
    return frame[complete], roles["y"][complete]


def fit_level(frame: pd.DataFrame, y: Any, inconsistency: str = "paper") -> LevelConsistency:
    """Score the rows and fit both regressions, with no advice on the scores."""
    x, names = as_table(frame, "X", least_rows=7)
    check_width(len(names))
    response = as_vector(y, x, "y")[:, None]
    criterion, y_scale = _standard(response)
    if is_constant(y_scale.origin, y_scale.spread, precision_of(as_frame(y), response))[0]:
        raise ValueError("y is constant: give a criterion that varies")
    kept = _usable(x, names, precision_of(frame, x))
    z, x_scale = _standard(x[:, kept])
    harris = np.linalg.norm(_inverse_root(z), axis=1)
    _, singular, directions = np.linalg.svd(z * harris, full_matrices=False)
    first = directions[0] * (1 if directions[0].sum() >= 0 else -1)
    scorer = Scorer(x_scale, harris, first / singular[0], inconsistency)

    scores, score_scale = _standard(scorer(x[:, kept]))
    terms, term_scale = _standard(polynomial(scores * np.sqrt(len(x))))
    structures = pd.DataFrame(z.T @ scores, [names[j] for j in kept], TERMS[:2])
    if len(_independent(terms, np.full(len(TERMS), DEPENDENT))) < len(TERMS):
        raise ValueError(
            reversed_keys(structures["level"])
            or "level and inconsistency take too few distinct values to fit five terms: "
            "give more variables, or finer ones"
        )
    least, most = _least_squares(terms, criterion[:, 0]), _max_covariance(terms, criterion[:, 0])
    return LevelConsistency(
        scores=pd.DataFrame(scores * np.sqrt(len(x)), frame.index, TERMS[:2]),
        structures=structures,
        eigenvalue=float(singular[0] ** 2),
        term_correlations=terms.T @ terms,
        criterion_correlations=criterion[:, 0] @ terms,
        least_squares=least,
        max_covariance=most,
        relations={
            "predictions": most.r / least.r,
            "errors": least.error / most.error if most.error else np.nan,
            "coefficients": _congruence(least.coef, most.coef),
            "structures": _congruence(least.structure, most.structure),
        },
        columns=names,
        _model=(harris, scorer.weights, *map(tuple, (x_scale, score_scale, term_scale, y_scale))),
        inconsistency=inconsistency,
    )


def _standard(values: Floats) -> tuple[Floats, Scale]:
    z, origin, shift, spread = standardize(values)
    return z, Scale(origin, shift, spread)


def _usable(x: Floats, names: Names, precision: Floats) -> list[int]:
    z, origin, shift, spread = standardize(x)
    varies = ~is_constant(origin + shift, spread, precision)
    kept = _independent(z * varies, dependence_thresholds(origin + shift, spread, precision))
    if constant := [name for name, does_vary in zip(names, varies, strict=True) if not does_vary]:
        warn(f"set aside because constant: {listing(constant)}")
    if dependent := [name for j, name in enumerate(names) if varies[j] and j not in kept]:
        warn(f"set aside because dependent on the columns before: {listing(dependent)}")
    if len(kept) < 2:
        raise ValueError("inconsistency needs two variables that vary independently: give more")
    return kept


def _independent(z: Floats, thresholds: Floats) -> list[int]:
    """Return the columns that add more than rounding error to those before them."""
    basis, kept = np.empty((0, len(z))), list[int]()
    # The errors of the columns before count too, as far as this one is made of them.
    errors, inverse = np.where(thresholds > DEPENDENT, thresholds, 0.0), np.empty((0, 0))
    for j, column in enumerate(z.T):
        coef = inverse @ (basis @ column)
        for _ in range(2):
            column = column - (basis @ column) @ basis
        inherited = min(float(errors[kept] @ coef**2), float(thresholds.max()) * len(kept))
        if column @ column > max(thresholds[j], inherited):
            length = np.linalg.norm(column)
            basis = np.vstack([basis, column / length])
            inverse = np.c_[np.vstack([inverse, np.zeros(len(kept))]), np.r_[-coef, 1.0] / length]
            kept.append(j)
    return kept


def _inverse_root(z: Floats) -> Floats:
    """Return T with T T' the inverse of z'z, without forming z'z."""
    return scipy.linalg.solve_triangular(np.linalg.qr(z, mode="r"), np.eye(z.shape[1]))


@np.errstate(divide="ignore", invalid="ignore")
def _least_squares(terms: Floats, y: Floats) -> PolynomialFit:
    beta, df = np.linalg.lstsq(terms, y)[0], len(y) - len(TERMS) - 1
    r, error = np.linalg.norm(terms @ beta), np.linalg.norm(y - terms @ beta)
    stderr = np.linalg.norm(_inverse_root(terms), axis=1) * error / np.sqrt(df)
    return _tested(r, error, (len(TERMS), df), beta, stderr, (beta / stderr) ** 2, y @ terms / r)


@np.errstate(divide="ignore", invalid="ignore")
def _max_covariance(terms: Floats, y: Floats) -> PolynomialFit:
    q, df = np.clip(y @ terms, -1, 1), len(y) - 2
    weights = q / np.linalg.norm(q)
    prediction = terms @ weights / np.linalg.norm(terms @ weights)
    r = prediction @ y
    error = np.linalg.norm(y - r * prediction)
    # A weight is its term's slope alone, times a factor that is taken as fixed.
    stderr = np.sqrt((1 - q * q) / df) / np.linalg.norm(q)
    fit = _tested(r, error, (1, df), weights, stderr, q * q * df / (1 - q * q), prediction @ terms)
    return replace(
        fit,
        p_value=max_covariance_p_value(fit.error, terms.T @ terms, len(y)),
        paper_p_value=fit.p_value,
        paper_stderr=(1 - q * q) / np.sqrt(len(y)),
    )


def _tested(
    r: Any,
    error: Any,
    df: tuple[int, int],
    coef: Floats,
    stderr: Floats,
    f_values: Floats,
    structure: Floats,
) -> PolynomialFit:
    f = (r / error) ** 2 * df[1] / df[0]
    return PolynomialFit(
        r=min(float(r), 1.0),
        error=float(error),
        f=float(f),
        df=df,
        p_value=float(scipy.special.fdtrc(*df, f)),
        coef=coef,
        stderr=stderr,
        f_values=f_values,
        p_values=scipy.special.fdtrc(1, df[1], f_values),
        structure=structure,
    )


def _congruence(a: Floats, b: Floats) -> float:
    return float(a @ b / np.linalg.norm(a) / np.linalg.norm(b))
