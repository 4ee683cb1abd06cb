"""An audit in a few sentences."""

import math

from conformance._audit._lead import sentence, within, worst_line
from conformance._audit._measurements import Diagnosis, Loss, Measurements
from conformance._reports._text import counted

_NOTABLE_MEAN = 30
_NOTABLE_LOSS = 2  # digits, below which nothing is blamed
_CAUSES = {
    "rounding": "errors grow with no single cancellation",
    "overflow": "a result overflows",
    "underflow": "a result underflows",
}


def paragraphs(part: Measurements) -> list[list[str]]:
    """Return what follows the answer: why digits are lost, the other runs, and the choices."""
    why = _diagnosis(part, part.diagnosis) if part.diagnosis else []
    if not math.isnan(part.condition):
        why.append(_conditioning(part))
    return [paragraph for paragraph in (why, _caveats(part), _choices(part)) if paragraph]


def how(loss: Loss) -> str:
    """Say how digits were lost. Numbers that cancelled get enough digits to tell them apart."""
    if not loss.cancelled:
        return _CAUSES[loss.cause]
    first, second = loss.cancelled
    shared = math.log10(abs(first / (first - second))) if first and first != second else 17
    digits = min(max(int(shared), 0) + 4, 17) if math.isfinite(shared) else 4
    return f"{first:.{digits}g} {'+' if second < 0 else '-'} {abs(second):.{digits}g}"


def _caveats(part: Measurements) -> list[str]:
    setbacks = part.troubles | part.assumptions
    if part.focus not in part.assumptions:  # the answer has told of it
        setbacks.pop(part.focus, None)
    elif setbacks.pop(part.focus) and part.focus in part.troubles:
        setbacks = {part.focus: f"as it stands, {part.troubles[part.focus]}", **setbacks}
    said = [sentence(f"{within(run)}, {setback}") for run, setback in setbacks.items()]
    if "plain floats" in part.to_frame().columns:
        said.append(
            "On plain floats the function keeps another number of digits than in the double run "
            "here, which adds from left to right. numpy, and Python's sum from 3.12, do not."
        )
    frame = part.to_frame()
    zeros = frame.loc[list(part.zeros)]
    if (zeros.min() < frame.drop(zeros.index).min()).any():
        said.append("Where the exact value is 0, correct decimal places are counted as digits.")
    if part.defects:
        said.append(
            f"The port ran with defects {', '.join(part.defects)}, so its results are "
            "not modern's: the option repairs=all removes them."
        )
    if part.certified_digits is not None:
        said.append(
            "The high-precision run agrees with the certified coefficients to "
            f"{part.certified_digits:.1f} digits."
        )
    return said


def _conditioning(part: Measurements) -> str:
    number = f"{part.condition:.3g}" if math.isfinite(part.condition) else "effectively infinite"
    said = f"The condition number is {number}"
    if part.smallest_pivot is not None:
        said += f", and the smallest relative pivot {part.smallest_pivot:.3g}"
    if part.smallest_pivot == 0:
        said += ": some variable is exactly a combination of others"
    name, ratio = max(part.large_means.items(), key=lambda item: item[1], default=("", 0))
    if ratio < _NOTABLE_MEAN:
        return f"{said}."
    return (
        f"{said}. The mean of {name} is {ratio:.3g} times its standard deviation, which can cost "
        "digits that the condition number does not show."
    )


def _diagnosis(part: Measurements, found: Diagnosis) -> list[str]:
    lost, is_zero = found.steps[0][1] - found.digits, found.output in part.zeros
    if not found.losses or (lost < 1 and not is_zero):
        little = sentence(f"{within(found.run)}, no output loses as much as one significant digit")
        return [] if found.run == part.focus else [little]
    most = worst_line(found)[0]
    cause = f"leading digits cancel in {how(most)}" if most.cancelled else how(most)
    step = "" if part.method == "function" else f" ({most.step})"
    said = [
        f"The worst output {within(found.run)} is {found.name}.",
        f"At {most.file}:{most.line}{step}, {most.action}, and {cause}.",
    ]
    if branch := found.branch:
        step = "" if part.method == "function" else f" ({branch.step})"
        both = ((f"{branch.value:.{k}g}", f"{branch.exact:.{k}g}") for k in range(3, 18))
        value, exact = next((pair for pair in both if pair[0] != pair[1]), ("a value", "near it"))
        said.append(
            f"So line {branch.line}{step} tests {value} where the exact value is "
            f"{exact}, and takes a branch that exact arithmetic does not."
        )
    if most.cause in ("overflow", "underflow"):
        return [*said, "The data are too large or too small for this arithmetic: rescale them."]
    if lost < _NOTABLE_LOSS or is_zero:
        return said
    said += _sensitivity(found, lost)
    if remedies := [f"{digits:.1f} digits {change}" for change, digits in found.cures.items()]:
        said.append(f"The worst output would keep {'; '.join(remedies)}.")
    return said


def _sensitivity(found: Diagnosis, lost: float) -> list[str]:
    """Blame the method only for 1.5 digits beyond what the problem costs, or for half the loss."""
    if found.perturbed_inputs is None:
        return ["The problem itself is sensitive: changing the inputs' last bit changes a choice."]
    by_method = found.perturbed_inputs - found.digits
    cost = (
        "in exact arithmetic, a change in the last bit of the inputs costs "
        f"{lost - by_method:.1f} digits"
    )
    if by_method >= min(1.5, lost / 2):
        return [f"This way of computing is to blame for {by_method:.1f} digits: {cost}."]
    said = [f"The problem itself accounts for most of the loss: even {cost}."]
    if (found.rounded_inputs or 0) >= found.perturbed_inputs + 2:
        said.append(
            f"But rounding to {found.run} hardly changes these inputs: exact arithmetic on the "
            f"rounded ones would keep {found.rounded_inputs:.1f} digits."
        )
    return said


def _choices(part: Measurements) -> list[str]:
    said, choices = [], part.choices
    if ties := sum(choice.margin == 0 for choice in choices):
        said.append(
            f"Exact ties decide {ties} of the {len(choices)} choices, "
            "so rounding may pick either way."
        )
    if choices and part.widths_tried:
        widest, top = max(choice.flips_at or 0 for choice in choices), max(part.widths_tried)
        said.append(
            "Every choice is the same at each mantissa tried from "
            f"{max(widest + 1, min(part.widths_tried))} to {top} bits."
            if widest < top
            else f"A choice comes out otherwise even at {top} bits."
        )
    if choices and part.runs:
        shares = {
            run: sum(choice.otherwise[run] for choice in choices) for run in choices[0].otherwise
        }
        runs = counted(part.runs, "run")
        parted = [
            f"{round(share * part.runs)} of {runs} {within(run)}"
            for run, share in shares.items()
            if share
        ]
        said.append(
            f"Random rounding changed a choice in {', '.join(parted)}."
            if parted
            else f"Random rounding changed no choice in {runs} at each precision."
        )
    return said
