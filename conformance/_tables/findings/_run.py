"""Judge all of a case's claims about tables, holding those of a table to the same conventions."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from conformance._claims._case import Case
from conformance._claims._engines import Legacy
from conformance._claims.tables._read import Claimed, TableClaim
from conformance._reports._text import in_words
from conformance._tables.findings import _by_relations, _causes, _doubts, _errors
from conformance._tables.findings._confirmation import by_data
from conformance._tables.findings._conventions import CONVENTIONS, UNKNOWN_ERRORS, Conventions
from conformance._tables.findings._findings import finding, second_opinion
from conformance._tables.findings._readings import best_reading
from conformance._tables.findings._search import BY_NEAREST, Search, by_claim
from conformance._verdicts._findings import Finding, Verdict

_SECOND_OPINION = 6e5
_SAME_ROWS = (
    "The matrix is taken to be of the same rows as the table. If gaps were deleted pairwise in it, "
    "that may account for a failure."
)


def check_tables(
    case: Case, seed: int, tick: Callable[[], None]
) -> tuple[dict[TableClaim, list[Finding]], list[str]]:
    """Return each claim's findings, and sentences that name the conventions found."""
    claims = {best_reading(claim): claim for claim in case.claims if isinstance(claim, TableClaim)}
    findings: dict[TableClaim, list[Finding]] = {}
    notes: list[str] = []
    ports = Legacy(budget=_SECOND_OPINION)
    tables: dict[Any, list[TableClaim]] = {}
    for claim in claims:
        tables.setdefault((claim.options.get("table"), claim.dataset), []).append(claim)
    # One program's conventions differ between its fits and its searches, as R's AIC does.
    for method, key in dict.fromkeys((c.method, k) for k, own in tables.items() for c in own):
        others = tables[key]
        table = _Table([other for other in others if other.method == method], others, seed, tick)
        table.settle()
        findings |= {claim: list(table.findings(case, claim, ports)) for claim in table.claims}
        notes += table.notes()
    return {claims[claim]: found for claim, found in findings.items()}, list(dict.fromkeys(notes))


class _Table(Search):
    """A table's claims, from the search for their conventions to their findings."""

    @cached_property
    def conflicts(self) -> dict[Any, str]:
        """The name of each conflict that has been reported."""
        return {}

    def settle(self) -> None:
        """Find the conventions that fit best, and then the causes of what still fails."""
        if not self.has_data:
            governed = {field: places for field, places in self.governed.items() if places}
            self.assumed, self.found = _by_relations.settled(self.claims, governed)
            return
        self.choose_conventions()
        _doubts.withdraw(self, _doubts.of_methods(self))
        for claim, evidence in self.evidence.items():
            own = {entry: self.found[claim, entry] for entry in claim.entries}
            explained, by_errors = _causes.with_causes(evidence, own, self.seed)
            self.found |= {(claim, entry): judged for entry, judged in explained.items()}
            _doubts.withdraw(self, _doubts.of_model(self, claim, by_errors))
        _doubts.withdraw(self, _doubts.of_statistics(self))
        self.found = by_data(self.found)
        self._relate_the_rest()

    def _relate_the_rest(self) -> None:
        """Check against the other printed values what the data leave open, wholly or in part."""
        is_open = [Verdict.NOT_CHECKABLE]
        if self.claims[0].dataset.data.is_matrix:
            is_open.append(Verdict.WITHIN_ROUNDING)
        rest = [
            p for p in self.places if self.found[p].verdict in is_open and p[1].statistic != "other"
        ]
        if not rest or any(judged.failed for judged in self.found.values()):
            return
        lenient = [replace(c, options={"complete": False, **c.options}) for c in self.claims]
        twin = dict(zip(self.claims, lenient, strict=True))
        confirmed = {(twin[claim], entry) for claim, entry in set(self.places) - set(rest)}
        related = _by_relations.judge(lenient, self.assumed, confirmed)
        for claim, entry in rest:
            judged, own = related[twin[claim], entry], self.found[claim, entry]
            is_withdrawn = own.value is not None and not own.is_checked
            is_unknown = own.value is None and not own.is_checked
            is_borne_out = (
                judged.verdict is Verdict.CONSISTENT and claim.errors not in UNKNOWN_ERRORS
            )
            if (judged.failed and not is_withdrawn) or (is_borne_out and is_unknown):
                self.found[claim, entry] = judged

    def _named(self, field: str, claim: TableClaim) -> str:
        if (field, claim) in self.unknown:
            return ""
        evidence = self.evidence[claim]
        if field == "errors":
            return _errors.sentence(evidence)
        if field == "unabsorbed":
            effects = in_words(evidence.absorbed) if evidence.absorbed else ""
            return f"The fixed effects are {effects}." if effects else "No effects are absorbed."
        assumed = evidence.assumed if CONVENTIONS[field].by_model else self.assumed
        return CONVENTIONS[field].choices[getattr(assumed, field)]

    def notes(self) -> list[str]:
        """Name each convention that the values have borne out, and what a failure assumes."""
        borne_out = (Verdict.REPRODUCED, Verdict.WITHIN_ROUNDING, Verdict.CONSISTENT)
        notes = []
        for field, places in self.governed.items():
            shown = by_claim([p for p in places if self.found[p].verdict in borne_out])
            sentences = {claim: self._named(field, claim) for claim in shown}
            for sentence in filter(None, dict.fromkeys(sentences.values())):
                labels = [claim.label for claim in shown if sentences[claim] == sentence]
                is_common = len(labels) == len(self.claims) or not CONVENTIONS[field].by_model
                notes.append(sentence if is_common else f"{in_words(labels)}: {sentence}")
        differs = any(judged.failed and judged.value is not None for judged in self.found.values())
        if differs and self.claims[0].dataset.data.is_matrix:
            notes.append(_SAME_ROWS)
        return notes

    def findings(self, case: Case, claim: TableClaim, ports: Legacy) -> Iterator[Finding]:
        by_port = self.evidence[claim].version(ports=ports) if self.has_data else None
        for entry in claim.entries:
            judged = self.found[claim, entry]
            if judged.conflict is not None:  # it is named after the first value in it
                first = f"{claim.method} {self.claims.index(claim) + 1}: {entry.key}"
                judged = replace(judged, conflict=self.conflicts.setdefault(judged.conflict, first))
            if judged.is_checked:
                judged = judged.saying(*self._about_conventions((claim, entry)))
            yield finding(case, claim, entry, judged, second_opinion(by_port, entry, judged))

    def _about_conventions(self, place: Claimed) -> Iterator[str]:
        """Name the convention behind a value; for a failure, also any other that it would fit."""
        for field in BY_NEAREST:
            if place not in self.governed.get(field, ()):
                continue
            if not self.found[place].failed:
                yield self._named(field, place[0])
                continue
            if self.found[place].has_cause:
                continue
            has_support = any(not self.found[other].failed for other in self.governed[field])
            if not has_support and field in ("information", "cp"):
                yield "No established convention gives the printed value, and this is the nearest."
            if field != "level" or self.assumed.level != Conventions.level:
                yield self._named(field, place[0])
            for choice, sentence in CONVENTIONS[field].choices.items() if self.has_data else ():
                other = self.judge(self.under(place[:1], **{field: choice}), [place])[place]
                if sentence and other.verdict is Verdict.REPRODUCED:
                    yield f"Unlike the rest, this value follows another convention. {sentence}"
                    break
