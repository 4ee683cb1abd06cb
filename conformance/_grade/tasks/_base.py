"""What every task declares, and the checks that its judge makes."""

import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from modern._internals import EPS, Floats

Arguments = dict[str, Any]
"""Those of one call, by name, as JSON holds them."""

Ask = Callable[[Arguments], Any]
"""Calls the implementation, and returns its result as JSON holds it."""

SLACK = 256 * EPS
"""The backward error that is allowed. It also covers an answer printed to 15 digits."""

_ALL_DIGITS = 16.0


@dataclass(frozen=True)
class Problem:
    name: str
    kind: str  # "published", "hard" or "random"
    arguments: Arguments
    needs_procedures: bool = False  # and so cannot be put to a command


@dataclass(eq=False)
class Wrong(Exception):
    """An answer is not right, or there is none."""

    what: str
    expected: Any = None
    got: Any = None
    cause: str = ""


@dataclass
class Checks:
    """What the judge has found of one problem so far."""

    traits: dict[str, str]  # such as the sign convention, as earlier problems have shown it
    digits: float | None = None  # of the number that came nearest to failing
    needed: float | None = None
    closest: float = -1.0  # its error, as a share of what is allowed
    pattern: dict[str, Any] = field(default_factory=dict)  # for the task's `cause`

    def equal(self, what: str, got: Any, expected: Any) -> None:
        if got != expected:
            raise Wrong(f"{what} is wrong", expected, got)

    def close(self, what: str, got: Any, exact: Any, allowed: Any) -> None:
        """Check numbers against their exact values, each within an absolute error."""
        expected = np.array(exact, dtype=float)
        values = numbers(what, got, expected)
        if not expected.size:
            return
        errors = np.nan_to_num(np.abs(values - expected), nan=np.inf, posinf=np.inf).ravel()
        limits = np.broadcast_to(np.array(allowed, dtype=float), expected.shape).ravel()
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            shares = np.where(errors == 0, 0.0, errors / limits)
        k = int(np.argmax(shares))
        if shares[k] > self.closest:
            size = abs(float(expected.flat[k])) or 1.0
            self.closest = float(shares[k])
            self.digits, self.needed = (_digits(float(x[k]) / size) for x in (errors, limits))
        if shares[k] > 1:
            place = "".join(f"[{i}]" for i in np.unravel_index(k, expected.shape))
            element = f"element {place} of {what}" if place else what
            kept = f"{self.digits:.1f} correct digits, and needs {self.needed:.1f}"
            raise Wrong(f"{element} has {kept}", expected.tolist(), values.tolist())

    def any_of(
        self, readings: Sequence[tuple[Mapping[str, str], Callable[["Checks"], None]]]
    ) -> None:
        """Accept an answer that is right by any reading, and note what those that fit agree on."""
        fitting, failures = [], []
        for traits, judge in readings:
            trial = Checks(self.traits, self.digits, self.needed, self.closest)
            try:
                judge(trial)
                fitting.append((traits, trial))
            except Wrong as wrong:
                failures.append((trial, wrong))
        # A reading that fails only on a number is nearer than one that fails on a choice.
        nearest = min(failures, key=lambda failure: _distance(failure[0]), default=None)
        trial = fitting[0][1] if fitting else nearest[0]  # type: ignore[index]
        self.digits, self.needed, self.closest = trial.digits, trial.needed, trial.closest
        if not fitting:
            raise nearest[1]  # type: ignore[index]
        for name, value in fitting[0][0].items():
            if all(traits[name] == value for traits, _ in fitting):
                known = self.traits.setdefault(name, value)
                self.traits[name] = value if known == value else "partly repaired"


def _distance(failed: Checks) -> tuple[bool, float]:
    return failed.closest <= 1, failed.closest


def _digits(relative_error: float) -> float:
    if not relative_error:
        return _ALL_DIGITS
    return min(max(0.0, -math.log10(relative_error)), _ALL_DIGITS)


def numbers(what: str, got: Any, expected: Floats) -> Floats:
    """Return an answer as an array of the expected shape. A vector may come as a column."""
    try:
        cells = np.array(got, dtype=object)
        if any(isinstance(cell, str | bool) for cell in cells.flat):
            raise TypeError
        values = cells.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise Wrong(f"{what} should be made of numbers", expected.tolist(), got) from None
    if values.squeeze().shape != expected.squeeze().shape:
        shapes = f"the shape {values.shape}, and should have {expected.shape}"
        raise Wrong(f"{what} has {shapes}", expected.tolist(), got)
    return values.reshape(expected.shape)


def outputs(result: Any, *names: str) -> list[Any]:
    """Return some outputs of an old routine, from the object that holds them."""
    if not isinstance(result, dict) or not set(names) <= result.keys():
        raise Wrong(f"the result should be an object with {', '.join(names)}", got=result)
    return [result[name] for name in names]


def whole_numbers(what: str, got: Any) -> list[int]:
    """Return a list of whole numbers. Some languages write a list of one as that number."""
    cells = got if isinstance(got, list) else [got]
    if not all(type(cell) in (int, float) and cell % 1 == 0 for cell in cells):
        raise Wrong(f"{what} is not a list of whole numbers: {reprlib.repr(got)}", got=got)
    return list(map(int, cells))


class Task(ABC):
    @abstractmethod
    def problems(self, rng: np.random.Generator) -> Iterator[Problem]:
        """Yield the published examples, the hard cases, and random problems."""

    @abstractmethod
    def call(self, f: Callable[..., Any], arguments: Arguments) -> Any:
        """Call a Python implementation, and return what a command would give as its result."""

    @abstractmethod
    def judge(self, arguments: Arguments, ask: Ask, checks: Checks) -> None:
        """Raise Wrong unless the implementation is right on these arguments."""

    def cause(self, failed: Sequence[Checks], passed: Sequence[Checks]) -> str:
        """Return the likely cause that the failures show together, if they show one."""
        digits = [checks.digits for checks in failed if checks.closest > 1 and checks.digits]
        if len(digits) > len(passed) and 2.5 < np.median(digits) < 9:
            return (
                f"It typically keeps about {np.median(digits):.0f} digits: single precision, "
                "results that are printed with too few digits, or a slightly different problem, "
                "such as one with a penalty or a lost row?"
            )
        return ""
