"""Forward selection of regressors by the F test."""

from typing import Any

from modern._data._arguments import check_amount
from modern._data._messages import option
from modern._regression._problem import pose
from modern._regression._results import Regression
from modern._regression._rules import Rule
from modern._regression._stepwise import select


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
    missing: str | None = None,
) -> Regression:
    """Add the variable that lowers the residual sum of squares most, while its F is large enough.

    Parameters
    ----------
    X : table of shape (n, p), or Moments
        A Categorical column is a factor, whose levels enter together.
    y : array or Series of shape (n,), or str
        The response; or its name in X; or a formula of all the terms that may be in the model.
    f_enter : float
        The F that a variable must exceed.
    max_terms : int, optional
        The most variables in the model, counting the included but not the intercept.
    include, exclude : names
        Variables forced in and kept out. Including them all gives an ordinary fit.
    weights : array of shape (n,) or str, optional
        The values, or their name in X. A row of weight 0 does not count as an observation.
    intercept : bool
    missing : {"raise", "drop"}, optional
        Whether rows with gaps are refused, or left out with a warning. By default they are left
        out for a formula, as in R, and otherwise refused.

    Returns
    -------
    Regression

    Notes
    -----
    The search also ends at an exact fit, and before the last degree of freedom is used. A
    dependent variable never enters. Where factors differ in their degrees of freedom, the variable
    with the largest F is taken. The coefficients are refined in doubled precision.

    See Also
    --------
    stepwise_regression : Other directions and rules.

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
    rule = Rule("f", check_amount(f_enter, option("f_enter").strip("`")), 0.0)
    problem = pose(
        X, y, weights=weights, missing=missing, intercept=bool(intercept), exclude=exclude
    )
    return select(problem, rule, "forward", max_terms, include, exclude, ())
