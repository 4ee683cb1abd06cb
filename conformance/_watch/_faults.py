"""The real cause of a port's arithmetic faults.

A port sees only the symptom. Squares that underflow look to it like a constant column, and so does
a column whose variation is rounded away. So the cause is looked for in the data, in doubles that
are scaled to stay in range.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from conformance._claims._word_lengths import DOUBLE, SINGLE, Word
from conformance._claims.methods import Job
from conformance._claims.methods._nag import predictors
from conformance._constants import constant_names
from conformance._reports._text import counted, in_words
from conformance.translate._fallback import warn
from legacy import NagError
from legacy._internals import SingularError
from modern._internals import EPS, Floats

_POWERS = {SINGLE: (-149, 128), DOUBLE: (-1074, 1024)}
_BY_QR = ("g02eef", "g02ddf")
_RESCALE = "rescale the data"


@dataclass(frozen=True)
class _Column:
    """A variable or a term, whose values are `scaled` times 2 to the `power`."""

    name: str
    scaled: Floats
    deviations: Floats  # from the mean if the port subtracts it, on the same scale
    power: float

    def log_squares(self, *, centred: bool = True) -> float:
        """Return the binary logarithm of the sum of squares."""
        values = self.deviations if centred else self.scaled
        return math.log2(values @ values) + 2 * self.power


def check_word(job: Job, word: Word) -> None:
    """Refuse data that `word` would turn into nonsense in silence, and warn of those that it may.

    An old machine stops by itself at an overflow, but a double goes on with infinity.
    """
    if cause := _underflow(job, word) or (word is DOUBLE and _overflow(job, word)):
        raise ValueError(cause)
    if _overflow(job, word):
        return
    if (cause := _rounded_away(job, word)) and not job.method.needs_rows:
        raise ValueError(cause)
    warn(cause or _near_the_limits(job, word))


def beyond_word(job: Job, word: Word) -> str | None:
    """Say which variable `word` cannot compute with, and why, if there is one."""
    return _overflow(job, word) or _underflow(job, word) or _rounded_away(job, word)


def cause_of(error: Exception, job: Job, word: Word) -> str:
    """Return why a port stopped, and after a colon what to do about it."""
    is_nag = isinstance(error, NagError)
    if is_nag and "RSS" in str(error):
        return f"{str(error).rstrip('.')}. The model fits the response exactly, but for rounding"
    if isinstance(error, OverflowError):
        return _overflow(job, word) or str(error)
    if isinstance(error, ZeroDivisionError):
        found = beyond_word(job, word) or too_few_rows(job) or _dependence(job, word)
        return f"the port divided by zero, because {found}" if found else "the port divided by zero"
    if not (isinstance(error, SingularError) or getattr(error, "ifail", None) == 5):
        return str(error)
    found = beyond_word(job, word) or too_few_rows(job) or _dependence(job, word)
    if found and job.method.name in _BY_QR:
        return f"G02EEF ended with IFAIL = 5, because {found}"
    if str(error).startswith("INV"):
        return "INV met a singular matrix, because " + (
            found
            or "the five terms made from the level and the inconsistency depend on each other: "
            "give more measures, or measures with more distinct values"
        )
    return found or str(error)


def too_few_rows(job: Job) -> str | None:
    """Say so if the rows are too few for a sum of squares, or for a regression by sweeps."""
    rows = len(job.data.doubles)
    if rows < 2 and not job.data.is_matrix:
        return "nothing varies in a single row: give more rows"
    if job.method.name == "sweep" and rows <= (count := len(predictors(job)) + job["mean"]):
        return (
            f"{rows} rows leave no degrees of freedom for error after "
            f"{counted(count, 'coefficient')}: give more rows, or fewer predictors"
        )
    return None


def missing_values(structures: Mapping[str, Any]) -> str | None:
    """Say why some of THEOPHANIA's results are GENSTAT's missing value, if any are."""
    names = ("ERRRSQ", "FRHO", "QRHO", "ERRETA", "FETA", "QETA", "RELRER", "RELREE", "RELBG")
    if not (missing := [name for name in names if math.isnan(structures[name])]):
        return None
    if structures["RHOSQ"] >= 1:
        cause = "the five terms fit the criterion exactly, so no error is left to divide by"
    elif structures["ETASQ"] >= 1:
        cause = "defect T4 has made ETA at least 1, so 1 - ETASQ is not positive: repair T4"
    else:
        cause = "the macro divided by zero, or took the square root of a negative number"
    return f"the macro has no value for {in_words(missing)}, because {cause}"


def _overflow(job: Job, word: Word) -> str | None:
    highest = _powers(word)[1]
    for column in _columns(job, constant=job.method.name in _BY_QR):
        if column.log_squares(centred=job.method.name not in _BY_QR) > highest:
            return (
                f"the sum of squares of {column.name!r} overflowed the {word.name} word, whose "
                f"largest number is about {_size(highest)}: {_RESCALE}"
            )
    return None


def _underflow(job: Job, word: Word, margin: float = 2) -> str | None:
    """Name a variable whose mean square is within `margin` bits of the smallest number."""
    lowest = _powers(word)[0]
    for column in _columns(job):
        if column.log_squares() - math.log2(len(column.scaled)) < lowest + margin:
            return (
                f"the squares of {column.name!r} {'may ' * (margin > 2)}underflow the {word.name} "
                f"word, whose smallest number is about {_size(lowest)}: {_RESCALE}"
            )
    return None


def _near_the_limits(job: Job, word: Word) -> str | None:
    """Warn of squares of which a part may underflow, and of standard errors out of range."""
    lowest, highest = _powers(word)
    columns = list(_columns(job)) if job.method.name in ("g02ddf", "sweep") else []
    for column in columns[:-1]:
        variance = columns[-1].log_squares() - column.log_squares() - math.log2(len(column.scaled))
        if not lowest + 2 < variance < highest:
            return (
                f"the variance of the coefficient of {column.name!r} may "
                f"{'underflow' if variance < 0 else 'overflow'} the {word.name} word: {_RESCALE}"
            )
    return _underflow(job, word, margin=word.bits)


def _rounded_away(job: Job, word: Word) -> str | None:
    if job.data.is_matrix or not job.options.get("mean", True):
        return None
    for number in _used(job):
        name, values = job.data.names[number - 1], job.data.doubles[:, number - 1 : number]
        low, high = (word.real(Fraction(end)) for end in (values.min(), values.max()))
        if low == high and values.min() < values.max() and not constant_names(values, [name]):
            return (
                f"the values of {name!r} differ only in digits that are lost in rounding to the "
                f"{word.name} word: subtract their mean, or use a longer word"
            )
    return None


def _dependence(job: Job, word: Word) -> str | None:
    """Name the variable that the variables before it explain, among those that must be pivots."""
    if job.data.is_matrix:
        return None
    numbers = job["forced"] if job.method.name == "g02eef" else _used(job)
    names = [job.data.names[number - 1] for number in numbers]
    if job.method.name in ("g02ddf", "sweep"):
        names.pop()  # the response may be constant, or be fitted exactly
    varying = {column.name: column for column in _columns(job)}
    if flat := [name for name in names if name not in varying]:
        return f"{flat[0]!r} is constant: leave it out"
    if job.method.name == "theophania":
        names.pop()
    if not names:
        return None
    triangle: Any = np.linalg.qr(np.transpose([varying[name].deviations for name in names]), "r")
    left = {
        name: abs(length) / np.linalg.norm(varying[name].scaled)
        for name, length in zip(names, triangle.diagonal(), strict=False)
    }
    if exact := [name for name, share in left.items() if share < 100 * EPS]:
        return f"{exact[0]!r} is a linear combination of the variables before it: leave it out"
    name = min(left, key=left.__getitem__)
    if left[name] ** 2 > 1000 * 2.0**-word.bits:
        return None
    return (
        f"only {left[name]:.1g} of the length of {name!r} is left after the terms before it, and "
        f"the port cannot tell that from rounding error in the {word.name} word: subtract the "
        "means, use a longer word, or leave it out"
    )


def _used(job: Job) -> list[int]:
    """Return the numbers of the variables that the port squares. A response stands last."""
    if not job.method.needs_rows:
        return list(range(1, len(job.data.names) + 1))
    ignored = job.options.get("ignored", ())
    return [number for number in predictors(job) if number not in ignored] + [job["response"]]


def _columns(job: Job, *, constant: bool = False) -> Iterator[_Column]:
    """Yield the variables and terms that vary, and the `constant` ones too if they are not 0."""
    data = job.data
    if data.is_matrix:
        for name, variance in zip(data.names, data.doubles.diagonal(), strict=True):
            if variance > 0:
                yield _Column(name, np.ones(1), np.ones(1), math.log2(variance) / 2)
        return
    weights = job.options.get("weights")
    roots, shift = _scaled(abs(data.doubles[:, weights - 1]) ** 0.5 if weights else np.ones(1))
    roots = np.broadcast_to(roots, len(data.doubles))
    terms = [(data.names[i - 1], *_scaled(data.doubles[:, i - 1])) for i in _used(job)]
    pairs = [(term, term) for term in terms if job.options.get("sq")]
    pairs += combinations(terms, 2) if job.options.get("prod") else []
    terms += [(f"{a[0]}*{b[0]}", a[1] * b[1], a[2] + b[2]) for a, b in pairs]
    for name, values, power in terms if roots.any() else []:
        has_mean = job.options.get("mean", True)
        is_flat = has_mean and (len(values) < 2 or constant_names(values[:, None], [name], roots))
        if (values * roots).any() and (constant or not is_flat):
            mean = np.average(values, weights=roots**2) if has_mean else 0
            yield _Column(name, values * roots, (values - mean) * roots, power + shift)


def _scaled(values: Floats) -> tuple[Floats, int]:
    power = math.frexp(abs(values).max())[1]
    return np.ldexp(values, -power), power


def _powers(word: Word) -> tuple[float, float]:
    """Return the powers of 2 between which the word's numbers lie."""
    return _POWERS.get(word) or getattr(word.real, "powers", (-math.inf, math.inf))


def _size(power: float) -> str:
    exponent = math.floor(digits := power * math.log10(2))
    return f"{10 ** (digits - exponent):.1f}e{exponent:+d}"
