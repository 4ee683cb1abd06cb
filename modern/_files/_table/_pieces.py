"""A file as a stream of pieces, each small enough to hold."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from modern._data._formula_syntax import quote
from modern._data._messages import by_place, listing, option, warn
from modern._data._numbers import Floats
from modern._data._tables import MAX_VARIABLES, check_width
from modern._files._cells import (
    Row,
    as_name,
    decimal_mark,
    is_gap_among_words,
    is_word,
    looks_numeric,
    to_numbers,
    to_truths,
)
from modern._files._formats._kinds import Source
from modern._files._formats._lines import Lines
from modern._files._formats._stored import EMPTY, LISTS, LOGICAL, NUMBERS, TEXT, Stored
from modern._files._table._candidates import Candidates, without_notes
from modern._files._table._columns import Columns, Piece, kind_of_cells, notice_doubt
from modern._files._table._layout import Layout, find_layout
from modern._files._table._rows import HEAD_ROWS, rows_of
from modern._files._table._summaries import FOOT_ROWS, PLAIN, PROVEN, Candidate, Summaries
from modern._files._table._totals import named_totals

CELLS_IN_A_PIECE = 400_000
_MIN_ROWS = 32
_LABEL_COLUMNS = 3


def stored_pieces(stored: Stored, columns: Columns) -> Iterator[Piece]:
    """Yield the pieces of a file that knows its columns."""
    options, names = columns.options, stored.names
    asked = {*options.columns, *options.needed, *options.factors}
    wanted = options.wanted(names)
    index = _index_to_leave_out(stored, columns, [j for j in wanted if names[j] not in asked])
    columns.value_labels, columns.variable_labels = stored.value_labels, stored.variable_labels
    columns.single, columns.declared_factors = set(stored.single), set(stored.factors)
    columns.ordered = set(stored.ordered)
    columns.decide(names, {j: stored.kinds[j] for j in wanted if j not in index})
    _notice_rows(stored, columns)
    if lists := [names[j] for j in wanted if names[j] in asked and stored.kinds[j] == LISTS]:
        raise ValueError(f"column {listing(lists)} holds lists: choose another")
    if text := [j for j in columns.numeric if stored.kinds[j] == TEXT]:
        raise ValueError(
            f"column {listing(columns.named(text))} does not hold numbers: "
            f"choose another, or name it in {option('factors')}"
        )
    if columns.limited:
        check_width(len(columns.numeric))
    read, width, done = columns.numeric + columns.factors, len(columns.numeric), 0
    for batch in stored.batches(read, max(CELLS_IN_A_PIECE // len(read), 1_000)):
        count = len(batch[0])
        values = np.array(batch[:width]).reshape(width, count).T
        values[np.isnan(values)] = np.nan  # R's NA is a signalling NaN, which numpy's fmin mistakes
        columns.codes.blank_values(values, columns.named(columns.numeric))
        levels = [
            _stored_levels(x, j, columns)
            for j, x in zip(columns.factors, batch[width:], strict=True)
        ]
        yield Piece(values, levels, stored.row_names and stored.row_names[done : done + count])
        done += count


def _index_to_leave_out(stored: Stored, columns: Columns, unasked: list[int]) -> list[int]:
    """Return the columns of pandas' index that were not asked for, and point out the named ones."""
    names = stored.names
    index = [j for j in unasked if names[j] in stored.index]
    index = [j for j in index if not columns.raw or names[j].startswith("__index_level_")]
    if named := [names[j] for j in index if not names[j].startswith("__index_level_")]:
        warn(
            f"left out because it is the index: {listing(named)}; to read it, list it in "
            f"{option('columns')}"
        )
    return index


def _notice_rows(stored: Stored, columns: Columns) -> None:
    """Point out where the program that wrote the file would not count each row once."""
    columns.facts |= {"declared weight": stored.weight} if stored.weight else {}
    if stored.weight and stored.weight not in columns.options.needed:
        warn(
            f"the file declares {stored.weight!r} to be its weight, but rows are weighted only "
            f"if you give {option('weights', stored.weight)}"
        )
    for name in stored.names:
        if name.lower() == "filter_$" or stored.variable_labels.get(name, "").endswith("(FILTER)"):
            what = "a filter saved by SPSS"
        elif name in ("Imputation_", "_Imputation_", "_mi_m"):
            what = "the number of an imputation"
        else:
            continue
        where = option("where", f"{quote(name)} == 1")
        hint = by_place(
            python=f"give `regress` {where}", command=f"give verify {where}", case=f"give {where}"
        )
        warn(
            f"{name!r} is {what}, but every row is read: to choose rows, save only those or {hint}"
        )


def _stored_levels(column: Floats | pd.Categorical, j: int, columns: Columns) -> pd.Categorical:
    name = columns.names[j]
    if isinstance(column, pd.Categorical):
        return column.set_categories(
            [x for x in column.categories if x not in columns.codes.of(name)]
        )
    values = np.array(column)[:, None]
    columns.codes.blank_values(values, [name])
    return pd.Categorical(values[:, 0])


def text_pieces(source: Source, columns: Columns) -> Iterator[Piece]:
    """Yield the pieces of text or of a workbook."""
    options = columns.options
    rows, delimiter, lines, quoted = rows_of(source, options, columns.empty_rows)
    head = list(islice(rows, 3))
    width = max((len(row.cells) for row in head), default=1)
    if columns.limited and not options.columns and width > MAX_VARIABLES:
        check_width(sum(map(looks_numeric, head[-1].cells)) - len(options.ignore))
    head += islice(rows, min(HEAD_ROWS, CELLS_IN_A_PIECE // width))
    layout = find_layout(head, delimiter, quoted, options, columns.codes.is_word)
    top = head[layout.start - 1].number if layout.start else 0
    columns.empty_rows[:] = [number for number in columns.empty_rows if number > top]
    reader = _Reader(layout, delimiter, columns)
    count = max(CELLS_IN_A_PIECE // len(layout.names), _MIN_ROWS)
    held = head[layout.start :] + list(islice(rows, count))
    while True:
        if (plain := reader.plain_numbers(lines, count)) is not None:
            if held:
                yield reader.read(held)
            yield reader.read_plain(plain)
            held = []
        elif more := list(islice(rows, count)):
            # The last rows wait until it is known whether they are the file's foot.
            if len(held) > FOOT_ROWS:
                yield reader.read(held[:-FOOT_ROWS])
            held = held[-FOOT_ROWS:] + more
        else:
            break
    if held:
        yield reader.read(without_notes(held, layout), is_last=True)
    reader.finish()


class _Reader:
    """Decides from the first piece what each column is, and holds later pieces to that."""

    def __init__(self, layout: Layout, delimiter: str, columns: Columns) -> None:
        self.layout, self.delimiter, self.columns = layout, delimiter, columns
        self.mark = columns.options.decimal
        self.summaries = Summaries(0, None)
        self.labels: list[int] = []  # the columns in which a summary may have its label
        self.has_names = False
        self.last_observation = 0
        self.repeated_headers: list[int] = []

    def read(self, rows: list[Row], *, is_last: bool = False) -> Piece:
        rows = self._without_headers(rows)
        cells, columns = self._cells(rows), self.columns
        if is_first := not columns.names:
            self._decide(cells)
        elif len(rows) > _MIN_ROWS:
            self._check_left_out(cells, rows[0].number)
        values, stray_rows = self._values(cells, len(rows))
        numbers = [row.number for row in rows]
        skipped = self._summaries(values, cells, numbers, is_last)
        for j, strays in zip(columns.numeric, stray_rows, strict=True):
            if strays := [i for i in strays if i not in skipped]:
                self._stray(j, cells[j][strays[0]], rows[strays[0]], is_first and not strays[0])
        if skipped:
            kept = [i for i in range(len(rows)) if i not in skipped]
            values, numbers = values[kept], [numbers[i] for i in kept]
            cells = [[column[i] for i in kept] for column in cells]
        self.last_observation = numbers[-1] if numbers else self.last_observation
        row_names = [cell.strip() for cell in cells[0]] if self.layout.row_names else None
        return Piece(values, [_levels(cells[j]) for j in columns.factors], row_names, numbers)

    def plain_numbers(self, lines: Lines | None, count: int) -> tuple[Floats, range] | None:
        """Take some lines by the fast way, once it is known that there are only plain numbers."""
        columns = self.columns
        # Among semicolons a point is in doubt until the mark is known.
        points = self.mark == "." or (self.mark is None and self.delimiter != ";")
        if not (lines and columns.numeric and points) or self.layout.row_names:
            return None
        if columns.factors or set(columns.kinds.values()) != {NUMBERS}:
            return None
        delimiter = None if self.layout.aligned else self.delimiter
        values = lines.plain_numbers(count, len(self.layout.names), delimiter)
        if values is None:
            return None
        return values, range(lines.number - count + 1, lines.number + 1)

    def read_plain(self, plain: tuple[Floats, range]) -> Piece:
        values, numbers = plain[0][:, self.columns.numeric], plain[1]
        if self.mark is None and (plain[0] != np.round(plain[0])).any():
            self.mark = "."
        self.columns.codes.blank_values(values, self.columns.named(self.columns.numeric))
        self.summaries.add(values)
        self.last_observation = numbers[-1]
        return Piece(values, [], None, numbers)

    def finish(self) -> None:
        self.summaries.notice(self.last_observation)
        if self.repeated_headers:
            warn(
                f"skipped the header where it is repeated, in row {listing(self.repeated_headers)}"
            )
        header = self.layout.header
        self.columns.facts["header"] = f"row {header.number}" if header else "none"
        self.columns.facts["row names"] = "the first column" if self.layout.row_names else None
        self.columns.facts["decimal mark"] = self.mark if self.delimiter else None

    def _without_headers(self, rows: list[Row]) -> list[Row]:
        """Leave out the header where it comes again, as it does in files that were joined."""
        header = self.layout.header
        if header is None or not any(map(is_word, header.cells[:100])):
            return rows
        self.repeated_headers += [row.number for row in rows if row.cells == header.cells]
        return [row for row in rows if row.cells != header.cells] if self.repeated_headers else rows

    def _cells(self, rows: list[Row]) -> list[Sequence[str]]:
        """Return the cells of each column, with the user's codes for a gap made empty."""
        names, width = self.layout.names, len(self.layout.names)
        table = [row.cells if len(row.cells) == width else self.layout.cells(row) for row in rows]
        by_column = zip(*table, strict=True) if table else [()] * width
        return list(map(self.columns.codes.blank_cells, by_column, names))

    def _values(self, cells: list[Sequence[str]], count: int) -> tuple[Floats, list[list[int]]]:
        """Return `count` rows of numbers, and for each column the positions of its stray cells."""
        columns = self.columns
        self.mark = self.mark or decimal_mark([cells[j] for j in columns.numeric], self.delimiter)
        read = [
            to_truths(cells[j]) if columns.kinds[j] == LOGICAL else to_numbers(cells[j], self.mark)
            for j in columns.numeric
        ]
        values = np.array([column for column, _ in read]).reshape(len(read), count).T
        columns.codes.blank_values(values, columns.named(columns.numeric))
        return values, [strays for _, strays in read]

    def _decide(self, cells: list[Sequence[str]]) -> None:
        names, columns = self.layout.names, self.columns
        wanted = [j for j in columns.options.wanted(names) if j >= self.layout.row_names]
        columns.decide(names, {j: kind_of_cells(cells[j]) for j in wanted})
        for j in () if columns.raw else columns.numeric:
            if not columns.options.insists_on(names[j]):
                notice_doubt(names[j], cells[j])
        kinds = [columns.kinds.get(j) or kind_of_cells(x) for j, x in enumerate(cells[:20])]
        text = [j for j, kind in enumerate(kinds) if kind == TEXT][:_LABEL_COLUMNS]
        others = [j for j, kind in enumerate(kinds) if kind != EMPTY and j not in text]
        self.labels, self.has_names = text + others[:1], bool(text)
        self.summaries = Summaries(len(columns.numeric), columns.options.summaries)

    def _check_left_out(self, cells: list[Sequence[str]], number: int) -> None:
        for j in self.columns.left_out:
            if kind_of_cells(cells[j]) in (NUMBERS, LOGICAL):
                raise ValueError(
                    f"column {self.layout.names[j]!r} starts empty or as text but holds numbers "
                    f"from near row {number}: name it in {option('columns')} to read it, or in "
                    f"{option('ignore')}"
                )

    def _summaries(
        self, values: Floats, cells: list[Sequence[str]], numbers: list[int], is_last: bool
    ) -> set[int]:
        if self.columns.options.summaries == "keep":
            return set()
        labels, numeric = [cells[j] for j in self.labels], [cells[j] for j in self.columns.numeric]
        candidates = Candidates(numbers, labels, numeric, self.mark or ".")
        found = candidates.find(self.summaries.is_level, is_last)
        if is_last and not self.summaries.everything.rows and self.has_names:
            rows = [i for i in range(len(values)) if i not in found or found[i].kind != PLAIN]
            for i in (rows[k] for k in named_totals(values[rows])):
                found[i] = Candidate(numbers[i], "", "sum", PROVEN, np.zeros(values.shape[1]))
        return self.summaries.find(values, dict(sorted(found.items())), is_last)

    def _stray(self, j: int, cell: str, row: Row, is_first: bool) -> None:
        """Refuse a cell that is not a number."""
        name, cell, header = self.layout.names[j], cell.strip()[:40], self.layout.header
        hint = f"leave the column out with {option('ignore', [name])}"
        if self.columns.kinds[j] == TEXT:
            hint = f"read the column as a factor with {option('factors', [name])}"
        elif is_first and header and not any(map(looks_numeric, row.cells)):
            count = row.number - header.number + 1
            hint = f"give {option('header_rows', count)} or delete the row if it holds units"
        elif looks_numeric(cell) and ("." if self.mark == "," else ",") in cell:
            hint = f"give the decimal mark with {option('decimal')}"
        elif (cell[0] == "#" or not any(map(str.isdecimal, cell))) and not set(cell) & set(",="):
            hint = f"give {option('missing', [cell])} if it marks a missing value, or {hint}"
        message = (
            f"row {row.number} of column {name!r} holds {cell!r}, "
            f"which is not a plain number: correct it, or {hint}"
        )
        self.columns.refuse(name, message)


def _levels(cells: Sequence[str]) -> pd.Categorical:
    spelt = {cell: None if is_gap_among_words(cell) else as_name(cell) for cell in set(cells)}
    return pd.Categorical([spelt[cell] for cell in cells])
