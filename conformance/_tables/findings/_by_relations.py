"""The entries of a table against each other, for when no data bear on them."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Claimed, Entry, TableClaim
from conformance._claims.tables._vocabulary import CHANGE, COUNTS, MODEL, SIGNED, TERM, VARIABLE
from conformance._reports._text import counted
from conformance._tables.findings._causes import ONE_TAILED, crosses
from conformance._tables.findings._confirmation import ByTable
from conformance._tables.findings._conventions import CONVENTIONS, UNKNOWN_STATISTIC, Conventions
from conformance._tables.findings._model_relations import LEAST_DF, counts_terms
from conformance._tables.findings._relations import network_of
from conformance._verdicts._findings import Verdict
from conformance._verdicts._judgement import Judgement, not_checkable
from conformance._verdicts._network import Known, Network, Test, as_z
from conformance._verdicts._problems import SLIGHT, Severity, worst
from conformance._verdicts._slips import swaps

_MOST_UNLISTED = 60
_CHANCE = 40  # limits of more half units than this would hold some swapped digits anyway
_MOST_WEIGHED = 20  # of the conflicts of one value
_SIGNED = (*SIGNED, "partial", "semipartial", "r", "loglik", "bracket")
_ENOUGH = {"information": 1, "bracket": 2, "level": 4}  # values that must all misfit
_ALONE = "there are no data, and no other printed value bears on it"
_OTHER_DF = (
    "it would agree with other degrees of freedom than the rest, as if that row were fitted to "
    'fewer cases; if the rows are of one model, say `reading = "confirmed"`'
)
_BESIDE_A_FAULT = "there are no data, and the values that bear on it disagree among themselves"


def settled(
    claims: Sequence[TableClaim], governed: Mapping[str, Sequence[Claimed]]
) -> tuple[Conventions, dict[Claimed, Judgement]]:
    """Judge a table with no data, by the conventions that bear most of it out.

    `governed` gives the values that each open convention bears on. If none of them fits any choice,
    the table may follow one that we do not know.
    """
    assumed, network = Conventions(), network_of(claims, Conventions())
    unknown: dict[Claimed, Judgement] = {}
    for field, places in governed.items():
        for choice in CONVENTIONS[field].choices:
            if _involved(network.conflicts, places) and choice != getattr(assumed, field):
                other = network_of(claims, tried := replace(assumed, **{field: choice}))
                if _support(field, other, places) > _support(field, network, places):
                    assumed, network = tried, other
        if len(places) >= _ENOUGH.get(field, math.inf) and _is_unknown(field, network, places):
            unknown |= dict.fromkeys(places, not_checkable(CONVENTIONS[field].hint))
    found = judge(claims, assumed, without=unknown, network=None if unknown else network)
    return assumed, _with_causes(claims, assumed, found | unknown)


def _involved(tests: Sequence[Test], places: Sequence[Claimed]) -> set[Claimed]:
    return {place for test in tests for place in test.sources}.intersection(places)


def _support(field: str, network: Network, places: Sequence[Claimed]) -> tuple[int, int]:
    """Rank a convention: by the values that it bears out, then by those that it contradicts."""
    agreeing = len(_involved(network.agreements, places))
    # Some criteria cannot be computed without data, and so contradict nothing.
    is_telling = agreeing or field != "information"
    return agreeing, -len(_involved(network.conflicts, places)) if is_telling else 0


def _is_unknown(field: str, network: Network, places: Sequence[Claimed]) -> bool:
    conflicting = _involved(network.conflicts, places)
    if field == "information":
        return bool(conflicting) and not _involved(network.agreements, places)
    return len(conflicting) == len(places)


def judge(
    claims: Sequence[TableClaim],
    assumed: Conventions,
    confirmed: Collection[Claimed] = (),
    without: Collection[Claimed] = (),
    network: Network | None = None,
) -> dict[Claimed, Judgement]:
    """Judge each entry by the others, `without` some. Those `confirmed` by data are not blamed."""
    network = network or network_of(claims, assumed, without=without)
    blamed = _suspects(network, confirmed)
    sound = [test for test in network.agreements if test.sources.isdisjoint(blamed)]
    supported = {x for test in sound for x in test.sources if x[1].statistic not in COUNTS}
    supported.update(*(test.sources for test in sound if _is_about_model(test)))
    doubted = _by_value(network.conflicts)
    found = {}
    for place in ((claim, entry) for claim in claims for entry in claim.entries):
        if place in blamed:
            found[place] = _accusation(place, blamed[place], doubted[place], len(claims) > 1)
        elif place in supported:
            found[place] = Judgement(Verdict.CONSISTENT)
        elif place[1].statistic == "other":
            found[place] = not_checkable(UNKNOWN_STATISTIC)
        else:
            found[place] = not_checkable(_BESIDE_A_FAULT if place in doubted else _ALONE)
    if guessed := [place for place in blamed if not place[0].is_confirmed]:
        # What the rows of one model share is our guess too, so an error must stand without it.
        loose = network_of(claims, replace(assumed, own_df=True), without=without)
        rows, loose_rows, involved = ByTable(network), ByTable(loose), _by_value(loose.conflicts)
        for place in guessed:
            is_explained = loose_rows.has_conflict(blamed[place])
            found[place] = (
                not_checkable(_BESIDE_A_FAULT) if is_explained else found[place].doubted(_OTHER_DF)
            )
        agreeing = Counter(claim for claim, _ in confirmed)
        for place, test in _suspects(loose, confirmed).items():
            if not place[0].is_confirmed:
                by_data = 2 * agreeing[place[0]] > len(place[0].entries)
                judged = _accusation(place, test, involved[place], len(claims) > 1)
                judged = rows.confirm(judged, test, by_data=by_data)
                # Rows that agree only with one or two degrees of freedom confirm nothing.
                found[place] = (
                    loose_rows.confirm(judged, test, by_data=by_data) if judged.failed else judged
                )
    return found


def _by_value(tests: Sequence[Test]) -> dict[Claimed, list[Test]]:
    involved = defaultdict(list)
    for test in tests:
        for place in test.sources:
            involved[place].append(test)
    return involved


def _accusation(place: Claimed, test: Test, own: list[Test], name_claims: bool) -> Judgement:
    """Blame a value for a conflict, one of its `own`. All the conflicts within a row are one."""
    claim, entry = place
    direct = [each for each in own if _side_against(place, each)][:_MOST_WEIGHED]
    test = min(direct, key=lambda each: len(each.sources), default=test)
    against = _side_against(place, test)
    return Judgement(
        Verdict.FAILED,
        (_contradiction(test, name_claims),),
        limits=against.limits if against else None,
        severity=worst(map(_severity, direct or [test])),
        conflict=test if entry.term is None else (claim, entry.path[:-1]),
    )


def _severity(test: Test) -> str:
    key, sides = test.quantity[-1], (test.first, test.second)
    near, far = sorted(sides, key=lambda each: each.low)
    if key in ("p", "p_change") and crosses(near.limits, far.limits):
        return Severity.CONCLUSION
    # A side that rests on plain numbers is about as wide as one unit of their last digits.
    plain = (e for e in sides if all(_is_plain(entry) for _, entry in e.sources) and e.sources)
    scale = as_z if key in ("p", "p_change") else lambda limits: limits
    smaller, larger = sorted(scale(each.limits) for each in sides)
    widths = (high - low for low, high in (scale(each.limits) for each in plain))
    if test.miss <= SLIGHT or any(larger[0] - smaller[1] <= each < math.inf for each in widths):
        return Severity.SLIGHT
    small, large = sorted((near.size, far.size), key=lambda each: each.low)
    crosses_t = key in ("t", "abs_t") and small.high < 1.96 and large.low > 2.1
    changes_sign = key in _SIGNED and near.high <= 0 <= far.low
    return Severity.CONCLUSION if crosses_t or changes_sign else Severity.LARGE


def _is_plain(entry: Entry) -> bool:
    return isinstance(entry.value, Number) and not entry.value.relation


def _with_causes(
    claims: Sequence[TableClaim], assumed: Conventions, found: dict[Claimed, Judgement]
) -> dict[Claimed, Judgement]:
    """Add to each failure its likely cause, or withdraw it if it rests on our count of terms."""
    failed = [place for place, each in found.items() if each.failed]
    if not failed:
        return found
    one_tailed = _by_value(network_of(claims, replace(assumed, one_tailed=True)).conflicts)
    for claim, group in groupby(failed, lambda place: place[0]):
        own = list(group)
        if unlisted := _unlisted_terms(claim, assumed):
            why = (
                f"it agrees with the rest if the model has {counted(unlisted, 'more term')} than "
                "the table lists; if it has not, say `complete = true`"
            )
            found |= {place: found[place].doubted(why) for place in own}
            continue
        for place in own:
            is_test = place[1].statistic in ("p", "stars") and place[1].term is not None
            tails = ONE_TAILED if is_test and place not in one_tailed else ""
            cause = _slip(place[1], found[place]) or tails
            found[place] = found[place].saying(cause, _crossing(place, found[place], assumed))
    return found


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


def _unlisted_terms(claim: TableClaim, assumed: Conventions) -> int:
    """Return a number of terms, left out of the table, with which all its values would agree."""
    if not counts_terms(claim) or not network_of([claim], assumed).conflicts:
        return 0
    incomplete = replace(claim, options={**claim.options, "complete": False})
    if network_of([incomplete], assumed).conflicts:
        return 0
    n = claim.number("n")
    most = min(_MOST_UNLISTED, int(n.value * (1 - LEAST_DF))) if n else _MOST_UNLISTED
    brief = replace(claim, entries=tuple(each for each in claim.entries if each.term is None))
    for k in range(1, most):
        if not any(network_of([each], assumed, k).conflicts for each in (brief, claim)):
            return k
    return 0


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
    near = (each.text for each in swaps(printed, adjacent=True) if each.meets(low, high))
    return next((f"It may be swapped digits: {each} would agree." for each in near), "")


def _crossing(place: Claimed, judged: Judgement, assumed: Conventions) -> str:
    claim, entry = place
    if judged.limits is None or entry.statistic not in ("p", "p_change", "stars", "stars_change"):
        return ""
    alone = network_of([replace(claim, entries=(entry,))], assumed).known
    printed = [each for every in alone.values() for each in every if each.is_printed]
    return crosses(printed[0].limits, judged.limits) if printed else ""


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
        places = sorted(sources, key=lambda each: (each[0].label, each[0].positions[each[1]]))
        return [spelt(*each) for each in places]

    printed = (e.text for x in (test.first, test.second) if x.is_printed for _, e in x.sources)
    said = test.contradiction(word, listed, next(printed, "").replace("none", "no stars"))
    return f"In the row “{row}”, {said[0].lower()}{said[1:]}" if row else said
