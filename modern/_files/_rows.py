"""Splitting text into rows of cells, at whichever delimiter the text shows."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, dropwhile, islice
from typing import IO

from modern._files._cells import is_word, looks_numeric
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
_DECORATION = re.compile(r"\s*(?:```\w*|[-=+|: ]*(?:---|===)[-=+|: ]*)\s*")


def rows_of(
    source: IO[bytes], options: Options, *, ragged: bool = False
) -> tuple[Iterator[Row], str]:
    """Return the rows that hold anything, and the delimiter ("" for a workbook).

    `ragged` says that the rows differ in length, as a triangle's do.
    """
    if kind_of(source) == "xlsx":
        rows = dropwhile(
            lambda row: row.number <= options.skip, workbook_rows(source, options.sheet)
        )
        return _filled(rows), ""
    lines = islice(text_lines(source, options.encoding), options.skip, None)
    head: list[str] = []
    size = 0
    for line in lines:
        head.append(line)
        size += len(line)
        if len(head) >= HEAD_ROWS or (size > _HEAD_CHARACTERS and len(head) > 2):
            break
    delimiter = DELIMITERS.get(options.delimiter or "", options.delimiter)
    if head and (told := re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.IGNORECASE)):
        delimiter, head[0] = delimiter or told[1], "\n"
    delimiter = delimiter or _delimiter_of(head, options.decimal, ragged)
    return _filled(_split(chain(head, lines), delimiter, options.skip)), delimiter


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        cells = row.cells
        while cells and not cells[-1].strip():
            cells.pop()
        if (cells and not ("--" in cells[-1] or "==" in cells[-1] or "`" in cells[-1])) or (
            cells and not _DECORATION.fullmatch(" ".join(cells))
        ):
            yield row


def _split(lines: Iterable[str], delimiter: str, skipped: int = 0) -> Iterator[Row]:
    if delimiter in _TOKEN:
        for number, line in enumerate(lines, skipped + 1):
            yield Row(number, [a or b for a, b in _TOKEN[delimiter].findall(line)])
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    start = skipped + 1
    try:
        for cells in reader:
            yield Row(start, cells)
            start = skipped + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"row {start} cannot be split ({error}): check its quotes") from None


def _delimiter_of(head: list[str], decimal: str | None, ragged: bool) -> str:
    scores = {each: _score(head, each, ragged) for each in ("\t", ";", "|", ",", GAPS, SPACES)}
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
        rows.extend(row.cells for row in _split(head, delimiter) if any(map(str.strip, row.cells)))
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
    return cell.endswith(",") or (delimiter in (",", GAPS) and " " in cell.strip())
