"""``idep`` on the modern engine."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import legacy
import modern
from conformance.translate._storage import TERMS, fill, unpack
from legacy import Array, Ref
from modern._internals import Partial, Terms, pose

Subsets = list[list[int]]


def idep(
    n: int, r: int, c: Array, sq: bool, prod: bool, combi: Any, optind: Array, res: Array
) -> "SubsetSearch":
    """Fill in `optind` and `res`, and return the search that found them."""
    search = SubsetSearch(n, r, c, TERMS[bool(sq), bool(prod)], combi)
    if found := search.best():
        chosen, residuals = found
        fill(optind, chosen)
        fill(res, [max(residuals), *residuals], first=0)
    return search


class SubsetSearch:
    """The problem of one call of idep. `offered` is None if every subset is to be considered."""

    def __init__(self, n: int, r: int, c: Array, terms: str, combi: Any) -> None:
        if not 1 <= r < n:
            raise ValueError(
                f"r is {r}, but must be from 1 to {n - 1}, so that a variable is left to predict "
                "(the port would assign nothing: erratum I4)"
            )
        self.n, self.r, self.terms = n, r, terms
        self.order = Terms(terms, 0, ()).count(n)
        self.moments = modern.Moments.from_matrix(unpack(c, self.order))
        is_own = callable(combi) and combi is not legacy.comb1
        self.offered: Subsets | None = list(self._ask(combi)) if is_own else None

    def best(self) -> tuple[list[int], list[float]] | None:
        """Return the best subset, from 1, and each variable's residual; None if none is offered."""
        if self.offered is None:
            best: Any = modern.best_subset(
                self.moments, self.r, criterion="minimax", terms=self.terms
            )
            filled = [*best.selected, *best.r2.index][: self.r]
            residuals = [1 - float(best.r2.get(j, 1.0)) for j in range(self.n)]
            return sorted(int(j) + 1 for j in filled), residuals
        found, least = None, np.inf
        for subset, state in zip(self.offered, self._states(self.offered), strict=True):
            loss, tolerance = state.score
            if loss < least - tolerance:  # of equals the first is kept, as in the port
                found, least = (subset, self._residuals(state)), loss
        return found

    def residuals(self, subset: list[int]) -> list[float]:
        """Return the share of each variable's variance that `subset` leaves."""
        return self._residuals(next(self._states([subset])))

    def _ask(self, combi: Any) -> Iterator[list[int]]:
        ind, first = Array(1, self.order), Ref(True)
        while True:
            combi(self.n, self.r, ind, first)
            if first.value:
                return
            subset = [ind[i] for i in range(1, self.r + 1)]
            if len(set(subset)) < self.r or not 1 <= min(subset) <= max(subset) <= self.n:
                raise ValueError(
                    f"combi gave {subset}: make it give {self.r} different numbers "
                    f"from 1 to {self.n}"
                )
            yield subset

    def _states(self, subsets: Subsets) -> Iterator[Partial]:
        """Yield each subset's state, reusing what it has in common with the one before."""
        stack = [Partial.empty(pose(self.moments, criterion="minimax", terms=self.terms))]
        before: list[int] = []
        for subset in subsets:
            shared = next((k for k, i in enumerate(before) if i != subset[k]), len(before))
            del stack[shared + 1 :]
            for i in subset[shared:]:
                stack.append(stack[-1].add_each([i - 1]))
            before = subset
            yield stack[-1]

    def _residuals(self, state: Partial) -> list[float]:
        residuals = np.zeros(self.n)
        residuals[state.problem.targets] = state.residuals
        return residuals.tolist()
