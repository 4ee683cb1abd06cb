"""Verifications, audits and traces as pages that need no other file. Jinja escapes all text."""

import math
import platform
from collections.abc import Sequence
from importlib.metadata import version
from itertools import groupby
from typing import Any

import jinja2

from conformance._audit_results import Audit, Audited
from conformance._errata import ERRATA
from conformance._findings import Verdict, Verification
from conformance._reports._text import cell_text, choice_cells
from conformance._trace import Trace, short_name

_SMALLEST_MARGIN = 1e-16


def verification_page(found: Verification, audit: Audit) -> str:
    cases = [
        (
            *found.citations[name],
            [(label, list(rows)) for label, rows in groupby(findings, lambda each: each.claim)],
        )
        for name, findings in groupby(found.findings, lambda each: each.case)
    ]
    return _render(
        "verification",
        title=f"Verification of {cases[0][0] if len(cases) == 1 else f'{len(cases)} cases'}",
        found=found,
        headline=found._headline(),
        verdicts=list(Verdict),
        mismatches=[
            each
            for each in found.findings
            if each.note and each.verdict is not Verdict.NOT_CHECKABLE
        ],
        errata=[each for id, each in ERRATA.items() if any(id in f.errata for f in found.findings)],
        cases=cases,
        parts=_plots(audit),
        seed=f"Samples were drawn with seed {found.seed}.",
    )


def audit_page(audit: Audit) -> str:
    return _render(
        "audit",
        title="Numerical audit",
        parts=_plots(audit),
        seed="An audit draws no random numbers, so it has no seed.",
    )


def trace_page(traces: Sequence[Trace]) -> str:
    return _render(
        "trace",
        title=traces[0].title if len(traces) == 1 else traces[0].title.partition(": ")[0],
        traces=traces,
        seed="",
    )


def _plots(audit: Audit) -> list[tuple[Audited, Any, Any]]:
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


def _render(template: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("conformance"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["cell"] = cell_text
    environment.filters["line_ids"] = lambda lines: " ".join(
        f"{short_name(f)}:{n}" for f, n in sorted(lines)
    )
    versions = [f"{name} {version(name)}" for name in ("interdep", "numpy", "scipy", "mpmath")]
    versions.append(f"Python {platform.python_version()}")
    return environment.get_template(f"{template}.html").render(
        versions=", ".join(versions), **values
    )
