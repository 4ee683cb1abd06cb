"""Reading one column of text as numbers."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from modern._data._numbers import Floats

MISSING = frozenset({"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", ".", "-", "?"})

_DASHES = str.maketrans("−–—‐", "----")
_NOT_PLAIN = re.compile(r"[^0-9eE+\-.\n ]")
_LOOSE = re.compile(r"[-+(]? ?[$€£¥]?[-+]?[.,]?\d[\d.,' ]*(?:[ed][-+]?\d+)? ?[%$€£)-]?")
_DATE = re.compile(r"\d{1,2}\.\d{1,2}\.(?:\d{2}|\d{4})|\d{4}\.\d{1,2}\.\d{1,2}")


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[ed][-+]?\d+)?")


_GRAMMAR = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class StrayCell(ValueError):
    """The cell at ``args[0]`` is not a number."""


def tidy(cell: str) -> str:
    """Reduce the ways of typing the same thing."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES).replace("’", "'")
    return cell.strip().lower()


def is_missing(cell: str) -> bool:
    return tidy(cell) in MISSING


def looks_numeric(cell: str) -> bool:
    """Say whether a cell was meant as a number, even if not in a form that can be read."""
    cell = tidy(cell)
    return bool(_LOOSE.fullmatch(cell)) and not _DATE.fullmatch(cell)


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not looks_numeric(cell)


def canonical(cell: str, mark: str = ".") -> str | None:
    """Spell a number as Python does, keeping its digits. Return None if it is not one."""
    cell = tidy(cell)
    if not _GRAMMAR[mark].fullmatch(cell):
        return None
    cell = re.sub(r"[,' ]" if mark == "." else r"[.' ]", "", cell)
    cell = cell.replace(",", ".").replace("d", "e")
    return cell if math.isfinite(float(cell)) else None


def to_numbers(cells: Sequence[str], mark: str | None) -> Floats:
    """Read a column, with NaN for what is missing."""
    text = "\n".join(cells)
    if mark == ",":
        text = text.translate(str.maketrans(",.", ".,"))
    if not _NOT_PLAIN.search(text):
        try:
            values = np.array(list(map(float, text.split("\n"))))
            if len(values) == len(cells) and np.isfinite(values).all():
                return values
        except ValueError:
            pass  # an empty cell, or a stray one that the loop below will name
    values = np.full(len(cells), np.nan)
    for i, cell in enumerate(cells):
        if (number := canonical(cell, mark or ".")) is not None:
            values[i] = float(number)
        elif not is_missing(cell):
            raise StrayCell(i)
    return values


def decimal_mark(columns: Sequence[Sequence[str]], delimiter: str) -> str | None:
    """Return the decimal mark that the cells show, or None if they do not need one yet."""
    text = "\n".join("\n".join(column) for column in columns)
    has_comma = "," in text
    if not has_comma and "." not in text:
        return None
    only, either = {".": 0, ",": 0}, []
    for cell in map(tidy, text.split("\n")):
        fits = [mark for mark in ".," if _GRAMMAR[mark].fullmatch(cell)]
        if len(fits) == 1:
            only[fits[0]] += 1
            if not has_comma:
                return "."
        elif fits and ("." in cell or "," in cell):
            either.append(cell)
    dotted = [cell for cell in either if "." in cell]
    if only["."] and only["."] >= only[","]:
        return "."
    if only[","] >= max(1, len(dotted) / 2):
        return ","
    if not only[","] and len(dotted) == len(either) and (delimiter != ";" or not either):
        return "."
    raise ValueError(
        f"{either[0]!r} may have three decimals or a thousands separator: "
        "say which mark is the decimal one with --decimal . or --decimal ,"
    )
