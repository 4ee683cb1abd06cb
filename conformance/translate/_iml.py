"""Duncan and Dunn's selection on the modern engine."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import modern
from legacy import Array, Matrix
from legacy.iml import Statistics, Step
from modern._internals import Describer, begin, best_exchange, pose


def forward_selection(
    P: Matrix,
    size: int,
    *,
    IY: Sequence[int] | None = None,
    n: int | None = None,
    criterion: str = "redundancy",
    order: int = 0,
) -> list[Step]:
    """Return the rows of the paper's tables, from :func:`modern.stepwise`."""
    moments = as_moments(P, n)
    path = modern.stepwise(moments, size, criterion=criterion, responses=IY, switch=order)
    return [
        Step(
            **vars(_describe(moments, step.selected, IY)),
            switched=len(step.removed),
            replaced=step.replaced,
        )
        for step in path.steps
    ]


def statistics(
    P: Matrix, IX: Sequence[int], IY: Sequence[int] | None = None, n: int | None = None
) -> Statistics:
    """Describe the predictors IX as the paper does."""
    return _describe(as_moments(P, n), IX, IY)


def back_switch(
    P: Matrix,
    IX: Sequence[int],
    k: int,
    *,
    IY: Sequence[int] | None = None,
    criterion: str = "redundancy",
) -> list[int] | None:
    """Return the best exchange of k predictors, if it improves on IX."""
    problem = pose(as_moments(P, None), criterion=criterion, responses=IY)
    problem.check_size(len(IX))
    state = begin(problem).add_each(i - 1 for i in IX)
    if len(state.chosen) < len(IX):
        raise ValueError("the predictors IX are dependent")
    if not 1 <= k <= len(IX) or not (better := best_exchange(state, k, lambda: None)):
        return None
    members = {j + 1 for j in better.chosen}
    return [i for i in IX if i in members] + sorted(members - set(IX))


def as_moments(P: Matrix, n: int | None) -> modern.Moments:
    """Return moments whose variables are named by their subscripts."""
    return modern.Moments.from_matrix(np.array(list(P), dtype=float), n, range(1, P.rows + 1))


def _describe(moments: modern.Moments, IX: Any, IY: Sequence[int] | None) -> Statistics:
    problem = pose(moments, include=IX, responses=IY, only_included=True)
    state, describer = begin(problem, searching=False), Describer(problem)
    subset: Any = describer.subset(state)
    responses = problem.targets[state.unchosen]
    f = describer.f_values(state)[0]
    tested = not np.isnan(f).any()
    return Statistics(
        IX=subset.selected,
        IY=tuple(subset.r2.index.tolist()),
        redundancy=subset.redundancy,
        min_r2=subset.min_r2,
        r2=Array.of(subset.r2.tolist()),
        Delta=float(np.linalg.det(state.block(responses, responses))),
        delta=float(np.linalg.det(problem.correlations.block(state.pivots, state.pivots))),
        B=Matrix.of(state.coefficients(responses).tolist()),
        F=Array.of(f.tolist()) if tested else None,
        p=Array.of(subset.p_values.tolist()) if tested else None,
    )
