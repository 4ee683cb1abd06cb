"""Judge all of a case's claims about tables, holding them to the same conventions."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from conformance._claims._case import Case
from conformance._claims._engines import Legacy
from conformance._claims._numbers import Number
from conformance._claims.tables._read import Entry, TableClaim, is_intercept
from conformance._verify._findings import Finding, Verdict
from conformance._verify.tables import _by_data, _by_relations, _causes
from conformance._verify.tables._conventions import CONVENTIONS, Reading, any_legend
from conformance._verify.tables._evidence import Evidence
from conformance._verify.tables._findings import finding, second_opinion
from conformance._verify.tables._judgement import Judgement, Place

Found = dict[Place, Judgement]

_SECOND_OPINION = 6e5
_WITHOUT_DATA = ("quantiles", "bracket", "level", "information")
_BY_NEAREST = ("information", "cp", "errors", "bracket", "level")


def check_tables(
    case: Case, seed: int, tick: Callable[[], None]
) -> tuple[dict[TableClaim, list[Finding]], list[str]]:
    """Return each claim's findings, and sentences that name the conventions found."""
    claims = [each for each in case.claims if isinstance(each, TableClaim)]
    findings: dict[TableClaim, list[Finding]] = {}
    notes: list[str] = []
    ports = Legacy(budget=_SECOND_OPINION)
    # One program's conventions differ between its fits and its searches, as R's AIC does.
    for method, dataset in dict.fromkeys((each.method, each.dataset) for each in claims):
        others = [each for each in claims if each.dataset is dataset]
        table = _Table([each for each in others if each.method == method], others, seed, tick)
        table.settle()
        findings |= {claim: list(table.findings(case, claim, ports)) for claim in table.claims}
        notes += table.notes()
    return findings, list(dict.fromkeys(notes))


class _Table:
    """Claims of one kind on the same data."""

    def __init__(
        self,
        claims: Sequence[TableClaim],
        others: Sequence[TableClaim],
        seed: int,
        tick: Callable[[], None],
    ) -> None:
        self.claims, self.seed, self.tick = claims, seed, tick
        self.has_data, self.reading = claims[0].has_data, Reading()
        self.evidence = {claim: Evidence(claim, others, self.reading) for claim in claims}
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
        self.found = self._judge(self.reading, self.places) if self.has_data else {}

    def _judge(self, reading: Reading, places: Sequence[Place]) -> Found:
        self.tick()
        found: Found = {}
        for claim, group in groupby(places, lambda place: place[0]):
            entries, evidence = [entry for _, entry in group], self.evidence[claim]
            try:
                evidence = evidence if reading == evidence.reading else evidence.reread(reading)
                judged = _by_data.judge(evidence, entries, self.seed)
            except ValueError as error:
                raise ValueError(f"{claim.label}: {error}") from None
            found |= {(claim, entry): judged[entry.key] for entry in entries}
        return found

    def settle(self) -> None:
        """Find the conventions that fit best, and then the causes of what still fails."""
        if not self.has_data:
            governed = {field: places for field, places in self.governed.items() if places}
            self.reading, self.found = _by_relations.settled(self.claims, governed)
            return
        for _ in range(2):
            before = self.reading
            for field, places in self.governed.items():
                self._choose(field, places)
            if self.reading == before:
                break
        self._withdraw_guesses()
        for claim, evidence in self.evidence.items():
            own = {entry.key: self.found[claim, entry] for entry in claim.entries}
            explained = _causes.with_causes(evidence, own, self.seed)
            self.found |= {(claim, entry): explained[entry.key] for entry in claim.entries}
        self._relate_the_rest()

    def _choose(self, field: str, places: Sequence[Place]) -> None:
        for choice in CONVENTIONS[field].choices:
            if not any(self.found[place].failed for place in places):
                return
            if (reading := replace(self.reading, **{field: choice})) == self.reading:
                continue
            try:
                found = self.found | self._judge(reading, places)
            except ValueError:
                continue  # the data cannot be read so
            if self._misfit(found, places, field) < self._misfit(self.found, places, field):
                self.reading, self.found = reading, found
                self.evidence = {
                    claim: each.reread(reading) for claim, each in self.evidence.items()
                }

    def _misfit(self, found: Found, places: Sequence[Place], field: str) -> tuple[int, float]:
        """Count the values that are not borne out, and for some conventions say how far off."""
        checked = [p for p in places if found[p].failed or _is_checked(self.found[p])]
        off = [p for p in checked if found[p].failed or not _is_checked(found[p])]
        distance = sum(_distance(entry, found[claim, entry]) for claim, entry in off)
        return len(off), distance * (field in _BY_NEAREST)

    def _withdraw_guesses(self) -> None:
        """Take back the failures that may be those of a convention that we do not know."""
        for field, places in self.governed.items():
            if field == "errors":  # its tests may agree by their few digits; its errors cannot
                judged = [p for p in places if p[1].statistic in ("se", "bracket")] or places
            else:
                judged = [place for place in places if _is_checked(self.found[place])]
            failures = sum(self.found[place].failed for place in judged)
            fits_none = len(judged) > 1 and failures > len(judged) * (
                0.5 if field == "errors" else 0.99
            )
            if CONVENTIONS[field].cure and fits_none:
                self._doubt(places, CONVENTIONS[field].cure)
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
        self._doubt(
            [
                (c, e)
                for c, e in self.places
                if e.value == "none" and (e.term is None or is_intercept(e.term))
            ],
            "many tables give no stars to the intercept or to the model",
        )

    def _fits_some_legend(self, place: Place) -> bool:
        judged, allowed = self.found[place], any_legend(place[1].value)
        found = judged.limits or (judged.value or 0.0,) * 2
        return allowed is not None and _by_data.meets(allowed, found)

    def _doubt(self, places: Sequence[Place], reason: str) -> None:
        self.found |= {p: self.found[p].doubted(reason) for p in places if self.found[p].failed}

    def _relate_the_rest(self) -> None:
        """Check what the data do not bear on against the other printed values."""
        rest = [
            p
            for p in self.places
            if self.found[p].verdict is Verdict.NOT_CHECKABLE and p[1].statistic != "other"
        ]
        if not rest or any(each.failed for each in self.found.values()):
            return
        lenient = [replace(c, options={"complete": False, **c.options}) for c in self.claims]
        twin = dict(zip(self.claims, lenient, strict=True))
        confirmed = {(twin[claim], entry) for claim, entry in set(self.places) - set(rest)}
        related = _by_relations.judge(lenient, self.reading, confirmed)
        for claim, entry in rest:
            judged, own = related[twin[claim], entry], self.found[claim, entry]
            is_ours = own.value is None and claim.options.get("errors") not in (
                "clustered",
                "other",
            )
            if (judged.failed and own.value is None) or (
                judged.verdict is Verdict.CONSISTENT and is_ours
            ):
                self.found[claim, entry] = judged

    def _named(self, field: str) -> str:
        return CONVENTIONS[field].choices[getattr(self.reading, field)] or _usual(
            field, self.claims
        )

    def notes(self) -> list[str]:
        """Name each convention that some value has borne out."""
        borne_out = (Verdict.REPRODUCED, Verdict.WITHIN_ROUNDING, Verdict.CONSISTENT)
        return [
            self._named(field)
            for field, places in self.governed.items()
            if self._named(field)
            and any(self.found[place].verdict in borne_out for place in places)
        ]

    def findings(self, case: Case, claim: TableClaim, ports: Legacy) -> Iterator[Finding]:
        by_port = self.evidence[claim].version(ports=ports) if self.has_data else None
        for entry in claim.entries:
            judged = self.found[claim, entry]
            if judged.verdict is not Verdict.NOT_CHECKABLE:
                judged = judged.saying(*self._about_conventions((claim, entry)))
            yield finding(case, claim, entry, judged, second_opinion(by_port, entry, judged))

    def _about_conventions(self, place: Place) -> Iterator[str]:
        """Name the convention behind a value; for a failure, also any other that it would fit."""
        for field in ("information", "cp", "errors", "bracket", "level"):
            if place not in self.governed.get(field, ()):
                continue
            if not self.found[place].failed:
                yield self._named(field)
                continue
            has_support = any(not self.found[each].failed for each in self.governed[field])
            if not has_support and field in ("information", "cp"):
                yield "No established convention gives the printed value, and this is the nearest."
            yield self._named(field)
            for choice, sentence in CONVENTIONS[field].choices.items() if self.has_data else ():
                other = self._judge(replace(self.reading, **{field: choice}), [place])[place]
                if sentence and other.verdict is Verdict.REPRODUCED:
                    yield f"Unlike the rest, this value follows another convention. {sentence}"
                    break


def _is_checked(judged: Judgement) -> bool:
    return judged.verdict is not Verdict.NOT_CHECKABLE


def _usual(field: str, claims: Sequence[TableClaim]) -> str:
    if field != "errors":
        return ""
    is_robust = any(each.options.get("errors") == "robust" for each in claims)
    return CONVENTIONS[field].choices["HC1" if is_robust else "classical"]


def _distance(entry: Entry, judged: Judgement) -> float:
    if (
        judged.value is None
        or not isinstance(entry.value, Number)
        or not math.isfinite(judged.value)
    ):
        return 1.0
    printed = entry.value.value
    return abs(judged.value - printed) / (abs(judged.value) + abs(printed) or 1.0)
