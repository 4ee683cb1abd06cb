"""Why a value is off: the usual causes are tried, and the one that fits is named."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Entry
from conformance._verify._findings import Verdict
from conformance._verify._network import Interval
from conformance._verify.tables import _conventions as conventions
from conformance._verify.tables._by_data import judge, meets, target_of
from conformance._verify.tables._conventions import NotCheckable, Reading
from conformance._verify.tables._evidence import Evidence
from conformance._verify.tables._judgement import Judgement
from conformance._verify.tables._limits import numbers
from conformance._verify.tables._statistics import t_tails

Found = dict[str, Judgement]

ALPHA = 0.05
ONE_TAILED = "It is right as a one-tailed p-value: if that is meant, say `tails = 1`."
_P_VALUES = ("p", "p_change", "sequential_p", "stars", "stars_change", "jarque_bera_p")
_MOST_LEVELS = 12


def with_causes(evidence: Evidence, found: Found, seed: int) -> Found:
    """Add to each failure its likely cause, and whether it changes a conclusion at .05."""
    claim = evidence.claim
    failed = [entry for entry in claim.entries if found[entry.key].failed]
    causes: dict[str, str] = {}
    for reading, sentence in _other_readings(evidence, failed, found) if failed else ():
        if not (left := [entry for entry in failed if entry.key not in causes]):
            break
        with suppress(ValueError, NotCheckable):
            other = evidence.reread(reading)
            mended = [key for key, each in judge(other, left, seed).items() if _is_mended(each)]
            # One-tailed tests are often only for some terms. Any other cause must fit the table.
            if mended and (reading.one_tailed or _failures(other, found, seed) <= len(failed) // 3):
                causes |= dict.fromkeys(mended, sentence)
    for entry in failed:
        judged, cause = found[entry.key], causes.get(entry.key) or _swap(entry, failed, found)
        if cause:  # a slip of the pen that happens to fit as well would only distract
            judged = replace(judged, said=judged.said[: 1 + (judged.limits is not None)])
        found[entry.key] = judged.saying(cause, _crossing(evidence, entry, judged))
    return _on_other_rows(evidence, failed, found)


def _is_mended(judgement: Judgement) -> bool:
    return not judgement.failed and (judgement.value is not None or bool(judgement.right))


def _failures(evidence: Evidence, found: Found, seed: int) -> int:
    """Count the failures, but for values whose level or legend was guessed on a wrong premise."""
    entries = [
        entry
        for entry in evidence.claim.entries
        if found[entry.key].verdict is not Verdict.NOT_CHECKABLE
        and entry.statistic not in (*conventions.LIMITS, "stars")
    ]
    return sum(each.failed for each in judge(evidence, entries, seed).values())


def _other_readings(
    evidence: Evidence, failed: list[Entry], found: Found
) -> Iterator[tuple[Reading, str]]:
    reading, options = evidence.reading, evidence.options
    if options.get("tails") != 1 and any(entry.statistic in ("p", "stars") for entry in failed):
        yield replace(reading, one_tailed=True), ONE_TAILED
    if "formula" not in options:
        return
    if evidence.dataset.table is None:
        for n in _implied_sizes(evidence, failed, found):
            yield replace(reading, n=n), f"It is right for another n, {n}."
        return
    for kind in ("classical", *conventions.ROBUST):
        if kind != options.get("errors", "classical") and any(
            e.statistic in conventions.INFERENCE for e in failed
        ):
            which = (
                "classical standard errors"
                if kind == "classical"
                else f"robust standard errors ({kind})"
            )
            sentence = f'It is right with {which}, not declared: say `errors = "{kind}"`.'
            for distribution in ("t", "normal"):
                yield replace(reading, forced_errors=kind, distribution=distribution), sentence
    if evidence.claim.method != "regression" or not any(each.statistic == "b" for each in failed):
        return
    levels, table = evidence.sample.levels, evidence.dataset.table
    for name, every in levels.items():
        for level in every[1:_MOST_LEVELS]:
            sentence = f"It is right for another reference level, {name} = {level}: see the labels."
            yield replace(reading, recoded=(name, level)), sentence
    for name in evidence.variables(evidence.claim)[1:]:
        if name not in levels and table[name].nunique() == 2:
            yield (
                replace(reading, recoded=(name, "")),
                f"It is right with the other value of {name} as the reference level.",
            )


def _implied_sizes(evidence: Evidence, failed: list[Entry], found: Found) -> list[int]:
    """Return the sample sizes that a printed n or df, or the best-printed t, SE or F, points to."""
    try:
        n, parameters = evidence.sample.n, len(evidence.sample.columns) + 1
    except NotCheckable:
        return []
    powers = {"t": 2, "se": -2, "f": 1}
    numeric = [
        (e, found[e.key].value) for e in failed if isinstance(e.value, Number) and e.value.value
    ]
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
    return [each for each in dict.fromkeys(sizes) if each > parameters and each != n]


def _swap(entry: Entry, failed: list[Entry], found: Mapping[str, Judgement]) -> str:
    def belongs(printed: Entry, place: Entry) -> bool:
        value, allowed = found[place.key].value, found[place.key].limits
        is_number = isinstance(printed.value, Number) and value is not None
        return is_number and printed.value.meets(*(allowed or (value, value)))

    for other in failed:
        same_column = other.statistic == entry.statistic
        is_near = other is not entry and (same_column or other.path[:-1] == entry.path[:-1])
        if is_near and belongs(entry, other) and belongs(other, entry):
            swapped = "rows" if same_column else "columns"
            return f"It looks like swapped {swapped}: this is the {other.name}."
    return ""


def crosses(printed: Interval, right: Interval) -> str:
    """Say so if a printed p-value and the right one lie on different sides of .05."""
    if printed[1] <= ALPHA < right[0]:
        return "The error crosses .05: the printed result is significant, and the right one is not."
    if right[1] < ALPHA <= printed[0]:
        return "The error crosses .05: the right result is significant, and the printed one is not."
    return ""


def _crossing(evidence: Evidence, entry: Entry, judged: Judgement) -> str:
    value, key = judged.value, entry.statistic
    if value is None:
        return ""
    if key in _P_VALUES:
        printed = target_of(evidence.claim, entry, evidence.reading)
        return crosses(printed, (value, value)) if printed[0] <= 1 else ""
    if entry.term is None or not value:
        return ""
    if key in ("lower", "upper"):
        is_usual = evidence.options.get("level", evidence.reading.level) == 1 - ALPHA
        changed = (
            is_usual and value * entry.value.value < 0 and not meets(entry.value.interval, (0, 0))
        )
        return "The error crosses .05: it changes whether the interval includes 0." * changed
    powers = {"b": 1, "t": 1, "z": 1, "abs_t": 1, "se": -1}
    if key not in powers or not entry.value.value or evidence.claim.method != "regression":
        return ""
    with suppress(NotCheckable):
        t, df = (
            numbers(evidence, replace(entry, path=path, statistic=path[-1]))[0]
            for path in ((*entry.path[:-1], "t"), ("df_resid",))
        )
        theirs, ours = (
            float(t_tails(df, t * each)) for each in ((entry.value.value / value) ** powers[key], 1)
        )
        return crosses((theirs, theirs), (ours, ours))
    return ""


def _on_other_rows(evidence: Evidence, failed: list[Entry], found: Found) -> Found:
    """If the table's n is not ours and its other values differ too, it rests on other rows."""
    sizes = [
        each
        for each in failed
        if each.statistic in ("n", "df_total", "df_resid") and each.term is None
    ]
    if evidence.dataset.table is None or evidence.claim.method != "regression" or not sizes:
        return found
    others = [each for each in failed if each not in sizes]
    if len(others) < 2:
        return found
    ours = evidence.sample.n
    theirs = ours + sizes[0].value.value - (found[sizes[0].key].value or 0)
    gaps = evidence.sample.rows.design.incomplete
    why = (
        f"the table rests on another n, {theirs:g} rows where these data give {ours:g}"
        + f" complete ones and {gaps} with gaps" * bool(gaps)
        + "; if some were left out, say which with `where`" * (theirs < ours)
    )
    found |= {each.key: found[each.key].saying(f"It seems that {why}.") for each in sizes}
    return found | {each.key: found[each.key].doubted(why) for each in others}
