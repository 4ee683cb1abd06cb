"""Splitting text into rows of cells, at whichever delimiter the text shows."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import IO, NamedTuple

from modern._files._cells import canonical, is_word, looks_numeric
from modern._files._lines import Lines
from modern._files._options import DELIMITERS, Options
from modern._files._source import Row, kind_of, text_lines, workbook_rows

HEAD_ROWS = 200
_HEAD_CHARACTERS = 1 << 20
_CELLS_SCORED = 100

SPACES, GAPS = " ", "  "  # any blanks; or two and more, so that a name may hold one
_TOKEN = {
    SPACES: re.compile(r'"([^"]*)"|([^ \t\n]+)'),
    GAPS: re.compile(r'"([^"]*)"|([^ \t\n]+(?: [^ \t\n]+)*)'),
}
_DECORATION = re.compile("---|===|```")


class Rows(NamedTuple):
    """The rows that hold anything. A workbook has no delimiter and no lines."""

    rows: Iterator[Row]
    delimiter: str = ""
    lines: Lines | None = None
    quoted: bool = False  # whether the rows begin with a quote, as R's row names do


def rows_of(source: IO[bytes], options: Options, *, ragged: bool = False) -> Rows:
    """Split a file. `ragged` says that its rows differ in length, as a triangle's do."""
    if kind_of(source) == "xlsx":
        rows = workbook_rows(source, options.sheet)
        return Rows(_filled(row for row in rows if row.number > options.skip))
    lines = Lines(islice(text_lines(source, options.encoding), options.skip, None), options.skip)
    delimiter = DELIMITERS.get(options.delimiter or "", options.delimiter)
    if told := re.fullmatch(r'"?sep=(.)"?\s*', "".join(lines.peek(1)), re.IGNORECASE):
        delimiter = delimiter or told[1]
        next(lines)
    longest = max(map(len, lines.peek(3)), default=1)
    head = lines.peek(min(HEAD_ROWS, 3 + _HEAD_CHARACTERS // max(longest, 1)))
    delimiter = delimiter or _delimiter_of(head, options.decimal, ragged)
    quoted = 2 * sum(line.lstrip().startswith('"') for line in head) > len(head)
    return Rows(_filled(_split(lines, delimiter)), delimiter, lines, quoted)


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        cells = row.cells
        while cells and not cells[-1].strip():
            cells.pop()
        if cells and not (_DECORATION.search(cells[-1]) and _is_decoration(" ".join(cells))):
            yield row


def _is_decoration(line: str) -> bool:
    """Say whether a line is only a rule, or the fence of a block of code."""
    return line.lstrip().startswith("```") or not line.strip("-=+|: ")


def _split(lines: Lines, delimiter: str) -> Iterator[Row]:
    if delimiter in _TOKEN:
        for line in lines:
            yield Row(lines.number, [a or b for a, b in _TOKEN[delimiter].findall(line)])
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        start = lines.number + 1
        try:
            cells = next(reader, None)
        except csv.Error as error:
            raise ValueError(f"row {start} cannot be split ({error}): check its quotes") from None
        if cells is None:
            return
        yield Row(start, cells)


def _delimiter_of(head: list[str], decimal: str | None, ragged: bool) -> str:
    scores = {each: _score(head, each, ragged) for each in ("\t", ";", "|", ",", SPACES, GAPS)}
    for delimiter in "\t;|":  # these seldom stand in a line for any other reason
        if scores[delimiter][0] >= 0.6 and scores[delimiter][1] > 0:
            return delimiter
    if ragged:
        del scores[GAPS]
    best = max(
        scores, key=lambda each: (scores[each][0] * scores[each][1], scores[each][0], each == ",")
    )
    if not scores[best][0]:
        return ";" if decimal == "," else ","
    return ";" if best == "," == decimal and not any('"' in line for line in head) else best


def _score(head: list[str], delimiter: str, ragged: bool) -> tuple[float, float]:
    """Return the share of rows that have the usual width, and of their cells that are numbers."""
    rows: list[list[str]] = []
    with suppress(ValueError):  # the sample may end inside a quoted cell
        rows.extend(
            row.cells for row in _split(Lines(head), delimiter) if any(map(str.strip, row.cells))
        )
    holding = [row for row in rows if any(re.search(r"\d", cell) for cell in row)]
    usual = holding if ragged else holding[len(holding) // 3 :]
    if not usual or max(map(len, usual)) < 2:
        return 0.0, 0.0
    if ragged:
        alike = usual
    else:
        width = Counter(map(len, usual)).most_common(1)[0][0]
        alike = [row for row in usual if len(row) == width > 1]
    cells = [cell for row in alike for cell in row[:_CELLS_SCORED] if cell.strip()]
    numbers = sum(looks_numeric(cell) and not _is_several(cell, delimiter) for cell in cells)
    # A header of the same width settles between ways of splitting at blanks.
    headed = any(
        len(row) == len(alike[0]) and all(map(is_word, row[:9])) for row in rows[:30] if alike
    )
    return len(alike) / len(usual) + 0.01 * headed, numbers / max(len(cells), 1)


def _is_several(cell: str, delimiter: str) -> bool:
    """Say whether a cell looks like numbers that another delimiter would have parted."""
    return cell.endswith(",") or (
        delimiter in (",", GAPS)
        and " " in cell.strip()
        and not (canonical(cell) or canonical(cell, ","))
    )
