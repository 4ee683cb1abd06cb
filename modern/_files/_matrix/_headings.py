"""The header of a matrix: which cells head its columns, and what they tell of its rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile, takewhile

from modern._files._matrix._lines import Line, Word
from modern._files._matrix._vocabulary import CORNER, NO_LABEL, statistic_of

_LINES_ABOVE = 30
_MAX_NAME_LENGTH = 12
_TYPE = re.compile(r"f32|f64|str|<\w+>")  # below the names, as polars and tibble print it


@dataclass(frozen=True)
class Header:
    """The headings of the matrix's columns, and of other columns before and after them."""

    heads: Sequence[Word] = ()
    before: Sequence[Word] = ()
    after: Sequence[Word] = ()
    numbers: Sequence[int] = ()  # if the heads only count the columns
    lines: Sequence[Line] = ()
    placed: bool = False  # whether each entry stands in the cell below a heading

    @property
    def names(self) -> list[str]:
        return [head.text for head in self.heads]

    def __add__(self, more: "Header") -> "Header":
        """Return the header of two blocks side by side."""
        lines = [*self.lines, *more.lines]
        if self.numbers and more.numbers:
            numbers = [*self.numbers, *more.numbers]
            return Header([*self.heads, *more.heads], self.before, more.after, numbers, lines)
        if not more.heads:
            return Header(self.heads, self.before, [*self.after, *more.before], self.numbers, lines)
        heads = [*self.heads, *self.after, *more.before, *more.heads]
        return Header(heads, self.before, more.after, (), lines)


def name_of(row: Line) -> str:
    """Return a row's label without its number."""
    if row.index is None:
        return row.label
    return re.sub(r"^[(\[]?\d+[.)\]]*\s*", "", row.label) or row.label


def header_of(above: Sequence[Line], rows: Sequence[Line], labels: set[str]) -> Header:
    """Find the header among the lines above some rows. `labels` are those of all rows."""
    above = [line for line in above if not all(_TYPE.fullmatch(x.text) for x in line.cells)]
    near = [line for line in above[-_LINES_ABOVE:] if not line.is_prose]
    if not near:
        return Header()
    cells = {line: _cells(line, labels) for line in near}
    last = near[-1]
    if sum(bool(statistic_of(x.text)) for x in cells[last]) > max(len(cells[last]) - 2, 1):
        near = [last]  # the header of descriptive statistics, below a list of the variables
    counts = _labels_named(near, cells, labels)
    numbered = list(filter(_numbers_columns, near[-4:]))
    if numbered and (
        max(counts.values(), default=0) < 2 or numbered[-1] in counts or numbered[-1] is last
    ):
        return _numbered(numbered[-1], rows)
    if counts:
        line = max(counts, key=counts.__getitem__)
        return _named(line, cells[line], rows, labels)
    if last is not above[-1] or _is_title_or_row(last):
        return Header()
    return _named(last, cells[last], rows, labels)


def _labels_named(
    lines: Sequence[Line], cells: dict[Line, list[Word]], labels: set[str]
) -> dict[Line, int]:
    """Count the labels of rows in each line that has enough of them to be the header."""
    counts = {}
    for line in lines:
        named = [x.text for x in cells[line] if x.text in labels]
        if line.words and len(line.numbering) == 1:  # the 1 of "Study 1" names no row
            named = [text for text in named if not text.isdecimal()]
        if len(named) >= max(1, len(cells[line]) // 3):
            counts[line] = len(named)
    return counts


def _is_title_or_row(line: Line) -> bool:
    """Say whether a line is a short title, or a label with numbers that could head no column."""
    if len(line.cells) < 4 and NO_LABEL.search(line.label):
        return True
    return bool(line.words) and any(x.number and not x.is_bare for x in line.entries)


def _numbers_columns(line: Line) -> bool:
    """Say whether a line heads several columns, or a single one, with their numbers."""
    if len(line.numbering) != 1:
        return bool(line.numbering)
    others = [cell.text for k, cell in enumerate(line.cells) if k not in line.numbering]
    return all(CORNER.fullmatch(word) or statistic_of(word) for word in others)


def _numbered(line: Line, rows: Sequence[Line]) -> Header:
    run, cells = line.numbering, line.cells
    before = _whole_names(cells[: run.start], set(), line.delimited)
    after = _whole_names(cells[run.stop :], set(), line.delimited)
    placed = _is_placed(line, rows)
    if placed:
        before = [cell for cell in before if cell.place > _label_place(rows)]
    else:
        before = list(dropwhile(lambda x: not _is_statistic(x, before), before))
    return Header(cells[run.start : run.stop], before, after, line.column_numbers, [line], placed)


def _named(line: Line, cells: list[Word], rows: Sequence[Line], labels: set[str]) -> Header:
    placed = _is_placed(line, rows)
    if placed:
        cells = [cell for cell in cells if cell.place > _label_place(rows)]
    elif labels and len(cells) > 1:
        cells = list(dropwhile(lambda x: x.text not in labels and CORNER.fullmatch(x.text), cells))
    start, stop = _extent([cell.text for cell in cells], labels)
    return Header(cells[start:stop], cells[:start], cells[stop:], (), [line], placed)


def _extent(names: list[str], labels: set[str]) -> tuple[int, int]:
    """Return where the variables begin and end among the statistics. One may be called M too."""
    others = [bool(statistic_of(x)) and (x not in labels or names.count(x) > 1) for x in names]
    before, after = (len(list(takewhile(bool, ordered))) for ordered in (others, others[::-1]))
    if before == len(names):
        return before, before
    while (set(names) & labels) - set(names[before : len(names) - after]):
        if before and not 0 < after < before:
            before -= 1
        else:
            after -= 1
    return before, len(names) - after


def _is_statistic(cell: Word, cells: Sequence[Word]) -> bool:
    return bool(statistic_of(cell.text)) and not (cell is cells[0] and CORNER.fullmatch(cell.text))


def _is_placed(line: Line, rows: Sequence[Line]) -> bool:
    places = {cell.place for cell in line.cells}
    return line.delimited and all(places.issuperset(row.places) for row in rows)


def _label_place(rows: Sequence[Line]) -> int:
    return max((row.words[-1].place for row in rows if row.words), default=-1)


def _cells(line: Line, labels: set[str]) -> list[Word]:
    cells = _whole_names(line.cells, labels, line.delimited)
    if line.delimited or not any(cell.text in labels for cell in cells):
        return cells
    return [x for x in cells if x.text in labels or not re.fullmatch(r"\d+\.|\(\d+\)", x.text)]


def _whole_names(cells: Sequence[Word], labels: set[str], delimited: bool) -> list[Word]:
    """Join the words of a label or of "Std. Dev.", and part "M (SD)" into its two headings."""
    names: list[Word] = []
    k = 0
    while k < len(cells):
        count = 1 if delimited else _words_in_name(cells[k : k + _MAX_NAME_LENGTH], labels)
        text = " ".join(cell.text for cell in cells[k : k + count])
        parts = [part for part in re.split(r" ?[(±)] ?", text) if part]
        pair = len(parts) == 2 and text not in labels and all(map(statistic_of, parts))
        names += [Word(part, cells[k].place) for part in (parts if pair else [text])]
        k += count
    return names


def _words_in_name(cells: Sequence[Word], labels: set[str]) -> int:
    """Count the words of the longest known name that these begin with."""
    for count in range(len(cells), 1, -1):
        text = " ".join(cell.text for cell in cells[:count])
        if text in labels or (count < 4 and (statistic_of(text) or CORNER.fullmatch(text))):
            return count
    return 1
