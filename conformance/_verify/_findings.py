"""What verification finds: a verdict from each side on each printed value."""

from collections import Counter
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

import pandas as pd

from modern._internals import Result


class Verdict(StrEnum):
    """From the best to the worst."""

    REPRODUCED = "reproduced"
    WITHIN_ROUNDING = "within rounding"
    ERRATUM = "erratum"
    NOT_CHECKABLE = "not checkable"
    FAILED = "FAILED"


@dataclass(frozen=True)
class Finding:
    """One printed value.

    Attributes
    ----------
    case, source, claim, key : str
        Where it stands: the file or shipped name, the publication, the claim's label, the key.
    printed : str
    legacy, modern : str
        What each side computes: two digits more than were printed, or "" for nothing.
    legacy_verdict, modern_verdict : Verdict
    errata : tuple of str
        The IDs that account for an "erratum".
    right : str
        For a mismatch, the value that should have been printed.
    note : str
        For a mismatch, sentences that explain it.
    """

    case: str
    source: str
    claim: str
    key: str
    printed: str
    legacy: str
    modern: str
    legacy_verdict: Verdict
    modern_verdict: Verdict
    errata: tuple[str, ...] = ()
    right: str = ""
    note: str = ""

    @property
    def verdict(self) -> Verdict:
        """The worse of the two. A side that could not be run does not count."""
        both = {self.legacy_verdict, self.modern_verdict} - {Verdict.NOT_CHECKABLE}
        return max(both, key=list(Verdict).index, default=Verdict.NOT_CHECKABLE)


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Result):
    """The findings on some cases.

    Attributes
    ----------
    findings : tuple of Finding
    citations : dict
        For each case, its title and citation.
    seed : int
        Of the samples of rounded inputs.
    """

    findings: tuple[Finding, ...]
    citations: dict[str, tuple[str, str]]
    seed: int

    @property
    def passed(self) -> bool:
        """Whether no value FAILED."""
        return all(finding.verdict is not Verdict.FAILED for finding in self.findings)

    def counts(self) -> dict[str, dict[str, Counter[Verdict]]]:
        """Return for each source, and for "legacy" and "modern", the count of each verdict."""
        counts: dict[str, dict[str, Counter[Verdict]]] = {}
        for each in self.findings:
            sides = counts.setdefault(each.source, {"legacy": Counter(), "modern": Counter()})
            sides["legacy"][each.legacy_verdict] += 1
            sides["modern"][each.modern_verdict] += 1
        return counts

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each finding."""
        return pd.DataFrame(
            [asdict(each) | {"errata": " ".join(each.errata)} for each in self.findings]
        )

    def _fields(self) -> dict[str, Any]:
        return {"passed": self.passed, "counts": self.counts(), **super()._fields()}

    def _headline(self) -> str:
        tally = Counter(each.verdict for each in self.findings)
        parts = ", ".join(f"{tally[verdict]} {verdict}" for verdict in Verdict if tally[verdict])
        return f"{len(self.findings)} printed value{'s' * (len(self.findings) != 1)}: {parts}."


Verdict.__module__ = Finding.__module__ = Verification.__module__ = "conformance"
