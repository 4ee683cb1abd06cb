"""From runs of plain, raised and lowered characters to a cell's text and its footnote marks."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import groupby

from conformance._tables.grids.formats._parts import Cell

UNKNOWN = "\ufffd"  # stands for a character that we cannot name, or a picture of one
DECIMAL = re.compile(r"\.\d\d|\d[.,]\d")  # without one, a table holds no results
FIXED_WIDTH = re.compile(
    r"(?i)courier|mono(?!type)|consol|menlo|monaco|typewriter|(?<!uni)code|letter ?gothic"
    r"|(cm|ec|sf|tx)\w?tt|nimbusmon|luximon"
)


class Level(Enum):
    PLAIN = auto()
    RAISED = auto()
    LOWERED = auto()
    LINK = auto()  # to a footnote


Run = tuple[str, Level]

_SUPERSCRIPTS = re.compile("([⁺⁻]?[⁰¹²³⁴-⁹]+|[ᵃᵇᶜᵈᵉᶠᵍ]+)")
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u2060\u2061\u2062\u2063\ufeff"))
_DOUBTFUL = re.compile("[\ufffd\ue000-\uf8ff]")
_POWER = re.compile(r"([-−–+] ?)?\d+(\.\d+)?")
# What an unsigned figure is a power of. Anywhere else it points to a footnote.
_BASE_OF_ANY = re.compile(r"((?<![\d.,])10|\d ?[eE]|(\b|\d)[cdkmμµ]?m) ?$")
_BASE_OF_SQUARE = re.compile(r"([^\W\d]|[^\W\d]\)|\u0304) ?$")
_MARK = re.compile(r"\(?([^\W_]+)\)?")
_SYMBOL_FONT = dict(zip("abcdehlmprsDS-£³´±¢»", "αβχδεηλμπρσΔΣ−≤≥×±′≈", strict=True)) | {
    sign: sign for sign in " 0123456789.,:;()[]<=>+*%/|"
}


def cell_of(runs: Iterable[Run], rows: int = 1, columns: int = 1) -> Cell:
    """Return a cell that has yet to be given its place."""
    text, marks = _joined(runs, keeps_opening_marks=False)
    return Cell(text, 0, 0, rows, columns, ",".join(marks), not _DOUBTFUL.search(text))


def text_of(runs: Iterable[Run]) -> str:
    """Return a caption or a note. A mark that opens it, or one of its clauses, stays."""
    return _joined(runs, keeps_opening_marks=True)[0]


def from_symbol_font(text: str) -> str:
    """Read the codes of the font Symbol, which may have been moved up to U+F000."""
    codes = (chr(ord(code) - 0xF000) if "\uf000" <= code <= "\uf0ff" else code for code in text)
    return "".join(_SYMBOL_FONT.get(code, UNKNOWN if code <= "ÿ" else code) for code in codes)


def _joined(runs: Iterable[Run], keeps_opening_marks: bool) -> tuple[str, list[str]]:
    pieces: list[str] = []
    marks: list[str] = []
    before, last_level = "", Level.PLAIN
    groups = groupby(_with_superscripts(runs), key=lambda run: run[1])
    merged = [("".join(piece for piece, _ in group), level) for level, group in groups]
    last_words = max((at for at, run in enumerate(merged) if _MARK.search(run[0])), default=0)
    for index, (text, level) in enumerate(merged):
        if level in (Level.RAISED, Level.LINK):
            opens_clause = index < last_words and _opens_clause(text, before)
            if keeps_opening_marks and (opens_clause or not before.strip()):
                text = f" {text} "
            else:
                text = _raised(text, before, level, marks)
        elif before[-1:].isdigit() and text[0].isdigit():  # two numbers must not run together
            text = ("_" if level is Level.LOWERED else " ") + text
        elif last_level is Level.RAISED and marks[-1:] in (["E"], ["e"]) and _POWER.match(text):
            text = marks.pop() + text  # as in 1.2E-5, with its E raised
        pieces.append(text)
        before, last_level = (before + text)[-20:], level
    lines = (" ".join(line.split()) for line in "".join(pieces).split("\n"))
    return "\n".join(filter(None, lines)), marks


def _opens_clause(raised: str, before: str) -> bool:
    power = _POWER.match(raised.strip())
    return bool(re.search(r"(?<![(\[])[\s;,.:]$", before)) and not (
        power and _is_exponent(power, before)
    )


def _with_superscripts(runs: Iterable[Run]) -> Iterator[Run]:
    """Take "²" for a raised "2", and drop what has no width."""
    for text, level in runs:
        for index, piece in enumerate(_SUPERSCRIPTS.split(text.translate(_INVISIBLE))):
            if index % 2:
                yield unicodedata.normalize("NFKC", piece), Level.RAISED
            elif piece:
                yield piece, level


def _raised(text: str, before: str, level: Level, marks: list[str]) -> str:
    """Return what stays in the text, and add the rest to `marks`."""
    bare, after = text.strip(), " " if text[-1].isspace() else ""
    power = _POWER.match(bare) if level is Level.RAISED else None
    if power and not before.strip():  # a mark before a label, or a value in small type
        if power[1] or power[2]:
            return text
    elif power and _is_exponent(power, before):
        exponent = re.sub("[−–]", "-", power[0]).replace(" ", "")
        return f"^{exponent}{_raised(bare[power.end() :] + ' ', '', Level.LINK, marks)[:-1]}{after}"
    if bare in (".", "(", ")") or (bare in ("st", "nd", "rd", "th") and before[-1:].isdigit()):
        return text
    marks += _MARK.findall(bare)
    signs = _MARK.sub("", re.sub(r"(?<=\w)[-–](?=\w)", "", bare))
    return re.sub(r"[\s,;()\[\]]", "", signs) + after


def _is_exponent(power: re.Match[str], before: str) -> bool:
    if power[1] or _BASE_OF_ANY.search(before):
        return True
    return power[0] == "2" and bool(_BASE_OF_SQUARE.search(before))
