"""Interchangeable candidates, whose exact ties no bound can resolve.

If exchanging two variables leaves the problem as it was, a subset that holds the later but not the
earlier ties with a subset of lower positions. So the members of an *orbit*, a set of such
variables, are branched on in column order, and one may be chosen only while fewer than `top`
earlier ones have been passed over (F. Margot, Symmetry in integer linear programming, 2010).
"""

from collections.abc import Sequence

import numpy as np

from modern._data._numbers import EPS, Indices
from modern._subsets._problem import Problem

_MAX_CANDIDATES = 2_000


class Symmetry:
    """For each variable: `orbit`, the first member of its orbit, and `rank`, its place there."""

    def __init__(self, problem: Problem) -> None:
        self.orbit = np.arange(problem.terms.p)
        self.rank = np.zeros(problem.terms.p, dtype=np.intp)
        candidates = problem.candidates
        if not problem.terms.linear or len(candidates) > _MAX_CANDIDATES:
            return
        rows = problem.correlations.rows(candidates)
        sums = rows.sum(axis=1)
        alike = np.tril(np.abs(sums - sums[:, None]) <= 1e-9, -1)
        if problem.quotas:
            group = problem.quotas.group[candidates]
            alike &= group == group[:, None]
        for later in np.flatnonzero(alike.any(axis=1)):
            j = candidates[later]
            for earlier in np.flatnonzero(alike[later] & (self.rank[candidates] == 0))[:16]:
                i = candidates[earlier]
                difference = rows[later] - rows[earlier]
                difference[[i, j]] = 0.0
                if np.abs(difference).max() <= 4 * EPS and problem.weights[i] == problem.weights[j]:
                    self.rank[j], self.orbit[j] = np.count_nonzero(self.orbit == i), i
                    break

    def first(self, variable: int, free: Indices) -> int:
        """Return the earliest free member of a free variable's orbit."""
        return int(free[self.orbit[free] == self.orbit[variable]].min())

    def passed_over(self, variable: int, chosen: Sequence[int]) -> int:
        """Return how many earlier members of its orbit are not chosen."""
        taken = np.count_nonzero(self.orbit[list(chosen)] == self.orbit[variable])
        return int(self.rank[variable] - taken)
