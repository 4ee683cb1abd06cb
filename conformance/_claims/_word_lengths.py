"""Word lengths: the number types that a port can be run in."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

NARROWEST, WIDEST = 4, 4096


@dataclass(frozen=True)
class Word:
    """A binary mantissa of some width, rounding to nearest. `real` rounds an exact value to it."""

    name: str
    bits: int
    real: Callable[[Fraction], Any]


@cache
def mantissa(bits: int) -> Word:
    """Return a word of any width. It has a context of its own, and no limit on the exponent."""
    from mpmath import MPContext, libmp

    context = MPContext()
    context.prec = bits

    def real(exact: Fraction) -> Any:
        return context.make_mpf(libmp.from_rational(exact.numerator, exact.denominator, bits, "n"))

    return Word(f"{bits} bits", bits, real)


SINGLE = Word("single", 24, lambda exact: np.float32(float(mantissa(24).real(exact))))
DOUBLE = Word("double", 53, float)
