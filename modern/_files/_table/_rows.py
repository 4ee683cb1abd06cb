"""Splitting a table into rows of cells, at whichever delimiter makes sense of it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from modern._files._cells import Row, is_several, is_word, looks_numeric
from modern._files._formats._kinds import Source
from modern._files._formats._lines import Lines
from modern._files._formats._text import GAPS, SPACES, delimiter_name, is_rule, lines_of, split
from modern._files._formats._workbook import workbook_rows
from modern._files._options import Options
from modern._files._table._aligned import Alignment, find_alignment

HEAD_ROWS = 200
_HEAD_CHARACTERS = 1 << 20
_CELLS_SCORED = 100
_MARKDOWN_RULE = re.compile(r"(\|\s*:?-+:?\s*)+\|?")
_NUMBERED = re.compile(r"(\D+) \d+")


class Rows(NamedTuple):
    """The rows that hold anything. A workbook has no delimiter."""

    rows: Iterator[Row]
    delimiter: str = ""
    lines: Lines | None = None  # if they may be read directly
    quoted: bool = False  # whether the rows begin with a quote, as R's row names do


class _Trial(NamedTuple):
    """The first rows, split in one way."""

    alike: list[list[str]]  # the rows of data that have the usual width
    regular: float = 0.0  # their share of all rows of data
    numeric: float = 0.0  # the share of their cells that are numbers
    several: bool = False  # whether any cell holds several numbers
    names: int = 0  # how many cells there are in the row of words above the data

    @property
    def width(self) -> int:
        return len(self.alike[0]) if self.alike else 0

    @property
    def merit(self) -> tuple[float, float]:
        """A header of the right width settles between ways that are otherwise equal."""
        regular = self.regular + 0.01 * (self.names == self.width > 0)
        return regular * self.numeric, regular


def rows_of(source: Source, options: Options, empty: list[int]) -> Rows:
    """Split the rows. `empty` gets the number of each that has cells, but nothing in them."""
    if source.kind == "workbook":
        return Rows(filled(workbook_rows(source, options.skip), empty))
    lines, delimiter = lines_of(source, options)
    longest = max(map(len, lines.peek(3)), default=1)
    head = lines.peek(min(HEAD_ROWS, 3 + _HEAD_CHARACTERS // max(longest, 1)))
    delimiter = delimiter or _delimiter_of(head, options.decimal)
    if delimiter in (SPACES, GAPS) and (alignment := _alignment(head, delimiter, options)):
        source.facts["split at"] = "the columns' positions"
        return Rows(filled(alignment.split(lines), []), GAPS)
    source.facts["split at"] = delimiter_name(delimiter)
    quoted = 2 * sum(line.lstrip().startswith('"') for line in head) > len(head)
    rows = split(lines, delimiter)
    if delimiter == "|":
        rows = (row for row in rows if not _MARKDOWN_RULE.fullmatch("|".join(row.cells)))
    return Rows(filled(rows, empty), delimiter, lines, quoted)


def filled(rows: Iterable[Row], empty: list[int]) -> Iterator[Row]:
    """Leave out empty rows, rules, and the empty cells that end a row."""
    for row in rows:
        cells, width = row.cells, len(row.cells)
        while cells and not cells[-1].strip():
            cells.pop()
        if not cells:
            empty += [row.number] * (width > 1)
        elif (cells[-1][-1].isalnum() and "`" not in cells[0]) or not is_rule(" ".join(cells)):
            yield row


def _alignment(head: list[str], delimiter: str, options: Options) -> Alignment | None:
    """Go by position only where counting the cells does not match them to the header."""
    trial = _try(head, delimiter)
    if options.header is False or (trial.regular == 1 and trial.names in (0, trial.width)):
        return None
    alignment = find_alignment(head)
    row_names = trial.regular == 1 and trial.names == trial.width - 1
    return None if alignment and row_names and len(alignment.spans) == trial.width else alignment


def _delimiter_of(head: list[str], decimal: str | None) -> str:
    trials = {delimiter: _try(head, delimiter) for delimiter in ("\t", ";", "|", ",", SPACES, GAPS)}
    if _mixes_tabs_and_blanks(trials):
        del trials["\t"]
    for delimiter in "\t;|":  # these seldom stand in a line for any other reason
        if delimiter in trials and trials[delimiter].regular >= 0.6 and trials[delimiter].numeric:
            return delimiter
    best = max(trials, key=lambda tried: (*trials[tried].merit, tried == ","))
    if not trials[best].regular:
        return ";" if decimal == "," else ","
    if best == SPACES and _has_numbered_labels(trials[GAPS]):
        return GAPS
    return ";" if best == "," == decimal and not any('"' in line for line in head) else best


def _try(head: list[str], delimiter: str) -> _Trial:
    rows: list[list[str]] = []
    with suppress(ValueError):  # the sample may end inside a quoted cell
        rows.extend(
            row.cells for row in split(Lines(head), delimiter) if any(map(str.strip, row.cells))
        )
    holding = [row for row in rows if any(re.search(r"\d", cell) for cell in row)]
    usual = holding[len(holding) // 3 :]
    width = Counter(map(len, usual)).most_common(1)[0][0] if usual else 0
    if width < 2:
        return _Trial([])
    alike = [row for row in usual if len(row) == width]
    cells = [cell for row in alike for cell in row[:_CELLS_SCORED] if cell.strip()]
    numbers = sum(looks_numeric(cell) and not is_several(cell) for cell in cells)
    several = any(is_several(cell) for row in holding for cell in row[:_CELLS_SCORED])
    worded = [len(row) for row in rows[:30] if all(map(is_word, row[:9]))]
    names = min(worded, key=lambda count: abs(count - width + 0.1), default=0)
    return _Trial(alike, len(alike) / len(usual), numbers / max(len(cells), 1), several, names)


def _mixes_tabs_and_blanks(trials: dict[str, _Trial]) -> bool:
    tabs = trials["\t"]
    return any(
        trial.regular >= max(tabs.regular, 0.9)
        and not trial.several
        and (
            trial.names in (0, trial.width) or tabs.names != tabs.width
            if tabs.several
            else trial.names == trial.width == tabs.width > tabs.names + 1 > 2
        )
        for trial in (trials[SPACES], trials[GAPS])
    )


def _has_numbered_labels(trial: _Trial) -> bool:
    """Say whether wide gaps part the cells, and a column holds labels such as "Site 1"."""
    if trial.regular < 0.9 or trial.several or trial.names not in (0, trial.width - 1, trial.width):
        return False
    for column in list(zip(*trial.alike, strict=True))[:_CELLS_SCORED]:
        stems = {found[1] if (found := _NUMBERED.fullmatch(cell)) else None for cell in column}
        if None not in stems and len(stems) == 1 < len(column):
            return True
    return False
