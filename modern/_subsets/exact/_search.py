"""Run an exact search to its end, so that it has a good answer and a small gap at any time.

Most of the work goes to one traversal of the whole tree. The rest is shared between a local search,
which lowers the incumbents' losses, and traversals with a low cutoff, which raise the lower bound.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property
from math import comb

import numpy as np

from modern._subsets._partial import Partial
from modern._subsets._progress import Clock, Progress
from modern._subsets.exact._by_size import IncumbentsBySize
from modern._subsets.exact._judge import batch_size
from modern._subsets.exact._outcome import Outcome
from modern._subsets.exact._principal import root_bounds
from modern._subsets.exact._schedule import Schedule
from modern._subsets.exact._start import select_stepwise
from modern._subsets.exact._symmetry import Symmetry
from modern._subsets.exact._traversal import Traversal
from modern._subsets.exact._tree import Node, Tree
from modern._subsets.exact.kernel._loader import loader
from modern._subsets.local._restarts import LocalSearch

# Work is in units of about a nanosecond.
_BEFORE_LOADING = 3e8  # of numpy's in this process, before the kernel is read from its cache
_BEFORE_COMPILING = 1.5e9  # of numpy's in one search, or ten times that in this process
_SMALL = 4  # batches, which are judged without any preparation


class Search:
    """The search for all the sizes of `incumbents`, which must hold a subset already."""

    numpy_work = 0.0  # in all the searches of this process that the kernel could have done

    def __init__(
        self, root: Partial, incumbents: IncumbentsBySize, threads: int, clock: Clock
    ) -> None:
        self.root, self.problem, self.incumbents = root, root.problem, incumbents
        self.clock, self.threads, self.pool = clock, threads, ThreadPoolExecutor(threads)
        sizes = incumbents.sizes
        self.whole = Node(
            root.chosen, self.problem.candidates, sizes[0], sizes[-1], incumbents.least, root
        )
        self.total = self.whole.count()
        self.small = self.total <= _SMALL * batch_size(self.problem, sizes[-1])
        self.compilable = not (self.small or self.problem.terms.polynomial)
        cutoff = np.where(incumbents.ceiling > -np.inf, np.inf, -np.inf)
        self.tree = Tree(root, incumbents, Symmetry(self.problem), cutoff, clock.poll)
        self.main = Traversal(self.tree, self.whole, threads, self.pool)
        self.local_work = self.bound_work = 0.0
        self._local, self._bounding = self._improve_incumbents(), self._raise_bounds()
        clock.status = self._status

    def run(self) -> None:
        schedule = self._schedule()
        if not (self.small or schedule.head_start):
            self.local_work += next(self._local)
        with self.pool:
            while self.main.open:
                self.clock.poll()
                if not self.small and self.local_work < schedule.local(self.main.work):
                    self.local_work += next(self._local)
                elif self.bound_work < schedule.bound(self.main.work):
                    self.bound_work += next(self._bounding)
                else:
                    self._advance(self.main)
                    self._seek_kernel()

    def outcomes(self) -> dict[int, Outcome]:
        """Return what is known of each size, or under a penalty of the winner's."""
        incumbents, bounds = self.incumbents, dict[int, float]()
        for node in self.main.open:
            for size in node.sizes():
                if self.tree.admits(node, size, node.bound):
                    bounds[size] = min(bounds.get(size, np.inf), node.bound)
        bounds = {size: max(bound, self.proven[size]) for size, bound in bounds.items()}
        if incumbents.penalized:
            return self._winner(bounds)
        outcomes = {}
        for size in incumbents.sizes:
            entries = incumbents.entries(size)
            bound = min(entries[0].loss, bounds.get(size, np.inf))
            outcomes[size] = Outcome(entries, bound, finished=size not in bounds)
        return outcomes

    def _winner(self, bounds: dict[int, float]) -> dict[int, Outcome]:
        """Return the outcome under a penalty. Its bound is in the terms of the winner's loss."""
        incumbents, size = self.incumbents, self.whole.high
        best, entries = incumbents.of[size].entries[0], incumbents.entries(size)
        least = min([best.loss, *(bound * incumbents.rate**k for k, bound in bounds.items())])
        outcome = Outcome(entries, entries[0].loss * (least / best.loss), finished=not bounds)
        return {len(best.subset): outcome}

    @cached_property
    def proven(self) -> dict[int, float]:
        """For each size, a loss that no subset but an incumbent is below."""
        return root_bounds(self.root, self.incumbents.sizes)

    def _schedule(self) -> Schedule:
        return Schedule.of(
            subsets=self.total,
            sizes=len(self.incumbents.sizes),
            targets=len(self.problem.targets),
            self_pruning=self.tree.self_pruning and self._kernel() is not None,
            limit=self.clock.limit,
        )

    def _kernel(self) -> object | None:
        """Return the kernel if it is loaded. It even beats a small search's batch for each size."""
        many_batches = len(self.incumbents.sizes) > _SMALL and not self.problem.terms.polynomial
        return loader.kernel if self.compilable or many_batches else None

    def _advance(self, traversal: Traversal) -> float:
        before, kernel = traversal.work, self._kernel()
        traversal.advance(kernel)
        if self.compilable and kernel is None:
            Search.numpy_work += traversal.work - before
        return traversal.work - before

    def _seek_kernel(self) -> None:
        """Load the kernel once numpy has spent what that would cost. Meanwhile, narrow the gap."""
        if not self.compilable or loader.kernel or Search.numpy_work < _BEFORE_LOADING:
            return
        if self.main.open:
            longest = max(self.main.work, Search.numpy_work / 10)
            loader.request(may_compile=longest >= _BEFORE_COMPILING)
        while loader.is_busy() and self.main.open:
            next(self._local)
            next(self._bounding)
            for _ in range(10):  # the compiler needs the interpreter most of the time
                loader.wait(0.02)
                self.clock.poll()

    def _open_sizes(self) -> list[int]:
        """Return the sizes not yet proved, those with the fewest subsets first."""
        sizes = {size for node in self.main.open for size in node.sizes()}
        free, fixed = len(self.whole.free), len(self.whole.chosen)
        wanted = [size for size in sorted(sizes) if self.tree.cutoff[size] > -np.inf]
        return sorted(wanted, key=lambda size: comb(free, size - fixed))

    def _improve_incumbents(self) -> Iterator[float]:
        """Select forward, then search locally at each size in turn. Yield each step's work."""
        incumbents, searches = self.incumbents, dict[int, LocalSearch]()
        for _ in select_stepwise(self.root, incumbents, self.whole.high, 0, self.clock.poll):
            pass
        yield 2e5 * self.whole.high
        while True:
            yield 1e5
            sizes = self._open_sizes()
            if incumbents.penalized:
                sizes = [s for s in sizes if abs(s - len(incumbents.leader().subset)) <= 2]
            for size in sizes:
                if size not in searches:
                    searches[size] = LocalSearch(self.root, incumbents, size, 0, self.clock.poll)
                for _ in range(10 * (searches[size].restarts < np.inf)):
                    yield searches[size].advance()

    def _raise_bounds(self) -> Iterator[float]:
        """Prove one size after another, or under a penalty all at once. Yield each step's work."""
        while sizes := self._open_sizes():
            yield from self._deepen(sizes if self.incumbents.penalized else sizes[:1])
        self.main.open = []
        while True:
            yield np.inf

    def _deepen(self, sizes: list[int]) -> Iterator[float]:
        """Traverse the tree with ever higher cutoffs, each of which then is a lower bound.

        This is iterative deepening (R. Korf, 1985). The steps aim to double the work each time.
        """
        ceiling, lowest = self.incumbents.ceiling, np.array([self.proven[size] for size in sizes])
        start = replace(self.whole, low=min(sizes), high=max(sizes))
        share, step, before = 0.0, 1 / 16, np.inf
        while share < 1:
            share += step
            best = np.minimum(ceiling[sizes], self.problem.weights.sum())
            aim = lowest + share * (best - lowest) if share < 1 else np.full(len(sizes), np.inf)
            cutoff = np.full(len(ceiling), -np.inf)
            cutoff[sizes] = aim
            traversal = Traversal(replace(self.tree, cutoff=cutoff), start, self.threads, self.pool)
            while traversal.open:
                yield self._advance(traversal) + 1e4
            if share < 1:
                self.proven |= zip(sizes, np.maximum(aim, lowest).tolist(), strict=True)
            growth, before = traversal.work / before, max(traversal.work, 1.0)
            step *= 1.5 if growth < 1.5 else 0.6 if growth > 3 else 1.0
        self.tree.cutoff[sizes] = -np.inf

    def _status(self) -> Progress:
        left, best = sum(node.count() for node in self.main.open), self.incumbents.leader()
        loss = best.loss * self.problem.unit
        return Progress(1 - left / self.total, self.problem.named(best.subset), loss)
