"""Run an exact search from a good start to its end, or to the time limit."""

import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from modern._data._messages import warn
from modern._subsets._incumbents import Entry, Incumbents
from modern._subsets._partial import Partial
from modern._subsets._problem import Problem
from modern._subsets._progress import Clock, OutOfTime, Progress
from modern._subsets.exact import _batch as batch
from modern._subsets.exact import _loader as loader
from modern._subsets.exact._outcome import Outcome
from modern._subsets.exact._tree import MOST_FREE_TERMS, Node, Subtree, Tree
from modern._subsets.exact._worker import Worker
from modern._subsets.stepwise import _moves as moves

# Work is counted, not timed, so that a search takes the same course on every run.
NUMPY_ALONE = 2e8  # operations of plain enumeration that do not repay loading the kernel
NUMPY_FIRST = 300  # nodes to try before loading it: many large searches prune to fewer
_FIRST_ROUND, _LONGEST_ROUND = 300_000, 30_000_000  # operations of the kernel between two polls
_WORTH_A_START = 4  # batches
_MOST_BYTES = 2 << 30  # for the frames of all the threads


def search(problem: Problem, size: int, top: int, threads: int | None, clock: Clock) -> Outcome:
    """Find the `top` best independent subsets of `size`, or of the rank if that is lower."""
    # Too many candidates for bounds are screened as a stepwise search screens them.
    root = moves.begin(problem, searching=len(problem.candidates) > MOST_FREE_TERMS)
    lowest = _fill(root, size)
    if len(lowest.chosen) < size:  # the lowest positions may be a worse basis than the best ones
        lowest = max(lowest, _fill(root, size, pivoting=True), key=lambda state: len(state.chosen))
    run = _Search(root, len(lowest.chosen), top, clock)
    run.offer(lowest)
    try:
        run.finish(threads or _cores())
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        warn("the search was interrupted: the result is the best subset found so far")
    incumbents = run.incumbents
    pending = [n for n in run.open if incumbents.admits(n.bound, n.lowest(run.size))]
    least = min([incumbents.entries[0].loss, *(node.bound for node in pending)])
    return Outcome(incumbents.entries, max(least, 0.0), finished=not pending)


class _Search:
    def __init__(self, root: Partial, size: int, top: int, clock: Clock) -> None:
        self.root, self.problem, self.size, self.clock = root, root.problem, size, clock
        self.incumbents = Incumbents(top)
        self.tree = Tree(root, size, self.incumbents)
        self.stack = [Node(root.chosen, self.problem.candidates, 0.0, root)]
        self.workers: list[Worker] = []
        # What is left to search, as of the last moment when nothing was half done: an interrupt
        # can come at any time, and must not make a lost node look like a finished one.
        self.open = list(self.stack)
        self.total = self.stack[0].count(size)
        clock.status = self._status

    def offer(self, state: Partial) -> None:
        if len(state.chosen) == self.size:
            self.incumbents.offer(Entry(tuple(sorted(state.chosen)), *state.score))

    def finish(self, threads: int) -> None:
        small = self.total <= _WORTH_A_START * self.tree.batch_size
        if not small:
            self._start_well()
        work = self.total * batch.cells(self.problem, self.size) * self.size
        alone = small or not self.problem.terms.linear
        if alone or not loader.is_loaded():
            alone, visited = alone or work <= NUMPY_ALONE, 0
            while self.stack and (alone or visited < NUMPY_FIRST):
                self._visit(for_kernel=False)
                visited += 1
        if self.stack:
            self._sieve(threads)

    def _start_well(self) -> None:
        """Find a good subset by forward selection and switching, so that bounds prune at once."""
        state = moves.begin_again(self.root)
        try:
            for state in moves.climb(state, self.size, 0, self.clock.poll):  # noqa: B007, B020
                pass
        finally:
            self.offer(state := _fill(state, self.size))
        for better in moves.improve(state, 1, self.clock.poll):
            self.offer(better)

    def _visit(self, *, for_kernel: bool) -> Subtree | None:
        self.clock.poll()
        expanded = self.tree.expand(self.stack.pop(), for_kernel=for_kernel)
        if isinstance(expanded, Subtree):
            return expanded
        self.stack += expanded
        if not for_kernel:
            self.open = list(self.stack)
        return None

    def _sieve(self, threads: int) -> None:
        """Let the kernel work in rounds. Between them judge its finds and share out the work."""
        sieve, budget = loader.load(self.clock.poll), _FIRST_ROUND
        width = min(len(self.problem.candidates), MOST_FREE_TERMS)
        threads = min(threads, _MOST_BYTES // (32 * self.size * width * self.problem.terms.p) or 1)
        self.workers = [Worker(self.tree) for _ in range(threads)]
        with ThreadPoolExecutor(threads) as pool:
            while busy := self._share_out():
                others = [pool.submit(worker.run, sieve, budget) for worker in busy[1:]]
                busy[0].run(sieve, budget)
                for future in others:
                    future.result()
                for worker in busy:
                    self._judge(worker.finds())
                for worker in busy:
                    if worker.stale:
                        self.stack += [node for _, node in worker.nodes()]
                        worker.idle = True
                self._take_stock()
                budget = min(budget * 5 // 4, _LONGEST_ROUND)
                self.clock.poll()
        self.open = []

    def _share_out(self) -> list[Worker]:
        """Give each idle worker a node: from the stack, or else the largest of a busy worker's."""
        for worker in self.workers:
            while worker.idle and (self.stack or self._steal()):
                if subtree := self._visit(for_kernel=True):
                    worker.load(subtree)
                else:
                    self._take_stock()
        return [worker for worker in self.workers if not worker.idle]

    def _steal(self) -> bool:
        spare = [
            (worker, level, node) for worker in self.workers for level, node in worker.nodes()[:-1]
        ]
        if spare:
            worker, level, node = max(spare, key=lambda each: each[2].count(self.size))
            worker.give_up(level)
            self.stack.append(node)
        return bool(spare)

    def _judge(self, finds: Iterable[np.ndarray]) -> None:
        for subsets in finds:
            batch.offer(self.problem, subsets, self.incumbents)
            self.clock.poll()

    def _take_stock(self) -> None:
        self.open = self.stack + [node for worker in self.workers for _, node in worker.nodes()]

    def _status(self) -> Progress:
        left, best = sum(node.count(self.size) for node in self.open), self.incumbents.entries[0]
        loss = best.loss * self.problem.unit
        return Progress(1 - left / self.total, self.problem.named(best.subset), loss)


def _fill(state: Partial, size: int, *, pivoting: bool = False) -> Partial:
    """Add independent candidates up to `size`: the lowest, or those with most variance left."""
    left = [j for j in state.problem.candidates.tolist() if j not in state.chosen]
    while left and len(state.chosen) < size:
        i = int(np.argmax(state.variance[left])) if pivoting else 0
        state = state.add_each([left.pop(i)])
    return state


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
