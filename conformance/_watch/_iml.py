"""Watching Duncan and Dunn's selection."""

from types import FrameType
from typing import Any

from conformance._claims.methods._nag import predictors
from conformance._watch._events import Decision, Line
from conformance._watch._watcher import Watcher, line_of, whole

_SWEEPS_SHOWN = ("statistics", "fit_by_sweep")


class ImlWatcher(Watcher):
    """The scores go into `f` and `theta`. Only the sweeps of a set that was accepted are shown."""

    def substitutes(self) -> dict[str, Any]:
        self.search: FrameType | None = None
        self.pivot: FrameType | None = None
        self.labels: dict[int, str] = {}
        self.lines: set[Line] = set()
        return {}

    def see(self, frame: Any, array: Any, subscript: Any, writing: bool) -> None:
        name = frame.f_code.co_name
        if name == "_pivot" and frame is not self.pivot:
            self.pivot = frame
            self.end_pivot()
            if frame.f_back.f_back.f_code.co_name in _SWEEPS_SHOWN:
                self.finish()
                self._begin(frame.f_back.f_locals)
        elif writing and name in ("_forward_step", "back_switch"):
            if frame is not self.search:
                self.finish()
                self.search = frame
            self.labels[subscript] = self._label(frame.f_locals, subscript)
            self.lines.add(line_of(frame))

    def _label(self, port: dict[str, Any], subscript: int) -> str:
        if "theta" not in port:
            return self.data.spell([subscript])
        if subscript == 0:
            return "no switch"
        return f"{self.data.spell(port['new'])} for {self.data.spell(port['out'])}"

    def _begin(self, sweep: dict[str, Any]) -> None:
        names = list(self.data.names)
        if self.job.method.needs_rows:
            names = [names[i - 1] for i in (*predictors(self.job), self.job["response"])]
        S, k = sweep["S"], sweep["k"]
        self.begin_pivot(
            S.peek((k, k)) / sweep["A"].peek((k, k)),
            f"SWEEP of {{{', '.join(names[i - 1] for i in sweep['IX'])}}}: pivot on {names[k - 1]}",
            f"The pivot is S[{k}, {k}] = {float(S.peek((k, k))):.6g}. "
            "Afterwards the diagonal holds "
            "what is left of the variance of each variable not yet swept.",
            lambda: whole(S, "S", names, names),
        )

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
        self.events.append(
            Decision(question, measure, scores, self.labels[best], not switching, self.lines)
        )
        self.search, self.labels, self.lines = None, {}, set()
