"""A verification as a page."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import PurePath
from typing import Any

from markupsafe import Markup

from conformance._errata import ERRATA
from conformance._reports._html import fragment, render
from conformance._verdicts import _text as text
from conformance._verdicts._findings import Verdict
from conformance._verdicts._outcome import Outcome


def verification_page(found: Outcome, plots: Any = ()) -> str:
    """Lay out the findings, and after them the `plots` of an audit."""
    names = [title for title, _ in found.citations.values()]
    title = names[0] if len(names) == 1 else f"{len(names)} cases"
    return page_of(title, [report(found)], plots, found.seed)


def page_of(title: str, reports: Sequence[Markup], plots: Any, seed: int, summary: str = "") -> str:
    return render(
        "_verdicts",
        title=f"Verification of {title}",
        summary=summary,
        reports=reports,
        parts=plots,
        seed=f"Samples were drawn with seed {seed}.",
    )


def report(found: Outcome, number: int = 0) -> Markup:
    """Lay out one verification. If it has a `number` among many, only its conflicts are shown."""
    conflicts = {conflict.table for conflict in (*found.problems, *found.questions)}
    cases = []
    for name, findings in groupby(() if number else found.findings, lambda finding: finding.case):
        claims = groupby(findings, lambda finding: (finding.table, finding.claim))
        cases.append((*found.citations[name], [(claim, list(rows)) for claim, rows in claims]))
    return fragment(
        "_verdicts/report.html",
        found=found,
        number=number,
        text=text,
        files=[PurePath(file).name for file in found.files],  # a folder could name the referee
        identity=id,
        verdicts=list(Verdict),
        anchors={id(finding): f"value-{number}-{j}" for j, finding in enumerate(found.findings)},
        tables=[table for table in found._tables if not number or table["name"] in conflicts],
        errata=[
            erratum
            for key, erratum in ERRATA.items()
            if any(key in f.errata for f in found.findings)
        ],
        cases=cases,
    )
