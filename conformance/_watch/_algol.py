"""Watching idep and idepstep."""

import sys
from types import FrameType
from typing import Any

import legacy
from conformance._claims.methods._algol import terms_of
from conformance._watch._events import Decision, Pivot, Place, State
from conformance._watch._watcher import Watcher, in_packed
from legacy import Array, Ref

_PENDING = object()


class IdepWatcher(Watcher):
    """`combi` is called between subsets, and the first read of `a` for each q is a pivot.

    The details of its decision are the residuals that each subset leaves, by name.
    """

    def substitutes(self) -> dict[str, Any]:
        self.scores: list[tuple[str, Any]] = []
        self.lines: set[int] = set()
        self.chosen: str | None = None
        self.subset, self.q = "", 0
        self.a: Any = None
        self.optind: Any = None
        self.correlations: State | None = None
        self.residuals: list[dict[str, float]] = []
        return {"comb1": self._combi}

    def _combi(self, n: int, r: int, ind: Array, first: Ref) -> None:
        self.end_pivot()
        port = sys._getframe(1).f_locals
        self.a, self.optind, self.q = port["a"], port["optind"], 0
        if not first.value:
            self.scores.append((self.subset, port["min"]))
        if self.drawing and first.value:
            names = self._names()
            self.correlations = State(names, names, in_packed(port["c"], "c"), [])
        elif self.drawing:
            ends = enumerate(self._split(port)[1], 1)
            self.residuals.append({name: float(port["b"].peek(i * port["k"])) for i, name in ends})
        legacy.comb1(n, r, ind, first)
        self.subset = f"{{{self.data.spell([ind[i] for i in range(1, r + 1)])}}}"

    def see(self, frame: FrameType, array: Any, subscript: Any, writing: bool) -> None:
        if array is self.optind and writing:
            self.chosen = self.subset
            self.lines.add(frame.f_lineno)
        elif array is self.a and not writing and (port := frame.f_locals)["q"] != self.q:
            self.q = port["q"]
            self.begin_pivot(array.peek(subscript), lambda: self._draw(port))

    def _names(self) -> list[str]:
        terms = terms_of(self.job)
        return list(map(str, terms.names(self.data.names[: terms.p])))

    def _split(self, port: dict[str, Any]) -> tuple[list[str], list[str]]:
        """Return the names of the predicting terms, and of the dropped variables."""
        marked = [(name, port["ii"].peek(i)) for i, name in enumerate(self._names(), 1)]
        dropped = [name for name, mark in marked[: port["n"]] if not mark]
        return [name for name, mark in marked if mark], dropped

    def _draw(self, port: dict[str, Any]) -> Pivot:
        (kept, dropped), in_a, b = self._split(port), in_packed(port["a"], "a"), port["b"]

        def locate(i: int, j: int) -> Place | None:
            if i < len(kept):
                return in_a(i, j) if j <= i else None
            k = (i - len(kept)) * (len(kept) + 1) + j + 1
            return b, k, f"b[{k}]"

        done = list(range(self.q - 1))
        return Pivot(State(kept + dropped, [*kept, "residual"], locate, done), self.q - 1)

    def finish(self) -> None:
        choice = Decision(
            "Which subset?",
            "largest residual",
            self.scores,
            self.chosen,
            True,
            self.lines,
            "optind",
            self.correlations,
            self.residuals,
        )
        self.events.append(choice)


class IdepstepWatcher(Watcher):
    """`findnext` reads `a` for each candidate m, and leaves its score in y.

    The details of a decision are the candidates' columns.
    """

    def substitutes(self) -> dict[str, Any]:
        self.search: FrameType | None = None
        self.scores: dict[int, Any] = {}
        self.lines: set[int] = set()
        self.steps = 0
        self.inside: list[int] = []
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
                self.lines.add(frame.f_lineno)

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
                    self._state(port["a"]) if self.drawing else None,
                    [m - 1 for m in self.scores],
                )
            )
        self.search = None

    def _onestep(self, q: int, v: Any, p: int, c: Array) -> None:
        self._decide(q)
        self.steps += 1
        self.variances = self.variances or [c.peek(i * (i + 1) // 2) for i in range(1, p + 1)]
        self.begin_pivot(
            c.peek(q * (q + 1) // 2) / self.variances[q - 1] if v > 0 else None,
            lambda: Pivot(self._state(c), q - 1),
        )
        legacy.onestep(q, v, p, c)
        self.end_pivot()
        self.inside = [*self.inside, q - 1] if v > 0 else [i for i in self.inside if i != q - 1]

    def _state(self, a: Array) -> State:
        return State(list(self.data.names), list(self.data.names), in_packed(a, "a"), self.inside)

    def finish(self) -> None:
        self._decide(None)
