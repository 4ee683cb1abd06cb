"""The best subset of a correlation matrix, by the other variables' mean R^2 or their least."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import comb
from typing import Any

import numpy as np

from conformance._grade.tasks import _data
from conformance._grade.tasks._base import (
    SLACK,
    Arguments,
    Ask,
    Checks,
    Problem,
    Task,
    Wrong,
    whole_numbers,
)
from conformance._grade.tasks._exact import condition, exact, residuals
from modern._internals import Floats

MAX_SUBSETS = 20_000

Subset = tuple[int, ...]


def _problem(name: str, kind: str, R: Floats, size: int) -> Problem:
    return Problem(name, kind, {"R": R.tolist(), "size": size})


class Subsets(Task):
    def __init__(self, criterion: str) -> None:
        self.criterion = criterion

    def problems(self, rng: np.random.Generator) -> Iterator[Problem]:
        yield _problem("idep's Example 1", "published", _data.published("idep-1"), 2)
        for name, R, sizes in (
            ("idepstep's Table 1", _data.published("idepstep"), (2, 4)),
            ("Duncan and Dunn's Subset-1", _data.published("duncan-dunn-1"), (1, 3)),
            ("Duncan and Dunn's Subset-2", _data.published("duncan-dunn-1", 1), (2, 3, 4)),
        ):
            for size in sizes:
                yield _problem(f"{name}, size {size}", "published", R, size)
        yield _problem("greedy search fails", "hard", _data.GREEDY_TRAP, 3)
        yield _problem("Longley", "hard", _data.correlations(_data.LONGLEY), 3)
        yield _problem("all subsets tie", "hard", (np.ones((4, 4)) + np.eye(4)) / 2, 2)
        for winner in (0, 2, 4):
            yield _problem(f"a near tie, won by {winner}", "hard", _data.near_tie(5, winner), 1)
        for number in range(24):
            p = 3 + number % 8
            R = _data.random_correlations(rng, p, 10 ** rng.uniform(-1, 0.5))
            size = (1, p - 1, *rng.integers(1, p, 4))[number % 6]
            yield _problem(f"random {number + 1}", "random", R, int(size))

    def call(self, f: Callable[..., Any], arguments: Arguments) -> Any:
        return f(np.array(arguments["R"], dtype=float), arguments["size"])

    def judge(self, arguments: Arguments, ask: Ask, checks: Checks) -> None:
        R, size = np.array(arguments["R"], dtype=float), arguments["size"]
        if not 0 < size < len(R) or comb(len(R), size) > MAX_SUBSETS:
            raise ValueError(
                f"size must leave a variable out, and give at most {MAX_SUBSETS:,} subsets"
            )
        np.linalg.cholesky(R)
        losses = _losses(R, size)
        loss, rational = losses[self.criterion], exact(R)
        allowed = SLACK * condition(R, range(len(R)))
        # Doubles are enough to rule out the subsets that are far behind.
        least = min(loss.values())
        rivals = [subset for subset in loss if loss[subset] <= least + 2 * allowed]
        best = min(rivals, key=lambda subset: self._exact_loss(rational, subset))
        got = whole_numbers("the subset", ask(arguments))
        chosen = tuple(sorted(got))
        checks.pattern["from 1"] = tuple(j - 1 for j in chosen) in rivals
        if chosen not in loss:
            wanted = f"{size} different numbers from 0 to {len(R) - 1}"
            raise Wrong(f"the subset should be {wanted}", list(best), got)
        behind = self._exact_loss(rational, chosen) - self._exact_loss(rational, best)
        if behind > allowed:
            other = next(
                other_loss for name, other_loss in losses.items() if name != self.criterion
            )
            checks.pattern |= {
                "other": other[chosen] <= min(other.values()) + allowed,
                "greedy": loss[chosen] <= loss[_forward(R, size, self.criterion)] + allowed,
                "near": behind < 1e-6,
            }
            measure = "mean" if self.criterion == "redundancy" else "least"
            scores = f"{1 - loss[chosen]:.10g}, and the best has {1 - loss[best]:.10g}"
            raise Wrong(f"the subset's {measure} R2 is {scores}", list(best), got)

    def _exact_loss(self, R: Any, subset: Subset) -> Fraction:
        left = residuals(R, subset, [j for j in range(len(R)) if j not in subset])
        return sum(left, Fraction(0)) / len(left) if self.criterion == "redundancy" else max(left)

    def cause(self, failed: Sequence[Checks], passed: Sequence[Checks]) -> str:
        other = "minimax" if self.criterion == "redundancy" else "redundancy"
        for pattern, cause in {
            "from 1": "The subsets are right if they are numbered from 1: number them from 0.",
            "near": "It misses only near ties: single precision, or a loose tolerance?",
            "other": f"Where it fails, it gives the best subset by the other criterion, {other}.",
            "greedy": "It does as well as forward selection, but misses the best: a greedy search?",
        }.items():
            if all(checks.pattern.get(pattern) for checks in failed):
                return cause
        return ""


def _left(R: Floats, subsets: Sequence[Subset]) -> dict[str, Floats]:
    """Return the mean and the largest residual that each subset leaves, in doubles."""
    inside = np.array(subsets)
    rows = R[inside]
    solved = np.linalg.solve(R[inside[:, :, None], inside[:, None, :]], rows)
    left = R.diagonal() - (rows * solved).sum(axis=1)
    np.put_along_axis(left, inside, 0.0, axis=1)
    return {
        "redundancy": left.sum(axis=1) / (len(R) - inside.shape[1]),
        "minimax": left.max(axis=1),
    }


def _losses(R: Floats, size: int) -> dict[str, dict[Subset, float]]:
    subsets = list(combinations(range(len(R)), size))
    return {
        criterion: dict(zip(subsets, losses.tolist(), strict=True))
        for criterion, losses in _left(R, subsets).items()
    }


def _forward(R: Floats, size: int, criterion: str) -> Subset:
    chosen: Subset = ()
    for _ in range(size):
        trials = [(*chosen, j) for j in range(len(R)) if j not in chosen]
        chosen = trials[int(np.argmin(_left(R, trials)[criterion]))]
    return tuple(sorted(chosen))
