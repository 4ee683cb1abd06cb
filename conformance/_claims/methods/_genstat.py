"""THEOPHANIA."""

from collections.abc import Collection
from typing import Any, ClassVar

from conformance._claims._engines import Engine
from conformance._claims.methods._base import REQUIRED, Job, Kind, Listed, Outputs, numbered
from conformance._claims.methods._nag import Regression, columns, predictors
from conformance.translate._storage import pack
from legacy.genstat import REPAIRS
from modern._internals import TERMS

_SCALARS = (
    *("LAM", "RHOSQ", "RHO", "ERRRSQ", "FRHO", "QRHO", "ETASQ", "ETA", "ERRETA", "FETA", "QETA"),
    *("RELRER", "RELREE", "RELBG", "RELFS"),
)
_COLUMNS = (
    *("HL", "HCON", "BETA", "SEBETA", "FBETA", "QBETA", "F"),
    *("Q", "SEQ", "GAMA", "FGAMA", "QGAMA", "S"),
)
_TRIANGLES = ("R", "RR")
_EVERY = {*_SCALARS, *_COLUMNS, *_TRIANGLES}

AFFECTED = {
    "T1": _EVERY,
    "T2": _EVERY - {"LAM", "HL"},
    "T3": {"HL", "HCON"},
    "T4": {"ETASQ", "ETA", "ERRETA", "FETA", "QETA", "RELRER", "RELREE"},
    "T5": {"FGAMA", "QGAMA"},
    "T6": {"SEQ"},
}
"""The printed structures that each defect changes."""


class Theophania(Regression):
    name = "theophania"
    about_port = True
    options: ClassVar[Any] = {
        "response": (Kind.VARIABLE, REQUIRED),
        "predictors": (Kind.ORDER, None),
        "repairs": (Kind.REPAIRS, ()),
    }
    printed: ClassVar[Any] = dict.fromkeys(_SCALARS, Kind.NUMBER) | dict.fromkeys(
        _COLUMNS + _TRIANGLES, Listed(Kind.NUMBER)
    )

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        x, y, _ = columns(job, engine.word, predictors(job))
        names = [job.data.names[i - 1] for i in predictors(job)]
        found = engine.routines.theophania(
            list(zip(*x, strict=True)), y, names, repairs=job["repairs"]
        )
        outputs = {name: found[name] for name in _SCALARS}
        for name in _COLUMNS + _TRIANGLES:
            outputs |= numbered(name, pack(found[name]) if name in _TRIANGLES else found[name])
        return outputs

    def check(self, job: Job) -> None:
        super().check(job)
        if job["predictors"] == ():
            raise ValueError("`predictors` is empty; name some, or leave it out for all the others")

    def describe(self, job: Job, key: str) -> str:
        structure, _, place = key.removesuffix("]").partition("[")
        of = (
            [job.data.names[i - 1] for i in predictors(job)]
            if structure in ("HL", "HCON")
            else TERMS
        )
        named = structure in _COLUMNS and int(place) <= len(of)
        return f"{structure} of {of[int(place) - 1]}" if named else key

    def work(self, job: Job) -> float:
        rows, m = job.data.doubles.shape
        return 4 * rows * (m**2 + 40) + 40 * m**3

    def defects(self, job: Job, key: str) -> list[str]:
        structure = key.partition("[")[0]
        return [
            repair
            for repair in REPAIRS
            if repair not in job["repairs"] and structure in AFFECTED[repair]
        ]
