"""Few candidates and one response: walk the tree a whole level at a time, in numpy.

All the nodes of a level have the same variables free, so one array holds a fit for each of them,
and one elimination branches them all. That needs no compiled code, and hardly any preparation.

A fit is a symmetric matrix over the free variables and, last, the response. The forward fit holds
their covariances given the chosen, so its corner is the loss if no more are chosen. The backward
fit holds P and b of `_bounds`, and its corner is minus the loss if all are.
"""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from modern._data._numbers import Floats, Indices
from modern._subsets._incumbents import Entry
from modern._subsets._partial import Partial
from modern._subsets._problem import NOISE
from modern._subsets.exact._bounds import SINGULAR
from modern._subsets.exact.kernel._loader import loader

# With more candidates the levels grow too wide, and the compiled kernel is quicker sooner still.
_MAX_CANDIDATES, _MAX_BESIDE_KERNEL = 22, 16
_WORTH_PRUNING = 8_000  # numbers in a level's forward fits
_MAX_NODES = 20_000
_MAX_PROPOSALS = 200  # more are ties, which the depth-first search resolves as it goes


class _Level(NamedTuple):
    """Nodes along the last axis."""

    forward: Floats
    backward: Floats
    chosen: Indices  # a bit for each variable decided, the first in the lowest place
    size: Indices  # how many of those bits are set

    def branch(self, bit: int) -> "_Level":
        """Choose the first free variable in one copy of the nodes, and drop it in another."""
        forward, backward, chosen, size = self
        return _Level(
            np.concatenate([_eliminate(forward), forward[1:, 1:]], axis=2),
            np.concatenate([backward[1:, 1:], _eliminate(backward)], axis=2),
            np.concatenate([chosen + bit, chosen]),
            np.concatenate([size + 1, size]),
        )

    def prune(self, least: Floats, margin: float) -> "_Level":
        """Lower the `least` loss of each size, and keep the nodes that may come within `margin`."""
        forward, backward, _, size = self
        free, with_all = len(forward) - 1, -backward[-1, -1]
        np.minimum.at(least, size, forward[-1, -1])
        np.minimum.at(least, size + free, with_all)
        # Dropping d variables costs at least the d-th smallest rise.
        rises = np.zeros((len(size), free + 1))
        rises[:, 1:] = backward[-1, :-1].T ** 2 / backward.diagonal()[:, :-1]
        bounds = with_all[:, None] + np.sort(rises)
        sizes = size[:, None] + np.arange(free, -1, -1)
        kept = (bounds <= least[sizes] + margin).any(axis=1).nonzero()[0]
        return _Level(*(array.take(kept, axis=-1) for array in self))


def propose(root: Partial, sizes: Sequence[int]) -> list[Entry] | None:
    """Return the subsets that may be the best of their size, or None if this walk does not suit."""
    if not (_suits(root, sizes) and (start := _start(root))):
        return None
    order, level, margin = start
    least = _first_losses(level.forward[:, :, 0], np.subtract(sizes, len(root.chosen)))
    for place in range(len(order)):
        level = level.branch(1 << place)
        if len(level.size) > _MAX_NODES:
            return None
        if level.forward.size >= _WORTH_PRUNING or place == len(order) - 1:
            level = level.prune(least, margin)
    if len(level.size) > _MAX_PROPOSALS:
        return None
    taken = (level.chosen[:, None] >> np.arange(len(order)) & 1).tolist()
    subsets = (tuple(sorted([*root.chosen, *compress(order, row)])) for row in taken)
    losses = level.forward[0, 0].tolist()
    return [Entry(subset, loss, margin) for subset, loss in zip(subsets, losses, strict=True)]


def _suits(root: Partial, sizes: Sequence[int]) -> bool:
    problem, most = root.problem, _MAX_BESIDE_KERNEL if loader.kernel else _MAX_CANDIDATES
    fewest = max(max(sizes) - len(root.chosen), 1)  # an included variable may have been set aside
    enough = fewest <= len(problem.candidates) <= most
    return problem.one_response and problem.terms.linear and enough and not problem.quotas


def _start(root: Partial) -> tuple[list[int], _Level, float] | None:
    """Return the candidates by falling rise, the root's level, and the margin for rounding.

    Return None unless every subset is surely independent, and something is left to predict.
    """
    problem = root.problem
    columns = np.append(problem.candidates, problem.targets)
    forward = root.block(columns, columns)
    factor, failed = dpotrf(forward)
    if failed:
        return None
    inverse = dtrtri(factor[:-1, :-1])[0]
    precision, b = inverse @ inverse.T, inverse @ factor[:-1, -1]
    growth = root.growth + float((1 + root.squares[columns[:-1]]) @ precision.diagonal())
    # Both a bound and the loss that it is held against have errors, and losses tie within 1e-12.
    margin, with_all = 16 * NOISE * growth + 1e-12, factor[-1, -1] ** 2
    if not growth * max(SINGULAR, 2 * problem.thresholds.max()) < 1 or with_all <= margin:
        return None
    backward = np.empty_like(forward)
    backward[:-1, :-1], backward[-1, -1] = precision, -with_all
    backward[-1, :-1] = backward[:-1, -1] = b
    order = np.append(np.argsort(-b * b / precision.diagonal()), len(b))
    forward, backward = (fit[order[:, None], order, None] for fit in (forward, backward))
    nothing = np.zeros(1, dtype=np.intp)
    return columns[order[:-1]].tolist(), _Level(forward, backward, nothing, nothing), margin


def _first_losses(forward: Floats, wanted: Indices) -> Floats:
    """Return the loss given the first 0, 1, 2, ... variables: minus infinity unless `wanted`."""
    explained = np.append(0.0, dpotrf(forward)[0][:-1, -1] ** 2).cumsum()
    losses = np.full(len(forward), -np.inf)
    losses[wanted] = forward[-1, -1] - explained[wanted]
    return losses


def _eliminate(fits: Floats) -> Floats:
    return fits[1:, 1:] - fits[1:, :1] * (fits[0, 1:] / fits[0, 0])
