"""idepstep: a choice, then a sweep in or out."""

from collections.abc import Iterator

import legacy
from conformance._claims.methods import Job
from conformance._trace._arithmetic import figure
from conformance._trace._listing import PRINTED, Listing
from conformance._trace._steps import Cell, Step, terms, with_choice, with_noise_alert, written_by
from conformance._trace.methods._sweep import REVERSE, SYMMETRIC, residuals_after, swept_panel
from conformance._watch import Watcher
from conformance._watch._events import Decision, Pivot

_NAME = "The matrix a (only its lower triangle is stored)"
_SCORES = (
    ("The residual of i", "e[i] = a[i,i] − a[i,k]² / a[k,k]"),
    ("The residual of k, if it leaves", "e[k] = −1 / a[k,k]"),
    ("The score of k", "the largest e outside the set"),
)


def steps(watcher: Watcher, *_: object) -> Iterator[Step]:
    job = watcher.job
    path: list[str] = []
    chosen = eliminating = False
    for event in watcher.events:
        if isinstance(event, Decision):
            assert event.state
            step, leaving = _choice(event, job), event.details[0] in event.state.inside
            step.path, chosen = tuple(path), True
            if leaving and not eliminating:
                step.text, eliminating = f"{_turn(job, len(event.state.inside))} {step.text}", True
            if event.chosen:
                path.append(f"{'drop' if leaving else 'add'} {event.chosen}")
        else:
            if not chosen:
                path.append(f"start with {event.before.rows[event.k]}")
            step = with_noise_alert(_sweep(event, job, len(path), obligatory=not chosen), event)
            step.path = tuple(path)
        yield step


def _turn(job: Job, size: int) -> str:
    """Say why the port stops adding and begins to eliminate."""
    reason = f"The set has the {size} variables asked for"
    if size < job["size"]:
        reason = "No other variable can be added"
    return (
        f"{reason}, so the port now eliminates down to {job['back_to']}: a later variable may have "
        "made an earlier one needless."
    ) + " An obligatory variable may go too." * bool(job["obligatory"])


def _sweep(pivot: Pivot, job: Job, number: int, *, obligatory: bool) -> Step:
    name, leaving = pivot.before.rows[pivot.k], pivot.k in pivot.before.inside
    convention = REVERSE if leaving else SYMMETRIC
    if leaving:
        text = (
            f"A reverse sweep on k = {name} undoes its sweep, and gives back to the other "
            "variables what it explained. This is the paper's formula (6)."
        )
        if pivot.k + 1 in job["obligatory"]:
            text += (
                f" {name} was obligatory, but that only made it enter without a choice. The "
                "listing does not protect it from elimination."
            )
    else:
        text = (
            f"Sweeping on k = {name} takes out of every other variable what it explains. "
            "This is the paper's formula (5)."
        )
    origin = f"{PRINTED} In onestep, a is called c."
    if obligatory:
        text += " The caller made this variable obligatory, so it enters without a choice."
        origin += " The loop that calls it here is reconstructed, because a page is lost."
    listing = Listing.of(legacy.onestep, "@pivot", origin)
    return Step(
        f"Step {number}: sweep {name} {'out' if leaving else 'in'}",
        text,
        convention.formulae,
        written_by(listing, pivot),
        [swept_panel(_NAME, pivot, convention, job)],
    )


def _choice(decision: Decision, job: Job) -> Step:
    state = decision.state
    assert state
    outside = [i for i in range(len(state.rows)) if i not in state.inside]

    def explain(score: Cell, place: int) -> None:
        k = decision.details[place]
        left = residuals_after(state, k, outside)
        if k in state.inside:
            left[k] = -1 / terms(state)(k, k)
        worst = max(left, key=lambda i: left[i].value())
        score.arithmetic, score.formula = left[worst], int(worst == k)
        score.about = f"Moving {state.rows[k]} would leave {state.rows[worst]} the worst predicted."
        if 1 < len(left) <= 6:
            listed = (f"{figure(term.value())} for {state.rows[i]}" for i, term in left.items())
            score.about += f" The residuals would be {', '.join(listed)}."

    text = (
        "Each candidate is tried without changing the matrix. Its score is the largest residual "
        "that the move would leave, and the lowest score wins."
    )
    if any(score is None for _, score in decision.scores):
        text += " A candidate is passed over if its pivot is too small or if it leaves no residual."
    listing = Listing.of(legacy.idepstep, "@choice", PRINTED)
    listing = listing.marking("@compare")
    step = Step(
        decision.question, text, _SCORES, listing, [swept_panel(_NAME, state, SYMMETRIC, job)]
    )
    return with_choice(step, decision, explain)
