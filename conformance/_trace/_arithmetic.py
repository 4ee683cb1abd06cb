"""Arithmetic that can be written out with its numbers in, and the spelling of those numbers."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


class _Operation(NamedTuple):
    compute: Callable[..., float]
    pattern: str  # takes the operands, joined by `between`
    between: str
    precedence: int
    needs: tuple[int, int]  # the precedence that saves brackets: of the first operand, of the rest


_PLUS = _Operation(lambda *terms: sum(terms), "{}", " + ", _SUM, (_SUM, _PRODUCT))
_MINUS = _Operation(lambda a, b: a - b, "{}", " − ", _SUM, (_SUM, _PRODUCT))
_TIMES = _Operation(lambda a, b: a * b, "{}", " × ", _PRODUCT, (_PRODUCT, _POWER))
_OVER = _Operation(lambda a, b: a / b, "{}", " / ", _PRODUCT, (_PRODUCT, _POWER))
_NEGATIVE = _Operation(lambda a: -a, "−{}", "", _SUM, (_PRODUCT, _PRODUCT))
_SQUARE = _Operation(lambda a: a * a, "{}²", "", _POWER, (_ATOM, _ATOM))
_ROOT = _Operation(math.sqrt, "√({})", "", _ATOM, (_SUM, _SUM))
_LARGEST = _Operation(lambda *terms: max(terms), "max({})", ", ", _ATOM, (_SUM, _SUM))


def _binary(operation: _Operation, *, reflected: bool = False) -> Callable[[Any, Any], "Term"]:
    return lambda a, b: _apply(operation, (b, a) if reflected else (a, b))


@dataclass(frozen=True, slots=True)
class Term:
    """A number, which may stand `at` a row and column of a matrix, or an operation on terms."""

    number: float = math.nan
    at: tuple[int, int] | None = None
    operation: _Operation | None = None
    operands: tuple["Term", ...] = ()

    __sub__, __rsub__ = _binary(_MINUS), _binary(_MINUS, reflected=True)
    __truediv__, __rtruediv__ = _binary(_OVER), _binary(_OVER, reflected=True)
    __mul__ = _binary(_TIMES)

    def __neg__(self) -> "Term":
        return _apply(_NEGATIVE, [self])

    def value(self, digits: int = 17) -> float:
        """Compute from the numbers as they are written with so many digits."""
        if not self.operation:
            return float(f"{self.number:.{digits}g}")
        try:
            return self.operation.compute(*(operand.value(digits) for operand in self.operands))
        except (ValueError, ArithmeticError):
            return math.nan

    def spell(self, digits: int, needs: int = _SUM, *, leading: bool = True) -> str:
        """Write the term, in brackets if it binds less tightly than its place `needs`."""
        if not (operation := self.operation):
            text = f"{self.number:z.{digits}g}".replace("-", "−")
            return text if self.number >= 0 or (leading and needs != _ATOM) else f"({text})"
        bracketed = operation.precedence < needs
        opens = operation is not _NEGATIVE and (leading or bracketed or operation is _ROOT)
        parts = [
            operand.spell(digits, operation.needs[min(i, 1)], leading=opens and i == 0)
            for i, operand in enumerate(self.operands)
        ]
        text = operation.pattern.format(operation.between.join(parts))
        return f"({text})" if bracketed else text

    def places(self) -> Iterator[tuple[int, int]]:
        if self.at:
            yield self.at
        for operand in self.operands:
            yield from operand.places()


def _apply(operation: _Operation, operands: Iterable[Any]) -> Term:
    terms = tuple(item if isinstance(item, Term) else Term(float(item)) for item in operands)
    if len(terms) == 1 and operation.between:
        return terms[0]
    return Term(operation=operation, operands=terms)


def total(terms: Iterable[Any]) -> Term:
    return _apply(_PLUS, list(terms) or [0])


def largest(terms: Iterable[Any]) -> Term:
    return _apply(_LARGEST, list(terms) or [0])


def square(term: Any) -> Term:
    return _apply(_SQUARE, [term])


def root(term: Any) -> Term:
    return _apply(_ROOT, [term])


def inner(left: Iterable[Any], right: Iterable[Any]) -> Term:
    return total(_apply(_TIMES, pair) for pair in zip(left, right, strict=True))


def figure(value: float) -> str:
    """Spell a value as a cell shows it."""
    if math.isnan(value):
        return "missing"
    if value == 0:
        return "0"
    if 1e-3 <= abs(value) < 10:
        return f"{value:.5f}"
    if 10 <= abs(value) < 1e6:
        return f"{value:#.6g}".rstrip(".")
    return f"{value:.2e}" if abs(value) < 1 else f"{value:.4e}"


def written_out(term: Term) -> tuple[str, str]:
    """Return the arithmetic and its result. The numbers get as many digits as that result needs."""
    result = figure(term.value())
    digits = next(count for count in range(5, 18) if figure(term.value(count)) == result)
    return term.spell(digits), result
