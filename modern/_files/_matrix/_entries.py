"""One entry of a printed matrix: a number with its stars, or what stands in for one."""

import re
from typing import NamedTuple

from modern._files._cells import canonical, tidy
from modern._files._printed._line import SourceLine
from modern._files._printed._numbers import FOOTNOTE, respell

NUMBER, BRACKETED, DASH, GAP, OTHER = "number", "bracketed", "dash", "gap", "other"

_PLAIN = re.compile(r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,2})?")
_MARK = rf"(?:[*†‡+^]|\([*†‡+]+\)|{FOOTNOTE})"
_MARKS = re.compile(rf"{_MARK}+")
_LAST_MARK = re.compile(rf"(?:[ ,]?{_MARK}|(?:(?<=[.,]\d\d)|(?<=[.,]\d\d\d))[a-h])$")
_NAME = re.compile(r"Na|\[,\d+\]|\[\d+,\]")  # sodium, and what R calls a column and a row
_COUNT = re.compile(r"([1-9]\d{0,2}(?:[,' ]\d{3})+|\d{1,15})(?:[.,]0*)?")
_GAP = re.compile(r"na|nan|n/a|<na>|#n/a|#div/0!|#null!|\.[a-c]?")
# Entries of other rows and columns: a bound on p, a percentage, the range of a scale.
_OTHER = re.compile(r"[<>≤] ?[\d.,]+(?:e-\d+)?|[\d.,]+ ?%|[\d.]+ ?- ?[\d.]+|[$€£][\d.,]+|-?inf")


class Entry(NamedTuple):
    text: str  # as it stands in the file
    kind: str
    number: str = ""  # without brackets and stars, but with the file's decimal mark
    starred: bool = False

    @property
    def is_bare(self) -> bool:
        """Say whether this could as well be the 2 of "Wave 2"."""
        return self.text.isdecimal()

    @property
    def whole(self) -> int | None:
        """The count that this is, however it is spelt: 1250, 1,250 or 1250.0."""
        found = _COUNT.fullmatch(self.number)
        return int(re.sub(r"\D", "", found[1])) if found else None


ABSENT = Entry("", GAP)


def plain_entry(text: str) -> Entry | None:
    return Entry(text, NUMBER, text) if _PLAIN.fullmatch(text) else None


def entry_of(text: str) -> Entry | None:
    """Read a cell, or return None if it is a word."""
    if plain := plain_entry(text):
        return plain
    if len(text) > 60 or _NAME.fullmatch(text):
        return None
    inner, starred = _unmarked(_respelt(text))
    kind = NUMBER
    if inner[:1] + inner[-1:] in ("()", "[]", "{}"):
        (inner, starred_inside), kind = _unmarked(inner[1:-1]), BRACKETED
        starred |= starred_inside
    if inner and not inner.strip("-_"):
        return Entry(text, DASH)
    if _GAP.fullmatch(inner):
        return Entry(text, GAP)
    inner = re.sub(r"^([-+])[- ]", r"\1", inner)
    if canonical(inner) or canonical(inner, ","):
        return Entry(text, kind, inner, starred)
    return Entry(text, OTHER) if _OTHER.fullmatch(inner) else None


def is_marks(text: str) -> bool:
    """Say whether a cell holds only stars or footnote marks."""
    return bool(_MARKS.fullmatch(_respelt(text)))


def _respelt(text: str) -> str:
    respell(line := SourceLine(text))
    return line.text


def _unmarked(text: str) -> tuple[str, bool]:
    """Take off the marks first, since tidying would turn a raised figure into a digit."""
    text = text.strip()
    marks = 0
    while found := _LAST_MARK.search(text, 1):
        text, marks = text[: found.start()], marks + 1
    return tidy(text), bool(marks)
