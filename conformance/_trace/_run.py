"""A port at work, as a list of steps ready to be shown."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from conformance._claims._word_lengths import DOUBLE, machine_word
from conformance._claims.methods import Outputs, Pick
from conformance._errata import ERRATA
from conformance._reports._text import in_words
from conformance._trace._arithmetic import figure
from conformance._trace._results import Trace, trace_of
from conformance._trace._steps import Part, Result, Step
from conformance._trace.methods import EXPLAINERS
from conformance._watch import WATCHERS
from conformance._watch._computations import Computation, of_target
from conformance._watch._events import Decision
from conformance._watch._faults import cause_of, check_word
from legacy._internals import SingularError


def trace(
    target: Any,
    method: str | None = None,
    *,
    claim: str | None = None,
    machine: str | None = None,
    **options: Any,
) -> Trace:
    """Run a port, and explain each of its steps. A notebook shows the result as a page.

    Parameters
    ----------
    target : name or path, or data
        A shipped case, a case file or a NIST file; or with `method`, a DataFrame, an array,
        :class:`modern.Moments` or a file of data.
    method : str, optional
        As in a case file, and so are its `options`: variables are named, or numbered from 1.
    claim : str, optional
        The label of the one claim of a case to trace.
    machine : str, optional
        Compute as this :func:`legacy.machine` does, and not in double precision.

    Examples
    --------
    >>> step = trace("idepstep", claim="Table 1").steps[8]
    >>> step.title, step.chosen, round(step.scores["1"], 5)
    ('Step 6: which variable to eliminate?', '1', 0.43857)
    """
    return trace_of(explain_all(of_target(target, method, claim=claim, **options), machine))


def explain_all(targets: Sequence[Computation], machine: str | None = None) -> list[Part]:
    for target in targets:
        target.check("trace")
    parts = [_explain(target, machine) for target in targets]
    if len(parts) == 1:
        return parts
    return [
        replace(part, introduction=f"{_place(number, len(parts), target)} {part.introduction}")
        for number, (part, target) in enumerate(zip(parts, targets, strict=True), 1)
    ]


def _place(number: int, count: int, target: Computation) -> str:
    """Introduce one of several runs."""
    said = f"This is run {number} of {count}."
    if number > 1:
        purpose = ", to check another of the published results" if target.printed else ""
        said += f" It starts afresh from the data{purpose}."
    return said


def _explain(target: Computation, machine: str | None) -> Part:
    name, word = target.job.method.name, DOUBLE if machine is None else machine_word(machine)
    try:
        check_word(target.job, word)
    except ValueError as error:
        raise ValueError(f"{target.title}: {error}") from None
    watcher, stopped = WATCHERS[name](target.job, drawing=True), ""
    notes = [f"{notice[0].upper()}{notice[1:]}." for notice in target.notices]
    outputs: Outputs = {}
    try:
        outputs = watcher.run(word, list(target.printed))
    except (ValueError, ArithmeticError) as error:
        stopped = cause_of(error, target.job, word)
    explainer = EXPLAINERS[name]
    steps = list(explainer.steps(watcher, word, outputs)) if watcher.events or outputs else []
    if not steps:  # with no error, that is because no pivot could be used
        unusable = SingularError("no variable has a pivot that the port can use")
        raise ValueError(f"{target.title}: {stopped or cause_of(unusable, target.job, word)}")
    _compare_with_publication(steps, target)
    if stopped:
        steps[-1].alerts.append(f"The port stopped after this step: {stopped}.")
        result = Result(["There is no result."], alerts=[f"The port stopped early: {stopped}."])
    else:
        result = explainer.result(watcher, outputs)
        result.alerts += _warnings(steps)
    if watcher.skipped:
        notes.append(
            f"The port set {in_words(list(watcher.skipped))} aside as dependent on the other "
            "variables, because the pivot was 0, or smaller than the tolerance that we assume."
        )
    if watcher.undrawn:
        notes.append(f"{watcher.undrawn:,} later pivots are not drawn, to keep the trace small.")
    title = target.title if machine is None else f"{target.title}, as on the {machine}"
    return Part(title, target.citation, explainer.introduction(target.job), steps, result, notes)


def _warnings(steps: list[Step]) -> Iterator[str]:
    """Repeat, beside the result, what an earlier step has said against it."""
    for step in steps:
        if step.decision and step.printed not in (None, step.decision.chosen):
            yield f"The publication takes another path at “{step.title}”. That step says how."
    if any(step.divides_by_noise for step in steps):
        yield (
            "The port divided by a pivot that was only rounding error, so the figures that depend "
            "on it may have no correct digit."
        )


def _compare_with_publication(steps: list[Step], target: Computation) -> None:
    """Mark the printed choices. After the first that differs, the rest cannot be compared."""
    for step in steps:
        if step.decision and isinstance(claimed := target.printed.get(step.decision.key), Pick):
            if claimed.value is None and step.decision.chosen:
                continue  # G02EEF's best candidate, which the next step may still refuse
            step.printed = claimed.spell(target.job.data)
            if step.printed != step.decision.chosen:
                step.alerts.append(_difference(step.decision, step.printed, target))
                return


def _difference(decision: Decision, printed: str, target: Computation) -> str:
    scores = {name: figure(float(score)) for name, score in decision.ranked}
    said = f"The publication has {printed} here"
    if printed in scores and decision.chosen:
        said += (
            f", which scores {scores[printed]} against {scores[decision.chosen]} "
            f"for {decision.chosen}"
        )
    errata = [ERRATA[id] for id in target.errata]
    named = [
        erratum
        for erratum in errata
        if any(key == decision.key for key, _, _ in erratum.corrections + erratum.ties)
    ]
    return f"{said}." + "".join(f" {erratum.title} (erratum {erratum.id})." for erratum in named)
