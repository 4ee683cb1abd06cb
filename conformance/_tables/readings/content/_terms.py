"""One model's part of one row, in a table of coefficients."""

import re

from conformance._claims.tables._spelling import is_intercept
from conformance._claims.tables._statistics import OF_TERM
from conformance._claims.tables._vocabulary import SIGNED
from conformance._tables.grids._cells import Printed
from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import Token
from conformance._tables.readings.content._drafts import Model
from conformance._tables.readings.content._statements import with_stars

Keys = dict[int, str | None]
"""What each of a model's columns holds."""

OF_INTERCEPT = {"b", "se", "t", "z", "p", "lower", "upper", "f", "ss", "(", "["}
OF_SLOPES = (OF_TERM.keys() - OF_INTERCEPT - {"r", "ms"}) | {"zero_order"}
OF_TERMS = OF_INTERCEPT | OF_SLOPES
_MARKED = ("b", "beta", "se", "t", "z", "p", "lower", "upper")  # where stars may stand
_LOWER = {"lower", "beta_lower"}
OF_MODEL = {"r", "r2", "adj_r2", "r2_change", "f_change", "p_change", "model_f", "model_p"}


def read_term(row: Row, label: str, keys: Keys, model: Model, is_alone: bool) -> str | None:
    """Return the label under which the row is a term. A model `is_alone` if none is beside it."""
    cells = _cells(row, label, keys, is_alone)
    mine = {key: cells[j] for j, key in keys.items() if key and j in cells}
    _read_statistics(mine, label, model, has_changes="r2_change" in keys.values())
    if not label or not row.values or (mine and set(mine) <= OF_MODEL):
        model.hides_terms |= _hides_terms(row)
        return None
    if _has_no_estimate(row, mine, is_alone):
        return _without_estimate(label, model, is_alone)
    if not mine:
        model.hides_terms |= not is_alone and not cells
        model.terms.update({label: model.terms.get(label, {})} if is_alone else {})
        return None
    values = _values(mine, OF_INTERCEPT if is_intercept(label) else OF_TERMS)
    while set(values) & set(model.terms.get(label, ())) - {"df"}:
        label += "'"  # a level that two factors share
    model.untested |= {label} if row.has_stray_mark else set()
    model.terms[label] = values | model.terms.get(label, {})
    return label


def _cells(row: Row, label: str, keys: Keys, is_alone: bool) -> dict[int, Token]:
    """Return a row's cells, unless it has slipped: it has tests alone, or an interval astray."""
    cells = row.cells or (_short_row(row, label, keys) if is_alone else {})
    terms = [j for j, key in keys.items() if key in OF_TERMS]
    lacks_estimate = cells.keys() & terms and not cells.keys() & terms[:2]
    intervals = {keys.get(j) for j, token in cells.items() if token.bracket == "lower"}
    return {} if lacks_estimate or intervals & (OF_TERMS - _LOWER) else cells


def _read_statistics(cells: dict[str, Token], label: str, model: Model, has_changes: bool) -> None:
    """Read what stands beside a term but is of the whole model."""
    for key, token in cells.items():
        # Beside a change in R2, a plain F may be that of the model or that of the change.
        is_in_doubt = key.startswith("model_") and has_changes and model.block != "1"
        if key in OF_MODEL and token.kind == "number" and not is_in_doubt:
            values = with_stars(key.removeprefix("model_"), token)
            model.add(values)
            model.row_values.setdefault(label, {}).update(values)


def _hides_terms(row: Row) -> bool:
    is_answered = len(row.stub) > 1 and row.stub[-1].text.lower() in ("yes", "included")
    return is_answered or len(re.findall("[.,][0-9]", row.label)) > 1


def _without_estimate(label: str, model: Model, is_alone: bool) -> str | None:
    if is_intercept(label):  # a spreadsheet prints a zero for the constant that it has left out
        model.has_intercept = False
        return None
    model.unlisted += [label] if is_alone else []
    return label


def _values(cells: dict[str, Token], wanted: set[str]) -> dict[str, Printed]:
    numbers = {key: token for key, token in cells.items() if token.kind == "number"}
    values = {key: _signed(key, token) for key, token in numbers.items() if key in wanted}
    if "zero_order" in values:
        values["r"] = values.pop("zero_order")
    if "df" in values and values["df"].text != "1":
        del values["df"]  # the residual's, perhaps
    marks = (numbers[key].marks for key in _MARKED if key in numbers)
    return values | ({"stars": stars} if (stars := next(filter(None, marks), None)) else {})


def _signed(key: str, token: Token) -> Printed:
    """Accountants and spreadsheets write a negative number in brackets."""
    may_be_negative = key in SIGNED and token.bracket == "(" and token.value.text[0] not in "-<>"
    return token.value._replace(other=f"-{token.value.text}") if may_be_negative else token.value


def _short_row(row: Row, label: str, keys: Keys) -> dict[int, Token]:
    """Place the values of an intercept's row, which lacks the statistics of slopes."""
    places = [j for j, key in keys.items() if key in OF_INTERCEPT | {"df"}]
    if not (is_intercept(label) and len(places) == len(row.values)):
        places = [j for j, key in keys.items() if key not in OF_MODEL]
    fits = label and len(places) == len(row.values)
    return dict(zip(places, row.values, strict=True)) if fits else {}


def _has_no_estimate(row: Row, mine: dict[str, Token], is_alone: bool) -> bool:
    """Say whether a row is that of an aliased term or a reference level."""
    shown = list(mine.values()) if mine or not is_alone else row.values
    gaps = [token for token in shown if token.kind == "gap"]
    zeros = [token for token in shown if token.text == "0"]
    return bool(gaps) and len(gaps) + len(zeros) == len(shown)
