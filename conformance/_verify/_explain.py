"""Sentences about a mismatch that a referee can quote."""

from typing import Any

from conformance._claims._engines import Unknown
from conformance._claims._numbers import Number
from conformance._claims.methods import Job, Pick
from conformance._claims.methods._base import Kind
from conformance._verdicts._mismatch import about_scores
from conformance._verify._rounding import DRAWS, Spread

ASSUMED_ROUNDED = (
    "It passes only because format 1 takes raw data to be rounded, with every cell erring the "
    "worst way. If the authors computed from this very file, it is wrong: say so with "
    "`rounded = false`."
)


def spell(value: Any, printed: Number | Pick, job: Job, extra: int = 0) -> str:
    """Spell an output in the manner of the printed value, with `extra` digits."""
    if value is None or isinstance(value, Unknown):
        return ""
    if isinstance(value, Pick):
        return value.spell(job.data)
    if isinstance(value, Number):
        return value.text
    return printed.spell(float(value), extra) if isinstance(printed, Number) else f"{value:.4g}"


def about_pick(key: str, printed: Pick, value: Pick, spread: Spread | None, job: Job) -> list[str]:
    theirs, ours = printed.spell(job.data), value.spell(job.data)
    if key == "optimal":
        said = [f"{theirs} is said to be optimal, but {ours} is better."]
    else:
        said = [f"Printed {theirs}, but the method gives {ours}."]
    if scores := ratings(printed, value, job):
        said.append(about_scores(*scores, ours))
    if key.endswith("_length") or not spread or spread.counts is None:
        return said
    trials = f"{DRAWS} trials with the inputs varied at random within their rounding"
    if times := spread.counts[printed]:
        return [*said, f"Rounding of the inputs can explain this: {times} of {trials} gave it."]
    if spread.reached:
        return [*said, "Rounding of the inputs can explain this, if most of them err one way."]
    return [*said, f"None of {trials} gave the printed answer."]


def ratings(printed: Pick, value: Any, job: Job) -> tuple[str, float, float] | None:
    """Return the criterion's name and its values, if these are two sets of one size."""
    if printed.kind not in (Kind.SET, Kind.ORDER) or not isinstance(value, Pick):
        return None
    if len(printed.value) != len(value.value) or set(printed.value) == set(value.value):
        return None
    try:
        name, theirs = job.method.rate(job, printed.value)
    except ValueError:
        return None  # the printed set is not one that the method could choose
    return name, theirs, job.method.rate(job, value.value)[1]
