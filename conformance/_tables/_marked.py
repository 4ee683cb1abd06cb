"""A table as it was printed, with each value tied to its finding, for a page."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from conformance._tables.grids._lines import header_rows
from conformance._tables.readings._printout import Printout
from conformance._verdicts._findings import Finding, Verdict

MarkedTable = dict[str, Any]
"""Its `name`, and its `text` in pieces; or if it was stated, its `caption`, `rows` and `notes`.

A piece is some text, and if that is a printed value, its place among the findings.
"""


def marked(printout: Printout, by_claim: list[list[Finding]], first: int) -> MarkedTable:
    """`first` is the number of the findings that come before this table's."""
    grid, order = printout.grid, list(Verdict)
    findings = enumerate(((j, found) for j, claim in enumerate(by_claim) for found in claim), first)
    values = defaultdict[int, dict[tuple[int, int], int]](dict)
    for number, (j, finding) in sorted(findings, key=lambda pair: order.index(pair[1][1].verdict)):
        for source, start, end in printout.places.get((j, finding.key), ()):
            values[source][start, end] = number  # the worst verdict comes last, and stays
    texts = [list(_pieces(text, values[source])) for source, text in enumerate(grid.texts)]
    if grid.stated is None:
        lines = [piece for text in texts for piece in (("\n", None), *text)]
        return {"name": grid.name, "text": lines[1:]}
    cells, headings = grid.stated.cells, header_rows(grid.stated)
    rows = [
        [
            {"rows": cell.rows, "columns": cell.columns, "marks": cell.marks, "text": text}
            | {"is_heading": row < headings}
            for cell, text in members
        ]
        for row, members in groupby(zip(cells, texts[grid.top :], strict=False), lambda x: x[0].row)
    ]
    notes = texts[grid.top + len(cells) :]
    return {"name": grid.name, "caption": texts[: grid.top], "rows": rows, "notes": notes}


def _pieces(text: str, values: dict[tuple[int, int], int]) -> Iterator[tuple[str, int | None]]:
    done = 0
    for (start, end), number in sorted(values.items()):
        if start >= done:
            yield from ((text[done:start], None), (text[start:end], number))
            done = end
    yield text[done:], None
