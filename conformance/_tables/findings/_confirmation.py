"""Is a conflict the table's, or only our reading's?

A user's case says what each number is. Our reader must guess, so what it finds is FAILED only if
the reading is confirmed: by the data, by a program's whole layout, or by the table's other rows.
Any other conflict is a question.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Claimed, Entry, TableClaim
from conformance._claims.tables._vocabulary import COUNTS
from conformance._reports._text import in_words
from conformance._verdicts._judgement import Judgement, not_checkable
from conformance._verdicts._network import Network, Test, as_z

_SETTLE = 'if we have read it rightly, say `reading = "confirmed"`'
_MIN_CONFIRMING = 2
_ONE_TAIL = 1.15  # the ratio of two z, one of which has half the other's p-value, near .05
MAX_NAMED, MAX_COUNTED = 4, 10
_OF_THE_FILE = {
    "n_dropped": "it counts rows that the data file may have lost or gained since",
    "durbin_watson": "it depends on the order of the rows, which may have been sorted since",
}


def by_data(found: Mapping[Claimed, Judgement]) -> dict[Claimed, Judgement]:
    """Keep a failure if the data reproduce most of its model, and most of its column."""
    checked = [place for place in found if found[place].is_checked]
    sizes = Counter(map(_printed_column, checked))
    wrong = Counter(_printed_column(place) for place in checked if found[place].failed)
    broken = {column for column, count in wrong.items() if count > 1 and 2 * count > sizes[column]}
    changed: dict[Claimed, Judgement] = {}
    for claim in dict.fromkeys(claim for claim, _ in found if not claim.is_confirmed):
        changed |= _of_model(claim, {entry: found[claim, entry] for entry in claim.entries}, broken)
    return {**found, **changed}


def _of_model(
    claim: TableClaim, found: Mapping[Entry, Judgement], broken: Collection[Any]
) -> Iterator[tuple[Claimed, Judgement]]:
    checked = [entry for entry in found if found[entry].is_checked]
    failed = [entry for entry in checked if found[entry].failed]
    # What has been put down to other rows or units counts against the data as well.
    doubted = [entry for entry in found if entry not in checked and found[entry].conflict]
    # Counts, stars and bounds agree too easily to show that these are the authors' rows.
    telling = list(filter(_is_telling, checked + doubted)) or checked
    agreeing = sum(entry not in failed + doubted for entry in telling)
    evidence = "matrix agrees with" if claim.dataset.data.is_matrix else "data reproduce"
    if (failed or doubted) and 2 * agreeing <= len(telling):
        too_few = f"the {evidence} too few of the model's values"
        hint = (
            ", so it may rest on other rows, variables or methods: give `where`, `formula` or "
            '`errors`; or, if these are right, say `reading = "confirmed"`'
        )
        for entry in checked:
            judged = found[entry].doubted(too_few + hint)
            yield (claim, entry), judged if entry in failed else not_checkable(too_few)
        return
    support = f"The {evidence} {len(checked) - len(failed)} of the model's {len(checked)} values."
    for entry in failed:
        doubt = _OF_THE_FILE.get(entry.statistic, "")
        if _printed_column((claim, entry)) in broken:
            doubt = f"most of its column differs, so it may be computed otherwise; {_SETTLE}"
        confirmed = replace(found[entry], confirmed_by=support)
        yield (claim, entry), found[entry].doubted(doubt) if doubt else confirmed


def _printed_column(place: Claimed) -> tuple[Any, ...]:
    """Models that stand one below another share their columns."""
    claim, entry = place
    return claim.options.get("column") if entry.term else claim, entry.statistic


def _is_telling(entry: Entry) -> bool:
    if isinstance(entry.value, Number):
        return (
            not entry.value.relation and entry.statistic not in COUNTS and bool(entry.value.value)
        )
    return not entry.statistic.startswith("stars")


@dataclass
class _Row:
    agreements: list[Test] = field(default_factory=list)
    conflicts: list[Test] = field(default_factory=list)
    signs: set[frozenset[Any]] = field(default_factory=set)  # the columns that agree in sign

    @cached_property
    def agreeing(self) -> frozenset[Any]:
        return frozenset[Any]().union(*map(_columns, self.agreements))

    @cached_property
    def _conflicting(self) -> set[frozenset[Any]]:
        return set(map(_columns, self.conflicts))

    def holds(self, columns: frozenset[Any]) -> bool:
        return columns <= self.agreeing or columns in self.signs

    def breaks(self, columns: frozenset[Any]) -> bool:
        return any(broken <= columns for broken in self._conflicting)


_Split = tuple[dict[Any, _Row], set[Any]]


class ByTable:
    """The tests of a table by its rows. Among a table's models, each model counts as a row."""

    def __init__(self, network: Network) -> None:
        self.rows = defaultdict[Any, dict[Any, _Row]](lambda: defaultdict(_Row))
        self._splits: dict[Any, _Split] = {}
        self._misread: set[Claimed] = set()  # impossible values, and rivals for one place
        for test in network.agreements:
            self.rows[_part(test)][test.quantity[:-1]].agreements.append(test)
        for test in (test for test in network.bounds_met if test.quantity[-1] != "p"):
            self.rows[_part(test)][test.quantity[:-1]].signs.add(_columns(test))
        for test in network.conflicts:
            self.rows[_part(test)][test.quantity[:-1]].conflicts.append(test)
            if len(_columns(test)) == 1 and (test.first.is_printed or test.second.is_printed):
                self._misread |= test.sources

    def confirm(self, judged: Judgement, conflict: Test, by_data: bool) -> Judgement:
        """Return a failure with what confirms it, or else as a question."""
        claim, columns = conflict.quantity[0], _columns(conflict)
        if conflict.sources & self._misread:
            doubt = "an impossible value, or two for one statistic, suggests that we misread"
            return judged.doubted(f"{doubt}; {_SETTLE}")
        part, own = _part(conflict), conflict.quantity[:-1]
        every = tuple(other for other in self.rows if other[1:] == part[1:])
        for parts in ((part,), every):
            holding, breaking = self._rows_that_test(parts, columns)
            if 2 * (len(breaking) - (own in breaking)) > len(holding) - (own in holding):
                doubt = "many rows disagree so, which suggests another method or that we misread"
                return judged.doubted(f"{doubt}; {_SETTLE}")
        holding, breaking = self._rows_that_test((part,), columns)
        if len(holding) < _MIN_CONFIRMING and breaking <= {own}:
            # A short column is borne out by the columns of the other models.
            holding = self._rows_that_test(every, columns)[0]
        ratio = _size_of_fault(conflict)
        confirming = (
            key
            for key, row in holding.items()
            if key != own
            and (
                (columns in row.signs and not row.conflicts)
                or _covers((test for test in row.agreements if would_show(test, ratio)), columns)
            )
        )
        telling = list(islice(confirming, MAX_COUNTED))
        if len(telling) >= _MIN_CONFIRMING:
            return replace(judged, confirmed_by=f"The same relation holds {_among(telling)}.")
        if by_data:
            return replace(judged, confirmed_by="The data agree with most of the model's values.")
        if claim.options["reading"] == "layout":
            return replace(judged, confirmed_by="This is a program's fixed layout, read whole.")
        return judged.doubted(f"too few other rows bear out our reading of the columns; {_SETTLE}")

    def _rows_that_test(self, parts: Any, columns: frozenset[Any]) -> _Split:
        """Return the rows in which the relation of some columns holds, and those that break it."""
        if (parts, columns) not in self._splits:
            rows = {key: row for part in parts for key, row in self.rows[part].items()}
            broken = {key for key, row in rows.items() if row.breaks(columns)}
            holding = {k: row for k, row in rows.items() if k not in broken and row.holds(columns)}
            self._splits[parts, columns] = holding, broken
        return self._splits[parts, columns]


def _part(test: Test) -> tuple[Any, ...]:
    """Say which rows share their columns with this test's: terms, models, steps or variables."""
    claim, *path, _ = test.quantity
    column = claim.options.get("column") if path else None
    return column, len(path), "excluded" in path


@lru_cache(maxsize=4096)
def _columns(test: Test) -> frozenset[tuple[str, bool]]:
    """Return the columns that a test relates. The counts that it also uses are no columns."""
    every = frozenset((entry.statistic, entry.term is None) for _, entry in test.sources)
    return frozenset(column for column in every if column[0] not in COUNTS) or every


def _covers(agreements: Iterable[Test], columns: frozenset[Any]) -> bool:
    return columns <= frozenset[Any]().union(*map(_columns, agreements))


def _size_of_fault(conflict: Test) -> float:
    """Return the factor by which a conflict puts a test's z out."""
    if conflict.quantity[-1] != "p":
        return 2.0
    near, far = sorted((as_z(conflict.first.limits), as_z(conflict.second.limits)))
    return max(far[0] / (near[1] or 1e-9), _ONE_TAIL)


def would_show(agreement: Test, ratio: float) -> bool:
    """Say whether a p-value that agrees would have shown a fault of this factor in its test.

    "p < .001" beside t = 9 bears out nothing about a p-value that is twice too small.
    """
    if agreement.quantity[-1] not in ("p", "p_change"):
        return True
    (low, high), (least, most) = as_z(agreement.first.limits), as_z(agreement.second.limits)
    return any(low * factor > most or high * factor < least for factor in (ratio, 1 / ratio))


def _among(rows: Collection[tuple[Any, ...]]) -> str:
    def name(row: tuple[Any, ...]) -> str:
        claim, *path = row
        if not path or claim.method == "descriptives":
            return " with ".join(path) or claim.label
        return f"{path[0][:-1]} {path[-1]}" if isinstance(path[-1], int) else str(path[-1])

    names = list(dict.fromkeys(f"“{name(row)}”" for row in rows))[:MAX_NAMED]
    if len(names) == len(rows):
        return f"for {in_words(names)}"
    count = f"at least {len(rows)}" if len(rows) == MAX_COUNTED else len(rows)
    return f"in {count} other rows, such as {in_words(names)}"
