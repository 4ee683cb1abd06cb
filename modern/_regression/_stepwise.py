"""Forward, backward and stepwise selection of the terms of a regression."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from modern._data._arguments import (
    check_apart,
    check_count,
    check_option,
    one_or_several,
    positions,
)
from modern._data._formula import parse
from modern._data._formula_syntax import spell
from modern._data._frames import as_frame
from modern._data._messages import option, warn
from modern._data._moments import Moments
from modern._data._tables import names_of
from modern._regression._fit import finish
from modern._regression._model import Model
from modern._regression._problem import Problem, from_moments, from_table
from modern._regression._regress import pose_formula
from modern._regression._results import Regression
from modern._regression._rules import DIRECTIONS, Rule, make_rule
from modern._regression._search import Search, begin


def stepwise_regression(
    X: Any,
    y: Any,
    *,
    direction: str = "both",
    by: str = "f",
    f_enter: float | None = None,
    f_remove: float | None = None,
    p_enter: float | None = None,
    p_remove: float | None = None,
    max_terms: int | None = None,
    include: Any = (),
    exclude: Any = (),
    start: Any = None,
    weights: Any = None,
    intercept: bool = True,
) -> Regression:
    """Add or remove one term at a time, by a test or an information criterion.

    Parameters
    ----------
    X : table of shape (n, p), or Moments
        A Categorical column is a factor, whose levels enter and leave together.
    y : array or Series of shape (n,), or str
        The response; or its name in X; or a formula, as for :func:`regress`, of all the terms that
        may be in the model. An interaction is then in only while its margins are.
    direction : {"both", "forward", "backward"}
    by : {"f", "p", "aic", "bic"}
        A test removes the weakest term that fails it, or else adds the strongest that passes.
        A criterion takes the move that lowers it most, as R's ``step`` does.
    f_enter, f_remove : float, optional
        A term enters above the first, 2 by default, and leaves below the second, by default equal.
    p_enter, p_remove : float, optional
        A term enters below the first, 0.05 by default, and leaves above the second, 0.1.
    max_terms : int, optional
        The most terms in the model, counting the included but not the intercept.
    include, exclude : names
        Terms forced in and kept out.
    start : names or "all", optional
        The terms of the first model: by default all of them for "backward", and otherwise none.
    weights : array of shape (n,) or str, optional
        The values, or their name in X. A row of weight 0 does not count as an observation.
    intercept : bool

    Returns
    -------
    Regression
        It prints as its :meth:`~Regression.summary`.

    References
    ----------
    M. A. Efroymson, Multiple regression analysis, in Mathematical Methods for Digital Computers,
    1960.

    Examples
    --------
    >>> X = {"a": [1, 2, 3, 4, 5, 6], "b": [4, 1, 5, 2, 3, 3]}
    >>> fit = stepwise_regression(X, [3.2, 4.9, 6.9, 9.1, 11, 13], direction="backward", by="bic")
    >>> fit.selected, [(step.action, step.variable) for step in fit.steps]
    (('a',), [('remove', 'b')])
    """
    check_option(direction, option("direction").strip("`"), DIRECTIONS)
    rule = make_rule(
        by, direction, f_enter=f_enter, f_remove=f_remove, p_enter=p_enter, p_remove=p_remove
    )
    if not isinstance(X, Moments):
        X = X if isinstance(X, pd.Series) else as_frame(X, "X")
    names = X.names if isinstance(X, Moments) else names_of(as_frame(X))
    if isinstance(y, str) and "~" in y and y not in names:
        problem = pose_formula(X, y if intercept else f"{y} - 1", True, weights=weights)
    else:
        if isinstance(X, pd.DataFrame):
            X, y, weights = _take_out(X, y=y, weights=weights)
        problem = pose(X, y, weights, bool(intercept), exclude)
    fit = select(problem, rule, direction, max_terms, include, exclude, start)
    return replace(fit, _brief=False)


def _take_out(frame: pd.DataFrame, **roles: Any) -> tuple[Any, ...]:
    """Return the frame without the columns that are named, and each role's values."""
    named = {role: name for role, name in roles.items() if isinstance(name, str)}
    check_apart(names_of(frame), **{r: positions(n, names_of(frame), r) for r, n in named.items()})
    values = (frame[value] if role in named else value for role, value in roles.items())
    return frame.drop(columns=list(named.values())), *values


def pose(X: Any, y: Any, weights: Any, intercept: bool, exclude: Any) -> Problem:
    """Return the problem in which each variable that is not excluded is a term."""
    if not isinstance(X, Moments):
        return from_table(X, y, weights, intercept, exclude)
    if weights is not None:
        raise ValueError(f"a matrix has no rows, so {option('weights')} needs raw data: give them")
    if isinstance(y, Iterable) and not isinstance(y, str):
        raise ValueError("with moments, y is the name of one of their variables: give that")
    response, barred = positions([y], X.names, "y"), positions(exclude, X.names, "exclude")
    check_apart(X.names, y=response, exclude=barred)
    terms = tuple(name for j, name in enumerate(X.names) if j not in (*response, *barred))
    problem = from_moments(X, X.names[response[0]], terms, intercept)
    return replace(problem, columns=tuple(name for name in X.names if name != problem.response))


def select(
    problem: Problem,
    rule: Rule,
    direction: str,
    max_terms: Any,
    include: Any,
    exclude: Any,
    start: Any,
) -> Regression:
    """Search from the first model, and fit the last."""
    forced, barred, first = _roles(problem, include, exclude, start, direction)
    most = len(problem.terms)
    if max_terms is not None:
        least = len({*forced, *(first if direction == "forward" else ())})
        why = ", since it counts the included" if least else ""
        most = check_count(max_terms, option("max_terms").strip("`"), least, why=why)
    model, free = begin(problem, forced, first, barred)
    if rule.penalty(problem.n) and max_terms is None and problem.x.shape[1] >= problem.n - 1:
        warn(
            f"the candidates have as many columns as there are rows, so {rule.by} tends to choose "
            f"too many: limit them with {option('max_terms')}"
        )
    search = Search(model, rule, direction, forced, free, most)
    search.run()
    order = model.terms
    if formula := problem.formula:  # as in R, main effects come before interactions
        order = sorted(order, key=lambda term: len(formula.parts[term]))
    if order != model.terms or any(step.action == "remove" for step in search.steps):
        model = Model(problem, order)
    steps = tuple(search.steps)
    return finish(model, steps=steps, refused=search.refused, direction=direction, by=rule.by)


def _roles(
    problem: Problem, include: Any, exclude: Any, start: Any, direction: str
) -> tuple[list[int], list[int], list[int]]:
    """Return the terms that are forced in, kept out, and in at first."""
    # The excluded columns of a table are no terms, but may still be named.
    count, own = len(problem.terms), set(problem.terms)
    names = problem.terms + tuple(
        c for c in problem.columns if not problem.formula and c not in own
    )
    every = isinstance(start, str) and start == "all" and "all" not in own
    every = every or (start is None and direction == "backward")
    roles = {"include": include, "exclude": exclude, "start": () if every else start}
    found = {
        role: positions(_as_labelled(problem, given), names, role) for role, given in roles.items()
    }
    for role in ("include", "start"):
        check_apart(names, **{role: found[role]}, exclude=found["exclude"])
        if odd := [names[j] for j in found[role] if j >= count]:
            raise ValueError(f"{role} names {odd[0]!r}, which is not a candidate: leave it out")
    barred = [j for j in found["exclude"] if j < count]
    if formula := problem.formula:  # an interaction cannot be in without its margin
        parts = [set(term) for term in formula.parts]
        named = {*found["include"], *found["start"]}
        above = (j for j in range(count) if any(parts[k] < parts[j] for k in barred))
        barred = barred + [j for j in above if j not in named]
    first = [j for j in range(count) if j not in barred] if every else list(found["start"])
    return list(found["include"]), barred, first


def _as_labelled(problem: Problem, given: Any) -> Any:
    """Respell terms of a formula as it labels them, so that ``b:a`` finds ``a:b``."""
    if not (formula := problem.formula):
        return given
    labels = {frozenset(parts): t for parts, t in zip(formula.parts, problem.terms, strict=True)}

    def respell(name: Any) -> Any:
        if not isinstance(name, str) or name in problem.terms:
            return name
        parts = parse(f"{spell(formula.left)} ~ {name}", problem.columns).parts
        if len(parts) != 1 or frozenset(parts[0]) not in labels:
            raise ValueError(f"{name!r} is not one term of the formula: name one of its terms")
        return labels[frozenset(parts[0])]

    return [respell(name) for name in one_or_several(given)]
