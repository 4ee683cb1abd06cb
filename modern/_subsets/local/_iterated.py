"""Iterated local search: replace a few variables at random, then exchange while that improves.

It makes the moves of a stepwise search, so it takes factors, squares, products and wide data
(H. Lourenço, O. Martin and T. Stützle, Iterated local search, Handbook of Metaheuristics, 2003).
"""

from collections.abc import Iterator

import numpy as np

from modern._subsets._partial import Partial
from modern._subsets.stepwise import _moves as moves

_MOST_REPLACED = 10


class Iterated:
    """Restarts from the best subset yet. The variables of `root` always stay."""

    def __init__(self, root: Partial, start: Partial, rng: np.random.Generator) -> None:
        self.root, self.best, self.rng = moves.begin_again(root), start, rng
        self.restarts = 0

    def states(self, poll: moves.Poll) -> Iterator[Partial]:
        """Yield every subset on the way."""
        state = moves.begin_again(self.best)
        while True:
            yield state
            for state in moves.improve(state, 1, poll):  # noqa: B020
                yield state
            if state.score[0] < self.best.score[0]:
                self.best = state
            self.restarts += 1
            state = self._perturbed(poll)

    def _perturbed(self, poll: moves.Poll) -> Partial:
        movable = self.rng.permutation(self.best.chosen[len(self.root.chosen) :]).tolist()
        count = self.rng.integers(min(2, len(movable)), min(len(movable), _MOST_REPLACED) + 1)
        state = self.root.add_each(movable[count:])
        others = np.setdiff1d(self.root.problem.candidates, self.best.chosen)
        for j in [*self.rng.permutation(others).tolist(), *movable[:count]]:
            if len(state.chosen) == len(self.best.chosen):
                break
            poll()
            state = state.add(j) or state
        return state if len(state.chosen) == len(self.best.chosen) else moves.begin_again(self.best)
