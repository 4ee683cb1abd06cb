"""``idepstep`` on the modern engine: its moves, shown to the caller as the port shows them.

modern finds all the moves beforehand. That holds only while the caller's procedures leave `a` and
`ind` as the listing's own would. At the first that does not, the port takes over.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from math import comb
from typing import Any

import numpy as np

import legacy
from conformance.translate._fallback import refusals, warn_of_port
from conformance.translate._stepwise import ELIMINATED, OBLIGATORY, SUMMARY, StepwiseSearch
from conformance.translate._storage import fill, fill_packed
from legacy import Array
from legacy._internals import from_zero, restore, snapshot
from modern._internals import Floats

Procedure = Callable[..., None]
Write = tuple[Array, int, Any]


def idepstep(
    p: int, a: Array, nr: Array, ind: Array, eps: Any, onestep: Any, outrepr: Any
) -> StepwiseSearch | None:
    """Make and report the steps. Return the search that found them, or None if the port ran."""
    marks, onestep = from_zero(ind), onestep or legacy.onestep
    if marks[0] != 0 and any(marks[i] not in (0, 1) for i in range(1, p + 1)):
        warn_of_port("ind has a mark other than 0 and 1, which sets that variable aside")
        legacy.idepstep(p, a, nr, ind, eps, onestep, outrepr)
        return None
    with refusals():
        search = StepwiseSearch(p, a, marks, eps)
    residuals, start = Array(1, p), (snapshot(a), snapshot(marks))
    calls = _calls(search, a, marks, residuals, onestep is not legacy.onestep)
    for number, (name, m, flag) in calls:
        expected = snapshot(a), snapshot(marks)
        if name == "onestep":
            legacy.onestep(m, flag, p, Array.over(expected[0], a.lower))
            onestep(m, flag, p, a)
        else:
            outrepr(p, nr, m, flag, ind, residuals)
        if (snapshot(a), snapshot(marks)) != expected:
            warn_of_port(f"your {name} steers the choice, by what it writes to a or ind")
            writes = [*_changes(a, expected[0]), *_changes(marks, expected[1])]
            restore(a, start[0])
            restore(marks, start[1])
            legacy.idepstep(p, a, nr, ind, eps, *_resumed(onestep, outrepr, number, writes))
            return None
    if search.ends_short:  # the listing clears it when it finds no move
        marks[0] = 0
    return search


def _calls(
    search: StepwiseSearch, a: Array, ind: Array, residuals: Array, is_own_onestep: bool
) -> Iterator[tuple[int, tuple[str, int, float]]]:
    """Bring the arrays to each call of a caller's procedure, as the port would have them.

    Yield the number that the call has among the port's calls, with its name, variable and flag.
    """
    p, summary_due, numbers = len(residuals), ind[0] != 0, count()
    entered = sum(move.flag == OBLIGATORY for move in search.moves)
    fill(residuals, [a[comb(i + 1, 2)] for i in range(1, p + 1)])
    _mark(ind, p, ())
    for step, move in enumerate([None, *search.moves]):
        if move:
            # Obligatory variables are marked while they wait their turn.
            waiting = [j for j in search.obligatory if j > move.variable and step <= entered]
            marked, pivoted = [*move.members, *waiting], search.pivoted(move.members)
            worst, number = _worst(pivoted.diagonal(), marked, move.variable), next(numbers)
            if move.flag == OBLIGATORY:
                _mark(ind, p, marked)
            else:
                ind[0] = worst
            if is_own_onestep:
                sign = -1.0 if move.flag == ELIMINATED else 1.0
                yield number, ("onestep", move.variable + 1, sign)
            else:
                fill_packed(a, pivoted)
            fill(residuals, [a[comb(i + 1, 2)] for i in range(1, p + 1)])
            _mark(ind, p, marked)
            ind[0] = worst
            yield next(numbers), ("outrepr", move.variable + 1, move.flag)
        if summary_due and step == entered:
            _mark(ind, p, move.members if move else ())
            yield next(numbers), ("outrepr", p + 1, SUMMARY)


def _resumed(
    onestep: Procedure, outrepr: Procedure, last: int, writes: list[Write]
) -> tuple[Procedure, Procedure]:
    """Return an onestep and an outrepr with which the port catches up, repeating no call.

    Up to call number `last` they do only what the listing's own do, and then repeat its `writes`.
    From there on they are the caller's.
    """
    numbers = count()

    def resumed(own: Procedure, plain: Procedure) -> Procedure:
        def procedure(*arguments: Any) -> None:
            number = next(numbers)
            (own if number > last else plain)(*arguments)
            for array, i, value in writes if number == last else ():
                array[i] = value

        return procedure

    return resumed(onestep, legacy.onestep), resumed(outrepr, lambda *step: None)


def _changes(array: Array, expected: list[Any]) -> list[Write]:
    pairs = enumerate(zip(snapshot(array), expected, strict=True), array.lower)
    return [(array, i, found) for i, (found, plain) in pairs if found != plain]


def _mark(ind: Array, p: int, members: Sequence[int]) -> None:
    fill(ind, [int(j in members) for j in range(p)])


def _worst(diagonal: Floats, members: Sequence[int], moved: int) -> int:
    """Return the worst represented variable, from 1, or 0 if none has a residual.

    Of equals the listing names the one just eliminated, or else the first.
    """
    left = np.where(np.isin(np.arange(len(diagonal)), members), 0.0, diagonal)
    worst = np.flatnonzero((left >= left.max() * (1 - 1e-12)) & (left > 0)).tolist()
    return (moved if moved in worst else worst[0]) + 1 if worst else 0
