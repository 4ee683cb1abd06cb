"""What verification finds: a verdict on each printed value."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from enum import StrEnum
from functools import cached_property
from typing import Any

import pandas as pd

from conformance._reports._text import counted, with_page
from conformance._verdicts._problems import Problem, Severity, problems_of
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
    table : str
        The table as the document names it, such as "Table 4", or else its page or its line.
    page : int or None
        In a PDF.
    evidence : str
        What a table's value was checked against: "data", "matrix", or the "table" itself.
    conflict : str
        A name that the values of one problem, or of one question, share.
    severity : str
        Of a FAILED value: see :class:`Problem`.
    confirmed_by : str
        Why we are sure that a FAILED value was read rightly, if our reader guessed its meaning.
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
    table: str = ""
    page: int | None = None
    evidence: str = ""
    conflict: str = ""
    severity: str = ""
    confirmed_by: str = ""

    def __post_init__(self) -> None:
        if self.verdict is None:
            both = {self.legacy_verdict, self.modern_verdict} - {Verdict.NOT_CHECKABLE}
            worse = max(both, key=list(Verdict).index, default=Verdict.NOT_CHECKABLE)
            object.__setattr__(self, "verdict", worse)
        object.__setattr__(self, "name", self.name or self.key)
        severity = (self.severity or Severity.LARGE) if self.verdict is Verdict.FAILED else ""
        object.__setattr__(self, "severity", str(severity))


@dataclass(frozen=True)
class PassedOver:
    """A table that was not judged, or with no `table`, a file that could not be read."""

    case: str
    table: str
    reason: str
    page: int | None = None

    def __str__(self) -> str:
        return f"{with_page(self.table or self.case, self.page)}: {self.reason}"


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
    passed_over : tuple of PassedOver
        Each table of a paste or a document that was not judged, with the reason.
    files : tuple of str
        Every file that was read.
    """

    findings: tuple[Finding, ...]
    citations: dict[str, tuple[str, str]]
    seed: int
    notes: tuple[str, ...] = ()
    passed_over: tuple[PassedOver, ...] = ()
    files: tuple[str, ...] = ()
    _tables: tuple[dict[str, Any], ...] = field(default=(), kw_only=True)  # as printed, for a page
    _is_document: bool = field(default=False, kw_only=True)

    @property
    def passed(self) -> bool:
        """Whether no value FAILED. A document passes only if something in it was judged."""
        is_empty = self._is_document and not self.has_judged
        return not is_empty and all(f.verdict is not Verdict.FAILED for f in self.findings)

    @property
    def has_judged(self) -> bool:
        """Whether any value got another verdict than "not checkable"."""
        return any(each.verdict is not Verdict.NOT_CHECKABLE for each in self.findings)

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        """One for each conflict that FAILED, the worst first."""
        return self._gathered(f for f in self.findings if f.verdict is Verdict.FAILED)

    @cached_property
    def questions(self) -> tuple[Problem, ...]:
        """The conflicts that may come of our reading, and so accuse nobody."""
        return self._gathered(
            f for f in self.findings if f.conflict and f.verdict is Verdict.NOT_CHECKABLE
        )

    def _gathered(self, findings: Iterable[Finding]) -> tuple[Problem, ...]:
        claims = {(each.case, each.table, each.claim) for each in self.findings}
        return problems_of(findings, name_claims=len(claims) > len({each[:2] for each in claims}))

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
        rows = [vars(each) | {"errata": " ".join(each.errata)} for each in self.findings]
        frame = pd.DataFrame(rows, columns=[each.name for each in fields(Finding)])
        return frame.astype({"port_digits": "Int64", "page": "Int64"})

    def _fields(self) -> dict[str, Any]:
        tallies = {"results": self.tally(), "supporting": self.tally(supporting=True)}
        place = {id(each): number for number, each in enumerate(self.findings)}
        conflicts = {
            key: [
                {"severity": each.severity, "table": each.table, "text": each.text}
                | {"findings": [place[id(finding)] for finding in each.findings]}
                for each in listed
            ]
            for key, listed in (("problems", self.problems), ("questions", self.questions))
        }
        summary = {"passed": self.passed, **conflicts, "counts": self.counts(), **tallies}
        return summary | super()._fields()

    def _repr_html_(self) -> str:
        from conformance._reports._html import for_notebook
        from conformance._verdicts._page import verification_page

        return for_notebook(verification_page(self))

    def _headline(self) -> str:
        lines = []
        for supporting, noun in ((False, "printed value"), (True, "supporting check")):
            tally = sum(self.tally(supporting=supporting).values(), Counter[Verdict]())
            parts = ", ".join(f"{tally[each]} {each}" for each in Verdict if tally[each])
            if count := sum(each.findings[0].supporting == supporting for each in self.problems):
                parts += f" in {counted(count, 'problem')}"
            lines += [f"{counted(tally.total(), noun)}: {parts}."] if tally else []
        if not self.has_judged:
            lines.append("Nothing was judged, so this is not a pass.")
        return "\n".join(lines)


PassedOver.__module__ = Verdict.__module__ = Finding.__module__ = Verification.__module__ = (
    "conformance"
)
