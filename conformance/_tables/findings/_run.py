"""Judge all of a case's claims about tables, holding those of a table to the same conventions."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, groupby
from typing import Any

from conformance._claims._case import Case
from conformance._claims._engines import Legacy
from conformance._claims.tables._read import Claimed, TableClaim
from conformance._claims.tables._spelling import is_intercept
from conformance._reports._text import in_words
from conformance._tables.findings import _by_data, _by_relations, _causes, _errors
from conformance._tables.findings._confirmation import by_data
from conformance._tables.findings._conventions import (
    CONVENTIONS,
    INFERENCE,
    UNKNOWN_ERRORS,
    Conventions,
    any_legend,
    has_open_errors,
)
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._findings import finding, second_opinion
from conformance._verdicts._findings import Finding, Verdict
from conformance._verdicts._judgement import Judgement, not_checkable
from conformance._verdicts._network import meets

Found = dict[Claimed, Judgement]

_SECOND_OPINION = 6e5
_SAME_ROWS = (
    "The matrix is taken to be of the same rows as the table. If gaps were deleted pairwise in it, "
    "that may account for a failure."
)
_OTHER_CONSTANT = "with fixed effects, the constant depends on which levels are the reference"
_OTHER_TERMS = "the table does not show every term: if there are more, give them in `formula`"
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
    return findings, list(dict.fromkeys(notes))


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
        self.found = self._judge(self.evidence, self.places) if self.has_data else {}

    def _under(self, claims: Iterable[TableClaim], **choices: Any) -> dict[TableClaim, Evidence]:
        """Return the evidence of some claims, with other choices for some conventions."""
        present = (self.evidence[claim] for claim in claims)
        return {old.claim: old.under(replace(old.assumed, **choices)) for old in present}

    def _judge(self, evidence: Mapping[TableClaim, Evidence], places: Sequence[Claimed]) -> Found:
        self.tick()
        found: Found = {}
        for claim, own in _by_claim(places).items():
            try:
                judged = _by_data.judge(evidence[claim], [entry for _, entry in own], self.seed)
            except ValueError as error:
                raise ValueError(f"{claim.label}: {error}") from None
            found |= {place: judged[place[1]] for place in own}
        return found

    def settle(self) -> None:
        """Find the conventions that fit best, and then the causes of what still fails."""
        if not self.has_data:
            governed = {field: places for field, places in self.governed.items() if places}
            self.assumed, self.found = _by_relations.settled(self.claims, governed)
            return
        for _ in range(2):
            before = dict(self.evidence)
            for field, places in self.governed.items():
                if not CONVENTIONS[field].by_model:
                    self._choose(field, self.claims, places)
                    continue
                for claim, own in _by_claim(places).items():
                    if field == "errors":
                        self._choose_errors(claim, own)
                    else:
                        self._choose(field, [claim], own)
            if self.evidence == before:
                break
        self._withdraw_errors()
        self._withdraw_effects()
        self._withdraw_guesses()
        for claim, evidence in self.evidence.items():
            own = {entry: self.found[claim, entry] for entry in claim.entries}
            explained = _causes.with_causes(evidence, own, self.seed)
            self.found |= {(claim, entry): each for entry, each in explained.items()}
        self.found = by_data(self.found)
        self._relate_the_rest()

    def _choices(self, field: str, claim: TableClaim) -> Iterable[Any]:
        if field == "unabsorbed":
            named = claim.options["absorb"]
            return [
                left for size in range(len(named), -1, -1) for left in combinations(named, size)
            ]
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
                evidence = self._under(claims, **{field: choice})
                if convention.shown_by and not self._is_better(
                    self._judge(evidence, telling), telling, field
                ):
                    continue
                found = self.found | self._judge(evidence, places)
            except ValueError:
                continue  # the data cannot be read so
            if self._is_better(found, places, field):
                self.found, self.evidence = found, self.evidence | evidence
                if not convention.by_model:
                    self.assumed = replace(self.assumed, **{field: choice})

    def _choose_errors(self, claim: TableClaim, places: Sequence[Claimed]) -> None:
        """Adopt the nearest kind of errors that the claim declares, or another kind that fits."""
        evidence, found = self.evidence[claim], self.found
        lacks_cluster = evidence.errors == "clustered"
        estimates = [p for p in self._of("b") if p[0] is claim and found[p].is_checked]
        if not (estimates and lacks_cluster) and not any(found[p].failed for p in places):
            return
        if claim.was_read and self._mostly_fail(estimates):
            return
        open_places = [p for p in places if found[p].is_checked or lacks_cluster]
        earlier = [other.assumed for other in self.evidence.values()]
        nearest = _errors.nearest(evidence, [entry for _, entry in open_places], earlier)
        other = {claim: evidence.under(nearest)}
        found = self._judge(other, [(claim, entry) for entry in claim.entries])
        if _errors.is_declared(claim) and not nearest.cluster:
            is_borne_out = True
        else:  # stars agree too easily to bear out a guess
            numbers = [p for p in open_places if p[1].statistic != "stars" and found[p].is_checked]
            old = sum(self.found[p].failed or lacks_cluster for p in numbers)
            new = sum(found[p].failed for p in numbers)
            is_borne_out = 2 * new <= old > 0 and len(numbers) - new > bool(nearest.cluster)
        if is_borne_out and nearest != evidence.assumed:
            self.found, self.evidence = self.found | found, self.evidence | other

    def _is_better(self, found: Found, places: Sequence[Claimed], field: str) -> bool:
        checked = [p for p in places if found[p].failed or self.found[p].is_checked]
        if field == "weights":  # the criteria have a convention of their own, which comes later
            checked = [p for p in checked if p not in self.governed["information"]]
        if not CONVENTIONS[field].statistics:  # and so have the errors, if their kind is open
            sure = [
                p for p in checked if p[1].statistic not in INFERENCE or not has_open_errors(p[0])
            ]
            checked = sure if any(self.found[p].failed for p in sure) else checked
        old = [p for p in checked if self.found[p].failed]
        # To leave a value unchecked is not to mend it, unless n is taken from that value.
        new = [
            p for p in checked if found[p].failed or not (found[p].is_checked or field == "count")
        ]
        if field not in _BY_NEAREST:
            return 2 * len(new) <= len(old)
        new_distance = sum(_errors.distance(p[1], found[p].value) for p in new)
        old_distance = sum(_errors.distance(p[1], self.found[p].value) for p in old)
        return (len(new), new_distance) < (len(old), old_distance)

    def _mostly_fail(self, places: Sequence[Claimed]) -> bool:
        """Say whether all of a few values fail, or most of many."""
        checked = [place for place in places if self.found[place].is_checked]
        failures = sum(self.found[place].failed for place in checked)
        return len(checked) > 1 and (failures == len(checked) or 2 * failures > len(checked) > 3)

    def _of(self, *statistics: str) -> list[Claimed]:
        return [place for place in self.places if place[1].statistic in statistics]

    def _withdraw_errors(self) -> None:
        """Take back the failures that may come of standard errors of a kind that we do not know."""
        by_claim = _by_claim(self.governed["errors"])
        fitting = [claim for claim, own in by_claim.items() if self._bears_out(own)]
        for claim, own in by_claim.items():
            if self._mostly_fail([p for p in self._of("b", "r2", "rss") if p[0] is claim]):
                continue
            is_shared = _errors.is_declared(claim) and any(
                other.errors == claim.errors for other in fitting
            )
            found = {place[1]: self.found[place] for place in own}
            doubts = _errors.doubts(self.evidence[claim], found, is_shared)
            for entry, reason in doubts.items():
                self._doubt([(claim, entry)], reason)
            if len(doubts) == len(own):
                self.unknown |= {("errors", claim), ("distribution", claim)}

    def _withdraw_effects(self) -> None:
        """Take back the failures that may come of what a table with fixed effects does not show."""
        for claim, own in _by_claim(self.places).items():
            if not self.evidence[claim].absorbed:
                continue
            constant = [p for p in own if is_intercept(p[1].term or "")]
            if not self._bears_out(
                [p for p in constant if p[1].statistic in ("b", "se", "bracket")]
            ):
                self._doubt(constant, _OTHER_CONSTANT)
            rows = {p[1].term or p[1].key for p in own if self.found[p].failed}
            if claim.options.get("complete") is False and len(rows) > 1:
                self._doubt(own, _OTHER_TERMS)

    def _bears_out(self, places: Sequence[Claimed]) -> bool:
        """Say whether some of these values agree."""
        numbers = (self.found[p] for p in places if p[1].statistic != "stars")
        return any(judged.is_checked and not judged.failed for judged in numbers)

    def _withdraw_guesses(self) -> None:
        """Take back the failures that may be those of a convention that we do not know."""
        for field, places in self.governed.items():
            basis = self._of("b", "r2", "rss")
            basis += self._of("se") if field in ("level", "quantiles") else []
            if (
                CONVENTIONS[field].hint
                and self._mostly_fail(places)
                and not self._mostly_fail(basis)
            ):
                self._doubt(places, CONVENTIONS[field].hint)
                self.unknown |= {(field, claim) for claim in self.claims}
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
            shown = _by_claim([p for p in places if self.found[p].verdict in borne_out])
            sentences = {claim: self._named(field, claim) for claim in shown}
            for sentence in filter(None, dict.fromkeys(sentences.values())):
                labels = [claim.label for claim in shown if sentences[claim] == sentence]
                is_common = len(labels) == len(self.claims) or not CONVENTIONS[field].by_model
                notes.append(sentence if is_common else f"{in_words(labels)}: {sentence}")
        differs = any(each.failed and each.value is not None for each in self.found.values())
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
        for field in _BY_NEAREST:
            if place not in self.governed.get(field, ()):
                continue
            if not self.found[place].failed:
                yield self._named(field, place[0])
                continue
            if self.found[place].has_cause:
                continue
            has_support = any(not self.found[each].failed for each in self.governed[field])
            if not has_support and field in ("information", "cp"):
                yield "No established convention gives the printed value, and this is the nearest."
            if field != "level" or self.assumed.level != Conventions.level:
                yield self._named(field, place[0])
            for choice, sentence in CONVENTIONS[field].choices.items() if self.has_data else ():
                other = self._judge(self._under(place[:1], **{field: choice}), [place])[place]
                if sentence and other.verdict is Verdict.REPRODUCED:
                    yield f"Unlike the rest, this value follows another convention. {sentence}"
                    break


def _by_claim(places: Sequence[Claimed]) -> dict[TableClaim, list[Claimed]]:
    return {claim: list(own) for claim, own in groupby(places, lambda place: place[0])}
