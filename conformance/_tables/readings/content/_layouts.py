"""The register of the layouts in `programs`."""

from collections.abc import Callable

from conformance._tables.grids._table import Row, Table
from conformance._tables.readings.content._drafts import ReaderState

LineReader = Callable[[list[Row], int, ReaderState], int | None]
TableReader = Callable[[Table, ReaderState], None]

LINE_READERS: list[LineReader] = []
TABLE_READERS: list[tuple[Callable[[Table], bool], TableReader]] = []


def from_line(read: LineReader) -> LineReader:
    """Register a reader that returns the row after its layout, or None if that is not here."""
    LINE_READERS.append(read)
    return read


def of_table(fits: Callable[[Table], bool]) -> Callable[[TableReader], TableReader]:
    """Register a reader of the tables whose headings it `fits`."""

    def register(read: TableReader) -> TableReader:
        TABLE_READERS.append((fits, read))
        return read

    return register
