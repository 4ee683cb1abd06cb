"""The part of a port that a step shows."""

import inspect
import linecache
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from conformance._watch._tags import tagged

PRINTED = "Follows the printed listing."


@dataclass(frozen=True)
class Listing:
    file: str
    first: int
    last: int
    origin: str  # whether the source printed this code, or we reconstructed it
    marked: frozenset[int] = frozenset()

    @classmethod
    def of(cls, routine: Callable[..., Any], tag: str, origin: str) -> "Listing":
        """Take, from the file of `routine`, the lines from the first with `tag` to the last."""
        file = inspect.getfile(routine)
        lines = tagged(file, tag)
        first = lines[0]
        while linecache.getline(file, first - 1).lstrip().startswith("#"):  # with its heading
            first -= 1
        return cls(file, first, lines[-1], origin)

    def marking(self, *lines: int | str) -> "Listing":
        """Mark some lines, given by number or by tag."""
        numbers = ([line] if isinstance(line, int) else tagged(self.file, line) for line in lines)
        return replace(self, marked=self.marked.union(*numbers))
