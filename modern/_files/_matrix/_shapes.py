"""Placing the entries: a square or a triangle, perhaps without an outer row or column."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from modern._data._messages import by_place, option
from modern._files._matrix._entries import ABSENT, Entry
from modern._files._matrix._grids import Grid
from modern._files._matrix._lines import INDEX, Line
from modern._files._matrix._reading import COUNTS, ROWS, Misfit

FIRST, LAST = "first", "last"


class Shape(NamedTuple):
    part: str  # "whole", "lower" or "upper"
    diagonal: bool
    no_row: str | None = None  # FIRST or LAST, if that is left off
    no_column: str | None = None

    def columns(self, i: int, p: int) -> Sequence[int]:
        """Return the columns in which variable `i` of `p` has an entry."""
        start = max(i + (not self.diagonal) if self.part == "upper" else 0, self.no_column == FIRST)
        stop = min(i + self.diagonal if self.part == "lower" else p, p - (self.no_column == LAST))
        if self.part == "whole" and not self.diagonal:
            return [*range(i), *range(i + 1, p)]
        return range(int(start), stop)


SHAPES = [
    *(Shape(part, True) for part in ("whole", "lower", "upper")),
    *(Shape(part, False) for part in ("whole", "lower", "upper")),
    *(Shape(part, True, row, LAST) for part, row in product(("lower", "whole"), (None, FIRST))),
    *(Shape(part, True, row, FIRST) for part, row in product(("upper", "whole"), (None, LAST))),
    Shape("lower", False, FIRST),
    Shape("lower", True, FIRST),
    Shape("whole", True, FIRST),
    Shape("upper", False, LAST),
    Shape("upper", True, LAST),
    Shape("whole", True, LAST),
]


@dataclass(frozen=True)
class Placed:
    shape: Shape
    entries: list[list[Entry]]  # p by p
    rows: list[Line | None]  # of each variable
    endings: list[str]  # the number that ends each variable's label, if one does
    columns: dict[str, list[Entry]]  # the other columns, with an entry for each variable


def placings(grid: Grid) -> Iterator[Placed]:
    """Yield every shape that has as many entries in each row as the grid has."""
    others = len(grid.header.before) + len(grid.header.after)
    surpluses = {}
    for shape in SHAPES:
        p, first = len(grid.rows) + bool(shape.no_row), shape.no_row == FIRST
        due = [others + len(shape.columns(i + first, p)) for i in range(len(grid.rows))]
        surpluses[shape] = [
            len(row.entries) - count for row, count in zip(grid.rows, due, strict=True)
        ]
    fits = {shape: list(map(_fits, grid.rows, surplus)) for shape, surplus in surpluses.items()}
    for shape in SHAPES:
        if all(fits[shape]) and any(len(row.entries) > others for row in grid.rows):
            yield _placed(grid, shape, surpluses[shape])
    shape = max(SHAPES[:6], key=lambda candidate: surpluses[candidate].count(0))
    if not all(fits[shape]):
        i = fits[shape].index(False)
        raise _miscount(grid, grid.rows[i], surpluses[shape][i], sum(fits[shape]))


def check_labels(rows: Sequence[Line]) -> None:
    """Every row has a label or none has, and no label reaches into the columns of numbers."""
    labelled = [row for row in rows if row.words]
    leftmost = min((row.places[0] for row in rows if row.places), default=-1)
    for row in labelled:
        reaches = row.delimited and row.words[1:] and 0 < leftmost <= row.words[-1].place
        if reaches and not INDEX.fullmatch(row.words[-2].text):
            raise _stray(row, row.words[-1].text, COUNTS + 0.9)
    if len(labelled) in (0, len(rows)):
        return
    if 2 * len(labelled) <= len(rows):
        odd = labelled[0]
        progress = ROWS + 0.9 if odd.entries or odd.strays else ROWS
        raise _stray(odd, (odd.strays or [odd.words[-1].text])[0], progress)
    odd = next(row for row in rows if not row.words)
    raise Misfit(
        f"row {odd.number} has no label, as the others have: give it one, or delete it", ROWS + 0.8
    )


def _fits(row: Line, surplus: int) -> bool:
    """Among blanks one whole number too many may end the label, if it cannot pass for an entry."""
    if surplus != 1 or row.delimited or not row.words or not row.entries[0].is_bare:
        return surplus == 0
    return (
        len(row.entries[0].text) != 2
        or any("." in x.number or "," in x.number for x in row.entries)
        or len(row.entries) < 3
    )


def _placed(grid: Grid, shape: Shape, surpluses: list[int]) -> Placed:
    header, p = grid.header, len(grid.rows) + bool(shape.no_row)
    before, after = int(shape.no_row == FIRST), int(shape.no_row == LAST)
    square = [[ABSENT] * p for _ in range(p)]
    columns = {
        name: [ABSENT] * before + column + [ABSENT] * after for name, column in grid.columns.items()
    }
    endings = [""] * p
    for i, (row, surplus) in enumerate(zip(grid.rows, surpluses, strict=True), before):
        endings[i] = row.entries[0].text if surplus else ""
        start, stop = surplus + len(header.before), len(row.entries) - len(header.after)
        for j, entry in zip(shape.columns(i, p), row.entries[start:stop], strict=True):
            square[i][j] = entry
        others = [*row.entries[surplus:start], *row.entries[stop:]]
        for cell, entry in zip([*header.before, *header.after], others, strict=True):
            columns.setdefault(cell.text, [ABSENT] * p)[i] = entry
    return Placed(shape, square, [*[None] * before, *grid.rows, *[None] * after], endings, columns)


def _miscount(grid: Grid, row: Line, surplus: int, fitting: int) -> Misfit:
    progress = COUNTS + fitting / (len(grid.rows) + 1)
    if row.strays or (
        row.delimited and len(row.words) > 1 + (row.index is not None) and surplus < 0
    ):
        return _stray(row, (row.strays or [row.words[-1].text])[0], progress)
    hint = "give it whole or as one triangle"
    if grid.header.before or grid.header.after:
        hint += ", with a dash in any empty cell of M, SD or the like"
    if len({len(grid_row.entries) for grid_row in grid.rows}) == 1 < len(grid.rows):
        other = by_place(
            python="use read_table", command="drop --matrix", case="use `table` or `table_file`"
        )
        hint += f", or {other} if the rows are observations"
    return Misfit(
        f"row {row.number} has {len(row.entries)} entries, but {len(row.entries) - surplus} are "
        f"due in a matrix of {len(grid.rows)} rows: {hint}",
        progress,
    )


def _stray(row: Line, word: str, progress: float) -> Misfit:
    return Misfit(
        f"row {row.number} holds {word[:40]!r}, which is not a number: correct it, or give "
        f"{option('delimiter')}",
        progress,
    )
