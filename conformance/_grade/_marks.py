"""How an implementation did on each problem."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from modern._internals import Result


@dataclass(frozen=True)
class Graded:
    """One problem.

    Attributes
    ----------
    name : str
    kind : {"published", "hard", "random", "replayed"}
    passed : bool
    digits, needed : float or None
        The correct digits of the number that came nearest to failing, and how many it had to have.
    failure : str
        What went wrong, if anything did.
    expected, got
        For a wrong answer, a right one and the one given.
    arguments : dict
        Those of the first call, as a command reads them.
    """

    name: str
    kind: str
    passed: bool
    digits: float | None
    needed: float | None
    failure: str
    expected: Any
    got: Any
    arguments: dict[str, Any] = field(repr=False)

    @property
    def size(self) -> int:
        """How many values the arguments hold."""
        return size_of(self.arguments)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the problem as the line that a command reads. `replay` takes the file."""
        Path(path).write_text(json.dumps(self.arguments) + "\n", "utf-8")


def size_of(arguments: dict[str, Any]) -> int:
    return sum(np.array(value, dtype=object).size for value in arguments.values())


@dataclass(frozen=True, eq=False, repr=False)
class Marks(Result):
    """The marks from which the reports are written. `Grade` says what each field is."""

    task: str
    problems: tuple[Graded, ...]
    traits: dict[str, str]
    cause: str
    seed: int

    @property
    def passed(self) -> bool:
        """Whether every problem was passed."""
        return all(problem.passed for problem in self.problems)

    @property
    def smallest_failure(self) -> Graded | None:
        """The failed problem with the fewest numbers, which is the easiest to work by hand."""
        failed = (problem for problem in self.problems if not problem.passed)
        return min(failed, key=lambda problem: problem.size, default=None)

    def __bool__(self) -> bool:
        return self.passed

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each problem."""
        columns = ["kind", "passed", "digits", "needed", "failure"]
        rows = [[getattr(problem, name) for name in columns] for problem in self.problems]
        index = pd.Index([problem.name for problem in self.problems], name="problem")
        return pd.DataFrame(rows, index, columns).astype({"digits": float, "needed": float})

    def _fields(self) -> dict[str, Any]:
        """Only a problem that failed comes with its arguments."""
        problems = [
            vars(problem) | ({"arguments": None} if problem.passed else {})
            for problem in self.problems
        ]
        return {"passed": self.passed, **super()._fields(), "problems": problems}


Graded.__module__ = "conformance"
