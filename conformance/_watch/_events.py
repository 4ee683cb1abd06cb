"""What a watcher records."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

Place = tuple[Any, Any, str]
"""An array, a subscript in it, and how that is written."""


@dataclass
class State:
    """A copy of a port's matrix at one moment. Rows and columns count from 0."""

    rows: list[str]
    columns: list[str]
    locate: Callable[[int, int], Place | None]
    inside: list[int]  # the columns that have been pivoted in, in order
    rows_left_out: int = 0  # of a tall matrix, below those that are copied
    products_left_out: Any = None  # the inner products of the columns, over those rows
    values: list[list[Any]] = field(init=False)  # None where the port stores nothing

    def __post_init__(self) -> None:
        self.values = [
            [_value(self.locate(i, j)) for j in range(len(self.columns))]
            for i in range(len(self.rows))
        ]

    def inner(self, a: int, b: int, first: int) -> float:
        """Return the inner product of two columns, from row `first` to the port's last."""
        rest = self.products_left_out[a, b] if self.rows_left_out else 0
        return math.fsum([*(row[a] * row[b] for row in self.values[first:]), rest])

    def subscript(self, i: int, j: int) -> str:
        place = self.locate(i, j)
        return place[2] if place else ""


def _value(place: Place | None) -> float | None:
    return None if place is None else float(place[0].peek(place[1]))


@dataclass
class Pivot:
    """A sweep, an elimination or a reflection, on column `k`."""

    before: State
    k: int
    after: list[list[Any]] = field(default_factory=list)
    lines: list[list[frozenset[int]]] = field(default_factory=list)  # that assigned to each element
    noise: float | None = None  # the relative pivot, if it is no larger than rounding error


@dataclass(frozen=True)
class Decision:
    """A choice among candidates. A score of None means that the candidate was passed over."""

    question: str
    measure: str
    scores: list[tuple[str, Any]]
    chosen: str | None
    least_wins: bool
    lines: set[int]  # of the port, that scored the candidates
    key: str = ""  # the output that this decides
    state: State | None = None  # the matrix that the scores come from, if the watcher is drawing
    details: Sequence[Any] = ()  # what each watcher keeps to explain the scores

    @property
    def ranked(self) -> list[tuple[str, Any]]:
        """The scored candidates, the chosen one first and then from the best down."""
        scored = [pair for pair in self.scores if pair[1] is not None]
        sign = 1 if self.least_wins else -1
        return sorted(scored, key=lambda pair: (pair[0] != self.chosen, sign * pair[1]))

    @property
    def margin(self) -> Any:
        """By how much the choice beat the runner-up, or None if there was none."""
        ranked = self.ranked
        return abs(ranked[0][1] - ranked[1][1]) if len(ranked) > 1 else None
