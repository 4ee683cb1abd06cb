"""Marks of significance. Any symbol may be one, and only the table's legend says what it means."""

import re
from collections.abc import Iterator
from typing import NamedTuple

SYMBOL = r"""[^\w\s()\[\].,;:%/\\<>=±~≤≥│¦─—…'"-]"""
_RAISED = r"[\u02b0-\u02b8\u02e1-\u02e3\u1d2c-\u1d61\u1d9c\u1da0ⁿªº⁰¹²³⁴-⁹]"
_LETTER = r"\^?[a-h](?![a-z])|\[[a-z]\]|\([a-h]\)|\(?n\.?s\b\.?\)?"
_ONE = rf"(?:{SYMBOL}|{_RAISED}|{_LETTER})"
MARKS = rf"(?:(?: (?=[*†‡]))?{_ONE}(?:,?{_ONE}){{0,5}}|\.)"
"""What may follow a value."""
USUAL = re.compile(r"\*+|[.+†]")
"""The marks that are taken for those of a test when a table has no legend."""

_CUT = r"(?P<cut>0?[.,][0-9]+|[0-9]+(?:\.[0-9]+)? ?%)"
_DEFINED = (
    rf"(?<![0-9*])(?P<mark>{SYMBOL}{{1,4}}|{_RAISED}|(?:^|(?<=\n)|(?<=[.,;:] ))[a-h]|(?<![\w.)])\.)"
)
_MEANS = r"[\s:=,]*(?i:indicates|denotes|means|represents|significant)? *\(?"
_BELOW = (
    r"(?i:p(?:[- ]?values?)?\s*<=?\s*|(?:statistical\w* )?significan\w+ at (?:the )?(?:p ?< ?)?)"
)
_DEFINITIONS = [
    re.compile(rf"{_DEFINED}{_MEANS}{_BELOW}{_CUT}"),
    re.compile(rf"'(?P<mark>[^\s']{{1,4}})'\s+{_CUT}"),  # 0 '***' 0.001 '**' 0.01
    re.compile(rf"{_DEFINED}(?:: | ?< ?){_CUT}"),
]
_OF_ANOTHER_TEST = re.compile(r"[ ,(]*(?:when |as )?(?:compared|vs\b|versus|between|for|was|were)")


class Definition(NamedTuple):
    mark: str
    level: float | None  # None if the mark is that of some other test
    span: tuple[int, int]


def definitions(text: str) -> Iterator[Definition]:
    """Yield what a note says that each mark means."""
    found = [match for pattern in _DEFINITIONS for match in pattern.finditer(text)]
    for match in found:
        level = None if _OF_ANOTHER_TEST.match(text, match.end()) else _level(match["cut"])
        yield Definition(spelt(match["mark"]), level, match.span())
    # "*, ** and *** denote significance at 10%, 5% and 1%."
    for sentence in re.finditer(r"(?s)(?:(?!\.\s[A-Z]).)+", text) if "ignifican" in text else ():
        marks = re.findall(rf"{SYMBOL}+", sentence[0])
        cuts = list(re.compile(_CUT).finditer(text, *sentence.span()))
        if (
            not found
            and len(set(marks)) == len(marks) == len({cut[0] for cut in cuts}) == len(cuts) > 1
        ):
            for mark, cut in zip(marks, cuts, strict=True):
                yield Definition(mark, _level(cut[0]), cut.span())


def _level(text: str) -> float | None:
    level = float(text.replace(",", ".").strip(" %")) / (100 if "%" in text else 1)
    return level if 0 < level < 1 else None


def spelt(marks: str) -> str:
    """Return marks as a legend spells them: "ᵃ", "^a" and "(a)" are all "a"."""
    return re.sub(r"[ ^()\[\]]", "", marks.translate(str.maketrans("ᵃᵇᶜᵈᵉᶠᵍʰ", "abcdefgh")))
