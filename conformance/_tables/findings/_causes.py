"""Why a value is off: the usual causes are tried, and the one that fits is named."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Entry
from conformance._claims.tables._vocabulary import MODEL, TERM
from conformance._tables.findings import _conventions as conventions
from conformance._tables.findings._by_data import judge, target_of
from conformance._tables.findings._conventions import Conventions, NotCheckable
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._limits import numbers
from conformance._tables.findings._statistics import t_tails
from conformance._verdicts._judgement import Judgement
from conformance._verdicts._network import Interval
from conformance._verdicts._problems import Severity

Found = dict[Entry, Judgement]

ALPHA = 0.05
ONE_TAILED = "It is right as a one-tailed p-value: if that is meant, say `tails = 1`."
_P_VALUES = ("p", "p_change", "sequential_p", "stars", "stars_change", "jarque_bera_p")
_KINDRED = {
    **{"r2": ("adj_r2", "r"), "adj_r2": ("r2",), "b": ("beta",), "beta": ("b",)},
    **{"partial": ("semipartial",), "semipartial": ("partial",), "semipartial2": ("partial2",)},
}
_COVERS_ZERO = "This crosses .05: it changes whether the interval includes 0."
MAX_LEVELS = 12


def with_causes(evidence: Evidence, found: Found, seed: int) -> tuple[Found, list[Entry]]:
    """Add to each failure its likely cause, and whether it changes a conclusion at .05.

    Also return the failures that another kind of errors would mend.
    """
    failed = [entry for entry in evidence.claim.entries if found[entry].failed]
    causes, by_errors = _by_conventions(evidence, failed, found, seed) if failed else ({}, [])
    explained = {}
    for entry in failed:
        cause = causes.get(entry) or swap(entry, failed, found) or _mistaken_for(evidence, entry)
        explained[entry] = _explained(evidence, entry, found[entry], cause, entry in causes)
    return explained, by_errors


def _explained(
    evidence: Evidence, entry: Entry, judged: Judgement, cause: str, is_convention: bool
) -> Judgement:
    if cause:  # a slip of the pen that happens to fit as well would only distract
        said = judged.said[: 1 + (judged.limits is not None)]
        judged = replace(judged, said=said, has_cause=is_convention)
    if crossing := _crossing(evidence, entry, judged):
        judged = replace(judged, severity=Severity.CONCLUSION)
    row = entry.path[:-1] if entry.term else entry.key
    return replace(judged.saying(cause, crossing), conflict=(evidence.claim, row))


def _by_conventions(
    evidence: Evidence, failed: list[Entry], found: Found, seed: int
) -> tuple[dict[Entry, str], list[Entry]]:
    """Name the convention that would mend each failure, and list those that other errors mend."""
    causes: dict[Entry, str] = {}
    by_errors: list[Entry] = []
    for assumed, sentence in _other_conventions(evidence, failed, found):
        if not (left := [entry for entry in failed if entry not in causes]):
            break
        with suppress(ValueError, NotCheckable):
            other = evidence.under(assumed)
            mended = [key for key, judged in judge(other, left, seed).items() if _is_mended(judged)]
            # One-tailed tests are often only for some terms. Any other cause must fit the table.
            if mended and (assumed.one_tailed or _failures(other, found, seed) <= len(failed) // 3):
                causes |= dict.fromkeys(mended, sentence)
                by_errors += mended if other.errors != evidence.errors else []
    return causes, by_errors


def _is_mended(judgement: Judgement) -> bool:
    return not judgement.failed and (judgement.value is not None or bool(judgement.right))


def _failures(evidence: Evidence, found: Found, seed: int) -> int:
    """Count the failures, but for values whose level or legend was guessed on a wrong premise."""
    is_usual = evidence.assumed.level == Conventions.level
    entries = [
        entry
        for entry, judged in found.items()
        if judged.is_checked and entry.statistic != "stars"
        if entry.statistic not in conventions.LIMITS or (is_usual and not judged.failed)
    ]
    return sum(judged.failed for judged in judge(evidence, entries, seed).values())


def _other_conventions(
    evidence: Evidence, failed: list[Entry], found: Found
) -> Iterator[tuple[Conventions, str]]:
    assumed, options = evidence.assumed, evidence.options
    if options.get("tails") != 1 and any(entry.statistic in ("p", "stars") for entry in failed):
        yield replace(assumed, one_tailed=True), ONE_TAILED
    if "formula" not in options:
        return
    if evidence.dataset.table is None:
        for n in _implied_sizes(evidence, failed, found):
            yield replace(assumed, n=n), f"It is right for another n, {n}."
        return
    if any(entry.statistic in conventions.INFERENCE for entry in failed):
        yield from _other_errors(evidence)
    if evidence.claim.method == "regression" and any(entry.statistic == "b" for entry in failed):
        yield from _other_references(evidence)


def _other_errors(evidence: Evidence) -> Iterator[tuple[Conventions, str]]:
    for kind, tests in product(("classical", *conventions.ROBUST), ("t", "normal")):
        if kind != evidence.errors:
            is_robust = kind in conventions.ROBUST
            which = f"robust standard errors ({kind})" if is_robust else "classical standard errors"
            sentence = f'It is right with {which}, not declared: say `errors = "{kind}"`.'
            yield replace(evidence.assumed, errors=kind, cluster="", distribution=tests), sentence


def _other_references(evidence: Evidence) -> Iterator[tuple[Conventions, str]]:
    table: Any = evidence.dataset.table
    levels, assumed = evidence.sample.levels, evidence.assumed
    for name, every in levels.items():
        for level in every[1:MAX_LEVELS]:
            sentence = f"It is right for another reference level, {name} = {level}: see the labels."
            yield replace(assumed, recoded=(name, level)), sentence
    for name in evidence.variables(evidence.claim)[1:]:
        if name not in levels and table[name].nunique() == 2:
            sentence = f"It is right with the other value of {name} as the reference level."
            yield replace(assumed, recoded=(name, "")), sentence


def _implied_sizes(evidence: Evidence, failed: list[Entry], found: Found) -> list[int]:
    """Return the sample sizes that a printed n or df, or the best-printed t, SE or F, points to."""
    try:
        n, parameters = evidence.sample.n, len(evidence.sample.columns) + 1
    except NotCheckable:
        return []
    powers = {"t": 2, "se": -2, "f": 1}
    numeric = [(e, found[e].value) for e in failed if isinstance(e.value, Number) and e.value.value]
    sizes = [
        round(n + entry.value.value - value)
        for entry, value in numeric
        if value and entry.statistic in ("n", "df_resid", "df_total")
    ]
    scaled = [(entry, value) for entry, value in numeric if value and entry.statistic in powers]
    if len(scaled) > 1 and not sizes:
        ratios = sorted(abs(e.value.value / value) ** powers[e.statistic] for e, value in scaled)
        middle = round(parameters + (n - parameters) * ratios[len(ratios) // 2])
        sizes = [middle + step for step in (0, -1, 1, -2, 2)]
    return [size for size in dict.fromkeys(sizes) if size > parameters and size != n]


def swap(entry: Entry, failed: list[Entry], found: Found) -> str:
    """Say so if a value and another that fails would each be right in the other's place."""

    def belongs(printed: Entry, place: Entry) -> bool:
        value, allowed = found[place].value, found[place].limits
        is_number = isinstance(printed.value, Number) and value is not None
        return is_number and printed.value.meets(*(allowed or (value, value)))

    for other in failed:
        same_column = other.statistic == entry.statistic
        is_near = other is not entry and (same_column or other.path[:-1] == entry.path[:-1])
        if is_near and belongs(entry, other) and belongs(other, entry):
            swapped = "rows" if same_column else "columns"
            return f"It looks like swapped {swapped}: this is the {other.name}."
    return ""


def _mistaken_for(evidence: Evidence, entry: Entry) -> str:
    """Look for a kindred statistic that was printed in this one's place."""
    if evidence.claim.method != "regression" or not isinstance(entry.value, Number):
        return ""
    for key in _KINDRED.get(entry.statistic, ()):
        with suppress(NotCheckable):
            value = _value_at(evidence, entry, *entry.path[:-1], key)
            if entry.value.meets(value, value):
                return f"The printed value is the {(TERM if entry.term else MODEL)[key]}."
    return ""


def _value_at(evidence: Evidence, entry: Entry, *path: str) -> float:
    """Compute what would stand at another place of an entry's claim."""
    return numbers(evidence, replace(entry, path=path, statistic=path[-1]))[0]


def crosses(printed: Interval, right: Interval) -> str:
    """Say so if a printed p-value and the right one lie on different sides of .05."""
    if printed[1] <= ALPHA < right[0]:
        return "This crosses .05: the printed result is significant, and the computed one is not."
    if right[1] < ALPHA <= printed[0]:
        return "This crosses .05: the computed result is significant, and the printed one is not."
    return ""


def _crossing(evidence: Evidence, entry: Entry, judged: Judgement) -> str:
    value, key = judged.value, entry.statistic
    if value is None:
        return ""
    if key in _P_VALUES:
        printed = target_of(evidence.claim, entry, evidence.assumed)
        return crosses(printed, (value, value)) if printed[0] <= 1 else ""
    if entry.term is None or not value or not math.isfinite(value):
        return ""
    if key in ("lower", "upper"):
        is_usual = evidence.assumed.level_of(evidence.claim) == 1 - ALPHA
        changed = value * entry.value.value < 0 and not entry.value.meets(0, 0)
        return _COVERS_ZERO if is_usual and changed else ""
    powers = {"b": 1, "t": 1, "z": 1, "abs_t": 1, "se": -1}
    if key not in powers or not entry.value.value or evidence.claim.method != "regression":
        return ""
    with suppress(NotCheckable):
        t = _value_at(evidence, entry, *entry.path[:-1], "t")
        df = _value_at(evidence, entry, "df_resid")
        theirs, ours = t_tails(df, t * (entry.value.value / value) ** powers[key]), t_tails(df, t)
        return crosses((theirs, theirs), (ours, ours))
    return ""
