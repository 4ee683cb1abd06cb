"""Tables with a row for each term: of one model, of steps one below another, or side by side."""

import re

from conformance._claims.tables._spelling import is_intercept
from conformance._claims.tables._statistics import OF_TERM
from conformance._claims.tables._vocabulary import SIGNED
from conformance._tables.grids._cells import Printed
from conformance._tables.grids._headings import level
from conformance._tables.grids._placer import Placer, is_aligned
from conformance._tables.grids._table import Row, Table
from conformance._tables.grids._tokens import Token, printed, words
from conformance._tables.grids._vocabulary import heading, statistic
from conformance._tables.readings.content._columns import column_groups, group_titles
from conformance._tables.readings.content._drafts import Model, ReaderState
from conformance._tables.readings.content._errors import errors_named
from conformance._tables.readings.content._statements import share_count, with_stars

_OF_INTERCEPT = {"b", "se", "t", "z", "p", "lower", "upper", "f", "ss", "(", "["}
_OF_SLOPES = (OF_TERM.keys() - _OF_INTERCEPT - {"r", "ms"}) | {"zero_order"}
_OF_TERMS = _OF_INTERCEPT | _OF_SLOPES
_LOWER = {"lower", "beta_lower"}
_OF_MODEL = {"r", "r2", "adj_r2", "r2_change", "f_change", "p_change", "model_f", "model_p"}
_ONLY_PROGRAMS = re.compile(r"(?:Pr?|Prob) ?\(?> ?¦|t-ratio|std\.error|Parameter Estimate")
_CORRECTED = re.compile(r"(?i)\bq\b|FDR|adj|correct|holm|bonferroni")
_COEFFICIENT = re.compile(r"(?i)[βß]|beta|coef|slope|\bb\d?\b")
BLOCK = re.compile(r"(?i)\(?(?:(?:model|step|block) ?|[HM](?=[₀-₉]))([0-9₀-₉]+|[IVX]+)\b[.:)]*\s*")


def is_coefficients(table: Table) -> bool:
    keys = set(table.keys)
    if keys & {"b", "beta"}:
        return True
    more = {"se", "t", "z", "p", "lower", "upper", "vif", "tolerance", "df"} | _OF_SLOPES
    return keys - {None, "unused"} <= more and bool(keys & (more - {"df"}))


def read_coefficients(table: Table, state: ReaderState) -> None:
    groups = column_groups(table)
    rows = labelled(table)
    if not set(table.keys) & {"b", "beta"} and not _continues(table, rows, state):
        return
    names = _names(table, groups)
    part = "column " + next(key for key in table.keys if key in _OF_TERMS - {"df"})
    models: list[Model] = []
    block, opened, factor = state.block or "1", None, ""
    if state.continues and state.group:
        block = list(state.group)[-1]
    for row, label, step in rows:
        if not step and models and is_intercept(label) and list(models[-1].terms)[:1] == [label]:
            names = [str(len(models) + j) for j in range(1, len(groups) + 1)]  # of the next models
            step = names[0]
        block = step or block
        if opened != block:
            opened, blocks = block, names if len(groups) > 1 else [block]
            models += [_open(table, state, part, row, each, bool(step)) for each in blocks]
            state.block = block if len(groups) == 1 else None
        current = models[-len(groups) :]
        factor = factor if row.values else factor_named(label)
        if not label and row.values and all(token.bracket in ("(", "[") for token in row.values):
            _add_to_last_term(table, row, groups, current)
        elif not _statistic_row(table, row, label, groups, current):
            for keys, model in zip(groups, current, strict=True):
                own = row.labels.get(min(keys), label)
                if (term := _term_row(row, own, keys, model, len(groups) == 1)) and factor:
                    model.factors[term] = factor
        state.advance(row.line.number)
    _finish(table, groups, models, state)
    state.continues = False


def factor_named(subheading: str) -> str:
    """Return the name in "Sex (ref. male):" or in "factor(cyl)"."""
    return re.sub(r"^(?:as\.)?factor\((.*)\)$|:$| *\(.*\)$", r"\1", subheading)


def _names(table: Table, groups: list[dict[int, str | None]]) -> list[str]:
    found = [match[1] for match in BLOCK.finditer(table.header_text)]
    return found if len(set(found)) == len(groups) else [str(j + 1) for j in range(len(groups))]


def labelled(table: Table) -> list[tuple[Row, str, str | None]]:
    """Return each row with the label of its term, and the step that it opens."""
    stubs = {each.key for each in table.stubs}
    firsts = [row.stub[0].text.rstrip(".") for row in table.rows if row.stub and row.values]
    counts = ([str(first + j) for j in range(len(firsts))] for first in (0, 1))
    counted = "model" not in stubs and firsts in counts  # the row numbers of a data frame
    found: list[tuple[Row, str, str | None]] = []
    for row in table.rows:
        stub, step = row.stub, None
        if opening := _opening(table, row):
            step, label = opening[1], words(stub)[opening.end() :]
        else:
            if "model" in stubs and stub and stub[0].is_whole:
                step, stub = stub[0].text, stub[1:]
            stub = stub[1:] if counted else stub
            label = words(stub[:1] if "label" in stubs else stub)
        found.append((row, label if row.term is None else row.term, step))
    return found


def _opening(table: Table, row: Row) -> re.Match[str] | None:
    """Find "Step 2" at the start of a row, unless it is the label of a term, as "block2" may be."""
    opening = BLOCK.match(row.label if row.cells else row.text)
    first = next(j for j, key in enumerate([*table.keys, "b"]) if key in _OF_TERMS | {"beta_in"})
    if not opening or first not in row.cells:
        return opening
    return opening if opening[0].endswith(" ") and "×" not in row.label else None


def _continues(table: Table, rows: list[tuple[Row, str, str | None]], state: ReaderState) -> bool:
    """Say whether a table without estimates has more on a model: wrapped columns, or intervals."""
    labels = {label for row, label, _ in rows if row.cells and label != "Mean VIF"}
    model = state.group.get(state.block or "1")
    if model and labels and labels <= {*model.terms, *model.unlisted}:
        return True
    if set(table.keys) <= {"vif", "tolerance"} and labels and not (model and model.terms):
        fits = [each for each in state.drafts if isinstance(each, Model) and each.terms]
        if fits and labels <= set(fits[-1].terms) and not fits[-1].has("vif"):
            state.source, state.group = fits[-1].source, {"1": fits[-1]}
            return True
    if table.keys == ["lower", "upper"] and any(map(is_intercept, labels)):
        if model and model.terms:
            state.begin()
        return True
    return table.keys == ["lower", "upper"] and not model and bool(state.source.name)


def _open(table: Table, state: ReaderState, part: str, row: Row, block: str, named: bool) -> Model:
    if block in state.group and state.group[block].by_term:  # SAS's tests come before its estimates
        state.begin(state.source.same_fit())
    model = state.model(part, row.line.number, block)
    if named and (opening := BLOCK.match(row.text)):
        model.title = opening[0].strip(" .:()")
    model.level = level(table.columns) or model.level
    return model


def _add_to_last_term(
    table: Table, row: Row, groups: list[dict[int, str | None]], models: list[Model]
) -> None:
    """Read numbers in brackets below the estimates. A note may say what they are."""
    for j, token in _by_model(table, row.values, groups).items():
        if models[j].terms:
            next(reversed(models[j].terms.values())).setdefault(token.bracket, token.value)


def _by_model(
    table: Table, numbers: list[Token], groups: list[dict[int, str | None]]
) -> dict[int, Token]:
    """Place the numbers of a row that has at most one for each model."""
    extents = [(table.columns[min(keys)].left, table.columns[max(keys)].right) for keys in groups]
    return Placer(len(groups), extents if is_aligned(table.rows) else None).place(numbers)


def _statistic_row(
    table: Table, row: Row, label: str, groups: list[dict[int, str | None]], models: list[Model]
) -> bool:
    """Read a row such as "R2  .25  .31", if it is one."""
    numbers = [each for each in row.values if each.kind == "number"]
    key = statistic(label)
    wide = table.widest > len(groups)
    if not key or len(numbers) > len(groups) or not (wide or len(label) > 1 or label in "NnF"):
        return label == "Mean VIF" or (not key and wide and _is_no_term(row, label, groups))
    for j, token in _by_model(table, numbers, groups).items():
        models[j].add(with_stars(key, token))
    return True


def _is_no_term(row: Row, label: str, groups: list[dict[int, str | None]]) -> bool:
    """A lone number beside an unknown label is some other statistic."""
    lone = all(len(row.cells.keys() & each) < 2 for each in groups) if row.cells else False
    numbers = bool(row.values) and all(each.kind == "number" for each in row.values)
    of_model = any(each.get(j) in _OF_MODEL for each in groups for j in row.cells)
    return numbers and (lone or len(row.values) == 1) and not (of_model or is_intercept(label))


def _term_row(
    row: Row, label: str, keys: dict[int, str | None], model: Model, alone: bool
) -> str | None:
    """Read one model's part of a row, and return the label under which it has a term."""
    cells = row.cells or (_short_row(row, label, keys) if alone else {})
    terms = [j for j, key in keys.items() if key in _OF_TERMS]
    if cells.keys() & terms and not cells.keys() & terms[:2]:
        cells = {}  # tests with no estimate: the row has slipped
    if any(t.bracket == "lower" and keys.get(j) in _OF_TERMS - _LOWER for j, t in cells.items()):
        cells = {}  # an interval, where a single number is due
    mine = {key: cells[j] for j, key in keys.items() if key and j in cells}
    numbers = {key: token for key, token in mine.items() if token.kind == "number"}
    for key in (each for each in numbers if each in _OF_MODEL):
        if key.startswith("model_") and "r2_change" in keys.values() and model.block != "1":
            continue  # is a plain F that of the model, or of the change?
        values = with_stars(key.removeprefix("model_"), numbers[key])
        model.add(values)
        model.row_values.setdefault(label, {}).update(values)
    if re.match(r"(?i)\W*(\d\d ?% ?)?(CI\b|conf\w* int)", label):
        return None  # the intervals of the row above, which we do not place
    if not label or not row.values or (mine and set(mine) <= _OF_MODEL):
        answered = len(row.stub) > 1 and row.stub[-1].text.lower() in ("yes", "included")
        unread = len(re.findall("[.,][0-9]", row.label)) > 1
        model.hides_terms |= bool(answered or unread)
        return None
    if _has_no_estimate(row, mine, alone):
        if is_intercept(label):  # Excel prints a zero for the constant that it has left out
            model.has_intercept = False
            return None
        model.unlisted += [label] if alone else []
        return label
    if not mine:
        model.hides_terms |= not alone and not cells
        model.terms.update({label: model.terms.get(label, {})} if alone else {})
        return None
    wanted = _OF_INTERCEPT if is_intercept(label) else _OF_TERMS
    values = {key: _signed(key, token) for key, token in numbers.items() if key in wanted}
    if "zero_order" in values:
        values["r"] = values.pop("zero_order")
    if values.get("df", Printed("1", (0, 0, 0))).text != "1":
        del values["df"]  # the residual's, perhaps
    starred = (numbers[key].marks for key in ("b", "beta", "se", "t", "z", "p") if key in numbers)
    if stars := next(filter(None, starred), None):
        values["stars"] = stars
    while set(values) & set(model.terms.get(label, ())) - {"df"}:
        label += "'"  # a level that two factors share
    model.untested |= {label} if row.has_stray_mark else set()
    model.terms[label] = values | model.terms.get(label, {})
    return label


def _signed(key: str, token: Token) -> Printed:
    """Accountants and spreadsheets write a negative number in brackets."""
    may_be_negative = key in SIGNED and token.bracket == "(" and token.value.text[0] not in "-<>"
    return token.value._replace(other=f"-{token.value.text}") if may_be_negative else token.value


def _short_row(row: Row, label: str, keys: dict[int, str | None]) -> dict[int, Token]:
    """Place the values of an intercept's row, which lacks the statistics of slopes."""
    places = [j for j, key in keys.items() if key in _OF_INTERCEPT | {"df"}]
    if not (is_intercept(label) and len(places) == len(row.values)):
        places = [j for j, key in keys.items() if key not in _OF_MODEL]
    fits = label and len(places) == len(row.values)
    return dict(zip(places, row.values, strict=True)) if fits else {}


def _has_no_estimate(row: Row, mine: dict[str, Token], alone: bool) -> bool:
    """Say whether a row is that of an aliased term or a reference level."""
    shown = list(mine.values()) if mine or not alone else row.values
    gaps = [each for each in shown if each.kind == "gap"]
    zeros = [each for each in shown if each.text == "0"]
    return bool(gaps) and len(gaps) + len(zeros) == len(shown)


def _finish(
    table: Table, groups: list[dict[int, str | None]], models: list[Model], state: ReaderState
) -> None:
    header, source = table.header_text, state.source
    source.is_output |= bool(_ONLY_PROGRAMS.search(header))
    if "b" not in table.keys and re.search(r"(?i)\b(standardi[sz]ed|std\.? (β|beta))", header):
        source.scale = "beta"
    used = {j for keys in groups for j, key in keys.items() if key}
    for j, column in enumerate(table.columns):
        if j not in used:  # what its heading says is not about the other columns
            header = header.replace(column.text, "")
            source.explained |= {"corrected"} if _CORRECTED.search(column.text) else set()
    if (kind := errors_named(header)) and source.errors in (None, "unstated"):
        source.errors = kind
    named = [each.text for each in table.columns if each.key in ("b", "beta")]
    stub = [
        each.text for each in table.stubs[:1] if not heading(each.text)
    ]  # it may be the response
    titles = group_titles(table, len(groups))
    for j, model in enumerate(models):
        model.estimate_heading = named[j % len(groups)] if len(named) == len(groups) else ""
        model.is_named |= any(_COEFFICIENT.search(each) for each in named)
        model.headings = [*stub, *model.headings, *titles[j : j + 1]]
        if not model.column[0]:
            model.column = table.rows[0].line.number, j % len(groups)
    if re.search(r"(?i)bootstrap", header):
        source.departures |= {"resampled", "other tests"}
    _df_in_headings(table, models)
    if len(models) > 1:
        state.block = None
        share_count(models)
        if len(groups) == 1:
            _cumulate(models)


def _df_in_headings(table: Table, models: list[Model]) -> None:
    """Read "t(406)" over each model."""
    line = table.header[-1].line
    found = list(re.finditer(r"\bt ?\((\d+)\)", line.text))
    for model, match in zip(models, found, strict=True) if len(found) == len(models) else ():
        model.add({"df_resid": printed(line, *match.span(1))})


def _cumulate(models: list[Model]) -> None:
    """Read steps that list only the variables which they add."""
    slopes = [set(model.slopes) for model in models]
    steps = all(model.title.lower().startswith(("step", "block")) for model in models)
    if not steps or sum(map(len, slopes)) != len(set().union(*slopes)):
        return
    entered: list[str] = []
    for model in models:
        own = list(model.terms)
        if model is not models[-1]:
            model.step_estimates, model.terms = model.terms, {label: {} for label in own}
        model.terms = {label: {} for label in entered} | model.terms
        entered += own
