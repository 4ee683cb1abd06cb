"""Sentences about a mismatch that a referee can quote."""

import math
from itertools import combinations, pairwise, starmap
from typing import Any

from conformance._claims._engines import Unknown
from conformance._claims._numbers import Number
from conformance._claims.methods import Job, Pick
from conformance._claims.methods._base import Kind
from conformance._verify._rounding import DRAWS, Spread


def spell(value: Any, printed: Number | Pick, job: Job, extra: int = 0) -> str:
    """Spell an output in the manner of the printed value, with `extra` digits."""
    if value is None or isinstance(value, Unknown):
        return ""
    if isinstance(value, Pick):
        return value.spell(job.data)
    if isinstance(value, Number):
        return value.text
    if not isinstance(printed, Number) or printed.relation or not math.isfinite(value):
        return f"{value:.4g}"
    if any(letter in printed.text for letter in "eEdD"):
        mantissa = printed.text.upper().replace("D", "E").partition("E")[0]
        digits = max(len(_digits(mantissa).lstrip("0")), 1)
        return f"{value:.{digits - 1 + extra}E}"
    text = f"{value:z.{max(round(-math.log10(2 * printed.half_unit)), 0) + extra}f}"
    return (
        text.replace("0.", ".", 1)
        if abs(float(text)) < 1 and printed.text.lstrip("-−").startswith(".")
        else text
    )


def about_number(printed: Number, value: float, spread: Spread | None, job: Job) -> list[str]:
    if (
        not printed.relation
        and abs(value) <= 1 < abs(printed.value)
        and printed.meets(100 * value, 100 * value)
    ):
        return [f"Printed {printed.text}, which is right as a percentage: write it as a fraction."]
    right = spell(value, printed, job)
    said = [f"Printed {printed.text}, but the inputs give {right}."]
    if spread:
        low, high = (spell(each, printed, job, 1) for each in (spread.low, spread.high))
        basis = "over their half-units" if spread.with_corners else f"in a sample of {DRAWS}"
        outcome = "can explain" if printed.meets(spread.low, spread.high) else "does not explain"
        said.append(f"Rounding of the inputs {outcome} this: {basis} it runs from {low} to {high}.")
    else:
        said.append(_no_rounding(job))
    return [*said, *_slips(printed, value, spread, job)]


def about_pick(key: str, printed: Pick, value: Pick, spread: Spread | None, job: Job) -> list[str]:
    theirs, ours = printed.spell(job.data), value.spell(job.data)
    if key == "optimal":
        said = [f"{theirs} is said to be optimal, but {ours} is better."]
    else:
        said = [f"Printed {theirs}, but the method gives {ours}."]
    if scores := ratings(printed, value, job):
        name, printed_score, score = scores
        digits = next((d for d in range(4, 12) if f"{score:.{d}g}" != f"{printed_score:.{d}g}"), 4)
        said.append(
            f"The {name} is {printed_score:.{digits}g} for the printed set and "
            f"{score:.{digits}g} for that one."
        )
    if key.endswith("_length"):
        return said
    if spread and spread.counts is not None:
        counts = spread.counts
        said.append(
            f"In a seeded sample of {DRAWS} inputs within their rounding, the choice changes "
            f"{DRAWS - counts[value]} times and is the printed one {counts[printed]} times."
        )
    else:
        said.append(_no_rounding(job))
    return said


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


def _no_rounding(job: Job) -> str:
    exact = job.data.half_units is None
    return "The inputs are taken as exact." if exact else ""


def _slips(printed: Number, value: float, spread: Spread | None, job: Job) -> list[str]:
    """Look for a slip of the pen that would turn the right value into the printed one."""
    if printed.relation:
        return []
    text = printed.text
    places = [i for i, each in enumerate(text.upper().partition("E")[0]) if each.isdigit()]

    def swapped(i: int, j: int) -> str:
        return text[:i] + text[j] + text[i + 1 : j] + text[i] + text[j + 1 :]

    def fits(text: str, low: float = value, high: float = value) -> bool:
        number = Number.read(text)
        return number is not None and number.meets(low, high)

    explained = spread is not None and printed.meets(spread.low, spread.high)
    for each in starmap(swapped, combinations(places, 2)):
        if fits(each) and explained:
            return [f"So would swapped digits in {each}."]
        if fits(each):
            return [f"It looks like swapped digits: {each} would be right."]
    if explained:
        return []
    for a, b in combinations(sorted(set(_digits(text))), 2):
        if fits(text.translate(str.maketrans(a + b, b + a))):
            return [f"It looks like swapped digits: every {a} and {b} are exchanged."]
    if spread:
        for each in starmap(swapped, pairwise(places)):
            if fits(each, spread.low, spread.high):
                return [f"It may be swapped digits: {each} would be within rounding."]
    return ["Only the sign is wrong."] if printed.meets(-value, -value) else []


def _digits(text: str) -> str:
    return "".join(each for each in text if each.isdigit())
