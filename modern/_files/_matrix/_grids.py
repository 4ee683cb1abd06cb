"""Parting the entries of the matrix from the rows and columns of means, SDs and the like."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, islice, pairwise, product, takewhile

from modern._files._matrix._blocks import Table
from modern._files._matrix._entries import ABSENT, BRACKETED, DASH, Entry
from modern._files._matrix._headings import Header
from modern._files._matrix._lines import Line
from modern._files._matrix._margins import Printed
from modern._files._matrix._vocabulary import COUNT, FURTHER, MEAN, SD, statistic_of

_MAX_CHOICES = 60


@dataclass(frozen=True)
class Grid:
    """One row for each variable. Each still has an entry for `header.before` and `header.after`."""

    header: Header
    rows: Sequence[Line]
    margins: Printed = field(default_factory=dict)  # with an entry for each variable, or by name
    columns: dict[str, list[Entry]] = field(default_factory=dict)  # with an entry for each row
    form: str = ""


def grids(table: Table) -> Iterator[Grid]:
    """Yield the ways of parting them, since a variable too may be called M or N."""
    for header, marginal in product(_headers(table), _marginal_rows(table)):
        margins = table.margins | {row.label: list(row.entries) for row in marginal}
        grid = Grid(header, [row for row in table.rows if row not in marginal], margins)
        full = all(len(row.entries) == len(header.heads) for row in grid.rows)
        if header.placed and (header.before or header.after or not full):
            yield from _by_place(grid)
        if full or not (header.placed and any(map(_has_empty_cells, grid.rows))):
            yield grid
        if not any(row.words for row in table.rows):
            yield from _run_on(grid)


def _headers(table: Table) -> Iterator[Header]:
    """Only the names of the rows can show that a heading is no variable's."""
    header = _told_apart(table.header)
    yield header
    if header.numbers or any(map(str.isalpha, "".join(row.label for row in table.rows))):
        return
    cells = [*header.before, *header.heads, *header.after]
    start, stop = len(header.before), len(cells) - len(header.after)
    for a, b in sorted({(0, stop), (start, len(cells)), (0, len(cells))} - {(start, stop)}):
        yield replace(header, heads=cells[a:b], before=cells[:a], after=cells[b:])


def _told_apart(header: Header) -> Header:
    """Number a statistic that is printed for several groups, so that none passes for the whole."""
    others = [*header.before, *header.after]
    counts = Counter(statistic_of(cell.text) or cell.text for cell in others)
    cells = [
        cell._replace(text=f"{cell.text} {k}")
        if counts[statistic_of(cell.text) or cell.text] > 1 and statistic_of(cell.text) != FURTHER
        else cell
        for k, cell in enumerate(others, 1)
    ]
    return replace(header, before=cells[: len(header.before)], after=cells[len(header.before) :])


def _marginal_rows(table: Table) -> list[list[Line]]:
    """Return the choices of rows, at the top or the bottom, that are statistics of the columns."""
    rows, header = table.rows, table.header
    labels = Counter(row.label for row in rows)
    known = [
        _may_be_statistic(row) and (row.label not in header.names or labels[row.label] > 1)
        for row in rows
    ]
    top = len(list(takewhile(bool, known)))
    # Below the SDs, a statistic need not be one that is known.
    sds = [i for i, row in enumerate(rows) if known[i] and statistic_of(row.label) == SD]
    starts = [
        i for i in range(1, len(rows) + 1) if all(known[i : next((k for k in sds if k >= i), None)])
    ]
    choices = [rows[:a] + rows[b:] for a, b in product(range(top + 1), reversed(starts)) if a < b]
    # A statistic has one entry for each variable, of which a triangle may leave out one row.
    most = len(rows) + bool(header.heads) + len(header.before) + len(header.after)
    fitting = (x for x in choices if all(len(row.entries) <= most - len(x) for row in x))
    return list(islice(fitting, _MAX_CHOICES))


def _may_be_statistic(row: Line) -> bool:
    statistic = statistic_of(row.label)
    if not statistic or any(x.starred for x in row.entries):
        return False
    if statistic == COUNT:
        return all(x.whole or not x.number for x in row.entries)
    return statistic != MEAN or [x.kind for x in row.entries[-1:]] != [DASH]


def _has_empty_cells(row: Line) -> bool:
    """Say whether a row keeps its empty cells, so that its entries must go by their places."""
    return bool(row.places) and row.places[-1] - row.places[0] >= len(row.places)


def _by_place(grid: Grid) -> Iterator[Grid]:
    """Take each entry as belonging to the heading above it, so that a cell may be empty."""
    header = grid.header
    others = [*header.before, *header.after]
    columns: dict[str, list[Entry]] = {cell.text: [] for cell in others}
    places = [head.place for head in header.heads]
    rows = []
    for row in grid.rows:
        cells: dict[int, list[Entry]] = {}
        for entry, place in zip(row.entries, row.places, strict=True):
            cells.setdefault(place, []).append(entry)
        for text, place in {cell.text: cell.place for cell in others}.items():
            columns[text].append(cells[place].pop(0) if cells.get(place) else ABSENT)
        if any(
            further.kind != BRACKETED for place in places for further in cells.get(place, [])[1:]
        ):
            return
        if {place for place, left in cells.items() if left}.difference(places):
            return
        entries = [cells.get(place, [ABSENT])[0] for place in places]
        rows.append(replace(row, entries=entries, places=places))
    yield replace(grid, header=replace(header, before=(), after=()), rows=rows, columns=columns)


def _run_on(grid: Grid) -> Iterator[Grid]:
    """Break up entries that run on over the lines, if that puts ones on the diagonal."""
    entries = [entry for row in grid.rows for entry in row.entries]
    numbers = [row.number for row in grid.rows for _ in row.entries]
    p, q = math.isqrt(len(entries)), math.isqrt(2 * len(entries))
    layouts = [([p] * p, range(p)), (range(1, q + 1), range(q)), (range(q, 0, -1), [0] * q)]
    for lengths, diagonal in layouts:
        spans = list(pairwise([0, *accumulate(lengths)]))
        as_printed = list(lengths) == [len(row.entries) for row in grid.rows]
        if sum(lengths) != len(entries) or len(spans) < 3 or as_printed:
            continue
        found = (entries[start + k] for (start, _), k in zip(spans, diagonal, strict=True))
        if all(re.fullmatch(r"1([.,]0*)?", entry.number) for entry in found):
            rows = [Line(numbers[a], (), entries[a:b], range(b - a), False) for a, b in spans]
            yield replace(grid, rows=rows, form="rows that run on over the lines")
