"""Some habits of journals, rewritten in forms that the later steps know."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from modern._files._cells import Row
from modern._files._matrix._lines import INDEX, Line, Word

_P = r"[pP] ?(?:= ?|(?=[<>≤]))([<>≤]? ?\d?[.,]?\d+(?:[eE]-\d+)?)\**"
_R = r"(?<![\w.,])(?:(?:r|rs|rho|ρ) ?= ?)?([-−–]? ?\d?[.,]\d+[*†‡]*)"
_R_AND_P = re.compile(rf"{_R}[,;/\s]{{0,3}}[(\[]?{_P}(?:[,;\s]{{1,2}}[nN] ?= ?\d+)?[)\]]?")
_TWO_NUMBERS = re.compile(rf"{_R}(?:; ?| ?/ ?|\n)([<≤]? ?0?[.,]\d+)\**")
_NUMBER_OF_COLUMN = re.compile(r"([1-9]\d{0,2})([a-h])?")
_LONE_P = re.compile(rf"\(?{_P}\)?")


def p_in_brackets(text: str) -> str:
    """Write "r = .21, p = .003" as ".21 (.003)"."""
    return _R_AND_P.sub(_pair, text) if "p" in text or "P" in text else text


def with_p_in_brackets(row: Row) -> Row:
    """As `p_in_brackets` for whole cells, in which less is needed to show a p-value."""
    if not re.search(r"[pP;/\n]", "".join(row.cells[1:])):
        return row
    cells = row.cells[:1]
    for cell in row.cells[1:]:
        if both := _R_AND_P.fullmatch(cell.strip()) or _TWO_NUMBERS.fullmatch(cell.strip()):
            cells.append(_pair(both))
        elif not row.cells[0].strip() and (lone := _LONE_P.fullmatch(cell.strip())):
            cells.append(f"({lone[1]})")
        else:
            cells.append(cell)
    return Row(row.number, cells)


def _pair(found: re.Match[str]) -> str:
    return f"{found[1]} ({found[2].replace(' ', '')})"


def without_footnote_letters(row: Row) -> Row:
    """Take them off the columns' numbers, as in "1 2a 3"."""
    found = list(takewhile(bool, map(_NUMBER_OF_COLUMN.fullmatch, reversed(row.cells))))
    numbers = [match[1] for match in reversed(found) if match]
    if len(numbers) < 3 or any(int(b) - int(a) != 1 for a, b in pairwise(numbers)):
        return row
    lettered = sum(bool(match and match[2]) for match in found)
    return (
        Row(row.number, row.cells[: -len(numbers)] + numbers) if 2 * lettered < len(found) else row
    )


def numbers_before_names(lines: list[Line]) -> list[Line] | None:
    """Put the rows' numbers first, if they follow the names and count from 1."""
    rows: list[Line] = []
    for line in lines:
        is_named = line.words and line.entries and line.index is None and not line.is_prose
        found = INDEX.fullmatch(line.entries[0].text) if is_named else None
        if found and int(found[1]) == 1 and len(rows) < 3:  # an earlier one was the header
            rows = [line]
        elif found and int(found[1]) == len(rows) + 1:
            rows.append(line)
    if len(rows) < 3:
        return None
    moved = {
        row: replace(row.first_as_word(), words=[Word(f"{k}.", row.words[0].place), *row.words])
        for k, row in enumerate(rows, 1)
    }
    return [moved.get(line, line) for line in lines]
