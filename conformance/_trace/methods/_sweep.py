"""The sweep, in the two conventions that the ports use."""

from collections.abc import Sequence
from dataclasses import dataclass

from conformance._claims.methods import Job
from conformance._trace._arithmetic import Term, square
from conformance._trace._steps import Cell, Formulae, Panel, draw, fitting, terms
from conformance._watch._events import Pivot, State


@dataclass(frozen=True)
class Convention:
    """The signs that a sweep gives to the pivot, to its row and to its column."""

    pivot: int
    row: int
    column: int
    symmetric: bool
    matrix: str  # what the port calls it

    @property
    def formulae(self) -> Formulae:
        sign, a = {1: "", -1: "−"}, self.matrix
        return (
            ("The pivot", f"{a}[k,k] ← {sign[self.pivot]}1 / {a}[k,k]"),
            ("Its row", f"{a}[k,j] ← {sign[self.row]}{a}[k,j] / {a}[k,k]"),
            ("Its column", f"{a}[i,k] ← {sign[self.column]}{a}[i,k] / {a}[k,k]"),
            ("The rest", f"{a}[i,j] ← {a}[i,j] − {a}[i,k] × {a}[k,j] / {a}[k,k]"),
        )

    def arithmetic(self, state: State, k: int, i: int, j: int) -> tuple[int, Term]:
        """Return which formula gives an element, and that formula with the numbers in."""
        a = terms(state)
        if k not in (i, j):
            return 3, a(i, j) - a(i, k) * a(k, j) / a(k, k)
        if i == j:
            return 0, self.pivot / a(k, k)
        formula, sign = (1, self.row) if i == k else (2, self.column)
        return formula, a(i, j) / a(k, k) if sign > 0 else -(a(i, j) / a(k, k))


SYMMETRIC = Convention(-1, 1, 1, symmetric=True, matrix="a")
REVERSE = Convention(-1, -1, -1, symmetric=True, matrix="a")
IML = Convention(1, 1, -1, symmetric=False, matrix="S")


def swept_panel(name: str, event: State | Pivot, convention: Convention, job: Job) -> Panel:
    """Draw the swept variables first, so that inverse, coefficients and residuals are blocks."""
    state, k = (event.before, event.k) if isinstance(event, Pivot) else (event, None)
    inside = [i for i in state.inside if i != k]
    if k is not None and k not in state.inside:
        inside.append(k)
    of_sums = job.method.needs_rows or not (
        job.options.get("standardize", True) or job.data.is_matrix
    )
    every = range(len(state.rows))
    order = inside + [i for i in every if i not in inside]
    order = fitting(order, every[-1], *([] if k is None else [k]))

    def explain(cell: Cell, i: int, j: int) -> None:
        cell.about = _meaning(state.rows, inside, i, j, convention, of_sums)
        if convention.symmetric and order.index(j) > order.index(i):
            cell.marks.add("mirrored")
        if k is not None:
            cell.formula, cell.arithmetic = convention.arithmetic(state, k, i, j)
            if k in (i, j):
                cell.marks.add("pivot" if i == j else "cross")

    panel = draw(name, event, order, order, explain)
    panel.packed = convention.symmetric
    if inside:
        swept = len(set(order) & set(inside))
        panel.heights = panel.widths = (swept, len(order) - swept)
        panel.labels = (
            ("−inverse" if convention.symmetric else "inverse", "coefficients"),
            ("coefficients" if convention.symmetric else "−coefficients", "residuals"),
        )
    return panel


def _meaning(
    names: list[str], inside: list[int], i: int, j: int, convention: Convention, of_sums: bool
) -> str:
    if i in inside and j in inside:
        start = "Minus the" if convention.symmetric else "The"
        return f"{start} element for {names[i]} and {names[j]} in the swept variables' inverse."
    if i in inside or j in inside:
        x, y = (i, j) if i in inside else (j, i)
        start = "The" if convention.symmetric or i in inside else "Minus the"
        return f"{start} coefficient of {names[x]} in the regression of {names[y]}."
    if i == j:
        measure = "sum of squares" if of_sums else "variance"
        return f"The {measure} of {names[i]}{' that is not yet explained' if inside else ''}."
    measure = "sum of products" if of_sums else "covariance"
    return f"The {measure} of {'the residuals of ' if inside else ''}{names[i]} and {names[j]}."


def residuals_after(state: State, k: int, variables: Sequence[int]) -> dict[int, Term]:
    """Return the diagonal elements that a sweep on `k` would give some other variables."""
    a = terms(state)
    return {i: a(i, i) - square(a(i, k)) / a(k, k) for i in variables if i != k}
