"""From findings to problems: one for each conflict, however many values are in it."""

from collections.abc import Iterable
from dataclasses import dataclass

from conformance._reports._text import with_page
from conformance._verdicts._findings import Finding, Severity

SLIGHT = 0.05
"""A value is only slightly wrong if it is within this share of the right one."""
_MAX_SPELT = 3


@dataclass(frozen=True)
class Problem:
    """One conflict: among printed values, or between them and the data.

    Attributes
    ----------
    findings : tuple of Finding
        The values that may be to blame. Only one of them need be wrong.
    severity : str
        "conclusion" if a sign or the significance at .05 is in doubt, "slight" if it is a last
        digit or under 5%, and otherwise "large". It is empty for a question.
    text : str
        Where it is and what is wrong, with what confirms our reading, in words for the authors.
    """

    findings: tuple[Finding, ...]
    severity: str
    text: str

    @property
    def table(self) -> str:
        return self.findings[0].table

    def __str__(self) -> str:
        return self.text


def worst(severities: Iterable[str]) -> str:
    present = set(severities)
    return next((str(severity) for severity in Severity if severity in present), "")


def problems_of(findings: Iterable[Finding], *, name_claims: bool) -> tuple[Problem, ...]:
    """Gather the findings of each conflict, and put the worst first."""
    conflicts: dict[object, list[Finding]] = {}
    for number, finding in enumerate(findings):
        conflicts.setdefault((finding.case, finding.table, finding.conflict or number), []).append(
            finding
        )
    problems = [
        Problem(tuple(members), worst(f.severity for f in members), _text(members, name_claims))
        for members in conflicts.values()
    ]
    return tuple(sorted(problems, key=lambda problem: [*Severity, ""].index(problem.severity)))


def _text(findings: list[Finding], name_claims: bool) -> str:
    first = findings[0]
    # A relation names its own values. A comparison with the data does not.
    notes = list(
        dict.fromkeys(_with_name(f) if f.computed or not f.conflict else f.note for f in findings)
    )
    if not first.severity and first.computed and len(notes) > 1:  # a question has one reason
        notes = [f"{len(notes)} values differ. {notes[0]}"]
    elif not first.severity and len(notes) > 1:
        notes = [notes[0], f"The same goes for {len(notes) - 1} more."]
    elif first.conflict and not first.computed:
        notes = [max(notes, key=len)]  # it has the likely cause too
    rest = len(notes) - _MAX_SPELT
    said = [note[0].upper() + note[1:] for note in notes[:_MAX_SPELT] if note]
    said += [f"{rest} more in this row differ too."] if rest > 0 else []
    table = "" if first.table == "line 1" else first.table  # a paste of one table, with no name
    claim = first.claim if name_claims else ""
    place = ", ".join(filter(None, (with_page(table, first.page), claim)))
    opening = place and f"{place[0].upper()}{place[1:]}."
    return " ".join(filter(None, [opening, *said, first.confirmed_by]))


def _with_name(finding: Finding) -> str:
    note = finding.note[:1].lower() + finding.note[1:]
    return f"{finding.name[0].upper()}{finding.name[1:]}: {note}"


Problem.__module__ = "conformance"
