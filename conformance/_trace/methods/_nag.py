"""G02EEF's reflections and choices, and G02DDF's solution of the triangle."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import legacy
from conformance._claims.methods import Job, Outputs
from conformance._trace._arithmetic import Term, figure, inner, root, square
from conformance._trace._listing import Listing
from conformance._trace._steps import (
    Cell,
    Panel,
    Step,
    draw,
    fitting,
    terms,
    with_choice,
    written_by,
)
from conformance._watch import Watcher
from conformance._watch._events import Decision, Pivot, State
from conformance._watch._watcher import MAX_ROWS

_ORIGIN = "Reconstructed from its description: not NAG's code."
_REFLECTION = (
    ("The diagonal", "∓ the length of column k, from row k down"),
    ("The mirror", "u = (that column − its new value), scaled to length √2"),
    ("Every other column", "q[i,j] ← q[i,j] − s[j] × u[i], where s[j] = Σ u[i] q[i,j]"),
)
_FALL = (
    ("Below the triangle", "z is a candidate's column, and c the response's"),
    ("The fall in RSS", "(Σ z[i] c[i])² / Σ z[i]²"),
)
_TEST = (("The test", "F = fall / ((RSS − fall) / (df − 1))"),)
_SOLUTION = (("From the last row up", "b[i] = (c[i] − Σ r[i,j] b[j]) / r[i,i], over j > i"),)


def steps(watcher: Watcher, word: object, outputs: Outputs) -> Iterator[Step]:
    last = None
    for event in watcher.events:
        if isinstance(event, Pivot):
            step, last = _reflection(event), event
            step.text = f"{_why_it_enters(event, watcher.job)} {step.text}"
            step.path = event.before.columns[1 : event.k + 1]
        else:
            assert event.state
            step = (_test if event.details else _best)(event, event.state)
            step.path = event.state.columns[1 : len(event.state.inside) + 1]
        yield step
    if last and not watcher.undrawn and "b[1]" in outputs:
        yield _solution(last, [float(outputs[f"b[{i}]"]) for i in range(1, last.k + 1)])


def _why_it_enters(pivot: Pivot, job: Job) -> str:
    name, place = pivot.before.columns[pivot.k], pivot.k - job["mean"]
    if place == 0:
        return "The model has an intercept, so a column of ones, called mean, enters first."
    if job.method.name == "g02ddf":
        return f"Every predictor enters in its turn, and {name} is next."
    if place <= len(job["forced"]):
        return f"{name} is forced, so it enters without a test."
    return f"{name} enters because it has passed the F test."


def _panel(event: State | Pivot, size: int, explain: Callable[..., None] | None = None) -> Panel:
    """Draw Q with the response last, and with zeros under a triangle of `size` columns."""
    state = event.before if isinstance(event, Pivot) else event

    def describe(cell: Cell, i: int, j: int) -> None:
        name = state.columns[j]
        if 0 < j <= size and i >= j:
            cell.about = (
                "A reflection makes this 0, so there is nothing to compute. The port uses the "
                f"free cell to store an element of that reflection's u, {figure(cell.value)}."
            )
            cell.value = 0.0
            cell.before = None if j in state.inside else cell.before
            cell.marks.add("zero")
        elif i < size and j == i + 1:
            cell.about = f"The length of what {name} adds to the model, apart from its sign."
        elif i < size:
            cell.about = (
                f"The part of {name} in the new direction that {state.columns[i + 1]} adds."
            )
        else:
            cell.about = f"A piece of {name} that the model does not explain."
        if explain:
            explain(cell, i, j)

    columns = fitting([*range(1, len(state.columns)), 0], size, 0)
    rows = fitting(range(min(len(state.rows), max(len(columns) + 2, 8))), max(size - 1, 0))
    panel = draw("q", event, rows, columns, describe)
    height, width = sum(i < size for i in rows), sum(0 < j <= size for j in columns)
    panel.heights, panel.widths = (height, len(rows) - height), (width, len(columns) - width - 1, 1)
    panel.labels = (("triangle R", "explained", "explained"), ("zeros", "residuals", "residuals"))
    return panel


def _reflection(pivot: Pivot) -> Step:
    state, q, k, top = pivot.before, terms(pivot.before), pivot.k, pivot.k - 1
    below = range(k, len(state.rows))
    old, new = state.values[top][k], pivot.after[top][k]
    u = {top: math.sqrt(1 - old / new), **{i: pivot.after[i][k] for i in below}}
    s = [  # below its first element, u is the old column times a constant
        u[top] * state.values[top][j] - state.inner(k, j, k) / (u[top] * new)
        for j in range(len(state.columns))
    ]

    def explain(cell: Cell, i: int, j: int) -> None:
        if (i, j) == (top, k):
            length = root(state.inner(k, k, top))
            cell.arithmetic, cell.formula = -length if new < 0 else length, 0
            cell.about = (
                f"The length of what {state.columns[k]} adds: the root of a sum of squares."
            )
            cell.marks.add("pivot")
        elif i >= top and (j == 0 or j > k):
            cell.arithmetic, cell.formula = q(i, j) - Term(s[j]) * u[i], 2
        if (i == top and j not in state.inside) or (j == k and i > top):
            cell.marks.add("cross")

    text = (
        f"A reflection turns its column until it is all zeros below row k = {k}, and the "
        "triangle grows by a column. The other columns turn with it. No length or angle changes, "
        "so the regression is the same, and X'X is never formed."
    )
    listing = Listing.of(legacy.g02eef, "@reflection", _ORIGIN)
    title = f"Reflection {k}: {state.columns[k]} joins the triangle"
    return Step(title, text, _REFLECTION, written_by(listing, pivot), [_panel(pivot, k, explain)])


def _best(decision: Decision, state: State) -> Step:
    size = len(state.inside)

    def explain(score: Cell, place: int) -> None:
        j = size + 1 + place
        if score.value == 0:
            score.about = f"{state.columns[j]} adds nothing to the model."
            return
        score.about = f"How far RSS would fall if {state.columns[j]} entered."
        score.arithmetic = square(state.inner(j, 0, size)) / state.inner(j, j, size)
        score.formula = 1

    text = (
        "Below the triangle, each column holds only what the model does not explain. The best "
        "candidate is the one whose residuals there lie closest in direction to the response's."
    )
    listing = Listing.of(legacy.g02eef, "@offers", _ORIGIN)
    step = Step(decision.question, text, _FALL, listing.marking("@compare"), [_panel(state, size)])
    return with_choice(step, decision, explain)


def _test(decision: Decision, state: State) -> Step:
    fall, rss, df = (Term(float(value)) for value in decision.details)
    (entering, f), (_, fin) = decision.scores

    def explain(score: Cell, place: int) -> None:
        if place == 0:
            score.about = "The fall in RSS, divided by the residual mean square that would remain."
            score.arithmetic, score.formula = fall / ((rss - fall) / (df - 1)), 0
        else:
            score.about = "FIN is the F that a variable must exceed. The caller chooses it."
            score.marks.add("given")

    text = (
        f"The best candidate enters only if its F is above the threshold, FIN = {float(fin):g}. "
        f"Here RSS = {figure(rss.number)} with df = {df.number:.0f}, and it would fall by "
        f"{figure(fall.number)}."
    )
    listing = Listing.of(legacy.g02eef, "@test", _ORIGIN)
    listing = listing.marking("@decide")
    step = Step(decision.question, text, _TEST, listing, [_panel(state, len(state.inside))])
    outcome = f"above FIN = {float(fin):g}, so {entering}"
    if decision.chosen != entering:
        outcome = f"not above FIN = {float(fin):g}, so the selection stops"
    step.answer = f"F is {figure(float(f))}, which is {outcome}."
    stop = "stop (FIN)"  # the audit's JSON has the watcher's name, which must stay
    chosen = entering if decision.chosen == entering else stop
    named = replace(decision, scores=[(entering, f), (stop, fin)], chosen=chosen)
    return with_choice(step, named, explain)


def _solution(last: Pivot, b: list[float]) -> Step:
    names, size = last.before.columns[1 : len(b) + 1], min(len(b), MAX_ROWS)

    def row(i: int) -> list[Cell | None]:
        values, later = last.after[i], range(i + 1, len(b))
        r = {j: Term(values[j + 1], (i, j)) for j in range(i, len(b))}
        rest = Term(values[0], (i, -1))
        if later:
            rest = rest - inner((r[j] for j in later), (Term(b[j], (j, -2)) for j in later))
        triangle = [
            Cell(r[j].number, "An element of R.", subscript=f"q[{i + 1}, {j + 2}]", at=(i, j))
            for j in range(i, size)
        ]
        c = Cell(values[0], "The reflected response.", subscript=f"q[{i + 1}, 1]", at=(i, -1))
        about = f"The coefficient of {names[i]}."
        solved = Cell(b[i], about, rest / r[i], 0, subscript=f"b[{i + 1}]", at=(i, -2))
        return [*[None] * i, *triangle, c, solved]

    panel = Panel("R b = c", names[:size], [*names[:size], "c", "b"], list(map(row, range(size))))
    panel.heights, panel.widths = (size,), (size, 1, 1)
    panel.labels = (("triangle R", "response", "coefficients"),)
    text = (
        "The last equation has one unknown, the one above it has two, and so on. So G02DDF finds "
        "the coefficients from the bottom up."
    )
    listing = Listing.of(legacy.g02ddf, "@triangle", _ORIGIN)
    return Step("Solve the triangle", text, _SOLUTION, listing.marking("@solve"), [panel], names)
