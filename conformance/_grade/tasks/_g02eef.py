"""G02EEF: a whole selection, call by call, each given the outputs of the one before.

Only what the document or its example settles is graded. So the order of FREE, the signs in Q, the
reflectors and P are not, nor is the tolerance for dependence, nor error 7.
"""

import inspect
from collections.abc import Callable, Iterator
from functools import cache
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
    numbers,
    outputs,
)
from conformance._grade.tasks._exact import Exact, exact, swept
from legacy import Array, Matrix, Ref

MAX_VARIABLES = 12

_PARAMETERS = inspect.signature(legacy.g02eef).parameters
_INPUTS = ("x", "name", "isx", "y", "wt")
_PADDING = 1e30  # in the rows of X beyond N


def _arguments(x: Any, y: Any, spare: int = 0, **changes: Any) -> Arguments:
    """Return the 29 arguments of a first call. X and Q have `spare` rows more than they need."""
    n, m = np.shape(x)
    maxip = changes.get("maxip", m + 1)
    given = {
        **dict.fromkeys(("istep", "nterm", "idf", "ifr"), 0),
        **dict.fromkeys(("chrss", "f", "rss"), 0.0),
        **dict.fromkeys(("model", "free"), [""] * maxip),
        **{"n": n, "m": m, "ldx": n + spare, "ldq": n + 2 * spare, "maxip": maxip, "ifail": 1},
        **{"mean": "M", "weight": "U", "fin": 2.0, "addvar": False, "newvar": ""},
        "x": np.r_[x, np.full((spare, m), _PADDING)].tolist(),
        "y": np.array(y, dtype=float).tolist(),
        "wt": [-1.0] * n,  # which must not be read without weights
        "name": [f"X{j}" for j in range(1, m + 1)],
        "isx": [1] * m,
        "exss": [0.0] * maxip,
        "q": np.zeros((n + 2 * spare, maxip + 2)).tolist(),
        "p": [0.0] * max(maxip + 1, m),
        "wk": [0.0] * 2 * maxip,
    }
    return {name: (given | changes)[name] for name in _PARAMETERS}


class G02eef(Task):
    def problems(self, rng: np.random.Generator) -> Iterator[Problem]:
        oxygen, longley = _data.published("g02eef"), _data.LONGLEY
        example = _arguments(oxygen[:, :6], oxygen[:, 6], isx=[0, 1, 1, 1, 1, 2])
        yield Problem("the document's example", "published", example)
        x, y = oxygen[:6, 1:4] / 100, oxygen[:6, 6]
        twins = np.c_[x[:, 0], x[:, 0] + 1e-9 * x[:, 1], x[:, 2]]
        parts = longley[:6, 2:4]
        long = _data.observations(np.random.default_rng(0), 140, 3)
        for name, arguments in {
            "one variable": _arguments(x[:3, :1], y[:3], fin=0.0),
            "two rows": _arguments(x[:2, :1], y[:2], fin=0.0, mean="Z", maxip=1),
            "Longley": _arguments(longley[:, :-1], longley[:, -1]),
            "a large mean": _arguments(x + 1e6, y, fin=0.0),
            "Läuchli": _arguments(np.r_[[[0.5, 0.5]], 1e-7 * x[:4, :2]], y[:5], mean="Z", fin=0.0),
            "a near tie": _arguments(twins[:, :2], y, isx=[1, 1], fin=1e9),
            "a nearly dependent variable": _arguments(twins, y, isx=[2, 2, 1]),
            "a column of zeros": _arguments(x * [0, 1, 1], y, fin=0.0),
            "140 rows": _arguments(long[:, :2], long[:, 2]),
            "weights": _arguments(x, y, weight="W", wt=[1.0, 2, 4, 3, 1, 0.5]),
            "a weight of zero": _arguments(x, y, weight="W", wt=[1.0, 1, 0, 1, 1, 1]),
            "lower case": _arguments(x, y, mean="m", weight="w", wt=[1.0, 2, 0, 3, 1, 0.5]),
            "error 1: N": _arguments(x, y, n=0),
            "error 1: M": _arguments(x, y, m=0),
            "error 1: LDX": _arguments(x, y, ldx=5),
            "error 1: LDQ": _arguments(x, y, ldq=5),
            "error 1: ISTEP": _arguments(x, y, istep=-1),
            "error 1: NTERM": _arguments(x, y, istep=1, rss=1.0),
            "error 1: RSS": _arguments(x, y, istep=1, nterm=1, rss=-1.0),
            "error 1: FIN": _arguments(x, y, fin=-0.5),
            "error 1: MEAN": _arguments(x, y, mean="X"),
            "error 1: WEIGHT, with IFAIL = -1": _arguments(x, y, weight="X", ifail=-1),
            "error 2: the first weight": _arguments(x, y, weight="W", wt=[-0.5] + [1.0] * 5),
            "error 2: the last weight": _arguments(x, y, weight="W", wt=[1.0] * 5 + [-0.5]),
            "error 3: by weights": _arguments(x, y, weight="W", wt=[1.0, 1, 0, 0, 0, 0]),
            "error 3: by forcing": _arguments(x[:3], y[:3], isx=[2, 2, 1]),
            "error 4: the first ISX": _arguments(x, y, isx=[-1, 1, 1]),
            "error 4: the last ISX": _arguments(x, y, isx=[1, 1, -1]),
            "error 4: no variable": _arguments(x, y, isx=[0, 0, 0]),
            "error 4: MAXIP": _arguments(x, y, maxip=3),
            "error 5: a copy": _arguments(x[:, [0, 0, 1]], y, isx=[2, 2, 1]),
            "error 5: a sum": _arguments(
                np.c_[x[:, 0], parts, parts.sum(axis=1)], y, isx=[1, 2, 2, 2]
            ),
            "error 5: zeros": _arguments(x * [0, 1, 1], y, isx=[2, 1, 1]),
            "error 6": _arguments(x, y, isx=[2, 0, 2]),
        }.items():
            yield Problem(name, "hard", arguments)
        for number in range(16):
            yield Problem(f"random {number + 1}", "random", _random(rng, number))

    def call(self, f: Callable[..., Any], arguments: Arguments) -> Any:
        hold: dict[Any, Any] = {Ref: Ref, Array: Array.of, Matrix: Matrix.of}
        given = {
            name: hold.get(parameter.annotation, lambda value: value)(arguments[name])
            for name, parameter in _PARAMETERS.items()
        }
        f(*given.values())
        return {
            name: value.value if isinstance(value, Ref) else list(value)
            for name, value in given.items()
            if isinstance(value, Ref | Array | Matrix) and name not in _INPUTS
        }

    def judge(self, arguments: Arguments, ask: Ask, checks: Checks) -> None:
        if errors := _errors_on_entry(arguments):
            return _judge_error(ask(arguments), errors, "the call")
        if arguments["istep"] or arguments["m"] > MAX_VARIABLES:
            raise ValueError(f"a problem starts with ISTEP = 0, and M is at most {MAX_VARIABLES}")
        selection, state = _Selection(arguments), arguments
        while not (errors := selection.errors()):
            step, fin, result = state["istep"] + 1, state["fin"], ask(state)
            checks.equal(f"IFAIL at step {step}", outputs(result, "ifail")[0], 0)
            kept = {name: state[name] for name in (*_INPUTS, "fin", "ifail")}
            state = {name: result.get(name, state[name]) for name in state} | kept
            checks.equal(f"ISTEP at step {step}", state["istep"], step)
            if not selection.judge_step(state, checks):
                if not fin or not selection.model:
                    return None
                state["fin"] = 0.0  # the document lets FIN change, so go on to the end
        return _judge_error(ask(state), errors, f"step {state['istep'] + 1}")


def _random(rng: np.random.Generator, number: int) -> Arguments:
    m, has_mean = int(rng.integers(2, 6)), number % 4 != 1
    n = int(rng.integers(4, m + 4) if number % 4 == 3 else rng.integers(m + 6, 20))
    x = (_data.observations(rng, n, m) + rng.normal(size=m)) * 10 ** rng.uniform(-1, 1, m)
    y = x @ (rng.normal(size=m) * rng.integers(2, size=m) / x.std(axis=0)) + rng.normal(size=n)
    isx = rng.permutation([1, *rng.choice([0, 1, 1, 2, 3], m - 1)]).tolist()
    changes = {"mean": "MZ"[not has_mean], "isx": isx, "fin": float(rng.choice([0, 1, 2, 4]))}
    if number % 3 == 0:
        weights = rng.uniform(0.2, 3, n) * (rng.permutation(n) > 1)
        changes |= {"weight": "W", "wt": weights.tolist()}
    maxip = int(np.count_nonzero(isx)) + has_mean + number % 2
    return _arguments(x, y, number % 3, maxip=maxip, **changes)


def _errors_on_entry(given: Arguments) -> set[int]:
    """Return those of errors 1, 2 and 4 that section 6 of the document allows."""
    n, istep, isx = given["n"], given["istep"], given["isx"]
    mean, weight = given["mean"].upper(), given["weight"].upper()
    is_bad = n < 2 or given["m"] < 1 or min(given["ldx"], given["ldq"]) < n or given["fin"] < 0
    is_lost = istep < 0 or (istep > 0 and (given["nterm"] == 0 or given["rss"] <= 0))
    used = sum(mark > 0 for mark in isx)
    conditions = {
        1: is_bad or is_lost or mean not in ("M", "Z") or weight not in ("U", "W"),
        2: weight == "W" and min(given["wt"]) < 0,
        4: min(isx) < 0 or not used or given["maxip"] < used + (mean == "M"),
    }
    return {code for code, holds in conditions.items() if holds}


def _judge_error(result: Any, errors: set[int], when: str) -> None:
    if (ifail := outputs(result, "ifail")[0]) not in list(errors):
        raise Wrong(f"IFAIL after {when} is wrong", min(errors), ifail)


class _Selection:
    """The state of one selection, from the exact products of y, any mean, and the variables."""

    def __init__(self, given: Arguments) -> None:
        self.n, has_mean = given["n"], given["mean"].upper() == "M"
        is_weighted = given["weight"].upper() == "W"
        weights = np.array(given["wt"] if is_weighted else [1.0] * self.n)
        columns = exact(np.c_[given["y"], np.ones(self.n), given["x"][: self.n]])
        self.products = (columns.T * exact(weights)) @ columns
        self.lengths = np.sqrt(self.products.diagonal().astype(float))
        self.count, self.mean = int(np.count_nonzero(weights)), [1] * has_mean
        self.names = dict(enumerate(given["name"], 2))
        marks = dict(enumerate(given["isx"], 2))
        self.model = [j for j in marks if marks[j] > 1]
        self.free = [j for j in marks if marks[j] == 1]
        self.swept = cache(self._swept)

    def _swept(self, terms: tuple[int, ...]) -> Exact:
        if not terms:
            return self.products
        before = self.swept(terms[:-1])
        return swept(before, terms[-1]) if before[terms[-1], terms[-1]] else before

    @property
    def df(self) -> int:
        return self.count - len(self.mean) - len(self.model)

    def errors(self) -> set[int]:
        """Return the errors that the next call may give; none, if it must succeed."""
        terms = (*self.mean, *self.model)
        is_dependent = any(not self.swept(terms[:k])[j, j] for k, j in enumerate(terms))
        conditions = {3: self.df <= 1, 5: is_dependent, 6: not self.free}
        return {code for code, holds in conditions.items() if holds}

    def rss(self, *more: int) -> tuple[Any, float]:
        """Return the RSS with some more variables, and how far backward error may move it."""
        terms = (*self.mean, *self.model, *more)
        fit = self.swept(terms)
        coefficients = abs(fit[list(terms), 0].astype(float))
        moved = SLACK * (self.lengths[0] + coefficients @ self.lengths[list(terms)])
        return fit[0, 0], moved * (2 * np.sqrt(float(fit[0, 0])) + moved)

    def judge_step(self, state: Arguments, checks: Checks) -> bool:
        """Check the outputs of a call that succeeded. Return whether a variable entered."""
        at, (before, slack) = f"at step {state['istep']}", self.rss()
        after = {j: self.rss(j) for j in self.free}
        falls = {j: (before - rss, slack + error) for j, (rss, error) in after.items()}
        best = max(falls, key=lambda j: falls[j][0])
        named = [j for j in self.free if self.names[j] == str(state["newvar"]).strip()]
        if state["addvar"] and named and sum(falls[named[0]]) >= falls[best][0] - falls[best][1]:
            best = named[0]
        (fall, error), (left, left_error) = falls[best], after[best]
        f = fall / left * (self.df - 1)
        f_error = (error * (self.df - 1) + float(f) * left_error) / float(left)
        if f == 0 or abs(f - state["fin"]) > f_error:
            checks.equal(f"ADDVAR {at}", state["addvar"], f > state["fin"])
        if state["addvar"]:
            checks.equal(f"NEWVAR {at}", str(state["newvar"]).strip(), self.names[best])
            checks.close(f"CHRSS {at}", state["chrss"], fall, error)
            self.model.append(best)
            self.free.remove(best)
        checks.close(f"F {at}", state["f"], f, f_error)
        checks.close(f"RSS {at}", state["rss"], *self.rss())
        for name, count in {
            "nterm": len(self.model),
            "idf": self.df,
            "ifr": len(self.free),
        }.items():
            checks.equal(f"{name.upper()} {at}", state[name], count)
        model = self._listed(f"MODEL {at}", state["model"], self.model)
        free = self._listed(f"FREE {at}", state["free"], self.free)
        # N3: the example shows the offers as they were before the addition.
        offers = _first(state["exss"], len(free))
        checks.close(f"EXSS {at}", offers, *np.reshape([falls[j] for j in free], (-1, 2)).T)
        self._judge_q(f"Q {at}", state["q"], [*self.mean, *model], free, checks)
        return bool(state["addvar"])

    def _listed(self, what: str, got: Any, due: list[int]) -> list[int]:
        """Return the variables in the order in which the implementation lists them."""
        names = [str(name).strip() for name in _first(got, len(due))]
        numbered = {self.names[j]: j for j in due}
        if sorted(names) != sorted(numbered):
            raise Wrong(f"{what} has the wrong names", list(numbered), names)
        return [numbered[name] for name in names]

    def _judge_q(
        self, what: str, q: Any, terms: list[int], free: list[int], checks: Checks
    ) -> None:
        """An orthogonal transformation keeps the columns' products, whatever its signs."""
        order = [0, *terms, *free]
        rows = [_first(row, len(order)) for row in _first(q, self.n)]
        columns = numbers(what, rows, np.zeros((self.n, len(order))))
        columns[:, 1 : len(terms) + 1] = np.triu(columns[:, 1 : len(terms) + 1])
        allowed = SLACK * np.outer(self.lengths[order], self.lengths[order])
        with np.errstate(all="ignore"):
            products = (columns.T @ columns).tolist()
        exact_products = self.products[np.ix_(order, order)]
        checks.close(f"the products of the columns of {what}", products, exact_products, allowed)


def _first(values: Any, count: int) -> list[Any]:
    return (values if isinstance(values, list) else [values])[:count]
