"""An audit as text."""

import pandas as pd

from conformance._audit._results import Audited, Choice
from conformance._audit._summary import paragraphs
from conformance._reports._text import columns, wrap


def audit_text(part: Audited, *, every: bool) -> str:
    frames = [part.to_frame(), *part._spread_frames()]
    digits, low, high = frames if every else map(part._grouped, frames)
    said = ("\n".join(wrap(" ".join(each), "  ")) for each in paragraphs(part))
    lines = [part.title, "\n\n".join(said)]
    lines += _table("correct digits", digits.map(lambda x: "" if x != x else f"{x:.1f}"))
    lines += _table("random rounding", low.combine(high, lambda a, b: a.combine(b, span)))
    if part.choices:
        heads = ("choice", "chosen", "runner-up", "margin", "flips at", "otherwise")
        shown = len(heads) if any(map(otherwise, part.choices)) else -1
        rows = [heads, *((*choice_cells(each), otherwise(each)) for each in part.choices)]
        lines += ["", *columns([row[:shown] for row in rows], "<<<>><"[:shown])]
    return "\n".join(lines)


def _table(corner: str, cells: pd.DataFrame) -> list[str]:
    if cells.empty:
        return []
    return ["", *columns([(corner, *cells.columns), *cells.itertuples()], "<>")]


def span(low: float, high: float) -> str:
    return "" if low != low else f"{low:.1f}-{high:.1f}"


def choice_cells(choice: Choice) -> tuple[str, ...]:
    margin = "" if choice.margin is None else f"{choice.margin:.2g}" if choice.margin else "tie"
    flips = f"{choice.flips_at} bits" if choice.flips_at else "-"
    return choice.question, choice.chosen, choice.runner_up, margin, flips


def otherwise(choice: Choice) -> str:
    """Say in which words random rounding changed a choice, and how often."""
    return ", ".join(f"{share:.0%} in {run}" for run, share in choice.otherwise.items() if share)
