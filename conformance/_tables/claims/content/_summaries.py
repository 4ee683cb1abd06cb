"""Analyses of variance, tables of a model's statistics, and R's named vectors."""

import re
from itertools import pairwise

from conformance._claims.tables._read import is_intercept
from conformance._tables.claims.content._coefficients import BLOCK
from conformance._tables.claims.content._drafts import Model, Reading, Source
from conformance._tables.claims.content._statements import with_stars
from conformance._tables.grids._lines import Printed
from conformance._tables.grids._rows import Row, Table
from conformance._tables.grids._tokens import Token
from conformance._tables.grids._vocabulary import MODEL, plain

_SOURCES = {
    "regression|model|correctedmodel": {"ss": "ss_model", "df": "df_model", "ms": "ms_model"}
    | {"f": "f", "p": "p"},
    "residuals?|error|residualerror": {"ss": "rss", "df": "df_resid", "ms": "ms_resid"},
    "(?:corrected|uncorrected|c)?total": {"ss": "ss_total", "df": "df_total", "ms": "ms_total"},
}
_RESIDUALS = {"min": "residual_min", "median": "residual_median", "max": "residual_max"}
_RESIDUALS |= {"residual_q1": "residual_q1", "residual_q3": "residual_q3"}


def is_anova(table: Table) -> bool:
    return "df" in table.keys and bool({"ss", "sequential_ss"} & set(table.keys))


def _cells(table: Table, row: Row) -> dict[str, Token]:
    """Return a row's numbers. One that is short lacks the tests, and then the mean square."""
    if not row.cells and 2 <= len(row.values) < len(table.columns):
        first = sorted(range(len(table.keys)), key=lambda j: table.keys[j] not in ("ss", "df"))
        row.cells = dict(zip(sorted(first[: len(row.values)]), row.values, strict=True))
    return table.by_key(row)


def _source_keys(label: str) -> dict[str, str] | None:
    return next((keys for each, keys in _SOURCES.items() if re.fullmatch(each, plain(label))), None)


def read_anova(table: Table, reading: Reading) -> None:
    rows = [(row, *_numbered(row)) for row in table.rows if row.values]
    kinds = [keys for _, _, label in rows if (keys := _source_keys(label))]
    if not any("f" in keys for keys in kinds) or "(>F)" in table.columns[-1].text:
        if kinds:
            _by_term(table, reading)
        return
    corrected = any(plain(label) == "correctedtotal" for _, _, label in rows)
    model, blocks = None, 0
    for row, block, label in rows:
        reading.advance(row.line.number)
        if not (keys := _source_keys(label)) or (corrected and plain(label) == "total"):
            continue
        if "f" in keys or model is None:
            model, blocks = reading.model("anova", row.line.number, block), blocks + 1
            model.footnotes = {each.note for each in row.values}
        row.describe()
        for key, token in _cells(table, row).items():
            if key in keys:
                model.add(keys[key], token.value)
    reading.block = None if blocks > 1 else reading.block


def _numbered(row: Row) -> tuple[str | None, str]:
    match = re.fullmatch(r"(?:([0-9]+) )?(.*)", row.label)
    return (match[1], match[2]) if match else (None, "")


def _by_term(table: Table, reading: Reading) -> None:
    """Read R's anova, which is sequential, or car's Anova, which has no mean squares."""
    model = reading.model("anova by term", table.rows[0].line.number)
    if model.terms:
        reading.begin(Source(response=reading.source.response))
        model = reading.model("anova by term", table.rows[0].line.number)
    model.by_term, model.title = True, "Analysis of variance"
    if re.search(r"Pr\(>F\)", table.columns[-1].text):
        reading.source.dialect = "r"
    sequential = "ms" in table.keys and not re.search("(?i)III|adj", str(table.columns))
    for row in table.rows:
        cells = {key: token.value for key, token in _cells(table, row).items()}
        row.describe()
        keys = _source_keys(row.label)
        if keys and "f" not in cells:  # a variable may be named "total"
            for key in keys.keys() & cells.keys():
                model.add(keys[key], cells[key])
        elif row.values and row.label:
            prefix = "sequential_" * sequential
            values = {prefix + key: cells[key] for key in ("ss", "ms", "f", "p") if key in cells}
            model.terms[row.label] = values | {k: v for k, v in cells.items() if k == "df"}
    reading.begin()


def is_summary(table: Table) -> bool:
    keys = set(table.keys)
    return bool(keys & {"r2", "adj_r2", "r2_change"}) or _is_residuals(table.keys)


def _is_residuals(keys: list[str | None]) -> bool:
    return "residual_q1" in keys or keys in (["residual_q3", "max"], ["max"])  # R may wrap them


def read_summary(table: Table, reading: Reading) -> None:
    """Read a table with a row for each model, such as SPSS's Model Summary or broom's glance."""
    names = summary_keys(table.keys)
    rows = [
        row for row in table.rows if row.cells and not BLOCK.sub("", row.label).strip("0123456789")
    ]
    for row in rows:
        block = re.sub("[^0-9₀-₉]", "", row.label) if len(rows) > 1 else None
        model = reading.model(f"summary from {table.keys[0]}", row.line.number, block)
        model.footnotes = {each.note for each in row.values}
        row.describe()
        for key, token in table.by_key(row).items():
            for name, value in with_stars(names[key], token).items() if key in names else ():
                model.add(name, value)
    reading.block = None if len(rows) > 1 else reading.block


def summary_keys(keys: list[str | None]) -> dict[str, str]:
    if _is_residuals(keys):
        return _RESIDUALS
    names = {key: key for key in MODEL} | {"se": "sigma", "t": "f"}
    tests = ("f", "p", "df_change", "df_change_resid")
    if "f_change" in keys and "f" not in keys:
        return names | {"p": "p_change"}
    if "f_change" in keys:  # to which F do a plain p and the degrees of freedom belong?
        return {key: name for key, name in names.items() if key not in tests[1:]}
    if "r2_change" in keys:  # is a plain F that of the model, or of the change?
        return {key: name for key, name in names.items() if key not in tests}
    return names | {"df_change": "df_model", "df_change_resid": "df_resid"}


def read_comparison(table: Table, formulas: list[str], reading: Reading) -> None:
    """Read R's anova of several models. Its F tests all use the variance of the largest."""
    rows = [row for row in table.rows if row.values]
    if len(rows) != len(formulas):
        return
    shared = reading.source
    for row, formula in zip(rows, formulas, strict=True):
        row = Row(row.line, row.tokens[:1], row.tokens[1:], [])
        row.describe()
        cells = dict(zip(table.keys, row.values, strict=False))
        response = formula.partition("~")[0].strip()
        reading.begin(shared.same_fit(name=None, formula=formula, response=response, dialect="r"))
        model = reading.model("comparison", row.line.number)
        model.by_term, model.title = True, f"Model {row.label}"
        names = {"df_resid": "df_resid", "rss": "rss"}
        if row.line is rows[-1].line and len(cells) > 2 and cells["df"].is_whole:
            names |= {"df": "df_change", "f": "f_change", "p": "p_change"}
        for key, name in names.items():
            if key in cells and cells[key].kind == "number":
                model.add(name, cells[key].value)
    reading.begin()


def named_vector(rows: list[Row], at: int) -> tuple[dict[str, Printed | None], int]:
    """Return R's print of a named vector, names above values, and the line after it."""
    found: dict[str, Printed | None] = {}
    while at + 1 < len(rows) and rows[at].tokens and not rows[at].values:
        names, row = rows[at], rows[at + 1]
        if row.stub or row.rest or not row.values:
            break
        labels = [each.text for each in names.tokens]
        if len(labels) != len(row.values):  # a name has a blank, but ends above its value's end
            ends = [0, *(each.end for each in row.values)]
            labels = [names.line.text[a:b].strip() for a, b in pairwise(ends)]
            if " ".join(labels).split() != names.line.text.split() or not all(labels):
                break
        names.line.describe()
        for label, token in zip(labels, row.values, strict=True):
            found[label] = token.value if token.kind == "number" else None
        at += 2
    return found, at


def read_vector(rows: list[Row], at: int, reading: Reading) -> int | None:
    """Read the coefficients that R prints for a fit, or car's variance inflation factors."""
    command = reading.source.command
    titled = at and re.fullmatch(r"\s*Coefficients:\s*", rows[at - 1].line.text)
    key = "vif" if re.fullmatch(r"(car::)?vif\([\w.]+\)", command) else "b"
    asked = re.fullmatch(r"coef(ficients)?\([\w.]+\)|[\w.]+\$coef\w*", command)
    if not (titled or asked or key == "vif") or reading.group:
        return None
    values, end = named_vector(rows, at)
    if not values:
        return None
    model: Model = reading.model(f"column {key}", at)
    model.terms = {label: {key: value} for label, value in values.items() if value}
    model.unlisted = [label for label, value in values.items() if not value]
    model.has_intercept = any(map(is_intercept, values)) if key == "b" else None
    reading.source.dialect, reading.source.is_output = "r", key == "b"
    return end
