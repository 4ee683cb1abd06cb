"""Watching G02EEF."""

from types import FrameType
from typing import Any

import numpy as np

import legacy
from conformance._claims.methods import Job
from conformance._watch._events import Decision, Pivot, State
from conformance._watch._watcher import Watcher, column_names, in_whole

_ROWS_BELOW = 8  # how many rows of Q are copied beyond its triangle; the rest are only summed


def columns_of_q(job: Job, port: Any, mean: str, *, reflecting: bool = False) -> list[str]:
    """Name Q's columns from G02EEF's locals: the response, any `mean`, the model, the free ones."""
    inside = [port["model"].peek(i) for i in range(1, port["nterm"].value + 1)]
    outside = [port["free"].peek(i) for i in range(1, port["ifr"].value + 1)]
    if reflecting and "slope" in port:
        outside[0] = port["newvar"].value
    names = column_names(job)
    offered = job.data.names if job.method.name == "g02eef" else names
    return [names[-1], *[mean] * port["im"], *(offered[int(i) - 1] for i in inside + outside)]


class NagWatcher(Watcher):
    """Each call of `_reflect` is a pivot. The choices are settled when `addvar` is.

    Only the F test has details: the best fall in RSS, and RSS and its degrees of freedom before it.
    """

    def substitutes(self) -> dict[str, Any]:
        self.call: FrameType | None = None
        self.reflection: FrameType | None = None
        self.lines: set[int] = set()
        self.pending = False
        return {"g02eef": self._g02eef}

    def _g02eef(self, *arguments: Any) -> None:
        legacy.g02eef(*arguments)
        self.end_pivot()
        if arguments[-1].value == 0:
            self._decide()

    def see(self, frame: FrameType, array: Any, subscript: Any, writing: bool) -> None:
        if frame.f_code is legacy.g02eef.__code__:
            self.call, port = frame, frame.f_locals
            self.end_pivot()
            if array is port["exss"] and writing and "slope" not in port:
                self.pending = True
                self.lines.add(frame.f_lineno)
            elif array is port["free"] and "slope" in port:
                self._decide()
        elif frame.f_code.co_name == "_reflect" and frame is not self.reflection:
            self.reflection = frame
            self._begin(frame.f_locals)

    def _begin(self, reflect: dict[str, Any]) -> None:
        k, rows = reflect["k"], range(1, reflect["n"] + 1)
        squares = [reflect["q"].peek((i, k + 1)) ** 2 for i in rows]
        self.begin_pivot(
            sum(squares[k - 1 :]) / sum(squares),
            lambda: Pivot(self._state(k - 1, reflecting=True), k),
        )

    def _state(self, reflected: int, *, reflecting: bool = False) -> State:
        """Return Q, whose column 0 is y."""
        port: Any = self.call and self.call.f_locals
        columns = columns_of_q(self.job, port, "mean", reflecting=reflecting)
        q, n, width = port["q"], port["n"], len(columns)
        kept = min(n, width + _ROWS_BELOW)
        cells = (q.peek((i, j)) for i in range(kept + 1, n + 1) for j in range(1, width + 1))
        rest = np.fromiter(map(float, cells), float).reshape(-1, width)
        rows, inside = [str(i) for i in range(1, kept + 1)], list(range(1, reflected + 1))
        return State(rows, columns, in_whole(q, "q"), inside, n - kept, rest.T @ rest)

    def _decide(self) -> None:
        if not self.pending or not self.call:
            return
        self.pending, port = False, self.call.f_locals
        free = columns_of_q(self.job, port, "mean")[-port["ifr"].value :]
        scores = [(name, port["exss"].peek(j)) for j, name in enumerate(free, 1)]
        best, step = scores[port["best"] - 1][0], len(self.decisions) // 2 + 1
        test = [(f"{best} enters", port["f"].value), ("stop, at FIN", port["fin"])]
        state = self._state(port["ip"]) if self.drawing else None
        self.events += [
            Decision(
                f"Step {step}: which variable is best?",
                "fall in RSS",
                scores,
                best,
                False,
                self.lines,
                f"steps[{step}].newvar",
                state,
            ),
            Decision(
                f"Step {step}: does it enter?",
                "F",
                test,
                test[not port["addvar"].value][0],
                False,
                set(),
                state=state,
                details=[port[name].value for name in ("chrss", "rss", "idf")],
            ),
        ]
