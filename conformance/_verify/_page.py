"""A verification as a page."""

from itertools import groupby

from conformance._audit._page import plots
from conformance._audit._run import audit_briefly
from conformance._claims._case import Case
from conformance._errata import ERRATA
from conformance._reports._html import render
from conformance._verify._findings import Verdict, Verification


def verification_page(found: Verification, loaded: list[Case]) -> str:
    cases = [
        (
            *found.citations[name],
            [(label, list(rows)) for label, rows in groupby(findings, lambda each: each.claim)],
        )
        for name, findings in groupby(found.findings, lambda each: each.case)
    ]
    return render(
        "_verify",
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
        parts=plots(audit_briefly(loaded)),
        seed=f"Samples were drawn with seed {found.seed}.",
    )
