"""Which format a file is in, by its contents."""

import codecs
import re
import zipfile
from pathlib import Path
from typing import Literal

Kind = Literal["JATS", "HTML", "docx", "PDF", "text"]

_SAVE = "save it as docx or HTML"
_SCAN = "run OCR on it, check the numbers against the page, and give the tables as text"
_NOT_READ = {
    rb"\s*\{\\rtf": f"an RTF file: open it in Word or LibreOffice, and {_SAVE}",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Office file (.doc, .xls): "
    f"open it, and {_SAVE} with no password",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP": f"a picture: {_SCAN}",
    rb"%!PS": "a PostScript file: convert it with ps2pdf",
    rb"MIME-Version:": "a web archive: open it in a browser, and save it as HTML",
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": "an archive: unpack it",
}
_ZIPS_NOT_READ = {
    r"outputViewer\d+.*": "SPSS output (.spv): export it from SPSS as HTML or docx, or convert "
    "it with `pspp-output convert FILE.spv FILE.html`",
    r"xl/workbook\..*": "a spreadsheet: copy the table into a text file, or save it as HTML",
    r"content\.xml": f"an OpenDocument file (.odt, .ods): open it, and {_SAVE}",
    r"ppt/.*": "a presentation: save it as PDF",
}
_PROLOGUE = re.compile(r"(?s)(?:\s+|<\?.*?\?>|<!--.*?-->)*+")
_PAGE = re.compile(r"(?i)<(!doctype\s+html|html|head|body)[\s>]")
_ARTICLE = re.compile(r"<(!DOCTYPE\s+)?(article|pmc-articleset|book|book-part-wrapper)[\s>]")
_CHARSET = re.compile(rb"""(?i)<(?:meta|\?xml)[^>]{0,200}(?:charset|encoding)=["']?([-\w]+)""")
# A blank, a dash or a sign whose bytes in UTF-8 were once taken for Latin-1, and encoded again.
# The second byte of a hard blank may have been made a plain one since.
_ENCODED_TWICE = re.compile(r"(?<!\w)\xc2 |\xc2[\xa0-\xbf]|\xe2[\x80-\x89][\x80-\xbf]")
_SAMPLE = 1 << 16


def kind_of(path: Path) -> Kind:
    """Raise ValueError, with a hint, for a format that is not read."""
    with path.open("rb") as stream:
        start = stream.read(_SAMPLE)
    if re.match(rb"\W{0,1000}%PDF-\d", start):
        return "PDF"
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _kind_of_zip(path)
    for signature, what in _NOT_READ.items():
        if re.match(signature, start, re.DOTALL):
            raise ValueError(f"this is {what}")
    text = decoded(start)
    if text.count("\0") > len(text) // 100:
        raise ValueError("this is not a document: give JATS XML, HTML, docx, PDF or text")
    return _kind_of_text(text, path.suffix.lower())


def decoded(content: bytes) -> str:
    """Decode a page by its byte-order mark, as UTF-8, or else as it declares."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        text = codecs.getincrementaldecoder("utf-8-sig")().decode(content)
        return _ENCODED_TWICE.sub(
            lambda found: found[0].encode("latin-1").decode(errors="ignore"), text
        )
    except UnicodeDecodeError:
        declared = _CHARSET.search(content[:_SAMPLE])
        encoding = declared[1].decode().lower() if declared else "cp1252"
    try:  # browsers take Latin-1 for Windows' superset, which has the dashes
        return content.decode("cp1252" if encoding == "iso-8859-1" else encoding, errors="replace")
    except (LookupError, UnicodeError):
        return content.decode("cp1252", errors="replace")


def _kind_of_zip(path: Path) -> Kind:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError) as error:
        raise ValueError(f"this docx or zip file is damaged ({error}): get it again") from None
    if any(re.fullmatch(r"word/document\d*\.xml", name) for name in names):
        return "docx"
    for member, what in _ZIPS_NOT_READ.items():
        if any(re.fullmatch(member, name) for name in names):
            raise ValueError(f"this is {what}")
    raise ValueError("this is an archive: unpack it")


def _kind_of_text(text: str, suffix: str) -> Kind:
    """A name decides only where the contents cannot: Markdown may open with any tag."""
    body = _PROLOGUE.sub("", text, count=1)
    if _PAGE.match(body):
        return "HTML"
    if text.lstrip().startswith("<?xml") or (suffix in (".xml", ".nxml") and body[:1] == "<"):
        return "JATS"
    if _ARTICLE.match(body) and re.search(r"<(front|table-wrap|sec)[\s>]", body):
        return "JATS"
    is_page = suffix in (".html", ".htm", ".xhtml") and re.search(
        r"(?i)</(p|pre|table|div)>|<td", body
    )
    return "HTML" if is_page else "text"
