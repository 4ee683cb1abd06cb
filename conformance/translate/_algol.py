"""``idep`` and ``idepstep`` on the modern engine."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import modern
from conformance.translate._storage import TERMS, fill, pack, unpack
from legacy import Array
from modern._internals import Floats, Partial, Problem, Terms, pose

_FLAGS = {"include": 2.0, "add": 1.0, "remove": -1.0}


def idep(
    n: int, r: int, c: Array, sq: bool, prod: bool, combi: Any, optind: Array, res: Array
) -> None:
    """As :func:`legacy.idep`, by :func:`modern.best_subset`, without defects I4 and I5.

    `combi` is not called: all subsets are considered. An impossible `r` raises ValueError. If
    fewer than `r` variables are independent, the lowest of the others fill up `optind`.

    Examples
    --------
    >>> c = Array.of([1.0, 0.4899, 1.0, 0.4899, -0.5, 1.0])
    >>> optind, res = Array(1, 2), Array(0, 3)
    >>> idep(3, 2, c, False, False, None, optind, res)
    >>> list(optind), round(res[0], 4)
    ([1, 2], 0.0395)
    """
    terms = TERMS[bool(sq), bool(prod)]
    moments = modern.Moments.from_matrix(unpack(c, Terms(terms, 0, ()).count(n)))
    best: Any = modern.best_subset(moments, r, criterion="minimax", terms=terms)
    filled = [*best.selected, *best.r2.index][:r]
    fill(optind, sorted(int(j) + 1 for j in filled))
    fill(res, [1 - best.min_r2, *(1 - float(best.r2.get(j, 1.0)) for j in range(n))], first=0)


def idepstep(p: int, a: Array, nr: Array, ind: Array, eps: Any, onestep: Any, outrepr: Any) -> None:
    """As :func:`legacy.idepstep`, by :func:`modern.stepwise`, without defect S4.

    `outrepr` is called after each step as before, but `a` is pivoted only at the end. `onestep`
    is not called, and `eps` gives way to modern's own test of dependence.
    """
    moments = modern.Moments.from_matrix(unpack(a, p))
    obligatory = [j for j in range(p) if ind[0] != 0 and ind[j + 1] == 1]
    summary_due = ind[0] != 0
    size = min(max(ind[p + 1], len(obligatory)), int(np.count_nonzero(moments.std)))
    fill(ind, [0] * (p + 1), first=0)
    options: Any = {"criterion": "minimax", "standardize": False, "start": obligatory}
    back_to = min(max(ind[p + 2], 0), size)
    steps: Any = modern.stepwise(moments, size, back_to=back_to, **options).steps if size else ()
    entered = sum(step.action == "include" for step in steps)
    pivoted = moments.covariance
    problem = pose(moments) if steps else None
    for count, step in enumerate([None, *steps]):
        if step and problem:
            pivoted, (moved,) = _pivoted(problem, step.selected), step.added or step.removed
            # As in the port, obligatory variables are marked while they wait their turn.
            waiting = [j for j in obligatory if j > moved and count < entered]
            _mark(ind, [*step.selected, *waiting], pivoted.diagonal())
            outrepr(
                p, nr, moved + 1, _FLAGS[step.action], ind, Array.of(pivoted.diagonal().tolist())
            )
        if summary_due and count == entered:
            outrepr(p, nr, p + 1, 3.0, ind, Array.of(pivoted.diagonal().tolist()))
    fill(a, pack(pivoted.tolist()))


def _mark(ind: Array, members: list[int], diagonal: Floats) -> None:
    """Mark the members, and name in ``ind[0]`` the first of the worst of the others, or 0."""
    marks = np.isin(np.arange(len(diagonal)), members)
    left = np.where(marks, 0.0, diagonal)
    worst = np.flatnonzero((left >= left.max() * (1 - 1e-12)) & (left > 0))
    fill(ind, [int(worst[0]) + 1 if worst.size else 0, *map(int, marks)], first=0)


def _pivoted(problem: Problem, chosen: Sequence[int]) -> Floats:
    """Return the covariances pivoted on `chosen`, with the signs of formula (5)."""
    state, every, inside = (
        Partial.empty(problem).add_each(chosen),
        range(len(problem.sd)),
        list(chosen),
    )
    matrix = state.rows(every)
    matrix[problem.targets, problem.targets] = state.residuals
    matrix[inside] = state.coefficients(every)
    matrix[:, inside] = matrix[inside].T
    matrix[np.ix_(inside, inside)] = -state.factor.T @ state.factor
    scale = problem.sd.copy()
    scale[inside] = 1 / scale[inside]
    return matrix * scale * scale[:, None]
