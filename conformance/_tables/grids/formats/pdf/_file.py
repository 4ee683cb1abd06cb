"""Opening a PDF with PDFium, within limits."""

import mmap
import re
import threading
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from conformance._tables.grids.formats import _limits
from conformance._tables.grids.formats.pdf._page import Sheet, sheets_of

_LOCK = threading.Lock()  # PDFium serves one thread at a time
_STREAM = re.compile(rb"(?<!end)stream\r?\n")
_PICTURE = re.compile(rb"/Subtype\s*/Image")
_WRITTEN = {raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_WIDGET, raw.FPDF_ANNOT_STAMP}
_BLOCK = 1 << 14  # unpacks to 17 MB at the most


def pages_of(path: Path) -> Iterator[list[Sheet]]:
    _limits.check_size(path.stat().st_size, _limits.MAX_PDF, "it")
    _check_streams(path)
    with _LOCK:
        document = _opened(path)
        count = len(document)
    try:
        if count > _limits.MAX_PAGES:
            raise ValueError(f"it exceeds the limit of {_limits.MAX_PAGES:,} pages: split it")
        for index in range(count):
            with _LOCK:
                sheets = _page(document, index)
            yield sheets
    finally:
        with _LOCK:
            document.close()


def _opened(path: Path) -> pdfium.PdfDocument:
    try:
        return pdfium.PdfDocument(path)
    except pdfium.PdfiumError as error:
        if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
            raise ValueError(
                "this PDF is encrypted: save a copy with no password, as with `qpdf --decrypt`"
            ) from None
        raise ValueError("this PDF is damaged: get it again") from None


def _page(document: pdfium.PdfDocument, index: int) -> list[Sheet]:
    try:
        page = _as_shown(document, index)
        try:
            return sheets_of(page, index + 1)
        finally:
            page.close()
    except pdfium.PdfiumError:
        raise ValueError(f"page {index + 1} of this PDF is damaged: get it again") from None


def _as_shown(document: pdfium.PdfDocument, index: int) -> pdfium.PdfPage:
    """Load a page unturned, with the text of its fields and stamps. The file is not changed."""
    page = document[index]
    kinds = set()
    for place in range(min(raw.FPDFPage_GetAnnotCount(page), _limits.MAX_DRAWN)):
        annotation = raw.FPDFPage_GetAnnot(page, place)
        kinds.add(raw.FPDFAnnot_GetSubtype(annotation))
        raw.FPDFPage_CloseAnnot(annotation)
    if kinds & _WRITTEN:
        raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
        page.close()
        page = document[index]
    page.set_rotation(0)
    return page


def _check_streams(path: Path) -> None:
    """Refuse deflated streams that expand hugely, which PDFium would unpack whole."""
    total = 0
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        for start in [found.end() for found in _STREAM.finditer(content)]:
            if not _PICTURE.search(content[max(0, start - 1000) : start].rpartition(b" obj")[2]):
                stream = _inflated(content, start)
                while stream:  # it may have been deflated more than once
                    total += len(stream)
                    _limits.check_size(total, _limits.MAX_STREAMS, "what it unpacks to")
                    stream = _inflated(stream, 0)


def _inflated(content: mmap.mmap | bytearray, start: int) -> bytearray:
    inflater, stream = zlib.decompressobj(), bytearray()
    with suppress(zlib.error):
        while start < len(content) and not inflater.eof:
            stream += inflater.decompress(content[start : start + _BLOCK])
            _limits.check_size(len(stream), _limits.MAX_STREAM, "what one stream unpacks to")
            start += _BLOCK
    return stream
