"""From runs of plain, raised and lowered characters to a cell's text and its footnote marks."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import groupby

from conformance._tables.grids.formats._parts import Cell

UNKNOWN = "\ufffd"  # stands for a character that we cannot name, or a picture of one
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
    each: each for each in " 0123456789.,:;()[]<=>+*%/|"
}
_TEX_SIGNS = {"times": "×", "pm": "±", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "lt": "<"}
_TEX_SIGNS |= {"gt": ">", "dagger": "†", "ast": "*", "cdot": "·", "%": "%", "sim": "~"}
_TEX_STYLES = re.compile(r"math\w+|text(|rm|it|bf)|rm|it|bf|left|right|hat|bar|overline|\W")


def cell_of(runs: Iterable[Run], rows: int = 1, columns: int = 1) -> Cell:
    """Return a cell that has yet to be given its place."""
    text, marks = _joined(runs, keeps_opening_marks=False)
    return Cell(text, 0, 0, rows, columns, ",".join(marks), not _DOUBTFUL.search(text))


def text_of(runs: Iterable[Run]) -> str:
    """Return a caption or a note. The mark that a note opens with stays."""
    return _joined(runs, keeps_opening_marks=True)[0]


def from_symbol_font(text: str) -> str:
    """Read the codes of the font Symbol, which may have been moved up to U+F000."""
    codes = (chr(ord(each) - 0xF000) if "\uf000" <= each <= "\uf0ff" else each for each in text)
    return "".join(_SYMBOL_FONT.get(each, UNKNOWN if each <= "ÿ" else each) for each in codes)


def tex_runs(source: str) -> Iterator[Run]:
    """Read a short formula in TeX. A command that we do not know may be a sign, so is UNKNOWN."""
    source = source.rpartition(r"\begin{document}")[2].partition(r"\end{document}")[0]
    source = re.sub(r"\\([A-Za-z]+|.)", lambda found: _tex_command(found[1]), source)
    for piece in re.split(r"([_^](?:\{[^{}]*\}|.))", source):
        level = {"^": Level.RAISED, "_": Level.LOWERED}.get(piece[:1], Level.PLAIN)
        yield re.sub(r"[_^{}$\s]", "", piece), level


def _tex_command(name: str) -> str:
    if name in _TEX_SIGNS:
        return _TEX_SIGNS[name]
    if _TEX_STYLES.fullmatch(name):
        return ""
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
    except KeyError:
        return UNKNOWN


def _joined(runs: Iterable[Run], keeps_opening_marks: bool) -> tuple[str, list[str]]:
    pieces: list[str] = []
    marks: list[str] = []
    before, last_level = "", Level.PLAIN
    for level, group in groupby(_with_superscripts(runs), key=lambda run: run[1]):
        text = "".join(each for each, _ in group)
        if level in (Level.RAISED, Level.LINK):
            if keeps_opening_marks and not before.strip():
                text += " "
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
