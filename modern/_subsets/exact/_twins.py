"""Interchangeable candidates, whose exact ties no bound can resolve.

If exchanging two variables leaves the problem as it was, a subset that holds the later but not the
earlier ties with a subset of lower positions. So twins are branched on in column order, and one
may be chosen only while fewer than `top` earlier twins have been passed over.
"""

from collections.abc import Sequence

import numpy as np

from modern._data._numbers import EPS, Indices
from modern._subsets._problem import Problem

_MOST_CANDIDATES = 2_000


class Twins:
    """For each variable: `family`, the first of its twins, and `rank`, its place among them."""

    def __init__(self, problem: Problem) -> None:
        self.family = np.arange(problem.terms.p)
        self.rank = np.zeros(problem.terms.p, dtype=np.intp)
        candidates = problem.candidates
        if not problem.terms.linear or len(candidates) > _MOST_CANDIDATES:
            return
        rows = problem.correlations.rows(candidates)
        sums = rows.sum(axis=1)
        alike = np.tril(np.abs(sums - sums[:, None]) <= 1e-9, -1)
        for later in np.flatnonzero(alike.any(axis=1)):
            j = candidates[later]
            for earlier in np.flatnonzero(alike[later] & (self.rank[candidates] == 0))[:16]:
                i = candidates[earlier]
                difference = rows[later] - rows[earlier]
                difference[[i, j]] = 0.0
                if np.abs(difference).max() <= 4 * EPS and problem.weights[i] == problem.weights[j]:
                    self.rank[j], self.family[j] = np.count_nonzero(self.family == i), i
                    break

    def first(self, variable: int, free: Indices) -> int:
        """Return the earliest free twin of a free variable."""
        return int(free[self.family[free] == self.family[variable]].min())

    def passed_over(self, variable: int, chosen: Sequence[int]) -> int:
        """Return how many earlier twins are not chosen."""
        taken = np.count_nonzero(self.family[list(chosen)] == self.family[variable])
        return int(self.rank[variable] - taken)
