"""The models and the choices in a table of subsets, or along a stepwise path.

Each choice is judged from the printed state before it, so that one wrong step does not condemn all
those after it.
"""

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

import modern
from conformance._claims.tables._read import Entry, spell_set
from conformance._claims.tables._vocabulary import CHANGE, MODEL, MOVE_TEST
from conformance._verify.tables._conventions import NotCheckable
from conformance._verify.tables._evidence import Evidence
from conformance._verify.tables._statistics import Model, Term, change
from conformance._verify.tables._terms import INTERCEPT, find_columns
from modern._internals import Floats, already_checked

MOST_RANKED = 14
"""The most candidates whose subsets are all ranked."""

_TIME_FOR_PROOF = 60.0
_STOP = "to stop"


@dataclass(frozen=True)
class Contest:
    """A printed choice against the right one, by the criterion that decides between them."""

    right: str
    criterion: str
    theirs: Floats
    ours: Floats
    rival: str = ""  # what `ours` is the score of, if not of `right`

    @property
    def gap(self) -> Floats:
        """How far apart the scores are, relative to their size. It is 0 for the right choice."""
        size = np.maximum(np.abs(self.theirs), np.abs(self.ours))
        return (self.theirs - self.ours) / np.where(size > 0, size, 1.0)


class _Search:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.options, self.sample = evidence, evidence.options, evidence.sample
        self.every = frozenset(range(len(self.sample.columns)))
        self.forced = self.columns(self.options.get("include", ()))

    def columns(self, names: Iterable[str]) -> frozenset[int]:
        found = (find_columns(name, self.sample.columns, self.sample.levels) for name in names)
        return frozenset(j for each in found for j in each) - {INTERCEPT}

    def model(self, members: Iterable[int], *, refined: bool = False) -> Model:
        columns = tuple(sorted(members))
        kept = self.evidence.decide(
            ("independent", columns), lambda: self.sample.independent(columns)
        )
        if (key := ("model", kept, refined)) not in self.evidence.cache:
            self.evidence.cache[key] = Model(self.evidence, self.sample, kept, refined=refined)
        return self.evidence.cache[key]

    def of_model(self, members: Iterable[int], entry: Entry) -> Any:
        """Return a statistic of a model, or of one of its terms."""
        model = self.model(members, refined=True)
        if entry.term is None:
            return model.statistic(entry.statistic)
        term = find_columns(entry.term, self.sample.columns, self.sample.levels)
        if term != (INTERCEPT,) and not set(term) & set(members):
            raise ValueError(f"{entry.name}: the term is not in that row's model; check both")
        return Term(model, term).statistic(entry.statistic)


class Subsets(_Search):
    """A table whose rows are subsets. A factor's columns are candidates each by itself."""

    def value(self, entry: Entry) -> Any:
        if entry.statistic == "best_size":
            return self._best_size(entry.path[-1], round(entry.value.value))
        number = entry.path[1]
        if entry.statistic == "set":
            best, theirs = self._best(number), self._members(number)
            return self._contest(self._spell(best), theirs, best)
        if entry.statistic == "rank":
            return self._rank(self._members(number), entry.value.value)
        return self.of_model(self._members(number), entry)

    @property
    def _rows(self) -> Sequence[Any]:
        return self.evidence.claim.layout.get("rows", ())

    def _spell(self, members: Iterable[int]) -> str:
        return spell_set(self.sample.columns[j].name for j in sorted(members))

    def _members(self, number: int) -> frozenset[int]:
        row = self._rows[number - 1]
        named = row.get("set", row.get("model"))
        return self._best(number) if named is None else self.columns(named) | self.forced

    def _size(self, row: Any) -> int:
        if "size" in row:
            return int(row["size"])
        return len(self.columns(row.get("set", row.get("model"))) | self.forced)

    def _contest(self, right: str, theirs: Any, ours: Any, rival: str = "") -> Contest:
        return Contest(right, "R2", self.model(theirs).r2, self.model(ours).r2, rival)

    def _best(self, number: int) -> frozenset[int]:
        row, size = self._rows[number - 1], self._size(self._rows[number - 1])
        earlier = [each for each in self._rows[: number - 1] if "model" not in each]
        place = int(row.get("place", 1 + sum(self._size(each) == size for each in earlier)))
        return self._of_size(size, place)

    def _of_size(self, size: int, place: int = 1) -> frozenset[int]:
        if not len(self.forced) <= size <= len(self.every):
            raise ValueError(
                f"no subset has size {size}: the formula gives {len(self.every)} columns"
            )
        search = self.options.get("search", "exhaustive")
        if search == "other" or (search != "exhaustive" and place > 1):
            raise NotCheckable("we do not repeat this kind of search")
        find = self._exhaustive if search == "exhaustive" else self._one_step
        return self.evidence.decide(("best", size, place), lambda: find(size, place))

    def _exhaustive(self, size: int, place: int) -> frozenset[int]:
        if size in (len(self.forced), len(self.every)):
            ranked = [self.forced if size == len(self.forced) else self.every]
        else:
            ranked = self.evidence.decide("listed", self._search_listed).get(size, [])
            ranked = ranked if len(ranked) >= place else self._search([size], place).get(size, [])
        if len(ranked) < place:
            raise NotCheckable(f"the data have too few independent subsets of size {size}")
        return ranked[place - 1]

    def _search_listed(self) -> dict[int, list[frozenset[int]]]:
        """Search once for all the sizes of the table."""
        inner = range(len(self.forced) + 1, len(self.every))
        counts = Counter(self._size(row) for row in self._rows if "model" not in row)
        sizes = [size for size in inner if size in counts or not counts]
        return self._search(sizes, max(counts.values(), default=1)) if sizes else {}

    def _search(self, sizes: list[int], top: int) -> dict[int, list[frozenset[int]]]:
        with (
            already_checked(),
            warnings.catch_warnings(action="ignore", category=modern.DataWarning),
        ):
            found: Any = modern.best_by_size(
                modern.Moments.from_matrix(self.sample.products[0]),
                sizes,
                responses=[len(self.every)],
                include=sorted(self.forced),
                top=top,
                time_limit=_TIME_FOR_PROOF,
            )
        if not all(each.optimal for each in found.subsets.values()):
            raise NotCheckable("the search for the best subsets did not finish in a minute")
        return {
            len(best.selected): [frozenset(each.selected) for each in (best, *best.runners_up)]
            for best in found.subsets.values()
        }

    def _one_step(self, size: int, _: int) -> frozenset[int]:
        is_forward = self.options["search"] == "forward"
        if size == len(start := self.forced if is_forward else self.every):
            return start
        before = size - 1 if is_forward else size + 1
        printed = (self.columns(row["set"]) | self.forced for row in self._rows if "set" in row)
        held = next((each for each in printed if len(each) == before), None)
        held = self._of_size(before) if held is None else held
        moves = self.every - held if is_forward else held - self.forced
        return min((held ^ {j} for j in sorted(moves)), key=lambda each: self.model(each).rss[0])

    def _rank(self, members: frozenset[int], printed: float) -> Contest:
        free = sorted(self.every - self.forced)
        if len(free) > MOST_RANKED:
            raise NotCheckable(f"we rank all subsets of at most {MOST_RANKED} candidates")

        def order() -> list[frozenset[int]]:
            subsets = (
                self.forced | set(each)
                for k in range(len(free) + 1)
                for each in combinations(free, k)
            )
            return sorted(subsets, key=lambda each: self.model(each).rss[0])

        ranked = self.evidence.decide("ranks", order)
        own = ranked.index(members) + 1
        if printed not in range(1, len(ranked) + 1):
            return Contest(str(own), "rank", np.array([printed]), np.array([own]), "this subset")
        rival = ranked[int(printed) - 1]
        return self._contest(str(own), members, rival, f"{self._spell(rival)}, which has that rank")

    def _best_size(self, key: str, printed: int) -> Contest:
        sizes = {self._size(row) for row in self._rows} or range(
            max(len(self.forced), 1), len(self.every) + 1
        )

        def score(size: int) -> Floats:
            return self.model(self._of_size(size)).statistic(key)

        sign = -1 if key == "adj_r2" else 1
        best = self.evidence.decide(
            ("size", key), lambda: min(sorted(sizes), key=lambda size: sign * score(size)[0])
        )
        if not len(self.forced) <= printed <= len(self.every):
            return Contest(str(best), "size", np.array([printed]), np.array([best]), "the best")
        if printed not in sizes and sign * score(printed)[0] < sign * score(best)[0]:
            best = printed
        return Contest(str(best), MODEL[key], score(printed), score(best), f"size {best}")


class Steps(_Search):
    """A path. A factor moves whole, and no term is in a model without those that it contains."""

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence)
        self.steps = evidence.claim.layout["steps"]
        is_backward = self.options.get("direction") == "backward"
        start = self.options.get("start")
        held = self.forced | (
            self.columns(start or ()) if start is not None or not is_backward else self.every
        )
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
                if key == "df":
                    return larger.parameters - self.model(before - term).parameters
                return Term(larger, tuple(sorted(term))).statistic(key)
            return self.model(before ^ term).statistic(key)
        if key in CHANGE:
            found = change(self.model(before & after), self.model(before | after), key)
            is_signed = key == "r2_change" and before > after and entry.value.value < 0
            return -found if is_signed else found
        return self.of_model(after, entry)

    def _admissible(self, number: int) -> dict[str, frozenset[int]]:
        """Return the moves that the printed one competed with: those printed, if any are."""
        step, held = self.steps[number - 1], self.states[number - 1]
        if "candidates" in step:
            return {name: self.columns([name]) for name in step["candidates"]}
        terms: dict[str, set[int]] = {}
        for j, column in enumerate(self.sample.columns):
            terms.setdefault(column.term, set()).add(j)
        parts = {each.term: {name for name, _ in each.parts} for each in self.sample.columns}

        def is_free(term: str) -> bool:
            if terms[term] <= held:
                above = (other for other in terms if parts[other] > parts[term])
                return not terms[term] & self.forced and not any(
                    terms[each] <= held for each in above
                )
            return all(terms[other] <= held for other in terms if parts[other] < parts[term])

        return {term: frozenset(each) for term, each in terms.items() if is_free(term)}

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
            self._against(number, each, rivals, -1 if adds == (each == "f") else 1)
            for each in ("f", "p")
        ]
        chosen = self.evidence.decide(
            ("by", number), lambda: int(abs(contests[1].gap[0]) == 0 < abs(contests[0].gap[0]))
        )
        return self._threshold(held, moved, by, _STOP, wanted=True) or contests[chosen]

    def _against(
        self, number: int, by: str, rivals: dict[str, frozenset[int]], sign: int
    ) -> Contest:
        step, held = self.steps[number - 1], self.states[number - 1]
        rivals = {
            step.get("added", step.get("removed", _STOP)): held ^ self.states[number]
        } | rivals
        best = self.evidence.decide(
            ("move", number, by),
            lambda: min(rivals, key=lambda name: sign * self._score(held, rivals[name], by)[0]),
        )
        theirs, ours = (
            self._score(held, each, by) for each in (held ^ self.states[number], rivals[best])
        )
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
        return Contest(right, criterion, score, np.array([limit]), f"the threshold to {which}")

    def _stop(self, held: frozenset[int], moves: dict[str, frozenset[int]], by: Any) -> Contest:
        if moves and (by is None or not {"enter", "remove"} & set(self.options)):
            raise NotCheckable(
                "the rule for stopping is not known: give `by`, and `enter` or `remove`"
            )
        due = (self._threshold(held, term, by, name, wanted=False) for name, term in moves.items())
        return next(filter(None, due), Contest(_STOP, "", np.zeros(1), np.zeros(1)))
