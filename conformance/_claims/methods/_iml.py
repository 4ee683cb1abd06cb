"""Duncan and Dunn's search, and their description of a given subset."""

from collections.abc import Collection, Sequence
from math import comb
from typing import Any, ClassVar

from conformance._claims._engines import Engine, Unknown
from conformance._claims.methods._base import (
    REQUIRED,
    ByVariable,
    Job,
    Kind,
    Listed,
    Method,
    Outputs,
    Pick,
    by_variable,
    rate_subset,
    within,
)
from legacy._internals import SQRT
from legacy.iml import Statistics
from modern._internals import check_apart, check_count

_PROBLEM = {"responses": (Kind.SET, ()), "criterion": (("redundancy", "minimax"), "redundancy")}
_DESCRIBED = {
    **dict.fromkeys(("redundancy", "min_r2", "rm", "p_value", "Delta", "delta"), Kind.NUMBER),
    "r2": ByVariable(),
    "p_values": ByVariable(),
}


class _Selection(Method):
    def rate(self, job: Job, members: Sequence[int]) -> tuple[str, float]:
        responses = [i - 1 for i in job["responses"]] or None
        members = [i for i in members if i not in job["responses"]]
        return rate_subset(job, members, job["criterion"], responses=responses)

    def most(self, job: Job) -> int:
        return len(job.data.names) - (len(job["responses"]) or 1)


class DuncanDunn(_Selection):
    name = "duncan-dunn"
    options: ClassVar[Any] = {"size": (Kind.WHOLE, REQUIRED), "switch": (Kind.WHOLE, 0), **_PROBLEM}
    printed: ClassVar[Any] = {
        "steps": Listed(
            {"set": Kind.SET, "replaced": Kind.FLAG, "switched": Kind.WHOLE, **_DESCRIBED}
        ),
        "set": Kind.SET,
        **_DESCRIBED,
    }

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        steps = engine.routines.forward_selection(
            engine.correlations(job.data),
            job["size"],
            IY=job["responses"] or None,
            n=job.data.n,
            criterion=job["criterion"],
            order=job["switch"],
        )
        outputs: Outputs = {}
        for number, step in enumerate(steps, 1):
            found = {"set": Pick.of_set(step.IX), **_described(job, step)}
            how = {
                "switched": Pick(Kind.WHOLE, step.switched),
                "replaced": Pick(Kind.FLAG, step.replaced),
            }
            outputs |= within(f"steps[{number}]", found | how)
        return outputs | found

    def check(self, job: Job) -> None:
        check_count(job["size"], "size", 1, self.most(job))

    def work(self, job: Job) -> float:
        p, size = len(job.data.names), job["size"]
        orders = range(min(job["switch"], size) + 1)
        trials = sum(comb(size, k) * comb(p - size // 2, k) for k in orders)
        return super().work(job) + size * p**2 * (min(trials, 10**30) * size // 2 + 2 * p)


class GivenSubset(_Selection):
    name = "subset"
    options: ClassVar[Any] = {
        "selected": (Kind.ORDER, REQUIRED),
        "compared_with": (Kind.SET, ()),
        **_PROBLEM,
    }
    printed: ClassVar[Any] = {**_DESCRIBED, "optimal": Kind.OPTIMAL, "shared": Kind.WHOLE}

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        P, IY = engine.correlations(job.data), job["responses"] or None
        outputs = _described(job, engine.routines.statistics(P, job["selected"], IY, job.data.n))
        if "optimal" not in wanted and "shared" not in wanted:
            return outputs
        best = engine.best(P, job["selected"], IY, job["criterion"])
        if isinstance(best, Unknown):
            return outputs | {"optimal": best, "shared": best}
        shared = len(set(best) & set(job["compared_with"]))
        return outputs | {"optimal": Pick.of_set(best), "shared": Pick(Kind.WHOLE, shared)}

    def check(self, job: Job) -> None:
        check_count(len(job["selected"]), "the number selected", 1, self.most(job))
        check_apart(("", *job.data.names), selected=job["selected"], responses=job["responses"])


def _described(job: Job, found: Statistics) -> Outputs:
    outputs = {key: getattr(found, key) for key in ("redundancy", "min_r2", "Delta", "delta")}
    outputs |= by_variable("r2", job.data, zip(found.IY, found.r2, strict=True))
    if not job["responses"]:
        k, q = len(found.IX), len(found.IY)
        outputs["rm"] = SQRT((found.redundancy * q + k) / (k + q))
    if found.p:
        outputs["p_value"] = found.p[len(found.p)]
        outputs |= by_variable("p_values", job.data, zip(found.IX, found.p, strict=True))
    return outputs
