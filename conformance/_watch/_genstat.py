"""Watching THEOPHANIA. It chooses nothing, so its steps are its statements."""

from types import FrameType
from typing import Any

from conformance._watch._events import Cell, Change, Panel
from conformance._watch._watcher import MOST_ROWS, Watcher, caller, whole
from legacy import Array, Matrix

_ONLY_COPIES = ("V", "K", "VNM", "LUD1", "LUD2", "LUD3", "FREG")


class TheophaniaWatcher(Watcher):
    """When the macro's frame reaches a new line, the structures that it rebound are a step."""

    def substitutes(self) -> dict[str, Any]:
        self.macro: FrameType | None = None
        self.pivot: FrameType | None = None
        self.line = 0
        self.known: dict[str, Any] = {}
        return {}

    def see(self, frame: FrameType, array: Any, subscript: Any, writing: bool) -> None:
        if self.drawing:
            self.macro = self.macro or caller(frame, "theophania")
            if self.macro and self.macro.f_lineno != self.line:
                self.finish()
        if frame.f_code.co_name == "_pivot" and frame is not self.pivot:
            self.pivot, b, k = frame, frame.f_locals["b"], frame.f_locals["k"]
            labels = [str(i) for i in range(1, b.rows + 1)]
            text = (
                f"The pivot is {float(b.peek((k, k))):.6g}. After the last one, b is the inverse."
            )
            self.begin_pivot(
                b.peek((k, k)),
                f"INV: pivot {k} of {b.rows}",
                text,
                lambda: whole(b, "b", labels, labels),
            )

    def finish(self) -> None:
        if not self.macro:
            return
        self.end_pivot()
        now = {name: each for name, each in self.macro.f_locals.items() if name.isupper()}
        new = [
            name
            for name in now
            if now[name] is not self.known.get(name) and name not in _ONLY_COPIES
        ]
        file = self.macro.f_code.co_filename
        lines = {
            (file, number) for number in range(self.line, max(self.macro.f_lineno, self.line + 1))
        }
        if new and self.room_for(0):
            panels = [_panel(name, self.known.get(name), now[name], lines) for name in new]
            self.room_for(sum(len(each.rows) * len(each.columns) for each in panels))
            self.events.append(Change(f"Compute {', '.join(new)}", "", panels, lines))
        self.known, self.line = now, self.macro.f_lineno


def _panel(name: str, before: Any, after: Any, lines: Any) -> Panel:
    old, new = _grid(before), _grid(after)
    if (len(old), len(old[0])) != (len(new), len(new[0])):
        old = [[None] * len(new[0])] * len(new)
    cells: Any = [
        [
            Cell(f"{name}[{i}, {j}]", a, b, lines)
            for j, (a, b) in enumerate(zip(*pair, strict=True), 1)
        ]
        for i, pair in enumerate(zip(old, new, strict=True), 1)
    ]
    rows, columns = ([str(i + 1) for i in range(count)] for count in (len(new), len(new[0])))
    return Panel(name, rows, columns, cells)


def _grid(structure: Any) -> list[list[Any]]:
    """Return the corner of a scalar, a variate, a matrix or a list of variates, unobserved."""

    def first(count: int) -> range:
        return range(1, min(count, MOST_ROWS // 2) + 1)

    if isinstance(structure, Matrix):
        return [
            [structure.peek((i, j)) for j in first(structure.cols)] for i in first(structure.rows)
        ]
    variates = [structure] if isinstance(structure, Array) else structure
    if isinstance(variates, list):
        return [
            [variates[j - 1].peek(i) for j in first(len(variates))] for i in first(len(variates[0]))
        ]
    return [[structure]]
