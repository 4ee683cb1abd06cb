"""A line of a printed matrix: its words, and then its entries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from modern._files._cells import as_name
from modern._files._matrix._entries import Entry, entry_of, is_marks
from modern._files._printed._notes import NOTE

INDEX = re.compile(r"[(\[]?(\d{1,4})(?:\.|\.?[)\]])?")
_INDEXED = re.compile(r"[(\[]?(\d{1,3})(?:[.)\]]\s*|\s+)[^\d\s]")
_PROSE = re.compile(
    r"(?i)columns? \d+(?: through \d+)?$"  # MATLAB's blocks
    r"|\(\d ?= ?[^\W\d]"  # how a variable is coded
    r"|significan(?:t|ce) (?:at|level)"
    r"|[.>] [a-z]"  # a command to Stata or R
)


class Word(NamedTuple):
    text: str
    place: int  # its cell's position in the row


@dataclass(frozen=True, eq=False)
class Line:
    """Words, and then the entries that end the line."""

    number: int
    words: Sequence[Word]
    entries: Sequence[Entry]
    places: Sequence[int]  # of the entries
    delimited: bool  # so that a cell is a whole name, and its place tells its column

    @cached_property
    def label(self) -> str:
        return " ".join(word.text for word in self.words)

    @cached_property
    def index(self) -> int | None:
        """The 2 of "2. Pay"."""
        found = self.words and (INDEX.fullmatch(self.words[0].text) or _INDEXED.match(self.label))
        return int(found[1]) if found else None

    @cached_property
    def cells(self) -> list[Word]:
        """Everything in the line, as a header would have it."""
        return [
            *self.words,
            *(Word(as_name(x.text), j) for x, j in zip(self.entries, self.places, strict=True)),
        ]

    @cached_property
    def numbering(self) -> range:
        """Which of `cells` count up, as "1 2 3" does above a journal's columns."""
        if not all(INDEX.fullmatch(entry.text) for entry in self.entries):
            return range(0)
        found = {
            k: int(x[1]) for k, cell in enumerate(self.cells) if (x := INDEX.fullmatch(cell.text))
        }
        steps = {number - k for k, number in found.items()}
        whole = len(steps) == 1 and len(found) == max(found) - min(found) + 1
        return range(min(found), max(found) + 1) if whole else range(0)

    @cached_property
    def column_numbers(self) -> list[int]:
        return [int(self.cells[k].text.strip("([.])")) for k in self.numbering]

    @cached_property
    def is_prose(self) -> bool:
        """Say whether this is a title or a note, whatever it ends in."""
        if self.entries and self.label.endswith(("=", "= (")):
            return True
        whole = " ".join(cell.text for cell in self.cells[:4]) if self.words else ""
        return bool(NOTE.match(whole) or _PROSE.match(whole))

    @cached_property
    def strays(self) -> list[str]:
        """The one or two words that stand among numbers, as "x.6" does in ".2 x.6 1"."""
        cells = self.cells[self.index is not None :] if self.words[1:] else []
        numbers = [k for k, cell in enumerate(cells) if entry_of(cell.text)]
        if len(numbers) < 3 and not any(has_decimals(cells[k].text) for k in numbers):
            return []
        words = [
            cell.text
            for cell in cells[numbers[0] :]
            if not entry_of(cell.text) and not is_marks(cell.text)
        ]
        return words if len(words) < 3 else []

    @cached_property
    def count_of_numbers(self) -> int:
        words = self.words[self.index is not None :]
        return len(self.entries) + sum(entry_of(word.text) is not None for word in words)

    def relabelled(self, label: str) -> "Line":
        place = self.words[-1].place if self.words else 0
        is_numbered = re.match(r"\d+\. ", label)  # as JASP's names are
        parts = label.split(" ", 1) if is_numbered else [label]
        words = parts if self.delimited else label.split()
        return replace(self, words=[Word(word, place) for word in words if word])

    def first_as_word(self) -> "Line":
        """Move the first entry to the end of the label."""
        words = [*self.words, Word(as_name(self.entries[0].text), self.places[0])]
        return replace(self, words=words, entries=self.entries[1:], places=self.places[1:])

    def without(self, positions: set[int]) -> "Line":
        kept = [k for k in range(len(self.entries)) if k not in positions]
        entries, places = [self.entries[k] for k in kept], [self.places[k] for k in kept]
        return replace(self, entries=entries, places=places)

    def continued_by(self, rest: "Line") -> "Line":
        """Add the entries of another line. Their places then tell nothing of their columns."""
        entries = [*self.entries, *rest.entries]
        return replace(self, entries=entries, places=[-1] * len(entries))


def has_decimals(text: str) -> bool:
    entry = entry_of(text)
    return entry is not None and bool(re.search(r"[.,]\d|e-", entry.number))
