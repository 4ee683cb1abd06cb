"""One depth-first traversal of the tree, in steps: a node in numpy, or a round of the kernel."""

from concurrent.futures import Executor

import numpy as np

from modern._data._numbers import Indices
from modern._subsets._problem import NOISE
from modern._subsets.exact._judge import batch_size
from modern._subsets.exact._tree import MAX_FREE_TERMS, Node, Tree
from modern._subsets.exact._worker import Proposals, Worker, setting_of

# Work is counted, in units of about a nanosecond, so that a search takes the same course each time.
_FIRST_ROUND, _MAX_ROUND = 1_000_000, 10_000_000
_NODE, _BATCH = 400_000, 100_000  # what numpy takes to expand one and to judge one, however small
_MAX_BYTES = 1 << 30  # for the frames of one worker; all together may have twice that


class Traversal:
    """Searches below one node.

    `open` is what is left, as of the last moment when nothing was half done: an interrupt can come
    at any time, and must not make a lost node look like a finished one.
    """

    def __init__(self, tree: Tree, start: Node, threads: int, pool: Executor) -> None:
        self.tree, self.pool, self.stack, self.open = tree, pool, [start], [start]
        self.threads = min(threads, 2 * _MAX_BYTES // self._bytes(start) or 1)
        self.workers: list[Worker] = []
        self.work, self._budget = 0.0, float(_FIRST_ROUND)

    def advance(self, kernel: object | None) -> None:
        """Take one step, with the compiled kernel if there is one."""
        if kernel is None:
            self._expand(self.tree.narrow(self.stack.pop()))
        elif self._share_out():
            self._round(kernel)
        self.open = self.stack + [node for worker in self.workers for node in worker.nodes()]

    def _expand(self, node: Node | None) -> None:
        if node:
            n = min(self.tree.columns(node), MAX_FREE_TERMS)
            self.stack += self.tree.expand(node)
            problem, k = self.tree.problem, node.high
            self.work += _NODE + n * n * (n + len(problem.targets)) / 2
            if (count := node.count()) <= batch_size(problem, k):  # they were all judged
                self.work += 3 * count * k * k * (k + len(problem.targets))

    def _share_out(self) -> bool:
        """Give each idle worker nodes, from the stack or a busy worker. Say whether to run them."""
        if not self.workers:
            setting = setting_of(self.tree)
            self.workers = [Worker(self.tree, setting) for _ in range(self.threads)]
        for worker in self.workers:
            while worker.idle and self.stack:
                node = self.tree.narrow(self.stack.pop())
                if node and self._suits_kernel(node):
                    worker.load([node])
                elif node:
                    self._expand(node)
                    return False
        if self.work:  # in the first round the stack is still being built
            self._steal()
        return not all(worker.idle for worker in self.workers)

    def _steal(self) -> None:
        """Move every other node of the deepest stacks to idle workers."""
        idle = [worker for worker in self.workers if worker.idle]
        stacks = {worker: worker.nodes() for worker in self.workers} if idle else {}
        for worker in idle:
            busy = max(stacks, key=lambda owner: len(stacks[owner]))
            if len(stacks[busy]) > 1:
                stacks[worker], stacks[busy] = stacks[busy][-2::-2][::-1], stacks[busy][::-2][::-1]
                worker.load(stacks[worker])
                busy.give_up(stacks[worker])

    def _round(self, kernel: object) -> None:
        """Let the busy workers run at once, and judge what they propose."""
        busy = [worker for worker in self.workers if not worker.idle]
        for worker in busy:
            worker.prepare()
        others = [self.pool.submit(worker.run, kernel, self._budget) for worker in busy[1:]]
        self.work += max(
            [busy[0].run(kernel, self._budget), *(future.result() for future in others)]
        )
        if self.tree.self_pruning:
            for worker in busy:
                worker.offer_judged()
        else:
            parts = [worker.proposals() for worker in busy]
            self._judge(Proposals(*map(np.concatenate, zip(*parts, strict=True))))
        self._budget = min(_FIRST_ROUND + self.work / 10, _MAX_ROUND)

    def _judge(self, proposals: Proposals) -> None:
        """Judge proposals in batches of one size, the most promising first."""
        (subsets, sizes, estimates), tree = proposals, self.tree
        order = np.argsort(estimates, kind="stable")
        order = order[estimates[order] <= tree.cutoff[sizes[order]]]
        order = self._judge_leaders(proposals, order)
        for size in dict.fromkeys(sizes[order].tolist()):
            left, step = order[sizes[order] == size], max(batch_size(tree.problem, size), 2)
            while len(left := left[estimates[left] <= tree.incumbents.ceiling[size]]):
                tree.poll()
                tree.incumbents.offer_batch(subsets[left[:step], :size])
                self.work += _BATCH + len(left[:step]) * min(size**3 * 3, 100_000)
                left = left[step:]

    def _judge_leaders(self, proposals: Proposals, order: Indices) -> Indices:
        """Judge the first of each size together. Return the others that still have a chance."""
        (subsets, sizes, estimates), incumbents = proposals, self.tree.incumbents
        order = order[estimates[order] <= incumbents.ceiling[sizes[order]]]
        if len(first := np.unique(sizes[order], return_index=True)[1]):
            incumbents.offer_each([sorted(subsets[i, : sizes[i]].tolist()) for i in order[first]])
            self.work += _BATCH * len(first)
        order = np.delete(order, first)
        return order[estimates[order] <= incumbents.ceiling[sizes[order]]]

    def _suits_kernel(self, node: Node) -> bool:
        """Say whether a node fits in memory, and its ceiling can be seen beside the weights."""
        problem = self.tree.problem
        if node.low <= len(node.chosen) or self.tree.columns(node) > MAX_FREE_TERMS:
            return False
        heaviest = problem.weights[node.free].max()
        visible = NOISE * heaviest <= 1e-6 * self.tree.incumbents.ceiling[node.high]
        return (problem.standardized or visible) and self._bytes(node) <= _MAX_BYTES

    def _bytes(self, node: Node) -> int:
        n, problem = min(self.tree.columns(node), MAX_FREE_TERMS) + 1, self.tree.problem
        other = len(problem.targets) if problem.criterion == "minimax" else n
        return 16 * (node.high - len(node.chosen) + 1) * n * (n + other)
