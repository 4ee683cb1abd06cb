"""Could the rounding of the printed inputs explain a mismatch?

Each input may lie anywhere within half a unit of its last printed place. A seeded sample of such
inputs is far too narrow by itself, so the most extreme `corners` are tried as well.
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
from conformance._claims.methods import Job, Outputs, Pick
from conformance._claims.methods._base import Kind
from conformance._verdicts._corners import corners, nudges
from modern._internals import Floats

DRAWS = 200
_MAX_SLOPES = 2_000  # with more rounded inputs than this, the range is the sample's alone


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
    job = claim.job
    if not (rounded := job.data.is_rounded).any():
        return {}
    numbers = [key for key in keys if not isinstance(claim.printed[key], Pick)]

    def run(shift: Floats, wanted: Collection[str] = numbers) -> Outputs:
        tick()
        with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
            try:
                return replace(job, data=job.data.shifted(shift)).run(engine, wanted)
            except ValueError:
                return {}  # the method has no answer there

    origin = np.zeros(rounded.sum())
    centre = run(origin)
    with_corners = len(origin) <= _MAX_SLOPES
    chooses = len(numbers) < len(keys) or any(
        isinstance(output, Pick) for output in centre.values()
    )
    rng, draws = np.random.default_rng(seed), DRAWS if chooses or not with_corners else DRAWS // 10
    sample = [run(rng.uniform(-1, 1, rounded.shape)[rounded], keys) for _ in range(draws)]
    nudged = [run(shift) for shift in nudges(origin)] if numbers and with_corners else []

    def choice_spread(key: str) -> Spread:
        printed, counts = claim.printed[key], Counter(outputs.get(key) for outputs in sample)
        is_open = with_corners and not counts[printed]
        shifts = _favourable(job, printed, counts.most_common(1)[0][0]) if is_open else ()
        reached = any(run(shift, [key]).get(key) == printed for shift in shifts)
        return Spread(counts=counts, reached=reached or counts[printed] > 0)

    found = {}
    for key in keys:
        if key in numbers:
            values = np.array([outputs.get(key, np.nan) for outputs in nudged], dtype=float)
            extremes = map(run, corners(values) if nudged and key in centre else ())
            if alike := _alike(claim, key, [centre, *sample, *extremes]):
                found[key] = Spread(min(alike), max(alike))
        else:
            found[key] = choice_spread(key)
    return found


def _favourable(job: Job, printed: Any, usual: Any) -> Iterator[Floats]:
    """Yield the shifts of a matrix that most favour one of two sets, to first order."""
    are_sets = all(
        isinstance(x, Pick) and x.kind in (Kind.SET, Kind.ORDER) for x in (printed, usual)
    )
    if not are_sets or not job.data.is_matrix:
        return

    def lead(shift: Floats) -> float:
        moved = replace(job, data=job.data.shifted(shift))
        return job.method.rate(moved, printed.value)[1] - job.method.rate(moved, usual.value)[1]

    with suppress(ValueError):  # the printed set is not one that the method could choose
        leads = [lead(shift) for shift in nudges(np.zeros(job.data.is_rounded.sum()))]
        for corner in corners(np.array(leads)):
            yield from (corner, corner / 2)


def _alike(claim: Claim, key: str, runs: list[Outputs]) -> list[float]:
    """Return the output from the runs that chose as printed, or else as the first run did.

    Values that belong to different choices would span a range that says nothing.
    """
    runs = [outputs for outputs in runs if key in outputs and outputs[key] == outputs[key]]
    if not runs:
        return []
    order = list(runs[0])
    picks = [earlier for earlier in order[: order.index(key)] if isinstance(runs[0][earlier], Pick)]
    for choices in (claim.printed, runs[0]):
        alike = [
            run
            for run in runs
            if all(run.get(pick) == choices[pick] for pick in picks if pick in choices)
        ]
        if alike:
            break
    return [float(outputs[key]) for outputs in alike]
