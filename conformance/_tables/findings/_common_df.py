"""The degrees of freedom of a model that does not print them.

One model has one number of them. It sets the width of every interval and every p-value, so it is
taken where the most rows agree with themselves.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from conformance._tables.findings._statistics import critical_t, t_tails
from conformance._verdicts._network import Known, Scope
from modern._internals import Floats

NORMAL_DF = 1e18  # from which t has the normal's tails to the last digit, even at p = 1e-300
FEW_DF = 5  # with fewer, almost any p-value agrees with almost any interval
_TRIED = np.r_[1:12, 12:30:3, np.geomspace(30, 3000, 17).round(), NORMAL_DF]


@np.errstate(all="ignore")
def common_df(terms: Sequence[Scope], df: Known, level: float, tails: int, normal: bool) -> Known:
    """Narrow `df`. Of two ranges that suit as many rows, the higher is taken."""
    edges = np.r_[df.low, _TRIED[(df.low < _TRIED) & (df.high > _TRIED)], df.high]
    critical = critical_t(np.full(len(edges), NORMAL_DF) if normal else edges, level)
    tests = [test for term in terms for test in _passes(term, edges, critical, tails)]
    votes = sum(tests, np.zeros(len(edges) - 1))
    votes[(edges[1:] <= FEW_DF) & (votes < len(tests))] = -1  # so few must suit every row
    last = first = int(np.flatnonzero(votes == votes.max())[-1])
    while first and votes[first - 1] == votes.max():
        first -= 1
    return Known(float(edges[first]), float(edges[last + 1]), df.sources)


def _passes(term: Scope, edges: Floats, critical: Floats, tails: int) -> Iterator[Floats]:
    """Yield for each of a row's tests whether it passes, between each two edges."""
    b, se, t, p, lower, upper = (
        next(iter(term[key]), None) for key in ("b", "se", "t", "p", "lower", "upper")
    )
    t = t or next(iter(term["abs_t"]), None)
    errors = np.vstack(se.limits) if se else None
    if lower and upper:
        implied = np.vstack((upper - lower).limits) / 2 / critical
        yield from [_meets(implied, se)] if se else ()
        errors = errors if se else np.maximum(implied, 0.0)
    if p and t:
        yield _meets(t_tails(edges, np.vstack(t.size.limits)) / tails, p)
    elif p and b and errors is not None:
        yield _meets(t_tails(edges, np.vstack(b.size.limits) / errors[::-1]) / tails, p)


def _meets(values: Floats, printed: Known) -> Floats:
    low, high = values.min(axis=0), values.max(axis=0)
    low, high = np.minimum(low[:-1], low[1:]), np.maximum(high[:-1], high[1:])
    return (low <= printed.high) & (printed.low <= high)
