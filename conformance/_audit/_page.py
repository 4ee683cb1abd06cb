"""An audit as a page."""

import math
from typing import Any

from conformance._audit._results import Audit, Audited
from conformance._audit._text import choice_cells
from conformance._reports._html import render

_SMALLEST_MARGIN = 1e-16


def audit_page(audit: Audit) -> str:
    return render(
        "_audit",
        title="Numerical audit",
        parts=plots(audit),
        seed="An audit draws no random numbers, so it has no seed.",
    )


def plots(audit: Audit) -> list[tuple[Audited, Any, Any]]:
    return [(part, _digit_bars(part), _margin_bars(part)) for part in audit.parts]


def _digit_bars(part: Audited) -> tuple[list[str], list[tuple[str, list[tuple[float, str]]]]]:
    """Return the runs, and for each output the length in percent and the label of each bar."""
    frame = part._grouped()
    most = frame.max().max() if frame.notna().any().any() else 0
    rows = [
        (
            name,
            [(0.0, "not scored") if x != x else (100 * x / max(most, 16), f"{x:.1f}") for x in row],
        )
        for name, row in frame.iterrows()
    ]
    return list(frame.columns), rows


def _margin_bars(part: Audited) -> list[tuple[tuple[str, ...], float]]:
    """Return each choice's cells, and its margin from 1e-16 to 1 as a logarithmic percentage."""
    margins = (min(max(each.margin or 0, _SMALLEST_MARGIN), 1) for each in part.choices)
    lengths = (100 - 100 * math.log(each, _SMALLEST_MARGIN) for each in margins)
    return list(zip(map(choice_cells, part.choices), lengths, strict=True))
