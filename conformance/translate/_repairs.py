"""Whether a repair changed the answer, and the warning that says so.

The answer is always modern's. I4, I5 and S4 turn on the port's own rounding, so where one of them
can act the port is run too, on a copy, and only to be compared. Elsewhere it is not run.
"""

from collections.abc import Collection, Sequence
from math import comb
from typing import Any, NamedTuple

import numpy as np

import legacy
import modern
from conformance._constants import constants_notice
from conformance.translate._calling_sequences import call_idepstep
from conformance.translate._idep import SubsetSearch
from conformance.translate._stepwise import ADDED, ELIMINATED, OBLIGATORY, StepwiseSearch
from conformance.translate._storage import pack
from legacy import Array
from legacy.genstat import REPAIRS
from modern._internals import Floats, Partial

MAX_WORK = 1e6
"""Inner-loop steps of a port that a warning may cost: about a second."""

_SMALL = 1e-8  # an eigenvalue of the correlations, or a difference between shares of variance
_BIG_NUMBER = 1e23  # where idepstep's listing starts its search for a minimum


def of_idep(search: SubsetSearch | None) -> str | None:
    """Say how the port's answer differs from that of the search, unless only by a tie."""
    if search is None or search.best is None:
        return None
    rescaled, useless = not has_unit_variances(search.moments.std), search.best.worst > 1 - _SMALL
    if not (rescaled or useless or _is_nearly_singular(search.moments)):
        return None
    n, r, offered = search.n, search.r, search.offered
    count = comb(n, r) if offered is None else len(offered)
    terms = r + r * search.sq + comb(r, 2) * search.prod
    if count > MAX_WORK / (n * (search.order + terms**2)):
        offered = [search.best.subset]
    port = search.run_port(offered)
    if port is None and useless:
        return (
            "erratum I4 is repaired here: no subset brings every residual below 1, so the port "
            "would leave optind and res unassigned"
        )
    if port is not None:
        ours = [search.best.worst, *search.score(port.subset).residuals]
        if np.allclose([port.worst, *port.residuals], ours, rtol=0, atol=_SMALL):
            return None
    cause = (
        "takes every variance in c to be 1"
        if rescaled
        else "accepts a pivot that is only rounding error, and a negative residual"
    )
    return f"erratum I5 is repaired here: the port {cause}, so its results would differ"


def of_big_number(
    products: Floats, obligatory: Collection[int], sizes: tuple[int, int], eps: float
) -> str | None:
    """Say whether S6 stops the port on this matrix. The arguments are those of `call_idepstep`."""
    if not _BIG_NUMBER <= products.diagonal().max() < np.inf:
        return None
    p = len(products)
    ind = Array.of([len(obligatory), *(int(i in obligatory) for i in range(1, p + 1)), *sizes], 0)
    stop = _stop_at_big_number(StepwiseSearch(p, pack(products.tolist()), ind, eps))
    return stop and f"erratum S6 acts here: {stop}. Standardize the data, or give larger units"


def of_unscaled(
    values: Floats, names: Sequence[Any], is_matrix: bool, *options: Any
) -> list[str | None]:
    """Return the warnings for idepstep on sums of squares, with the `options` of the above."""
    if is_matrix:
        return [of_big_number(values, *options)]
    with np.errstate(over="ignore", invalid="ignore"):
        deviations = values - values.mean(axis=0)
        products = deviations.T @ deviations
    return [constants_notice(values, names), of_big_number(products, *options)]


def _stop_at_big_number(search: StepwiseSearch) -> str | None:
    if search.moments.covariance.diagonal().max() < _BIG_NUMBER:
        return None
    for number, move in enumerate(search.moves, 1):
        left = np.delete(search.pivoted(move.members).diagonal(), move.members)
        if move.flag != OBLIGATORY and left.max(initial=0) >= _BIG_NUMBER:
            return (
                f"at step {number} every candidate leaves a residual above 1e23, which the port "
                "takes for larger than any, so it finds no move"
            )
    return None


class _Ending(NamedTuple):
    """How the unrepaired idepstep ends. Variables are counted from 0."""

    entered: tuple[int, ...]  # all that were ever representatives, in order
    members: tuple[int, ...]
    names_worst: bool  # whether ind[0] is other than 0


def of_idepstep(search: StepwiseSearch, given: Array, worst: int) -> str | None:
    """Say how the port would end, from the matrix `given`, unless only a tie takes it there."""
    if stop := _stop_at_big_number(search):
        return f"erratum S6 is repaired here: {stop}"
    entered = tuple(move.variable for move in search.moves if move.flag != ELIMINATED)
    is_repaired = any(move.flag == ADDED and move.is_exact for move in search.moves)
    is_affordable = 2 * len(entered) * len(search.moments.names) ** 2 <= MAX_WORK
    if is_affordable and entered and (is_repaired or _is_nearly_singular(search.moments)):
        port = _run_idepstep(search, given)
    elif is_repaired:  # but for rounding, S4 stops the additions one step early
        left = [entered[:-1], *(move.members for move in search.eliminations(entered[:-1]))]
        port = _Ending(left[0], left[-1], len(left) > 1 and len(left[-1]) == search.down_to)
    else:
        return None
    if set(port.members) != set(search.members):
        ending = f"would end with {_spell(port.members)}, not {_spell(search.members)}"
    elif port.names_worst != bool(worst):
        ending = "would end with the same variables, but another ind[0]"
    else:
        return None
    if len(Partial.empty(search.problem).add_each(port.entered).chosen) < len(port.entered):
        return (
            f"eps = {search.eps:g} lets the port pivot on a variable that depends on the others "
            f"but for rounding, so it {ending}: raise eps"
        )
    is_rival = port.entered[:-1] == entered[:-1] and port.entered != entered
    if is_repaired and (len(port.entered) < len(entered) or is_rival):
        return (
            f"erratum S4 is repaired here: variable {entered[-1] + 1} was added, and leaves no "
            f"residual. The port passes over such a variable, and {ending}"
        )
    return None


def _run_idepstep(search: StepwiseSearch, given: Array) -> _Ending:
    obligatory, sizes = [j + 1 for j in search.obligatory], (search.up_to, search.down_to)
    p = len(search.moments.names)
    reports, ind = call_idepstep(legacy, p, given, obligatory, sizes, search.eps)
    entered = tuple(report.variable - 1 for report in reports if report.flag in (ADDED, OBLIGATORY))
    return _Ending(entered, tuple(j for j in range(p) if ind[j + 1] == 1), ind[0] != 0)


def of_theophania(asked: Collection[str]) -> str | None:
    """Name the repairs that were not asked for. Each changes some structure, on any data."""
    if not (unasked := [repair for repair in REPAIRS if repair not in asked]):
        return None
    named = f"errata {', '.join(unasked)} are" if unasked[1:] else f"erratum {unasked[0]} is"
    return (
        f"{named} repaired here, so the results differ from the macro's: pass repairs='all' to "
        "accept that, or call legacy.theophania for the macro as printed"
    )


def has_unit_variances(variances: Any) -> bool:
    """Say whether a diagonal is that of a correlation matrix."""
    return bool(np.allclose(variances, 1, rtol=0, atol=_SMALL))


def _is_nearly_singular(moments: modern.Moments) -> bool:
    return bool(np.linalg.eigvalsh(moments.correlation)[0] < _SMALL)


def _spell(members: Collection[int]) -> str:
    return f"{{{', '.join(str(j + 1) for j in sorted(members))}}}"
