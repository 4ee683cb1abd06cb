"""The names of :mod:`legacy.iml`, on the modern engine.

modern never sweeps, nor updates a matrix in place, so :func:`~legacy.iml.sweep`,
:func:`~legacy.iml.f_test` and :func:`~legacy.iml.sscp_update` are the port's own.
"""

from collections.abc import Sequence

import numpy as np

import legacy
import modern
from conformance.translate import _iml, _repairs
from legacy import Array, Matrix
from legacy.iml import Statistics, Step, f_test, sscp_update, sweep
from modern._internals import already_checked, begin, best_exchange, pose

__all__ = [
    "Statistics",
    "Step",
    "back_switch",
    "correlation",
    "f_test",
    "forward_selection",
    "sscp",
    "sscp_update",
    "statistics",
    "sweep",
]


def forward_selection(
    P: Matrix,
    size: int,
    *,
    IY: Sequence[int] | None = None,
    n: int | None = None,
    criterion: str = "redundancy",
    order: int = 0,
) -> list[Step]:
    """As :func:`legacy.iml.forward_selection`, by :func:`modern.stepwise`."""
    _repairs.warn(_rescaling(P))
    return _iml.forward_selection(P, size, IY=IY, n=n, criterion=criterion, order=order)


def statistics(
    P: Matrix, IX: Sequence[int], IY: Sequence[int] | None = None, n: int | None = None
) -> Statistics:
    """As :func:`legacy.iml.statistics`. A dependent predictor is set aside with a warning."""
    _repairs.warn(_rescaling(P))
    return _iml.statistics(P, IX, IY, n)


def back_switch(
    P: Matrix,
    IX: Sequence[int],
    k: int,
    *,
    IY: Sequence[int] | None = None,
    criterion: str = "redundancy",
) -> list[int] | None:
    """As :func:`legacy.iml.back_switch`, by the exchanges of :func:`modern.stepwise`.

    modern never holds a dependent set, so the port is run if IX is one.
    """
    problem = pose(_iml.as_moments(P, None), criterion=criterion, responses=IY)
    problem.check_size(len(IX))
    state = begin(problem).add_each(i - 1 for i in IX)
    if len(state.chosen) < len(IX):
        return legacy.iml.back_switch(P, IX, k, IY=IY, criterion=criterion)
    _repairs.warn(_rescaling(P))
    if not 1 <= k <= len(IX) or not (better := best_exchange(state, k, lambda: None)):
        return None
    members = {j + 1 for j in better.chosen}
    return [i for i in IX if i in members] + sorted(members - set(IX))


def sscp(Y: Matrix) -> tuple[Matrix, Array]:
    """As :func:`legacy.iml.sscp`, from all the rows at once, about modern's means."""
    rows = np.array(list(Y), dtype=float)
    mean = np.asarray(modern.Moments.from_data(rows).mean)
    deviations = rows - mean
    return Matrix.of((deviations.T @ deviations).tolist()), Array.of(mean.tolist())


def correlation(C: Matrix) -> Matrix:
    """As :func:`legacy.iml.correlation`, by :class:`modern.Moments`."""
    for i in range(1, C.rows + 1):
        if not C[i, i] > 0:
            raise ValueError(f"variable {i} is constant and has no correlations: leave it out")
    with already_checked():  # as in the port, this only rescales
        return Matrix.of(_iml.as_moments(C, None).correlation.tolist())


def _rescaling(P: Matrix) -> str | None:
    if _repairs.has_unit_variances([float(P[i, i]) for i in range(1, P.rows + 1)]):
        return None
    return (
        "P is not a correlation matrix, and was rescaled to one. The port takes it as it stands, "
        "so its results would differ: pass correlation(P)"
    )
