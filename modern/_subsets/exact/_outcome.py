"""How a search ends, and what its caller is told."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from modern._data._messages import warn
from modern._subsets._describe import Describer
from modern._subsets._incumbents import Entry
from modern._subsets._problem import Problem
from modern._subsets._progress import OutOfTime
from modern._subsets._results import Subset


@dataclass(frozen=True)
class Outcome:
    """The best subsets found, and a lower bound on the loss of any subset."""

    entries: list[Entry]
    bound: float
    finished: bool


@contextmanager
def until_stopped() -> Iterator[None]:
    """Let the time limit or Ctrl-C end a search without losing what it has found."""
    try:
        yield
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        warn("the search was interrupted: the result is the best subset found so far")


def warn_if_fewer(outcome: Outcome, size: int) -> None:
    if (found := len(outcome.entries[0].subset)) < size:
        warn(f"only {found} of {size} variables were selected: the others depend on them")


def ranked(describer: Describer, outcome: Outcome) -> Subset:
    """Describe the best subset of an outcome, with its gap and its runners-up."""

    def describe(entry: Entry, **verdict: Any) -> Subset:
        return describer.found(entry, gap=_gap(describer.problem, entry, outcome.bound), **verdict)

    best, *others = outcome.entries
    return describe(best, optimal=outcome.finished, runners_up=tuple(map(describe, others)))


def _gap(problem: Problem, entry: Entry, bound: float) -> float:
    gap = entry.loss - bound
    if not problem.standardized:
        gap = gap and gap * problem.unit
    elif problem.criterion == "redundancy":
        chosen_targets = len(entry.subset) if problem.interdependence else 0
        gap /= max(len(problem.targets) - chosen_targets, 1)
    return max(float(gap), 0.0)
