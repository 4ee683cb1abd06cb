"""Watching idep and idepstep."""

import sys
from types import FrameType
from typing import Any

import legacy
from conformance._claims.methods._algol import terms_of
from conformance._watch._events import Decision, Line
from conformance._watch._watcher import Place, View, Watcher, in_packed, line_of
from legacy import Array, Ref

_PENDING = object()


class IdepWatcher(Watcher):
    """`combi` is called between subsets, and the first read of `a` for each q is a pivot."""

    packed = True

    def substitutes(self) -> dict[str, Any]:
        self.scores: list[tuple[str, Any]] = []
        self.lines: set[Line] = set()
        self.chosen: str | None = None
        self.subset, self.q = "", 0
        self.a: Any = None
        self.optind: Any = None
        return {"comb1": self._combi}

    def _combi(self, n: int, r: int, ind: Array, first: Ref) -> None:
        self.end_pivot()
        port = sys._getframe(1).f_locals
        self.a, self.optind, self.q = port["a"], port["optind"], 0
        if not first.value:
            self.scores.append((self.subset, port["min"]))
        legacy.comb1(n, r, ind, first)
        self.subset = f"{{{self.data.spell([ind[i] for i in range(1, r + 1)])}}}"

    def see(self, frame: FrameType, array: Any, subscript: Any, writing: bool) -> None:
        if array is self.optind and writing:
            self.chosen = self.subset
            self.lines.add(line_of(frame))
        elif array is self.a and not writing and (port := frame.f_locals)["q"] != self.q:
            self.q, pivot = port["q"], array.peek(subscript)
            text = (
                f"The pivot is a[{subscript}] = {float(pivot):.6g}. Each row of b belongs to a "
                "dropped variable, and ends with what is left of its variance."
            )
            title = f"Subset {self.subset}: pivot {self.q} of {port['pr']}"
            self.begin_pivot(pivot, title, text, lambda: self._view(port))

    def _view(self, port: dict[str, Any]) -> View:
        terms, marks, pr = terms_of(self.job), port["ii"], port["pr"]
        names = self.data.names if self.data.is_matrix else terms.names(self.data.names)
        inside = [str(name) for i, name in enumerate(names, 1) if marks.peek(i)]
        outside = [str(name) for i, name in enumerate(names[: terms.p], 1) if not marks.peek(i)]

        def locate(i: int, j: int) -> Place | None:
            if i <= pr:
                return in_packed(port["a"], "a", i, j) if j <= pr else None
            k = (i - pr - 1) * (pr + 1) + j
            return port["b"], k, f"b[{k}]"

        return "a and b", inside + outside, [*inside, "residual"], locate

    def finish(self) -> None:
        choice = Decision(
            "Which subset?",
            "largest residual",
            self.scores,
            self.chosen,
            True,
            self.lines,
            "optind",
        )
        self.events.append(choice)


class IdepstepWatcher(Watcher):
    """`findnext` reads `a` for each candidate m, and leaves its score in y."""

    packed = True

    def substitutes(self) -> dict[str, Any]:
        self.search: FrameType | None = None
        self.scores: dict[int, Any] = {}
        self.lines: set[Line] = set()
        self.steps = 0
        self.variances: list[Any] = []
        return {"onestep": self._onestep}

    def see(self, frame: FrameType, array: Any, subscript: Any, writing: bool) -> None:
        if frame.f_code.co_name != "findnext":
            return
        port = frame.f_locals
        if "m" not in port:  # its first statement
            self._decide(None)
            self.search, self.scores, self.lines = frame, {}, set()
            self.adding = port["flag"] > 0
        elif frame is self.search:
            m = port["m"]
            if self.scores and m not in self.scores:
                self._score(port)
            if array is port["a"]:
                self.scores.setdefault(m, _PENDING)
                self.lines.add(line_of(frame))

    def _score(self, port: dict[str, Any]) -> None:
        last = next(reversed(self.scores))
        if self.scores[last] is _PENDING:
            self.scores[last] = port["y"] if port["h"] else None

    def _decide(self, chosen: int | None) -> None:
        if self.search and self.scores:
            port, names = self.search.f_locals, self.data.names
            self._score(port)
            verb = "add" if self.adding else "eliminate"
            self.events.append(
                Decision(
                    f"Step {self.steps + 1}: which variable to {verb}?",
                    "largest residual left",
                    [(names[m - 1], score) for m, score in self.scores.items()],
                    names[chosen - 1] if chosen else None,
                    True,
                    self.lines,
                    f"steps[{self.steps + 1}].variable",
                )
            )
        self.search = None

    def _onestep(self, q: int, v: Any, p: int, c: Array) -> None:
        why = "" if self.search else ", as it is obligatory"
        self._decide(q)
        self.steps += 1
        self.variances = self.variances or [c.peek(i * (i + 1) // 2) for i in range(1, p + 1)]
        k, names = q * (q + 1) // 2, list(self.data.names)
        way, formula = ("in", 5) if v > 0 else ("out", 6)
        self.begin_pivot(
            c.peek(k) / self.variances[q - 1] if v > 0 else None,
            f"Step {self.steps}: pivot {names[q - 1]} {way}{why}",
            f"The pivot is a[{k}] = {float(c.peek(k)):.6g}, in formula ({formula}). Afterwards the "
            "diagonal holds the residual of each variable outside the set.",
            lambda: ("a", names, names, lambda i, j: in_packed(c, "a", i, j)),
        )
        legacy.onestep(q, v, p, c)
        self.end_pivot()

    def finish(self) -> None:
        self._decide(None)
