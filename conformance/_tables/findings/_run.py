"""Judge all of a case's claims about tables, holding those of a table to the same conventions."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from conformance._claims._case import Case
from conformance._claims._engines import Legacy
from conformance._claims._numbers import Number
from conformance._claims.tables._read import Claimed, Entry, TableClaim
from conformance._claims.tables._spelling import is_intercept
from conformance._tables.findings import _by_data, _by_relations, _causes
from conformance._tables.findings._confirmation import by_data
from conformance._tables.findings._conventions import (
    CONVENTIONS,
    UNKNOWN_ERRORS,
    Conventions,
    any_legend,
)
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._findings import finding, second_opinion
from conformance._tables.findings._readings import best_reading
from conformance._verdicts._findings import Finding, Verdict
from conformance._verdicts._judgement import Judgement, not_checkable
from conformance._verdicts._network import meets

Found = dict[Claimed, Judgement]

_SECOND_OPINION = 6e5
_SAME_ROWS = (
    "The matrix is taken to be of the same rows as the table. If gaps were deleted pairwise in it, "
    "that may account for a failure."
)
_NOT_ROBUST = "The table calls its standard errors robust, but they are the classical ones."
_WITHOUT_DATA = ("quantiles", "bracket", "level", "information")
_BY_NEAREST = ("information", "cp", "errors", "bracket", "level")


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
    for method, key in dict.fromkeys((c.method, k) for k, each in tables.items() for c in each):
        others = tables[key]
        table = _Table([each for each in others if each.method == method], others, seed, tick)
        table.settle()
        findings |= {claim: list(table.findings(case, claim, ports)) for claim in table.claims}
        notes += table.notes()
    return {claims[claim]: found for claim, found in findings.items()}, list(dict.fromkeys(notes))


class _Table:
    """Claims of one kind, from one table, on the same data."""

    def __init__(
        self,
        claims: Sequence[TableClaim],
        others: Sequence[TableClaim],
        seed: int,
        tick: Callable[[], None],
    ) -> None:
        self.claims, self.seed, self.tick = claims, seed, tick
        self.has_data, self.assumed = claims[0].has_data, Conventions()
        self.evidence = {claim: Evidence(claim, others, self.assumed) for claim in claims}
        self.conflicts: dict[Any, str] = {}
        self.unknown: set[str] = set()  # conventions of which no choice fits
        self.places = [(claim, entry) for claim in claims for entry in claim.entries]
        self.governed = {
            field: [
                (claim, entry)
                for claim in claims
                if each.is_open(claim)
                for entry in claim.entries
                if each.bears_on(claim, entry)
            ]
            for field, each in CONVENTIONS.items()
            if self.has_data or field in _WITHOUT_DATA
        }
        self.found = self._judge(self.assumed, self.places) if self.has_data else {}

    def _judge(self, assumed: Conventions, places: Sequence[Claimed]) -> Found:
        self.tick()
        found: Found = {}
        for claim, group in groupby(places, lambda place: place[0]):
            entries, evidence = [entry for _, entry in group], self.evidence[claim]
            try:
                evidence = evidence if assumed == evidence.assumed else evidence.under(assumed)
                judged = _by_data.judge(evidence, entries, self.seed)
            except ValueError as error:
                raise ValueError(f"{claim.label}: {error}") from None
            found |= {(claim, entry): judged[entry] for entry in entries}
        return found

    def settle(self) -> None:
        """Find the conventions that fit best, and then the causes of what still fails."""
        if not self.has_data:
            governed = {field: places for field, places in self.governed.items() if places}
            self.assumed, self.found = _by_relations.settled(self.claims, governed)
            return
        for _ in range(2):
            before = self.assumed
            for field, places in self.governed.items():
                self._choose(field, places)
            if self.assumed == before:
                break
        self._withdraw_guesses()
        for claim, evidence in self.evidence.items():
            own = {entry: self.found[claim, entry] for entry in claim.entries}
            explained = _causes.with_causes(evidence, own, self.seed)
            self.found |= {(claim, entry): each for entry, each in explained.items()}
        self.found = by_data(self.found)
        self._relate_the_rest()

    def _choose(self, field: str, places: Sequence[Claimed]) -> None:
        """Adopt another choice if it leaves at most half as many failures, or comes nearer."""
        convention = CONVENTIONS[field]
        telling = [each for each in places if convention.shown_by in ("", each[1].statistic)]
        for choice in convention.choices:
            if not any(self.found[place].failed for place in telling):
                return
            if (assumed := replace(self.assumed, **{field: choice})) == self.assumed:
                continue
            try:
                if convention.shown_by and not self._is_better(
                    self._judge(assumed, telling), telling, field
                ):
                    continue
                found = self.found | self._judge(assumed, places)
            except ValueError:
                continue  # the data cannot be read so
            if self._is_better(found, places, field):
                self.assumed, self.found = assumed, found
                self.evidence = {
                    claim: each.under(assumed) for claim, each in self.evidence.items()
                }

    def _is_better(self, found: Found, places: Sequence[Claimed], field: str) -> bool:
        checked = [p for p in places if found[p].failed or self.found[p].is_checked]
        if field == "weights":  # the criteria have a convention of their own, which comes later
            checked = [p for p in checked if p not in self.governed["information"]]
        old = [p for p in checked if self.found[p].failed]
        # To leave a value unchecked is not to mend it, unless n is taken from that value.
        new = [
            p for p in checked if found[p].failed or not (found[p].is_checked or field == "count")
        ]
        if field not in _BY_NEAREST:
            return 2 * len(new) <= len(old)
        new_distance = sum(_distance(p[1], found[p]) for p in new)
        old_distance = sum(_distance(p[1], self.found[p]) for p in old)
        return (len(new), new_distance) < (len(old), old_distance)

    def _mostly_fail(self, places: Sequence[Claimed]) -> bool:
        """Say whether all of a few values fail, or most of many."""
        checked = [place for place in places if self.found[place].is_checked]
        failures = sum(self.found[place].failed for place in checked)
        return len(checked) > 1 and (failures == len(checked) or 2 * failures > len(checked) > 3)

    def _of(self, *statistics: str) -> list[Claimed]:
        return [place for place in self.places if place[1].statistic in statistics]

    def _withdraw_guesses(self) -> None:
        """Take back the failures that may be those of a convention that we do not know."""
        for field, places in self.governed.items():
            # The tests of robust errors may agree by their few digits; the errors cannot.
            telling = [p for p in places if field == "errors" and p in self._of("se", "bracket")]
            basis = self._of("b", "r2", "rss")
            basis += self._of("se") if field in ("level", "quantiles") else []
            is_unknown = self._mostly_fail(telling or places) and not self._mostly_fail(basis)
            if CONVENTIONS[field].cure and is_unknown:
                self._doubt(places, CONVENTIONS[field].cure)
                self.unknown.add(field)
        rescaled = [place for place in self.places if place[0].options.get("rescaled")]
        if not self.assumed.scaling[0] and any(
            self.found[p].failed for p in rescaled if p[1].statistic == "b"
        ):
            self._doubt(
                rescaled, "the variables were centred or rescaled in a way that we did not find"
            )
        alone = [
            p
            for p in self.governed.get("full", ())
            if p[0].method == "regression" or p[0].options.get("complete") is False
        ]
        if all(self.found[place].failed for place in alone):
            self._doubt(alone, "Cp depends on the largest model considered: name that in `full`")
        self._doubt(
            [place for place in self.governed.get("legend", ()) if self._fits_some_legend(place)],
            "the table has no legend, and these stars fit another one than the rest; give `stars`",
        )
        self.found |= {
            (claim, entry): not_checkable("many tables give no stars to the intercept or the model")
            for claim, entry in self.places
            if entry.value == "none" and (entry.term is None or is_intercept(entry.term))
            if self.found[claim, entry].failed
        }

    def _fits_some_legend(self, place: Claimed) -> bool:
        judged, allowed = self.found[place], any_legend(place[1].value)
        found = judged.limits or (judged.value or 0.0,) * 2
        return allowed is not None and meets(allowed, found)

    def _doubt(self, places: Sequence[Claimed], reason: str) -> None:
        self.found |= {p: self.found[p].doubted(reason) for p in places if self.found[p].failed}

    def _relate_the_rest(self) -> None:
        """Check against the other printed values what the data leave open, wholly or in part."""
        is_open = [Verdict.NOT_CHECKABLE]
        if self.claims[0].dataset.data.is_matrix:
            is_open.append(Verdict.WITHIN_ROUNDING)
        rest = [
            p for p in self.places if self.found[p].verdict in is_open and p[1].statistic != "other"
        ]
        if not rest or any(each.failed for each in self.found.values()):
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

    def _named(self, field: str) -> str:
        if field in self.unknown:
            return ""
        choice = getattr(self.assumed, field)
        if field == "errors":
            is_robust = any(each.errors == "robust" for each in self.claims)
            if is_robust and choice == "classical":
                shown = (self.found[p].verdict for p in self._of("se", "bracket", "t", "lower"))
                return _NOT_ROBUST if Verdict.REPRODUCED in shown else ""
            choice = choice or ("HC1" if is_robust else "classical")
        return CONVENTIONS[field].choices[choice]

    def notes(self) -> list[str]:
        """Name each convention that the values have borne out, and what a failure assumes."""
        borne_out = (Verdict.REPRODUCED, Verdict.WITHIN_ROUNDING, Verdict.CONSISTENT)
        notes = [
            self._named(field)
            for field, places in self.governed.items()
            if field not in self.unknown
            and any(self.found[place].verdict in borne_out for place in places)
        ]
        differs = any(each.failed and each.value is not None for each in self.found.values())
        if differs and self.claims[0].dataset.data.is_matrix:
            notes.append(_SAME_ROWS)
        return list(filter(None, notes))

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
        for field in _BY_NEAREST:
            if place not in self.governed.get(field, ()):
                continue
            if not self.found[place].failed:
                yield self._named(field)
                continue
            if self.found[place].has_cause:
                continue
            has_support = any(not self.found[each].failed for each in self.governed[field])
            if not has_support and field in ("information", "cp"):
                yield "No established convention gives the printed value, and this is the nearest."
            if field != "level" or self.assumed.level != Conventions.level:
                yield self._named(field)
            for choice, sentence in CONVENTIONS[field].choices.items() if self.has_data else ():
                other = self._judge(replace(self.assumed, **{field: choice}), [place])[place]
                if sentence and other.verdict is Verdict.REPRODUCED:
                    yield f"Unlike the rest, this value follows another convention. {sentence}"
                    break


def _distance(entry: Entry, judged: Judgement) -> float:
    printed, value = entry.value, judged.value
    if value is None or not isinstance(printed, Number) or not math.isfinite(value):
        return 1.0
    return abs(value - printed.value) / (abs(value) + abs(printed.value) or 1.0)
