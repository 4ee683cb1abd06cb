"""Which lines make a table: rows of numbers, the headings above them, and what lies between."""

import re
from collections.abc import Iterator
from itertools import pairwise

from conformance._tables.grids.formats._flow import CAPTION, NOTE
from conformance._tables.grids.formats.pdf._lines import Line, rules_between

_GAP = 4.0  # the most ems between the baselines of two rows
_MAX_WORDY = 12  # lines without numbers, in the headings or between two rows
_EQUATION_NUMBER = re.compile(r"\([1-9]\d?(\.\d\d?)?[a-z]?\)")
_PANEL = re.compile(r"(?i:panel|model|step|part)\b|\(?[A-H][.):] ")


def regions(lines: list[Line]) -> Iterator[range]:
    """Yield the places of each table's lines."""
    floor = index = 0
    while index < len(lines):
        if not has_numbers(lines[index]) or len(lines[index].phrases) < 2:
            index += 1
            continue
        stop = _last_row(lines, index) + 1
        rows = [line for line in lines[index:stop] if has_numbers(line)]
        width = min(line.left for line in rows), max(line.right for line in rows)
        start, is_captioned = _top(lines, floor, index, width)
        if _is_table(lines[start:stop], rows, is_captioned, width):
            floor = stop = _bottom(lines, stop, width)
            yield range(start, stop)
        index = stop


def has_numbers(line: Line) -> bool:
    if line.is_fixed or CAPTION.match(line.text) or _is_note(line) or _is_equation(line):
        return False
    phrases = line.phrases
    if len(phrases) == 1:
        return phrases[0].is_number
    # A justified line of prose has wide blanks too, but words follow its numbers.
    numbers = sum(phrase.is_number for phrase in phrases[1:])
    return numbers > 0 and (_widest_gap(line) > 1.1 or 2 * numbers >= len(phrases))


def is_ruled_off(upper: Line | None, lower: Line, width: tuple[float, float]) -> bool:
    """Tell whether a rule runs across most of the table, just above the lower line."""
    top = upper.y if upper and lower.follows(upper, _GAP) else lower.y - 3 * lower.size
    rules = rules_between(lower.sheet, top, lower.y - 0.5 * lower.size)
    left, right = width
    return any(
        min(rule.right, right) - max(rule.left, left) > 0.9 * (right - left) for rule in rules
    )


def _widest_gap(line: Line) -> float:
    pairs = pairwise(line.phrases)
    return max((b.left - a.right for a, b in pairs), default=0) / line.size


def _is_note(line: Line) -> bool:
    return bool(NOTE.match(line.reading)) and not any(
        phrase.is_decimal for phrase in line.phrases[1:]
    )


def _is_equation(line: Line) -> bool:
    *terms, last = line.phrases
    is_numbered = "=" in line.text and _EQUATION_NUMBER.fullmatch(last.text)
    return bool(is_numbered) and not any(term.is_number for term in terms[1:])


def _is_spread(line: Line) -> bool:
    return _widest_gap(line) > 1.1 or (len(line.phrases) > 2 and not line.is_prose)


def _is_running(line: Line, width: tuple[float, float]) -> bool:
    """Tell whether it is a line of prose, and too long for a label."""
    is_long = line.right - line.left > 0.6 * (width[1] - width[0])
    return line.is_prose and is_long and not _is_spread(line)


def _ends_table(line: Line, above: Line) -> bool:
    if line.is_fixed or CAPTION.match(line.text) or not line.follows(above, _GAP):
        return True
    is_apart = line.text.startswith("Note") or not _is_spread(line)
    return _is_note(line) and is_apart and len(line.text) > 1


def _last_row(lines: list[Line], first: int) -> int:
    last, prose = first, 0
    width = lines[first].left, lines[first].right
    for index in range(first + 1, len(lines)):
        line = lines[index]
        if _ends_table(line, lines[index - 1]) or index - last > _MAX_WORDY:
            break
        if has_numbers(line):
            if len(line.phrases) > 1 or index == last + 1:
                last, prose = index, 0
                width = min(width[0], line.left), max(width[1], line.right)
        elif _is_running(line, width) and not _PANEL.match(line.text):
            prose += 1
            if prose > 1 or line.text.endswith("."):
                break
    return last


def _top(lines: list[Line], floor: int, first: int, width: tuple[float, float]) -> tuple[int, bool]:
    """Return where the headings start, and whether a caption stands above them."""
    start, is_captioned = first, False
    while start > max(floor, first - _MAX_WORDY) and lines[start].follows(lines[start - 1], _GAP):
        is_captioned = bool(CAPTION.match(lines[start - 1].text))
        if is_captioned or lines[start - 1].is_fixed:
            break
        start -= 1
    above = range(start, first)
    ruled = [at for at in above if is_ruled_off(lines[at - 1], lines[at], width)]
    # Between a caption's rule and the first row, even a line that reads like prose is a heading.
    for at in range(start, ruled[0] if ruled and is_captioned else first):
        if _is_running(lines[at], width) and not _PANEL.match(lines[at].text):
            above = range(at + 1, first)
    return next((at for at in above if at in ruled or _is_spread(lines[at])), first), is_captioned


def _bottom(lines: list[Line], stop: int, width: tuple[float, float]) -> int:
    """Take in the last rows that have no numbers, as far as the closing rule."""
    for index in range(stop, min(len(lines), stop + _MAX_WORDY)):
        line, above = lines[index], lines[index - 1]
        is_closed = is_ruled_off(above, line, width)
        if _ends_table(line, above) or _is_running(line, width):
            return index if is_closed else stop
        if _is_spread(line) and index == stop:
            stop += 1
        elif is_closed:
            return index
    return stop


def _is_table(
    lines: list[Line], rows: list[Line], is_captioned: bool, width: tuple[float, float]
) -> bool:
    """Tell a table from an equation with its number, a list of contents, or a figure's axes."""
    if is_captioned:
        return len(lines) > 1
    full = [
        line
        for line in rows
        if any(phrase.is_decimal and phrase.text[0] != "(" for phrase in line.phrases[1:])
    ]
    labelled = sum(not line.phrases[0].is_number for line in full)
    is_ruled = any(is_ruled_off(None, line, width) for line in lines[:4])
    return (labelled >= 2 and 4 * len(full) >= len(lines)) or (is_ruled and labelled >= 1)
