"""Reading a symmetric matrix as it is printed: whole or one triangle, labelled or not."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count, islice
from typing import Any

import numpy as np
import pandas as pd

from modern._data._arguments import check_unique
from modern._data._messages import warn
from modern._data._moments import Moments
from modern._data._tables import check_width
from modern._files._cells import canonical, decimal_mark, is_word, tidy
from modern._files._options import Options
from modern._files._pieces import parquet_pieces
from modern._files._rows import SPACES, rows_of
from modern._files._source import Row, kind_of, opened

_TITLE_ROWS = 30
_WORDS_IN_A_LABEL = 6


@dataclass(frozen=True)
class PrintedMatrix:
    """Every cell of a square, spelt as Python reads numbers but with the printed digits."""

    cells: list[list[str]]
    names: list[str] | None
    means: list[str] | None = None
    sds: list[str] | None = None
    n: int | None = None


def read_matrix(path: Any, n: int | None = None, **options: Any) -> Moments:
    """Read a matrix of correlations or covariances of `n` observations.

    It may be whole or either triangle, with names above it, beside it, both or neither. A dash on
    the diagonal is 1, and significance stars are ignored. The options are :func:`read_table`'s.
    """
    return matrix_moments(path, n, Options(**options))


def matrix_moments(path: Any, n: int | None, options: Options) -> Moments:
    """As :func:`read_matrix`."""
    printed = printed_matrix(path, options)
    names = printed.names or [f"x{j + 1}" for j in range(len(printed.cells))]
    kept = options.wanted(names)
    matrix = np.array(printed.cells, dtype=float)[np.ix_(kept, kept)]
    return Moments.from_matrix(matrix, n, [names[j] for j in kept])


def printed_matrix(path: Any, options: Options) -> PrintedMatrix:
    """Read a matrix from a file, keeping its digits."""
    with opened(path) as source:
        if kind_of(source) != "parquet":
            return _assemble(*rows_of(source, options, ragged=True)[:2], options)
        frame = pd.concat(parquet_pieces(source, Options(), limited=True))
        rows = [list(frame.columns), *(list(map(repr, row)) for row in frame.to_numpy().tolist())]
        return _assemble(map(Row, count(), rows), "", Options(header=True, decimal="."))


def _assemble(rows: Iterator[Row], delimiter: str, options: Options) -> PrintedMatrix:
    head = list(islice(rows, 3))
    check_width(max((len(row.cells) for row in head), default=0) - 1)
    every = [
        Row(number, [cell.strip().rstrip("*") for cell in cells])
        for number, cells in chain(head, rows)
    ]
    above, body = _split_header(every, options.header)
    labels, entries = _split_labels(body, _WORDS_IN_A_LABEL if delimiter == SPACES else 1)
    mark = options.decimal or decimal_mark([row.cells for row in entries], "") or "."
    cells = _fill_square([_numbers(row, mark) for row in entries], [row.number for row in entries])
    names = _names(above, labels, len(cells))
    values = np.array(cells, dtype=float)
    if np.abs(values).max() <= 1 and (values.diagonal() != 1).any():
        warn("read as covariances: if these are correlations, add their diagonal of ones")
    return PrintedMatrix(cells, names and list(map(str, check_unique(names))))


def _split_header(rows: list[Row], header: bool | None) -> tuple[list[str] | None, list[Row]]:
    """Return the last row above the numbers, and the rows of the matrix itself."""

    def has_entries(row: Row) -> bool:
        cells = _present(row.cells)
        return not is_word(cells[-1]) and not _is_numbering(cells) if cells else False

    while rows and all(map(is_word, _present(rows[-1].cells))):
        warn(f"skipped row {rows.pop().number} as a note below the matrix")
    starts = [i for i, row in enumerate(rows[:_TITLE_ROWS]) if has_entries(row)]
    if not starts and len(rows) > 1:
        raise ValueError(
            f"row {rows[1].number} ends in {rows[1].cells[-1][:40]!r}, not in a number: "
            "put the names left of the matrix and nothing right of it, or name the --delimiter"
        )
    if not starts:
        raise ValueError("no matrix was found: check the file, and its --delimiter")
    start = starts[0] if header is None else int(header)
    # A title may end in a number, but then a row of names, or a blank one, stands below it.
    for i in range(start, min(len(rows) - 2, _TITLE_ROWS) if header is None else 0):
        cells = _present(rows[i].cells)
        if len(cells) > 1 and (all(map(is_word, cells)) or _is_numbering(cells)):
            start = i + 1
    if start > 1:
        warn(f"skipped the title above row {rows[start - 1].number}")
    return (_present(rows[start - 1].cells) if start else None), rows[start:]


def _is_numbering(cells: list[str]) -> bool:
    """Say whether a row is "1 2 3", perhaps after a word, as journals head their columns."""
    numbers = [cell.strip("().") for cell in cells[is_word(cells[0]) :]]
    return len(numbers) > 2 and any(
        numbers == [str(j + first) for j in range(len(numbers))] for first in (0, 1)
    )


def _split_labels(body: list[Row], words: int) -> tuple[list[str] | None, list[Row]]:
    """Take the names off the rows, if every row has one."""
    rows = [_present(row.cells) for row in body]
    ends = [
        max((j + 1 for j, cell in enumerate(row[:words]) if is_word(cell)), default=0)
        for row in rows
    ]
    if len(rows) > 2 and _is_numbering([row[0] for row in rows]):
        ends = [max(end, 1) for end in ends]
    if not all(ends):
        return None, [Row(row.number, cells) for row, cells in zip(body, rows, strict=True)]
    labels, entries = [], []
    for row, cells, end in zip(body, rows, ends, strict=True):
        numbered = end > 1 and not is_word(cells[0])
        if not all(map(is_word, cells[numbered:end])) and end > 1:
            end = numbered + 1  # a word among the numbers, which will be reported
        labels.append(" ".join(cells[numbered:end]))
        entries.append(Row(row.number, cells[end:]))
    return labels, entries


def _numbers(row: Row, mark: str) -> list[str]:
    """Spell a row's entries. A dash stays as it is."""
    spelt = []
    for cell in row.cells:
        number = "-" if tidy(cell) in ("-", "--") else canonical(cell, mark)
        if number is None and tidy(cell) not in ("na", "nan"):
            raise ValueError(
                f"row {row.number} holds {cell[:40]!r}, which is not a number: correct it"
            )
        spelt += [number] if number else []
    return spelt


def _fill_square(rows: list[list[str]], numbers: list[int]) -> list[list[str]]:
    p, lengths = len(rows), [len(row) for row in rows]
    shapes = {
        "whole": [p] * p,
        "lower": list(range(1, p + 1)),
        "upper": list(range(p, 0, -1)),
    }
    shape = max(shapes, key=lambda each: np.equal(shapes[each], lengths).sum())
    for number, found, due in zip(numbers, lengths, shapes[shape], strict=True):
        if found != due:
            raise ValueError(
                f"row {number} has {found} entries, but {due} are due in a matrix of {p} rows: "
                "give it whole or as one triangle, with its diagonal"
            )
    if shape == "lower":
        rows = [[rows[max(i, j)][min(i, j)] for j in range(p)] for i in range(p)]
    elif shape == "upper":
        rows = [[rows[min(i, j)][abs(i - j)] for j in range(p)] for i in range(p)]
    return _mirror(rows, numbers)


def _mirror(rows: list[list[str]], numbers: list[int]) -> list[list[str]]:
    """Fill in a diagonal of dashes, and a triangle of dashes or zeros from the other one."""
    p = len(rows)
    for i in range(p):
        rows[i][i] = "1" if rows[i][i] == "-" else rows[i][i]
    above = [(i, j) for i in range(p) for j in range(i + 1, p)]
    for triangle in (above, [(j, i) for i, j in above]):
        if all(rows[i][j] == "-" or float(rows[i][j]) == 0 for i, j in triangle):
            for i, j in triangle:
                rows[i][j] = rows[j][i]
            break
    for number, row in zip(numbers, rows, strict=True):
        if "-" in row:
            raise ValueError(f"row {number} has a dash off the diagonal: give the number")
    return rows


def _names(above: list[str] | None, labels: list[str] | None, p: int) -> list[str] | None:
    heads = above[-p:] if above and len(above) in (p, p + 1) else None
    if heads and labels and heads != labels and sorted(heads) == sorted(labels):
        raise ValueError("the rows and the columns are in different orders: give both the same")
    if (
        heads
        and labels
        and len(heads) > 1
        and (labels[:-1] == heads[1:] or labels[1:] == heads[:-1])
    ):
        raise ValueError("the rows and the columns are one name apart: give the diagonal too")
    if above and not heads and not labels and len(above) > 1:
        warn(f"the row above the matrix has {len(above)} words for {p} columns, so is not used")
    if heads and not labels and above and len(above) == p + 1:
        raise ValueError(f"there are {p + 1} names for {p} rows: give the diagonal too")
    return labels or heads


def _present(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]
