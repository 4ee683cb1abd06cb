"""legacy against modern on seeded random problems."""

import math
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

import modern
from conformance._claims._conditioning import eigenvalues
from conformance._claims._engines import Legacy, Modern
from conformance._claims.methods import Job, Outputs, Pick
from conformance._claims.methods._algol import terms_of
from conformance._claims.methods._base import Kind
from conformance._compare._callers import run_as
from conformance._compare._problems import SOURCES, caller_of, problem
from conformance.translate._calling_sequences import NoResult
from modern._internals import EPS, Result, check_count, check_option

SAME, TIE, UNEXPLAINED = "same", "tie", "UNEXPLAINED"

_DEPENDENT = 1e-13  # an eigenvalue below this is one of an exact dependency
_ALLOWED = 4096 * EPS  # times the condition number
_MAX_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Trial:
    """One problem, run on both sides.

    Attributes
    ----------
    source, number, family
        With the seed, `source` and `number` replay it.
    outcome : str
        "same", "tie", the IDs of the errata that explain a difference, or "UNEXPLAINED".
    key : str
        The output at which the choices part, or else the number that agrees least.
    disagreement, allowed : float
        The largest difference between numbers, relative to their size or to 1 if that is larger,
        and what the problem's condition number allows.
    caller : str
        The procedure of its own, or the awkward names, that the caller brought. Mostly empty.
    """

    source: str
    number: int
    family: str
    outcome: str
    key: str
    disagreement: float
    allowed: float
    caller: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Many trials.

    Attributes
    ----------
    trials : tuple of Trial
    seed : int
    """

    trials: tuple[Trial, ...]
    seed: int

    @property
    def passed(self) -> bool:
        """Whether every difference is a tie or a named erratum."""
        return all(trial.outcome != UNEXPLAINED for trial in self.trials)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each source, with the number of its worst problem."""
        rows = {}
        for source in dict.fromkeys(trial.source for trial in self.trials):
            trials = [trial for trial in self.trials if trial.source == source]
            tally = Counter(trial.outcome for trial in trials)
            named = [
                outcome for outcome in tally.elements() if outcome not in (SAME, TIE, UNEXPLAINED)
            ]
            ids = sorted({id for outcome in named for id in outcome.split()})
            worst = max(
                trials, key=lambda trial: (trial.outcome == UNEXPLAINED, trial.disagreement)
            )
            rows[source] = {
                "same": tally[SAME],
                "ties": tally[TIE],
                "errata": len(named),
                "which": " ".join(ids),
                "unexplained": tally[UNEXPLAINED],
                "worst": worst.disagreement,
                "at": worst.number,
            }
        return pd.DataFrame(rows.values(), pd.Index(list(rows), name="source"))

    def _fields(self) -> dict[str, Any]:
        return {"passed": self.passed, **super()._fields()}

    def _headline(self) -> str:
        verdict = "every difference is a tie or a named erratum" if self.passed else "FAILED"
        return f"{len(self.trials):,} problems from seed {self.seed}: {verdict}."


def compare(
    count: int = 200,
    *,
    seed: int = 0,
    sources: Iterable[str] | None = None,
    progress: Callable[[float, str], None] | None = None,
) -> Comparison:
    """Run `count` random problems for each source through both sides.

    Parameters
    ----------
    count : int
    seed : int
    sources : names, optional
        Some of "idep", "idepstep", "g02eef", "theophania" and "duncan-dunn".
    progress : callable, optional
        Called with the share done and the source.

    Examples
    --------
    >>> compare(3).passed
    True
    """
    count, seed = check_count(count, "count", 1), check_count(seed, "seed", 0)
    named = [sources] if isinstance(sources, str) else list(SOURCES if sources is None else sources)
    if not named:
        raise ValueError("sources is empty: name some, or pass None for all five")
    chosen = [check_option(name, "source", list(SOURCES)) for name in named]
    trials = []
    for source in chosen:
        for number in range(count):
            trials.append(run_trial(source, seed, number)[0])
            if progress:
                progress(len(trials) / (count * len(chosen)), source)
    return Comparison(tuple(trials), seed)


def run_trial(source: str, seed: int, number: int) -> tuple[Trial, Job, Outputs, Outputs]:
    """Return the trial, its problem, and the outputs of legacy and of modern."""
    job, family = problem(source, seed, number)
    values = eigenvalues(job)
    allowed = min(_ALLOWED * float(values[0] / values[values > _DEPENDENT][-1]), _MAX_TOLERANCE)
    old, new = _attempt(job, Legacy()), _attempt(job, Modern())
    outcome, key, disagreement = _judge_repaired(job, old, new, allowed)
    caller = caller_of(job, family, number) if outcome == SAME else None
    if caller:
        old, new = _attempt(job, Legacy(), caller), _attempt(job, Modern(), caller)
        outcome, key, disagreement = _judge_calls(old, new, allowed)
    trial = Trial(source, number, family, outcome, key, disagreement, allowed, caller or "")
    return trial, job, old, new


def _judge_calls(old: Outputs, new: Outputs, allowed: float) -> tuple[str, str, float]:
    """The problem has no tie and meets no defect, so nothing may differ but by rounding."""
    differences = {key: _difference(old.get(key), new.get(key)) for key in old | new}
    apart = (key for key, difference in differences.items() if difference > allowed)
    key = next(apart, max(differences, key=differences.__getitem__))
    return SAME if differences[key] <= allowed else UNEXPLAINED, key, differences[key]


def _attempt(job: Job, engine: Any, caller: str | None = None) -> Outputs:
    with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
        try:
            return run_as(caller, job, engine) if caller else job.run(engine)
        except (ValueError, ArithmeticError, LookupError) as error:
            return {"error": error}


def _judge(job: Job, old: Outputs, new: Outputs, allowed: float) -> tuple[str, str, float]:
    """Compare the outputs in order, up to the first choice at which the two sides part."""
    if "error" in old or "error" in new:
        unassigned = isinstance(old.get("error"), NoResult) and new.get("res[0]", 0) >= 1 - allowed
        return "I4" if unassigned else UNEXPLAINED, "error", 0.0
    worst, worst_key, outcome = 0.0, "", SAME
    for key in _in_order(old, new):
        a, b = old.get(key), new.get(key)
        if isinstance(a, Pick) or isinstance(b, Pick):
            if a != b and not key.endswith(".replaced"):  # the next step shows that one
                outcome = _why_apart(job, key, old, new, allowed)
                worst_key = key
                break
        elif (difference := _difference(a, b)) > allowed:
            explained = _idep_met_noise(job, old, new)
            return ("I5", key, worst) if explained else (UNEXPLAINED, key, difference)
        elif difference > worst:
            worst, worst_key = difference, key
    if outcome == SAME and any(old[key] != new[key] for key in old if key.endswith(".replaced")):
        outcome = UNEXPLAINED
    return outcome, worst_key, worst


def _judge_repaired(job: Job, old: Outputs, new: Outputs, allowed: float) -> tuple[str, str, float]:
    """The repaired port must equal modern; the unrepaired may differ only where a defect acts."""
    repaired = job.repaired()
    whole = old if repaired is job else _attempt(repaired, Legacy())
    outcome, key, worst = _judge(repaired, whole, new, allowed)
    if outcome != SAME:
        return outcome, key, worst
    apart = [output for output in new if _difference(old.get(output), new[output]) > allowed]
    causes = {output: job.method.defects(job, output) for output in apart}
    if not all(causes.values()):
        return UNEXPLAINED, next(output for output in causes if not causes[output]), worst
    return " ".join(sorted({id for ids in causes.values() for id in ids})) or outcome, key, worst


def _in_order(old: Outputs, new: Outputs) -> list[str]:
    """Return all the keys: step by step, and then those of the end."""

    def step(key: str) -> float:
        return int(match[1]) if (match := re.match(r"steps\[(\d+)", key)) else math.inf

    return sorted(old | new, key=step)


def _difference(a: Any, b: Any) -> float:
    if a is None or b is None or a != a or b != b:
        return math.inf
    if isinstance(a, Pick) or isinstance(b, Pick):
        return 0.0 if a == b else math.inf
    return 0.0 if a == b else abs(a - b) / max(abs(a), abs(b), 1.0)


def _why_apart(job: Job, key: str, old: Outputs, new: Outputs, allowed: float) -> str:
    """Name the tie or the erratum that lets the two sides choose differently at `key`."""
    a, b = old.get(key), new.get(key)
    if key == "ind":  # the same set, but another variable is named as the worst represented
        return TIE if _are_equally_represented(old, (a, b), allowed) else UNEXPLAINED
    if (a or b).kind not in (Kind.SET, Kind.ORDER) or key.endswith(".free"):  # type: ignore[union-attr]
        return UNEXPLAINED
    earlier = re.sub(r"\d+", lambda match: str(int(match[0]) - 1), key)
    before = old.get(earlier) if earlier != key else None
    scores = [
        job.method.rate(job, (pick or before or Pick.of_set([])).value)[1]
        for pick in (a, b, before)
    ]
    adds = b and len(b.value) > len(before.value if before else ())
    if (
        job.method.name == "idepstep"
        and adds
        and scores[1] <= allowed * job.method.rate(job, ())[1]
    ):
        return "S4"
    # The second tie is a move that gains nothing, made on one side only: a switch between equals.
    for rival, score in ((b, scores[1]), (before, scores[2])):
        if _are_of_one_size(a, rival) and _difference(scores[0], score) <= allowed:
            return TIE
    return "I5" if _idep_met_noise(job, old, new) else UNEXPLAINED


def _are_equally_represented(outputs: Outputs, variables: tuple[Any, Any], allowed: float) -> bool:
    residuals = [outputs.get(f"residuals.{pick.value[0]}", 0.0) for pick in variables if pick]
    return _difference(*residuals) <= allowed


def _are_of_one_size(first: Pick | None, second: Pick | None) -> bool:
    return bool(first and second and len(first.value) == len(second.value))


def _idep_met_noise(job: Job, old: Outputs, new: Outputs) -> bool:
    """Say whether idep pivoted on dependent terms, in its own subset or in modern's."""
    if job.method.name != "idep":
        return False
    subsets = ([i - 1 for i in outputs["optind"].value] for outputs in (old, new))
    return any(eigenvalues(job, terms_of(job).of(subset))[-1] <= _DEPENDENT for subset in subsets)


Trial.__module__ = Comparison.__module__ = "conformance"
