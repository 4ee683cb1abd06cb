"""Lines in a fixed width, set back on the grid of characters that they were printed from."""

from itertools import groupby, pairwise
from statistics import median

from conformance._tables.grids.formats._parts import Listing
from conformance._tables.grids.formats.pdf._drawings import THIN, Box
from conformance._tables.grids.formats.pdf._lines import Line, rules_between
from conformance._tables.grids.formats.pdf._page import Word

_MAX_WIDTH = 1000  # characters

Rows = list[tuple[float, list[Word]]]  # each baseline with its words


def listing_of(lines: list[Line]) -> Listing:
    margin = min(line.left for line in lines)
    texts: list[str] = []
    pages: list[int] = []
    for page, group in groupby(lines, key=lambda line: line.sheet.page):
        own = _page(list(group), margin)
        texts += own
        pages += [page] * len(own)
    return Listing("\n".join(texts), tuple(pages))


def _page(lines: list[Line], margin: float) -> list[str]:
    pitch = median(word.pitch for line in lines for word in line.words if word.pitch)
    steps = [b.y - a.y for a, b in pairwise(lines) if b.follows(a, 1.7)]
    leading = median(steps) if steps else 1.2 * lines[0].size
    texts, last = [], None
    bars = _bars(lines)
    is_ruled = bars and all(a.y < b.y for a, b in pairwise(lines))
    rows = [(line.y, list(line.words)) for line in lines]
    for y, words in _with_rules(rows, lines, pitch, leading) if is_ruled else rows:
        if last is not None:
            texts += [""] * min(2, round((y - last) / leading) - 1)
        text = _typed(words, margin)
        for bar in bars:
            if bar.top < y - 0.2 * leading and y - 0.3 * leading < bar.bottom:
                text = _with_bar(text, min(_MAX_WIDTH, int((bar.left - margin) / pitch)))
        texts.append(text)
        last = y
    return texts


def _typed(words: list[Word], margin: float) -> str:
    text, right = "", margin
    for word in sorted(words, key=lambda word: word.left):
        pitch = word.pitch or 0.55 * word.size
        column = min(_MAX_WIDTH, round((word.left - margin) / pitch))
        is_apart = bool(text) and word.left - right > 0.4 * pitch
        text = text.ljust(max(column, len(text) + is_apart)) + word.text
        right = word.right
    return text


def _with_rules(rows: Rows, lines: list[Line], pitch: float, leading: float) -> Rows:
    """Add hyphens for the rules that a program draws."""
    size, right = lines[0].size, max(line.right for line in lines) + 2 * pitch
    for rule in rules_between(lines[0].sheet, lines[0].y - 1.5 * leading, lines[-1].y + leading):
        if rule.right < lines[0].left - 20 * pitch or rule.left > right:
            continue
        y, count = rule.top + 0.3 * size, min(_MAX_WIDTH, round((rule.right - rule.left) / pitch))
        word = Word("-" * count, rule.left, rule.right, y, size, pitch)
        nearest, words = min(rows, key=lambda row: abs(row[0] - y))
        if abs(nearest - y) > 0.35 * leading:
            rows.append((y, [word]))
        elif all(
            other.right < word.left + pitch or other.left > word.right - pitch for other in words
        ):
            words.append(word)
    return sorted(rows, key=lambda row: row[0])


def _bars(lines: list[Line]) -> list[Box]:
    """Return the upright rules that part the words of some line. Others are only a frame."""
    top, bottom = lines[0].y - lines[0].size, lines[-1].y
    upright = [
        box
        for box in lines[0].sheet.drawn
        if box.right - box.left < THIN < box.bottom - box.top
        and top < box.bottom
        and box.top < bottom
    ]
    places = {
        round(box.left)
        for box in upright
        for line in lines
        if box.top < line.y - line.size / 3 < box.bottom
        and line.left < box.left < line.right - line.size / 2
    }
    return [box for box in upright if round(box.left) in places]


def _with_bar(text: str, column: int) -> str:
    sign = {"": "|", " ": "|", "-": "+"}.get(text[column : column + 1])
    return text[:column].ljust(column) + sign + text[column + 1 :] if sign else text
