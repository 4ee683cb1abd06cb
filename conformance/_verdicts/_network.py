"""Interval arithmetic over printed digits, which remembers the printed values behind each result.

A quantity may be known in several ways: as printed, and by each relation that gives it. Any two of
them must overlap. Where they do not, the printed values behind the two cannot all be right.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import scipy.special

from conformance._reports._text import in_words

Interval = tuple[float, float]

ANYTHING = (-math.inf, math.inf)
_SLACK = 1e-9
_MARGIN = 10
_FEW = 2
# Values that contradict each other breed ways of knowing a quantity, so past some they are capped.
_MANY_CONFLICTS, MAX_WAYS = 100, 12


@dataclass(frozen=True, slots=True)
class Known:
    """Limits for a quantity, and the printed values that they rest on."""

    low: float
    high: float
    sources: frozenset[Any] = frozenset()
    is_printed: bool = False

    @property
    def size(self) -> "Known":
        """The limits of the absolute value."""
        least = 0.0 if self.low <= 0 <= self.high else min(abs(self.low), abs(self.high))
        return Known(least, max(abs(self.low), abs(self.high)), self.sources)

    @property
    def limits(self) -> Interval:
        return self.low, self.high

    def __sub__(self, other: "Known") -> "Known":
        return Known(self.low - other.high, self.high - other.low, self.sources | other.sources)


@dataclass(frozen=True, eq=False)
class Test:
    """Two ways of knowing one quantity."""

    quantity: Any
    first: Known
    second: Known

    @cached_property
    def sources(self) -> frozenset[Any]:
        return self.first.sources | self.second.sources

    @property
    def looseness(self) -> float:
        """The width of both limits together, relative to their size."""
        width = self.first.high - self.first.low + self.second.high - self.second.low
        return width / (self.first.size.low or math.nan)

    @property
    def miss(self) -> float:
        """The gap between the two limits, relative to their size."""
        near, far = sorted((self.first, self.second), key=lambda side: side.low)
        return (far.low - near.high) / (max(abs(far.low), abs(near.high)) or math.nan)

    def contradiction(self, word: str, listed: Callable[[Any], list[str]], shown: str = "") -> str:
        """Name every value in a test that fails, and say how far apart they put the quantity.

        If one side is a printed value, it may be `shown` without its name.
        """

        def says(known: Known, other: Known, subject: str) -> str:
            names = in_words(listed(known.sources))
            if known.is_printed:
                return f"the table prints {shown or names}"
            if not names:
                return f"{subject} must be {_range(known, other)} in this model"
            verb = "imply" if len(known.sources) > 1 else "implies"
            return f"{names} {verb} that {subject} is {_range(known, other)}"

        derived, printed = sorted((self.first, self.second), key=lambda side: side.is_printed)
        if derived.is_printed:
            said = f"{' and '.join(listed(self.sources))} cannot both be right."
        else:
            said = f"{says(derived, printed, f'the {word}')}, but {says(printed, derived, 'it')}."
        return said[0].upper() + said[1:]


@dataclass
class Network:
    """`domain` gives the values that a quantity can take at all."""

    domain: Callable[[Any], Interval]
    known: dict[Hashable, list[Known]] = field(default_factory=dict)
    conflicts: list[Test] = field(default_factory=list)
    agreements: list[Test] = field(default_factory=list)
    bounds_met: list[Test] = field(default_factory=list)  # too loose to count as agreements

    def add(self, quantity: Hashable, new: Known) -> None:
        """Record limits for a quantity, and test them against those known so far."""
        possible = Known(*self.domain(quantity))
        if not _overlap(new, possible):
            if new.is_printed or not self.conflicts:  # or else it only follows from one of them
                self.conflicts.append(Test(quantity, possible, new))
            return
        low, high = max(new.low, possible.low), min(new.high, possible.high)
        new = Known(low, high, new.sources, new.is_printed)
        if new.limits == possible.limits:
            return  # it could contradict nothing
        known = self.known.setdefault(quantity, [])
        most = MAX_WAYS if len(self.conflicts) > _MANY_CONFLICTS else len(known) + 1
        if len(known) >= most and not new.is_printed:
            return
        for old in known[:most]:
            if not _overlap(old, new):
                self.conflicts.append(Test(quantity, old, new))
            elif old.sources - new.sources and new.sources - old.sources:  # neither is circular
                self.agreements.append(Test(quantity, old, new))
        known.append(new)

    def best(self, quantity: Hashable) -> list[Known]:
        """Return the ways a quantity is known: of many, the printed, narrowest and simplest."""
        if len(every := self.known.get(quantity, [])) <= _FEW:
            return list(every)
        derived = [way for way in every if not way.is_printed and way.sources] or every
        narrowest = min(derived, key=lambda way: way.high - way.low, default=None)
        direct = min(derived, key=lambda way: len(way.sources), default=None)
        given = [way for way in every if way.is_printed or not way.sources][:_FEW]
        return [way for way in every if way in (*given, narrowest, direct)]

    def suspects(self, is_excused: Callable[[Any, Test], bool]) -> dict[Any, Test]:
        """Return the printed values that best account for the conflicts, each with its simplest.

        A value that is in more of them than any other is blamed alone. Among equals all are, but
        for those that another relation bears out far more closely than the conflict misses.
        """
        left = {
            test: {value for value in test.sources if not is_excused(value, test)}
            or set(test.sources)
            for test in sorted(self.conflicts, key=lambda test: len(test.sources))
        }
        blamed: dict[Any, Test] = {}
        closest = self._closest_agreements()
        while counts := Counter(value for sources in left.values() for value in sources):
            most = max(counts.values())
            worst = {value for value, count in counts.items() if count == most}
            for test, sources in list(left.items()):
                if suspects := sources & worst:
                    cleared = {
                        e for e in suspects if _MARGIN * closest.get(e, math.inf) < test.miss
                    }
                    for value in suspects - cleared or suspects:
                        blamed.setdefault(value, test)
                    del left[test]
        return blamed

    def _closest_agreements(self) -> dict[Any, float]:
        closest: dict[Any, float] = {}
        for test in self.agreements:
            looseness = test.looseness
            closest |= {e: looseness for e in test.sources if looseness < closest.get(e, math.inf)}
        return closest


def as_z(p: Interval) -> Interval:
    """Return the sizes of the normal deviates that have these two-tailed p-values."""
    high, low = (-scipy.special.ndtri(min(max(limit, 0.0), 1.0) / 2) for limit in p)
    return (min(low, 40.0), high) if not math.isnan(low) else (0.0, math.inf)


def meets(a: Interval, b: Interval) -> bool:
    return a[0] <= b[1] and b[0] <= a[1]


def _overlap(a: Known, b: Known) -> bool:
    def at_most(x: float, y: float) -> bool:
        return x <= y or math.isclose(x, y, rel_tol=_SLACK, abs_tol=1e-300)

    return at_most(a.low, b.high) and at_most(b.low, a.high)


class Scope:
    """The quantities of one model, term or step, by their keys."""

    def __init__(self, network: Network, *prefix: Any) -> None:
        self.network, self.prefix = network, prefix

    def __getitem__(self, key: str) -> list[Known]:
        return self.network.best((*self.prefix, key))

    def within(self, *more: Any) -> "Scope":
        return Scope(self.network, *self.prefix, *more)

    def size(self, key: str) -> list[Known]:
        return [way.size for way in self[key]]

    def exactly(self, key: str) -> list[Known]:
        """Return the ways that a count is known, but for its rounding if it is a sum of weights."""
        return [way for way in self[key] if way.low == way.high or _is_rounded_count(way)]

    def add(self, key: str, known: Known) -> None:
        self.network.add((*self.prefix, key), known)

    def relate(self, key: str, formula: Any, *inputs: Any) -> None:
        """Derive a quantity by a formula that is monotonic in each input, given the others.

        An input is a key of this scope, or a list of the ways that it is known.
        """
        ways = []
        for source in inputs:
            ways.append(self[source] if isinstance(source, str) else source)
            if not ways[-1]:
                return
        for given in product(*ways):
            corners = np.array(list(product(*(set(way.limits) for way in given)))).T
            with np.errstate(all="ignore"):
                values = np.asarray(formula(*corners), dtype=float).ravel().tolist()
            if not any(map(math.isnan, values)):
                low, high = min(values), max(values)
                if any(way.low != way.high for way in given):  # round outwards
                    low *= 1 - math.copysign(4e-16, low)
                    high *= 1 + math.copysign(4e-16, high)
                self.add(key, Known(low, high, frozenset().union(*(x.sources for x in given))))

    def require(self, key: str, known: Known) -> None:
        """Test a printed value against limits so loose that meeting them counts for nothing."""
        for printed in (way for way in self[key] if way.is_printed):
            tests = self.network.bounds_met if _overlap(printed, known) else self.network.conflicts
            tests.append(Test((*self.prefix, key), printed, known))

    def at_least(self, key: str, bounds: Sequence[Known]) -> None:
        for bound in bounds:
            self.add(key, Known(bound.low, math.inf, bound.sources))

    def at_most(self, key: str, bounds: Sequence[Known]) -> None:
        for bound in bounds:
            self.add(key, Known(-math.inf, bound.high, bound.sources))


def _is_rounded_count(known: Known) -> bool:
    return known.low % 1 > 0 and known.high - known.low < 1.2


def _range(known: Known, other: Known) -> str:
    """Spell some limits, in enough digits to show that they exclude the other's."""
    near, far = (known.high, other.low) if known.high < other.low else (known.low, other.high)
    digits = next((d for d in range(4, 16) if f"{near:.{d - 1}g}" != f"{far:.{d - 1}g}"), 16)
    low, high = (f"{limit:.{digits}g}" for limit in (known.low, known.high))
    if math.isinf(known.low) or math.isinf(known.high):
        return f"at least {low}" if math.isinf(known.high) else f"at most {high}"
    return low if low == high else f"between {low} and {high}"
