"""An audit as a page."""

import linecache
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

import pandas as pd

from conformance._audit._lead import lead, run_tables, span, within, worst_line
from conformance._audit._measurements import Diagnosis, Measurements
from conformance._audit._summary import how, paragraphs
from conformance._audit._text import choice_cells, otherwise
from conformance._reports._code import coloured_lines
from conformance._reports._html import render
from conformance._watch._watcher import ROOT

_MIN_MARGIN = 1e-16
_MAX_STEPS = 14
_MIN_LOSS = 0.25
_LINES_AROUND = 4


@dataclass(frozen=True)
class Bar:
    """Lengths are in percent. `reach` is a range to mark, and `note` says what it is."""

    length: float
    label: str
    reach: tuple[float, float] | None = None
    note: str = ""


def audit_page(parts: Sequence[Measurements]) -> str:
    seed = f"Random choices were drawn with seed {parts[0].seed}."
    return render("_audit", title="Numerical audit", parts=plots(parts), seed=seed)


def plots(parts: Sequence[Measurements]) -> list[dict[str, Any]]:
    """Return what `digits.html` shows of each part."""
    return [
        {
            "audited": part,
            "lead": lead(part),
            "tables": run_tables(part),
            "paragraphs": paragraphs(part),
            "runs": list(part.to_frame().columns),
            "digits": _digit_bars(part) if part.digits else [],
            "margins": _margin_bars(part),
            "losses": _losses(part.diagnosis) if part.diagnosis else None,
        }
        for part in parts
    ]


def _digit_bars(part: Measurements) -> list[tuple[str, list[Bar]]]:
    """Return, for each output, a bar for each run."""
    digits = part._grouped()
    low, high = (part._grouped(frame).reindex_like(digits) for frame in part._spread_frames())
    scale = 100 / max(16, digits.max().max(), high.max().max())

    def bar(kept: float, least: float, most: float) -> Bar:
        reach = (least * scale, most * scale) if least == least else None
        if kept != kept:
            return Bar(0, "not scored", reach, span(least, most))
        return Bar(kept * scale, f"{kept:.1f}", reach, span(least, most))

    families = dict(
        zip(part._families(pd.Index(list(part.names))), part.names.items(), strict=True)
    )
    return [
        (
            _family_name(name, *families[name]) if name in families else name,
            list(map(bar, digits.loc[name], low.loc[name], high.loc[name])),
        )
        for name in digits.index
    ]


def _family_name(family: str, key: str, name: str) -> str:
    """Return "coefficient" for "step 2, coefficient of x3", which names the element `key`."""
    name = re.sub(r"^step \d+, ", "", name)
    return name if key.endswith(family) else name.rpartition(" of ")[0] or family


def _margin_bars(part: Measurements) -> list[tuple[tuple[str, ...], Bar, str]]:
    """Return each choice's cells, its margin on a logarithmic scale, and how often it changed."""
    rows = []
    for choice in part.choices:
        margin, cells = min(max(choice.margin or 0, _MIN_MARGIN), 1), choice_cells(choice)
        bar = Bar(100 - 100 * math.log(margin, _MIN_MARGIN), cells[3])
        rows.append((cells, bar, otherwise(choice) or "-"))
    return rows


def _losses(found: Diagnosis) -> dict[str, Any]:
    """Return the plot along the steps, the losses worth listing, and the lines around the worst."""
    listed = [loss for loss in found.losses if loss.digits >= _MIN_LOSS]
    worst, listing = worst_line(found)[0] if listed else None, None
    if worst and linecache.getline(file := str(ROOT / worst.file), line := worst.line):
        listing = coloured_lines(file, line - _LINES_AROUND, line + _LINES_AROUND, [line])
    return {
        "within": within(found.run),
        "steps": _step_bars(found.steps),
        "listed": [(loss, how(loss)) for loss in listed],
        "worst": worst,
        "listing": listing,
    }


def _step_bars(steps: tuple[tuple[str, float], ...]) -> list[tuple[str, Bar]]:
    """Return a bar for each step. If there are many, those in a row that lose nothing share one."""
    scale = 100 / steps[0][1]
    moves = [(step, before, after) for (_, before), (step, after) in pairwise((steps[0], *steps))]
    rows = []
    for loses, run in groupby(moves, lambda move: move[1] - move[2] >= 0.05):
        shown = list(run)
        if not loses and len(shown) > 2 and len(moves) > _MAX_STEPS:
            shown[1:] = [(f"and {len(shown) - 1} more steps", *shown[-1][1:])]
        for step, before, after in shown:
            reach = (after * scale, before * scale) if loses else None
            lost = f"loses {before - after:.1f}" if loses else ""
            rows.append((step, Bar(after * scale, f"{after:.1f}", reach, lost)))
    return rows
