"""The foot of a table: notes and rows of totals, which are not observations."""

import re

import numpy as np

from modern._data._messages import warn
from modern._data._numbers import Floats
from modern._files._cells import is_word, looks_numeric, tidy
from modern._files._layout import Layout
from modern._files._source import Row

FOOT_ROWS = 8
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|summe|somme|suma|gesamt|mean|average|avg|mittelwert|moyenne|media"
    r"|median|sd|std|std\.? ?dev|stabw|variance|min|max|minimum|maximum|count)[.:]?"
)


def without_notes(rows: list[Row], layout: Layout) -> list[Row]:
    """Leave out the lines of words that end the file."""
    end = len(rows)
    while end > max(1, len(rows) - FOOT_ROWS) and _is_note(rows[end - 1], rows[end - 2], layout):
        warn(f"skipped row {rows[end - 1].number} as a note below the table")
        end -= 1
    return rows[:end]


def summary_start(rows: list[Row]) -> int | None:
    """Return the first of the last rows to bear a label, such as Total, that none before it has."""
    for i in range(max(len(rows) - FOOT_ROWS, 1), len(rows)):
        if is_labelled(rows[i]) and all(label(row) != label(rows[i]) for row in rows[:i]):
            return i
    return None


def is_labelled(row: Row) -> bool:
    return bool(_SUMMARY.fullmatch(label(row)))


def label(row: Row) -> str:
    return next(tidy(cell) for cell in row.cells if cell.strip())


def sums_up(row: Floats, totals: Floats, count: int, *, labelled: bool) -> bool:
    """Say whether a row holds the totals of `count` others or, if labelled, their means."""
    present = ~np.isnan(row)
    if not labelled:
        enough = count > 2 and np.count_nonzero(row[present]) > 1
        return bool(enough and np.allclose(row[present], totals[present], rtol=1e-9, atol=0))
    close = [np.isclose(row, each, rtol=0.02, atol=0.051) for each in (totals, totals / count)]
    return bool(2 * np.count_nonzero(close[0] | close[1]) >= np.count_nonzero(present))


def _is_note(row: Row, before: Row, layout: Layout) -> bool:
    tokens = " ".join(row.cells).split()
    if sum(map(looks_numeric, tokens)) > 1 or not all(is_word(c) for c in row.cells if c.strip()):
        return False
    apart = row.number > before.number + 1 or re.search("[ :#]", label(row))
    return bool(apart) and (len(row.cells) == 1 < len(layout.names) or layout.aligned)
