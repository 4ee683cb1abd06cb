"""A table as it was printed, with each value tied to its finding, for a page."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from conformance._tables.grids._grid import header_rows
from conformance._tables.readings._printout import Printout
from conformance._verdicts._findings import Finding, Verdict

Pieces = list[tuple[str, int | None]]
"""Some text. A piece that is a printed value has its place among the findings."""

MarkedTable = dict[str, Any]
"""Its `name`, and its `text` in pieces; or if it was stated, its `caption`, `rows` and `notes`."""


def marked(printout: Printout, by_claim: list[list[Finding]], first: int) -> MarkedTable:
    """`first` is the number of the findings that come before this table's."""
    grid, order = printout.grid, list(Verdict)
    findings = [(j, finding) for j, claim in enumerate(by_claim) for finding in claim]
    offsets = [0]
    for line in grid.text.split("\n"):
        offsets.append(offsets[-1] + len(line) + 1)
    worst_last = sorted(
        enumerate(findings, first), key=lambda each: order.index(each[1][1].verdict)
    )
    values = {
        (offsets[line] + start, offsets[line] + end): number
        for number, (j, finding) in worst_last
        for line, start, end in printout.places.get((j, finding.key), ())
    }
    pieces = list(_pieces(grid.text, sorted(values.items())))
    if grid.stated is None:
        return {"name": grid.name, "text": pieces}
    lines = _split(pieces, "\n")
    rows, headings = [], header_rows(grid.stated)
    for row, cells in groupby(grid.stated.cells, lambda cell: cell.row):
        texts = _split(lines[grid.top + row], "\t")
        rows.append(
            [
                {"rows": cell.rows, "columns": cell.columns, "marks": cell.marks}
                | {"text": texts[cell.column] if cell.is_legible else [(cell.text, None)]}
                | {"is_heading": row < headings}
                for cell in cells
            ]
        )
    below = lines[grid.top + grid.stated.cells[-1].row + 2 :]
    return {"name": grid.name, "caption": lines[: grid.top], "rows": rows, "notes": below}


def _pieces(text: str, values: list[tuple[tuple[int, int], int]]) -> Iterator[tuple[str, Any]]:
    done = 0
    for (start, end), number in values:
        if start >= done:
            yield from ((text[done:start], None), (text[start:end], number))
            done = end
    yield text[done:], None


def _split(pieces: Pieces, mark: str) -> list[Pieces]:
    parts: list[Pieces] = [[]]
    for text, number in pieces:
        first, *rest = text.split(mark)
        parts[-1].append((first, number))
        parts += [[(each, number)] for each in rest]
    return parts
