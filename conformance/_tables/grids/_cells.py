"""The cells of a grid, and the lines that they stand in. Every later step reads these."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from enum import Flag, auto
from itertools import accumulate
from typing import NamedTuple

from modern._internals import SourceLine

Place = tuple[int, int, int]  # one of the grid's texts, and the columns of the start and the end
BAR = "│"
_RULE = re.compile(f"[-=_+:─ \t{BAR}]*")


class Printed(NamedTuple):
    """A value in the spelling of a case file, and where it was printed."""

    text: str
    place: Place
    other: str = ""  # a second reading: the hyphen in "-4.64-0.01" may be a minus


class Role(Flag):
    """What a text is to its table. It is read only for what a text of that role can say."""

    CAPTION = auto()
    HEADING = auto()
    SUBHEADING = auto()  # a line of words between two rows of results
    RESULTS = auto()  # a row with a label and values
    NOTE = auto()  # any other words, whether an author's or a program's


class Cell(SourceLine):
    """A stretch of the grid's text number `source`, with its place in the table."""

    def __init__(
        self, text: str, source: int, column: int = 0, span: int = 1, marks: str = ""
    ) -> None:
        super().__init__(text)
        self.source, self.column, self.span = source, column, span
        self.marks = marks  # those that a document has raised, and so are not in the text

    def divided(self) -> Iterator["Cell"]:
        """Yield the cells that stand between tabs."""
        start = 0
        for column, text in enumerate(self.text.split("\t")):
            cell = Cell(text, self.source, column)
            cell.origin = self.origin[start : start + len(text)]
            start += len(text) + 1
            yield cell


class Line:
    """A row of cells. If only blanks part its values, it is one cell, and the placer parts them.

    A sentence may run over several cells, so patterns are matched against the whole `text`.
    """

    def __init__(self, number: int, cells: list[Cell], width: int = 0) -> None:
        self.number, self.cells = number, cells
        self.is_stated = bool(width)  # by a document, which also gives the table's width
        self.width = width or len(cells)
        self.is_divided = self.is_stated or self.width > 1
        self.starts = list(accumulate((len(cell.text) + 1 for cell in cells[:-1]), initial=0))
        self.text = self.printed = "\t".join(cell.text for cell in cells)
        self.role = Role.NOTE
        self.label_end = 0  # in a row of results
        self.comma = False  # whether the decimal mark is a comma
        self.opens = False  # whether a command or a title stood here, which no table runs past
        self.in_table = False  # whether it was read as one of a table's rows
        self.names: dict[Place, str] = {}  # of the values that stand in a table's columns
        self.described: list[range] = []  # the stretches whose numbers are not results

    def place(self, start: int, end: int) -> Place:
        """Return where a stretch was printed, as far as it lies in the text that it begins in."""
        first, last = (bisect_right(self.starts, at) - 1 for at in (start, end - 1))
        if self.cells[last].source != self.cells[first].source:
            last, end = first, self.starts[first] + len(self.cells[first].text)
        return (
            self.cells[first].source,
            self.cells[first].origin[start - self.starts[first]],
            self.cells[last].origin[end - 1 - self.starts[last]] + 1,
        )

    def describe(self, start: int = 0, end: int | None = None) -> None:
        """Record that the numbers in a stretch are not results."""
        self.described.append(range(start, len(self.text) if end is None else end))

    def take(self, start: int = 0, end: int | None = None) -> None:
        """Take a sentence out, since a program may print one on the line of a table's row."""
        hidden = re.sub(f"[^\t{BAR}]", " ", self.text[start:end])
        self.text = self.text[:start] + hidden + self.text[start + len(hidden) :]

    def consume(self, start: int = 0, end: int | None = None) -> None:
        self.describe(start, end)
        self.take(start, end)

    @property
    def is_blank(self) -> bool:
        return not self.text.strip(f" \t{BAR}")

    @property
    def is_rule(self) -> bool:
        return is_rule(self.text)


def is_rule(text: str) -> bool:
    return bool(_RULE.fullmatch(text)) and bool(re.search("[-=_─]{3}", text))
