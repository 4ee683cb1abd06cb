"""When a term enters or leaves: by its F, its p-value, or an information criterion."""

from dataclasses import dataclass
from math import inf, log, log1p
from typing import Any

import scipy.special

from modern._data._arguments import check_amount, check_option
from modern._data._messages import option
from modern._regression._information import penalty
from modern._regression._model import Move

DIRECTIONS = ("forward", "backward", "both")
RULES = ("f", "p", "aic", "bic")
_MIN_GAIN = 1e-7  # in an information criterion, as in R's step


@dataclass(frozen=True)
class Rule:
    """A term enters if the evidence for it is above `enter`, and leaves if below `remove`."""

    by: str
    enter: float
    remove: float

    def penalty(self, n: int) -> float | None:
        """Return what the criterion charges for a coefficient, or None for a test."""
        return float(penalty(self.by, n)) if self.by in ("aic", "bic") else None

    def evidence(self, move: Move, n: int) -> float:
        """Return F, or -log p, or the fall in the criterion that the term brings."""
        if not move.term_df:
            return -inf
        if (penalty := self.penalty(n)) is not None:
            return n * log1p(move.f * move.term_df / move.df) - penalty * move.term_df
        return move.f if self.by == "f" else -_log_p(move)


def make_rule(by: Any, direction: str, **given: Any) -> Rule:
    """Check the thresholds `f_enter`, `f_remove`, `p_enter` and `p_remove`, and fill them in."""
    check_option(by, option("by").strip("`"), RULES)
    given = {key: _threshold(key, value) for key, value in given.items() if value is not None}
    if odd := [key for key in given if key[0] != by]:
        raise ValueError(
            f"{option(odd[0])} has no use with {option('by', by)}: "
            f"leave it out, or give {option('by', odd[0][0])}"
        )
    if by in ("aic", "bic"):
        return Rule(by, _MIN_GAIN, -_MIN_GAIN)
    used, unused = ("remove", "enter") if direction == "backward" else ("enter", "remove")
    if direction != "both" and list(given) == [f"{by}_{unused}"]:
        raise ValueError(
            f"{option(f'{by}_{unused}')} has no use with {option('direction', direction)}: "
            f"give {option(f'{by}_{used}')}"
        )
    if by == "f":
        enter = given.get("f_enter", max(2.0, given.get("f_remove", 0.0)))
        remove = given.get("f_remove", enter)
    else:
        p_enter = given.get("p_enter", min(0.05, given.get("p_remove", 1.0)))
        p_remove = given.get("p_remove", max(0.1, p_enter))
        enter, remove = (-log(p) if p else inf for p in (p_enter, p_remove))
    if direction == "both" and remove > enter:
        raise ValueError(
            f"a term could enter and at once be removed: make {option(f'{by}_remove')} "
            f"at {'most' if by == 'f' else 'least'} {option(f'{by}_enter')}"
        )
    return Rule(by, enter, remove)


def _threshold(key: str, value: Any) -> float:
    name = option(key).strip("`")
    if check_amount(value, name) > 1 and key.startswith("p"):
        raise ValueError(f"{name} is {value!r}, but must be a probability, from 0 to 1")
    return float(value)


def _log_p(move: Move) -> float:
    """Where p underflows, the first term of the incomplete beta function still ranks the moves."""
    if (p := float(scipy.special.fdtrc(move.term_df, move.df, move.f))) > 1e-300:
        return log(p)
    if move.f == inf:
        return -inf
    a, b, odds = move.df / 2, move.term_df / 2, move.f * move.term_df / move.df
    return -a * log1p(odds) - (b - 1) * log1p(1 / odds) - log(a) - float(scipy.special.betaln(a, b))
