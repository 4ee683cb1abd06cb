"""The error of each size on rows that had no part in choosing or fitting its subset."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from modern._data._em import Gaps
from modern._data._messages import option, quietly
from modern._data._numbers import Floats, Indices
from modern._data._scaling import reciprocal
from modern._subsets._columns import Rows, deviations
from modern._subsets._problem import Problem, pose
from modern._subsets.sizes._folds import Fold
from modern._subsets.sizes._method import Fit, Method, Report
from modern._subsets.sizes._repeats import Repeats


def cross_validate(
    rows: Rows,
    options: dict[str, Any],
    method: Method,
    sizes: Sequence[int],
    folds: Sequence[Fold],
    progress: Report,
) -> tuple[pd.DataFrame, float]:
    """Return each size's held-out loss and its standard error, and the unit that they are in."""
    n, repeats = len(rows.values), Repeats(options, method, "folds", len(folds), progress)
    weights = np.ones(n) if rows.weights is None else rows.weights / rows.weights.max()
    sums, observed, unchosen = [], [], []
    with quietly():
        whole = pose(rows, **options)
        for fold in folds:
            problem, fits = repeats.search(rows, fold.rows_to_fit(n), sizes, whole.targets)
            squares, seen = _errors(rows.take(fold.test), weights[fold.test], fits, problem, whole)
            unchosen.append(whole.unchosen([fit.chosen for fit in fits]))
            sums.append(squares * unchosen[-1])
            observed.append(seen)
    repeats.notice_doubts()
    shares = np.array([weights[fold.test].sum() for fold in folds])
    shares /= shares.sum()
    errors = _mean_errors(np.array(sums), np.array(observed), shares)
    predicted = np.sum(np.array(unchosen) & np.any(observed, axis=0), axis=2)
    table = _summarize(errors, predicted, shares, whole)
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


def _errors(
    rows: Rows, weights: Floats, fits: Sequence[Fit], fitted: Problem, whole: Problem
) -> tuple[Floats, Floats]:
    """Return each fit's sums of squared errors in held-out rows, on the scale of the whole's loss.

    Also return the weight of the rows in which each target is observed. A row is predicted from
    those of the selected variables that it has, as :meth:`Subset.predict` would do it.
    """
    targets, held_out = whole.targets, deviations(rows, fitted)
    z = held_out / np.where(fitted.sd > 0, fitted.sd, 1.0)
    y, scale = (array[..., targets] / whole.sd[targets] for array in (held_out, fitted.sd))
    observed, sums = ~np.isnan(y), []
    for fit in fits:
        x = z.take(fit.pivots, axis=1)
        if np.isnan(x).any():
            x = Gaps(x).fill(x, fitted.correlations.block(fit.pivots, fit.pivots))[0]
        sums.append(weights @ np.where(observed, y - x @ (fit.coefficients * scale), 0.0) ** 2)
    return np.array(sums) * whole.weights[targets], weights @ observed


def _mean_errors(sums: Floats, observed: Floats, shares: Floats) -> Floats:
    """Turn sums of shape (folds, sizes, targets) into mean squared errors.

    Without gaps these are each fold's own. With gaps, a fold's departure from the pooled error
    counts for as much as the fold has values, so that the mean over the folds is the pooled error.
    """
    scale = reciprocal(observed.sum(axis=0))
    pooled = sums.sum(axis=0) * scale
    return pooled + (sums - pooled * observed[:, None]) * scale / shares[:, None, None]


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
