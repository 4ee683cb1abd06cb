"""A number of any word that behaves as Python's own do, so that anyone's function can use it.

It counts its operations, and notes where it is turned into a float: from there on the arithmetic
is Python's, and nothing can be measured.
"""

import math
import numbers
import operator
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from types import FrameType
from typing import Any, ClassVar, Self

from conformance._audit._arithmetic import is_finite, ratio
from conformance._claims._word_lengths import Word, mantissa
from legacy._internals import sqrt

_MAX_PRODUCT_POWER = 64  # a whole power up to this is multiplied out, as compilers do
_MAX_EXPONENT = 2**20


class TooLong(BaseException):
    """A run has made too many operations. A function's own ``except Exception`` lets this by."""


def exactly(given: Any) -> Fraction | str:
    """Return the value of any real number; or "nan", "inf" or "-inf"."""
    if isinstance(given, str | Fraction):
        return given
    if isinstance(given, numbers.Integral):
        return Fraction(int(given))
    is_sound = given.is_finite() if isinstance(given, Decimal) else abs(given) < math.inf
    return Fraction(*ratio(given)) if is_sound else str(float(given))


def rounded(word: Word, exact: Fraction | str) -> Any:
    """Return what `exactly` gave, in a word."""
    return type(word.real(Fraction(0)))(exact) if isinstance(exact, str) else word.real(exact)


def _arithmetic(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    def forward(a: Any, b: Any) -> Any:
        return a._binary(operation, type(a)(b)) if isinstance(b, _REAL) else NotImplemented

    def reflected(b: Any, a: Any) -> Any:
        return type(b)(a)._binary(operation, b) if isinstance(a, _REAL) else NotImplemented

    return forward, reflected


def _comparison(holds: Callable[[Any, Any], bool]) -> Any:
    def compare(a: Any, b: Any) -> Any:
        return a._compare(holds, b) if isinstance(b, _REAL) else NotImplemented

    return compare


def _library(name: str) -> Callable[..., Any]:
    """Return a function of the system's library, which is taken to be right to the last bit."""

    def in_one_word(*operands: Any) -> Any:
        kind = type(operands[0])
        if not all(map(is_finite, operands)):
            return kind("nan")
        bits = getattr(kind, "bits", None) or getattr(getattr(kind, "context", None), "prec", 53)
        wide = mantissa(bits + 64)
        first, *rest = (wide.real(Fraction(*ratio(operand))) for operand in operands)
        result = getattr(first.context, name)(first, *rest)
        if result.imag or not is_finite(result):
            raise ValueError(f"{name} is not defined for {float(first):g}")
        if abs(result.exp) > _MAX_EXPONENT:
            raise OverflowError(f"the result of {name} is out of range")
        return kind(result if hasattr(kind, "context") else Fraction(*ratio(result)))

    return in_one_word


class Number:
    """A `value` in some word. Each run has a subclass of its own, from :func:`counting`."""

    __slots__ = ("value",)
    value: Any

    word: ClassVar[Word]
    operations: ClassVar[int]
    max_operations: ClassVar[float] = math.inf
    on_float: ClassVar[Callable[[FrameType], None] | None] = None
    on_operand: ClassVar[Callable[[float, FrameType], None] | None] = None  # one of Python's floats

    def __new__(cls, given: Any = 0) -> Self:
        if isinstance(given, cls):
            return given
        if cls.on_operand and isinstance(given, float):
            cls.on_operand(given, sys._getframe(1))
        return cls._of(exactly(given.value if isinstance(given, Number) else given))

    @classmethod
    def _of(cls, exact: Fraction | str) -> Self:
        return cls._holding(rounded(cls.word, exact))

    @classmethod
    def _holding(cls, value: Any) -> Self:
        number = object.__new__(cls)
        number.value = value
        return number

    @classmethod
    def _count(cls) -> None:
        cls.operations += 1
        if cls.operations > cls.max_operations:
            raise TooLong

    def _binary(self, operation: Callable[[Any, Any], Any], other: Self) -> Self:
        self._count()
        return self._holding(operation(self.value, other.value))

    def _unary(self, operation: Callable[[Any], Any]) -> Self:
        self._count()
        return self._holding(operation(self.value))

    def _compare(self, holds: Callable[[Any, Any], bool], other: Any) -> bool:
        return bool(holds(self.value, other.value if isinstance(other, Number) else other))

    def _leader(self) -> Any:
        """Return the value that decides a run's path."""
        return self.value

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __pow__(self, power: Any) -> Any:
        if not isinstance(power, _REAL):
            return NotImplemented
        exponent = exactly(power._leader() if isinstance(power, Number) else power)
        if exponent == Fraction(1, 2):
            return self.sqrt()
        if isinstance(exponent, str) or exponent % 1 or abs(exponent) > _MAX_PRODUCT_POWER:
            return self._binary(_library("power"), type(self)(power))
        product = math.prod([self] * (abs(int(exponent)) - 1), start=self) if exponent else 1
        return 1 / product if exponent < 0 else type(self)(product)

    def __rpow__(self, base: Any) -> Any:
        return type(self)(base) ** self if isinstance(base, _REAL) else NotImplemented

    def __floordiv__(self, other: Any) -> Self:
        return type(self)(math.floor(self / other))

    def __mod__(self, other: Any) -> Self:
        return self - other * (self // other)

    def __neg__(self) -> Self:
        return self._unary(operator.neg)

    def __abs__(self) -> Self:
        return self._unary(abs)

    def __pos__(self) -> Self:
        return self

    def __bool__(self) -> bool:
        return self != 0

    # numpy calls these for the elements of an array of objects.
    def sqrt(self) -> Self:
        return self._unary(sqrt)

    def exp(self) -> Self:
        return self._unary(_library("exp"))

    def log(self) -> Self:
        return self._unary(_library("log"))

    conjugate = __pos__
    real = property(__pos__)
    imag = 0

    def _exact(self) -> Fraction:
        return Fraction(*ratio(self._leader()))

    def __int__(self) -> int:
        return int(self._exact())

    def __floor__(self) -> int:
        return math.floor(self._exact())

    def __ceil__(self) -> int:
        return math.ceil(self._exact())

    def __round__(self, places: int | None = None) -> Any:
        return round(self._exact()) if places is None else type(self)(round(self._exact(), places))

    def __index__(self) -> int:
        """Let a whole number that came in a list of data serve as a subscript."""
        if self._exact() % 1:
            raise TypeError(f"{self} is not a whole number")
        return int(self)

    def __float__(self) -> float:
        if type(self).on_float:
            type(self).on_float(sys._getframe(1))  # type: ignore[misc]
        return float(self._leader())

    def __hash__(self) -> int:
        return hash(self._leader())

    def __format__(self, spec: str) -> str:
        return format(float(self.value), spec)

    def __repr__(self) -> str:
        return repr(float(self.value))

    def __deepcopy__(self, memo: Any = None) -> Self:
        return self

    __copy__ = __deepcopy__
    __trunc__ = __int__


numbers.Real.register(Number)
_REAL = (Number, float, int, numbers.Real, Decimal)


def counting(word: Word) -> type[Number]:
    """Return the type of the numbers of one run in `word`."""
    return type("Number", (Number,), {"__slots__": (), "word": word, "operations": 0})
