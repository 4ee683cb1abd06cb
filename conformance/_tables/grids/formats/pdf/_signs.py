"""What a glyph is, when its ink belies the character that its font gives for it.

Publishers' symbol fonts give "2" or nothing for a minus, "5" or "¼" for "=", and "," for "<".
"""

import re
import string
import unicodedata
from typing import NamedTuple

from conformance._tables.grids.formats._runs import UNKNOWN

_STYLED = re.compile("[ﬀ-ﬆ\U0001d400-\U0001d7ff]")  # ligatures, and the letters of formulas
_NARROW = set("0123456789abcdeghjknopqrsuvxyz,.:;!\\/$")  # in a font for text, and in no ligature
_WIDE_SIGNS = {",": "<", ".": ">"}  # in Mathematical Pi and its copies
_BRACKETS = dict(zip("1234ðÞ½", "()[]()[", strict=True))


class Ink(NamedTuple):
    """A glyph's extent in ems, with heights counted from the baseline."""

    width: float
    bottom: float
    top: float
    advance: float


def character(stated: str, is_mapped: bool, ink: Ink) -> str:
    is_named = is_mapped and stated != UNKNOWN and unicodedata.category(stated)[0] != "C"
    if ink.top - ink.bottom < 0.005:  # a blank, or a glyph that the file lacks
        return stated if is_named else " " if ink.advance < 0.5 else UNKNOWN
    if is_named and _could_be(stated, ink):
        return unicodedata.normalize("NFKC", stated) if _STYLED.match(stated) else stated
    return _by_shape(stated if is_mapped else UNKNOWN, ink)


def _could_be(stated: str, ink: Ink) -> bool:
    if stated in _NARROW and ink.advance > 0.75:
        return False
    if stated in string.digits:  # old-style figures hang below the line, but are then short
        return ink.bottom < 0.08 and ink.top > 0.38 and not _is_tall(ink)
    if stated in _BRACKETS:
        return not _is_tall(ink)
    if stated == ":":
        return ink.top > 0.2
    return not (stated <= "ÿ" and (stated.isalnum() or stated.isspace()) and _is_level(ink))


def _by_shape(stated: str, ink: Ink) -> str:
    height = ink.top - ink.bottom
    if _is_level(ink) and height < 0.14 and ink.width > 0.18:
        return "−" if ink.width > 0.35 else "-"
    if _is_level(ink) and height < 0.3 and ink.width > 0.45:
        return "="
    if _is_tall(ink):
        return _BRACKETS.get(stated, UNKNOWN)
    if stated in string.digits and ink.bottom > 0.2 and ink.advance < 0.5:
        return "⁰¹²³⁴⁵⁶⁷⁸⁹"[int(stated)]
    return (
        _WIDE_SIGNS.get(stated, UNKNOWN) if ink.width > 0.4 else "." if stated == ":" else UNKNOWN
    )


def _is_level(ink: Ink) -> bool:
    """Tell whether it floats at the height of a minus."""
    return ink.bottom > 0.08 and ink.top < 0.5


def _is_tall(ink: Ink) -> bool:
    return ink.bottom < -0.1 and ink.top > 0.6 and ink.width < 0.4
