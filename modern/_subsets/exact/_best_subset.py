"""The best subset of a given size, proved."""

from collections.abc import Callable, Mapping
from typing import Any

from modern._subsets._describe import Describer
from modern._subsets._problem import pose
from modern._subsets._progress import Clock, Progress
from modern._subsets._responses import takes_any_response
from modern._subsets._results import Subset
from modern._subsets.exact._all_sizes import check_threads, check_top, search_sizes
from modern._subsets.exact._outcome import ranked, warn_if_fewer


@takes_any_response
def best_subset(
    data: Any,
    size: int,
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
) -> Subset:
    """Find the `size` variables that best predict the responses, by branch and bound.

    Parameters
    ----------
    data : array or DataFrame of shape (n, p), or Moments
        Variables are named by column, or by position from 0 for a bare array. With `responses`, a
        Categorical column is a factor: its dummies enter together, and count once in `size`.
    size : int
        How many to select, counting those in `include`.
    criterion : {"redundancy", "minimax"}
        The largest mean R^2, or the smallest worst residual.
    responses : names, values or str, optional
        What to predict. By default all that is not selected, which is interdependence analysis.
        As in a regression, they may also be values for each row, or a formula of plain names, such
        as ``"y ~ a + b + c"``, which lists the candidates and by default drops rows with gaps.
    include, exclude : names
        Variables that must be, and must not be, selected. The excluded are still predicted.
    terms : {"linear", "squares", "products", "quadratic"}
        What else of the selected variables predicts. These are built from raw data; Moments must
        hold them already, as the variables, their squares, then x1x2, x1x3, ...
    standardize : bool
        If False, residual variances are judged in the data's own units.
    top : int
        How many subsets to rank, up to 10,000. The others are in ``runners_up``.
    time_limit : float, optional
        Seconds after which the best so far is returned, as it is on Ctrl-C.
    threads : int, optional
        By default one for each core. The result does not depend on it.
    progress : callable, optional
        Called with a :class:`Progress` while the search runs.
    weights : array of shape (n,), or a column's name, optional
        Weighted least squares. A row of weight 0 is no observation.
    intercept : bool
        If False, the fits go through the origin, and R^2 is measured about 0.
    groups : mapping of a name to columns, optional
        Sets of variables, such as regions or scales, that `per_group` applies to. No column may
        be in two. Columns that are in none may be selected freely.
    per_group : int, (least, most), or a mapping of a group's name to either
        How many to select from each group, counting those in `include`. ``(1, None)`` means at
        least one. A group that a mapping leaves out has no quota. A demand that no subset of
        `size` can meet raises a ValueError that names it.
    missing : {"raise", "drop", "em"}, optional
        What to do with gaps: refuse them, which is the default; drop their rows; or search the
        covariances that :meth:`Moments.from_data` estimates from every value. "em" takes linear
        terms with an intercept, and no weights or factors.

    Returns
    -------
    Subset
        ``optimal`` says whether the search finished; ``gap`` bounds what it may have missed.

    Notes
    -----
    Ties go to the lowest column positions. A dependent variable is never selected, so fewer than
    `size` are returned, with a warning, if the data do not have that rank. A factor is
    dependent only if it adds nothing to the other selected variables.

    References
    ----------
    A. Bartkowiak, Interdependence examinations by analysis of regression. G. M. Furnival and
    R. W. Wilson, Regressions by leaps and bounds, Technometrics 16 (1974), 499-511.

    Examples
    --------
    >>> from modern import Moments
    >>> r = Moments.from_matrix([[1, 0.5, 0.2], [0.5, 1, 0.6], [0.2, 0.6, 1]], names="abc")
    >>> best = best_subset(r, 2)
    >>> best.selected, round(best.redundancy, 4), best.optimal
    (('a', 'c'), 0.5104, True)
    >>> best_subset(r, 2, groups={"coast": ["a", "c"], "inland": ["b"]}, per_group=1).selected
    ('a', 'b')
    """
    clock = Clock(time_limit, progress)
    top, threads = check_top(top), check_threads(threads)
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
        whole_matrix=True,
    )
    size = problem.check_size(size)
    [outcome] = search_sizes(problem, [size], top, threads, clock).values()
    warn_if_fewer(outcome, size)
    return ranked(Describer(problem), outcome)
