"""Rows that their label or their place marks as perhaps no observation: notes and summaries."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from modern._data._messages import warn
from modern._data._numbers import Floats
from modern._files._cells import Row, canonical, is_word, looks_numeric, mostly_numbers
from modern._files._printed._numbers import half_unit
from modern._files._table._layout import Layout
from modern._files._table._summaries import (
    ANY_LABEL,
    DOUBTFUL,
    FOOT_ROWS,
    LAST,
    UNLABELLED,
    Candidate,
    statistic_of,
)

_ROWS_COMPARED, _COLUMNS_COMPARED = 50, 20


def without_notes(rows: list[Row], layout: Layout) -> list[Row]:
    """Leave out the lines of words that end the file."""
    end = len(rows)
    while end > max(1, len(rows) - FOOT_ROWS) and _is_note(rows[end - 1], rows[end - 2], layout):
        end -= 1
    for row in rows[end:]:
        warn(f"skipped row {row.number} as a note below the table")
    return rows[:end]


def _is_note(row: Row, before: Row, layout: Layout) -> bool:
    text = " ".join(row.cells).strip()
    numbers = sum(map(looks_numeric, text.split()))
    if numbers > 1 and not re.match(r"(?i)(notes?|sources?)\b[.:]|\[\d+ rows", text):
        return False
    if not layout.aligned and not (len(row.cells) == 1 < len(layout.names)):
        return False
    worded = numbers > 1 or all(is_word(cell) for cell in row.cells if cell.strip())
    first = next(cell.strip() for cell in row.cells if cell.strip())
    return worded and bool(
        numbers > 1 or row.number > before.number + 1 or re.search("[ :#]", first)
    )


@dataclass(frozen=True)
class Candidates:
    """Finds the possible summaries in one piece."""

    numbers: Sequence[int]  # of its rows
    labels: list[Sequence[str]]  # the columns that may hold their labels
    numeric: list[Sequence[str]]
    mark: str

    def find(self, is_level: Callable[[str, str], bool], is_last: bool) -> dict[int, Candidate]:
        found = self._at_the_end() if is_last else {}
        if self.labels and not is_level("", UNLABELLED):
            cells = self.labels[0]
            if 0 < 3 * cells.count("") <= len(cells):  # a few rows lack the label that most have
                found |= self._unlabelled(i for i, cell in enumerate(cells) if not cell)
        for cells in reversed(self.labels):
            found |= dict(self._labelled(cells, is_level))
        return found

    def _labelled(
        self, cells: Sequence[str], is_level: Callable[[str, str], bool]
    ) -> Iterator[tuple[int, Candidate]]:
        text = "\n".join(distinct := set(cells)).lower()
        if not re.search(r"[^\d\s.,e+-]", text) or not ANY_LABEL.search(text):
            return
        named = {x: statistic_of(x) for x in distinct if ANY_LABEL.search(x.lower())}
        rows = [i for i, cell in enumerate(cells) if named.get(cell)]
        others = [cell for cell in cells if not named.get(cell)]
        among_names = len(set(others)) == len(others) > 1
        among_numbers = mostly_numbers(others[:_ROWS_COMPARED])
        if among_numbers:  # at the foot, any word after a known one is a statistic too
            foot = next((i for i in rows if i >= len(cells) - FOOT_ROWS), len(cells))
            rows = sorted({*rows, *(i for i in range(foot, len(cells)) if is_word(cells[i]))})
        elif 2 * len(rows) > len(cells) + FOOT_ROWS:
            return
        for i in rows:
            statistic, kind = named.get(cells[i]) or ("other", DOUBTFUL)
            if not is_level(statistic, kind):
                row, label, rounding = self.numbers[i], cells[i].strip(), self._rounding(i)
                candidate = Candidate(
                    row, label, statistic, kind, rounding, among_names, among_numbers
                )
                yield i, candidate

    def _unlabelled(self, rows: Iterable[int]) -> dict[int, Candidate]:
        return {i: Candidate(self.numbers[i], "", "", UNLABELLED, self._rounding(i)) for i in rows}

    def _at_the_end(self) -> dict[int, Candidate]:
        """Return the rows after a last blank one, or else the last row."""
        count = len(self.numbers)
        if count < 4:
            return {}
        first, last = max(count - _ROWS_COMPARED, 0), count - 1
        apart = [i for i in range(first + 1, count) if self.numbers[i] > self.numbers[i - 1] + 1]
        if 0 < len(apart) < 3 and apart[-1] >= max(count - FOOT_ROWS, 3):
            return self._unlabelled(range(apart[-1], count))
        *data, own = (self._rounding(i, _COLUMNS_COMPARED) for i in range(first, count))
        if (own < np.fmin.reduce(data) / 2).any():  # means have more decimals than their data
            return self._unlabelled([last])
        if sum(bool(re.search("[1-9]", cells[last])) for cells in self.numeric) > 1:
            exact = np.zeros(len(self.numeric))
            return {last: Candidate(self.numbers[last], "", "sum", LAST, exact)}
        return {}

    def _rounding(self, i: int, most: int | None = None) -> Floats:
        spelt = (canonical(cells[i], self.mark) for cells in self.numeric[:most])
        return np.array([np.nan if number is None else half_unit(number) for number in spelt])
