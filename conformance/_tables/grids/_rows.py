"""Finding a table among rows: its header, its body, and the heading of each value."""

import re
from dataclasses import replace
from itertools import groupby, takewhile

from conformance._tables.grids._cells import BAR, Line, Role
from conformance._tables.grids._headings import Column, is_header, readings, split
from conformance._tables.grids._placer import Placer
from conformance._tables.grids._stacks import table_of_cells
from conformance._tables.grids._table import Row, Table
from conformance._tables.grids._tokens import Token, tokens, words
from modern._internals import NOTE

_MAX_HEADER_LINES = 8  # lines in a header
ENDS = re.compile(rf"\W*?(?:{NOTE.pattern})|#")
_WRAPPED = re.compile(
    r"(?i)(adjusted|r|square|std\.|error|of|the|estimate|durbin-|watson|change| )+"
)
_STEP = re.compile(r"(?i)\W*(model|step|block) \w+\W*")


def to_row(line: Line) -> Row:
    """Take the longest run of values in a line, or the last of the longest, for its values."""
    found, at, best = tokens(line), 0, (0, 0)
    for is_value, group in groupby(found, lambda token: token.kind != "word"):
        run = list(group)
        marks = all(token.kind == "gap" for token in run)
        lone = marks and len(run) == 1 and (not at or at + 1 < len(found))
        if is_value and not lone and len(run) >= best[1] - best[0]:
            best = at, at + len(run)
        at += len(run)
    start, end = best if best[1] else (len(found), len(found))
    if line.is_rule:
        return Row(line, [], [], [])
    row = Row(line, found[:start], found[start:end], found[end:])
    if len(row.values) > 1 and not row.stub and row.values[0].text.isalpha():
        return row.shifted(row.values[1].kind == "number")  # a variable may be called ns, or NA
    if row.values and row.values[0].kind == "df":  # as in "F Statistic (df = 2; 29)"
        return row.shifted(1)
    if line.text.count(BAR) == 1:  # Stata's labels, which may be numbers, stand before a bar
        return row.shifted(sum(token.end <= line.text.index(BAR) for token in row.values))
    return row


def has_results(row: Row) -> bool:
    return any(
        token.kind == "number" and re.search(r"[.,][0-9]", token.text) for token in row.values
    )


def table_at(rows: list[Row], at: int, floor: int) -> tuple[Table, int] | None:
    """Return the table whose header has line `at`, and the line after its last.

    The header may begin higher, but not above `floor`.
    """
    if not is_header(_headings(rows[at])):
        return None
    if rows[at].line.is_stated:
        return _stated_table(rows, at, floor)
    above = list(filter(_headings, header_above(rows, at, floor)))
    header = [*above, rows[at], *_below(rows, at)]
    body = _body(rows, header[-1].line.number + 1)
    if not any(row.values for row in body):
        return None
    # A paste may have lost cells, so its header is also read as words. That must leave no doubt.
    table = _lined_up(header, len(above), body)
    is_clear = None not in table.keys and all(row.cells for row in table.rows if row.values)
    is_clear &= any(0 in row.cells for row in table.rows)  # or the first heading is the labels'
    return table if is_clear else table_of_cells(header, body) or table, body[-1].line.number + 1


def _lined_up(header: list[Row], first: int, body: list[Row]) -> Table:
    every = readings([_headings(row) for row in header], first)
    return max((_fill(header, columns, body) for columns in every), key=_fit)


def _stated_table(rows: list[Row], at: int, floor: int) -> tuple[Table, int] | None:
    """Read a table whose cells the document states, up to its end or a header within it."""
    before = list(takewhile(_is_heading, reversed(rows[floor:at])))[::-1]
    header = [*before, rows[at], *takewhile(_is_heading, rows[at + 1 :])]
    below = rows[header[-1].line.number + 1 :]
    body = list(takewhile(lambda row: row.line.is_stated and not _heads_again(row), below))
    if not any(row.values for row in body):
        return None
    worded = [row for row in header if row.tokens]
    table = table_of_cells(worded, body) or _lined_up(worded, 0, [r for r in body if r.tokens])
    return table, body[-1].line.number + 1


def _is_heading(row: Row) -> bool:
    return row.line.role is Role.HEADING


def _heads_again(row: Row) -> bool:
    """Say whether a row begins another part of a stated table: headings, or named statistics."""
    names = sum(cell.text.endswith(":") for cell in row.line.cells)
    if names > 1 or (names and len(row.values) == 1):
        return True
    is_worded = sum(bool(column.key) for column in split(row.tokens)) > 1 and not row.values
    return is_worded and is_header(row.tokens)


def _wording(row: Row) -> list[Token]:
    return [token for token in row.tokens if not re.fullmatch(r"[-+─=]{3,}.*|<\w+>", token.text)]


def _headings(row: Row) -> list[Token]:
    """Return a header's words. Stata's has the response before a bar, whatever its name."""
    bar = row.line.text.find(BAR) if row.line.text.count(BAR) == 1 else -1
    return [token for token in _wording(row) if token.start > bar]


def header_above(rows: list[Row], at: int, floor: int) -> list[Row]:
    """Return the lines that may head line `at`: those up to a result, a title or a gap."""
    found: list[Row] = []
    for row in reversed(rows[max(floor, at - _MAX_HEADER_LINES - 2) : at]):
        is_gap = not row.line.printed.strip() and not row.line.is_stated
        if has_results(row) or row.line.opens or (found and is_gap):
            break
        if row.tokens:
            found.insert(0, row)
    return found


def _below(rows: list[Row], at: int) -> list[Row]:
    """Return the further lines of a header."""
    near = takewhile(lambda row: not row.line.is_blank, rows[at + 1 : at + _MAX_HEADER_LINES])
    return list(takewhile(_goes_on_header, filter(_headings, near)))


def _goes_on_header(row: Row) -> bool:
    return is_header(_headings(row)) or bool(_WRAPPED.fullmatch(words(_headings(row))))


def _body(rows: list[Row], start: int) -> list[Row]:
    """Return the rows up to the next header, prose, or a gap that no like row follows."""
    body: list[Row] = []
    waiting: list[Row] = []  # labels alone, which count if a row of values follows
    blanks, widest = 0, 0
    for row in rows[start:]:
        if _closes(row, body) or blanks > 4 or len(waiting) > 8:
            break
        if not _wording(row):
            blanks += row.line.is_blank and BAR not in row.line.text
            waiting += [row] if row.line.is_blank and BAR in row.line.text else []
        elif body and blanks and not _resumes(rows, row, widest, blanks):
            break
        elif not row.values or _STEP.fullmatch(row.text):
            waiting.append(row)
        else:
            body += [*waiting, row]
            waiting, blanks, widest = [], 0, max(widest, len(row.values))
    return body + [row for row in waiting[:3] if row.label.lower().endswith(" yes")]  # "Controls"


def _closes(row: Row, body: list[Row]) -> bool:
    """Say whether a line cannot be in the table that these rows begin."""
    line = row.line
    if line.opens or ENDS.match(line.text) or is_header(_headings(row)):
        return True
    if body and not line.text.strip():
        return BAR in body[-1].line.text
    if re.search(r"[a-z] [a-z]+ [a-z]+:$", row.label):  # a remark, with a number or two
        return True
    if len(row.values) == 1:  # labels with their numbers, perhaps two to a line
        return row.label.endswith(":") or any(t.values and not t.is_whole for t in row.stub)
    return bool(body) and line.is_rule and "===" in line.text


def _resumes(rows: list[Row], row: Row, widest: int, blanks: int) -> bool:
    """Say whether a row after some blank lines is like the rows above, or heads one that is."""
    if not row.values:
        following = rows[row.line.number + 1 : row.line.number + 2]
        return any(len(below.values) >= widest - 1 > 0 and not below.rest for below in following)
    return 2 * len(row.values) >= widest or not (row.rest or blanks > 1)


def _fill(header: list[Row], headings: list[Column], body: list[Row]) -> Table:
    if len(headings) > 2 and headings[0].key in ("size", "rank") and not headings[1].holds_values:
        headings = [replace(headings[0], key="model"), *headings[1:]]  # it stands with the label
    columns = [column for column in headings if column.holds_values]
    stubs = [column for column in headings if not column.holds_values]
    numbered = bool(headings) and headings[0].key == "model"
    rows = [_trimmed(replace(row), columns, numbered) for row in body]
    is_alike = header[-1].line.is_divided == any(row.line.is_divided for row in body)
    extents = [column.extent for column in columns] if is_alike else None
    placer = Placer.lined_up(len(columns), rows, [row.values for row in rows], extents)
    rows = [_with_long_label(row, placer) for row in rows]
    for row in rows:
        row.cells = placer.place(row.values)
    return Table(header, columns, stubs, rows)


def _with_long_label(row: Row, placer: Placer) -> Row:
    """Read a row whose label ends in what looks like values, as "age18 - 24" does."""
    extra = row.values[: max(len(row.values) - placer.count, 0)]
    if not placer.extents or any(t.apart or t.right > placer.extents[0][0] for t in extra):
        return row
    return row.shifted(len(extra))


def _trimmed(row: Row, columns: list[Column], numbered: bool) -> Row:
    """Take from the values the whole numbers that end the label."""
    if not (row.values and columns and row.values[0].is_whole):
        return row
    if numbered and not row.stub:
        return row.shifted(1)
    first, extra = row.values[0], len(row.values) - len(columns)
    is_source = columns[0].key == "df" and re.search(r"(?i)regression|model|error|total", row.label)
    if extra > 0 and all(token.is_whole for token in row.values[:extra]) and not is_source:
        return row.shifted(extra)
    if columns[0].key in ("df", "n", "size", "df_resid", "ss"):
        return row
    is_before = not first.apart or first.right <= columns[0].left - 4
    is_named = re.search(r"(?i)\b(model|step|block)$", row.label)
    is_spaced = any(token.apart for token in row.values[1:2])
    return row.shifted(1) if is_before and (is_spaced or is_named) else row


def _fit(table: Table) -> tuple[int, int]:
    width = len(table.columns)
    over = sum(len(row.values) > width for row in table.rows)
    return sum(len(row.values) == width for row in table.rows) - over, -table.keys.count(None)
