"""A good subset of a given size, quickly and without proof."""

from collections.abc import Callable, Mapping
from math import comb
from typing import Any

from modern._data._arguments import check_count
from modern._subsets._describe import Describer
from modern._subsets._problem import Problem, pose
from modern._subsets._progress import Clock, Progress
from modern._subsets._responses import takes_any_response
from modern._subsets._results import Subset
from modern._subsets.exact._outcome import Outcome, ranked, until_stopped, warn_if_fewer
from modern._subsets.exact._principal import root_bounds
from modern._subsets.exact._start import first_incumbents, select_stepwise
from modern._subsets.local._restarts import LocalSearch
from modern._subsets.stepwise._moves import begin


@takes_any_response
def local_search(
    data: Any,
    size: int,
    *,
    criterion: str = "redundancy",
    responses: Any = None,
    include: Any = (),
    exclude: Any = (),
    terms: str = "linear",
    standardize: bool = True,
    restarts: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    weights: Any = None,
    intercept: bool = True,
    groups: Mapping[Any, Any] | None = None,
    per_group: Any = None,
    missing: str | None = None,
) -> Subset:
    """Seek the best `size` variables by exchanges and random restarts, without proof.

    The arguments not listed here are those of :func:`best_subset`.

    Parameters
    ----------
    restarts : int, optional
        How often to start again from a random change to the best subset so far. By default 100,
        or 10 where each is slow: with factors, squares or products, or with more than about 300
        variables to predict.
    seed : int
        The same seed gives the same result, unless `time_limit` ends the search.

    Returns
    -------
    Subset
        ``optimal`` is False. ``gap`` is what the principal components say may have been missed.

    Notes
    -----
    Unless it is stopped, the result is at least as good as that of ``stepwise(switch=1)``, which
    takes no `groups`. Nothing is compiled, and data with more columns than rows are never turned
    into a matrix.

    References
    ----------
    F. Glover, Tabu search, part I, ORSA Journal on Computing 1 (1989), 190-206.

    Examples
    --------
    >>> from modern import Moments
    >>> r = Moments.from_matrix([[1, 0.5, 0.2], [0.5, 1, 0.6], [0.2, 0.6, 1]], names="abc")
    >>> local_search(r, 2).selected
    ('a', 'c')
    """
    clock = Clock(time_limit, progress)
    seed = check_count(seed, "seed", 0)
    restarts = None if restarts is None else check_count(restarts, "restarts", 0)
    problem = pose(
        data,
        criterion=criterion,
        responses=responses,
        include=include,
        exclude=exclude,
        terms=terms,
        standardized=standardize,
        weights=weights,
        intercept=intercept,
        groups=groups,
        per_group=per_group,
        missing=missing,
    )
    size = problem.check_size(size)
    outcome = search_locally(problem, size, restarts, seed, clock)
    warn_if_fewer(outcome, size)
    return ranked(Describer(problem), outcome)


def search_locally(
    problem: Problem, size: int, restarts: int | None, seed: int, clock: Clock
) -> Outcome:
    """Find a good independent subset of `size`, or of the rank if that is lower."""
    root = begin(problem, searching=False)
    incumbents = first_incumbents(root, [size])
    [size] = incumbents.sizes
    search = LocalSearch(root, incumbents, size, seed, clock.poll)
    if restarts is None:
        subsets = comb(len(problem.candidates), size - len(root.chosen))
        restarts = min(100 if search.uses_tabu else 10, subsets)

    def status() -> Progress:
        best, done = incumbents.leader(), min(search.restarts / (restarts + 1), 1.0)
        return Progress(done, problem.named(best.subset), best.loss * problem.unit)

    clock.status = status
    with until_stopped():
        for _ in select_stepwise(root, incumbents, size, 0, clock.poll):
            pass
        while search.restarts <= restarts:
            search.advance()
    best = incumbents.leader()
    return Outcome([best], min(root_bounds(root, [size])[size], best.loss), finished=False)
