"""A first subset of each size that is independent and meets the quotas.

Adding the best variable that the quotas allow nearly always gives one. Among dependent columns it
can come to a dead end, which a chain of exchanges then leads out of. The independent sets and the
sets that the quotas allow are both matroids, so if no chain exists, neither does a larger subset
(J. Edmonds, Matroid intersection, Annals of Discrete Mathematics 4, 1979).
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from modern._data._messages import option
from modern._subsets._partial import Partial
from modern._subsets._quotas import Quotas
from modern._subsets.exact._judge import is_independent, judge
from modern._subsets.stepwise._bounds import after_adding
from modern._subsets.stepwise._moves import begin_again, outside


def feasible_states(root: Partial, quotas: Quotas) -> Iterator[Partial]:
    """Yield one state of each size that has any, in rising order."""
    smallest = int(np.maximum(quotas.counts(root.chosen), quotas.least).sum())
    state = root = begin_again(root)
    while True:
        if len(state.chosen) >= smallest:
            yield state
        size = max(smallest, len(state.chosen) + 1)
        if (grown := _grow(root, state, quotas, size)) is None:
            break
        state = grown
    if len(state.chosen) < smallest:
        raise ValueError(
            f"too few columns of {quotas.unmet(state.chosen)} are independent of each other and "
            f"of those that the other groups must give: lower {option('per_group')}"
        )


def _grow(root: Partial, state: Partial, quotas: Quotas, size: int) -> Partial | None:
    """Return a state with one variable more, on the way to `size`, by the shortest chain."""
    unseen, movable = outside(state), list(state.chosen[len(root.chosen) :])
    allowed = quotas.allowed(state.chosen, unseen, size)
    if len(allowed):
        allowed = allowed[np.argsort(after_adding(state, allowed), kind="stable")]
    # Each item is a variable, and the others that the chain up to it would leave in the subset.
    queue = deque((j, set(movable)) for j in allowed.tolist())
    for j, _ in queue:
        if (grown := state.add(j)) and is_independent(grown):
            return grown
    unseen = np.setdiff1d(unseen, allowed)
    while queue:
        j, others = queue.popleft()
        if state.add(j):
            grown = root.add_each([*others, j])
            if len(grown.chosen) > len(state.chosen) and is_independent(grown):
                return grown
        for leaving in list(movable):
            fewer = [i for i in state.chosen if i != leaving]
            if judge(state.problem, np.sort([[*fewer, j]])).loss[0] < np.inf:
                movable.remove(leaving)
                entering = quotas.allowed(fewer, unseen, size)
                unseen = np.setdiff1d(unseen, entering)
                queue.extend((i, (others | {j}) - {leaving}) for i in entering.tolist())
    return None
