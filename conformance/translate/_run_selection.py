"""The three ports that select subsets, behind modern's conventions."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

import legacy
import modern
from conformance._constants import refuse_constants
from conformance.translate._calling_sequences import (
    call_idep,
    call_idepstep,
    expand,
    refuse_constant_terms,
)
from conformance.translate._fallback import warn
from conformance.translate._repairs import of_big_number
from conformance.translate._stepwise import ADDED, ELIMINATED, OBLIGATORY
from conformance.translate._storage import TERMS, pack
from legacy import Matrix, iml
from modern._internals import CRITERIA, Floats, Names, Terms, as_table, check_count, positions

_ACTIONS = {OBLIGATORY: "include", ADDED: "add", ELIMINATED: "remove"}


def run_idep(data: Any, size: int, *, terms: str = "linear") -> modern.Subset:
    """Run :func:`legacy.idep`; compare ``best_subset(data, size, criterion="minimax")``.

    The selection and the R^2 are idep's, unclipped. It has no coefficients or tests, so those
    come from :mod:`legacy.iml`. Where it assigns no result (I4), ValueError is raised.

    Examples
    --------
    >>> r = modern.Moments.from_matrix([[1, 0.5, 0.2], [0.5, 1, 0.6], [0.2, 0.6, 1]], names="abc")
    >>> run_idep(r, 1).selected
    ('b',)
    """
    given = _Given.of(data, terms)
    p = given.terms.p
    size = check_count(size, "size", 1, p - 1)
    optind, res = call_idep(legacy, p, size, pack(given.correlations), *_flags(terms))
    left = {i: res[i] for i in range(1, p + 1) if i not in optind}
    subset = _with_criteria(given.subset(list(optind), left, "minimax"), data, terms=terms)
    return replace(subset, optimal=True, gap=0.0)


def run_idepstep(
    data: Any,
    size: int,
    *,
    start: Any = (),
    back_to: int | None = None,
    standardize: bool = True,
    eps: float = 1e-10,
    table1: bool = False,
) -> modern.Path:
    """Run :func:`legacy.idepstep`; compare ``stepwise(data, size, criterion="minimax")``.

    `start` names the obligatory variables. Coefficients and tests come from :mod:`legacy.iml`.
    """
    given = _Given.of(data)
    p, sd = given.terms.p, np.ones(given.terms.p) if standardize else given.sd
    size = check_count(size, "size", 1, p)
    sizes = size, size if back_to is None else check_count(back_to, "back_to", 0, size)
    products = np.array(list(given.correlations)) * sd * sd[:, None]
    obligatory = [j + 1 for j in positions(start, given.names, "start")]
    warn(of_big_number(products, obligatory, sizes, eps))
    a = pack(products.tolist())
    reports = call_idepstep(legacy, p, a, obligatory, sizes, eps, table1=table1)[0]
    chosen: list[int] = []
    steps, subset = [], given.subset([], dict.fromkeys(range(1, p + 1), 1.0), "minimax", sd)
    for report in reports:
        if report.flag in _ACTIONS:
            before, chosen = chosen, [*chosen, report.variable]
            if report.flag == ELIMINATED:
                chosen = [i for i in before if i != report.variable]
            # While obligatory variables are entering, the port marks the later ones too.
            left = {i: residual / sd[i - 1] ** 2 for i, residual in report.residuals.items()}
            if pending := [i for i in report.members if i not in chosen]:
                swept = iml.sweep(given.correlations, chosen)
                left |= {i: swept[i, i] for i in pending}
            subset = given.subset(chosen, dict(sorted(left.items())), "minimax", sd)
            steps.append(given.step(_ACTIONS[report.flag], before, chosen, subset))
    return modern.Path(tuple(steps), _with_criteria(subset, data, standardize=standardize))


def run_duncan_dunn(
    data: Any, size: int, *, criterion: str = "redundancy", responses: Any = None, switch: int = 0
) -> modern.Path:
    """Run :func:`legacy.iml.forward_selection`; compare :func:`modern.stepwise`."""
    given = _Given.of(data)
    iy = [j + 1 for j in positions(responses, given.names, "responses")] or None
    order = check_count(switch, "switch", 0)
    rows = iml.forward_selection(given.correlations, size, IY=iy, criterion=criterion, order=order)
    steps: list[modern.Step] = []
    before: Sequence[int] = ()
    for row in rows:
        left = {i: 1 - r2 for i, r2 in zip(row.IY, row.r2, strict=True)}
        subset = given.subset(row.IX, left, criterion)
        step = given.step("switch" if row.switched else "add", before, row.IX, subset)
        steps.append(replace(step, replaced=row.replaced))
        before = row.IX
    return modern.Path(
        tuple(steps), _with_criteria(subset, data, responses=responses if iy else None)
    )


def _with_criteria(subset: modern.Subset, data: Any, **options: Any) -> modern.Subset:
    """Let a port's subset give RM, RV, GCD and the generalized variances, computed by modern."""
    with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
        scored = modern.evaluate(data, subset.selected, **options)
    return replace(subset, _fit=scored._fit, _one_response=scored._one_response)


def _flags(terms: str) -> tuple[bool, bool]:
    return next(flags for flags, word in TERMS.items() if word == terms)


@dataclass(frozen=True)
class _Given:
    """The data as the ports take them. Raw data go through the paper's own recursion."""

    names: Names
    terms: Terms
    correlations: Matrix
    sd: Floats
    mean: Floats | None
    n: int | None

    @classmethod
    def of(cls, data: Any, terms: str = "linear") -> "_Given":
        if isinstance(data, modern.Moments):
            refuse_constants([data.std, np.zeros_like(data.std)], data.names)
            correlations = iml.correlation(Matrix.of(data.correlation.tolist()))
            layout = Terms.of_matrix(terms, data)
            return cls(data.names, layout, correlations, data.std, data.mean, data.n)
        values, names = as_table(data)
        refuse_constant_terms(values, names, *_flags(terms))
        layout, n = Terms(terms, len(names), range(len(names))), len(values)
        sscp, mean = iml.sscp(Matrix.of(expand(values.tolist(), *_flags(terms))))
        sd = np.sqrt(np.diag(np.array(list(sscp))) / (n - 1))
        return cls(layout.names(names), layout, iml.correlation(sscp), sd, np.array(list(mean)), n)

    def named(self, numbers: Any) -> Names:
        return tuple(self.names[i - 1] for i in numbers)

    def subset(
        self,
        chosen: Sequence[int],
        left: dict[int, float],
        criterion: str,
        sd: Floats | None = None,
    ) -> modern.Subset:
        """Describe `chosen`, which leave these shares of the responses' variances."""
        x, y = self.terms.of([i - 1 for i in chosen]), [i - 1 for i in left]
        rows, columns = [self.names[j] for j in x], list(self.named(left))
        b, p = np.zeros((len(x), len(y))), None
        if x and y:
            found = iml.statistics(self.correlations, [j + 1 for j in x], list(left), self.n)
            b, p = np.array(list(found.B)), found.p
        coef = b * self.sd[y] / self.sd[x, None]
        shares = np.array(list(left.values()) or [0.0])
        return modern.Subset(
            selected=self.named(chosen),
            redundancy=1 - float(shares.mean()),
            min_r2=1 - float(shares.max()),
            loss=float(
                CRITERIA[criterion](shares * (1 if sd is None else sd[y] ** 2), initial=0.0)
            ),
            r2=pd.Series(1 - shares[: len(y)], columns, name="r2"),
            coef=pd.DataFrame(coef, rows, columns),
            intercept=None
            if self.mean is None
            else pd.Series(self.mean[y] - self.mean[x] @ coef, columns, name="intercept"),
            p_values=pd.Series(list(p) if p else np.nan, rows, float, "p_value")
            if self.n
            else None,
            n=self.n or None,
        )

    def step(self, action: str, before: Any, after: Any, subset: modern.Subset) -> modern.Step:
        added = self.named(i for i in after if i not in before)
        tests = subset.p_values
        return modern.Step(
            action=action,
            added=added,
            removed=self.named(i for i in before if i not in after),
            selected=subset.selected,
            redundancy=subset.redundancy,
            min_r2=subset.min_r2,
            loss=subset.loss,
            p_value=float(tests.iloc[-1]) if added and tests is not None else None,
        )
