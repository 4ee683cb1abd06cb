"""The best subset of every size."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from modern._data._arguments import check_option, plain, reusable
from modern._data._messages import option, warn
from modern._regression._information import penalty
from modern._subsets._columns import Rows
from modern._subsets._problem import Problem, pose, read
from modern._subsets._progress import Progress
from modern._subsets._quotas import reusable_quotas
from modern._subsets._responses import takes_any_response
from modern._subsets.sizes import _information as information
from modern._subsets.sizes._method import Method, Report
from modern._subsets.sizes._results import Sizes
from modern._subsets.stepwise._search import check_back_to


@takes_any_response
def best_by_size(
    data: Any,
    sizes: Iterable[int] | int | None = None,
    *,
    criterion: str = "redundancy",
    responses: Any = None,
    include: Any = (),
    exclude: Any = (),
    terms: str = "linear",
    standardize: bool = True,
    top: int = 1,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    weights: Any = None,
    intercept: bool = True,
    groups: Mapping[Any, Any] | None = None,
    per_group: Any = None,
    missing: str | None = None,
    by: str | None = None,
    method: str = "exact",
    switch: int = 0,
    back_to: int | None = None,
    start: Any = (),
    seed: int = 0,
) -> Sizes:
    """Find the best subset of each size, so that one of them can be chosen.

    The arguments not listed here are those of :func:`best_subset`.

    Parameters
    ----------
    sizes : iterable of int, or int, optional
        The sizes, or the largest of them. By default all from 1 that the data's rank and any
        `groups` allow. A factor counts once. Size 0 is the model without predictors.
    time_limit : float, optional
        Seconds for all the sizes together, and again for each fold of a cross-validation.
    by : {"bic", "aic"}, optional
        Seek only the subset that this criterion prefers, which is faster. With factors it weighs
        every subset, and not only the best of each size.
    method : {"exact", "stepwise", "local"}
        The search: that of :func:`best_subset`; that of :func:`stepwise`, which takes `switch`,
        `back_to` and `start`; or that of :func:`local_search`, which takes `seed`. A stepwise
        search takes no `groups`.

    Returns
    -------
    Sizes

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=(100, 6))
    >>> x[:, 5] += x[:, 1] - x[:, 3]
    >>> sizes = best_by_size(x, responses=5)
    >>> sizes.choose("bic").selected, sizes.choose("cv", one_se=True).selected
    ((1, 3), (1, 3))
    """
    options = {
        "criterion": criterion,
        "responses": responses,
        "include": include,
        "exclude": exclude,
        "terms": terms,
        "standardized": standardize,
        "intercept": intercept,
        "groups": groups,
        "per_group": per_group,
    }
    search = Method(method, top, time_limit, threads, switch, back_to, reusable(start) or (), seed)
    return search_by_size(
        data, sizes, options, search, weights=weights, missing=missing, by=by, progress=progress
    )


def search_by_size(
    data: Any,
    sizes: Iterable[int] | int | None,
    options: dict[str, Any],
    method: Method,
    *,
    weights: Any = None,
    missing: str | None = None,
    by: str | None = None,
    progress: Report = None,
) -> Sizes:
    """As :func:`best_by_size`, with the `options` of `pose` and the search gathered."""
    options = options | {
        role: reusable(options[role]) for role in ("responses", "include", "exclude")
    }
    options |= reusable_quotas(options.get("groups"), options.get("per_group"))
    how = {key: options[key] for key in ("terms", "responses", "exclude")}
    source = read(data, weights, **how, **method.layout, missing=missing)
    problem = pose(source, **options, **method.layout)
    method.check_suits(problem)
    wanted = _check_sizes(problem, sizes, method)
    if wanted[-1] > problem.largest_size:  # elimination may start where nothing is left to predict
        method, wanted = replace(method, up_to=wanted[-1]), wanted[:-1] or [problem.largest_size]
    left_out = frozenset(all_sizes(problem)) - {*wanted}
    charge = None if by is None else _penalty(problem, by)
    if by is not None:  # an exact fit of as many columns as rows has no criterion
        wanted = [k for k in wanted if k < (problem.n or 0) - problem.intercept] or wanted
    subsets, interrupted = method.subsets(problem, wanted, progress, charge)
    if sizes is not None and by is None and max(subsets) < wanted[-1] and not interrupted:
        why = "they fit exactly" if subsets[max(subsets)].loss == 0 else "the others depend on them"
        warn(f"only {max(subsets)} of {wanted[-1]} variables were selected: {why}")
    if isinstance(source, Rows):
        copied = None if source.weights is None else source.weights.copy()
        source = replace(source, values=source.values.copy(), weights=copied)
    kept = vars(source) if isinstance(source, Rows) else source
    constants = information.constants(problem)
    found = Sizes(subsets, kept, options, vars(method), constants, by, interrupted, {}, left_out)
    if by is None:
        return found
    winner = found._least(by)
    return replace(found, subsets={len(winner.selected): winner})


def all_sizes(problem: Problem) -> range:
    """Return the sizes above 0 that can be selected and leave something to predict."""
    possible = problem.possible_sizes
    return range(max(possible[0], 1), min(problem.largest_size, possible[-1]) + 1)


def _check_sizes(problem: Problem, sizes: Iterable[int] | int | None, method: Method) -> list[int]:
    """Return the sizes in rising order."""
    everything = method.back_to is not None
    possible = problem.possible_sizes
    if sizes is None:
        most = min(problem.largest_size, possible[-1])
        sizes = possible[-1] if everything else max(most, 1)
    if isinstance(sizes, str) or not isinstance(sizes, Iterable):
        largest = problem.check_size(sizes, all_allowed=everything)
        lowest = check_back_to(problem, method.back_to, largest) if everything else 1
        return list(range(max(possible[0], lowest, 1), largest + 1))
    if isinstance(sizes, range) and sizes and sizes[-1]:  # so that the refusal names its end
        problem.check_size(sizes[-1], all_allowed=everything)
    checked = set()
    for size in map(plain, sizes):
        is_empty = type(size) is int and size == 0 and 0 in possible
        checked.add(0 if is_empty else problem.check_size(size, all_allowed=everything))
    if not any(checked):
        raise ValueError("sizes has none above 0: give some, or None for all")
    return sorted(checked)


def _penalty(problem: Problem, by: str) -> float:
    if by in ("cp", "adj_r2", "cv"):
        raise ValueError(f"{by} needs every size: search without `by`, then call .choose({by!r})")
    check_option(by, option("by"), ("bic", "aic"))
    information.check_defined(by, problem.one_response, problem.n)
    return penalty(by, problem.n or 0)
