"""Joining the blocks of a wrapped matrix, and telling it from other tables in the same file."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from modern._data._messages import listing, option
from modern._files._matrix._body import Body
from modern._files._matrix._headings import Header, header_of, name_of
from modern._files._matrix._lines import Line
from modern._files._matrix._margins import Printed
from modern._files._matrix._reading import NAMES, ROWS, Misfit, no_matrix
from modern._files._matrix._vocabulary import MEAN, OTHER_TABLE, SD, statistic_of


@dataclass
class Table:
    """Rows under a header. `margins` are statistics that were printed apart, by their heading."""

    header: Header
    rows: list[Line]
    above: Sequence[Line]
    blocks: int = 1
    margins: Printed = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def matrix_table(body: Body) -> Table:
    """Return the one matrix in a body, with what the tables beside it hold of its variables."""
    if not (tables := _tables(body)):
        raise no_matrix()
    margins: Printed = {}
    matrices: list[Table] = []
    notices = []
    for table in tables:
        if len(tables) > 1 and (found := _margins(table)):
            margins |= found
        elif matrices and _only_tests(table, matrices[0]):
            notices.append(f"skipped the p-values or counts from row {table.rows[0].number} on")
        elif matrices and _only_correlations(table, matrices[0]):
            notices.append(
                "read the covariances, and skipped the correlations from row "
                f"{table.rows[0].number} on"
            )
        else:
            matrices.append(table)
    if len(matrices) != 1:
        starts = [
            (candidate.header.lines or candidate.rows)[0].number for candidate in matrices or tables
        ]
        raise Misfit(
            f"there are {len(starts)} tables of numbers, from row {listing(starts)}, that do not "
            "join into one matrix: keep only the matrix in the file, or give "
            f"{option('skip', starts[-1] - 1)} if it is the last",
            NAMES,
        )
    return replace(matrices[0], margins=margins, notices=notices)


def _only_correlations(table: Table, matrix: Table) -> bool:
    """Say whether a table holds the correlations of a matrix of covariances."""
    alike = table.header.names == matrix.header.names
    return alike and _is_titled(matrix, "covariance") and _is_titled(table, "correlation")


def _is_titled(table: Table, word: str) -> bool:
    return any(word in line.label.lower() for line in table.above[-3:])


def _only_tests(table: Table, matrix: Table) -> bool:
    """Say whether a table has the matrix's header, under a title such as "P" or "Sample Size"."""
    alike = table.header.names[:2] == matrix.header.names[:2] != []
    return alike and any(OTHER_TABLE.fullmatch(line.label) for line in table.above)


def _tables(body: Body) -> list[Table]:
    labelled = (row for row in body.rows if row.words and row.words[0].place >= 0)
    labels = {name for row in labelled for name in _spellings(row)}
    tables: list[Table] = []
    above: list[Line] = []
    for is_row, run in groupby(body.lines, body.is_row.get):
        lines = list(run)
        if not is_row:
            above = lines
            continue
        block = Table(header_of(above, lines, labels), lines, above)
        if not (tables and _join(tables[-1], block)):
            tables.append(block)
    return tables


def _spellings(row: Line) -> set[str]:
    """Return the ways in which a header may name a row, whose label may run on into a number."""
    names = {row.label, name_of(row)}
    if not row.delimited and row.entries and row.entries[0].is_bare:
        names |= {f"{name} {row.entries[0].text}" for name in names}
    return names


def _join(table: Table, block: Table) -> bool:
    """Add a block to a table, below it or beside it, if it goes on from there."""
    if _title(table) != _title(block) or _describes(table.header) != _describes(block.header):
        return False
    labels, new = ([row.label for row in part.rows] for part in (table, block))
    numbered = [row.index for row in table.rows + block.rows]
    if any(labels) and (
        not set(labels) & set(new) or (None not in numbered and len(set(numbered)) == len(numbered))
    ):
        if below := not _is_headed(block) or table.header.names == block.header.names:
            table.rows += block.rows
        return below
    if set(table.header.names) & set(block.header.names) and (_is_headed(block) or not any(labels)):
        return False
    if not any(labels) and (any(new) or len(new) > len(labels)):
        return False
    _put_beside(table, block, labels, new)
    return True


def _put_beside(table: Table, block: Table, labels: list[str], new: list[str]) -> None:
    """Lengthen each row. A block of a triangle lacks the first rows, or brings further ones."""
    if any(labels):
        positions = [labels.index(label) for label in new if label in labels]
        repeat = len(set(labels)) < len(labels) or len(set(new)) < len(new)
        if repeat or positions != sorted(positions) or set(new[len(positions) :]) & set(labels):
            raise Misfit(
                f"the block from row {block.rows[0].number} on does not match the one before it: "
                "give both the same labels in the same order",
                ROWS + 0.5,
            )
    else:
        positions = list(range(len(labels) - len(new), len(labels)))
    for i, row in zip(positions, block.rows, strict=False):
        table.rows[i] = table.rows[i].continued_by(row)
    table.rows += block.rows[len(positions) :]
    table.header, table.blocks = table.header + block.header, table.blocks + 1


def _is_headed(block: Table) -> bool:
    """Tell a header from a heading such as "Control variables"."""
    labels = {name for row in block.rows for name in _spellings(row)}
    return bool(block.header.numbers or labels & set(block.header.names))


def _title(table: Table) -> str | None:
    """Return the statistic of a single row whose label is its title, and so in no cell."""
    label = table.rows[0].label
    alone = len(table.rows) == 1 and table.header.heads and statistic_of(label) in (MEAN, SD)
    return label if alone and table.rows[0].words[0].place < 0 else None


def _describes(header: Header) -> bool:
    """Say whether a header is that of a table of descriptive statistics."""
    return not header.heads and any(statistic_of(cell.text) in (MEAN, SD) for cell in header.before)


def _margins(table: Table) -> Printed:
    if title := _title(table):
        return {title: list(table.rows[0].entries)}
    if not _describes(table.header):
        return {}
    headings = [cell.text for cell in table.header.before]
    rows = [row for row in table.rows if len(row.entries) == len(headings)]
    return {
        heading: {name_of(row): row.entries[k] for row in rows}
        for k, heading in enumerate(headings)
    }
