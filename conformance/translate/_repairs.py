"""Whether a repair changed the answer, and the warning that says so.

The answer is always modern's. I4, I5 and S4 turn on the port's own rounding, so where one of them
can act the port is run too, on a copy, and only to be compared. Elsewhere it is not run.
"""

import warnings
from collections.abc import Collection
from math import comb
from typing import Any, NamedTuple

import numpy as np

import legacy
import modern
from conformance.translate._calling_sequences import call_idepstep
from conformance.translate._idep import Subsets, SubsetSearch
from conformance.translate._idepstep import ADDED, ELIMINATED, OBLIGATORY, StepwiseSearch
from conformance.translate._storage import fill, vector
from legacy import Array, Ref
from legacy.genstat import REPAIRS
from modern._internals import Partial

MOST_WORK = 1e6
"""Inner-loop steps of a port that a warning may cost: about a second."""

_SMALL = 1e-8  # an eigenvalue of the correlations, or a difference between shares of variance


def warn(message: str | None) -> None:
    """Warn the caller of the public function that calls this, if there is a message."""
    if message:
        warnings.warn(message, modern.DataWarning, stacklevel=3)


def of_idep(
    search: SubsetSearch, c: Array, sq: bool, prod: bool, chosen: list[int], worst: float
) -> str | None:
    """Say how the port's answer differs from `chosen`, unless only by a tie."""
    rescaled, useless = not has_unit_variances(search.moments.std), worst > 1 - _SMALL
    if not (rescaled or useless or _is_nearly_singular(search.moments)):
        return None
    optind, res = _run_idep(search, c, sq, prod, chosen)
    if res.peek(0) is None and useless:
        return (
            "erratum I4 is repaired here: no subset brings every residual below 1, so the port "
            "would leave optind and res unassigned"
        )
    if res.peek(0) is not None:
        ours = [worst, *search.residuals(list(optind))]
        if np.allclose(list(res), ours, rtol=0, atol=_SMALL):
            return None
    cause = (
        "takes every variance in c to be 1"
        if rescaled
        else "accepts a pivot that is only rounding error, and a negative residual"
    )
    return f"erratum I5 is repaired here: the port {cause}, so its results would differ"


def _run_idep(
    search: SubsetSearch, c: Array, sq: bool, prod: bool, chosen: list[int]
) -> tuple[Array, Array]:
    """Run the port on the subsets offered, or on `chosen` alone if they are too many."""
    n, r, offered = search.n, search.r, search.offered
    count = comb(n, r) if offered is None else len(offered)
    terms = r + r * sq + comb(r, 2) * prod
    if count > MOST_WORK / (n * (search.order + terms**2)):
        offered = [chosen]
    optind, res = Array(1, r), Array(0, n)
    doubles = Array.of(vector(c, comb(search.order + 1, 2)).tolist())
    combi = legacy.comb1 if offered is None else _replay(offered)
    legacy.idep(n, r, doubles, sq, prod, combi, optind, res)
    return optind, res


def _replay(subsets: Subsets) -> Any:
    remaining = iter(subsets)

    def combi(n: int, r: int, ind: Array, first: Ref) -> None:
        subset: list[int] = next(remaining, [])
        fill(ind, subset)
        first.value = not subset

    return combi


class _Ending(NamedTuple):
    """How the unrepaired idepstep ends. Variables are counted from 0."""

    entered: tuple[int, ...]  # all that were ever representatives, in order
    members: tuple[int, ...]
    names_worst: bool  # whether ind[0] is other than 0


def of_idepstep(search: StepwiseSearch, given: Array, worst: int) -> str | None:
    """Say how the port would end, from the matrix `given`, unless only a tie takes it there."""
    entered = tuple(move.variable for move in search.moves if move.flag != ELIMINATED)
    is_repaired = any(move.flag == ADDED and move.is_exact for move in search.moves)
    is_affordable = 2 * len(entered) * len(search.moments.names) ** 2 <= MOST_WORK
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
    entered = tuple(each.variable - 1 for each in reports if each.flag in (ADDED, OBLIGATORY))
    return _Ending(entered, tuple(j for j in range(p) if ind[j + 1] == 1), ind[0] != 0)


def of_theophania(asked: Collection[str]) -> str | None:
    """Name the repairs that were not asked for. Each changes some structure, on any data."""
    if not (unasked := [each for each in REPAIRS if each not in asked]):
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
