"""Tables with a row for each term: of one model, of steps one below another, or side by side."""

import re

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._headings import level
from conformance._tables.grids._placer import Extent, Placer, is_aligned
from conformance._tables.grids._table import Row, Table
from conformance._tables.grids._tokens import Token, printed, words
from conformance._tables.grids._vocabulary import heading, statistic
from conformance._tables.readings.content._columns import column_groups
from conformance._tables.readings.content._drafts import Model, ReaderState, Source
from conformance._tables.readings.content._errors import errors_named
from conformance._tables.readings.content._statements import share_count, with_stars
from conformance._tables.readings.content._terms import (
    OF_MODEL,
    OF_SLOPES,
    OF_TERMS,
    Keys,
    read_term,
)
from conformance._tables.readings.content._titles import titles_over

_ONLY_PROGRAMS = re.compile(r"(?:Pr?|Prob) ?\(?> ?¦|t-ratio|std\.error|Parameter Estimate")
_CORRECTED = re.compile(r"(?i)\bq\b|FDR|adj|correct|holm|bonferroni")
_COEFFICIENT = re.compile(r"(?i)[βß]|beta|coef|slope|\bb\d?\b")
BLOCK = re.compile(r"(?i)\(?(?:(?:model|step|block) ?|[HM](?=[₀-₉]))([0-9₀-₉]+|[IVX]+)\b[.:)]*\s*")


def is_coefficients(table: Table) -> bool:
    keys = set(table.keys)
    if keys & {"b", "beta"}:
        return True
    more = {"se", "t", "z", "p", "lower", "upper", "vif", "tolerance", "df"} | OF_SLOPES
    return keys - {None, "unused"} <= more and bool(keys & (more - {"df"}))


def read_coefficients(table: Table, state: ReaderState) -> None:
    groups = column_groups(table)
    rows = labelled(table)
    if not set(table.keys) & {"b", "beta"} and not _continues(table, rows, state):
        return
    names = _names(table, groups)
    part = "column " + next(key for key in table.keys if key in OF_TERMS - {"df"})
    models: list[Model] = []
    block, opened, factor = state.block or "1", None, ""
    for row, label, step in rows:
        if not step and models and is_intercept(label) and list(models[-1].terms)[:1] == [label]:
            names = [str(len(models) + j) for j in range(1, len(groups) + 1)]  # of the next models
            step = names[0]
        block = step or block
        if opened != block:
            opened, blocks = block, names if len(groups) > 1 else [block]
            models += [_open(table, state, part, row, name, bool(step)) for name in blocks]
            state.block = block if len(groups) == 1 else None
        factor = factor if row.values else factor_named(label)
        _read_row(table, row, label, factor, groups, models[-len(groups) :])
        state.advance(row.line.number)
    _finish(table, groups, models, state)
    state.continues = False


def _read_row(
    table: Table, row: Row, label: str, factor: str, groups: list[Keys], models: list[Model]
) -> None:
    if not label and row.values and all(token.bracket in ("(", "[") for token in row.values):
        # These are of the estimates above them. A note may say what they are.
        for j, token in _by_model(table, row.values, groups).items():
            next(reversed(models[j].terms.values()), {}).setdefault(token.bracket, token.value)
    elif not _statistic_row(table, row, label, groups, models):
        for keys, model in zip(groups, models, strict=True):
            own = _crossed(factor, row.labels.get(min(keys), label))
            if (term := read_term(row, own, keys, model, len(groups) == 1)) and factor:
                model.factors[term] = factor


def _crossed(factor: str, label: str) -> str:
    """Below "a * b", the row "yes * high" is the term of those two levels."""
    names, levels = (re.split(r" [*×] ", text) for text in (factor, label))
    if not len(names) == len(levels) > 1:
        return label
    pairs = zip(names, levels, strict=True)
    return " × ".join(name if name == level else f"{name}={level}" for name, level in pairs)


def factor_named(subheading: str) -> str:
    """Return the name in "Sex (ref. male):" or in "factor(cyl)"."""
    return re.sub(r"^(?:as\.)?factor\((.*)\)$|:$| *\(.*\)$", r"\1", subheading)


def _names(table: Table, groups: list[Keys]) -> list[str]:
    found = [match[1] for match in BLOCK.finditer(table.header_text)]
    return found if len(set(found)) == len(groups) else [str(j + 1) for j in range(len(groups))]


def labelled(table: Table) -> list[tuple[Row, str, str | None]]:
    """Return each row with the label of its term, and the step that it opens."""
    stubs = {column.key for column in table.stubs}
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
    first = next(j for j, key in enumerate([*table.keys, "b"]) if key in OF_TERMS | {"beta_in"})
    if not opening or first not in row.cells:
        return opening
    return opening if opening[0].endswith(" ") and "×" not in row.label else None


def _continues(table: Table, rows: list[tuple[Row, str, str | None]], state: ReaderState) -> bool:
    """Say whether a table without estimates has more on a model: wrapped columns, or intervals."""
    labels = {label for row, label, _ in rows if row.cells and label != "Mean VIF"}
    model = state.group.get(state.block or "1")
    if model and labels and labels <= {*model.terms, *model.unlisted}:
        return True
    if set(table.keys) <= {"vif", "tolerance"} and labels:
        return _goes_back_to_fit(labels, state)
    is_of_fit = any(map(is_intercept, labels)) or (not model and bool(state.source.name))
    return table.keys == ["lower", "upper"] and is_of_fit


def _goes_back_to_fit(labels: set[str], state: ReaderState) -> bool:
    """Take up the last fit again, if these are its terms and it lacks their VIFs."""
    fits = [draft for draft in state.drafts if isinstance(draft, Model) and draft.terms]
    if not fits or not labels <= set(fits[-1].terms) or fits[-1].has("vif"):
        return False
    state.source, state.group = fits[-1].source, {"1": fits[-1]}
    return True


def _open(table: Table, state: ReaderState, part: str, row: Row, block: str, named: bool) -> Model:
    model = state.model(part, row.line.number, block)
    if named and (opening := BLOCK.match(row.text)):
        model.title = opening[0].strip(" .:()")
    model.level = level(table.columns) or model.level
    return model


def _extents(table: Table, groups: list[Keys]) -> list[Extent]:
    return [(table.columns[min(keys)].left, table.columns[max(keys)].right) for keys in groups]


def _by_model(table: Table, numbers: list[Token], groups: list[Keys]) -> dict[int, Token]:
    """Place the numbers of a row that has at most one for each model."""
    extents = _extents(table, groups) if is_aligned(table.rows) else None
    return Placer(len(groups), extents).place(numbers)


def _statistic_row(
    table: Table, row: Row, label: str, groups: list[Keys], models: list[Model]
) -> bool:
    """Read a row such as "R2  .25  .31", if it is one."""
    numbers = [number for number in row.values if number.kind == "number"]
    key = statistic(label)
    wide = table.widest > len(groups)
    if not key or len(numbers) > len(groups) or not (wide or len(label) > 1 or label in "NnF"):
        return label == "Mean VIF" or (not key and wide and _is_no_term(row, label, groups))
    for j, token in _by_model(table, numbers, groups).items():
        models[j].add(with_stars(key, token))
    return True


def _is_no_term(row: Row, label: str, groups: list[Keys]) -> bool:
    """A lone number beside an unknown label is some other statistic."""
    lone = all(len(row.cells.keys() & keys) < 2 for keys in groups) if row.cells else False
    numbers = bool(row.values) and all(token.kind == "number" for token in row.values)
    of_model = any(keys.get(j) in OF_MODEL for keys in groups for j in row.cells)
    return numbers and (lone or len(row.values) == 1) and not (of_model or is_intercept(label))


def _finish(table: Table, groups: list[Keys], models: list[Model], state: ReaderState) -> None:
    _note_what_the_header_says(table, groups, state.source)
    named = [column.text for column in table.columns if column.key in ("b", "beta")]
    stub = [x.text for x in table.stubs[:1] if not heading(x.text)]  # it may be the response
    titles = titles_over(table.header[:-1], _extents(table, groups), len(groups))
    for j, model in enumerate(models):
        model.estimate_heading = named[j % len(groups)] if len(named) == len(groups) else ""
        model.is_named |= any(_COEFFICIENT.search(text) for text in named)
        model.headings = [*stub, *model.headings, *titles[j % len(groups)]]
        if not model.column[0]:
            model.column = table.rows[0].line.number, j % len(groups)
    _df_in_headings(table, models)
    if len(models) > 1:
        state.block = None
        share_count(models)
        if len(groups) == 1:
            _cumulate(models)


def _note_what_the_header_says(table: Table, groups: list[Keys], source: Source) -> None:
    header = table.header_text
    source.is_output |= bool(_ONLY_PROGRAMS.search(header))
    used = {j for keys in groups for j, key in keys.items() if key}
    for j, column in enumerate(table.columns):
        if j not in used:  # what its heading says is not about the other columns
            header = header.replace(column.text, "")
            source.explained |= {"corrected"} if _CORRECTED.search(column.text) else set()
    if (kind := errors_named(header)) and source.errors in (None, "unstated"):
        source.errors = kind
    if re.search(r"(?i)bootstrap|\bBCa\b|percentile|bias.corrected", header):
        source.departures |= {"resampled", "other tests"}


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
