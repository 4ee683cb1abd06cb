"""Judge many subsets at once, each from the original correlations."""

import numpy as np

from modern._data._numbers import DEPENDENT, Floats, Indices
from modern._subsets._incumbents import Entry, Incumbents
from modern._subsets._problem import NOISE, Problem, settle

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
    loss, tolerance = _judge(problem, subsets)
    for i in np.argsort(loss, kind="stable"):
        if loss[i] > incumbents.ceiling or loss[i] == np.inf:
            break
        incumbents.offer(Entry(tuple(subsets[i].tolist()), float(loss[i]), float(tolerance[i])))


def _judge(problem: Problem, subsets: Indices) -> tuple[Floats, Floats]:
    """Sweep each subset's own rows of R. The loss of a dependent subset is infinite."""
    terms, targets = problem.terms.of_each(subsets), problem.targets
    (count, k), r = terms.shape, problem.correlations.matrix  # type: ignore[union-attr]
    rows = np.concatenate([r[terms[:, :, None], terms[:, None]], r[terms[:, :, None], targets]], 2)
    residuals = np.ones((count, len(targets)))
    inverse_diagonal = np.zeros((count, k))
    useful = np.zeros(subsets.shape, dtype=bool)
    for i, owner in enumerate(problem.terms.owners(subsets.shape[1])):
        pivot, column = rows[:, i, i], rows[:, :, i].copy()
        squares = column[:, :i] ** 2
        room = pivot[:, None] * (1 / DEPENDENT - inverse_diagonal[:, :i])
        sound = (pivot > DEPENDENT) & (squares < room).all(axis=1)
        useful[:, owner] |= sound
        inverse = np.divide(1.0, pivot, out=np.zeros(count), where=sound)[:, None]
        inverse_diagonal[:, :i] += squares * inverse
        inverse_diagonal[:, i : i + 1] = inverse
        row = rows[:, i] * inverse
        residuals -= row[:, k:] * rows[:, i, k:]
        rows -= column[:, :, None] * row[:, None]
        rows[:, i] = row
    unchosen = (subsets[:, :, None] != targets).all(axis=1)
    noise = NOISE * (1 + np.einsum("ijk,ijk->ik", rows[:, :, k:], rows[:, :, k:])) * unchosen
    loss, tolerance = problem.judge(settle(residuals * unchosen, noise), noise)
    return np.where(useful.all(axis=1), loss, np.inf), tolerance
