"""A number that carries its exact value beside it, and remembers where its digits went.

A result's error comes mostly from one operand, and it inherits that operand's drops in correct
bits. It adds a drop if it has fewer bits still, and forgets those that it has made good. So an
output's drops add up to what it lost, and a cancellation that never mattered is not among them.
"""

import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from types import FrameType
from typing import Any, ClassVar, NamedTuple, Self

from conformance._audit._arithmetic import is_finite
from conformance._audit._numbers import Number, rounded
from conformance._claims._word_lengths import Word
from legacy._internals import epsilon, f_tail

_MIN_DROP = 0.5  # bits


class Drop(NamedTuple):
    """A fall in correct bits, at the operation of this number."""

    operation: int
    before: float
    after: float
    cause: str
    cancelled: tuple[Any, Any] | None  # the minuend and the subtrahend
    earlier: "Drop | None"


class Shadowed(Number):
    """A working `value` and its `exact` one. `size`, `error` and the bits `kept` are logarithms.

    A comparison that the two answer differently is a parting. The exact value decides the first
    `followed` of those, and the working value the rest.
    """

    __slots__ = ("drops", "error", "exact", "kept", "size")
    exact: Any
    size: float
    error: float
    kept: float
    drops: Drop | None

    wide: ClassVar[Word]
    exact_leads: ClassVar[bool]  # whether the exact value decides everything, tolerances too
    visit: ClassVar[Callable[[int, FrameType], None] | None]  # called at each operation
    followed: ClassVar[int]
    partings: ClassVar[int] = 0
    # The first parting that the value decided: its operation, and the less accurate operand.
    parting: ClassVar["tuple[int, Shadowed] | None"] = None

    @classmethod
    def _of(cls, given: Fraction | str) -> Self:
        return cls._made(rounded(cls.word, given), rounded(cls.wide, given))

    @classmethod
    def _made(cls, value: Any, exact: Any) -> Self:
        number, bits = object.__new__(cls), cls.word.bits
        number.value, number.exact, number.drops = value, exact, None
        number.size = size = exact.log_size()
        number.error = error = max(exact.log_distance(value), size - bits)
        number.kept = bits if error == -math.inf else size - error if size > error else 0.0
        return number

    @classmethod
    def epsilon(cls) -> Self:
        """Return the word's, squared if the exact value leads, lest a tolerance change its path."""
        gap = Fraction(*epsilon(type(cls(1).value)).as_integer_ratio())
        return cls(gap * gap if cls.exact_leads else gap)

    @classmethod
    def _count(cls) -> None:
        super()._count()
        if cls.visit:
            cls.visit(cls.operations, sys._getframe(2))

    def _result(self, operation: Callable[..., Any], *others: Self) -> Self:
        """Work out both sides. One that fails goes on as missing, unless it alone leads."""
        self._count()
        sides = []
        for leads, operands in (
            (
                not (self.exact_leads or self.followed),
                [operand.value for operand in (self, *others)],
            ),
            (self.exact_leads, [operand.exact for operand in (self, *others)]),
        ):
            try:
                sides.append(operation(*operands))
            except (ValueError, ArithmeticError):
                if leads:
                    raise
                sides.append(type(operands[0])("nan"))
        return self._made(*sides)

    def _binary(self, operation: Callable[[Any, Any], Any], other: Self) -> Self:
        result = self._result(operation, other)
        if operation not in (operator.add, operator.sub):
            return result._inherit(self if self.kept <= other.kept else other)
        source = self if self.error >= other.error else other
        if result.size >= source.size - _MIN_DROP:
            return result._inherit(source)
        subtrahend = other.value if operation is operator.sub else -other.value
        return result._inherit(source, (self.value, subtrahend))

    def _unary(self, operation: Callable[[Any], Any]) -> Self:
        return self._result(operation)._inherit(self)

    def _compare(self, holds: Callable[[Any, Any], bool], other: Any) -> bool:
        cls, is_pair = type(self), isinstance(other, Shadowed)
        by_exact = bool(holds(self.exact, other.exact if is_pair else other))
        if cls.exact_leads or (by_value := super()._compare(holds, other)) == by_exact:
            return by_exact
        cls.partings += 1
        if cls.partings == cls.followed + 1:
            cls._count()
            cls.parting = cls.operations, other if is_pair and other.error > self.error else self
        return by_exact if cls.partings <= cls.followed else by_value

    def _inherit(self, source: Self, cancelled: tuple[Any, Any] | None = None) -> Self:
        drops, kept = source.drops, self.kept
        while drops and drops.before <= kept:
            drops = drops.earlier
        level = drops.after if drops else self.word.bits
        if drops and kept > level:
            drops = drops._replace(after=kept)
        elif kept < level - _MIN_DROP:
            drops = Drop(self.operations, level, kept, self._cause(cancelled), cancelled, drops)
        self.drops = drops
        return self

    def _cause(self, cancelled: tuple[Any, Any] | None) -> str:
        if cancelled:
            return "cancellation"
        return (
            "overflow" if not is_finite(self.value) else "rounding" if self.value else "underflow"
        )

    def _leader(self) -> Any:
        return self.exact if self.exact_leads else self.value


@f_tail.register
def _(f: Shadowed, df1: int, df2: int) -> Shadowed:
    return f._unary(lambda statistic: f_tail(statistic, df1, df2))


def shadowed(
    word: Word, wide: Word, exact_leads: bool, visit: Any = None, followed: int = 0
) -> Word:
    """Return a word for one run: it counts its operations from 0."""
    settings = {"word": word, "wide": wide, "exact_leads": exact_leads, "followed": followed}
    real = type(
        "Shadowed", (Shadowed,), {"__slots__": (), "operations": 0, "visit": visit, **settings}
    )
    return Word(word.name, word.bits, real)
