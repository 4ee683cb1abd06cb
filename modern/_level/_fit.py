"""Polynomial regression on the level and the inconsistency of a set of variables."""

from typing import Any

import numpy as np
import pandas as pd
import scipy.linalg
import scipy.special

from modern._data._frames import as_frame, has_row_labels
from modern._data._messages import listing, warn
from modern._data._numbers import DEPENDENT, Floats, Names
from modern._data._precision import dependence_thresholds, is_constant, precision_of
from modern._data._scaling import standardize
from modern._data._tables import as_table, as_vector, check_width
from modern._level._results import TERMS, LevelConsistency, PolynomialFit, Scale, Scorer, polynomial


def level_consistency(X: Any, y: Any) -> LevelConsistency:
    """Regress y on a second-order polynomial in each row's level and inconsistency.

    The variables are put in Harris's metric, where each has unique variance 1. The level is their
    first principal component; the inconsistency is their root mean square distance from it.

    Parameters
    ----------
    X : array or DataFrame of shape (n, m)
        Two or more measures of one trait, on at least 7 rows.
    y : array or Series of shape (n,)
        The criterion.

    Returns
    -------
    LevelConsistency

    Notes
    -----
    This is the paper's method, not the macro as printed (errata T1 to T6). Harris's metric does
    not exist for a constant or dependent variable, so these are set aside with a warning.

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
    frame = as_frame(X, "X")
    x, names = as_table(frame, "X", least_rows=7)
    check_width(len(names))
    response = as_vector(y, X if has_row_labels(X) else x, "y")[:, None]
    criterion, y_scale = _standard(response)
    if is_constant(y_scale.origin, y_scale.spread, precision_of(as_frame(y), response))[0]:
        raise ValueError("y is constant: give a criterion that varies")
    kept = _usable(x, names, precision_of(frame, x))
    z, x_scale = _standard(x[:, kept])
    harris = np.linalg.norm(_inverse_root(z), axis=1)
    _, singular, directions = np.linalg.svd(z * harris, full_matrices=False)
    first = directions[0] * (1 if directions[0].sum() >= 0 else -1)
    scorer = Scorer(x_scale, harris, first / singular[0])

    scores, score_scale = _standard(scorer(x[:, kept]))
    terms, term_scale = _standard(polynomial(scores * np.sqrt(len(x))))
    if len(_independent(terms, np.full(len(TERMS), DEPENDENT))) < len(TERMS):
        raise ValueError(
            "level and inconsistency take too few distinct values to fit five terms: "
            "give more variables, or finer ones"
        )
    least, most = _least_squares(terms, criterion[:, 0]), _max_covariance(terms, criterion[:, 0])
    return LevelConsistency(
        scores=pd.DataFrame(
            scores * np.sqrt(len(x)), X.index if isinstance(X, pd.DataFrame) else None, TERMS[:2]
        ),
        structures=pd.DataFrame(z.T @ scores, [names[j] for j in kept], TERMS[:2]),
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
    )


def _standard(values: Floats) -> tuple[Floats, Scale]:
    z, origin, shift, spread = standardize(values)
    return z, Scale(origin, shift, spread)


def _usable(x: Floats, names: Names, precision: Floats) -> list[int]:
    z, origin, shift, spread = standardize(x)
    varies = ~is_constant(origin + shift, spread, precision)
    kept = _independent(z * varies, dependence_thresholds(origin + shift, spread, precision))
    if constant := [name for name, each in zip(names, varies, strict=True) if not each]:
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
    error, stderr = np.linalg.norm(y - r * prediction), (1 - q * q) / np.sqrt(len(y))
    return _tested(r, error, (1, df), weights, stderr, q * q * df / (1 - q * q), prediction @ terms)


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
