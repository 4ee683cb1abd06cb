"""The search tree in numpy: bound a node, then finish it, split it or pass it on."""

from dataclasses import dataclass
from itertools import chain, combinations
from math import comb

import numpy as np

from modern._data._numbers import DEPENDENT, Indices
from modern._subsets._incumbents import Incumbents
from modern._subsets._partial import Partial
from modern._subsets._problem import NOISE
from modern._subsets.exact import _batch as batch
from modern._subsets.exact._bounds import Backward, Forward, bound
from modern._subsets.exact._twins import Twins
from modern._subsets.stepwise._bounds import after_adding

MOST_FREE_TERMS = 600
"""With more free terms a node is split unexamined: factoring it would take too long a step."""

_SIEVED_PER_NODE = 100_000  # subsets that the kernel sieves in the time that numpy takes for a node


@dataclass(frozen=True)
class Node:
    """The subsets that hold all of `chosen` and take the rest from `free`, which is sorted."""

    chosen: tuple[int, ...]
    free: Indices
    bound: float
    state: Partial | None = None  # given `chosen`, if already known

    def count(self, size: int) -> int:
        return comb(len(self.free), size - len(self.chosen))

    def lowest(self, size: int) -> tuple[int, ...]:
        return tuple(sorted([*self.chosen, *self.free[: size - len(self.chosen)].tolist()]))


@dataclass(frozen=True)
class Subtree:
    """A node made ready for the kernel. Without `backward` it is searched without bounds."""

    node: Node
    forward: Forward
    backward: Backward | None


class Tree:
    """Expands the nodes of one search."""

    def __init__(self, root: Partial, size: int, incumbents: Incumbents) -> None:
        self.root, self.problem, self.size, self.incumbents = root, root.problem, size, incumbents
        self.twins = Twins(self.problem)
        self.batch_size = batch.batch_size(self.problem, size)

    def expand(self, node: Node, *, for_kernel: bool = False) -> list[Node] | Subtree:
        """Return the children that still need a visit, the one to visit first last."""
        keep = self.size - len(node.chosen)
        if len(node.free) < keep or not self.incumbents.admits(node.bound, node.lowest(self.size)):
            return []
        if node.count(self.size) <= self.batch_size:
            return self._enumerate(node, keep)
        state = node.state or self.root.add_each(node.chosen[len(self.root.chosen) :])
        if len(state.chosen) < len(node.chosen):
            return []
        free = node.free
        if keep == 1:
            hopeful = free[after_adding(state, free) <= self.incumbents.ceiling]
            return self._enumerate(Node(node.chosen, hopeful, node.bound, state), keep)
        if self.problem.terms.linear:
            free = free[state.variance[free] > DEPENDENT / 2]
        node = Node(node.chosen, free, node.bound, state)
        if len(free) <= keep:
            return [node]
        if self.problem.terms.count(len(free)) > MOST_FREE_TERMS:
            return self._split(node, int(free[0]), node.bound)
        return self._examine(node, state, keep, for_kernel)

    def _examine(
        self, node: Node, state: Partial, keep: int, for_kernel: bool
    ) -> list[Node] | Subtree:
        forward = Forward.given(state, node.free)
        if (backward := Backward.of(forward)) is None:
            # Deciding the variables of a dependency first leaves nodes that can be bounded.
            dependence = forward.dependence()
            singular_nodes = comb(round(dependence.sum()) + keep, keep)
            if for_kernel and node.count(self.size) < _SIEVED_PER_NODE * singular_nodes:
                if self._resolves(forward):
                    return Subtree(node, forward, None)
                dependence = (forward.cross**2).sum(axis=0) / forward.covariance.diagonal()
            return self._split(node, node.free[np.argmax(dependence[: len(node.free)])], node.bound)
        least, if_dropped = bound(state, node.free, keep, forward, backward)
        node = Node(node.chosen, node.free, max(node.bound, least), state)
        if not self.incumbents.admits(node.bound, node.lowest(self.size)):
            return []
        if for_kernel and self._resolves(forward):
            return Subtree(node, forward, backward)
        costliest = np.argmax(if_dropped)
        return self._split(node, node.free[costliest], max(node.bound, if_dropped[costliest]))

    def _resolves(self, forward: Forward) -> bool:
        """Say whether there is a ceiling to sieve by, and it can be seen beside the weights."""
        if self.incumbents.ceiling == np.inf:
            return False
        heaviest = forward.own.max(initial=0.0) ** 2
        return self.problem.standardized or NOISE * heaviest <= 1e-6 * self.incumbents.ceiling

    def _split(self, node: Node, variable: int, if_dropped: float) -> list[Node]:
        j = self.twins.first(variable, node.free)
        rest = node.free[node.free != j]
        room = self.incumbents.top - self.twins.passed_over(j, node.chosen)
        others = rest if room > 1 else rest[self.twins.family[rest] != self.twins.family[j]]
        children = [Node(node.chosen, others, if_dropped, node.state)]
        if room > 0 and node.state and (grown := node.state.add(j)):
            children.append(Node(grown.chosen, rest, node.bound, grown))
        return children

    def _enumerate(self, node: Node, keep: int) -> list[Node]:
        now = node.free[: self.batch_size] if keep == 1 else node.free
        count = comb(len(now), keep)
        subsets = np.empty((count, self.size), dtype=np.intp)
        subsets[:, : len(node.chosen)] = node.chosen
        flat = np.fromiter(chain.from_iterable(combinations(now.tolist(), keep)), np.intp)
        subsets[:, len(node.chosen) :] = flat.reshape(count, keep)
        batch.offer(self.problem, subsets, self.incumbents)
        later = node.free[len(now) :]
        return [Node(node.chosen, later, node.bound, node.state)] if len(later) else []
