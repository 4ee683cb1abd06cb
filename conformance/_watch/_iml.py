"""Watching Duncan and Dunn's selection."""

from types import FrameType
from typing import Any

from conformance._watch._events import Decision, Pivot, State
from conformance._watch._watcher import Watcher, column_names, in_whole

_SWEEPS_SHOWN = ("statistics", "fit_by_sweep")


class ImlWatcher(Watcher):
    """The scores go into `f` and `theta`. Only the sweeps of a set that was accepted are shown.

    The details of a decision are the set that each candidate would make, counted from 0.
    """

    def substitutes(self) -> dict[str, Any]:
        self.search: FrameType | None = None
        self.pivot: FrameType | None = None
        self.labels: dict[int, str] = {}
        self.trials: list[list[int]] = []
        self.lines: set[int] = set()
        self.drawn: list[int] = []
        self.skipping: tuple[FrameType, int] | None = None
        return {}

    def see(self, frame: Any, array: Any, subscript: Any, writing: bool) -> None:
        name = frame.f_code.co_name
        if name == "_pivot" and frame is not self.pivot:
            self.pivot = frame
            self.end_pivot()
            if frame.f_back.f_back.f_code.co_name in _SWEEPS_SHOWN:
                self.finish()
                self._begin(frame.f_back.f_locals)
        elif writing and name == "sweep" and frame.f_back.f_code.co_name in _SWEEPS_SHOWN:
            self._skip(frame)
        elif writing and name in ("_forward_step", "back_switch"):
            if frame is not self.search:
                self.finish()
                self.search = frame
            self.labels[subscript] = self._label(frame.f_locals, subscript)
            self.lines.add(frame.f_lineno)
            if self.drawing:
                port = frame.f_locals
                self.trials.append([i - 1 for i in port.get("trial") or [*port["IX"], subscript]])

    def _skip(self, sweep: FrameType) -> None:
        """The port is about to clear a row and a column, because their pivot is too small."""
        S, A, k = (sweep.f_locals[name] for name in ("S", "A", "k"))
        if (sweep, k) != self.skipping:
            self.skipping = sweep, k
            self.skipped[column_names(self.job)[k - 1]] = None
            self.begin_pivot(S.peek((k, k)) / (A.peek((k, k)) or 1), None)

    def _label(self, port: dict[str, Any], subscript: int) -> str:
        if "theta" not in port:
            return self.data.spell([subscript])
        if subscript == 0:
            return "no switch"
        return f"{self.data.spell(port['new'])} for {self.data.spell(port['out'])}"

    def _begin(self, sweep: dict[str, Any]) -> None:
        """Each set is swept afresh. The pivots that repeat the last set's are not drawn again."""
        S, k, IX = sweep["S"], sweep["k"], list(sweep["IX"])
        done = IX[: IX.index(k)]
        repeated = self.drawn[: len(done) + 1] == [*done, k]
        if not repeated:
            self.drawn = [*done, k]
        self.begin_pivot(
            S.peek((k, k)) / sweep["A"].peek((k, k)),
            None if repeated else lambda: Pivot(self._state(S, "S", done), k - 1),
        )

    def _state(self, matrix: Any, name: str, swept: list[int]) -> State:
        names = column_names(self.job)
        return State(names, names, in_whole(matrix, name), [i - 1 for i in swept])

    def finish(self) -> None:
        if self.search is None:
            return
        port, by_mean = self.search.f_locals, self.job["criterion"] == "redundancy"
        held, switching = f"{{{self.data.spell(port['IX'])}}}", "theta" in port
        values = {i: port["theta" if switching else "f"].peek(i) for i in self.labels}
        if switching:
            question, best = f"Which {port['k']}-tuple switch improves {held}?", port.get("best", 0)
            measure = "redundancy" if by_mean else "minimum R2"
        else:
            question, best = (
                f"Which variable to add to {held}?",
                min(values, key=values.__getitem__),
            )
            measure = (
                f"f, the residuals' sum over t = {port['t']}" if by_mean else "largest residual"
            )
        scores = [(self.labels[i], value) for i, value in values.items()]
        matrix, name, swept = ("P", "P", []) if switching else ("A", "S", port["IX"])
        self.events.append(
            Decision(
                question,
                measure,
                scores,
                self.labels[best],
                not switching,
                self.lines,
                state=self._state(port[matrix], name, swept) if self.drawing else None,
                details=self.trials,
            )
        )
        self.search, self.labels, self.trials, self.lines = None, {}, [], set()
