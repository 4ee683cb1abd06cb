"""Analyses of variance, and tables of a model's statistics."""

import re

from conformance._tables.grids._cells import Printed
from conformance._tables.grids._table import Row, Table
from conformance._tables.grids._vocabulary import MODEL, plain
from conformance._tables.readings.content._coefficients import BLOCK
from conformance._tables.readings.content._drafts import Model, ReaderState
from conformance._tables.readings.content._statements import with_stars

_SOURCES = {
    "regression|model|correctedmodel": {"ss": "ss_model", "df": "df_model", "ms": "ms_model"}
    | {"f": "f", "p": "p"},
    "residuals?|error|residualerror": {"ss": "rss", "df": "df_resid", "ms": "ms_resid"},
    "(?:corrected|uncorrected|c)?total": {"ss": "ss_total", "df": "df_total", "ms": "ms_total"},
}
_RESIDUALS = {"min": "residual_min", "median": "residual_median", "max": "residual_max"}
_RESIDUALS |= {"residual_q1": "residual_q1", "residual_q3": "residual_q3"}


def is_anova(table: Table) -> bool:
    return "df" in table.keys and bool({"ss", "sequential_ss", "ms"} & set(table.keys))


def _cells(table: Table, row: Row) -> dict[str, Printed]:
    """Return a row's numbers. One that is short lacks the tests, and then the mean square."""
    if not row.cells and 2 <= len(row.values) < len(table.columns):
        first = sorted(range(len(table.keys)), key=lambda j: table.keys[j] not in ("ss", "df"))
        row.cells = dict(zip(sorted(first[: len(row.values)]), row.values, strict=True))
    return {key: token.value for key, token in table.by_key(row).items()}


def _source_keys(label: str) -> dict[str, str] | None:
    return next(
        (keys for pattern, keys in _SOURCES.items() if re.fullmatch(pattern, plain(label))), None
    )


def read_anova(table: Table, state: ReaderState) -> None:
    rows = [(row, *_numbered(row)) for row in table.rows if row.values]
    kinds = [keys for _, _, label in rows if (keys := _source_keys(label))]
    if not any("f" in keys for keys in kinds) or "(>F)" in table.columns[-1].text:
        if kinds:
            _by_term(table, state)
        elif re.search("Type I", str(table.columns)) and state.group:
            _tests_of_terms(table, next(reversed(state.group.values())))
        return
    _by_source(table, rows, state)


def _by_source(table: Table, rows: list[tuple[Row, str | None, str]], state: ReaderState) -> None:
    """Read the rows of the regression, the residual and the total, of one model or several."""
    corrected = any(plain(label) == "correctedtotal" for _, _, label in rows)
    model, blocks = None, 0
    for row, block, label in rows:
        state.advance(row.line.number)
        if not (keys := _source_keys(label)) or (corrected and plain(label) == "total"):
            continue
        if "f" in keys or model is None:
            model, blocks = state.model("anova", row.line.number, block), blocks + 1
            model.footnotes = {token.marks.text[0] for token in row.values if token.marks}
        model.add({keys[key]: value for key, value in _cells(table, row).items() if key in keys})
    state.block = None if blocks > 1 else state.block


def _numbered(row: Row) -> tuple[str | None, str]:
    number, _, label = row.label.partition(" ")
    return (number, label) if number.isdecimal() else (None, row.label)


def _by_term(table: Table, state: ReaderState) -> None:
    """Read a row for each term. The tests are sequential if there are mean squares."""
    model = state.model("anova by term", table.rows[0].line.number)
    model.by_term, model.title = True, "Analysis of variance"
    sequential = "ms" in table.keys and not re.search("(?i)III|adj", str(table.columns))
    for row in table.rows:
        cells = _cells(table, row)
        keys = _source_keys(row.label)
        if keys and "f" not in cells:  # a variable may be named "total"
            model.add({name: cells[key] for key, name in keys.items() if key in cells})
        elif row.values and row.label:
            prefix = "sequential_" if sequential else ""
            values = {prefix + key: cells[key] for key in ("ss", "ms", "f", "p") if key in cells}
            model.terms[row.label] = values | {k: v for k, v in cells.items() if k == "df"}
    state.begin()


def _tests_of_terms(table: Table, model: Model) -> None:
    """Read the tests of type I or III, which follow the model's own."""
    if model.terms and not model.by_term:
        return
    model.by_term, prefix = True, "sequential_" if "sequential_ss" in table.keys else ""
    for row in (tested for tested in table.rows if tested.cells and tested.label):
        cells = {k.removeprefix("sequential_"): t.value for k, t in table.by_key(row).items()}
        values = {(key if key == "df" else prefix + key): value for key, value in cells.items()}
        model.terms[row.label] = values | model.terms.get(row.label, {})


def is_summary(table: Table) -> bool:
    keys = set(table.keys)
    return bool(keys & {"r2", "adj_r2", "r2_change"}) or _is_residuals(table.keys)


def _is_residuals(keys: list[str | None]) -> bool:
    return "residual_q1" in keys or keys in (["residual_q3", "max"], ["max"])  # R may wrap them


def read_summary(table: Table, state: ReaderState) -> None:
    """Read a table with a row for each model."""
    rows = [
        row for row in table.rows if row.cells and not BLOCK.sub("", row.label).strip("0123456789")
    ]
    for row in rows:
        block = re.sub("[^0-9₀-₉]", "", row.label) if len(rows) > 1 else None
        model = state.model(f"summary from {table.keys[0]}", row.line.number, block)
        model.footnotes = {token.marks.text[0] for token in row.values if token.marks}
        for key, value in statistics_of(table, row):
            model.add({key: value})
    state.block = None if len(rows) > 1 else state.block


def statistics_of(table: Table, row: Row) -> list[tuple[str, Printed]]:
    """Return what a row prints about a whole model. R2 and F may both have stars."""
    keys = _summary_keys(table.keys)
    cells = ((keys[key], token) for key, token in table.by_key(row).items() if key in keys)
    return [pair for key, token in cells for pair in with_stars(key, token).items()]


def _summary_keys(keys: list[str | None]) -> dict[str, str]:
    if _is_residuals(keys):
        return _RESIDUALS
    names = {key: key for key in MODEL} | {"se": "sigma", "t": "f"}
    tests = ("f", "p", "df_change", "df_change_resid")
    if "f_change" in keys and "f" not in keys:
        return names | {"p": "p_change"}
    if "f_change" in keys or "r2_change" in keys:  # is a plain test the model's, or the change's?
        return {key: name for key, name in names.items() if key not in tests}
    return names | {"df_change": "df_model", "df_change_resid": "df_resid"}
