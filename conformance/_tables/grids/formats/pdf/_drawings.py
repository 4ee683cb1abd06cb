"""What a page draws: its rules and pictures, and a picture of the page itself."""

import ctypes
import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

import pypdfium2.raw as raw
from pypdfium2 import PdfMatrix, PdfPage

from conformance._tables.grids.formats import _limits

THIN = 2.5  # the thickest rule
_MAX_SEGMENTS = 1000  # of a path, beyond which it is a curve in a figure
_SCALE = 2  # pixels to a point
_CONTRAST = 16  # the least that shows, of 255


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def upright(self, turns: int) -> "Box":
        """From the page's coordinates, for text that is turned left so many quarters."""
        (x0, y0), (x1, y1) = upright(*self[:2], turns), upright(*self[2:], turns)
        return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def upright(x: float, y: float, turns: int) -> tuple[float, float]:
    return ((x, -y), (y, x), (-x, y), (-y, -x))[turns]


class Drawings:
    """A page's rules and specks, the share of it that pictures cover, and its drawn lettering."""

    def __init__(self, page: PdfPage) -> None:
        self.boxes: list[Box] = []
        self.pictured = 0.0
        self.lettering: Counter[int] = Counter()  # segments of outlines, by their baselines
        edges = [ctypes.c_float() for _ in range(4)]
        objects = _objects(page.raw, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject, PdfMatrix())
        for drawing, kind, matrix in islice(objects, _limits.MAX_DRAWN):
            raw.FPDFPageObj_GetBounds(drawing, *edges)
            box = Box(*matrix.on_rect(*(edge.value for edge in edges)))
            width, height = box.right - box.left, box.bottom - box.top
            if kind == raw.FPDF_PAGEOBJ_IMAGE:
                self.pictured += width * height / max(1, math.prod(page.get_size()))
                _leave_out_if_large(drawing)
            elif height > THIN and _is_lettering(drawing):
                self._add_lettering(box, raw.FPDFPath_CountSegments(drawing))
            if min(width, height) < THIN or max(width, height) < 12:
                self.boxes.append(box)
            elif kind == raw.FPDF_PAGEOBJ_PATH:
                self.boxes += _strokes(drawing, _matrix(drawing).multiply(matrix))

    def _add_lettering(self, box: Box, segments: int) -> None:
        lines = min(10, max(1, round((box.bottom - box.top) / 14)))
        for line in range(lines):
            self.lettering[round(box.top / 4) + 4 * line] += segments // lines

    @property
    def has_outlined_text(self) -> bool:
        """Whether three lines or more are drawn as shapes. A letter has some twenty segments."""
        return sum(segments > 150 for segments in self.lettering.values()) >= 3


class Rendering:
    """The page as a viewer shows it, in shades of grey.

    Text is hidden in many ways: it is cropped, clipped, transparent, in the colour of the paper,
    under a patch or in a layer that is off. In each of them its place on the page is blank.
    """

    def __init__(self, page: PdfPage) -> None:
        self.left, _, _, self.top = page.get_bbox()
        self.scale = min(_SCALE, math.sqrt(_limits.MAX_PIXELS / max(1, math.prod(page.get_size()))))
        bitmap = page.render(self.scale, grayscale=True, draw_annots=False, may_draw_forms=False)
        self.width, self.height, self.stride = bitmap.width, bitmap.height, bitmap.stride
        self.pixels = bytes(bitmap.buffer)
        bitmap.close()

    def shows(self, left: float, right: float, bottom: float, top: float) -> bool:
        """Tell whether a character's box, with a pixel above and below, has any contrast."""
        start, stop = (left - self.left) * self.scale, (right - self.left) * self.scale
        upper, lower = (self.top - top) * self.scale, (self.top - bottom) * self.scale
        if not (0 <= start + stop < 2 * self.width and 0 <= upper + lower < 2 * self.height):
            return False
        if min(stop - start, lower - upper) <= 0:  # a blank, or a glyph that the file lacks
            return True
        margin = 1 if stop - start > 3 else 0  # the ink of a neighbour may reach the edges
        first, last = max(0, int(start) + margin), min(self.width, math.ceil(stop) - margin)
        darkest, lightest = 255, 0
        for row in range(max(0, int(upper) - 1), min(self.height, math.ceil(lower) + 1)):
            shades = self.pixels[row * self.stride + first : row * self.stride + last]
            darkest, lightest = min(darkest, *shades), max(lightest, *shades)
            if lightest - darkest >= _CONTRAST:
                return True
        return False


def _leave_out_if_large(image: Any) -> None:
    """Keep a large picture from being unpacked when the page is rendered."""
    width, height = ctypes.c_uint(), ctypes.c_uint()
    raw.FPDFImageObj_GetImagePixelSize(image, width, height)
    if width.value * height.value > _limits.MAX_PIXELS // 10:
        raw.FPDFPageObj_SetIsActive(image, False)


def _is_lettering(path: Any) -> bool:
    """Tell whether a path is filled and curved, and more intricate than the dot of a plot."""
    fill, is_stroked = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path, fill, is_stroked)
    count = raw.FPDFPath_CountSegments(path) if fill.value else 0
    segments = (raw.FPDFPath_GetPathSegment(path, index) for index in range(min(count, 100)))
    return count > 26 and raw.FPDF_SEGMENT_BEZIERTO in map(raw.FPDFPathSegment_GetType, segments)


def _objects(
    parent: Any, count: Any, member: Any, matrix: PdfMatrix
) -> Iterator[tuple[Any, int, PdfMatrix]]:
    for index in range(count(parent)):
        drawing = member(parent, index)
        kind = raw.FPDFPageObj_GetType(drawing)
        if kind == raw.FPDF_PAGEOBJ_FORM:
            inner = _matrix(drawing).multiply(matrix)
            yield from _objects(
                drawing, raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject, inner
            )
        elif kind in (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE):
            yield drawing, kind, matrix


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
