"""One table with its caption and notes, as lines of cells, wherever it came from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from conformance._tables.grids import formats
from conformance._tables.grids._lines import Line, plain_lines, stated_lines
from conformance._tables.grids._logs import log_lines
from conformance._tables.grids._scope import other_model
from conformance._tables.grids._sections import Section, sections

_ANY_LINE, WIDEST_LINE = 1_000, 10_000
_NO_TEXT = re.compile(r"\W{200}|[^\s,;&]{200}")
_HTML_TABLE = re.compile(r"(?im)^[ \t]*<table\b")


@dataclass
class Grid:
    """A `Place` points into `text`. A table that a document states keeps its `cells` for a page."""

    name: str
    text: str
    page: int | None = None
    is_captioned: bool = False
    other_model: tuple[str, str] | None = None  # its kind, and what shows that
    unread: str = ""
    has_results: bool = True
    stated: formats.Table | None = None
    top: int = 0  # the line of the stated table's first row
    pages: Sequence[int] = ()  # of each line

    def lines(self) -> list[Line]:
        if self.stated is None:
            return plain_lines(self.text)
        lines = stated_lines(self.text)
        headings = header_rows(self.stated)
        for cell in self.stated.cells:
            line = lines[self.top + cell.row]
            line.spans[cell.column] = cell.rows, cell.columns
            line.is_heading = cell.row < headings
        for line in lines[self.top : self.top + self.stated.cells[-1].row]:
            line.spans = line.spans or {0: (1, 1)}  # a row with no cells is still the table's
        return lines


def grids_of_text(text: str, *, is_paste: bool, pages: Sequence[int] = ()) -> Iterator[Grid]:
    """Yield the sections of a text. All of a paste belongs to its tables, even running text."""
    text = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff")).replace("\f", "")
    quoted = not re.search(r"(?m)^(?!>(?:\s|$))[^\S\n]*\S", text)
    for section in sections(log_lines(text), quoted=quoted, keeps_prose=is_paste):
        yield _of_section(section, pages)


def grids_of_document(parts: Iterator[formats.Part]) -> Iterator[Grid]:
    unnamed = 0
    for part in parts:
        unnamed += not (isinstance(part, formats.Table) and part.name)
        if isinstance(part, formats.Table):
            yield _of_table(part, f"page {part.page}" if part.page else f"unnamed table {unnamed}")
            continue
        for grid in grids_of_text(part.text, is_paste=False, pages=part.pages):
            if not grid.is_captioned and not grid.page:
                grid.name = f"listing {unnamed}, {grid.name}"
            yield grid


def grids_of_plain_document(text: str) -> Iterator[Grid]:
    """Yield the tables of a log, or of Markdown or LaTeX. Markdown may hold tables of HTML."""
    pieces, done, count = [], 0, 0
    while (start := _HTML_TABLE.search(text, done)) and (
        end := text.find("</table>", start.end())
    ) > 0:
        for part in formats.markup_parts(markup := text[start.start() : end + 8]):
            count += 1
            if isinstance(part, formats.Table):
                yield _of_table(part, f"unnamed table {count}")
        pieces += [text[done : start.start()], "\n" * markup.count("\n")]
        done = end + 8
    yield from grids_of_text("".join([*pieces, text[done:]]), is_paste=False)


def _of_section(section: Section, pages: Sequence[int]) -> Grid:
    first = section.lines[0][0]
    own = [pages[min(number, len(pages) - 1)] for number, _ in section.lines] if pages else []
    name = section.name or (f"page {own[0]}" if own else f"line {first + 1}")
    grid = Grid(name, "\n".join(line for _, line in section.lines).rstrip(), pages=own)
    grid.page, grid.is_captioned = next(iter(own), None), bool(section.name)
    grid.has_results = section.has_results
    if section.other_model:
        kind, number, words = section.other_model
        grid.other_model = kind, f"line {number + 1}: {words!r}" if not own else repr(words)
    grid.unread = _too_wide(line for _, line in section.lines)
    return grid


def _of_table(table: formats.Table, otherwise: str) -> Grid:
    """Lay the cells out between tabs, each where it begins."""
    titles = f"{table.name} {table.caption}".strip().replace("\t", " ").split("\n")
    height = max((cell.row for cell in table.cells), default=-1) + 1
    width = max((cell.column + cell.columns for cell in table.cells), default=0)
    rows = [[""] * width for _ in range(height)]
    for cell in table.cells:
        text = cell.text if cell.is_legible else "—"
        rows[cell.row][cell.column] = re.sub(r"[\t\n]", " " if cell.column == 0 else "  ", text)
    notes = [" ".join(each.split())[:WIDEST_LINE] for each in table.notes]
    lines = [*titles, *map("\t".join, rows), "", *notes]
    grid = Grid(
        table.name or otherwise, "\n".join(lines), table.page, stated=table, top=len(titles)
    )
    grid.is_captioned, grid.unread = bool(table.name), table.unread
    if reason := _too_wide(lines):
        grid.unread = reason
    elif found := next(filter(None, map(other_model, lines)), None):
        grid.other_model = found[0], repr(found[1])
    return grid


def _too_wide(lines: Iterable[str]) -> str:
    """Only words and numbers may make a long line, since the readers are slow on any other."""
    for line in lines:
        limit = WIDEST_LINE if len(line) > _ANY_LINE and not _NO_TEXT.search(line) else _ANY_LINE
        if len(line) > limit:
            return f"it has a line that is over the limit of {limit:,} characters"
    return ""


def header_rows(table: formats.Table) -> int:
    """Count the rows of the header. One that the document does not mark holds no results."""
    if table.header_rows:
        return table.header_rows
    results = (
        c.row for c in table.cells if c.column and re.match(r"\W*\d*[.,]\d+(?!\d* ?%)", c.text)
    )
    first = min(results, default=0)
    return max((c.row + 1 for c in table.cells if c.row < first and c.column and c.text), default=0)
