"""A selection problem: users' arguments, checked and reduced to positions and correlations."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from modern._data._arguments import check_apart, check_count, check_option, positions
from modern._data._messages import listing, warn
from modern._data._moments import Moments, is_dask
from modern._data._numbers import EPS, Floats, Indices, Names
from modern._data._scaling import correlate, standardize
from modern._data._tables import as_table, check_columns, check_width, notice_matrix
from modern._subsets._correlations import Dense, Factored
from modern._subsets._terms import Terms

CRITERIA: dict[str, Any] = {"redundancy": np.sum, "minimax": np.max}
"""How each criterion turns the responses' residual variances into one loss, to be minimized."""


NOISE = 32 * EPS
"""Times 1 + the squared coefficients, the rounding error allowed for in a residual variance."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Predict the `targets` from some `candidates`, leaving the smallest loss.

    In interdependence analysis every variable is a target. A chosen one predicts itself exactly,
    so it adds nothing to the loss, and the same searches serve both problems.
    """

    correlations: Dense | Factored
    terms: Terms
    names: Names  # of every column, squares and products too
    n: int | None
    mean: Floats | None
    sd: Floats
    centred: bool  # whether the squares and products are those of standardized variables
    targets: Indices
    candidates: Indices
    include: tuple[int, ...]
    interdependence: bool
    criterion: str
    standardized: bool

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

    def combine(self, residuals: Floats) -> Any:
        """Return the loss for the targets' shares of residual variance, along the last axis."""
        return CRITERIA[self.criterion](residuals * self.weights[self.targets], axis=-1)

    def judge(self, residuals: Floats, noise: Floats) -> tuple[Any, Any]:
        """Return the loss, and the distance within which another loss ties with it."""
        loss = self.combine(residuals)
        return loss, 1e-12 * loss + self.combine(np.minimum(noise, 1e-10))

    def named(self, columns: Any) -> Names:
        """Return the names of columns."""
        return tuple(self.names[j] for j in columns)

    def check_size(self, size: Any, *, all_allowed: bool = False) -> int:
        """Return `size` if that many variables can be asked for."""
        constant = self.terms.p - int(np.count_nonzero(self.sd[: self.terms.p]))
        most = len(self.candidates) + len(self.include)
        why = ", the number of variables available"
        if self.interdependence and most == len(self.targets) and not all_allowed:
            most, why = most - 1, ", so that a variable is left to predict"
        if most == 0:
            raise ValueError("nothing can be selected: give more columns, or exclude fewer")
        size = check_count(size, "size", 1, most, why + " once constants are out" * (constant > 0))
        if size < len(self.include):
            raise ValueError(
                f"size is {size}, but counts the {len(self.include)} variables in include: raise it"
            )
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
    whole_matrix: bool = False,
    only_included: bool = False,
) -> Problem:
    """Check the arguments that the searches share.

    With `whole_matrix` the correlations are formed even for wide data. `only_included` says that
    no other variable will predict, and that the user calls the included ones ``selected``.
    """
    check_option(criterion, "criterion", list(CRITERIA))
    if is_dask(data) and terms != "linear":
        raise ValueError("squares and products need the data in memory: call .compute() first")
    if isinstance(data, Moments) or is_dask(data):
        data = Moments.from_data(data)
        layout = Terms.of_matrix(terms, data)
        names = data.names[: layout.p]
    else:
        if whole_matrix:
            check_columns(data)
        data, names = as_table(data)
        notice_matrix(data)

    given = positions(responses, names, "responses")
    role = "selected" if only_included else "include"
    forced, barred = positions(include, names, role), positions(exclude, names, "exclude")
    check_apart(names, **{"responses": given, role: forced})
    check_apart(names, include=forced, exclude=barred)
    if responses is not None and not given:
        raise ValueError("responses is empty: name some, or pass None for interdependence analysis")
    taken = {*given, *forced, *barred}
    free = [] if only_included else [j for j in range(len(names)) if j not in taken]

    if isinstance(data, Moments):
        columns = _from_moments(data, layout)
    else:
        columns = _from_rows(data, names, Terms(terms, len(names), [*forced, *free]), whole_matrix)
    varies = columns["sd"] > 0
    targets = given or range(len(names))
    if not any(varies[j] for j in targets):
        raise ValueError("every variable to be predicted is constant: give data that vary")
    if constant := [names[j] for j in sorted({*targets, *forced, *free}) if not varies[j]]:
        warn(f"set aside because constant: {listing(constant)}")
    return Problem(
        **columns,
        targets=np.array([j for j in targets if varies[j]], dtype=np.intp),
        candidates=np.array([j for j in free if varies[j]], dtype=np.intp),
        include=tuple(j for j in forced if varies[j]),
        interdependence=not given,
        criterion=criterion,
        standardized=bool(standardized),
    )


def _from_moments(moments: Moments, terms: Terms) -> dict[str, Any]:
    return {
        "correlations": Dense(moments.correlation),
        "terms": terms,
        "names": moments.names,
        "n": moments.n,
        "mean": moments.mean,
        "sd": moments.std,
        "centred": False,
    }


def _from_rows(values: Floats, names: Names, terms: Terms, whole_matrix: bool) -> dict[str, Any]:
    n = len(values)
    z, origin, shift, spread = standardize(values)
    mean = origin + shift
    if not terms.linear:
        # Built from standardized variables, the terms span the same space whatever the offsets.
        more, origin, shift, more_spread = standardize(terms.expand(z * np.sqrt(n - 1)))
        z, mean, spread = (
            np.hstack([z, more]),
            np.r_[mean, origin + shift],
            np.r_[spread, more_spread],
        )
    whole_matrix = whole_matrix or n >= z.shape[1]
    if whole_matrix:
        check_width(z.shape[1])
    return {
        "correlations": Dense(correlate(z)) if whole_matrix else Factored(z),
        "terms": terms,
        "names": terms.names(names),
        "n": n,
        "mean": mean,
        "sd": spread * np.sqrt(n / (n - 1)),
        "centred": True,
    }
