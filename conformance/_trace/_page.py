"""A trace as a page."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate

from markupsafe import Markup, escape

from conformance._reports._code import coloured_lines
from conformance._reports._html import render
from conformance._trace._arithmetic import figure, written_out
from conformance._trace._steps import Cell, Part, Step
from conformance._watch._watcher import short_name
from modern._internals import printable


def trace_page(parts: Sequence[Part]) -> str:
    # Many steps show the same lines, so the page holds each listing once.
    listings = list(dict.fromkeys(step.listing for part in parts for step in part.steps))
    sources = dict.fromkeys(part.title.rpartition(": ")[0] for part in parts)
    page = render(
        "_trace",
        title=parts[0].title if len(parts) == 1 else "; ".join(sources),
        parts=parts,
        listings=listings,
        seed="",
        bar=_bar,
        coloured_lines=coloured_lines,
        columns_for=_columns_for,
        figure=figure,
        pointable=_pointable,
        short_name=short_name,
        starts=lambda sizes: list(accumulate(sizes, initial=0)),
        typeset=_typeset,
        breakable=_breakable,
    )
    return printable(page)  # a mark in a name could turn the numbers beside it round


def _breakable(name: str) -> Markup:
    """Let a long heading, such as Infant.Mortality, wrap between its words."""
    return Markup("<wbr>").join(re.split(r"(?<=\w{4}[._])(?=\D\w{3})", name))


def _typeset(formula: str) -> Markup:
    """Lower the subscripts. Plain HTML does this in any font, which MathML does not."""
    return Markup(re.sub(r"(\w+)\[(.*?)\]", r"<var>\1<sub>\2</sub></var>", str(escape(formula))))


def _columns_for(step: Step) -> int:
    """Return how many columns of candidates to set: one for each ten, if their names leave room."""
    longest = max(len(candidate.name) for candidate in step.candidates)
    return max(1, min(math.ceil(len(step.candidates) / 10), 120 // (longest + 22)))


def _bar(step: Step, score: float) -> float:
    """Return a bar's length, as a percentage of the longest. Bars start from 0."""
    scores = (candidate.score.value for candidate in step.candidates if candidate.score)
    longest = max((value for value in scores if math.isfinite(value)), default=0)
    return round(100 * min(score / longest, 1), 1) if score > 0 and longest > 0 else 0


def _pointable(cell: Cell, *classes: str) -> dict[str, str | int | None]:
    """Return the attributes from which page.js explains a cell."""
    about, arithmetic, uses = cell.about, None, None
    if cell.arithmetic and math.isfinite(cell.arithmetic.value()):
        numbers, result = written_out(cell.arithmetic)
        arithmetic = f"{numbers} = {result.replace('-', '−')}"
        uses = " ".join(f"{i},{j}" for i, j in cell.arithmetic.places())
        if result != figure(cell.value):
            about += f" The port's own rounding errors make it {figure(cell.value)}."
    return {
        "class": " ".join(sorted({"cell", *cell.marks, *classes})),
        "tabindex": -1,
        "data-about": about,
        "data-arithmetic": arithmetic,
        "data-formula": cell.formula,
        "data-subscript": cell.subscript or None,
        "data-at": cell.at and f"{cell.at[0]},{cell.at[1]}",
        "data-uses": uses or None,
        "data-lines": " ".join(map(str, sorted(cell.lines))) or None,
    }
