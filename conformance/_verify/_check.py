"""The verdicts on one claim, from legacy and from modern."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import modern
from conformance._claims._case import Case, Claim
from conformance._claims._engines import MOST_WORK, TOO_LARGE, Legacy, Modern, Unknown
from conformance._claims._numbers import Number
from conformance._claims.methods import Outputs, Pick
from conformance._errata import ERRATA
from conformance._verify import _explain as explain
from conformance._verify._findings import Finding, Verdict
from conformance._verify._rounding import Spread, spreads

_UNPUBLISHED = Unknown("the data were never published")


@dataclass
class Check:
    """Runs both sides, studies the rounding of any mismatch, and judges each value."""

    case: Case
    claim: Claim
    spreads: dict[str, Spread] = field(default_factory=dict)
    breakdown: str = ""

    def findings(self, seed: int, thorough: bool, tick: Callable[[], None]) -> Iterator[Finding]:
        claim, job = self.claim, self.claim.job
        old, new = self._run_both()
        # Where the claim is about a port with its defects, only the port can be the reference.
        about_port = any(job.method.defects(job, key) for key in claim.printed)
        reference = old if about_port else new
        pins = self._pins()
        doubtful = [
            key
            for key, printed in claim.printed.items()
            if not isinstance(reference.get(key), Unknown)
            and not (
                _matches(printed, reference.get(key))
                and _matches(printed, old.get(key), unknown=True)
            )
            and (thorough or key not in pins)
        ]
        if doubtful:
            self.spreads = spreads(
                claim, Legacy() if about_port else Modern(), doubtful, seed, tick
            )
        port_ran = any(not isinstance(each, Unknown) for each in old.values())
        repaired = job.repaired().run(Legacy()) if about_port and port_ran else {}
        for key in claim.printed:
            yield self._finding(
                key, old.get(key), new.get(key), reference.get(key), pins.get(key), repaired
            )
        for id in claim.errata:
            if id not in {each for each, _ in pins.values()}:
                note = (
                    f"No printed value here is the one that {id} corrects: take it out of `errata`."
                )
                yield Finding(
                    *self._place("errata"), id, "", "", Verdict.FAILED, Verdict.FAILED, note=note
                )

    def _run_both(self) -> tuple[Outputs, Outputs]:
        job, keys = self.claim.job, self.claim.printed
        if job.data.values is None:
            return (dict.fromkeys(keys, _UNPUBLISHED),) * 2
        new = job.run(Modern(), keys)
        if job.method.work(job) > MOST_WORK:
            return dict.fromkeys(keys, TOO_LARGE), new
        try:
            return job.run(Legacy(), keys), new
        except (ValueError, ArithmeticError) as error:
            self.breakdown = f"The port broke down: {error}."
            return {}, new

    def _pins(self) -> dict[str, tuple[str, str]]:
        """Return the erratum and the right value for each printed value that one corrects."""
        printed = {key: self._spell(key, each) for key, each in self.claim.printed.items()}
        return {
            key: (id, right)
            for id in self.claim.errata
            for key, wrong, right in ERRATA[id].corrections
            if printed.get(key) == wrong
        }

    def _finding(
        self,
        key: str,
        old: Any,
        new: Any,
        reference: Any,
        pin: tuple[str, str] | None,
        repaired: Outputs,
    ) -> Finding:
        job, printed = self.claim.job, self.claim.printed[key]
        verdicts = [self._verdict(key, each, pin) for each in (old, new)]
        errata = [pin[0]] if pin and Verdict.ERRATUM in verdicts else []
        said = self._explain(key, old, reference, verdicts, pin)
        defects = job.method.defects(job, key) if key in repaired else []
        confirmed = defects and math.isclose(repaired[key], new, rel_tol=1e-6, abs_tol=1e-9)
        if confirmed and verdicts[0] is not Verdict.FAILED and not _matches(printed, new):
            verdicts[1], errata = Verdict.ERRATUM, defects
            said.append(f"With {', '.join(defects)} repaired, it is {self._spell(key, new)}.")
        wrong = not _matches(printed, new, unknown=True)
        return Finding(
            *self._place(key),
            printed=self._spell(key, printed),
            legacy=self._spell(key, old, 2),
            modern=self._spell(key, new, 2),
            legacy_verdict=verdicts[0],
            modern_verdict=verdicts[1],
            errata=tuple(errata),
            right=self._spell(key, new) if wrong else "",
            note=" ".join(filter(None, said)),
        )

    def _verdict(self, key: str, value: Any, pin: tuple[str, str] | None) -> Verdict:
        printed, spread = self.claim.printed[key], self.spreads.get(key)
        if isinstance(value, Unknown):
            return Verdict.NOT_CHECKABLE
        if value is None:
            return Verdict.FAILED
        if pin:
            return Verdict.ERRATUM if self._is_right(key, value, pin[1]) else Verdict.FAILED
        if _matches(printed, value):
            return Verdict.REPRODUCED
        if isinstance(printed, Number):
            slack = printed.half_unit + 1e-9 * abs(value)
            near = spread and spread.low - slack <= value <= spread.high + slack
            explained = spread and near and printed.meets(spread.low, spread.high)
        elif self._ties(printed, value):
            return Verdict.REPRODUCED if key == "optimal" else Verdict.WITHIN_ROUNDING
        else:
            explained = spread and spread.counts and spread.counts[printed] and spread.counts[value]
        return Verdict.WITHIN_ROUNDING if explained else Verdict.FAILED

    def _is_right(self, key: str, value: Any, right: str) -> bool:
        if _matches(self.claim.printed[key], value):
            return False
        if isinstance(value, Pick):
            return self._spell(key, value) == right
        return _matches(Number.read(right), value)

    def _ties(self, printed: Pick, value: Any) -> bool:
        with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
            scores = explain.ratings(printed, value, self.claim.job)
        return scores is not None and math.isclose(*scores[1:], rel_tol=1e-11, abs_tol=0.0)

    def _explain(
        self, key: str, old: Any, value: Any, verdicts: list[Verdict], pin: tuple[str, str] | None
    ) -> list[str]:
        job, printed = self.claim.job, self.claim.printed[key]
        said = list(
            dict.fromkeys(
                f"Not checked: {each.reason}." for each in (old, value) if isinstance(each, Unknown)
            )
        )
        if pin and Verdict.FAILED in verdicts:
            said.append(f"Erratum {pin[0]} predicts {pin[1]}, which no longer shows.")
        if _matches(printed, value) and verdicts[0] in (Verdict.FAILED, Verdict.WITHIN_ROUNDING):
            said.append(self.breakdown or "The port differs from modern here.")
            value = old
        if value is None:
            said.append(
                "The method gives no such value: its search ends sooner, the variable is on "
                "the other side of the selection, or there are too few rows for the test."
            )
        elif isinstance(value, Unknown) or _matches(printed, value):
            pass
        elif isinstance(printed, Number):
            said += explain.about_number(printed, float(value), self.spreads.get(key), job)
        elif not pin and self._ties(printed, value):
            said.append(f"It ties exactly with {self._spell(key, value)}.")
        else:
            said += explain.about_pick(key, printed, value, self.spreads.get(key), job)
        return said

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
    return bool(printed == value)
