"""The words that only an audit needs: the one for exact values, and those that round at random."""

import math
import random
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar, Self

from mpmath import libmp

from conformance._claims._word_lengths import DOUBLE, SINGLE, Word
from legacy._internals import Floating

GUARD_BITS = 200
_NOISE_BITS = 100
_POWERS = {SINGLE: (-149, 128), DOUBLE: (-1074, 1024)}


class ExactValue(Floating):
    """A wide word that stands for exact arithmetic.

    Two numbers that differ only in their last 100 bits are equal, and their difference is exactly
    0. So its own rounding error is never taken for a value, and never breaks a tie.
    """

    __slots__ = ()
    name = "exact"

    def _add(self, other: Self) -> Self:
        a, b, exponent = self._aligned(other)
        return self._rounded(self._sum(a, b), exponent)

    def _excess(self, other: Self) -> int:
        a, b, _ = self._aligned(other)
        return self._sum(a, -b)

    def _sum(self, a: int, b: int) -> int:
        total = a + b
        return total if total.bit_length() > a.bit_length() - self.bits + _NOISE_BITS else 0

    def log_size(self) -> float:
        """Return the binary logarithm of the magnitude, which no double need hold."""
        if self._exponent is None:
            return math.inf
        return math.log2(abs(self._whole)) + self._exponent if self._whole else -math.inf

    def log_distance(self, value: Any) -> float:
        """Return the same of the distance to a binary number; infinity if either is not finite."""
        if self._exponent is None or not is_finite(value):
            return math.inf
        above, below = ratio(value)
        a, b, exponent = self._aligned(self._made(above, 1 - below.bit_length()))
        return math.log2(abs(a - b)) + exponent if a != b else -math.inf


@cache
def exact_word_beside(bits: int) -> Word:
    """Return the word that judges mantissas of up to `bits`."""
    real: Any = type("ExactValue", (ExactValue,), {"__slots__": (), "bits": bits + GUARD_BITS})
    return Word("exact arithmetic", real.bits, real)


def randomly_rounded(word: Word, seed: str) -> Word:
    """Return `word` with each inexact result sent up or down by the toss of a coin.

    The inputs are rounded as `word` rounds them. A machine that chops keeps its bias: half a unit
    is first taken from the result, as chopping does on average.
    """
    own: Any = word.real if _is_machine(word) else _binary(word)
    toss = random.Random(seed).getrandbits

    class Random(own):
        __slots__ = ()

        @classmethod
        def _round(cls, kept: int, dropped: int, half: int) -> int:
            return kept + toss(1) - (1 if cls.chops and dropped < half else 0)

    def real(exact: Fraction) -> Any:
        rounded = word.real(exact)
        return Random(Fraction(*ratio(rounded)) if is_finite(rounded) else rounded)

    return Word(word.name, word.bits, real)


def _is_machine(word: Word) -> bool:
    return isinstance(word.real, type) and issubclass(word.real, Floating)


def _binary(word: Word) -> type[Floating]:
    class Binary(Floating):
        __slots__ = ()
        name, bits = word.name, word.bits
        powers: ClassVar[tuple[float, float]] = _POWERS.get(word, Floating.powers)

    return Binary


def ratio(value: Any) -> tuple[int, int]:
    """Return the exact value of a finite number of any word."""
    if hasattr(value, "_mpf_"):  # mpmath has as_integer_ratio only from 1.4
        above, below = libmp.to_rational(value._mpf_)
        return int(above), int(below)
    return value.as_integer_ratio()


def is_finite(value: Any) -> bool:
    return bool(value - value == 0)
