"""Cheap lower bounds on the loss after a move, so that few moves need to be made to be judged.

Each bound allows for its own rounding error. Where that is large the bound is merely weak.
"""

import numpy as np
import scipy.linalg

from modern._data._numbers import DEPENDENT, Floats, Indices
from modern._subsets._partial import Partial
from modern._subsets._problem import NOISE, Problem

_FIRST_TARGETS = 16
_MAX_CELLS = 500_000


def needs_norms(problem: Problem) -> bool:
    """Say whether the bounds use :attr:`Partial.norms`."""
    return not problem.terms.polynomial and problem.criterion == "redundancy"


def after_adding(state: Partial, candidates: Indices) -> Floats:
    """Bound the loss after adding each candidate. It is infinite for one surely dependent."""
    problem = state.problem
    if problem.terms.polynomial:
        return np.zeros(len(candidates))
    if problem.terms.grouped and not (single := problem.terms.widths[candidates] == 1).all():
        bounds = np.zeros(len(candidates))
        bounds[single] = after_adding(state, candidates[single])
        bounds[~single] = [_after_adding_factor(state, j) for j in candidates[~single].tolist()]
        return bounds
    pivots = state.variance[candidates]
    usable = pivots > DEPENDENT / 2
    pivots = np.where(usable, pivots, 1.0)
    error = 2 * NOISE * state.growth / pivots
    bounds = np.where(usable, 0.0, np.inf)
    if state.norms is None:
        _raise_to_worst(state, candidates, pivots, error, bounds)
        return bounds
    gain = state.norms[candidates] / pivots + error * problem.weights.sum()
    return np.maximum(bounds, problem.weights @ state.variance - gain)


def _after_adding_factor(state: Partial, factor: int) -> float:
    """Bound the loss after adding all of a factor's dummies. It is 0 if only some are dependent."""
    problem = state.problem
    own = [j for j in problem.terms.own(factor) if state.variance[j] > DEPENDENT / 2]
    if not own:
        return np.inf
    rows = state.rows(own)
    root, failed = scipy.linalg.lapack.dpotrf(rows.take(own, axis=1), lower=True)
    if failed:
        return 0.0
    inverse = scipy.linalg.lapack.dtrtri(root, lower=True)[0]
    basis = inverse @ rows.take(problem.targets, axis=1)
    error = 2 * NOISE * state.growth * len(own) * (inverse * inverse).sum()
    after = state.variance[problem.targets] - (basis * basis).sum(axis=0) - error
    return max(float(problem.combine(after)), 0.0)


def _raise_to_worst(
    state: Partial, candidates: Indices, pivots: Floats, error: Floats, bounds: Floats
) -> None:
    """Take in the targets from the worst down, for the candidates that are still in the running."""
    weights, variance = state.problem.weights, state.variance
    targets = state.problem.targets[np.argsort(-(weights * variance)[state.problem.targets])]
    alive, done = np.flatnonzero(bounds < np.inf), 0
    while len(alive) > 1 and done < len(targets):
        now = targets[done : done + max(_FIRST_TARGETS, min(done, _MAX_CELLS // len(alive)))]
        after = variance[now, None] - state.block(now, candidates[alive]) ** 2 / pivots[alive]
        worst = (weights[now, None] * (after - error[alive])).max(axis=0)
        bounds[alive], done = np.maximum(bounds[alive], worst), done + len(now)
        if done < len(targets):
            leader = alive[np.argmin(bounds[alive])]
            its = variance - state.rows([candidates[leader]])[0] ** 2 / pivots[leader]
            alive = alive[bounds[alive] <= (weights * its).max()]


def after_removing(state: Partial) -> Floats:
    """Bound the loss after removing each chosen variable."""
    problem = state.problem
    if not problem.terms.linear:
        return np.zeros(len(state.chosen))
    own = _own_parts(state) @ state.basis[:, problem.targets]
    after = state.variance[problem.targets] + own * own - 2 * NOISE * state.growth
    return np.maximum(problem.combine(after), 0.0)


def after_exchanging(state: Partial, candidates: Indices) -> Floats:
    """Bound, for each chosen variable, the loss after the best exchange of it for a candidate."""
    if state.norms is None or state.basis_products is None or state.problem.terms.grouped:
        return np.zeros(len(state.chosen))
    weights, parts = state.problem.weights, _own_parts(state)
    # Removing variable i turns A into A + u u', where u is row i of `own`.
    own = parts @ state.basis
    overlap = (own * weights) @ state.basis.T
    rise = np.einsum("ij,ij->i", overlap, parts)
    gain = (2 * parts) @ state.basis_products
    gain -= (2 * overlap - rise[:, None] * parts) @ state.basis
    gain *= own
    gain += state.norms + 2 * NOISE * state.growth * weights.sum()
    barred = np.full(len(weights), np.inf)
    barred[candidates] = state.variance[candidates]
    own *= own
    own += barred
    gain /= np.maximum(own, NOISE, out=own)
    return np.maximum(weights @ state.variance + rise - gain.max(axis=1), 0.0)


def _own_parts(state: Partial) -> Floats:
    """Return, in the basis, the unit vector that each pivot adds to the others."""
    return (state.factor / np.sqrt(state.inverse_diagonal)).T
