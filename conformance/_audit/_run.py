"""How many digits, and which decisions, survive a given word length."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from conformance._audit._arithmetic import exact_word_beside
from conformance._audit._assumptions import Assumption, behind_exact_run, behind_failure
from conformance._audit._diagnosis import diagnose, worst_digits
from conformance._audit._measurements import Choice, Diagnosis
from conformance._audit._results import Audit, Audited
from conformance._audit._scores import BREAKDOWNS, DIGITS_A_BIT, Reference, Score, correct_digits
from conformance._audit._spread import Spread, first_to_differ, spread
from conformance._claims._case import Case
from conformance._claims._conditioning import condition_number, large_means
from conformance._claims._engines import Legacy, Modern
from conformance._claims._word_lengths import (
    DOUBLE,
    MAX_BITS,
    MIN_BITS,
    SINGLE,
    Word,
    machine_word,
    mantissa,
)
from conformance._watch import WATCHERS
from conformance._watch import _computations as computations
from conformance._watch._computations import Computation
from conformance._watch._faults import beyond_word, cause_of
from legacy._internals import assuming
from modern._internals import check_count

ODRA = 37
"""The mantissa that the Odra 1204 may have had. It is unconfirmed (S5)."""

_EVERY_WIDTH = tuple(range(53, MIN_BITS - 1, -1))
_SOME_WIDTHS = (53, 44, 37, 30, 24, 20, 16, 12, 8)
_LARGE_WORK = 50_000
"""Beyond this, only some widths are tried, and fewer runs are made with random rounding."""

RUNS, FEW_RUNS, _MAX_RUNS = 12, 4, 10_000
_CERTIFIED_BITS = 50
_NEARLY_DEPENDENT = 1e11  # a condition number

Progress = Callable[[float, str], None]


def audit(
    target: Any,
    method: str | None = None,
    *,
    bits: Iterable[int] = (ODRA,),
    flips: bool = True,
    claim: str | None = None,
    progress: Progress | None = None,
    machines: Iterable[str] = (),
    runs: int | None = None,
    seed: int = 0,
    diagnosis: bool = True,
    **options: Any,
) -> Audit:
    """Run a port in single, in double and in other mantissas, beside modern and exact values.

    Parameters
    ----------
    target : name or path, or data
        A shipped case, a case file or a NIST file; or with `method`, also a file with a table, a
        DataFrame, an array or :class:`modern.Moments`.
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
    machines : names
        Old computers to run on too, as for :func:`legacy.machine`. The diagnosis is of the first.
    runs : int, optional
        How often to repeat each run with random rounding: by default 12, or 4 for a large problem.
    seed : int
        For the random rounding.
    diagnosis : bool
        Find where the worst output loses its digits, why, and what would keep them.

    Notes
    -----
    Each run starts from the decimal inputs, rounded once to its word. Digits are minus the common
    logarithm of the relative error, or of the absolute error where the exact value is 0.

    Examples
    --------
    >>> part = audit("idepstep", claim="Table 1", flips=False).parts[0]
    >>> part.choices[0].chosen, part.choices[0].runner_up, round(part.choices[0].margin, 3)
    ('2', '1', 0.011)
    """
    chosen = computations.of_target(target, method, claim=claim, **options)
    plan = Plan.of(bits, machines, runs, seed, flips=flips, diagnosis=diagnosis)
    return audit_computations(chosen, plan, progress)


@dataclass(frozen=True)
class Plan:
    """What an audit runs. By default, only single, double and modern, once each."""

    mantissas: tuple[Word, ...] = ()
    machines: tuple[Word, ...] = ()
    flips: bool = False
    runs: int | None = 0
    seed: int = 0
    diagnosis: bool = False

    @classmethod
    def of(
        cls, bits: Any, machines: Any, runs: int | None, seed: int, *, flips: bool, diagnosis: bool
    ) -> "Plan":
        """Check the arguments of :func:`audit`."""
        bits = [bits] if isinstance(bits, int) else bits
        widths = {check_count(width, "bits", MIN_BITS, MAX_BITS) for width in bits}
        names = [machines] if isinstance(machines, str) else machines
        return cls(
            tuple(map(mantissa, widths)),
            tuple(dict.fromkeys(map(machine_word, names))),
            flips,
            None if runs is None else check_count(runs, "runs", 0, _MAX_RUNS),
            check_count(seed, "seed", 0),
            diagnosis,
        )

    @property
    def words(self) -> list[Word]:
        binary = sorted([SINGLE, DOUBLE, *self.mantissas], key=lambda word: word.bits)
        return [*binary, *self.machines]


def audit_computations(
    chosen: Sequence[Computation], plan: Plan, progress: Progress | None = None
) -> Audit:
    """As :func:`audit`."""
    for target in chosen:
        target.check("audit")
    parts = []
    for done, target in enumerate(chosen):

        def tick(share: float, text: str, done: int = done, title: str = target.title) -> None:
            if progress:
                progress((done + share) / len(chosen), f"{title}: {text}")

        parts.append(_Auditor(target, plan, tick).audit())
    return Audit(tuple(parts))


def audit_briefly(cases: Iterable[Case]) -> Audit:
    """Audit what is quick to audit in some cases, as a companion to their verification."""
    parts: list[Audited] = []
    for target in (computation for case in cases for computation in computations.of_case(case)):
        with suppress(ValueError):  # too large, or the port breaks down, which verification reports
            plan = Plan(mantissas=(mantissa(ODRA),))
            parts += audit_computations([replace(target, printed={})], plan).parts
    return Audit(tuple(parts))


def tabulate(
    reference: Reference, words: list[Word], scores: dict[str, Score], spreads: dict[str, Spread]
) -> dict[str, Any]:
    """Return the fields of :class:`Audited` that hold each output's figures in each run."""
    numbers, exact = reference.numbers, reference.exact
    return {
        "digits": {key: {run: scores[run].digits.get(key) for run in scores} for key in numbers},
        "troubles": {run: score.trouble for run, score in scores.items() if score.trouble},
        "spread": {
            key: {run: spreads[run].digits.get(key) if run in spreads else None for run in scores}
            for key in (numbers if spreads else ())
        },
        "zeros": tuple(key for key in numbers if exact[key] == 0),
        "names": {key: reference.name(key) for key in numbers},
        "values": {
            key: {
                "exact": float(exact[key]),
                **{run: _as_float(score.outputs.get(key)) for run, score in scores.items()},
            }
            for key in numbers
        },
        "held": {word.name: word.bits * DIGITS_A_BIT for word in words},
    }


def _as_float(output: Any) -> float | None:
    return float(output) if hasattr(output, "__float__") else None


class _Auditor:
    def __init__(self, target: Computation, plan: Plan, progress: Progress) -> None:
        self.target, self.job, self.plan, self.progress = target, target.job, plan, progress
        wanted, wide = (
            list(target.printed),
            exact_word_beside(max(word.bits for word in plan.words)),
        )
        progress(0.0, "the exact values")
        self.watcher = WATCHERS[self.job.method.name](self.job)
        try:
            self.reference = Reference(self.job, wanted, wide, self.watcher.run(wide, wanted))
        except (ValueError, ArithmeticError) as error:
            raise ValueError(f"{target.title}: {cause_of(error, self.job, wide)}") from None
        is_large = self.job.method.work(self.job) > _LARGE_WORK or "optimal" in wanted
        self.runs = (FEW_RUNS if is_large else RUNS) if plan.runs is None else plan.runs
        widths = _SOME_WIDTHS if is_large else _EVERY_WIDTH
        self.widths = widths if plan.flips and self.watcher.decisions else ()
        self.done = 0

    def audit(self) -> Audited:
        job, exact, plan = self.job, self.reference.exact, self.plan
        scores = {word.name: self._score(word) for word in plan.words}
        # modern has none of the defects, so its exact values are those of the repaired port.
        repaired = self.reference
        if job.repaired() is not job:
            repaired = replace(repaired, exact=job.repaired().run(Legacy(repaired.wide)))
        scores["modern"] = repaired.score(Modern())
        spreads = {word.name: self._spread(word) for word in plan.words if self.runs}
        tables = tabulate(self.reference, plan.words, scores, spreads)
        for key in tables["values"] if repaired is not self.reference else ():
            tables["values"][key]["exact for modern"] = _as_float(repaired.exact.get(key))
        flips = self._flips()
        assumed = self._assumptions(scores, max(flips.values(), default=None))
        assumptions = {run: found.sentence for run, found in assumed.items()}
        condition = condition_number(job)
        if condition > _NEARLY_DEPENDENT and (sentence := behind_exact_run(self.reference)):
            assumptions["exact arithmetic"] = sentence
        pivot = min(
            (
                abs(relative_pivot)
                for relative_pivot in self.watcher.pivots
                if relative_pivot is not None
            ),
            default=None,
        )
        return Audited(
            title=self.target.title,
            citation=self.target.citation,
            method=job.method.name,
            truth_bits=self.reference.wide.bits,
            **tables,
            condition=condition,
            smallest_pivot=None if pivot is None else float(pivot),
            choices=self._choices(flips, spreads),
            widths_tried=self.widths,
            certified_digits=self._certified(),
            defects=tuple(sorted({id for key in exact for id in job.method.defects(job, key)})),
            runs=self.runs,
            seed=plan.seed,
            large_means=large_means(job),
            diagnosis=self._diagnosis(scores, assumed, worst_digits(repaired, scores["modern"])),
            focus=(*plan.machines, DOUBLE)[0].name,
            assumptions=assumptions,
            notices=tuple(self.target.notices),
        )

    def _assumptions(self, scores: dict[str, Score], flip: int | None) -> dict[str, Assumption]:
        """Return what an assumed tolerance decides: in each word, and at the widest flip."""
        found = {}
        for word in [*self.plan.words, *([mantissa(flip)] if flip else [])]:
            score = scores.get(word.name) or self.reference.score(Legacy(word))
            if assumption := behind_failure(self.reference, word, score):
                found[word.name] = assumption
        return found

    def _tick(self, text: str) -> None:
        """Count one run. The diagnosis, which comes last, takes about as long as ten."""
        self.done += 1
        total = len(self.plan.words) * (1 + self.runs) + len(self.widths)
        total += 10 if self.plan.diagnosis else 0
        self.progress(min(self.done / total, 1), text)

    def _score(self, word: Word) -> Score:
        self._tick(word.name)
        score = self.reference.score(Legacy(word))
        if score.trouble and not score.broke_down and (cause := beyond_word(self.job, word)):
            return replace(score, trouble=f"{cause.rpartition(': ')[0]}, and {score.trouble}")
        return score

    def _spread(self, word: Word) -> Spread:
        def tick() -> None:
            self._tick(f"random rounding in {word.name}")

        return spread(self.reference, self.watcher, word, self.runs, self.plan.seed, tick)

    def _diagnosis(
        self, scores: dict[str, Score], assumed: dict[str, Assumption], modern: float | None
    ) -> Diagnosis | None:
        """Diagnose the first machine; or double, if there is none or the port cannot run on it.

        What an assumed tolerance spoils is explained without it, lest the arithmetic be blamed.
        """
        for word in [*self.plan.machines[:1], DOUBLE] if self.plan.diagnosis else []:
            self._tick(f"where {word.name} loses its digits")
            other = assumed.get(word.name)
            with assuming(other.power if other else 0):
                score = other.score if other else scores[word.name]
                found = diagnose(self.reference, word, score, modern, self.plan.seed)
            if found and other:
                return replace(
                    found, proviso=", and ".join(filter(None, [other.proviso, found.proviso]))
                )
            if found:
                return found
        return None

    def _flips(self) -> dict[int, int]:
        """Return, by decision, the widest mantissa at which it is the first to differ."""
        flips: dict[int, int] = {}
        for width in self.widths:
            self._tick(f"choices at {width} bits")
            watcher = type(self.watcher)(self.job)
            with suppress(*BREAKDOWNS):  # the choices made still count
                watcher.run(mantissa(width), self.reference.wanted)
            if (first := first_to_differ(self.watcher, watcher)) is not None:
                flips.setdefault(first, width)
            if 0 in flips:
                break
        return flips

    def _choices(self, flips: dict[int, int], spreads: dict[str, Spread]) -> tuple[Choice, ...]:
        return tuple(
            Choice(
                question=decision.question,
                measure=decision.measure,
                chosen=decision.chosen or "none",
                runner_up="".join(name for name, _ in decision.ranked[1:2]),
                margin=None if decision.margin is None else float(decision.margin),
                flips_at=flips.get(i),
                otherwise={run: spreads[run].otherwise.get(i, 0.0) for run in spreads},
            )
            for i, decision in enumerate(self.watcher.decisions)
        )

    def _certified(self) -> float | None:
        if self.target.certified is None:
            return None
        word, exact = mantissa(_CERTIFIED_BITS), self.reference.exact
        certified = enumerate(map(self.reference.wide.real, self.target.certified), 1)
        return min(
            correct_digits(exact[f"b[{i}]"], coefficient, word) or 0.0
            for i, coefficient in certified
        )
