"""A step, ready to be laid out as text or as a page."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from conformance._trace._arithmetic import Term, figure
from conformance._trace._listing import Listing
from conformance._watch._events import Decision, Pivot, State
from conformance._watch._watcher import MAX_ROWS

MAX_CANDIDATES = 200

Formulae = Sequence[tuple[str, str]]
"""Pairs of a label and a formula. In "a[i,j]" the brackets hold a subscript."""


@dataclass
class Cell:
    """A number that can be pointed at."""

    value: float
    about: str = ""
    arithmetic: Term | None = None
    formula: int | None = None  # which of the step's formulae the arithmetic follows
    before: float | None = None
    subscript: str = ""
    at: tuple[int, int] | None = None  # in the port's matrix, where a Term can refer to it
    lines: Collection[int] = ()  # of the port, that assigned to it
    marks: set[str] = field(default_factory=set)  # classes in page.css

    @property
    def changed(self) -> bool:
        return self.before is not None and self.before != self.value


@dataclass
class Panel:
    """A matrix. Its blocks have the given `heights` and `widths`, and a label each."""

    name: str
    rows: list[str]
    columns: list[str]
    cells: list[list[Cell | None]]
    heights: Sequence[int] = ()
    widths: Sequence[int] = ()
    labels: Sequence[Sequence[str]] = ()
    packed: bool = False


@dataclass(frozen=True)
class Candidate:
    name: str
    score: Cell | None  # None if it was passed over
    chosen: bool


@dataclass
class Step:
    title: str
    text: str
    formulae: Formulae
    listing: Listing
    panels: list[Panel]
    path: Sequence[str] = ()
    alerts: list[str] = field(default_factory=list)  # a defect, or a publication that differs
    decision: Decision | None = None
    candidates: list[Candidate] = field(default_factory=list)
    answer: str = ""
    printed: str | None = None  # the candidate that the publication has
    divides_by_noise: bool = False

    def marks(self, candidate: Candidate) -> list[str]:
        found = {"chosen": candidate.chosen, "printed": candidate.name == self.printed}
        return [mark for mark, applies in found.items() if applies]


@dataclass
class Result:
    """How a computation ended: what it found, and why it stopped."""

    paragraphs: list[str]
    panels: list[Panel] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Part:
    """The steps of one computation."""

    title: str
    citation: str
    introduction: str
    steps: list[Step]
    result: Result
    notes: list[str]


def terms(state: State) -> Callable[[int, int], Term]:
    """Return a matrix's elements as terms."""
    return lambda i, j: Term(state.values[i][j], (i, j))


def fitting(order: Sequence[int], *needed: int) -> list[int]:
    """Return as many rows or columns as are drawn: the first ones, and those that are needed."""
    others = [i for i in order if i not in needed][: MAX_ROWS - len(set(needed))]
    return [i for i in order if i in needed or i in others]


def draw(
    name: str,
    event: State | Pivot,
    rows: Sequence[int],
    columns: Sequence[int],
    explain: Callable[[Cell, int, int], None],
) -> Panel:
    """Return some rows and columns of a matrix. `explain` fills in what each cell means."""
    state = event.before if isinstance(event, Pivot) else event

    def cell(i: int, j: int) -> Cell | None:
        if state.values[i][j] is None:
            return None
        made = Cell(state.values[i][j], subscript=state.subscript(i, j), at=(i, j))
        if isinstance(event, Pivot):
            made.before, made.value, made.lines = made.value, event.after[i][j], event.lines[i][j]
        explain(made, i, j)
        return made

    if len(rows) < (height := len(state.rows) + state.rows_left_out):
        name += f" ({len(rows)} of its {height:,} rows)"
    cells = [[cell(i, j) for j in columns] for i in rows]
    return Panel(name, [state.rows[i] for i in rows], [state.columns[j] for j in columns], cells)


def written_by(listing: Listing, pivot: Pivot) -> Listing:
    """Mark the lines that changed the matrix."""
    return listing.marking(*{line for row in pivot.lines for lines in row for line in lines})


def with_noise_alert(step: Step, pivot: Pivot) -> Step:
    """Alert the reader if the port has just divided by a pivot that is only rounding error."""
    if pivot.noise is not None:
        name, step.divides_by_noise = pivot.before.rows[pivot.k], True
        step.alerts.append(
            f"This pivot is {pivot.noise:.2g} times the sum of squares that {name} began with, "
            f"which is no more than rounding error. {name} depends on the variables before it, "
            "exactly or too nearly for this arithmetic. The port divides by the pivot all the "
            f"same, so what follows may have no correct digit: leave {name} out."
        )
    return step


def with_choice(step: Step, decision: Decision, explain: Callable[[Cell, int], None]) -> Step:
    """Add the candidates, in the order tried, and the answer. `explain` gets each one's place."""
    many = len(decision.scores) > MAX_CANDIDATES
    best = {name for name, _ in decision.ranked[:MAX_CANDIDATES]}
    for place, (name, score) in enumerate(decision.scores):
        if name in best or not many:
            cell = None if score is None else Cell(float(score))
            if cell:
                explain(cell, place)
            step.candidates.append(Candidate(name, cell, name == decision.chosen))
    if many:
        step.text += f" The best {len(best)} of {len(decision.scores):,} candidates are listed."
    step.listing = step.listing.marking(*decision.lines)
    step.decision, step.answer = decision, step.answer or _answer(decision)
    return step


def _answer(decision: Decision) -> str:
    if decision.chosen is None:
        return "No candidate qualifies, so nothing is chosen."
    (name, score), *others = decision.ranked
    if not others:
        return f"The choice is {name}, because there is no other candidate."
    best = "lowest" if decision.least_wins else "highest"
    said = f"The choice is {name}, which has the {best} score, {figure(float(score))}."
    second, its_score = others[0]
    if decision.margin == 0:
        return f"{said} It ties with {second}, and wins because it was tried first."
    if figure(float(its_score)) == figure(float(score)):
        return f"{said} It beats {second} by only {float(decision.margin):.2g}."
    return f"{said} The next best is {second}, with {figure(float(its_score))}."
