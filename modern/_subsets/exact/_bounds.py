"""Lower bounds on the loss of every subset below a node.

Start from the fit on all the chosen and free variables, and count what must be lost by dropping
all but m of the free ones. With P the inverse of their partial covariances and b a target's
coefficients, dropping a set D raises that target's residual by ``b' inv(P[D, D]) b``, which is

- at least ``b[j]^2 / P[j, j]`` for each j in D, the rise from dropping j alone; and
- at least the sum over D of ``share[j] b[j]^2``, if ``diag(1 / share) - P`` is semidefinite.
  The largest eigenvalue of P, scaled to a unit diagonal, gives such shares.

A dropped variable that is a target has b[j] = 1, so it also pays ``1 / P[j, j]`` for itself.
docs/exact-search.md derives these, and the principal-component bound of `_principal`.
"""

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from modern._data._numbers import DEPENDENT, Floats, Indices
from modern._subsets._partial import Partial
from modern._subsets._problem import NOISE

SINGULAR = 1e-8
"""Bounds are used only if the free terms' scaled covariances have no smaller eigenvalue."""


@dataclass(frozen=True)
class Forward:
    """The free terms and the targets, given the chosen. Targets are scaled by their weights."""

    terms: Indices  # (n,)
    needs: Floats  # (n, free variables): 1 where a term goes if that variable does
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
        terms, needs = (free, np.eye(len(free))) if problem.terms.linear else _terms(state, free)
        targets = problem.targets[state.unchosen]
        root, rows = np.sqrt(problem.weights[targets])[:, None], state.rows(terms)
        b = state.coefficients(terms)
        return cls(
            terms=terms,
            needs=needs,
            covariance=rows[:, terms],
            cross=root * rows[:, targets].T,
            residuals=problem.weights[targets] * state.variance[targets],
            own=root * (targets[:, None] == terms),
            spread=np.sqrt(1 + np.einsum("ij,ij->j", b, b)),
            growth=state.growth,
            scale=float(problem.combine(state.unchosen * 1.0)),
        )

    def dependence(self) -> Floats:
        """Return each free variable's weight in the near dependences."""
        values, vectors = np.linalg.eigh(self.covariance / np.outer(self.spread, self.spread))
        return (vectors[:, values <= max(SINGULAR, values[0])] ** 2).sum(axis=1) @ self.needs


def _terms(state: Partial, free: Indices) -> tuple[Indices, Floats]:
    """Return the columns that the free variables would bring, and which each is needed for."""
    layout = state.problem.terms
    fixed, every = set(layout.of(state.chosen)), layout.of([*state.chosen, *free.tolist()])
    terms = [j for j in every if j not in fixed and state.variance[j] > DEPENDENT / 2]
    needs = np.zeros((len(terms), layout.p))
    for i, term in enumerate(terms):
        needs[i, list(layout.variables(term))] = 1.0
    return np.array(terms, dtype=np.intp), needs[:, free]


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


def bounds(
    state: Partial, free: Indices, forward: Forward, backward: Backward
) -> tuple[Floats, Floats]:
    """Bound the loss for each number of free variables kept, and if each one is dropped."""
    terms, b = state.problem.terms, backward.coefficients
    alone = b * b / backward.precision.diagonal() if terms.linear else _rises(forward, backward)
    # A product belongs to two variables, so its share cannot be charged to either.
    together = 0.0 if terms.polynomial else (b * b * backward.share) @ forward.needs
    together = np.where(state.problem.targets[state.unchosen, None] == free, alone, together)
    base = backward.residuals[:, None]
    if state.problem.criterion == "redundancy":
        base, alone, together = (x.sum(axis=0, keepdims=True) for x in (base, alone, together))
    dropped = (base + alone).max(axis=0)
    summed = (base + np.sort(together, axis=1).cumsum(axis=1)).max(axis=0)
    by_number_dropped = np.r_[base.max(), np.maximum(np.sort(dropped), summed)]
    return by_number_dropped[::-1] - backward.margin, dropped - backward.margin


def _rises(forward: Forward, backward: Backward) -> Floats:
    """Return each target's rise when each free variable leaves with all the terms that need it."""
    rises = []
    for needed in forward.needs.T:
        group = np.flatnonzero(needed)
        b = backward.coefficients[:, group].T
        rises.append((b * np.linalg.solve(backward.precision[np.ix_(group, group)], b)).sum(axis=0))
    return np.array(rises).T
