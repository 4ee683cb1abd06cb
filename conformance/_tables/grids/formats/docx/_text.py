"""The text that a paragraph of a docx shows, by its styles and its fields (ECMA-376, part 1)."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lxml.etree import _Element as Element

from conformance._tables.grids.formats._markup import name_of
from conformance._tables.grids.formats._runs import UNKNOWN, Level, from_symbol_font
from conformance._tables.grids.formats.docx._package import attribute, is_on, shown_children, value

_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_CHARACTERS |= dict.fromkeys(("drawing", "pict", "object", "symEx"), UNKNOWN)
_LEVELS = {"superscript": Level.RAISED, "subscript": Level.LOWERED}
_LEVELS |= {"sup": Level.RAISED, "sub": Level.LOWERED}  # in a formula
_HIDING = ("vanish", "strike", "dstrike")
_STATED = ("rStyle", "vertAlign", "position", "color", *_HIDING)
_SYMBOL_FIELD = re.compile(r"""(?i)\s*SYMBOL\s+(0x[\da-f]{1,4}|\d{1,5})\b(?:.*\\f\s*"?(\w+))?""")
_MIN_RISE = 3  # half points; a converter from PDF shifts every other word by less

Properties = dict[str, str]  # "style", "font" and those of _STATED, where they are stated


class Piece(NamedTuple):
    text: str
    level: Level
    font: str = ""
    rise: float = 0


class Styles:
    def __init__(self, part: Element) -> None:
        defaults = part.find("{*}docDefaults/{*}rPrDefault")
        self.defaults = {} if defaults is None else _stated(defaults)
        self.by_id: dict[str | None, Properties] = {}
        self.usual = "Normal"
        elements = {attribute(style, "styleId"): style for style in part.iterfind("{*}style")}
        for key, element in elements.items():
            is_default = is_on(attribute(element, "default") or None)
            if is_default and attribute(element, "type") in ("paragraph", ""):
                self.usual = key
            properties = {"style": value(element, "name") or key} | _stated(element)
            for _ in range(10):  # styles may be based on each other in a circle
                properties |= {"shaded": ""} if _is_shaded(element, ".//") else {}
                if (base := elements.get(value(element, "basedOn") or "")) is None:
                    break
                properties, element = _stated(base) | properties, base
            self.by_id[key] = properties

    def of_paragraph(self, paragraph: Element) -> Properties:
        named = self.by_id.get(value(paragraph, "pPr/pStyle"))
        return self.defaults | (named or self.by_id.get(self.usual, {}))

    def of_run(self, run: Element, outer: Properties) -> Properties:
        stated = _stated(run)
        return outer | self.by_id.get(stated.get("rStyle"), {}) | stated

    def hides(self, run: Element, properties: Properties) -> bool:
        """Tell whether a run is hidden, struck out, or white with nothing darker behind it."""
        if any(is_on(properties.get(name)) for name in _HIDING):
            return True
        if properties.get("color", "").upper() != "FFFFFF" or "shaded" in properties:
            return False
        return not any(
            _is_shaded(holder, "*/")
            or name_of(holder) == "txbxContent"
            or "shaded" in self.by_id.get(value(holder, "tblPr/tblStyle"), {})
            for holder in (run, *run.iterancestors())
        )

    def pieces(self, paragraph: Element) -> list[Piece]:
        """Return what a paragraph shows. Text is raised only if it stands above the rest."""
        found = list(_Fields(self).pieces(paragraph, self.of_paragraph(paragraph), Level.PLAIN))
        line = min((piece.rise for piece in found if piece.text.strip()), key=abs, default=0)
        return [
            piece._replace(level=Level.RAISED if piece.rise > line else Level.LOWERED)
            if abs(piece.rise - line) >= _MIN_RISE and piece.level is Level.PLAIN
            else piece
            for piece in found
        ]


class _Fields:
    """Reads one paragraph. A field shows its result and not its instruction, which is never run."""

    def __init__(self, styles: Styles) -> None:
        self.styles = styles
        self.open: list[str | None] = []  # the instruction of each, or None once its result begins

    def pieces(self, parent: Element, properties: Properties, level: Level) -> Iterator[Piece]:
        font, rise = properties.get("font", ""), _half_points(properties.get("position", ""))
        for element in shown_children(parent):
            name = name_of(element)
            if name == "r":
                own = self.styles.of_run(element, properties)
                found = list(
                    self.pieces(element, own, _LEVELS.get(own.get("vertAlign", ""), level))
                )
                yield from () if self.styles.hides(element, own) else found
            elif name in ("fldChar", "instrText"):
                yield Piece(self._step(element, font), level, font, rise)
            elif name in ("t", "sym", *_CHARACTERS):
                if not any(instruction is not None for instruction in self.open):
                    yield Piece(_characters(element, name, font), level, font, rise)
            elif name in ("footnoteReference", "endnoteReference"):
                if not is_on(attribute(element, "customMarkFollows") or None):
                    yield Piece(attribute(element, "id"), Level.LINK, font)
            elif name == "fldSimple" and element.find(".//{*}t") is None:
                yield Piece(_drawn_by(attribute(element, "instr"), font), level, font, rise)
            else:
                before, after = _around(element, name)
                yield Piece(before, level, font)
                yield from self.pieces(element, properties, _LEVELS.get(name, level))
                yield Piece(after, level, font)

    def _step(self, element: Element, font: str) -> str:
        """Follow the parts of a field, and return what it draws if it ends with no result."""
        kind = attribute(element, "fldCharType")
        if kind == "begin":
            self.open.append("")
        elif self.open and kind == "end":
            return _drawn_by(self.open.pop() or "", font)
        elif self.open and (instruction := self.open[-1]) is not None:
            self.open[-1] = None if kind == "separate" else instruction + (element.text or "")
        return ""


def _stated(element: Element) -> Properties:
    """Return the properties that a run or a style states itself."""
    stated = {}
    for setting in element.iterfind("{*}rPr/*"):
        name = name_of(setting)
        if name == "rFonts":
            if font := attribute(setting, "asciiTheme") or attribute(setting, "ascii"):
                stated["font"] = font
        elif name in _STATED:
            stated[name] = attribute(setting, "val")
    return stated


def _is_shaded(element: Element, within: str) -> bool:
    return element.find(within + "{*}highlight") is not None or any(
        attribute(shading, "fill").upper() not in ("", "AUTO", "FFFFFF")
        or attribute(shading, "val") == "solid"
        for shading in element.iterfind(within + "{*}shd")
    )


def _half_points(position: str) -> float:
    found = re.fullmatch(r"(-?\d+(?:\.\d+)?)(pt)?", position)
    return float(found[1]) * (2 if found[2] else 1) if found else 0


def _drawn_by(instruction: str, font: str) -> str:
    """Return what a field shows by its instruction alone: a character, or an equation."""
    if not (symbol := _SYMBOL_FIELD.match(instruction)):
        return UNKNOWN if re.match(r"(?i)\s*(EQ|SYMBOL|MACROBUTTON)\b", instruction) else ""
    code = int(symbol[1], 16 if "x" in symbol[1].lower() else 10)
    is_unicode = code > 255 or "\\u" in instruction
    return _symbol(
        chr(code) if is_unicode else bytes([code]).decode("cp1252", "replace"), symbol[2] or font
    )


def _symbol(character: str, font: str) -> str:
    if font == "Symbol":
        return from_symbol_font(character)
    return character if character.isprintable() and not re.search("(?i)dings", font) else UNKNOWN


def _characters(element: Element, name: str, font: str) -> str:
    if name in _CHARACTERS:
        return _CHARACTERS[name]
    if name == "sym":
        code = attribute(element, "char")
        is_code = re.fullmatch("[0-9A-Fa-f]{2,4}", code)
        return _symbol(chr(int(code, 16)), attribute(element, "font")) if is_code else UNKNOWN
    text = (element.text or "") + UNKNOWN * len(element)  # an entity that we do not follow
    return from_symbol_font(text) if font == "Symbol" else text


def _around(element: Element, name: str) -> tuple[str, str]:
    """Return the signs that a part of a formula implies."""
    if name == "d":
        opening, closing = value(element, "dPr/begChr"), value(element, "dPr/endChr")
        return "(" if opening is None else opening, ")" if closing is None else closing
    return {"den": "/", "rad": "√"}.get(name, ""), ""
