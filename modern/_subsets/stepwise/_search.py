"""Stepwise selection, and the scoring of a given subset."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from modern._data._arguments import check_count, positions
from modern._data._messages import listing, warn
from modern._subsets._describe import Describer, fit_of
from modern._subsets._partial import Partial
from modern._subsets._problem import Problem, pose
from modern._subsets._progress import Clock, Progress
from modern._subsets._responses import takes_any_response
from modern._subsets._results import Path, Subset
from modern._subsets.stepwise._moves import begin, best_elimination, climb


@takes_any_response
def stepwise(
    data: Any,
    size: int,
    *,
    criterion: str = "redundancy",
    responses: Any = None,
    include: Any = (),
    exclude: Any = (),
    terms: str = "linear",
    standardize: bool = True,
    switch: int = 0,
    back_to: int | None = None,
    start: Any = (),
    progress: Callable[[Progress], None] | None = None,
    weights: Any = None,
    intercept: bool = True,
    missing: str | None = None,
) -> Path:
    """Add the best variable until `size` are chosen, switching and eliminating if asked.

    The arguments not listed here are those of :func:`best_subset`.

    Parameters
    ----------
    switch : int
        After each addition, exchange up to this many variables at once while that improves.
    back_to : int, optional
        Then eliminate the least useful variable until this many are left. With `size` equal to
        the number of candidates, that is backward selection.
    start : names
        Variables to begin with. Unlike those in `include` they can be switched out or eliminated,
        as idepstep's obligatory variables can.

    Returns
    -------
    Path
        Every step, and the final subset. An exact fit, or a lack of independent candidates, ends
        the additions early with a warning.

    Notes
    -----
    The result need not be the best subset of its size. Data with more columns than rows are
    never turned into a matrix of correlations.

    References
    ----------
    A. Bartkowiak, The choice of representative variables by stepwise regression. L. Duncan and
    J. E. Dunn, Stepwise regressor selection for interdependence analysis and multivariate
    multiple regression.

    Examples
    --------
    >>> from modern import Moments
    >>> r = Moments.from_matrix([[1, 0.5, 0.2], [0.5, 1, 0.6], [0.2, 0.6, 1]], names="abc")
    >>> [step.selected for step in stepwise(r, 2, switch=1).steps]
    [('b',), ('b', 'a'), ('a', 'c')]
    """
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
        missing=missing,
    )
    size = problem.check_size(size, all_allowed=back_to is not None)
    switch = check_count(switch, "switch", 0)
    return _path(walk(problem, size, switch, back_to, start, progress), size)


@takes_any_response
def evaluate(
    data: Any,
    selected: Any,
    *,
    responses: Any = None,
    terms: str = "linear",
    criterion: str = "redundancy",
    standardize: bool = True,
    weights: Any = None,
    intercept: bool = True,
    missing: str | None = None,
) -> Subset:
    """Score the variables `selected`. The other arguments are those of :func:`best_subset`.

    A variable that depends on those named before it is set aside with a warning.

    Examples
    --------
    >>> from modern import Moments
    >>> evaluate(Moments.from_matrix([[1, 0.5], [0.5, 1]]), [0]).redundancy
    0.25
    """
    problem = pose(
        data,
        criterion=criterion,
        responses=responses,
        include=selected,
        terms=terms,
        standardized=standardize,
        weights=weights,
        intercept=intercept,
        missing=missing,
        only_included=True,
    )
    return Describer(problem).subset(begin(problem, searching=False))


def walk(
    problem: Problem,
    size: int,
    switch: int,
    back_to: int | None,
    start: Any,
    progress: Callable[[Progress], None] | None,
) -> Iterator[Partial]:
    """Yield the first state, then each on the way up to `size`, and down to `back_to`."""
    floor = size if back_to is None else check_back_to(problem, back_to, size)
    state, clock = begin(problem, _check_start(problem, start, size)), Clock(None, progress)
    clock.status = lambda: Progress(
        len(state.chosen) / size, problem.named(state.chosen), fit_of(state)["loss"]
    )
    yield state
    for state in climb(state, size, switch, clock.poll):  # noqa: B020
        yield state
    while len(state.chosen) > floor and (fewer := best_elimination(state)):
        yield (state := fewer)
        clock.poll()


def check_back_to(problem: Problem, back_to: Any, size: int) -> int:
    """Return `back_to` if elimination from `size` can end there."""
    why = ", between the number included and size"
    return check_count(back_to, "back_to", len(problem.include), size, why)


def _check_start(problem: Problem, start: Any, size: int) -> list[int]:
    """Return the variables of `start` that are not included anyway."""
    named = positions(start, problem.names[: problem.terms.p], "start")
    first = [j for j in named if j not in problem.include and problem.sd[j] > 0]
    if barred := [j for j in first if j not in problem.candidates]:
        names = listing(problem.named(barred))
        raise ValueError(f"start names {names}, excluded or a response: take it out of one")
    if len(first) + len(problem.include) > size:
        raise ValueError(f"size is {size}, but counts the variables in start and include: raise it")
    return first


def _path(states: Iterator[Partial], size: int) -> Path:
    """Describe a walk, with a step for each variable that it began with."""
    peak = next(states)
    describer, state, steps = Describer(peak.problem), Partial.empty(peak.problem), []
    for j in peak.chosen:
        before, state = state, state.add_each([j])
        steps.append(describer.step(before, state, "include"))
    state = peak
    for moved in states:
        step, state = describer.step(state, moved), moved
        if step.action == "switch":
            steps[-1] = replace(steps[-1], replaced=True)
        if step.action != "remove":
            peak = state
        steps.append(step)
    if len(peak.chosen) < size:
        why = "the others depend on them" if peak.residuals.any() else "they fit exactly"
        warn(f"the search stopped at {len(peak.chosen)} of {size} variables: {why}")
    return Path(tuple(steps), describer.subset(state))
