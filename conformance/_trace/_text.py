"""A trace as text."""

from collections.abc import Callable, Iterator, Sequence

from conformance._reports._text import WIDTH, columns, wrap
from conformance._trace._arithmetic import figure
from conformance._trace._steps import Cell, Panel, Part, Step
from modern._internals import printable


def trace_text(parts: Sequence[Part]) -> str:
    return printable("\n\n\n".join("\n".join(_part_lines(part)).rstrip() for part in parts))


def _part_lines(part: Part) -> Iterator[str]:
    yield from (part.title, "=" * min(len(part.title), WIDTH), *wrap(part.introduction))
    shown = []
    for step in part.steps:
        yield from ("", step.title, *wrap(step.text, "  "))
        if step.formulae not in shown:  # each is given once, where it is first used
            shown.append(step.formulae)
            yield from _indented(columns((f"{use}:", rule) for use, rule in step.formulae))
        yield from _choice_lines(step) if step.decision else _panels_lines(step.panels)
        for alert in step.alerts:
            yield from wrap(alert, "  ! ")
    yield from ("", "Result")
    for paragraph in [*part.result.paragraphs, *part.notes]:
        yield from wrap(paragraph, "  ")
    yield from _panels_lines(part.result.panels)
    for alert in part.result.alerts:
        yield from wrap(alert, "  ! ")


def _indented(lines: Sequence[str]) -> Iterator[str]:
    return (f"    {line}" for line in lines)


def _choice_lines(step: Step) -> Iterator[str]:
    rows = [("", step.decision.measure if step.decision else "", "")]
    for candidate in step.candidates:
        marks = ", ".join(step.marks(candidate))
        score = figure(candidate.score.value) if candidate.score else "passed over"
        rows.append((candidate.name, score, marks and f"<- {marks}"))
    yield from _indented(columns(rows, "<><"))
    yield from wrap(step.answer, "  ")


def _panels_lines(panels: Sequence[Panel]) -> Iterator[str]:
    for panel in panels:
        yield from wrap(f"{panel.name}:", "  ")
        for view in _views(panel):
            yield from _indented(view)


def _views(panel: Panel) -> Iterator[list[str]]:
    """Draw before and after, with a star on what changed, and packed subscripts beside both."""

    def grid(corner: str, spell: Callable[[Cell], str]) -> list[str]:
        rows = zip(panel.rows, panel.cells, strict=True)
        body = [(name, *(spell(cell) if cell else "" for cell in row)) for name, row in rows]
        return columns([(corner, *panel.columns), *body], "<>")

    def before(cell: Cell) -> str:
        return figure(cell.value if cell.before is None else cell.before) + " "

    def after(cell: Cell) -> str:
        return figure(cell.value) + ("*" if cell.changed else " ")

    views = [grid("", after)]
    if any(cell and cell.before is not None for row in panel.cells for cell in row):
        views = [grid("before", before), grid("after", after)]
    if not panel.packed:
        yield from views
        return
    stored = grid("", lambda cell: "" if "mirrored" in cell.marks else cell.subscript)
    for view in views:
        yield columns(zip(view, ["|"] * len(view), stored, strict=True))
