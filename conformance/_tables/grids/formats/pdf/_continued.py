"""Tables that go on over the page."""

from collections.abc import Iterator
from dataclasses import replace

from conformance._tables.grids.formats._parts import Part, Table


def joined(parts: Iterator[Part]) -> Iterator[Part]:
    """Join the pieces of a table. If their columns differ, they share only caption and notes."""
    held = None
    for part in parts:
        if isinstance(held, Table) and isinstance(part, Table) and _goes_on(held, part):
            notes = held.notes + tuple(note for note in part.notes if note not in held.notes)
            held = replace(held, notes=notes)
            if _width(held) == _width(part) and _headings(part) in ([], _headings(held)):
                held = _extended(held, part)
                continue
            part = replace(part, name=held.name, caption=held.caption, notes=notes)
        if held:
            yield held
        held = part
    if held:
        yield held


def _goes_on(first: Table, second: Table) -> bool:
    if not (first.cells and second.cells) or second.page != (first.cells[-1].page or 0) + 1:
        return False
    if second.name:
        return second.name.casefold() == first.name.casefold()
    return not second.caption or "continued" in second.caption.lower()


def _headings(table: Table) -> list[str]:
    return [cell.text for cell in table.cells if cell.row < table.header_rows]


def _width(table: Table) -> int:
    return max(cell.column + cell.columns for cell in table.cells)


def _extended(first: Table, second: Table) -> Table:
    shift = first.cells[-1].row + 1 - second.header_rows
    body = (cell for cell in second.cells if cell.row >= second.header_rows)
    return replace(
        first, cells=(*first.cells, *(replace(cell, row=cell.row + shift) for cell in body))
    )
