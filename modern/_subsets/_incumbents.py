"""The incumbents: the best subsets met so far. The rule for ties is here and nowhere else."""

import bisect
from dataclasses import dataclass
from math import inf
from typing import Any


@dataclass(frozen=True)
class Entry:
    """A subset, as sorted positions, with its loss and the tolerance of a tie."""

    subset: tuple[int, ...]
    loss: float
    tolerance: float
    payload: Any = None

    def __lt__(self, other: "Entry") -> bool:
        if abs(self.loss - other.loss) <= min(self.tolerance, other.tolerance):
            return self.subset < other.subset
        return self.loss < other.loss


class Incumbents:
    """Keeps the `top` best entries whose loss is below `cutoff`.

    A loss below `floor` earns a place. Up to `ceiling` it ties with the `last` entry, and
    earns one only with lower positions.
    """

    def __init__(self, top: int = 1, cutoff: float = inf) -> None:
        self.top = top
        self.entries: list[Entry] = []
        self.last: tuple[int, ...] = ()
        self.floor = self.ceiling = self._cutoff = cutoff
        self._held: set[tuple[int, ...]] = set()

    def admits(self, bound: float, lowest: tuple[int, ...]) -> bool:
        """Say whether a subset could earn a place, given bounds on its loss and positions."""
        return bound < self.floor or (bound <= self.ceiling and lowest < self.last)

    def offer(self, entry: Entry) -> None:
        """Give the entry a place if it earns one."""
        if entry.loss >= self._cutoff or entry.subset in self._held:
            return
        bisect.insort(self.entries, entry)
        self._held.add(entry.subset)
        if len(self.entries) > self.top:
            self._held.remove(self.entries.pop().subset)
        if len(self.entries) == self.top:
            last = self.entries[-1]
            self.last = last.subset
            self.floor, self.ceiling = last.loss - last.tolerance, last.loss + last.tolerance
