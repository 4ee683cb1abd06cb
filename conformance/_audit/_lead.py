"""What an audit opens with: the answer in a sentence, and a small table for each run."""

import math
import re
from dataclasses import dataclass

import pandas as pd

from conformance._audit._measurements import Diagnosis, Loss, Measurements
from conformance._reports._text import in_words
from legacy._internals import MACHINES

_MAX_ROWS = 3
_MAX_NAMES = 4
_STEP = re.compile(r"(pivot) (on) (.*)|(reflection) \d+, (for) (.*)", re.DOTALL)
_HINT = (
    "The functions that can be measured are `**`, `abs`, and numpy's `sqrt`, `exp` and `log`. "
    "Make new arrays with `dtype=object`. "
    "Compiled code, such as `numpy.linalg`, can be graded but not audited."
)


def within(run: str) -> str:
    """Say "on ibm360", "in double" or "by modern"."""
    if run in ("modern", "plain floats"):
        return f"by {run}" if run == "modern" else f"on {run}"
    return f"{'on' if run in MACHINES else 'in'} {run}"


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def lead(part: Measurements) -> str:
    """Say how many digits hold in the run that was asked about, and where most of the rest go."""
    if part.unmeasured:
        hint = f" {_HINT}" if part.unmeasured.startswith("line") else ""
        return f"No digits of {part.title} were measured, because {part.unmeasured}.{hint}"
    run, found = part.focus, part.diagnosis
    found = found if found and found.run == run else None
    setback = part.assumptions.get(run) or part.troubles.get(run)
    opening = [
        *map(sentence, part.notices),
        *[sentence(f"{within(run)}, {setback}")] * bool(setback),
    ]
    if found:
        return " ".join([*opening, *_of_diagnosis(part, found, found.proviso or within(run))])
    kept = part.to_frame().get(run, pd.Series()).dropna()
    if setback or kept.empty:
        return " ".join(opening) or "There is no real number among the outputs."
    holding = _holding(kept.min(), part.held.get(run))
    return " ".join([*opening, sentence(f"{within(run)}, {holding}")])


def _holding(digits: float, held: float | None) -> str:
    return f"{digits:.1f}{f' of {held:.1f}' if held else ''} digits hold"


def _of_diagnosis(part: Measurements, found: Diagnosis, when: str) -> list[str]:
    held, worst = found.steps[0][1], worst_line(found)
    is_zero = found.output in part.zeros
    state = (
        f"{found.name} should be exactly 0, and is not" if is_zero else _holding(found.digits, held)
    )
    said = [sentence(f"{when}, {state}")]
    if not worst or (held - found.digits < 1 and not is_zero):
        return said
    digits = min(sum(loss.digits for loss in worst), held if is_zero else held - found.digits)
    effect = "leaves that rounding error" if is_zero else f"loses {digits:.1f} of the rest"
    return [*said, f"Line {worst[0].line} {effect}, {_where(found, worst)}."]


def worst_line(found: Diagnosis) -> list[Loss]:
    """Return the losses of the line that loses most over all its steps, the largest first."""
    lines: dict[tuple[str, int], list[Loss]] = {}
    for loss in found.losses:
        lines.setdefault((loss.file, loss.line), []).append(loss)
    return max(lines.values(), key=lambda losses: sum(loss.digits for loss in losses), default=[])


def _where(found: Diagnosis, losses: list[Loss]) -> str:
    order = {step: i for i, (step, _) in enumerate(found.steps)}
    steps = [
        _STEP.search(step) for step in sorted({loss.step for loss in losses}, key=order.__getitem__)
    ]
    parts = [[group for group in step.groups() if group] for step in steps if step]
    names = list(dict.fromkeys(name for *_, name in parts))
    if len(parts) < len(steps) or len(names) == 1:
        return f"where {losses[0].action}"
    listed = names if len(names) <= _MAX_NAMES else [*names[:3], f"{len(names) - 3} others"]
    return f"in the {parts[0][0]}s {parts[0][1]} {in_words(listed)}"


@dataclass(frozen=True)
class RunTable:
    """The worst element of each of a run's worst outputs."""

    run: str
    rows: list[tuple[str, str, str, str, str]]  # name, value, exact value, digits, their spread


def run_tables(part: Measurements) -> list[RunTable]:
    """Return a table for each run that has outputs, starting with the run that was asked about."""
    frame = part.to_frame()
    tables = []
    for run in sorted(frame.columns, key=lambda run: run != part.focus):
        digits = frame[run].dropna()
        worst = digits.groupby(part._families(digits.index), sort=False).idxmin()
        keys = digits[worst].sort_values(kind="stable").index[:_MAX_ROWS]
        if len(keys):
            tables.append(RunTable(run, [_row(part, run, key, digits[key]) for key in keys]))
    return tables


def _row(part: Measurements, run: str, key: str, digits: float) -> tuple[str, str, str, str, str]:
    shown = min(int(digits) + 3, 7)
    values = part.values.get(key, {})
    own, exact = (values.get(name) for name in (run, "exact"))
    if run == "modern":  # which has no defect, and so may have another exact value
        exact = values.get("exact for modern", exact)
    ends = part.spread.get(key, {}).get(run)
    value, right = ("" if number is None else f"{number:.{shown}g}" for number in (own, exact))
    return part.names.get(key, key), value, right, f"{digits:.1f}", span(*ends) if ends else ""


def span(low: float, high: float) -> str:
    return "" if math.isnan(low) else f"{low:.1f}-{high:.1f}"
