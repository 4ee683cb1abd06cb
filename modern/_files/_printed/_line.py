"""A line of text that remembers where each of its characters was printed."""

import re
from collections.abc import Callable, Sequence


class SourceLine:
    """`origin` has the column of each character, and `removed` the columns that were rewritten."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.origin: Sequence[int] = range(len(text))
        self.removed: list[tuple[int, int]] = []

    def columns(self, start: int, end: int) -> tuple[int, int]:
        """Return where a stretch of the present text was printed."""
        return self.origin[start], self.origin[end - 1] + 1

    def rewrite(self, pattern: str, new: str | Callable[[re.Match[str]], str] = "") -> None:
        """Replace each match by its first group, if the pattern has one, and then by `new`."""
        text, origin, done = [], list[int](), 0
        for match in re.finditer(pattern, self.text):
            start, end = match.span()
            low, high = match.span(1) if match.re.groups and match[1] else (start, start)
            added = new if isinstance(new, str) else new(match)
            text += [self.text[done:start], self.text[low:high], added]
            origin += [*self.origin[done:start], *self.origin[low:high]]
            origin += [self.origin[start]] * len(added)
            self.removed += [self.columns(a, b) for a, b in ((start, low), (high, end)) if a < b]
            done = end
        if done:
            self.text = "".join(text) + self.text[done:]
            self.origin = [*origin, *self.origin[done:]]
