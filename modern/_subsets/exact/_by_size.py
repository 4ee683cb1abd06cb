"""The incumbents of a search over several sizes, and the limits that they set for each size."""

from collections.abc import Sequence
from dataclasses import replace
from math import exp

import numpy as np

from modern._data._numbers import Indices
from modern._subsets._incumbents import Entry, Incumbents
from modern._subsets._partial import Partial
from modern._subsets._problem import Problem
from modern._subsets.exact._judge import judge, judge_each

MIN_LOSS = 1e-200
"""What an exact fit counts as under a penalty, so that the one with fewest columns wins."""

_NO_CRITERION = 1e50  # for a fit with no degree of freedom left, which comes after all others


class IncumbentsBySize:
    """Each size has its own incumbents. Under a `penalty` all the sizes compete for one set.

    The least ``n log(loss) + penalty * columns`` is the least ``loss * rate ** columns``. That
    product is what the entries then hold, with the plain entry as their payload.

    Attributes
    ----------
    floor, ceiling : ndarray, by size
        As in :class:`Incumbents`, for the loss of a subset with one column for each variable.
        They are minus infinity for a size that is not sought.
    """

    def __init__(
        self, problem: Problem, sizes: Sequence[int], top: int, penalty: float | None = None
    ) -> None:
        self.problem, self.sizes, self.top = problem, sorted(sizes), top
        self.penalized = penalty is not None
        self.rate = exp((penalty or 0.0) / (problem.n or 1))
        self.least = MIN_LOSS if self.penalized else 0.0
        self.saturated = (problem.n or 0) - problem.intercept if self.penalized else np.inf
        shared = Incumbents(top)
        self.of = {size: shared if self.penalized else Incumbents(top) for size in self.sizes}
        self.floor = np.full(self.sizes[-1] + 1, -np.inf)
        self.floor[self.sizes] = np.inf
        self.ceiling = self.floor.copy()
        self._factors = self.rate ** np.arange(len(self.floor))
        self._sought = self.floor > 0
        self._least: dict[int, Entry] = {}

    def offer_state(self, state: Partial) -> None:
        if len(state.chosen) in self.of:
            self.offer(Entry(tuple(sorted(state.chosen)), *state.score), len(state.pivots))

    def offer_subset(self, subset: Sequence[int]) -> None:
        if len(subset) in self.of:
            self.offer_batch(np.array([subset], dtype=np.intp))

    def offer_batch(self, subsets: Indices) -> None:
        """Judge the rows of `subsets`, and offer those that are independent and meet any quotas."""
        if quotas := self.problem.quotas:
            subsets = subsets[quotas.met_by(subsets)]
        if not len(subsets):
            return
        subsets = np.sort(subsets, axis=1)
        loss, tolerance, columns = judge(self.problem, subsets)
        for place, i in enumerate(np.argsort(loss, kind="stable")):
            if loss[i] == np.inf or (place and loss[i] > self.ceiling[subsets.shape[1]]):
                break
            entry = Entry(tuple(subsets[i].tolist()), float(loss[i]), float(tolerance[i]))
            self.offer(entry, int(columns[i]))

    def offer_each(self, subsets: list[list[int]]) -> None:
        """As :meth:`offer_batch`, for sorted subsets of any sizes, without squares or products.

        They must meet any quotas.
        """
        scores = (array.tolist() for array in judge_each(self.problem, subsets))
        for subset, loss, tolerance, columns in zip(subsets, *scores, strict=True):
            if loss < np.inf:
                self.offer(Entry(tuple(subset), loss, tolerance), columns)

    def entries(self, size: int) -> list[Entry]:
        """Return the best subsets that compete with those of `size`, with their plain losses."""
        return [entry.payload or entry for entry in self.of[size].entries]

    def leader(self) -> Entry:
        """Return the best subset of the largest size, or the best under the penalty."""
        return self.entries(self.sizes[-1])[0]

    def start(self, size: int) -> tuple[int, ...]:
        """Return the best subset of a size that has been offered, even if it has no place."""
        return self._least[size].subset

    def last(self, size: int) -> tuple[int, ...]:
        """Return the subset that one of `size` must precede to win a tie."""
        last = self.of[size].last
        return last if len(last) == size else (self.problem.terms.p,) * size

    def offer(self, entry: Entry, columns: int) -> None:
        """Offer a subset that has been scored, and has so many independent columns."""
        size = len(entry.subset)
        incumbents, self._least[size] = self.of[size], min(entry, self._least.get(size, entry))
        if not self.penalized:
            incumbents.offer(entry)
            self.floor[size], self.ceiling[size] = incumbents.floor, incumbents.ceiling
            return
        loss, factor = max(entry.loss, MIN_LOSS), self.rate**columns
        tolerance = entry.tolerance if entry.loss else 1e-12 * loss
        tolerance = min(tolerance, 1e-6 * loss)  # never as much as a column's penalty
        if columns >= self.saturated:
            loss, tolerance = _NO_CRITERION, 0.0
        incumbents.offer(
            replace(entry, loss=loss * factor, tolerance=tolerance * factor, payload=entry)
        )
        np.divide(incumbents.floor, self._factors, out=self.floor, where=self._sought)
        np.divide(incumbents.ceiling, self._factors, out=self.ceiling, where=self._sought)
