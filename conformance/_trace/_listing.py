"""The part of a port that a step shows. Lines are found by their text, so that a port can move."""

import inspect
import linecache
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

PRINTED = "Follows the printed listing."


@dataclass(frozen=True)
class Listing:
    file: str
    first: int
    last: int
    origin: str  # whether the source printed this code, or we reconstructed it
    marked: frozenset[int] = frozenset()

    @classmethod
    def of(cls, routine: Callable[..., Any], first: str, last: str, origin: str) -> "Listing":
        """Take, from the file of `routine`, the lines from the one with `first` to `last`."""
        file = inspect.getfile(routine)
        start = line_with(file, first)
        return cls(file, start, line_with(file, last, start), origin)

    def marking(self, *lines: int | str) -> "Listing":
        """Mark some lines, given by number or by their text."""
        numbers: Iterable[int] = (
            line_with(self.file, each, self.first) if isinstance(each, str) else each
            for each in lines
        )
        return replace(self, marked=self.marked.union(numbers))


def line_with(file: str, text: str, start: int = 1) -> int:
    """Return the number of the first line, from `start` on, that holds `text`."""
    for number, line in enumerate(linecache.getlines(file)[start - 1 :], start):
        if text in line:
            return number
    raise LookupError(f"{file} has no line with {text!r}")
