"""An audit as text."""

import linecache

import pandas as pd

from conformance._audit._lead import lead, run_tables, span, within, worst_line
from conformance._audit._measurements import Choice, Measurements
from conformance._audit._summary import paragraphs
from conformance._reports._code import TAGS
from conformance._reports._text import columns, wrap
from conformance._watch._watcher import ROOT


def audit_text(part: Measurements, *, every: bool) -> str:
    lines = [part.title, *wrap(lead(part), "  "), *_runs(part), *_marked_line(part)]
    for paragraph in paragraphs(part):
        lines += ["", *wrap(" ".join(paragraph), "  ")]
    if every:
        frames = [part.to_frame(), *part._spread_frames()]
        digits, low, high = frames
        spans = low.combine(high, lambda a, b: a.combine(b, span))
        kept = digits.map(lambda x: "" if x != x else f"{x:.1f}")
        lines += _table("correct digits", kept.rename(index=part.names))
        lines += _table("random rounding", spans.rename(index=part.names))
    if part.choices:
        heads = ("choice", "chosen", "runner-up", "margin", "flips at", "otherwise")
        shown = len(heads) if any(map(otherwise, part.choices)) else -1
        rows = [heads, *((*choice_cells(choice), otherwise(choice)) for choice in part.choices)]
        lines += ["", *columns([row[:shown] for row in rows], "<<<>><"[:shown])]
    return "\n".join(lines)


def _table(corner: str, cells: pd.DataFrame) -> list[str]:
    if cells.empty:
        return []
    return ["", *columns([(corner, *cells.columns), *cells.itertuples()], "<>")]


def _runs(part: Measurements) -> list[str]:
    """Return the runs' tables, with their columns in line."""
    rows: list[tuple[str, ...]] = []
    for table in run_tables(part):
        heads = ("value", "exact", "digits", "at random" * any(row[-1] for row in table.rows))
        rows += [
            ("",) * 5,
            (table.run, *heads),
            *((f"  {name}", *rest) for name, *rest in table.rows),
        ]
    return columns(rows, "<>") if rows else []


def _marked_line(part: Measurements) -> list[str]:
    found = part.diagnosis
    if not found or not (losses := worst_line(found)) or losses[0].digits < 0.25:
        return []
    file, line = losses[0].file, losses[0].line
    code = TAGS.sub("", linecache.getline(str(ROOT / file), line).strip())
    return ["", f"{file}:{line}", f"  > {code}"] if code else []


def choice_cells(choice: Choice) -> tuple[str, ...]:
    margin = "" if choice.margin is None else f"{choice.margin:.2g}" if choice.margin else "tie"
    flips = f"{choice.flips_at} bits" if choice.flips_at else "-"
    return choice.question, choice.chosen, choice.runner_up, margin, flips


def otherwise(choice: Choice) -> str:
    """Say in which words random rounding changed a choice, and how often."""
    return ", ".join(
        f"{share:.0%} {within(run)}" for run, share in choice.otherwise.items() if share
    )
