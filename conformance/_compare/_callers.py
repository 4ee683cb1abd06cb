"""Callers who bring procedures of their own, or names that are blank or repeated.

Each caller stands between a job and one side's routine, changes some arguments, and writes down
what its procedures are shown. The two sides must show the same, and end the same.
"""

from collections.abc import Callable
from copy import deepcopy
from inspect import signature
from types import SimpleNamespace
from typing import Any

import legacy
from conformance._claims._engines import Engine
from conformance._claims.methods import Job, Outputs, Pick
from conformance._claims.methods._base import Kind
from legacy import Array, Ref

Routine = Callable[..., Any]


class Log(dict[str, Any]):
    """What the procedures were shown, as outputs."""

    calls = 0

    def note(self, procedure: str, **shown: Any) -> None:
        self.calls += 1
        for name, value in shown.items():
            key = f"call {self.calls}, {procedure}: {name}"
            if isinstance(value, Array):
                for i in range(value.lower, value.upper + 1):
                    self._keep(f"{key}[{i}]", value.peek(i))
            else:
                self._keep(key, value)

    def _keep(self, key: str, value: Any) -> None:
        self[key] = value if isinstance(value, float) else Pick(Kind.WHOLE, value)


def _with_combi(change: Callable[[Log, Array, Array, Ref], None]) -> Callable[..., Routine]:
    def caller(idep: Routine, log: Log) -> Routine:
        def call(*arguments: Any) -> None:
            *problem, _, optind, res = arguments
            own = Array(1, problem[1])

            def combi(n: int, r: int, ind: Array, first: Ref) -> None:
                log.note("combi", first=first.value, optind=optind, res=res)
                legacy.comb1(n, r, own, first)
                for i, number in enumerate(own, 1):
                    ind[i] = number
                change(log, res, ind, first)

            idep(*problem, combi, optind, res)

        return call

    return caller


def _stop_early(log: Log, res: Array, ind: Array, first: Ref) -> None:
    if res.peek(0) is not None and res[0] < 0.7:
        first.value = True


def _swap_two(log: Log, res: Array, ind: Array, first: Ref) -> None:
    if log.calls > 1 and ind.peek(2) is not None:
        ind[1], ind[2] = ind[2], ind[1]


def _with_steps(
    before_pivot: Callable[[Log, int, Array], None] | None,
    after_report: Callable[[Log, int, Array], None] | None,
) -> Callable[..., Routine]:
    def caller(idepstep: Routine, log: Log) -> Routine:
        def call(p: int, a: Array, nr: Array, ind: Array, eps: Any, *procedures: Any) -> None:
            def onestep(q: int, v: Any, p: int, c: Array) -> None:
                log.note("onestep", q=q, v=v, c=c, ind=ind)
                if before_pivot and v > 0:
                    before_pivot(log, q, c)
                legacy.onestep(q, v, p, c)

            def outrepr(p: int, nr: Array, m: int, flag: Any, ind: Array, residuals: Array) -> None:
                log.note("outrepr", m=m, flag=flag, ind=ind, residuals=residuals, a=a)
                procedures[1](p, nr, m, flag, ind, residuals)
                if after_report:
                    after_report(log, p, ind)

            idepstep(p, a, nr, ind, eps, onestep if before_pivot else procedures[0], outrepr)

        return call

    return caller


def _ridge(log: Log, q: int, c: Array) -> None:
    if log.calls > 1:
        c[q * (q + 1) // 2] *= 1.5


def _keep_more(log: Log, p: int, ind: Array) -> None:
    if log.calls == 2:
        ind[p + 2] += 1


def _set_aside(log: Log, p: int, ind: Array) -> None:
    if log.calls == 2 and ind[0] > 0:
        ind[ind[0]] = 2


def _with_names(label: Callable[[int], str]) -> Callable[..., Routine]:
    def caller(g02eef: Routine, log: Log) -> Routine:
        kept: list[Any] = []

        def call(*arguments: Any) -> None:
            """Make the job's call, and the same call with other names and arrays of its own."""
            if not kept:
                kept.extend(deepcopy(arguments))
                kept[7] = Array.of(map(label, range(len(kept[7]))))
            kept[-1].value = arguments[-1].value
            g02eef(*arguments)
            g02eef(*kept)
            shown = dict(zip(signature(legacy.g02eef).parameters, kept, strict=True))
            free = range(1, shown["ifr"].value + 1)
            log.note(
                "g02eef",
                **{name: shown[name].value for name in ("ifail", "nterm", "rss")},
                model=shown["model"],
                free=Array.of(shown["free"][j] for j in free),
                exss=Array.of(shown["exss"].peek(j) for j in free),
            )

        return call

    return caller


CALLERS: dict[str, dict[str, Callable[[Routine, Log], Routine]]] = {
    "idep": {
        "a combi that stops early": _with_combi(_stop_early),
        "a combi whose subsets do not rise": _with_combi(_swap_two),
    },
    "idepstep": {
        "an onestep that only watches": _with_steps(lambda *pivot: None, None),
        "an onestep with a ridge": _with_steps(_ridge, None),
        "an outrepr that changes the last size": _with_steps(None, _keep_more),
        "an outrepr that sets a variable aside": _with_steps(None, _set_aside),
    },
    "g02eef": {
        "blank names": _with_names(lambda j: ""),
        "repeated names": _with_names(lambda j: "AB"[j % 2]),
    },
}


def run_as(caller: str, job: Job, engine: Engine) -> Outputs:
    """Run a job as this caller would. Return what it was shown, and then the job's outputs."""
    log, name = Log(), job.method.name
    routine = CALLERS[name][caller](getattr(engine.routines, name), log)
    engine.routines = SimpleNamespace(**vars(engine.routines) | {name: routine})
    try:
        outputs = job.run(engine)
    except (ValueError, ArithmeticError, LookupError) as error:  # then both sides must fail alike
        outputs = {"error": Pick(Kind.WHOLE, str(error))}
    return {**log, **outputs}
