"""Lower bounds on the loss of every subset below a node.

Start from the fit on all the chosen and free variables, and count what must be lost by dropping
all but m of the free ones. With P the inverse of their partial covariances and b a target's
coefficients, dropping a set D raises that target's residual by ``b' inv(P[D, D]) b``, which is

- at least ``b[j]^2 / P[j, j]`` for each j in D, the rise from dropping j alone; and
- at least the sum over D of ``share[j] b[j]^2``, if ``diag(1 / share) - P`` is semidefinite.
  The largest eigenvalue of P, scaled to a unit diagonal, gives such shares.

A dropped variable that is a target has b[j] = 1, so it also pays ``1 / P[j, j]`` for itself.
"""

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from modern._data._numbers import Floats, Indices
from modern._subsets._partial import Partial
from modern._subsets._problem import NOISE

SINGULAR = 1e-8
"""Bounds are used only if the free terms' scaled covariances have no smaller eigenvalue."""


@dataclass(frozen=True)
class Forward:
    """The free terms and the targets, given the chosen. Targets are scaled by their weights."""

    terms: Indices  # (n,), the free variables first
    covariance: Floats  # (n, n)
    cross: Floats  # (t, n)
    residuals: Floats  # (t,)
    own: Floats  # (t, n): the root of the weight where a target is that term itself
    spread: Floats  # (n,): errors in covariance[i, j] are within NOISE * spread[i] * spread[j]
    growth: float
    scale: float  # the loss if no target were predicted at all

    @classmethod
    def given(cls, state: Partial, free: Indices) -> "Forward":
        problem = state.problem
        fixed = set(problem.terms.of(state.chosen))
        every = problem.terms.of([*state.chosen, *free.tolist()])
        terms = np.array([j for j in every if j not in fixed and problem.sd[j] > 0], dtype=np.intp)
        targets = problem.targets[state.unchosen]
        root, rows = np.sqrt(problem.weights[targets])[:, None], state.rows(terms)
        b = state.coefficients(terms)
        return cls(
            terms=terms,
            covariance=rows[:, terms],
            cross=root * rows[:, targets].T,
            residuals=problem.weights[targets] * state.variance[targets],
            own=root * (targets[:, None] == terms),
            spread=np.sqrt(1 + np.einsum("ij,ij->j", b, b)),
            growth=state.growth,
            scale=float(problem.combine(state.unchosen * 1.0)),
        )

    def dependence(self) -> Floats:
        """Return each term's weight in the near dependencies. They sum to their number."""
        values, vectors = np.linalg.eigh(self.covariance / np.outer(self.spread, self.spread))
        return (vectors[:, values <= max(SINGULAR, values[0])] ** 2).sum(axis=1)


@dataclass(frozen=True)
class Backward:
    """The fit on the chosen and all the free terms."""

    precision: Floats  # (n, n): P
    coefficients: Floats  # (t, n)
    residuals: Floats  # (t,)
    share: Floats  # (n,)
    margin: float  # the rounding error to allow for in a bound

    @classmethod
    def of(cls, forward: Forward) -> "Backward | None":
        """Return the fit, or None if the free terms are too near to dependent."""
        root, failed = scipy.linalg.lapack.dpotrf(forward.covariance)
        if failed:
            return None
        inverse = scipy.linalg.lapack.dtrtri(root)[0]
        precision, basis = inverse @ inverse.T, forward.cross @ inverse
        diagonal = precision.diagonal()
        growth = forward.growth + float(forward.spread**2 @ diagonal)
        if not growth < 1 / SINGULAR:
            return None
        # A target that is itself free fits exactly, and its coefficients are known exactly.
        itself = forward.own.sum(axis=1) > 0
        largest = np.linalg.eigvalsh(precision / np.sqrt(np.outer(diagonal, diagonal)))[-1]
        return cls(
            precision=precision,
            coefficients=np.where(itself[:, None], forward.own, basis @ inverse.T),
            residuals=np.where(itself, 0.0, forward.residuals - (basis * basis).sum(axis=1)),
            share=1 / (largest * diagonal),
            margin=NOISE * growth * forward.scale,
        )


def bound(
    state: Partial, free: Indices, keep: int, forward: Forward, backward: Backward
) -> tuple[float, Floats]:
    """Bound the loss if only `keep` of the free variables stay, and if each one is dropped."""
    n, drop = len(free), len(free) - keep
    b, own = backward.coefficients, forward.own[:, :n] != 0
    if state.problem.terms.linear:
        alone, together = b * b / backward.precision.diagonal(), b * b * backward.share
    else:
        alone, together = _rises_with_terms(state, free, forward, backward), np.zeros(own.shape)
    together = np.where(own, alone, together)
    if state.problem.criterion == "redundancy":
        base = backward.residuals.sum()
        dropped = base + alone.sum(axis=0)
        summed = base + np.sort(together.sum(axis=0))[:drop].sum()
    else:
        dropped = (backward.residuals[:, None] + alone).max(axis=0)
        summed = (backward.residuals + np.sort(together, axis=1)[:, :drop].sum(axis=1)).max()
    return max(np.sort(dropped)[drop - 1], summed) - backward.margin, dropped - backward.margin


def _rises_with_terms(
    state: Partial, free: Indices, forward: Forward, backward: Backward
) -> Floats:
    """Return each target's rise when each free variable leaves with its square and products."""
    made_of = [state.problem.terms.variables(term) for term in forward.terms]
    rises = []
    for j in free:
        group = [i for i, variables in enumerate(made_of) if j in variables]
        b = backward.coefficients[:, group].T
        rises.append((b * np.linalg.solve(backward.precision[np.ix_(group, group)], b)).sum(axis=0))
    return np.array(rises).T
