"""Cells that can be read in two ways, and intervals that may be those of ratios."""

from collections.abc import Mapping

from conformance._claims._numbers import Number
from conformance._tables.grids._cells import Printed
from conformance._tables.grids._scope import Kind, OutOfScope
from conformance._tables.readings.content._drafts import Model
from conformance._verdicts._network import meets


def may_be_negative(terms: Mapping[str, Mapping[str, Printed]]) -> list[str]:
    """Return the keys of the values whose hyphen or brackets may be a minus. The judge decides."""
    cells = ((term, key, value) for term, row in terms.items() for key, value in row.items())
    return [f"terms.{term}.{key}" for term, key, value in cells if value.other]


def is_centred(values: Mapping[str, Printed], key: str, *, as_ratio: bool = False) -> bool:
    """Say whether the estimate under `key` is the mean of its limits, or their geometric mean."""
    read = (Number.read(values[name].text) for name in (key, "lower", "upper") if name in values)
    found = [number.interval for number in read if number]
    if len(found) < 3 or (as_ratio and min(high for _, high in found) <= 0):
        return False
    low, high = (
        (max(lower, 0) * max(upper, 0)) ** 0.5 if as_ratio else (lower + upper) / 2
        for lower, upper in zip(found[1], found[2], strict=True)
    )
    return meets(found[0], (low, high))


def choose_readings(model: Model, *, has_data: bool) -> None:
    """In a table with no minus, take an estimate in brackets to be negative. Set ratios aside."""
    key, rows = "b" if model.has("b") else "beta", list(model.terms.values())
    if not any(value.text[0] == "-" for row in rows for value in row.values()):
        for row in (row for row in rows if key in row and row[key].other):
            row |= {name: Printed(x.other or x.text, x.place) for name, x in row.items()}
    kinds = [(is_centred(row, key, as_ratio=True), is_centred(row, key)) for row in rows]
    if kinds.count((True, False)) > kinds.count((False, True)):
        raise OutOfScope(Kind.RATIOS, "its intervals are symmetric on a log scale")
    for row, kind in zip(rows, kinds, strict=True):
        if kind == (True, False) and not has_data:  # a mistyped limit may look like a ratio's
            model.withhold(row, row, "its interval is that of a ratio")
