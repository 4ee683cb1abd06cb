"""Why digits are lost, and what would keep them. Each answer is from a run, not from a rule."""

import math
import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

import numpy as np

from conformance._audit._arithmetic import ratio
from conformance._audit._call import Call
from conformance._audit._losses import Losses, trace_worst
from conformance._audit._measurements import Branch, Diagnosis
from conformance._audit._scores import BREAKDOWNS, DIGITS_A_BIT, Reference, Score, quietly
from conformance._claims._conditioning import large_means
from conformance._claims._engines import Legacy
from conformance._claims._word_lengths import DOUBLE, Word, mantissa
from conformance._claims.methods import METHODS, Job, Outputs

_PERTURBATIONS = 3
_WIDER = (53, 64, 113)  # double, extended and quadruple precision
_MIN_GAIN = 1.0


def diagnose(
    reference: Reference, word: Word, score: Score, modern: float | None, seed: int
) -> Diagnosis | None:
    """Explain the worst output of the run in `word`. `modern` is what modern's worst keeps."""
    if not (traced := trace_worst(reference, word, score)):
        return None
    output, digits = traced.output, traced.digits
    losses, rng = Losses(reference, traced), random.Random(seed)
    changes = [_perturbation(word, rng) for _ in range(_PERTURBATIONS)]
    perturbed = [_exactly(reference, change, word, output) for change in changes]
    remedies = _remedies(reference, word, digits, modern)
    branch = None
    if traced.branch:
        tested = float(traced.number.value), float(traced.number.exact)
        place = losses.places[traced.branch]
        branch = Branch(place.file, place.line, place.step, *tested)
    return Diagnosis(
        run=word.name,
        output=output,
        name=reference.name(output),
        digits=digits,
        losses=losses.by_place(),
        steps=losses.by_step(),
        perturbed_inputs=min((kept for kept in perturbed if kept is not None), default=None),
        rounded_inputs=_exactly(reference, partial(_rounded, word), word, output),
        cures={
            name: kept for name, kept in remedies.items() if kept and kept >= digits + _MIN_GAIN
        },
        branch=branch,
        proviso="if it is made to follow exact arithmetic" if score.trouble else "",
    )


def _rounded(word: Word, number: Fraction) -> Fraction:
    return Fraction(*ratio(word.real(number)))


def worst_digits(reference: Reference, score: Score) -> float | None:
    """Return the digits of the worst output, if the run made every true choice."""
    worst = reference.worst(score)
    return score.digits[worst] if worst and not score.trouble else None


def _perturbation(word: Word, rng: random.Random) -> Callable[[Fraction], Fraction]:
    """Return a change of up to half the last bit. Like rounding, it keeps equal numbers equal."""
    return cache(lambda x: x * (1 + Fraction(rng.uniform(-1, 1)) / 2**word.bits))


def _exactly(
    reference: Reference, change: Callable[[Fraction], Fraction], word: Word, output: str
) -> float | None:
    """Return the digits that exact arithmetic keeps of an output, once the inputs are changed."""

    def run() -> Outputs:
        job = reference.job
        if isinstance(job, Call):
            return job.with_inputs(change).run(Legacy(reference.wide))
        rows = [list(map(change, row)) for row in _exact_rows(job)]
        return _on(job, rows).run(Legacy(reference.wide), reference.wanted)

    return reference.score_of(run, Legacy(word)).digits.get(output)


def _remedies(
    reference: Reference, word: Word, digits: float, modern: float | None
) -> dict[str, float | None]:
    """Return what the worst output keeps after centring, by other methods, and in a wider word."""
    job, remedies = reference.job, {}
    lost = word.bits - digits / DIGITS_A_BIT
    if lost * DIGITS_A_BIT < _MIN_GAIN:
        return {}
    if isinstance(job, Job) and (means := large_means(job)):
        names = ", ".join(means) if len(means) <= 3 else f"{len(means)} columns with large means"
        remedies[f"after centring {names}"] = _instead(reference, _centred(job, means), word)
    if isinstance(job, Job) and job.method.name == "sweep":
        by_qr = replace(job, method=METHODS["g02ddf"])
        remedies["by G02DDF's QR"] = _instead(reference, by_qr, word)
    if word is DOUBLE:
        remedies["by modern"] = modern
    enough = word.bits + (math.floor(lost) if digits else 2 * word.bits)
    wider = mantissa(next((bits for bits in _WIDER if bits >= enough), _WIDER[-1]))
    remedies[f"with {wider.name}"] = worst_digits(reference, reference.score(Legacy(wider)))
    return remedies


def _instead(reference: Reference, job: Job, word: Word) -> float | None:
    with suppress(*BREAKDOWNS), quietly():
        other = Reference.of(job, reference.wanted, reference.wide)
        return worst_digits(other, other.score(Legacy(word)))
    return None


def _centred(job: Job, names: dict[str, float]) -> Job:
    """Subtract from some columns, exactly, their value that is nearest to their mean."""
    rows, values = _exact_rows(job), job.data.doubles
    nearest = abs(values - values.mean(axis=0)).argmin(axis=0)
    centre = [rows[nearest[j]][j] if name in names else 0 for j, name in enumerate(job.data.names)]
    return _on(job, [[x - c for x, c in zip(row, centre, strict=True)] for row in rows])


def _on(job: Job, rows: list[list[Fraction]]) -> Job:
    values = np.array(rows, dtype=float)
    return replace(job, data=replace(job.data, values=values, digits=rows))


def _exact_rows(job: Job) -> list[list[Fraction]]:
    return job.data.rows(Word("exact", 0, Fraction))
