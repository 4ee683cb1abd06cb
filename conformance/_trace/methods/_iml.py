"""Duncan and Dunn's additions and switches, and a regression by their SWEEP."""

from collections.abc import Iterator

from conformance._claims.methods import Job
from conformance._trace._arithmetic import figure, largest, total
from conformance._trace._listing import Listing
from conformance._trace._steps import Cell, Step, with_choice, with_noise_alert, written_by
from conformance._trace.methods._sweep import IML, residuals_after, swept_panel
from conformance._watch import Watcher
from conformance._watch._events import Decision, Pivot, State
from legacy import Matrix, iml

_ORIGIN = "Reconstructed: Duncan and Dunn print formulae, but no code."
_MAX_WRITTEN_OUT = 4


def steps(watcher: Watcher, *_: object) -> Iterator[Step]:
    job, searching = watcher.job, watcher.job.method.name == "duncan-dunn"
    path: list[str] = []
    switched = has_searched = False
    for event in watcher.events:
        if isinstance(event, Pivot):
            if job.method.needs_rows and not event.before.inside:
                yield _products(event.before, job)
            step = with_noise_alert(_sweep(event, job), event)
            if switched:
                step.text += " After a switch the new set is swept afresh, from the correlations."
            elif not searching and has_searched:
                step.text += " The port measures each set that the switches found, to compare them."
            if not searching:
                path = [f"sweep {event.before.rows[i]}" for i in (*event.before.inside, event.k)]
            step.path = tuple(path)
        elif event.least_wins:
            step = _addition(event, job)
            step.path = tuple(path)
            path.append(f"add {event.chosen}")
            switched = False
        else:
            step, has_searched = _switch(event, job), True
            if not searching:
                step.text += " The switches are tried to learn whether the given set is the best."
            step.path = tuple(path)
            if switched := searching and not _stays(event):
                path.append(f"switch in {event.chosen}")
        yield step


def _products(state: State, job: Job) -> Step:
    text = (
        "The sweeps work on one matrix, S. Its diagonal holds each variable's sum of squares, and "
        "the rest holds the sums of products. The response stands last."
    )
    if job["mean"]:
        formula = "S[i,j] = Σ (x[i] − mean[i]) × (x[j] − mean[j])"
        text += " The sums are centred: each variable's mean is subtracted first."
    else:
        formula = "S[i,j] = Σ x[i] × x[j]"
        text += " The port centres the sums, but this model has no intercept, so that is undone."
    listing = Listing.of(
        iml.sweep,
        "@recursion",
        f"{_ORIGIN} These lines build S, the paper's SS&CP, in the array C.",
    )
    return Step(
        "The sums of squares and products",
        text,
        [(f"Over the {len(job.data.doubles):,} complete rows", formula)],
        listing.marking("@products"),
        [swept_panel("S, before any sweep", state, IML, job)],
    )


def _sweep(pivot: Pivot, job: Job) -> Step:
    name = pivot.before.rows[pivot.k]
    text = f"Sweeping on k = {name} takes out of every other variable what it explains."
    text += " On the right of its arrow, each formula uses the old values."
    caption = "S, which began as the correlations"
    if job.method.needs_rows:
        caption = "S, after this sweep"
        text += (
            f" The column of {pivot.before.rows[-1]} then holds its coefficients on the variables "
            "swept so far, and ends with its residual sum of squares."
        )
    listing = Listing.of(iml.sweep, "@pivot", _ORIGIN)
    panel = swept_panel(caption, pivot, IML, job)
    return Step(f"Sweep on {name}", text, IML.formulae, written_by(listing, pivot), [panel])


def _responses(job: Job, members: list[int]) -> list[int]:
    others = [i for i in range(len(job.data.names)) if i not in members]
    return [i - 1 for i in job["responses"]] or others


def _addition(decision: Decision, job: Job) -> Step:
    state, by_mean = decision.state, job["criterion"] == "redundancy"
    assert state
    responses = _responses(job, state.inside)

    def explain(score: Cell, place: int) -> None:
        k = decision.details[place][-1]
        left = residuals_after(state, k, responses)
        shown = [term if len(left) <= _MAX_WRITTEN_OUT else term.value() for term in left.values()]
        score.arithmetic = total(shown) / len(responses) if by_mean else largest(shown)
        names = ", ".join(state.rows[i] for i in left)
        score.formula = 1
        score.about = f"The residuals of {names}, if {state.rows[k]} were added."

    formulae = (
        ("The residual of i", "e[i] = S[i,i] − S[i,k]² / S[k,k]"),
        ("The score of k", "f = (sum of the e[i]) / t" if by_mean else "the largest e[i]"),
    )
    text = (
        f"Each candidate is scored by the {'mean' if by_mean else 'largest'} of the residuals that "
        f"it would leave in the t = {len(responses)} variables to be predicted. The lowest "
        "score wins."
    )
    if not job["responses"]:
        text += " The candidate's own residual counts as 0."
    elif len(responses) == 1:
        text = "Each candidate's score is the residual that it would leave. The lowest score wins."
    listing = Listing.of(iml.back_switch, "@addition", f"{_ORIGIN} These lines hold S in A.")
    panel = swept_panel("S, the correlations swept on the present set", state, IML, job)
    step = Step(decision.question, text, formulae, listing.marking("@least"), [panel])
    return with_choice(step, decision, explain)


def _stays(switch: Decision) -> bool:
    """The first candidate is the present set."""
    return switch.chosen == switch.scores[0][0]


def _switch(decision: Decision, job: Job) -> Step:
    state, by_mean = decision.state, job["criterion"] == "redundancy"
    assert state

    def explain(score: Cell, place: int) -> None:
        trial = decision.details[place]
        swept = iml.sweep(Matrix.of(state.values), sorted(i + 1 for i in trial))
        left = {state.rows[i]: swept[i + 1, i + 1] for i in _responses(job, trial)}
        loss = total(left.values()) / len(left) if by_mean else largest(left.values())
        members = ", ".join(state.rows[i] for i in trial)
        score.about = f"The residuals of {', '.join(left)}, when predicted from {{{members}}}."
        score.arithmetic, score.formula = 1 - loss, 1

    formulae = (
        ("The residual of i", "e[i] = S[i,i], after sweeping on the set"),
        ("The score of a set", "1 − (sum of the e[i]) / t" if by_mean else "1 − the largest e[i]"),
    )
    text = (
        'A switch "x for y" brings x into the set and sends y out. Each switch is scored by the '
        f"{'mean' if by_mean else 'least'} R² that the new set gives, and the highest score wins."
    )
    listing = Listing.of(iml.back_switch, "@switch", _ORIGIN)
    panel = swept_panel("P, the correlations, which each trial sweeps afresh", state, IML, job)
    step = Step(decision.question, text, formulae, listing.marking("@compare"), [panel])
    if _stays(decision):
        score = figure(float(decision.scores[0][1]))
        step.answer = f"No switch beats the present set's {score}, so the set stays as it is."
    return with_choice(step, decision, explain)
