"""What verification finds: a verdict on each printed value."""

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
    CONSISTENT = "consistent"
    ERRATUM = "erratum"
    NOT_CHECKABLE = "not checkable"
    FAILED = "FAILED"


class Rounding(StrEnum):
    """Whose rounding explains a difference."""

    INPUTS = "inputs"
    ASSUMED = "inputs taken as rounded"
    ARITHMETIC = "arithmetic"
    DISPLAY = "display"
    TIE = "tie"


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
        What each side alone would say: "not checkable" if it was not run, or lacks the digits.
    errata : tuple of str
        The IDs of the errata that account for a difference.
    right : str
        For a mismatch, the value that should have been printed.
    note : str
        Sentences that explain a mismatch, or name a convention.
    verdict : Verdict
        The one that counts. If it is not given, the worse of the two sides' that were run.
    name : str
        The key in words, such as "standard error of weight".
    computed : str
        The value that decided, with two digits more than were printed.
    about_port : bool
        Whether it is the output of one of the old programs, so that the port decides.
    supporting : bool
        Whether it checks something other than a result, such as an input.
    rounding : str
        What explains a value that is within rounding: "inputs", "inputs taken as rounded",
        "arithmetic", "display" or "tie".
    port_digits : int or None
        The digits that the port keeps, if as a second opinion it cannot confirm the value.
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
    verdict: Verdict = None  # type: ignore[assignment]
    name: str = ""
    computed: str = ""
    about_port: bool = False
    supporting: bool = False
    rounding: str = ""
    port_digits: int | None = None

    def __post_init__(self) -> None:
        if self.verdict is None:
            both = {self.legacy_verdict, self.modern_verdict} - {Verdict.NOT_CHECKABLE}
            worse = max(both, key=list(Verdict).index, default=Verdict.NOT_CHECKABLE)
            object.__setattr__(self, "verdict", worse)
        object.__setattr__(self, "name", self.name or self.key)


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
    notes : tuple of str
        What holds for a whole table, such as the conventions that it was found to follow.
    """

    findings: tuple[Finding, ...]
    citations: dict[str, tuple[str, str]]
    seed: int
    notes: tuple[str, ...] = ()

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

    def tally(self, *, supporting: bool = False) -> dict[str, Counter[Verdict]]:
        """Return for each source the count of each verdict: on its results, or else the rest."""
        counts: dict[str, Counter[Verdict]] = {}
        for each in self.findings:
            if each.supporting == supporting:
                counts.setdefault(each.source, Counter())[each.verdict] += 1
        return counts

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each finding."""
        return pd.DataFrame(
            [asdict(each) | {"errata": " ".join(each.errata)} for each in self.findings]
        )

    def _fields(self) -> dict[str, Any]:
        tallies = {"results": self.tally(), "supporting": self.tally(supporting=True)}
        return {"passed": self.passed, "counts": self.counts(), **tallies, **super()._fields()}

    def _headline(self) -> str:
        lines = []
        for supporting, noun in ((False, "printed value"), (True, "supporting check")):
            tally = sum(self.tally(supporting=supporting).values(), Counter[Verdict]())
            parts = ", ".join(
                f"{tally[verdict]} {verdict}" for verdict in Verdict if tally[verdict]
            )
            lines += [f"{tally.total()} {noun}{'s' * (tally.total() != 1)}: {parts}."] * bool(tally)
        return "\n".join(lines)


Verdict.__module__ = Finding.__module__ = Verification.__module__ = "conformance"
