"""The columns of a table, and which of them each phrase stands in or over."""

import re
from itertools import pairwise

from conformance._tables.grids.formats.pdf._drawings import Box
from conformance._tables.grids.formats.pdf._lines import Line, Phrase, rules_between
from conformance._tables.grids.formats.pdf._regions import has_numbers

_REACH = 12  # columns to each side of a heading

Placed = list[tuple[range, Phrase]]  # a line's phrases, each with its columns


class Columns:
    """The stretches of the page's width that the cells of the fullest rows take up."""

    def __init__(self, body: list[Line], headings: list[Line]) -> None:
        self.edges: list[tuple[float, float]] = []
        rows = sorted(filter(has_numbers, body), key=lambda line: -len(line.phrases)) or body
        for line in rows:
            for phrase in line.phrases:
                self._add(phrase)
        # A heading or a label may have a column with no numbers to itself.
        for line in [*body, *headings[-1:]]:
            if line.phrases[0].right < self.edges[0][0]:
                self._add(line.phrases[0])
        self._join_labels(body)
        self._join_staggered(rows, headings)

    def __len__(self) -> int:
        return len(self.edges)

    def _under(self, left: float, right: float) -> list[int]:
        return [at for at, (start, end) in enumerate(self.edges) if start < right and left < end]

    def _add(self, phrase: Phrase) -> None:
        under = self._under(phrase.left, phrase.right)
        if not under:
            self.edges = sorted([*self.edges, (phrase.left, phrase.right)])
        elif len(under) == 1:
            left, right = self.edges[under[0]]
            self.edges[under[0]] = min(left, phrase.left), max(right, phrase.right)

    def _join_labels(self, body: list[Line]) -> None:
        """Join what only the wide blanks of a justified label had parted."""
        lefts = [phrase.left for line in body for phrase in line.phrases[1:] if phrase.is_number]
        for line in filter(has_numbers, body):
            under = self._under(line.left, line.phrases[0].right)
            if len(under) > 1 and self.edges[under[-1]][1] < min(lefts, default=0):
                first, last = under[0], under[-1]
                self.edges[first : last + 1] = [(self.edges[first][0], self.edges[last][1])]

    def _join_staggered(self, rows: list[Line], headings: list[Line]) -> None:
        """Join neighbours that no line uses both of, as when whole numbers are set flush right."""
        for at in range(len(self) - 2, -1, -1):
            uses = (
                {
                    column
                    for phrase in line.phrases
                    for column in self._under(phrase.left, phrase.right)[:1]
                }
                for line in [*rows, *headings]
            )
            is_near = self.edges[at + 1][0] - self.edges[at][1] < rows[0].size
            if is_near and not any({at, at + 1} <= used for used in uses):
                self.edges[at : at + 2] = [(self.edges[at][0], self.edges[at + 1][1])]

    def place(self, line: Line, below: list[Line]) -> Placed:
        """Return each phrase's columns. A line of headings is given the headings `below` it."""
        is_row = has_numbers(line)
        phrases = [piece for phrase in line.phrases for piece in self._pieces(phrase, is_row)]
        spans = [self._span(phrase) for phrase in phrases]
        lower = [self.place(heading, []) for heading in below]
        if groups := self._repeated_groups(spans, lower):
            return list(zip(groups, phrases, strict=True))
        for index, phrase in enumerate(phrases if below else ()):
            start = spans[index - 1].stop if index else min(1, spans[0].start)
            stop = spans[index + 1].start if index + 1 < len(spans) else len(self)
            free = range(start, stop)
            rules = rules_between(line.sheet, line.y, below[0].y)
            span = self._ruled(phrase, free, rules) or self._unruled(phrase, free, lower[0])
            if any(sum(at.start in span for at, _ in placed) > 1 for placed in lower):
                spans[index] = span  # for it has several headings under it
        return list(zip(spans, phrases, strict=True))

    def _span(self, phrase: Phrase) -> range:
        """Return the columns that it reaches well into, or else the nearest."""
        overlaps = [min(right, phrase.right) - max(left, phrase.left) for left, right in self.edges]
        most = overlaps.index(max(overlaps))
        under = [
            at
            for at, (left, right) in enumerate(self.edges)
            if at == most or overlaps[at] > 0.25 * min(right - left, phrase.right - phrase.left)
        ]
        return range(under[0], under[-1] + 1)

    def _pieces(self, phrase: Phrase, is_row: bool) -> list[Phrase]:
        """Split what is really the cells of neighbouring columns, set close."""
        if len(self._span(phrase)) == 1:
            return [phrase]
        is_tight = phrase.is_number or (is_row and Phrase(phrase.words[-1:]).is_decimal)
        pieces = phrase.split(-0.2 if is_tight else 0.36)
        groups = [pieces[0].words]
        for before, piece in pairwise(pieces):
            if self._span(before).stop <= self._span(piece).start:
                groups.append([])
            groups[-1] = groups[-1] + piece.words
        return [Phrase(group) for group in groups]

    def _repeated_groups(self, spans: list[range], lower: list[Placed]) -> list[range] | None:
        """Give each heading an equal group of columns, if the groups repeat their own headings."""
        for placed in lower:
            names = {at.start: re.sub(r"\d", "", phrase.text) for at, phrase in placed}
            for stub in (0, 1):  # whether the first heading is that of the labels
                over = spans[stub:]
                for first in (1, 2) if len(over) > 1 else ():
                    size, rest = divmod(len(self) - first, len(over))
                    if rest or size < 2:
                        continue
                    groups = [range(at, at + size) for at in range(first, len(self), size)]
                    kinds = {tuple(map(names.get, group)) for group in groups}
                    fits = all(set(a) <= set(b) for a, b in zip(over, groups, strict=True))
                    is_apart = not stub or spans[0].stop <= first
                    if fits and is_apart and len(kinds) == 1 and any(kinds.pop()):
                        return [*spans[:stub], *groups]
        return None

    def _ruled(self, heading: Phrase, free: range, rules: list[Box]) -> range | None:
        """Return the columns that a short rule under a heading covers."""
        middles = [sum(edges) / 2 for edges in self.edges]
        for rule in rules:
            under = [at for at, middle in enumerate(middles) if rule.left < middle < rule.right]
            is_own = rule.left < (heading.left + heading.right) / 2 < rule.right
            if is_own and under and under[0] in free and under[-1] in free:
                return range(under[0], under[-1] + 1)
        return None

    def _unruled(self, heading: Phrase, free: range, under: Placed) -> range:
        """Return the columns of a heading that may only be the first line of one that wraps."""
        span = self._span(heading)
        # The lines of a cell are set closer than rows are, unless all are double-spaced.
        is_row = 1.35 < (under[0][1].y - heading.y) / heading.size < 1.95
        stands_alone = not any(at.start in span for at, _ in under)
        if not span.start:
            return span
        if is_row and any(abs(phrase.left - heading.left) < 0.5 for _, phrase in under):
            return range(span.start, max(span.stop, free.stop))
        if (stands_alone or not is_row) and len(span) == 1 and self._is_centred(heading, span):
            return span
        choices = (
            range(start, stop)
            for start in range(max(free.start, span.start - _REACH), span.start + 1)
            for stop in range(span.stop, min(free.stop, span.stop + _REACH) + 1)
        )
        return max(
            (choice for choice in choices if self._is_centred(heading, choice)),
            key=len,
            default=span,
        )

    def _is_centred(self, heading: Phrase, span: range) -> bool:
        left, right = self.edges[span[0]][0], self.edges[span[-1]][1]
        offset = abs(left + right - heading.left - heading.right) / 2
        return offset < max(heading.size, 0.2 * (right - left) / len(span))
