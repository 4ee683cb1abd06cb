"""Duncan and Dunn's search, and what they report of each subset."""

from collections.abc import Collection, Sequence
from math import comb
from typing import Any, ClassVar

from conformance._claims._engines import Engine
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
from modern._internals import check_count

PROBLEM = {"responses": (Kind.SET, ()), "criterion": (("redundancy", "minimax"), "redundancy")}
DESCRIBED = {
    **dict.fromkeys(("redundancy", "min_r2", "rm", "p_value", "Delta", "delta"), Kind.NUMBER),
    "r2": ByVariable(),
    "p_values": ByVariable(),
}


class Selection(Method):
    words: ClassVar[Any] = {
        "set": "chosen set",
        "replaced": "whether a switch followed",
        "switched": "order of the switch",
        "min_r2": "minimum R2",
        "r2": "R2",
        "rm": "RM",
        "rv": "RV",
        "gcd": "GCD",
        "p_value": "p-value",
        "p_values": "p-value",
        "Delta": "generalized variance of the residuals",
        "delta": "generalized variance of the predictors",
        "optimal": "optimality",
        "shared": "variables shared with the optimum",
    }

    def rate(self, job: Job, members: Sequence[int]) -> tuple[str, float]:
        responses = [i - 1 for i in job["responses"]] or None
        members = [i for i in members if i not in job["responses"]]
        return rate_subset(
            job,
            members,
            job["criterion"],
            responses=responses,
            standardize=job.options.get("standardize", True),
        )

    def most(self, job: Job) -> int:
        return len(job.data.names) - (len(job["responses"]) or 1)


class DuncanDunn(Selection):
    name = "duncan-dunn"
    options: ClassVar[Any] = {"size": (Kind.WHOLE, REQUIRED), "switch": (Kind.WHOLE, 0), **PROBLEM}
    printed: ClassVar[Any] = {
        "steps": Listed(
            {"set": Kind.SET, "replaced": Kind.FLAG, "switched": Kind.WHOLE, **DESCRIBED}
        ),
        "set": Kind.SET,
        **DESCRIBED,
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
            found = {"set": Pick.of_set(step.IX), **described(job, step)}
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


def described(job: Job, found: Statistics) -> Outputs:
    outputs = {key: getattr(found, key) for key in ("redundancy", "min_r2", "Delta", "delta")}
    outputs |= by_variable("r2", job.data, zip(found.IY, found.r2, strict=True))
    if not job["responses"]:
        k, q = len(found.IX), len(found.IY)
        outputs["rm"] = SQRT((found.redundancy * q + k) / (k + q))
    if found.p:
        outputs["p_value"] = found.p[len(found.p)]
        outputs |= by_variable("p_values", job.data, zip(found.IX, found.p, strict=True))
    return outputs
