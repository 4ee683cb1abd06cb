"""The lines of a log that are worth reading: without page breaks, and near its tables."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator

from conformance._tables.grids._roles import label_end

Numbered = tuple[int, str]
"""A line with its number in the file, from 0."""

_PAGE = re.compile(
    r"\b(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day,? (?:\w+ \d+,|\d+ \w+) \d{4}\b.{0,60}\d\s*$"
    r"|^\s*Page \d+(?: of \d+)?\s*$"
)
_HEADING = re.compile(
    r"(?i)coef|estimate|beta|β|\b(?:b|se|df|cp|aic|sd)\b|std|r.?(?:2|sq)|correl|^\W*table|constant"
)
_ESTIMATE = re.compile(r"\(-?\d*[.,]\d+\)|\d\*|\"\*\"")
_NEAR = 40  # lines


def near_tables(lines: Iterable[Numbered], opens: Callable[[str], object]) -> Iterator[Numbered]:
    """Skip what lies far from any opening, heading or estimate. Rows of results go on a table."""
    above, left = deque[Numbered](maxlen=_NEAR), 0
    for line in lines:
        text = line[1][:1000]
        is_heading = _HEADING.search(text) and not re.search(r"[=:] ?-?\d*\.\d", text)
        if is_heading or _ESTIMATE.search(text) or opens(text):
            yield from above
            above.clear()
            left = _NEAR
        elif left and label_end(text) is not None:
            left = _NEAR
        if left:
            left -= 1
            yield line
        else:
            above.append(line)


def single_spaced(texts: list[str], first: int) -> list[Numbered]:
    """Number the lines, less the blank one that some mail programs put after each."""
    lines = list(enumerate(texts, first))
    for start in (0, 1):
        if len(lines) > 8 and not any(text.strip() for text in texts[1 - start :: 2]):
            return lines[start::2]
    return lines


def without_page_breaks(lines: Iterable[Numbered]) -> Iterator[Numbered]:
    """Take out a page's heading or number. One blank line at most is left in its place."""
    blanks: list[Numbered] = []
    is_break = False
    for number, line in lines:
        if not line.strip():
            blanks.append((number, line))
        elif _PAGE.search(line[-200:]):
            is_break = True
        else:
            goes_on = is_break and re.match(r"\s*(?:##|>)", line)
            yield from [] if goes_on else blanks[: 1 if is_break else None]
            yield number, line
            blanks, is_break = [], False
