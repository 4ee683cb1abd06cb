"""A look at the XML of a workbook's sheets, for what calamine does not tell."""

import posixpath
import re
import zipfile
from dataclasses import dataclass
from functools import cache
from typing import IO
from xml.etree import ElementTree
from xml.sax.saxutils import unescape

from modern._data._messages import warn

_ODS_SHEET = re.compile(rb'<table:table [^<>]*?table:name="([^"<]*)"')
_ODS_HIDDEN = re.compile(rb'<table:table-row [^<>]*?table:visibility="(?:collapse|filter)"')
_HIDDEN = re.compile(rb"""<(?:\w+:)?row [^<>]*\bhidden=["'](?:1|true)[^<>]*(?<!/)>""")
_FILLED = re.compile(rb'<(?:\w+:)?c (?>[^<>]*?\br="([A-Z]+)(\d+)")[^<>]*+(?<!/)>')
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^<>]*)>\s*"
    rb"<(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>[^<]*</[\w:]+>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)


@dataclass
class Survey:
    """Of an ods sheet only the hidden rows are looked for, and of xls and xlsb nothing."""

    cells: int | None = None  # from A1 to the furthest
    formulae: int = 0
    zeros: int = 0
    unstored: int = 0
    first_unstored: str = ""
    hides_rows: bool = False


def notice(survey: Survey) -> None:
    if survey.hides_rows:
        warn("the sheet hides or filters out rows, but they are read: delete any that are no data")
    hint = "open the workbook in a spreadsheet program, recalculate it and save it"
    if survey.unstored:
        warn(
            f"{survey.unstored:,} cells, from {survey.first_unstored} on, hold a formula without "
            f"its value, and are read as empty: {hint}"
        )
    elif survey.zeros == survey.formulae > 1:
        warn(f"every formula has the stored value 0, as if never calculated: {hint}")


def surveys_of(archive: zipfile.ZipFile) -> dict[str, Survey]:
    members = set(archive.namelist())
    if "content.xml" in members:
        _, *parts = _ODS_SHEET.split(archive.read("content.xml"))
        return {
            unescape(name.decode()): Survey(hides_rows=bool(_ODS_HIDDEN.search(xml)))
            for name, xml in zip(parts[::2], parts[1::2], strict=True)
        }
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    of_member = cache(lambda path: _survey(archive.open(path)))
    return {
        sheet.attrib["name"]: of_member(paths[link])
        for sheet in sheets
        for key, link in sheet.attrib.items()
        if key.endswith("}id") and paths.get(link) in members
    }


def _survey(xml: IO[bytes]) -> Survey:
    """Go through a sheet's XML for its true extent, and for formulae without a stored value."""
    survey, width, height, rest = Survey(), 0, 0, b""
    while block := xml.read(1 << 20):
        whole, _, rest = (rest[-(1 << 22) :] + block).rpartition(b"row>")
        survey.hides_rows |= b"hidden=" in whole and bool(_HIDDEN.search(whole))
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
