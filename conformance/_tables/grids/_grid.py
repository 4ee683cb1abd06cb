"""One table with its caption and notes, wherever it came from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from conformance._tables.grids import formats
from conformance._tables.grids._cells import Line
from conformance._tables.grids._lines import plain_lines, stated_lines
from conformance._tables.grids._scope import OtherModel
from conformance._tables.grids._sections import Cutter, Section

_ANY_LINE, MAX_LINE_LENGTH = 1_000, 10_000
_NO_TEXT = re.compile(r"\W{200}|[^\s,;&]{200}")


@dataclass
class Grid:
    """A `Place` points into `texts`: the lines of a paste, or a caption, cells and notes."""

    name: str
    texts: list[str]
    page: int | None = None
    is_captioned: bool = False
    other_model: OtherModel | None = None
    unread: str = ""
    has_results: bool = True
    stated: formats.Table | None = None
    top: int = 0  # the number of the stated table's first cell among the texts
    pages: Sequence[int | None] = ()  # of each text

    def lines(self) -> list[Line]:
        if self.stated is None:
            return plain_lines(self.texts)
        return stated_lines(self.stated, self.texts, self.top)


def grids_of_text(
    text: str, cutter: Cutter, *, is_paste: bool, pages: Sequence[int] = ()
) -> Iterator[Grid]:
    """Yield the tables of a paste or a log. All of a paste belongs to them, even running text."""
    text = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff")).replace("\f", "")
    if not re.search(r"(?m)^(?!>(?:\s|$))[^\S\n]*\S", text):  # it is all quoted, as in a mail
        text = re.sub(r"(?m)^>[^\S\n\t]?", "", text)
    done = line = 0
    for start, end, table in [*formats.tables_in_text(text), (len(text), len(text), None)]:
        for section in cutter.sections(text[done:start], line, keeps_prose=is_paste):
            yield _of_section(section, pages)
        line += text.count("\n", done, start)
        if table:
            yield _of_table(table, f"line {line + 1}")
        line, done = line + text.count("\n", max(start, done), end), end


def grids_of_document(parts: Iterator[formats.Part], cutter: Cutter) -> Iterator[Grid]:
    unnamed = 0
    for part in _joined(parts, cutter):
        unnamed += not (isinstance(part, formats.Table) and part.name)
        if isinstance(part, formats.Table):
            yield _of_table(part, f"page {part.page}" if part.page else f"unnamed table {unnamed}")
            continue
        for grid in grids_of_text(part.text, cutter, is_paste=False, pages=part.pages):
            if not grid.is_captioned and not grid.page:
                grid.name = f"listing {unnamed}, {grid.name}"
            yield grid


def _joined(parts: Iterator[formats.Part], cutter: Cutter) -> Iterator[formats.Part]:
    """A program may print one fit as several tables, and give only the first a caption."""
    fit = None
    for part in parts:
        if fit and isinstance(part, formats.Table) and not (part.name or part.caption):
            fit = fit.extended(part)
            continue
        yield from [fit] if fit else ()
        is_fit = isinstance(part, formats.Table) and part.cells and cutter.opens_fit(part.caption)
        fit = part if is_fit and isinstance(part, formats.Table) else None
        yield from () if fit else [part]
    yield from [fit] if fit else ()


def _of_section(section: Section, pages: Sequence[int]) -> Grid:
    first = section.lines[0][0]
    own = [pages[min(number, len(pages) - 1)] for number, _ in section.lines] if pages else []
    name = section.name or (f"page {own[0]}" if own else f"line {first + 1}")
    texts = "\n".join(line for _, line in section.lines).rstrip().split("\n")
    grid = Grid(name, texts, next(iter(own), None), bool(section.name), section.other_model)
    grid.has_results, grid.unread, grid.pages = section.has_results, _too_wide(texts), own
    if own and grid.other_model:  # a page has no numbers on its lines
        grid.other_model = grid.other_model._replace(line=None)
    return grid


def _with_whole_numbers(table: formats.Table) -> formats.Table:
    """Join a number that is aligned by giving its decimal point a cell of its own."""
    cells: list[formats.Cell] = []
    for cell in table.cells:
        left = cells[-2:]
        text = "\t".join(part.text for part in (*left, cell) if part.row == cell.row)
        if re.search(r"\d\t\.\t\d", text):
            del cells[-2:]
            cell = replace(cell, text=text.replace("\t", ""), column=left[0].column, columns=3)
        cells.append(cell)
    return replace(table, cells=tuple(cells))


def _of_table(table: formats.Table, otherwise: str) -> Grid:
    table = _with_whole_numbers(table)
    titles = f"{table.name} {table.caption}".strip().split("\n")
    notes = [" ".join(note.split())[:MAX_LINE_LENGTH] for note in table.notes]
    texts = [*titles, *(cell.text for cell in table.cells), *notes]
    grid = Grid(table.name or otherwise, texts, table.page, bool(table.name))
    grid.stated, grid.top, grid.unread = table, len(titles), table.unread or _too_wide(texts)
    return grid


def _too_wide(texts: Iterable[str]) -> str:
    """Only words and numbers may make a long line, since the readers are slow on any other."""
    for text in texts:
        is_words = len(text) > _ANY_LINE and not _NO_TEXT.search(text)
        if len(text) > (limit := MAX_LINE_LENGTH if is_words else _ANY_LINE):
            return f"it has a line that is over the limit of {limit:,} characters"
    return ""
