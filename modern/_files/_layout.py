"""Finding the table among the rows of a file: its header and its row names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from modern._data._arguments import check_unique
from modern._data._messages import warn
from modern._files._cells import is_missing, is_word, looks_numeric
from modern._files._options import Options
from modern._files._rows import GAPS, SPACES
from modern._files._source import Row

_COLUMNS_EXAMINED = 200


@dataclass(frozen=True)
class Layout:
    names: tuple[str, ...]  # of every column, the row names' too
    row_names: bool
    start: int  # the first data row, counted among those that hold anything
    aligned: bool

    def cells(self, row: Row) -> list[str]:
        """Return exactly one cell for each column."""
        cells, extra = row.cells, len(row.cells) - len(self.names)
        if extra > 0 and self.aligned and all(map(is_word, cells[: extra + 1])):
            return [" ".join(cells[: extra + 1]), *cells[extra + 1 :]]
        if extra > 0 or (extra < 0 and self.aligned):
            raise ValueError(
                f"row {row.number} has {len(cells)} cells where the table has {len(self.names)}: "
                "correct it, with NA for a missing value, or name the --delimiter"
            )
        return cells + [""] * -extra


def find_layout(head: Sequence[Row], delimiter: str, quoted: bool, options: Options) -> Layout:
    """Work out the layout from the first rows."""
    body = head[len(head) // 3 :]
    numeric = _numeric_columns(body)
    if not numeric:
        found = "no column of numbers was found" if len(head) > 1 else "there are no rows of data"
        raise ValueError(f"{found}: check the file, and its --delimiter")
    width = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    aligned = delimiter in (SPACES, GAPS)
    first_full = next((i for i, row in enumerate(head) if _is_full(row, numeric)), len(head) // 3)
    if options.header is None:
        header = _find_header(head, first_full, numeric, width, aligned)
    else:
        header = 0 if options.header else None

    if header is None:
        holding = (i for i, row in enumerate(head) if any(map(looks_numeric, _at(row, numeric))))
        start = 0 if options.header is False else next(holding)
        width = width if aligned else max(len(row.cells) for row in head[start:])
        names, top = [""] * width, start
        if options.header is None:
            warn("the first row holds numbers, so the columns are named x1, x2, ...: see --header")
    else:
        names, start, top = list(map(_name, head[header].cells)), header + 1, header
    if top:
        warn(f"skipped the title above row {head[top].number}")
    labels = header is not None and _are_labels([row.cells[0] for row in head[start:]])
    if header is not None and len(names) == width - 1:
        _check_row_names(head[header], [row.cells[0] for row in head[start:]], quoted)
        names.insert(0, "")
    row_names = labels and names[0] in ("", "Unnamed: 0")
    filled = (name or f"x{j + 1 - row_names}" for j, name in enumerate(names))
    return Layout(tuple(map(str, check_unique(filled))), row_names, start, aligned)


def _find_header(
    head: Sequence[Row], first_full: int, numeric: list[int], width: int, aligned: bool
) -> int | None:
    def fits(row: Row) -> bool:
        wide_enough = len(row.cells) >= max(width - 1, min(width, 2))
        return wide_enough and (not aligned or len(row.cells) <= width)

    worded = [i for i in range(first_full) if any(_is_name(c) for c in _at(head[i], numeric))]
    possible = [i for i in worded if fits(head[i])]
    clear = [i for i in possible if _names_outweigh(_at(head[i], numeric))]
    if clear:
        filled = {i: sum(bool(cell.strip()) for cell in head[i].cells) for i in clear}
        *others, last = [i for i in clear if filled[i] == max(filled.values())]
        if others and head[last].number == head[others[-1]].number + 1:
            raise ValueError(
                f"rows {head[last].number - 1} and {head[last].number} could each be the header: "
                f"use --skip {head[last].number - 1} if it is the second, or delete that row "
                "if it holds units"
            )
        return last
    first = head[possible[0] if possible else 0]
    counts = _counts_up(_at(first, numeric), head[1:], numeric)
    if counts and (possible or not first.cells[0].strip()):
        return head.index(first)
    if possible or counts:
        raise ValueError(
            f"row {first.number} could be a header or data: use --header or --no-header, "
            "and correct any word in it that should be a number"
        )
    if worded and head[worded[-1]].number + 1 == head[worded[-1] + 1].number:
        above = head[worded[-1]]
        if len(above.cells) > 1 or width == 2:
            raise ValueError(
                f"row {above.number} has {len(above.cells)} names for {width} columns: correct it, "
                f"name the --delimiter or --decimal, or use --skip {above.number} if it is a title"
            )
    return None


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    numeric = []
    for j in range(min(max((len(row.cells) for row in rows), default=0), _COLUMNS_EXAMINED)):
        cells = [row.cells[j] for row in rows if j < len(row.cells)]
        if mostly_numbers(cells) and 2 * len(cells) >= len(rows):
            numeric.append(j)
    return numeric


def mostly_numbers(cells: Sequence[str]) -> bool:
    """Say whether at least half of the cells that are not missing were meant as numbers."""
    present = [cell for cell in cells if not is_missing(cell)]
    return bool(present) and 2 * sum(map(looks_numeric, present)) >= len(present)


def _name(cell: str) -> str:
    """Spell a name as it would be typed."""
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def _at(row: Row, columns: list[int]) -> list[str]:
    return [row.cells[j] if j < len(row.cells) else "" for j in columns]


def _is_full(row: Row, numeric: list[int]) -> bool:
    return all(map(looks_numeric, _at(row, numeric)))


def _is_name(cell: str) -> bool:
    """In a header "Na" is sodium, not a missing value."""
    return is_word(cell) or cell.strip() == "Na"


def _names_outweigh(cells: list[str]) -> bool:
    return sum(map(_is_name, cells)) > sum(map(looks_numeric, cells))


def _counts_up(cells: list[str], others: Sequence[Row], numeric: list[int]) -> bool:
    """Say whether a row's numbers are years, or the 0, 1, 2 that pandas puts above decimals."""
    numbers = [cell.strip() for cell in cells if looks_numeric(cell)]
    if len(numbers) < 2 or not all(cell.isdecimal() for cell in numbers):
        return False
    values = list(map(int, numbers))
    if all(1800 <= a < b <= 2200 for a, b in pairwise(values)):
        return True
    decimals = any(re.search("[.,]", cell) for row in others for cell in _at(row, numeric))
    return values == list(range(len(values))) and (decimals or len(numbers) < len(cells))


def _check_row_names(header: Row, cells: list[str], quoted: bool) -> None:
    """R's write.table leaves its row names without a heading, but a mistake looks the same."""
    counted = [cell.strip() for cell in cells] == [str(i + 1) for i in range(len(cells))]
    if not _are_labels(cells) or not (quoted or counted or not mostly_numbers(cells)):
        raise ValueError(
            f"row {header.number} has {len(header.cells)} names for {len(header.cells) + 1} "
            "columns: "
            "add the missing one, or name the --delimiter or --decimal"
        )
    if not quoted:
        warn("the header is one name short, so the first column is taken to name the rows")


def _are_labels(cells: list[str]) -> bool:
    """Say whether a first column could name the rows."""
    if mostly_numbers(cells):
        return all(cell.strip().isdecimal() for cell in cells) and len(set(cells)) == len(cells)
    return not all(map(is_missing, cells))
