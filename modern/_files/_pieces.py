"""A file as a stream of tables of numbers, each small enough to hold."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import IO, Any

import numpy as np
import pandas as pd

from modern._data._arguments import check_unique
from modern._data._messages import listing, warn
from modern._data._numbers import Floats
from modern._data._tables import check_width
from modern._extras import require
from modern._files._cells import StrayCell, decimal_mark, is_missing, looks_numeric, to_numbers
from modern._files._foot import FOOT_ROWS, is_labelled, label, summary_start, sums_up, without_notes
from modern._files._layout import Layout, find_layout, mostly_numbers
from modern._files._lines import Lines
from modern._files._options import Options
from modern._files._rows import HEAD_ROWS, rows_of
from modern._files._source import Row

CELLS_IN_A_PIECE = 400_000
_CELLS_EXAMINED = 1_000
_SERIAL_DATE = re.compile(r"[34]\d{4}")  # a spreadsheet's count of days, from 1982 to 2036
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_DATED = re.compile("dat[eu]|day|when", re.IGNORECASE)
_COUNTER = re.compile(r"(?i)(^|[ _.-])(id|no|nr|#|index|row|case|obs|subject|sample)\.?$")


def text_pieces(source: IO[bytes], options: Options, limited: bool) -> Iterator[pd.DataFrame]:
    """Yield the numeric columns of text or a workbook. `limited` refuses too many of them."""
    rows, delimiter, lines, quoted = rows_of(source, options)
    head = list(islice(rows, 3))
    width = max((len(row.cells) for row in head), default=1)
    if limited and not options.columns:
        check_width(width - len(options.ignore) - 1)
    head += islice(rows, min(HEAD_ROWS, CELLS_IN_A_PIECE // width))
    layout = find_layout(head, delimiter, quoted, options)
    reader = _Reader(layout, delimiter, options)
    count = max(CELLS_IN_A_PIECE // len(layout.names), 4 * FOOT_ROWS)
    held = head[layout.start :] + list(islice(rows, count))
    while True:
        if (plain := reader.read_plain(lines, count)) is not None:
            if held:
                yield reader.read(held)
            yield plain
            held = []
        elif more := list(islice(rows, count)):
            # The last rows wait until it is known whether they are the file's foot.
            if len(held) > FOOT_ROWS:
                yield reader.read(held[:-FOOT_ROWS])
            held = held[-FOOT_ROWS:] + more
        else:
            break
    if held:
        yield reader.read_last(without_notes(held, layout))


class _Reader:
    """Decides from the first piece which columns are numbers, and holds later pieces to that."""

    def __init__(self, layout: Layout, delimiter: str, options: Options) -> None:
        self.layout, self.delimiter, self.options = layout, delimiter, options
        self.mark = options.decimal
        self.numeric: list[int] = []
        self.others: list[int] = []
        self.totals: Any = 0.0
        self.count = 0

    def read(self, rows: list[Row]) -> pd.DataFrame:
        names, width = self.layout.names, len(self.layout.names)
        table = [row.cells if len(row.cells) == width else self.layout.cells(row) for row in rows]
        columns = list(zip(*table, strict=True))
        if not self.numeric:
            self._sort(columns)
        for j in self.others:
            if _is_numeric(columns[j]) and len(rows) > 4 * FOOT_ROWS:
                raise ValueError(
                    f"column {names[j]!r} starts empty or as text but holds numbers from near row "
                    f"{rows[0].number}: name it in --columns to read it, or in --ignore"
                )
        self.mark = self.mark or decimal_mark([columns[j] for j in self.numeric], self.delimiter)
        values = np.array([self._numbers(columns[j], names[j], rows) for j in self.numeric]).T
        index = [cell.strip() for cell in columns[0]] if self.layout.row_names else None
        piece = self._piece(values, index)
        piece.attrs["first_gap"] = rows[np.isnan(values).any(axis=1).argmax()].number
        return piece

    def read_last(self, rows: list[Row]) -> pd.DataFrame:
        """Read the last piece, without the rows that only sum up the others."""
        start = summary_start(rows)
        if start is not None:
            # Among names a label may be a name, such as SD or Max. Then its numbers decide, unless
            # it begins a block of nothing but labels.
            among_names = not mostly_numbers([row.cells[0] for row in rows[:start]])
            block = len(rows) - start > 1 and all(map(is_labelled, rows[start:]))
            if block or not among_names:
                warn(f"skipped the summary from row {rows[start].number} on")
                return self.read(rows[:start])
        piece, at = self.read(rows), len(rows) - 1 if start is None else start
        foot = piece.iloc[at:].to_numpy()
        totals, count = self.totals - np.nansum(foot, axis=0), self.count - len(foot)
        if sums_up(foot[0], totals, count, labelled=start is not None):
            warn(f"skipped the summary from row {rows[at].number} on")
            return piece.iloc[:at]
        if start is not None:
            warn(f"row {rows[at].number}, labelled {label(rows[at])!r}, is used as an observation")
        return piece

    def _piece(self, values: Floats, index: list[str] | None) -> pd.DataFrame:
        with np.errstate(over="ignore", invalid="ignore"):
            self.totals = self.totals + np.nansum(values, axis=0)
        self.count += len(values)
        return pd.DataFrame(values, index, [self.layout.names[j] for j in self.numeric])

    def read_plain(self, lines: Lines | None, count: int) -> pd.DataFrame | None:
        """Take a piece by the fast way, once it is known that there are only plain numbers."""
        # Among semicolons a point is in doubt until the mark is known.
        points = self.mark == "." or (self.mark is None and self.delimiter != ";")
        if not (lines and self.numeric and points) or self.others or self.layout.row_names:
            return None
        names = self.layout.names
        values = lines.plain_numbers(
            count, len(names), None if self.layout.aligned else self.delimiter
        )
        if values is None:
            return None
        if self.mark is None and (values != np.round(values)).any():
            self.mark = "."
        return self._piece(values[:, self.numeric], None)

    def _sort(self, columns: list[tuple[str, ...]]) -> None:
        names = self.layout.names
        for j in self.options.wanted(names):
            if j >= self.layout.row_names:
                numeric = self.options.insists_on(names[j]) or _is_numeric(columns[j])
                (self.numeric if numeric else self.others).append(j)
        empty = [j for j in self.others if all(map(is_missing, columns[j]))]
        if named := [names[j] for j in empty if names[j] != f"x{j + 1}"]:
            warn(f"left out because empty: {listing(named)}")
        _notice_text([names[j] for j in self.others if j not in empty], bool(self.numeric))
        for j in self.numeric:
            if not self.options.insists_on(names[j]) and (doubt := _doubt(names[j], columns[j])):
                warn(f"{names[j]!r} is used as a variable: if it {doubt}, --ignore it")

    def _numbers(self, cells: Sequence[str], name: str, rows: list[Row]) -> Floats:
        try:
            return to_numbers(cells, self.mark)
        except StrayCell as stray:
            i = stray.args[0]
            other_mark = looks_numeric(cells[i]) and ("." if self.mark == "," else ",") in cells[i]
            cure = "name the --decimal mark" if other_mark else "leave the column out with --ignore"
            if i == 0 and not any(map(looks_numeric, rows[0].cells)):
                cure = "delete the row if it holds units"
            raise ValueError(
                f"row {rows[i].number} of column {name!r} holds {cells[i].strip()[:40]!r}, "
                f"which is not a plain number: correct it, or {cure}"
            ) from None


def _is_numeric(cells: Sequence[str]) -> bool:
    """Judge a long column by cells spread over it."""
    present = [cell for cell in cells if cell]
    return mostly_numbers(present[:: len(present) // _CELLS_EXAMINED + 1])


def _doubt(name: str, cells: Sequence[str]) -> str:
    """Say what a column of numbers may be instead of a measurement."""
    if _COUNTER.search(name) and len(set(cells)) == len(cells) and all(map(str.isdecimal, cells)):
        return "only names the rows"
    serial = all(map(_SERIAL_DATE.fullmatch, cells))
    if all(map(_COMPACT_DATE.fullmatch, cells)) or (
        serial and (_DATED.search(name) or list(cells) == sorted(cells))
    ):
        return "holds dates"
    return ""


def _notice_text(names: list[str], any_left: bool) -> None:
    if not any_left:
        raise ValueError("no column of numbers is left: check the file, --columns and --ignore")
    if names:
        warn(f"left out because they hold text or dates: {listing(names)}")


def parquet_pieces(source: IO[bytes], options: Options, limited: bool) -> Iterator[pd.DataFrame]:
    """Yield the numeric columns of a Parquet file."""
    arrow = require("pyarrow", "parquet", "reading Parquet")
    parquet = require("pyarrow.parquet", "parquet", "reading Parquet")
    tests = (arrow.types.is_integer, arrow.types.is_floating, arrow.types.is_decimal)
    try:
        file = parquet.ParquetFile(source, buffer_size=1 << 16, pre_buffer=False)
        schema = file.schema_arrow
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        every = list(map(str, check_unique(schema.names)))
        names = [every[j] for j in options.wanted(every) if every[j] not in index]
        text = [name for name in names if not any(test(schema.field(name).type) for test in tests)]
        if needed := [name for name in text if options.insists_on(name)]:
            raise ValueError(f"column {listing(needed)} does not hold numbers: choose another")
        names = [name for name in names if name not in text]
        _notice_text(text, bool(names))
        if limited:
            check_width(len(names))
        rows = max(CELLS_IN_A_PIECE // len(names), 1_000)
        for batch in file.iter_batches(rows, columns=names, use_threads=False):
            doubles = (batch[name].cast(arrow.float64(), safe=False) for name in names)
            values = np.array([each.to_numpy(zero_copy_only=False) for each in doubles]).T
            yield pd.DataFrame(values, columns=names)
    except (arrow.ArrowException, OSError) as error:
        raise ValueError(f"this is not a readable Parquet file ({error}): write it again") from None
