"""What every method declares: its options, what can be printed of it, and how to run it."""

import re
import warnings
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, ClassVar

import modern
from conformance._claims._data import Data
from conformance._claims._engines import Engine
from legacy.genstat import REPAIRS
from modern._internals import already_checked

REQUIRED: Any = object()


class Kind(Enum):
    """The kinds of value in a case file, as its messages describe them."""

    NUMBER = 'a number in quotes, as printed: ".7223"'
    WHOLE = "a whole number"
    WHOLES = "a list of whole numbers"
    REAL = "a number"
    FLAG = "true or false"
    VARIABLE = "a variable's name, or its number from 1"
    SET = "a list of variables"
    ORDER = "a list of variables, in order"
    OPTIMAL = "true"
    REPAIRS = '"all", or a list of IDs from "T1" to "T6"'


@dataclass(frozen=True)
class Listed:
    """A list, whose elements are numbered from `first`."""

    element: Any
    first: int = 1


@dataclass(frozen=True)
class ByVariable:
    """A table of numbers, one for each variable that it names."""


@dataclass(frozen=True)
class Pick:
    """An output that is right or wrong with nothing between: a choice, a count or a flag."""

    kind: Kind
    value: Any
    ties: tuple[Any, ...] = field(default=(), compare=False)  # other values that are as right

    @classmethod
    def of_set(cls, members: Iterable[int]) -> "Pick":
        return cls(Kind.SET, tuple(sorted(members)))

    def spell(self, data: Data) -> str:
        if self.kind is Kind.SET:
            return f"{{{data.spell(self.value)}}}"
        if self.kind is Kind.ORDER:
            return f"[{data.spell(self.value)}]"
        if self.kind is Kind.VARIABLE:
            return data.spell([self.value]) if self.value else "none"
        if self.kind is Kind.WHOLES:
            return " ".join(map(str, self.value))
        return str(self.value).lower()


Outputs = dict[str, Any]
"""By key, as "steps[2].rss": numbers, Picks and Unknowns. A Pick precedes what depends on it."""


@dataclass(frozen=True, eq=False)
class Job:
    """A method, its data and all its options."""

    method: "Method"
    data: Data
    options: Mapping[str, Any]

    def __getitem__(self, option: str) -> Any:
        return self.options[option]

    def repaired(self) -> "Job":
        """Return the job that modern does: this one, with any repairs that it has switched on."""
        if self.options.get("repairs", REPAIRS) == REPAIRS:
            return self
        return replace(self, options={**self.options, "repairs": REPAIRS})

    def run(self, engine: Engine, wanted: Collection[str] = ()) -> Outputs:
        """Compute the outputs. Those that take a search of their own must be `wanted`."""
        with already_checked():
            return self.method.run(self, engine, wanted)


class Method(ABC):
    name: ClassVar[str]
    options: ClassVar[dict[str, tuple[Any, Any]]]  # a Kind or the allowed words, and the default
    printed: ClassVar[dict[str, Any]]  # Kinds, nested in dicts, Listed and ByVariable
    needs_rows: ClassVar[bool] = False
    about_port: ClassVar[bool] = False  # whether only the old program prints such values
    words: ClassVar[dict[str, str]] = {}  # what a report calls each printed key

    @abstractmethod
    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        """Drive either engine."""

    def work(self, job: Job) -> float:
        """Estimate the steps of the port's inner loops."""
        rows, columns = job.data.doubles.shape
        return rows * columns**2

    def columns_used(self, job: Job, printed: Mapping[str, Any]) -> Collection[int]:
        """Return the variables that the printed values depend on."""
        return range(1, len(job.data.names) + 1)

    def describe(self, job: Job, key: str) -> str:
        """Name a printed value for a reader, by its variable where it has one."""
        step, key = re.fullmatch(r"(?:steps\[(\d+)\]\.)?(.*)", key, re.DOTALL).groups()  # type: ignore[union-attr]
        head, _, variable = key.partition(".")
        if (entry := re.fullmatch(r"(\w+)\[(\d+)\]", key)) and entry[1] in self.words:
            head, variable = entry[1], self.entry_name(job, entry[1], int(entry[2]))
        name = (
            f"{self.words.get(head, head)} of {variable}" if variable else self.words.get(key, key)
        )
        return f"step {step}, {name}" if step else name

    def entry_name(self, job: Job, key: str, number: int) -> str:
        """Say what an entry of a printed list belongs to."""
        return f"entry {number}"

    def check(self, job: Job) -> None:  # noqa: B027
        """Raise ValueError if the options contradict the data or each other."""

    def notices(self, job: Job) -> list[str | None]:
        """Return warnings of what in the data will mislead the port. None stands for no warning."""
        return []

    def rate(self, job: Job, members: Sequence[int]) -> tuple[str, float]:
        """Return the name and value of the criterion for a set of variables."""
        raise NotImplementedError

    def defects(self, job: Job, key: str) -> list[str]:
        """Return the errata that are known to make the port differ from modern in this output."""
        return []


def numbered(name: str, values: Iterable[Any], first: int = 1) -> Outputs:
    return {f"{name}[{i}]": value for i, value in enumerate(values, first)}


def by_variable(name: str, data: Data, values: Iterable[tuple[int, Any]]) -> Outputs:
    return {f"{name}.{data.names[i - 1]}": value for i, value in values}


def within(prefix: str, outputs: Outputs) -> Outputs:
    return {f"{prefix}.{key}": value for key, value in outputs.items()}


def rate_subset(
    job: Job, members: Sequence[int], criterion: str, **options: Any
) -> tuple[str, float]:
    """Score a set by modern, as `Method.rate` does."""
    data = job.data
    with already_checked(), warnings.catch_warnings(action="ignore", category=modern.DataWarning):
        source = modern.Moments.from_matrix(data.doubles) if data.is_matrix else data.doubles
        subset = modern.evaluate(source, [i - 1 for i in members], criterion=criterion, **options)
    if criterion == "redundancy":
        if not options.get("standardize", True):
            return "total residual variance", subset.loss
        return "R2" if len(subset.r2) == 1 else "redundancy", subset.redundancy
    return "largest residual", subset.loss
