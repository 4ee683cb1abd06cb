"""A table's printed values in a network, with the relations of its searches and descriptives."""

from collections.abc import Collection, Sequence
from itertools import product
from typing import Any

import numpy as np

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Claimed, Entry, TableClaim
from conformance._claims.tables._statistics import DOMAINS
from conformance._claims.tables._vocabulary import COUNTS
from conformance._tables.findings import _conventions as conventions
from conformance._tables.findings._conventions import Conventions
from conformance._tables.findings._model_relations import (
    relate_anova,
    relate_change,
    relate_regression,
    relate_test_of_change,
)
from conformance._tables.findings._statistics import t_tails
from conformance._verdicts._network import ANYTHING, Interval, Known, Network, Scope

_SAME = {"stars": "p", "stars_change": "p_change", "z": "t", "df_change_resid": "df_resid"}


def network_of(
    claims: Sequence[TableClaim], assumed: Conventions, without: Collection[Claimed] = ()
) -> Network:
    """Relate all the printed values, `without` some."""
    left_out = {entry for _, entry in without}
    network, previous = Network(lambda quantity: DOMAINS.get(quantity[-1], ANYTHING)), None
    for claim in claims:
        scope = Scope(network, claim)
        for entry in claim.entries:
            if entry not in left_out and not _counts_clusters(claim, entry):
                _add_printed(scope, claim, entry, assumed)
        if claim.method == "regression":
            relate_regression(scope, claim, assumed)
            if previous and _is_nested(previous, claim):
                relate_change(scope, Scope(network, previous), scope)
            relate_test_of_change(scope)
            previous = claim
        elif claim.method == "stepwise":
            _steps(scope, claim)
        elif claim.method == "best-subsets":
            _rows(scope, claim)
        else:
            _descriptives(scope, claim, assumed)
    return network


def _counts_clusters(claim: TableClaim, entry: Entry) -> bool:
    """With clustered errors, the df that a table gives for F need not be the model's."""
    is_of_f = entry.path in (("df_model",), ("df_resid",))
    return is_of_f and claim.was_read and claim.errors in conventions.UNKNOWN_ERRORS


def _is_nested(smaller: TableClaim, larger: TableClaim) -> bool:
    """Our reader says so only where the source shows one response and the same rows."""
    is_shown = larger.options.get("nested", not larger.was_read)
    return is_shown and set(smaller.terms) < set(larger.terms)


def _add_printed(scope: Scope, claim: TableClaim, entry: Entry, assumed: Conventions) -> None:
    key, value = entry.statistic, entry.value
    found: Interval | None = None
    if isinstance(value, Number):
        is_rounded = claim.options.get("rounded_counts") and key in ("n", "df_resid", "df_total")
        is_count = key in COUNTS and not value.relation and not is_rounded
        is_p, rounded_up = key in ("p", "sequential_p"), assumed.rounded_up and bool(entry.term)
        found = conventions.as_displayed(value, claim, is_p=is_p, rounded_up=rounded_up)
        found = (value.value,) * 2 if is_count else found
        if key == "r2_change" and value.value < 0:  # a block was taken out
            found = -found[1], -found[0]
    elif key.startswith("stars") and not conventions.may_go_unmarked(entry):
        found = conventions.marked_levels(value, claim)
    if found and key != "other":
        key = _SAME.get(key) or claim.meaning(entry, assumed.bracket)
        place = entry.path[1:] if claim.method == "descriptives" else entry.path[:-1]
        scope.within(*place).add(key, Known(*found, frozenset([(claim, entry)]), is_printed=True))


def _steps(scope: Scope, claim: TableClaim) -> None:
    """A step's candidates, the model after it and the start of the next step tell of one model."""
    by = claim.options.get("by")
    for number, step in enumerate(claim.layout.get("steps", ()), 1):
        here, before = scope.within("steps", number), scope.within("steps", number, "before")
        earlier, moved = scope.within("steps", number - 1), step.get("added", step.get("removed"))
        chosen = here.within("candidates", moved) if moved else before
        for key in ("rss", "r2", "aic", "bic", "cp"):
            before.relate(key, np.positive, earlier[key])
            here.relate(key, np.positive, chosen[key])
        for name in step.get("candidates", ()):
            other = here.within("candidates", name)
            for rss, start in product(other["rss"], before["rss"]):
                other.add("ss", (rss - start).size)
            if by in ("aic", "bic") and name != moved and (moved or "stop" in step):
                other.at_least(by, chosen[by])
        if "added" in step:
            here.relate("r2_change", np.subtract, "r2", before["r2"])
        if "removed" in step:
            here.relate("r2_change", np.subtract, before["r2"], "r2")
        relate_anova(here, has_intercept=True, is_classical=True)


def _rows(scope: Scope, claim: TableClaim) -> None:
    """All the subsets share a total, and the best of each size fits no worse than a smaller one."""
    best: dict[int, Scope] = {}
    for number, row in enumerate(claim.layout.get("rows", ()), 1):
        here = scope.within("rows", number)
        size = int(row.get("size", len(row.get("set", row.get("model", ())))))
        relate_anova(here, has_intercept=True, is_classical=True)
        scope.relate("ss_total", lambda rss, r2: rss / (1 - r2), here["rss"][:1], here["r2"][:1])
        if "model" not in row and claim.options.get("search") != "other":
            if size in best:
                here.at_most("r2", best[size]["r2"][:1])
            elif size - 1 in best:
                here.at_least("r2", best[size - 1]["r2"][:1])
                here.at_most("rss", best[size - 1]["rss"][:1])
            best.setdefault(size, here)


def _descriptives(scope: Scope, claim: TableClaim, assumed: Conventions) -> None:
    def p_value(r: Any, n: Any) -> Any:
        return t_tails(n - 2, r * np.sqrt((n - 2) / (1 - r * r))) / assumed.halving(claim)

    n = claim.dataset.data.n
    places = (entry.path[1:] for entry in claim.entries if entry.statistic != "other")
    for place in dict.fromkeys(places):
        here = scope.within(*place)
        if len(place) == 1:
            here.relate("variance", np.square, "sd")
            here.relate("se", lambda variance, n: np.sqrt(variance / n), "variance", "n")
            for key in ("mean", "median"):
                here.at_least(key, here["min"])
                here.at_most(key, here["max"])
        elif place[0] != place[1]:
            here.relate("r", np.positive, scope.within(*place[::-1])["r"][:1])
            here.relate("p", p_value, here.size("r"), [Known(n, n)] if n else [])
