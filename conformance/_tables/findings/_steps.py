"""The steps of a path.

Each move is judged from the printed state before it, so that one wrong step does not condemn all
those after it.
"""

from typing import Any

import numpy as np

from conformance._claims.tables._read import Entry
from conformance._claims.tables._vocabulary import CHANGE, MOVE_TEST
from conformance._tables.findings._conventions import NotCheckable
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._selection import Contest, Search
from conformance._tables.findings._statistics import change, printed_change
from conformance._tables.findings._term_statistics import Term
from modern._internals import Floats

_STOP = "to stop"


class Steps(Search):
    """A path. A factor moves whole, and no term is in a model without those that it contains."""

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence)
        self.steps = evidence.claim.layout["steps"]
        held = self.forced | self.columns(self.options.get("start", ()))
        if self.options.get("direction") == "backward" and "start" not in self.options:
            held = self.every
        self.states = [held]
        for number, step in enumerate(self.steps, 1):
            for move in ("added", "removed"):
                term = self.columns([step[move]] if move in step else [])
                if term and term.isdisjoint(held) != (move == "added"):
                    raise ValueError(
                        f"step {number}: {step[move]!r} cannot be {move}, given the steps before: "
                        "check them, and `start`"
                    )
                held ^= term
            self.states.append(held)

    def value(self, entry: Entry) -> Any:
        number, key = entry.path[1], entry.statistic
        before, after = self.states[number - 1 : number + 1]
        if key in ("added", "removed", "stop"):
            return self._move(number)
        if entry.path[2] == "before":
            return self.model(before, refined=True).statistic(key)
        if entry.path[2] == "candidates":
            term = self.columns([entry.path[3]])
            if key in MOVE_TEST:
                larger = self.model(before | term, refined=True)
                df = larger.parameters - self.model(before - term).parameters
                if key == "df":
                    return df
                if df < len(term):
                    raise NotCheckable("the term is aliased with others")
                return Term(larger, tuple(sorted(term))).statistic(key)
            return self.model(before ^ term).statistic(key)
        if key in CHANGE:
            return printed_change(self.model(before), self.model(after), entry)
        return self.of_model(after, entry)

    def _admissible(self, number: int) -> dict[str, frozenset[int]]:
        """Return the moves that the printed one competed with: those printed, if any are."""
        step, held = self.steps[number - 1], self.states[number - 1]
        if "candidates" in step:
            return {name: self.columns([name]) for name in step["candidates"]}
        terms: dict[str, set[int]] = {}
        for j, column in enumerate(self.sample.columns):
            terms.setdefault(column.term, set()).add(j)
        parts = {column.term: {name for name, _ in column.parts} for column in self.sample.columns}

        def is_free(term: str) -> bool:
            if terms[term] <= held:
                above = (other for other in terms if parts[other] > parts[term])
                return not terms[term] & self.forced and not any(
                    terms[other] <= held for other in above
                )
            return all(terms[other] <= held for other in terms if parts[other] < parts[term])

        return {term: frozenset(held) for term, held in terms.items() if is_free(term)}

    def _score(self, held: frozenset[int], term: frozenset[int], by: str) -> Floats:
        if by in ("aic", "bic"):
            return self.model(held ^ term).statistic(by)
        return change(self.model(held - term), self.model(held | term), f"{by}_change")

    def _move(self, number: int) -> Contest:
        step, held = self.steps[number - 1], self.states[number - 1]
        moved = held ^ self.states[number]
        direction = self.options.get("direction")
        moves = {
            name: term
            for name, term in self._admissible(number).items()
            if direction != ("forward" if term <= held else "backward")
            and self.model(held ^ term).parameters != self.model(held).parameters
        }
        if (by := self.options.get("by")) in ("aic", "bic"):
            is_open = direction == "both" or "candidates" in step or not moved
            rivals = {k: v for k, v in moves.items() if is_open or (v <= held) == (moved <= held)}
            return self._against(number, by, rivals | {_STOP: frozenset()}, 1)
        if not moved:
            return self._stop(held, moves, by)
        adds = not moved <= held
        rivals = {k: v for k, v in moves.items() if (v <= held) != adds}
        # Between terms of different df, programs go by F or by its p-value.
        contests = [
            self._against(number, criterion, rivals, -1 if adds == (criterion == "f") else 1)
            for criterion in ("f", "p")
        ]
        chosen = self.evidence.decide(
            ("by", number), lambda: int(abs(contests[1].gap[0]) == 0 < abs(contests[0].gap[0]))
        )
        return self._threshold(held, moved, by, _STOP, wanted=True) or contests[chosen]

    def _against(
        self, number: int, by: str, rivals: dict[str, frozenset[int]], sign: int
    ) -> Contest:
        step, held = self.steps[number - 1], self.states[number - 1]
        moved = held ^ self.states[number]
        rivals = {step.get("added", step.get("removed", _STOP)): moved} | rivals
        best = self.evidence.decide(
            ("move", number, by),
            lambda: min(rivals, key=lambda name: sign * self._score(held, rivals[name], by)[0]),
        )
        theirs, ours = self._score(held, moved, by), self._score(held, rivals[best], by)
        return Contest(best, "p-value" if by == "p" else by.upper(), theirs, ours)

    def _threshold(
        self, held: frozenset[int], term: frozenset[int], by: Any, right: str, *, wanted: bool
    ) -> Contest | None:
        """Return a contest with the threshold, if that says otherwise than `wanted` of a move."""
        which = "remove" if term <= held else "enter"
        if by is None or which not in self.options:
            return None
        score, limit = self._score(held, term, by), self.options[which]
        is_large_enough = (score[0] >= limit) == ((by == "f") == (which == "enter"))
        if self.evidence.decide(("threshold", held, term), lambda: is_large_enough) == wanted:
            return None
        criterion = "F" if by == "f" else "p-value"
        return Contest(right, criterion, score, np.array([limit]), threshold=which)

    def _stop(self, held: frozenset[int], moves: dict[str, frozenset[int]], by: Any) -> Contest:
        if moves and (by is None or not {"enter", "remove"} & set(self.options)):
            raise NotCheckable(
                "the rule for stopping is not known: give `by`, and `enter` or `remove`"
            )
        due = (self._threshold(held, term, by, name, wanted=False) for name, term in moves.items())
        return next(filter(None, due), Contest(_STOP, "", np.zeros(1), np.zeros(1)))
