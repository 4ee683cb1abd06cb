"""A journal's list of models: in each row some variables, and the statistics of their fit."""

import re
from typing import Any

from conformance._claims.tables._spelling import is_intercept, outermost
from conformance._tables.grids._table import Row, Table
from conformance._tables.grids._vocabulary import plain
from conformance._tables.readings.content._drafts import ReaderState, Selection
from conformance._tables.readings.content._summaries import statistics_of

_OF_FIT = {"r2", "adj_r2", "r2_change", "cp", "aic", "bic", "rss", "loglik"}
_EMPTY = re.compile(r"(?i)\W*(1|none|null( model)?|(intercept|constant|mean)[- ]only)\W*")


def is_model_list(table: Table) -> bool:
    """Say whether the rows name variables, and not only a model's number."""
    named = [row for row in table.rows if row.cells and re.search(r"[^\W\d]", _listed(row))]
    of_variables = any(stub.key == "stub" for stub in table.stubs)
    written = any(re.search(r" \+ |, ", row.label) for row in named)
    return bool(_OF_FIT & set(table.keys)) and len(named) > 1 and (of_variables or written)


def _listed(row: Row) -> str:
    return re.sub(r"(?i)^(?:(?:model|step|block) )?[0-9₀-₉]+\b[.:]? ?|^[HM][₀-₉]", "", row.label)


def _variables(row: Row) -> list[str]:
    text = _listed(row).rpartition("~")[2].strip()
    found = outermost(text, ",;+") if re.search("[,;+]", text) else [text]
    return [name for name in found if name and not (is_intercept(name) or _EMPTY.fullmatch(name))]


def read_model_list(table: Table, state: ReaderState) -> None:
    """Read subsets by size, steps that each add variables, or else models that stand alone."""
    rows = [row for row in table.rows if row.cells and row.label]
    headings = " ".join(plain(stub.text) for stub in table.stubs)
    if "removed" in headings:
        return  # a label does not show which of the two columns it is in
    if re.search("size|numberof|noof", headings):
        _by_size(table, rows, state)
        return
    steps = bool(re.search("step|block|entered|added", headings))
    steps &= not all(set(_variables(rows[0])) <= set(_variables(other)) for other in rows)
    inside: list[str] = []
    for j, row in enumerate(rows, 1):
        inside = [*inside, *_variables(row)] if steps else _variables(row)
        model = state.model("row of a list", row.line.number, str(j))
        model.title = f"Step {j}" if "r2_change" in table.keys or steps else _listed(row)
        model.by_term, model.terms = True, {name: {} for name in inside or ["Intercept"]}
        model.add(dict(statistics_of(table, row)))
    state.block = None


def _by_size(table: Table, rows: list[Row], state: ReaderState) -> None:
    """Only a title that says "best" claims that each subset is the best of its size."""
    best = state.source.search == "exhaustive"
    subsets: list[dict[str, Any]] = []
    union: dict[str, None] = {}
    for row in rows:
        names = _variables(row)
        names = names[0].split() if len(names) == 1 and not row.label.startswith("1") else names
        union |= dict.fromkeys(names)
        named: dict[str, Any] = {"size": len(names), "set": names, "places": [row.place(row.stub)]}
        subsets.append((named if best else {"model": names}) | dict(statistics_of(table, row)))
    options = {"search": "exhaustive" if best else "other"}
    line = rows[0].line.number
    table_of_subsets = "best-subsets", state.source, line, list(union), {"rows": subsets}, options
    state.drafts.append(Selection(*table_of_subsets, is_output=False))
