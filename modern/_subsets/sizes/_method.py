"""The exact, local and stepwise searches, each made to give a subset of every size."""

import time
from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from scipy.linalg.lapack import dposv

from modern._data._arguments import check_amount, check_count, check_option
from modern._data._messages import option
from modern._data._numbers import Floats, Indices
from modern._subsets._describe import Describer
from modern._subsets._partial import Partial
from modern._subsets._problem import Problem
from modern._subsets._progress import Clock, Progress
from modern._subsets._results import Subset
from modern._subsets.exact._all_sizes import check_threads, check_top, search_sizes
from modern._subsets.exact._outcome import Outcome, ranked
from modern._subsets.local._search import search_locally
from modern._subsets.stepwise._search import walk

OPTIONS = {
    "exact": ("top", "time_limit", "threads"),
    "stepwise": ("switch", "back_to", "start"),
    "local": ("time_limit", "seed"),
}
"""The searches, and the options that each one takes."""

Report = Callable[[Progress], None] | None


class Fit(NamedTuple):
    """What it takes to predict: the targets' standard coefficients on the columns `pivots`."""

    chosen: tuple[int, ...]
    pivots: tuple[int, ...]
    coefficients: Floats

    @classmethod
    def of(cls, state: Partial, targets: Indices) -> "Fit":
        return cls(state.chosen, state.pivots, state.coefficients(targets))

    @classmethod
    def given(cls, problem: Problem, chosen: tuple[int, ...], targets: Indices) -> "Fit":
        """Fit independent variables. If each is one column, none has to be passed over."""
        if not (chosen and problem.terms.linear):
            return cls.of(Partial.given(problem, chosen), targets)
        rows = problem.correlations.rows(chosen)
        _, b, _ = dposv(rows.take(chosen, axis=1), rows.take(targets, axis=1))
        return cls(chosen, chosen, b)


@dataclass(frozen=True)
class Method:
    """A search and its options. With `limit_each_size` every size has `time_limit` to itself."""

    name: str = "exact"
    top: int = 1
    time_limit: float | None = None
    threads: int | None = None
    switch: int = 0
    back_to: int | None = None
    start: Any = ()
    seed: int = 0
    limit_each_size: bool = False
    up_to: int = 0  # where a stepwise search turns back, if that is above the sizes wanted

    def __post_init__(self) -> None:
        check_option(self.name, option("method"), list(OPTIONS))
        check_top(self.top)
        check_count(self.switch, "switch", 0)
        check_count(self.seed, "seed", 0)
        check_threads(self.threads)
        if self.time_limit is not None:
            check_amount(self.time_limit, "time_limit")
        others = {name for taken in OPTIONS.values() for name in taken} - {*OPTIONS[self.name]}
        for setting in fields(self):
            if setting.name in others and getattr(self, setting.name) != setting.default:
                raise ValueError(
                    f"{option(setting.name)} does not apply to the {self.name} search: drop it, "
                    f"or change {option('method')}"
                )

    @property
    def layout(self) -> dict[str, Any]:
        """How the problem has to be posed."""
        return {"whole_matrix": self.name == "exact"}

    def check_suits(self, problem: Problem) -> None:
        """Refuse quotas that the search would not keep to."""
        if problem.quotas and self.name == "stepwise":
            raise ValueError(
                f"{option('groups')} does not apply to the stepwise search: drop it, "
                f"or change {option('method')}"
            )

    def subsets(
        self, problem: Problem, sizes: Sequence[int], report: Report, penalty: float | None = None
    ) -> tuple[dict[int, Subset], bool]:
        """Describe the best found of each size that the rank allows, and say if interrupted.

        With a `penalty` for each column, the exact search gives only the size that wins.
        """
        describer = Describer(problem)
        if self.name == "stepwise":
            held = self._walk(problem, sizes, report)
            wanted = [size for size in sizes if size in held] or [max(held)]
            return {size: describer.subset(held[size]) for size in wanted}, False
        found, interrupted = self._outcomes(problem, sizes, report, penalty)
        return {size: ranked(describer, found[size]) for size in sorted(found)}, interrupted

    def fits(
        self, problem: Problem, sizes: Sequence[int], targets: Indices, report: Report
    ) -> tuple[list[Fit], bool]:
        """Fit `targets` at each of `sizes`, or a smaller, and say whether none was cut short."""
        reachable = sorted({min(size, problem.largest_size) for size in sizes})
        if self.name == "stepwise":
            walked = self._walk(problem, reachable, report)
            held, finished = {k: Fit.of(state, targets) for k, state in walked.items()}, True
        else:
            found, interrupted = self._outcomes(problem, reachable, report, None)
            if interrupted:
                raise KeyboardInterrupt
            held = {
                k: Fit.given(problem, outcome.entries[0].subset, targets)
                for k, outcome in found.items()
            }
            finished = self.name == "local" or all(outcome.finished for outcome in found.values())
        found_sizes = sorted(held)
        return [held[found_sizes[max(bisect(found_sizes, k) - 1, 0)]] for k in sizes], finished

    def _outcomes(
        self, problem: Problem, sizes: Sequence[int], report: Report, penalty: float | None
    ) -> tuple[dict[int, Outcome], bool]:
        """Return the outcomes by size, and whether the user interrupted the search."""
        if self.name == "local":
            return self._locally(problem, sizes, report)
        apart = self.limit_each_size and self.time_limit is not None and penalty is None
        outcomes: dict[int, Outcome] = {}
        for together in ([size] for size in sizes) if apart else [sizes]:
            clock = Clock(self.time_limit, report)
            found = search_sizes(problem, together, self.top, self.threads, clock, penalty=penalty)
            outcomes |= found
            if not clock.expired and not all(outcome.finished for outcome in found.values()):
                return outcomes, True
        return outcomes, False

    def _locally(
        self, problem: Problem, sizes: Sequence[int], report: Report
    ) -> tuple[dict[int, Outcome], bool]:
        """Search one size after another, sharing the time that is left among those to come."""
        outcomes, began = {}, time.monotonic()
        for i, size in enumerate(sizes):
            limit = self.time_limit
            if limit is not None and not self.limit_each_size:
                limit = max(limit - (time.monotonic() - began), 0.0) / (len(sizes) - i)
            clock = Clock(limit, report)
            outcome = search_locally(problem, size, None, self.seed, clock)
            outcomes[found := len(outcome.entries[0].subset)] = outcome
            if clock.status and clock.status().done < 1 and not clock.expired:
                return outcomes, True
            if found < size:
                break
        return outcomes, False

    def _walk(self, problem: Problem, sizes: Sequence[int], report: Report) -> dict[int, Partial]:
        """Return the set last held at each size."""
        largest = max(*sizes, self.up_to)
        states = walk(problem, largest, self.switch, self.back_to, self.start, report)
        return {len(state.chosen): state for state in states}
