"""Drafts of claims, and the place that the reader has reached."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._cells import Place, Printed
from conformance._tables.grids._scope import OtherModel, OutOfScope
from conformance._tables.readings._names import Names


@dataclass(frozen=True)
class Habits:
    """How a program names its terms and shows its numbers. Each program declares its own."""

    names_by_formula: bool = False  # a level follows its factor's name
    reports_in_parts: bool = False  # further commands add tables to a fit
    rounds_twice: bool = False
    translate_filter: Callable[[str, Names], str] | None = None  # into the language of formulae


ANYONES = Habits()


@dataclass
class Source:
    """What the paste says of one fit, or of the models that share a table."""

    name: str | None = None  # of the object that holds the fit
    command: str = ""  # the last that was given
    formula: str | None = None
    response: str | None = None
    candidates: list[str] = field(default_factory=list)  # variables that a selection could use
    knows_candidates: bool = False  # whether those are all of them, as Cp needs
    search: str | None = None  # "exhaustive", the direction of a selection, or "mixed"
    weights: str | None = None  # "" if there are weights, but they are not named
    where: str | None = None  # "" if rows were chosen, but in a way that cannot be followed
    filter_first: bool = False  # whether the formula sees only those rows
    splits: dict[str, str] = field(default_factory=dict)  # as for a Model
    other_model: OtherModel | None = None  # if a command shows it not least squares
    cluster: str | None = None
    absorbed: list[str] = field(default_factory=list)  # the labels of the fixed effects
    habits: Habits = ANYONES
    is_output: bool = False  # a program's own listing, which shows every term
    intercept: bool | None = None
    has_lowest_bases: bool = False  # whether a command shows each factor's base its lowest code
    hides_terms: bool = False
    departures: set[str] = field(default_factory=set)  # as `_notes` names them
    explained: set[str] = field(default_factory=set)  # departures that have their own column
    errors: str | None = None
    level: float | None = None
    tails: int | None = None
    legend: dict[str, set[float | None]] = field(default_factory=dict)  # each mark's levels
    brackets: dict[str, str] = field(default_factory=dict)  # what each kind of bracket holds
    columns: list["Source"] = field(default_factory=list)  # the fits that a command tabulates

    def consider(self, names: Iterable[str]) -> None:
        self.candidates += [name for name in dict.fromkeys(names) if name not in self.candidates]

    def check_scope(self) -> None:
        if self.other_model:
            raise OutOfScope(*self.other_model)

    def same_fit(self, **changes: Any) -> "Source":
        """Return a source for more output from this fit."""
        fresh = replace(self, legend={}, brackets={}, errors=None, departures=set(self.departures))
        return replace(fresh, **changes)


@dataclass
class Model:
    """One regression."""

    source: Source
    line: int
    block: str
    title: str = ""
    column: tuple[int, int] = (0, 0)  # its table's first line, and its place among those across
    is_named: bool = False  # whether a heading calls its estimates coefficients
    panel: str = ""  # the title of its part of the table
    fit: Source | None = None  # its own command, if it is a column in a table of several
    values: dict[str, list[Printed]] = field(default_factory=dict)
    terms: dict[str, dict[str, Printed]] = field(default_factory=dict)
    unlisted: list[str] = field(default_factory=list)  # terms in the model with no estimate
    factors: dict[str, str] = field(default_factory=dict)  # the heading above a row, if any
    row_values: dict[str, dict[str, Printed]] = field(default_factory=dict)  # R2 beside a term
    # The estimates beside an earlier step, which may be its own or those of the last model.
    step_estimates: dict[str, dict[str, Printed]] = field(default_factory=dict)
    untested: set[str] = field(default_factory=set)  # terms whose lack of stars is not claimed
    withheld: dict[Place, str] = field(default_factory=dict)  # why a number is not claimed
    parts: set[str] = field(default_factory=set)  # the tables and statements read so far
    headings: list[str] = field(default_factory=list)  # above its column; one may be the response
    splits: dict[str, str] = field(default_factory=dict)  # headings, by the label of their row
    estimate_heading: str = ""
    footnotes: set[str] = field(default_factory=set)
    predictors: list[str] = field(default_factory=list)  # as a footnote lists them
    level: float | None = None
    errors: str | None = None
    cluster: str | None = None
    absorbed: list[str] = field(default_factory=list)
    has_brackets_below: bool = False  # its estimates, as economists print them
    by_term: bool = False  # whether a row is a whole term, as in an analysis of variance
    has_stars: bool = False
    hides_terms: bool = False
    has_intercept: bool | None = None
    excluded: dict[str, dict[str, Printed]] = field(default_factory=dict)  # were each one added

    @property
    def slopes(self) -> list[str]:
        return [label for label in self.terms if not is_intercept(label)]

    @property
    def lists_intercept(self) -> bool:
        return any(map(is_intercept, self.terms))

    def add(self, values: Mapping[str, Printed]) -> None:
        for key, value in values.items():
            if value not in self.values.setdefault(key, []):
                self.values[key].append(value)

    def withhold(self, values: dict[str, Any], keys: Iterable[str], reason: str) -> None:
        """Take these keys out of a term's values, or out of the model's."""
        for found in [values.pop(key) for key in list(keys) if key in values]:
            for value in found if isinstance(found, list) else [found]:
                self.withheld[value.place] = reason

    def has(self, key: str) -> bool:
        return any(key in values for values in self.terms.values())


@dataclass
class Selection:
    """A path or a table of subsets.

    `printed` has the layout of a claim, with the paste's names. A row or a step may also have the
    `places` of its set or its move.
    """

    method: str
    source: Source
    line: int
    candidates: list[str]
    printed: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)
    is_output: bool = True  # of a program, in its fixed layout


@dataclass
class Descriptives:
    source: Source
    line: int
    values: dict[tuple[str, ...], Printed]  # by statistic, and one variable or two


def step_of(term: str, place: Place, tests: dict[str, Printed], *, removed: bool) -> dict[str, Any]:
    """Return a step of a path that shows only the term which moves."""
    move = "removed" if removed else "added"
    return {"candidates": {term: tests}, move: term, "places": [place]}


Draft = Model | Selection | Descriptives
Event = tuple[int, Callable[["ReaderState"], None]]


class ReaderState:
    """The drafts so far, and the group of models to which the next number belongs."""

    def __init__(self, events: Iterable[Event], earlier: "ReaderState | None") -> None:
        """Only what commands have set up is kept from the `earlier` tables of a log."""
        self.drafts: list[Draft] = []
        self.objects: dict[str, Source] = earlier.objects if earlier else {}  # fits, by name
        self.fits: deque[Source] = earlier.fits if earlier else deque(maxlen=50)  # in their order
        self._events = deque(sorted(events, key=lambda event: event[0]))
        self.begin()

    def begin(self, source: Source | None = None) -> None:
        """Start on the output of another fit."""
        self.source = source or Source()
        self.panel = ""
        self.group: dict[str, Model] = {}
        self.continues = False  # whether the next table is the rest of the last, on a new page
        self.titles: set[str] = set()
        self.block: str | None = "1"  # None below a table of several models

    def say(self, **facts: Any) -> None:
        """Note some fields of the present source."""
        for key, value in facts.items():
            setattr(self.source, key, deepcopy(value) if isinstance(value, dict) else value)

    def advance(self, line: int) -> None:
        """Act on the commands and notes up to this line."""
        while self._events and self._events[0][0] <= line:
            self._events.popleft()[1](self)

    def model(self, part: str, line: int, block: str | None = None) -> Model:
        """Return the model that a part belongs to. A model has each part once."""
        block = block or self.block or "1"
        if block in self.group and part in self.group[block].parts and not self.continues:
            self.begin()
        if block not in self.group:
            self.group[block] = Model(self.source, line, block, panel=self.panel)
            self.drafts.append(self.group[block])
        self.group[block].parts.add(part)
        return self.group[block]
