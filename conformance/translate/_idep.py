"""``idep`` on the modern engine."""

from collections.abc import Iterator
from itertools import count
from math import comb
from typing import Any, NamedTuple

import numpy as np

import legacy
import modern
from conformance.translate._fallback import refusals, warn_of_port
from conformance.translate._storage import TERMS, fill, unpack
from legacy import Array, Ref
from legacy._internals import restore, snapshot, vector
from modern._internals import Partial, Terms, pose

Subsets = list[list[int]]


class Scored(NamedTuple):
    """A subset, numbered from 1, and the share of each variable's variance that it leaves."""

    subset: list[int]
    residuals: list[float]
    tolerance: float = 0.0  # how far rounding may have moved the worst residual

    @property
    def worst(self) -> float:
        return max(self.residuals)

    def beats(self, worst: float) -> bool:
        return self.worst < worst - self.tolerance


def idep(
    n: int, r: int, c: Array, sq: bool, prod: bool, combi: Any, optind: Array, res: Array
) -> "SubsetSearch | None":
    """Fill in `optind` and `res`. Return the search that found them, or None if the port ran."""

    def record(found: Scored) -> None:
        fill(optind, found.subset)
        fill(res, [found.worst, *found.residuals], first=0)

    is_own = callable(combi) and combi is not legacy.comb1
    with refusals():
        search = SubsetSearch(n, r, c, bool(sq), bool(prod), is_own)
    if search.offered is not None:
        ind, given = Array(1, search.order), snapshot(c)
        for subset in _subsets(combi, n, r, ind):
            if reason := _obstacle(subset, bool(prod), snapshot(c) != given):
                warn_of_port(reason)
                resumed = _resumed(combi, search.offered, ind, c, given)
                legacy.idep(n, r, c, sq, prod, resumed, optind, res)
                return None
            # As in the port, an improvement is recorded at once, since combi may read it.
            if (better := search.offer(subset)) and better.beats(1.0):
                record(better)
    if search.best and not (is_own and search.best.beats(1.0)):  # which repairs I4
        record(search.best)
    return search


def _subsets(combi: Any, n: int, r: int, ind: Array) -> Iterator[list[int]]:
    first = Ref(True)
    while True:
        combi(n, r, ind, first)
        if first.value:
            return
        subset = [ind[i] for i in range(1, r + 1)]
        if len(set(subset)) < r or not 1 <= min(subset) <= max(subset) <= n:
            raise ValueError(
                f"combi gave {subset}: make it give {r} different numbers from 1 to {n}"
            )
        yield subset


def _obstacle(subset: list[int], prod: bool, has_c_changed: bool) -> str | None:
    if prod and subset != sorted(subset):
        return f"combi gave {subset}, and the port finds the right products only if they rise"
    return "combi changed c" if has_c_changed else None


def _resumed(combi: Any, earlier: Subsets, own: Array, c: Array, given: list[Any]) -> Any:
    """Put `c` back as it was `given`, and return a combi with which the port catches up.

    That offers the `earlier` subsets again, then leaves `c` and `ind` as the caller's combi has
    just left them, and from there on is the caller's.
    """
    changed, numbers = snapshot(c), count()
    restore(c, given)

    def resumed(n: int, r: int, ind: Array, first: Ref) -> None:
        if (number := next(numbers)) > len(earlier):
            return combi(n, r, ind, first)
        if number < len(earlier):
            fill(ind, earlier[number])
        else:
            restore(ind, snapshot(own))
            restore(c, changed)
        first.value = False

    return resumed


class SubsetSearch:
    """The problem of one call of idep. `offered` is None if every subset is to be considered."""

    def __init__(self, n: int, r: int, c: Array, sq: bool, prod: bool, is_own: bool) -> None:
        if not 1 <= r < n:
            raise ValueError(
                f"r is {r}, but must be from 1 to {n - 1}, so that a variable is left to predict; "
                "the port then assigns nothing, which is erratum I4"
            )
        self.n, self.r, self.sq, self.prod = n, r, sq, prod
        self.terms = TERMS[sq, prod]
        self.order = Terms(self.terms, 0, ()).count(n)
        self.given = vector(c, comb(self.order + 1, 2))
        self.moments = modern.Moments.from_matrix(unpack(c, self.order))
        self._states: list[Partial] = []
        self._last: list[int] = []
        self.offered: Subsets | None = [] if is_own else None
        self.best = None if is_own else self._best_of_all()
        if is_own:
            self.score([])  # whatever modern refuses, it refuses before combi is first called

    def _best_of_all(self) -> Scored:
        """Return the best subset, by branch and bound."""
        best: Any = modern.best_subset(self.moments, self.r, criterion="minimax", terms=self.terms)
        filled = [*best.selected, *best.r2.index][: self.r]
        residuals = [1 - float(best.r2.get(j, 1.0)) for j in range(self.n)]
        return Scored(sorted(int(j) + 1 for j in filled), residuals)

    def offer(self, subset: list[int]) -> Scored | None:
        """Consider a subset, and return it if it is the best so far. Of equals the first stays."""
        assert self.offered is not None
        self.offered.append(subset)
        scored = self.score(subset)
        if self.best and not scored.beats(self.best.worst):
            return None
        self.best = scored
        return scored

    def score(self, subset: list[int]) -> Scored:
        """Score one subset, reusing what it has in common with the one before."""
        states = self._states
        if not states:
            states.append(Partial.empty(pose(self.moments, criterion="minimax", terms=self.terms)))
        shared = next((k for k, i in enumerate(self._last) if i != subset[k]), len(self._last))
        del states[shared + 1 :]
        for i in subset[shared:]:
            states.append(states[-1].add_each([i - 1]))
        self._last, state = subset, states[-1]
        residuals = np.zeros(self.n)
        residuals[state.problem.targets] = state.residuals
        return Scored(subset, residuals.tolist(), state.score[1])

    def run_port(self, subsets: Subsets | None) -> Scored | None:
        """Return the port's best of `subsets`, or of all, or None if it assigns no result."""
        remaining = iter(subsets or [])

        def replay(n: int, r: int, ind: Array, first: Ref) -> None:
            subset: list[int] = next(remaining, [])
            fill(ind, subset)
            first.value = not subset

        c, optind, res = Array.of(self.given.tolist()), Array(1, self.r), Array(0, self.n)
        combi = legacy.comb1 if subsets is None else replay
        legacy.idep(self.n, self.r, c, self.sq, self.prod, combi, optind, res)
        return None if res.peek(0) is None else Scored(list(optind), list(res)[1:])
