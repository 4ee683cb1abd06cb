"""Rows that their label or their place marks as perhaps no observation: notes and summaries."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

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


class Candidates:
    """Finds the possible summaries in one piece.

    By position, `labels` are the columns that may hold their labels, and `numeric` the numbers.
    """

    def __init__(
        self,
        numbers: Sequence[int],
        labels: dict[int, Sequence[str]],
        numeric: dict[int, Sequence[str]],
        mark: str,
    ) -> None:
        self.numbers, self.labels, self.numeric, self.mark = numbers, labels, numeric, mark

    def find(self, is_level: Callable[[str, str], bool], is_last: bool) -> dict[int, Candidate]:
        found = dict(self._at_the_end()) if is_last else {}
        found |= dict(self._unlabelled()) if not is_level("", UNLABELLED) else {}
        for cells in reversed(self.labels.values()):
            found |= dict(self._labelled(cells, is_level))
        return dict(sorted(found.items()))

    def _labelled(
        self, cells: Sequence[str], is_level: Callable[[str, str], bool]
    ) -> Iterator[tuple[int, Candidate]]:
        text = "\n".join(distinct := set(cells)).lower()
        if not re.search(r"[^\d\s.,e+-]", text) or not ANY_LABEL.search(text):
            return
        named: dict[str, tuple[str, str] | None] = {
            x: statistic_of(x) for x in distinct if ANY_LABEL.search(x.lower())
        }
        rows = [i for i, cell in enumerate(cells) if named.get(cell)]
        others = [cell for cell in cells if not named.get(cell)]
        among_names = len(set(others)) == len(others) > 1
        among_numbers = mostly_numbers(others[:_ROWS_COMPARED])
        if among_numbers:  # at the foot, any word after a known one is a statistic too
            foot = [i for i in rows if i >= len(cells) - FOOT_ROWS]
            more = [
                i for i in range(min(foot, default=len(cells)), len(cells)) if is_word(cells[i])
            ]
            for i in more:
                named[cells[i]] = named.get(cells[i]) or ("other", DOUBTFUL)
            rows = sorted({*rows, *more})
        for i in rows if among_numbers or 2 * len(rows) <= len(cells) + FOOT_ROWS else ():
            statistic, kind = named[cells[i]] or ("", "")
            if not is_level(statistic, kind):
                label = cells[i].strip()
                yield (
                    i,
                    Candidate(
                        self.numbers[i],
                        label,
                        statistic,
                        kind,
                        self._rounding(i),
                        among_names,
                        among_numbers,
                    ),
                )

    def _unlabelled(self) -> Iterator[tuple[int, Candidate]]:
        """Yield the rows that lack the label that most have."""
        cells = next(iter(self.labels.values()), ())
        if 0 < 3 * cells.count("") <= len(cells):
            for i in (i for i, cell in enumerate(cells) if not cell):
                yield i, Candidate(self.numbers[i], "", "", UNLABELLED, self._rounding(i))

    def _at_the_end(self) -> Iterator[tuple[int, Candidate]]:
        """Yield the rows after a last blank one, or else the last row."""
        count = len(self.numbers)
        first = max(count - _ROWS_COMPARED, 0)
        apart = [i for i in range(first + 1, count) if self.numbers[i] > self.numbers[i - 1] + 1]
        if count < 4:
            return
        if 0 < len(apart) < 3 and apart[-1] >= max(count - FOOT_ROWS, 3):
            for i in range(apart[-1], count):
                yield i, Candidate(self.numbers[i], "", "", UNLABELLED, self._rounding(i))
            return
        last = self._rounding(count - 1)
        data = np.fmin.reduce(
            [self._rounding(i, _COLUMNS_COMPARED) for i in range(first, count - 1)]
        )
        if (last[:_COLUMNS_COMPARED] < data / 2).any():  # means have more decimals than their data
            yield count - 1, Candidate(self.numbers[-1], "", "", UNLABELLED, last)
        elif sum(bool(re.search("[1-9]", cells[-1])) for cells in self.numeric.values()) > 1:
            yield count - 1, Candidate(self.numbers[-1], "", "sum", LAST, np.zeros_like(last))

    def _rounding(self, i: int, most: int | None = None) -> Floats:
        spelt = (canonical(cells[i], self.mark) for cells in islice(self.numeric.values(), most))
        return np.array([np.nan if number is None else half_unit(number) for number in spelt])
