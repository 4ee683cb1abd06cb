"""Settle what a heading leaves open: the number in brackets, and whether a β is standardized."""

from collections.abc import Mapping

import numpy as np

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._cells import Printed
from conformance._tables.grids._tokens import magnitude
from conformance._tables.readings._formulas import Fitted
from conformance._tables.readings._names import Names
from conformance._tables.readings._second_readings import is_centred
from conformance._tables.readings.content._drafts import Model
from modern._internals import design

_ERRORS = ("se", "lower", "upper", "bracket")
_NO_LIMITS = dict.fromkeys(("lower", "upper"))
_MOVES: dict[str | None, dict[str, str | None]] = {
    "b": {"beta": "b"},
    "beta": {
        "b": "beta",
        "lower": "beta_lower",
        "upper": "beta_upper",
        "se": None,
        "bracket": None,
    },
    None: dict.fromkeys(("b", "beta", *_ERRORS)),
}


def name_brackets(model: Model) -> None:
    """Name the numbers in brackets as the table's note does."""
    said = model.source.brackets
    for values in model.terms.values():
        found = {mark: values.pop(mark) for mark in "([" if mark in values}
        for mark, value in found.items():
            only = next(iter(said.values())) if len(said) == len(found) == 1 else "bracket"
            values.setdefault(said.get(mark, only), value)


def decide_scale(model: Model, fitted: Fitted, names: Names | None) -> None:
    """Decide what a lone column of coefficients holds, or else leave it unclaimed.

    Psychologists write β for a standardized coefficient, and most others for a raw one.
    """
    said, has_b = model.source.scale, model.has("b")
    constant = any(is_intercept(label) and "b" in row for label, row in model.terms.items())
    if has_b == model.has("beta") or (has_b and (said in (None, "b") or constant)):
        return
    key = "b" if has_b else "beta"
    scale = said if said in ("b", "beta") else _by_data(model, key, fitted, names)
    if names is None:  # the judge finds whether a beta is on the scale of its errors
        moves: Mapping[str, str | None] = dict.fromkeys(("b", "beta"), _by_table(model, key))
    elif scale is None and names.table is None:  # a matrix cannot check a raw coefficient
        is_raw = _by_table(model, key) == "b" or _has_own_limits(model, key)
        moves = _MOVES[None] if is_raw else _MOVES["beta"] | _NO_LIMITS
    else:
        is_alone = scale == "beta" and not _has_own_limits(model, key)
        moves = _MOVES[scale] | (_NO_LIMITS if is_alone else {})
    _move(model, moves)


def _move(model: Model, moves: Mapping[str, str | None]) -> None:
    for label, values in model.terms.items():
        model.withhold(values, (k for k, to in moves.items() if not to), "raw or standardized")
        moved = {moves.get(key, key): value for key, value in values.items()}
        model.terms[label] = {key: value for key, value in moved.items() if key}


def _has_own_limits(model: Model, key: str) -> bool:
    rows = [row for row in model.terms.values() if "lower" in row]
    return 2 * sum(is_centred(row, key) for row in rows) > len(rows)


def _by_table(model: Model, key: str) -> str:
    """A coefficient is raw if it is above 1, or if its error stands in brackets beside it."""
    sizes = [abs(magnitude(values[key])) for values in model.terms.values() if key in values]
    return "b" if max(sizes) > 1 or model.has("bracket") else "beta"


def _by_data(model: Model, key: str, fitted: Fitted, names: Names | None) -> str | None:
    """Return the scale on which most of the coefficients are near those of the data."""
    if names is None or names.table is None:
        return None
    near, compared = _near(model.terms, key, fitted, names)
    if not any(near.values()):  # they are wrong on either scale, or there are none to compare
        return _by_table(model, key) if compared else None
    return max(near, key=near.__getitem__)


def _near(
    terms: dict[str, dict[str, Printed]], key: str, fitted: Fitted, names: Names
) -> tuple[dict[str, int], int]:
    """Count the coefficients that are near the data's on each scale, and those compared."""
    made = design(names.table, fitted.options["formula"], where=fitted.options.get("where"))
    x = np.c_[made.x, np.ones((len(made.y), int(made.intercept)))]
    raw = np.linalg.lstsq(x, made.y)[0]
    scales = {"b": raw, "beta": raw * x.std(axis=0) / (made.y.std() or 1.0)}
    where = {column.name: j for j, column in enumerate(made.columns)}
    for j, column in enumerate(made.columns):
        where[":".join("=".join(filter(None, part)) for part in column.parts)] = j
    printed = {
        where[name]: magnitude(terms[label][key])
        for label, name in fitted.keys.items()
        if name in where and key in terms.get(label, ())
    }
    near = {
        scale: sum(
            bool(np.isclose(b, values[j], rtol=0.05, atol=0.005)) for j, b in printed.items()
        )
        for scale, values in scales.items()
    }
    return near, len(printed)


def assign_step_estimates(
    model: Model, steps: list[Model], fitted: Fitted, names: Names | None
) -> None:
    """Give the estimates beside an early step to that step, or to the last, as the data show."""
    if not model.step_estimates:
        return
    if names is None or names.table is None:
        for values in model.step_estimates.values():
            model.withhold(values, values, "of this step or of the last")
        return
    key = "b" if any("b" in row for row in model.step_estimates.values()) else "beta"
    near, compared = _near(model.step_estimates, key, fitted, names)
    on_entry = any(step.step_estimates and any(step.terms.values()) for step in steps)
    owner = model if on_entry or 2 * max(near.values()) > compared else steps[-1]
    owner.terms |= model.step_estimates
