"""PDF, where tables must be found from the places of their characters.

`_file` opens it, `_drawings` gives each page's rules, and `_page` the words that it shows, with
`_signs` naming the glyphs that symbol fonts misname.
`_lines` and `_order` put the words in lines, in the order of reading.
Lines in a fixed width go to `_listings`. `_regions` finds the lines of each table, and `_grid` and
`_columns` its cells. What is left makes the paragraphs in which captions and notes are sought,
and `_continued` joins the tables that go on over a page.
"""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from conformance._tables.grids.formats._flow import CAPTION, NOTE, Block, Paragraph, parts_among
from conformance._tables.grids.formats._parts import Part, Table
from conformance._tables.grids.formats.pdf._continued import joined
from conformance._tables.grids.formats.pdf._file import pages_of
from conformance._tables.grids.formats.pdf._grid import table_from
from conformance._tables.grids.formats.pdf._lines import Line
from conformance._tables.grids.formats.pdf._listings import listing_of
from conformance._tables.grids.formats.pdf._order import ordered
from conformance._tables.grids.formats.pdf._regions import regions

_OUTLINED = "part of the page has no text, since its letters are drawn as outlines"
_NO_ROWS = "no rows of numbers were found by its caption"


def pdf_parts(path: Path) -> Iterator[Part]:
    outlined: list[int] = []
    yield from joined(parts_among(_blocks(path, outlined), missing=_NO_ROWS))
    for page in outlined:
        yield Table((), page=page, unread=_OUTLINED)


def _blocks(path: Path, outlined: list[int]) -> Iterator[Block]:
    """Yield the blocks, and add to `outlined` the pages on which letters are drawn as shapes."""
    listing: list[Line] = []
    scanned: list[int] = []
    has_text = False
    for sheet, lines in ordered(pages_of(path)):
        if sheet.is_picture:
            scanned.append(sheet.page)
        if sheet.has_outlined_text:
            outlined.append(sheet.page)
        has_text = has_text or bool(lines)
        for is_fixed, group in groupby(lines, key=lambda line: line.is_fixed):
            if listing and (scanned or not is_fixed):
                yield listing_of(listing)
                listing = []
            yield from _pictures(scanned)
            scanned = []
            if is_fixed:
                listing += group
            else:
                yield from _tables_and_paragraphs(list(group))
    if not has_text:
        raise ValueError(
            "this PDF has no text, or only what OCR guessed from a scan: get the original, or give "
            "its tables as text that you have checked against the page"
        )
    if listing:
        yield listing_of(listing)
    yield from _pictures(scanned)


def _pictures(pages: list[int]) -> Iterator[Table]:
    if pages:
        which = "the page is" if len(pages) == 1 else f"pages {pages[0]} to {pages[-1]} are"
        yield Table((), page=pages[0], unread=f"{which} only a picture")


def _tables_and_paragraphs(lines: list[Line]) -> Iterator[Block]:
    done, last = 0, None
    for region in regions(lines):
        yield from _paragraphs(lines[done : region.start], last)
        yield table_from(lines[region.start : region.stop])
        done, last = region.stop, lines[region.stop - 1]
    yield from _paragraphs(lines[done:], last)


def _paragraphs(lines: list[Line], last_row: Line | None) -> Iterator[Paragraph]:
    """What follows a table closely, in type no larger, is its notes."""
    groups: list[list[Line]] = []
    for line in lines:
        if not groups or _opens_paragraph(line, groups[-1][-1]):
            groups.append([])
        groups[-1].append(line)
    above = last_row
    for group in groups:
        first = group[0]
        is_note = bool(above and first.follows(above, 2.5) and first.size < above.size + 0.1)
        if last_row and first.size > last_row.size - 0.1:  # running text may be in that size too
            is_small = first.size < 9.5 and (above is last_row or len(group) < 4)
            is_note = is_note and (is_small or bool(NOTE.match(first.reading)))
        above = group[-1] if is_note else None
        if text := " ".join(line.reading for line in group).strip():
            yield Paragraph(text, is_note, first.sheet.page)


def _opens_paragraph(line: Line, above: Line) -> bool:
    if not line.follows(above, 1.6) or abs(line.size - above.size) > 0.1 * line.size:
        return True
    # A line of running text may happen to begin with "Table 2."
    is_short = above.right < line.right - line.size or not above.is_prose
    return is_short and bool(CAPTION.match(line.text) or NOTE.match(line.reading))
