"""Articles in JATS XML, as PubMed Central and most publishers give them."""

from collections.abc import Iterator
from dataclasses import replace

from lxml.etree import _Element as Element

from conformance._tables.grids.formats._markup import (
    children,
    grid_of,
    name_of,
    parse_xml,
    rows_in,
    runs_of,
    tables_within,
    verbatim,
)
from conformance._tables.grids.formats._parts import Listing, Part, Table
from conformance._tables.grids.formats._runs import text_of
from conformance._tables.grids.formats._spans import PICTURE


def jats_parts(content: bytes) -> Iterator[Part]:
    root = parse_xml(content)
    if not any(True for _ in root.iter("{*}article-meta", "{*}table-wrap", "{*}sec", "{*}article")):
        raise ValueError("this XML is not an article in JATS: give it as HTML, docx or PDF")
    return _parts(root)


def _parts(parent: Element) -> Iterator[Part]:
    listings: list[str] = []
    for element in parent:
        name = name_of(element)
        if name in ("preformat", "code"):
            listings.append(verbatim(element).strip("\n"))
            following = element.getnext()
            is_last = following is None or name_of(following) not in ("preformat", "code")
            if is_last or (element.tail or "").strip():
                yield Listing("\n".join(listings))
                listings = []
        elif name == "table-wrap":
            yield from _wrapped(element)
        elif name in ("array", "table"):
            yield from _grids(element)
        else:
            yield from _parts(element)


def _grids(table: Element) -> Iterator[Table]:
    """Each group of a CALS table has columns of its own, and a cell may hold a whole table."""
    for group in children(table, "tgroup") or [table]:
        yield grid_of(group)
        for inner in tables_within(group):
            if len(list(rows_in(inner))) > 2:
                yield from _grids(inner)


def _wrapped(wrap: Element) -> Iterator[Part]:
    """Yield each table under one caption."""
    owners = [*wrap.iterancestors("{*}table-wrap-group"), wrap]
    name = " ".join(_texts(owners, "label")).rstrip(".: ")
    caption = "\n".join(_texts(owners, "caption"))
    feet = children(wrap, "table-wrap-foot")
    notes = tuple(note for foot in feet for note in _notes(foot) if note)
    for part in list(_parts(wrap)) or [Table((), unread=PICTURE)]:
        if isinstance(part, Table):
            part = replace(part, name=name, caption=caption, notes=notes)
        yield part


def _texts(owners: list[Element], name: str) -> list[str]:
    return [text_of(runs_of(child)) for owner in owners for child in children(owner, name)]


def _notes(foot: Element) -> Iterator[str]:
    for element in foot:
        if name_of(element) == "fn":
            yield " ".join(text_of(runs_of(child)) for child in element).strip()
        else:
            yield text_of(runs_of(element))
