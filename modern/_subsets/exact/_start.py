"""The first incumbents: any independent subset of each size, and then a stepwise selection."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from modern._subsets._incumbents import Entry
from modern._subsets._partial import Partial
from modern._subsets._progress import OutOfTime
from modern._subsets.exact._by_size import IncumbentsBySize
from modern._subsets.exact._feasible import feasible_states
from modern._subsets.exact._judge import is_independent, judge_nested, spans_all
from modern._subsets.stepwise import _moves as moves


def first_incumbents(
    root: Partial, sizes: Iterable[int], top: int = 1, penalty: float | None = None
) -> IncumbentsBySize:
    """Return incumbents for each size that has a subset. If none has, for the largest found."""
    problem, wanted = root.problem, sorted({max(size, len(root.chosen)) for size in sizes})
    columns = [*root.chosen, *problem.candidates.tolist()]
    simple = problem.one_response and problem.terms.linear and not problem.quotas
    if simple and columns and wanted[-1] and (nested := judge_nested(problem, columns, wanted[-1])):
        order, scores = nested[0].tolist(), nested[1]
        wanted = [k for k in wanted if k <= len(order)] or [len(order)]
        incumbents = IncumbentsBySize(problem, wanted, top, penalty)
        for k in wanted:
            score = float(scores.loss[k]), float(scores.tolerance[k])
            incumbents.offer(Entry(tuple(sorted(order[:k])), *score), k)
        return incumbents
    states = _first_states(root, set(wanted))
    incumbents = IncumbentsBySize(problem, list(states), top, penalty)
    for state in states.values():
        incumbents.offer_state(state)
    return incumbents


def _first_states(root: Partial, wanted: set[int]) -> dict[int, Partial]:
    found: dict[int, Partial] = {}
    largest, quotas = root, root.problem.quotas
    # The lowest positions win ties, but may be a worse basis than those with most variance left.
    ways = [_additions(root, pivoting=False), _additions(root, pivoting=True)]
    for states in [feasible_states(root, quotas)] if quotas else ways:
        for state in states:
            if len(state.chosen) in wanted:
                found.setdefault(len(state.chosen), state)
            if len(state.chosen) > len(largest.chosen):
                largest = state
            if len(found) == len(wanted):
                return found
        left = largest.variance[root.problem.candidates]
        if root.problem.terms.linear and spans_all(left, len(largest.chosen)):
            break
    return found or {len(largest.chosen): largest}


def select_stepwise(
    root: Partial, incumbents: IncumbentsBySize, size: int, switch: int, poll: moves.Poll
) -> Iterator[Partial]:
    """Offer and yield each subset of a stepwise selection.

    If an exact fit or the time limit ends it early, it is filled up with the lowest positions.
    Under quotas there is nothing to do, since the first incumbents were selected forward.
    """
    if root.problem.quotas:
        return
    state = moves.begin_again(root)
    try:
        for state in moves.climb(state, size, switch, poll):  # noqa: B020
            if is_independent(state):
                incumbents.offer_state(state)
            yield state
    except (OutOfTime, KeyboardInterrupt):
        _fill(state, incumbents, size)
        raise
    _fill(state, incumbents, size)


def _fill(state: Partial, incumbents: IncumbentsBySize, size: int) -> None:
    for grown in islice(_additions(state, pivoting=False), 1, size - len(state.chosen) + 1):
        incumbents.offer_state(grown)


def _additions(state: Partial, pivoting: bool) -> Iterator[Partial]:
    """Yield the state, and each that follows as independent candidates are added to it."""
    problem = state.problem
    left = [j for j in problem.candidates.tolist() if j not in state.chosen]
    widths = problem.terms.widths
    yield state
    while left:
        # With pivoting, factors come last: they use up the most of the rank.
        i = int(np.argmax(state.variance[left] - 2 * widths[left])) if pivoting else 0
        if (grown := state.add(left.pop(i))) and is_independent(grown):
            yield (state := grown)
