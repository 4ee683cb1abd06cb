"""One thread's share of a search: a subtree in the kernel's frames, and the way back to nodes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from modern._data._numbers import DEPENDENT, Floats, Indices
from modern._subsets._problem import NOISE
from modern._subsets.exact._frames import DEAD, Frames, Rules, allocate
from modern._subsets.exact._tree import Node, Subtree, Tree


class Worker:
    """Idle until it is loaded, and again when the kernel has finished the subtree."""

    frames: Frames
    rules: Rules

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.idle = True

    def load(self, subtree: Subtree) -> None:
        node, forward, backward = subtree.node, subtree.forward, subtree.backward
        problem, twins = self.tree.problem, self.tree.twins
        minimax, base = problem.criterion == "minimax", len(node.chosen)
        targets = len(forward.residuals) * minimax
        self.frames = f = allocate(self.tree.size, base, len(node.free), targets, problem.terms.p)

        def store(fit: int, square: Floats, rows: Floats, residuals: Floats) -> None:
            f.square[fit, :, : len(square)] = square
            f.other[fit, :, : len(square)] = rows if minimax else rows.T @ rows
            f.residuals[fit] = residuals if minimax else residuals.sum()

        store(0, forward.covariance, forward.cross, forward.residuals)
        if backward:
            store(f.backward[0], backward.precision, backward.coefficients, backward.residuals)
            f.share[node.free] = backward.share
        f.free[0], f.n_free[0], f.targets[0] = node.free, len(node.free), targets
        f.bound[0], f.spread[0], f.growth[0] = node.bound, forward.spread, forward.growth
        f.chosen[:base] = node.chosen
        f.weight[:], f.family[:], f.rank[:] = problem.weights, twins.family, twins.rank
        self.rules = Rules(
            minimax=minimax,
            bounded=backward is not None,
            base=base,
            top=self.tree.incumbents.top,
            floor=self.tree.incumbents.floor,
            ceiling=self.tree.incumbents.ceiling,
            margin=backward.margin if backward else 0.0,
            noise=2 * NOISE * forward.scale,
            least_pivot=DEPENDENT / 2,
        )
        self.idle = False

    def run(self, sieve: Any, budget: int) -> None:
        """Let the kernel do about `budget` operations."""
        incumbents = self.tree.incumbents
        self.frames.last[:] = 0
        self.frames.last[list(incumbents.last)] = 1
        sieve(
            self.frames,
            self.rules._replace(floor=incumbents.floor, ceiling=incumbents.ceiling),
            budget,
        )
        self.idle = bool(self.frames.cursor[0] < 0)

    @property
    def stale(self) -> bool:
        """Whether the floor has fallen so far that targets forgotten as easy may matter again."""
        return self.rules.minimax and self.tree.incumbents.floor < self.rules.floor - 1e-3 * abs(
            self.rules.floor
        )

    def finds(self) -> Iterator[Indices]:
        """Yield the last round's finds in batches, the most promising first."""
        estimates = self.frames.estimates[: self.frames.cursor[1]]
        order, step = np.argsort(estimates, kind="stable"), self.tree.batch_size
        for start in range(0, len(order), step):
            if estimates[order[start]] > self.tree.incumbents.ceiling:
                return
            yield self.frames.finds[order[start : start + step]]

    def nodes(self) -> list[tuple[int, Node]]:
        """Return the frames still to be searched, each with its level, the deepest last."""
        if self.idle:
            return []
        f, base = self.frames, self.rules.base
        chosen, counts = f.chosen.tolist(), f.n_free[: f.cursor[0] + 1].tolist()
        return [
            (d, Node(tuple(chosen[: base + d]), np.sort(f.free[d, :n]), float(f.bound[d])))
            for d, n in enumerate(counts)
            if n >= self.tree.size - base - d
        ]

    def give_up(self, level: int) -> None:
        """Leave a frame to another worker."""
        self.frames.n_free[level] = DEAD
