"""Go down a paste, and hand each table to the reader for its kind."""

import re

from conformance._tables.grids._headings import is_header
from conformance._tables.grids._lines import BAR, Line
from conformance._tables.grids._rows import table_at, to_row
from conformance._tables.grids._scope import OutOfScope
from conformance._tables.grids._table import Row, Table
from conformance._tables.programs._spss import paths_of_blocks
from conformance._tables.readings.content import (
    _coefficients,
    _descriptives,
    _model_lists,
    _side_by_side,
    _summaries,
)
from conformance._tables.readings.content._commands import commands
from conformance._tables.readings.content._drafts import Model, ReaderState
from conformance._tables.readings.content._layouts import LINE_READERS, TABLE_READERS, TableReader
from conformance._tables.readings.content._notes import notes, responses
from conformance._tables.readings.content._statements import pairs, statements


def read_drafts(lines: list[Line], earlier: ReaderState | None) -> ReaderState:
    """Return the state after the last line, with its drafts. What is read is blanked."""
    events = [*commands(lines), *notes(lines), *statements(lines), *responses(lines)]
    state = ReaderState(events, earlier)
    rows = [to_row(line) for line in lines]
    at = floor = 0
    while at < len(rows):
        state.advance(at)
        end = _read_at(rows, at, floor, state) if rows[at].tokens else None
        at, floor = (end, end) if end and end > at else (at + 1, floor)
    state.advance(len(rows))
    models = [each for each in state.drafts if isinstance(each, Model)]
    state.drafts += paths_of_blocks(models)
    return state


def read_commands(lines: list[Line], earlier: ReaderState | None) -> ReaderState:
    """Follow only the commands, for the sake of the tables that come later."""
    state = ReaderState(commands(lines), earlier)
    state.advance(len(lines))
    return state


def _read_at(rows: list[Row], at: int, floor: int, state: ReaderState) -> int | None:
    row = rows[at]
    for read in (*LINE_READERS, _descriptives.read_correlations):
        if end := read(rows, at, state):
            return end
    if (found := table_at(rows, at, floor)) and _read_table(rows, found[0], state):
        return found[1]
    if _side_by_side.starts_at(rows, at):
        return _side_by_side.read_side_by_side(rows, at, floor, state)
    if title := _coefficients.BLOCK.fullmatch(row.text):
        if title[1] in state.group:
            state.begin()
        state.block = title[1]
        state.names[title[1]] = title[0].strip(" .:()")
        row.line.describe()
        return None
    return at + 1 if _coefficients.wrapped_stars(row, state) or pairs(row, state) else None


def _read_table(rows: list[Row], table: Table, state: ReaderState) -> bool:
    """Read a table, and say whether its lines are done with."""
    first = next((row for row in table.rows if row.values), table.rows[0]).line.number
    known = set(table.keys) - {None}
    if not table.columns or (len(known - {"se", "t"}) < 2 and _is_side_by_side(rows, first, table)):
        return False
    if not any(row.cells for row in table.rows) and None in table.keys:
        return False  # a title has some words that headings have too
    read = next((read for fits, read in TABLE_READERS if fits(table)), _by_headings(table))
    if read is None and len(known) < 2:
        return False
    if state.source.errors is None and (test := _test_by_likelihood(table, state)):
        raise OutOfScope("a model fitted by maximum likelihood", repr(test))
    state.advance(table.header[-1].line.number)
    for row in table.header:
        counted = len(row.values) == 1 and row.stub and not row.rest  # as in "Groups 12"
        if not counted or _coefficients.BLOCK.search(row.text) or is_header(row.tokens):
            row.line.describe()
    for row in table.rows:
        label = re.sub(r"^[0-9]+\b\.? ?", "", row.label)
        for j, token in row.cells.items():
            name = " of ".join(filter(None, (table.columns[j].text, label)))
            row.line.names |= {value.place[1]: name for value in token.values}
    if read:
        read(table, state)
    return True


def _test_by_likelihood(table: Table, state: ReaderState) -> str | None:
    """Return the heading by which R or Stata shows tests that are not those of least squares."""
    is_stata = table.header[-1].line.text.count(BAR) == 1 or state.source.dialect == "stata"
    headings = {each.text.replace("¦", "|") for each in table.columns}
    return min(headings & ({"Pr(>|z|)", "P>|z|"} if is_stata else {"Pr(>|z|)"}), default=None)


def _by_headings(table: Table) -> TableReader | None:
    """Return the reader of a table that any program or journal might print."""
    if _coefficients.is_coefficients(table):
        return _coefficients.read_coefficients
    if _descriptives.is_descriptives(table):
        return _descriptives.read_descriptives
    if _summaries.is_anova(table):
        return _summaries.read_anova
    if _model_lists.is_model_list(table):
        return _model_lists.read_model_list
    return _summaries.read_summary if _summaries.is_summary(table) else None


def _is_side_by_side(rows: list[Row], first: int, table: Table) -> bool:
    """Say whether the brackets stand below the estimates, whatever the headings."""
    below = [row for row in table.rows if row.values and all(each.bracket for each in row.values)]
    return bool(below or len(table.columns) == 1) and _side_by_side.starts_at(rows, first)
