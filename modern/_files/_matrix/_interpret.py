"""Every reading of some lines, each with its matrix or the reason why it does not fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from modern._data._messages import listing
from modern._files._cells import decimal_mark
from modern._files._matrix._blocks import Table, matrix_table
from modern._files._matrix._body import Body, bodies
from modern._files._matrix._checks import check_labels_apart, check_omissions, check_skipped
from modern._files._matrix._diagonal import ONES, SDS, VARIANCES, Signs, diagonal_of, with_decimals
from modern._files._matrix._grids import Grid, grids
from modern._files._matrix._layers import coefficient_rows
from modern._files._matrix._lines import Line
from modern._files._matrix._margins import Margins, margins_of
from modern._files._matrix._names import Names, names_of
from modern._files._matrix._reading import (
    COUNTS,
    ROWS,
    MatrixReading,
    Misfit,
    PrintedMatrix,
    Support,
    no_matrix,
)
from modern._files._matrix._rewriting import numbers_before_names
from modern._files._matrix._shapes import Placed, check_labels, placings
from modern._files._matrix._square import Square, square_of
from modern._files._matrix._vocabulary import Remarks, remarks_of
from modern._files._options import Options

_DIAGONALS = {SDS: "standard deviations", "unknown": "other numbers, set aside"}


def readings(lines: list[Line], options: Options) -> tuple[list[MatrixReading], list[Misfit]]:
    """Numbers after the names may count the rows. Among blanks they may as well end the names."""
    ways = [lines]
    if renumbered := numbers_before_names(lines):
        ways.insert(0 if lines[0].delimited else 1, renumbered)
    outcomes: list[MatrixReading | Misfit] = []
    for way in ways:
        outcomes += _of_lines(way, options)
        if found := [outcome for outcome in outcomes if isinstance(outcome, MatrixReading)]:
            break
    return found, [outcome for outcome in outcomes if isinstance(outcome, Misfit)]


def _of_lines(lines: list[Line], options: Options) -> Iterator[MatrixReading | Misfit]:
    try:
        for whole in bodies(lines, options.header):
            for body in coefficient_rows(whole):
                strained = any(map(_may_be_lost_row, body.text))
                for outcome in _of_body(body, options):
                    yield (
                        _far_fetched(outcome)
                        if strained and isinstance(outcome, Misfit)
                        else outcome
                    )
    except Misfit as misfit:
        yield misfit


def _of_body(body: Body, options: Options) -> Iterator[MatrixReading | Misfit]:
    try:
        table = matrix_table(body)
        check_labels(table.rows)
    except Misfit as misfit:
        yield misfit
        return
    for grid in grids(table):
        try:
            for placed in placings(grid):
                yield _outcome(_Attempt(body, table, grid, placed, options))
        except Misfit as misfit:
            yield misfit


def _outcome(attempt: "_Attempt") -> MatrixReading | Misfit:
    try:
        return attempt.reading()
    except Misfit as misfit:
        shape, grid = attempt.placed.shape, attempt.grid
        unsupported = (shape.no_row or shape.no_column) and not grid.header.heads
        return _far_fetched(misfit) if grid.form or unsupported else misfit


def _may_be_lost_row(line: Line) -> bool:
    """Say whether a line taken as text ends as the first or last row of a triangle would."""
    one_or_dash = [x.number[:1] for x in line.entries] in (["1"], [""])
    return one_or_dash and len(line.words) < 3 and not line.is_prose


def _far_fetched(misfit: Misfit) -> Misfit:
    """What fails in an unlikely reading is reported only if there is nothing better to say."""
    return Misfit(str(misfit), min(misfit.progress, COUNTS + misfit.progress / 20))


@dataclass(frozen=True)
class _Attempt:
    """One choice at every step."""

    body: Body
    table: Table
    grid: Grid
    placed: Placed
    options: Options

    @cached_property
    def found(self) -> Names:
        return names_of(self.placed, self.grid.header, self.body.text)

    @cached_property
    def names(self) -> list[str]:
        return self.found.names or [f"x{j + 1}" for j in range(len(self.placed.rows))]

    @cached_property
    def headers(self) -> Sequence[Line]:
        return self.grid.header.lines if self.found.header_is_used else ()

    @cached_property
    def skipped(self) -> list[Line]:
        return [line for line in self.body.text if line not in self.headers]

    @cached_property
    def unwanted(self) -> set[str]:
        """The variables whose gaps do not matter."""
        options = self.options
        others = set(self.names) - set(options.columns) if options.columns else set()
        return {*others, *options.ignore, *options.unused} - set(options.needed)

    def reading(self) -> MatrixReading:
        told = self.options.diagonal
        if self.placed.columns and not self.headers:
            raise Misfit("the header does not match the columns: correct it", ROWS)
        check_omissions(self.placed, self.found, told)
        numbers = [[x.number for x in row.entries if x.number] for row in self.table.rows]
        mark = self.options.decimal or decimal_mark(numbers, "") or "."
        remarks = self._remarks()
        square, rescaled = with_decimals(self._square(mark), remarks, told)
        margins = margins_of(self.grid.margins | self.placed.columns, self.names, square.kept, mark)
        kept = [self.names[j] for j in square.kept]
        may_be_absent = square.part != "whole" and self.found.header_differs
        signs = Signs(remarks, margins.sds, self._numbered(), may_be_absent)
        diagonal = diagonal_of(square, kept, signs, told)
        sizes = self.body.sizes or margins.sizes or remarks.sizes
        notices = [*self._notices(square, margins), rescaled, diagonal.notice]
        return MatrixReading(
            self._matrix(square, diagonal.holds, margins, sizes),
            [notice for notice in notices if notice],
            self._facts(square, diagonal.holds, mark),
            sizes,
            tuple(sorted(set(self.names) - set(kept))),
            diagonal.doubt,
            self._support(square, diagonal.holds),
            [[self.placed.entries[i][j] for j in square.kept] for i in square.kept],
        )

    def _remarks(self) -> Remarks:
        """The matrix's own heading outweighs what is said of correlations elsewhere."""
        remarks = remarks_of([" ".join(cell.text for cell in x.cells) for x in self.skipped])
        above = (remarks_of([line.label]) for line in reversed(self.table.above))
        own = next((title for title in above if title.correlations or title.covariances), remarks)
        if own.correlations or self.options.triangle:
            return remarks
        return remarks._replace(correlations=False)

    def _square(self, mark: str) -> Square:
        square = square_of(self.placed, self.names, mark, self.options.triangle, self.unwanted)
        rows = self.body.rows
        first = min([rows[0].number - 1, *(line.number for line in self.headers)])
        check_skipped(self.skipped, first, rows[-1].number)
        check_labels_apart(self.grid.rows, square)
        too_few = len(square.kept) < 2 and (len(self.body.lines) > 2 or self.options.skip)
        bare_pair = len(square.kept) == 2 and not self.headers and not square.has_diagonal
        headings = {cell.text for cell in (*self.table.header.before, *self.table.header.after)}
        lost_variable = any(line.label in headings for line in self.skipped if line.number > first)
        if too_few or bare_pair or lost_variable or (square.constant and self.placed.shape.no_row):
            raise no_matrix()
        return square

    def _numbered(self) -> bool:
        """Say whether rows or columns are numbered from 1, as a journal's are."""
        return any(self.grid.header.numbers[:1]) or all(row.index for row in self.grid.rows)

    def _matrix(
        self, square: Square, holds: str, margins: Margins, sizes: frozenset[int]
    ) -> PrintedMatrix:
        diagonal = [row[j] for j, row in enumerate(square.cells)]
        named = self.found.names or len(square.kept) < len(self.names)
        return PrintedMatrix(
            square.cells if holds == VARIANCES else _with_ones(square.cells),
            [self.names[j] for j in square.kept] if named else None,
            margins.means,
            diagonal if holds == SDS else margins.sds,
            min(sizes) if len(sizes) == 1 and min(sizes) > 1 else None,
        )

    def _support(self, square: Square, holds: str) -> Support:
        doubtful = [line for line in self.skipped if not line.is_prose]
        return Support(
            skipped_numbers=sum(any(not x.is_bare for x in line.entries) for line in doubtful),
            skipped_lines=len(self.skipped),
            numbers_in_labels=sum(map(bool, self.placed.endings)),
            unit_diagonal=holds == ONES and square.has_diagonal,
            named_by_header=bool(self.found.names) and not self.grid.rows[0].words,
            lone_statistic=len(self.grid.margins) + len(self.placed.columns) == 1,
        )

    def _notices(self, square: Square, margins: Margins) -> Iterator[str]:
        numbers = [line.number for line in self.skipped]
        first = min(line.number for line in [*self.body.rows, *self.headers])
        last = self.body.rows[-1].number
        if any(number < first for number in numbers):
            yield f"skipped the title above row {first}"
        if between := [number for number in numbers if first < number < last]:
            yield f"skipped the words in row {listing(between, most=4)}"
        if below := [number for number in numbers if number > last]:
            yield f"skipped row {listing(below, most=4)} as a note below the matrix"
        if self.placed.shape.no_row and not self.found.row_is_known:
            yield f"read as a triangle without its diagonal, so of {len(self.names)} variables"
        yield from (*self.body.notices, *self.table.notices)
        if margins.unused:
            yield f"set aside the numbers headed {listing(margins.unused)}"
        constant = (self.names[j] for j in square.constant)
        if wanted := [name for name in constant if name not in self.unwanted]:
            yield f"left out for having no correlations, like a constant: {listing(wanted)}"

    def _facts(self, square: Square, holds: str, mark: str) -> dict[str, str]:
        part = "the whole square" if square.part == "whole" else f"the {square.part} triangle"
        blocks = f"in {self.table.blocks} blocks" if self.table.blocks > 1 else ""
        return {
            "decimal mark": mark,
            "layout": ", ".join(filter(None, (part, self.grid.form, blocks))),
            "entries": "covariances" if holds == VARIANCES else "correlations",
            "diagonal": _DIAGONALS.get(holds, holds) if square.has_diagonal else "not printed",
        }


def _with_ones(cells: list[list[str]]) -> list[list[str]]:
    """A printed 1.000 keeps its digits."""
    return [
        [*row[:j], row[j] if row[j] and float(row[j]) == 1 else "1", *row[j + 1 :]]
        for j, row in enumerate(cells)
    ]
