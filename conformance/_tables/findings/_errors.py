"""Which kind of standard errors a model has. The models of one table may differ in this."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Entry, TableClaim
from conformance._tables.findings._by_data import target_of
from conformance._tables.findings._conventions import (
    CONVENTIONS,
    CORRECTIONS,
    RESCALED_ROBUST,
    ROBUST,
    Conventions,
    NotCheckable,
)
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._limits import numbers
from conformance._verdicts._judgement import Judgement
from conformance._verdicts._network import meets

MAX_GUESSES = 8  # of columns that could hold the clusters

_CORRECTION = 0.02  # a share of a standard error that an unknown correction may well make
_OF_THE_ERROR = ("se", "t", "abs_t", "z", "bracket")
_NOT_ROBUST = "The table calls its standard errors robust, but they are the classical ones."
_NO_KIND = (
    "the standard errors are of no kind that we know, and the tests depend on them; if they are "
    "clustered, name the column with `cluster`, or else name their kind in `errors`"
)
_NO_CORRECTION = (
    "the clustered errors follow none of the corrections that we know, and the tests depend on "
    "them; they may be clustered by another column than `cluster` names, or by two"
)
_NEARLY = "the difference is as small as those between programs' corrections of such errors"


def nearest(
    evidence: Evidence, entries: Sequence[Entry], earlier: Sequence[Conventions]
) -> Conventions:
    """Return the conventions whose errors give the most of a model's printed values.

    Of those that give them all, the first is taken, and the choices of `earlier` models come first.
    """
    kinds, usual = list(_kinds(evidence)), [(other.errors, other.cluster) for other in earlier]
    kinds.sort(key=lambda kind: kind not in usual)
    best, least = evidence.assumed, _misfit(evidence, entries)
    for (errors, cluster), tests in product(kinds, CONVENTIONS["distribution"].choices):
        if not least[0]:
            break
        if errors == "classical" and tests != Conventions.distribution:
            continue
        assumed = replace(evidence.assumed, errors=errors, cluster=cluster, distribution=tests)
        if (misfit := _misfit(evidence.under(assumed), entries)) < least:
            best, least = assumed, misfit
    return best


def _kinds(evidence: Evidence) -> Iterator[tuple[str, str]]:
    """Yield the kinds of errors that a model may have, each with the column that is guessed."""
    claim = evidence.claim
    if "cluster" in claim.options:
        yield from product(CORRECTIONS, [""])
    if claim.errors != "clustered" or "cluster" in claim.options.get("if_needed", ()):
        yield from product(("classical", *ROBUST, *RESCALED_ROBUST), [""])
    if "cluster" not in claim.options and not claim.is_confirmed:
        yield from ((kind, name) for name in _possible_clusters(evidence) for kind in CORRECTIONS)


def _possible_clusters(evidence: Evidence) -> list[str]:
    """Return the columns of text or whole numbers that have several rows for each value."""
    table = evidence.used_rows.dropna(axis="columns")
    fractions = table.select_dtypes("float").mod(1).any()
    counts = table.drop(columns=fractions.index[fractions]).nunique()
    names = [name for name, count in counts.items() if 2 < count <= len(table) / 2]
    variables = evidence.formula.variables
    names.sort(key=lambda name: (name not in evidence.absorbed, name in variables, -counts[name]))
    return names[:MAX_GUESSES]


def _misfit(evidence: Evidence, entries: Sequence[Entry]) -> tuple[int, float]:
    """Count the values that differ, quickly and with no study of rounding, and say how far.

    A gross slip is as far from one kind as from another, so it does not choose between them.
    """
    count, total = 0, 0.0
    for entry in entries:
        value = math.nan
        with suppress(NotCheckable):
            value = float(numbers(evidence, entry)[0])
            if meets(target_of(evidence.claim, entry, evidence.assumed), (value, value)):
                continue
        count, total = count + 1, total + min(distance(entry, value), _CORRECTION)
    return count, total


def distance(entry: Entry, value: float | None) -> float:
    """Return how far a value is from the printed one, from 0 to 1."""
    printed = entry.value
    if value is None or not isinstance(printed, Number) or not math.isfinite(value):
        return 1.0
    return abs(value - printed.value) / (abs(value) + abs(printed.value) or 1.0)


def doubts(
    evidence: Evidence, found: Mapping[Entry, Judgement], is_shared: bool
) -> dict[Entry, str]:
    """Return the failures that may come of errors of an unknown kind, each with the reason.

    A slip spoils one row, and another kind of errors spoils many. A model of one row cannot tell
    these apart, unless its kind `is_shared` with models that bear it out.
    """
    telling = _telling(found)
    failed = [entry for entry in telling if found[entry].failed]
    rows, wrong = ({entry.term for entry in entries} for entries in (telling, failed))
    is_all = bool(failed) and len(failed) == len(telling) and not is_shared
    if is_all or (len(wrong) > 1 and 3 * len(wrong) >= len(rows)):
        return dict.fromkeys(found, _NO_CORRECTION if "cluster" in evidence.options else _NO_KIND)
    if evidence.errors == "classical" or evidence.claim.is_confirmed:
        return {}
    far = {entry.term for entry in failed if not is_near(entry, found[entry].value, _CORRECTION)}
    return {entry: _NEARLY for entry in found if entry.term in wrong - far}


def _telling(found: Mapping[Entry, Judgement]) -> list[Entry]:
    """Tests may agree by their few digits, so the errors themselves are asked if they are there."""
    checked = [entry for entry in found if found[entry].is_checked]
    errors = [entry for entry in checked if entry.statistic in _OF_THE_ERROR]
    return errors or [entry for entry in checked if entry.term]


def is_near(entry: Entry, value: float | None, share: float) -> bool:
    """Say whether a printed number is within some share of a value."""
    if value is None or not isinstance(entry.value, Number):
        return False
    return entry.value.meets(value - abs(value) * share, value + abs(value) * share)


def is_declared(claim: TableClaim) -> bool:
    """Say whether the table or the user says that the errors are not the classical ones."""
    return claim.errors not in ("classical", "unstated")


def sentence(evidence: Evidence) -> str:
    """Name a model's kind of errors, unless it goes without saying."""
    claim, kind = evidence.claim, evidence.errors
    if evidence.cluster:
        guess = " That column is our guess, which matched." if evidence.assumed.cluster else ""
        return (
            f"The standard errors are clustered by {evidence.cluster}, {CORRECTIONS[kind]}.{guess}"
        )
    if kind == "classical" and claim.errors in ("classical", "robust"):
        return _NOT_ROBUST if claim.errors == "robust" else ""
    undeclared = ", though the table does not say so" if claim.errors == "classical" else ""
    return f"The standard errors are {kind}{undeclared}."
