"""From a tabular to a table of cells, with its caption and the notes in its last rows."""

import re
from collections import deque
from dataclasses import dataclass, field, replace
from itertools import islice, product

from conformance._tables.grids.formats._limits import MAX_COLUMNS, MAX_SLOTS
from conformance._tables.grids.formats._parts import Cell, Table
from conformance._tables.grids.formats._runs import UNKNOWN, Level, Run, cell_of, text_of
from conformance._tables.grids.formats._spans import TOO_LARGE, span, table_of
from conformance._tables.grids.formats.latex._syntax import ROW_END, Node, arguments, source
from conformance._tables.grids.formats.latex._text import TABULARS, Printer

INCLUDED = "its rows are in another file, which is not opened: give that file"
INCLUDES = re.compile(r"\\(?:\w*input|include|estauto|estwide)")
_PARTS = (r"\endfirsthead", r"\endhead", r"\endfoot", r"\endlastfoot")  # of a longtable
_NOTE_LABEL = re.compile(r"(?i)(notes?|sources?)\W*")

Spans = dict[tuple[int, int], tuple[int, int]]  # rows and columns, by the place where they begin


@dataclass
class _Row:
    entries: list[list[Node]] = field(default_factory=lambda: [[]])
    cells: list[Cell] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)


class _CellPrinter(Printer):
    """Also keeps what a cell says of its spans, and the caption that a longtable has in a row."""

    def __init__(self) -> None:
        super().__init__()
        self.rows, self.columns = 1, 1
        self.covers = 1, 1  # tabularray keeps an entry for each place that a span covers
        self.caption: list[Node] = []

    def macro(self, macro: str, rest: deque[Node], level: Level) -> None:
        if macro == r"\multicolumn":
            self.columns = span(source(arguments(rest, "mm")[0]))
        elif macro == r"\multirow":
            count = source(arguments(rest, "omomo")[1])
            self.rows = -span(count[1:]) if count[:1] == "-" else span(count)
        elif macro == r"\SetCell":
            self.covers = _stated_span(source(arguments(rest, "om")[0]))
        elif macro == r"\caption":
            self.caption = arguments(rest, "*om")[2]
        else:
            super().macro(macro, rest, level)


def read_tabular(tabular: Node) -> Table:
    """Read an environment, or bare rows as the children of a node that has no name."""
    body = deque(tabular.children)
    *options, columns = arguments(body, TABULARS.get(tabular.text, "")) or [[]]
    if any(INCLUDES.fullmatch(node.text) for node in body):
        return Table((), unread=INCLUDED)
    rows, settings = _rows(body), source(columns)
    if len(rows) * max(len(row.entries) for row in rows) > MAX_SLOTS:
        return Table((), unread=TOO_LARGE)
    captions, notes = _keyed(options[-1] if options else [])
    spans = _listed_spans(settings, len(rows))
    for index, row in enumerate(rows):
        for printer in _read_row(row, index, spans):
            captions += [printer.caption] if printer.caption else []
            notes += printer.footnotes
    _join_decimals(rows, _insertions(columns))
    _merge(rows, spans)
    rows = _without_spacers(rows)
    last_rows = _taken_notes(rows)
    _doubt_short_rows(rows)
    return replace(
        table_of([row.cells for row in rows]),
        caption=text_of(Printer().print(captions[0])) if captions else "",
        notes=tuple(filter(None, [*last_rows, *(text_of(Printer().print(n)) for n in notes)])),
    )


def _rows(body: deque[Node]) -> list[_Row]:
    """Divide the rows. A longtable is read as if it fitted on one page."""
    parts: dict[str, list[_Row]] = {}
    rows = [_Row()]
    for node in body:
        if node.text in _PARTS:
            parts[node.text], rows = rows, [_Row()]
        elif node.text == ROW_END:
            rows.append(_Row())
        elif node.text == "&":
            rows[-1].entries.append([])
        else:
            rows[-1].entries[-1].append(Node(" ") if node.is_blank else node)
    first_head, head, foot, last_foot = (parts.get(name, []) for name in _PARTS)
    return [*(first_head or head), *rows, *(last_foot or foot)]


def _read_row(row: _Row, index: int, spans: Spans) -> list[_CellPrinter]:
    printers, column = [], 0
    for entry in row.entries:
        printers.append(printer := _CellPrinter())
        runs = printer.print(entry)
        row.runs += [*runs, (" ", Level.PLAIN)]
        row.cells.append(replace(cell_of(runs, columns=printer.columns), column=column))
        if (printer.rows, printer.covers) != (1, (1, 1)):
            spans[index, column] = printer.rows * printer.covers[0], printer.covers[1]
        column += printer.columns
    return printers


def _keyed(options: list[Node]) -> tuple[list[list[Node]], list[list[Node]]]:
    """Return the captions and notes among tabularray's options, as in `note{a}={In years}`."""
    captions, notes = [], []
    rest = deque(options)
    while rest:
        key = rest.popleft().text
        if key == "caption":
            captions.append(arguments(rest, "mm")[1])
        elif key in ("note", "remark"):
            mark, _, words = arguments(rest, "mmm")
            opening = [Node("{", children=mark), Node(": " if key == "remark" else " ")]
            notes.append([*opening, *words])
    return captions, notes


def _indices(listed: str, count: int) -> list[int]:
    """Read a list such as "1,3-5", which counts from 1."""
    ranges = re.findall(r"(\d{1,6})(?:-(\d{1,6}))?", listed)[:count]
    return [i for low, high in ranges for i in range(span(low) - 1, min(int(high or low), count))]


def _stated_span(options: str) -> tuple[int, int]:
    stated = dict(re.findall(r"\b([rc])=(\d+)", options))
    return span(stated.get("r")), span(stated.get("c"))


def _listed_spans(settings: str, height: int) -> Spans:
    """Read tabularray's `cell{1}{2}={c=3}{}`."""
    found = re.findall(r"cell\{([\d,]+)\}\{([\d,]+)\}=\{([^{}]*\b[rc]=\d[^{}]*)\}", settings)
    spans = (
        (place, _stated_span(options))
        for rows, columns, options in found
        for place in product(_indices(rows, height), _indices(columns, MAX_COLUMNS))
    )
    return dict(islice(spans, MAX_SLOTS))


def _merge(rows: list[_Row], spans: Spans) -> None:
    """Let each span take the place of the empty cells that it covers. It may reach upwards."""
    places = {(index, cell.column): cell for index, row in enumerate(rows) for cell in row.cells}
    for (index, column), (height, width) in spans.items():
        if (cell := places.pop((index, column), None)) is None:
            continue
        step, last = (1 if height > 0 else -1), index
        while width > cell.columns and _took_empty(places, index, column + cell.columns, 1):
            cell = replace(cell, columns=cell.columns + 1)
        while abs(last - index) + 1 < abs(height) and _took_empty(
            places, last + step, column, cell.columns
        ):
            last += step
        places[min(index, last), column] = replace(cell, rows=abs(last - index) + 1)
    for row in rows:
        row.cells = []
    for (index, _), cell in sorted(places.items(), key=lambda item: item[0]):
        rows[index].cells.append(cell)


def _took_empty(places: dict[tuple[int, int], Cell], row: int, column: int, width: int) -> bool:
    covered = [(row, place) for place in range(column, column + min(width, MAX_COLUMNS))]
    cells = [places[place] for place in covered if place in places]
    if sum(cell.columns for cell in cells) != width or any(c.text or c.marks for c in cells):
        return False
    for place in covered:
        places.pop(place, None)
    return True


def _insertions(specification: list[Node]) -> dict[int, str]:
    """Return the text that `@{.}` puts before a column, by that column."""
    rest, column = deque(specification), 0
    inserted = {}
    for _ in range(10 * MAX_COLUMNS):
        text = rest.popleft().text if rest else ""
        if text == "*":
            count, repeated = arguments(rest, "mm")
            rest.extendleft(
                reversed(repeated[:MAX_COLUMNS] * min(span(source(count)), MAX_COLUMNS))
            )
        elif text == "@":
            printed = text_of(Printer().print(arguments(rest, "m")[0]))
            inserted[column] = printed.replace(UNKNOWN, "")
        elif text.isalpha():
            column += len(text)
    return {column: text for column, text in inserted.items() if text}


def _join_decimals(rows: list[_Row], inserted: dict[int, str]) -> None:
    """Join the halves of a number that the columns `r@{.}l` align on its point."""
    for row in rows:
        cells = row.cells[:1]
        for cell in row.cells[1:]:
            left = cells[-1]
            if cell.column in inserted and left.columns == 1:
                text = left.text + inserted[cell.column] * bool(cell.text) + cell.text
                cells.pop()
                cell = replace(cell, text=text, column=left.column, columns=cell.columns + 1)
                cell = replace(cell, is_legible=left.is_legible and cell.is_legible)
            cells.append(cell)
        row.cells = cells


def _without_spacers(rows: list[_Row]) -> list[_Row]:
    """Drop the rows that hold only a rule or some space, unless a span needs them."""
    kept: list[_Row] = []
    spanned = 0
    for row in rows:
        if spanned > 0 or len(row.entries) > 1 or any(c.text.strip(UNKNOWN) for c in row.cells):
            kept.append(row)
        spanned = max([spanned, *(cell.rows for cell in row.cells)]) - 1
    return kept


def _taken_notes(rows: list[_Row]) -> list[str]:
    """Take off the last rows that hold one text each, from the first that opens as a note does."""
    first = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        row = rows[index]
        texts = [cell for cell in row.cells if cell.text]
        is_labelled = bool(texts) and bool(_NOTE_LABEL.fullmatch(texts[0].text))
        if len(texts) > (2 if is_labelled else 1):
            break
        is_wide = bool(texts) and texts[0].columns > 1
        if is_labelled or is_wide or (texts and len(row.entries) == 1):
            first = index
    notes = [text_of(row.runs) for row in rows[first:]]
    del rows[first:]
    return notes


def _doubt_short_rows(rows: list[_Row]) -> None:
    """An unknown macro in a short row may span columns, so the cells after it have no place."""
    widths = [sum(cell.columns for cell in row.cells) for row in rows]
    widest = max(widths, default=0)
    for row, width in zip(rows, widths, strict=True):
        first = next((i for i, cell in enumerate(row.cells) if cell.text[:1] == UNKNOWN), None)
        if first is not None and width < widest:
            row.cells[first:] = [replace(cell, is_legible=False) for cell in row.cells[first:]]
