"""Finding a table's caption and notes in the paragraphs around it, and joining listings."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, groupby, pairwise, takewhile

from conformance._tables.grids.formats._parts import Listing, Part, Table
from conformance._tables.grids.formats._runs import UNKNOWN, Level, Run, text_of
from conformance._tables.grids.formats._spans import HIDDEN, PICTURE

# "Table 4 shows" opens a sentence, and no caption.
CAPTION = re.compile(
    r"(?P<name>(?i:(?:(?:supplement\w+|appendix|online|web) )*"
    r"(?:e?table|tab\.|tabla|tabelle|tableau|tabel+a)) ?"
    r"(?:(?:[A-Z]{1,2}[-.]?)?\d+(?:[-.]\d+)*[A-Za-z]?|(?:[A-Z]\.?)?[IVXL]+[a-z]?|[A-Z])|S\d+ Table)"
    r"(?!\w|\.\d|[,;)]| \(?(?!cont(?:inu|d|\W))[a-z]{2})[-–—.:|\s]*"
)
NOTE = re.compile(
    r"(?i:notes?|sources?|abbreviations?|legend|key)\b ?[-–—.:]|Notes?\b"
    r"|[*∗†‡§¶#+]|[a-h][.)]? [A-Z]"
)
_LEGEND = re.compile(
    r"(?i)parenthes|brackets|standard.errors? (are|in|clus)|\* ?p\b"
    r"|^(dependent variable|(all )?(values|figures|data|\w+ed for) )"
    r"|^[^ ]{1,8}( ?[=:]|, [^.;]+;) "  # a list of abbreviations
)
_NARRATIVE = re.compile(r"\b([Ww]e|[Oo]ur|Table \d+)\b")
_MAX_TITLE_LENGTH = 100
_MAX_LEGEND_LENGTH = 300
_MAX_TITLES = 4


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_note: bool = False  # by its style
    page: int | None = None


@dataclass(frozen=True)
class Picture:
    pass


Block = Paragraph | Picture | Table | Listing


def parts_among(blocks: Iterable[Block], missing: str = "") -> Iterator[Part]:
    """Yield tables and listings. If a reason is `missing`, a caption alone is an unread table."""
    for is_listing, group in groupby(
        _with_typed_notes(blocks), key=lambda block: isinstance(block, Listing)
    ):
        if is_listing:
            listings = [block for block in group if isinstance(block, Listing)]
            pages = tuple(chain.from_iterable(listing.pages for listing in listings))
            if (text := "\n".join(listing.text for listing in listings)).strip():
                yield Listing(text, pages)
        else:
            for stretch in _stretches(group):
                yield from _tables(stretch, missing)


def paragraph_of(runs: list[Run], is_note: bool) -> Iterator[Paragraph | Picture]:
    """Yield a paragraph, unless it is empty. One that opens with a raised mark is a note."""
    if text := text_of(runs):
        level = next((level for piece, level in runs if piece.strip()), None)
        is_picture = not text.replace(UNKNOWN, "").strip()
        yield Picture() if is_picture else Paragraph(text, is_note or level is Level.RAISED)


def captioned(table: Table, caption: str) -> Table:
    found = CAPTION.match(caption)
    if not found:
        return replace(table, caption=caption)
    return replace(table, name=found["name"], caption=caption[found.end() :])


def _with_typed_notes(blocks: Iterable[Block]) -> Iterator[Block]:
    """Take a short listing under a table for its note, if it reads like one."""
    last = None
    for block in blocks:
        if isinstance(last, Table) and isinstance(block, Listing):
            is_legend = len(block.text) <= _MAX_LEGEND_LENGTH and _LEGEND.search(block.text)
            block = Paragraph(block.text, is_note=True) if is_legend else block
        yield (last := block)


def _stretches(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    """Split at running text, which belongs to no table."""
    stretch: list[Block] = []
    for block in blocks:
        is_title = bool(stretch) and _is_caption(stretch[-1])
        if is_title or _is_caption(block) or is_note(block) or not _is_long(block):
            stretch.append(block)
        else:
            yield stretch
            stretch = []
    yield stretch


def _tables(blocks: list[Block], missing: str) -> Iterator[Table]:
    places = [place for place, block in enumerate(blocks) if not isinstance(block, Paragraph)]
    edges = [-1, *places, len(blocks)]
    gaps = [
        [block for block in blocks[start + 1 : stop] if isinstance(block, Paragraph)]
        for start, stop in pairwise(edges)
    ]
    # A caption between two tables goes the way that leaves fewer of them without one.
    are_below = sum(map(_caption_below, gaps[1:])) > sum(map(bool, map(_caption_above, gaps[:-1])))
    for place, above, below in zip(places, gaps, gaps[1:], strict=False):
        block = blocks[place]
        table = block if isinstance(block, Table) else Table((), unread=PICTURE)
        table = _described(table, above, below, are_below)
        yield from _without_tables(above, missing)
        if table.name or isinstance(block, Table):
            yield table
    yield from _without_tables(gaps[-1], missing)


def _described(
    table: Table, above: list[Paragraph], below: list[Paragraph], is_below: bool
) -> Table:
    """Give a table its caption and notes, and take them from the lists."""
    notes = _taken(below, len(list(takewhile(is_note, below))))
    if not table.name and table.unread != HIDDEN:
        if is_below and _caption_below(below):
            titles = _taken(below, 1)
            notes += _taken(below, len(list(takewhile(is_note, below))))
        else:
            is_untitled = table.cells and not table.caption
            count = _caption_above(above) or (_titles_above(above) if is_untitled else 0)
            titles = [above.pop().text for _ in range(count)][::-1]
        table = captioned(table, "\n".join(filter(None, [*titles, table.caption])))
    return replace(table, notes=(*table.notes, *notes))


def _taken(paragraphs: list[Paragraph], count: int) -> list[str]:
    texts = [paragraph.text for paragraph in paragraphs[:count]]
    del paragraphs[:count]
    return texts


def _without_tables(paragraphs: list[Paragraph], reason: str) -> Iterator[Table]:
    for paragraph in paragraphs:
        if reason and _is_caption(paragraph):
            yield captioned(Table((), page=paragraph.page, unread=reason), paragraph.text)


def _caption_above(paragraphs: list[Paragraph]) -> int:
    """Return how many of the last paragraphs make a caption that opens with a table's name."""
    last = paragraphs[: -_MAX_TITLES - 1 : -1]
    return next((count for count, paragraph in enumerate(last, 1) if _is_caption(paragraph)), 0)


def _caption_below(paragraphs: list[Paragraph]) -> bool:
    return _is_caption(
        next((paragraph for paragraph in paragraphs if not is_note(paragraph)), None)
    )


def _titles_above(paragraphs: list[Paragraph]) -> int:
    last = paragraphs[: -_MAX_TITLES - 1 : -1]
    return len(list(takewhile(lambda title: not (_is_long(title) or title.text[-1] == "."), last)))


def _is_long(block: Block) -> bool:
    return (
        isinstance(block, Paragraph) and max(map(len, block.text.split("\n"))) > _MAX_TITLE_LENGTH
    )


def _is_caption(block: Block | None) -> bool:
    return isinstance(block, Paragraph) and bool(CAPTION.match(block.text))


def is_note(block: Block) -> bool:
    if not isinstance(block, Paragraph) or _is_caption(block):
        return False
    if block.is_note or NOTE.match(block.text):
        return True
    is_running = len(block.text) > _MAX_LEGEND_LENGTH or _NARRATIVE.search(block.text)
    return not is_running and bool(_LEGEND.search(block.text))
