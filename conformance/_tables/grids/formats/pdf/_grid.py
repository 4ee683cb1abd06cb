"""From a table's lines to its cells: columns by how phrases line up, and rows by how they wrap."""

import re
from dataclasses import dataclass, replace
from itertools import compress, pairwise

from conformance._tables.grids.formats._limits import MAX_COLUMNS
from conformance._tables.grids.formats._parts import Cell, Table
from conformance._tables.grids.formats._runs import Level, cell_of
from conformance._tables.grids.formats.pdf._columns import Columns, Placed
from conformance._tables.grids.formats.pdf._lines import Line, Phrase
from conformance._tables.grids.formats.pdf._regions import has_numbers, is_ruled_off

_UNFINISHED = re.compile(r"(\d.*([-−–,;±×]|\bto|\d[Ee])|[(\[][^)\]]*|^[<>=≤≥]|× ?10)$")
_SEQUEL = re.compile(r"\+/-|[±×,)\]%]|to\b|[^(\[]*[)\]]")
_MODEL_NUMBER = re.compile(r"[(\[]\d+[a-z]?[)\]]")
_TWO_NUMBERS = re.compile(r"[-−–]?[\d.,]+\** ?(?<![\d.,])[-−–]?[\d.]")
_BRACKETED = re.compile(r"[-−–]?[\d.]+\S* ?[(\[]")
_HYPHENATED = re.compile(r"(?<!\d )(?<!\+/)[-−–]$")
_DASHES = ("-", "−", "–")


@dataclass
class _Entry:
    """A cell in the making: its columns, and its phrase on each of its lines."""

    columns: range
    lines: list[Phrase]
    is_legible: bool = True

    @property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines)

    @property
    def is_value(self) -> bool:
        return self.columns.start > 0 and self.lines[0].is_number


Row = list[_Entry]


def table_from(lines: list[Line]) -> Table:
    page = lines[0].sheet.page
    if any(len(line.phrases) > MAX_COLUMNS for line in lines):
        return Table((), page=page, unread=f"it has more than the limit of {MAX_COLUMNS} columns")
    width = min(line.left for line in lines), max(line.right for line in lines)
    ruled = [False, *(is_ruled_off(upper, lower, width) for upper, lower in pairwise(lines))]
    count = _heading_lines(lines, ruled)
    columns = Columns(lines[count:], lines[:count])
    placed = [
        _entries(columns.place(line, lines[index + 1 : count])) for index, line in enumerate(lines)
    ]
    headings = _heading_rows(placed[:count], ruled)
    rows = headings + _body_rows(placed[count:], lines[count:], ruled[count:])
    cells = (cell for index, row in enumerate(rows) for cell in _cells(row, index, len(columns)))
    return Table(tuple(replace(cell, page=page) for cell in cells), len(headings), page=page)


def _heading_lines(lines: list[Line], ruled: list[bool]) -> int:
    """Count the lines above the first values, or above the last rule that is higher than those."""
    first = next((index for index, line in enumerate(lines) if _has_values(line)), 0)
    return max((index for index in range(first + 1) if ruled[index]), default=first)


def _has_values(line: Line) -> bool:
    numbers = (phrase.text for phrase in line.phrases if phrase.is_number)
    return has_numbers(line) and not all(
        _MODEL_NUMBER.fullmatch(number) or re.search(r"9[059] ?%|^(2|97)\.5 ?%", number)
        for number in numbers
    )


def _entries(placed: Placed) -> Row:
    row: Row = []
    for columns, phrase in placed:
        last = row[-1] if row else None
        if last and columns.start < last.columns.stop:
            # Two values in one place show that we have missed a column.
            last.is_legible &= not (
                last.lines[0].is_decimal and re.match(r"[-−–]?[\d.]", phrase.text)
            )
            last.columns = range(last.columns.start, max(last.columns.stop, columns.stop))
            last.lines = [Phrase(last.lines[0].words + phrase.words)]
        else:
            before = last.lines[0] if last else None
            may_be_sign = (
                before and before.text in _DASHES and phrase.left - before.right < phrase.size
            )
            row.append(_Entry(columns, [phrase], not may_be_sign))
    return row


def _pairs(upper: Row, lower: Row) -> list[tuple[_Entry, _Entry]]:
    return [
        (one, other)
        for one in upper
        for other in lower
        if one.columns.start < other.columns.stop and other.columns.start < one.columns.stop
    ]


def _merge(upper: Row, lower: Row) -> None:
    for entry in lower:
        if pairs := _pairs(upper, [entry]):
            pairs[0][0].lines += entry.lines
            pairs[0][0].is_legible &= entry.is_legible
        else:
            upper.append(entry)
    upper.sort(key=lambda entry: entry.columns.start)


def _heading_rows(placed: list[Row], ruled: list[bool]) -> list[Row]:
    """Join the lines of wrapped headings. A heading over several others has its own row."""
    rows: list[Row] = []
    for row, is_ruled in zip(placed, ruled, strict=False):
        is_wrapped = all(
            upper.columns == lower.columns
            and not any(_MODEL_NUMBER.fullmatch(entry.text) for entry in (upper, lower))
            for upper, lower in _pairs(rows[-1] if rows else [], row)
        )
        if rows and is_wrapped and not is_ruled:
            _merge(rows[-1], row)
        else:
            rows.append(row)
    return rows


def _body_rows(placed: list[Row], lines: list[Line], ruled: list[bool]) -> list[Row]:
    """Join the lines of rows whose cells wrap."""
    steps = [0, *(lower.y - upper.y for upper, lower in pairwise(lines))]
    # Where "0.5 (0.1)" stands on one line, a bracket on the next has wrapped.
    wraps = any(_BRACKETED.match(entry.text) for row in placed for entry in row[1:])
    apart = (_are_rows(upper, lower, wraps) for upper, lower in pairwise(placed))
    usual = min(compress(steps[1:], apart), default=max(steps))
    rows: list[Row] = [placed[0]]
    for row, line, step, is_ruled in list(zip(placed, lines, steps, ruled, strict=True))[1:]:
        is_close = step < max(0.8 * line.size, 0.88 * usual)
        goes_on = is_close or (step < 1.5 * line.size and _goes_on(rows[-1], row, wraps))
        if goes_on and not is_ruled and not _are_rows(rows[-1], row, wraps):
            _merge(rows[-1], row)
            continue
        for upper, lower in _pairs(rows[-1], row):
            if upper.is_value and _UNFINISHED.search(upper.text):  # its minus may be the next one's
                upper.is_legible = lower.is_legible = False
        rows.append(row)
    return rows


def _are_rows(upper: Row, lower: Row, wraps: bool) -> bool:
    """Tell whether two lines each have a value of their own in some column."""
    pairs = [pair for pair in _pairs(upper, lower) if not _is_broken(*pair, wraps)]
    has_new_label = lower[0].columns.start == 0 and lower[0].text[0].isupper()
    if has_new_label and len(pairs) > 2:  # its values may be words, such as "Yes"
        return True
    return any(one.is_value and other.is_value for one, other in pairs)


def _is_broken(upper: _Entry, lower: _Entry, wraps: bool) -> bool:
    if wraps and lower.text.startswith(("(", "[")) and not upper.text.endswith((")", "]")):
        return True
    return bool(_UNFINISHED.search(upper.text) or _SEQUEL.match(lower.text))


def _goes_on(upper: Row, lower: Row, wraps: bool) -> bool:
    """Tell whether a value is broken over two lines."""
    return any(
        one.is_value and _is_broken(one, other, wraps) for one, other in _pairs(upper, lower)
    )


def _cells(row: Row, index: int, width: int) -> list[Cell]:
    cells = {column: Cell("", index, column) for column in range(width)}
    for entry in row:
        runs = list(entry.lines[0].runs())
        for above, phrase in pairwise(entry.lines):
            runs += [("" if _HYPHENATED.search(above.text) else " ", Level.PLAIN), *phrase.runs()]
        cell = cell_of(runs, columns=len(entry.columns))
        is_several = len(entry.columns) > 1 and _TWO_NUMBERS.match(cell.text)
        is_legible = cell.is_legible and entry.is_legible and not is_several
        for column in entry.columns:
            cells.pop(column, None)
        start = entry.columns.start
        cells[start] = replace(cell, row=index, column=start, is_legible=is_legible)
    return [cells[column] for column in sorted(cells)]
