"""A page's words and drawings, each with its place. Distances are in points, and y runs down."""

import ctypes
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import median
from typing import Any, NamedTuple

import pypdfium2.raw as raw
from pypdfium2 import PdfPage

from conformance._tables.grids.formats import _limits
from conformance._tables.grids.formats._runs import FIXED_WIDTH, UNKNOWN, Level
from conformance._tables.grids.formats.pdf._drawings import Box, Drawings, Rendering, upright
from conformance._tables.grids.formats.pdf._signs import Ink, character

BLANK = 0.14  # the narrowest blank between words, in ems
_CELL_EDGE = 0.08  # and between a number and the next cell
_UNPAINTED = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)


@dataclass(slots=True)
class Word:
    text: str
    left: float
    right: float
    y: float  # of its baseline
    size: float
    pitch: float = 0  # the width of each character, if they all have the same
    level: Level = Level.PLAIN
    font: int = 0  # of its figures


@dataclass
class Sheet:
    """What is written on a page in one direction."""

    page: int
    words: list[Word] = field(default_factory=list)
    drawn: list[Box] = field(default_factory=list)  # rules, and specks that may be characters
    is_picture: bool = False
    has_outlined_text: bool = False


class _Glyph(NamedTuple):
    place: int  # among the page's characters
    code: int
    font: int
    turns: int
    size: float
    left: float
    right: float
    y: float


def sheets_of(page: PdfPage, number: int) -> list[Sheet]:
    """Return a sheet for each direction of writing, the fullest first."""
    text = page.get_textpage()
    if text.count_chars() > _limits.MAX_CHARACTERS:
        return [Sheet(number, is_picture=True)]
    drawings = Drawings(page)
    glyphs = list(_glyphs(text.raw, Rendering(page))) if text.count_chars() else []
    if drawings.pictured > 0.5 and len(glyphs) < 400:  # a scan may bear a line or two of real text
        return [Sheet(number, is_picture=True)]
    sheets = [
        Sheet(number, words, [box.upright(turns) for box in drawings.boxes])
        for turns, words in _words(text.raw, glyphs).items()
    ]
    sheets = sorted(sheets, key=lambda sheet: -len(sheet.words)) or [Sheet(number)]
    sheets[0].has_outlined_text = drawings.has_outlined_text
    return sheets


def _address(pointer: Any) -> int:
    return ctypes.addressof(pointer.contents) if pointer else 0


def _glyphs(text: Any, rendering: Rendering) -> Iterator[_Glyph]:
    """Yield the characters that the page shows."""
    edges = [ctypes.c_double() for _ in range(4)]
    x, y, box = ctypes.c_double(), ctypes.c_double(), raw.FS_RECTF()
    last, style = 0, None
    for place in range(raw.FPDFText_CountChars(text)):
        code = raw.FPDFText_GetUnicode(text, place)
        if code in range(0xDC00, 0xE000) or (code <= 32 and raw.FPDFText_IsGenerated(text, place)):
            continue
        if code in range(0xD800, 0xDC00):  # the first half of a letter in UTF-16
            second = raw.FPDFText_GetUnicode(text, place + 1) - 0xDC00
            code = 0x10000 + (code - 0xD800) * 0x400 + second if 0 <= second < 0x400 else 0xFFFD
        owner = raw.FPDFText_GetTextObject(text, place)
        if (address := _address(owner)) != last:
            last, style = address, _style(text, place, owner)
        raw.FPDFText_GetCharBox(text, place, *edges)
        if style and (code == 32 or rendering.shows(*(edge.value for edge in edges))):
            raw.FPDFText_GetCharOrigin(text, place, x, y)
            raw.FPDFText_GetLooseCharBox(text, place, box)
            left, baseline = upright(x.value, y.value, style[1])
            right = (box.right, box.top, -box.left, -box.bottom)[style[1]]
            yield _Glyph(place, code, *style, left, right, baseline)


def _style(text: Any, place: int, owner: Any) -> tuple[int, int, float] | None:
    """Return font, turns and size. A slanting watermark, and what OCR guessed, have none."""
    if not owner or raw.FPDFTextObj_GetTextRenderMode(owner) in _UNPAINTED:
        return None
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(text, place, matrix)
    size = raw.FPDFText_GetFontSize(text, place)
    turns = math.atan2(matrix.b * size, matrix.a * size) / (math.pi / 2)
    size = abs(size) * math.hypot(matrix.a, matrix.b)
    if not 0 < size < 1e4 or abs(turns - round(turns)) > 0.03:
        return None
    return _address(raw.FPDFTextObj_GetFont(owner)), round(turns) % 4, size


def _fonts(text: Any, glyphs: list[_Glyph]) -> dict[int, tuple[float, float]]:
    """Return for each font its em, as a multiple of its stated size, and its pitch in ems."""
    samples: dict[int, dict[int, _Glyph]] = defaultdict(dict)
    for glyph in glyphs:
        samples[glyph.font][glyph.code] = glyph
    fonts = {}
    for font, sample in samples.items():
        widths = {code: (glyph.right - glyph.left) / glyph.size for code, glyph in sample.items()}
        usual = median(widths.values())
        name = ctypes.create_string_buffer(256)
        raw.FPDFText_GetFontInfo(text, next(iter(sample.values())).place, name, 256, None)
        even = {
            chr(code) for code, width in widths.items() if code < 127 and abs(width - usual) < 0.02
        }
        is_even = len(even) > 0.9 * len(widths) and even & set("il.,()") and even & set("aemnR0")
        is_fixed = is_even or FIXED_WIDTH.search(name.value.decode("latin-1"))
        em = 1 if 0.1 < usual < 2 or usual <= 0 else 2 * usual  # a bitmap font has its own units
        fonts[font] = em, usual / em if is_fixed else 0
    return fonts


def _words(text: Any, glyphs: list[_Glyph]) -> dict[int, list[Word]]:
    fonts = _fonts(text, glyphs)
    characters: dict[tuple[int, int, float], str] = {}
    words: dict[int, list[Word]] = defaultdict(list)
    word = None
    for glyph in glyphs:
        em, pitch = fonts[glyph.font]
        size = glyph.size * em
        key = glyph.font, glyph.code, round((glyph.right - glyph.left) / size, 2)
        if (letter := characters.get(key)) is None:
            letter = characters[key] = _character(text, glyph, size, bool(pitch))
        if letter == "f" and not pitch and key[2] < 0.5:  # its hook hangs over the next blank
            glyph = glyph._replace(right=min(glyph.right, glyph.left + 0.33 * size))
        if letter.isspace():
            word = None
        elif word and _goes_on(word, letter, glyph, size):
            word.text += letter
            word.right = max(word.right, glyph.right)
        else:
            word = Word(letter, glyph.left, glyph.right, glyph.y, size, pitch * size)
            words[glyph.turns].append(word)
        if word and letter.isdecimal():
            word.font = glyph.font
    return words


def _goes_on(word: Word, letter: str, glyph: _Glyph, size: float) -> bool:
    last = word.text[-1]
    if last == "*" and letter != "*" and not word.pitch:  # stars may run into the next cell
        return False
    if last.isdecimal() and letter.isdecimal() and glyph.font != word.font:
        return False
    is_level = abs(glyph.y - word.y) + abs(size - word.size) < 0.1 * size
    widest = _CELL_EDGE if last.isdecimal() or letter in "−<0123456789" else BLANK
    return (
        is_level
        and -0.5 * size < glyph.left - word.right < (BLANK if word.pitch else widest) * size
    )


def _character(text: Any, glyph: _Glyph, size: float, is_fixed: bool) -> str:
    """A typewriter font that has no map to Unicode is taken to be in ASCII, as TeX's is."""
    left, right, bottom, top = edges = [ctypes.c_double() for _ in range(4)]
    raw.FPDFText_GetCharBox(text, glyph.place, *edges)
    box = Box(left.value, top.value, right.value, bottom.value).upright(glyph.turns)
    extents = box.right - box.left, glyph.y - box.bottom, glyph.y - box.top
    ink = Ink(*(length / size for length in (*extents, glyph.right - glyph.left)))
    stated = chr(glyph.code) if glyph.code < 0x110000 else UNKNOWN
    is_mapped = not raw.FPDFText_HasUnicodeMapError(text, glyph.place)
    return character(stated, is_mapped or (is_fixed and " " <= stated <= "~"), ink)
