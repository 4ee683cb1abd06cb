"""Settle what a heading leaves open: the number in brackets, and whether a β is standardized."""

import numpy as np

from conformance._tables.grids._cells import Printed
from conformance._tables.grids._tokens import magnitude
from conformance._tables.readings._formulas import Fitted
from conformance._tables.readings._names import Names
from conformance._tables.readings.content._drafts import Model
from modern._internals import design


def name_brackets(model: Model) -> None:
    """Name the numbers in brackets as the table's note does."""
    said = model.source.brackets
    for values in model.terms.values():
        found = {mark: values.pop(mark) for mark in "([" if mark in values}
        for mark, value in found.items():
            only = next(iter(said.values())) if len(said) == len(found) == 1 else "bracket"
            values.setdefault(said.get(mark, only), value)


def decide_scale(model: Model, fitted: Fitted, names: Names | None) -> None:
    """Decide what a lone β is: psychologists mean a standardized one, and most others a raw one.

    The data tell, also of estimates that a note calls standardized. Without them a β is raw if it
    is above 1, or if a number in brackets goes with it.
    """
    key = "b" if model.has("b") else "beta"
    is_noted = names and "betas" in model.source.departures and not model.lists_intercept
    if model.has("b") == model.has("beta") or not (key == "beta" or is_noted):
        return
    sizes = [abs(magnitude(values[key])) for values in model.terms.values() if key in values]
    is_raw = max(sizes) > 1 or (model.has("bracket") and not is_noted)
    if names and names.table is not None:
        near, _ = _near(model.terms, key, fitted, names)
        is_raw = near["b"] >= near["beta"] if any(near.values()) else is_raw
    moves = {key: "b" if is_raw else "beta"}
    # Without data, the judge finds whether a beta is on the scale of its errors.
    moves |= {"lower": "beta_lower", "upper": "beta_upper"} if names and not is_raw else {}
    for label, values in model.terms.items():
        model.withhold(values, ("se", "bracket") if "lower" in moves else (), "raw or standardized")
        model.terms[label] = {moves.get(name, name): value for name, value in values.items()}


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
