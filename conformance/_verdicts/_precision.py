"""When double precision cannot settle a printed digit, and what is done then."""

import math

from conformance._claims._engines import Legacy
from conformance._claims._numbers import Number
from conformance._claims._word_lengths import mantissa
from modern._internals import EPS

SECOND_OPINION = 2e6
"""Steps of the ports' inner loops for a case that is not about them: about two seconds."""

_WIDE_BITS = 256
_WIDE_BUDGET = 3e6
_MAX_ARITHMETIC_ERROR = 1e-5


def wide_ports() -> Legacy:
    """Return the ports in a word so wide that their rounding error is out of sight."""
    return Legacy(mantissa(_WIDE_BITS), _WIDE_BUDGET)


def is_undecided(printed: Number, value: float, error: float) -> bool:
    """Say whether an `error` in the value could change whether it is printed so."""
    return any(abs(value - limit) <= error for limit in printed.interval)


def own_error(condition: float) -> float:
    """Bound, generously, the relative error of our doubles, for this condition of correlations."""
    return 256 * EPS * condition


def authors_error(condition: float) -> float:
    """Return the relative error that a sound program in double precision may be forgiven."""
    return min(16 * EPS * math.sqrt(condition), _MAX_ARITHMETIC_ERROR)


def digits_kept(value: float, exact_value: float) -> int:
    """Return how many significant digits of `value` are right."""
    error = abs(value - exact_value) / abs(exact_value) if exact_value else abs(value)
    return 15 if error < 1e-15 else int(-math.log10(error)) if error < 1 else 0


def about_port(digits: int) -> str:
    return f"The port, run in double precision as a second opinion, keeps {digits} digits here."
