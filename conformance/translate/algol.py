"""The names of :mod:`legacy.algol`, with ``idep`` and ``idepstep`` on the modern engine."""

from typing import Any

import legacy
from conformance.translate import _idep, _idepstep, _repairs
from conformance.translate._storage import vector
from legacy import Array, comb1, onestep, outrepr

__all__ = ["comb1", "idep", "idepstep", "onestep", "outrepr"]


def idep(
    n: int, r: int, c: Array, sq: bool, prod: bool, combi: Any, optind: Array, res: Array
) -> None:
    """As :func:`legacy.idep`, by :func:`modern.best_subset`, without defects I4 and I5.

    With :func:`legacy.comb1` or None as `combi`, every subset is considered, by branch and bound.
    Any other `combi` is called as the port calls it, and only the subsets that it gives are scored.
    If fewer than `r` variables are independent, the lowest of the others fill up `optind`.

    Raises
    ------
    ValueError
        If `r` is not from 1 to n - 1.

    Warns
    -----
    modern.DataWarning
        Naming I4 or I5, where the port's results would differ.

    Examples
    --------
    >>> c = Array.of([1.0, 0.4899, 1.0, 0.4899, -0.5, 1.0])
    >>> optind, res = Array(1, 2), Array(0, 3)
    >>> idep(3, 2, c, False, False, comb1, optind, res)
    >>> list(optind), round(res[0], 4)
    ([1, 2], 0.0395)
    """
    search = _idep.idep(n, r, c, sq, prod, combi, optind, res)
    if search.offered != []:
        chosen = [optind[i] for i in range(1, r + 1)]
        _repairs.warn(_repairs.of_idep(search, c, bool(sq), bool(prod), chosen, res[0]))


def idepstep(
    p: int,
    a: Array,
    nr: Array,
    ind: Array,
    eps: Any,
    onestep: Any,
    outrepr: Any,
    *,
    table1: bool = False,
) -> None:
    """As :func:`legacy.idepstep`, by :func:`modern.stepwise`, without defect S4.

    A pivot no larger than `eps` is refused, and so is a variable that modern finds dependent.
    An `onestep` of your own is called for each pivot, and keeps `a`; the choices do not depend on
    it. `table1` asks for a sign error that modern does not have, so it runs the port.

    Warns
    -----
    modern.DataWarning
        Where the port would return another `ind`: naming S4, or an `eps` too small to refuse a
        dependent variable.
    """
    if table1:
        return legacy.idepstep(p, a, nr, ind, eps, onestep or legacy.onestep, outrepr, table1=True)
    given = Array.of(vector(a, p * (p + 1) // 2).tolist())
    search = _idepstep.idepstep(p, a, nr, ind, eps, onestep, outrepr)
    return _repairs.warn(_repairs.of_idepstep(search, given, ind[0]))
