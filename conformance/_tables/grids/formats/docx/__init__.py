"""Word documents: `_package` opens the archive, and `_text` reads the runs of a paragraph."""

import email
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import IO

from lxml.etree import _Element as Element

from conformance._tables.grids.formats._flow import Block, Picture, paragraph_of, parts_among
from conformance._tables.grids.formats._kinds import decoded
from conformance._tables.grids.formats._markup import name_of
from conformance._tables.grids.formats._parts import Cell, Listing, Part, Table
from conformance._tables.grids.formats._runs import (
    DECIMAL,
    FIXED_WIDTH,
    UNKNOWN,
    Level,
    Run,
    cell_of,
)
from conformance._tables.grids.formats._spans import HIDDEN, span, table_of
from conformance._tables.grids.formats.docx._package import (
    Package,
    attribute,
    is_on,
    members,
    opened,
    value,
)
from conformance._tables.grids.formats.docx._text import Styles
from conformance._tables.grids.formats.html import html_blocks

_CODE_STYLE = re.compile(r"(?i)\bcode\b|sourcecode|verbatim|preformatted")
_NOTE_STYLE = re.compile(r"(?i)table.*(note|foot|legend)")
_IMPORTED = "it is imported in a form that is not read: open the document, and save it again"
_EMBEDDED = "it is an embedded spreadsheet or document: paste it as a table"
_IMPORTS = ("altChunk", "subDoc")


def docx_parts(path: Path) -> Iterator[Part]:
    return parts_among(_blocks(path, is_imported=False))


def _blocks(file: Path | IO[bytes], is_imported: bool) -> Iterator[Block]:
    """Yield the blocks of the body, and then the tables in its notes, headers and footers."""
    with opened(file) as package:
        usual = package.named(r"word/document\d*\.xml") or [""]
        main = package.related("").get("officeDocument", usual[0])
        reader = _Reader(package, main, is_imported)
        yield from reader.blocks(package.xml(main))
        for name in package.named(r"word/(footnotes|endnotes|header|footer)\d*\.xml"):
            blocks = reader.blocks(package.xml(name))
            yield from (block for block in blocks if _has_results(block))


def _has_results(block: Block) -> bool:
    return isinstance(block, Table) and any(DECIMAL.search(cell.text) for cell in block.cells)


class _Reader:
    def __init__(self, package: Package, main: str, is_imported: bool) -> None:
        self.package, self.is_imported = package, is_imported
        self.related = package.related(main)
        self.styles = Styles(package.xml(self.related.get("styles", "word/styles.xml")))

    def blocks(self, parent: Element) -> Iterator[Block]:
        in_listing = False
        for element in members(parent, "p", "tbl", *_IMPORTS):
            if name_of(element) != "p":
                yield from self._apart(element)
                in_listing = False
                continue
            block = self._paragraph(element)
            if block or in_listing:
                yield block or Listing("")
                in_listing = block is None or isinstance(block, Listing)
            for held in members(element, "txbxContent", *_IMPORTS):
                yield from self._apart(held)

    def _apart(self, element: Element) -> Iterator[Block]:
        """Yield the blocks of a table, a text box or an imported part."""
        if name_of(element) == "tbl":
            yield from self._table_or_layout(element)
        elif name_of(element) in _IMPORTS:
            yield from self._imported(self.related.get(attribute(element, "id"), ""))
        elif not any(is_on(value(run, "rPr/vanish")) for run in element.iterancestors("{*}r")):
            yield from self.blocks(element)

    def _imported(self, name: str) -> Iterator[Block]:
        """Read a part that the archive holds in another format. No other file is opened."""
        content = self.package.content(name)
        if content.startswith(b"PK") and not self.is_imported:
            yield from _blocks(io.BytesIO(content), is_imported=True)
        elif re.search(r"(?i)\.x?html?$", name) and content:
            yield from html_blocks(decoded(content))
        elif re.search(r"(?i)\.mht(ml)?$", name) and (page := _archived_page(content)):
            yield from html_blocks(decoded(page))
        else:
            yield Table((), unread=_IMPORTED)

    def _paragraph(self, element: Element) -> Block | None:
        objects = (shape.get("ProgID", "") for shape in element.iterfind("*/*/{*}OLEObject"))
        if any(re.search("Sheet|Document", kind) for kind in objects):
            return Table((), unread=_EMBEDDED)
        style, pieces = self.styles.of_paragraph(element), self.styles.pieces(element)
        text = "".join(piece.text for piece in pieces)
        if not text.replace(UNKNOWN, "").strip():
            is_picture = UNKNOWN in text and element.find(".//{*}txbxContent") is None
            return Picture() if is_picture else None
        is_fixed = all(FIXED_WIDTH.search(piece.font) for piece in pieces if piece.text.strip())
        if is_fixed or _CODE_STYLE.search(style.get("style", "")):
            return Listing(text.replace("\xa0", " "))
        is_note = bool(_NOTE_STYLE.search(style.get("style", "")))
        return next(paragraph_of([piece[:2] for piece in pieces], is_note), None)

    def _table_or_layout(self, table: Element) -> Iterator[Block]:
        rows = [row for row in members(table, "tr") if _is_shown(row)]
        boxes = [cell for row in rows for cell in _cells(row)]
        if all(len(_cells(row)) < 2 for row in rows):
            for cell in boxes:
                yield from self.blocks(cell)
            return
        found = self._table(rows)
        if any(cell.text for cell in found.cells) or found.unread:
            yield found
        elif DECIMAL.search("".join(map(str, table.itertext()))):
            yield Table((), unread=HIDDEN)
        for held in (held for cell in boxes for held in members(cell, "tbl", *_IMPORTS)):
            if name_of(held) != "tbl" or len(list(members(held, "tr"))) > 2:
                yield from self._apart(held)

    def _table(self, rows: list[Element]) -> Table:
        """Word repeats a merged cell in each row, where HTML states how many rows it spans."""
        grid: list[list[Cell]] = []
        above: dict[int, tuple[list[Cell], int]] = {}
        for row in rows:
            skipped = value(row, "trPr/gridBefore") or "0"
            cells = [Cell("", 0, 0, columns=span(skipped))] if skipped != "0" else []
            column, here = sum(cell.columns for cell in cells), {}
            for element in _cells(row):
                cell = self._cell(element)
                if value(element, "tcPr/vMerge") in ("", "continue") and column in above:
                    upper, index = here[column] = above[column]
                    upper[index] = replace(upper[index], rows=upper[index].rows + 1)
                elif value(element, "tcPr/hMerge") in ("", "continue") and cells:
                    cells[-1] = replace(cells[-1], columns=cells[-1].columns + cell.columns)
                else:
                    here[column] = cells, len(cells)
                    cells.append(cell)
                column += cell.columns
            grid.append(cells)
            above = here
        headers = takewhile(lambda row: is_on(value(row, "trPr/tblHeader")), rows)
        return table_of(grid, len(list(headers)))

    def _cell(self, element: Element) -> Cell:
        runs: list[Run] = []
        for paragraph in members(element, "p"):
            pieces = self.styles.pieces(paragraph)
            is_listed = value(paragraph, "pPr/numPr/numId") not in (None, "0")
            if is_listed and re.match(r"\d*[.,]\d", "".join(piece.text for piece in pieces)):
                runs.append((UNKNOWN, Level.PLAIN))  # its bullet may be a minus that was typed
            is_joined = any(is_on(value(paragraph, f"pPr/rPr/{how}")) for how in ("del", "vanish"))
            runs += [*(piece[:2] for piece in pieces), ("" if is_joined else "\n", Level.PLAIN)]
        return cell_of(runs, columns=span(value(element, "tcPr/gridSpan")))


def _is_shown(row: Element) -> bool:
    return value(row, "trPr/del") is None and not is_on(value(row, "trPr/hidden"))


def _cells(row: Element) -> list[Element]:
    return [cell for cell in members(row, "tc") if value(cell, "tcPr/cellDel") is None]


def _archived_page(content: bytes) -> bytes:
    parts = email.message_from_bytes(content).walk()
    pages = (
        part.get_payload(decode=True) for part in parts if part.get_content_subtype() == "html"
    )
    return next((page for page in pages if isinstance(page, bytes)), b"")
