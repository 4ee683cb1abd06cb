"""The error of each size on rows that had no part in choosing or fitting its subset."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from modern._data._messages import option, quietly, warn
from modern._data._numbers import Floats, Indices
from modern._subsets._columns import Rows, deviations
from modern._subsets._problem import Problem, pose
from modern._subsets.sizes._folds import Fold
from modern._subsets.sizes._method import Fit, Method, Report


def cross_validate(
    rows: Rows,
    options: dict[str, Any],
    method: Method,
    sizes: Sequence[int],
    folds: Sequence[Fold],
    progress: Report,
) -> tuple[pd.DataFrame, float]:
    """Return each size's held-out loss and its standard error, and the unit that they are in."""
    n, proved, errors, predicted = len(rows.values), True, [], []
    with quietly():
        whole = pose(rows, **options)
        for i, fold in enumerate(folds):
            problem = _pose_without(rows.take(fold.rows_to_fit(n)), options | method.layout)
            report = _within(progress, i, len(folds))
            fits, finished = method.fits(problem, sizes, whole.targets, report)
            unchosen = whole.unchosen([fit.chosen for fit in fits])
            errors.append(_errors(rows.take(fold.test), fits, problem, whole) * unchosen)
            predicted.append(unchosen.sum(axis=1))
            proved &= finished
    if not proved:
        warn(f"some folds' searches were cut short: raise {option('time_limit')} to finish them")
    weights = np.ones(n) if rows.weights is None else rows.weights / rows.weights.max()
    shares = np.array([weights[fold.test].sum() for fold in folds])
    table = _summarize(np.array(errors), np.array(predicted), shares / shares.sum(), whole)
    return pd.DataFrame(table, pd.Index(sizes, name="size")), whole.unit


def chosen_size(table: pd.DataFrame, one_se: bool) -> int:
    """Return the size of least error, or the smallest within one standard error of that."""
    cv = table["cv"].to_numpy()
    best = np.argmin(cv)
    allowed = table["cv_se"].iloc[best] if one_se else 0.0
    if one_se and np.isnan(allowed):
        raise ValueError(f"one split has no standard error: give more, or drop {option('one_se')}")
    rounding = 1e-12 * cv.max() + 1e-24  # the second is all the error that an exact fit makes
    return int(table.index[np.argmax(cv <= cv[best] + allowed + rounding)])


def _pose_without(rows: Rows, options: dict[str, Any]) -> Problem:
    try:
        return pose(rows, **options)
    except ValueError as error:
        raise ValueError(f"without one of the folds, {error}, or use other folds") from None


def _errors(rows: Rows, fits: Sequence[Fit], fitted: Problem, whole: Problem) -> Floats:
    """Return each fit's mean squared errors in held-out rows, on the scale of the whole's loss."""
    targets, held_out = whole.targets, deviations(rows, fitted)
    z = held_out / np.where(fitted.sd > 0, fitted.sd, 1.0)
    y, scale = (each[..., targets] / whole.sd[targets] for each in (held_out, fitted.sd))
    weights = np.ones(len(y)) if rows.weights is None else rows.weights / rows.weights.max()
    left = (y - z.take(fit.pivots, axis=1) @ (fit.coefficients * scale) for fit in fits)
    return np.array([weights @ each**2 for each in left]) * (whole.weights[targets] / weights.sum())


def _summarize(
    errors: Floats, predicted: Indices, shares: Floats, whole: Problem
) -> dict[str, Any]:
    """Reduce errors of shape (folds, sizes, targets) to a mean and standard error for each size."""
    if whole.criterion == "minimax":
        # The worst target over all folds: the worst in each would grow as the folds shrink.
        worst = np.tensordot(shares, errors, axes=1).argmax(axis=1)
        by_fold = errors[:, np.arange(len(worst)), worst]
    else:
        by_fold = errors.sum(axis=2) / np.maximum(predicted, 1)
    mean = shares @ by_fold
    df = len(shares) - 1 or np.nan
    se = np.sqrt(shares @ (by_fold - mean) ** 2 / df)
    return {"cv": mean, "cv_se": se}


def _within(progress: Report, fold: int, count: int) -> Report:
    """Report a fold's progress as a part of that of all the folds."""
    if progress is None:
        return None
    return lambda now: progress(replace(now, done=(fold + now.done) / count))
