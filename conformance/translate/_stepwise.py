"""The moves of ``idepstep``, found by :func:`modern.stepwise`."""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

import modern
from conformance.translate._storage import unpack
from legacy import Array
from modern._internals import Floats, Partial, Problem, pose

OBLIGATORY, ADDED, ELIMINATED, SUMMARY = 2.0, 1.0, -1.0, 3.0
"""The values of `flag` in a call of `outrepr`."""


class Move(NamedTuple):
    """A step of idepstep, with the variables counted from 0."""

    flag: float
    variable: int
    members: tuple[int, ...]
    is_exact: bool  # whether the members leave no residual


class StepwiseSearch:
    """The moves of :func:`modern.stepwise` for one call of idepstep, where `eps` allows them."""

    def __init__(self, p: int, a: Array, ind: Array, eps: Any) -> None:
        self.moments = modern.Moments.from_matrix(unpack(a, p))
        self.obligatory = [j for j in range(p) if ind[0] != 0 and ind[j + 1] == 1]
        self.up_to, self.down_to = ind[p + 1], ind[p + 2]
        self.eps = max(float(eps or 0), 0.0)
        self.moves: list[Move] = []
        top: tuple[int, ...] = ()
        if self.moments.std.any():
            with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
                self.problem: Problem = pose(self.moments)
            self._built = [Partial.empty(self.problem)]
            self.moves = list(self._entries())
            self.moves += self._additions(self.members)
            top = self.members
            self.moves += self.eliminations(top)
        eliminates = len(top) > self.down_to
        self.ends_short = len(self.members) > self.down_to if eliminates else len(top) < self.up_to

    @property
    def members(self) -> tuple[int, ...]:
        """The representatives after the last move."""
        return self.moves[-1].members if self.moves else ()

    def eliminations(self, members: tuple[int, ...]) -> Iterator[Move]:
        """Yield the moves down from `members`. A pivot that `eps` refuses once, it always will."""
        kept: list[int] = []
        while len(members) > (floor := max(self.down_to, len(kept))):
            for step in self._steps(len(members), start=members, include=kept, back_to=floor):
                state, (j,) = self.state(members), step.removed
                pivots = state.inverse_diagonal / self.problem.sd[list(state.pivots)] ** 2
                kept = [i for i, x in zip(state.pivots, pivots, strict=True) if x <= self.eps]
                if j in kept:
                    break
                members = tuple(i for i in members if i != j)
                yield Move(ELIMINATED, j, members, False)
            else:
                return

    def pivoted(self, members: Sequence[int]) -> Floats:
        """Return the covariances pivoted on `members`, with the signs of formula (5)."""
        problem, state = self.problem, self.state(members)
        every, inside = range(len(problem.sd)), list(state.pivots)
        matrix = state.rows(every)
        matrix[problem.targets, problem.targets] = state.residuals
        matrix[inside] = state.coefficients(every)
        matrix[:, inside] = matrix[inside].T
        matrix[np.ix_(inside, inside)] = -state.factor.T @ state.factor
        scale = problem.sd.copy()
        scale[inside] = 1 / scale[inside]
        return matrix * scale * scale[:, None]

    def _entries(self) -> Iterator[Move]:
        state = Partial.empty(self.problem)
        for j in self.obligatory:
            if j not in self._refused(state) and (grown := state.add(j)):
                state = grown
                yield Move(OBLIGATORY, j, state.chosen, not state.residuals.any())

    def _additions(self, members: tuple[int, ...]) -> Iterator[Move]:
        """Yield the moves up from `members`. Residuals only fall, so a refusal is final."""
        state = self.state(members)
        while True:
            refused = self._refused(state)
            size = min(self.up_to, len(self.moments.names) - len(refused))
            if len(state.chosen) >= size:
                return
            for step in self._steps(size, start=state.chosen, exclude=refused, back_to=size):
                (j,) = step.added
                if j in self._refused(state):
                    break
                state = state.add_each([j])
                yield Move(ADDED, j, state.chosen, not state.residuals.any())
            else:
                return

    def _refused(self, state: Partial) -> list[int]:
        """Return the variables outside whose residual sum of squares is at most `eps`."""
        small = np.flatnonzero(state.variance * self.problem.sd**2 <= self.eps).tolist()
        return [j for j in small if j not in state.chosen]

    def _steps(self, size: int, **options: Any) -> list[Any]:
        with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
            path = modern.stepwise(
                self.moments, size, criterion="minimax", standardize=False, **options
            )
        return [step for step in path.steps if step.action != "include"]

    def state(self, members: Sequence[int]) -> Partial:
        """Return the state given `members`, in that order, reusing the part last built."""
        built = self._built
        while built[-1].chosen != tuple(members[: len(built) - 1]):
            built.pop()
        for j in members[len(built) - 1 :]:
            built.append(built[-1].add_each([j]))
        return built[-1]
