"""Least squares: the coefficients, intercept first.

The error allowed is the first-order effect of changing X and y by SLACK times their norms (Higham,
Accuracy and Stability of Numerical Algorithms, chapter 20), taken for each coefficient. So any
backward-stable method passes, whether or not it scales the columns. Every problem is of full rank
by a wide margin, lest a method's own test for dependence decide.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.linalg import norm

from conformance._grade.tasks import _data
from conformance._grade.tasks._base import SLACK, Arguments, Ask, Checks, Problem, Task, Wrong
from conformance._grade.tasks._exact import exact, swept
from modern._internals import Floats


def _problem(name: str, kind: str, X: Any, y: Any) -> Problem:
    rows = np.array(X, dtype=float).reshape(len(y), -1)
    return Problem(name, kind, {"X": rows.tolist(), "y": np.array(y, dtype=float).tolist()})


class Regression(Task):
    def problems(self, rng: np.random.Generator) -> Iterator[Problem]:
        oxygen, layout = _data.published("g02eef"), _data.published("g02ddf")
        yield _problem("G02EEF's example", "published", oxygen[:, :-1], oxygen[:, -1])
        yield _problem("G02DDF's example", "published", layout[:, 1:-1], layout[:, -1])
        yield _problem("a line through four points", "hard", [1, 2, 4, 7], [2, 3, 7, 9])
        yield _problem("as many terms as rows", "hard", [[1, 4], [2, 1], [5, 3]], [1, 7, 3])
        yield _problem("Longley", "hard", _data.LONGLEY[:, :-1], _data.LONGLEY[:, -1])
        powers = np.arange(21.0)[:, None] ** np.arange(1, 6)
        yield _problem("Wampler 1", "hard", powers, 1 + powers.sum(axis=1))
        yield _problem("Wampler 2", "hard", powers, 1 + powers @ 0.1 ** np.arange(1, 6))
        lauchli = np.r_[np.ones((1, 3)), 2e-6 * np.eye(3), np.zeros((2, 3))]
        yield _problem("Läuchli", "hard", lauchli, 0.7 + lauchli @ [1.1, -2.3, 3.7])
        steps = np.arange(8) / 7
        yield _problem("a large mean", "hard", 1e5 + steps, 0.3 + 1.9 * steps)
        yield _problem("a tiny response", "hard", [1, 2, 4, 7], [2e-12, 3e-12, 7e-12, 9e-12])
        rows = np.arange(1500)
        yield _problem("many rows", "hard", rows % 17, rows % 17 + rows // 100)
        for number in range(20):
            p = int(rng.integers(1, 7))
            n, noise = p + int(rng.integers(5, 30)), 10.0 ** -(number % 5)
            X = _data.observations(rng, n, p, noise) + rng.normal(size=p)
            X *= 10 ** rng.uniform(-1, 1, p)
            y = rng.normal() + X @ rng.normal(size=p) + noise**2 * rng.normal(size=n)
            yield _problem(f"random {number + 1}", "random", X, y)

    def call(self, f: Callable[..., Any], arguments: Arguments) -> Any:
        return f(np.array(arguments["X"], dtype=float), np.array(arguments["y"], dtype=float))

    def judge(self, arguments: Arguments, ask: Ask, checks: Checks) -> None:
        y = np.array(arguments["y"], dtype=float)
        design = np.c_[np.ones(len(y)), arguments["X"]]
        columns = exact(np.c_[design, y])
        products = columns.T @ columns
        for k in range(design.shape[1]):
            products = swept(products, k)
        solved = products.astype(float)
        b, inverse, residual = solved[:-1, -1], -solved[:-1, :-1], np.sqrt(solved[-1, -1])
        size = norm(design, 2)
        by_fit = np.sqrt(inverse.diagonal()) * (norm(y) + size * norm(b))
        by_squares = norm(inverse, axis=1) * size
        got = ask(arguments)
        try:
            checks.close("the coefficients", got, b, SLACK * (by_fit + by_squares * residual))
        except Wrong as wrong:
            if checks.closest > 1:
                values = np.array(wrong.got)
                wrong.cause = _slip(values, b, design, y)
                squared = SLACK * by_squares * (norm(y) + size * norm(b))
                checks.pattern["squared"] = (abs(values - b) <= squared).all()
            elif isinstance(got, list) and len(got) == len(b) - 1:
                wrong.cause = "X has no column of ones: add it, and return its coefficient first."
            raise

    def cause(self, failed: Sequence[Checks], passed: Sequence[Checks]) -> str:
        # An explicit inverse can lose more still, on the hardest problems.
        squared = sum(bool(checks.pattern.get("squared")) for checks in failed)
        if len(passed) > 3 and squared >= 0.75 * len(failed):
            return "It loses digits as the square of the condition number: normal equations?"
        return super().cause(failed, passed)


def _slip(got: Floats, b: Floats, design: Floats, y: Floats) -> str:
    """Recognize an answer that is right for another question."""

    def is_near(other: Floats) -> bool:
        return bool(np.allclose(got, other, rtol=1e-4, atol=0))

    if is_near(b):
        return ""
    if is_near(np.roll(b, -1)):
        return "The intercept stands last, and should stand first."
    means = design[:, 1:].mean(axis=0)
    centred = [
        np.r_[y.mean() - means @ slopes, slopes]
        for slopes in _truncated(design[:, 1:] - means, y - y.mean())
    ]
    if any(map(is_near, centred + _truncated(design, y))):
        return "It takes a small singular value for 0: is its tolerance for the rank too large?"
    return ""


def _truncated(matrix: Floats, y: Floats) -> list[Floats]:
    """Return the solutions that leave out one or more of the smallest singular values."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    return list(np.cumsum(right * (y @ left / values)[:, None], axis=0)[:-1])
