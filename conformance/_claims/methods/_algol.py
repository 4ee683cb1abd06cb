"""Bartkowiak's two procedures, and the matrix that idep takes."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from math import comb, isqrt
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
    numbered,
    rate_subset,
    within,
)
from conformance.translate._calling_sequences import call_idep, call_idepstep
from conformance.translate._repairs import of_unscaled
from conformance.translate._storage import TERMS, pack
from modern._internals import Terms, check_count

_TERM_OPTIONS = {"sq": (Kind.FLAG, False), "prod": (Kind.FLAG, False)}


class Idep(Method):
    name = "idep"
    about_port = True
    words: ClassVar[Any] = {"optind": "chosen set", "res": "residual", "c_length": "length of c"}
    options: ClassVar[Any] = {"size": (Kind.WHOLE, REQUIRED), **_TERM_OPTIONS}
    printed: ClassVar[Any] = {
        "optind": Kind.SET,
        "res": Listed(Kind.NUMBER, 0),
        "c_length": Kind.WHOLE,
    }

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        c = pack(engine.correlations(job.data, job["sq"], job["prod"]))
        optind, res = call_idep(
            engine.routines, terms_of(job).p, job["size"], c, job["sq"], job["prod"]
        )
        return {
            "c_length": Pick(Kind.WHOLE, len(c)),
            "optind": Pick.of_set(optind),
            **numbered("res", res, 0),
        }

    def describe(self, job: Job, key: str) -> str:
        return "largest residual" if key == "res[0]" else super().describe(job, key)

    def entry_name(self, job: Job, key: str, number: int) -> str:
        return job.data.spell([number]) if number <= len(job.data.names) else f"entry {number}"

    def check(self, job: Job) -> None:
        check_count(job["size"], "size", 1, terms_of(job).p - 1)

    def work(self, job: Job) -> float:
        terms = terms_of(job)
        n = terms.p
        work_per_subset = n * (terms.count(n) + terms.count(job["size"]) ** 2)
        return (
            min(comb(n, job["size"]), 10**30) * work_per_subset
            + len(job.data.doubles) * terms.count(n) ** 2
        )

    def rate(self, job: Job, members: Sequence[int]) -> tuple[str, float]:
        return rate_subset(job, members, "minimax", terms=terms_of(job).kind)


class Correlations(Method):
    name = "correlations"
    options: ClassVar[Any] = _TERM_OPTIONS
    printed: ClassVar[Any] = {"c": Listed(Kind.NUMBER)}
    words: ClassVar[Any] = {"c": "correlation"}

    def entry_name(self, job: Job, key: str, number: int) -> str:
        names = job.data.names if job.data.is_matrix else terms_of(job).names(job.data.names)
        return _packed_entry(names, number)

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        return numbered("c", pack(engine.correlations(job.data, job["sq"], job["prod"])))


class Idepstep(Method):
    name = "idepstep"
    about_port = True
    words: ClassVar[Any] = {
        "variable": "variable moved",
        "set": "chosen set",
        "residuals": "residual",
        "calls": "calls of outrepr",
        "ind": "final ind",
        "a": "final entry",
        "a_length": "length of a",
    }
    options: ClassVar[Any] = {
        "size": (Kind.WHOLE, REQUIRED),
        "obligatory": (Kind.SET, ()),
        "back_to": (Kind.WHOLE, None),
        "standardize": (Kind.FLAG, True),
        "eps": (Kind.REAL, 1e-10),
    }
    printed: ClassVar[Any] = {
        "steps": Listed({"variable": Kind.VARIABLE, "set": Kind.SET, "residuals": ByVariable()}),
        "calls": Kind.WHOLE,
        "set": Kind.SET,
        "residuals": ByVariable(),
        "ind": Kind.WHOLES,
        "a": Listed(Kind.NUMBER),
        "a_length": Kind.WHOLE,
    }

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        data, p = job.data, len(job.data.names)
        a = pack(engine.correlations(data) if job["standardize"] else engine.products(data))
        sizes = job["size"], job["size"] if job["back_to"] is None else job["back_to"]
        eps = engine.word.real(Fraction(repr(job["eps"])))
        reports, ind = call_idepstep(engine.routines, p, a, job["obligatory"], sizes, eps)
        outputs: Outputs = {"a_length": Pick(Kind.WHOLE, len(a))}
        members: set[int] = set()
        for number, report in enumerate(
            (printed_report for printed_report in reports if printed_report.flag != 3), 1
        ):
            members ^= {report.variable}
            left = [
                (i, residual)
                for i, residual in report.residuals.items()
                if i not in job["obligatory"] or report.flag != 2
            ]
            step = {"set": Pick.of_set(members), "variable": Pick(Kind.VARIABLE, report.variable)}
            outputs |= within(f"steps[{number}]", step | by_variable("residuals", data, left))
        outside = [(i, a[i * (i + 1) // 2]) for i in range(1, p + 1) if i not in members]
        outputs |= {"set": Pick.of_set(members), "calls": Pick(Kind.WHOLE, len(reports))}
        outputs |= by_variable("residuals", data, outside) | numbered("a", a)
        return outputs | {"ind": Pick(Kind.WHOLES, tuple(ind)[: p + 1])}

    def check(self, job: Job) -> None:
        size = check_count(job["size"], "size", max(len(job["obligatory"]), 1), len(job.data.names))
        if job["back_to"] is not None:
            check_count(job["back_to"], "back_to", 0, size)

    def entry_name(self, job: Job, key: str, number: int) -> str:
        return _packed_entry(job.data.names, number)

    def notices(self, job: Job) -> list[str | None]:
        data, size = job.data, job["size"]
        if job["standardize"]:
            return []
        sizes = size, size if job["back_to"] is None else job["back_to"]
        return of_unscaled(
            data.doubles, data.names, data.is_matrix, job["obligatory"], sizes, job["eps"]
        )

    def work(self, job: Job) -> float:
        return super().work(job) + 4 * job["size"] * len(job.data.names) ** 2

    def rate(self, job: Job, members: Sequence[int]) -> tuple[str, float]:
        name, value = rate_subset(job, members, "minimax", standardize=job["standardize"])
        products = not job["standardize"] and not job.data.is_matrix
        return name, value * (len(job.data.doubles) - 1 if products else 1)


def _packed_entry(names: Sequence[Any], number: int) -> str:
    row = (isqrt(8 * number - 7) - 1) // 2
    if row >= len(names):
        return f"entry {number}"
    return f"{names[row]} with {names[number - 1 - row * (row + 1) // 2]}"


def terms_of(job: Job) -> Terms:
    """Return the layout of idep's matrix. Given as data, it holds the squares and products too."""
    kind, order = TERMS[job["sq"], job["prod"]], len(job.data.names)
    return Terms.of_order(kind, order) if job.data.is_matrix else Terms(kind, order, range(order))
