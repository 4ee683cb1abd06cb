"""A local search among the subsets of one size, which can be put down and taken up again."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from modern._subsets._partial import Partial
from modern._subsets.exact._by_size import IncumbentsBySize
from modern._subsets.exact._start import select_stepwise
from modern._subsets.local._iterated import Iterated
from modern._subsets.local._tabu import MAX_CELLS, Tabu
from modern._subsets.stepwise import _moves as moves


class LocalSearch:
    """Improves on the incumbent of one size. Its course depends on the seed, never on the time.

    Work is counted in units of about a nanosecond.
    """

    def __init__(
        self, root: Partial, incumbents: IncumbentsBySize, size: int, seed: int, poll: moves.Poll
    ) -> None:
        self.root, self.problem, self.incumbents, self.size = root, root.problem, incumbents, size
        self.poll, self.rng = poll, np.random.default_rng(seed)
        cells = len(self.problem.targets) * len(root.variance)
        self.uses_tabu = self.problem.terms.linear and cells <= MAX_CELLS
        self._method: Tabu | Iterated | None = None
        self._steps, self._polls = self._tabu() if self.uses_tabu else self._iterated(), 0

    @property
    def restarts(self) -> float:
        """How many restarts have been made: infinitely many if there is nothing to improve.

        They count only once what ``stepwise(switch=1)`` would find has been tried.
        """
        single = self.size - len(self.root.chosen) in (0, len(self.problem.candidates))
        if single or self.incumbents.entries(self.size)[0].loss == 0:
            return np.inf
        return self._method.restarts if self._method else 0

    def advance(self) -> int:
        """Take one step, and return its work."""
        work = next(self._steps)
        self.poll()
        return work

    def _start(self) -> list[int]:
        fixed = self.root.chosen
        return [*fixed, *(j for j in self.incumbents.start(self.size) if j not in fixed)]

    def _tabu(self) -> Iterator[int]:
        tabu = Tabu(self.problem, self._start(), len(self.root.chosen), self.rng)
        steps = tabu.steps(self.incumbents.offer_subset)
        yield from islice(steps, 30 + 5 * self.size)
        yield from self._stepwise()
        self._method = tabu
        yield from steps

    def _iterated(self) -> Iterator[int]:
        first = Iterated(self.root, self._start(), self.rng)
        yield from map(self._offer, first.descend(first.best, self._count))
        yield from self._stepwise()
        self._method = Iterated(self.root, self._start(), self.rng)
        yield from map(self._offer, self._method.states(self._count))

    def _stepwise(self) -> Iterator[int]:
        return map(
            self._work, select_stepwise(self.root, self.incumbents, self.size, 1, self._count)
        )

    def _offer(self, state: Partial) -> int:
        if state.score[0] <= self.incumbents.ceiling[self.size]:
            self.incumbents.offer_subset(state.chosen)
        return self._work(state)

    def _work(self, state: Partial) -> int:
        """Estimate the work since the last step. A stepwise search polls once for each trial."""
        polls, self._polls = self._polls + 1, 0
        columns, terms = len(state.pivots) + 1, self.problem.terms
        pivots = columns if terms.polynomial else terms.widths.mean()
        bounds = 20_000 * len(terms.further)
        return int(polls * (bounds + pivots * (100_000 + 5 * columns * len(state.variance))))

    def _count(self) -> None:
        self._polls += 1
        self.poll()
