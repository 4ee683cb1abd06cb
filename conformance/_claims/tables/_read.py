"""From a ``[[claims]]`` table to its options and entries."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from conformance._claims._datasets import Dataset
from conformance._claims._numbers import Number
from conformance._claims._schema import Mistake, check_keys, join, read_number, typed
from conformance._claims.tables import _vocabulary as words
from conformance._claims.tables._spelling import is_intercept, split_formula
from conformance._claims.tables._vocabulary import ByName
from modern._internals import hint, parse

Path = tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Entry:
    """One printed value: a number, stars, a term, a set of terms, or that a search stopped."""

    key: str  # as "terms.weight.se"
    path: Path  # as ("terms", "weight", "se"); rows and steps count from 1
    value: Any
    statistic: str
    name: str

    @property
    def text(self) -> str:
        if isinstance(self.value, tuple):
            return spell_set(self.value)
        if isinstance(self.value, Number):
            return self.value.text
        return "stop" if self.value is True else str(self.value)

    @cached_property
    def term(self) -> str | None:
        """The term that it is about, if it is about one."""
        is_term = len(self.path) > 2 and self.path[-3] in ("terms", "excluded", "candidates")
        return self.path[-2] if is_term else None


@dataclass(frozen=True, eq=False)
class TableClaim:
    """What a table prints about one regression, one search, or some variables."""

    label: str
    method: str
    dataset: Dataset
    options: Mapping[str, Any]
    entries: tuple[Entry, ...]
    layout: Mapping[str, Any]  # `printed` as it was given, for the rows and steps that it describes
    supporting: bool = False

    @property
    def has_data(self) -> bool:
        return self.dataset.data.values is not None

    @property
    def was_read(self) -> bool:
        """Whether our reader made it from a table, and not a user."""
        return "reading" in self.options

    @property
    def is_confirmed(self) -> bool:
        """Whether a user has said what each number is."""
        return self.options.get("reading", "confirmed") == "confirmed"

    @property
    def errors(self) -> str:
        """The kind of standard errors that is declared."""
        said = self.options.get("errors", "classical")
        return "clustered" if "cluster" in self.options and said != "other" else said

    @cached_property
    def terms(self) -> tuple[str, ...]:
        """The terms that a regression's table lists."""
        return tuple(self.layout.get("terms", ()))

    @cached_property
    def untested_terms(self) -> set[str]:
        """The terms with an estimate of 0 and nothing more: reference levels, perhaps."""
        of_terms = [entry for entry in self.entries if entry.term and entry.statistic != "stars"]
        is_zero = {x: x.statistic in ("b", "beta") and not x.value.value for x in of_terms}
        tested = {entry.term for entry in of_terms if not is_zero[entry]}
        return {str(entry.term) for entry in of_terms if entry.term not in tested}

    @cached_property
    def positions(self) -> dict[Entry, int]:
        return {entry: j for j, entry in enumerate(self.entries)}

    @cached_property
    def most_digits(self) -> int:
        """The most significant digits in any of its numbers, not counting zeros at the end."""
        numbers = (entry.value for entry in self.entries if isinstance(entry.value, Number))
        return max((len(number.digits.rstrip("0")) for number in numbers), default=0)

    def meaning(self, entry: Entry, bracket: str) -> str:
        """Return the statistic of an entry. Several t without their minus signs are absolute."""
        if entry.statistic == "bracket":
            return self.options.get("bracket", bracket)
        return "abs_t" if entry.statistic == "t" and self._has_unsigned_t else entry.statistic

    @cached_property
    def _has_unsigned_t(self) -> bool:
        signs = {
            key: {e.term for e in self.entries if e.statistic == key and e.value.value < 0}
            for key in ("b", "beta", "t")
        }
        with_t = {entry.term for entry in self.entries if entry.statistic == "t"}
        return not signs["t"] and len((signs["b"] | signs["beta"]) & with_t) > 1

    def number(self, *path: Any) -> Number | None:
        """Return the first number printed at a place."""
        return next((entry.value for entry in self.entries if entry.path == path), None)


Claimed = tuple[TableClaim, Entry]
"""A printed value with the claim that it is part of."""


def spell_set(names: Any) -> str:
    return f"{{{', '.join(names)}}}"


def read_table_claim(table: dict[str, Any], dataset: Dataset, where: str, label: str) -> TableClaim:
    """Check a claim whose method is one of those in the vocabulary."""
    method = table["method"]
    allowed, shape = words.OPTIONS[method], words.PRINTED[method]
    if misplaced := [key for key in table if key in shape and key not in allowed]:
        raise Mistake(join(where, misplaced[0]), "this is a printed value; move it into `printed`")
    check_keys(table, ("label", "method", "data", "printed", "supporting", *allowed), where)
    if method == "regression" and isinstance(table.get("formula"), str):
        table = _with_parts_of_formula(table, where)
    options = {key: read_option(table, key, allowed[key], where) for key in allowed if key in table}
    for key in set(options.get("if_needed", ())) - (options.keys() & {"cluster", "absorb"}):
        raise Mistake(
            join(where, "if_needed"), f"{key!r} must be the claim's `cluster` or `absorb`"
        )
    if "absorb" in options and dataset.data.values is None:
        options["complete"] = False
    printed, here = table.get("printed", {}), join(where, "printed")
    entries = tuple(
        Entry(key, path, value, *_describe(method, path, printed))
        for key, path, value in _flatten(shape, printed, "", (), here)
    )
    if not entries:
        raise Mistake(here, "nothing is claimed; add at least one printed value")
    supporting = typed(table, "supporting", bool, where, False)
    claim = TableClaim(label, method, dataset, options, entries, printed, supporting)
    if claim.has_data and method != "descriptives" and "formula" not in options:
        raise Mistake(join(where, "formula"), 'this key is missing; add it, as "y ~ x1 + x2"')
    _check_lists(printed, here)
    return claim


def _with_parts_of_formula(table: dict[str, Any], where: str) -> dict[str, Any]:
    try:
        parts = split_formula(table["formula"])
    except ValueError as error:
        raise Mistake(join(where, "formula"), str(error)) from None
    for key in parts.keys() & table.keys() - {"formula"}:
        raise Mistake(join(where, key), "the formula gives this too; keep one of the two")
    return table | parts


def read_option(table: dict[str, Any], key: str, kind: Any, where: str) -> Any:
    given, here = table[key], join(where, key)
    if isinstance(kind, tuple):
        if given not in kind:
            raise Mistake(here, f"{given!r} is not allowed; {hint(given, kind)}")
        return given
    if kind is float:
        return _amount(given, here, 1.0 if key == "level" else math.inf)
    if kind is dict:
        if not isinstance(given, dict) or not given:
            raise Mistake(here, 'this must be the legend, as { "*" = 0.05, "**" = 0.01 }')
        return {mark: _levels(level, join(here, mark)) for mark, level in given.items()}
    if kind is list:
        if key in ("variables", "absorb") and given == []:
            raise Mistake(here, "this list is empty; fill it in, or leave it out")
        return _names(given, here)
    if typed(table, key, kind, where) == "":
        raise Mistake(here, "this is empty; fill it in, or leave it out")
    if key in ("formula", "previous", "full"):
        try:
            parse(re.sub(r"(?<![\w.`\"'])\.(?![\w.`\"'])", "all", given))  # the data say what . is
        except ValueError as error:
            raise Mistake(here, str(error)) from None
    return given


def _levels(given: Any, key: str) -> float | tuple[float, ...]:
    """A legend that defines a mark more than once gives it a list of levels."""
    if isinstance(given, list) and given:
        return tuple(_amount(level, key, 1.0) for level in given)
    return _amount(given, key, 1.0)


def _amount(given: Any, key: str, limit: float) -> float:
    if type(given) not in (int, float) or not 0 <= given < limit or (limit == 1 and not given):
        kind = "a probability, such as 0.95 or 0.05" if limit == 1 else "a number of at least 0"
        raise Mistake(key, f"{given!r} must be {kind}")
    return float(given)


def _names(given: Any, key: str) -> tuple[str, ...]:
    if not isinstance(given, list) or not all(isinstance(name, str) for name in given):
        raise Mistake(key, f"{given!r} must be a list of names in quotes")
    if len(set(given)) < len(given):
        raise Mistake(key, "a name is listed twice; list each once")
    return tuple(given)


def _flatten(
    shape: Any, given: Any, key: str, path: Path, where: str
) -> Iterator[tuple[str, Path, Any]]:
    here = join(where, key) if key else where
    if isinstance(shape, dict | ByName):
        check_keys(given, shape if isinstance(shape, dict) else given, here)
        for name, value in given.items():
            inner = shape[name] if isinstance(shape, dict) else shape.element
            found = list(_flatten(inner, value, join(key, name), (*path, name), where))
            yield from () if isinstance(shape, dict) and name in words.DESCRIBING else found
    elif isinstance(shape, list):
        if not isinstance(given, list):
            raise Mistake(here, "this must be a list, with one table for each")
        for i, value in enumerate(given, 1):
            yield from _flatten(shape[0], value, f"{key}[{i}]", (*path, i), where)
    elif isinstance(given, list) and shape is not list:  # a value that is printed more than once
        for i, value in enumerate(given, 1):
            yield f"{key}[{i}]", path, _value(shape, value, here)
    elif given != "":
        yield key, path, _value(shape, given, here)


def _value(kind: Any, given: Any, key: str) -> Any:
    if kind is float:
        return read_number(given, key)
    if kind is list:
        return _names(given, key)
    if kind is bool and given is not True:
        raise Mistake(key, "this can only be true; leave it out if the source does not say so")
    if kind is int and not (type(given) in (int, str) and str(given).isdecimal()):
        raise Mistake(key, f"{given!r} must be a whole number")
    if kind is str and not isinstance(given, str):
        raise Mistake(key, f"{given!r} must be text in quotes")
    return str(given) if kind is object else given


def _check_lists(printed: Mapping[str, Any], where: str) -> None:
    for i, row in enumerate(printed.get("rows", ()), 1):
        if ("set" in row) == ("model" in row) and ("set" in row or "size" not in row):
            raise Mistake(f"{where}.rows[{i}]", "give a `set` or a `model`, or else a `size`")
        if int(row.get("place", 1)) < 1:
            raise Mistake(f"{where}.rows[{i}].place", "the best subset of a size has place 1")
    for i, step in enumerate(printed.get("steps", ()), 1):
        moves = [step[key] for key in ("added", "removed", "stop") if key in step]
        if len(moves) > 1 or any(isinstance(move, list) for move in moves):
            raise Mistake(f"{where}.steps[{i}]", "a step has one move; give each move its own")


def _describe(method: str, path: Path, printed: Mapping[str, Any]) -> tuple[str, str]:
    """Return the statistic at a place, and a name for it."""
    first, last = path[0], path[-1]
    if first == "other":
        return "other", last
    if method == "descriptives":
        word = (words.PAIR if len(path) == 3 else words.VARIABLE)[first]
        return first, f"{word} of {' with '.join(path[1:])}"
    if first == "best_size":
        return "best_size", f"best size by {words.MODEL[last]}"
    within = path[2:] if first in ("rows", "steps") else path
    if within[0] == "candidates":
        word = (words.TERM if last in words.MOVE_TEST else words.MODEL)[last]
        name = f"{word} for moving {within[1]}"
    elif len(within) == 3:
        term = "the intercept" if is_intercept(within[1]) else within[1]
        name = f"{words.TERM[last]} of {term}{', if added' if within[0] == 'excluded' else ''}"
    else:
        name = (words.MODEL | words.CHANGE | words.CHOICES)[last]
        name += " before the move" if within[0] == "before" else ""
    if first == "rows":
        row = printed["rows"][path[1] - 1]
        which = spell_set(row["model"]) if isinstance(row.get("model"), list) else f"row {path[1]}"
        return last, f"{which}, {name}"
    return last, f"step {path[1]}, {name}" if first == "steps" else name
