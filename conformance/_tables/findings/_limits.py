"""How far the rounding of printed inputs can move a value.

A matrix's entries, SDs and means each lie within half a unit of their last place. A value is pushed
towards the printed one over that box: first to the corner that its slopes point at, and if that
falls short, by a bounded quasi-Newton search. So a verdict of "within rounding" rests on inputs
that really give the printed value.

Raw data that are said to be rounded have too many cells for that, and their errors mostly cancel:
there the limits are six standard deviations of a seeded sample.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from conformance._claims.tables._read import Entry
from conformance._tables.findings._conventions import NotCheckable
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._selection import Contest
from conformance._tables.findings._values import value_of
from conformance._verdicts._corners import corners, nudges, slopes
from conformance._verdicts._network import Interval, meets
from modern._internals import Floats

_DRAWS = 60
_DEVIATIONS = 6
MAX_CELLS = 30_000_000


def numbers(evidence: Evidence, entry: Entry) -> Floats:
    """Return an entry's values; for a choice, its gaps to the right one."""
    found = value_of(evidence, entry)
    return found.gap if isinstance(found, Contest) else found


def span(values: Floats) -> Interval:
    finite = values[~np.isnan(values)]
    return (float(finite.min()), float(finite.max())) if finite.size else (-np.inf, np.inf)


def limits(
    evidence: Evidence, targets: Mapping[Entry, Interval], seed: int
) -> list[Interval | None]:
    """Return each entry's limits, pushed as far as its target, or None if the inputs are exact."""
    if not targets or not evidence.dataset.rounded:
        return [None] * len(targets)
    if evidence.dataset.table is not None:
        rng = np.random.default_rng(seed)
        draws = [evidence.kept_version(("draw", j), rng=rng) for j in range(_DRAWS)]
        return [_by_sample(evidence, draws, entry) for entry in targets]
    used, _, half = evidence.inputs
    if len(half) * len(used) ** 2 > MAX_CELLS:
        raise NotCheckable("it differs, but the matrix is too large for a study of its rounding")
    extremes = corners(_at(evidence, targets, nudges(np.zeros(len(half)))))
    shifts = np.r_[np.zeros((1, len(half))), extremes, extremes / 2]
    found = zip(targets, _at(evidence, targets, shifts), strict=True)
    return [_pushed(evidence, entry, targets[entry], shifts, values) for entry, values in found]


def may_be_singular(evidence: Evidence) -> bool:
    """Say whether rounding leaves it open that the predictors in a matrix are dependent."""
    if evidence.dataset.table is not None or "formula" not in evidence.options:
        return False
    data, names = evidence.dataset.data, [column.name for column in evidence.sample.columns]
    places = np.ix_(*[[data.names.index(name) for name in names]] * 2)
    if data.half_units is None or not names:
        return False
    scale = np.sqrt(np.outer(*[data.doubles[places].diagonal()] * 2))
    values, vectors = np.linalg.eigh(data.doubles[places] / scale)
    weakest = np.abs(vectors[:, 0])
    return bool(values[0] <= 1.1 * weakest @ (data.half_units[places] / scale) @ weakest)


def _by_sample(evidence: Evidence, draws: Sequence[Evidence], entry: Entry) -> Interval:
    centre = numbers(evidence, entry)[0]
    sample = np.array([numbers(draw, entry)[0] for draw in draws])
    spread = _DEVIATIONS * np.sqrt(np.mean((sample - centre) ** 2))
    return span(np.r_[sample, centre - spread, centre + spread])


def _at(evidence: Evidence, entries: Iterable[Entry], shifts: Floats) -> Floats:
    """Return a row for each entry, of its values at these shifts of a matrix's inputs."""
    versions = evidence.version(shifts=shifts)
    return np.array([np.broadcast_to(numbers(versions, entry), len(shifts)) for entry in entries])


def _pushed(
    evidence: Evidence, entry: Entry, target: Interval, shifts: Floats, values: Floats
) -> Interval:
    low, high = span(values)
    if meets(target, (low, high)) or low == high:
        return low, high
    from scipy.optimize import minimize

    sign = 1 if low > target[1] else -1

    def objective(shift: Floats) -> tuple[float, Floats]:
        found = np.nan_to_num(sign * _at(evidence, [entry], nudges(shift))[0] / (high - low))
        return found[0], slopes(found)

    start = shifts[np.nanargmin(sign * values)]
    best = minimize(
        objective, start, jac=True, bounds=[(-1, 1)] * len(start), options={"maxfun": 40}
    )
    return span(np.array([low, high, sign * best.fun * (high - low)]))
