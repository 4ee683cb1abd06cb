"""Floating-point arithmetic in whole numbers, for a word of any radix, range and rounding."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any, ClassVar, Self

_NOT_FINITE = ("nan", "inf", "infinity")


def _arithmetic(
    finite: str, otherwise: Callable[[float, float], float]
) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Return an operator and its reflection. An int or a float is first rounded to the word."""

    def forward(a: Any, b: Any) -> Any:
        if type(b) is not type(a):
            if not isinstance(b, int | float | Rational):
                return NotImplemented
            b = type(a)(b)
        if a._exponent is None or b._exponent is None:
            return type(a)(otherwise(float(a), float(b)))
        return getattr(a, finite)(b)

    def reflected(b: Any, a: Any) -> Any:
        return forward(type(b)(a), b) if isinstance(a, int | float | Rational) else NotImplemented

    return forward, reflected


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[..., Any]:
    def compare(a: Any, b: Any) -> Any:
        if type(b) is type(a) and a._exponent is not None and b._exponent is not None:
            return holds(a._excess(b), 0)
        if type(b) is int and not b:
            return holds(a._whole, 0)
        if isinstance(b, Floating):
            return holds(a._plain(), b._plain())
        return holds(a._plain(), b) if isinstance(b, int | float | Rational) else NotImplemented

    return compare


class Floating:
    """A fraction of `bits` bits, times a power of the radix. A subclass describes one word.

    The ports write NaN for GENSTAT's missing value and infinity for the F of an exact fit, so both
    can be made from a str or a float. Arithmetic on finite numbers never gives them: it raises
    OverflowError or ZeroDivisionError, and an underflow gives 0.
    """

    __slots__ = ("_exponent", "_whole")
    _whole: Any  # the value is _whole * 2**_exponent; or, if _exponent is None, this float
    _exponent: Any

    name: ClassVar[str]
    bits: ClassVar[int]
    digit: ClassVar[int] = 1  # the bits in a digit of the radix
    chops: ClassVar[bool] = False
    guard: ClassVar[int | None] = None  # the bits that an addend keeps beyond the word, if not all
    powers: ClassVar[tuple[float, float]] = (-math.inf, math.inf)  # 2**first <= size < 2**second

    def __new__(cls, value: Any = 0) -> Self:
        if type(value) is cls:
            return value
        if isinstance(value, int | Integral):
            return cls._rounded(int(value), 0)
        if isinstance(value, str):
            is_finite = value.strip().lstrip("+-").lower() not in _NOT_FINITE
            value = Fraction(value) if is_finite else float(value)
        if value != value or value in (math.inf, -math.inf):
            return cls._made(float(value), None)
        above, below = value.as_integer_ratio()
        return cls._quotient(above, below, 0)

    @classmethod
    def epsilon(cls) -> Self:
        """Return the gap between 1 and the next number."""
        return cls._made(1, cls.digit - cls.bits)

    @classmethod
    def _round(cls, kept: int, dropped: int, half: int) -> int:
        """Return a magnitude's last place, when `dropped` of 2 * `half` parts of it are cut off."""
        return kept if cls.chops else kept + (dropped >= half)

    @classmethod
    def _made(cls, whole: Any, exponent: Any) -> Self:
        number = object.__new__(cls)
        number._whole, number._exponent = whole, exponent
        return number

    @classmethod
    def _rounded(cls, whole: int, exponent: int) -> Self:
        """Fit whole * 2**exponent to the word."""
        size = abs(whole)
        length = size.bit_length()
        extra = length + -(length + exponent) % cls.digit - cls.bits
        if extra > 0:
            dropped, size, exponent = size & (1 << extra) - 1, size >> extra, exponent + extra
            if dropped:
                size = cls._round(size, dropped, 1 << extra - 1)
        power = size.bit_length() + exponent
        if not size or power <= cls.powers[0]:
            return cls._made(0, 0)
        if power > cls.powers[1]:
            raise OverflowError(
                f"a number overflowed the {cls.name} word, whose largest is about "
                f"{2.0 ** (cls.powers[1] - 1) * 2:.2g}: rescale the data"
            )
        return cls._made(size if whole > 0 else -size, exponent)

    @classmethod
    def _quotient(cls, above: int, below: int, exponent: int) -> Self:
        """Fit above / below * 2**exponent. A last bit of 1 stands for any remainder."""
        shift = max(cls.bits + 2 + below.bit_length() - above.bit_length(), 0)
        size, remainder = divmod(abs(above) << shift, abs(below))
        size = size << 1 | bool(remainder)
        return cls._rounded(size if (above < 0) == (below < 0) else -size, exponent - shift - 1)

    def _aligned(self, other: Self) -> tuple[int, int, int]:
        """Return both numbers as multiples of one power of 2, and its exponent."""
        shift = self._exponent - other._exponent
        if shift > 0:
            return self._whole << shift, other._whole, other._exponent
        return self._whole, other._whole << -shift, self._exponent

    def _add(self, other: Self) -> Self:
        a, b, exponent = self._aligned(other)
        if self.guard is not None:
            length = max(a.bit_length(), b.bit_length())
            lost = length + -(length + exponent) % self.digit - self.bits - self.guard
            if lost > 0:  # the smaller addend is shifted beyond the guard
                a, b = (
                    operand >> lost if operand > 0 else -(-operand >> lost) for operand in (a, b)
                )
                exponent += lost
        return self._rounded(a + b, exponent)

    def _subtract(self, other: Self) -> Self:
        return self._add(-other)

    def _multiply(self, other: Self) -> Self:
        return self._rounded(self._whole * other._whole, self._exponent + other._exponent)

    def _divide(self, other: Self) -> Self:
        if not other._whole:
            raise ZeroDivisionError("division by zero")
        return self._quotient(self._whole, other._whole, self._exponent - other._exponent)

    def _excess(self, other: Self) -> int:
        """Return a number with the sign of self - other."""
        a, b, _ = self._aligned(other)
        return a - b

    def _plain(self) -> Fraction | float:
        return self._whole if self._exponent is None else Fraction(*self.as_integer_ratio())

    __add__, __radd__ = _arithmetic("_add", operator.add)
    __sub__, __rsub__ = _arithmetic("_subtract", operator.sub)
    __mul__, __rmul__ = _arithmetic("_multiply", operator.mul)
    __truediv__, __rtruediv__ = _arithmetic("_divide", operator.truediv)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __pow__(self, power: int) -> Self:
        """Multiply out a whole power, from left to right."""
        product = math.prod([self] * abs(power), start=type(self)(1))
        return product if power >= 0 else 1 / product

    def sqrt(self) -> Self:
        """Return the exact square root, fitted to the word."""
        if self._whole < 0:
            raise ValueError("a negative number has no square root")
        if self._exponent is None:
            return self
        shift = 2 * self.bits + 4 + self._exponent % 2
        root = math.isqrt(square := self._whole << shift)
        return self._rounded(root << 1 | (root * root < square), (self._exponent - shift) // 2 - 1)

    def as_integer_ratio(self) -> tuple[int, int]:
        """Return the exact value, in lowest terms."""
        if self._exponent is None:
            return self._whole.as_integer_ratio()  # which raises, as for any such float
        if self._exponent >= 0:
            return self._whole << self._exponent, 1
        return Fraction(self._whole, 1 << -self._exponent).as_integer_ratio()

    def __neg__(self) -> Self:
        return self._made(-self._whole, self._exponent)

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> Self:
        return self._made(abs(self._whole), self._exponent)

    def __bool__(self) -> bool:
        return bool(self._whole)

    def __float__(self) -> float:
        if not self._exponent:
            return float(self._whole)
        try:
            if self._exponent > 0:
                return float(self._whole << self._exponent)
            return self._whole / (1 << -self._exponent)
        except OverflowError:
            return math.inf if self._whole > 0 else -math.inf

    def __int__(self) -> int:
        return int(self._plain())

    def __hash__(self) -> int:
        return hash(self._plain())

    def __format__(self, spec: str) -> str:
        return format(float(self), spec)

    def __str__(self) -> str:
        return str(float(self))

    def __repr__(self) -> str:
        return f"{self.name}({self})"
