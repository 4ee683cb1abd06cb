"""The functions that a formula may call. There are no others.

A function takes and returns numbers (an array with NaN for gaps, of bool-like `Logical` if it came
from a comparison), a `Factor`, a `Basis` of several columns, or a constant. One that learns from
the data takes `keep` first, which returns what it computed at the fit when new rows are predicted.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from modern._data._factors import Factor, as_factor, find_level, find_levels, label
from modern._data._numbers import Floats

MAX_DEGREE = 25

Keep = Callable[[Callable[[], Any]], Any]


class Logical(NamedTuple):
    """True and false as 1 and 0, with NaN for a gap. As a term it is a factor, as in R."""

    values: Floats


class Basis(NamedTuple):
    """Several columns that make one term."""

    values: Floats


class Contrast(NamedTuple):
    """How ``C()`` is to code a factor."""

    kind: str
    reference: Any = None
    first: int = 0  # what the first level is called, if the reference is a position


def numbers(value: Any) -> Floats:
    """Return a value that arithmetic may be done on."""
    if isinstance(value, Logical):
        return value.values
    if isinstance(value, Factor):
        raise ValueError(f"{value.name!r} is text or a factor: do arithmetic only on numbers")
    if not isinstance(value, np.ndarray | float | bool | np.floating):
        raise ValueError("a number or a column of numbers is needed: give one")
    return np.asarray(value, dtype=float)


def to_factor(value: Any) -> Factor:
    """Return a column as a factor, which has no name yet if it was not one."""
    if isinstance(value, Factor):
        return value
    values = _column(value)
    if isinstance(value, Logical):
        return Factor("", np.nan_to_num(values, nan=-1).astype(np.intp), ("FALSE", "TRUE"))
    return as_factor(values, "")


def _column(value: Any) -> Floats:
    if (values := numbers(value)).ndim != 1:
        raise ValueError("a column is needed, not a constant: name one")
    return values


def _whole(value: Any, what: str, least: int, most: int) -> int:
    if not isinstance(value, float) or value % 1 != 0 or not least <= value <= most:
        raise ValueError(f"{what} must be a whole number from {least} to {most}")
    return int(value)


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError("an option is not TRUE or FALSE: give one of the two")
    return value


def _constants(*items: Any) -> list[Any]:
    flat = [element for item in items for element in (item if isinstance(item, list) else [item])]
    if not all(isinstance(element, str | float | bool) for element in flat):
        raise ValueError("a list holds numbers or quoted words: put quotes round each word")
    return flat


def _factor(keep: Keep, x: Any, levels: Any = None, labels: Any = None, ordered: Any = None) -> Any:
    factor = to_factor(x)
    if levels is not None:
        given = _constants(levels)
        found = zip(find_levels(given, factor.levels), given, strict=True)
        factor = factor.among(level or label(value) for level, value in found)
    else:
        known = keep(lambda: factor.levels)
        factor = factor.among(known + factor.levels)
    if labels is not None:
        names = tuple(map(label, _constants(labels)))
        if len(names) != len(factor.levels):
            raise ValueError(f"there are {len(factor.levels)} levels: give a label for each")
        factor = replace(factor, levels=names).among(names)
    if ordered is None:
        return factor
    return replace(factor, contrast="poly" if _flag(ordered) else "treatment")


def _ordered(keep: Keep, x: Any, levels: Any = None, labels: Any = None) -> Factor:
    return _factor(keep, x, levels, labels, True)


def _relevel(keep: Keep, x: Any, ref: Any) -> Factor:
    return _coded(keep, x, Contrast("treatment", ref, first=1))


def _coded(keep: Keep, x: Any, contrast: Any = None, levels: Any = None) -> Factor:
    contrast = Contrast("treatment") if contrast is None else contrast
    if not isinstance(contrast, Contrast):
        raise ValueError("the contrast is unknown: use Treatment, Sum, Helmert or Poly")
    factor = to_factor(x) if levels is None else _factor(keep, x, levels)
    reference = keep(lambda: _reference(factor, contrast))
    return replace(factor, contrast=contrast.kind, reference=reference)


def _reference(factor: Factor, contrast: Contrast) -> str | None:
    """A number is a position from 1 in R. In statsmodels it is a level, or else one from 0."""
    if contrast.reference is None:
        return None
    if len(given := _constants(contrast.reference)) != 1:
        raise ValueError("the reference is not one level: name one")
    (wanted,) = given
    is_level = not contrast.first and find_level(wanted, factor.levels)
    if isinstance(wanted, float) and not is_level:
        place, count = wanted - contrast.first, len(factor.levels)
        if place % 1 == 0 and (0 if contrast.first else -count) <= place < count:
            return factor.levels[int(place)]
    return factor.level(wanted)


def _poly(keep: Keep, x: Any, degree: Any = 1.0, raw: Any = False) -> Basis:
    values, order = _column(x), _whole(degree, "the degree", 1, MAX_DEGREE)
    if _flag(raw):
        return Basis(values[:, None] ** np.arange(1.0, order + 1))
    from formulaic.transforms import poly

    def learn() -> dict[str, Any]:
        known = values[np.isfinite(values)]
        if len(np.unique(known)) <= order:
            raise ValueError("the degree must be less than the number of distinct values: lower it")
        centre, width, state = float(known.mean()), float(np.ptp(known)), dict[str, Any]()
        poly((known - centre) / width, degree=order, _state=state)
        return {"centre": centre, "width": width, "state": state}

    kept = keep(learn)
    scaled = (values - kept["centre"]) / kept["width"]
    return Basis(np.array(poly(scaled, degree=order, _state=dict(kept["state"]))))


def _scale(keep: Keep, x: Any, center: Any = True, scale: Any = True, ddof: Any = 1.0) -> Floats:
    values, lost = _column(x), _whole(ddof, "ddof", 0, 1)

    def learn() -> tuple[float, float]:
        known = values[~np.isnan(values)]
        mean = known.sum() / np.float64(len(known))
        centre = mean * center if isinstance(center, bool) else _single(center)
        spread = np.sqrt(np.sum((known - centre) ** 2) / max(len(known) - lost, 1))
        if isinstance(scale, bool):
            return float(centre), float(spread) if scale else 1.0
        return float(centre), _single(scale)

    centre, spread = keep(learn)
    return (values - centre) / spread


def _standardize(keep: Keep, x: Any, ddof: Any = 0.0) -> Floats:
    return _scale(keep, x, True, True, ddof)


def _single(value: Any) -> float:
    if (number := numbers(value)).ndim:
        raise ValueError("one number is needed, not a column: give one")
    return float(number)


def _statistic(compute: Callable[[Floats], Any]) -> Callable[..., float]:
    def function(keep: Keep, x: Any, na_rm: Any = True) -> float:
        known = _column(x)[~np.isnan(_column(x))]
        return keep(lambda: float(compute(known)) if len(known) > 1 else np.nan)

    return function


def _as_numeric(x: Any) -> Floats:
    """A factor gives the positions of its levels, as in R."""
    return np.where(x.codes < 0, np.nan, x.codes + 1.0) if isinstance(x, Factor) else numbers(x)


def _is_na(x: Any) -> Logical:
    return Logical(np.isnan(_as_numeric(x)).astype(float))


def _ifelse(test: Any, yes: Any, no: Any) -> Floats:
    test = numbers(test)
    return np.where(np.isnan(test), np.nan, np.where(test != 0, numbers(yes), numbers(no)))


def _log(x: Any, base: Any = None) -> Floats:
    return np.log(numbers(x)) / (1.0 if base is None else np.log(numbers(base)))


def _treatment(reference: Any = None) -> Contrast:
    return Contrast("treatment", reference)


def _round(x: Any, digits: Any = 0.0) -> Floats:
    return np.round(numbers(x), _whole(digits, "digits", -15, 15))


def _of_one(function: Any) -> Callable[[Any], Floats]:
    return lambda x: function(numbers(x))


def _of_two(function: Any) -> Callable[[Any, Any], Floats]:
    return lambda x, y: function(numbers(x), numbers(y))


_ELEMENTWISE = ("log2", "log10", "log1p", "exp", "expm1", "sqrt", "square", "abs", "sign", "floor")
_ELEMENTWISE_TOO = ("trunc", "sin", "cos", "tan", "asin", "acos", "atan", "tanh", "asinh")
CONTRASTS: dict[str, Callable[..., Contrast]] = {
    "Treatment": _treatment,
    "Sum": lambda: Contrast("sum"),
    "Helmert": lambda: Contrast("helmert"),
    "Poly": lambda: Contrast("poly"),
}
CONTRASTS |= {f"contr.{name.lower()}": function for name, function in CONTRASTS.items()}
LEARNING: dict[str, Callable[..., Any]] = {
    "factor": _factor,
    "as.factor": _factor,
    "C": _coded,
    "relevel": _relevel,
    "ordered": _ordered,
    "as.ordered": _ordered,
    "poly": _poly,
    "scale": _scale,
    "center": lambda keep, x: _scale(keep, x, True, False),
    "standardize": _standardize,
    "mean": _statistic(np.mean),
    "median": _statistic(np.median),
    "sd": _statistic(lambda values: np.std(values, ddof=1)),
    "min": _statistic(np.min),
    "max": _statistic(np.max),
}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "I": lambda x: x,
    "log": _log,
    **LEARNING,
    **{name: _of_one(getattr(np, name)) for name in (*_ELEMENTWISE, *_ELEMENTWISE_TOO)},
    "ceiling": _of_one(np.ceil),
    "round": _round,
    "power": _of_two(np.power),
    "pmin": _of_two(np.minimum),
    "pmax": _of_two(np.maximum),
    "ifelse": _ifelse,
    "is.na": _is_na,
    "as.numeric": _as_numeric,
    "c": _constants,
    **CONTRASTS,
}
SPELLINGS = {"ln": "log", "absolute": "abs", "ceil": "ceiling", "where": "ifelse", "isnan": "is.na"}
SPELLINGS |= {"minimum": "pmin", "maximum": "pmax", "pow": "power"}
SPELLINGS |= {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh")}
