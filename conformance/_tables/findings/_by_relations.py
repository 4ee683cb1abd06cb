"""The entries of a table against each other, for when there are no data to check them."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Claimed, Entry, TableClaim
from conformance._claims.tables._vocabulary import CHANGE, COUNTS, MODEL, SIGNED, TERM, VARIABLE
from conformance._tables.findings._causes import ONE_TAILED, crosses
from conformance._tables.findings._confirmation import ByTable, would_show
from conformance._tables.findings._conventions import (
    CONVENTIONS,
    UNKNOWN_STATISTIC,
    Conventions,
    marked_levels,
)
from conformance._tables.findings._readings import doubts, support
from conformance._tables.findings._relations import network_of
from conformance._verdicts._findings import Verdict
from conformance._verdicts._judgement import Judgement, not_checkable
from conformance._verdicts._network import Interval, Known, Network, Test, as_z
from conformance._verdicts._problems import SLIGHT, Severity, worst
from conformance._verdicts._slips import swaps

_CHANCE = 40  # limits of more half units than this would hold some swapped digits anyway
MAX_WEIGHED = 20  # of the conflicts of one value
_SIGNED = (*SIGNED, "partial", "semipartial", "r", "loglik", "bracket")
_ENOUGH = {"information": 1, "bracket": 2, "level": 4}  # values that must all misfit
_GROSS = 4  # a number is borne out only by a test that would show an error of this factor
_ALONE = "there are no data, and no other printed value could have contradicted it"
_BESIDE_A_FAULT = "there are no data, and the values that could check it disagree among themselves"


def settled(
    claims: Sequence[TableClaim], governed: Mapping[str, Sequence[Claimed]]
) -> tuple[Conventions, dict[Claimed, Judgement]]:
    """Judge a table with no data, by the conventions that bear most of it out.

    `governed` gives the values that each open convention affects. If none of them fits any choice,
    the table may follow one that we do not know.
    """
    assumed, network = Conventions(), network_of(claims, Conventions())
    unknown: dict[Claimed, Judgement] = {}
    for field, choices, places in _open_conventions(claims, governed):
        for choice in choices:
            if _involved(network.conflicts, places) and choice != getattr(assumed, field):
                other = network_of(claims, tried := replace(assumed, **{field: choice}))
                # Some criteria cannot be computed without data, and so contradict nothing.
                is_tested = field != "information" or _involved(other.agreements, places)
                if is_tested and support(other).total() > support(network).total():
                    assumed, network = tried, other
        if len(_involved(network.conflicts, places)) == len(places) >= _ENOUGH.get(field, math.inf):
            unknown |= dict.fromkeys(places, not_checkable(CONVENTIONS[field].hint))
    found = judge(claims, assumed, without=unknown, network=None if unknown else network)
    return assumed, found | unknown


def _open_conventions(
    claims: Sequence[TableClaim], governed: Mapping[str, Sequence[Claimed]]
) -> Iterator[tuple[str, Iterable[Any], Sequence[Claimed]]]:
    yield from ((field, CONVENTIONS[field].choices, places) for field, places in governed.items())
    read = ((claim, entry) for claim in claims if claim.was_read for entry in claim.entries)
    yield "rounded_up", [True], [place for place in read if place[1].statistic == "p"]


def _involved(tests: Sequence[Test], places: Sequence[Claimed]) -> set[Claimed]:
    return {place for test in tests for place in test.sources}.intersection(places)


def judge(
    claims: Sequence[TableClaim],
    assumed: Conventions,
    confirmed: Collection[Claimed] = (),
    without: Collection[Claimed] = (),
    network: Network | None = None,
) -> dict[Claimed, Judgement]:
    """Judge each entry by the others, `without` some. Those `confirmed` by data are not blamed."""
    network = network or network_of(claims, assumed, without)
    blamed, disputed = _suspects(network, confirmed), _by_value(network.conflicts)
    sound = (test for test in network.agreements if test.sources.isdisjoint(blamed))
    supported = {place for test in sound for place in _borne_out(test)}
    places = ((claim, entry) for claim in claims for entry in claim.entries)
    found = {place: _unblamed(place, place in supported, place in disputed) for place in places}
    table, by_data = ByTable(network), Counter(claim for claim, _ in confirmed)
    reasons = doubts(claims, network, assumed, without)
    one_tailed = network_of(claims, replace(assumed, one_tailed=True)) if blamed else network
    still_disputed = _by_value(one_tailed.conflicts)
    for (claim, entry), test in blamed.items():
        place, row = (claim, entry), test.quantity[:-1]
        judged = _accusation(place, test, disputed[place], len(claims) > 1)
        if row in reasons:
            judged = judged.doubted(reasons[row])
        elif not claim.is_confirmed:
            judged = table.confirm(judged, test, 2 * by_data[claim] > len(claim.entries))
        is_test = entry.statistic in ("p", "stars") and entry.term is not None
        tails = ONE_TAILED if is_test and place not in still_disputed else ""
        found[place] = judged.saying(_slip(entry, judged) or tails) if judged.failed else judged
    return found


def _borne_out(test: Test) -> Collection[Claimed]:
    """Return the values in an agreement that could have failed it.

    Three stars beside a t of 500 are right, but they say nothing of the coefficient.
    """
    if not would_show(test, _GROSS):
        sides = (test.first, test.second)
        return [place for side in sides if side.is_printed for place in side.sources]
    is_about_model = _is_about_model(test)
    return [place for place in test.sources if is_about_model or place[1].statistic not in COUNTS]


def _unblamed(place: Claimed, is_supported: bool, is_disputed: bool) -> Judgement:
    claim, entry = place
    if is_supported:
        return Judgement(Verdict.CONSISTENT)
    if entry.statistic.startswith("stars") and not marked_levels(entry.value, claim):
        return not_checkable(f"the legend has no mark {entry.value!r}; add it to `stars`")
    if entry.statistic == "other":
        return not_checkable(UNKNOWN_STATISTIC)
    return not_checkable(_BESIDE_A_FAULT if is_disputed else _ALONE)


def _by_value(tests: Sequence[Test]) -> dict[Claimed, list[Test]]:
    involved = defaultdict(list)
    for test in tests:
        for place in test.sources:
            involved[place].append(test)
    return involved


def _accusation(place: Claimed, test: Test, own: list[Test], name_claims: bool) -> Judgement:
    """Blame a value for a conflict, one of its `own`. All the conflicts within a row are one."""
    claim, entry = place
    direct = [conflict for conflict in own if _side_against(place, conflict)][:MAX_WEIGHED]
    test = min(direct, key=lambda conflict: len(conflict.sources), default=test)
    against = _side_against(place, test)
    printed = test.first if against is test.second else test.second
    is_p = test.quantity[-1] in ("p", "p_change")
    crossing = crosses(_as_stated(printed), against.limits) if against and is_p else ""
    return Judgement(
        Verdict.FAILED,
        tuple(filter(None, (_contradiction(test, name_claims), crossing))),
        limits=against.limits if against else None,
        severity=worst(map(_severity, direct or [test])),
        conflict=test if entry.term is None else (claim, entry.path[:-1]),
    )


def _severity(test: Test) -> str:
    key = test.quantity[-1]
    near, far = sorted((test.first, test.second), key=lambda side: side.low)
    if _is_mark(far):  # fewer stars than were earned claim nothing that is false
        return Severity.SLIGHT
    if key in ("p", "p_change") and crosses(_as_stated(near), far.limits):
        return Severity.CONCLUSION
    if _is_mark(near) and as_z(far.limits)[1] >= (1 - SLIGHT) * as_z(near.limits)[0]:
        return Severity.SLIGHT
    return _by_size(key, test, near, far)


def _by_size(key: str, test: Test, near: Known, far: Known) -> str:
    sides = near, far
    # A side that rests on plain numbers is about as wide as one unit of their last digits.
    plain = (x for x in sides if x.sources and all(_is_plain(entry) for _, entry in x.sources))
    scale = as_z if key in ("p", "p_change") else lambda limits: limits
    smaller, larger = sorted(scale(side.limits) for side in sides)
    widths = (high - low for low, high in (scale(side.limits) for side in plain))
    if test.miss <= SLIGHT or any(larger[0] - smaller[1] <= width < math.inf for width in widths):
        return Severity.SLIGHT
    small, large = sorted((near.size, far.size), key=lambda side: side.low)
    crosses_t = key in ("t", "abs_t") and small.high < 1.96 and large.low > 2.1
    changes_sign = key in _SIGNED and near.high <= 0 <= far.low
    return Severity.CONCLUSION if crosses_t or changes_sign else Severity.LARGE


def _is_mark(side: Known) -> bool:
    return side.is_printed and not any(isinstance(x.value, Number) for _, x in side.sources)


def _as_stated(side: Known) -> Interval:
    """A mark's levels have been widened for the rounding of p. At .05 that is taken back."""
    return (round(side.low, 2), round(side.high, 2)) if _is_mark(side) else side.limits


def _is_plain(entry: Entry) -> bool:
    return isinstance(entry.value, Number) and not entry.value.relation


def _is_about_model(test: Test) -> bool:
    return not any(entry.term for _, entry in test.sources)


def _suspects(network: Network, confirmed: Collection[Claimed]) -> dict[Claimed, Test]:
    """A count is blamed only for a conflict about the model, and if nothing has borne it out."""
    if not network.conflicts:
        return {}
    agreeing, conflicting = (
        {place for test in tests if test.quantity[-1] in COUNTS for place in test.sources}
        for tests in (network.agreements, network.conflicts)
    )
    close = (test for test in network.agreements if _is_about_model(test) and test.looseness < 0.5)
    borne_out = agreeing.union(*(test.sources for test in close)) - conflicting
    disputed = {
        place for test in network.conflicts if _is_about_model(test) for place in test.sources
    }

    def is_excused(place: Claimed, test: Test) -> bool:
        is_count = place[1].statistic in COUNTS and test.quantity[-1] not in COUNTS
        return place in confirmed or (is_count and (place in borne_out or place not in disputed))

    return network.suspects(is_excused)


def _side_against(place: Claimed, test: Test) -> Known | None:
    """Return the limits that the other values set for a printed one, if a test is of that one."""
    for own, other in ((test.first, test.second), (test.second, test.first)):
        if own.is_printed and own.sources == {place}:
            return other
    return None


def _slip(entry: Entry, judged: Judgement) -> str:
    if judged.limits is None or not _is_plain(entry):
        return ""
    printed, (low, high) = entry.value, judged.limits
    if entry.statistic in _SIGNED and printed.meets(-high, -low):
        return f"With the other sign, the {entry.name.partition(' of ')[0]} would agree."
    shortfall = min(abs(low), abs(high)) - abs(printed.value)
    if 0 < shortfall < 2 * printed.half_unit and low * printed.value >= 0:
        return "It may have been truncated, not rounded."
    if high - low > _CHANCE * printed.half_unit:
        return ""
    near = (other.text for other in swaps(printed, adjacent=True) if other.meets(low, high))
    return next((f"It may be swapped digits: {text} would agree." for text in near), "")


def _contradiction(test: Test, name_claims: bool) -> str:
    key = test.quantity[-1]
    is_term = bool({"terms", "excluded", "candidates"} & set(test.quantity[:-1]))
    word = (VARIABLE | (MODEL | TERM if is_term else TERM | MODEL) | CHANGE)[key]
    several = name_claims and len({claim for claim, _ in test.sources}) > 1

    terms = {entry.term for _, entry in test.sources} - {None}
    row = terms.pop() if len(terms) == 1 and test.quantity[1] == "terms" else None

    def spelt(claim: TableClaim, entry: Entry) -> str:
        name = TERM[entry.statistic] if row and entry.term else entry.name
        where = f" in {claim.label}" if several else ""
        return f"the {name}{where} ({entry.text})"

    def listed(sources: Collection[Claimed]) -> list[str]:
        places = sorted(sources, key=lambda place: (place[0].label, place[0].positions[place[1]]))
        return [spelt(*place) for place in places]

    printed = (e.text for x in (test.first, test.second) if x.is_printed for _, e in x.sources)
    shown = next(printed, "").replace("none", "no stars")
    is_letter_or_dot = len(shown) == 1 and (shown.isalpha() or shown == ".")
    said = test.contradiction(word, listed, f"the mark “{shown}”" if is_letter_or_dot else shown)
    return f"In the row “{row}”, {said[0].lower()}{said[1:]}" if row else said
