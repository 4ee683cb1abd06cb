"""The moves of a stepwise search: the best addition, exchange and elimination."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import numpy as np

from modern._data._messages import listing, warn
from modern._data._numbers import Floats, Indices
from modern._subsets._incumbents import Entry, Incumbents
from modern._subsets._partial import Partial
from modern._subsets._problem import Problem
from modern._subsets.stepwise import _bounds as move_bounds

Poll = Callable[[], None]


def begin(problem: Problem, start: Sequence[int] = (), *, searching: bool = True) -> Partial:
    """Enter the included variables and those of `start`, warning of any that is dependent."""
    wanted = (*problem.include, *start)
    with_norms = searching and move_bounds.needs_norms(problem)
    state = Partial.empty(problem, with_norms=with_norms).add_each(wanted)
    if dependent := [j for j in wanted if j not in state.chosen]:
        names = listing(problem.named(dependent))
        warn(f"set aside because dependent on the variables named before: {names}")
    return state


def begin_again(state: Partial) -> Partial:
    """Return the same state, made ready for searching."""
    with_norms = move_bounds.needs_norms(state.problem)
    return Partial.empty(state.problem, with_norms=with_norms).add_each(state.chosen)


def climb(state: Partial, size: int, switch: int, poll: Poll) -> Iterator[Partial]:
    """Yield each state on the way up to `size`. An exact fit ends the way early."""
    while len(state.chosen) < size and state.residuals.any():
        if (grown := best_addition(state, poll)) is None:
            return
        yield (state := grown)
        for switched in improve(state, switch, poll):
            yield (state := switched)


def improve(state: Partial, switch: int, poll: Poll) -> Iterator[Partial]:
    """Make the best exchange of the lowest order that improves, until none does."""
    order = 1
    while order <= min(switch, len(state.chosen)):
        if better := best_exchange(state, order, poll):
            yield (state := better)
        order = 1 if better else order + 1


def best_addition(state: Partial, poll: Poll) -> Partial | None:
    """Return the state after the best addition, or None if every candidate is dependent."""
    incumbents = Incumbents()
    _offer_additions(state, outside(state), incumbents, poll)
    return _winner(incumbents)


def best_exchange(state: Partial, order: int, poll: Poll) -> Partial | None:
    """Return the state after the best exchange of `order` variables, if that improves."""
    loss, tolerance = state.score
    incumbents, others = Incumbents(cutoff=loss - tolerance), outside(state)
    if len(others) < order:
        return None
    if order == 1:
        for j in _promising(state.chosen, move_bounds.after_exchanging(state, others), incumbents):
            if j not in state.problem.include:
                fewer = state.remove(j)
                allowed = state.problem.allowed(fewer.chosen, others, len(state.chosen))
                if len(allowed):
                    _offer_additions(fewer, allowed, incumbents, poll)
        return _winner(incumbents)
    for leaving in combinations([j for j in state.chosen if j not in state.problem.include], order):
        fewer = state
        for j in leaving:
            fewer = fewer.remove(j)
        _offer_tuples(fewer, others, order, incumbents, poll)
    return _winner(incumbents)


def best_elimination(state: Partial) -> Partial | None:
    """Return the state after the best elimination, or None if only included variables are left."""
    incumbents = Incumbents()
    for j in _promising(state.chosen, move_bounds.after_removing(state), incumbents):
        if j not in state.problem.include:
            _offer(state.remove(j), incumbents)
    return _winner(incumbents)


def _offer_tuples(
    state: Partial, others: Indices, count: int, incumbents: Incumbents, poll: Poll
) -> None:
    if count == 1:
        return _offer_additions(state, others, incumbents, poll)
    for i, j in enumerate(others[: 1 - count].tolist()):
        if grown := state.add(j):
            _offer_tuples(grown, others[i + 1 :], count - 1, incumbents, poll)
    return None


def _offer_additions(state: Partial, others: Indices, incumbents: Incumbents, poll: Poll) -> None:
    poll()
    bounds = move_bounds.after_adding(state, others)
    for i in _promising(range(len(others)), bounds, incumbents):
        j = int(others[i])
        if incumbents.admits(bounds[i], tuple(sorted((*state.chosen, j)))):
            _offer(state.add(j), incumbents)
            poll()


def _promising(moves: Sequence[int], bounds: Floats, incumbents: Incumbents) -> Iterator[int]:
    """Yield the moves from the lowest bound up, as long as they might earn a place."""
    if (least := bounds.min(initial=np.inf)) > incumbents.ceiling or least == np.inf:
        return
    yield moves[int(np.argmin(bounds))]  # this usually lowers the ceiling, leaving little to sort
    rest = np.flatnonzero((bounds <= incumbents.ceiling) & (bounds < np.inf))
    for i in rest[np.argsort(bounds[rest], kind="stable")][1:]:
        if bounds[i] > incumbents.ceiling:
            return
        yield moves[i]


def _offer(state: Partial | None, incumbents: Incumbents) -> None:
    if state is not None:
        incumbents.offer(Entry(tuple(sorted(state.chosen)), *state.score, payload=state))


def _winner(incumbents: Incumbents) -> Partial | None:
    return incumbents.entries[0].payload if incumbents.entries else None


def outside(state: Partial) -> Indices:
    """Return the candidates that are not chosen."""
    mask = np.zeros(len(state.variance), dtype=bool)
    mask[state.problem.candidates] = True
    mask[list(state.chosen)] = False
    return np.flatnonzero(mask)
