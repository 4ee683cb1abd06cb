"""A verification as text."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from conformance._errata import ERRATA
from conformance._reports._text import columns, with_page, wrap
from conformance._verdicts._findings import Finding, Rounding, Verdict
from conformance._verdicts._outcome import Outcome

_FEW, _MAX_NAMED = 3, 20
GRADES = {
    "conclusion": "FAILED, and affects a conclusion.",
    "large": "FAILED, by a large amount.",
    "slight": "FAILED, slightly.",
}
_EVIDENCE = {"data": "the data", "matrix": "the matrix", "table": "itself"}


def verification_text(found: Outcome, *, every: bool, published: bool) -> str:
    """Return any cautions, the problems, what was and was not checked, and then the counts."""
    parts = [*map(wrap, found.cautions), [f"Read {', '.join(found.files)}."] if found.files else []]
    parts += _conflicts(found)
    parts += _every_value(found) if every else ()
    if len(found.citations) > 1:
        parts.append(_counts(found))
    if published:
        parts[-1].append("THEOPHANIA prints no numbers. For its defects see `interdep errata`.")
    parts += [_errata(found), *_explained(found, every)]
    is_document = found._is_document or len(found._tables) > 1 or bool(found.passed_over)
    if is_document:
        parts.append(_listed("Checked:", checked(found)))
        parts.append(_listed("Passed over:", (f"{table}." for table in found.passed_over)))
    if every or not (published or is_document):
        parts += (wrap(why) + wrap(which, "  ") for why, which in not_checked(found))
    parts += (wrap(note) for note in (*found.notes, *second_opinions(found), *reach(found)))
    parts.append([line for total in found._totals() for line in wrap(total)])
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _conflicts(found: Outcome) -> Iterator[list[str]]:
    for problem in found.problems:
        case = f"{problem.findings[0].case}: " if len(found.citations) > 1 else ""
        yield [GRADES[problem.severity], *wrap(case + problem.text, "  ")]
    for question in found.questions:
        yield ["A question about our reading, not an error.", *wrap(question.text, "  ")]


def _listed(heading: str, items: Iterable[str]) -> list[str]:
    lines = [f"  {item}" for item in items]
    return [heading, *lines] if lines else []


def checked(found: Outcome) -> Iterator[str]:
    """Say for each table what it was checked against, and how many of its numbers were judged."""
    for table, group in groupby(found.findings, lambda finding: finding.table):
        findings = list(group)
        evidence = " and ".join(_EVIDENCE[x] for x in sorted({f.evidence for f in findings} - {""}))
        judged = sum(finding.verdict is not Verdict.NOT_CHECKABLE for finding in findings)
        where = with_page(table, findings[0].page)
        yield f"{where}, against {evidence}: {judged} of {len(findings)} numbers judged."


def _explained(found: Outcome, every: bool) -> Iterator[list[str]]:
    """Yield the differences that are no problems. Many that the inputs explain are only counted."""
    routine = sum(finding.rounding == Rounding.INPUTS for finding in found.findings)
    is_brief = not every and routine > _FEW
    for finding in differences(found):
        if every or not (finding.errata or (is_brief and finding.rounding == Rounding.INPUTS)):
            yield [
                *wrap(f"{finding.verdict}: {named([finding], found)}"),
                *wrap(finding.note, "  "),
            ]
    if is_brief:
        yield wrap(f"{routine} values differ only as the inputs' rounding allows: see --all.")


def differences(found: Outcome) -> list[Finding]:
    """Return the values that differ, on either side, and have not FAILED."""
    return [
        finding
        for finding in found.findings
        if finding.verdict in (Verdict.WITHIN_ROUNDING, Verdict.ERRATUM)
        or Verdict.FAILED in {finding.legacy_verdict, finding.modern_verdict} - {finding.verdict}
    ]


def named(findings: Sequence[Finding], found: Outcome, *, printed: bool = False) -> str:
    """Name some values, under their case and their claim if there are several."""
    several_cases = len(found.citations) > 1
    several_claims = any(_claim(finding) != _claim(found.findings[0]) for finding in found.findings)
    parts = []
    for (case, claim), group in groupby(findings, lambda finding: (finding.case, _claim(finding))):
        names = "; ".join(f"{x.name} = {x.printed}" if printed else x.name for x in group)
        place = [case if several_cases else "", claim if several_claims else ""]
        parts.append(", ".join(filter(None, [*place, names])))
    return "; ".join(parts)


def _claim(finding: Finding) -> str:
    return ", ".join(filter(None, (finding.table, finding.claim)))


def not_checked(found: Outcome) -> Iterator[tuple[str, str]]:
    """Yield each reason why some values were not checked, and those values."""
    by_reason: dict[str, list[Finding]] = {}
    for finding in found.findings:
        if finding.verdict is Verdict.NOT_CHECKABLE and not finding.conflict:
            by_reason.setdefault(finding.note, []).append(finding)
    for reason, findings in by_reason.items():
        rest = len(findings) - _MAX_NAMED
        more = f"; and {rest} more, which --all lists" if rest > 0 else ""
        yield reason, named(findings[:_MAX_NAMED], found, printed=True) + more


def second_opinions(found: Outcome) -> Iterator[str]:
    """Say, for each case, where the port's own rounding error keeps it from confirming a value."""
    for case, findings in groupby(found.findings, lambda finding: finding.case):
        digits = [
            finding.port_digits
            for finding in findings
            if finding.verdict is Verdict.REPRODUCED and finding.port_digits is not None
        ]
        if digits:
            yield (
                f"{case}: the port, run in double precision as a second opinion, keeps as few as "
                f"{min(digits)} digits. That is too few to confirm {len(digits)} of the values, "
                "which a more accurate computation reproduces."
            )


def reach(found: Outcome) -> Iterator[str]:
    """Warn that a run without data has shown less than its counts suggest."""
    is_consistent = any(finding.verdict is Verdict.CONSISTENT for finding in found.findings)
    if found._tables and is_consistent and not found.problems:
        yield (
            "Consistent numbers agree with each other, but may still be wrong. For example, a "
            "coefficient can lose its sign and keep its stars. Only the data can show that."
        )


def shows_sides(findings: Sequence[Finding]) -> bool:
    """Say whether legacy and modern are worth showing apart: for a port, or where they differ."""
    return any(
        finding.legacy
        and (finding.about_port or finding.legacy_verdict is not finding.modern_verdict)
        for finding in findings
    )


def count_rows(found: Outcome) -> list[tuple[str, list[int]]]:
    """Return the count of each verdict for each source's results, then for the other checks."""
    supporting = sum(found.tally(supporting=True).values(), Counter[Verdict]())
    tallies = list(found.tally().items())
    if supporting:
        tallies.append(("supporting checks", supporting))
    return [(name, [tally[verdict] for verdict in Verdict]) for name, tally in tallies]


def _counts(found: Outcome) -> list[str]:
    heads = zip(*(("", *verdict.split())[-2:] for verdict in Verdict), strict=True)
    rows = (
        (textwrap.shorten(name, 18, placeholder="...") if " " in name else name[:18], *counts)
        for name, counts in count_rows(found)
    )
    return columns([*(("", *head) for head in heads), *rows], "<>")


def _every_value(found: Outcome) -> Iterator[list[str]]:
    for (case, claim), group in groupby(
        found.findings, lambda finding: (finding.case, _claim(finding))
    ):
        findings = list(group)
        sides = ("legacy", "modern") if shows_sides(findings) else ("computed",)
        heads = ("", "printed", *sides, "")
        rows = (
            (f.name, f.printed, *(getattr(f, x) for x in sides), " ".join([f.verdict, *f.errata]))
            for f in findings
        )
        yield [f"{case}: {claim}", *(f"  {line}" for line in columns([heads, *rows]))]


def _errata(found: Outcome) -> list[str]:
    rows: list[tuple[str, ...]] = []
    for id, erratum in ERRATA.items():
        if shown := [finding for finding in found.findings if id in finding.errata]:
            # The registry lists an erratum's most telling value first.
            keys = [key for key, _, _ in erratum.corrections]
            first = min(
                shown, key=lambda finding: keys.index(finding.key) if finding.key in keys else 0
            )
            more = f"+{len(shown) - 1}" if len(shown) > 1 else ""
            rows.append((id, first.name, first.printed, first.right or "a tie", more))
    return columns([("ID", "value", "printed", "computed", ""), *rows]) if rows else []
