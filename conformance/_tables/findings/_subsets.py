"""The rows of a table of subsets: the best of each size, ranks, and the best size."""

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

import modern
from conformance._claims.tables._read import Entry, spell_set
from conformance._claims.tables._vocabulary import MODEL
from conformance._tables.findings._conventions import NotCheckable
from conformance._tables.findings._selection import Contest, Search
from modern._internals import Floats, already_checked

MAX_RANKED = 14
"""The most candidates whose subsets are all ranked."""
_TIME_FOR_PROOF = 60.0


class Subsets(Search):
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
        earlier = [row for row in self._rows[: number - 1] if "model" not in row]
        place = int(row.get("place", 1 + sum(self._size(row) == size for row in earlier)))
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
        if not all(subset.optimal for subset in found.subsets.values()):
            raise NotCheckable("the search for the best subsets did not finish in a minute")
        return {
            len(best.selected): [frozenset(subset.selected) for subset in (best, *best.runners_up)]
            for best in found.subsets.values()
        }

    def _one_step(self, size: int, _: int) -> frozenset[int]:
        is_forward = self.options["search"] == "forward"
        if size == len(start := self.forced if is_forward else self.every):
            return start
        before = size - 1 if is_forward else size + 1
        printed = (self.columns(row["set"]) | self.forced for row in self._rows if "set" in row)
        held = next((subset for subset in printed if len(subset) == before), None)
        held = self._of_size(before) if held is None else held
        moves = self.every - held if is_forward else held - self.forced
        return min(
            (held ^ {j} for j in sorted(moves)), key=lambda subset: self.model(subset).rss[0]
        )

    def _rank(self, members: frozenset[int], printed: float) -> Contest:
        free = sorted(self.every - self.forced)
        if len(free) > MAX_RANKED:
            raise NotCheckable(f"we rank all subsets of at most {MAX_RANKED} candidates")

        def order() -> list[frozenset[int]]:
            subsets = (
                self.forced | set(added)
                for k in range(len(free) + 1)
                for added in combinations(free, k)
            )
            return sorted(subsets, key=lambda subset: self.model(subset).rss[0])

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
