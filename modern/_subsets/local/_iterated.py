"""Iterated local search: replace a few variables at random, then exchange while that improves.

It makes the moves of a stepwise search, so it takes factors, squares, products and wide data
(H. Lourenço, O. Martin and T. Stützle, Iterated local search, Handbook of Metaheuristics, 2003).
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from modern._subsets._partial import Partial
from modern._subsets.stepwise import _moves as moves

_MAX_REPLACED = 10


class Iterated:
    """Restarts from the best subset yet. `start` begins with those of `root`, which stay."""

    def __init__(self, root: Partial, start: Sequence[int], rng: np.random.Generator) -> None:
        self.root, self.rng, self.restarts = moves.begin_again(root), rng, 0
        self.best = self.root.add_each(start[len(root.chosen) :])

    def states(self, poll: moves.Poll) -> Iterator[Partial]:
        """Yield every subset on the way."""
        while True:
            yield from self.descend(self._perturbed(poll) if self.restarts else self.best, poll)
            self.restarts += 1
            yield self.best

    def descend(self, state: Partial, poll: moves.Poll) -> Iterator[Partial]:
        """Yield a subset, and each that single exchanges then lead to."""
        for reached in chain([state], moves.improve(state, 1, poll)):
            if reached.score[0] < self.best.score[0]:
                self.best = reached
            yield reached

    def _perturbed(self, poll: moves.Poll) -> Partial:
        movable = self.rng.permutation(self.best.chosen[len(self.root.chosen) :]).tolist()
        count = self.rng.integers(min(2, len(movable)), min(len(movable), _MAX_REPLACED) + 1)
        state = self.root.add_each(movable[count:])
        others = np.setdiff1d(self.root.problem.candidates, self.best.chosen)
        for j in [*self.rng.permutation(others).tolist(), *movable[:count]]:
            if len(state.chosen) == len(self.best.chosen):
                break
            poll()
            if len(state.problem.allowed(state.chosen, np.array([j]), len(self.best.chosen))):
                state = state.add(j) or state
        return state if len(state.chosen) == len(self.best.chosen) else self.best
