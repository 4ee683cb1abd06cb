"""Judge many subsets at once, each from the original correlations."""

import numpy as np

from modern._data._numbers import Indices
from modern._subsets._incumbents import Entry, Incumbents
from modern._subsets._problem import Problem
from modern._subsets.exact._judge import judge

_CELLS = 100_000


def cells(problem: Problem, size: int) -> int:
    """Return how many numbers it takes to judge one subset."""
    k = problem.terms.count(size)
    return k * (k + len(problem.targets))


def batch_size(problem: Problem, size: int) -> int:
    """Return how many subsets to judge at once, so as to stay within the cache."""
    return max(1, _CELLS // cells(problem, size))


def offer(problem: Problem, subsets: Indices, incumbents: Incumbents) -> None:
    """Offer each independent row of `subsets` as an incumbent."""
    subsets = np.sort(subsets, axis=1)
    loss, tolerance, _ = judge(problem, subsets)
    for i in np.argsort(loss, kind="stable"):
        if loss[i] > incumbents.ceiling or loss[i] == np.inf:
            break
        incumbents.offer(Entry(tuple(subsets[i].tolist()), float(loss[i]), float(tolerance[i])))
