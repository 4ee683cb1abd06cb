"""A first independent subset of each size, which also shows how large a subset can be."""

from collections.abc import Iterator, Sequence

import numpy as np

from modern._subsets._partial import Partial
from modern._subsets.exact._judge import judge


def first_subsets(root: Partial, sizes: Sequence[int]) -> dict[int, Partial]:
    """Return a subset for each size that has one. If none has, return the largest found."""
    wanted = {max(size, len(root.chosen)) for size in sizes}
    found: dict[int, Partial] = {}
    largest = root
    # The lowest positions win ties, but may be a worse basis than those with most variance left.
    for pivoting in (False, True):
        for state in _additions(root, pivoting):
            if len(state.chosen) in wanted:
                found.setdefault(len(state.chosen), state)
            if len(state.chosen) > len(largest.chosen):
                largest = state
            if len(found) == len(wanted):
                return found
    return found or {len(largest.chosen): largest}


def _additions(state: Partial, pivoting: bool) -> Iterator[Partial]:
    """Yield the state, and each that follows as independent candidates are added to it."""
    problem = state.problem
    left, widths = problem.candidates.tolist(), problem.terms.widths
    yield state
    while left:
        # With pivoting, factors come last: they use up the most of the rank.
        i = int(np.argmax(state.variance[left] - 2 * widths[left])) if pivoting else 0
        if (grown := state.add(left.pop(i))) and is_independent(grown):
            yield (state := grown)


def is_independent(state: Partial) -> bool:
    """Say whether every chosen variable adds to the others. A factor can make one needless."""
    terms = state.problem.terms
    if not terms.grouped or terms.polynomial or len(state.pivots) == len(terms.of(state.chosen)):
        return True
    return bool(judge(state.problem, np.sort([state.chosen])).loss[0] < np.inf)
