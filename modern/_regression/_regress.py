"""One regression, given by a formula."""

from typing import Any

from modern._data._messages import listing, warn
from modern._regression._fit import finish
from modern._regression._model import Model
from modern._regression._problem import pose
from modern._regression._results import Regression


def regress(
    data: Any,
    formula: Any,
    *,
    weights: Any = None,
    where: str | None = None,
    references: dict[str, Any] | None = None,
    missing: str | None = None,
) -> Regression:
    """Fit a linear model by least squares, as R's ``lm`` does.

    Parameters
    ----------
    data : table or Moments
        Text, true/false and Categorical columns are factors. Moments take a formula of plain
        names; they give the intercept if they have means.
    formula : str, or array or Series of shape (n,)
        As R or statsmodels would spell it, such as ``"log(y) ~ x * C(group) + I(x^2)"``. It is
        never run as code. As in :func:`stepwise_regression`, the name or the values of a response
        may stand in its place. Every other column is then a term, and only a Categorical a factor.
    weights : str or array of shape (n,), optional
        A column, an expression such as ``"1/x"``, or the values. A row of weight 0 does not count.
    where : str, optional
        The rows to use, such as ``"age > 30 & sex == 'f'"``.
    references : dict, optional
        The reference level of a factor, by its column's name. By default it is the first.
    missing : {"raise", "drop"}, optional
        Whether rows with gaps are refused, or left out with a warning. By default they are left
        out for a formula, as in R, and otherwise refused.

    Returns
    -------
    Regression
        It prints as its :meth:`~Regression.summary`.

    Notes
    -----
    A column that depends on those before it gets no coefficient, with a warning. The coefficients
    are refined in doubled precision.

    Examples
    --------
    >>> data = {"y": [1.0, 2.1, 2.9, 7.0, 8.1, 8.9], "x": [1, 2, 3] * 2, "g": list("aaabbb")}
    >>> fit = regress(data, "y ~ x + g")
    >>> fit.coef_names, fit.coef.round(2)
    (('x', 'gb'), array([0.95, 6.  ]))
    >>> fit.predict({"x": 4, "g": "b"}).round(2)
    array([9.9])
    """
    options: dict[str, Any] = {"where": where, "references": references}
    problem = pose(data, formula, weights=weights, missing=missing, for_search=False, **options)
    model = Model(problem, range(len(problem.terms)))
    if model.state.is_flat:
        warn("the response is constant, so there is nothing for a term to explain")
    if empty := [name for j, name in enumerate(problem.terms) if not problem.span(j)]:
        warn(f"set aside because of having only one level: {listing(empty)}")
    fit = finish(model, direction=None, by=None, _brief=False)
    if fit.aliased:
        warn(
            f"set aside because constant, or dependent on the terms before: {listing(fit.aliased)}"
        )
    if not fit.df:
        warn(f"{fit.n} rows leave no degree of freedom, so there are no standard errors")
    return fit
