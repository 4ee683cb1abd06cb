"""Giving each cell its row and column, as a browser does."""

import re
from collections.abc import Iterable
from dataclasses import replace

from conformance._tables.grids.formats._limits import MAX_SLOTS
from conformance._tables.grids.formats._parts import Cell, Table

PICTURE = "it is only a picture"
HIDDEN = "it is hidden, and so not on the page"
TOO_LARGE = f"it has more than the limit of {MAX_SLOTS:,} cells"
_MAX_SPAN = 1000  # as in HTML


def table_of(rows: Iterable[Iterable[Cell]], header_rows: int = 0) -> Table:
    """Put each cell in the first free place of its row, but not before the column that it names."""
    cells: list[Cell] = []
    free_from: dict[int, int] = {}  # for each column, the first row that no span reaches
    for row, members in enumerate(rows):
        column = 0
        for cell in members:
            column = max(column, cell.column)
            while free_from.get(column, 0) > row:
                column += 1
            covered = range(column, column + min(cell.columns, _MAX_SPAN))
            if any(free_from.get(place, 0) > row for place in covered):
                return Table((), unread="its merged cells overlap")
            free_from.update(dict.fromkeys(covered, row + cell.rows))
            if (row + 1) * max(covered.stop, len(free_from)) > MAX_SLOTS:
                return Table((), unread=TOO_LARGE)
            cells.append(replace(cell, row=row, column=column))
            column = covered.stop
    if not cells:
        return Table((), unread="it is empty")
    height, width = cells[-1].row + 1, max(cell.column for cell in cells) + 1
    return Table(tuple(_clipped(cell, height, width) for cell in cells), header_rows)


def span(stated: str | None) -> int:
    """Return how many rows or columns an attribute states: 1 if it is no count."""
    digits = re.match(r"\s*\+?0*([0-9]{1,9})", stated or "")
    return max(1, int(digits[1])) if digits else 1


def _clipped(cell: Cell, height: int, width: int) -> Cell:
    rows, columns = min(cell.rows, height - cell.row), min(cell.columns, width - cell.column)
    if (rows, columns) == (cell.rows, cell.columns):
        return cell
    return replace(cell, rows=rows, columns=columns)
