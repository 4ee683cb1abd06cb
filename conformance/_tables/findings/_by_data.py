"""The entries of a claim against the values that its data give."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Entry, TableClaim
from conformance._claims.tables._vocabulary import COUNTS
from conformance._tables.findings import _conventions as conventions
from conformance._tables.findings._conventions import NotCheckable
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._limits import limits, may_be_singular, numbers, span
from conformance._tables.findings._selection import Contest
from conformance._tables.findings._values import value_of
from conformance._verdicts import _mismatch as explain
from conformance._verdicts._findings import Rounding, Verdict
from conformance._verdicts._judgement import Judgement, not_checkable
from conformance._verdicts._network import Interval, meets
from conformance._verdicts._precision import wide_ports

_TIE = (-1e-11, 1e-11)
_SURE_IN_AN_EXACT_FIT = (*COUNTS, "b", "beta", "r", "r2", "ss_model", "ss_total", "mean_y", "sd_y")
_MANY_DIGITS = 1e-9
_DISPLAY = "The program's display explains the difference: it rounds twice, or pads with zeros."


def judge(evidence: Evidence, entries: Sequence[Entry], seed: int) -> dict[Entry, Judgement]:
    """Judge some entries of a claim, under the conventions of the evidence."""
    found: dict[Entry, Judgement] = {}
    doubtful: dict[Entry, Interval] = {}  # with the values that would be printed so
    noisy, wide = evidence.kept_version("noisy", noisy=True), evidence.version(ports=wide_ports())
    for entry in entries:
        try:
            found[entry], target = _as_given(evidence, noisy, wide, entry)
        except NotCheckable as reason:
            found[entry] = not_checkable(str(reason))
        if found[entry].failed:
            doubtful[entry] = target
    try:
        allowed = limits(evidence, doubtful, seed)
    except NotCheckable as reason:
        return found | {entry: found[entry].doubted(str(reason)) for entry in doubtful}
    for (entry, target), bounds in zip(doubtful.items(), allowed, strict=True):
        found[entry] = _with_rounding(evidence, entry, found[entry], target, bounds)
    return found


def target_of(claim: TableClaim, entry: Entry, assumed: conventions.Conventions) -> Interval:
    """Return the values that would be printed as this number, or as these stars."""
    if isinstance(entry.value, Number):
        return entry.value.interval
    legend = claim.options.get("stars", conventions.LEGENDS[assumed.legend])
    if found := conventions.stars_interval(entry.value, legend):
        return found
    if "stars" not in claim.options and conventions.any_legend(entry.value):
        return math.inf, math.inf  # another legend has it
    raise NotCheckable(f"the legend has no mark {entry.value!r}: add it to `stars`")


def _noise(noisy: Evidence, entry: Entry, value: float) -> Interval:
    """Return the values that a sound program in double precision may give."""
    if noisy.dataset.table is None:
        return value - 1e-12 * abs(value), value + 1e-12 * abs(value)
    slack = 16 * np.spacing(abs(value))
    return span(np.r_[numbers(noisy, entry), value - slack, value + slack])


def _as_given(
    evidence: Evidence, noisy: Evidence, wide: Evidence, entry: Entry
) -> tuple[Judgement, Interval]:
    """Judge by the inputs as given. The `wide` version decides what a double cannot."""
    printed, found = entry.value, value_of(evidence, entry)
    if isinstance(found, Contest):
        return _of_choice(entry, found), _TIE
    value, target = float(found[0]), target_of(evidence.claim, entry, evidence.assumed)
    if math.isnan(value):
        raise NotCheckable("it is not defined for this model")
    if not isinstance(printed, Number):
        is_right = meets(target, (value, value))
        if not is_right and conventions.may_go_unmarked(entry):
            raise NotCheckable("many tables give no stars to the intercept or the model")
        return Judgement(Verdict.REPRODUCED if is_right else Verdict.FAILED, value=value), target
    is_plain = printed.relation or printed.half_unit > _MANY_DIGITS * abs(value)
    if is_plain and printed.meets(value, value):
        return Judgement(Verdict.REPRODUCED, value=value), target
    noise = _noise(noisy, entry, value)
    if any(noise[0] <= limit <= noise[1] for limit in target):
        with suppress(NotCheckable):
            value = float(numbers(wide, entry)[0])
    # A statistic is a few operations from the fit, each of which rounds.
    if printed.meets(value - 2 * np.spacing(abs(value)), value + 2 * np.spacing(abs(value))):
        return Judgement(Verdict.REPRODUCED, value=value), target
    subject = explain.gives(evidence.dataset.data)
    if forgiven := explain.by_arithmetic(printed, value, noise, subject):
        return forgiven, target
    if entry.statistic not in COUNTS:
        target = conventions.as_displayed(printed, evidence.claim, is_p=entry.statistic == "p")
    failed = Judgement(Verdict.FAILED, (explain.mismatch(printed, value, subject),), value)
    is_displayed = meets(target, (value, value))
    return failed.forgiven(Rounding.DISPLAY, _DISPLAY) if is_displayed else failed, target


def _of_choice(entry: Entry, contest: Contest) -> Judgement:
    gap = float(contest.gap[0])
    if math.isnan(gap):
        raise NotCheckable("its criterion is not defined for this model")
    if meets(_TIE, (gap, gap)):
        return Judgement(Verdict.REPRODUCED, right=contest.right)
    scores = float(contest.theirs[0]), float(contest.ours[0])
    why = explain.about_scores(contest.criterion, *scores, contest.rival or contest.right)
    if contest.threshold:
        term = contest.right if entry.statistic == "stop" else entry.text
        why = f"The {contest.criterion} of {term} is {scores[0]:.4g}, "
        why += f"and the threshold to {contest.threshold} is {scores[1]:g}."
    said = f"Printed {entry.text}, but the right answer is {contest.right}.", why
    return Judgement(Verdict.FAILED, said, right=contest.right)


def _with_rounding(
    evidence: Evidence, entry: Entry, found: Judgement, target: Interval, allowed: Interval | None
) -> Judgement:
    """Explain a mismatch, and forgive it if the rounding of the inputs `allowed` it."""
    explained = allowed is not None and meets(target, allowed)
    subject = explain.gives(evidence.dataset.data)
    if found.value is not None and isinstance(entry.value, Number):
        judged = explain.by_inputs(entry.value, found.value, allowed, subject)
        if explained and judged.failed:
            judged = judged.forgiven(Rounding.DISPLAY, _DISPLAY)
    else:
        marks = "no stars" if entry.value == "none" else entry.text
        said = found.said or (f"Printed {marks}, but {subject} p = {found.value:.3g}.",)
        judged = replace(found, said=said, limits=allowed)
        if allowed:
            verb = "can explain" if explained else "does not explain"
            judged = judged.saying(f"Rounding of the inputs {verb} this.")
        judged = judged.forgiven(Rounding.INPUTS) if explained else judged
    if judged.failed and entry.statistic not in COUNTS and may_be_singular(evidence):
        return judged.doubted(
            "the predictors' matrix is so nearly singular that its rounding leaves it open"
        )
    is_noise = entry.statistic not in _SURE_IN_AN_EXACT_FIT or (
        isinstance(entry.value, Number)
        and max(abs(entry.value.value), abs(found.value or 0)) < 1e-8
    )
    if judged.failed and is_noise and _fits_exactly(evidence):
        return judged.doubted("the fit is exact, so this is only rounding error")
    return judged


def _fits_exactly(evidence: Evidence) -> bool:
    if evidence.dataset.table is None or "formula" not in evidence.options:
        return False
    sample = evidence.sample
    return bool(sample.rss(sample.independent(sample.every))[0] <= 1e-20 * sample.rss(())[0])
