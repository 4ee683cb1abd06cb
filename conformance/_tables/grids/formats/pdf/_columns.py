"""The columns of a table, and which of them each phrase stands in or over."""

import re

from conformance._tables.grids.formats.pdf._lines import Line, Phrase
from conformance._tables.grids.formats.pdf._regions import has_numbers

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

    def place(self, line: Line, below: list[Line]) -> Placed:
        """Return each phrase's columns. A line of headings is given the headings `below` it."""
        spans = [self._span(phrase) for phrase in line.phrases]
        groups = self._repeated_groups(spans, [self.place(heading, []) for heading in below])
        return list(zip(groups or spans, line.phrases, strict=True))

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
