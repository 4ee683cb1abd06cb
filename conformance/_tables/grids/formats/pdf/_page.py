"""A page's words and drawings, each with its place. Distances are in points, and y runs down."""

import ctypes
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise
from statistics import median
from typing import Any, NamedTuple

import pypdfium2.raw as raw
from pypdfium2 import PdfMatrix, PdfPage

from conformance._tables.grids.formats import _limits
from conformance._tables.grids.formats._runs import FIXED_WIDTH, UNKNOWN, Level
from conformance._tables.grids.formats.pdf._signs import Ink, character

THIN = 2.5  # the thickest rule
BLANK = 0.14  # the narrowest blank between words, in ems
_MAX_SEGMENTS = 1000  # of a path, beyond which it is a curve in a figure


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def upright(self, turns: int) -> "Box":
        """From the page's coordinates, for text that is turned left so many quarters."""
        (x0, y0), (x1, y1) = _upright(*self[:2], turns), _upright(*self[2:], turns)
        return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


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
    glyphs = list(_glyphs(text.raw))
    drawn, pictured = _drawings(page)
    if pictured > 0.5 and len(glyphs) < 400:  # a scan may bear a line or two of real text
        return [Sheet(number, is_picture=True)]
    sheets = [
        Sheet(number, words, [each.upright(turns) for each in drawn])
        for turns, words in _words(text.raw, glyphs).items()
    ]
    return sorted(sheets, key=lambda sheet: -len(sheet.words)) or [Sheet(number)]


def _upright(x: float, y: float, turns: int) -> tuple[float, float]:
    return ((x, -y), (y, x), (-x, y), (-y, -x))[turns]


def _address(pointer: Any) -> int:
    return ctypes.addressof(pointer.contents) if pointer else 0


def _glyphs(text: Any) -> Iterator[_Glyph]:
    x, y, box = ctypes.c_double(), ctypes.c_double(), raw.FS_RECTF()
    last, style = 0, None
    for place in range(raw.FPDFText_CountChars(text)):
        code = raw.FPDFText_GetUnicode(text, place)
        if code <= 32 and raw.FPDFText_IsGenerated(text, place):
            continue
        owner = raw.FPDFText_GetTextObject(text, place)
        if (address := _address(owner)) != last:
            last, style = address, _style(text, place, owner)
        if style:
            raw.FPDFText_GetCharOrigin(text, place, x, y)
            raw.FPDFText_GetLooseCharBox(text, place, box)
            left, baseline = _upright(x.value, y.value, style[1])
            right = (box.right, box.top, -box.left, -box.bottom)[style[1]]
            yield _Glyph(place, code, *style, left, right, baseline)


def _style(text: Any, place: int, owner: Any) -> tuple[int, int, float] | None:
    """Return font, turns and size. A slanting watermark, and what OCR guessed, have none."""
    if not owner or raw.FPDFTextObj_GetTextRenderMode(owner) == raw.FPDF_TEXTRENDERMODE_INVISIBLE:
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
        widths = {code: (each.right - each.left) / each.size for code, each in sample.items()}
        usual = median(widths.values())
        name = ctypes.create_string_buffer(256)
        raw.FPDFText_GetFontInfo(text, next(iter(sample.values())).place, name, 256, None)
        even = {
            chr(code) for code, each in widths.items() if code < 127 and abs(each - usual) < 0.02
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
    return is_level and -0.5 * size < glyph.left - word.right < BLANK * size


def _character(text: Any, glyph: _Glyph, size: float, is_fixed: bool) -> str:
    """A typewriter font that has no map to Unicode is taken to be in ASCII, as TeX's is."""
    left, right, bottom, top = edges = [ctypes.c_double() for _ in range(4)]
    raw.FPDFText_GetCharBox(text, glyph.place, *edges)
    box = Box(left.value, top.value, right.value, bottom.value).upright(glyph.turns)
    extents = box.right - box.left, glyph.y - box.bottom, glyph.y - box.top
    ink = Ink(*(each / size for each in (*extents, glyph.right - glyph.left)))
    stated = chr(glyph.code) if glyph.code < 0x110000 else UNKNOWN
    is_mapped = not raw.FPDFText_HasUnicodeMapError(text, glyph.place)
    return character(stated, is_mapped or (is_fixed and " " <= stated <= "~"), ink)


def _drawings(page: PdfPage) -> tuple[list[Box], float]:
    """Return the rules and specks, and the share of the page that its pictures cover."""
    drawn: list[Box] = []
    pictured = 0.0
    edges = [ctypes.c_float() for _ in range(4)]
    objects = _objects(page.raw, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject, PdfMatrix())
    for _, (each, kind, matrix) in zip(range(_limits.MAX_DRAWN), objects, strict=False):
        raw.FPDFPageObj_GetBounds(each, *edges)
        box = Box(*matrix.on_rect(*(edge.value for edge in edges)))
        width, height = box.right - box.left, box.bottom - box.top
        if min(width, height) < THIN or max(width, height) < 12:
            drawn.append(box)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            pictured += width * height
        else:
            drawn += _strokes(each, _matrix(each).multiply(matrix))
    return drawn, pictured / max(1, math.prod(page.get_size()))


def _objects(
    parent: Any, count: Any, member: Any, matrix: PdfMatrix
) -> Iterator[tuple[Any, int, PdfMatrix]]:
    for index in range(count(parent)):
        each = member(parent, index)
        kind = raw.FPDFPageObj_GetType(each)
        if kind == raw.FPDF_PAGEOBJ_FORM:
            inner = _matrix(each).multiply(matrix)
            yield from _objects(
                each, raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject, inner
            )
        elif kind in (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE):
            yield each, kind, matrix


def _matrix(drawing: Any) -> PdfMatrix:
    matrix = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(drawing, matrix)
    return PdfMatrix.from_raw(matrix)


def _strokes(path: Any, matrix: PdfMatrix) -> Iterator[Box]:
    """Yield the rules within a path: its level and upright strokes, or the thin areas it fills."""
    fill, is_stroked = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path, fill, is_stroked)
    count = raw.FPDFPath_CountSegments(path)
    x, y = ctypes.c_float(), ctypes.c_float()
    shapes: list[list[tuple[float, float]]] = []
    for index in range(count if count < _MAX_SEGMENTS else 0):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        if not shapes or raw.FPDFPathSegment_GetType(segment) != raw.FPDF_SEGMENT_LINETO:
            shapes.append([])
        shapes[-1].append(matrix.on_point(x.value, y.value))
    for shape in chain.from_iterable(map(pairwise, shapes)) if is_stroked.value else shapes:
        xs, ys = zip(*shape, strict=True)
        across, along = sorted((max(xs) - min(xs), max(ys) - min(ys)))
        if across < (0.1 if is_stroked.value else THIN) and along > THIN:
            yield Box(min(xs), min(ys), max(xs), max(ys))
