"""A selection problem: users' arguments, checked and reduced to positions and correlations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from modern._data._arguments import (
    check_apart,
    check_count,
    check_option,
    one_or_several,
    positions,
    reusable,
)
from modern._data._frames import is_dask
from modern._data._incomplete import check_missing
from modern._data._messages import by_place, listing, option, warn
from modern._data._moments import Moments
from modern._data._numbers import EPS, Floats, Indices, Names
from modern._data._tables import check_columns
from modern._subsets._columns import Columns, Rows, from_moments, from_rows
from modern._subsets._quotas import Quotas, read_quotas
from modern._subsets._terms import Terms

CRITERIA: dict[str, Any] = {"redundancy": np.sum, "minimax": np.max}
"""How each criterion turns the responses' residual variances into one loss, to be minimized."""


NOISE = 32 * EPS
"""Times 1 + the squared coefficients, the rounding error allowed for in a residual variance."""


@dataclass(frozen=True, eq=False)
class Problem(Columns):
    """Predict the `targets` from some `candidates`, leaving the smallest loss.

    In interdependence analysis every variable is a target. A chosen one predicts itself exactly,
    so it adds nothing to the loss, and the same searches serve both problems.
    """

    targets: Indices
    candidates: Indices
    include: tuple[int, ...]
    interdependence: bool
    criterion: str
    standardized: bool
    quotas: Quotas | None = None

    @cached_property
    def weights(self) -> Floats:
        """What each column's share of residual variance counts for: 0 unless it is a target."""
        weights = np.zeros(len(self.names))
        sd = self.sd[self.targets]
        weights[self.targets] = 1.0 if self.standardized else (sd / sd.max()) ** 2
        return weights

    @cached_property
    def norms(self) -> Floats:
        """The diagonal of R W R, with W the weights: the costliest part of starting a search."""
        return self.correlations.squared(self.weights)

    @cached_property
    def unit(self) -> float:
        """The variance that a weight of 1 stands for."""
        largest = 1.0 if self.standardized else float(self.sd[self.targets].max())
        return largest * largest

    @property
    def one_response(self) -> bool:
        """Whether this is the regression of a single response."""
        return not self.interdependence and len(self.targets) == 1

    @property
    def testable(self) -> bool:
        """Whether there are degrees of freedom for tests: a known number of complete rows."""
        return self.n is not None and self.pair_counts is None

    @cached_property
    def largest_size(self) -> int:
        """The most variables that can be selected, with one left to predict."""
        most = len(self.candidates) + len(self.include)
        return most - (self.interdependence and most == len(self.targets))

    @cached_property
    def possible_sizes(self) -> range:
        """The sizes that the included variables, the candidates and any quotas make possible."""
        if self.quotas:
            return self.quotas.sizes(self.include, self.candidates)
        return range(len(self.include), len(self.include) + len(self.candidates) + 1)

    def allowed(self, chosen: Sequence[int], free: Indices, size: int) -> Indices:
        """Return those of `free` that any quotas let join `chosen`, in a subset up to `size`."""
        return self.quotas.allowed(chosen, free, size) if self.quotas else free

    def combine(self, residuals: Floats) -> Any:
        """Return the loss for the targets' shares of residual variance, along the last axis."""
        return CRITERIA[self.criterion](residuals * self.weights[self.targets], axis=-1)

    def judge(self, residuals: Floats, noise: Floats) -> tuple[Any, Any]:
        """Return the loss, and the distance within which another loss ties with it."""
        loss = self.combine(residuals)
        return loss, 1e-12 * loss + self.combine(np.minimum(noise, 1e-10))

    def unchosen(self, subsets: Sequence[Any] | Indices) -> Any:
        """Say which targets each subset has to predict, in an array of shape (subsets, targets)."""
        mask = np.ones((len(subsets), self.terms.p), dtype=bool)
        for row, subset in zip(mask, subsets, strict=True):
            row.put(subset, False)
        return mask[:, self.targets]

    def named(self, columns: Any) -> Names:
        """Return the names of variables."""
        return tuple(self.names[j] for j in columns)

    def check_size(self, size: Any, *, all_allowed: bool = False) -> int:
        """Return `size` if that many variables can be asked for."""
        constant = self.terms.p - int(np.count_nonzero(self.sd[: self.terms.p]))
        most = len(self.candidates) + len(self.include)
        why = ", the number of variables available"
        if most > self.largest_size and not all_allowed:
            most, why = self.largest_size, ", so that a variable is left to predict"
        if most == 0:
            raise ValueError("nothing can be selected: give more columns, or exclude fewer")
        size = check_count(size, "size", 1, most, why + " once constants are out" * (constant > 0))
        if size < len(self.include):
            raise ValueError(
                f"size is {size}, but counts the {len(self.include)} variables in include: raise it"
            )
        if self.quotas:
            self.quotas.check_size(size, self.include, self.candidates)
        return size


def settle(residuals: Floats, noise: Floats) -> Floats:
    """Keep shares of residual variance within 0 and 1, and make 0 of those that are only noise."""
    return np.where(residuals <= noise, 0.0, np.minimum(residuals, 1.0))


def pose(
    data: Any,
    *,
    criterion: str = "redundancy",
    responses: Any = None,
    include: Any = (),
    exclude: Any = (),
    terms: str = "linear",
    standardized: bool = True,
    weights: Any = None,
    intercept: bool = True,
    groups: Any = None,
    per_group: Any = None,
    missing: str | None = None,
    whole_matrix: bool = False,
    only_included: bool = False,
) -> Problem:
    """Check the arguments that the searches share.

    With `whole_matrix` the correlations are formed even for wide data. `only_included` says that
    no other variable will predict, and that the user calls the included ones ``selected``.
    """
    check_option(criterion, "criterion", list(CRITERIA))
    responses, exclude = reusable(responses), reusable(exclude)
    source = read(data, weights, terms, responses, exclude, whole_matrix, missing)
    names = source.names
    if isinstance(source, Moments):
        layout = Terms.of_matrix(terms, source)
        names = names[: layout.p]
    elif source.weighted_by:  # that column is no variable, so it is excluded already
        exclude = [name for name in one_or_several(exclude) if name not in source.weighted_by]
    given, forced, free = _roles(names, responses, include, exclude, only_included)
    if isinstance(source, Rows):
        columns = from_rows(source, terms, [*forced, *free], bool(intercept), whole_matrix)
    else:
        columns = from_moments(source, layout, bool(intercept))
    varies = columns.sd > 0
    for j in columns.terms.further:
        varies[j] = varies[columns.terms.own(j)].any()
    targets = given or range(len(names))
    if not any(varies[j] for j in targets):
        raise ValueError("every variable to be predicted is constant: give data that vary")
    if constant := [names[j] for j in sorted({*targets, *forced, *free}) if not varies[j]]:
        warn(f"set aside because constant: {listing(constant)}")
    problem = Problem(
        **vars(columns),
        targets=np.array([j for j in targets if varies[j]], dtype=np.intp),
        candidates=np.array([j for j in free if varies[j]], dtype=np.intp),
        include=tuple(j for j in forced if varies[j]),
        interdependence=not given,
        criterion=criterion,
        standardized=bool(standardized),
        quotas=read_quotas(groups, per_group, names),
    )
    if problem.quotas:
        problem.quotas.check_supply(problem.include, problem.candidates)
    return problem


def read(
    data: Any,
    weights: Any,
    terms: str,
    responses: Any,
    exclude: Any,
    whole_matrix: bool,
    missing: str | None = None,
) -> Rows | Moments:
    """Return the observations, or only their moments if that is all there is or Dask holds them."""
    missing = check_missing(missing)
    if isinstance(data, Rows):
        return data
    if isinstance(data, Moments):
        if weights is not None:
            raise ValueError(f"a matrix has no rows for {option('weights')}: give the raw data")
        return data
    if is_dask(data):
        has_factors = responses is not None and "category" in map(str, getattr(data, "dtypes", ()))
        if terms == "linear" and weights is None and not has_factors:
            return Moments.from_data(data, missing)
        raise ValueError(
            "squares, products, weights and factors need the data in memory: call .compute() first"
        )
    if whole_matrix:
        check_columns(data)
    return Rows.read(data, weights, responses, exclude, missing)


def _roles(
    names: Names, responses: Any, include: Any, exclude: Any, only_included: bool
) -> tuple[tuple[int, ...], tuple[int, ...], list[int]]:
    """Return the responses, the included variables and the candidates."""
    given = positions(responses, names, "responses")
    role = "selected" if only_included else "include"
    forced, barred = positions(include, names, role), positions(exclude, names, "exclude")
    check_apart(names, **{"responses": given, role: forced})
    check_apart(names, include=forced, exclude=barred)
    if responses is not None and not given:
        hint = by_place(python="pass None", command="leave it out", case="leave it out")
        raise ValueError(f"responses is empty: name some, or {hint} for interdependence analysis")
    taken = {*given, *forced, *barred}
    return given, forced, [] if only_included else [j for j in range(len(names)) if j not in taken]
