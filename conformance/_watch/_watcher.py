"""What the watchers of all the ports share."""

import sys
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

import legacy
from conformance._claims._engines import Legacy
from conformance._claims._word_lengths import DOUBLE, Word
from conformance._claims.methods import Job, Outputs
from conformance._claims.methods._nag import predictors
from conformance._watch._events import Decision, Pivot, Place, State
from legacy._internals import epsilon

ROOT = Path(legacy.__file__).parents[1]
MAX_CELLS = 30_000
_NOISE = 100  # a relative pivot of up to this many epsilons may be all rounding error
MAX_ROWS = 14  # as many as a laptop's screen holds
_NO_LINES: frozenset[int] = frozenset()


class Watcher:
    """Runs a job's port once. Pivots are drawn only if `drawing`, and up to MAX_CELLS in all."""

    def __init__(self, job: Job, *, drawing: bool = False) -> None:
        self.job, self.data, self.drawing = job, job.data, drawing
        self.events: list[Decision | Pivot] = []
        self.pivots: list[Any] = []
        self.undrawn = 0
        self.skipped: dict[str, None] = {}  # the variables whose pivots were too small to use
        self._cells_left = MAX_CELLS
        self._open: Pivot | None = None
        self._written: dict[tuple[int, Any] | None, frozenset[int]] = {}  # by array and subscript

    @property
    def decisions(self) -> list[Decision]:
        return [event for event in self.events if isinstance(event, Decision)]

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

    def begin_pivot(self, share: Any, draw: Callable[[], Pivot] | None) -> None:
        """Note a pivot. `share` is its size beside its variable's at the start, if that applies."""
        self.end_pivot()
        self.pivots.append(share)
        if not (self.drawing and draw):
            return
        if self._cells_left <= 0:
            self.undrawn += 1
            return
        self._open = pivot = draw()
        if share is not None and share <= _NOISE * epsilon(type(share)):
            pivot.noise = float(share)
        rows, columns = len(pivot.before.rows), len(pivot.before.columns)
        self._cells_left -= min(rows, MAX_ROWS) * min(columns, MAX_ROWS)
        self._written = {key: _NO_LINES for row in _keys(pivot.before) for key in row}
        self.events.append(pivot)

    def end_pivot(self) -> None:
        if self._open:
            self._open.after = replace(self._open.before).values  # a new State reads the port anew
            self._open.lines = [
                [self._written[key] for key in row] for row in _keys(self._open.before)
            ]
            self._open = None

    def _accessed(self, array: Any, subscript: Any, writing: bool) -> None:
        frame = sys._getframe(2)
        self.see(frame, array, subscript, writing)
        if writing and self._open and (key := (id(array), subscript)) in self._written:
            self._written[key] = _with_line(self._written[key], frame.f_lineno)


@cache
def _with_line(lines: frozenset[int], line: int) -> frozenset[int]:
    """Add a line. The cache lets all the elements that the same lines wrote share one set."""
    return lines | {line}


def _keys(state: State) -> Iterator[list[tuple[int, Any] | None]]:
    """Yield, row by row, the array and the subscript of each element."""
    for i in range(len(state.rows)):
        places = (state.locate(i, j) for j in range(len(state.columns)))
        yield [(id(place[0]), place[1]) if place else None for place in places]


def short_name(file: str) -> str:
    """Name a port's file from ROOT, the folder that holds the packages."""
    return Path(file).relative_to(ROOT).as_posix()


def column_names(job: Job) -> list[str]:
    """Name the variables that a port works on. For a regression, the response stands last."""
    if job.method.needs_rows:
        return [job.data.names[i - 1] for i in (*predictors(job), job["response"])]
    return list(job.data.names)


def caller(frame: Any, name: str) -> FrameType | None:
    """Return the nearest frame, this one included, that runs the function `name`."""
    while frame and frame.f_code.co_name != name:
        frame = frame.f_back
    return frame


def in_packed(array: Any, name: str) -> Callable[[int, int], Place]:
    """Locate the elements of a symmetric matrix, counted from 0, in its packed lower triangle."""

    def locate(i: int, j: int) -> Place:
        k = max(i, j) * (max(i, j) + 1) // 2 + min(i, j) + 1
        return array, k, f"{name}[{k}]"

    return locate


def in_whole(matrix: Any, name: str) -> Callable[[int, int], Place]:
    """Locate the elements of a Matrix, counted from 0."""
    return lambda i, j: (matrix, (i + 1, j + 1), f"{name}[{i + 1}, {j + 1}]")
