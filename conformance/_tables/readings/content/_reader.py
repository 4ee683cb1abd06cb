"""Go down a paste, and hand each table to the reader for its kind."""

import re
from collections.abc import Iterator, Sequence

from conformance._tables.grids._cells import Line
from conformance._tables.grids._rows import table_at, to_row
from conformance._tables.grids._table import Row, Table
from conformance._tables.readings.content import (
    _coefficients,
    _descriptives,
    _model_lists,
    _side_by_side,
    _summaries,
)
from conformance._tables.readings.content._drafts import Event, Model, ReaderState
from conformance._tables.readings.content._notes import notes, responses
from conformance._tables.readings.content._program import Program, TableReader
from conformance._tables.readings.content._statements import pairs, statements

Programs = Sequence[Program]


def read_drafts(lines: list[Line], programs: Programs, earlier: ReaderState | None) -> ReaderState:
    """Return the state after the last line, with its drafts."""
    events = [*_commands(lines, programs), *notes(lines, programs), *statements(lines, programs)]
    state = ReaderState([*events, *responses(lines)], earlier)
    rows = [to_row(line) for line in lines]
    at = floor = 0
    while at < len(rows):
        state.advance(at)
        end = _read_at(rows, at, floor, programs, state) if rows[at].tokens else None
        at, floor = (end, end) if end and end > at else (at + 1, floor)
    state.advance(len(rows))
    models = [draft for draft in state.drafts if isinstance(draft, Model)]
    for model in models:
        model.source.departures -= model.source.explained
    state.drafts += [path for x in programs if x.paths for path in x.paths(models)]
    return state


def read_commands(
    lines: list[Line], programs: Programs, earlier: ReaderState | None
) -> ReaderState:
    """Follow only the commands, for the sake of the tables that come later."""
    state = ReaderState(_commands(lines, programs), earlier)
    state.advance(len(lines))
    return state


def _commands(lines: list[Line], programs: Programs) -> Iterator[Event]:
    readers = [program.command for program in programs if program.command]
    for line in (line for line in lines if not line.is_stated):
        if act := next(filter(None, (read(lines, line.number) for read in readers)), None):
            line.opens = True
            yield line.number, act


def _read_at(
    rows: list[Row], at: int, floor: int, programs: Programs, state: ReaderState
) -> int | None:
    own = (read for program in programs for read in program.line_readers)
    for read in (*own, _descriptives.read_correlations):
        if end := read(rows, at, state):
            return end
    if (found := table_at(rows, at, floor)) and _read_table(rows, found[0], programs, state):
        return found[1]
    if _side_by_side.starts_at(rows, at):
        return _side_by_side.read_side_by_side(rows, at, floor, state)
    return at + 1 if pairs(rows[at], state) else None


def _read_table(rows: list[Row], table: Table, programs: Programs, state: ReaderState) -> bool:
    """Read a table, and say whether its lines are done with."""
    first = next((row for row in table.rows if row.values), table.rows[0]).line.number
    known = set(table.keys) - {None}
    if not table.columns or (len(known - {"se", "t"}) < 2 and _is_side_by_side(rows, first, table)):
        return False
    if not any(row.cells for row in table.rows) and None in table.keys:
        return False  # a title has some words that headings have too
    own = (reader for program in programs for reader in program.table_readers)
    read = next((read for fits, read in own if fits(table)), _by_headings(table))
    if read is None and len(known) < 2:
        return False
    state.advance(table.header[-1].line.number)
    for tidy in filter(None, (program.tidy for program in programs)):
        tidy(table, state)
    _name_values(table)
    if read:
        read(table, state)
    return True


def _name_values(table: Table) -> None:
    """Name each value by its row and column, in case no claim takes it."""
    for row in table.header:
        row.line.describe()
    for row in table.rows:
        row.line.in_table = True
        label = re.sub(r"^[0-9]+\b\.? ?", "", row.label)
        for j, token in row.cells.items():
            name = " of ".join(filter(None, (table.columns[j].text, label)))
            row.line.names |= {value.place: name for value in token.values}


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
    below = [row for row in table.rows if row.values and all(token.bracket for token in row.values)]
    is_bare = set(table.keys) <= {"b", None} and any(t.bracket == "(" for t in rows[first].values)
    return bool(below or is_bare or len(table.columns) == 1) and _side_by_side.starts_at(
        rows, first
    )
