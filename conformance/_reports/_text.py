"""Verifications, audits and traces as text."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from conformance._audit_results import Audited, Choice
from conformance._errata import ERRATA, Erratum
from conformance._findings import Finding, Verdict, Verification
from conformance._trace import Step, Trace
from conformance._watch._events import Panel

WIDTH = 80


def columns(rows: Iterable[Sequence[Any]], align: str = "") -> list[str]:
    """Pad cells to their column's width: flush left, or right where `align` has ">"."""
    table = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    sides = align.ljust(len(widths), align[-1:] or "<")
    return ["  ".join(map("{:{}{}}".format, row, sides, widths)).rstrip() for row in table]


def wrap(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        text, WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def verification_text(found: Verification, *, every: bool, published: bool) -> str:
    """Return the counts, the errata and the mismatches; with `every`, each value as well."""
    counts = [
        (
            textwrap.shorten(source, 18, placeholder="...") if " " in source else source[:18],
            *(f"{sides['legacy'][v]} / {sides['modern'][v]}" for v in Verdict),
        )
        for source, sides in found.counts().items()
    ]
    heads = (
        "legacy / modern",
        "reproduced",
        "within rounding",
        "erratum",
        "not checkable",
        "FAILED",
    )
    lines = [*(_every_value(found) if every else []), *columns([heads, *counts], "<>")]
    if published:
        lines.append("THEOPHANIA prints no numbers. For its defects see `interdep errata`.")
    if errata := _errata_rows(found):
        lines += ["", *columns([("ID", "value", "printed", "right", ""), *errata])]
    for each in found.findings:
        quiet = each.verdict is Verdict.ERRATUM or each.verdict is Verdict.NOT_CHECKABLE
        if each.note and (every or not quiet) and "never published" not in each.note:
            lines += [
                "",
                *wrap(f"{each.verdict}: {each.case}, {each.claim}, {each.key}"),
                *wrap(each.note, "  "),
            ]
    return "\n".join([*lines, "", *wrap(found._headline())])


def _every_value(found: Verification) -> Iterator[str]:
    for (case, claim), findings in groupby(found.findings, lambda each: (each.case, each.claim)):
        rows = [
            (
                f.key,
                f.printed,
                f.legacy,
                _verdict(f, f.legacy_verdict),
                f.modern,
                _verdict(f, f.modern_verdict),
            )
            for f in findings
        ]
        yield from (
            f"{case}: {claim}",
            *(
                f"  {line}"
                for line in columns([("", "printed", "legacy", "", "modern", ""), *rows])
            ),
            "",
        )


def _verdict(finding: Finding, verdict: Verdict) -> str:
    return " ".join([verdict, *finding.errata]) if verdict is Verdict.ERRATUM else verdict


def _errata_rows(found: Verification) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for id, erratum in ERRATA.items():
        if shown := [each for each in found.findings if id in each.errata]:
            # The registry lists an erratum's most telling value first.
            keys = [key for key, _, _ in erratum.corrections]
            first = min(shown, key=lambda each: keys.index(each.key) if each.key in keys else 0)
            rows.append(
                (
                    id,
                    first.key,
                    first.printed,
                    first.right,
                    f"+{len(shown) - 1} more" * (len(shown) > 1),
                )
            )
    return rows


def errata_text(errata: Iterable[Erratum], *, brief: bool) -> str:
    if brief:
        return "\n".join(columns((each.id, each.kind, each.title) for each in errata))
    lines = []
    for each in errata:
        lines += [f"{each.id} ({each.source}, {each.kind}): {each.title}", *wrap(each.text, "  ")]
        if each.corrections:
            lines += (
                f"    {line}" for line in columns([("", "printed", "right"), *each.corrections])
            )
    return "\n".join(lines)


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
