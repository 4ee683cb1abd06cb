"""Regressions of one response: G02EEF's selection, and a fit by G02DDF or by SWEEP."""

import warnings
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar

import modern
from conformance._claims._engines import Engine, Fit
from conformance._claims._word_lengths import DOUBLE, Word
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
    within,
)
from conformance._constants import constants_notice
from conformance.translate._calling_sequences import NagSession
from modern._internals import check_apart

_MODEL = {"response": (Kind.VARIABLE, REQUIRED), "mean": (Kind.FLAG, True)}
_WEIGHTS = {"weights": (Kind.VARIABLE, None)}


class Regression(Method):
    """A method that predicts one column from others."""

    needs_rows = True

    def check(self, job: Job) -> None:
        roles = {
            key: job.options.get(key)
            for key in ("response", "weights", "forced", "ignored", "predictors")
        }
        numbers = {
            key: [given] if isinstance(given, int) else given or () for key, given in roles.items()
        }
        check_apart(("", *job.data.names), **numbers)
        if not predictors(job) and job.options.get("predictors") is None:
            raise ValueError("no column is left to predict the response: give more")
        if not predictors(job) and not job.options.get("mean", True):
            raise ValueError("the model has no term at all: name a predictor, or keep the mean")

    def columns_used(self, job: Job, printed: Mapping[str, Any]) -> Collection[int]:
        chosen = set(predictors(job)) - set(job.options.get("ignored", ()))
        return {job["response"], *filter(None, [job.options.get("weights")]), *chosen}

    def notices(self, job: Job) -> list[str | None]:
        if not job.options.get("mean", True):  # a constant is then a real term
            return []
        values, weights = job.data.doubles, job.options.get("weights")
        used = [i - 1 for i in sorted(self.columns_used(job, {})) if i != weights]
        names = [job.data.names[j] for j in used]
        return [constants_notice(values[:, used], names, weights and values[:, weights - 1])]


def predictors(job: Job) -> list[int]:
    """Return the columns named as predictors, or else all that have no other role."""
    apart = {job["response"], job.options.get("weights")}
    every = [i for i in range(1, len(job.data.names) + 1) if i not in apart]
    named = job.options.get("predictors")
    return every if named is None else list(named)


def columns(job: Job, word: Word, numbers: Sequence[int]) -> tuple[Any, Any, Any]:
    """Return some columns as rows, the response, and the weights or None."""
    rows, weights = job.data.rows(word), job.options.get("weights")
    x = [[row[i - 1] for i in numbers] for row in rows]
    return (
        x,
        [row[job["response"] - 1] for row in rows],
        weights and [row[weights - 1] for row in rows],
    )


class G02eef(Regression):
    name = "g02eef"
    words: ClassVar[Any] = {
        "addvar": "whether a variable entered",
        "newvar": "variable entered",
        "chrss": "fall in RSS",
        "f": "F",
        "rss": "RSS",
        "idf": "residual df",
        "free": "free variables",
        "exss": "extra sum of squares",
        "set": "final model",
    }
    options: ClassVar[Any] = {
        **_MODEL,
        **_WEIGHTS,
        "forced": (Kind.SET, ()),
        "ignored": (Kind.SET, ()),
        "fin": (Kind.REAL, 2.0),
    }
    printed: ClassVar[Any] = {
        "steps": Listed(
            {
                "addvar": Kind.FLAG,
                "newvar": Kind.VARIABLE,
                "chrss": Kind.NUMBER,
                "f": Kind.NUMBER,
                "model": Kind.ORDER,
                "rss": Kind.NUMBER,
                "idf": Kind.WHOLE,
                "free": Kind.ORDER,
                "exss": ByVariable(),
            }
        ),
        "set": Kind.SET,
    }

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        every, usable = (
            range(1, len(job.data.names) + 1),
            set(predictors(job)) - set(job["ignored"]),
        )
        isx = [(i in usable) + (i in job["forced"]) for i in every]
        session = NagSession(engine.routines, *columns(job, engine.word, every), job["mean"], isx)
        outputs: Outputs = {}
        for number, step in enumerate(
            session.steps(engine.word.real(Fraction(repr(job["fin"])))), 1
        ):
            found = {
                "model": Pick(Kind.ORDER, step.model),
                "addvar": Pick(Kind.FLAG, step.added is not None),
                "newvar": Pick(Kind.VARIABLE, step.added),
                "chrss": step.chrss,
                "f": step.f,
                "rss": step.rss,
                "idf": Pick(Kind.WHOLE, step.idf),
                "free": Pick(Kind.ORDER, tuple(step.exss)),
                **by_variable("exss", job.data, step.exss.items()),
            }
            outputs |= within(f"steps[{number}]", found)
        return outputs | {"set": Pick.of_set(session.members)}

    def work(self, job: Job) -> float:
        return 3 * super().work(job)

    def rate(self, job: Job, members: Sequence[int]) -> tuple[str, float]:
        x, y, w = columns(job, DOUBLE, range(1, len(job.data.names) + 1))
        options: Any = {"weights": w, "intercept": job["mean"], "max_terms": len(members)}
        with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
            fit = modern.forward_regression(x, y, include=[i - 1 for i in members], **options)
        return "RSS", fit.rss


class G02ddf(Regression):
    name = "g02ddf"
    words: ClassVar[Any] = {
        "b": "coefficient",
        "se": "standard error",
        "rss": "RSS",
        "idf": "residual df",
    }
    options: ClassVar[Any] = {**_MODEL, **_WEIGHTS, "predictors": (Kind.ORDER, None)}
    printed: ClassVar[Any] = {
        "b": Listed(Kind.NUMBER),
        "se": Listed(Kind.NUMBER),
        "rss": Kind.NUMBER,
        "idf": Kind.WHOLE,
    }

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        x, y, w = columns(job, engine.word, predictors(job))
        if not predictors(job):  # G02EEF must be given a column, so the mean becomes one
            return _outputs(
                engine.fit_by_qr([[engine.word.real(Fraction(1))]] * len(y), y, w, False)
            )
        return _outputs(engine.fit_by_qr(x, y, w, job["mean"]))

    def work(self, job: Job) -> float:
        return len(job.data.doubles) * (len(predictors(job)) + 2) ** 2

    def entry_name(self, job: Job, key: str, number: int) -> str:
        names = ["the intercept"] * job["mean"] + [job.data.names[i - 1] for i in predictors(job)]
        return names[number - 1] if number <= len(names) else f"term {number}"


class Sweep(G02ddf):
    name = "sweep"
    options: ClassVar[Any] = {**_MODEL, "predictors": (Kind.ORDER, None)}

    def run(self, job: Job, engine: Engine, wanted: Collection[str]) -> Outputs:
        if not predictors(job):
            return super().run(job, engine, wanted)
        x, y, _ = columns(job, engine.word, predictors(job))
        return _outputs(engine.fit_by_sweep(x, y, job["mean"]))


def _outputs(fit: Fit) -> Outputs:
    return {
        "idf": Pick(Kind.WHOLE, fit.idf),
        **numbered("b", fit.b),
        **numbered("se", fit.se),
        "rss": fit.rss,
    }
