"""A trace as text."""

from collections.abc import Iterator
from typing import Any

from conformance._reports._text import WIDTH, columns, wrap
from conformance._trace._run import Step, Trace
from conformance._watch._events import Panel


def trace_text(trace: Trace) -> str:
    lines = [trace.title, "=" * min(len(trace.title), WIDTH)]
    for step in trace.steps:
        lines += ["", step.title, *_step_lines(step)]
    return "\n".join([*lines, "", *trace.notes]).rstrip()


def cell_text(value: Any) -> str:
    if value is None or isinstance(value, int):
        return "" if value is None else str(value)
    return f"{value:z.5f}" if value == 0 or 1e-4 <= abs(value) < 1e5 else f"{value:.2e}"


def _step_lines(step: Step) -> Iterator[str]:
    if step.candidates:
        rows = [
            (each.name, each.score, f"<- {each.mark}" * bool(each.mark)) for each in step.candidates
        ]
        yield from (f"    {line}" for line in columns([("", step.measure, ""), *rows], "<><"))
    yield from wrap(step.text, "  ")
    if step.alert:
        yield from wrap(step.alert, "  ! ")
    for panel in step.panels:
        yield from (f"    {line}" for line in _panel_lines(panel))


def _panel_lines(panel: Panel) -> Iterator[str]:
    """Draw before and after, with a star on what changed, and packed subscripts beside both."""

    def grid(corner: str, spell: Any) -> list[str]:
        rows = zip(panel.rows, panel.cells, strict=True)
        body = [(name, *(spell(cell) if cell else "" for cell in row)) for name, row in rows]
        return columns([(corner, *panel.columns), *body], "<>")

    views = [grid(f"{panel.name} after", lambda cell: cell_text(cell.after) + " *"[cell.changed])]
    if any(cell and cell.before is not None for row in panel.cells for cell in row):
        views.insert(0, grid(f"{panel.name} before", lambda cell: cell_text(cell.before) + " "))
    beside = grid("", lambda cell: "" if cell.mirrored else cell.subscript) if panel.packed else []
    for view in views:
        yield from columns(zip(view, ["|"] * len(view), beside, strict=True)) if beside else view
