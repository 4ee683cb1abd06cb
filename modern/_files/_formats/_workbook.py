"""The cells of an xlsx, xlsb, xls or ods workbook, through calamine."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any
from xml.etree import ElementTree

from modern._data._messages import hint, option, warn
from modern._extras import require
from modern._files._cells import Row, looks_numeric, stored_number
from modern._files._formats._archives import check_unpacked
from modern._files._formats._kinds import Source

MOST_CELLS = 100_000_000  # of a sheet's used range, which calamine holds at 32 bytes each
_ROWS_EXAMINED = 100
_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^>]*)>\s*"
    rb"<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[\w:]+>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)


@dataclass
class _Survey:
    """What calamine does not tell of an xlsx sheet, or would learn by running out of memory."""

    cells: int = 0
    formulae: int = 0
    zeros: int = 0
    unstored: int = 0
    first_unstored: str = ""


def workbook_rows(source: Source, skip: int) -> Iterator[Row]:
    """Yield the rows of one sheet."""
    calamine = require("python_calamine", "excel", "reading a workbook")
    _check_size(source.stream)
    with _damage():
        surveys = _surveys(source.stream)
        source.stream.seek(0)
        book = calamine.CalamineWorkbook.from_filelike(source.stream)
    visible = {
        each.name: each.visible == calamine.SheetVisibleEnum.Visible
        for each in book.sheets_metadata
        if each.typ == calamine.SheetTypeEnum.WorkSheet
    }
    if source.sheet is not None and source.sheet not in visible:
        raise ValueError(f"there is no sheet {source.sheet!r}: {hint(source.sheet, list(visible))}")
    sheet = _load(book, source.sheet, surveys) if source.sheet else _choose(book, visible, surveys)
    source.facts["sheet"] = sheet.name
    _notice_formulae(surveys.get(sheet.name, _Survey()))
    for number, values in islice(enumerate(_values(sheet), 1), skip, None):
        cells = [stored_number(x) if isinstance(x, float) else str(x) for x in values]
        yield Row(number, [""] * sheet.start[1] + cells)


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # damage fails in many ways, and a panic in Rust is no Exception
        raise ValueError(
            f"this is not a readable xlsx, xls or ods workbook ({error!r}): "
            "save it again without a password, or as CSV"
        ) from None


def _values(sheet: Any) -> Iterator[list[Any]]:
    """Yield the rows from the sheet's first, and the columns from the first that is used."""
    return iter(sheet.iter_rows() if sheet.height else ())


def _load(book: Any, name: str, surveys: dict[str, _Survey]) -> Any:
    if name in surveys and surveys[name].cells > MOST_CELLS:
        raise ValueError(
            f"sheet {name!r} spans more than the limit of {MOST_CELLS:,} cells: "
            "delete any stray cell far from the table, or save it as CSV"
        )
    with _damage():
        return book.get_sheet_by_name(name)


def _choose(book: Any, visible: dict[str, bool], surveys: dict[str, _Survey]) -> Any:
    """Return the first visible sheet of numbers, passing over covers and pages of notes."""
    best, best_rank, filled = None, (0, False), 0
    for name in visible:
        if best_rank == (2, True):
            filled += name not in surveys or surveys[name].cells > 0
        elif (sheet := _load(book, name, surveys)).height:
            filled += 1
            if (rank := (_holds(sheet), visible[name])) > best_rank or best is None:
                best, best_rank = sheet, rank
    if best is None:
        raise ValueError("the workbook is empty: check the file")
    if filled > 1:
        which = "sheet" if visible[best.name] else "the hidden sheet"
        warn(f"read {which} {best.name!r}, one of {filled}: choose another with {option('sheet')}")
    return best


def _holds(sheet: Any) -> int:
    """Return 2 for a sheet of numbers, even if stored as text, and 1 for any other."""
    rows = islice((row for row in _values(sheet) if any(x != "" for x in row)), _ROWS_EXAMINED)
    counts = [
        (
            any(type(x) in (int, float) for x in row),
            sum(looks_numeric(str(x)) for x in row[:20]) > 1,
        )
        for row in rows
    ]
    return 1 + (sum(stored for stored, _ in counts) > 1 or sum(typed for _, typed in counts) > 2)


def _notice_formulae(survey: _Survey) -> None:
    cure = "open the workbook in a spreadsheet program, recalculate it and save it"
    if survey.unstored:
        warn(
            f"{survey.unstored:,} cells, from {survey.first_unstored} on, hold a formula without "
            f"its value, and are read as empty: {cure}"
        )
    elif survey.zeros == survey.formulae > 1:
        warn(f"every formula has the stored value 0, as if never calculated: {cure}")


def _check_size(stream: IO[bytes]) -> None:
    if zipfile.is_zipfile(stream):
        with zipfile.ZipFile(stream) as archive:
            size = sum(each.file_size for each in archive.infolist())
        check_unpacked(size, stream.seek(0, 2), "save it as CSV")


def _surveys(stream: IO[bytes]) -> dict[str, _Survey]:
    if not zipfile.is_zipfile(stream):
        return {}
    with zipfile.ZipFile(stream) as archive:
        members = set(archive.namelist())
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {
            each.get("Id"): posixpath.join("/xl", each.get("Target", ""))[1:] for each in links
        }
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        return {
            sheet.attrib["name"]: _survey(archive.open(paths[link]))
            for sheet in sheets
            for key, link in sheet.attrib.items()
            if key.endswith("}id") and paths.get(link) in members
        }


def _survey(xml: IO[bytes]) -> _Survey:
    """Go through a sheet's XML for its true extent, and for formulae without a stored value."""
    survey, width, height, rest = _Survey(), 0, 0, b""
    while block := xml.read(1 << 20):
        whole, _, rest = (rest[-(1 << 22) :] + block).rpartition(b"row>")
        if places := _FILLED.findall(whole):
            letters, rows = zip(*places, strict=True)
            width = max(width, *map(_column_number, set(letters)))
            height = max(height, *map(int, set(rows)))
        for attributes, value in _FORMULA.findall(whole) if re.search(rb"[<:]f\b", whole) else ():
            survey.formulae += 1
            survey.zeros += value == b"0"
            if not value and b't="str"' not in attributes:
                survey.unstored += 1
                place = re.search(r'\br="(\w+)"', attributes.decode())
                survey.first_unstored = survey.first_unstored or (
                    place[1] if place else "the first"
                )
    survey.cells = width * height
    return survey


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
