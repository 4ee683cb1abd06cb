"""Cells that can be read in two ways. An error is one only if it stays under both.

The tests here are rough, and only choose what is claimed. The judge then tests that exactly.
"""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import product

from conformance._claims._numbers import Number
from conformance._claims.tables._vocabulary import SIGNED
from conformance._tables.grids._cells import Printed
from conformance._tables.grids._scope import Kind, OutOfScope
from conformance._tables.readings.content._drafts import Model
from conformance._verdicts._network import Known, as_z, meets

Values = Mapping[str, Printed]

_LOOSE_DF = 1.6  # how much larger than z a t with few degrees of freedom may be


def _limits(values: Values, *keys: str) -> list[Known]:
    """Return the least and the greatest that each number may be, or nothing if one is lacking."""
    numbers = [Number.read(values[key].text) if key in values else None for key in keys]
    return [Known(*each.interval) for each in numbers if each] if all(numbers) else []


def _is_centred(values: Values, key: str) -> bool | None:
    if not (found := _limits(values, key, "lower", "upper")):
        return None
    b, lower, upper = found
    return meets((2 * b.low, 2 * b.high), (lower.low + upper.low, lower.high + upper.high))


def _is_centred_as_ratio(values: Values, key: str) -> bool:
    found = _limits(values, key, "lower", "upper")
    if not found or min(each.high for each in found) <= 0:
        return False
    b, lower, upper = (each.size for each in found)
    return meets(b.limits, (lower.low**0.5 * upper.low**0.5, lower.high**0.5 * upper.high**0.5))


def _suits_its_error(values: Values, key: str) -> bool | None:
    if not (found := _limits(values, key, "se")):
        return None
    b, se = (each.size for each in found)
    ratio = b.low / se.high if se.high else math.inf, b.high / se.low if se.low else math.inf
    if t := _limits(values, "t") or _limits(values, "z"):
        return meets(ratio, t[0].size.limits)
    if p := _limits(values, "p"):
        least, most = as_z(p[0].limits)
        return bool(meets(ratio, (least, _LOOSE_DF * most)))
    return None


def agrees(values: Values, key: str) -> bool | None:
    """Say whether the estimate under `key` goes with its row's interval and error, if any."""
    tests = {_is_centred(values, key), _suits_its_error(values, key)} - {None}
    return all(tests) if tests else None


def _is_sound(values: Values, key: str) -> bool:
    signs = {values[each].text[0] == "-" for each in (key, "beta", "t", "z") if each in values}
    return len(signs) < 2 and agrees(values, key) is not False


def _other_readings(values: Values, has_minus: bool) -> Iterator[dict[str, Printed]]:
    yield {key: each._replace(text=each.other or each.text) for key, each in values.items()}
    # From some PDF files every minus is copied as a 2.
    twos = [k for k in SIGNED if k in values and re.match(r"2\d+\.\d", values[k].text)]
    for chosen in product((True, False), repeat=0 if has_minus else len(twos)):
        signed = (key for key, is_minus in zip(twos, chosen, strict=False) if is_minus)
        yield {**values, **{k: values[k]._replace(text=f"-{values[k].text[1:]}") for k in signed}}


def choose_readings(model: Model, *, has_data: bool) -> None:
    """Take a row's second reading if it agrees and the first does not. Set ratios aside."""
    key = "b" if model.has("b") else "beta"
    has_minus = any(x.text[0] == "-" for each in model.terms.values() for x in each.values())
    for label, values in model.terms.items():
        if not has_minus and key in values and values[key].other:  # the estimate is in brackets
            model.terms[label] = values = next(_other_readings(values, True))
        if not _is_sound(values, key):
            others = _other_readings(values, has_minus)
            model.terms[label] = values = next((x for x in others if _is_sound(x, key)), values)
        limits = _limits(values, "lower", "upper")
        is_reversed = limits and limits[0].low > limits[1].high
        if is_reversed and _is_centred(values, key):
            values["lower"], values["upper"] = values["upper"], values["lower"]
    rows = list(model.terms.values())
    ratios = [x for x in rows if _is_centred_as_ratio(x, key) and not _is_centred(x, key)]
    differences = [x for x in rows if _is_centred(x, key) and not _is_centred_as_ratio(x, key)]
    if len(ratios) > len(differences):
        raise OutOfScope(Kind.RATIOS, "its intervals are symmetric on a log scale")
    for values in () if has_data else ratios:  # a mistyped limit may look like one
        model.withhold(values, values, "its interval is that of a ratio")
