"""From the drafts of paths, subsets and descriptives to claims."""

from dataclasses import replace
from typing import Any

from conformance._claims.tables._spelling import INTERCEPT, is_intercept
from conformance._tables.grids._tokens import magnitude
from conformance._tables.readings._formulas import Fitted, Given, Shown, resolve
from conformance._tables.readings._names import Names
from conformance._tables.readings._regressions import Claim, shared_options
from conformance._tables.readings.content._drafts import Descriptives, Model, Selection
from modern._internals import parse

_CHOICES = ("set", "added", "removed", "stop")
_NAMING = ("set", "model", "added", "removed", "start", "include")


def selection_claim(
    draft: Selection, after: Model | None, names: Names | None, given: Given
) -> Claim | None:
    """Return the claim of a path or a table of subsets. `after` is the next model in the paste."""
    _complete(draft, after)
    draft.source.check_scope()
    if names is None:
        fitted = Fitted({}, {})
    else:
        shown = _shown(draft)
        fitted = resolve(shown, names, given)
        if len(fitted.keys) < len(shown.labels):
            return None  # the coding of a factor is in doubt
    known = draft.source.knows_candidates or given.formula or _uses_every_column(fitted, names)
    places = {}
    for kind in draft.printed.keys() & {"steps", "rows"}:
        for j, item in enumerate(draft.printed[kind], 1):
            if where := item.pop("places", None):
                places[f"{kind}[{j}].{next(key for key in _CHOICES if key in item)}"] = where
    claim = {"method": draft.method, **fitted.options, **_renamed(draft.options, fitted.keys)}
    claim |= {} if known else {"complete": False}
    claim["reading"] = "layout" if draft.is_output else "guessed"
    printed = _renamed(draft.printed, fitted.keys)
    return claim | shared_options(draft.source) | {"printed": printed, "places": places}


def _complete(draft: Selection, after: Model | None) -> None:
    """Take what a path does not say from the final model, which is printed after it."""
    source = draft.source
    if after and after.source is source and "from" in draft.options:
        draft.candidates = list(dict.fromkeys([*after.slopes, *draft.candidates]))
    if start := draft.options.pop("from", None):
        draft.options["start"] = draft.candidates if start == "full" else []
    formulas = ["".join((item.source.formula or "").split()) for item in (draft, after) if item]
    if after and draft.method == "stepwise" and formulas[0] == formulas[1] != "":
        source.weights, source.where = after.source.weights, after.source.where


def _shown(draft: Selection) -> Shown:
    source, widths = draft.source, None
    labels = list(draft.candidates)
    if draft.method == "stepwise":
        source = replace(source, formula=None)
        moves = [
            move for step in draft.printed["steps"] for move in step.get("candidates", {}).items()
        ]
        widths = {name: magnitude(values["df"]) for name, values in moves if "df" in values}
    elif not labels:
        rows = draft.printed["rows"]
        labels = list(dict.fromkeys(name for row in rows for name in row.get("model", ())))
        return Shown(source, labels, keeps_dot=True)
    intercept = source.intercept is not False and "intercept = F" not in source.command
    return Shown(source, labels, intercept=intercept, widths=widths)


def _uses_every_column(fitted: Fitted, names: Names | None) -> bool:
    if names is None:
        return True
    used = parse(fitted.options["formula"], names.columns).variables
    return all(name in used or names.is_text(name) for name in names.columns)


def _renamed(value: Any, keys: dict[str, str], within: str = "") -> Any:
    """Put the names of the data for those of the paste."""
    if isinstance(value, dict):
        named = within in ("candidates", "terms")
        return {
            (_name(key, keys) if named else key): _renamed(item, keys, "" if named else key)
            for key, item in value.items()
        }
    if type(value) is list:
        return [_renamed(item, keys, within) for item in value]
    return _name(value, keys) if within in _NAMING else value


def _name(label: str, keys: dict[str, str]) -> str:
    return keys.get(label, INTERCEPT if is_intercept(label) else label)


def descriptives_claim(draft: Descriptives, names: Names | None, given: Given) -> Claim | None:
    """Return the claim of those variables that the data have."""
    printed: dict[str, Any] = {}
    for (key, *labels), value in draft.values.items():
        found = [_numeric(label, names) for label in labels]
        if all(found):
            holder = printed.setdefault(key, {})
            holder = holder.setdefault(found[0], {}) if found[1:] else holder
            holder.setdefault(found[-1], value)
    if not printed:
        return None
    options = {"where": given.where} if given.where and names else {}
    options |= shared_options(draft.source)
    return {"method": "descriptives", **options, "reading": "guessed", "printed": printed}


def _numeric(label: str, names: Names | None) -> str | None:
    if names is None:
        return label
    name = names.variable(label)
    return None if name is None or names.is_text(name) else name
