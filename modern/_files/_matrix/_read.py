"""Reading a matrix: of all the ways in which a file could be read, the one that makes sense."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from modern._data._messages import listing, option, warn
from modern._data._moments import Moments
from modern._data._tables import check_width
from modern._files._cells import Row, stored_number
from modern._files._formats import stored_table
from modern._files._formats._kinds import Source
from modern._files._formats._limits import check_cells
from modern._files._formats._stored import LISTS, TEXT, Stored
from modern._files._formats._text import delimiter_name, lines_of
from modern._files._formats._workbook import workbook_rows
from modern._files._matrix._diagonal import is_possible, question
from modern._files._matrix._interpret import readings
from modern._files._matrix._lines import Line
from modern._files._matrix._reading import VALUES, MatrixReading, Misfit, PrintedMatrix, no_matrix
from modern._files._matrix._splitting import as_lines, splittings
from modern._files._options import Options
from modern._files._source import opened

MAX_LINES = 100_000
_DEARER = 4  # a character or an entry of a matrix takes more memory than so many cells of a table


def read_matrix(path: Any, n: int | None = None, **options: Any) -> Moments:
    """Read a matrix of correlations or covariances, as a journal or a program prints it.

    It may be whole or either triangle, in one block or several. Means and standard deviations
    beside it are kept. Stars, p-values, titles and notes are set aside.

    Parameters
    ----------
    path : str or Path
    n : int, optional
        The number of observations. By default the one that is printed with the matrix.
    diagonal : {"variances", "sd", "reliabilities", "none"}, optional
        What the diagonal holds, or that it is not printed. It is asked for where that is in doubt.
    triangle : {"lower", "upper"}, optional
        The triangle to read, if the other holds something else.
    **options
        Those of :func:`read_table`.
    """
    return matrix_moments(path, n, Options(**options))


def matrix_moments(path: Any, n: int | None, options: Options) -> Moments:
    """As :func:`read_matrix`."""
    return moments_of(matrix_reading(path, options), n)


def printed_matrix(path: Any, options: Options) -> PrintedMatrix:
    """Read a matrix from a file, keeping its digits."""
    return matrix_reading(path, options).matrix


def moments_of(reading: MatrixReading, n: int | None) -> Moments:
    printed, sizes = reading.matrix, reading.sizes
    if n is None and len(sizes) > 1:
        warn(
            f"the printed n runs from {min(sizes):,} to {max(sizes):,}, so none is taken: give "
            f"{option('n')}"
        )
    elif n is None and printed.n:
        warn(f"took n = {printed.n:,} from the file")
    elif printed.n and printed.n != n:
        warn(f"the file says n = {printed.n:,}, but the given {n} is used")
    matrix = np.array(printed.cells, dtype=float)
    names = printed.names or [f"x{j + 1}" for j in range(len(matrix))]
    correlations = (matrix.diagonal() == 1).all()
    std = list(map(float, printed.sds)) if printed.sds and correlations else None
    mean = list(map(float, printed.means)) if printed.means and (std or not correlations) else None
    if printed.means and not mean:
        warn("the means are not used, since there are no standard deviations")
    return Moments.from_matrix(matrix, printed.n if n is None else n, names, mean=mean, std=std)


def matrix_reading(
    path: Any, options: Options, facts: dict[str, Any] | None = None
) -> MatrixReading:
    for name in ("factors", "summaries"):
        if getattr(options, name):
            raise ValueError(
                f"{option(name)} is for a table of observations, not a matrix: drop it"
            )
    with opened(path, options.sheet, facts) as source:
        reading = _read(source, options)
        source.facts.update(reading.facts)
        for notice in reading.notices:
            warn(notice)
        return reading._replace(matrix=_selected(reading, options))


def _read(source: Source, options: Options) -> MatrixReading:
    """Take the first way of splitting the file that gives any reading."""
    misfits: list[Misfit] = []
    for delimiter, lines in _splittings(source, options):
        if source.kind not in ("text", "workbook"):
            options = replace(options, header=True, decimal=".")
        found, failed = readings(lines, options)
        if found:
            source.facts["split at"] = delimiter and delimiter_name(delimiter)
            return _choose(found)
        misfits += [failure for failure in failed if not misfits or failure.progress >= VALUES]
    raise max(misfits, key=lambda misfit: misfit.progress, default=no_matrix())


def matrix_in(rows: list[Row], delimited: bool, options: Options) -> MatrixReading | None:
    """Read the matrix in some rows that have been split already, if there is just one."""
    found, _ = readings(as_lines(rows, delimited, set()), options)
    try:
        return _choose(found) if found else None
    except ValueError:
        return None


def _splittings(source: Source, options: Options) -> Iterator[tuple[str | None, list[Line]]]:
    codes = set(map(str, options.missing))
    if stored := stored_table(source, options):
        yield None, as_lines(_stored_rows(stored, source), True, codes)
    elif source.kind == "workbook":
        yield None, as_lines(_limited(workbook_rows(source, options.skip), source), True, codes)
    else:
        lines, delimiter = lines_of(source, options)
        skipped = lines.number
        yield from splittings(_limited(lines, source), skipped, delimiter, codes)


def _limited(lines: Iterator[Any], source: Source) -> list[Any]:
    held, size = [], 0
    for line in islice(lines, MAX_LINES + 1):
        held.append(line)
        size += _DEARER * len(line)
        check_cells(size, source.packed_size, "unpack it, or read it as a table")
    if len(held) > MAX_LINES:
        raise ValueError(
            f"more than {MAX_LINES:,} lines are too many for a matrix: read it as a table"
        )
    return held


def _stored_rows(stored: Stored, source: Source) -> list[Row]:
    """Spell a stored table, with its columns of text first as the labels."""
    check_width(len(stored.names) - 2)
    is_label = [
        kind == TEXT or name in stored.index
        for name, kind in zip(stored.names, stored.kinds, strict=True)
    ]
    read = (j for j, kind in enumerate(stored.kinds) if kind != LISTS)
    order = sorted(read, key=lambda j: not is_label[j])
    header = ["" if is_label[j] else stored.names[j] for j in order]
    batches = ([column.tolist() for column in batch] for batch in stored.batches(order, 1_000))
    values = _limited((row for batch in batches for row in zip(*batch, strict=True)), source)
    rows = [list(map(_stored_cell, row)) for row in values]
    if stored.row_names is not None and not any(is_label):
        header.insert(0, "")
        rows = [[name, *row] for name, row in zip(stored.row_names, rows, strict=True)]
    return [Row(number, cells) for number, cells in enumerate([header, *rows])]


def _stored_cell(value: str | float) -> str:
    if isinstance(value, str):
        return value
    return "" if pd.isna(value) else stored_number(value)


def _is_impossible(reading: MatrixReading) -> bool:
    """A printed diagonal of ones settles the layout, even of a matrix that proves indefinite."""
    if reading.support.unit_diagonal or reading.doubt:
        return False
    matrix = np.array(reading.matrix.cells, dtype=float)
    return not is_possible(matrix, [""] * len(matrix))


# What counts against a reading, the weightiest first.
_FAULTS: list[Callable[[MatrixReading], int]] = [
    lambda reading: reading.support.skipped_numbers,
    _is_impossible,
    lambda reading: len(reading.left_out),
    lambda reading: reading.support.numbers_in_labels,
    lambda reading: reading.support.lone_statistic,
    lambda reading: not reading.support.unit_diagonal,
    lambda reading: not reading.support.named_by_header,
]


def _choose(found: list[MatrixReading]) -> MatrixReading:
    """Return the reading with the fewest faults, if all that tie with it have the same entries."""
    for fault in _FAULTS:
        if any(reading.matrix != found[0].matrix for reading in found[1:]):
            counts = list(map(fault, found))
            found = [reading for reading, x in zip(found, counts, strict=True) if x == min(counts)]
    best = min(found, key=lambda reading: (bool(reading.doubt), reading.support.skipped_lines))
    if others := [reading for reading in found if reading.matrix.cells != best.matrix.cells]:
        one, other = (
            f"the {x.facts['entries']} of {len(x.matrix.cells)} variables"
            for x in (best, others[0])
        )
        raise ValueError(
            f"this can be read as {one} or as {other}: {question()}, "
            "or delete any line that is no part of the matrix"
        )
    if best.doubt:
        raise ValueError(best.doubt)
    return best


def _selected(reading: MatrixReading, options: Options) -> PrintedMatrix:
    printed = reading.matrix
    names = printed.names or [f"x{j + 1}" for j in range(len(printed.cells))]
    short = [re.sub(r"^\(?\d+[.)] ", "", name) for name in names]
    asked = {*options.columns, *options.ignore, *options.needed, *options.unused}
    if (asked - set(names)) & set(short) and len(set(short)) == len(short):  # "Age" for "1. Age"
        names, printed = short, replace(printed, names=short)
    wanted = options.wanted([*names, *reading.left_out])
    if lacking := [name for name in reading.left_out if options.insists_on(name)]:
        raise ValueError(
            f"the matrix has no correlations for {listing(lacking)}: choose another variable"
        )
    kept = [j for j in wanted if j < len(names)]
    if len(kept) == len(names):
        return printed
    if not kept:
        raise ValueError(f"no variable is left: check {option('columns')} and {option('ignore')}")
    means, sds = (margin and [margin[j] for j in kept] for margin in (printed.means, printed.sds))
    cells = [[printed.cells[i][j] for j in kept] for i in kept]
    return PrintedMatrix(cells, [names[j] for j in kept], means, sds, printed.n)
