"""The columns of a table whose header is divided like its rows: each has a stack of headings.

A cell may hold several values, as "0.52 (0.21)" does. Each of them is a column of the result.
"""

from collections import Counter
from collections.abc import Sequence

from conformance._tables.grids._headings import Column, expanded
from conformance._tables.grids._placer import Placer
from conformance._tables.grids._table import Row, Table
from conformance._tables.grids._tokens import Token, words
from conformance._tables.grids._vocabulary import STUBS, heading, headings_in

Cells = dict[int, list[Token]]
Shape = tuple[str, ...]  # the bracket of each value in a cell
Slot = tuple[int, int]  # a column, and a value in its cells

_ESTIMATES = ("b", "beta")
_LIMITS = ("lower", "upper")


def table_of_cells(header: list[Row], body: list[Row]) -> Table | None:
    """Return None unless the header's last row has a cell over each column of values.

    A browser drops the cells that a span covers, so a row may lack some of its labels.
    """
    filled = [row for row in body if row.values and row.line.width > 1]
    if not filled:
        return None
    usual = Counter(row.line.width for row in filled).most_common(1)[0][0]
    width = max(usual, header[-1].line.width)
    lost = width - header[-1].line.width
    header = [row for row in header if row.line.width == width - lost]
    stacks = [_above(header, j, lost) for j in range(width)]
    telling = (row for row in filled if row.line.width in (usual, width))
    shapes = _shapes([_by_cell(row, width - row.line.width) for row in telling], stacks)
    if not shapes or min(shapes) < lost:
        return None
    keys = _keys(stacks, shapes)
    if set(keys.values()).isdisjoint(_ESTIMATES):
        return None
    columns = [_column(keys[j, at], stacks[j], j) for j, at in sorted(keys)]
    stubs = [_stub(stacks[j], j) for j in range(width) if j not in shapes]
    placer = Placer(len(columns), [column.extent for column in columns])
    return Table(header, columns, stubs, [_placed(row, shapes, placer, width) for row in body])


def _by_cell(row: Row, lost: int = 0) -> Cells:
    """Return the tokens of each cell, of a row that has `lost` some at its start."""
    cells: Cells = {}
    for token in row.tokens:
        cells.setdefault(max(token.left * token.in_cell + lost, 0), []).append(token)
    return cells


def _above(header: Sequence[Row], j: int, lost: int) -> list[Column]:
    """Return the headings that cover a column, from the top down."""
    covering = ([t for t in row.tokens if t.left <= j - lost < t.right] for row in header)
    return [Column(None, words(x), x[0].left + lost, x[0].right + lost) for x in covering if x]


def _joined(stack: Sequence[Column]) -> str:
    return " ".join(column.text for column in stack)


def _column(key: str | None, stack: Sequence[Column], j: int) -> Column:
    return Column(key, _joined(stack), j, j + 1)


def _stub(stack: Sequence[Column], j: int) -> Column:
    key = heading(_joined(stack))
    return _column(key if key in STUBS else "stub", stack, j)


def _shape(cell: list[Token]) -> Shape:
    is_numbers = all(token.kind == "number" for token in cell)
    return tuple(token.bracket for token in cell) if is_numbers else ()


def _shapes(rows: list[Cells], stacks: list[list[Column]]) -> dict[int, Shape]:
    """Return the usual shape of each column that holds values. The first holds labels."""
    shapes = {}
    for j, stack in enumerate(stacks[1:], 1):
        cells = [row[j] for row in rows if j in row and any(t.kind != "gap" for t in row[j])]
        counts = Counter(filter(None, map(_shape, cells)))
        named = headings_in(stack[-1].text) if stack else []
        is_known = bool(named) and named[0] not in STUBS
        if counts and (is_known or 2 * counts.total() > len(cells)) and named[:1] != ["stub"]:
            shapes[j] = max(counts, key=lambda shape: (counts[shape], len(shape)))
    return shapes


def _keys(stacks: list[list[Column]], shapes: dict[int, Shape]) -> dict[Slot, str | None]:
    keys: dict[Slot, str | None] = {}
    for j in shapes:
        for stack, named in _readings(stacks[j]):
            under = [k for k in shapes if stack.left <= k < stack.right]
            for columns in (under, [j]):
                slots = [(k, at) for k in columns for at in range(len(shapes[k]))]
                if (j, 0) not in keys and _suits(named, [shapes[k][at] for k, at in slots]):
                    keys |= {
                        slot: key for slot, key in zip(slots, named, strict=True) if slot[0] == j
                    }
    has_estimates = any(key in _ESTIMATES for key in keys.values())
    for j, shape in shapes.items():
        if (j, 0) not in keys:
            own = (reading for top, reading in _readings(stacks[j]) if top.left == j)
            named = next(own, [None])
            found = _by_shape(shape, named, _joined(stacks[j]), has_estimates)
            keys |= {(j, at): key for at, key in enumerate(found)}
    return keys


def _readings(stack: list[Column]) -> list[tuple[Column, list[str | None]]]:
    """Return what the headings of a column may mean: as one, or else the lowest that is known."""
    joined = (heading(_joined(stack[at:])) for at in range(len(stack) - 1))
    whole: list[tuple[Column, list[str | None]]]
    whole = [(stack[-1], [key]) for key in joined if key not in (None, "over_b")]
    own = [(column, headings_in(column.text)) for column in stack[::-1]]
    if len(stack) > 1:
        own.insert(1, (stack[-1], headings_in(_joined(stack[-2:]))))
    return [(column, expanded(keys, column.text)) for column, keys in (*whole, *own) if keys]


def _suits(keys: Sequence[str | None], brackets: Sequence[str]) -> bool:
    return len(keys) == len(brackets) and all(
        bracket not in _LIMITS or (key or bracket).endswith((bracket, "unused"))
        for key, bracket in zip(keys, brackets, strict=True)
    )


def _by_shape(
    shape: Shape, named: Sequence[str | None], text: str, has_estimates: bool
) -> list[str | None]:
    """Name the values of a cell whose heading does not name them all."""
    first = named[0] if named[0] in _ESTIMATES else None
    if named[0] in (None, "lower") and not has_estimates and "lower" in shape:
        first = "b"  # a difference, an effect, or the name of the response
    if first is None or shape[0]:
        return [None] * len(shape)
    is_named_otherwise = "(" in shape and text.endswith(")")  # as in "Slope (R2)"
    return [first, *(None if is_named_otherwise else bracket or None for bracket in shape[1:])]


def _placed(row: Row, shapes: dict[int, Shape], placer: Placer, width: int) -> Row:
    lost = width - row.line.width
    cells, moved = _by_cell(row), _by_cell(row, lost)
    if lost < min(shapes):
        cells = max((cells, moved), key=lambda x: sum(shapes.get(j) == _shape(x[j]) for j in x))
    stub = [token for j, cell in cells.items() if j < min(shapes) for token in cell]
    values = [t for j in shapes for t in cells.get(j, ()) if t.kind != "word"]
    placed = Row(row.line, stub, values, [])
    suited = [
        token._replace(left=j, right=j + 1)
        for j in (shapes if lost >= 0 or cells is moved else ())
        for token in _in_cell(cells.get(j, []), shapes[j])
        if token.right == token.left + 1
    ]
    placed.cells = placer.place(suited)
    for column, token in placed.cells.items():
        between = [j for j in cells if min(shapes) < j < token.left and j not in shapes]
        placed.labels |= {column: words(cells[between[-1]])} if between else {}
    return placed


def _in_cell(cell: list[Token], shape: Shape) -> list[Token]:
    """Return a cell's values if they are like its column's, or the first of them alone."""
    are_limits = [
        [x in _LIMITS for x in brackets] for brackets in ([t.bracket for t in cell], shape)
    ]
    if len(cell) == len(shape) and (are_limits[0] == are_limits[1] or not any(are_limits[0])):
        return cell
    return cell if len(cell) == 1 and not cell[0].bracket and not shape[0] else []
