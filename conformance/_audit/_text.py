"""An audit as text."""

from conformance._audit._results import Audited, Choice
from conformance._reports._text import columns, wrap


def audit_text(part: Audited, *, every: bool) -> str:
    frame = part.to_frame() if every else part._grouped()
    digits = [
        (name, *("" if x != x else f"{x:.1f}" for x in row)) for name, row in frame.iterrows()
    ]
    lines = [part.title, *wrap(" ".join(part.summary), "  ")]
    if digits:
        lines += ["", *columns([("correct digits", *frame.columns), *digits], "<>")]
    if part.choices:
        heads = ("choice", "chosen", "runner-up", "margin", "flips at")
        lines += ["", *columns([heads, *map(choice_cells, part.choices)], "<<<>>")]
    return "\n".join(lines)


def choice_cells(choice: Choice) -> tuple[str, ...]:
    margin = "" if choice.margin is None else f"{choice.margin:.2g}" if choice.margin else "tie"
    flips = f"{choice.flips_at} bits" if choice.flips_at else "-"
    return choice.question, choice.chosen, choice.runner_up, margin, flips
