"""Forward, backward and stepwise selection of the terms of a regression."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from modern._data._arguments import (
    check_apart,
    check_count,
    check_option,
    one_or_several,
    positions,
)
from modern._data._formula import parse
from modern._data._formula_syntax import spell
from modern._data._messages import option, warn
from modern._regression._fit import finish
from modern._regression._model import Model
from modern._regression._problem import Problem, pose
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
    missing: str | None = None,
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
        Terms forced in and kept out. An interaction with a factor that is forced in, or in at the
        `start`, brings the margins that its contrasts rely on.
    start : names or "all", optional
        The terms of the first model: by default all of them for "backward", and otherwise none.
    weights : array of shape (n,) or str, optional
        The values, or their name in X. A row of weight 0 does not count as an observation.
    intercept : bool
    missing : {"raise", "drop"}, optional
        Whether rows with gaps are refused, or left out with a warning. By default they are left
        out for a formula, as in R, and otherwise refused.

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
    problem = pose(
        X, y, weights=weights, missing=missing, intercept=bool(intercept), exclude=exclude
    )
    fit = select(problem, rule, direction, max_terms, include, exclude, start)
    return replace(fit, _brief=False)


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
    needs = _needs(problem)
    forced, barred, first = _roles(problem, needs, include, exclude, start, direction)
    most = len(problem.terms)
    if max_terms is not None:
        least = len({*forced, *(first if direction == "forward" else ())})
        why = ", since it counts the included" if least else ""
        why += " and their margins" * any(j in needs for j in forced)
        most = check_count(max_terms, option("max_terms").strip("`"), least, why=why)
    model, free = begin(problem, forced, first, barred, needs)
    if rule.penalty(problem.n) and max_terms is None and problem.x.shape[1] >= problem.n - 1:
        warn(
            f"the candidates have as many columns as there are rows, so {rule.by} tends to choose "
            f"too many: limit them with {option('max_terms')}"
        )
    search = Search(model, rule, direction, forced, free, most, needs)
    search.run()
    order = model.terms
    if formula := problem.formula:  # as in R, main effects come before interactions
        order = sorted(order, key=lambda term: len(formula.parts[term]))
        relied_on = problem.relied_on(order)
        if any(len(relied_on.get(j, ())) != len(needs.get(j, ())) for j in order):
            order = sorted(order)  # a formula in the order of entry would be coded otherwise
    if order != model.terms or any(step.action == "remove" for step in search.steps):
        model = Model(problem, order)
    steps = tuple(search.steps)
    return finish(model, steps=steps, refused=search.refused, direction=direction, by=rule.by)


def _needs(problem: Problem) -> dict[int, list[int]]:
    """Return the terms without which each interaction would have too few columns.

    A factor in an interaction lacks the column of its first level if a margin stands in for it.
    """
    needs = problem.relied_on(range(len(problem.terms)))
    parts = problem.formula.parts if problem.formula else ()
    for j, k in ((j, k) for j, held in needs.items() for k in held):
        if not set(parts[k]) < set(parts[j]):
            warn(
                f"the formula lacks a margin of {problem.terms[j]!r}, which is therefore coded "
                f"against {problem.terms[k]!r} and can be in only with it: add the margin"
            )
    return needs


def _with_needed(terms: Iterable[int], needs: dict[int, list[int]]) -> list[int]:
    """Return the terms, followed by those that they need."""
    found = list(terms)
    for term in found:  # which grows
        found += [margin for margin in needs.get(term, ()) if margin not in found]
    return found


def _roles(
    problem: Problem,
    needs: dict[int, list[int]],
    include: Any,
    exclude: Any,
    start: Any,
    direction: str,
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
    _check_roles(found, names, count, needs)
    barred = _barred(problem, found, needs)
    first = [j for j in range(count) if j not in barred] if every else list(found["start"])
    first = _with_needed([*found["include"], *first], needs)
    return _with_needed(found["include"], needs), barred, first


def _check_roles(
    found: dict[str, Any], names: tuple[Any, ...], count: int, needs: dict[int, list[int]]
) -> None:
    """Refuse to put in what cannot be in. The first `count` of the `names` are the candidates."""
    for role in ("include", "start"):
        check_apart(names, **{role: found[role]}, exclude=found["exclude"])
        if odd := [names[j] for j in found[role] if j >= count]:
            raise ValueError(f"{role} names {odd[0]!r}, which is not a candidate: leave it out")
        if lost := [names[j] for j in _with_needed(found[role], needs) if j in found["exclude"]]:
            raise ValueError(
                f"{role} has an interaction that needs {lost[0]!r}, which is in exclude: "
                "take that term out of the formula instead"
            )


def _barred(problem: Problem, found: dict[str, Any], needs: dict[int, list[int]]) -> list[int]:
    """Return the excluded terms, and the interactions that cannot be in without them."""
    count = len(problem.terms)
    barred = [j for j in found["exclude"] if j < count]
    if formula := problem.formula:
        parts = [set(term) for term in formula.parts]
        named = set(_with_needed([*found["include"], *found["start"]], needs))
        above = (j for j in range(count) if any(parts[k] < parts[j] for k in barred))
        barred = barred + [j for j in above if j not in named]
        for j, held in needs.items():
            if j not in named and not set(held).isdisjoint(barred):
                barred.append(j)
    return barred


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
