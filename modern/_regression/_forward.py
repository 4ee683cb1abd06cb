"""Forward selection of regressors by the F test."""

from math import inf
from typing import Any

import numpy as np

from modern._data._arguments import check_amount, check_apart, check_count, positions
from modern._data._messages import listing, warn
from modern._data._numbers import Floats, Names
from modern._data._tables import as_table, as_vector
from modern._regression._least_squares import least_squares
from modern._regression._projection import Projection
from modern._regression._results import Regression, RegressionStep


def forward_regression(
    X: Any,
    y: Any,
    *,
    f_enter: float = 2.0,
    max_terms: int | None = None,
    include: Any = (),
    exclude: Any = (),
    weights: Any = None,
    intercept: bool = True,
) -> Regression:
    """Add the variable that lowers the residual sum of squares most, while its F is large enough.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
    y : array or Series of shape (n,)
    f_enter : float
        The F that a variable must exceed.
    max_terms : int, optional
        The most variables in the model, counting the included but not the intercept.
    include, exclude : names
        Variables forced in and kept out. Including them all gives an ordinary fit.
    weights : array of shape (n,), optional
        A row of weight 0 does not count as an observation.
    intercept : bool

    Returns
    -------
    Regression

    Notes
    -----
    The search also ends at an exact fit, and before the last degree of freedom is used. A
    dependent variable never enters. The coefficients are refined in doubled precision.

    References
    ----------
    NAG Fortran Library Routine Document G02EEF.

    Examples
    --------
    >>> X = [[1, 4], [2, 1], [3, 5], [4, 2], [5, 3]]
    >>> fit = forward_regression(X, [3.1, 4.9, 7.0, 9.1, 10.9], f_enter=4)
    >>> fit.selected, fit.coef.round(2)
    ((0,), array([1.98]))
    """
    x, names = as_table(X, "X")
    response, w = as_vector(y, X, "y"), _check_weights(weights, X)
    if isinstance(name := getattr(y, "name", None), str) and name in names:
        warn(
            f"{name!r} is both the response and a column of X: drop it from X unless that is meant"
        )
    if w is not None and not w.all():
        x, response, w = x[w > 0], response[w > 0], w[w > 0]
    forced, barred = positions(include, names, "include"), positions(exclude, names, "exclude")
    check_apart(names, include=forced, exclude=barred)
    f_enter, intercept = check_amount(f_enter, "f_enter"), bool(intercept)
    why = ", since it counts the included" * bool(forced)
    most = (
        len(names)
        if max_terms is None
        else check_count(max_terms, "max_terms", len(forced), why=why)
    )

    state = Projection(x, response, w, intercept)
    free = _enter_forced(state, names, forced, barred)
    df = len(x) - intercept
    steps, refused = _select(state, names, free, f_enter, most, df)
    fit = least_squares(x[:, state.chosen], response, w, intercept)
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        covariance = fit.root @ fit.root.T
    return Regression(
        selected=tuple(names[j] for j in state.chosen),
        coef=fit.coef[intercept:],
        stderr=fit.stderr[intercept:],
        intercept=float(fit.coef[0]) if intercept else 0.0,
        intercept_stderr=float(fit.stderr[0]) if intercept else 0.0,
        covariance=covariance,
        rss=fit.rss,
        df=df - len(state.chosen),
        r2=max(1 - state.rss, 0.0),
        steps=tuple(steps),
        refused=refused,
        columns=names,
    )


def _check_weights(weights: Any, X: Any) -> Floats | None:
    if weights is None:
        return None
    w = as_vector(weights, X, "weights")
    if (w < 0).any():
        raise ValueError(f"the weight in row {np.argmin(w)} (from 0) is negative: use 0 or more")
    if np.count_nonzero(w) < 2:
        raise ValueError("nearly all the weights are zero: give at least two rows some weight")
    return w


def _enter_forced(
    state: Projection, names: Names, forced: tuple[int, ...], barred: tuple[int, ...]
) -> list[int]:
    """Enter the forced variables that can be, and return the free ones."""
    allowed = sorted(set(range(len(names))) - set(barred))
    if constant := [names[j] for j in allowed if state.constant[j]]:
        warn(f"set aside because constant: {listing(constant)}")
    if state.rss == 0:
        warn("y is constant, so there is nothing for a variable to explain")
    for j in forced:
        if not np.isnan(state.gains(np.array([j]))[0]):
            state.add(j)
        elif not state.constant[j]:
            warn(f"set aside because dependent on the variables named before: {names[j]!r}")
    return [j for j in allowed if j not in forced and not state.constant[j]]


def _select(
    state: Projection, names: Names, free: list[int], f_enter: float, most: int, df: int
) -> tuple[list[RegressionStep], RegressionStep | None]:
    steps: list[RegressionStep] = []
    while free and len(state.chosen) < min(most, df - 1) and not state.fits_exactly():
        gains = state.gains(np.array(free))
        if np.isnan(gains).all():
            break
        best = int(np.argmax(gains >= np.nanmax(gains) - state.ties(np.array(free))))
        gain, rss, left = (
            float(gains[best]),
            state.rss_after(free[best]),
            df - len(state.chosen) - 1,
        )
        offers = {
            names[j]: each * state.total
            for j, each in zip(free, np.nan_to_num(gains).tolist(), strict=True)
        }
        f = gain * left / rss if rss else inf
        step = RegressionStep(
            names[free[best]], gain * state.total, f, rss * state.total, left, offers
        )
        if not f > f_enter:
            return steps, step
        steps.append(step)
        state.add(free.pop(best))
    return steps, None
