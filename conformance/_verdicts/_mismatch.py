"""A printed number against the right one, in sentences that a referee can quote."""

from dataclasses import replace

from conformance._claims._data import Data
from conformance._claims._numbers import Number
from conformance._verdicts._findings import Rounding, Verdict
from conformance._verdicts._judgement import Judgement
from conformance._verdicts._network import Interval
from conformance._verdicts._problems import SLIGHT, Severity
from conformance._verdicts._slips import slip, swaps

_ARITHMETIC = "The difference is no larger than the rounding error of double-precision arithmetic."


def gives(data: Data) -> str:
    """Return the subject and the verb for what was computed from some data."""
    return "the matrix gives" if data.is_matrix else "the data give"


def mismatch(printed: Number, value: float, subject: str) -> str:
    right = printed.spell(value) if abs(value) >= printed.half_unit or not value else f"{value:.2g}"
    return f"Printed {printed.text}, but {subject} {right}."


def by_arithmetic(printed: Number, value: float, noise: Interval, subject: str) -> Judgement | None:
    """Forgive a mismatch that is within the `noise` of a sound program."""
    if not printed.meets(*noise):
        return None
    said = mismatch(printed, value, subject), _ARITHMETIC
    return Judgement(Verdict.WITHIN_ROUNDING, said, value, rounding=Rounding.ARITHMETIC)


def by_inputs(printed: Number, value: float, limits: Interval | None, subject: str) -> Judgement:
    """Judge a mismatch. `limits` are those that the rounding of the inputs allows, if any."""
    failed = Judgement(Verdict.FAILED, (mismatch(printed, value, subject),), value, limits)
    failed = replace(failed, severity=severity(printed, value, limits))
    if limits is None or limits[0] == limits[1]:
        return failed.saying(slip(printed, value))
    low, high = (printed.spell(limit, 1) for limit in limits)
    if printed.meets(*limits):
        why = f"Rounding of the inputs can explain this: it allows {low} to {high}."
        return failed.forgiven(Rounding.INPUTS).saying(why)
    near = (swapped.text for swapped in swaps(printed, adjacent=True) if swapped.meets(*limits))
    perhaps = [f"It may be swapped digits: {swapped} would be within rounding." for swapped in near]
    if not printed.relation and printed.meets(-limits[1], -limits[0]):
        perhaps.insert(0, "With the other sign it would be within rounding.")
    return failed.saying(
        f"Rounding of the inputs does not explain this: it allows only {low} to {high}.",
        slip(printed, value) or "".join(perhaps[:1]),
    )


def severity(printed: Number, value: float, limits: Interval | None) -> str:
    """Grade a mismatch by its sign and its size. The caller knows if it is a p-value."""
    low, high = limits or (value, value)
    gap = max(low - printed.value, printed.value - high)
    if printed.value * low < 0 and printed.value * high < 0 and gap > 3 * printed.half_unit:
        return Severity.CONCLUSION
    last_digit = 0 if printed.relation else 3 * printed.half_unit
    return Severity.SLIGHT if gap <= max(last_digit, SLIGHT * abs(value)) else Severity.LARGE


def about_scores(criterion: str, theirs: float, ours: float, rival: str) -> str:
    """Compare the printed choice with a better one, in as many digits as tell them apart."""
    digits = next((d for d in range(4, 12) if f"{ours:.{d}g}" != f"{theirs:.{d}g}"), 4)
    return (
        f"The {criterion} is {theirs:.{digits}g} for the printed choice, "
        f"and {ours:.{digits}g} for {rival}."
    )
