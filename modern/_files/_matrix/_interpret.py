"""Every reading of some lines, each with its matrix or the reason why it does not fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from modern._data._messages import listing
from modern._files._cells import canonical, decimal_mark
from modern._files._matrix._blocks import Table, matrix_table
from modern._files._matrix._body import Body, bodies
from modern._files._matrix._diagonal import ONES, SDS, VARIANCES, Signs, diagonal_of, with_decimals
from modern._files._matrix._entries import ABSENT, Entry
from modern._files._matrix._grids import Grid, grids
from modern._files._matrix._layers import coefficient_rows
from modern._files._matrix._lines import Line
from modern._files._matrix._names import Names, names_of
from modern._files._matrix._reading import COUNTS, NAMES, ROWS, Misfit, PrintedMatrix, Reading
from modern._files._matrix._shapes import Placed, placings
from modern._files._matrix._square import Square, square_of
from modern._files._matrix._vocabulary import COUNT, MEAN, SD, remarks_of, statistic_of
from modern._files._options import Options

_DIAGONALS = {SDS: "standard deviations", "unknown": "other numbers, set aside"}


def readings(lines: list[Line], options: Options) -> Iterator[Reading | Misfit]:
    try:
        for whole in bodies(lines, options.header):
            for body in coefficient_rows(whole):
                yield from _of_body(body, options)
    except Misfit as misfit:
        yield misfit


def _of_body(body: Body, options: Options) -> Iterator[Reading | Misfit]:
    try:
        table = matrix_table(body)
    except Misfit as misfit:
        yield misfit
        return
    for grid in grids(table):
        try:
            for placed in placings(grid):
                try:
                    yield _Attempt(body, table, grid, placed, options).reading()
                except Misfit as misfit:
                    yield Misfit(str(misfit), ROWS) if grid.form else misfit
        except Misfit as misfit:
            yield misfit


@dataclass(frozen=True)
class _Attempt:
    body: Body
    table: Table
    grid: Grid
    placed: Placed
    options: Options

    def reading(self) -> Reading:
        options, text = self.options, self.body.text
        found = names_of(self.placed, self.grid.header, text)
        self._check_omissions(found)
        names = found.names or [f"x{j + 1}" for j in range(len(self.placed.rows))]
        mark = options.decimal or self._mark()
        square = square_of(self.placed, names, mark, options.triangle, _unwanted(names, options))
        skipped = [
            line for line in text if not (found.header_is_used and line in self.grid.header.lines)
        ]
        remarks = remarks_of([" ".join(cell.text for cell in line.cells) for line in skipped])
        square, rescaled = with_decimals(square, remarks, options.diagonal)
        margins, unused = self._margins(names, square.kept, mark)
        kept = [names[j] for j in square.kept]
        numbered = bool(self.grid.header.numbers and self.grid.header.numbers[0]) or all(
            row.index for row in self.grid.rows
        )
        diagonal = diagonal_of(
            square, kept, Signs(remarks, margins.get(SD), numbered), options.diagonal
        )
        sds = (
            [row[j] for j, row in enumerate(square.cells)]
            if diagonal.holds == SDS
            else margins.get(SD)
        )
        sizes = (
            self.body.sizes
            or frozenset(int(float(x)) for x in margins.get(COUNT, ()))
            or remarks.sizes
        )
        matrix = PrintedMatrix(
            square.cells if diagonal.holds == VARIANCES else _with_ones(square.cells),
            kept if found.names or len(kept) < len(names) else None,
            margins.get(MEAN),
            sds,
            min(sizes) if len(sizes) == 1 and min(sizes) > 1 else None,
        )
        constant = [names[j] for j in square.constant]
        notices = [
            *self._skipped(skipped),
            *self.body.notices,
            *self.table.notices,
            rescaled,
            diagonal.notice,
        ]
        notices += [f"set aside the numbers headed {listing(unused)}"] * bool(unused)
        if named := [name for name in constant if name not in _unwanted(names, options)]:
            notices.append(
                f"left out because it has no correlations, as a constant has none: {listing(named)}"
            )
        return Reading(
            matrix,
            [notice for notice in notices if notice],
            self._facts(square, diagonal.holds, mark),
            sizes,
            tuple(name for name in names if name not in kept) if len(kept) < len(names) else (),
            diagonal.doubt,
            unit_diagonal=diagonal.holds == ONES and any(x.text for x in square.diagonal),
            skipped_numbers=sum(
                any(not x.is_bare for x in line.entries) for line in skipped if not line.is_prose
            ),
            numbers_in_labels=sum(map(bool, self.placed.endings)),
            skipped_lines=len(skipped),
            named_by_header=bool(found.names) and not self.grid.rows[0].words,
        )

    def _check_omissions(self, found: Names) -> None:
        """A row or a column is taken to be left off only if something else shows it."""
        shape, entries = self.placed.shape, self.placed.entries
        diagonal = [row[j] for j, row in enumerate(entries) if row[j].text]
        if shape.no_row and not found.row_is_known and (diagonal or not self._lacks_its_diagonal()):
            raise Misfit("a row seems to be lost: give the whole matrix", COUNTS - 1)
        plain = [x for x in diagonal if x.kind == "number" and x.number.rstrip("0.,") != "1"]
        if shape.no_column and not found.column_is_known and plain:
            raise Misfit("the diagonal lacks its first or last entry: add it", NAMES)

    def _lacks_its_diagonal(self) -> bool:
        """Say whether what would otherwise be the diagonal cannot be."""
        entries = self.placed.entries
        beside = [x for j in range(1, len(entries)) for x in (entries[j][j - 1], entries[j - 1][j])]
        within = all(x.number.lstrip("+-0")[:1] in ("", ".", ",") for row in entries for x in row)
        return self.options.diagonal == "none" or (
            within and any(x.number[:1] == "-" or x.starred for x in beside)
        )

    def _mark(self) -> str:
        return (
            decimal_mark(
                [[x.number for x in row.entries if x.number] for row in self.table.rows], ""
            )
            or "."
        )

    def _margins(
        self, names: list[str], kept: list[int], mark: str
    ) -> tuple[dict[str, list[str]], list[str]]:
        """Return the means, SDs and counts that are complete, and the headings of all else."""
        margins: dict[str, list[str]] = {}
        unused = []
        for heading, entries in (self.grid.margins | self.placed.columns).items():
            numbers = _by_variable(entries, names, kept, mark)
            statistic = statistic_of(heading)
            if (
                numbers
                and statistic in (MEAN, SD, COUNT)
                and statistic not in margins
                and (statistic == MEAN or min(map(float, numbers)) > 0)
            ):
                margins[statistic] = numbers
            else:
                unused.append(heading)
        return margins, unused

    def _skipped(self, skipped: list[Line]) -> Iterator[str]:
        first = min(
            line.number
            for line in [*self.body.rows, *self.grid.header.lines]
            if line not in skipped
        )
        last = self.body.rows[-1].number
        if any(line.number < first for line in skipped):
            yield f"skipped the title above row {first}"
        if between := [line.number for line in skipped if first < line.number < last]:
            yield f"skipped the words in row {listing(between, most=4)}"
        if below := [line.number for line in skipped if line.number > last]:
            yield f"skipped row {listing(below, most=4)} as a note below the matrix"

    def _facts(self, square: Square, diagonal: str, mark: str) -> dict[str, str]:
        layout = [
            "the whole square" if square.part == "whole" else f"the {square.part} triangle",
            self.grid.form,
        ]
        layout += [f"in {self.table.blocks} blocks"] * (self.table.blocks > 1)
        printed = any(x.text for x in square.diagonal)
        return {
            "decimal mark": mark,
            "layout": ", ".join(filter(None, layout)),
            "entries": "covariances" if diagonal == VARIANCES else "correlations",
            "diagonal": _DIAGONALS.get(diagonal, diagonal) if printed else "not printed",
        }


def _unwanted(names: Sequence[str], options: Options) -> set[str]:
    """Return the variables whose gaps do not matter."""
    others = set(names) - set(options.columns) if options.columns else set()
    return {*others, *options.ignore, *options.unused} - set(options.needed)


def _with_ones(cells: list[list[str]]) -> list[list[str]]:
    """A printed 1.000 keeps its digits."""
    return [
        [*row[:j], row[j] if row[j] and float(row[j]) == 1 else "1", *row[j + 1 :]]
        for j, row in enumerate(cells)
    ]


def _by_variable(
    entries: list[Entry] | dict[str, Entry], names: list[str], kept: list[int], mark: str
) -> list[str] | None:
    if isinstance(entries, dict):
        entries = [entries.get(name, ABSENT) for name in names]
    if len(entries) != len(names):
        return None
    numbers = [number for j in kept if (number := canonical(entries[j].number, mark))]
    return numbers if len(numbers) == len(kept) else None
