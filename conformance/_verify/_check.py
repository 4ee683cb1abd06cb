"""The verdicts on one claim about a method that both legacy and modern compute.

One side decides: the port if the claim is about the old program, and otherwise modern. Where its
own rounding error could change a verdict, the port in a wide word takes its place.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import modern
from conformance._claims._case import Case, Claim
from conformance._claims._conditioning import finite_condition
from conformance._claims._engines import TOO_LARGE, Legacy, Modern, Unknown
from conformance._claims._numbers import Number
from conformance._claims.methods import Outputs, Pick
from conformance._errata import ERRATA
from conformance._verdicts import _mismatch as mismatch
from conformance._verdicts import _precision as precision
from conformance._verdicts._findings import Finding, Rounding, Verdict
from conformance._verdicts._judgement import Judgement, not_checkable
from conformance._verify import _explain as explain
from conformance._verify._rounding import Spread, spreads
from conformance._verify._unpublished import judge_unpublished

_NO_SUCH_VALUE = (
    "The method gives no such value: its search ends sooner, the variable is on the other side of "
    "the selection, or there are too few rows for the test."
)
_NOT_CORRECTED = "No printed value here is the one that {} corrects: take it out of `errata`."
_INDEFINITE = "No residual variance is negative: rounding has made the printed matrix indefinite."


@dataclass(frozen=True)
class _Prediction:
    """What an erratum predicts for a printed value. In a tie, the printed one is as right."""

    id: str
    value: str
    is_tie: bool


@dataclass
class Check:
    """Runs both sides, studies the rounding of any mismatch, and judges each value."""

    case: Case
    claim: Claim
    ports: Legacy
    spreads: dict[str, Spread] = field(default_factory=dict)
    breakdown: str = ""

    def findings(self, seed: int, thorough: bool, tick: Callable[[], None]) -> Iterator[Finding]:
        claim, predictions = self.claim, self._predictions()
        if claim.job.data.values is None:
            yield from self._without_data()
            return
        old, new = self._run_both()
        port_ran = not old or any(not isinstance(output, Unknown) for output in old.values())
        by_port = claim.about_port and port_ran
        computed = {key: output for key, output in old.items() if not isinstance(output, Unknown)}
        deciding = {key: new.get(key) for key in old} | computed if by_port else new
        values = deciding | self._in_high_precision(deciding)
        doubtful = [
            key
            for key, printed in claim.printed.items()
            if not _matches(printed, values.get(key), unknown=True)
            and (thorough or key not in predictions)
        ]
        if doubtful:
            # Sampling is slow in a port, and modern gives the same where no defect acts.
            differs = by_port and not all(_agree(old.get(key), new.get(key)) for key in doubtful)
            self.spreads = spreads(claim, Legacy() if differs else Modern(), doubtful, seed, tick)
        for key in claim.printed:
            yield self._finding(
                key, values.get(key), old.get(key), new.get(key), predictions.get(key)
            )
        yield from self._idle_errata({erratum.id for erratum in predictions.values()})

    def _idle_errata(self, predicted: set[str]) -> Iterator[Finding]:
        """Fail each erratum that the claim cites, but that corrects none of its values."""
        for id in self.claim.errata:
            if (ERRATA[id].corrections or ERRATA[id].ties) and id not in predicted:
                note, failed = _NOT_CORRECTED.format(id), Verdict.FAILED
                yield Finding(*self._place("errata"), id, "", "", failed, failed, note=note)

    def _without_data(self) -> Iterator[Finding]:
        claim = self.claim
        for key, (verdict, note, conflict) in judge_unpublished(self.case, claim).items():
            yield Finding(
                *self._place(key),
                printed=self._spell(key, claim.printed[key]),
                legacy="",
                modern="",
                legacy_verdict=verdict,
                modern_verdict=verdict,
                note=note,
                conflict=conflict and f"{claim.label}: {conflict}",
                name=claim.job.method.describe(claim.job, key),
                supporting=claim.supporting,
            )

    def _run_both(self) -> tuple[Outputs, Outputs]:
        job, keys = self.claim.job, self.claim.printed
        new, ports = job.run(Modern(), keys), Legacy() if self.claim.about_port else self.ports
        if not ports.affords(job.method.work(job)):
            return dict.fromkeys(keys, TOO_LARGE), new
        try:
            return job.run(ports, keys), new
        except (ValueError, ArithmeticError) as error:
            self.breakdown = f"The port broke down: {error}."
            return {}, new

    @cached_property
    def _condition(self) -> float:
        return finite_condition(self.claim.job)

    def _in_high_precision(self, values: Outputs) -> Outputs:
        """Recompute the numbers whose verdict double precision leaves open."""
        errors: dict[str, float] = {}
        for key, printed in self.claim.printed.items():
            if isinstance(printed, Number) and isinstance(value := values.get(key), float):
                error = precision.own_error(self._condition) * max(abs(value), abs(printed.value))
                if precision.is_undecided(printed, value, error):
                    errors[key] = error
        keys = list(errors)
        job = self.claim.job if self.claim.about_port else self.claim.job.repaired()
        if not keys or not (ports := precision.wide_ports()).affords(job.method.work(job)):
            return {}
        try:
            wide = job.run(ports, keys)
        except (ValueError, ArithmeticError):
            return {}
        found = {k: float(wide[k]) for k in keys if not isinstance(wide.get(k), Unknown | None)}
        # A larger difference is not rounding error: the port has made another choice.
        return {
            key: precise
            for key, precise in found.items()
            if abs(precise - values[key]) <= errors[key]
        }

    def _predictions(self) -> dict[str, _Prediction]:
        printed = {key: self._spell(key, value) for key, value in self.claim.printed.items()}
        return {
            key: _Prediction(id, value, is_tie)
            for id in self.claim.errata
            for is_tie, listed in ((False, ERRATA[id].corrections), (True, ERRATA[id].ties))
            for key, wrong, value in listed
            if printed.get(key) == wrong
        }

    def _finding(
        self, key: str, value: Any, old: Any, new: Any, erratum: _Prediction | None
    ) -> Finding:
        claim, printed = self.claim, self.claim.printed[key]
        judged = self._by_erratum(key, value, erratum) if erratum else self._judge(key, value, new)
        verdict, said, digits = judged.verdict, list(judged.said), None
        sides = [self._side(key, output, value, verdict) for output in (old, new)]
        errata = [erratum.id] if erratum and verdict is not Verdict.FAILED else []
        wrong = verdict in (Verdict.FAILED, Verdict.ERRATUM, Verdict.WITHIN_ROUNDING)
        right = value if wrong and not (erratum and erratum.is_tie) else None
        if verdict is not Verdict.FAILED and (defects := self._defects(key, new)):
            verdict, sides[1], errata, right = Verdict.ERRATUM, Verdict.ERRATUM, defects, new
            said.append(f"With {', '.join(defects)} repaired, it is {self._spell(key, new)}.")
        elif sides[0] is not verdict or (old is None and self.breakdown):
            if isinstance(old, float) and isinstance(value, float):
                digits = precision.digits_kept(old, value)
            said.append(self._about_port(old, value, digits))
        elif sides[1] is not verdict and not isinstance(new, Unknown) and claim.about_port:
            said.append(f"modern, which lacks the port's defects, gives {self._spell(key, new)}.")
        return Finding(
            *self._place(key),
            printed=self._spell(key, printed),
            legacy=self._spell(key, old, 2),
            modern=self._spell(key, new, 2),
            legacy_verdict=sides[0],
            modern_verdict=sides[1],
            errata=tuple(errata),
            right=self._spell(key, right),
            note=" ".join(filter(None, said)),
            verdict=verdict,
            name=claim.job.method.describe(claim.job, key),
            computed=self._spell(key, value, 2),
            about_port=claim.about_port,
            supporting=claim.supporting,
            rounding=str(judged.rounding),
            port_digits=digits,
            severity=judged.severity,
        )

    def _judge(self, key: str, value: Any, new: Any) -> Judgement:
        printed = self.claim.printed[key]
        if isinstance(value, Unknown):
            return not_checkable(value.reason)
        if value is None:
            broke = self.claim.about_port and self.breakdown
            return Judgement(Verdict.FAILED, () if broke else (_NO_SUCH_VALUE,))
        if _matches(printed, value):
            return Judgement(Verdict.REPRODUCED)
        if isinstance(printed, Number):
            judged = self._judge_number(key, printed, float(value), new)
        else:
            judged = self._judge_pick(key, printed, value)
        if judged.rounding == Rounding.INPUTS and self.claim.job.data.assumed_rounded:
            return judged.forgiven(Rounding.ASSUMED).saying(explain.ASSUMED_ROUNDED)
        return judged

    def _judge_number(self, key: str, printed: Number, value: float, new: Any) -> Judgement:
        spread, data = self.spreads.get(key), self.claim.job.data
        limits = (min(spread.low, value), max(spread.high, value)) if spread else None
        subject = "the port gives" if self.claim.about_port else mismatch.gives(data)
        error = precision.authors_error(self._condition) * abs(value)
        judged = mismatch.by_arithmetic(printed, value, (value - error, value + error), subject)
        judged = judged or mismatch.by_inputs(printed, value, limits, subject)
        if judged.failed and limits and value < 0 and new == 0 and _matches(printed, new):
            return judged.forgiven(Rounding.INPUTS, _INDEFINITE)
        return judged

    def _judge_pick(self, key: str, printed: Pick, value: Pick) -> Judgement:
        job, spread = self.claim.job, self.spreads.get(key)
        with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
            scores = explain.ratings(printed, value, job)
        if scores and math.isclose(*scores[1:], rel_tol=1e-11, abs_tol=0.0):
            tie = Judgement(
                Verdict.REPRODUCED, (f"It ties exactly with {self._spell(key, value)}.",)
            )
            return tie if key == "optimal" else tie.forgiven(Rounding.TIE)
        judged = Judgement(Verdict.FAILED, (*explain.about_pick(key, printed, value, spread, job),))
        return judged.forgiven(Rounding.INPUTS) if spread and spread.reached else judged

    def _by_erratum(self, key: str, value: Any, erratum: _Prediction) -> Judgement:
        judged = self._judge(key, value, None)
        if isinstance(value, Unknown):
            return judged
        if isinstance(value, Pick):
            predicted = self._spell(key, value) == erratum.value
        else:
            predicted = _matches(Number.read(erratum.value), value)
        if not predicted or judged.verdict is Verdict.REPRODUCED:
            stale = f"Erratum {erratum.id} predicts {erratum.value}, which no longer shows."
            return judged if erratum.is_tie else Judgement(Verdict.FAILED, (stale,))
        if erratum.is_tie:
            printed = self._spell(key, self.claim.printed[key])
            why = (
                f"The port chooses {erratum.value}, but the two tie exactly on the unrounded data "
                f"({erratum.id}). Rounding error decides, and {printed} is as right."
            )
            return Judgement(Verdict.WITHIN_ROUNDING, (why,), rounding=Rounding.TIE)
        return Judgement(Verdict.ERRATUM, judged.said)

    def _side(self, key: str, own: Any, value: Any, verdict: Verdict) -> Verdict:
        """Return the verdict of one side alone. A second opinion that lacks the digits has none."""
        printed = self.claim.printed[key]
        if isinstance(own, Unknown):
            return Verdict.NOT_CHECKABLE
        if _matches(printed, own):
            return verdict if _matches(printed, value) else Verdict.REPRODUCED
        if verdict is Verdict.FAILED or (not _matches(printed, value) and _agree(own, value)):
            return verdict
        if isinstance(printed, Pick) and own == value:
            return verdict
        differs = self.claim.about_port and not _agree(own, value)
        return Verdict.FAILED if differs else Verdict.NOT_CHECKABLE

    def _about_port(self, old: Any, value: Any, digits: int | None) -> str:
        if isinstance(old, Unknown):
            is_news = old == TOO_LARGE and value != TOO_LARGE
            return f"There is no second opinion: {old.reason}." if is_news else ""
        if digits is not None:
            return precision.about_port(digits)
        return self.breakdown or "The port, run as a second opinion, differs here."

    def _defects(self, key: str, new: Any) -> list[str]:
        """Return the port's defects that account for a difference between the print and modern."""
        job = self.claim.job
        defects = job.method.defects(job, key) if self.claim.about_port else []
        if not defects or _matches(self.claim.printed[key], new, unknown=True):
            return []
        return defects if _agree(self._repaired.get(key), new) else []

    @cached_property
    def _repaired(self) -> Outputs:
        job, ports = self.claim.job.repaired(), Legacy()
        return job.run(ports) if ports.affords(job.method.work(job)) else {}

    def _spell(self, key: str, value: Any, extra: int = 0) -> str:
        return explain.spell(value, self.claim.printed[key], self.claim.job, extra)

    def _place(self, key: str) -> tuple[str, str, str, str]:
        return self.case.name, self.case.source, self.claim.label, key


def _matches(printed: Any, value: Any, *, unknown: bool = False) -> bool:
    """Say whether an output equals what was printed; `unknown` is the answer if there is none."""
    if isinstance(value, Unknown):
        return unknown
    if isinstance(printed, Number):
        return value is not None and printed.meets(float(value), float(value))
    return bool(printed == value) or (isinstance(value, Pick) and printed.value in value.ties)


def _agree(a: Any, b: Any) -> bool:
    """Say whether two outputs are the same but for rounding error."""
    if isinstance(a, float | int) and isinstance(b, float | int):
        return math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-9)
    return bool(a == b)
