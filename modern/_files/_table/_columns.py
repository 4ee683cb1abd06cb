"""What becomes of each column: numbers, the levels of a factor, or left out with a notice."""

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from modern._data._arguments import check_unique
from modern._data._messages import listing, option, warn
from modern._data._numbers import Floats
from modern._files._cells import TRUTHS, is_missing, mostly_numbers, tidy
from modern._files._formats._stored import EMPTY, LISTS, LOGICAL, NUMBERS, PERIODS, TEXT
from modern._files._options import Options
from modern._files._table._codes import Codes

_CELLS_EXAMINED = 1_000
_SERIAL_DATE = re.compile(r"[34]\d{4}")  # a spreadsheet's count of days, from 1982 to 2036
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_DATED = re.compile("dat[eu]|day|when", re.IGNORECASE)
_COUNTER = re.compile(r"(?i)(^|[ _.-])(id|no|nr|#|index|row|case|obs|subject|sample)\.?$")


class Piece(NamedTuple):
    """Some rows of a table."""

    values: Floats  # of the columns `numeric`, with NaN for gaps
    levels: list[Any]  # a Categorical for each of the columns `factors`
    row_names: Sequence[str] | None = None
    row_numbers: Sequence[int] | None = None  # as an editor or a spreadsheet shows them


class Columns:
    """The use of each column, by position. With `raw`, text and empty columns are read too.

    `held` says that all the rows will be kept in memory, and `limited` refuses more columns than a
    matrix may have.
    """

    def __init__(
        self, options: Options, *, raw: bool = False, held: bool = True, limited: bool = False
    ) -> None:
        self.options, self.raw, self.held, self.limited = options, raw, held, limited
        self.codes = Codes(options.missing)
        self.names: Sequence[str] = ()
        self.kinds: dict[int, str] = {}  # of those that the options do not rule out
        self.numeric: list[int] = []
        self.factors: list[int] = []
        self.unreadable: dict[str, str] = {}
        self.value_labels: dict[str, dict[Any, str]] = {}
        self.variable_labels: dict[str, str] = {}
        self.single: Collection[str] = ()
        self.declared_factors: Collection[str] = ()
        self.ordered: Collection[str] = ()
        self.facts: dict[str, Any] = {}
        # Both count as Piece.row_numbers does. The rows that are read are listed only with `raw`.
        self.empty_rows: list[int] = []
        self.read_rows: list[int] = []

    def decide(self, names: Sequence[str], kinds: dict[int, str]) -> None:
        self.names, self.kinds = names, kinds
        for j, kind in kinds.items():
            if kind == LISTS:
                continue
            is_text = kind == TEXT
            if self.options.is_factor(names[j], holds_text=is_text) or (self.raw and is_text):
                self.factors.append(j)
            elif kind in (NUMBERS, LOGICAL) or self.raw or self.options.insists_on(names[j]):
                self.numeric.append(j)
        if not self.numeric and not self.factors:
            raise ValueError(
                f"no column of numbers is left: check the file, {option('columns')} and "
                f"{option('ignore')}"
            )
        try:
            check_unique(self.named(self.numeric + self.factors))
        except ValueError as error:
            raise ValueError(f"{error}, or leave them out with {option('ignore')}") from None
        self._notice_left_out()

    @property
    def left_out(self) -> list[int]:
        return sorted(self.kinds.keys() - {*self.numeric, *self.factors})

    def named(self, positions: Sequence[int]) -> list[str]:
        return [self.names[j] for j in positions]

    def refuse(self, name: str, message: str) -> None:
        """Raise an error about a column or, in a raw table, give up that column."""
        if not self.raw:
            raise ValueError(message)
        self.unreadable.setdefault(name, message)

    def _of_kind(self, kind: str, among: Sequence[int]) -> list[str]:
        return [self.names[j] for j in among if self.kinds[j] == kind]

    def _notice_left_out(self) -> None:
        named = [j for j in self.left_out if self.names[j] != f"x{j + 1}"]
        if empty := self._of_kind(EMPTY, named):
            warn(f"left out because empty: {listing(empty)}")
        if lists := self._of_kind(LISTS, self.left_out):
            warn(f"left out because they hold lists: {listing(lists)}")
        self._notice_periods()
        text = self._of_kind(TEXT, self.left_out)
        if declared := [name for name in text if name in self.declared_factors]:
            warn(
                f"left out the factors {listing(declared)}: to use them, give "
                f"{option('factors', declared)}"
            )
        coded = [x for x in self.named(self.numeric) if len(self.value_labels.get(x, ())) > 2]
        if coded and not self.raw:
            warn(
                f"the labelled values of {listing(coded)} are used as numbers: "
                f"if they are categories, name them in {option('factors')}"
            )
        if text := [name for name in text if name not in declared]:
            warn(
                f"left out because they hold text or dates: {listing(text)}; "
                f"to read one as a factor, name it in {option('factors')}"
            )

    def _notice_periods(self) -> None:
        if names := self._of_kind(PERIODS, self.left_out):
            warn(
                f"left out because they hold dates: {listing(names)}; to use one as the count "
                f"that the file stores, list it in {option('columns')}"
            )
        if names := self._of_kind(PERIODS, self.numeric):
            warn(f"the dates in {listing(names)} are read as the counts that the file stores")


def kind_of_cells(cells: Sequence[str]) -> str:
    """Judge a long column by cells spread over it."""
    present = [cell for cell in cells if cell]
    sample = present[:: len(present) // _CELLS_EXAMINED + 1]
    if mostly_numbers(sample):
        return NUMBERS
    if all(map(is_missing, present)):
        return EMPTY
    words = (tidy(cell) for cell in set(present) if not is_missing(cell))
    return LOGICAL if all(word in TRUTHS for word in words) else TEXT


def notice_doubt(name: str, cells: Sequence[str]) -> None:
    """Point out a column of numbers that may not be a measurement."""
    counter = (
        _COUNTER.search(name) and len(set(cells)) == len(cells) and all(map(str.isdecimal, cells))
    )
    serial = all(map(_SERIAL_DATE.fullmatch, cells)) and (
        _DATED.search(name) or list(cells) == sorted(cells)
    )
    if counter or serial or all(map(_COMPACT_DATE.fullmatch, cells)):
        doubt = "only names the rows" if counter else "holds dates"
        warn(f"{name!r} is used as a variable: if it {doubt}, name it in {option('ignore')}")
