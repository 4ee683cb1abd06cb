"""The best subsets of several sizes, or the one that an information criterion prefers."""

import os
from collections.abc import Iterable

from modern._data._arguments import check_count
from modern._subsets._incumbents import Entry
from modern._subsets._problem import Problem
from modern._subsets._progress import Clock
from modern._subsets.exact import _breadth
from modern._subsets.exact._by_size import IncumbentsBySize
from modern._subsets.exact._outcome import Outcome, until_stopped
from modern._subsets.exact._search import Search
from modern._subsets.exact._start import first_incumbents
from modern._subsets.exact._tree import MAX_FREE_TERMS
from modern._subsets.stepwise._moves import begin

_MAX_RUNNERS_UP = 10_000
_MAX_THREADS = 1024


def check_top(top: int) -> int:
    return check_count(top, "top", 1, _MAX_RUNNERS_UP)


def check_threads(threads: int | None) -> int | None:
    return None if threads is None else check_count(threads, "threads", 1, _MAX_THREADS)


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

    If all are above it, the rank itself is searched.

    With a `penalty` and one response, seek only the least ``n log RSS + penalty * columns``, and
    return only the size that has it. A fit with no degree of freedom left comes last.
    """
    # Too many candidates for bounds are screened as a stepwise search screens them.
    root = begin(problem, searching=len(problem.candidates) > MAX_FREE_TERMS)
    wanted = sorted({max(size, len(root.chosen)) for size in sizes})
    if top == 1 and (proposals := _breadth.propose(root, wanted)):
        best = _winners(problem, proposals, wanted, penalty)
        return {len(entry.subset): Outcome([entry], entry.loss, finished=True) for entry in best}
    incumbents = first_incumbents(root, wanted, top, penalty)
    search = Search(root, incumbents, threads or cores(), clock)
    with until_stopped():
        search.run()
    return search.outcomes()


def _winners(
    problem: Problem, proposals: list[Entry], sizes: list[int], penalty: float | None
) -> list[Entry]:
    """Return each size's best proposal. Under a penalty, every size has the same winner."""
    if penalty is None and len(proposals) == len(sizes):  # none has a rival to be judged against
        return sorted(proposals, key=lambda proposal: len(proposal.subset))
    incumbents = IncumbentsBySize(problem, sizes, 1, penalty)
    incumbents.offer_each([list(proposal.subset) for proposal in proposals])
    return [incumbents.entries(size)[0] for size in sizes]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
