"""The names of :mod:`legacy.algol`, with ``idep`` and ``idepstep`` on the modern engine."""

from typing import Any

import legacy
from conformance.translate import _idep, _idepstep, _repairs
from conformance.translate._fallback import or_port, warn
from legacy import Array, comb1, onestep, outrepr
from legacy._internals import check_arguments, from_zero, vector

__all__ = ["comb1", "idep", "idepstep", "onestep", "outrepr"]


def idep(
    n: int, r: int, c: Array, sq: bool, prod: bool, combi: Any, optind: Array, res: Array
) -> None:
    """As :func:`legacy.idep`, by :func:`modern.best_subset`, without defects I4 and I5.

    With :func:`legacy.comb1` or None as `combi`, every subset is considered, by branch and bound.
    Any other `combi` is called as the port calls it, and finds the best subset so far in `optind`
    and `res`. If fewer than `r` variables are independent, the lowest of the others fill `optind`.

    Warns
    -----
    modern.DataWarning
        Naming I4 or I5, where the port's results would differ; or saying that the port was run,
        because modern cannot honour the call.

    Examples
    --------
    >>> c = Array.of([1.0, 0.4899, 1.0, 0.4899, -0.5, 1.0])
    >>> optind, res = Array(1, 2), Array(0, 3)
    >>> idep(3, 2, c, False, False, comb1, optind, res)
    >>> list(optind), round(res[0], 4)
    ([1, 2], 0.0395)
    """
    res = from_zero(res)
    check_arguments(legacy.idep, locals())
    or_port(
        lambda: warn(_repairs.of_idep(_idep.idep(n, r, c, sq, prod, combi, optind, res))),
        lambda: legacy.idep(n, r, c, sq, prod, combi or comb1, optind, res),
    )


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
    """As :func:`legacy.idepstep`, by :func:`modern.stepwise`, without defects S4 and S6.

    A pivot no larger than `eps` is refused, and so is a variable that modern finds dependent.
    `onestep` and `outrepr` are called as the port calls them. modern cannot be steered by them, so
    the port takes over if one leaves `a` or `ind` otherwise than the listing's own would. `table1`
    asks for a sign error that modern does not have, and runs the port too.

    Warns
    -----
    modern.DataWarning
        Where the port would return another `ind`: naming S4, S6, or an `eps` too small to refuse
        a dependent variable. And when the port is run, unless `table1` asked for it.
    """
    check_arguments(legacy.idepstep, locals(), unchecked=("nr", "ind"))

    def port() -> None:
        legacy.idepstep(p, a, nr, ind, eps, onestep or legacy.onestep, outrepr, table1=table1)

    def translated() -> None:
        given = Array.of(vector(a, p * (p + 1) // 2).tolist())
        if search := _idepstep.idepstep(p, a, nr, ind, eps, onestep, outrepr):
            warn(_repairs.of_idepstep(search, given, ind[0]))

    if table1:
        port()
    else:
        or_port(translated, port)
