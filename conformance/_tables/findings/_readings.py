"""One rule for doubt: a conflict is the table's only if it stands under every allowed reading.

A reading rewrites a claim. Some say what a cell holds, and `best_reading` adopts those where the
table bears them out. The others suppose something that the table does not say, so `doubts` can only
make a question of the conflicts that they remove.
"""

import math
import re
from collections import ChainMap, Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, islice, product, zip_longest
from typing import Any, NamedTuple

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Claimed, Entry, Path, TableClaim
from conformance._claims.tables._spelling import is_intercept
from conformance._claims.tables._vocabulary import SIGNED, TERM
from conformance._reports._text import counted
from conformance._tables.findings._conventions import Conventions
from conformance._tables.findings._model_relations import MIN_DF_SHARE, counts_terms
from conformance._tables.findings._relations import network_of
from conformance._verdicts._network import Network

Changes = Mapping[Entry, Entry]
Rows = Collection[Path]  # such as ("terms", "age"); the model's own statistics are the row ()

MAX_UNLISTED = 60
_OF_ANY_TERM = ("b", "se", "t", "z", "p", "lower", "upper")


def support(network: Network) -> Counter[Path]:
    """Count in each row the values that are borne out, less those that are in conflict."""
    counts = Counter[Path]()
    for tests, sign in ((network.agreements, 1), (network.conflicts, -1)):
        for _, entry in {place for test in tests for place in test.sources}:
            counts[entry.path[:-1]] += sign
    return counts


def best_reading(claim: TableClaim) -> TableClaim:
    """Take a cell's second reading wherever the values around it bear that out better."""
    if not claim.was_read or claim.method != "regression":
        return claim
    statistics = {entry.statistic for entry in claim.entries if entry.term}
    if (
        statistics & {"b", "beta"} == {"beta"}
        and statistics & {"se", "lower"}
        and not claim.has_data
    ):
        raw = {entry: _as(entry, "b") for entry in claim.entries if entry.statistic == "beta"}
        claim = (
            _changed(claim, raw) if _fit(claim, raw).total() > _fit(claim, {}).total() else claim
        )
    return _with_best_signs(claim)


def _fit(claim: TableClaim, changes: Changes) -> Counter[Path]:
    """Return the support for some changes. Stars agree too easily to show what a cell holds."""
    numbers = (x for x in _changed(claim, changes).entries if isinstance(x.value, Number))
    return support(network_of([replace(claim, entries=tuple(numbers))], Conventions()))


def _with_best_signs(claim: TableClaim) -> TableClaim:
    has_minus = any(entry.text[0] == "-" for entry in claim.entries if entry.term)
    turns = _in_turn(_other_signs(claim, row, has_minus) for row in _rows(claim).values())
    best = _fit(claim, {}) if turns else Counter()
    adopted: dict[Path, dict[Entry, Entry]] = {}
    for changes in turns:
        found = _fit(claim, changes)
        for row in {entry.path[:-1] for entry in changes}:
            if found[row] > max(best[row], 0):
                best[row] = found[row]
                adopted[row] = {old: new for old, new in changes.items() if old.path[:-1] == row}
    return _changed(claim, dict(ChainMap(*adopted.values()))) if adopted else claim


def _other_signs(claim: TableClaim, row: list[Entry], has_minus: bool) -> Iterator[Changes]:
    """Yield the ways in which a row's minus signs, or the order of its limits, may be meant."""

    def negative(entry: Entry, digits: str) -> Entry:
        return replace(entry, value=Number.read(f"-{digits.lstrip('-')}") or entry.value)

    doubtful = claim.options.get("may_be_negative", ())
    if signs := {cell: negative(cell, cell.text) for cell in row if cell.key in doubtful}:
        yield signs
    limits = {cell.statistic: cell for cell in row if cell.statistic in ("lower", "upper")}
    if len(limits) == 2:
        lower, upper = limits["lower"], signs.get(limits["upper"], limits["upper"])
        if lower.value.value > upper.value.value:
            yield {lower: _as(lower, "upper"), limits["upper"]: _as(upper, "lower")}
    # From some PDF files every minus is copied as a 2.
    twos = [cell for cell in row if cell.statistic in SIGNED and re.match(r"2\d+\.\d", cell.text)]
    for chosen in product((True, False), repeat=0 if has_minus else len(twos)):
        minuses = [cell for cell, is_minus in zip(twos, chosen, strict=False) if is_minus]
        yield from [{cell: negative(cell, cell.text[1:]) for cell in minuses}] if minuses else ()


def _shifted(claim: TableClaim, rows: Rows) -> Iterator[TableClaim]:
    """Put the numbers of each short row under other columns, in the same order."""
    cells = {
        path: [entry for entry in row if entry.statistic != "stars"]
        for path, row in _rows(claim).items()
    }
    fullest = [entry.statistic for entry in max(cells.values(), key=len, default=[])]

    def placings(path: Path) -> Iterator[Changes]:
        columns = [key for key in fullest if key in _OF_ANY_TERM or not is_intercept(path[-1])]
        if 0 < len(columns) - len(cells[path]) <= 2:
            for keys in combinations(columns, len(cells[path])):
                yield {cell: _as(cell, key) for cell, key in zip(cells[path], keys, strict=True)}

    turns = _in_turn(placings(path) for path in rows if path in cells)
    return (_changed(claim, changes) for changes in turns)


def _with_unlisted_terms(claim: TableClaim, rows: Rows) -> Iterable[TableClaim]:
    if () not in rows:
        return ()
    n = claim.number("n")
    limit = min(MAX_UNLISTED, int(n.value * (1 - MIN_DF_SHARE))) if n else MAX_UNLISTED
    of_model = tuple(entry for entry in claim.entries if entry.term is None)
    larger = (_with(claim, unlisted=count) for count in range(1, limit))
    fitting = (
        model
        for model in larger
        if not network_of([replace(model, entries=of_model)], Conventions()).conflicts
    )
    return islice(fitting, 3)


def _with_other_counts(claim: TableClaim, _: Rows) -> Iterator[TableClaim]:
    """Clusters, absorbed effects and weights leave a test fewer df than n - k."""
    n, k, df = map(claim.number, ("n", "df_model", "df_resid"))
    is_plain = claim.errors == "classical" and "weights" not in claim.options
    if n and df:
        listed = k.value if k else sum(not is_intercept(term) for term in claim.terms)
        is_possible = df.value + listed + 1 < n.value
        is_possible &= not (is_plain and claim.options.get("complete"))
    else:
        is_possible = not is_plain or claim.options.get("complete") is False
    if is_possible:
        yield _with(claim, errors="clustered")


def _with_robust_errors(claim: TableClaim, rows: Rows) -> Iterator[TableClaim]:
    if () in rows and claim.errors == "classical" and not claim.number("df_model"):
        yield _with(claim, errors="robust")


def _with_rounded_counts(claim: TableClaim, _: Rows) -> Iterator[TableClaim]:
    if "weights" in claim.options or (claim.number("rss") and claim.number("ms_resid")):
        yield _with(claim, rounded_counts=True)


def _with_other_likelihood(claim: TableClaim, _: Rows) -> Iterator[TableClaim]:
    """That moves both criteria further from the log-likelihood than any penalty could."""
    n, loglik, aic, bic = map(claim.number, ("n", "loglik", "aic", "bic"))
    if n and loglik and aic and bic:
        gap = min(abs(criterion.value + 2 * loglik.value) for criterion in (aic, bic))
        if gap > (len(claim.terms) + 2) * math.log(max(n.value, 8)):
            yield replace(claim, entries=tuple(x for x in claim.entries if x.value is not loglik))


class Reading(NamedTuple):
    """Something that a table does not say, and that would change how its numbers are related."""

    supposition: str
    variants: Callable[[TableClaim, Rows], Iterable[TableClaim]]  # given the rows in conflict
    hint: str = 'say `reading = "confirmed"`'  # what would rule it out
    is_open: Callable[[TableClaim], bool] = lambda claim: not claim.is_confirmed
    is_shared: bool = False  # whether it holds for all the models of a table, or else for none

    def reason(self, variant: TableClaim) -> str:
        unlisted = counted(variant.options.get("unlisted", 0), "more term")
        said = self.supposition.format(unlisted=unlisted)
        return f"it would agree if {said}; if that is not so, {self.hint}"


READINGS = (
    Reading(
        "the model had {unlisted} than the table lists",
        _with_unlisted_terms,
        "say `complete = true`",
        counts_terms,
    ),
    Reading(
        "the degrees of freedom were those of clusters, or allowed for weights or absorbed effects",
        _with_other_counts,
    ),
    Reading("F were a test with robust errors", _with_robust_errors),
    Reading("the criteria allowed for a transformation of the response", _with_other_likelihood),
    Reading("the counts were rounded sums of weights", _with_rounded_counts),
    Reading(
        "the tests used the normal distribution",
        lambda claim, _: [_with(claim, df_of_tests="normal")],
        is_shared=True,
    ),
    Reading(
        "that row had degrees of freedom of its own, as when it is fitted to fewer cases",
        lambda claim, _: [_with(claim, df_of_tests="own")],
    ),
    Reading(
        "the tests were one-tailed, as `tails = 1` would say",
        lambda claim, _: [_with(claim, tails=1)],
        "say `tails = 2`",
        lambda claim: not claim.is_confirmed and "tails" not in claim.options,
        is_shared=True,
    ),
    Reading("the numbers of that short row belonged under other columns", _shifted),
)


def doubts(
    claims: Sequence[TableClaim],
    network: Network,
    assumed: Conventions,
    without: Collection[Claimed],
) -> dict[Path, str]:
    """Return the rows whose conflicts some reading removes, each as its claim and its path.

    The rest of the table allows a reading unless it brings another row into conflict.
    """
    rows = {claim: _in_conflict(network, claim) for claim in claims}
    before = dict(zip(claims[1:], claims, strict=False))  # a block may add to the one before it

    def remaining(claim: TableClaim, variant: TableClaim) -> set[Path]:
        models = [before[claim], variant] if claim in before else [variant]
        return _in_conflict(network_of(models, assumed, without), variant)

    def mended_by(reading: Reading) -> dict[Path, str]:
        mended: dict[Path, str] = {}
        # The models in conflict come first, so that the others are not tested in vain.
        for claim in sorted(filter(reading.is_open, claims), key=lambda claim: not rows[claim]):
            is_needed = rows[claim] or (mended and reading.is_shared)
            for variant in reading.variants(claim, rows[claim]) if is_needed else ():
                if (left := remaining(claim, variant)) <= rows[claim]:
                    gone = [(claim, *row) for row in rows[claim] - left]
                    mended = dict.fromkeys(gone, reading.reason(variant)) | mended
                elif reading.is_shared:
                    return {}
        return mended

    return dict(ChainMap(*map(mended_by, READINGS)))


def _in_conflict(network: Network, claim: TableClaim) -> set[Path]:
    return {test.quantity[1:-1] for test in network.conflicts if test.quantity[0] is claim}


def _rows(claim: TableClaim) -> dict[Path, list[Entry]]:
    rows: dict[Path, list[Entry]] = {}
    for entry in claim.entries:
        if entry.path[0] == "terms":
            rows.setdefault(entry.path[:-1], []).append(entry)
    return rows


def _in_turn(by_row: Iterable[Iterable[Changes]]) -> list[Changes]:
    """Join every row's first alternative, then every row's second, so that few tests are needed."""
    turns = zip_longest(*by_row, fillvalue=dict[Entry, Entry]())
    return [{old: new for changes in turn for old, new in changes.items()} for turn in turns]


def _as(entry: Entry, statistic: str) -> Entry:
    """Take a term's value for another statistic. Its key still says where it was printed."""
    name = entry.name.replace(TERM[entry.statistic], TERM[statistic], 1)
    return replace(entry, path=(*entry.path[:-1], statistic), statistic=statistic, name=name)


def _changed(claim: TableClaim, changes: Changes) -> TableClaim:
    return replace(claim, entries=tuple(changes.get(entry, entry) for entry in claim.entries))


def _with(claim: TableClaim, **options: Any) -> TableClaim:
    return replace(claim, options={**claim.options, **options})
