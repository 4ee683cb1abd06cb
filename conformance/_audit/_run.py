"""How many digits, and which decisions, survive a given word length."""

import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

import modern
from conformance._audit._results import Audit, Audited, Choice
from conformance._claims._case import Case
from conformance._claims._conditioning import condition_number
from conformance._claims._engines import MOST_WORK, Engine, Legacy, Modern, Unknown
from conformance._claims._word_lengths import DOUBLE, NARROWEST, SINGLE, WIDEST, Word, mantissa
from conformance._claims.methods import Outputs, Pick
from conformance._watch import WATCHERS, Watcher
from conformance._watch import _computations as computations
from conformance._watch._computations import Computation
from modern._internals import check_count

ODRA = 37
"""The mantissa that the Odra 1204 may have had. It is unconfirmed (S5)."""

_GUARD_BITS = 200
_EVERY_WIDTH = tuple(range(53, NARROWEST - 1, -1))
_SOME_WIDTHS = (53, 44, 37, 30, 24, 20, 16, 12, 8)
_WORK_FOR_EVERY_WIDTH = 50_000

Progress = Callable[[float, str], None]


def audit(
    target: Any,
    method: str | None = None,
    *,
    bits: Iterable[int] = (ODRA,),
    flips: bool = True,
    claim: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Audit:
    """Run a port in single, in double and in other mantissas, beside modern and a wide truth.

    Parameters
    ----------
    target : name or path, or data
        A shipped case, a case file or a NIST file; or with `method`, a DataFrame, an array or
        :class:`modern.Moments`.
    method : str, optional
        As in a case file, and so are its `options`: variables are named, or numbered from 1.
    bits : ints
        Further mantissas to run, from 4 to 4096 bits.
    flips : bool
        Search for the mantissa at which each choice changes.
    claim : str, optional
        The label of the one claim of a case to audit.
    progress : callable, optional
        Called with the share done and what is running.

    Notes
    -----
    Each run starts from the decimal inputs, rounded once to its word. Digits are minus the common
    logarithm of the relative error, or of the absolute error where the truth is 0.

    Examples
    --------
    >>> part = audit("idepstep", claim="Table 1", flips=False).parts[0]
    >>> part.choices[0].chosen, part.choices[0].runner_up, round(part.choices[0].margin, 3)
    ('2', '1', 0.011)
    """
    chosen = computations.of_target(target, method, claim=claim, **options)
    return audit_computations(chosen, bits, flips, progress)


def audit_computations(
    chosen: Sequence[Computation], bits: Iterable[int], flips: bool, progress: Progress | None
) -> Audit:
    """As :func:`audit`."""
    widths = {
        check_count(each, "bits", NARROWEST, WIDEST)
        for each in ([bits] if isinstance(bits, int) else bits)
    }
    words = sorted([SINGLE, DOUBLE, *map(mantissa, widths)], key=lambda word: word.bits)
    for target in chosen:
        if target.job.method.work(target.job) > MOST_WORK / 10:
            raise ValueError(
                f"{target.title} is too large to audit: use fewer rows or variables, "
                "or a smaller size"
            )
    parts = []
    for done, target in enumerate(chosen):

        def tick(share: float, text: str, done: int = done, title: str = target.title) -> None:
            if progress:
                progress((done + share) / len(chosen), f"{title}: {text}")

        parts.append(_Auditor(target, words, tick).audit(flips))
    return Audit(tuple(parts))


def audit_briefly(cases: Iterable[Case]) -> Audit:
    """Audit what is quick to audit in some cases, as a companion to their verification."""
    parts: list[Audited] = []
    for target in (each for case in cases for each in computations.of_case(case)):
        with suppress(ValueError):  # too large, or the port breaks down, which verification reports
            parts += audit_computations([replace(target, printed={})], [ODRA], False, None).parts
    return Audit(tuple(parts))


def correct_digits(value: Any, truth: Any, bits: int, noise: Any = 0) -> float:
    """Return the digits of `value` that are right, at most what `bits` can hold.

    A truth no larger than `noise` is taken to be 0.
    """
    most = bits * math.log10(2)
    value = type(truth)(float(value) if isinstance(value, np.floating) else value)
    if value == truth or (value != value and truth != truth):
        return most
    error = abs(value - truth) / (abs(truth) if abs(truth) > noise else 1)
    return min(-float(truth.context.log10(error)), most) if error < 1 else 0.0


@dataclass
class _Auditor:
    target: Computation
    words: list[Word]
    tick: Progress

    def __post_init__(self) -> None:
        self.job, self.wanted = self.target.job, list(self.target.printed)
        self.wide = mantissa(self.words[-1].bits + _GUARD_BITS)
        self.noise = self.wide.real(Fraction(1, 2 ** (self.wide.bits - _GUARD_BITS // 2)))

    def audit(self, flips: bool) -> Audited:
        self.tick(0.0, "the truth")
        watcher = WATCHERS[self.job.method.name](self.job)
        try:
            truth = watcher.run(self.wide, self.wanted)
        except (ValueError, ArithmeticError) as error:
            raise ValueError(f"{self.target.title}: {error}") from None
        numbers = [key for key, each in truth.items() if not isinstance(each, Pick | Unknown)]
        troubles = {}
        runs: list[tuple[str, Engine, Outputs]] = [(w.name, Legacy(w), truth) for w in self.words]
        # modern has none of the defects, so its truth is that of the port with every repair.
        repaired = self.job.repaired()
        runs.append(
            ("modern", Modern(), truth if repaired is self.job else repaired.run(Legacy(self.wide)))
        )
        unscored: dict[str, float | None] = {name: None for name, _, _ in runs}
        digits = {key: unscored.copy() for key in numbers}
        for i, (name, engine, right) in enumerate(runs):
            self.tick(0.05 + 0.15 * i / len(runs), name)
            outputs, trouble = self._run(engine, right)
            for key in outputs.keys() & digits.keys():
                digits[key][name] = correct_digits(
                    outputs[key], right[key], engine.word.bits, self.noise
                )
            if trouble:
                troubles[name] = trouble
        widths = self._widths() if flips and watcher.decisions else ()
        pivot = min((abs(each) for each in watcher.pivots if each is not None), default=None)
        return Audited(
            title=self.target.title,
            citation=self.target.citation,
            method=self.job.method.name,
            truth_bits=self.wide.bits,
            digits=digits,
            troubles=troubles,
            condition=condition_number(self.job),
            smallest_pivot=self._plain(pivot),
            choices=self._choices(watcher, self._flips(watcher, widths)),
            widths_tried=widths,
            certified_digits=self._certified(truth),
            defects=tuple(
                sorted({id for key in truth for id in self.job.method.defects(self.job, key)})
            ),
        )

    def _run(self, engine: Engine, truth: Outputs) -> tuple[Outputs, str]:
        """Return the outputs up to the first wrong choice, and what went wrong."""
        job = self.job
        try:
            with (
                np.errstate(all="ignore"),
                warnings.catch_warnings(action="ignore", category=modern.DataWarning),
            ):
                outputs = job.run(engine, self.wanted)
        except (ValueError, ArithmeticError, LookupError) as error:
            return {}, f"the run broke down: {str(error).partition(': ')[0] or 'division by zero'}"
        kept: Outputs = {}
        for key, right in truth.items():
            found = outputs.get(key)
            if isinstance(right, Pick) and found != right and not key.endswith(".replaced"):
                gave = found.spell(job.data) if isinstance(found, Pick) else "nothing"
                return (
                    kept,
                    f"{key} is {gave} and not {right.spell(job.data)}, "
                    "so later outputs are not scored",
                )
            if found is not None:
                kept[key] = found
        clipped = [key for key in kept if kept[key] == 0 and truth[key] < -self.noise]
        if engine.name == "modern" and clipped:
            kept = {key: each for key, each in kept.items() if key not in clipped}
            return kept, "a negative residual of the indefinite matrix is 0, and is not scored"
        return kept, ""

    def _widths(self) -> tuple[int, ...]:
        few = self.job.method.work(self.job) > _WORK_FOR_EVERY_WIDTH or "optimal" in self.wanted
        return _SOME_WIDTHS if few else _EVERY_WIDTH

    def _flips(self, truth: Watcher, widths: Sequence[int]) -> dict[int, int]:
        """Return, by decision, the widest mantissa at which it is the first to differ."""
        flips: dict[int, int] = {}
        right = [(each.question, each.chosen) for each in truth.decisions]
        for done, width in enumerate(widths):
            self.tick(0.2 + 0.8 * done / len(widths), f"choices at {width} bits")
            watcher = type(truth)(self.job)
            with suppress(ValueError, ArithmeticError, LookupError):  # the choices made still count
                watcher.run(mantissa(width), self.wanted)
            made = [(each.question, each.chosen) for each in watcher.decisions]
            apart = (i for i, each in enumerate(right) if made[i : i + 1] != [each])
            if (first := next(apart, None)) is not None:
                flips.setdefault(first, width)
            if 0 in flips:
                break
        return flips

    def _choices(self, truth: Watcher, flips: dict[int, int]) -> tuple[Choice, ...]:
        return tuple(
            Choice(
                question=each.question,
                measure=each.measure,
                chosen=each.chosen or "none",
                runner_up="".join(name for name, _ in each.ranked[1:2]),
                margin=self._plain(each.margin),
                flips_at=flips.get(i),
            )
            for i, each in enumerate(truth.decisions)
        )

    def _plain(self, value: Any) -> float | None:
        return None if value is None else float(value) if value > self.noise else 0.0

    def _certified(self, truth: Outputs) -> float | None:
        if self.target.certified is None:
            return None
        certified = enumerate(map(self.wide.real, self.target.certified), 1)
        return min(correct_digits(truth[f"b[{i}]"], each, 50) for i, each in certified)
