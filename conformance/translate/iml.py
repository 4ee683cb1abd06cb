"""The names of :mod:`legacy.iml`, on the modern engine.

modern never sweeps, nor updates a matrix in place, so :func:`~legacy.iml.sweep`,
:func:`~legacy.iml.f_test` and :func:`~legacy.iml.sscp_update` are the port's own.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

import legacy
import modern
from conformance.translate import _iml, _repairs
from conformance.translate._fallback import or_port, refusals, warn
from legacy import Array, Matrix
from legacy._internals import check_arguments
from legacy.iml import Statistics, Step, f_test, sscp_update, sweep
from modern._internals import already_checked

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
    return _on_correlations(_iml.forward_selection, legacy.iml.forward_selection, locals())


def statistics(
    P: Matrix, IX: Sequence[int], IY: Sequence[int] | None = None, n: int | None = None
) -> Statistics:
    """As :func:`legacy.iml.statistics`. A dependent predictor is set aside with a warning."""
    return _on_correlations(_iml.statistics, legacy.iml.statistics, locals())


def back_switch(
    P: Matrix,
    IX: Sequence[int],
    k: int,
    *,
    IY: Sequence[int] | None = None,
    criterion: str = "redundancy",
) -> list[int] | None:
    """As :func:`legacy.iml.back_switch`, by the exchanges of :func:`modern.stepwise`.

    modern never holds a dependent set, so the port is run, with a warning, if IX is one.
    """
    return _on_correlations(_iml.back_switch, legacy.iml.back_switch, locals())


def sscp(Y: Matrix) -> tuple[Matrix, Array]:
    """As :func:`legacy.iml.sscp`, from all the rows at once, about modern's means."""

    def translated() -> tuple[Matrix, Array]:
        with refusals():
            rows = np.array(list(Y), dtype=float)
            mean = np.asarray(modern.Moments.from_data(rows).mean)
        deviations = rows - mean
        return Matrix.of((deviations.T @ deviations).tolist()), Array.of(mean.tolist())

    return or_port(translated, lambda: legacy.iml.sscp(Y))


def correlation(C: Matrix) -> Matrix:
    """As :func:`legacy.iml.correlation`, by :class:`modern.Moments`."""
    check_arguments(legacy.iml.correlation, locals())
    for i in range(1, C.rows + 1):
        if not C[i, i] > 0:
            raise ValueError(f"variable {i} is constant and has no correlations: leave it out")
    with already_checked():  # as in the port, this only rescales
        return Matrix.of(_iml.as_moments(C, None).correlation.tolist())


def _on_correlations(
    new: Callable[..., Any], port: Callable[..., Any], arguments: dict[str, Any]
) -> Any:
    """Call modern's side with the arguments of the port, one of which is the matrix P."""
    check_arguments(port, arguments)
    P = arguments["P"]

    def translated() -> Any:
        with refusals():
            result = new(**arguments)
        if not _repairs.has_unit_variances([float(P[i, i]) for i in range(1, P.rows + 1)]):
            warn(
                "P is not a correlation matrix, and was rescaled to one. The port takes it as it "
                "stands, so its results would differ: pass correlation(P)"
            )
        return result

    return or_port(translated, lambda: port(**arguments))
