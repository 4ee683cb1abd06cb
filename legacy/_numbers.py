"""The old systems' standard functions, in whatever number type a port is given."""

import math
import threading
from collections.abc import Callable
from fractions import Fraction
from functools import singledispatch
from numbers import Integral
from typing import Any

import numpy as np

from legacy._floating import Floating
from legacy._runtime import Array, Matrix, assigned

Real = Any
"""A float, a numpy float, an mpmath number or anything else with their operators."""

RealType = Callable[[Any], Real]

_MAX_WORD_BITS = 100_000
_own = threading.local()


class SingularError(ValueError):
    """A port has met a variable that is constant, or depends on others, in its arithmetic."""


def real_type(*arrays: Array | Matrix) -> RealType:
    """Return the type that ``real`` means in this call: that of the arrays' values.

    Integers and plain floats among them defer to any other type.
    """
    for value in assigned(*arrays):
        if type(value) is not float and not isinstance(value, Integral):
            return type(value)
    return float


def sqrt(x: Real) -> Real:
    """Return the square root, rounded once to the type of `x`."""
    if isinstance(x, np.floating):
        return np.sqrt(x)
    if isinstance(x, float | Integral):
        return math.sqrt(x)
    if not hasattr(x, "sqrt"):
        raise TypeError(f"this port takes square roots, which {type(x).__name__} does not have")
    return x.sqrt()


def epsilon(real: RealType) -> Real:
    """Return the gap between 1 and the next number of the type."""
    if hasattr(real, "epsilon"):  # the loop below needs a half to round to even
        return real.epsilon()
    one = eps = real(1)
    for _ in range(_MAX_WORD_BITS):
        if one + eps / 2 == one:
            return eps
        eps = eps / 2
    raise TypeError("this port needs a floating-point type")


@singledispatch
def f_tail(f: Real, df1: int, df2: int) -> Real:
    """Return the upper tail of Snedecor's F, or NaN if `f` is negative or NaN.

    GENSTAT and SAS supplied this function and did not publish it, so it is taken as accurate:
    computed with guard bits, then rounded to the type of `f`.
    """
    real = type(f)
    if not f >= 0:
        return real("nan")
    context = getattr(f, "context", None)
    wide = _context((context.prec if context else 64) + 40)
    tail = _tail(wide, wide.mpf(f if context else float(f)), df1, df2)
    return real(tail if context else float(tail))


@f_tail.register
def _(f: Floating, df1: int, df2: int) -> Floating:
    if not 0 <= f < math.inf:
        return type(f)(f_tail(float(f), df1, df2))
    wide, (above, below) = _context(f.bits + 40), f.as_integer_ratio()
    whole, exponent = _tail(wide, wide.mpf(above) / below, df1, df2).man_exp
    return type(f)(int(whole) * Fraction(2) ** exponent)


def _tail(wide: Any, f: Any, df1: int, df2: int) -> Any:
    x = df2 / (df2 + df1 * f)
    return wide.betainc(df2 / wide.mpf(2), df1 / wide.mpf(2), 0, x, regularized=True)


def _context(bits: int) -> Any:
    """Return this thread's own mpmath context. The global one belongs to the caller."""
    if not hasattr(_own, "context"):
        from mpmath import MPContext

        _own.context = MPContext()
    _own.context.prec = bits
    return _own.context
