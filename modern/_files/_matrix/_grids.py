"""Parting the entries of the matrix from the rows and columns of means, SDs and the like."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

from modern._files._matrix._blocks import Table
from modern._files._matrix._entries import ABSENT, BRACKETED, Entry
from modern._files._matrix._headings import Header
from modern._files._matrix._lines import Line
from modern._files._matrix._vocabulary import statistic_of

Margins = dict[str, list[Entry] | dict[str, Entry]]


@dataclass(frozen=True)
class Grid:
    """One row for each variable. Each still has an entry for `header.before` and `header.after`."""

    header: Header
    rows: Sequence[Line]
    margins: Margins = field(default_factory=dict)  # with an entry for each variable, or by name
    columns: dict[str, list[Entry]] = field(default_factory=dict)  # with an entry for each row
    form: str = ""


def grids(table: Table) -> Iterator[Grid]:
    """Yield the ways of parting them, since a variable too may be called M or N."""
    header, rows = table.header, table.rows
    named = {cell.text for cell in header.heads}
    apart = [row for row in rows if statistic_of(row.label) and row.label not in named]
    choices = (
        [apart]
        if apart and header.numbers and any(row.index for row in rows)
        else [[], apart][: 1 + bool(apart)]
    )
    for marginal in choices:
        margins = table.margins | {row.label: list(row.entries) for row in marginal}
        grid = Grid(header, [row for row in rows if row not in marginal], margins)
        if not grid.rows:
            continue
        if header.placed:
            yield from _by_place(grid)
        yield grid
        if (
            (header.before or header.after)
            and not header.numbers
            and not any(row.words for row in rows)
        ):
            yield replace(
                grid,
                header=replace(
                    header,
                    heads=[*header.before, *header.heads, *header.after],
                    before=(),
                    after=(),
                ),
            )
        if not any(row.words for row in rows):
            yield from _run_on(grid)


def _by_place(grid: Grid) -> Iterator[Grid]:
    """Take each entry as belonging to the heading above it, so that a cell may be empty."""
    header = grid.header
    others = [*header.before, *header.after]
    if not others and all(len(row.entries) == len(header.heads) for row in grid.rows):
        return
    columns: dict[str, list[Entry]] = {cell.text: [] for cell in others}
    rows = []
    for row in grid.rows:
        cells: dict[int, list[Entry]] = {}
        for entry, place in zip(row.entries, row.places, strict=True):
            cells.setdefault(place, []).append(entry)
        for text, place in {cell.text: cell.place for cell in others}.items():
            columns[text].append(cells[place].pop(0) if cells.get(place) else ABSENT)
        if any(
            each.kind != BRACKETED
            for head in header.heads
            for each in cells.get(head.place, [])[1:]
        ):
            return
        rows.append(
            replace(row, entries=[cells.get(head.place, [ABSENT])[0] for head in header.heads])
        )
    yield replace(grid, header=replace(header, before=(), after=()), rows=rows, columns=columns)


def _run_on(grid: Grid) -> Iterator[Grid]:
    """Break up entries that run on over the lines, if that puts ones on the diagonal."""
    entries = [entry for row in grid.rows for entry in row.entries]
    numbers = [row.number for row in grid.rows for _ in row.entries]
    p, q = math.isqrt(len(entries)), math.isqrt(2 * len(entries))
    layouts = [([p] * p, range(p)), (range(1, q + 1), range(q)), (range(q, 0, -1), [0] * q)]
    for lengths, diagonal in layouts:
        spans = list(pairwise([0, *accumulate(lengths)]))
        if (
            sum(lengths) != len(entries)
            or len(spans) < 3
            or list(lengths) == [len(row.entries) for row in grid.rows]
        ):
            continue
        ones = (
            entries[start + k].number.rstrip("0").rstrip(".,") == "1"
            and entries[start + k].number[:2] != "10"
            for (start, _), k in zip(spans, diagonal, strict=True)
        )
        if all(ones):
            rows = [Line(numbers[a], (), entries[a:b], range(b - a), False) for a, b in spans]
            yield replace(grid, rows=rows, form="rows that run on over the lines")
