"""A local search among the subsets of one size, which can be put down and taken up again."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from modern._subsets._partial import Partial
from modern._subsets._progress import OutOfTime
from modern._subsets.local._iterated import Iterated
from modern._subsets.local._tabu import MOST_CELLS, Tabu
from modern._subsets.stepwise import _moves as moves

Steps = Iterator[tuple[int, list[tuple[int, ...]]]]


class LocalSearch:
    """Proposes subsets to `offer`. Its course depends on the seed alone, never on the time.

    `start` is an independent subset of the size wanted, which begins with the variables of `root`.
    Work is counted in units of about a nanosecond.
    """

    def __init__(
        self,
        root: Partial,
        start: tuple[int, ...],
        seed: int,
        offer: Callable[[tuple[int, ...]], None],
        poll: moves.Poll,
    ) -> None:
        self.root, self.problem, self.start = root, root.problem, start
        self.offer, self.poll, self.rng = offer, poll, np.random.default_rng(seed)
        cells = len(self.problem.targets) * len(root.variance)
        self.uses_tabu = self.problem.terms.linear and cells <= MOST_CELLS
        self._method: Tabu | Iterated | None = None
        self._steps, self._polls = self._course(), 0

    @property
    def restarts(self) -> float:
        """How many restarts have been made: infinitely many if there is only one subset.

        They count only once the stepwise search has been tried.
        """
        if len(self.start) - len(self.root.chosen) in (0, len(self.problem.candidates)):
            return np.inf
        return self._method.restarts if self._method else 0

    def advance(self) -> int:
        """Take one step, and return its work."""
        work, found = next(self._steps)
        for subset in found:
            self.offer(subset)
        self.poll()
        return work

    def _course(self) -> Steps:
        """Go on from forward selection. Soon, also try what ``stepwise(switch=1)`` would find."""
        yield from self._stepwise(switch=0)
        if self.uses_tabu:
            tabu = Tabu(self.problem, self.start, len(self.root.chosen), self.rng)
            steps = tabu.steps()
            yield from islice(steps, 30 + 5 * len(self.start))
            yield from self._stepwise(switch=1)
            self._method = tabu
            yield from steps
        else:
            state = self.root.add_each(self.start[len(self.root.chosen) :])
            for state in moves.improve(moves.begin_again(state), 1, self._count):  # noqa: B020
                yield self._proposed(state)
            yield from self._stepwise(switch=1)
            other = self.root.add_each(self.start[len(self.root.chosen) :])
            better = min(state, other, key=lambda each: each.score[0])
            self._method = Iterated(self.root, better, self.rng)
            yield from map(self._proposed, self._method.states(self._count))

    def _stepwise(self, switch: int) -> Steps:
        """Select stepwise, and make the result the start."""
        state, size = moves.begin_again(self.root), len(self.start)
        try:
            for state in moves.climb(state, size, switch, self._count):  # noqa: B020
                yield self._proposed(state)
        except (OutOfTime, KeyboardInterrupt):
            self._complete(state)
            raise
        self._complete(state)

    def _complete(self, state: Partial) -> None:
        """Offer a selection, filled up if an exact fit or the time limit has ended it early."""
        for j in self.start:
            if len(state.chosen) < len(self.start) and j not in state.chosen:
                state = state.add(j) or state
        if len(state.chosen) == len(self.start):
            self.start = state.chosen
            self.offer(state.chosen)

    def _proposed(self, state: Partial) -> tuple[int, list[tuple[int, ...]]]:
        polls, self._polls = self._polls + 1, 0
        columns = len(state.pivots) + 1
        rebuilt = columns if self.problem.terms.polynomial else self.problem.terms.widths.mean()
        work = int(polls * rebuilt * (60_000 + 5 * columns * len(state.variance)))
        return work, [state.chosen] if len(state.chosen) == len(self.start) else []

    def _count(self) -> None:
        self._polls += 1
        self.poll()
