"""One rule for doubt, with data: a failure that rests on a guess of ours is only a question.

We guess how a table's variables were coded and scaled, which rows it used, and what its statistics
are. Each `Guess` lists the values that rest on it, and the witnesses that could bear it out.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from conformance._claims.tables._read import Claimed, Entry, TableClaim
from conformance._claims.tables._spelling import is_intercept
from conformance._claims.tables._vocabulary import COUNTS
from conformance._tables.findings import _errors
from conformance._tables.findings._causes import swap
from conformance._tables.findings._conventions import CONVENTIONS, any_legend, has_open_errors
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._search import Search, by_claim
from conformance._tables.findings._terms import INTERCEPT, find_columns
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
_OTHER_CODING = (
    "every coefficient of {} differs, so it may be coded otherwise than against a reference level, "
    "as by sums or as an ordered factor"
)
_OTHER_UNITS = (
    "the coefficient of {} and its error are both about {:.3g} times ours, so it seems to be in "
    "other units; give those in `formula`"
)
_OTHER_ORDER = "some programs print the two degrees of freedom of F in the other order"
_OTHER_ERRORS = "the table does not say which kind of standard errors it has"
_OTHER_LEGEND = (
    "the table has no legend, and these stars fit another one than the rest; give `stars`"
)
_LARGEST_MODEL = "Cp depends on the largest model considered: name that in `full`"
_RESCALED = "the variables were centred or rescaled in a way that we did not find"
_RAW_TEST = "it may be the test of the constant before the variables were rescaled"
_BETA_OF_INDICATOR = "programs standardize an indicator in many ways"
_UNTRANSFORMED = "some programs undo the transformation of the response for this"


class Guess(NamedTuple):
    reason: str  # why the values may be right after all
    places: Sequence[Claimed]
    witnesses: Sequence[Claimed] = ()


def withdraw(table: Search, guesses: Iterable[Guess]) -> None:
    """Make questions of the failures that rest on a guess, unless one of its witnesses agrees."""
    for reason, places, witnesses in guesses:
        if not _some_agree(table, witnesses):
            table.found |= {p: table.found[p].doubted(reason) for p in _failed(table, places)}


def of_methods(table: Search) -> Iterator[Guess]:
    """Yield the guesses at how a table was computed. A failure that rests on one has no cause."""
    yield from _of_rounding(table)
    yield from _of_errors(table)
    for claim, own in by_claim(table.places).items():
        if claim.method == "regression":
            yield from _of_scales(table, claim, own)
    yield from _of_conventions(table)


def of_model(table: Search, claim: TableClaim, by_errors: Sequence[Entry]) -> Iterator[Guess]:
    """Yield the guesses at a model's rows and variables. Other errors would mend `by_errors`."""
    if claim.method != "regression":
        return
    own = [(claim, entry) for entry in claim.entries]
    counts = [entry for _, entry in _failed(table, _of(own, "df_model", "df_resid"))]
    found = {entry: table.found[claim, entry] for entry in counts}
    if counts and swap(counts[0], counts, found) and not claim.is_confirmed:
        yield Guess(_OTHER_ORDER, [(claim, entry) for entry in counts])
    if has_open_errors(claim) and not claim.is_confirmed:
        yield Guess(_OTHER_ERRORS, [(claim, entry) for entry in by_errors])
    yield from _of_rows(table, claim, _failed(table, own))
    yield from _of_units(table, _failed(table, own))
    if not claim.is_confirmed:
        yield from _of_coding(table, claim, [place for place in own if place[1].term])


def of_statistics(table: Search) -> Iterator[Guess]:
    """A statistic of the fit that differs in every model is another than the one that we read."""
    rows: dict[str, list[Claimed]] = {}
    for claim, entry in table.places:
        is_of_fit = not entry.term and entry.statistic not in COUNTS and not claim.is_confirmed
        if is_of_fit and claim.method == "regression" and table.found[claim, entry].is_checked:
            rows.setdefault(entry.statistic, []).append((claim, entry))
    for row in rows.values():
        if len(by_claim(row)) > 1 and _failed(table, row) == row:
            table.found |= {place: replace(table.found[place], has_cause=True) for place in row}
            yield Guess(_OTHER_STATISTIC, row)


def _of_rounding(table: Search) -> Iterator[Guess]:
    """If many coefficients are a little off, the data may have been rounded since the fit."""
    claim, found = table.claims[0], table.found
    if claim.is_confirmed or claim.dataset.rounded:
        return
    estimates = [place for place in table.printed("b") if found[place].is_checked]
    failed = _failed(table, table.places)
    near = [p for p in failed if _errors.is_near(p[1], found[p].value, _A_LITTLE)]
    off = _of(failed, "b")
    if (
        off == _of(near, "b")
        and 3 * len(off) >= max(len(estimates), 6)
        and not _of(failed, *COUNTS)
    ):
        yield Guess(_ROUNDED_DATA, near)


def _of_errors(table: Search) -> Iterator[Guess]:
    """Standard errors may be of a kind that we do not know, and then so are their tests."""
    tests = by_claim(place for place in table.places if CONVENTIONS["errors"].affects(*place))
    fitting = [claim for claim, own in tests.items() if _some_agree(table, own)]
    for claim, own in tests.items():
        is_certain = claim.options.get("reading") == "layout" and claim.errors == "classical"
        is_known = (claim.is_confirmed or is_certain) and not has_open_errors(claim)
        basis = [place for place in table.printed("b", "r2", "rss") if place[0] is claim]
        if claim.method != "regression" or is_known or table.mostly_fail(basis):
            continue
        is_shared = _errors.is_declared(claim) and any(
            other is not claim and other.errors == claim.errors for other in fitting
        )
        found = {place[1]: table.found[place] for place in own}
        doubts = _errors.doubts(table.evidence[claim], found, is_shared)
        yield from (Guess(reason, [(claim, entry)]) for entry, reason in doubts.items())
        if len(doubts) == len(own):
            table.unknown |= {("errors", claim), ("distribution", claim)}


def _of_scales(table: Search, claim: TableClaim, own: Sequence[Claimed]) -> Iterator[Guess]:
    """A table may not show how its variables were scaled, or from where its effects count."""
    evidence = table.evidence[claim]
    constant = [place for place in own if is_intercept(place[1].term or "")]
    if claim.options.get("rescaled") and not evidence.assumed.scaling[0]:
        yield Guess(_RESCALED, own if _failed(table, _of(own, "b")) else [])
    if not claim.is_confirmed and evidence.formula.left.kind == "call":
        yield Guess(_UNTRANSFORMED, _of(own, "rmse"))
    if not claim.is_confirmed and evidence.assumed.scaling[0]:
        yield Guess(_RAW_TEST, _of(constant, "t", "p", "stars"))
    if evidence.absorbed:
        yield Guess(_OTHER_CONSTANT, constant, _of(constant, "b", "se", "bracket"))
        wrong = {entry.term or entry.key for _, entry in _failed(table, own)}
        fit = _of(own, "r2", "adj_r2", "within_r2") if len(wrong) == 1 else []  # as for a slip
        yield Guess(_OTHER_TERMS, own if claim.options.get("complete") is False else [], fit)
    if claim.options.get("reading") == "guessed" and claim.dataset.table is not None:
        betas = _by_column(table, claim, _of(own, "beta", "beta_lower", "beta_upper"))
        of_indicators = [
            place
            for place, j in betas
            if np.isin(evidence.sample.rows.design.x[:, j], (0, 1)).all()
        ]
        yield Guess(_BETA_OF_INDICATOR, of_indicators, of_indicators)


def _of_conventions(table: Search) -> Iterator[Guess]:
    """A table may follow a convention that we do not know."""
    for field, places in table.governed.items():
        basis = table.printed("b", "r2", "rss", "se" if field in ("level", "quantiles") else "")
        if CONVENTIONS[field].hint and table.mostly_fail(places) and not table.mostly_fail(basis):
            yield Guess(CONVENTIONS[field].hint, places)
            table.unknown |= {(field, claim) for claim in table.claims}
    alone = [
        (claim, entry)
        for claim, entry in table.governed["full"]
        if claim.method == "regression" or claim.options.get("complete") is False
    ]
    yield Guess(_LARGEST_MODEL, alone, alone)
    for place in table.governed["legend"]:
        judged, allowed = table.found[place], any_legend(place[1].value)
        if allowed and meets(allowed, judged.limits or (judged.value or 0.0,) * 2):
            yield Guess(_OTHER_LEGEND, [place])


def _of_rows(table: Search, claim: TableClaim, failed: Sequence[Claimed]) -> Iterator[Guess]:
    """If the table's n is not ours and its other values differ too, it rests on other rows.

    That n is then the only failure. It is none at all if the model may well be on some of the rows:
    beside a matrix, or beside models of other sizes.
    """
    sizes = _of(failed, "n", "df_total", "df_resid")
    others = [place for place in failed if place not in sizes]
    if len(others) < 2:
        return
    evidence, n = table.evidence[claim], claim.number("n")
    printed = {count.value for other in evidence.others if (count := other.number("n"))}
    if claim.dataset.data.n is None:
        if n and n.value < max(printed):
            why = f"the model rests on {n.text} rows, and the matrix presumably on {max(printed):g}"
            yield Guess(why, failed)
    elif sizes:
        theirs = evidence.sample.n + sizes[0][1].value.value - (table.found[sizes[0]].value or 0)
        why = _another_n(evidence, theirs, len(printed) > 1)
        if theirs < evidence.sample.n and (len(printed) > 1 or claim.dataset.table is None):
            yield Guess(why, sizes)
        for place in _failed(table, sizes):
            table.found[place] = table.found[place].saying(f"It seems that {why}.")
        yield Guess(why, others)


def _another_n(evidence: Evidence, theirs: float, sizes_differ: bool) -> str:
    ours, has_rows = evidence.sample.n, evidence.dataset.table is not None
    why = f"the table rests on another n, {theirs:g} rows where these data give {ours:g}"
    if has_rows and (gaps := evidence.sample.rows.design.incomplete):
        why += f" complete ones and {gaps} with gaps"
    if has_rows and theirs < ours:
        why += "; if some were left out, say which with `where`"
        why += ", once for each column if they differ" if sizes_differ else ""
    return why


def _of_units(table: Search, failed: Sequence[Claimed]) -> Iterator[Guess]:
    """If a coefficient and its error are off by one large factor, the variable has other units."""
    for term in {entry.term for _, entry in _of(failed, "b")}:
        own = [place for place in failed if place[1].term == term]
        ours = [(table.found[p].value or 0.0, *(table.found[p].limits or ())) for p in own]
        is_scaled = own == _of(own, "b", "se", "bracket", "lower", "upper")
        if len(own) < 2 or not is_scaled or not all(map(all, ours)):
            continue
        ratios = [np.divide.outer(p[1].value.interval, x) for p, x in zip(own, ours, strict=True)]
        low, high = max(ratio.min() for ratio in ratios), min(ratio.max() for ratio in ratios)
        if 0 < low <= high and not 2 / 3 < low < 1.5:
            yield Guess(_OTHER_UNITS.format(term, (low + high) / 2), own)


def _of_coding(table: Search, claim: TableClaim, of_terms: Sequence[Claimed]) -> Iterator[Guess]:
    """If every coefficient of a factor is off, and not by one slip, it has other contrasts."""
    if len(_failed(table, of_terms)) < 2:
        return
    sample = table.evidence[claim].sample
    factors: dict[str, list[Claimed]] = {}
    for place, j in _by_column(table, claim, _of(of_terms, "b")):
        (name, _), *others = sample.columns[j].parts
        if name in sample.levels and not others:
            factors.setdefault(name, []).append(place)
    for name, estimates in factors.items():
        yield Guess(_OTHER_CODING.format(name), of_terms, estimates)


def _by_column(
    table: Search, claim: TableClaim, places: Sequence[Claimed]
) -> Iterator[tuple[Claimed, int]]:
    """Yield those of the slopes' values that were checked, each with its column of the design."""
    for place in places:
        if place[1].path[0] == "terms" and table.found[place].is_checked:
            sample = table.evidence[claim].sample
            if (j := find_columns(place[1].path[1], sample.columns, sample.levels)[0]) != INTERCEPT:
                yield place, j


def _of(places: Iterable[Claimed], *statistics: str) -> list[Claimed]:
    return [place for place in places if place[1].statistic in statistics]


def _failed(table: Search, places: Iterable[Claimed]) -> list[Claimed]:
    return [place for place in places if table.found[place].failed]


def _some_agree(table: Search, places: Iterable[Claimed]) -> bool:
    numbers = (table.found[place] for place in places if place[1].statistic != "stars")
    return any(judged.is_checked and not judged.failed for judged in numbers)
