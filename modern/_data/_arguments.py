"""Checks of arguments: counts, amounts, options and the names of variables."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from modern._data._messages import hint, listing
from modern._data._numbers import Name, Names


def check_count(value: Any, what: str, least: int, most: int | None = None, why: str = "") -> int:
    """Return `value` if it is a whole number within the bounds."""
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or value < least or (most is not None and value > most):
        bounds = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise ValueError(f"{what} is {value!r}, but must be a whole number {bounds}{why}")
    return int(value)


def check_amount(value: Any, what: str) -> float:
    """Return `value` if it is a number that is not negative."""
    if not isinstance(value, Real) or not float(value) >= 0:
        raise ValueError(f"{what} is {value!r}, but must be a number of at least 0")
    return float(value)


def check_option(value: Any, what: str, known: Sequence[str]) -> str:
    """Return `value` if it is one of the known words."""
    if not isinstance(value, str) or value not in known:
        raise ValueError(f"{what} cannot be {value!r}: {hint(value, known)}")
    return value


def check_unique(names: Iterable[Name]) -> Names:
    """Return the names of columns as a tuple, if all differ."""
    names = tuple(plain(name) for name in names)
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"more than one column is named {listing(repeated)}: rename or drop them")
    return names


def plain(value: Any) -> Any:
    """Turn a numpy scalar into Python's own."""
    return value.item() if isinstance(value, np.generic) else value


def one_or_several(names: Any) -> list[Any]:
    """Return a name, several names or None as a list."""
    if isinstance(names, Iterable) and not isinstance(names, str):
        return [plain(name) for name in names]
    return [] if names is None else [plain(names)]


def positions(wanted: Any, names: Names, what: str) -> tuple[int, ...]:
    """Return the columns that `wanted`, one name or several, stands for."""
    if wanted is None:
        return ()
    where = {name: j for j, name in enumerate(names)}
    found: dict[int, None] = {}
    for name in one_or_several(wanted):
        if isinstance(name, bool) or not isinstance(name, Hashable) or name not in where:
            raise ValueError(f"{what} names {name!r}, which is not a column: {hint(name, names)}")
        if where[name] in found:
            raise ValueError(f"{what} names {name!r} twice: name it once")
        found[where[name]] = None
    return tuple(sorted(found) if isinstance(wanted, set | frozenset) else found)


def reusable(names: Any) -> Any:
    """Copy names that will be read again, perhaps from an iterator. A set stays unordered."""
    if isinstance(names, set | frozenset):
        return frozenset(names)
    return None if names is None else tuple(one_or_several(names))


def check_apart(names: Names, **roles: Iterable[int]) -> None:
    """Refuse a column that is given two roles."""
    seen: dict[int, str] = {}
    for role, columns in roles.items():
        for j in columns:
            if seen.setdefault(j, role) != role:
                raise ValueError(f"{names[j]!r} is in both {seen[j]} and {role}: keep it in one")
