"""The spellings of a printed number, and the stars and footnote marks beside it."""

from decimal import Decimal

from modern._files._printed._line import SourceLine

_RAISED = r"\u02b0-\u02b8\u02e1-\u02e3\u1d2c-\u1d61\u1d9c\u1da0ⁿªº⁰¹²³⁴-⁹"
FOOTNOTE = rf"(?:[§¶#°{_RAISED}]|\^[a-h]|\[[a-z]\]|\([a-h]\)|\(?n\.?s\b\.?\)?)"
"""Marks that say nothing about a p-value. A plain letter after decimals is one as well."""

_CHARACTERS = str.maketrans(
    dict.fromkeys("‐‑‒–﹣－", "-")
    | dict.fromkeys("∗⁎✱✲✳✻＊﹡★☆⋆٭", "*")
    | dict.fromkeys("✝✞", "†")
    | dict(zip("０１２３４５６７８９．＜＝≤⁺", "0123456789.<=<+", strict=True))
)
_EXPONENT = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def respell(line: SourceLine) -> None:
    """Write the numbers and stars of a line as a keyboard would."""
    if not line.text.isascii():
        line.text = line.text.translate(_CHARACTERS)
        line.rewrite(r"(−) (?=[.,]?[0-9])")
        line.text = line.text.replace("−", "-")
        line.rewrite(r"[·∙⋅](?=[0-9])(?<![^-\s(\[<>=0-9].)", ".")
        line.rewrite("[⁑⁂]", lambda match: "**" if match[0] == "⁑" else "***")
        line.rewrite("(?<=10)⁻[⁰¹²³⁴-⁹]+", lambda match: match[0].translate(_EXPONENT))
    if "10" in line.text:
        line.rewrite(r"(?<=[0-9]) ?[×x*] ?10\^?(?=-[0-9])", "e")


def digits_pattern(mark: str, blanks: str = "") -> str:
    """Return the pattern of an unsigned number with this decimal mark, and no exponent.

    Thousands are parted by the other mark, an apostrophe, or one of the `blanks`.
    """
    group = ("," if mark == "." else ".") + "'" + blanks
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+|[0-9]+)"
    return rf"(?:{whole}(?:[{mark}][0-9]+)?|[{mark}][0-9]+)"


def half_unit(number: str) -> float:
    """Return half a unit in the last printed place of a number that is spelt as Python reads it."""
    return float(Decimal(5).scaleb(int(Decimal(number).as_tuple().exponent) - 1))
