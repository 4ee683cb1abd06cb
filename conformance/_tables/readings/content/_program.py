"""All that is known of one program. The declarations are in `programs`."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from conformance._tables.grids._cells import Line, Role
from conformance._tables.grids._sections import Log
from conformance._tables.grids._table import Row, Table
from conformance._tables.readings.content._drafts import Model, ReaderState, Selection

Act = Callable[[re.Match[str], ReaderState], None]
LineReader = Callable[[list[Row], int, ReaderState], int | None]
TableReader = Callable[[Table, ReaderState], None]
CommandReader = Callable[[list[Line], int], Callable[[ReaderState], None] | None]

WORDS = Role.CAPTION | Role.HEADING | Role.SUBHEADING | Role.NOTE


class Phrase(NamedTuple):
    """Words that say something of a model, if they stand in a line of one of these `roles`."""

    pattern: str
    act: Act | None = None
    roles: Role = WORDS
    is_title: bool = False  # then no table runs past its line
    is_taken: bool = False  # then its words are no part of any table


def says(**facts: Any) -> Act:
    """Return the act of noting these fields of the `Source`."""
    return lambda _, state: state.say(**facts)


@dataclass(frozen=True, eq=False, kw_only=True)
class Program(Log):
    facts: Mapping[str, Any] = field(default_factory=dict)  # of the `Source` that it `opens`
    command: CommandReader | None = None  # takes a command that begins at a line
    phrases: Sequence[Phrase] = ()
    sentences: Sequence[str] = ()  # patterns, in which "<f>" stands for the statistic f
    line_readers: Sequence[LineReader] = ()  # each returns the row after its layout, if it is here
    table_readers: Sequence[tuple[Callable[[Table], bool], TableReader]] = ()
    tidy: TableReader | None = None  # puts a table of its own into the usual form
    paths: Callable[[list[Model]], Iterable[Selection]] | None = None  # that several models show
