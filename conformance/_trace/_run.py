"""A port at work, as a list of steps ready to be shown."""

import linecache
from dataclasses import dataclass, field
from pathlib import Path

import legacy
from conformance._claims._engines import MOST_WORK
from conformance._claims.methods import Pick
from conformance._errata import ERRATA
from conformance._watch import WATCHERS
from conformance._watch._computations import Computation
from conformance._watch._events import Change, Decision, Line, Panel
from conformance._watch._watcher import MOST_ROWS

MOST_CANDIDATES = 200
_CONTEXT = 3


@dataclass(frozen=True)
class Candidate:
    name: str
    score: str
    mark: str  # "chosen", "printed", both or neither


@dataclass(frozen=True)
class SourceLine:
    file: str
    number: int
    text: str
    active: bool


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    source: list[SourceLine]
    panels: list[Panel] = field(default_factory=list)
    measure: str = ""
    candidates: list[Candidate] = field(default_factory=list)
    alert: str = ""  # where the publication says otherwise


@dataclass(frozen=True)
class Trace:
    title: str
    citation: str
    steps: list[Step]
    notes: list[str]


def trace(target: Computation) -> Trace:
    """Run the port in double precision, and narrate what it does."""
    job = target.job
    if job.method.work(job) > MOST_WORK / 10:
        raise ValueError(
            f"{target.title} is too large to trace: use fewer variables, or a smaller size"
        )
    watcher, notes = WATCHERS[job.method.name](job, drawing=True), []
    try:
        watcher.run(wanted=list(target.printed))
    except (ValueError, ArithmeticError) as error:
        if not watcher.events:
            raise ValueError(f"{target.title}: {error}") from None
        notes.append(f"The port stopped here: {error}.")
    steps: list[Step] = []
    for event in watcher.events:
        on_course = not any(step.alert for step in steps)
        steps.append(
            _change(event) if isinstance(event, Change) else _decision(event, target, on_course)
        )
    if watcher.undrawn:
        notes.append(f"{watcher.undrawn:,} later pivots are not drawn, to keep the trace small.")
    if any(
        MOST_ROWS in (len(each.rows), len(each.columns)) or job.method.name == "theophania"
        for step in steps
        for each in step.panels
    ):
        notes.append("Of a large array, only the first rows and columns are drawn.")
    return Trace(target.title, target.citation, steps, notes)


def short_name(file: str) -> str:
    """Return a port's file as it stands in the package."""
    return Path(file).relative_to(Path(legacy.__file__).parent.parent).as_posix()


def _change(change: Change) -> Step:
    return Step(change.title, change.text, _source(change.lines), panels=change.panels)


def _decision(decision: Decision, target: Computation, on_course: bool) -> Step:
    """Describe a choice. What was printed is compared only until the two paths have parted."""
    claimed = target.printed.get(decision.key) if on_course else None
    printed = claimed.spell(target.job.data) if isinstance(claimed, Pick) else None
    many = len(decision.scores) > MOST_CANDIDATES
    shown = decision.ranked[:MOST_CANDIDATES] if many else decision.scores
    candidates = [
        Candidate(
            name,
            "passed over" if score is None else f"{score:.6g}",
            ", ".join(
                mark
                for mark, its in (("chosen", decision.chosen), ("printed", printed))
                if its == name
            ),
        )
        for name, score in shown
    ]
    text = (
        _why(decision)
        + f" The best {MOST_CANDIDATES} of {len(decision.scores):,} are listed." * many
    )
    alert = _alert(decision, printed, target) if printed not in (None, decision.chosen) else ""
    return Step(
        decision.question, text, _source(decision.lines), [], decision.measure, candidates, alert
    )


def _why(decision: Decision) -> str:
    if decision.chosen is None:
        return "No candidate qualifies, so nothing is chosen."
    (name, score), *others = decision.ranked
    said = (
        f"Chosen: {name}, with the {'lowest' if decision.least_wins else 'highest'} score, "
        f"{score:.6g}."
    )
    if not others:
        return said
    if decision.margin == 0:
        return f"{said} It ties with {others[0][0]}, and the first to be tried is kept."
    return f"{said} The runner-up, {others[0][0]}, is {decision.margin:.3g} behind."


def _alert(decision: Decision, printed: str | None, target: Computation) -> str:
    score = dict(decision.ranked).get(str(printed))
    said = f"The publication has {printed} here"
    if score is not None and decision.chosen:
        said += (
            f", which scores {score:.6g} against {decision.ranked[0][1]:.6g} for {decision.chosen}"
        )
    errata = [ERRATA[id] for id in target.errata]
    named = [
        each
        for each in errata
        if any(key == decision.key for key, _, _ in each.corrections + each.ties)
    ]
    return f"{said}." + "".join(f" Erratum {each.id}: {each.text}" for each in named)


def _source(lines: set[Line]) -> list[SourceLine]:
    """Return the lines that acted, with a few around them."""
    near = {(file, number + k) for file, number in lines for k in range(-_CONTEXT, _CONTEXT + 1)}
    return [
        SourceLine(short_name(file), number, text.rstrip(), (file, number) in lines)
        for file, number in sorted(near)
        if (text := linecache.getline(file, number))
    ]
