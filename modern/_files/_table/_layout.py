"""Finding the table among the rows of a file: its title, its header and its row names.

Every row above the data is one of the header's or a title, and a row of numbers is never a title.
Where a row could be either header or data, the user is asked.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from modern._data._messages import option, warn
from modern._files._cells import (
    TRUTHS,
    Row,
    as_name,
    is_missing,
    is_word,
    looks_numeric,
    mostly_numbers,
    tidy,
)
from modern._files._formats._text import GAPS, SPACES
from modern._files._options import Options

_COLUMNS_EXAMINED = 200
_YEARS = range(1800, 2201)
# Qualtrics' third row, a tibble's types, or units in brackets.
_SUBHEADING = re.compile(r'\{"?ImportId.*|<[a-z]+>|\(\D.*\)|\[\D.*\]')


@dataclass(frozen=True)
class Layout:
    names: tuple[str, ...]  # of every column, the row names' too
    row_names: bool
    start: int  # the first data row, counted among those that hold anything
    aligned: bool
    header: Row | None
    numbered_labels: bool = False  # such as "Site 1", where single blanks part the cells

    def cells(self, row: Row) -> list[str]:
        """Return exactly one cell for each column."""
        cells, extra = row.cells, len(row.cells) - len(self.names)
        in_label = cells[: extra + 1 - self.numbered_labels]
        if extra > 0 and self.aligned and all(map(is_word, in_label)):
            return [" ".join(cells[: extra + 1]), *cells[extra + 1 :]]
        if extra > 0 or (extra < 0 and self.aligned):
            raise ValueError(
                f"row {row.number} has {len(cells)} cells where the table has {len(self.names)}: "
                f"correct it, with NA for a missing value, or give {option('delimiter')}"
            )
        return cells + [""] * -extra


def find_layout(
    head: Sequence[Row],
    delimiter: str,
    quoted: bool,
    options: Options,
    is_code: Callable[[str], bool],
) -> Layout:
    """Work out the layout from the first rows. `is_code` knows the user's codes for a gap."""
    top = _Top(_without_codes(head, is_code), delimiter in (SPACES, GAPS))
    if top.aligned:
        _check_not_wrapped(head)
    header, start = top.header_and_start(options)
    top.skip_title(start if header is None else header)
    if header is None:
        if options.header is None:
            warn(
                "the first row holds numbers, so the columns are named x1, x2, ...: "
                f"if it holds their names, give {option('header', True)}"
            )
        width = top.width if top.aligned else max(len(row.cells) for row in head[start:])
        return Layout(tuple(f"x{j + 1}" for j in range(width)), False, start, top.aligned, None)
    names, body = list(map(as_name, head[header].cells)), head[start:]
    if top.aligned and names[0] == "#" and len(names) > top.width:  # as numpy's savetxt writes
        del names[0]
    numbered = not quoted and top.has_numbered_labels(names, body)
    if numbered:
        warn(
            f"the header is short, so {' '.join(body[0].cells[:2])!r} and the like are taken as "
            "labels"
        )
    if len(names) == top.width - numbered - 1:
        _check_row_names(head[header], [row.cells[0] for row in body], quoted)
        names.insert(0, "")
    row_names = names[0] in ("", "Unnamed: 0") and _are_labels([row.cells[0] for row in body])
    filled = tuple(name or f"x{j + 1 - row_names}" for j, name in enumerate(names))
    return Layout(filled, row_names, start, top.aligned, head[header], numbered)


def _without_codes(head: Sequence[Row], is_code: Callable[[str], bool]) -> list[Row]:
    """Empty the cells that hold a code for a gap, and count true and false as numbers if needed."""
    blanked = [Row(number, ["" if is_code(x) else x for x in cells]) for number, cells in head]
    if not _numeric_columns(blanked[len(head) // 3 :]):  # true and false may be the only numbers
        blanked = [Row(n, ["1" if tidy(x) in TRUTHS else x for x in cells]) for n, cells in blanked]
    return blanked


class _Top:
    """The first rows, seen against the columns of numbers below them."""

    def __init__(self, rows: Sequence[Row], aligned: bool) -> None:
        self.rows, self.aligned = rows, aligned
        body = rows[len(rows) // 3 :]
        self.numeric = _numeric_columns(body)
        if not self.numeric:
            found = (
                "no column of numbers was found" if len(rows) > 1 else "there are no rows of data"
            )
            raise ValueError(f"{found}: check the file, or give {option('delimiter')}")
        self.width = Counter(len(row.cells) for row in body).most_common(1)[0][0]
        full = (i for i in range(len(rows)) if self.numbers(i) == len(self.numeric))
        self.first_full = next(full, len(rows) // 3)

    def cells(self, i: int) -> list[str]:
        """Return what a row has in the columns of numbers."""
        cells = self.rows[i].cells
        return [cells[j] if j < len(cells) else "" for j in self.numeric]

    def numbers(self, i: int) -> int:
        return sum(map(looks_numeric, self.cells(i)))

    def words(self, i: int) -> int:
        """In a header "Na" is sodium, not a missing value."""
        return sum(is_word(cell) or cell.strip() == "Na" for cell in self.cells(i))

    def fits(self, i: int) -> bool:
        """Say whether a row is as wide as a header, which may have no name for the row names."""
        cells = self.rows[i].cells
        count = len(cells) - (self.aligned and cells[0] == "#" and len(cells) > self.width)
        least = self.width - 1 - (self.aligned and _is_numbered(self.rows[i + 1 :]))
        return count >= max(least, min(self.width, 2)) and not (self.aligned and count > self.width)

    def has_numbered_labels(self, names: list[str], body: Sequence[Row]) -> bool:
        """Say whether the header is short because blanks have split labels such as "Site 1"."""
        return self.aligned and 0 < self.width - len(names) < 3 and _is_numbered(body)

    def header_and_start(self, options: Options) -> tuple[int | None, int]:
        """Return the row of names, if there is one, and the first row of data."""
        first_data = next(i for i in range(len(self.rows)) if self.numbers(i))
        if options.header is False:
            return None, next(filter(self.fits, range(first_data)), first_data)
        if options.header or options.header_rows:
            header: int | None = next((i for i in range(first_data + 1) if self.fits(i)), 0)
        else:
            header = self._header()
        if header is None:
            return None, first_data
        if options.header_rows:
            return header, header + options.header_rows
        start = header + 1 + self._subheadings(header)
        if start > header + 1:
            warn(
                f"took the names from row {self.rows[header].number}, and skipped the headings "
                "below it"
            )
        if start < len(self.rows) and self._are_years(start):
            self._ask_which_header(header, start)
        return header, start

    def skip_title(self, end: int) -> None:
        for i in range(end):
            as_wide = len(self.rows[i].cells) == self.width
            if as_wide and self.numbers(i) > max(1, self.words(i), len(self.numeric) / 2):
                raise ValueError(
                    f"row {self.rows[i].number} holds numbers, but stands above the header: move "
                    f"it, or give {option('skip', self.rows[end].number - 1)} if it is no part of "
                    "the table"
                )
        if end:
            warn(f"skipped the title above row {self.rows[end].number}")

    def _header(self) -> int | None:
        worded = [i for i in range(self.first_full) if self.words(i)]
        possible = [i for i in worded if self.fits(i)]
        if clear := [i for i in possible if self.words(i) > self.numbers(i)]:
            return self._fullest(clear)
        first = possible[0] if possible else self._first_like_data()
        counts = self._counts_up(first)
        if counts and (possible or not self.rows[first].cells[0].strip()):
            return first
        if self._are_years(first):
            warn(
                f"took the years in row {self.rows[first].number} as names: if they are data, give "
                f"{option('header', False)}"
            )
            return first
        if possible or counts or self._is_scale(first):
            raise ValueError(
                f"row {self.rows[first].number} could be a header or data: give "
                f"{option('header', True)} or {option('header', False)}, and correct any word in "
                "it that should be a number"
            )
        if worded:
            self._check_not_header(worded[-1])
        return None

    def _first_like_data(self) -> int:
        """Return the first row that holds numbers and is not a narrow title above the table."""
        holding = (i for i in range(len(self.rows)) if self.numbers(i))
        return next(i for i in holding if self.fits(i) or i >= self.first_full)

    def _fullest(self, clear: list[int]) -> int:
        """Choose among rows of words. A title has fewer cells than the header."""
        for i in clear:
            if self._subheadings(i) and not self._is_subheading(i):
                return i
        filled = {i: sum(bool(cell.strip()) for cell in self.rows[i].cells) for i in clear}
        *others, last = [i for i in clear if filled[i] == max(filled.values())]
        if others and self.rows[last].number == self.rows[others[-1]].number + 1:
            self._ask_which_header(others[0], last)
        return last

    def _ask_which_header(self, first: int, last: int) -> None:
        upper, lower = self.rows[first].number, self.rows[last].number
        raise ValueError(
            f"rows {upper} and {lower} could each be the header: give "
            f"{option('header_rows', last - first + 1)} if it is the first, "
            f"or {option('skip', lower - 1)} if it is the second"
        )

    def _subheadings(self, header: int) -> int:
        """Count the rows below the names that only describe the columns."""
        below = range(header + 1, min(header + 3, self.first_full))
        for i in reversed(below):
            if self._is_subheading(i) and (i == below[0] or "ImportId" in "".join(self.cells(i))):
                return i - header
        return 0

    def _is_subheading(self, i: int) -> bool:
        cells = [cell.strip() for cell in self.cells(i) if not is_missing(cell)]
        return bool(cells) and all(map(_SUBHEADING.fullmatch, cells))

    def _check_not_header(self, i: int) -> None:
        above = self.rows[i]
        if above.number + 1 == self.rows[i + 1].number and (
            len(above.cells) > 1 or self.width == 2
        ):
            raise ValueError(
                f"row {above.number} has {len(above.cells)} names for {self.width} columns: "
                f"correct it, give {option('delimiter')} or {option('decimal')}, or "
                f"{option('skip', above.number)} if it is a title"
            )

    def _whole_numbers(self, i: int) -> list[int]:
        numbers = [cell.strip() for cell in self.cells(i) if looks_numeric(cell)]
        whole = all(cell.isdecimal() and len(cell) < 10 for cell in numbers)
        return list(map(int, numbers)) if whole else []

    def _has_decimals(self) -> bool:
        return any(re.search("[.,]|e-", "".join(self.cells(i))) for i in range(1, len(self.rows)))

    def _counts_up(self, i: int) -> bool:
        """Say whether a row may hold years, or the 0, 1, 2 that pandas puts above decimals."""
        values = self._whole_numbers(i)
        if len(values) < 2:
            return False
        if all(x in _YEARS for x in values) and values == sorted(set(values)):
            return True
        positions = values == list(range(len(values)))
        return positions and (len(values) < len(self.numeric) or self._has_decimals())

    def _are_years(self, i: int) -> bool:
        """Say whether a row has three or more years at even steps, and no row below has."""
        values = self._whole_numbers(i)
        if len(values) < 3 or not all(x in _YEARS for x in values) or not _evenly_spaced(values):
            return False
        below = (self._whole_numbers(k) for k in range(i + 1, len(self.rows)))
        return not any(numbers and all(x in _YEARS for x in numbers) for numbers in below)

    def _is_scale(self, i: int) -> bool:
        """Say whether a row is a word and then doses, items or wavelengths, above decimals."""
        values = self._whole_numbers(i)
        labelled = not looks_numeric(self.rows[i].cells[0])
        return labelled and len(values) > 2 and _evenly_spaced(values) and self._has_decimals()


def _evenly_spaced(values: list[int]) -> bool:
    steps = set(np.diff(values))
    return len(steps) == 1 and 0 not in steps


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    numeric = []
    for j in range(min(max((len(row.cells) for row in rows), default=0), _COLUMNS_EXAMINED)):
        cells = [row.cells[j] for row in rows if j < len(row.cells)]
        if mostly_numbers(cells) and 2 * len(cells) >= len(rows):
            numeric.append(j)
    return numeric


def _is_numbered(rows: Sequence[Row]) -> bool:
    """Say whether the rows, but for a few at the foot, begin with one word and its number."""
    starts = [row.cells[:2] for row in rows if row.cells[0] == rows[0].cells[0] and row.cells[1:]]
    if len(starts) < max(2, 0.7 * len(rows)) or not is_word(starts[0][0]):
        return False
    numbers = {number for _, number in starts if number.isdecimal() and len(number) < 5}
    return len(numbers) == len(starts)


def _check_not_wrapped(rows: Sequence[Row]) -> None:
    """R prints a wide table in blocks, each with a header of its own above the same row names."""
    starts = [
        (above, row)
        for above, row in pairwise(rows)
        if all(map(is_word, filter(None, above.cells[:50])))
        and is_word(row.cells[0])
        and looks_numeric(row.cells[-1])
    ]
    if len(starts) < 2:
        return
    (header, row), (next_header, next_row) = starts[:2]
    same_rows, other_columns = row.cells[0] == next_row.cells[0], header.cells != next_header.cells
    if same_rows and other_columns and next_header.number > row.number + 2:
        raise ValueError(
            f"the table is wrapped, and goes on with further columns in row {next_header.number}: "
            "print it wider, or save it as CSV"
        )


def _check_row_names(header: Row, cells: list[str], quoted: bool) -> None:
    """R's write.table leaves its row names without a heading, but a mistake looks the same."""
    first = int(cells[0]) if cells and cells[0].strip().isdecimal() else 1
    counted = [cell.strip() for cell in cells] == [str(first + i) for i in range(len(cells))]
    if not _are_labels(cells) or not (quoted or counted or not mostly_numbers(cells)):
        raise ValueError(
            f"row {header.number} has {len(header.cells)} names for {len(header.cells) + 1} "
            f"columns: add the missing one, or give {option('delimiter')} or {option('decimal')}"
        )
    if not quoted:
        warn("the header is one name short, so the first column is taken to name the rows")


def _are_labels(cells: list[str]) -> bool:
    """Say whether a first column could name the rows. A few, such as Mean, may be words."""
    if mostly_numbers(cells):
        numbers = [cell.strip() for cell in cells if not is_word(cell)]
        return all(map(str.isdecimal, numbers)) and len(set(numbers)) == len(numbers)
    return not all(map(is_missing, cells))
