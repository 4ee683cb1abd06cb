"""The order in which lines are read: column by column, without running heads and page numbers."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import chain, groupby, pairwise, takewhile

from conformance._tables.grids.formats._flow import CAPTION
from conformance._tables.grids.formats.pdf._lines import (
    Line,
    Phrase,
    lines_of,
    rules_between,
    settle,
)
from conformance._tables.grids.formats.pdf._page import Sheet

_NEAR = 2  # a running head comes again within so many pages
_MARGIN = 30  # the most points between a gutter and its column
_PAGE_NUMBER = re.compile(r"(?i)[-– ]*(page )?\d{1,4}( ?(of|/) ?\d+)?[-– ]*")

Keys = set[tuple[int, object]]
Margins = list[tuple[Line, Keys]]


def ordered(pages: Iterator[list[Sheet]]) -> Iterator[tuple[Sheet, list[Line]]]:
    """Yield each sheet with its lines. Only a few pages are held at a time."""
    window: deque[list[tuple[Sheet, list[Line], Margins]]] = deque([[]] * _NEAR, 2 * _NEAR + 1)
    for sheets in chain(pages, [[]] * _NEAR):
        window.append([_prepared(sheet) for sheet in sheets])
        if len(window) <= 2 * _NEAR:
            continue
        page = window[_NEAR]
        margins = (prepared[2] for other in window if other is not page for prepared in other)
        seen = {key for margin in margins for _, keys in margin for key in keys}
        for index, (sheet, lines, own) in enumerate(page):
            lines = _without_heads(lines, own, seen)
            # What runs across the main text is a stamp or the label of an axis, or else a table.
            if not index or _may_hold_table(lines):
                yield sheet, _by_column(lines)


def _without_heads(lines: list[Line], margins: Margins, seen: Keys) -> list[Line]:
    """Leave out the page's number, and what is `seen` in the margins of nearby pages too."""
    heads = [line for line, keys in margins if keys & seen or _PAGE_NUMBER.fullmatch(line.text)]
    return [line for line in lines if not any(line is head for head in heads)]


def _may_hold_table(lines: list[Line]) -> bool:
    rows = sum(sum(part.is_decimal for part in line.phrases) > 1 for line in lines)
    return rows > 2 or any(CAPTION.match(line.text) for line in lines)


def _prepared(sheet: Sheet) -> tuple[Sheet, list[Line], Margins]:
    settle(sheet)
    lines = lines_of(sheet.words, sheet)
    ends = (takewhile(_may_be_head, _set_apart(order)) for order in (lines, lines[::-1]))
    return sheet, lines, [(line, _keys(line)) for end in ends for line in end]


def _set_apart(lines: list[Line]) -> list[Line]:
    """Return the first few lines, if a wide gap parts them from the rest."""
    gaps = pairwise(lines[:4])
    wide = [abs(one.y - other.y) > 1.7 * min(one.size, other.size) for one, other in gaps]
    count = max((count for count, is_wide in enumerate(wide, 1) if is_wide), default=0)
    return lines if len(lines) == 1 else lines[:count]


def _may_be_head(line: Line) -> bool:
    is_row = any(phrase.is_decimal for phrase in line.phrases[1:]) or len(line.phrases) > 3
    return not (is_row or CAPTION.match(line.text))


def _keys(line: Line) -> Keys:
    """Return what it would share with the same head on another page: its words, or its count."""
    ends = (line.words[0].text, line.words[-1].text)
    counts = [int(end) - line.sheet.page for end in ends if re.fullmatch("[0-9]{1,5}", end)]
    words = re.sub(r"\d+", "0", line.text)
    return {(round(line.y), key) for key in (words, *counts)}


def _by_column(lines: list[Line], depth: int = 3) -> list[Line]:
    if not lines or not depth:
        return lines
    phrases = [phrase for line in lines for phrase in line.split(0.9)]
    for gutter in _gutters(phrases):
        bands = [(band, _are_columns(band, gutter)) for band in _bands(lines, gutter)]
        if any(are_columns for _, are_columns in bands):
            parts = []
            for are_columns, group in groupby(bands, key=lambda band: band[1]):
                members = [band for band, _ in group]
                if are_columns:
                    parts += [side for band in members for side in _sides(band, gutter)]
                else:
                    parts.append(list(chain.from_iterable(members)))
            return [line for part in parts for line in _by_column(part, depth - 1)]
    return lines


def _weight(phrase: Phrase) -> int:
    """Return how far a phrase shows that it stands in a column of the page: 3 is enough."""
    if CAPTION.match(phrase.text):
        return 3
    return int(phrase.is_prose and phrase.right - phrase.left > 15 * phrase.size)


def _gutters(phrases: list[Phrase]) -> list[float]:
    """Return the likeliest places for a gutter: just beside the edges that prose keeps to."""
    first, last = min(phrase.left for phrase in phrases), max(phrase.right for phrase in phrases)
    edges: Counter[int] = Counter()
    for phrase in phrases:
        edges[round(phrase.left) - 4] += _weight(phrase)
        edges[round(phrase.right) + 4] += _weight(phrase) == 1
    inner = [edge for edge, count in edges.most_common() if count >= 3 and first < edge < last]
    return list(inner[:4])


def _bands(lines: list[Line], gutter: float) -> Iterator[list[Line]]:
    """Split the lines wherever words or a rule cross the gutter."""
    band: list[Line] = []
    for line in lines:
        crosses = any(phrase.left < gutter < phrase.right for phrase in line.phrases)
        rules = rules_between(line.sheet, band[-1].y, line.y) if band else []
        if band and (crosses or any(rule.left < gutter < rule.right for rule in rules)):
            yield band
            band = []
        if crosses:
            yield [line]
        else:
            band.append(line)
    if band:
        yield band


def _are_columns(band: list[Line], gutter: float) -> bool:
    lines = [line.split(0.9) for line in band]
    left = [[phrase for phrase in line if phrase.left < gutter] for line in lines]
    right = [[phrase for phrase in line if phrase.left >= gutter] for line in lines]
    if not (any(left) and any(right)):
        return False
    weight = sum(
        _weight(phrases[0])
        for at, phrases in enumerate(right)
        if phrases
        and phrases[0].left < gutter + _MARGIN
        and _has_neighbour(phrases[0], left[max(0, at - 1) : at + 2])
    )
    if not _are_labelled_rows(left, right):
        weight += sum(
            _weight(phrases[-1]) == 1
            for phrases in left
            if phrases and phrases[-1].right > gutter - _MARGIN
        )
    return weight >= 3


def _are_labelled_rows(left: list[list[Phrase]], right: list[list[Phrase]]) -> bool:
    """Long labels look like a column of prose, but numbers stand on their very baselines."""
    rows = sum(
        abs(one[-1].y - other[0].y) < 0.2 and other[0].is_number
        for one, other in zip(left, right, strict=True)
        if one and other
    )
    return 2 * rows >= sum(map(bool, right))


def _has_neighbour(phrase: Phrase, others: list[list[Phrase]]) -> bool:
    """A centred caption, or indented prose, has nothing beside it."""
    return any(abs(phrases[0].y - phrase.y) < 0.8 * phrase.size for phrases in others if phrases)


def _sides(band: list[Line], gutter: float) -> list[list[Line]]:
    """Return the left column, the right, and the caption of what follows across both."""
    words, sheet = [word for line in band for word in line.words], band[0].sheet
    left = lines_of([word for word in words if word.left < gutter], sheet)
    right = lines_of([word for word in words if word.left >= gutter], sheet)
    for index in range(max(0, len(left) - 4), len(left)):
        if right and left[index].y > right[-1].y and CAPTION.match(left[index].text):
            return [left[:index], right, left[index:]]
    return [left, right]
