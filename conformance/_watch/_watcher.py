"""What the watchers of all the ports share."""

import sys
from collections.abc import Callable, Collection
from types import FrameType
from typing import Any

import legacy
from conformance._claims._engines import Legacy
from conformance._claims._word_lengths import DOUBLE, Word
from conformance._claims.methods import Job, Outputs
from conformance._watch._events import Cell, Change, Decision, Line, Panel

MOST_CELLS = 30_000
MOST_ROWS = 24

Place = tuple[Any, Any, str]
"""An array, a subscript in it, and how that is written."""

View = tuple[str, list[str], list[str], Callable[[int, int], Place | None]]
"""A matrix's name, its row and column labels, and where each element, from (1, 1), is stored."""


class Watcher:
    """Runs a job's port once. Pivots are drawn only if `drawing`, and up to MOST_CELLS in all."""

    packed = False

    def __init__(self, job: Job, *, drawing: bool = False) -> None:
        self.job, self.data, self.drawing = job, job.data, drawing
        self.events: list[Decision | Change] = []
        self.pivots: list[Any] = []
        self.undrawn = 0
        self._cells_left = MOST_CELLS
        self._open: dict[tuple[int, Any], list[tuple[Any, Cell]]] = {}
        self._lines: set[Line] = set()

    @property
    def decisions(self) -> list[Decision]:
        return [each for each in self.events if isinstance(each, Decision)]

    def run(self, word: Word = DOUBLE, wanted: Collection[str] = ()) -> Outputs:
        try:
            with legacy.observe(self._accessed):
                return self.job.run(Legacy(word, **self.substitutes()), wanted)
        finally:
            self.end_pivot()
            self.finish()

    def substitutes(self) -> dict[str, Any]:
        """Return the routines to pass to the port in place of its own."""
        return {}

    def see(self, frame: FrameType, array: Any, subscript: Any, writing: bool) -> None:
        """Take note of an access that `frame` is about to make."""

    def finish(self) -> None:
        """Record what is still pending."""

    def begin_pivot(self, share: Any, title: str, text: str, view: Callable[[], View]) -> None:
        """Note a pivot. `share` is its size beside its variable's at the start, if that applies."""
        self.end_pivot()
        self.pivots.append(share)
        if not self.room_for(0):
            return
        name, rows, columns, locate = view()
        rows, columns = rows[:MOST_ROWS], columns[:MOST_ROWS]
        self.room_for(len(rows) * len(columns))
        cells = [
            [self._cell(locate(i, j), j > i) for j in range(1, len(columns) + 1)]
            for i in range(1, len(rows) + 1)
        ]
        self._lines = set()
        self.events.append(
            Change(title, text, [Panel(name, rows, columns, cells, self.packed)], self._lines)
        )

    def end_pivot(self) -> None:
        for (_, subscript), views in self._open.items():
            for array, cell in views:
                cell.after = array.peek(subscript)
        self._open = {}

    def room_for(self, cells: int) -> bool:
        """Say whether a change is to be drawn, and count its cells."""
        if self.drawing and self._cells_left <= 0:
            self.undrawn += cells == 0
            return False
        self._cells_left -= cells
        return self.drawing

    def _cell(self, place: Place | None, above: bool) -> Cell | None:
        if place is None:
            return None
        array, subscript, label = place
        cell = Cell(label, array.peek(subscript), mirrored=self.packed and above)
        self._open.setdefault((id(array), subscript), []).append((array, cell))
        return cell

    def _accessed(self, array: Any, subscript: Any, writing: bool) -> None:
        frame = sys._getframe(2)
        self.see(frame, array, subscript, writing)
        if writing:
            for _, cell in self._open.get((id(array), subscript), ()):
                cell.lines.add(line_of(frame))
                self._lines.add(line_of(frame))


def line_of(frame: FrameType) -> Line:
    return frame.f_code.co_filename, frame.f_lineno


def caller(frame: Any, name: str) -> FrameType | None:
    """Return the nearest frame, this one included, that runs the function `name`."""
    while frame and frame.f_code.co_name != name:
        frame = frame.f_back
    return frame


def in_packed(array: Any, name: str, i: int, j: int) -> Place:
    k = max(i, j) * (max(i, j) - 1) // 2 + min(i, j)
    return array, k, f"{name}[{k}]"


def whole(matrix: Any, name: str, rows: list[str], columns: list[str]) -> View:
    return name, rows, columns, lambda i, j: (matrix, (i, j), f"{name}[{i}, {j}]")
