"""Cells of text: which are numbers, gaps or words, and a column of them as numbers."""

import math
import re
import unicodedata
from collections.abc import Sequence
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from modern._data._messages import option
from modern._data._numbers import Floats
from modern._files._printed._numbers import digits_pattern

_GAPS = frozenset({"", "na", "n/a", "#n/a", "<na>", "nan", "null", "#null!", ".", "?"})
# Among words these may be levels. Minitab prints a gap as *, and Stata as .a to .z.
MISSING = _GAPS | {"none", "-", "--", "*", *(f".{letter}" for letter in ascii_lowercase)}
TRUTHS = {
    **dict.fromkeys(("true", "wahr", "vrai", "verdadero"), 1.0),
    **dict.fromkeys(("false", "falsch", "faux", "falso"), 0.0),
}

_DASHES = str.maketrans("−–—‐‑‒―", "-------")
_NOT_PLAIN = re.compile(r"[^0-9eE+\-.\n ]")
_PLAIN = re.compile(r"-?[0-9]{1,99}(?:\.[0-9]+)?")
_LOOSE = re.compile(r"[-+(]? ?[$€£¥]?[-+]?[.,]?\d[\d.,' ]*(?:[ed][-+]?\d+)? ?[%$€£)-]?")
_DATE = re.compile(r"\d{1,2}\.\d{1,2}\.(?:\d{2}|\d{4})|\d{4}\.\d{1,2}\.\d{1,2}")


_GRAMMAR = {
    mark: re.compile(rf"[-+]?(?:{digits_pattern(mark, ' ')}|\d+[{mark}]?)(?:[ed][-+]?\d+)?")
    for mark in ".,"
}


class Row(NamedTuple):
    """The cells of a row, and its number as an editor or a spreadsheet shows it."""

    number: int
    cells: list[str]


class StoredNumber(str):
    """A number that a file holds as such. It is spelt with no decimal mark, so none is mistaken."""

    __slots__ = ()


def stored_number(value: float) -> str:
    if value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if not math.isfinite(value):
        return str(value)
    digits, _, exponent = repr(value).partition("e")
    whole, _, decimals = digits.partition(".")
    return StoredNumber(f"{int(whole + decimals)}e{int(exponent or 0) - len(decimals)}")


def as_name(cell: str) -> str:
    """Spell a name as it would be typed."""
    if isinstance(cell, StoredNumber):
        return repr(float(cell))
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def tidy(cell: str) -> str:
    """Reduce the ways of typing the same thing."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES).replace("’", "'")
    return cell.strip().lower()


def is_missing(cell: str) -> bool:
    return tidy(cell) in MISSING


def is_gap_among_words(cell: str) -> bool:
    return tidy(cell) in _GAPS


def looks_numeric(cell: str) -> bool:
    """Say whether a cell was meant as a number, even if not in a form that can be read."""
    cell = tidy(cell)
    return bool(_LOOSE.fullmatch(cell)) and not _DATE.fullmatch(cell)


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not looks_numeric(cell)


def mostly_numbers(cells: Sequence[str]) -> bool:
    """Say whether at least half of the cells that are not missing were meant as numbers."""
    if cells and all(map(_PLAIN.fullmatch, cells)):
        return True
    present = [cell for cell in cells if not is_missing(cell)]
    return bool(present) and 2 * sum(map(looks_numeric, present)) >= len(present)


def canonical(cell: str, mark: str = ".") -> str | None:
    """Spell a number as Python does, keeping its digits. Return None if it is not one."""
    if mark == "." and _PLAIN.fullmatch(cell):
        return cell
    cell = tidy(cell)
    if not _GRAMMAR[mark].fullmatch(cell):
        return None
    cell = re.sub(r"[,' ]" if mark == "." else r"[.' ]", "", cell)
    cell = cell.replace(",", ".").replace("d", "e")
    return cell if math.isfinite(float(cell)) else None


def to_numbers(cells: Sequence[str], mark: str | None) -> tuple[Floats, list[int]]:
    """Read a column. Return NaN for a gap or a stray cell, and the positions of the stray ones."""
    text = "\n".join(cells)
    if mark == ",":
        text = text.translate(str.maketrans(",.", ".,"))
    if not _NOT_PLAIN.search(text):
        try:
            values = np.array(list(map(float, text.split("\n"))))
            if len(values) == len(cells) and np.isfinite(values).all():
                return values, []
        except ValueError:
            pass  # an empty cell, or a stray one that the loop below will find
    values, strays = np.full(len(cells), np.nan), []
    plain = _PLAIN.fullmatch if mark != "," else str.isdecimal
    for i, cell in enumerate(cells):
        if plain(cell) and len(cell) < 99:
            values[i] = float(cell)
        elif (number := canonical(cell, mark or ".")) is not None:
            values[i] = float(number)
        elif not is_missing(cell):
            strays.append(i)
    return values, strays


def to_truths(cells: Sequence[str]) -> tuple[Floats, list[int]]:
    """As `to_numbers`, for true and false."""
    truths = {cell: TRUTHS.get(tidy(cell), np.nan) for cell in set(cells)}
    values = np.array([truths[cell] for cell in cells])
    unread = np.flatnonzero(np.isnan(values)).tolist()
    return values, [i for i in unread if not is_missing(cells[i])]


def decimal_mark(columns: Sequence[Sequence[str]], delimiter: str) -> str | None:
    """Return the decimal mark that the cells show, or None if they do not need one yet."""
    text = "\n".join("\n".join(column) for column in columns)
    has_comma = "," in text
    if not has_comma and "." not in text:
        return None
    if not has_comma and re.search(r"(?m)^-?(?:0\.\d+|\d+\.(?:\d\d?|\d{4,}))$", text):
        return "."
    only, either = {".": 0, ",": 0}, []
    for cell in map(tidy, text.split("\n")):
        fits = _possible_marks(cell)
        if len(fits) == 1:
            only[fits[0]] += 1
            if not has_comma:
                return "."
        elif fits and ("." in cell or "," in cell):
            either.append(cell)
    dotted = [cell for cell in either if "." in cell]
    if only["."] >= max(1, only[","]):
        return "."
    if only[","] >= max(1, len(dotted) / 2):
        return ","
    if not only[","] and len(dotted) == len(either) and (delimiter != ";" or not either):
        return "."
    raise ValueError(
        f"{either[0]!r} may have three decimals or a thousands separator: "
        f"say which mark is the decimal one with {option('decimal', '.')} or "
        f"{option('decimal', ',')}"
    )


def _possible_marks(cell: str) -> list[str]:
    """Return the decimal marks with which a cell can be read as a number."""
    return [mark for mark in ".," if _GRAMMAR[mark].fullmatch(cell)]


def is_several(cell: str) -> bool:
    """Say whether a cell looks like numbers that another delimiter would have parted."""
    if cell.endswith(","):
        return looks_numeric(cell)
    parts = cell.split()
    if len(parts) < 2 or not all(looks_numeric(part) or is_missing(part) for part in parts):
        return False
    return any(map(looks_numeric, parts)) and not (canonical(cell) or canonical(cell, ","))
