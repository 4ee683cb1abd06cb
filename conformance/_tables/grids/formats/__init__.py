"""From a document to its parts: tables with their captions and notes, and listings.

`_kinds` tells the format, and `_jats`, `html`, `docx` or `pdf` reads it; `latex` finds tables in
plain text. They share `_runs`, which keeps footnote marks apart from numbers, `_spans`, which
places cells, and `_flow`, which finds captions and notes where a format does not state them.
Running text is never yielded.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from conformance._tables.grids.formats._jats import jats_parts
from conformance._tables.grids.formats._kinds import Kind, decoded, kind_of
from conformance._tables.grids.formats._limits import MAX_MARKUP, check_size
from conformance._tables.grids.formats._parts import Cell, Listing, Part, Table
from conformance._tables.grids.formats.docx import docx_parts
from conformance._tables.grids.formats.html import html_parts
from conformance._tables.grids.formats.latex import latex_tables
from modern._internals import require

__all__ = ["Cell", "Listing", "Part", "Table", "markup_parts", "parts_of", "tables_in_text"]

_HTML_TABLE = re.compile(r"(?im)^[ \t]*<table\b")
_TABLE_TAG = re.compile(r"(?i)<table\b|(</table\s*>)")


def parts_of(path: str | os.PathLike[str]) -> Iterator[Part] | None:
    """Return a document's parts in their order, or None if it is plain text.

    Another format raises ValueError at once. Damage, or a limit, may do so while parts are read.
    """
    kind = kind_of(Path(path))
    return None if kind == "text" else _parts(Path(path), kind)


def markup_parts(text: str) -> Iterator[Part]:
    """Yield the parts of a piece of HTML."""
    check_size(len(text), MAX_MARKUP, "its HTML")
    with _depth_refused():
        yield from html_parts(text)


def tables_in_text(text: str) -> Iterator[tuple[int, int, Table]]:
    """Yield the tables that a plain text states in LaTeX or HTML, with their starts and ends.

    The stretches are in order and do not overlap, but tables nested in one of HTML share its own.
    """
    done = 0
    for start, end in [*_html_stretches(text), (len(text), len(text))]:
        for first, last, table in latex_tables(text[done:start]):
            yield done + first, done + last, table
        for part in markup_parts(text[start:end]) if start < end else ():
            if isinstance(part, Table):
                yield start, end, part
        done = end


def _html_stretches(text: str) -> Iterator[tuple[int, int]]:
    end = 0
    while opening := _HTML_TABLE.search(text, end):
        depth = 0
        for tag in _TABLE_TAG.finditer(text, opening.start()):
            depth, end = depth + (-1 if tag[1] else 1), tag.end()
            if not depth:
                break
        else:  # a browser ends it with the page
            end = len(text)
        yield opening.start(), end


@contextmanager
def _depth_refused() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise ValueError("its elements are nested too deeply: open it, and save it again") from None


def _parts(path: Path, kind: Kind) -> Iterator[Part]:
    if kind == "PDF":
        require("pypdfium2", "documents", "reading a PDF")
        from conformance._tables.grids.formats.pdf import pdf_parts

        yield from pdf_parts(path)
    elif kind == "docx":
        with _depth_refused():
            yield from docx_parts(path)
    else:
        check_size(path.stat().st_size, MAX_MARKUP, "it")
        content = path.read_bytes()
        yield from jats_parts(content) if kind == "JATS" else markup_parts(decoded(content))
