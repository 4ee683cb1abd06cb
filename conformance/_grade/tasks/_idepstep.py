"""idepstep: `ind`, `a` and the calls of its procedures, with defects S4 and S6 or without them.

What the lost page of the listing (S2) decides is not graded, beyond what the paper says of it.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import islice, product
from typing import Any

import numpy as np

import legacy
from conformance._grade.tasks import _data
from conformance._grade.tasks._base import (
    SLACK,
    Arguments,
    Ask,
    Checks,
    Problem,
    Task,
    Wrong,
    outputs,
    whole_numbers,
)
from conformance._grade.tasks._exact import Exact, condition, exact, packed, swept, symmetric
from legacy import Array

MAX_VARIABLES = 12

_MAX_PATHS = 200
_BIG_NUMBER = 10**23
_OBLIGATORY, _ADDED, _ELIMINATED, _SUMMARY = 2, 1, -1, 3

Members = frozenset[int]
Path = tuple[tuple[int, int, Members], ...]
"""For each pivot: its flag, its variable from 0, and the representatives after it."""


def _problem(
    name: str, kind: str, a: Any, sizes: tuple[int, int], obligatory: Any = (), eps: float = 1e-10
) -> Problem:
    p = len(a)
    marks = [int(i in obligatory) for i in range(1, p + 1)]
    given = {"p": p, "a": packed(np.array(a, dtype=float)), "nr": list(range(1, p + 1))}
    return Problem(name, kind, given | {"ind": [len(obligatory), *marks, *sizes], "eps": eps})


class Idepstep(Task):
    def problems(self, rng: np.random.Generator) -> Iterator[Problem]:
        table1, small = _data.published("idepstep"), _data.published("idep-1")
        yield _problem("Table 1", "published", table1, (5, 2), (3, 5))
        yield _problem("one of three", "hard", small, (1, 1))
        stale = _problem("marks to be ignored, since ind[0] is 0", "hard", table1, (2, 2))
        stale.arguments["ind"][1:6] = [1, 0, 1, 0, 1]
        yield stale
        yield _problem("no move", "hard", table1, (2, 2), (1, 4))
        yield _problem("eliminations alone", "hard", table1, (0, 1), (1, 2, 4))
        yield _problem("more obligatory than asked for", "hard", table1, (1, 1), (2, 3))
        yield _problem("down to none", "hard", np.cov(_data.LONGLEY[:, 2:5].T), (2, 0))
        yield _problem("Longley", "hard", _data.correlations(_data.LONGLEY), (5, 2))
        for winner in (0, 3):
            yield _problem(
                f"a near tie, won by {winner + 1}", "hard", _data.near_tie(4, winner), (1, 1)
            )
        twice = np.ix_([0, 0, 1, 2, 3], [0, 0, 1, 2, 3])
        yield _problem("a dependent obligatory variable", "hard", table1[twice], (2, 2), (1, 2))
        yield _problem("every variable (S4)", "hard", small, (3, 3))
        yield _problem("a perfect predictor (S4)", "hard", np.outer([1, 2, 4], [1, 2, 4]), (1, 1))
        yield _problem("large sums of squares", "hard", table1 * 2.0**75, (3, 3))
        yield _problem("sums of squares above 1e23 (S6)", "hard", table1 * 2.0**78, (2, 2))
        for number in range(24):
            p = int(rng.integers(3, 8))
            a = _data.random_correlations(rng, p)
            scale = 10 ** rng.uniform(-0.3, 0.6, p) if number % 2 else np.ones(p)
            up_to = int(rng.integers(1, p))
            obligatory = rng.permutation(p)[: min(number % 3, up_to)] + 1
            eps = float(rng.uniform(0.2, 1.5)) if number % 8 > 4 else 1e-10
            sizes = up_to, int(rng.integers(1, up_to + 1))
            a = a * np.outer(scale, scale)
            yield _problem(f"random {number + 1}", "random", a, sizes, obligatory, eps)

    def call(self, f: Callable[..., Any], arguments: Arguments) -> Any:
        a, ind = Array.of(arguments["a"]), Array.of(arguments["ind"], lower=0)
        pivots, reports = [], []

        def onestep(q: int, v: float, p: int, c: Array) -> None:
            pivots.append([q, v])
            legacy.onestep(q, v, p, c)

        def outrepr(p: int, nr: Array, m: int, flag: float, ind: Array, residuals: Array) -> None:
            is_due = pivots and flag != _OBLIGATORY
            left = [residuals[i] if is_due and ind[i] == 0 else None for i in range(1, p + 1)]
            reports.append({"m": m, "flag": flag, "ind": list(ind)[: p + 1], "residuals": left})

        f(arguments["p"], a, Array.of(arguments["nr"]), ind, arguments["eps"], onestep, outrepr)
        return {"ind": list(ind), "a": list(a), "onestep": pivots, "outrepr": reports}

    def judge(self, arguments: Arguments, ask: Ask, checks: Checks) -> None:
        if arguments["p"] > MAX_VARIABLES:
            raise ValueError(f"p may be at most {MAX_VARIABLES}")
        search = _Search(arguments)
        paths = [
            ({"S4": s4, "S6": s6}, path)
            for s4, s6 in product(("kept", "repaired"), repeat=2)
            for path in islice(search.paths(s4 == "kept", s6 == "kept"), _MAX_PATHS)
        ]
        result = ask(arguments)
        checks.any_of([(traits, partial(search.judge, path, result)) for traits, path in paths])


class _Search:
    """The moves that the method allows, in exact arithmetic. A near tie allows several."""

    def __init__(self, arguments: Arguments) -> None:
        self.given, self.ind = symmetric(arguments["a"]), arguments["ind"]
        self.p, self.eps = len(self.given), Fraction(arguments["eps"])
        self.up_to, self.down_to = self.ind[self.p + 1 :]
        self.pivoted = cache(self._pivoted)
        self.scale = np.sqrt(self.given.diagonal())

    def _pivoted(self, members: Members) -> Exact:
        if not members:
            return exact(self.given)
        return swept(self.pivoted(members - {max(members)}), max(members))

    def left(self, members: Members) -> dict[int, Fraction]:
        """Return the residual of each variable that is no representative."""
        return {j: self.pivoted(members)[j, j] for j in range(self.p) if j not in members}

    def error(self, path: Path) -> float:
        """Return the error allowed after some pivots, as a share of the variances."""
        return SLACK * max([1.0, *(condition(self.given, sorted(step[2])) for step in path)])

    def paths(self, has_s4: bool, has_s6: bool) -> Iterator[Path]:
        entered: Path = ()
        for j in range(self.p):
            members = _last(entered)
            if self.ind[0] and self.ind[j + 1] == 1 and self.pivoted(members)[j, j] > self.eps:
                entered += ((_OBLIGATORY, j, members | {j}),)
        for added in self._moves(entered, _ADDED, has_s4, has_s6):
            yield from self._moves(added, _ELIMINATED, has_s4, has_s6)

    def _moves(self, path: Path, flag: int, has_s4: bool, has_s6: bool) -> Iterator[Path]:
        members = _last(path)
        is_due = len(members) < self.up_to if flag == _ADDED else len(members) > self.down_to
        scores = {}
        for j in range(self.p) if is_due else ():
            if (j in members) == (flag == _ELIMINATED) and flag * self.pivoted(members)[
                j, j
            ] > self.eps:
                score = max(self.left(members ^ {j}).values(), default=Fraction(0))
                if not (has_s4 and score <= 0) and not (has_s6 and score >= _BIG_NUMBER):
                    scores[j] = score
        if not scores:
            yield path
        for j, score in scores.items():
            longer = (*path, (flag, j, members ^ {j}))
            if score <= min(scores.values()) + self.error(longer) * self.scale.max() ** 2:
                yield from self._moves(longer, flag, has_s4, has_s6)

    def judge(self, path: Path, result: Any, checks: Checks) -> None:
        ind, a = outputs(result, "ind", "a")
        ind, members, error = whole_numbers("ind", ind), _last(path), self.error(path)
        if "outrepr" in result:
            self._judge_calls(path, result, checks)
        checks.equal("ind from 1 on", ind[1:], [*self._marks(members), self.up_to, self.down_to])
        top = max([0, *(len(step[2]) for step in path)])
        ends_short = len(members) > self.down_to if top > self.down_to else top < self.up_to
        if path and not (ends_short and ind[0] == 0):  # the listing clears it if it finds no move
            self._judge_worst("ind[0]", ind[0], members, error)
        scale = np.where(self._marks(members), 1 / self.scale, self.scale)
        pivoted = self.pivoted(members).astype(float)
        allowed = (
            error * np.outer(scale, scale) * abs(pivoted / np.outer(scale, scale)).max(initial=1)
        )
        checks.close("a", a, packed(pivoted), packed(allowed))

    def _judge_calls(self, path: Path, result: dict[str, Any], checks: Checks) -> None:
        due = [(flag, j + 1, members) for flag, j, members in path]
        pivots = [[m, -1 if flag == _ELIMINATED else 1] for flag, m, _ in due]
        checks.equal("the list of onestep's q and v", result.get("onestep", pivots), pivots)
        if self.ind[0]:
            entered = sum(flag == _OBLIGATORY for flag, _, _ in path)
            due.insert(entered, (_SUMMARY, 0, _last(path[:entered])))
        calls = result["outrepr"] if isinstance(result["outrepr"], list) else [None]
        reports = [outputs(call, "m", "flag", "ind", "residuals") for call in calls]
        made = [[0 if flag == _SUMMARY else m, flag] for m, flag, _, _ in reports]
        checks.equal("the list of outrepr's m and flag", made, [[m, flag] for flag, m, _ in due])
        error = self.error(path)
        for number, ((flag, _, members), report) in enumerate(zip(due, reports, strict=True), 1):
            if flag != _OBLIGATORY and (members or flag != _SUMMARY):
                at, left = f"at outrepr's call {number}", self.left(members)
                ind = whole_numbers(f"ind {at}", report[2])
                checks.equal(f"ind from 1 on, {at},", ind[1 : self.p + 1], self._marks(members))
                self._judge_worst(f"ind[0] {at}", ind[0], members, error)
                shown = dict(enumerate(report[3] if isinstance(report[3], list) else []))
                got, allowed = [shown.get(j) for j in left], error * self.scale[list(left)] ** 2
                checks.close(f"the residuals {at}", got, list(left.values()), allowed)

    def _judge_worst(self, what: str, got: int, members: Members, error: float) -> None:
        left = self.left(members)
        worst = max(left.values(), default=0)
        margin = error * self.scale.max() ** 2
        right = [j + 1 for j in left if left[j] >= worst - margin] + [0] * bool(worst <= margin)
        if got not in right:
            raise Wrong(f"{what} is not the worst represented variable", right[0], got)

    def _marks(self, members: Members) -> list[int]:
        return [int(j in members) for j in range(self.p)]


def _last(path: Path) -> Members:
    return path[-1][2] if path else frozenset()
