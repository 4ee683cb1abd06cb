"""Sums and products with their rounding errors, which doubles the working precision.

Only IEEE double operations are used, so the results are the same on every platform. Values must
be well inside the range of a double.
"""

import math
from typing import Any

import numpy as np

from modern._data._numbers import Floats

_SPLITTER = 2.0**27 + 1


def two_sum(a: Any, b: Any) -> tuple[Any, Any]:
    """Return a + b rounded, and the exact remainder (Knuth)."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def split(a: Any) -> tuple[Any, Any, Any]:
    """Return `a` with its two halves, whose products are exact (Veltkamp)."""
    scaled = _SPLITTER * a
    high = scaled - (scaled - a)
    return a, high, a - high


def two_product(a: tuple[Any, Any, Any], b: tuple[Any, Any, Any]) -> tuple[Any, Any]:
    """Return the product of two split values rounded, and the exact remainder (Dekker)."""
    product = a[0] * b[0]
    return product, a[2] * b[2] - (((product - a[1] * b[1]) - a[2] * b[1]) - a[1] * b[2])


def total(values: Floats, small: float = 0.0) -> float:
    """Return the sum of `values` and `small`, as if added in doubled precision.

    Adding and subtracting a large power of two cuts each value into a coarse part, whose sum is
    exact in any order, and a rest too small for its rounding to matter (Rump).
    """
    largest = float(np.abs(values).max())
    cut = math.ldexp(1.0, math.frexp(largest)[1] + len(values).bit_length() + 1)
    coarse = (values + cut) - cut
    return float(coarse.sum()) + (float((values - coarse).sum()) + small)
