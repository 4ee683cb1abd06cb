"""idep: `optind` and `res`, with defects I4 and I5 or without them."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from math import comb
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
from conformance._grade.tasks._exact import condition, exact, packed, residuals, symmetric
from conformance.translate._calling_sequences import expand
from legacy import Array, Ref
from modern._internals import Floats

MAX_SUBSETS = 200

_UNTOUCHED = -1.0  # what res holds on entry
_ROUNDED = 0.01  # how far a repair may move the residuals of a matrix that is not definite

Subset = tuple[int, ...]
Table = dict[Subset, list[Any]]


def _problem(
    name: str, kind: str, c: Any, n: int, r: int, sq: bool = False, prod: bool = False
) -> Problem:
    matrix = packed(np.array(c, dtype=float))
    results = {"optind": [0] * r, "res": [_UNTOUCHED] * (n + 1)}
    return Problem(name, kind, {"n": n, "r": r, "c": matrix, "sq": sq, "prod": prod, **results})


class Idep(Task):
    def problems(self, rng: np.random.Generator) -> Iterator[Problem]:
        yield _problem("Example 1", "published", _data.published("idep-1"), 3, 2)
        yield _problem("Example 2", "published", _data.published("idep-2"), 3, 1, True)
        yield _problem("Example 3", "published", _data.published("idep-3"), 3, 2, True, True)
        yield _problem("two variables", "hard", [[1, 0.6], [0.6, 1]], 2, 1)
        yield _problem("greedy search fails", "hard", _data.GREEDY_TRAP, 6, 3)
        yield _problem("Longley", "hard", _data.correlations(_data.LONGLEY), 7, 4)
        for winner in (0, 3):
            yield _problem(
                f"a near tie, won by {winner + 1}", "hard", _data.near_tie(4, winner), 4, 1
            )
        twice = [0, 0, 1, 2]
        yield _problem(
            "a pivot of 0", "hard", _data.published("idep-1")[np.ix_(twice, twice)], 4, 3
        )
        yield _problem("nothing below 1 (I4)", "hard", [[1, 0.9, 0], [0.9, 1, 0], [0, 0, 1]], 3, 1)
        yield _problem("barely below 1", "hard", [[1, 0.001], [0.001, 1]], 2, 1)
        yield _problem("covariances (I5)", "hard", _data.published("idepstep") * 0.5, 6, 2)
        for number in range(20):
            sq, prod = number % 2 == 1, number % 4 > 1
            n = int(rng.integers(3, 6 if prod else 8))
            r = int(rng.integers(1, min(n, 4 if prod else n))) if number < 16 else n - 1 - (n > 4)
            rows = expand(_data.observations(rng, 40, n).tolist(), sq, prod)
            yield _problem(
                f"random {number + 1}", "random", _data.correlations(rows), n, r, sq, prod
            )
        some = _problem("", "", _data.GREEDY_TRAP, 6, 2).arguments
        yield Problem("a combi of the caller's", "hard", some | {"combi": [[5, 6], [2, 3]]}, True)

    def call(self, f: Callable[..., Any], arguments: Arguments) -> Any:
        remaining = iter(arguments.get("combi", ()))

        def offer(n: int, r: int, ind: Array, first: Ref) -> None:
            first.value = (subset := next(remaining, None)) is None
            for i, number in enumerate(subset or (), 1):
                ind[i] = number

        n, r, c, sq, prod = (arguments[name] for name in ("n", "r", "c", "sq", "prod"))
        optind, res = Array.of([0] * r), Array.of([_UNTOUCHED] * (n + 1), lower=0)
        f(n, r, Array.of(c), sq, prod, offer if "combi" in arguments else legacy.comb1, optind, res)
        return {"optind": list(optind), "res": list(res)}

    def judge(self, arguments: Arguments, ask: Ask, checks: Checks) -> None:
        n, r, c = arguments["n"], arguments["r"], symmetric(arguments["c"])
        if not 0 < r < n or comb(n, r) > MAX_SUBSETS:
            raise ValueError(f"r must leave a variable out, and give at most {MAX_SUBSETS} subsets")
        offered = arguments.get("combi") or combinations(range(1, n + 1), r)
        terms = {tuple(subset): _terms(subset, arguments) for subset in offered}
        allowed = SLACK * max(condition(c, columns) for columns in terms.values())
        own, variances = _residuals(c, n, terms), [0, *exact(c.diagonal()[:n])]
        # The listing takes each variance to be 1. A repair may give shares, or own units.
        as_printed = _changed(own, lambda i, left: left + 1 - variances[i])
        in_own_units = _changed(own, lambda i, left: max(left, 0))
        as_shares = _changed(own, lambda i, left: max(left, 0) / variances[i])
        repaired = max(allowed, _ROUNDED * (np.linalg.eigvalsh(c)[0] < -1e-12))
        optind, res = outputs(ask(arguments), "optind", "res")
        if res is None or res in ([_UNTOUCHED] * (n + 1), [None] * (n + 1)):
            if _least(as_printed) < 1 - allowed:
                raise Wrong("optind and res were not assigned", _answer(as_printed))
            checks.traits["I4"] = "kept"
            return
        judge = partial(_judge, whole_numbers("optind", optind), res)
        checks.any_of(
            [
                ({"I5": "kept"}, partial(judge, as_printed, allowed)),
                ({"I5": "repaired"}, partial(judge, as_shares, repaired)),
                ({"I5": "repaired"}, partial(judge, in_own_units, repaired)),
            ]
        )
        if _least(as_printed) >= 1:
            checks.traits["I4"] = "repaired"


def _terms(subset: Subset, arguments: Arguments) -> list[int]:
    """Return the rows of c that predict, from 0: the subset, its squares and its products."""
    n, sq, prod = (arguments[name] for name in ("n", "sq", "prod"))
    orders = [1, *[1] * bool(sq), *[2] * bool(prod)]  # a square needs one variable, a product two
    every = [factors for order in orders for factors in combinations(range(1, n + 1), order)]
    return [row for row, factors in enumerate(every) if set(factors) <= set(subset)]


def _residuals(c: Floats, n: int, terms: dict[Subset, list[int]]) -> Table:
    """Return, for each subset, the residual of each variable; None for those in the subset."""
    rational, table = exact(c), {}
    for subset, predictors in terms.items():
        dropped = [j for j in range(n) if j + 1 not in subset]
        left = dict(zip(dropped, residuals(rational, predictors, dropped), strict=True))
        table[subset] = [left.get(j) for j in range(n)]
    return table


def _changed(table: Table, change: Callable[[int, Any], Any]) -> Table:
    """Return `res` for each subset: the largest residual, and then each variable's."""
    rows = {
        subset: [
            0 if residual is None else change(i, residual) for i, residual in enumerate(left, 1)
        ]
        for subset, left in table.items()
    }
    return {subset: [max(left), *left] for subset, left in rows.items()}


def _least(table: Table) -> Any:
    return min(res[0] for res in table.values())


def _answer(table: Table) -> dict[str, Any]:
    best = min(table, key=lambda subset: table[subset][0])
    return {"optind": list(best), "res": list(map(float, table[best]))}


def _judge(optind: list[int], res: Any, table: Table, allowed: float, checks: Checks) -> None:
    chosen = tuple(sorted(optind))
    if chosen not in table or table[chosen][0] > _least(table) + allowed:
        raise Wrong("optind is not the best subset", _answer(table), {"optind": optind, "res": res})
    checks.close("res", res, table[chosen], allowed)
