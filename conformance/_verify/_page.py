"""A verification as a page."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from conformance._audit._page import plots
from conformance._audit._run import audit_briefly
from conformance._claims._case import Case
from conformance._errata import ERRATA
from conformance._reports._html import render
from conformance._verdicts._findings import Verdict, Verification
from conformance._verify import _text as text


def verification_page(
    found: Verification, cases: Sequence[Case], *, audit: bool = False, pasted: Any = None
) -> str:
    """Lay out the findings. Claims about a port are audited too, and with `audit` all claims."""
    audited = [
        replace(
            case,
            claims=tuple(
                each for each in case.claims if audit or getattr(each, "about_port", False)
            ),
        )
        for case in cases
    ]
    tables = [
        (
            *found.citations[name],
            [(label, list(rows)) for label, rows in groupby(findings, lambda each: each.claim)],
        )
        for name, findings in groupby(found.findings, lambda each: each.case)
    ]
    return render(
        "_verify",
        title=f"Verification of {tables[0][0] if len(tables) == 1 else f'{len(tables)} cases'}",
        found=found,
        text=text,
        verdicts=list(Verdict),
        mismatches=text.differences(found),
        errata=[each for id, each in ERRATA.items() if any(id in f.errata for f in found.findings)],
        tables=tables,
        pasted=pasted,
        parts=plots(audit_briefly(audited)),
        seed=f"Samples were drawn with seed {found.seed}.",
    )
