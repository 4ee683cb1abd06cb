"""From the chosen terms to the result: the refined coefficients, and all that describes them."""

from typing import Any

import numpy as np
import pandas as pd

from modern._data._messages import listing, warn
from modern._data._numbers import Floats, Names
from modern._regression._information import log_likelihood
from modern._regression._least_squares import Fit, least_squares
from modern._regression._model import Model
from modern._regression._problem import Problem
from modern._regression._results import Regression

_TOLERANCE_OF_LM = 1e-7  # R drops a column with less of its length, before centring, left


def finish(model: Model, **search: Any) -> Regression:
    """Fit a model whose terms were only ever added. `search` has the fields of a selection."""
    problem, state = model.problem, model.state
    chosen, every = set(state.chosen), [j for term in model.terms for j in problem.span(term)]
    used = [j for j in every if j in chosen]
    fit = _solve(problem, used, model.df)
    skip = int(problem.intercept)
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        root = fit.root[skip:] if skip and np.isnan(fit.coef[0]) else fit.root
        covariance = root @ root.T
    triangle = state.triangle
    return Regression(
        selected=tuple(problem.terms[j] for j in model.terms),
        coef=fit.coef[skip:],
        stderr=fit.stderr[skip:],
        intercept=float(fit.coef[0]) if skip else 0.0,
        intercept_stderr=float(fit.stderr[0]) if skip else 0.0,
        covariance=covariance,
        rss=fit.rss,
        df=model.df,
        r2=_r2(model, fit.rss),
        **{"steps": (), "refused": None, **search},
        columns=problem.columns,
        coef_names=tuple(problem.names[j] for j in used),
        coef_terms=tuple(problem.terms[j] for j in problem.owners(used)),
        aliased=tuple(
            problem.names[j] for j in every if j not in chosen and j not in problem.spare
        ),
        levels=problem.levels,
        response=problem.response,
        incomplete=problem.incomplete,
        sequential=_sequential(model),
        loglik=_log_likelihood(problem, fit.rss),
        condition=float(np.linalg.cond(triangle)) if used else 1.0,
        nearly_dependent=_nearly_dependent(model, np.abs(triangle.diagonal())),
        exact=state.fits_exactly(),
        _rows=_rows(problem, fit),
        _coding=_coding(problem, model.terms, [k for k, j in enumerate(every) if j in chosen]),
    )


def _solve(problem: Problem, used: list[int], df: int) -> Fit:
    x = problem.x[:, used]
    if problem.means is None:
        return least_squares(x, problem.y, problem.weights, problem.intercept, df=df)
    fit, means = least_squares(x, problem.y, None, False, df=df), problem.means[used]
    # The mean of y is independent of the slopes, and the intercept is a sum of them all.
    first = np.r_[np.sqrt(fit.rss / df / problem.n) if df else np.nan, -means @ fit.root]
    first += 0 * problem.means[-1]  # unknown with the means
    root = np.vstack([first, np.c_[np.zeros(len(used)), fit.root]])
    coef = np.r_[problem.means[-1] - means @ fit.coef, fit.coef]
    return Fit(coef, root, np.r_[np.hypot.reduce(first), fit.stderr], fit.rss, fit.residuals)


def _r2(model: Model, rss: float) -> float:
    """Use the refined RSS, unless the squares have left the range of a double."""
    state = model.state
    if not state.chosen:
        return float(state.is_flat)
    return max(1 - (rss / state.total if 1e-280 < state.total < 1e280 else state.rss), 0.0)


def _sequential(model: Model) -> tuple[float, ...]:
    problem, state = model.problem, model.state
    owners = problem.owners(state.chosen)
    shares = np.bincount(owners, state.effects**2, len(problem.terms))[model.terms]
    return tuple(share * state.total for share in shares.tolist())


def _log_likelihood(problem: Problem, rss: float) -> float:
    weights = 0.0 if problem.weights is None else np.log(problem.weights).sum()
    return float(log_likelihood(rss, problem.n) + weights / 2)


def _nearly_dependent(model: Model, left: Floats) -> Names:
    """Return, with a warning, the columns that are resolved here but that R's lm would drop."""
    problem, chosen = model.problem, np.array(model.state.chosen, dtype=np.intp)
    dropped = left < _TOLERANCE_OF_LM * np.hypot(1.0, model.state.offset[chosen])
    # Whole numbers are exact, so for them a large mean alone does no harm.
    harmless = (problem.precision[chosen] == 0) & (left > 0.01)
    if names := tuple(problem.names[j] for j in chosen[dropped & ~harmless]):
        warn(
            f"nearly constant, or nearly dependent on the terms before: {listing(names)}. "
            "R's lm would drop them; here they are fitted, but the coefficients rest on the "
            "last digits of the data"
        )
    return names


def _rows(problem: Problem, fit: Fit) -> tuple[pd.Index, Floats, Floats, Floats | None] | None:
    if problem.rows is None:
        return None
    weights = None if problem.weights is None else problem.weights.copy()
    with np.errstate(over="ignore", invalid="ignore"):
        return problem.rows, problem.y - fit.residuals, fit.residuals, weights


def _coding(problem: Problem, terms: list[int], kept: list[int]) -> dict[str, Any] | None:
    """Return in plain values what `predict` needs to make the columns again."""
    if problem.formula and problem.memory:
        text = problem.formula.text
        return {"formula": text, "memory": problem.memory, "terms": list(terms), "kept": kept}
    return {"every_level": not problem.intercept, "kept": kept} if problem.levels else None
