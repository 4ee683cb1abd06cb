"""From a document to its parts: tables with their captions and notes, and listings.

`_kinds` tells the format, and `_jats`, `_html`, `_docx` or `pdf` reads it. They share `_runs`,
which keeps footnote marks apart from numbers, `_spans`, which places cells, and `_flow`, which
finds captions and notes where a format does not state them. Running text is never yielded.
"""

import os
from collections.abc import Iterator
from pathlib import Path

from conformance._tables.grids.formats._docx import docx_parts
from conformance._tables.grids.formats._html import html_parts
from conformance._tables.grids.formats._jats import jats_parts
from conformance._tables.grids.formats._kinds import Kind, decoded, kind_of
from conformance._tables.grids.formats._limits import MOST_MARKUP, check_size
from conformance._tables.grids.formats._parts import Cell, Listing, Part, Table
from modern._internals import require

__all__ = ["Cell", "Listing", "Part", "Table", "markup_parts", "parts_of"]

_TOO_DEEP = "its elements are nested too deeply: open it in a browser, and save it again"


def parts_of(path: str | os.PathLike[str]) -> Iterator[Part] | None:
    """Return a document's parts in their order, or None if it is plain text.

    Another format raises ValueError at once. Damage, or a limit, may do so while parts are read.
    """
    kind = kind_of(Path(path))
    return None if kind == "text" else _parts(Path(path), kind)


def markup_parts(text: str) -> Iterator[Part]:
    """Yield the parts of a piece of HTML."""
    check_size(len(text), MOST_MARKUP, "its HTML")
    try:
        yield from html_parts(text)
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None


def _parts(path: Path, kind: Kind) -> Iterator[Part]:
    if kind == "PDF":
        require("pypdfium2", "documents", "reading a PDF")
        from conformance._tables.grids.formats.pdf import pdf_parts

        yield from pdf_parts(path)
    elif kind == "docx":
        yield from docx_parts(path)
    else:
        check_size(path.stat().st_size, MOST_MARKUP, "it")
        content = path.read_bytes()
        yield from jats_parts(content) if kind == "JATS" else markup_parts(decoded(content))
