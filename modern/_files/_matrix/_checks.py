"""Tests that a reading accounts for every number, and assumes only what the file shows."""

import re
from collections.abc import Sequence

from modern._data._messages import option
from modern._files._matrix._entries import DASH, NUMBER, Entry, entry_of
from modern._files._matrix._lines import Line
from modern._files._matrix._names import Names
from modern._files._matrix._reading import COUNTS, NAMES, ROWS, Misfit
from modern._files._matrix._shapes import Placed
from modern._files._matrix._square import Square

_DECIMAL = re.compile(r"(?<![^\W\d])[.,]\d")


def check_omissions(placed: Placed, found: Names, told: str | None) -> None:
    """A row or a column is taken to be left off only if something else shows it."""
    diagonal = [row[j] for j, row in enumerate(placed.entries) if row[j].text]
    has_none = not diagonal and (told == "none" or _cannot_end_in_variances(placed))
    if placed.shape.no_row and not found.row_is_known and not has_none:
        raise Misfit("a row seems to be lost: give the whole matrix", ROWS)
    plain = [x for x in diagonal if x.kind == NUMBER and x.number.rstrip("0.,") != "1"]
    if plain and not told and len(diagonal) + found.column_is_known < len(placed.entries):
        hint = f"fill it in, or give {option('diagonal', 'reliabilities')}"
        raise Misfit(f"the diagonal has a gap: look for a lost entry and {hint}", NAMES)


def _cannot_end_in_variances(placed: Placed) -> bool:
    """Say whether the entries that would otherwise be the diagonal are negative or starred."""
    entries = placed.entries
    beside = [x for j in range(1, len(entries)) for x in (entries[j][j - 1], entries[j - 1][j])]
    within = all(x.number.lstrip("+-0")[:1] in ("", ".", ",") for row in entries for x in row)
    return within and len(entries) > 2 and any(x.number[:1] == "-" or x.starred for x in beside)


def check_skipped(skipped: Sequence[Line], first: int, last: int) -> None:
    """No numbers are passed over as words from line `first` to line `last`."""
    for line in skipped:
        if not first <= line.number <= last or line.is_prose:
            continue
        text = " ".join(cell.text for cell in line.cells)
        if _DECIMAL.search(text) or [x.kind for x in line.entries] == [DASH]:
            raise Misfit(
                f"row {line.number} holds numbers that fit nowhere in the matrix: "
                "correct it, or delete it",
                COUNTS,
            )


def check_labels_apart(rows: Sequence[Line], square: Square) -> None:
    """No entries have gone into a label, and the 2 of "Wave 2" does not stand in for a lost one."""
    odd = _lone_whole_number(square)
    for row in rows:
        if row.words and row.entries and not row.delimited and row.entries[0] is odd:
            hint = f"correct it, or give {option('delimiter')}"
            raise Misfit(f"row {row.number} seems to lack an entry: {hint}", NAMES)
        numbers = len(_DECIMAL.findall(row.label))
        is_name = any(map(str.isalpha, row.label)) or row.label.replace(".", "").isdecimal()
        found = filter(None, (entry_of(word.text) for word in row.words))
        if numbers > 2 * is_name or any(
            x.starred or re.match(r"-?[.,]\d|-0", x.number) for x in found
        ):
            raise Misfit(f"row {row.number} has numbers in its label: correct it", ROWS)


def _lone_whole_number(square: Square) -> Entry | None:
    """Return the only whole number among entries that otherwise have equally many decimals."""
    variances = not all(x.is_bare or not x.number for x in square.diagonal)
    entries = [x for x in (*square.printed, *square.diagonal * variances) if x.kind == NUMBER]
    bare = [x for x in entries if x.is_bare]
    places = {len(re.split("[.,]", x.number)[-1]) for x in square.printed if not x.is_bare}
    odd = bare[0] if len(bare) == len(places) == 1 and bare[0].text != "0" else None
    if odd in square.diagonal and square.largest <= 1:
        return None  # a 1 among reliabilities
    return odd
