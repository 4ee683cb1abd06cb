"""A number that carries its truth beside it, and remembers where its digits went.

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
from conformance._claims._word_lengths import Word
from legacy._internals import epsilon, f_tail, sqrt

_LEAST_DROP = 0.5  # bits


class Drop(NamedTuple):
    """A fall in correct bits, at the operation of this number."""

    operation: int
    before: float
    after: float
    cause: str
    cancelled: tuple[Any, Any] | None  # the minuend and the subtrahend
    earlier: "Drop | None"


def _arithmetic(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    is_sum = operation in (operator.add, operator.sub)

    def forward(a: Any, b: Any) -> Any:
        if not isinstance(b, Shadowed | int | float):
            return NotImplemented
        b = type(a)(b)
        result = a._result(operation, b)
        if not is_sum:
            return result._inherit(a if a.kept <= b.kept else b)
        source = a if a.error >= b.error else b
        if result.size >= source.size - _LEAST_DROP:
            return result._inherit(source)
        subtrahend = b.value if operation is operator.sub else -b.value
        return result._inherit(source, (a.value, subtrahend))

    return forward, lambda b, a: forward(type(b)(a), b)


def _comparison(holds: Callable[[Any, Any], bool]) -> Any:
    def compare(a: Any, b: Any) -> bool:
        return holds(a._leader(), b._leader() if isinstance(b, Shadowed) else b)

    return compare


class Shadowed:
    """A working `value` and its `truth`. `size`, `error` and the bits `kept` are logarithms."""

    __slots__ = ("drops", "error", "kept", "size", "truth", "value")
    value: Any
    truth: Any
    size: float
    error: float
    kept: float
    drops: Drop | None

    word: ClassVar[Word]
    wide: ClassVar[Word]
    truth_leads: ClassVar[bool]  # whether the truth, and not the value, decides each comparison
    visit: ClassVar[Callable[[int, FrameType], None] | None]  # called at each operation
    operations: ClassVar[int]

    def __new__(cls, given: Any) -> Self:
        if isinstance(given, cls):
            return given
        if isinstance(given, str):  # a missing value, or infinity
            return cls._made(type(cls.word.real(Fraction(0)))(given), cls.wide.real(given))  # type: ignore[arg-type]
        return cls._made(cls.word.real(Fraction(given)), cls.wide.real(Fraction(given)))

    @classmethod
    def _made(cls, value: Any, truth: Any) -> Self:
        number, bits = object.__new__(cls), cls.word.bits
        number.value, number.truth, number.drops = value, truth, None
        number.size = size = truth.log_size()
        number.error = error = max(truth.log_distance(value), size - bits)
        number.kept = bits if error == -math.inf else size - error if size > error else 0.0
        return number

    @classmethod
    def epsilon(cls) -> Self:
        """Return the word's; but squared if the truth leads, lest a tolerance change its path."""
        gap = Fraction(*epsilon(type(cls(1).value)).as_integer_ratio())
        return cls(gap * gap if cls.truth_leads else gap)

    def _result(self, operation: Callable[..., Any], *others: Self) -> Self:
        """Work out both sides. If the one that does not lead fails, it goes on as missing."""
        cls, sides = type(self), []
        cls.operations += 1
        if cls.visit:
            cls.visit(cls.operations, sys._getframe(2))
        for leads, operands in (
            (not cls.truth_leads, [self.value, *[each.value for each in others]]),
            (cls.truth_leads, [self.truth, *[each.truth for each in others]]),
        ):
            try:
                sides.append(operation(*operands))
            except (ValueError, ArithmeticError):
                if leads:
                    raise
                sides.append(type(operands[0])("nan"))
        return cls._made(*sides)

    def _inherit(self, source: Self, cancelled: tuple[Any, Any] | None = None) -> Self:
        drops, kept = source.drops, self.kept
        while drops and drops.before <= kept:
            drops = drops.earlier
        level = drops.after if drops else self.word.bits
        if drops and kept > level:
            drops = drops._replace(after=kept)
        elif kept < level - _LEAST_DROP:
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
        return self.truth if self.truth_leads else self.value

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def sqrt(self) -> Self:
        return self._result(sqrt)._inherit(self)

    def __neg__(self) -> Self:
        return self._made(-self.value, -self.truth)._inherit(self)

    def __abs__(self) -> Self:
        return -self if self < 0 else self

    def __int__(self) -> int:
        return int(self._leader())

    def __hash__(self) -> int:
        return hash(self._leader())


@f_tail.register
def _(f: Shadowed, df1: int, df2: int) -> Shadowed:
    return f._result(lambda each: f_tail(each, df1, df2))._inherit(f)


def shadowed(word: Word, wide: Word, truth_leads: bool, visit: Any = None) -> Word:
    """Return a word for one run: it counts its operations from 0."""
    settings = {"word": word, "wide": wide, "truth_leads": truth_leads, "visit": visit}
    real = type("Shadowed", (Shadowed,), {"__slots__": (), "operations": 0, **settings})
    return Word(word.name, word.bits, real)
