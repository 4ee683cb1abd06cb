"""The economist's table: a column for each model, with a number in brackets by each estimate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._placer import Extent, Placer
from conformance._tables.grids._rows import ENDS, has_results
from conformance._tables.grids._scope import Kind, OutOfScope
from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import Token, overlap, phrases, words
from conformance._tables.grids._vocabulary import plain, statistic
from conformance._tables.readings.content._drafts import Model, ReaderState
from conformance._tables.readings.content._errors import errors_named
from conformance._tables.readings.content._statements import share_count, with_stars

_OF_LEAST_SQUARES = {"r2", "adj_r2", "f", "sigma", "rmse"}
_NUMBERING = re.compile(r"(?i)(?:variables?|predictors?)?(?: ?(?:\(\d+\)|model ?\d+|est\d+))+")
_ANSWER = re.compile(r"(?i)yes|no|y|n|x|✓|✔|included")
_ESTIMATORS = r"[ow]ls|b|se|bse|bt|coef\w*|estimates?|beta|variables?|dependentvariables?|i+|"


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
    numbers = [each for each in row.values if each.kind == "number" or each.text == "(.)"]
    return bool(numbers) and all(each.bracket or each.kind == "gap" for each in numbers)


def _is_numbering(row: Row) -> bool:
    return bool(_NUMBERING.fullmatch(row.text))


def _filled(rows: list[Row], at: int) -> Row | None:
    """Return the next line that is neither blank nor a rule."""
    return next((row for row in rows[at + 1 : at + 5] if row.tokens), None)


def starts_at(rows: list[Row], at: int) -> bool:
    """Say whether this line is the first row of estimates."""
    row, below = rows[at], _filled(rows, at)
    if not row.stub or not row.values or row.rest or _is_beneath(row) or _is_numbering(row):
        return False
    if below is None or statistic(row.label) or not (has_results(row) or has_results(below)):
        return False
    inline = [each for each in (row, below) if any(e.beside for e in _entries(each))]
    if (_is_beneath(below) and not _is_numbering(below)) or len(inline) == 2:
        return True
    above = _header(rows, at, 0)
    return any(_is_numbering(each) and len(each.tokens) > 1 for each in above[-2:])


def _header(rows: list[Row], at: int, floor: int) -> list[Row]:
    found: list[Row] = []
    for row in reversed(rows[max(floor, at - 10) : at]):
        is_gap = not row.line.printed.strip() and not row.line.is_stated
        if has_results(row) or row.line.opens or (found and is_gap):
            break
        if row.tokens:
            found.insert(0, row)
    return found


def _body(rows: list[Row], at: int) -> list[Row]:
    body: list[Row] = []
    gap = 0
    for row in rows[at:]:
        if row.line.opens or row.line.is_stated != rows[at].line.is_stated:
            break
        if not row.tokens:
            gap += not row.line.is_rule
            if gap > 2:
                break
            continue
        prose = len(row.rest) > 1 or ENDS.match(row.line.text)
        if _is_numbering(row) or (prose and not _answers(row)):
            break
        if not row.values and not _answers(row) and not _names_errors(row):
            below = _filled(rows, row.line.number)
            if not below or not below.values or _is_numbering(below) or len(row.stub) > 6:
                break
        body.append(row)
        gap = 0
    return body


def _answers(row: Row) -> list[Token]:
    """Return the cells of a row such as "Controls  No  Yes"."""
    found = row.tokens
    count = next((j for j, t in enumerate(reversed(found)) if not _ANSWER.fullmatch(t.text)), 0)
    return found[len(found) - count :]


def _names_errors(row: Row) -> bool:
    return bool(re.match(r"(?i)(std\.? ?errors|vcov|s\.?e\.? type)\b", row.text))


def read_side_by_side(rows: list[Row], at: int, floor: int, state: ReaderState) -> int:
    """Read the table whose first row of estimates is `at`, and return the line after it."""
    header, body = _header(rows, at, floor), _body(rows, at)
    if not body:
        return at + 1
    placer = _columns(header, body)
    if any(model.terms for model in state.group.values()) and not state.continues:
        state.begin()
    above = [
        each for each in state.drafts if isinstance(each, Model) and each.source is state.source
    ]
    models = [state.model("column b", at, str(j + 1)) for j in range(placer.count)]
    for j, model in enumerate(models):
        model.column = above[0].column[0] if above else at, j
    _head(header, placer.extents, models)
    for model, over in zip(models, above if state.panel else (), strict=False):
        model.headings = model.headings or over.headings  # panels share one header
    label = factor = ""
    for j, row in enumerate(body):
        if _answers(row) or _names_errors(row):
            _read_words(row, models)
        elif row.values:
            below = body[j + 1] if j + 1 < len(body) else None
            label = _read_row(row, below, label, placer, models)
            for model in models if factor else ():
                model.factors[label] = factor
        else:
            factor = re.sub(r":$| *\(.*\)$", "", row.label)
    _finish(models, header, state)
    state.continues = False
    return body[-1].line.number + 1


def _columns(header: list[Row], body: list[Row]) -> Placer:
    """Count the models, and find where each stands if the paste still shows that."""
    estimates = [[each.token for each in _entries(row)] for row in body if not _is_beneath(row)]
    count = max(map(len, estimates))
    titles = [_model_titles(row) for row in header if _is_numbering(row)]
    numbered = titles[-1] if titles and len(titles[-1]) >= count else None
    count = len(numbered) if numbered else count
    is_divided = body[0].line.is_divided  # then a header may have lost its first cell
    is_full = any(len(row) == count for row in estimates)
    return Placer.lined_up(count, body, estimates, None if is_divided and is_full else numbered)


def _model_titles(row: Row) -> list[Extent]:
    found = row.tokens
    return [
        (found[j - 1].left if j and found[j - 1].text.lower() == "model" else t.left, t.right)
        for j, t in enumerate(found)
        if re.search(r"\d", t.text)
    ]


def _placed(row: Row, placer: Placer) -> dict[int, _Entry] | None:
    entries = _entries(row)
    cells = placer.place([entry.token for entry in entries])
    return dict(zip(cells, entries, strict=True)) if cells else None


def _read_row(row: Row, below: Row | None, label: str, placer: Placer, models: list[Model]) -> str:
    """Read one row, and return the label of the term that brackets below it would belong to."""
    cells = _placed(row, placer)
    if _is_beneath(row):
        holders = [j for j, model in enumerate(models) if label in (*model.terms, *model.unlisted)]
        if len(holders) == len(_entries(row)):
            cells = dict(zip(holders, _entries(row), strict=True))
        for j, entry in (cells or {}).items():
            _add_brackets(models[j], label, [entry.token, *entry.beside])
        return label
    bracketed = bool(below and _is_beneath(below))
    label = row.label + (f" {below.label}" if below and bracketed and _wraps(below) else "")
    inline = any(each.bracket for each in row.values)
    plain_table = not any(
        len(values.keys() - {"b", "stars"}) for m in models for values in m.terms.values()
    )
    key = _statistic(label)
    if key and not ((bracketed or inline) and (key not in ("f", "r2") or label in "fF")):
        for j, entry in (cells or {}).items():
            _add_statistic(models[j], key, entry, row)
        return ""
    closed = any(model.values for model in models)
    if not label or closed or not (bracketed or inline or plain_table or is_intercept(label)):
        return ""
    for j, model in enumerate(models):
        model.hides_terms |= cells is None
        if cells and j in cells and cells[j].token.kind == "number":
            token = cells[j].token
            model.terms[label] = {"b": token.value}
            model.terms[label] |= {"stars": token.marks} if token.marks else {}
            _add_brackets(model, label, cells[j].beside)
    return label


def _wraps(below: Row) -> bool:
    return bool(below.stub) and plain(below.label) not in ("se", "stderror", "t", "p", "ci")


def _statistic(label: str) -> str | None:
    label = re.sub(r" \(df ?=.*\)$", "", label)
    if re.fullmatch(r"F ?\(.*\)", label):
        return "f"
    return "p" if plain(label) in ("probf", "pvaluef") else statistic(label)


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
            values.setdefault(token.bracket, token.value)
        if token.marks:
            values.setdefault("stars", token.marks)


def _add_statistic(model: Model, key: str, entry: _Entry, row: Row) -> None:
    if entry.token.kind != "number":
        return
    model.add(with_stars(key, entry.token))
    names = {"sigma": ("df_resid",), "f": ("df_model", "df_resid")}.get(key, ())
    # With one model, or equal degrees of freedom, stargazer may print them in the label.
    for token in (*entry.beside, *row.stub):
        if token.text.startswith("(df") and len(token.values) == len(names):
            model.add(dict(zip(names, token.values, strict=True)))


def _read_words(row: Row, models: list[Model]) -> None:
    if _names_errors(row):
        cells = [words(each) for each in phrases(row.tokens)][1:]
        for j, model in enumerate(models):
            named = errors_named(cells[j]) if len(cells) == len(models) else "unstated"
            model.errors = named or ("classical" if "IID" in cells[j] else "unstated")
        return
    answers = _answers(row)
    kind = "clustered" if "luster" in row.label else errors_named(row.text)
    for j, model in enumerate(models):
        if len(answers) != len(models) or answers[j].text.lower() not in ("no", "n"):
            model.errors = kind or model.errors
            model.hides_terms |= not kind


def _head(header: list[Row], extents: Sequence[Extent] | None, models: list[Model]) -> None:
    """Give each model the words above its column."""
    for row in header:
        row.line.describe()
        if _is_numbering(row):
            continue
        found = [each for each in row.tokens if not re.fullmatch("I+|[-─]+", each.text)]
        if extents:
            found = [each for each in found if each.right > extents[0][0] - 8 * (not each.in_cell)]
        titles = phrases(found)
        if len(found) == len(models) and len(titles) < len(found):
            titles = [[each] for each in found]
        for model, title in zip(models, _spread(titles, extents, len(models)), strict=False):
            if not re.fullmatch(_ESTIMATORS, plain(title)):
                model.headings.append(title)
            elif plain(title) in ("bse", "bt"):
                model.source.brackets["("] = plain(title)[1:]
    kinds = [
        errors_named(" ".join(model.headings).replace("luster", "lustered ")) for model in models
    ]
    for j, model in enumerate(models):
        model.title = f"Column {j + 1}" if len(models) > 1 else ""
        model.errors = kinds[j] or ("unstated" if any(kinds) else None)


def _spread(titles: list[list[Token]], extents: Sequence[Extent] | None, count: int) -> list[str]:
    """Return a title for each column, where one title may be centred over several."""
    if len(titles) == count or not titles:
        return [words(each) for each in titles]
    if not extents or len(titles) > count:
        return [words(titles[0])] * count if len(titles) == 1 else []
    if titles[0][0].in_cell and all(t[0].right == t[0].left + 1 for t in titles):
        starts = [[each for each in titles if each[0].left < right] for _, right in extents]
        return [words(each[-1]) if each else "" for each in starts]
    spread: list[str] = []
    for k, title in enumerate(titles):
        first, middle = len(spread), title[0].left + title[-1].right
        ends = range(first, count - (len(titles) - k - 1)) if k + 1 < len(titles) else [count - 1]
        last = min(ends, key=lambda j: abs(extents[first][0] + extents[j][1] - middle))
        if not overlap((extents[first][0], extents[last][1]), (title[0].left, title[-1].right)):
            return []
        spread += [words(title)] * (last - first + 1)
    return spread


def _finish(models: list[Model], header: list[Row], state: ReaderState) -> None:
    linear = re.search(r"OLS|normal", " ".join(row.line.text for row in header))
    for model in () if linear or state.source.columns else models:
        if "loglik" in model.values and not model.values.keys() & _OF_LEAST_SQUARES:
            raise OutOfScope(Kind.LIKELIHOOD, "a likelihood, and no R2")
    shows_intercepts = any(model.lists_intercept for model in models)
    if any("β" in row.text.split() for row in header):
        state.source.scale = state.source.scale or "unsure"
    for model in models:
        model.has_intercept = model.lists_intercept if shows_intercepts else None
    share_count(models)
    state.block = None if len(models) > 1 else "1"
