"""Tolerances that no source gives, and that a port has had to assume.

An audit scales them, to learn whether one of them, and not the arithmetic, decides a result.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from legacy._numbers import Real

_power = ContextVar("power", default=0)


def assumed(tolerance: Real) -> Real:
    """Return `tolerance`, scaled if :func:`assuming` asks for it."""
    if not (power := _power.get()):
        return tolerance
    return tolerance * 10**power if power > 0 else tolerance / 10**-power


@contextmanager
def assuming(power: int) -> Iterator[None]:
    """Multiply every assumed tolerance by this power of 10."""
    token = _power.set(power)
    try:
        yield
    finally:
        _power.reset(token)
