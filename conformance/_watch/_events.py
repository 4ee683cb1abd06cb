"""What a watcher records."""

from dataclasses import dataclass, field
from typing import Any

Line = tuple[str, int]
"""A source file, and a line in it."""


@dataclass(frozen=True)
class Decision:
    """A choice among candidates. A score of None means that the candidate was passed over."""

    question: str
    measure: str
    scores: list[tuple[str, Any]]
    chosen: str | None
    least_wins: bool
    lines: set[Line]
    key: str = ""  # the output that this decides

    @property
    def ranked(self) -> list[tuple[str, Any]]:
        """The scored candidates, the chosen one first and then from the best down."""
        scored = [each for each in self.scores if each[1] is not None]
        sign = 1 if self.least_wins else -1
        return sorted(scored, key=lambda each: (each[0] != self.chosen, sign * each[1]))

    @property
    def margin(self) -> Any:
        """By how much the choice beat the runner-up, or None if there was none."""
        ranked = self.ranked
        return abs(ranked[0][1] - ranked[1][1]) if len(ranked) > 1 else None


@dataclass
class Cell:
    subscript: str
    before: Any
    after: Any = None
    lines: set[Line] = field(default_factory=set)  # that assigned to it
    mirrored: bool = False  # stored only once, in the other triangle

    @property
    def changed(self) -> bool:
        return bool(self.before != self.after)


@dataclass(frozen=True)
class Panel:
    """A matrix before and after a change."""

    name: str
    rows: list[str]
    columns: list[str]
    cells: list[list[Cell | None]]
    packed: bool = False


@dataclass(frozen=True)
class Change:
    """A pivot, or a statement of the macro."""

    title: str
    text: str
    panels: list[Panel]
    lines: set[Line]
