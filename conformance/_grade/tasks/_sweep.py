"""The sweep operator, in any one of its four usual sign conventions.

A problem sweeps a symmetric matrix on k, and then on each later variable in turn. Each call is
given the exact result of the one before, rounded, so that only its own error counts.
"""

from collections.abc import Callable, Iterator
from functools import reduce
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
    numbers,
)
from conformance._grade.tasks._exact import exact, swept
from modern._internals import Floats

CONVENTIONS = {
    "1/d on the pivot, row/d, -column/d": (1, 1, -1),
    "1/d on the pivot, -row/d, column/d": (1, -1, 1),
    "-1/d on the pivot, row/d, column/d": (-1, 1, 1),
    "-1/d on the pivot, -row/d, -column/d": (-1, -1, -1),
}
"""The first is Duncan and Dunn's, and the last two are idepstep's formulae (5) and (6)."""


def _problem(name: str, kind: str, A: Any, k: int) -> Problem:
    matrix = np.array(A, dtype=float)
    return Problem(name, kind, {"A": ((matrix + matrix.T) / 2).tolist(), "k": k})


class Sweep(Task):
    def problems(self, rng: np.random.Generator) -> Iterator[Problem]:
        yield _problem("idep's Example 1", "published", _data.published("idep-1"), 0)
        yield _problem("idepstep's Table 1", "published", _data.published("idepstep"), 2)
        yield _problem(
            "Duncan and Dunn's Subset-1", "published", _data.published("duncan-dunn-1"), 0
        )
        yield _problem("two by two", "hard", [[3, 2], [2, 5]], 0)
        yield _problem("whole numbers", "hard", [[4, 2, -1], [2, 7, 3], [-1, 3, 9]], 1)
        yield _problem("zeros", "hard", [[3, 0, 1], [0, 7, 0], [1, 0, 5]], 1)
        yield _problem("Longley", "hard", np.cov(_data.LONGLEY, rowvar=False) * 15, 0)
        yield _problem("Hilbert", "hard", 1 / (np.arange(5)[:, None] + np.arange(5) + 1), 0)
        for number in range(12):
            p = 2 + number % 6
            x = _data.observations(rng, 3 * p, p) * 10 ** rng.uniform(-1, 2, p)
            yield _problem(f"random {number + 1}", "random", x.T @ x, int(rng.integers(p)))

    def call(self, f: Callable[..., Any], arguments: Arguments) -> Any:
        A = np.array(arguments["A"], dtype=float)
        result = f(A, arguments["k"])
        return A if result is None else result

    def judge(self, arguments: Arguments, ask: Ask, checks: Checks) -> None:
        A, first = np.array(arguments["A"], dtype=float), arguments["k"]
        if not 0 <= first < len(A) or A.shape != (len(A), len(A)):
            raise ValueError("A must be square, and k one of its rows")
        order = [*range(first, len(A)), *range(first)]
        reduce(swept, order, exact(A))  # a singular matrix is refused before anything is asked
        for k in order:
            plain = swept(exact(A), k, (1, 1, 1)).astype(float)
            got = ask({"A": A.tolist(), "k": k})
            name = checks.traits.get("convention") or _nearest(got, plain, k)
            expected = _signed(plain, k, CONVENTIONS[name])
            allowed = SLACK * (abs(A) + abs(np.outer(A[:, k], A[k]) / A[k, k]))
            allowed[k], allowed[:, k] = SLACK * abs(plain[k]), SLACK * abs(plain[:, k])
            what = f"A swept on {k}" + " (after earlier sweeps)" * (k != first)
            try:
                checks.close(what, got, expected, allowed)
            except Wrong as wrong:
                wrong.cause = _slip(wrong.got, expected, A, k) if checks.closest > 1 else ""
                raise
            if np.delete(plain[k], k).any():  # or else two conventions would fit
                checks.traits["convention"] = name
            A = expected


def _signed(plain: Floats, k: int, signs: tuple[int, int, int]) -> Floats:
    result = plain.copy()
    result[k] *= signs[1]
    result[:, k] *= signs[2]
    result[k, k] = signs[0] * plain[k, k]
    return result


def _nearest(got: Any, plain: Floats, k: int) -> str:
    """Return the convention whose signs the answer has in most places."""
    try:
        signs = np.sign(numbers("", got, plain))
    except Wrong:
        return next(iter(CONVENTIONS))
    agreeing = {
        name: (signs == np.sign(_signed(plain, k, convention))).sum()
        for name, convention in CONVENTIONS.items()
    }
    return max(agreeing, key=agreeing.__getitem__)


def _slip(got: Any, expected: Floats, A: Floats, k: int) -> str:
    """Say which parts of the matrix are plainly wrong, and what usually does that."""
    values = np.array(got)
    is_wrong = ~np.isclose(values, expected, rtol=1e-4, atol=1e-4 * abs(expected).min())
    cross = np.zeros(A.shape, dtype=bool)
    cross[k] = cross[:, k] = True
    if not is_wrong.any():
        return ""
    if np.array_equal(values, A):
        return "The matrix came back unchanged."
    if not np.allclose(A, A.T):
        return "It goes wrong once a sweep has left the matrix unsymmetric: is symmetry assumed?"
    if np.allclose(abs(values), abs(expected), rtol=1e-4):
        return (
            "Only signs are wrong. They fit none of the four conventions, or not always the same."
        )
    if is_wrong.sum() == 1 and is_wrong[k, k]:
        return "Only the pivot is wrong: it should become 1/d or -1/d, where d is its old value."
    if not is_wrong[~cross].any():
        return (
            "Only the pivot's row or column is wrong. Both should be their old values divided by "
            "the old pivot: were they overwritten first?"
        )
    if not is_wrong[cross].any():
        return (
            "The pivot's row and column are right, and the rest is not. Is the rest updated from "
            "entries that have already been changed?"
        )
    return ""
