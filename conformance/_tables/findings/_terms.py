"""From a term as some program prints it to the columns of a design."""

import re
from collections.abc import Iterable, Mapping, Sequence

from conformance._claims.tables._spelling import is_intercept
from modern._internals import Column, find_level, hint

INTERCEPT = -1

Side = tuple[str, str | None]
Levels = Mapping[str, Sequence[str]]

_WRAPPERS = r"(?:c|factor|as\.factor|relevel|as\.character)"


def find_columns(name: str, columns: Sequence[Column], levels: Levels) -> tuple[int, ...]:
    """Return the one column that a name stands for, or all those of a whole term."""
    for field in ("name", "term"):
        if found := tuple(j for j, column in enumerate(columns) if getattr(column, field) == name):
            return found
    if is_intercept(name) and not any(_plain(column.name) == _plain(name) for column in columns):
        return (INTERCEPT,)
    sides = set(_sides(name, levels))
    for is_it in (
        lambda column: _plain(column.name) == _plain(name),
        lambda column: {(_plain(part), level) for part, level in column.parts} == sides,
        lambda column: {(_plain(part), None) for part, _ in column.parts} == sides,
    ):
        if found := tuple(j for j, column in enumerate(columns) if is_it(column)):
            return found
    known = [column.name for column in columns]
    advice = hint(name, known) if known else "add it to the formula"
    raise ValueError(f"the term {name!r} is not in the model: {advice}")


def is_reference(name: str, columns: Sequence[Column], levels: Levels) -> bool:
    """Say whether a name holds a level of a factor for which the design has no column."""
    coded = {(_plain(part), level) for column in columns for part, level in column.parts}
    return any(side[1] is not None and side not in coded for side in _sides(name, levels))


def references(names: Iterable[str], columns: Sequence[Column], levels: Levels) -> dict[str, str]:
    """Infer reference levels: a table that lists a factor's first level has left out another."""
    listed = {side for name in names for side in _sides(name, levels)}
    coded = {(_plain(part), level) for column in columns for part, level in column.parts}
    found = {}
    for factor, every in levels.items():
        unlisted = [level for level in every if (_plain(factor), level) not in listed]
        if unlisted and (_plain(factor), every[0]) in listed - coded:
            found[factor] = unlisted[-1]
        elif (_plain(factor), ".L") in coded and 0 < len(unlisted) < len(every):
            found[factor] = every[0]  # an ordered factor that was given treatment contrasts
    return found


def _plain(text: str) -> str:
    """Reduce the ways of writing one expression."""
    text = re.sub(r"""q\(["'](.*?)["']\)""", r"\1", text.casefold())
    text = re.sub(r"[\s`]|\b(?:np|numpy)\.", "", text).replace("**", "^").replace("²", "^2")
    return match[1] if (match := re.fullmatch(r"i\((.*)\)", text)) else text


def _sides(name: str, levels: Levels) -> list[Side]:
    """Return each variable of an interaction, with its level if it has one."""
    pieces, depth = [""], 0  # unlike a formula, a level such as "b) mid" need not be balanced
    for letter in name:
        depth += (letter in "([") - (letter in ")]")
        if letter in ":×" and depth == 0:
            pieces.append("")
        else:
            pieces[-1] += letter
    return [_side(piece.strip(), levels) for piece in pieces]


def _side(text: str, levels: Levels) -> Side:
    for factor in sorted(levels, key=len, reverse=True):
        own = rf"`?{re.escape(factor)}`?"
        wrapped = rf"(?:{_WRAPPERS}\()+{own}(?:[,)](?:[^()]|\([^()]*\)|\))*)?(?<=\))"
        for head in (wrapped, own):
            if match := re.fullmatch(rf"(?:{head})\s*(.*)", text, re.IGNORECASE):
                if not (ending := match[1]):
                    return _plain(factor), None
                bare = re.sub(r"^\[(?:T\.)?(.*)\]$|^[=_]\s*(.*)$", r"\1\2", ending)
                level = find_level(ending, levels[factor]) or find_level(bare, levels[factor])
                if level is not None:
                    return _plain(factor), level
    return _plain(text), None
