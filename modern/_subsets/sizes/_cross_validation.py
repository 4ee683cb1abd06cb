"""The error of each size on rows that had no part in choosing or fitting its subset."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from modern._data._arguments import check_count
from modern._data._messages import option, quietly, warn
from modern._data._numbers import Floats, Indices
from modern._subsets._columns import Rows, deviations
from modern._subsets._partial import Partial
from modern._subsets._problem import Problem, pose
from modern._subsets._progress import Progress
from modern._subsets.sizes._method import Method

_FEWEST_TO_FIT = 3


def assign_folds(rows: Rows, folds: Any, seed: int) -> Indices:
    """Return each row's fold, from 0: at random in `folds` equal parts, or by its label."""
    n = len(rows.values)
    if np.ndim(folds) == 0:
        count = check_count(folds, option("folds"), 2)
        random = np.random.default_rng(check_count(seed, option("seed"), 0))
        fold = random.permutation(n) % count
    else:
        labels, kept = np.asarray(folds), np.ones(n, bool) if rows.kept is None else rows.kept
        if labels.shape != kept.shape or pd.isna(labels).any():
            raise ValueError(f"folds must be a number, or a label for each of the {len(kept)} rows")
        fold = pd.factorize(labels[kept])[0]
    if n - np.bincount(fold).max() < _FEWEST_TO_FIT:
        raise ValueError(
            f"a fold leaves fewer than {_FEWEST_TO_FIT} rows to fit on: give more rows or folds"
        )
    return fold


def cross_validate(
    rows: Rows,
    options: dict[str, Any],
    method: Method,
    sizes: Sequence[int],
    fold: Indices,
    progress: Callable[[Progress], None] | None,
) -> tuple[pd.DataFrame, float]:
    """Return each size's held-out loss and its standard error, and the unit that they are in."""
    count, proved, errors, predicted = fold.max() + 1, True, [], []
    with quietly():
        whole = pose(rows, **options)
        for i in range(count):
            problem = _pose_without(rows.take(np.flatnonzero(fold != i)), options | method.layout)
            states, finished = method.states(problem, sizes, _within(progress, i, count))
            held_out = _HeldOut(rows.take(np.flatnonzero(fold == i)), problem, whole)
            errors.append([held_out.errors(state) for state in states])
            predicted.append([np.count_nonzero(held_out.unchosen(state)) for state in states])
            proved &= finished
    if not proved:
        warn(f"some folds' searches were cut short: raise {option('time_limit')} to finish them")
    shares = np.bincount(fold, None if rows.weights is None else rows.weights / rows.weights.max())
    table = _summarize(np.array(errors), np.array(predicted), shares / shares.sum(), whole)
    return pd.DataFrame(table, pd.Index(sizes, name="size")), whole.unit


def chosen_size(table: pd.DataFrame, one_se: bool) -> int:
    """Return the size of least error, or the smallest within one standard error of that."""
    cv = table["cv"].to_numpy()
    best = np.argmin(cv)
    margin = one_se * table["cv_se"].iloc[best] + 1e-12 * cv.max()
    return int(table.index[np.argmax(cv <= cv[best] + margin)])


def _pose_without(rows: Rows, options: dict[str, Any]) -> Problem:
    try:
        return pose(rows, **options)
    except ValueError as error:
        raise ValueError(f"without one of the folds, {error}, or use other folds") from None


class _HeldOut:
    """The rows of one fold, and the errors that fits to the other rows make on them."""

    def __init__(self, rows: Rows, fitted: Problem, whole: Problem) -> None:
        self.weights, self.whole = rows.weights, whole
        self.deviations = deviations(rows, fitted)

    def unchosen(self, state: Partial) -> Any:
        return ~np.isin(self.whole.targets, state.chosen)

    def errors(self, state: Partial) -> Floats:
        """Return each target's mean squared error, on the scale of the whole table's loss."""
        targets, pivots, sd = self.whole.targets, list(state.pivots), state.problem.sd
        z = self.deviations[:, pivots] / sd[pivots]
        left = self.deviations[:, targets] - z @ state.coefficients(targets) * sd[targets]
        shares = np.average((left / self.whole.sd[targets]) ** 2, axis=0, weights=self.weights)
        return shares * self.whole.weights[targets] * self.unchosen(state)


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
    se = np.sqrt(shares @ (by_fold - mean) ** 2 / (len(shares) - 1))
    return {"cv": mean, "cv_se": se}


def _within(
    progress: Callable[[Progress], None] | None, fold: int, count: int
) -> Callable[[Progress], None] | None:
    """Report a fold's progress as a part of that of all the folds."""
    if progress is None:
        return None
    return lambda now: progress(replace(now, done=(fold + now.done) / count))
