"""Web pages: of journals, of notebooks, and what statistical programs and word processors export.

`_rendering` gives the tree of what a browser shows, by the rules that `_styles` finds in the page.
This module reads its tables, listings and paragraphs.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from lxml.etree import _Element as Element

from conformance._tables.grids.formats._flow import (
    CAPTION,
    Block,
    Picture,
    captioned,
    paragraph_of,
    parts_among,
)
from conformance._tables.grids.formats._limits import MAX_COLUMNS
from conformance._tables.grids.formats._markup import (
    PICTURES,
    cells_in,
    children,
    flattened,
    grid_of,
    name_of,
    rows_in,
    runs_of,
    tables_within,
    unwrapped,
    verbatim,
)
from conformance._tables.grids.formats._parts import Listing, Part, Table
from conformance._tables.grids.formats._runs import Level, Run, text_of
from conformance._tables.grids.formats._spans import HIDDEN, PICTURE, span
from conformance._tables.grids.formats.html._rendering import Page

_BLOCKS = {"table", "pre", "p", "div", "li", "td", "th", "figure", "figcaption", "caption"}
_BLOCKS |= {"textarea", "section", "blockquote", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6"}
_NOTE_CLASS = re.compile(r"(?i)table.*(foot|note)|tblfn|tw-foot|sourcenote")


def html_parts(text: str) -> Iterator[Part]:
    return parts_among(html_blocks(text))


def html_blocks(text: str) -> Iterator[Block]:
    page = Page(text)
    yield from flattened(_contents(page.root, is_note=False))
    for caption in page.hidden:
        yield captioned(Table((), unread=HIDDEN), caption)


def _contents(parent: Element, is_note: bool) -> Iterator[Block | Iterator]:
    is_note = is_note or bool(_NOTE_CLASS.search(parent.get("class") or ""))
    runs: list[Run] = [(unwrapped(parent.text), Level.PLAIN)]
    for element in parent:
        name = name_of(element)
        if name in PICTURES or next(element.iter(*_BLOCKS), None) is not None:
            yield from paragraph_of(runs, is_note)
            yield _block(element, name, is_note)
            runs = []
        elif name != "button":
            runs += runs_of(element)
        runs.append((unwrapped(element.tail), Level.PLAIN))
    yield from paragraph_of(runs, is_note)


def _block(element: Element, name: str, is_note: bool) -> Iterator[Block | Iterator]:
    if name in PICTURES:
        yield Picture()
    elif name in ("pre", "textarea") and element.find(".//table") is None:
        yield Listing(verbatim(element).strip("\n"))
    elif name == "table" and not _is_layout(element):
        inner = [table for table in tables_within(element) if len(list(rows_in(table))) > 2]
        yield _table(element)
        yield (_block(table, name, is_note) for table in inner)
    elif name == "figure" and (captions := children(element, "figcaption")):
        caption = text_of(runs_of(captions[0]))
        captions[0].clear()
        yield from _figure(list(flattened(_contents(element, is_note))), caption)
    else:
        yield _contents(element, is_note)


def _figure(blocks: list[Block], caption: str) -> Iterator[Block]:
    if CAPTION.match(caption) and not any(isinstance(block, Table | Listing) for block in blocks):
        blocks = [Table((), unread=PICTURE)]
    for block in blocks:
        if isinstance(block, Table) and not block.name:
            block = captioned(block, f"{caption}\n{block.caption}".strip())
        yield block


def _is_layout(table: Element) -> bool:
    """Tell whether a table only arranges titles, listings or other tables on the page."""
    rows = [cells_in(row) for row in rows_in(table)]
    if all(len(row) < 2 for row in rows):
        return True
    if next(table.iterdescendants("table", "pre"), None) is None:
        return False
    others = [cell for row in rows for cell in row if next(cell.iter("table", "pre"), None) is None]
    return sum(bool(re.search(r"\d\.\d", verbatim(cell))) for cell in others) < 2


def _table(element: Element) -> Table:
    caption = "\n".join(text_of(runs_of(title)) for title in children(element, "caption"))
    table = grid_of(element)
    collapsed, first = set(), 0
    for column in element.iterfind("colgroup/col"):
        columns = range(first, first := first + min(span(column.get("span")), MAX_COLUMNS))
        collapsed |= set(columns) if "collapsed" in column.attrib else set()
    shown = (
        replace(cell, text="") if cell.columns == 1 and cell.column in collapsed else cell
        for cell in table.cells
    )
    return captioned(replace(table, cells=tuple(shown)), caption)
