"""The best subsets of several sizes, or the one that an information criterion prefers."""

from collections.abc import Iterable
from math import inf, log

from modern._subsets._problem import Problem
from modern._subsets._progress import Clock
from modern._subsets.exact._search import Outcome, search


def search_sizes(
    problem: Problem,
    sizes: Iterable[int],
    top: int,
    threads: int | None,
    clock: Clock,
    *,
    penalty: float | None = None,
) -> dict[int, Outcome]:
    """Find the `top` best independent subsets of each size. Sizes above the rank are left out.

    With a `penalty` and one response, seek only the least ``n log RSS + penalty * columns``, and
    return only the size that has it.
    """
    outcomes = {}
    for size in sorted(set(sizes)):
        outcome = search(problem, size, top, threads, clock)
        outcomes[len(outcome.entries[0].subset)] = outcome
    if penalty is None:
        return outcomes

    def information(size: int) -> float:
        loss = outcomes[size].entries[0].loss
        return (problem.n or 0) * log(loss) + penalty * problem.terms.count(size) if loss else -inf

    winner = min(outcomes, key=information)
    return {winner: outcomes[winner]}
