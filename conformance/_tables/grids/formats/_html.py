"""Web pages: of journals, of notebooks, and what SAS, SPSS and Word export."""

import re
from collections.abc import Iterator
from dataclasses import replace

from lxml import etree
from lxml.etree import _Element as Element

from conformance._tables.grids.formats._flow import (
    CAPTION,
    Block,
    Picture,
    captioned,
    paragraph_of,
    parts_among,
)
from conformance._tables.grids.formats._markup import (
    PICTURES,
    cells_in,
    children,
    flattened,
    grid_of,
    is_unseen,
    name_of,
    rows_in,
    runs_of,
    unwrapped,
    verbatim,
)
from conformance._tables.grids.formats._parts import Listing, Part, Table
from conformance._tables.grids.formats._runs import Level, Run, text_of
from conformance._tables.grids.formats._spans import PICTURE

_BLOCKS = {"table", "pre", "p", "div", "li", "td", "th", "figure", "figcaption", "caption"}
_BLOCKS |= {"textarea", "section", "blockquote", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6"}
_NOTE_CLASS = re.compile(r"(?i)table.*(foot|note)|tblfn|tw-foot|sourcenote")


def html_parts(text: str) -> Iterator[Part]:
    # A page may hold its pictures, which only `huge_tree` admits. HTML defines no entities.
    parser = etree.HTMLParser(
        encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True, huge_tree=True
    )
    root = etree.fromstring(text.encode(errors="replace") or b" ", parser)
    if fatal := parser.error_log.filter_from_fatals():  # the rest of the page would be lost
        raise ValueError(f"its HTML is damaged ({fatal[0].message.strip()}): save it again")
    return parts_among(() if root is None else flattened(_contents(root, is_note=False)))


def _contents(parent: Element, is_note: bool) -> Iterator[Block | Iterator]:
    is_note = is_note or bool(_NOTE_CLASS.search(parent.get("class") or ""))
    runs: list[Run] = [(unwrapped(parent.text), Level.PLAIN)]
    for element in parent:
        name = name_of(element)
        if is_unseen(element) or name == "button":
            pass
        elif name in PICTURES or next(element.iter(*_BLOCKS), None) is not None:
            yield from paragraph_of(runs, is_note)
            yield _block(element, name, is_note)
            runs = []
        else:
            runs += runs_of(element)
        runs.append((unwrapped(element.tail), Level.PLAIN))
    yield from paragraph_of(runs, is_note)


def _block(element: Element, name: str, is_note: bool) -> Iterator[Block | Iterator]:
    if name in PICTURES:
        yield Picture()
    elif name in ("pre", "textarea") and element.find(".//table") is None:
        yield Listing(verbatim(element).strip("\n"))
    elif name == "table" and not _is_layout(element):
        yield _table(element)
    elif name == "figure" and (captions := children(element, "figcaption")):
        caption = text_of(runs_of(captions[0]))
        captions[0].clear()
        yield from _figure(list(flattened(_contents(element, is_note))), caption)
    else:
        yield _contents(element, is_note)


def _figure(blocks: list[Block], caption: str) -> Iterator[Block]:
    if CAPTION.match(caption) and not any(isinstance(each, Table | Listing) for each in blocks):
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
    caption = "\n".join(text_of(runs_of(each)) for each in children(element, "caption"))
    notes = []
    for foot in children(element, "tfoot"):
        for row in children(foot, "tr"):
            if len(cells := cells_in(row)) == 1:
                notes.append(text_of(runs_of(cells[0])))
                foot.remove(row)
    return captioned(replace(grid_of(element), notes=tuple(filter(None, notes))), caption)
