"""The economist's table: a column for each model, with a number in brackets by each estimate."""

import re
from dataclasses import dataclass

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._placer import Placer
from conformance._tables.grids._rows import ENDS, has_results, header_above
from conformance._tables.grids._scope import Kind, OutOfScope
from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import Token
from conformance._tables.grids._vocabulary import statistic
from conformance._tables.readings.content._brackets import LIKE_BRACKETS, name_like_brackets
from conformance._tables.readings.content._coefficients import factor_named
from conformance._tables.readings.content._drafts import Model, ReaderState
from conformance._tables.readings.content._specifications import (
    is_specification,
    read_specification,
)
from conformance._tables.readings.content._statements import share_count, with_stars
from conformance._tables.readings.content._titles import give_titles, is_numbering, numbered_extents

_WITH_BRACKETS = ("f", "r2")  # beside the label of another statistic, they show it to be a term
_OF_LEAST_SQUARES = {"r2", "adj_r2", "f", "sigma", "rmse"}


@dataclass
class _Entry:
    """An estimate or a statistic, with the brackets that follow it on its line."""

    token: Token
    beside: list[Token]


def _entries(row: Row) -> list[_Entry]:
    found: list[_Entry] = []
    for token in row.values:
        follows = token.kind == "df" or token.bracket or token.text == "(.)"
        if follows and found and (not _is_beneath(row) or token.bracket == "upper"):
            found[-1].beside.append(token)
        else:
            found.append(_Entry(token, []))
    return found


def _is_beneath(row: Row) -> bool:
    """Say whether a row holds only numbers in brackets."""
    numbers = [token for token in row.values if token.kind == "number" or token.text == "(.)"]
    return bool(numbers) and all(token.bracket or token.kind == "gap" for token in numbers)


def _has_brackets_beside(row: Row) -> bool:
    return any(entry.beside for entry in _entries(row))


def _filled(rows: list[Row], at: int) -> Row | None:
    """Return the next line that is neither blank nor a rule."""
    return next((row for row in rows[at + 1 : at + 5] if row.tokens), None)


def starts_at(rows: list[Row], at: int) -> bool:
    """Say whether this line is the first row of estimates."""
    row, below = rows[at], _filled(rows, at)
    if not row.stub or not row.values or row.rest or _is_beneath(row) or is_numbering(row):
        return False
    if below is None or statistic(row.label) or not (has_results(row) or has_results(below)):
        return False
    if _is_beneath(below) and not is_numbering(below):
        return True
    is_counted = any(statistic(other.label) == "n" for other in rows[at + 1 : at + 12])
    if _has_brackets_beside(row) and (is_counted or _has_brackets_beside(below)):
        return True
    above = header_above(rows, at, 0)
    return any(is_numbering(line) and len(line.tokens) > 1 for line in above[-2:])


def _body(rows: list[Row], at: int) -> list[Row]:
    body: list[Row] = []
    gap = 0
    for row in rows[at:]:
        if row.line.opens or row.line.is_stated != rows[at].line.is_stated:
            break
        if not row.tokens:
            gap += not (row.line.is_rule or row.line.is_stated)
            if gap > 2:
                break
            continue
        is_prose = len(row.rest) > 1 or ENDS.match(row.line.text)
        if not is_specification(row) and (is_numbering(row) or is_prose):
            break
        values = row.values
        ends_label = values[1:] and values[0].is_whole and values[1].apart and not values[0].apart
        body.append(row.shifted(1) if ends_label and row.stub else row)  # as in "Wave 2"
        gap = 0
    return body


def read_side_by_side(rows: list[Row], at: int, floor: int, state: ReaderState) -> int:
    """Read the table whose first row of estimates is `at`, and return the line after it."""
    header, body = header_above(rows, at, floor), _body(rows, at)
    if not body:
        return at + 1
    placer = _columns(header, body)
    models = [state.model("column b", at, str(j + 1)) for j in range(placer.count)]
    give_titles(header, placer.extents, models)
    _below_earlier_panel(models, at, state)
    label = factor = ""
    for j, row in enumerate(body):
        row.line.in_table = True
        if is_specification(row):
            read_specification(row, factor, placer, models)
        elif row.values:
            below = body[j + 1] if j + 1 < len(body) else None
            label = _read_row(row, below, label, placer, models)
            for model in models if factor else ():
                model.factors[label] = factor
        else:
            factor = factor_named(row.label)
    for model in models:
        model.has_brackets_below = 2 * sum(map(_is_beneath, body)) > len(model.terms)
    _finish(models, header, state)
    state.continues = False
    return body[-1].line.number + 1


def _below_earlier_panel(models: list[Model], at: int, state: ReaderState) -> None:
    """The panels of one table share its columns and its header."""
    drafts = (draft for draft in state.drafts if isinstance(draft, Model))
    above = [model for model in drafts if model.source is state.source and model.terms]
    for j, model in enumerate(models):
        model.column = above[0].column[0] if above else at, j
    for model, over in zip(models, above if state.panel else (), strict=False):
        model.headings = model.headings or over.headings


def _columns(header: list[Row], body: list[Row]) -> Placer:
    """Count the models, and find where each stands if the paste still shows that."""
    estimates = [
        [entry.token for entry in _entries(row)]
        for row in body
        if not (_is_beneath(row) or is_specification(row))
    ]
    count = max(map(len, estimates), default=1)
    titles = [numbered_extents(row) for row in header if is_numbering(row)]
    numbered = titles[-1] if titles and len(titles[-1]) >= count else None
    count = len(numbered) if numbered else count
    is_divided = body[0].line.is_divided  # then a header may have lost its first cell
    is_full = any(len(row) == count for row in estimates)
    return Placer.lined_up(count, body, estimates, None if is_divided and is_full else numbered)


def _placed(row: Row, placer: Placer) -> dict[int, _Entry]:
    if any(t.in_cell and t.left and t.values and not t.is_whole for t in row.stub):
        return {}  # words among its values have made some of them its label
    entries = _entries(row)
    cells = placer.place([entry.token for entry in entries])
    return dict(zip(cells, entries, strict=False))


def _read_row(row: Row, below: Row | None, label: str, placer: Placer, models: list[Model]) -> str:
    """Read one row, and return the label of the term that brackets below it would belong to."""
    cells = _placed(row, placer)
    if _is_beneath(row):
        _read_brackets(row, label, cells, models)
        return label
    has_brackets = any(token.bracket for token in row.values)
    label = row.label
    if below and _is_beneath(below):
        has_brackets, label = True, f"{label} {below.label}" if below.stub else label
    key = statistic(re.sub(r" \(df\b.*\)$", "", label))
    may_have_brackets = (key in _WITH_BRACKETS and label not in "fF") or "(df" in label
    if key and (may_have_brackets or not has_brackets):
        for j, entry in cells.items():
            _add_statistic(models[j], key, entry, row)
        return ""
    if not label or not _may_be_term(label, has_brackets, models):
        return ""
    for j, model in enumerate(models):
        model.hides_terms |= not cells
        if j in cells and cells[j].token.kind == "number":
            _add_term(model, label, cells[j], row)
    return label


def _may_be_term(label: str, has_brackets: bool, models: list[Model]) -> bool:
    """No term comes below the statistics, and none lacks the brackets that the others have."""
    rows = (values for model in models for values in model.terms.values())
    is_plain = all(values.keys() <= {"b", "stars"} for values in rows)
    is_like_the_rest = has_brackets or is_plain or is_intercept(label)
    return is_like_the_rest and not any(model.values for model in models)


def _add_term(model: Model, label: str, entry: _Entry, row: Row) -> None:
    token = entry.token
    model.terms[label] = {"b": token.value} | ({"stars": token.marks} if token.marks else {})
    model.untested |= {label} if row.has_stray_mark else set()
    _add_brackets(model, label, entry.beside)


def _read_brackets(row: Row, label: str, cells: dict[int, _Entry], models: list[Model]) -> None:
    holders = [j for j, model in enumerate(models) if label in (*model.terms, *model.unlisted)]
    if len(holders) == len(_entries(row)):
        cells = dict(zip(holders, _entries(row), strict=True))
    for j, entry in cells.items():
        _add_brackets(models[j], label, [entry.token, *entry.beside])


def _add_brackets(model: Model, label: str, found: list[Token]) -> None:
    if label not in model.terms:
        return
    values = model.terms[label]
    for token in found:
        if token.text in ("(.)", "(0)") and values["b"].text.strip("0.") == "":
            del model.terms[label]
            model.unlisted.append(label)
            return
        if token.bracket:
            keys = LIKE_BRACKETS if token.bracket == "(" else (token.bracket,)
            values.setdefault(next((k for k in keys if k not in values), keys[0]), token.value)
        if token.marks:
            values.setdefault("stars", token.marks)


def _add_statistic(model: Model, key: str, entry: _Entry, row: Row) -> None:
    if entry.token.kind != "number":
        return
    model.add(with_stars(key, entry.token))
    names = {"sigma": ("df_resid",), "f": ("df_model", "df_resid")}.get(key, ())
    # The degrees of freedom stand beside the statistic, or if all are equal, in its label.
    stated = [token for token in (*entry.beside, *row.stub) if token.kind == "df"]
    beside = entry.beside if row.label.endswith("(df)") else stated[:1]
    if len(counts := [value for token in beside for value in token.values]) == len(names):
        model.add(dict(zip(names, counts, strict=True)))


def _finish(models: list[Model], header: list[Row], state: ReaderState) -> None:
    linear = re.search(r"OLS|normal", " ".join(row.line.text for row in header))
    for model in () if linear or state.source.columns else models:
        if "loglik" in model.values and not model.values.keys() & _OF_LEAST_SQUARES:
            raise OutOfScope(Kind.LIKELIHOOD, "a likelihood, and no R2")
    shows_intercepts = any(model.lists_intercept for model in models)
    name_like_brackets(models)
    for model in models:
        model.has_intercept = model.lists_intercept if shows_intercepts else None
    share_count(models)
    state.block = None if len(models) > 1 else "1"
