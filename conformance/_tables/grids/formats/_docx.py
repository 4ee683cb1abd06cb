"""Word documents: a zip archive whose text is XML."""

import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from lxml.etree import _Element as Element

from conformance._tables.grids.formats._flow import Block, Picture, paragraph_of, parts_among
from conformance._tables.grids.formats._limits import MAX_MARKUP, check_size
from conformance._tables.grids.formats._markup import name_of, parse_xml
from conformance._tables.grids.formats._parts import Cell, Listing, Part, Table
from conformance._tables.grids.formats._runs import (
    FIXED_WIDTH,
    UNKNOWN,
    Level,
    Run,
    cell_of,
    from_symbol_font,
)
from conformance._tables.grids.formats._spans import span, table_of

# A password or an unknown method of compression gives a RuntimeError.
_DAMAGE = (
    EOFError,
    OSError,
    RuntimeError,
    UnicodeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)
_MAX_RATIO = 200  # of a part's size to its packed size, once it is past _ANY_RATIO_UP_TO
_ANY_RATIO_UP_TO = 10_000_000
_CODE_STYLE = re.compile(r"(?i)\bcode\b|sourcecode|verbatim|preformatted")
_NOTE_STYLE = re.compile(r"(?i)table.*(note|foot|legend)")
_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_CHARACTERS |= dict.fromkeys(("drawing", "pict", "object"), UNKNOWN)
_LEVELS = {"superscript": Level.RAISED, "subscript": Level.LOWERED}
_LEVELS |= {"sup": Level.RAISED, "sub": Level.LOWERED}  # in a formula
_GONE = {"del", "moveFrom", "Fallback", "pPr", "rPr"}  # a fallback repeats what precedes it

Properties = dict[str, str]  # "style", "font", "vertAlign" and "vanish", where they are stated


def docx_parts(path: Path) -> Iterator[Part]:
    try:
        with zipfile.ZipFile(path) as archive:
            document = _member(archive, r"word/document\d*\.xml")
            styles = _member(archive, r"word/styles\d*\.xml")
    except _DAMAGE as error:
        raise ValueError(f"this docx file is damaged ({error}): save it again") from None
    return parts_among(_Reader(styles).blocks(document))


def _member(archive: zipfile.ZipFile, name: str) -> Element:
    """Parse one part, which Python unpacks no further than its listed size."""
    for member in archive.infolist():
        if re.fullmatch(name, member.filename):
            limit = min(MAX_MARKUP, max(_ANY_RATIO_UP_TO, _MAX_RATIO * member.compress_size))
            check_size(member.file_size, limit, "what it unpacks to")
            return parse_xml(archive.read(member))
    return parse_xml(b"<none/>")


def _value(element: Element, path: str, attribute: str = "val") -> str | None:
    """Return an attribute of the element at `path`: "" if it has none, None if there is none."""
    found = element.find("/".join("{*}" + step for step in path.split("/")))
    return None if found is None else _attribute(found, attribute)


def _attribute(element: Element, name: str) -> str:
    return next((str(value) for key, value in element.items() if str(key).endswith("}" + name)), "")


def _is_on(value: str | None) -> bool:
    return value not in (None, "0", "false", "off")


def _stated(element: Element) -> Properties:
    """Return the properties that a run or a style states itself."""
    stated = {}
    for each in element.iterfind("{*}rPr/*"):
        name = name_of(each)
        if name == "rFonts":
            if font := _attribute(each, "asciiTheme") or _attribute(each, "ascii"):
                stated["font"] = font
        elif name in ("rStyle", "vertAlign", "vanish"):
            stated[name] = _attribute(each, "val")
    return stated


def _members(parent: Element, *names: str) -> Iterator[Element]:
    """Yield the nearest elements of these names, through whatever wraps them."""
    for child in parent:
        if name_of(child) in names:
            yield child
        elif name_of(child) not in _GONE:
            yield from _members(child, *names)


class _Reader:
    def __init__(self, styles: Element) -> None:
        self.styles: dict[str | None, Properties] = {None: {}}
        elements = {_attribute(each, "styleId"): each for each in styles.iterfind("{*}style")}
        for key, element in elements.items():
            properties = {"style": _value(element, "name") or key} | _stated(element)
            for _ in range(10):  # styles may be based on each other in a circle
                if (base := elements.get(_value(element, "basedOn") or "")) is None:
                    break
                properties, element = _stated(base) | properties, base
            self.styles[key] = properties

    def blocks(self, parent: Element) -> Iterator[Block]:
        in_listing = False
        for element in _members(parent, "p", "tbl"):
            if name_of(element) == "tbl":
                yield from self._table_or_layout(element)
                in_listing = False
                continue
            block = self._paragraph(element)
            if block or in_listing:
                yield block or Listing("")
                in_listing = block is None or isinstance(block, Listing)
            for box in _members(element, "txbxContent"):
                yield from self.blocks(box)

    def _paragraph(self, element: Element) -> Block | None:
        style = self._style(element)
        pieces = list(self._pieces(element, style, Level.PLAIN))
        text = "".join(run[0] for run, _ in pieces)
        if not text.replace(UNKNOWN, "").strip():
            is_picture = UNKNOWN in text and element.find(".//{*}txbxContent") is None
            return Picture() if is_picture else None
        is_fixed = all(FIXED_WIDTH.search(font) for run, font in pieces if run[0].strip())
        if is_fixed or _CODE_STYLE.search(style.get("style", "")):
            return Listing(text.replace("\xa0", " "))
        is_note = bool(_NOTE_STYLE.search(style.get("style", "")))
        return next(paragraph_of([run for run, _ in pieces], is_note), None)

    def _style(self, paragraph: Element) -> Properties:
        return self.styles.get(_value(paragraph, "pPr/pStyle") or "Normal", {})

    def _pieces(
        self, parent: Element, properties: Properties, level: Level
    ) -> Iterator[tuple[Run, str]]:
        """Yield each run of text with the name of its font."""
        font = properties.get("font", "")
        for element in parent:
            name = name_of(element)
            if name == "r":
                stated = _stated(element)
                own = properties | self.styles.get(stated.get("rStyle"), {}) | stated
                if not _is_on(own.get("vanish")):
                    yield from self._pieces(
                        element, own, _LEVELS.get(own.get("vertAlign", ""), level)
                    )
            elif name in ("t", "sym", *_CHARACTERS):
                yield (_characters(element, name, font), level), font
            elif name not in _GONE:
                before, after = _around(element, name)
                yield (before, level), font
                yield from self._pieces(element, properties, _LEVELS.get(name, level))
                yield (after, level), font

    def _table_or_layout(self, table: Element) -> Iterator[Block]:
        rows = [row for row in _members(table, "tr") if _value(row, "trPr/del") is None]
        cells = [list(_members(row, "tc")) for row in rows]
        boxes = [each for row in cells for each in row]
        plain = [each for each in boxes if each.find("{*}tbl") is None]
        is_wrapper = len(plain) < len(boxes) and not any(
            re.search(r"\d\.\d", self._cell(each).text) for each in plain
        )
        if is_wrapper or all(len(row) < 2 for row in cells):
            for each in boxes:
                yield from self.blocks(each)
        else:
            yield self._table(rows)

    def _table(self, rows: list[Element]) -> Table:
        """Word repeats a merged cell in each row, where HTML states how many rows it spans."""
        grid: list[list[Cell]] = []
        above: dict[int, tuple[list[Cell], int]] = {}
        for row in rows:
            skipped = _value(row, "trPr/gridBefore") or "0"
            cells = [Cell("", 0, 0, columns=span(skipped))] if skipped != "0" else []
            column, here = sum(each.columns for each in cells), {}
            for element in _members(row, "tc"):
                cell = self._cell(element)
                if _value(element, "tcPr/vMerge") in ("", "continue") and column in above:
                    members, index = here[column] = above[column]
                    members[index] = replace(members[index], rows=members[index].rows + 1)
                elif _value(element, "tcPr/hMerge") in ("", "continue") and cells:
                    cells[-1] = replace(cells[-1], columns=cells[-1].columns + cell.columns)
                else:
                    here[column] = cells, len(cells)
                    cells.append(cell)
                column += cell.columns
            grid.append(cells)
            above = here
        headers = takewhile(lambda row: _is_on(_value(row, "trPr/tblHeader")), rows)
        return table_of(grid, len(list(headers)))

    def _cell(self, element: Element) -> Cell:
        runs: list[Run] = []
        for paragraph in _members(element, "p"):
            pieces = self._pieces(paragraph, self._style(paragraph), Level.PLAIN)
            runs += [*(run for run, _ in pieces), ("\n", Level.PLAIN)]
        return cell_of(runs, columns=span(_value(element, "tcPr/gridSpan")))


def _characters(element: Element, name: str, font: str) -> str:
    if name in _CHARACTERS:
        return _CHARACTERS[name]
    text = element.text or ""
    if name == "sym":
        code, font = _attribute(element, "char"), _attribute(element, "font")
        is_known = font == "Symbol" and re.fullmatch("[0-9A-Fa-f]{2,4}", code)
        text = chr(int(code, 16)) if is_known else UNKNOWN
    text += UNKNOWN * len(element)  # an entity that we do not follow
    return from_symbol_font(text) if font == "Symbol" else text


def _around(element: Element, name: str) -> tuple[str, str]:
    """Return the signs that a part of a formula implies."""
    if name == "d":
        opening, closing = _value(element, "dPr/begChr"), _value(element, "dPr/endChr")
        return "(" if opening is None else opening, ")" if closing is None else closing
    return {"den": "/", "rad": "√"}.get(name, ""), ""
