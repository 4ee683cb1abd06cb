"""A given subset: its fit, subselect's criteria for it, and its place among those of its size."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from math import comb, isclose, prod
from typing import Any, ClassVar

import numpy as np

import modern
from conformance._claims._engines import TOO_LARGE, Engine, Legacy, Unknown
from conformance._claims.methods._base import REQUIRED, Job, Kind, Outputs, Pick
from conformance._claims.methods._iml import DESCRIBED, PROBLEM, Selection, described
from legacy._internals import SQRT
from modern._internals import Floats, check_apart, check_count, gcd, rv

_SEARCHED = ("optimal", "shared", "rank")
_BY_ENUMERATION = ("rv", "gcd")
_MAX_ENUMERATED = 20_000
_TIME_FOR_PROOF = 60.0
_RANKS_TRIED = (16, 256, 4096)
_NO_PORT = Unknown("no port computes this")
_UNFINISHED = Unknown("the search found no better subset, but was stopped before it had a proof")


class GivenSubset(Selection):
    name = "subset"
    options: ClassVar[Any] = {
        "selected": (Kind.ORDER, REQUIRED),
        "compared_with": (Kind.SET, ()),
        **PROBLEM,
        "criterion": (("redundancy", "minimax", *_BY_ENUMERATION), "redundancy"),
        "include": (Kind.SET, ()),
        "exclude": (Kind.SET, ()),
        "standardize": (Kind.FLAG, True),
        "components": (Kind.WHOLES, None),
    }
    printed: ClassVar[Any] = {
        **DESCRIBED,
        **dict.fromkeys(_BY_ENUMERATION, Kind.NUMBER),
        "optimal": Kind.OPTIMAL,
        **dict.fromkeys(("shared", "rank"), Kind.WHOLE),
    }

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        P, IY = engine.correlations(job.data), job["responses"] or None
        found = engine.routines.statistics(P, job["selected"], IY, job.data.n)
        outputs = described(job, found)
        if not job["standardize"]:
            outputs |= _in_own_units(job, engine, found)
        for key in set(wanted) & set(_BY_ENUMERATION):
            is_port = isinstance(engine, Legacy)
            outputs[key] = (
                _NO_PORT if is_port else _coefficient(job, key, _matrix(job), job["selected"])
            )
        if "rank" in wanted:
            outputs["rank"] = _NO_PORT if isinstance(engine, Legacy) else _rank(job)
        if "optimal" not in wanted and "shared" not in wanted:
            return outputs
        best = _best_by_port(job, engine, P) if isinstance(engine, Legacy) else _best(job)
        if isinstance(best, Unknown):
            return outputs | {"optimal": best, "shared": best}
        shared = len(set(best) & set(job["compared_with"]))
        return outputs | {"optimal": Pick.of_set(best), "shared": Pick(Kind.WHOLE, shared)}

    def check(self, job: Job) -> None:
        check_count(len(job["selected"]), "the number selected", 1, self.most(job))
        names = ("", *job.data.names)
        check_apart(names, selected=job["selected"], responses=job["responses"])
        check_apart(names, selected=job["selected"], exclude=job["exclude"])
        if not set(job["include"]) <= set(job["selected"]):
            raise ValueError("a variable in `include` is not in `selected`: add it there")
        if job["responses"] and job["criterion"] in _BY_ENUMERATION:
            raise ValueError("RV and GCD are criteria for all the variables: drop `responses`")
        if job["components"] == ():
            raise ValueError("`components` is empty: name some, or leave it out for the first k")
        for component in job["components"] or ():
            check_count(component, "a component", 1, len(job.data.names))

    def columns_used(self, job: Job, printed: Mapping[str, Any]) -> Collection[int]:
        every = super().columns_used(job, printed)
        if job["responses"] and printed.keys() & _SEARCHED:
            return {*every} - {*job["exclude"]} | {*job["responses"]}
        return {*job["selected"], *job["compared_with"], *(job["responses"] or every)}

    def rate(self, job: Job, members: Sequence[int]) -> tuple[str, float]:
        if job["criterion"] in _BY_ENUMERATION:
            return job["criterion"].upper(), _coefficient(
                job, job["criterion"], _matrix(job), members
            )
        return super().rate(job, members)


def _in_own_units(job: Job, engine: Engine, found: Any) -> Outputs:
    """Return the outputs that change when covariances take the place of correlations."""
    products, divisor = (
        engine.products(job.data),
        1 if job.data.is_matrix else len(job.data.doubles) - 1,
    )
    variance = {i: products[i, i] / divisor for i in range(1, len(job.data.names) + 1)}
    outputs = {
        "Delta": found.Delta * prod(variance[i] for i in found.IY),
        "delta": found.delta * prod(variance[i] for i in found.IX),
    }
    if not job["responses"]:
        left = sum(variance[i] * (1 - r2) for i, r2 in zip(found.IY, found.r2, strict=True))
        outputs["rm"] = SQRT(1 - left / sum(variance.values()))
    return outputs


def _moments(job: Job) -> modern.Moments:
    build: Any = modern.Moments.from_matrix if job.data.is_matrix else modern.Moments.from_data
    return build(job.data.doubles)


def _matrix(job: Job) -> Floats:
    return _moments(job).correlation if job["standardize"] else _moments(job).covariance


def _coefficient(job: Job, key: str, matrix: Floats, members: Sequence[int]) -> Any:
    if job["responses"]:
        return Unknown("RV and GCD compare a subset with all the variables, not with responses")
    chosen, components = [i - 1 for i in members], job["components"]
    if key == "rv":
        return rv(matrix, chosen)
    return gcd(matrix, chosen, components and [i - 1 for i in components])


def _best_by_port(job: Job, engine: Legacy, P: Any) -> Sequence[int] | Unknown:
    if (
        job["include"]
        or job["exclude"]
        or not job["standardize"]
        or job["criterion"] in _BY_ENUMERATION
    ):
        return _NO_PORT
    return engine.best(P, job["selected"], job["responses"] or None, job["criterion"])


def _best(job: Job) -> Sequence[int] | Unknown:
    ranked, proved = _ranked(job, 1)
    if proved or (ranked and ranked[0][1] < _loss(job) - 1e-9 * abs(_loss(job))):
        return ranked[0][0]
    return _UNFINISHED if ranked else TOO_LARGE


def _rank(job: Job) -> Pick | Unknown:
    """Return the subset's place among those of its size, and the places of any that tie with it."""
    own = _loss(job)
    for top in _RANKS_TRIED:
        ranked, proved = _ranked(job, top)
        if not proved:
            return Unknown("there are too many subsets to rank")
        losses = np.array([loss for _, loss in ranked])
        tied = [i for i, loss in enumerate(losses, 1) if isclose(loss, own, rel_tol=1e-11)]
        if len(ranked) < top or losses[-1] > own:
            return Pick(Kind.WHOLE, tied[0] if tied else int((losses < own).sum()) + 1, tuple(tied))
    return Pick(Kind.WHOLE, f"a rank beyond {top}")


def _shared_options(job: Job) -> dict[str, Any]:
    responses = [i - 1 for i in job["responses"]] or None
    return {
        "responses": responses,
        "criterion": job["criterion"],
        "standardize": job["standardize"],
    }


def _loss(job: Job) -> float:
    if job["criterion"] in _BY_ENUMERATION:
        return -_coefficient(job, job["criterion"], _matrix(job), job["selected"])
    return modern.evaluate(
        _moments(job), [i - 1 for i in job["selected"]], **_shared_options(job)
    ).loss


def _ranked(job: Job, top: int) -> tuple[list[tuple[Sequence[int], float]], bool]:
    """Return the `top` best subsets with their losses, and whether no better one can exist."""
    size, include, exclude = len(job["selected"]), job["include"], job["exclude"]
    if job["criterion"] in _BY_ENUMERATION:
        free = [i for i in range(1, len(job.data.names) + 1) if i not in include + exclude]
        if comb(len(free), size - len(include)) > _MAX_ENUMERATED:
            return [], False
        matrix, sets = (
            _matrix(job),
            (include + others for others in combinations(free, size - len(include))),
        )
        losses = [(subset, -_coefficient(job, job["criterion"], matrix, subset)) for subset in sets]
        return sorted(losses, key=lambda scored: scored[1])[:top], True
    best: Any = modern.best_subset(
        _moments(job),
        size,
        include=[i - 1 for i in include],
        exclude=[i - 1 for i in exclude if i not in job["responses"]],
        top=top,
        time_limit=_TIME_FOR_PROOF,
        **_shared_options(job),
    )
    ranked = [
        ([j + 1 for j in subset.selected], subset.loss) for subset in (best, *best.runners_up)
    ]
    return list(ranked), best.optimal
