"""Could the rounding of the printed inputs explain a mismatch?

Each input may lie anywhere within half a unit of its last printed place. A seeded sample of such
inputs is far too narrow by itself, so the corners that a first-order analysis finds most extreme
are tried as well.
"""

import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import modern
from conformance._claims._case import Claim
from conformance._claims._engines import Engine
from conformance._claims.methods import Outputs, Pick
from conformance._claims.methods._base import Kind
from modern._internals import Floats

DRAWS = 200
_MOST_SLOPES = 2_000  # with more rounded inputs than this, the range is the sample's alone


@dataclass(frozen=True)
class Spread:
    """What rounding can do to one output: a range for a number, frequencies for a choice."""

    low: float = np.nan
    high: float = np.nan
    counts: Counter[Pick | None] | None = None
    reached: bool = False  # whether any inputs within their rounding made the printed choice


def spreads(
    claim: Claim, engine: Engine, keys: Collection[str], seed: int, tick: Callable[[], None]
) -> dict[str, Spread]:
    """Study the outputs `keys`. The result is empty if the inputs are exact."""
    half = claim.job.data.half_units
    if half is None or not half.any():
        return {}
    numbers = [key for key in keys if not isinstance(claim.printed[key], Pick)]

    def run(change: Floats, wanted: Collection[str] = numbers) -> Outputs:
        tick()
        return _run_moved(claim, engine, change, wanted)

    centre = run(0 * half)
    cells = np.argwhere(np.tril(half) if claim.job.data.is_matrix else half)
    with_corners = len(cells) <= _MOST_SLOPES
    chooses = len(numbers) < len(keys) or any(isinstance(each, Pick) for each in centre.values())
    rng, draws = np.random.default_rng(seed), DRAWS if chooses or not with_corners else DRAWS // 10
    sample = [run(half * rng.uniform(-1, 1, half.shape), keys) for _ in range(draws)]
    found = {}
    for key in keys:
        if key not in numbers:
            printed, counts = claim.printed[key], Counter(each.get(key) for each in sample)
            changes = () if counts[printed] else _favourable(claim, key, counts, cells)
            reached = any(run(each, [key]).get(key) == printed for each in changes)
            found[key] = Spread(counts=counts, reached=reached or counts[printed] > 0)
    if not numbers:
        return found
    nudged = [run(_nudge(half, i, j)) for i, j in cells] if with_corners else []
    for key in numbers:
        corners = map(run, _corners(key, centre, nudged, cells, half))
        values = _alike(claim, key, [centre, *sample, *corners])
        if values:
            found[key] = Spread(min(values), max(values))
    return found


def _favourable(claim: Claim, key: str, counts: Counter[Any], cells: Any) -> Iterator[Floats]:
    """Yield the changes of a matrix that most favour one of two sets, to first order."""
    job = claim.job
    sets: Any = claim.printed[key], counts.most_common(1)[0][0]
    half: Any = job.data.half_units
    are_sets = all(isinstance(each, Pick) and each.kind in (Kind.SET, Kind.ORDER) for each in sets)
    if not are_sets or not job.data.is_matrix or len(cells) > _MOST_SLOPES:
        return

    def lead(change: Floats) -> Outputs:
        moved = replace(job, data=job.data.moved(_symmetric(change)))
        printed, usual = (job.method.rate(moved, each.value)[1] for each in sets)
        return {key: printed - usual}

    with suppress(ValueError):  # the printed set is not one that the method could choose
        nudged = [lead(_nudge(half, i, j)) for i, j in cells]
        for corner in _corners(key, lead(0 * half), nudged, cells, half):
            yield from (corner, corner / 2)


def _symmetric(change: Floats) -> Floats:
    return np.tril(change) + np.tril(change, -1).T


def _run_moved(claim: Claim, engine: Engine, change: Floats, wanted: Collection[str]) -> Outputs:
    if claim.job.data.is_matrix:
        change = _symmetric(change)
    with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
        try:
            return replace(claim.job, data=claim.job.data.moved(change)).run(engine, wanted)
        except ValueError:
            return {}  # the method has no answer there


def _nudge(half: Floats, i: int, j: int) -> Floats:
    change = np.zeros(half.shape)
    change[i, j] = half[i, j] / 100
    return change


def _corners(
    key: str, centre: Outputs, nudged: list[Outputs], cells: Any, half: Floats
) -> Iterator[Floats]:
    """Yield the changes that move the output furthest up and down, to first order."""
    if nudged and key in centre:
        signs = np.zeros(half.shape)
        signs[tuple(cells.T)] = np.sign(
            [each.get(key, centre[key]) - centre[key] for each in nudged]
        )
        yield from (signs * half, -signs * half)


def _alike(claim: Claim, key: str, runs: list[Outputs]) -> list[float]:
    """Return the output from the runs that chose as printed, or else as the first run did.

    Values that belong to different choices would span a range that says nothing.
    """
    runs = [each for each in runs if key in each and each[key] == each[key]]
    if not runs:
        return []
    order = list(runs[0])
    picks = [each for each in order[: order.index(key)] if isinstance(runs[0][each], Pick)]
    for choices in (claim.printed, runs[0]):
        alike = [
            run
            for run in runs
            if all(run.get(each) == choices[each] for each in picks if each in choices)
        ]
        if alike:
            break
    return [float(each[key]) for each in alike]
