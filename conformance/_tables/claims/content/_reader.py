"""Go down a paste, and hand each table to the reader for its kind."""

import re

from conformance._tables.claims.content import (
    _coefficients,
    _descriptives,
    _model_lists,
    _paths,
    _side_by_side,
    _step,
    _subsets,
    _summaries,
)
from conformance._tables.claims.content._commands import commands
from conformance._tables.claims.content._drafts import Draft, Model, Reading
from conformance._tables.claims.content._notes import notes, responses
from conformance._tables.claims.content._scope import check_scope, out_of_scope
from conformance._tables.claims.content._statements import pairs, statements
from conformance._tables.grids._headings import is_header
from conformance._tables.grids._lines import Line
from conformance._tables.grids._rows import Row, Table, table_at, to_row
from conformance._tables.grids._tokens import words

# Each takes the rows, a line and the reading. If its layout begins there, it reads it and returns
# the line after it.
_LAYOUTS = (
    _step.read_step,
    _step.read_single_terms,
    _step.read_summary,
    _paths.read_stata_steps,
    _paths.read_gretl_steps,
    _subsets.read_regsubsets,
    _subsets.read_subset_statistics,
    _summaries.read_vector,
    _descriptives.read_correlations,
)
# The first kind that a table's headings fit is its kind.
_KINDS = (
    (lambda table: "beta_in" in table.keys, _coefficients.read_excluded),
    (_paths.is_sas_entry, _paths.read_sas_entry),
    (_paths.is_sas_summary, _paths.read_sas_summary),
    (_subsets.is_subset_list, _subsets.read_subset_list),
    (_coefficients.is_coefficients, _coefficients.read_coefficients),
    (_descriptives.is_descriptives, _descriptives.read_descriptives),
    (_summaries.is_anova, _summaries.read_anova),
    (_model_lists.is_model_list, _model_lists.read_model_list),
    (_summaries.is_summary, _summaries.read_summary),
)


def read_drafts(lines: list[Line]) -> list[Draft]:
    """Return what the paste says. What has been read is blanked in the lines."""
    check_scope(lines)
    reading = Reading([*commands(lines), *notes(lines), *statements(lines), *responses(lines)])
    rows = [to_row(line) for line in lines]
    at = floor = 0
    while at < len(rows):
        reading.advance(at)
        end = _read_at(rows, at, floor, reading) if rows[at].tokens else None
        at, floor = (end, end) if end and end > at else (at + 1, floor)
    reading.advance(len(rows))
    models = [each for each in reading.drafts if isinstance(each, Model)]
    return [*reading.drafts, *_paths.paths_of_blocks(models)]


def _read_at(rows: list[Row], at: int, floor: int, reading: Reading) -> int | None:
    row = rows[at]
    for read in _LAYOUTS:
        if end := read(rows, at, reading):
            return end
    if re.match(r"\s*Model 1: .*~", row.line.text):
        return _comparison(rows, at, reading)
    if (found := table_at(rows, at, floor)) and _read_table(rows, found[0], reading):
        return found[1]
    if _side_by_side.starts_at(rows, at):
        return _side_by_side.read_side_by_side(rows, at, floor, reading)
    if title := _coefficients.BLOCK.fullmatch(words(row.tokens)):
        if title[1] in reading.group:
            reading.begin()
        reading.block = title[1]
        reading.names[title[1]] = title[0].strip(" .:()")
        row.line.describe()
        return None
    return at + 1 if _coefficients.wrapped_stars(row, reading) or pairs(row, reading) else None


def _read_table(rows: list[Row], table: Table, reading: Reading) -> bool:
    """Read a table, and say whether its lines are done with."""
    first = next((row for row in table.rows if row.values), table.rows[0]).line.number
    known = set(table.keys) - {None}
    if not table.columns or (len(known - {"se", "t"}) < 2 and _is_side_by_side(rows, first, table)):
        return False
    read = next((read for fits, read in _KINDS if fits(table)), None)
    if read is None and len(known) < 2:
        return False
    if "Pr(>¦z¦)" in [each.text for each in table.columns] and reading.source.errors is None:
        raise out_of_scope(
            "a model fitted by maximum likelihood", table.header[-1].line.paste_line, "Pr(>|z|)"
        )
    reading.advance(table.header[-1].line.number)
    for row in table.header:
        counted = len(row.values) == 1 and row.stub and not row.rest  # as in "Groups 12"
        if not counted or _coefficients.BLOCK.search(words(row.tokens)) or is_header(row.tokens):
            row.line.describe()
    for row in table.rows:
        for j, token in row.cells.items():
            name = " of ".join(
                filter(None, (table.columns[j].text, re.sub(r"^[0-9]+\b\.? ?", "", row.label)))
            )
            row.line.names |= {value.place[1]: name for value in token.values}
    if read:
        read(table, reading)
    return True


def _is_side_by_side(rows: list[Row], first: int, table: Table) -> bool:
    """Say whether the brackets stand below the estimates, whatever the headings."""
    below = [row for row in table.rows if row.values and all(each.bracket for each in row.values)]
    return bool(below or len(table.columns) == 1) and _side_by_side.starts_at(rows, first)


def _comparison(rows: list[Row], at: int, reading: Reading) -> int | None:
    formulas = []
    while at < len(rows) and re.match(r"\s*Model \d+: ", rows[at].line.text):
        formula, at = _step.formula_at(rows, at)
        formulas.append(formula.partition(": ")[2])
    found = table_at(rows, at, at) if at < len(rows) else None
    if not found or found[0].keys[:3] != ["df_resid", "rss", "df"]:
        return at
    _summaries.read_comparison(found[0], formulas, reading)
    return found[1]
