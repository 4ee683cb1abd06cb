"""Checking the values of a case file against what a method declares."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from conformance._claims._data import Data
from conformance._claims._numbers import Number
from conformance._claims.methods import Job, Method, Pick
from conformance._claims.methods._base import REQUIRED, ByVariable, Kind, Listed
from legacy._internals import read_repairs
from modern._internals import hint


class Mistake(ValueError):
    """Something is wrong at a key."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key}: {problem}" if key else problem)


def check_keys(table: Any, known: Iterable[str], where: str) -> None:
    """Refuse anything but a table of known keys."""
    if not isinstance(table, dict):
        raise Mistake(where, "this must be a table of keys and values")
    known = list(known)
    for key in table:
        if key not in known:
            raise Mistake(join(where, key), f"there is no such key here; {hint(key, known)}")


def join(where: str, key: str) -> str:
    return f"{where}.{key}" if where else key


def typed(
    table: Mapping[str, Any], key: str, kind: type, where: str, default: Any = REQUIRED
) -> Any:
    """Return a plain value of a given type."""
    words = {str: "text in quotes", int: "a whole number", bool: "true or false", list: "a list"}
    if key not in table:
        if default is REQUIRED:
            raise Mistake(join(where, key), f"this key is missing; add it, as {words[kind]}")
        return default
    if type(table[key]) is not kind:
        raise Mistake(join(where, key), f"{table[key]!r} must be {words[kind]}")
    return table[key]


def read_job(method: Method, data: Data, table: Mapping[str, Any], where: str) -> Job:
    """Read a method's options from `table`, and check them against the data."""
    options = {}
    for key, (kind, default) in method.options.items():
        if key in table:
            options[key] = _value(kind, table[key], data, join(where, key))
        elif default is REQUIRED:
            raise Mistake(join(where, key), f"{method.name} needs this; give {kind.value}")
        else:
            options[key] = default
    job = Job(method, data, options)
    if method.needs_rows and data.is_matrix:
        raise Mistake(where, f"{method.name} cannot work from a matrix; give raw data")
    try:
        method.check(job)
    except ValueError as error:
        raise Mistake(where, str(error)) from None
    return job


def read_printed(job: Job, table: Any, where: str) -> dict[str, Number | Pick]:
    """Return the printed values by the keys that the method's outputs have."""
    return dict(_flatten(job.method.printed, table, job, "", where))


def _flatten(
    spec: Any, given: Any, job: Job, key: str, where: str
) -> Iterator[tuple[str, Number | Pick]]:
    here, names = join(where, key) if key else where, job.data.names
    if isinstance(spec, dict):
        check_keys(given, spec, here)
        for name, value in given.items():
            yield from _flatten(spec[name], value, job, join(key, name), where)
    elif isinstance(spec, Listed):
        if not isinstance(given, list):
            raise Mistake(here, 'this must be a list; write "" for an entry that was not printed')
        for i, value in enumerate(given, spec.first):
            if value != "":
                yield from _flatten(spec.element, value, job, f"{key}[{i}]", where)
    elif isinstance(spec, ByVariable):
        check_keys(given, names, here)
        for name, value in given.items():
            yield from _flatten(Kind.NUMBER, value, job, join(key, name), where)
    elif spec is Kind.NUMBER:
        yield key, read_number(given, here)
    elif spec is Kind.OPTIMAL:
        if given is not True:
            raise Mistake(here, "this can only be true; leave it out if the source does not say so")
        yield key, Pick.of_set(job["selected"])
    else:
        yield key, Pick(spec, _value(spec, given, job.data, here))


def read_number(given: Any, key: str) -> Number:
    """Return a printed number, which must come with its digits."""
    if isinstance(given, float):
        raise Mistake(key, f"put {given!r} in quotes, as it was printed, so that its digits count")
    if type(given) not in (int, str) or not (number := Number.read(str(given).strip())):
        raise Mistake(key, f"{given!r} must be {Kind.NUMBER.value}")
    return number


def _value(kind: Any, given: Any, data: Data, key: str) -> Any:
    if isinstance(kind, tuple):
        if given not in kind:
            raise Mistake(key, f"{given!r} is not allowed; {hint(given, kind)}")
        return given
    if kind is Kind.VARIABLE and type(given) in (int, str):
        return _variable(given, data, key)
    if kind is Kind.WHOLE and type(given) in (int, str) and str(given).isdecimal():
        return int(given)
    if kind is Kind.REAL and type(given) in (int, float) and 0 <= given < math.inf:
        return float(given)
    if kind is Kind.FLAG and type(given) is bool:
        return given
    if kind is Kind.REPAIRS and isinstance(given, str | list):
        try:
            return tuple(sorted(read_repairs(given if isinstance(given, str) else map(str, given))))
        except ValueError as error:
            raise Mistake(key, str(error)) from None
    if kind in (Kind.WHOLES, Kind.SET, Kind.ORDER) and isinstance(given, list):
        return _list_of(kind, given, data, key)
    raise Mistake(key, f"{given!r} must be {kind.value}")


def _list_of(kind: Kind, given: list[Any], data: Data, key: str) -> tuple[Any, ...]:
    if kind is Kind.WHOLES:
        return tuple(_value(Kind.WHOLE, item, data, key) for item in given)
    members = [_value(Kind.VARIABLE, item, data, key) for item in given]
    if len(set(members)) < len(members):
        raise Mistake(key, "a variable is listed twice; list each once")
    return tuple(sorted(members) if kind is Kind.SET else members)


def _variable(given: int | str, data: Data, key: str) -> int:
    numbering = data.numbering or data.names
    if isinstance(given, int) and not 1 <= given <= len(numbering):
        raise Mistake(key, f"there is no variable {given}; they are numbered 1 to {len(numbering)}")
    name = numbering[given - 1] if isinstance(given, int) else given
    if name not in data.names:
        raise Mistake(key, f"there is no numeric variable {given!r}; {hint(given, data.names)}")
    return data.names.index(name) + 1
