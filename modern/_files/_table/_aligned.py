"""Text whose columns are known by their positions: labels may hold blanks, and cells be empty."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from modern._files._cells import Row, is_several, is_word, looks_numeric, mostly_numbers
from modern._files._formats._lines import Lines
from modern._files._formats._text import is_rule

Span = tuple[int, int]
_MAX_LINE_LENGTH = 2_000


@dataclass(frozen=True)
class Alignment:
    title: int  # how many lines stand above the header
    spans: list[Span]

    def split(self, lines: Lines) -> Iterator[Row]:
        """Give each word to the column that it overlaps, or else to the one before it."""
        starts = [start for start, _ in self.spans]
        for i, line in enumerate(lines):
            cells: list[list[str]] = [[] for _ in starts]
            for word in re.finditer(r"\S+", line):
                column = max(bisect_right(starts, word.end() - 1) - 1, 0) if i >= self.title else 0
                cells[column].append(word[0])
            yield Row(lines.number, list(map(" ".join, cells)))


def find_alignment(head: list[str]) -> Alignment | None:
    """Return the columns, if every one of numbers stands under a heading of its own."""
    counts = [sum(map(looks_numeric, line.split()[:200])) for line in head]
    body = [i for i, count in enumerate(counts) if count and 2 * count >= max(counts)]
    above = [i for i in range(min(body, default=0)) if head[i].strip() and not is_rule(head[i])]
    if not above or counts[above[-1]] or len(body) < 2:
        return None
    header, rows = head[above[-1]].rstrip(), [head[i].rstrip() for i in body]
    if not all(map(_may_be_aligned, (header, *rows))):
        return None
    if 2 * sum("  " in line for line in rows) < len(rows):
        return None
    spans = _joined(_occupied([header, *rows]), header, rows)
    if not spans or any(is_several(cell) for span in spans for cell in _cells(rows, span)):
        return None
    return Alignment(above[-1], spans)


def _may_be_aligned(line: str) -> bool:
    """Say whether a line has no tab or quote to part its cells, and is short enough to examine."""
    return "\t" not in line and '"' not in line and len(line) <= _MAX_LINE_LENGTH


def _occupied(lines: list[str]) -> list[Span]:
    """Return the stretches between the positions that are blank in every line."""
    width = max(map(len, lines))
    inked = (np.array([list(line.ljust(width)) for line in lines]) != " ").any(axis=0)
    edges = np.flatnonzero(np.diff(np.r_[False, inked, False])).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _joined(spans: list[Span], header: str, rows: list[str]) -> list[Span] | None:
    """Join the words of a label or of a heading, which are one blank apart."""
    columns = spans[:1]
    for k, span in enumerate(spans[1:], 1):
        before, cells = _cells(rows, columns[-1]), _cells(rows, span)
        close = span[0] - columns[-1][1] == 1
        if not header[slice(*span)].strip():
            in_label = all(is_word(cell) or cell.isdecimal() or not cell for cell in cells)
            if mostly_numbers(before) or not in_label or not (close or not mostly_numbers(cells)):
                return None
            joins = True
        elif not any(cells):
            joins = close and not (k + 1 < len(spans) and spans[k + 1][0] - span[1] == 1)
        else:
            joins = close and not any(before)
        columns[-1:] = [(columns[-1][0], span[1])] if joins else [columns[-1], span]
    return columns


def _cells(rows: list[str], span: Span) -> list[str]:
    return [row[slice(*span)].strip() for row in rows]
