"""Watching THEOPHANIA. It chooses nothing, so what is kept is its structures, line by line."""

from types import FrameType
from typing import Any

from conformance._watch._watcher import Watcher, caller

TERMS = ["L", "CON", "L2", "CON2", "LCON"]


class TheophaniaWatcher(Watcher):
    """The macro never changes a structure in place, so it is enough to keep each name's binding."""

    def substitutes(self) -> dict[str, Any]:
        self.macro: FrameType | None = None
        self.pivot: FrameType | None = None
        self.before_line: dict[int, dict[str, Any]] = {}
        return {}

    def see(self, frame: FrameType, array: Any, subscript: Any, writing: bool) -> None:
        if self.drawing:
            self.macro = self.macro or caller(frame, "theophania")
            self.finish()
        if frame.f_code.co_name == "_pivot" and frame is not self.pivot:
            self.pivot, b, k = frame, frame.f_locals["b"], frame.f_locals["k"]
            self.begin_pivot(b.peek((k, k)), None)

    def finish(self) -> None:
        if self.macro and self.macro.f_lineno not in self.before_line:
            self.before_line[self.macro.f_lineno] = dict(self.macro.f_locals)
