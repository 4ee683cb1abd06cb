"""One thread's share of a search: nodes in the kernel's frames, and the way back from them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from modern._data._numbers import Floats, Indices
from modern._subsets._incumbents import Entry
from modern._subsets.exact._tree import Node, Tree
from modern._subsets.exact.kernel._frames import Frames, Setting, allocate

_NO_LIMIT = 1e100  # the kernel calculates with its ceilings, so they must be finite


def setting_of(tree: Tree) -> Setting:
    """Describe a problem to the kernel."""
    problem, incumbents = tree.problem, tree.incumbents
    own = [problem.terms.own(j) for j in range(problem.terms.p)]
    columns, widths = np.concatenate(own, dtype=np.intp), problem.terms.widths
    owner = np.empty(len(columns), dtype=np.intp)
    owner[columns] = np.repeat(np.arange(len(own)), widths)
    matrix = np.ascontiguousarray(problem.correlations.matrix).view()  # type: ignore[union-attr]
    matrix.flags.writeable = False
    quotas, none = problem.quotas, np.zeros(0, dtype=np.intp)
    return Setting(
        correlations=matrix,
        targets=np.array(problem.targets),
        weight=np.array(problem.weights),
        owner=owner,
        starts=np.r_[0, widths.cumsum()],
        columns=columns,
        orbit=tree.symmetry.orbit,
        rank=tree.symmetry.rank,
        group=quotas.group if quotas else none,
        least=quotas.least if quotas else none,
        most=quotas.most if quotas else none,
        thresholds=np.array(problem.thresholds),
        one_response=problem.one_response,
        by_target=problem.criterion == "minimax" or len(problem.targets) == 1,
        top=incumbents.top,
        rate=incumbents.rate,
        penalized=incumbents.penalized,
        self_pruning=tree.self_pruning,
        threshold=2 * float(problem.thresholds.max()),
    )


class Proposals(NamedTuple):
    """Subsets that the kernel could not rule out, with lower bounds on their losses."""

    subsets: Indices  # each row is valid up to its size
    sizes: Indices
    estimates: Floats


class Worker:
    """Idle until it is loaded, and again when the kernel has finished its nodes."""

    def __init__(self, tree: Tree, setting: Setting) -> None:
        self.tree, self.setting, self.idle = tree, setting, True
        self.frames: Frames = allocate(setting, 0, 0, 0, 0)
        self._floor_when_built = tree.incumbents.floor.copy()

    def load(self, nodes: Sequence[Node]) -> None:
        """Take on nodes that each lie below the one before, as those of a stack do."""
        base, deepest = len(nodes[0].chosen), nodes[-1].chosen
        self._make_room(nodes)
        f = self.frames
        f.status["base"], f.status["top"] = base, len(deepest) - base
        f.chosen[: len(deepest)], f.nodes["high"] = deepest, -1
        for node in nodes:
            free, frame = self._columns(node.free), np.zeros((), f.nodes.dtype)
            frame["low"], frame["high"], frame["bound"] = node.low, node.high, node.bound
            frame["n_free"], frame["n_variables"] = len(free), len(node.free)
            f.nodes[len(node.chosen) - base] = frame
            f.free[len(node.chosen) - base, : len(free)] = free
        self.idle = False

    def prepare(self) -> None:
        """Tell the kernel of the incumbents."""
        f, incumbents = self.frames, self.tree.incumbents
        cutoff = np.minimum(self.tree.cutoff, _NO_LIMIT)
        f.floor[:] = np.minimum(incumbents.floor, cutoff)
        f.ceiling[:] = np.minimum(incumbents.ceiling, cutoff)
        for size in incumbents.sizes:
            f.last[size, :size] = incumbents.last(size)
        if f.residuals.shape[1] > 1 and (f.floor < 0.999 * self._floor_when_built).any():
            # Targets that were forgotten as easy may matter again.
            f.nodes["built"], self._floor_when_built = False, f.floor.copy()

    def run(self, kernel: Any, budget: float) -> float:
        """Let the kernel do about `budget` units of work. Return how many it did."""
        status = self.frames.status[0]
        before = status["work"]
        kernel(self.frames, float(budget))
        self.idle = bool(status["top"] < 0)
        return float(status["work"] - before)

    def proposals(self) -> Proposals:
        """Return the last round's."""
        f, count = self.frames, self.frames.status[0]["n_proposals"]
        return Proposals(f.proposals[:count], f.sizes[:count], f.estimates[:count])

    def offer_judged(self) -> None:
        """Offer the last round's proposals, which a self-pruning kernel has judged."""
        f, (subsets, sizes, losses) = self.frames, self.proposals()
        # The kernel's own ceilings rule out most of those that it found early in the round.
        for i in np.flatnonzero(losses <= f.ceiling[sizes])[::-1].tolist():
            subset = tuple(subsets[i, : sizes[i]].tolist())
            entry = Entry(subset, float(losses[i]), float(f.tolerances[i]))
            self.tree.incumbents.offer(entry, int(f.columns[i]))

    def nodes(self) -> list[Node]:
        """Return the frames still to be searched, the deepest last."""
        if self.idle:
            return []
        f, (top, base) = self.frames, self.frames.status[0].item()[:2]
        chosen, nodes = f.chosen.tolist(), []
        fields = f.nodes[: top + 1][["low", "high", "n_free", "bound"]].tolist()
        for d, (low, high, n, bound) in enumerate(fields):
            if low <= high:
                free = np.unique(self.setting.owner[f.free[d, :n]])
                nodes.append(Node(tuple(chosen[: base + d]), free, low, high, bound))
        return [node for node in nodes if node.sizes()]

    def give_up(self, nodes: Sequence[Node]) -> None:
        """Leave some of the frames to another worker."""
        base = self.frames.status[0]["base"]
        self.frames.nodes["high"][[len(node.chosen) - base for node in nodes]] = -1

    def _columns(self, variables: Any) -> Any:
        terms = self.tree.problem.terms
        return [c for j in variables for c in terms.own(j)] if terms.grouped else variables

    def _make_room(self, nodes: Sequence[Node]) -> None:
        first, f = nodes[0], self.frames
        depth = max(node.high for node in nodes) - len(first.chosen) + 1
        # A deeper node may have chosen what the first one is without.
        n = max(len(self._columns(node.free)) for node in nodes)
        columns = max(len(self._columns([*node.chosen, *node.free])) for node in nodes)
        if depth > len(f.nodes) or n > f.free.shape[1] or columns > len(f.factor):
            self.frames = allocate(self.setting, depth, n, columns, len(self.tree.cutoff) - 1)
