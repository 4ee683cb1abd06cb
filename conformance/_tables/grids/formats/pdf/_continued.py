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
                held = replace(held.extended(part, part.header_rows), notes=notes)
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
