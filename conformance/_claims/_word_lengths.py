"""Word lengths: the number types that a port can be run in."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from legacy._internals import MACHINES
from modern._internals import check_option

MIN_BITS, MAX_BITS = 4, 4096


@dataclass(frozen=True)
class Word:
    """A number type with a mantissa of some width. `real` rounds an exact value to it."""

    name: str
    bits: int
    real: Callable[[Fraction], Any]


@cache
def mantissa(bits: int) -> Word:
    """Return a binary word of any width, which rounds to nearest and has no limit of range."""
    from mpmath import MPContext, libmp

    context = MPContext()
    context.prec = bits

    def real(exact: Fraction) -> Any:
        return context.make_mpf(libmp.from_rational(exact.numerator, exact.denominator, bits, "n"))

    return Word(f"{bits} bits", bits, real)


def machine_word(name: str) -> Word:
    """Return the word of an old computer, as :func:`legacy.machine` names it."""
    real = MACHINES[check_option(name, "machine", list(MACHINES))]
    return Word(name, real.bits, real)


SINGLE = Word("single", 24, lambda exact: np.float32(float(mantissa(24).real(exact))))
DOUBLE = Word("double", 53, float)
