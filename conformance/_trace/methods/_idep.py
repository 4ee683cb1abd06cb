"""idep: Gaussian elimination on every subset, and one choice at the end."""

from collections.abc import Iterator

import legacy
from conformance._trace._arithmetic import figure, largest, square
from conformance._trace._listing import PRINTED, Listing
from conformance._trace._steps import (
    Cell,
    Step,
    draw,
    fitting,
    terms,
    with_choice,
    with_noise_alert,
    written_by,
)
from conformance._watch import Watcher
from conformance._watch._events import Decision, Pivot

_ELIMINATION = (
    ("Past the pivot", "a[i,j] ← a[i,j] − a[i,k] × a[j,k] / a[k,k]"),
    ("The residual of i", "e[i] ← e[i] − a[i,k]² / a[k,k]"),
)
_SCORE = (("The score of a subset", "the largest e[i] among the dropped variables"),)


def steps(watcher: Watcher, *_: object) -> Iterator[Step]:
    decision, tried = watcher.decisions[0], 0
    if not decision.scores:  # the port broke down at once
        return
    for event in watcher.events:
        if isinstance(event, Pivot):
            tried += event.k == 0
            subset = ", ".join(event.before.rows[: watcher.job["size"]])
            step = _elimination(event, f"Subset {{{subset}}}")
            step.path = _leaders(decision, tried - 1)
            yield step
    step = _choice(decision)
    step.path = _leaders(decision, len(decision.scores))[:-1]  # the last would be the answer
    yield step


def _leaders(decision: Decision, tried: int) -> list[str]:
    """Return the subsets that were in turn the best, among the first tried: the last three."""
    leaders, least = [], 1.0
    for name, score in decision.scores[:tried]:
        if float(score) < least:
            least = float(score)
            leaders.append(f"{name} led with {figure(least)}")
    return leaders if len(leaders) <= 3 else ["…", *leaders[-3:]]


def _elimination(pivot: Pivot, subset: str) -> Step:
    state, k, a = pivot.before, pivot.k, terms(pivot.before)
    kept, usable = len(state.columns) - 1, state.values[k][k] > 0

    def explain(cell: Cell, i: int, j: int) -> None:
        if j <= k:
            cell.about = f"The column of {state.columns[j]} is finished, and stays as it is."
        elif j < kept:
            cell.about = f"The covariance of the residuals of {state.rows[i]} and {state.rows[j]}."
            cell.formula, cell.arithmetic = 0, a(i, j) - a(i, k) * a(j, k) / a(k, k)
        else:
            cell.about = f"The variance of {state.rows[i]} that is not yet explained."
            cell.formula, cell.arithmetic = 1, a(i, j) - square(a(i, k)) / a(k, k)
        if not usable:
            cell.formula = cell.arithmetic = None
        if k in (i, j):
            cell.marks.add("pivot" if i == j else "cross")

    rows, columns = fitting(range(len(state.rows)), k), fitting(range(kept + 1), k, kept)
    panel = draw("The port's arrays a (above) and b (below)", pivot, rows, columns, explain)
    above = sum(i < kept for i in rows)
    panel.heights, panel.widths = (above, len(rows) - above), (len(columns) - 1, 1)
    panel.labels, panel.packed = (("a: the subset", ""), ("b: the dropped", "residuals")), True
    text = (
        f"Eliminating k = {state.rows[k]} removes what it explains from the rows below it. This "
        "is only part of a sweep: idep needs just the residuals, so it does not keep the inverse "
        "or the coefficients."
        if usable
        else f"The pivot of k = {state.rows[k]} is not above 0, so the port skips it."
    )
    listing = Listing.of(legacy.idep, "@elimination", PRINTED)
    listing = written_by(listing, pivot) if usable else listing.marking("@usable")
    step = Step(f"{subset}: pivot {k + 1} of {kept}", text, _ELIMINATION, listing, [panel])
    return with_noise_alert(step, pivot) if usable else step


def _choice(decision: Decision) -> Step:
    state = decision.state
    assert state

    def explain_cell(cell: Cell, i: int, j: int) -> None:
        cell.about = f"The correlation of {state.rows[i]} with {state.rows[j]}."
        if j > i:
            cell.marks.add("mirrored")

    def explain(score: Cell, place: int) -> None:
        left = decision.details[place]
        score.about = f"The residuals of {', '.join(left)}."
        if min(left.values()) < 0:
            score.about += " Rounding has made one negative, and idep starts its search from 0."
        values = [*left.values(), 0] if min(left.values()) < 0 else left.values()
        score.arithmetic, score.formula = largest(values), 0

    order = fitting(range(len(state.rows)))
    panel = draw("c, the correlations", state, order, order, explain_cell)
    text = (
        "A subset's score is the largest residual that it leaves, and the lowest score wins. "
        "The code calls that score min, and it calls the best score so far max."
    )
    origin = f"{PRINTED} comb1, which lists the subsets, is reconstructed."
    listing = Listing.of(legacy.idep, "@choice", origin)
    step = Step(decision.question, text, _SCORE, listing.marking("@compare"), [panel])
    return with_choice(step, decision, explain)
