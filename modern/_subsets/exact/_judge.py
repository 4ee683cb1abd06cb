"""Judge subsets from the original correlations. Only a subset judged here becomes an incumbent."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.linalg.lapack import dpotrf, dtrtri

from modern._data._numbers import DEPENDENT, Floats, Indices
from modern._subsets._partial import Partial
from modern._subsets._problem import NOISE, Problem, settle

_CELLS = 100_000
_ONE_BY_ONE = 20_000  # the overhead, in operations, of one step of a sweep or one subset by itself
_MAX_TO_PASS_OVER = 64  # columns, among which each dependent one may cost a new factorization


class Scores(NamedTuple):
    """For each subset: its loss, infinite if it is dependent, and its independent columns."""

    loss: Floats
    tolerance: Floats
    columns: Indices


def batch_size(problem: Problem, size: int) -> int:
    """Return how many subsets to judge at once, so as to stay within the cache."""
    k = max(problem.terms.count(size), 1)
    most = max(1, _CELLS // (k * (k + len(problem.targets))))
    return min(most, 8) if problem.terms.grouped and not problem.terms.polynomial else most


def judge(problem: Problem, subsets: Indices) -> Scores:
    """Score each row of `subsets`, which must be sorted."""
    count, size = subsets.shape
    k, terms = problem.terms.count(size), problem.terms
    sweeping = k * (_ONE_BY_ONE + count * k * (k + len(problem.targets)))
    if size and not terms.polynomial and (terms.grouped or sweeping >= count * _ONE_BY_ONE):
        return judge_each(problem, subsets)
    unchosen = (subsets[:, :, None] != problem.targets).all(axis=1)
    return _scores(problem, *_sweep(problem, subsets), unchosen)


def is_independent(state: Partial) -> bool:
    """Say whether every chosen variable adds to the others. A factor can make one needless."""
    terms = state.problem.terms
    if not terms.grouped or terms.polynomial or len(state.pivots) == len(terms.of(state.chosen)):
        return True
    return bool(judge(state.problem, np.sort([state.chosen])).loss[0] < np.inf)


def judge_each(problem: Problem, subsets: Sequence[Any] | Indices) -> Scores:
    """Score sorted subsets of any sizes, one by one. They must have no squares or products."""
    fits = [_factor(problem, np.asarray(subset, dtype=np.intp)) for subset in subsets]
    residuals, squares, columns = map(np.array, zip(*fits, strict=True))
    return _scores(problem, residuals, squares, columns, problem.unchosen(subsets))


def _scores(
    problem: Problem, residuals: Floats, squares: Floats, columns: Indices, unchosen: Any
) -> Scores:
    noise = NOISE * (1 + squares) * unchosen
    loss, tolerance = problem.judge(settle(residuals * unchosen, noise), noise)
    return Scores(np.where(columns < 0, np.inf, loss), tolerance, columns)


def judge_nested(problem: Problem, columns: list[int], size: int) -> tuple[Indices, Scores] | None:
    """Take the first `size` independent columns. Score the first 0, 1, 2, ... for one response.

    Return None if that takes long, or if they are fewer and other columns might give more.
    """
    r, order = problem.correlations, list(columns)
    while True:
        taken = np.array(order[:size])
        root, inverse, dependent = _factors(r.block(taken, taken), problem.thresholds[taken])
        if dependent is None:
            break
        if len(columns) > _MAX_TO_PASS_OVER or dependent == 0:
            return None
        del order[dependent]
    if len(taken) < size:
        others = np.array(sorted({*columns} - {*order}), dtype=np.intp)
        left = 1 - (_basis(root, r.block(taken, others)) ** 2).sum(axis=0)
        if not spans_all(left, len(taken)):
            return None
    basis = _basis(root, r.block(taken, problem.targets))
    residuals = 1 - np.r_[0.0, (basis * basis).cumsum()][:, None]
    b = (inverse * basis).cumsum(axis=0)
    squares = np.r_[0.0, (b * b).sum(axis=1)][:, None]
    return taken, _scores(problem, residuals, squares, np.arange(len(taken) + 1), unchosen=True)


def spans_all(variances: Floats, size: int) -> bool:
    """Say whether a subset leaves so little of the candidates that any larger one is dependent."""
    return bool(np.abs(variances).sum() * (size + 1) < DEPENDENT / 2)


def _sweep(problem: Problem, subsets: Indices) -> tuple[Floats, Floats, Indices]:
    """Sweep all the subsets' own rows of R together.

    Return the residuals, the sums of squared coefficients, and the number of independent columns,
    which is -1 for a dependent subset.
    """
    terms = problem.terms.of_each(subsets)
    (count, k), thresholds = terms.shape, problem.thresholds[terms]
    rows = _own_rows(problem, terms)
    residuals = np.ones((count, len(problem.targets)))
    inverse_diagonal, columns = np.zeros((count, k)), np.zeros(count, dtype=np.intp)
    useful = np.zeros(subsets.shape, dtype=bool)
    for i, owner in enumerate(problem.terms.owners(subsets.shape[1])):
        pivot, column = rows[:, i, i], rows[:, :, i].copy()
        squares = column[:, :i] ** 2
        room = pivot[:, None] * (1 / thresholds[:, :i] - inverse_diagonal[:, :i])
        sound = (pivot > thresholds[:, i]) & (squares < room).all(axis=1)
        useful[:, owner] |= sound
        columns += sound
        inverse = np.divide(1.0, pivot, out=np.zeros(count), where=sound)[:, None]
        inverse_diagonal[:, :i] += squares * inverse
        inverse_diagonal[:, i : i + 1] = inverse
        row = rows[:, i] * inverse
        residuals -= row[:, k:] * rows[:, i, k:]
        rows -= column[:, :, None] * row[:, None]
        rows[:, i] = row
    squares = np.einsum("ijk,ijk->ik", rows[:, :, k:], rows[:, :, k:])
    return residuals, squares, np.where(useful.all(axis=1), columns, -1)


def _own_rows(problem: Problem, terms: Indices) -> Floats:
    """Return the correlations of each subset's columns with themselves and with the targets."""
    targets = np.broadcast_to(problem.targets, (len(terms), len(problem.targets)))
    wanted = np.hstack([terms, targets])
    if (r := getattr(problem.correlations, "matrix", None)) is not None:
        return r[terms[:, :, None], wanted[:, None]]
    return np.array(list(map(problem.correlations.block, terms, wanted)))


def _factor(problem: Problem, subset: Indices) -> tuple[Floats, Floats, int]:
    """As `_sweep`, for one subset without squares or products, by a Cholesky factor."""
    if not len(subset):
        return np.ones(len(problem.targets)), np.zeros(len(problem.targets)), 0
    every = subset if problem.terms.linear else np.array(problem.terms.of(subset.tolist()))
    pivots, r = every, problem.correlations
    while True:
        root, inverse, dependent = _factors(r.block(pivots, pivots), problem.thresholds[pivots])
        if dependent is None:
            break
        if problem.terms.linear or len(pivots) == 1:
            return np.ones(len(problem.targets)), np.zeros(len(problem.targets)), -1
        pivots = np.delete(pivots, dependent)
    basis = _basis(root, r.block(pivots, problem.targets))
    b = inverse.T @ basis
    sound = len(pivots) == len(every) or _each_adds(problem, subset, every, pivots, inverse)
    return 1 - (basis * basis).sum(axis=0), (b * b).sum(axis=0), len(pivots) if sound else -1


def _factors(matrix: Floats, thresholds: Floats) -> tuple[Floats, Floats, int | None]:
    """Return the Cholesky factor, its inverse, and the first column that makes a dependence."""
    root, failed = dpotrf(matrix, lower=True)
    if failed == 1:
        return root, root, 0
    if failed:
        earlier = _factors(matrix[: failed - 1, : failed - 1], thresholds[: failed - 1])[2]
        return root, root, failed - 1 if earlier is None else earlier
    inverse = dtrtri(root, lower=True)[0]
    shares = inverse * inverse * thresholds
    if shares.sum() < 1:
        return root, inverse, None
    too_large = np.flatnonzero((shares.cumsum(axis=0) >= 1).any(axis=1))
    return root, inverse, int(too_large[0]) if len(too_large) else None


def _basis(root: Floats, cross: Floats) -> Floats:
    """Solve by substitution. A product with the inverse would err by more than `NOISE` allows."""
    return dtrsm(1.0, root, cross, lower=True)


def _each_adds(
    problem: Problem, subset: Indices, every: Indices, pivots: Indices, inverse: Floats
) -> bool:
    """Say whether each variable adds to the others, where some dummies were passed over.

    A variable adds nothing if the others' dependent columns can stand in for all of its own.
    """
    skipped = np.setdiff1d(every, pivots)
    b = inverse.T @ inverse @ problem.correlations.block(pivots, skipped)
    owner, skipped_owner = (
        np.array([problem.terms.variables(j)[0] for j in terms]) for terms in (pivots, skipped)
    )
    if not np.isin(subset, owner).all():
        return False
    for j in set(owner[np.abs(b).max(axis=1) > 1e-5].tolist()):
        block = b[owner == j][:, skipped_owner != j]
        if len(block) <= block.shape[1] and np.linalg.svd(block, compute_uv=False)[-1] > 1e-5:
            return False
    return True
