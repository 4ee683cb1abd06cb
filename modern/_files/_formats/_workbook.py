"""The cells of an xlsx, xlsb, xls or ods workbook, through calamine."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any, NamedTuple

from modern._data._messages import hint, option, warn
from modern._extras import require
from modern._files._cells import Row, looks_numeric, stored_number
from modern._files._formats._kinds import Source
from modern._files._formats._limits import TooLarge, capped, check_unpacked
from modern._files._formats._survey import Survey, notice, surveys_of

MAX_CELLS = 100_000_000  # of a sheet's used range, which calamine holds at 32 bytes each
_ROWS_EXAMINED = 100
_HINT = "delete any stray cell far from the table, or save it as CSV"
# The stream that holds an encrypted xlsx or xlsb, or the record FilePass at the start of an xls.
_ENCRYPTED = re.compile(
    "EncryptedPackage".encode("utf-16-le") + rb"|\x09\x08\x10\0.{16}(\x86\0\0\0)?\x2f\0", re.DOTALL
)
_MANIFEST = "META-INF/manifest.xml"
_ODS_PARTS = {
    "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
    _MANIFEST: "<manifest:manifest/>",
}


class _Sheet(NamedTuple):
    name: str
    rows: list[tuple[int, list[Any]]]  # those that hold anything, each with its number
    indent: int  # the empty columns before them
    is_visible: bool
    survey: Survey
    among: int  # the sheets that it was chosen from


def workbook_rows(source: Source, skip: int) -> Iterator[Row]:
    """Yield the rows of one sheet."""
    _calamine()
    sheet = capped(lambda: _sheet(source), source.packed_size, _HINT)
    source.facts["sheet"] = sheet.name
    if sheet.among > 1:
        which = "sheet" if sheet.is_visible else "the hidden sheet"
        warn(
            f"read {which} {sheet.name!r}, one of {sheet.among}: "
            f"choose another with {option('sheet')}"
        )
    notice(sheet.survey)
    for number, values in sheet.rows:
        if number > skip:
            cells = [stored_number(x) if isinstance(x, float) else str(x) for x in values]
            yield Row(number, [""] * sheet.indent + cells)


def _sheet(source: Source) -> _Sheet:
    book, surveys = _opened(source)
    asked = source.sheet
    visible = {
        metadata.name: metadata.visible == _calamine().SheetVisibleEnum.Visible
        for metadata in book.sheets_metadata
        if metadata.typ == _calamine().SheetTypeEnum.WorkSheet
    }
    if asked is not None and asked not in visible:
        raise ValueError(f"there is no sheet {asked!r}: {hint(asked, list(visible))}")
    sheet, among = (_load(book, asked, surveys), 1) if asked else _choose(book, visible, surveys)
    with _damage():
        rows = [(i, row) for i, row in enumerate(_values(sheet), 1) if row.count("") < len(row)]
    indent, survey = sheet.start[1] if rows else 0, surveys.get(sheet.name, Survey())
    return _Sheet(sheet.name, rows, indent, visible[sheet.name], survey, among)


def _opened(source: Source) -> tuple[Any, dict[str, Survey]]:
    stream, archive, surveys = source.stream, None, {}
    try:
        with _damage():
            if zipfile.is_zipfile(stream):
                archive = zipfile.ZipFile(stream)  # which reads no member beyond its listed size
                size = sum(member.file_size for member in archive.infolist())
                check_unpacked(size, source.packed_size, "save it as CSV")
                stream, surveys = _completed(archive, stream), surveys_of(archive)
            stream.seek(0)
            return _calamine().CalamineWorkbook.from_filelike(stream), surveys
    except ValueError as error:
        if not isinstance(error, TooLarge) and _has_password(archive, source.stream):
            raise ValueError("this workbook has a password: save it without one") from None
        raise


def _has_password(archive: zipfile.ZipFile | None, stream: IO[bytes]) -> bool:
    with _damage():
        if archive is None:
            stream.seek(0)
            return bool(_ENCRYPTED.search(stream.read()))
        return _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST)


def _calamine() -> Any:
    return require("python_calamine", "excel", "reading a workbook")


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError, TooLarge):
        raise
    except BaseException as error:  # damage fails in many ways, and a panic in Rust is no Exception
        raise ValueError(
            f"this is not a readable xlsx, xls or ods workbook ({error!r}): "
            "save it again, or as CSV"
        ) from None


def _completed(archive: zipfile.ZipFile, stream: IO[bytes]) -> IO[bytes]:
    """Add to a copy of an ods file the parts that calamine wants, and some writers leave out."""
    members = archive.namelist()
    if "content.xml" not in members or _ODS_PARTS.keys() <= set(members):
        return stream
    stream.seek(0)
    with zipfile.ZipFile(copy := io.BytesIO(stream.read()), "a") as completed:
        for name in _ODS_PARTS.keys() - members:
            completed.writestr(name, _ODS_PARTS[name])
    return copy


def _values(sheet: Any) -> Iterator[list[Any]]:
    """Yield the rows from the sheet's first, and the columns from the first that is used."""
    return iter(sheet.iter_rows() if sheet.height else ())


def _load(book: Any, name: str, surveys: dict[str, Survey]) -> Any:
    if name in surveys and (surveys[name].cells or 0) > MAX_CELLS:
        raise ValueError(
            f"sheet {name!r} spans more than the limit of {MAX_CELLS:,} cells: {_HINT}"
        )
    # Newer releases of calamine also look for merged cells, unless they are told not to.
    takes_option = "load_merged_cells" in (book.get_sheet_by_name.__text_signature__ or "")
    with _damage():
        return book.get_sheet_by_name(
            name, **({"load_merged_cells": False} if takes_option else {})
        )


def _choose(book: Any, visible: dict[str, bool], surveys: dict[str, Survey]) -> tuple[Any, int]:
    """Return the first visible sheet of numbers, and how many sheets hold anything."""
    best, best_rank, filled = None, (0, False), 0
    for name in visible:
        if best_rank == (2, True):
            filled += surveys.get(name, Survey()).cells != 0
        elif (sheet := _load(book, name, surveys)).height:
            filled += 1
            if (rank := (_holds(sheet), visible[name])) > best_rank or best is None:
                best, best_rank = sheet, rank
    if best is None:
        raise ValueError("the workbook is empty: check the file")
    return best, filled


def _holds(sheet: Any) -> int:
    """Return 2 for a sheet of numbers, even if stored as text, and 1 for any other."""
    filled = (row for row in _values(sheet) if any(x != "" for x in row))
    rows = list(islice(filled, _ROWS_EXAMINED))
    stored = sum(any(type(x) in (int, float) for x in row) for row in rows)
    typed = sum(sum(looks_numeric(str(x)) for x in row[:20]) > 1 for row in rows)
    return 2 if stored > 1 or typed > 2 else 1
