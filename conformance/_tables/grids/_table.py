"""Rows, and a table of them under named columns."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from conformance._tables.grids._cells import Line, Place, Printed
from conformance._tables.grids._headings import Column
from conformance._tables.grids._tokens import Token, words

_STRAY = re.compile(r"[*†‡§¶#]$|^[.+a-h]$")


@dataclass
class Row:
    """A line as a label, a run of values, and whatever follows them."""

    line: Line
    stub: list[Token]
    values: list[Token]
    rest: list[Token]
    cells: dict[int, Token] = field(default_factory=dict)  # by column; empty if in doubt
    labels: dict[int, str] = field(default_factory=dict)  # of the columns after a second stub
    term: str | None = None  # its term, where a program's own way of labelling rows is known

    @cached_property
    def label(self) -> str:
        return words(self.stub)

    @property
    def tokens(self) -> list[Token]:
        return [*self.stub, *self.values, *self.rest]

    @property
    def text(self) -> str:
        return words(self.tokens)

    @property
    def has_stray_mark(self) -> bool:
        """Whether its label or a cell of its own has what may be a mark of significance."""
        others = (token for token in self.stub[-1:] + self.values if token.kind != "number")
        return any(token.marks or _STRAY.search(token.text) for token in others) or bool(self.rest)

    def describe(self, found: list[Token]) -> None:
        """Record that these numbers are not results."""
        for token in found:
            self.line.describe(token.start, token.end)

    def place(self, found: list[Token]) -> Place:
        return self.line.place(found[0].start, found[-1].end)

    def shifted(self, count: int) -> "Row":
        """Return the row with its first values taken as the end of its label."""
        return Row(self.line, self.stub + self.values[:count], self.values[count:], self.rest)


@dataclass
class Table:
    header: list[Row]
    columns: list[Column]  # those that hold values
    stubs: list[Column]
    rows: list[Row]

    @property
    def keys(self) -> list[str | None]:
        return [column.key for column in self.columns]

    @property
    def header_text(self) -> str:
        return " ".join(row.text for row in self.header)

    @cached_property
    def widest(self) -> int:
        return max(sum(token.kind == "number" for token in row.values) for row in self.rows)

    def by_key(self, row: Row) -> dict[str, Token]:
        """Return a row's numbers by the keys of their columns; of two alike, the first."""
        keys = self.keys
        return {
            key: token
            for j, token in row.cells.items()
            if (key := keys[j]) and keys.index(key) == j and token.kind == "number"
        }

    def values_of(self, row: Row, *keys: str) -> dict[str, Printed]:
        """Return those of these statistics that a row has."""
        cells = self.by_key(row)
        return {key: cells[key].value for key in keys if key in cells}
