"""Opening a file: which kind it is, how its text is encoded, and the cells of a workbook."""

import codecs
import io
import os
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from itertools import islice
from typing import IO, Any, NamedTuple

from modern._data._messages import hint, warn
from modern._extras import require

_SAMPLE = 1 << 20
_ROWS_EXAMINED = 100
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ACCENTED = ["cp1252", "cp1250", "cp1254", "cp1257", "cp932"]
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "cp936", "cp949"]


class Row(NamedTuple):
    """The cells of a row, and its number as an editor or a spreadsheet shows it."""

    number: int
    cells: list[str]


@contextmanager
def opened(path: Any) -> Iterator[IO[bytes]]:
    """Open a path, or "-" for standard input, and put its name before any error in it."""
    if isinstance(path, io.BytesIO):
        yield path
        return
    piped = os.fspath(path) == "-"
    with ExitStack() as stack:
        source = sys.stdin.buffer if piped else stack.enter_context(open(path, "rb"))
        if piped or not source.seekable():
            copy = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(source, copy)
            copy.seek(0)
            source = copy
        try:
            yield source
        except ValueError as error:
            raise ValueError(f"{'standard input' if piped else path}: {error}") from None


def kind_of(source: IO[bytes]) -> str:
    """Return "parquet", "xlsx" or "text", by the first bytes and not the name."""
    start = source.read(4)
    source.seek(0)
    if start == b"\xd0\xcf\x11\xe0":
        raise ValueError("this is an old or encrypted Excel file: save it as .xlsx or CSV")
    if start[:2] == b"\x1f\x8b":
        raise ValueError("this file is compressed: unpack it, or pipe it to the file name -")
    return {b"PAR1": "parquet", b"PK\x03\x04": "xlsx"}.get(start, "text")


def text_lines(source: IO[bytes], encoding: str | None) -> Iterator[str]:
    """Yield the decoded lines, whatever ends them."""
    encoding = encoding or _encoding_of(source.read(_SAMPLE))
    source.seek(0)
    try:
        text = io.TextIOWrapper(source, encoding, errors="replace")
    except LookupError:
        raise ValueError(f"{encoding!r} is not an encoding: try utf-8 or cp1252") from None
    try:
        yield text.readline().removeprefix("\ufeff")
        yield from iter(text.readline, "")
    finally:
        if not source.closed:
            text.detach()


def read_text(path: Any, encoding: str | None = None) -> str:
    """Return the whole of a text file."""
    with opened(path) as source:
        if kind_of(source) != "text":
            raise ValueError("this is not a text file: give one")
        return "".join(text_lines(source, encoding))


def _encoding_of(sample: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    if b"\0" in sample:
        even, odd = sample[::2].count(0), sample[1::2].count(0)
        if max(even, odd) < len(sample) / 4 or min(even, odd) > len(sample) / 16:
            raise ValueError("it holds NUL bytes, so is not text: save it as CSV, xlsx or Parquet")
        return "utf-16-be" if even > odd else "utf-16-le"
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample, len(sample) < _SAMPLE)
    broken = text.count("\ufffd")
    if not broken:
        return "utf-8"
    if len(re.findall(r"[^\x00-\x7f\ufffd]", text)) >= 2 * broken:
        warn("some bytes are not UTF-8 and were read as \ufffd: if that matters, use --encoding")
        return "utf-8"
    encoding = _code_page(sample)
    warn(f"the file is not UTF-8 and was read as {encoding}: if names look wrong, use --encoding")
    return encoding


def _code_page(sample: bytes) -> str:
    """Guess a Windows code page. A header is little to go on, so the commonest wins a tie."""
    from charset_normalizer import from_bytes

    runs = re.findall(rb"[\x80-\xff]+", sample)
    pages = _ACCENTED if sum(map(len, runs)) < 3 * len(runs) else _OTHER_SCRIPTS
    lines = b"\n".join(line for line in sample.splitlines() if not line.isascii())
    matches = from_bytes(lines, cp_isolation=pages)
    best = matches.best()
    tied = [each for each in matches if best and each.chaos <= best.chaos]
    if best is None or any(pages[0] in each.could_be_from_charset for each in tied):
        return pages[0]
    return best.encoding


def workbook_rows(source: IO[bytes], sheet: str | None) -> Iterator[Row]:
    """Yield the rows of one sheet of an xlsx workbook."""
    openpyxl = require("openpyxl", "excel", "reading xlsx")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles that it cannot keep
            book = openpyxl.load_workbook(source, read_only=True, data_only=True)
        sheets = {each.title: each for each in book.worksheets}
        filled = [name for name, each in sheets.items() if any(map(any, each.values))]
        numeric = [name for name in filled if _has_numbers(sheets[name])]
    except Exception as error:  # a damaged archive fails in many ways
        raise ValueError(f"this is not a readable xlsx workbook ({error}): save it again") from None
    if sheet is None:
        sheet = (numeric or filled or list(sheets))[0]
        if len(filled) > 1:
            warn(f"read sheet {sheet!r}, one of {len(filled)}: choose another with --sheet")
    elif sheet not in sheets:
        raise ValueError(f"there is no sheet {sheet!r}: {hint(sheet, list(sheets))}")
    sheets[sheet].reset_dimensions()  # some programs record the wrong size
    for number, values in enumerate(sheets[sheet].values, 1):
        yield Row(number, [_spell(value) for value in values])


def _has_numbers(sheet: Any) -> bool:
    """Tell a sheet of data from a cover or a page of notes."""
    rows = islice(sheet.values, _ROWS_EXAMINED)
    return sum(any(isinstance(value, int | float) for value in row) for row in rows) > 1


def _spell(value: Any) -> str:
    """Spell a cell. A stored number gets no decimal mark, so none can be mistaken."""
    if isinstance(value, float):
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return "" if value is None else str(value)
