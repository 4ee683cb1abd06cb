"""The value of an expression on the rows of a table.

All arithmetic is on doubles, so that no power or product can take long: it overflows instead.
"""

import inspect
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from modern._data._factors import Factor, as_factor, as_number, find_levels, is_factor
from modern._data._formula import bare
from modern._data._formula_functions import FUNCTIONS, LEARNING, Keep, Logical, numbers
from modern._data._formula_syntax import COMPARISONS, Node, shorten, spell
from modern._data._numbers import Floats

_ARITHMETIC = {"*": np.multiply, "/": np.divide, "^": np.power, "%%": np.mod}
_ARITHMETIC |= {"%/%": np.floor_divide}  # type: ignore[dict-item]
_ORDER = (np.equal, np.not_equal, np.less, np.less_equal, np.greater, np.greater_equal)
_COMPARE = dict(zip(COMPARISONS, _ORDER, strict=True))
_NUMERIC = ("floating", "integer", "mixed-integer-float", "decimal", "empty")
_MAX_RANGE_LENGTH = 1000
_MAX_LABELS = 500_000  # levels and items of lists handled, beyond a few for each row


class Evaluator:
    """Evaluates expressions on a frame.

    `memory` holds, as plain values, what was learnt from the rows: levels, means and the like.
    Given the memory of a fit, the same expressions code new rows in the same way.
    """

    def __init__(self, frame: pd.DataFrame, memory: dict[str, Any] | None = None) -> None:
        self.frame, self.fitting = frame, memory is None
        self.memory = {} if memory is None else memory
        self._labels = {str(name): name for name in frame.columns}
        self._columns: dict[str, Any] = {}
        self._labels_left = _MAX_LABELS + 5 * len(frame)

    def __call__(self, node: Node) -> Any:
        """Return numbers, a Logical, a Factor, a Basis or a constant."""
        if node.kind == "name":
            return self._value(node)
        try:
            with np.errstate(all="ignore"):
                return self._value(node)
        except ValueError as error:
            raise ValueError(f"in {shorten(spell(node))}, {error}") from None

    def gaps_in(self, name: str) -> Any:
        """Say where a column has gaps, whatever it holds."""
        return name in self._labels and self.frame[self._labels[name]].isna().to_numpy()

    def _value(self, node: Node) -> Any:
        """Levels and lists are handled one by one, so their number is limited."""
        value = self._compute(node)
        if isinstance(value, Factor | list):
            self._labels_left -= len(value.levels if isinstance(value, Factor) else value)
        if self._labels_left < 0:
            raise ValueError("there are too many levels and items of lists: use fewer")
        return value

    def _compute(self, node: Node) -> Any:
        if node.kind == "name":
            if node.value not in self._columns:
                self._columns[node.value] = self._column(node.value)
            return self._columns[node.value]
        if node.kind == "call":
            return self._call(node)
        if node.kind == "keyword":
            raise ValueError(f"{node.value} = is not an argument of a function: compare with ==")
        if node.kind == "sum":
            total = numbers(self._value(node.args[0]))
            for sign, part in zip(node.value[1:], node.args[1:], strict=True):
                total = (np.add if sign == "+" else np.subtract)(total, numbers(self._value(part)))
            return total
        values = [self._value(argument) for argument in node.args]
        if node.kind == "binary":
            return _binary(node.value, *values)
        if node.kind == "prefix":
            return _prefix(node.value, numbers(values[0]))
        return values[0] if values else node.value

    def _call(self, node: Node) -> Any:
        args = [self._value(argument) for argument in node.args if argument.kind != "keyword"]
        keywords = {
            argument.value.replace(".", "_"): self._value(argument.args[0])
            for argument in node.args
            if argument.kind == "keyword"
        }
        function = FUNCTIONS[node.value]
        if node.value in LEARNING:
            args.insert(0, self._keeper(spell(node)))
        try:
            inspect.signature(function).bind(*args, **keywords)
        except TypeError:
            known = [name for name in inspect.signature(function).parameters if name != "keep"]
            raise ValueError(
                f"the arguments do not fit: write {node.value}({', '.join(known)})"
            ) from None
        value = function(*args, **keywords)
        if isinstance(value, Factor) and not value.name:
            return replace(value, name=bare(node.args[0]))
        return value

    def _keeper(self, key: str) -> Keep:
        turns = count()

        def keep(compute: Callable[[], Any]) -> Any:
            if (place := f"call {next(turns)} of {key}") not in self.memory:
                self.memory[place] = compute()
            return self.memory[place]

        return keep

    def _column(self, name: str) -> Any:
        if message := self.frame.attrs.get("unreadable", {}).get(name):
            raise ValueError(message)
        column = self.frame[self._labels[name]]
        if self.fitting:
            self.memory[f"kind of {name}"] = self._kind(column, name)
        kind = self.memory[f"kind of {name}"]
        if kind in ("factor", "ordered"):
            factor = as_factor(column, name)
            known = self.memory.setdefault(f"categories of {name}", factor.levels)
            factor = factor.among(known + factor.levels)
            return replace(factor, contrast="poly") if kind == "ordered" else factor
        values = _doubles(column, name)
        return Logical(values) if kind == "logical" else values

    def _kind(self, column: pd.Series, name: str) -> str:
        if is_factor(column):
            return "ordered" if column.dtype.ordered else "factor"
        if column.dtype.kind in "iuf":
            return "logical" if name in self.frame.attrs.get("logical", ()) else "number"
        held = pd.api.types.infer_dtype(column, skipna=True)
        if held not in (*_NUMERIC, "boolean", "string"):
            raise ValueError(
                f"column {name!r} holds neither numbers nor text alone ({held}): "
                "convert it, or make it a Categorical"
            )
        return {"boolean": "logical", "string": "factor"}.get(held, "number")


def _doubles(column: pd.Series, name: str) -> Floats:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return np.asarray(column.to_numpy(), dtype=float)
    try:
        return column.astype(object).to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise ValueError(f"column {name!r} held numbers in the fit: give numbers") from None


def _prefix(sign: str, values: Floats) -> Any:
    if sign == "!":
        return _truth(values == 0, np.isnan(values))
    return -values if sign == "-" else values


def _truth(holds: Any, unknown: Any) -> Logical:
    return Logical(np.where(unknown, np.nan, holds))


def _binary(sign: str, left: Any, right: Any) -> Any:
    if sign in _COMPARE:
        return _compare(sign, left, right)
    if sign == "%in%":
        return _member(left, FUNCTIONS["c"](right))
    a, b = numbers(left), numbers(right)
    if sign == ":":
        if a.ndim or b.ndim or not 0 <= b - a < _MAX_RANGE_LENGTH:
            raise ValueError(f"a:b is a rising range of under {_MAX_RANGE_LENGTH}: multiply with *")
        return np.arange(float(a), float(b) + 1e-10).tolist()
    if sign == "&":  # false and a gap is false; true or a gap is true
        false = (a == 0) | (b == 0)
        return _truth(~false, ~false & (np.isnan(a) | np.isnan(b)))
    if sign == "|":
        true = (np.abs(a) > 0) | (np.abs(b) > 0)
        return _truth(true, ~true & (np.isnan(a) | np.isnan(b)))
    return _ARITHMETIC[sign](a, b)


def _compare(sign: str, left: Any, right: Any) -> Logical:
    if isinstance(left, Factor) and isinstance(right, Factor) and sign in ("==", "!="):
        both = left.levels + right.levels
        left, right = (FUNCTIONS["as.numeric"](side.among(both)) for side in (left, right))
    elif isinstance(left, Factor):
        left, right = _comparable(sign, left, right)
    elif isinstance(right, Factor):
        right, left = _comparable(sign, right, left)
    a, b = _number_meant(left), _number_meant(right)
    return _truth(_COMPARE[sign](a, b), np.isnan(a) | np.isnan(b))


def _comparable(sign: str, factor: Factor, other: Any) -> tuple[Floats, Any]:
    """Return a factor and a constant as numbers: positions among the levels, or their values."""
    if not isinstance(other, str | float | bool):
        raise ValueError(f"{factor.name!r} is text or a factor: compare it with a quoted level")
    if sign in ("==", "!=") or factor.contrast == "poly":
        return FUNCTIONS["as.numeric"](factor), factor.levels.index(factor.level(other)) + 1.0
    values = np.array([*map(as_number, factor.levels), np.nan])
    if np.isnan(values[:-1]).any():
        raise ValueError(f"the levels of {factor.name!r} have no order: use ==, != or %in%")
    return values[factor.codes], other


def _number_meant(value: Any) -> Floats:
    if isinstance(value, str) and np.isnan(as_number(value)):
        raise ValueError(f"numbers are compared with the text {shorten(value)}: give a number")
    return numbers(as_number(value) if isinstance(value, str) else value)


def _member(value: Any, among: list[Any]) -> Logical:
    """A gap is in no list, as in R."""
    if not isinstance(value, Factor):
        return _truth(np.isin(numbers(value), [_number_meant(item) for item in among]), False)
    found = {level for level in find_levels(among, value.levels) if level is not None}
    return _truth(value.among(found).codes >= 0, False)
