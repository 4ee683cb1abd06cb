"""The one placer, which says in which column each value of a row stands."""

from collections.abc import Sequence

from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import Token, overlap

Extent = tuple[int, int]


class Placer:
    """Places a full row's values in their order, and those of any other by where they stand."""

    def __init__(self, count: int, extents: Sequence[Extent] | None) -> None:
        self.count, self.extents = count, extents

    @classmethod
    def lined_up(
        cls, count: int, rows: list[Row], values: list[list[Token]], headings: list[Extent] | None
    ) -> "Placer":
        """Find the columns from the full rows among `values`, and from their headings."""
        full = [row for row in values if len(row) == count]
        return cls(count, _extents(headings, full) if is_aligned(rows) else None)

    def place(self, values: list[Token]) -> dict[int, Token]:
        """Return the values by their columns, or none of them if one is in doubt."""
        if len(values) == self.count:
            return dict(enumerate(values))
        if not self.extents:
            return {}
        cells: dict[int, Token] = {}
        for token in values:
            shares = [overlap((token.left, token.right), extent) for extent in self.extents]
            touched = {self.extents[j] for j, share in enumerate(shares) if share}
            most, last = max(shares), max(cells, default=-1)
            free = [j for j, share in enumerate(shares) if share == most and j > last]
            if not (most and free) or (len(touched) > 1 and sorted(shares)[-2] * 2 > most):
                return {}
            cells[free[0]] = token
        return cells


def is_aligned(rows: list[Row]) -> bool:
    """Say whether a table has kept the empty cells or the blanks that line its values up."""
    if lines := [row.line for row in rows if row.line.is_divided and row.values]:
        inner = (cell for line in lines for cell in line.cells[1:-1])
        return len({line.width for line in lines}) == 1 or any(not c.text.strip() for c in inner)
    return any(token.apart for row in rows for token in row.tokens[1:])


def _extents(headings: list[Extent] | None, full: list[list[Token]]) -> list[Extent] | None:
    """Return the stretch that each column covers, or None if the full rows do not line up."""
    if not full:
        return headings
    extents = [
        (min(token.left for token in column), max(token.right for token in column))
        for column in zip(*full, strict=True)
    ]
    if headings is None:
        return extents
    astray = [
        j
        for j, extent in enumerate(extents)
        if not overlap(extent, headings[j]) and headings[j] not in headings[:j]
    ]
    if 5 * len(astray) > len(extents):
        return None
    return [
        (min(a[0], b[0]), max(a[1], b[1])) if overlap(a, b) else a
        for a, b in zip(extents, headings, strict=True)
    ]
