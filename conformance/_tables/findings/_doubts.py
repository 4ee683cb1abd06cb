"""Take back the failures that may come of something that we guessed. They become questions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from conformance._claims.tables._read import Claimed, TableClaim
from conformance._claims.tables._spelling import is_intercept
from conformance._claims.tables._vocabulary import COUNTS
from conformance._tables.findings import _errors
from conformance._tables.findings._conventions import CONVENTIONS, any_legend, has_open_errors
from conformance._tables.findings._search import Search, by_claim
from conformance._tables.findings._terms import find_columns
from conformance._verdicts._judgement import not_checkable
from conformance._verdicts._network import meets

_A_LITTLE = 0.05  # of a value
_ROUNDED_DATA = (
    "many coefficients differ a little, as if the data had been rounded since the fit; if they "
    "were, say `rounded = true`"
)
_OTHER_STATISTIC = (
    "it differs in every model, so it may be computed otherwise; if we have read it rightly, say "
    '`reading = "confirmed"`'
)
_OTHER_CONSTANT = "with fixed effects, the constant depends on which levels are the reference"
_OTHER_TERMS = "the table does not show every term: if there are more, give them in `formula`"
_RESCALED = "the variables were centred or rescaled in a way that we did not find"
_RAW_TEST = "it may be the test of the constant before the variables were rescaled"
_BETA_OF_INDICATOR = "programs standardize an indicator in many ways"
_UNTRANSFORMED = "some programs undo the transformation of the response for this"
_OTHER_LEGEND = (
    "the table has no legend, and these stars fit another one than the rest; give `stars`"
)


def withdraw_guesses(table: Search) -> None:
    _of_rounding(table)
    _of_errors(table)
    for claim, own in by_claim(table.places).items():
        if claim.method == "regression":
            _of_scales(table, claim, own)
            _of_betas(table, claim, own)
            _of_effects(table, claim, own)
    _of_conventions(table)
    table.found |= {
        (claim, entry): not_checkable("many tables give no stars to the intercept or the model")
        for claim, entry in table.places
        if entry.value == "none" and (entry.term is None or is_intercept(entry.term))
        if table.found[claim, entry].failed
    }


def withdraw_whole_rows(table: Search) -> None:
    """A statistic of the fit that differs in every model is another than the one that we read."""
    rows: dict[str, list[Claimed]] = {}
    for claim, entry in table.places:
        is_of_fit = (
            claim.method == "regression" and not entry.term and entry.statistic not in COUNTS
        )
        if is_of_fit and not claim.is_confirmed and table.found[claim, entry].is_checked:
            rows.setdefault(entry.statistic, []).append((claim, entry))
    for row in rows.values():
        if len(by_claim(row)) > 1 and all(table.found[place].failed for place in row):
            table.found |= {place: replace(table.found[place], has_cause=True) for place in row}
            _doubt(table, row, _OTHER_STATISTIC)


def _of_rounding(table: Search) -> None:
    """If many coefficients are a little off, the data may have been rounded since the fit."""
    claim, found = table.claims[0], table.found
    if claim.is_confirmed or claim.dataset.rounded or claim.dataset.table is None:
        return
    estimates = [place for place in table.printed("b") if found[place].is_checked]
    failed = [place for place in table.places if found[place].failed]
    near = [p for p in failed if _errors.is_near(p[1], found[p].value, _A_LITTLE)]
    off, a_little_off = (set(places).intersection(estimates) for places in (failed, near))
    has_our_rows = not any(entry.statistic in COUNTS for _, entry in failed)
    if has_our_rows and off == a_little_off and 3 * len(off) >= max(len(estimates), 6):
        _doubt(table, near, _ROUNDED_DATA)


def _of_errors(table: Search) -> None:
    """Standard errors may be of a kind that we do not know, and then so are their tests."""
    tests = by_claim(place for place in table.places if CONVENTIONS["errors"].affects(*place))
    fitting = [claim for claim, own in tests.items() if _some_agree(table, own)]
    for claim, own in tests.items():
        is_certain = claim.options.get("reading") == "layout" and claim.errors == "classical"
        if claim.method != "regression" or (
            (claim.is_confirmed or is_certain) and not has_open_errors(claim)
        ):
            continue
        if table.mostly_fail([p for p in table.printed("b", "r2", "rss") if p[0] is claim]):
            continue
        is_shared = _errors.is_declared(claim) and any(
            other is not claim and other.errors == claim.errors for other in fitting
        )
        found = {place[1]: table.found[place] for place in own}
        doubts = _errors.doubts(table.evidence[claim], found, is_shared)
        for entry, reason in doubts.items():
            _doubt(table, [(claim, entry)], reason)
        if len(doubts) == len(own):
            table.unknown |= {("errors", claim), ("distribution", claim)}


def _of_scales(table: Search, claim: TableClaim, own: Sequence[Claimed]) -> None:
    """A table may not show how its variables were scaled."""
    evidence = table.evidence[claim]
    is_unscaled = claim.options.get("rescaled") and not evidence.assumed.scaling[0]
    if is_unscaled and any(table.found[p].failed for p in own if p[1].statistic == "b"):
        _doubt(table, own, _RESCALED)
    if not claim.is_confirmed and evidence.formula.left.kind == "call":
        _doubt(table, [place for place in own if place[1].statistic == "rmse"], _UNTRANSFORMED)
    if not claim.is_confirmed and evidence.assumed.scaling[0]:
        tests = [place for place in _constant(own) if place[1].statistic in ("t", "p", "stars")]
        _doubt(table, tests, _RAW_TEST)


def _of_betas(table: Search, claim: TableClaim, own: Sequence[Claimed]) -> None:
    """One indicator's beta is believed wrong only if another's shows how they were computed."""
    betas = [p for p in own if p[1].statistic.startswith("beta") and table.found[p].is_checked]
    if claim.options.get("reading") != "guessed" or claim.dataset.table is None or not betas:
        return
    sample = table.evidence[claim].sample
    is_indicator = [np.isin(column, (0, 1)).all() for column in sample.rows.design.x.T]
    of_indicators = [
        (claim, entry)
        for _, entry in betas
        if entry.path[0] == "terms" and not is_intercept(entry.path[1])
        if is_indicator[find_columns(entry.path[1], sample.columns, sample.levels)[0]]
    ]
    if not _some_agree(table, of_indicators):
        _doubt(table, of_indicators, _BETA_OF_INDICATOR)


def _of_effects(table: Search, claim: TableClaim, own: Sequence[Claimed]) -> None:
    """A table may not show all that its fixed effects are."""
    if not table.evidence[claim].absorbed:
        return
    wrong = {entry.term or entry.key for _, entry in own if table.found[claim, entry].failed}
    constant = _constant(own)
    if not _some_agree(table, [p for p in constant if p[1].statistic in ("b", "se", "bracket")]):
        _doubt(table, constant, _OTHER_CONSTANT)
    if claim.options.get("complete") is False and len(wrong) > 1:
        _doubt(table, own, _OTHER_TERMS)


def _constant(places: Iterable[Claimed]) -> list[Claimed]:
    return [place for place in places if is_intercept(place[1].term or "")]


def _of_conventions(table: Search) -> None:
    """A table may follow a convention that we do not know."""
    for field, places in table.governed.items():
        basis = table.printed("b", "r2", "rss")
        basis += table.printed("se") if field in ("level", "quantiles") else []
        if CONVENTIONS[field].hint and table.mostly_fail(places) and not table.mostly_fail(basis):
            _doubt(table, places, CONVENTIONS[field].hint)
            table.unknown |= {(field, claim) for claim in table.claims}
    alone = [
        (claim, entry)
        for claim, entry in table.governed["full"]
        if claim.method == "regression" or claim.options.get("complete") is False
    ]
    if all(table.found[place].failed for place in alone):
        _doubt(table, alone, "Cp depends on the largest model considered: name that in `full`")
    for place in table.governed["legend"]:
        judged, allowed = table.found[place], any_legend(place[1].value)
        if allowed and meets(allowed, judged.limits or (judged.value or 0.0,) * 2):
            _doubt(table, [place], _OTHER_LEGEND)


def _some_agree(table: Search, places: Iterable[Claimed]) -> bool:
    numbers = (table.found[place] for place in places if place[1].statistic != "stars")
    return any(judged.is_checked and not judged.failed for judged in numbers)


def _doubt(table: Search, places: Iterable[Claimed], reason: str) -> None:
    table.found |= {p: table.found[p].doubted(reason) for p in places if table.found[p].failed}
