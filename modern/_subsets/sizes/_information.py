"""Adjusted R^2, Mallows's Cp, AIC and BIC, for one response."""

from math import log, nan
from typing import Any

import numpy as np
from scipy.linalg.lapack import dpstrf, dtrtrs

from modern._data._messages import by_place, option, warn
from modern._data._numbers import DEPENDENT
from modern._regression._information import adjusted_r2, information_criterion, log_likelihood
from modern._subsets._problem import NOISE, Problem

INFORMATION = ("adj_r2", "cp", "aic", "bic")


def constants(problem: Problem) -> dict[str, Any]:
    """Return what the criteria need to know besides a subset's R^2 and its number of columns."""
    if not problem.one_response or problem.n is None:
        return {}
    df, weights = problem.n - problem.intercept, problem.row_weights
    # Weights count only relative to their geometric mean, as in R's logLik.
    relative = np.ones(1) if weights is None else weights / weights.max()
    spread = log(relative.mean()) - float(np.log(relative).mean())
    return {
        "n": problem.n,
        "df": df,
        "log_total": 2 * log(problem.sd[problem.targets[0]]) + log(df) + spread,
        "full_variance": _full_variance(problem, df),
        "saturates": _count_columns(problem) >= df,
        "may_be_empty": 0 in problem.possible_sizes,
        "has_gaps": problem.pair_counts is not None,
        "grouped": problem.terms.grouped,
    }


@np.errstate(divide="ignore", invalid="ignore")
def criterion(known: dict[str, Any], by: str, r2: Any, columns: Any) -> Any:
    """Return a criterion of one fit, or of arrays of them. Where it is undefined it is NaN."""
    n, df, left = known["n"], known["df"], 1 - np.asarray(r2)
    parameters = columns + n - df
    if by == "adj_r2":
        value = adjusted_r2(left, 1, n, parameters, n - df)
    elif by == "cp":
        value = left / known["full_variance"] - n + 2 * parameters
    else:
        loglik = log_likelihood(left, n) - n * known["log_total"] / 2  # the RSS itself may overflow
        value = information_criterion(by, loglik, n, parameters)
    return np.where(parameters < n, value, nan)


def check_defined(by: str, one_response: bool, n: int | None) -> None:
    """Refuse a criterion that this kind of problem does not have."""
    if not one_response:
        raise ValueError(
            f"{by} is defined for one response: name one with {option('responses')}, or {use_cv()}"
        )
    if n is None:
        raise ValueError(
            f"{by} needs the number of observations: give the matrix its {option('n')}"
        )


def notice_saturation(known: dict[str, Any], by: str) -> None:
    """Warn where a search can fit any response, so that the criteria reward nothing but size."""
    if known["saturates"]:
        warn(
            f"the candidates have as many columns as there are rows, so {by} tends to choose "
            f"too many: it is safer to {use_cv()}"
        )


def notice_gaps(known: dict[str, Any], by: str) -> None:
    """Warn that the criteria take estimated covariances for those of complete rows."""
    if known.get("has_gaps"):  # which the pickles of earlier releases lack
        warn(
            f"{by} counts the rows with gaps as complete, so it tends to choose too many: "
            f"it is safer to {use_cv()}"
        )


def use_cv() -> str:
    """Say how to ask for cross-validation, in words that suit the estimators too."""
    return by_place(python="choose by 'cv'", command="use --by cv", case="choose by cv")


def _variables(problem: Problem) -> list[int]:
    return [*problem.include, *problem.candidates.tolist()]


def _count_columns(problem: Problem) -> int:
    terms = problem.terms
    return int(terms.widths[_variables(problem)].sum()) + len(terms.factors)


def _full_variance(problem: Problem, df: int) -> float:
    """Return the residual mean square on all the candidates, as a share of the total, or NaN."""
    if _count_columns(problem) > 2 * df:  # nearly sure to fit exactly, and costly to find out
        return nan
    columns = np.array(problem.terms.of(_variables(problem)), dtype=np.intp)
    scale = np.sqrt(DEPENDENT / problem.thresholds[columns])
    block = problem.correlations.block(columns, columns) * np.outer(scale, scale)
    root, order, rank, _ = dpstrf(block, tol=DEPENDENT)
    cross = problem.correlations.block(columns, problem.targets)[:, 0] * scale
    root, kept = root[:rank, :rank], order[:rank] - 1
    basis = dtrtrs(root, cross[kept], trans=True)[0]
    b = dtrtrs(root, basis)[0] * scale[kept]
    left = 1 - float(basis @ basis)
    return left / (df - rank) if rank < df and left > NOISE * (1 + b @ b) else nan
