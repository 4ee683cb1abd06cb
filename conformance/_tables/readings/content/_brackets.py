"""Several numbers in like brackets below one estimate, which only their sizes tell apart."""

from itertools import permutations
from math import erfc, isclose, sqrt

from conformance._tables.grids._cells import Printed
from conformance._tables.grids._tokens import magnitude
from conformance._tables.readings.content._drafts import Model

LIKE_BRACKETS = ("(", "((", "(((")


def name_like_brackets(models: list[Model]) -> None:
    """Take the naming that suits most rows, or else leave all but the first unclaimed."""
    rows = [values for model in models for values in model.terms.values() if "((" in values]
    count = max((len(values.keys() & set(LIKE_BRACKETS)) for values in rows), default=0)
    namings = [
        dict(zip(LIKE_BRACKETS, keys, strict=False))
        for keys in permutations(("se", "t", "p"), count)
    ]
    votes = [sum(_suits(values, naming) for values in rows) for naming in namings]
    is_clear = 2 * max(votes) > len(rows) and votes.count(max(votes)) == 1
    naming = namings[votes.index(max(votes))] if is_clear else {"(": "("}
    for values in rows:
        found = {mark: values.pop(mark) for mark in LIKE_BRACKETS if mark in values}
        values |= {key: found[mark] for mark, key in naming.items() if mark in found}


def _suits(values: dict[str, Printed], naming: dict[str, str]) -> bool:
    """Say whether a row's numbers, so named, roughly agree. The judge tests them exactly."""
    size = {key: abs(magnitude(values[mark])) for mark, key in naming.items() if mark in values}
    ratio = abs(magnitude(values["b"])) / size["se"] if size.get("se") else size.get("t", 0.0)
    is_t = isclose(size.get("t", ratio), ratio, rel_tol=0.2, abs_tol=0.02)
    is_p = "p" not in size or isclose(size["p"], erfc(ratio / sqrt(2)), abs_tol=0.04)
    return is_t and is_p
