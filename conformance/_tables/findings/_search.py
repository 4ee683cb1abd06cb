"""Find the conventions under which the data give the most of a table's values."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, groupby
from typing import Any

from conformance._claims.tables._read import Claimed, TableClaim
from conformance._tables.findings import _by_data, _errors
from conformance._tables.findings._conventions import (
    CONVENTIONS,
    INFERENCE,
    Conventions,
    NotCheckable,
    has_open_errors,
)
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._limits import numbers
from conformance._verdicts._judgement import Judgement

Found = dict[Claimed, Judgement]

BY_NEAREST = ("information", "cp", "errors", "bracket", "level")
_WITHOUT_DATA = ("quantiles", "bracket", "level", "information")


def by_claim(places: Iterable[Claimed]) -> dict[TableClaim, list[Claimed]]:
    return {claim: list(own) for claim, own in groupby(places, lambda place: place[0])}


def _awaits_convention(place: Claimed, field: str) -> bool:
    """Say whether a value may differ even if a convention is right, for one that comes later."""
    claim, entry = place
    if entry.term is None and field in ("scaling", "unabsorbed"):
        return True
    return entry.statistic in INFERENCE and has_open_errors(claim)


class Search:
    """Claims of one kind, from one table, on the same data, with what is `found` of them so far.

    `assumed` holds the conventions of the whole table, and each claim's `evidence` adds its own.
    """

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
        self.unknown: set[tuple[str, TableClaim]] = set()  # conventions of which no choice fits
        self.places = [(claim, entry) for claim in claims for entry in claim.entries]
        self.governed = {
            field: [
                (claim, entry)
                for claim in claims
                if convention.is_open(claim)
                for entry in claim.entries
                if convention.affects(claim, entry)
            ]
            for field, convention in CONVENTIONS.items()
            if self.has_data or field in _WITHOUT_DATA
        }
        self.found = self.judge(self.evidence, self.places) if self.has_data else {}

    def under(self, claims: Iterable[TableClaim], **choices: Any) -> dict[TableClaim, Evidence]:
        """Return the evidence of some claims, with other choices for some conventions."""
        present = (self.evidence[claim] for claim in claims)
        return {old.claim: old.under(replace(old.assumed, **choices)) for old in present}

    def judge(self, evidence: Mapping[TableClaim, Evidence], places: Sequence[Claimed]) -> Found:
        self.tick()
        found: Found = {}
        for claim, own in by_claim(places).items():
            try:
                judged = _by_data.judge(evidence[claim], [entry for _, entry in own], self.seed)
            except ValueError as error:
                raise ValueError(f"{claim.label}: {error}") from None
            found |= {place: judged[place[1]] for place in own}
        return found

    def choose_conventions(self) -> None:
        """Try the conventions one at a time, and then again, since one may hide another."""
        for _ in range(2):
            before = dict(self.evidence)
            for field, places in self.governed.items():
                if not CONVENTIONS[field].by_model:
                    self._choose(field, self.claims, places)
                    continue
                for claim, own in by_claim(places).items():
                    if field == "errors":
                        self._choose_errors(claim, own)
                    else:
                        self._choose(field, [claim], own)
            if self.evidence == before:
                break

    def _choices(self, field: str, claim: TableClaim) -> Iterable[Any]:
        if field == "unabsorbed":
            named = claim.options["absorb"]
            return [
                left for size in range(len(named), -1, -1) for left in combinations(named, size)
            ]
        if field == "fit_units" and not self.evidence[claim].assumed.scaling[0]:
            return ()
        is_classical = all(other.errors == "classical" for other in self.evidence.values())
        return () if field == "distribution" and is_classical else CONVENTIONS[field].choices

    def _choose(self, field: str, claims: Sequence[TableClaim], places: Sequence[Claimed]) -> None:
        """Adopt another choice if it leaves at most half as many failures, or comes nearer."""
        convention = CONVENTIONS[field]
        telling = [place for place in places if convention.shown_by in ("", place[1].statistic)]
        for choice in self._choices(field, claims[0]):
            if not any(self.found[place].failed for place in telling):
                return
            if choice == getattr(self.evidence[claims[0]].assumed, field):
                continue
            try:
                evidence = self.under(claims, **{field: choice})
                if not convention.statistics and not self._moves_a_failure(evidence, telling):
                    continue
                if convention.shown_by and not self._is_better(
                    self.judge(evidence, telling), telling, field
                ):
                    continue
                found = self.found | self.judge(evidence, places)
            except ValueError:
                continue  # the data cannot be read so
            if self._is_better(found, places, field):
                self.found, self.evidence = found, self.evidence | evidence
                if not convention.by_model:
                    self.assumed = replace(self.assumed, **{field: choice})

    def _moves_a_failure(
        self, evidence: Mapping[TableClaim, Evidence], places: Sequence[Claimed]
    ) -> bool:
        """Say whether other evidence changes a value that fails. That is quicker than to judge."""
        try:
            return any(
                numbers(evidence[claim], entry)[0] != self.found[claim, entry].value
                for claim, entry in places
                if self.found[claim, entry].failed
            )
        except NotCheckable:
            return True

    def _choose_errors(self, claim: TableClaim, places: Sequence[Claimed]) -> None:
        """Adopt the nearest kind of errors that the claim declares, or another kind that fits."""
        evidence = self.evidence[claim]
        if not (tests := self._tests_in_question(claim, places)):
            return
        earlier = [other.assumed for other in self.evidence.values()]
        nearest = _errors.nearest(evidence, [entry for _, entry in tests], earlier)
        if nearest == evidence.assumed:
            return
        other = {claim: evidence.under(nearest)}
        found = self.judge(other, [(claim, entry) for entry in claim.entries])
        is_declared = _errors.is_declared(claim) and not nearest.cluster
        if is_declared or self._bears_out(found, tests, evidence, nearest.cluster):
            self.found, self.evidence = self.found | found, self.evidence | other

    def _tests_in_question(self, claim: TableClaim, places: Sequence[Claimed]) -> list[Claimed]:
        """Return the values that could tell a model's kind of errors, if there is cause to ask."""
        found, lacks_cluster = self.found, self.evidence[claim].errors == "clustered"
        estimates = [p for p in self.printed("b") if p[0] is claim and found[p].is_checked]
        has_cause = (estimates and lacks_cluster) or any(found[p].failed for p in places)
        if not has_cause or (claim.was_read and self.mostly_fail(estimates)):
            return []
        tests = [place for place in places if found[place].is_checked or lacks_cluster]
        # The overall F has a convention of its own, which comes later.
        return [place for place in tests if place[1].term] or tests

    def _bears_out(
        self, found: Found, tests: Sequence[Claimed], before: Evidence, cluster: str
    ) -> bool:
        """Say whether a guess at the errors mends enough. Stars agree too easily to count."""
        telling = [p for p in tests if p[1].statistic != "stars" and found[p].is_checked]
        old = sum(self.found[p].failed or before.errors == "clustered" for p in telling)
        new = sum(found[p].failed for p in telling)
        if cluster:  # so many are tried that a partial match may be chance
            return old > new == 0 and (len(telling) > 1 or cluster in before.absorbed)
        return 2 * new <= old > 0

    def _compared(self, found: Found, places: Sequence[Claimed], field: str) -> list[Claimed]:
        """Return the values by which two choices of a convention are compared."""
        checked = [p for p in places if found[p].failed or self.found[p].is_checked]
        if field == "weights":  # the criteria have a convention of their own, which comes later
            checked = [p for p in checked if p not in self.governed["information"]]
        if CONVENTIONS[field].statistics:
            return checked
        sure = [place for place in checked if not _awaits_convention(place, field)]
        return sure if any(self.found[place].failed for place in sure) else checked

    def _is_better(self, found: Found, places: Sequence[Claimed], field: str) -> bool:
        checked = self._compared(found, places, field)
        old = [p for p in checked if self.found[p].failed]
        # To leave a value unchecked is not to mend it, unless n is taken from that value.
        new = [
            p for p in checked if found[p].failed or not (found[p].is_checked or field == "count")
        ]
        if field not in BY_NEAREST:
            return 2 * len(new) <= len(old)
        new_distance = sum(_errors.distance(p[1], found[p].value) for p in new)
        old_distance = sum(_errors.distance(p[1], self.found[p].value) for p in old)
        return (len(new), new_distance) < (len(old), old_distance)

    def mostly_fail(self, places: Sequence[Claimed]) -> bool:
        """Say whether all of a few values fail, or most of many."""
        checked = [place for place in places if self.found[place].is_checked]
        failures = sum(self.found[place].failed for place in checked)
        return len(checked) > 1 and (failures == len(checked) or 2 * failures > len(checked) > 3)

    def printed(self, *statistics: str) -> list[Claimed]:
        return [place for place in self.places if place[1].statistic in statistics]
