"""One run of a port, scored against the exact values."""

import math
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

import modern
from conformance._audit._arithmetic import ExactValue, is_finite, ratio
from conformance._audit._call import Call
from conformance._claims._engines import Engine, Legacy
from conformance._claims._word_lengths import DOUBLE, Word
from conformance._claims.methods import Job, Outputs, Pick
from conformance._watch._faults import cause_of

BREAKDOWNS = (ValueError, ArithmeticError, LookupError)
DIGITS_A_BIT = math.log10(2)


@dataclass(frozen=True)
class Score:
    """The correct digits of the outputs up to the first wrong choice, and what went wrong."""

    digits: dict[str, float]
    trouble: str = ""
    broke_down: bool = False
    outputs: Outputs = field(default_factory=dict)


@dataclass(frozen=True)
class Reference:
    """A job, and its true outputs."""

    job: Any  # a Job of a port, or a Call of a user's function
    wanted: Collection[str]
    wide: Word
    exact: Outputs

    @classmethod
    def of(cls, job: Job | Call, wanted: Collection[str], wide: Word) -> "Reference":
        return cls(job, wanted, wide, job.run(Legacy(wide), wanted))

    @property
    def numbers(self) -> list[str]:
        """The outputs that are real numbers."""
        return [key for key, value in self.exact.items() if isinstance(value, ExactValue)]

    def score(self, engine: Engine) -> Score:
        """Run the job, and score it."""
        return self.score_of(lambda: self.job.run(engine, self.wanted), engine)

    def score_of(self, run: Callable[[], Outputs], engine: Engine) -> Score:
        """Score the outputs of `run`, which are held in the word of `engine`."""
        try:
            with quietly():
                outputs, trouble = self._while_on_course(every := run())
        except BREAKDOWNS as error:
            # A port's message ends with advice, which is of no use here.
            cause = str(error)
            if not isinstance(self.job, Call):
                cause = cause_of(error, self.job, engine.word)
                cause = cause.rpartition(": ")[0] or cause
            cause = cause or "division by zero"
            return Score({}, f"the run broke down: {cause}", broke_down=True)
        clipped = [key for key, value in outputs.items() if value == 0 and self.exact[key] < 0]
        if engine.name == "modern" and clipped and not trouble:
            outputs = {key: value for key, value in outputs.items() if key not in clipped}
            trouble = "a negative residual of the indefinite matrix is 0, and is not scored"
        digits = {
            key: correct_digits(value, self.exact[key], engine.word)
            for key, value in outputs.items()
        }
        scored = {key: kept for key, kept in digits.items() if kept is not None}
        return Score(scored, trouble, outputs=every)

    def worst(self, score: Score) -> str | None:
        """Return the output that keeps fewest digits, of those whose error is a relative one."""
        relative = [key for key in score.digits if self.exact[key] and is_finite(self.exact[key])]
        return min(relative, key=score.digits.__getitem__, default=None)

    def worst_of_all(self, score: Score) -> str | None:
        """Return the same, unless an output that should be 0 is far worse, in decimal places."""
        worst, zeros = self.worst(score), [key for key in score.digits if self.exact[key] == 0]
        least = score.digits[worst] if worst else DOUBLE.bits * DIGITS_A_BIT
        noisy = [key for key in zeros if score.digits[key] < least - 2 and score.outputs.get(key)]
        return min(noisy, key=score.digits.__getitem__, default=worst)

    def name(self, key: str) -> str:
        """Return what a reader would call an output."""
        return key if isinstance(self.job, Call) else self.job.method.describe(self.job, key)

    def _while_on_course(self, outputs: Outputs) -> tuple[Outputs, str]:
        """Return the numbers up to the first wrong choice, and what that was."""
        kept: Outputs = {}
        for key, right in self.exact.items():
            found, data = outputs.get(key), getattr(self.job, "data", None)
            if isinstance(right, Pick) and found != right and not key.endswith(".replaced"):
                gave, due = (
                    outcome.spell(data) if isinstance(outcome, Pick) else "nothing"  # type: ignore[arg-type]
                    for outcome in (found, right)
                )
                return (
                    kept,
                    f"{self.name(key)} is {gave} and not {due}, so later outputs are not scored",
                )
            if isinstance(right, ExactValue) and not isinstance(found, Pick | None):
                kept[key] = found
        return kept, ""


def correct_digits(value: Any, exact: Any, word: Word) -> float | None:
    """Return the digits of `value` that are right, at most what `word` can hold.

    The error is absolute where the exact value is 0, or too small for the word's range. If that is
    missing or infinite, there are no digits to get right: the result is None, unless `value` is
    the same.
    """
    most = word.bits * DIGITS_A_BIT
    with quietly():
        if not is_finite(exact):
            return most if str(float(value)) == str(float(exact)) else None
        underflows = abs(exact) < 1 and word.real(Fraction(*ratio(exact))) == 0
        bits = (0 if underflows else exact.log_size()) - exact.log_distance(value)
    return min(max(bits * DIGITS_A_BIT, 0.0), most)


@contextmanager
def quietly() -> Iterator[None]:
    """Keep back the warnings of a run that overflows, or of data that were warned of before."""
    with (
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore", category=modern.DataWarning),
    ):
        yield
