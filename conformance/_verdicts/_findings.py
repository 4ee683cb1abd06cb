"""What verification finds: a verdict on each printed value."""

from dataclasses import dataclass
from enum import StrEnum

from conformance._reports._text import with_page


class Verdict(StrEnum):
    """From the best to the worst."""

    REPRODUCED = "reproduced"
    WITHIN_ROUNDING = "within rounding"
    CONSISTENT = "consistent"
    ERRATUM = "erratum"
    NOT_CHECKABLE = "not checkable"
    FAILED = "FAILED"


class Severity(StrEnum):
    """From the worst to the least."""

    CONCLUSION = "conclusion"
    LARGE = "large"
    SLIGHT = "slight"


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
    statistic : str
        What a table's value is, as a case file names it: "b", "se", "r2" and so on.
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
    statistic: str = ""

    def __post_init__(self) -> None:
        if self.verdict is None:
            both = {self.legacy_verdict, self.modern_verdict} - {Verdict.NOT_CHECKABLE}
            worse = max(both, key=list(Verdict).index, default=Verdict.NOT_CHECKABLE)
            object.__setattr__(self, "verdict", worse)
        object.__setattr__(self, "name", self.name or self.key)
        severity = (self.severity or Severity.LARGE) if self.verdict is Verdict.FAILED else ""
        object.__setattr__(self, "severity", str(severity))

    @property
    def is_question(self) -> bool:
        """Whether it is in a conflict that may come of our reading, and so accuses nobody."""
        return bool(self.conflict) and self.verdict is Verdict.NOT_CHECKABLE


@dataclass(frozen=True)
class PassedOver:
    """A table that was not judged, or with no `table`, a file that could not be read."""

    case: str
    table: str
    reason: str
    page: int | None = None

    def __str__(self) -> str:
        return f"{with_page(self.table or self.case, self.page)}: {self.reason}"


PassedOver.__module__ = Verdict.__module__ = Finding.__module__ = "conformance"
