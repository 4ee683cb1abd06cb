"""The search tree in numpy: bound a node, then finish it or branch."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, combinations
from math import comb

import numpy as np

from modern._data._numbers import DEPENDENT, Floats, Indices
from modern._subsets._partial import Partial
from modern._subsets._problem import Problem
from modern._subsets.exact._bounds import Backward, Forward, bounds
from modern._subsets.exact._by_size import IncumbentsBySize
from modern._subsets.exact._judge import batch_size
from modern._subsets.exact._principal import node_bounds
from modern._subsets.exact._symmetry import Symmetry
from modern._subsets.stepwise._bounds import after_adding

MAX_FREE_TERMS = 600
"""With more free terms a node is split unexamined: factoring it would take too long a step."""

_MAX_JUDGING = 2e10  # operations, on all of a node's last pairs: nothing can stop them meanwhile


@dataclass(frozen=True)
class Node:
    """The subsets of sizes `low` to `high` that hold all of `chosen` and the rest from `free`.

    `free` is sorted. Under a penalty, `bound` includes that for chosen factors' further dummies.
    """

    chosen: tuple[int, ...]
    free: Indices
    low: int
    high: int
    bound: float
    state: Partial | None = None  # given `chosen`, if already known

    def sizes(self) -> range:
        chosen = len(self.chosen)
        return range(max(self.low, chosen), min(self.high, chosen + len(self.free)) + 1)

    def count(self) -> int:
        return sum(comb(len(self.free), size - len(self.chosen)) for size in self.sizes())

    def lowest(self, size: int) -> tuple[int, ...]:
        return tuple(sorted([*self.chosen, *self.free[: size - len(self.chosen)].tolist()]))


@dataclass(frozen=True, eq=False)
class Tree:
    """Expands nodes. It seeks only losses up to `cutoff`, by size, which may be lowered."""

    root: Partial
    incumbents: IncumbentsBySize
    symmetry: Symmetry
    cutoff: Floats
    poll: Callable[[], None]

    @property
    def problem(self) -> Problem:
        return self.root.problem

    @cached_property
    def self_pruning(self) -> bool:
        """Whether the kernel judges subsets itself, and so prunes by what it finds at once."""
        incumbents, terms = self.incumbents, self.problem.terms
        most = min(terms.count(incumbents.sizes[-1]), int(terms.widths.sum()))
        free = min(len(self.problem.candidates), MAX_FREE_TERMS)
        is_brief = free**2 * most**3 <= _MAX_JUDGING
        is_single = self.problem.one_response and incumbents.top == 1
        return is_single and is_brief and most < incumbents.saturated

    def admits(self, node: Node, size: int, bound: float) -> bool:
        """Say whether a subset of one size below a node could earn a place."""
        if bound > min(self.incumbents.ceiling[size], self.cutoff[size]):
            return False
        return bound < self.incumbents.floor[size] or node.lowest(size) < self.incumbents.last(size)

    def narrow(self, node: Node, by_kept: Floats | None = None) -> Node | None:
        """Close the sizes at either end that the quotas, a node's bound or `by_kept` rule out."""

        def bound(size: int) -> float:
            more = 0.0 if by_kept is None else by_kept[size - len(node.chosen)]
            return max(node.bound, more)

        sizes = node.sizes()
        if quotas := self.problem.quotas:
            possible = quotas.sizes(node.chosen, node.free)
            sizes = range(max(sizes.start, possible.start), min(sizes.stop, possible.stop))
        high = next((s for s in reversed(sizes) if self.admits(node, s, bound(s))), None)
        if high is None:
            return None
        low = next(s for s in sizes if self.admits(node, s, bound(s)))
        return Node(node.chosen, node.free, low, high, bound(high), node.state)

    def columns(self, node: Node) -> int:
        """Return how many columns the free variables have, with their squares and products."""
        terms = self.problem.terms
        if terms.polynomial:
            return terms.count(len(node.free))
        return int(terms.widths[node.free].sum())

    def expand(self, node: Node) -> list[Node]:
        """Return what is left of a narrowed node to visit, the part to visit first last."""
        node = replace(node, free=self.problem.allowed(node.chosen, node.free, node.high))
        if node.count() <= batch_size(self.problem, node.high):
            for size in node.sizes():
                self._enumerate(node, node.free, size)
            return []
        state = node.state or self.root.add_each(node.chosen[len(self.root.chosen) :])
        if len(state.chosen) < len(node.chosen):
            return []
        free = node.free
        if self.problem.terms.linear:
            free = free[state.variance[free] > DEPENDENT / 2]
        if not (rest := self._finish_ends(replace(node, free=free, state=state), state)):
            return []
        if self.columns(rest) > MAX_FREE_TERMS:
            return self._branch(rest, int(free[0]), rest.bound)
        return self._examine(rest, state)

    def _finish_ends(self, node: Node, state: Partial) -> Node | None:
        """Judge the subsets that keep none, one or all of the free variables."""
        chosen, free, low, high = len(node.chosen), node.free, node.low, node.high
        if low <= chosen:
            self._enumerate(node, free, chosen)
        if low <= chosen + 1 <= high:
            hopeful = free[after_adding(state, free) <= self.incumbents.ceiling[chosen + 1]]
            step = batch_size(self.problem, chosen + 1)
            for start in range(0, len(hopeful), step):
                self._enumerate(node, hopeful[start : start + step], chosen + 1)
                self.poll()
        if low <= chosen + len(free) <= high:
            self._enumerate(node, free, chosen + len(free))
        low, high = max(low, chosen + 2), min(high, chosen + len(free) - 1)
        return self.narrow(replace(node, low=low, high=high))

    def _examine(self, node: Node, state: Partial) -> list[Node]:
        problem, forward = self.problem, Forward.given(state, node.free)
        if not len(forward.terms):
            return []
        least, if_dropped = np.zeros(len(node.free) + 1), np.zeros(len(node.free))
        if backward := Backward.of(forward):
            least, if_dropped = bounds(state, node.free, forward, backward)
        several = len(forward.residuals) > node.high - len(node.chosen)
        if several and problem.terms.linear and problem.criterion == "redundancy":
            least = np.maximum(least, node_bounds(forward))
        surcharge = self.incumbents.rate ** (len(state.pivots) - len(state.chosen))
        if not (narrowed := self.narrow(node, least * surcharge)):
            return []
        # Deciding the variables of a dependence first leaves nodes that can be bounded.
        i = np.argmax(if_dropped if backward else forward.dependence())
        return self._branch(narrowed, node.free[i], max(narrowed.bound, if_dropped[i] * surcharge))

    def _branch(self, node: Node, variable: int, if_dropped: float) -> list[Node]:
        orbit, j = self.symmetry.orbit, self.symmetry.first(variable, node.free)
        rest = node.free[node.free != j]
        room = self.incumbents.top - self.symmetry.passed_over(j, node.chosen)
        others = rest if room > 1 else rest[orbit[rest] != orbit[j]]
        children = [replace(node, free=others, bound=if_dropped)]
        if room > 0 and node.state and (grown := node.state.add(j)):
            children.append(replace(node, chosen=grown.chosen, free=rest, state=grown))
        return children

    def _enumerate(self, node: Node, free: Indices, size: int) -> None:
        keep = size - len(node.chosen)
        if not self.admits(node, size, node.bound):
            return
        subsets = np.empty((comb(len(free), keep), size), dtype=np.intp)
        subsets[:, : len(node.chosen)] = node.chosen
        flat = np.fromiter(chain.from_iterable(combinations(free.tolist(), keep)), np.intp)
        subsets[:, len(node.chosen) :] = flat.reshape(len(subsets), keep)
        self.incumbents.offer_batch(subsets)
